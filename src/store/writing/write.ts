import type { Catalog } from '../../model/catalog.js';
import type { AtomicWork } from '../connection/database.js';
import { type Session, selectRow } from '../connection/session.js';
import { Snapshot } from '../reading/snapshot.js';
import type { Store } from '../store.js';

// Every write goes through here. All of them take their locks in one order, so that they cannot wait on each other:
// the tree, the memberships, SIDs, classes, objects by id, and last those objects' rows of acl_lock.

/** What a write is judged by. */
export interface WriteRules {
  readonly store: Store;
  readonly catalog: Catalog;
  /** The database's clock when the write began, in milliseconds. */
  readonly now: number;
}

/** One attempt at one atomic write. */
export interface Write extends Session, WriteRules {
  /** Whether the transaction keeps one snapshot throughout, and so may not see what was committed lately. */
  readonly keepsSnapshot: boolean;
}

/** The result of `acl_start_write`. */
export interface Start {
  readonly settings: string | null;
  readonly now: number;
  readonly xid: string;
  readonly snapshot: string;
  readonly isolation: string;
  readonly unflushed: boolean;
  /** The session's values of the settings that a write changes. */
  readonly before: Readonly<Record<string, string | null>>;
}

const AUTHOR = 'kysely_acl.author';

/** For work that calls `acl_start_write` within its first statement, and passes the result to `noteStart`. */
export async function writeAtomically<Result>(
  { database, ownWrites }: Store,
  work: AtomicWork<Result>,
  preview?: () => string,
): Promise<Result> {
  try {
    return await database.atomically(work, preview);
  } finally {
    ownWrites.commits++;
  }
}

export function noteStart({ ownWrites }: Store, { xid, snapshot, unflushed }: Start, isJoined: boolean): void {
  ownWrites.noteEnded(new Snapshot(snapshot));
  ownWrites.anyUnflushed ||= unflushed;
  if (isJoined) ownWrites.noteOpen(BigInt(xid));
}

/** For work that may send any statements. Before it, the settings are read, and any new permissions are recorded. */
export function write<Result>(
  store: Store,
  work: (write: Write) => Promise<Result>,
  author = store.author,
): Promise<Result> {
  const { catalogs } = store;
  return writeAtomically(store, async (session, isJoined) => {
    const { start } = await selectRow<{ start: Start }>(session, `select ${session.schema}.acl_start_write() as start`);
    const { settings, now, isolation, before } = start;
    noteStart(store, start, isJoined);
    const catalog = await catalogs.forWriting(session, settings);

    // With array_nulls off, a null in an array parameter would arrive as the word NULL.
    const changed = Object.entries({ [AUTHOR]: author, array_nulls: 'on' }).filter(
      ([name, value]) => value && value !== before[name],
    );
    const setLocal = (name: string, value: unknown): Promise<unknown> =>
      session.query('select set_config($1, $2, true)', [name, value]);
    for (const [name, value] of changed) await setLocal(name, value);
    const result = await work({ ...session, store, catalog, now, keepsSnapshot: !isolation.startsWith('read') });
    // The rest of the caller's transaction is not this author's doing.
    if (isJoined) for (const [name] of changed) await setLocal(name, before[name] ?? '');
    return result;
  });
}
