import type { Catalog } from '../model/catalog.js';
import { queryRow, type Session } from './database.js';
import { Snapshot } from './snapshot.js';
import type { Store } from './store.js';

/** One attempt at one atomic write. */
export interface Write extends Session {
  readonly store: Store;
  readonly catalog: Catalog;
}

/**
 * Every write goes through here. All of them take their locks in one order, so that they cannot wait on each other:
 * turns, then SIDs, then classes, then objects by id.
 */
export async function write<Result>(store: Store, work: (write: Write) => Promise<Result>): Promise<Result> {
  const { database, catalogs, ownWrites } = store;
  try {
    return await database.atomically(async (session) => {
      const { settings, xid, snapshot } = await queryRow<{ settings: string | null; xid: string; snapshot: string }>(
        session,
        `select (select value::text from ${session.schema}.acl_settings) as settings,
                pg_current_xact_id()::text as xid, pg_current_snapshot()::text as snapshot`,
      );
      ownWrites.noteEnded(new Snapshot(snapshot));
      if (database.handle.isTransaction) ownWrites.noteOpen(BigInt(xid));
      const catalog = await catalogs.forWriting(session, settings);
      return work({ ...session, store, catalog });
    });
  } finally {
    ownWrites.commits++;
  }
}

/** Waits until no other transaction is changing the shape of the tree, or of the memberships between authorities. */
export async function takeTurn(session: Session, name: 'tree' | 'memberships'): Promise<void> {
  await session.query(
    `insert into ${session.schema}.acl_lock as l (name) values ($1) on conflict (name) do update set turn = l.turn + 1`,
    [name],
  );
}
