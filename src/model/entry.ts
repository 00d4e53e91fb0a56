import type { Catalog } from './catalog.js';
import type { Permission } from './permission.js';
import type { Sid } from './sid.js';

/** Which of an entry's decisions the `onAudit` listener hears of: its grants, its denials, or both. */
export type Audit = 'success' | 'failure' | 'both';

/** What an entry says, apart from whom it is for. */
export interface Terms {
  readonly mask: number;
  readonly granting: boolean;
  /** Milliseconds since the epoch. */
  readonly expiresAt: number | undefined;
  readonly audit: Audit | undefined;
}

/** An entry as the decision rule sees it. */
export interface StoredEntry extends Terms {
  readonly sidId: string;
  readonly order: number;
}

/** An entry as users see it. `replaceEntries` takes it back. */
export interface Entry<Custom extends string = string> {
  readonly sid: Sid;
  readonly mask: number;
  /** The mask by name. A bit without a name stays a number. */
  readonly permissions: Permission<Custom>[];
  /** `false` for a denial. */
  readonly granting: boolean;
  readonly expiresAt?: Date;
  readonly audit?: Audit;
}

export function toEntry(sid: Sid, { mask, granting, expiresAt, audit }: Terms, catalog: Catalog): Entry {
  return {
    sid,
    mask,
    permissions: catalog.namesOf(mask),
    granting,
    ...(expiresAt !== undefined && { expiresAt: new Date(expiresAt) }),
    ...(audit && { audit }),
  };
}

/** Whether a decision that this entry makes is reported. */
export function isAudited(terms: Terms): boolean {
  return audits(terms, terms.granting ? 'success' : 'failure');
}

export function audits({ audit }: Terms, outcome: 'success' | 'failure'): boolean {
  return audit === outcome || audit === 'both';
}
