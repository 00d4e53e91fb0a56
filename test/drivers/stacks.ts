// Each library behind one small face, so that one suite can hold them all to the same behaviour.
import { PGlite } from '@electric-sql/pglite';
import { sql as drizzleSql } from 'drizzle-orm';
import { drizzle as onPg } from 'drizzle-orm/node-postgres';
import { drizzle as onPglite } from 'drizzle-orm/pglite';
import { drizzle as onPostgresJs } from 'drizzle-orm/postgres-js';
import makeKnex from 'knex';
import { Kysely, sql } from 'kysely';
import { createAcl } from 'kysely-acl';
import { fromDrizzle, toDrizzle } from 'kysely-acl/drizzle';
import { fromKnex, toKnex } from 'kysely-acl/knex';
import { fromPg, toSql } from 'kysely-acl/pg';
import { fromPrisma, toPrisma } from 'kysely-acl/prisma';
import { PostgresJSDialect } from 'kysely-postgres-js';
import pg from 'pg';
import postgres3 from 'postgres';
import postgres4 from 'postgres-4';
import { onTestFinished } from 'vitest';
import { databaseUrl } from '../harness/fixtures.js';
import { openPrisma } from './prisma-client.js';

// A face has `handle`, `rows(statement)` for any Kysely expression, and `transaction(work)`, which gives `work` a face.
// Where a library has an object for each transaction, the handle is made only when it is used, as applications do.

const pgFace = (db) => ({
  handle: fromPg(db),
  rows: async (statement) => (await db.query(toSql(statement))).rows,
  async transaction(work) {
    const client = db instanceof pg.Pool ? await db.connect() : db;
    try {
      await client.query('begin');
      const result = await work(pgFace(client));
      await client.query('commit');
      return result;
    } catch (error) {
      await client.query('rollback');
      throw error;
    } finally {
      if (client !== db) client.release();
    }
  },
});

const drizzleFace = (db) => ({
  get handle() {
    return fromDrizzle(db);
  },
  async rows(statement) {
    const result = await db.execute(drizzleSql`${toDrizzle(statement)}`);
    return [...(result.rows ?? result)];
  },
  transaction: (work) => db.transaction((tx) => work(drizzleFace(tx))),
});

const knexFace = (knex) => ({
  get handle() {
    return fromKnex(knex);
  },
  rows: async (statement) => (await toKnex(knex, statement)).rows,
  transaction: (work) => knex.transaction((trx) => work(knexFace(trx))),
});

const prismaFace = (prisma) => ({
  get handle() {
    return fromPrisma(prisma);
  },
  rows: async (statement) => await prisma.$queryRaw`${toPrisma(statement)}`,
  transaction: (work) => prisma.$transaction((tx) => work(prismaFace(tx))),
});

const kyselyFace = (db) => ({
  handle: db,
  rows: async (statement) => (await statement.execute(db)).rows,
  transaction: (work) => db.transaction().execute((trx) => work(kyselyFace(trx))),
  onOneConnection: (work) => db.connection().execute((held) => work(kyselyFace(held))),
});

const ignore = () => {};

/** The application's own transactions need a listener too, once a test has broken their connection. */
const quietPool = (options) =>
  new pg.Pool(options).on('error', ignore).on('connect', (client) => client.on('error', ignore));

const closing = (resource, close) => {
  onTestFinished(() => close(resource));
  return resource;
};

const pgOptions = ({ name, ...rest }) => ({ connectionString: databaseUrl, application_name: name, ...rest });
const pool = (settings) => closing(quietPool(pgOptions(settings)), (opened) => opened.end());

const postgresJs = (postgres, { name, ...rest }) =>
  closing(postgres(databaseUrl, { connection: { application_name: name }, onnotice: ignore, ...rest }), (opened) =>
    opened.end({ timeout: 0 }),
  );

let pglite: PGlite | undefined;

/** `open({ name, ...poolOptions })` gives a face whose connections have that `application_name`. */
export const STACKS = {
  'a pool of pg': { isOnPg: true, open: (settings) => pgFace(pool(settings)) },
  'one client of pg': {
    isOwnHandle: true,
    isOnPg: true,
    hasOneConnection: true,
    async open(settings) {
      const client = closing(new pg.Client(pgOptions(settings)).on('error', ignore), (opened) => opened.end());
      await client.connect();
      return pgFace(client);
    },
  },
  'Drizzle on node-postgres': { nests: true, isOnPg: true, open: (settings) => drizzleFace(onPg(pool(settings))) },
  'Drizzle on postgres.js 3': {
    nests: true,
    isPostgresJs3: true,
    open: (settings) => drizzleFace(onPostgresJs(postgresJs(postgres3, settings))),
  },
  'Drizzle on postgres.js 4': {
    nests: true,
    open: (settings) => drizzleFace(onPostgresJs(postgresJs(postgres4, settings))),
  },
  'Drizzle on PGlite': {
    nests: true,
    isEmbedded: true,
    hasOneConnection: true,
    open() {
      pglite ??= new PGlite();
      return drizzleFace(onPglite(pglite));
    },
  },
  Knex: {
    nests: true,
    isOnPg: true,
    open({ max = 10, ...settings }) {
      const knex = makeKnex({
        client: 'pg',
        connection: pgOptions(settings),
        pool: { min: 0, max },
        log: { warn: ignore },
      });
      return knexFace(closing(knex, (opened) => opened.destroy()));
    },
  },
  Prisma: {
    nests: true,
    isOnPg: true,
    open: (settings) => prismaFace(closing(openPrisma(pgOptions(settings)), (opened) => opened.$disconnect())),
  },
  'Kysely on postgres.js 3': {
    isPostgresJs3: true,
    open: (settings) =>
      kyselyFace(new Kysely({ dialect: new PostgresJSDialect({ postgres: postgresJs(postgres3, settings) }) })),
  },
  'Kysely on postgres.js 4': {
    open: (settings) =>
      kyselyFace(new Kysely({ dialect: new PostgresJSDialect({ postgres: postgresJs(postgres4, settings) }) })),
  },
};

const EMBEDDED_SCHEMA = 'shared';

/**
 * A face on an empty, migrated schema with a table of notes. `run(text, face?)` runs plain SQL, in which `~.` stands for
 * that schema.
 */
export async function openStack({ open, isEmbedded }, world, poolOptions = {}) {
  if (!isEmbedded) await world.recycled({});
  const schema = isEmbedded ? EMBEDDED_SCHEMA : world.schema;
  const name = `${world.schema}_stack`;
  const face = await open({ name, ...poolOptions });
  const run = (text, on = face) => on.rows(sql.raw(text.replaceAll('~.', `${schema}.`)));
  const acl = createAcl({ db: face.handle, schema });
  if (isEmbedded) {
    await acl.migrate();
    await run('truncate ~.acl_sid, ~.acl_class cascade');
  }
  await run('drop table if exists ~.note');
  await run('create table ~.note (id integer primary key)');
  const notes = async () => (await run('select id from ~.note order by id')).map(({ id }) => id);
  return { onOneConnection: (work) => work(face), ...face, acl, name, run, notes };
}
