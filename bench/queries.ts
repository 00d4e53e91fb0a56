import type { SelectQueryBuilder } from 'kysely';
import type { Acl, Caller, WhereOptions } from 'kysely-acl';
import type { Handle, Tables } from './workload.js';

export const type = 'Document';

export const READS_ALL = { readsAll: true };

type Documents = SelectQueryBuilder<Tables, 'document', object>;
export type Row = { readonly id?: unknown; readonly title?: string; readonly count?: unknown };
export type Query = (documents: Documents) => Promise<Row[]>;

/** One way to run a query on the documents that a caller may read. */
type Listing = (caller: Caller, query: Query, hint?: typeof READS_ALL) => Promise<Row[]>;

export const newest: Query = (documents) =>
  documents.selectAll().orderBy('updated_at', 'desc').orderBy('id', 'desc').limit(50).execute();

export const lastById: Query = (documents) => documents.selectAll().orderBy('id', 'desc').limit(50).execute();

export const count: Query = (documents) => documents.select((eb) => eb.fn.countAll().as('count')).execute();

export const one =
  (id: unknown): Query =>
  (documents) =>
    documents.selectAll().where('id', '=', `${id}`).execute();

/** What must be equal, whatever the type of the ids. */
export const answerIn = (rows: readonly Row[]): string[] => rows.map(({ title, count }) => title ?? `${count}`);

export function documentsIn(db: Handle, table = 'document'): Documents {
  return db.selectFrom((table === 'document' ? table : `${table} as document`) as 'document');
}

function listingWith(db: Handle, acl: Acl, options: WhereOptions): Listing {
  return async (caller, query, hint) =>
    query(documentsIn(db).where(await acl.where(caller, 'read', { ...options, ...hint })));
}

/** Uses the table's own columns. */
export const tracked = (db: Handle, acl: Acl): Listing => listingWith(db, acl, { type });

/** Given a `column`, `where` knows only the id, even if the type is tracked. */
export const untracked = (db: Handle, acl: Acl, idType: 'bigint' | 'uuid' = 'bigint'): Listing =>
  listingWith(db, acl, { type, column: 'document.id', idType });
