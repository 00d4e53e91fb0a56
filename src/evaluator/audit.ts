import type { Caller } from '../model/caller.js';
import type { AclNode, Decision } from '../model/decision.js';
import { type Entry, isAudited } from '../model/entry.js';
import type { ObjectIdentity } from '../model/object-identity.js';
import type { PermissionCheck } from '../model/permission.js';
import { findingOf } from './explanation.js';
import type { View } from './inquiry.js';

/** An entry that is marked for audit has decided a check. */
export interface AuditEvent {
  readonly granted: boolean;
  readonly caller: Caller;
  readonly target: ObjectIdentity;
  readonly permission: PermissionCheck<string>;
  readonly entry: Entry;
  /** The object whose ACL holds the entry: the target, or one of its ancestors. */
  readonly object: ObjectIdentity;
}

export type AuditListener = (event: AuditEvent) => unknown;

/** One event for each audited entry behind a decision, however many of the bits asked for it settled. */
export function auditEvents(
  { granted, rulings }: Decision,
  acl: AclNode | undefined,
  view: View,
  asked: Pick<AuditEvent, 'caller' | 'permission'>,
): AuditEvent[] {
  return rulings
    .filter(({ entry }, index) => entry && isAudited(entry) && rulings.findIndex((r) => r.entry === entry) === index)
    .map((ruling) => {
      const { entry, object, path } = findingOf(ruling, acl, view);
      return { granted, ...asked, target: path[0], entry, object } as AuditEvent;
    });
}
