import type { Session } from '../connection/session.js';

// Each of these locks is a row of acl_lock, held until the transaction ends; see locks.sql.

/** Waits for other writers that move objects. Two moves at once could close a cycle that neither sees. */
export function lockTree(session: Session): Promise<void> {
  return lockRow(session, 'tree');
}

/** Waits for other writers that make an authority a member, for the same reason. */
export function lockMemberships(session: Session): Promise<void> {
  return lockRow(session, 'memberships');
}

/** Stands in for the row id of an `every(type)` that has no ACL yet, so that an older snapshot notices its first entry. */
export const NEW_TYPE_WIDE = 'type-wide';

/** For a write that may give an `every(type)` its first entry. */
export function lockNewTypeWide(session: Session): Promise<void> {
  return lockRow(session, NEW_TYPE_WIDE);
}

async function lockRow(session: Session, name: string): Promise<void> {
  await session.query(`select ${session.schema}.acl_take_locks($1)::text`, [[name]]);
}
