import type { Catalog } from '../model/catalog.js';
import type { AclNode } from '../model/decision.js';
import type { Subject } from '../model/subject.js';
import type { LoadRequest } from '../store/reading/load.js';

/** What is known of one caller and some objects, at one moment. */
export interface View {
  readonly catalog: Catalog;
  readonly subject: Subject;
  /** The chain of each object asked for, in order. */
  readonly acls: readonly (AclNode | undefined)[];
}

export interface Inquiry<Answer = unknown> extends LoadRequest {
  /** The view holds only until this returns. Unless the inquiry is `named`, it may be called and its answer dropped. */
  judge(view: View): Answer;
}

/** Gives an answer or an error for each inquiry, in order. */
export type AnswerBatch = (inquiries: readonly Inquiry[]) => Promise<unknown[]>;

/** Where inquiries are answered from: the database, or the cache in front of it. */
export interface AclSource {
  readonly schema: string;
  ask<Answer>(inquiry: Inquiry<Answer>): Answer | Promise<Answer>;
}

/** An inquiry's answer or its own error, which leaves the rest of its batch alone. */
export function settle(judge: () => unknown): unknown {
  try {
    return judge();
  } catch (error) {
    return error instanceof Error ? error : new Error(String(error));
  }
}

export function objectsIn(inquiries: readonly Inquiry[]): number {
  return inquiries.reduce((sum, { objects }) => sum + objects.length, 0);
}
