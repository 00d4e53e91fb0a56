import { expect } from 'vitest';
import { ANA, BO, bo, expectCode, report, test } from '../../harness/fixtures.js';
import { createSpringTables, partitionEntries } from '../../harness/spring-schema.js';
import { collectWarnings } from '../../harness/warnings.js';

const doc = report(1);
const TABLES = ['acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry'];
const COPIED_ROWS = `
  insert into ~.acl_sid overriding system value values (1, true, 'ana');
  insert into ~.acl_class overriding system value values (1, 'Folder', null);
  insert into ~.acl_object_identity overriding system value values (1, 1, '1', null, 1, true);
  insert into ~.acl_entry overriding system value values (1, 1, 0, 1, 1, true, false, false)`;

test.for([
  ['serial', () => 'select'],
  ['from a sequence that it does not own', (table) => `alter sequence ~.${table}_id_seq owned by none`],
  [
    'generated always',
    (table) =>
      `drop sequence ~.${table}_id_seq cascade; alter table ~.${table} alter id add generated always as identity`,
  ],
])('rows that were copied in are not collided with, where an id is %s', async ([, alter], { world }) => {
  await createSpringTables(world);
  await world.sql(`${TABLES.map(alter).join(';')}; ${COPIED_ROWS}`);
  const acl = await world.migrated({ semantics: 'spring' });
  await acl.repository.create(doc, { owner: ANA });
  await acl.repository.grant(doc, BO, 'read');
  expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
});

test('a sequence that was restarted ahead of its rows is not set back', async ({ world }) => {
  await createSpringTables(world);
  await world.sql(`${COPIED_ROWS}; alter sequence ~.acl_sid_id_seq restart with 5000`);
  await world.migrated({ semantics: 'spring' });
  expect((await world.sql(`select nextval('~.acl_sid_id_seq')::integer as id`))[0].id).toBeGreaterThanOrEqual(5000);
});

test('migrate and the doctor name the tables whose id has no sequence', async ({ world }) => {
  const warnings = collectWarnings();
  await createSpringTables(world);
  await world.sql('drop sequence ~.acl_object_identity_id_seq, ~.acl_entry_id_seq cascade');
  const acl = await world.migrated();
  expect(warnings).toEqual([expect.stringMatching(/NO_SEQUENCE.*acl_entry; acl_object_identity/)]);
  expect(await acl.doctor({ limit: 5 })).toMatchObject([{ severity: 'problem', code: 'NO_SEQUENCE', count: 2 }]);
  await expectCode(acl.repository.create(doc), 'DATABASE_ERROR', /from no sequence/);
});

test.for([
  ['a partition', partitionEntries, 'delete from ~.acl_entry_0; delete from ~.acl_entry_1'],
  [
    'a parent table',
    (world) => world.sql('create table ~.base (mask integer); alter table ~.acl_entry inherit ~.base'),
    'delete from ~.base',
  ],
])('a strict cache sees entries deleted through %s', async ([, alter, remove], { world }) => {
  await createSpringTables(world);
  await alter(world);
  const acl = await world.migrated({ cache: true });
  await acl.repository.grant(doc, BO, 'read');
  const mayRead = () => acl.hasPermission(bo, doc, 'read');
  expect([await mayRead(), await mayRead()]).toEqual([true, true]);
  await world.sql(remove);
  expect(await mayRead()).toBe(false);
});

test.for(['acl_object_identity', 'acl_entry'])(
  'a transaction that began with %s, and goes on to the others, is not deadlocked',
  async (first, { world, db }) => {
    await createSpringTables(world);
    const trx = await db.startTransaction().execute();
    await world.sql(`select from ~.${first}`, trx);
    const migrating = world.open({ db: world.connect() }).migrate();
    await world.someoneWaits();
    await world.sql(TABLES.map((table) => `delete from ~.${table}`).join(';'), trx);
    await trx.commit().execute();
    await migrating;
    expect(await world.open().hasPermission(bo, doc, 'read')).toBe(false);
  },
);

test('columns that are text already keep the prepared statements of other programs valid', async ({ world }) => {
  await createSpringTables(world);
  await world.sql(`alter table ~.acl_sid alter sid type text; alter table ~.acl_class alter class type text;
                   alter table ~.acl_object_identity alter object_id_identity type text`);
  const warm = world.connect({ max: 1 });
  await world.sql(
    `prepare lookup as select s.sid, class, class_id_type, object_id_identity, mask
     from ~.acl_sid s, ~.acl_class, ~.acl_object_identity, ~.acl_entry; execute lookup`,
    warm,
  );
  await world.migrated();
  expect(await world.sql('execute lookup', warm)).toEqual([]);
});
