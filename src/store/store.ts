import { PostgresQueryCompiler, type RawBuilder } from 'kysely';
import type { ObjectTypes } from '../model/object-types.js';
import type { Database } from './connection/database.js';
import { type Session, selectRows } from './connection/session.js';
import type { Replica } from './replica/replica.js';
import type { CatalogSource } from './schema/settings.js';
import type { OwnWrites } from './writing/own-writes.js';

/** What has been learnt from one database. With `batchBy`, one handle may lead to many. */
interface Knowledge {
  readonly catalogs: CatalogSource;
  readonly replica?: Replica | undefined;
}

/** What every part of one `Acl` shares. `acl.using(trx)` differs only in its database, and has no replica. */
export interface Store extends Knowledge {
  readonly database: Database;
  readonly batchBy?: (() => unknown) | undefined;
  readonly batchWhileBusy: boolean;
  readonly ownWrites: OwnWrites;
  readonly types: ObjectTypes;
  /** Whom the history names for writes that are not `as(caller)`. */
  readonly author?: string | undefined;
  readonly adminAuthority: string;
  readonly sharedWithSpring: boolean;
  readonly changeLogRetentionMs: number;
}

/** A store whose catalogs and replica are those of the calling async context. */
export function storeWith(shared: Omit<Store, keyof Knowledge>, current: () => Knowledge): Store {
  return Object.defineProperties({ ...shared } as Store, {
    catalogs: { get: () => current().catalogs },
    replica: { get: () => current().replica },
  });
}

/** Where reads go, except those that a write is likely to build on. */
export function readerOf({ database, replica }: Store): Session {
  return replica ?? database;
}

/** Runs a read that is put together from parts. */
export function read<Row>(store: Store, statement: RawBuilder<unknown>): Promise<Row[]> {
  const { sql, parameters } = new PostgresQueryCompiler().compileQuery(statement.toOperationNode(), { queryId: '' });
  return selectRows(readerOf(store), sql, parameters);
}

/** The database, once it is known to have the schema that this version expects. */
export async function migrated({ database, catalogs }: Store): Promise<Database> {
  await catalogs.read(database);
  return database;
}
