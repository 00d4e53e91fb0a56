import type { ComponentChildren } from 'preact';
import type { Acl } from '../acl/acl.js';
import type { Inspection, PageRequest } from '../acl/internal/inspection.js';
import type { CheckedCaller } from '../model/caller.js';
import type { Catalog } from '../model/catalog.js';
import { invalid } from '../support/errors.js';
import type { Address } from './addresses.js';
import type { Form } from './form.js';
import type { Settings } from './options.js';
import type { Notice } from './views/notices.js';

/** One request of an administrator. */
export interface Visit {
  readonly settings: Settings;
  /** It reads from the primary, so that a page shows the change that was just made. */
  readonly acl: Acl;
  readonly inspect: Inspection;
  readonly catalog: Catalog;
  readonly caller: CheckedCaller;
  readonly path: string;
  readonly query: URLSearchParams;
  /** The form that was posted, if one was. */
  readonly posted: Form | undefined;
}

export interface View {
  readonly title: string;
  readonly body: ComponentChildren;
  readonly status?: number;
  /** What the page is about, which is where its links to other pages of a list lead. */
  readonly address?: Address;
}

export type Screen = (visit: Visit) => Promise<View>;

/** What is asked before a change is made. */
export interface Question {
  readonly title: string;
  readonly details: ComponentChildren;
  /** The data that the details only sum up. If it changes, the question is asked again. */
  readonly basis?: unknown;
  /** The text of the button. */
  readonly yes: string;
}

/** A change that has been checked, and not yet made. */
export interface Plan {
  readonly question: Question;
  /** Whether it may be made without asking. */
  readonly isRoutine?: boolean;
  perform(): Promise<unknown>;
  /** A function is called once the change has been made. */
  readonly notice: Notice | (() => Promise<Notice>);
  /** Where to go afterwards, and on cancelling if nothing was typed. */
  readonly back: Address;
}

/** Reads a form. It gives no plan if it has noted a fault there. */
export type Planner = (visit: Visit, form: Form) => Promise<Plan | undefined>;

export const PAGE_SIZE = 50;

/** The page of one list. Each list keeps its cursor in the query, under its own name. */
export function pageOf({ query }: Visit, list: string, limit = PAGE_SIZE): PageRequest {
  const after = query.get(list) || undefined;
  if (after?.includes('\0')) throw invalid('The address does not name a page of this list.');
  return { after, limit };
}
