import { sql } from 'kysely';
import { authority, objectIdentity, principal } from 'kysely-acl';
import { expect } from 'vitest';
import { BO, bo, expectCode, report } from '../../harness/fixtures.js';
import { PLANS, withPlan } from '../../harness/plans.js';
import { createSpringTables } from '../../harness/spring-schema.js';
import { aclsIn, actingOn, doc, findingsOf, makeDrive, SECURED, tablesSql, test } from '../../harness/tracking.js';
import { collectWarnings } from '../../harness/warnings.js';

const CASELESS = `create collation ~.caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false)`;
const COLUMNS = ['acl_class.class', 'acl_object_identity.object_id_identity', 'acl_sid.sid'];
const retype = (type, columns = COLUMNS) =>
  columns.map((name) => `alter table ~.${name.replace('.', ' alter ')} type ${type}`).join(';');
const BO_READS_REPORT_A = `
  insert into ~.acl_sid (principal, sid) values (true, 'bo'), (false, 'staff');
  insert into ~.acl_class (class, class_id_type) values ('Report', 'java.lang.String');
  insert into ~.acl_object_identity values (default, 1, 'a', null, null, true);
  insert into ~.acl_entry select id, 1, id, id, 1, true, false, false from ~.acl_sid`;

const CITEXT = 'create extension if not exists citext';

// The extension then goes into the test's own schema, and its operators are found there.
test.beforeEach(({ world }) => {
  world.db = world.connect({ options: `-c search_path=${world.schema},public` });
});

const upper = (text) => text.toUpperCase();

test.for([
  ['text collate ~.caseless', CASELESS, upper],
  ['varchar(100) collate ~.caseless', CASELESS, upper],
  ['~.label', `${CASELESS}; create domain ~.label as text collate ~.caseless`, upper],
  ['citext', CITEXT, upper],
  ['~.handle', `${CITEXT}; create domain ~.handle as citext`, upper],
  ['char(20)', 'select', (text) => `${text} `],
])('adopted columns of type %s tell two spellings apart', async ([type, prepare, respell], { world }) => {
  const warnings = collectWarnings();
  await createSpringTables(world);
  await world.sql(`${prepare}; ${retype(type)}; ${BO_READS_REPORT_A}`);
  const acl = await world.migrated({ semantics: 'bitwise' });

  const answers = async (caller, object) => [
    await acl.hasPermission(caller, object, 'read'),
    (await acl.listObjects(caller, object.type, 'read')).ids.includes(object.id),
  ];
  expect(await answers(bo, report('a'))).toEqual([true, true]);
  const others = [
    [principal(respell('bo')), { name: respell('bo') }, report('a')],
    [authority(respell('staff')), { name: 'ana', authorities: [respell('staff')] }, report('a')],
    [BO, bo, objectIdentity(respell('Report'), 'a')],
    [BO, bo, report(respell('a'))],
  ];
  for (const [sid, caller, object] of others) {
    expect(await answers(caller, object)).toEqual([false, false]);
    await acl.repository.grant(object, sid, 'read');
    expect(await answers(caller, object)).toEqual([true, true]);
  }
  expect(warnings).toEqual(COLUMNS.map((name) => expect.stringContaining(name)));
  expect(await findingsOf(acl)).not.toHaveProperty('INEXACT_COLUMN');
});

test('a deterministic collation stays as it is', async ({ world }) => {
  await createSpringTables(world);
  await world.sql(`${retype('text collate "C"')}; create view ~.names as select sid from ~.acl_sid`);
  expect(await findingsOf(await world.migrated())).toEqual({});
});

test('the doctor finds a column that was changed later, and migrate changes it back', async ({ world }) => {
  collectWarnings();
  const acl = await world.migrated({ cache: true });
  await acl.repository.grant(report('a'), BO, 'read');
  await world.sql(`${CASELESS}; ${retype('text collate ~.caseless')}`);
  const mayRead = () => acl.hasPermission({ name: 'Bo' }, report('a'), 'read');
  await mayRead();
  expect(await findingsOf(acl)).toEqual({ INEXACT_COLUMN: COLUMNS });

  await acl.migrate();
  expect(await findingsOf(acl)).toEqual({});
  expect(await mayRead()).toBe(false);
});

test('migrate refuses, and names the view, if one keeps a column from being changed', async ({ world }) => {
  collectWarnings();
  await createSpringTables(world);
  await world.sql(`${CASELESS}; ${retype('varchar(100) collate ~.caseless')}; ${BO_READS_REPORT_A};
                   create view ~.names as select sid from ~.acl_sid`);
  const acl = world.open({ semantics: 'bitwise' });
  await expectCode(acl.migrate(), 'SETTINGS_CONFLICT', /acl_sid\.sid .* view names depends .* Drop what/);
  await expectCode(acl.hasPermission({ name: 'Bo' }, report('a'), 'read'), 'NOT_MIGRATED');

  await world.sql('drop view ~.names');
  await acl.migrate();
  expect(await acl.hasPermission(bo, report('a'), 'read')).toBe(true);
});

// The application's own columns are not the library's to change, so each use of one is exact by itself.

test.for([
  ['text collate ~.caseless', CASELESS],
  ['citext', CITEXT],
])('where tells two spellings apart in a %s column', async ([type, prepare], { world }) => {
  const acl = await world.migrated();
  await world.sql(`${prepare}; create table ~.report (id ${type}); insert into ~.report values ('a'), ('A'), ('b')`);
  await acl.repository.grant(report('a'), BO, 'read');
  const idsWhere = async (condition) =>
    (await sql`select id from ${sql.id(world.schema, 'report')} where ${condition}`.execute(world.db)).rows
      .map(({ id }) => id)
      .sort();
  for (const lister of [acl, ...Object.values(PLANS).map((plan) => withPlan(world, plan))]) {
    const readable = await lister.where(bo, 'read', { type: 'Report', column: 'id', idType: 'text' });
    expect([await idsWhere(readable), await idsWhere(sql`not ${readable}`)]).toEqual([['a'], ['A', 'b']]);
  }
});

const caselessTables = (options?) =>
  `${CASELESS}; ${tablesSql({ id: 'text collate ~.caseless', ...options })}`.replaceAll(
    'owner text',
    'owner text collate ~.caseless',
  );

test.for([
  ['ignores case', caselessTables()],
  ['is citext', `${CITEXT}; ${tablesSql({ id: 'text' }).replaceAll('owner text', 'owner citext')}`],
])('policies tell two spellings apart where the owner column %s', async ([, tables], { world, appRole }) => {
  const acl = await makeDrive(world, tables, SECURED);
  await world.sql(`insert into ~.folder (id, owner) values ('f', 'bo');
                   insert into ~.document values ('a', 'f', 'bo'), ('b', 'F', 'Bo')`);
  const run = actingOn(world, acl, await appRole());
  expect(await run(bo, 'select id from ~.document')).toEqual([{ id: 'a' }]);
  expect(await run({ name: 'Bo' }, 'select id from ~.document')).toEqual([{ id: 'b' }]);
  await expect(run(bo, `insert into ~.document values ('c', 'f', 'Bo')`)).rejects.toMatchObject({ code: '42501' });
  await expect(run(bo, `insert into ~.document values ('c', 'F', 'bo')`)).rejects.toMatchObject({ code: '42501' });
  await expect(run(bo, `update ~.document set id = 'A'`)).rejects.toMatchObject({ code: '42501' });
  await acl.repository.transferOwnership(principal('Bo'), principal('cy'));
  expect(await aclsIn(world)).toEqual(['Document:a in Folder:f of bo', 'Document:b of cy', 'Folder:f of bo']);
});

test('an ACL follows a change of case in columns that ignore it', async ({ world }) => {
  const acl = await makeDrive(world, caselessTables());
  await world.sql(`insert into ~.folder (id) values ('f'); insert into ~.document values ('a', 'f', 'ana')`);
  await acl.repository.deny(doc('a'), BO, 'read');
  await world.sql(`update ~.document set id = 'A'; update ~.document set owner = 'Ana';
                   update ~.document set folder_id = 'F'`);
  expect(await aclsIn(world)).toEqual(['Document:A of Ana -bo', 'Folder:f']);
  expect(await findingsOf(acl)).toEqual({});
});

test('rows whose ids differ only in case have an ACL each, and lose it with the row', async ({ world }) => {
  collectWarnings();
  const acl = await makeDrive(
    world,
    `${caselessTables({ key: 'unique (title)' })}
                                      create unique index on ~.document (id collate "C")`,
  );
  await acl.repository.grant(objectIdentity('DOCUMENT', 'a'), BO, 'read');
  for (const id of ['a', 'A', 'b', 'B']) await world.sql(`insert into ~.document (id) values ('${id}')`);
  for (const id of ['a', 'A', 'b', 'B']) await acl.repository.grant(doc(id), BO, 'read');
  await world.sql(`delete from ~.document where id collate "C" <> 'B'`);
  expect(await aclsIn(world)).toEqual(['DOCUMENT:a +bo', 'Document:B +bo']);
});
