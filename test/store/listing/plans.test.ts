import { sql } from 'kysely';
import { every, objectIdentity } from 'kysely-acl';
import { describe, expect } from 'vitest';
import { planFor } from '../../../src/store/listing/plans.js';
import { ANA, BO, bo, expectCode, folder, range } from '../../harness/fixtures.js';
import { PLANS, withPlan } from '../../harness/plans.js';
import { doc, driveOptions, makeDrive, tablesSql, test } from '../../harness/tracking.js';

const type = 'Document';
const SIEVE = PLANS['through a sieve'];
const ROWS = `insert into ~.folder (id) values (1), (2);
              insert into ~.document (id, folder_id) values (1, 1), (2, 1), (3, 2), (4, null)`;

const documents = (world) => world.db.withSchema(world.schema).selectFrom('document').select('id');
const idsWhere = async (world, condition) =>
  (await documents(world).where(condition).orderBy('id').execute()).map(({ id }) => id);
const nodesOf = (node) => [node, ...(node.Plans ?? []).flatMap(nodesOf)];
async function explain(query) {
  const [{ 'QUERY PLAN': plans }] = await query.explain('json', sql`analyze`);
  return nodesOf(plans[0].Plan);
}

test('the plan follows how much the caller sees, whether the row names its parent, and the hint', () => {
  const wayOf = (ids, use, more = {}) => {
    const plan = planFor({ ids, parents: ids / 100, objects: 1e6, hasUuids: false, ...more }, use);
    return plan.kind === 'ids' ? 'ids' : plan.sift ? 'sieve' : 'list';
  };
  const sizes = [100, 9999, 12_000, 100_000, 900_000];
  expect(sizes.map((ids) => wayOf(ids, {}))).toEqual(['ids', 'ids', 'list', 'sieve', 'sieve']);
  expect(sizes.map((ids) => wayOf(ids, { namesParent: true }))).toEqual(['ids', 'ids', 'sieve', 'sieve', 'sieve']);
  expect(sizes.map((ids) => wayOf(ids, { readsAll: true }))).toEqual(['ids', 'ids', 'ids', 'list', 'list']);
  // With a grant on each object there is nothing to sift by, and among many objects a page would take too many lookups.
  expect(wayOf(100_000, {}, { parents: 100_000 })).toBe('list');
  expect(wayOf(100_000, {}, { objects: 1e8 })).toBe('list');
  // A text column's index may be used only once the ids are known to include no UUID.
  expect(wayOf(12_000, { readsAll: true }, { hasUuids: undefined })).toBe('list');
});

test('a caller who sees most of a table with few parents is given longer to fill a page by walking', () => {
  const walkMs = (objects) => planFor({ ids: 50_000, parents: 200, objects, hasUuids: false }, {}).walkMs;
  expect(walkMs(60_000)).toBeGreaterThan(3 * walkMs(500_000));
});

test('a lookup is given longer where each id costs more', () => {
  const slowerMs = (more) => planFor({ ids: 9000, parents: 90, objects: 1e6, hasUuids: false, ...more }, {}).slowerMs;
  expect(slowerMs({})).toBe(0);
  expect(slowerMs({ seeksEachId: true })).toBeGreaterThan(10);
  expect(slowerMs({ partitions: 48 })).toBeGreaterThan(slowerMs({ seeksEachId: true }));
});

test('many partitions are joined to the ids, unless there are many ids and an index can find them in one pass', () => {
  const joins = (ids, seeksEachId) => planFor({ ids, partitions: 48, seeksEachId }, {}).joins;
  expect([joins(200, false), joins(9000, false), joins(9000, true)]).toEqual([true, false, true]);
  const joinsEight = (seeksEachId) => planFor({ ids: 200, partitions: 8, seeksEachId }, {}).joins;
  expect([joinsEight(false), joinsEight(true)]).toEqual([false, true]);
});

test('readsAll changes no answer, and must be a boolean', async ({ drive, world }) => {
  await world.sql(ROWS);
  await drive.repository.grant(folder(1), BO, 'read');
  expect(await idsWhere(world, await drive.where(bo, 'read', { type, readsAll: true }))).toEqual([1, 2]);
  await expectCode(drive.where(bo, 'read', { type, readsAll: 'yes' }), 'INVALID_ARGUMENT', /readsAll/);
});

test("a row's columns never grant what its ACL does not", async ({ drive, world }) => {
  await world.sql(ROWS);
  await drive.repository.grant(folder(1), BO, 'read');
  await drive.repository.setParent(doc(2), folder(1), { inherits: false });
  await world.sql(`alter table ~.document disable trigger user;
                   update ~.document set folder_id = 1 where id = 3; insert into ~.document values (5, 1)`);
  for (const plan of Object.values(PLANS)) {
    const readable = await withPlan(world, plan).where(bo, 'read', { type });
    expect(await idsWhere(world, readable)).toEqual([1]);
    expect(await idsWhere(world, (eb) => eb.not(readable))).toEqual([2, 3, 4, 5]);
  }
});

test('a kept expression on a tracked table follows a grant on the type', async ({ drive, world }) => {
  await world.sql(ROWS);
  const kept = await Promise.all(Object.values(PLANS).map((plan) => withPlan(world, plan).where(bo, 'read', { type })));
  await drive.repository.grant(every(type), BO, 'read');
  for (const readable of kept) expect(await idsWhere(world, readable)).toEqual([1, 2, 3, 4]);
});

test('once tracking has stopped, a kept expression fails rather than miss the rows that have no ACL', async ({
  drive,
  world,
}) => {
  await world.sql(ROWS);
  await drive.repository.grant(folder(1), BO, 'read');
  const kept = await drive.where(bo, 'read', { type });
  const untracked = world.open({ types: { Document: { table: null } } });
  await untracked.migrate({ redefine: true });
  await world.sql('insert into ~.document (id) values (5)');
  expect(await idsWhere(world, kept)).toEqual([1, 2]);

  await untracked.repository.grant(every(type), BO, 'read');
  await expect(idsWhere(world, kept)).rejects.toThrow(/tracking of the table was changed.*Build it again/);
});

test('with no sharing in use, a page comes in order, and the first grant on a type fails a kept expression', async ({
  acl,
  world,
}) => {
  await world.sql(`create table ~.document (id integer primary key);
                   insert into ~.document select generate_series(1, 3000); analyze ~.document`);
  await acl.repository.apply(range(200).map((id) => ({ action: 'grant', object: doc(id), sid: BO, permissions: 1 })));
  const build = () => acl.where(bo, 'read', { type, column: 'id', idType: 'integer' });
  const kept = await build();
  const nodes = await explain(documents(world).where(kept).orderBy('id', 'desc').limit(5));
  expect(nodes.filter((node) => /Sort|Bitmap/.test(node['Node Type']))).toEqual([]);

  await acl.repository.grant(every(type), ANA, 'read');
  expect(await idsWhere(world, kept)).toHaveLength(200);
  const later = await build();
  await acl.repository.grant(every(type), BO, 'read');
  await expect(idsWhere(world, kept)).rejects.toThrow(/first entry on every\(type\).*Build it again/);
  for (const readable of [later, await build()]) expect(await idsWhere(world, readable)).toHaveLength(3000);
});

test('a kept expression stops going by a column that no longer gives the parent', async ({ world }) => {
  const acl = await makeDrive(world, tablesSql({ more: 'shelf_id integer default 2,' }));
  await world.sql(ROWS);
  await acl.repository.grant(folder(2), BO, 'read');
  const kept = await withPlan(world, SIEVE).where(bo, 'read', { type });
  expect(await idsWhere(world, kept)).toEqual([3]);

  const document = { parent: { type: 'Folder', column: 'shelf_id' } };
  await world.open(driveOptions({ document })).migrate({ redefine: true });
  expect(await idsWhere(world, kept)).toEqual([1, 2, 3, 4]);
  await world.open({ types: { Document: { table: null } } }).migrate({ redefine: true });
  expect(await idsWhere(world, kept)).toEqual([1, 2, 3, 4]);
});

test('a sieve goes by the first parent column that is set, whatever the types of the columns', async ({ world }) => {
  const uuid = '0b6f7a52-0000-4000-8000-00000000000a';
  const parent = [
    { type: 'Case', column: 'case_id' },
    { type: 'Folder', column: 'folder_id' },
  ];
  const options = driveOptions({ document: { parent } });
  const acl = await makeDrive(world, tablesSql({ more: 'case_id text,' }), {
    types: { ...options.types, Case: { idType: 'text' } },
  });
  await acl.repository.grant(objectIdentity('Case', uuid), BO, 'read');
  await world.sql(`${ROWS}; update ~.document set case_id = (array['other', null, '${uuid.toUpperCase()}'])[id]`);
  await acl.repository.grant(folder(1), BO, 'read');
  expect(await idsWhere(world, await withPlan(world, SIEVE).where(bo, 'read', { type }))).toEqual([2, 3]);
});

test('the index of a tracked table gives a page in order, with no sort', async ({ drive, world }) => {
  await world.sql(`${ROWS}; insert into ~.document select n, 2 from generate_series(10, 3000) n; analyze ~.document`);
  await drive.repository.grant(folder(1), BO, 'read');
  const readable = await drive.where(bo, 'read', { type });
  const nodes = await explain(documents(world).where(readable).orderBy('id', 'desc').limit(5));
  expect(nodes.find((node) => node['Relation Name'] === 'document')['Index Cond']).toMatch(/id = ANY/);
  expect(nodes.map((node) => node['Node Type'])).not.toContain('Sort');
});

test('a check of several permissions looks up the ids of the rarest, and only tests for the others', async ({
  acl,
  world,
}) => {
  await world.sql(`create table ~.document (id integer primary key);
                   insert into ~.document select generate_series(1, 3000); analyze ~.document`);
  const grant = (permissions) => (id) => ({ action: 'grant', object: doc(id), sid: BO, permissions });
  await acl.repository.apply([...range(40).map(grant('read')), ...[2, 3, 50].map(grant('write'))]);
  const both = await acl.where(bo, { allOf: ['read', 'write'] }, { type, column: 'id', idType: 'integer' });
  expect(await idsWhere(world, both)).toEqual([2, 3]);

  const scan = (await explain(documents(world).where(both))).find((node) => node['Relation Name'] === 'document');
  expect([scan['Actual Rows'], scan['Rows Removed by Filter']]).toEqual([2, 1]);
});

describe('a table that is partitioned by its id', () => {
  const partitioned = (key = 'id', table = 'document') => `
    create table ~.${table} (id integer, shelf integer, primary key (id, shelf)) partition by hash (${key});
    ${range(20)
      .map(
        (n) => `create table ~.${table}_${n} partition of ~.${table} for values with (modulus 20, remainder ${n - 1});`,
      )
      .join('')}
    insert into ~.${table} select n, n from generate_series(1, 2000) n; analyze ~.${table};`;

  /** How many partitions a listing of the one readable row searches. */
  async function searched(world, acl, table, options) {
    const readable = await acl.where(bo, 'read', { type, ...options });
    // The planner would rather read all of so small a table.
    const db = world.connect({ options: '-c enable_hashjoin=off -c enable_mergejoin=off -c enable_seqscan=off' });
    const query = db.withSchema(world.schema).selectFrom(table).select('id').where(readable);
    expect(await query.execute()).toEqual([{ id: 7 }]);
    return (await explain(query)).filter((node) => node['Relation Name'] && node['Actual Loops'] > 0).length;
  }

  test('is searched only in the partitions that hold the ids', async ({ acl, world }) => {
    await world.sql(`${partitioned('id', 'by_id')} ${partitioned('shelf', 'by_shelf')}`);
    await acl.repository.grant(doc(7), BO, 'read');
    const through = (table, column) => searched(world, acl, table, { column, idType: 'integer' });
    expect(await through('by_id', 'by_id.id')).toBe(1);
    expect(await through('by_id', `${world.schema}.by_id.id`)).toBe(1);
    // Without the table's name, and with another key, the answer is the same.
    expect(await through('by_id as d', 'd.id')).toBe(20);
    expect(await through('by_shelf', 'by_shelf.id')).toBe(20);
  });

  test('is recognised under an alias too, if it is tracked', async ({ world }) => {
    await world.sql(`create schema if not exists ${world.schema}; ${partitioned()}`);
    const acl = world.open({ types: { Document: { table: { name: `${world.schema}.document` } } } });
    await acl.migrate();
    await acl.repository.grant(doc(7), BO, 'read');
    expect(await searched(world, acl, 'document as d', { table: 'd' })).toBe(1);
  });
});

test.for(['through a sieve', 'against the whole set'])(
  'with UUIDs %s, all partitions share what is prepared, and a row costs the planner too little for JIT',
  async (name, { acl, world }) => {
    const parts = [0, 1, 2, 3].map(
      (n) => `create table ~.part_${n} partition of ~.document for values with (modulus 4, remainder ${n});`,
    );
    await world.sql(`create table ~.document (id uuid) partition by hash (id); ${parts.join('')}
                     insert into ~.document select md5(n::text)::uuid from generate_series(1, 2000) n; analyze ~.document`);
    const [{ id }] = await documents(world).limit(1).execute();
    await acl.repository.grant(doc(id), BO, 'read');
    const readable = await withPlan(world, PLANS[name]).where(bo, 'read', { type, column: 'id', idType: 'uuid' });
    expect(await idsWhere(world, readable)).toEqual([id]);

    const nodes = await explain(documents(world).where(readable));
    const prepared = nodes.filter(
      (node) => node['Parent Relationship'] === 'InitPlan' || node['Node Type'] === 'ProjectSet',
    );
    expect(Math.max(...prepared.map((node) => node['Actual Loops']))).toBe(1);
    expect(nodes[0]['Total Cost'] / 2000).toBeLessThan(0.3);
  },
);
