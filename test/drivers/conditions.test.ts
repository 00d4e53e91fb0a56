// The result of acl.where inside each library's own queries.
import { and, count, desc, eq, gt, not, or, relations, sql } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { alias, integer, pgSchema, text, uuid } from 'drizzle-orm/pg-core';
import { drizzle as overHttp } from 'drizzle-orm/pg-proxy';
import makeKnex from 'knex';
import { createAcl, createSecurity, every, objectIdentity } from 'kysely-acl';
import { fromDrizzle, toDrizzle } from 'kysely-acl/drizzle';
import { fromKnex, toKnex } from 'kysely-acl/knex';
import { fromPg, toSql } from 'kysely-acl/pg';
import pg from 'pg';
import { describe, expect, onTestFinished } from 'vitest';
import { ForeignColumn } from '../../src/acl/foreign-column.js';
import { arrayText } from '../../src/store/connection/parameters.js';
import { BO, bo, databaseUrl, expectCode, range, report } from '../harness/fixtures.js';
import { test as base, doc, driveOptions, makeDrive } from '../harness/tracking.js';

const test = base.extend({
  /** Documents 1 to 6, of which bo may read 1 and the even ones. */
  pool: async ({ world }, use) => {
    const acl = await makeDrive(world);
    await world.sql(`insert into ~.folder (id, owner) values (1, 'bo'), (2, 'ana');
                     insert into ~.document (id, folder_id) select n, 1 + n % 2 from generate_series(1, 6) n`);
    await acl.repository.setAccess(doc(1), BO, 'viewer');
    const pool = new pg.Pool({ connectionString: databaseUrl, options: `-c search_path=${world.schema}` });
    await use(pool);
    await pool.end();
  },
});

const READABLE = [1, 2, 4, 6];
const idsOf = (rows) => rows.map(({ id }) => id).sort();
const open = (world, db) => createAcl({ db, schema: world.schema, ...driveOptions() });

test("toSql numbers its parameters after the query's own", async ({ world, pool }) => {
  const readable = await open(world, fromPg(pool)).where(bo, 'read', { type: 'Document', table: 'd' });
  const { text, values } = toSql(readable, { firstParameter: 3 });
  const page = await pool.query(`select id from document d where id > $1 and ${text} order by id limit $2`, [
    1,
    2,
    ...values,
  ]);
  expect(idsOf(page.rows)).toEqual([2, 4]);

  expect(() => toSql(readable, { firstParameter: 0 })).toThrow(/options.firstParameter/);
  expect(() => toSql(Promise.resolve(readable))).toThrow(/Await it first/);
});

test("Drizzle's columns, aliases, casing and relational queries take the condition", async ({ world, pool }) => {
  const tables = pgSchema(world.schema);
  const folders = tables.table('folder', { id: integer() });
  const documents = tables.table('document', { id: integer(), folderId: integer(), title: text() });
  const links = relations(documents, ({ one }) => ({
    folder: one(folders, { fields: [documents.folderId], references: [folders.id] }),
  }));
  const db = drizzle(pool, { schema: { folders, documents, links }, casing: 'snake_case' });
  const acl = open(world, fromDrizzle(db));
  const readable = async (options) => toDrizzle(await acl.where(bo, 'read', { type: 'Document', ...options }));
  const matching = async (condition, table = documents) => idsOf(await db.select().from(table).where(condition));

  for (const options of [
    {},
    { table: documents },
    { column: documents.id },
    { column: 'document.id' },
    { column: sql`${documents.id} + ${0}` },
  ]) {
    expect(await matching(await readable(options))).toEqual(READABLE);
  }
  const d = alias(documents, 'd');
  expect(await matching(await readable({ table: d }), d)).toEqual(READABLE);
  expect(await matching(await readable({ column: d.id }), d)).toEqual(READABLE);
  expect(await matching(await readable({ type: 'Folder', column: documents.folderId }))).toEqual([2, 4, 6]);

  const byColumn = await readable({ column: documents.id });
  expect(await matching(or(and(not(byColumn), gt(documents.id, 3)), eq(documents.id, 1)))).toEqual([1, 5]);
  expect(await db.select({ n: count() }).from(documents).where(byColumn)).toEqual([{ n: 4 }]);
  expect(await db.select({ may: byColumn }).from(documents).orderBy(desc(documents.id)).limit(2)).toEqual([
    { may: true },
    { may: false },
  ]);
  for (const where of [byColumn, await readable({ table: 'documents' })]) {
    expect(idsOf(await db.query.documents.findMany({ where, with: { folder: true } }))).toEqual(READABLE);
  }
  expect(idsOf(await db.update(documents).set({ title: 'seen' }).where(byColumn).returning())).toEqual(READABLE);
});

test("a Drizzle column's type stands for idType, and no other library takes the column", async ({ acl, world }) => {
  const pool = new pg.Pool({ connectionString: databaseUrl });
  onTestFinished(() => pool.end());
  const id = '0b6f7a52-0000-4000-8000-00000000000a';
  const scans = pgSchema(world.schema).table('scan', { id: uuid() });
  await world.sql(`create table ~.scan (id uuid); insert into ~.scan values ('${id}'), (gen_random_uuid())`);
  await acl.repository.grant(objectIdentity('Scan', id), BO, 'read');
  const condition = await acl.where(bo, 'read', { type: 'Scan', column: scans.id });
  expect(await drizzle(pool).select().from(scans).where(toDrizzle(condition))).toEqual([{ id }]);

  // Sent as a value, it would be the same text for every row.
  await acl.repository.grant(every('Scan'), BO, 'read');
  const asText = await acl.where(bo, 'read', { type: 'Scan', column: scans.id, idType: 'text' });
  expect(() => toSql(asText)).toThrow(/Pass it through toDrizzle/);
  await expect(world.db.selectFrom(`${world.schema}.scan`).selectAll().where(asText).execute()).rejects.toThrow();
});

test('a column of Drizzle or Knex tells the name of its table, by which partitions are recognised', () => {
  const scans = pgSchema('app').table('scan', { id: uuid('scan_id') });
  const knex = makeKnex({ client: 'pg' });
  const columns = [scans.id, alias(scans, 's').id, knex.ref('scan.scan_id'), sql`1`, knex.raw('1')];
  const named = ['scan', 'scan_id'];
  expect(columns.map((column) => new ForeignColumn(column).path)).toEqual([named, named, named, undefined, undefined]);
});

test("Knex's builder, refs and mapping of names take the condition", async ({ world, pool: _ }) => {
  const wrapIdentifier = (name, quote) => quote(name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`));
  const knex = makeKnex({ client: 'pg', connection: databaseUrl, searchPath: world.schema, wrapIdentifier });
  onTestFinished(() => knex.destroy());
  const acl = open(world, fromKnex(knex));
  const readable = (options) => acl.where(bo, 'read', { type: 'Document', ...options });

  for (const options of [
    { table: 'd' },
    { column: 'd.id' },
    { column: knex.ref('d.id') },
    { column: knex.raw('?? + ?', ['d.id', 0]) },
  ]) {
    const condition = toKnex(knex, await readable(options));
    expect(idsOf(await knex({ d: 'document' }).where('id', '>', 0).where(condition).limit(10))).toEqual(READABLE);
  }
  expect(
    idsOf(await knex('document').where(toKnex(knex, await readable({ type: 'Folder', column: knex.ref('folderId') })))),
  ).toEqual([2, 4, 6]);
  const security = createSecurity({ acl });
  const ofRule = security.runAs(bo, () => security.where('read', { type: 'Document' }));
  for (const unconverted of [readable(), await readable(), ofRule, await ofRule]) {
    await expect(knex('document').where(unconverted)).rejects.toThrow(/pass it through to_?knex/i);
  }
  expect(idsOf(await knex('document').whereNot(toKnex(knex, await readable())))).toEqual([3, 5]);
  expect(
    await knex('document')
      .where(toKnex(knex, await readable()))
      .delete(),
  ).toBe(4);
});

describe('an adapter', () => {
  test('says what it takes, and what a driver cannot do', () => {
    const pool = new pg.Pool();
    expect(() => createAcl({ db: pool })).toThrow(/Wrap that of another library in fromPg/);
    for (const wrong of [undefined, 'postgres://', { query() {}, connect() {} }]) {
      expect(() => fromPg(wrong)).toThrow(/^INVALID_ARGUMENT: fromPg takes a Pool or a Client/);
      expect(() => fromDrizzle(wrong)).toThrow(/^INVALID_ARGUMENT: fromDrizzle takes/);
      expect(() => fromKnex(wrong)).toThrow(/^INVALID_ARGUMENT: fromKnex takes/);
    }
    expect(() => fromDrizzle(overHttp(async () => ({ rows: [] })))).toThrow(
      /has a PgRemoteSession. A write needs a transaction/,
    );
    expect(() => fromKnex(makeKnex({ client: 'cockroachdb' }))).toThrow(/needs Knex's client 'pg'/);
  });

  test('gives one handle for one transaction, so that its checks share a statement', async ({ acl }) => {
    await acl.repository.grant(report(2), BO, 'read');
    const client = new pg.Client(databaseUrl);
    await client.connect();
    onTestFinished(() => client.end());
    const sent = [];
    client.query = (...args) => sent.push(args) && pg.Client.prototype.query.apply(client, args);
    const spy = client.query;
    const checks = range(3).map((id) => acl.using(fromPg(client)).hasPermission(bo, report(id), 'read'));
    expect(await Promise.all(checks)).toEqual([false, true, false]);
    expect([sent.length, client.query]).toEqual([1, spy]);
  });

  test("refuses a pool's client once that has been lent again", async ({ acl }) => {
    const pool = new pg.Pool({ connectionString: databaseUrl, max: 1 });
    onTestFinished(() => pool.end());
    const first = await pool.connect();
    const stale = acl.using(fromPg(first));
    first.release();
    const second = await pool.connect();
    await expectCode(stale.hasPermission(bo, report(1), 'read'), 'TRANSACTION_ENDED');
    expect(await acl.using(fromPg(second)).hasPermission(bo, report(1), 'read')).toBe(false);
    second.release();
  });
});

test('an array reaches PostgreSQL item for item', async ({ db }) => {
  const items = ['', 'NULL', null, '"', '\\', '{a,b}', ' x ', '\n', '日本'];
  const { rows } = await db.executeQuery({
    sql: 'select $1::text[] as items',
    parameters: [arrayText(items)],
    query: { kind: 'RawNode' },
  });
  expect(rows).toEqual([{ items }]);
});
