import type { Kysely } from 'kysely';
import { type AclOptions, createAcl, type Handle, type ReplicaOptions } from 'kysely-acl';
import { fromPg } from 'kysely-acl/pg';
import pg from 'pg';

// A program that reads its own options still finds a Kysely instance there.
export const close = (options: AclOptions, replica: ReplicaOptions) => [options.db.destroy(), replica.db.destroy()];

const pool = new pg.Pool();
const options: AclOptions<never, { Report: unknown }, never, Handle> = { db: fromPg(pool), replica: fromPg(pool) };
const acl = createAcl(options);
acl.using(fromPg(await pool.connect()));
acl.using(fromPg(new pg.Client()));
// @ts-expect-error: a pool has to be wrapped.
createAcl({ db: pool });
// @ts-expect-error: so has a client.
acl.using(new pg.Client());

// A Kysely instance that declares no tables.
declare const untyped: Kysely<unknown>;
await untyped.transaction().execute(async (trx) => createAcl({ db: untyped }).using(trx));
