import type { Session } from '../connection/session.js';

// Each of these locks is a row of acl_lock, held until the transaction ends; see locks.sql.

/** Waits for other writers that move objects. Two moves at once could close a cycle that neither sees. */
export function lockTree(session: Session): Promise<void> {
  return lockRows(session, ['tree']);
}

/** Waits for other writers that make an authority a member, for the same reason. */
export function lockMemberships(session: Session): Promise<void> {
  return lockRows(session, ['memberships']);
}

/** Stands in for the row id of an `every(type)` that has no ACL yet, so that an older snapshot notices its first entry. */
export const NEW_TYPE_WIDE = 'type-wide';

/** Marks the ACLs, by row id, whose entries this transaction changes. */
export function lockEntriesOf(session: Session, rowIds: readonly string[]): Promise<void> {
  return lockRows(session, rowIds);
}

async function lockRows(session: Session, names: readonly string[]): Promise<void> {
  await session.query(`select ${session.schema}.acl_take_locks($1)::text`, [names]);
}
