import { sql } from 'kysely';
import { expect } from 'vitest';
import { storeOf } from '../../../src/acl/internal/registry.js';
import { schemaAdminOf } from '../../../src/acl/internal/schema-admin.js';
import { DEFINITIONS, LOCK_OUT_DEFINITIONS, MIGRATIONS, RETIREMENTS } from '../../../src/store/schema/sql-source.js';
import { requireFinishedUpgrade, SCHEMA_VERSION } from '../../../src/store/schema/versions.js';
import { definitionsIn } from '../../harness/definitions.js';
import { BO, bo, expectCode, report, test } from '../../harness/fixtures.js';

const doc = report(1);
const record = (world, fields) =>
  world.sql(`update ~.acl_settings set value = value::jsonb || '${JSON.stringify(fields)}'`);
const findingsOf = async (acl) => (await acl.doctor()).map(({ code, examples }) => `${code} ${examples}`);
const NEVER_LIVE = `create or replace function ~.acl_is_live(expires_at timestamptz) returns boolean
                    language sql stable parallel safe as 'select false'`;

async function stepsOf(acl, options = {}) {
  const steps = [];
  await acl.migrate({ ...options, onProgress: ({ step }) => steps.push(step) });
  return steps;
}

const runScript = (world, script) =>
  world.db.connection().execute((held) => world.sql(script, held).finally(() => world.sql('rollback', held)));

test('each function and trigger is defined once, never in a migration, and never under a retired name', () => {
  const names = [...DEFINITIONS, ...LOCK_OUT_DEFINITIONS].map(({ name, table }) => (table ? `${table}.${name}` : name));
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
  // A retired function may share a name with a current one only if it takes the retired type.
  const retired = RETIREMENTS.join().match(/acl_\w+(?=\((?!\{schema\}\.acl_question\b))/g);
  expect(retired.filter((name) => DEFINITIONS.some((each) => each.name === name))).toEqual([]);
  expect(JSON.stringify(MIGRATIONS)).not.toMatch(/create (or replace )?(function|trigger)/);
});

test.for([
  ['a plain name', '', {}],
  ['an odd name', `"'$$ $sql$\n\\É%s$&`, {}],
  ['the schema on the search path', '', { search_path: '~' }],
  ['quoted identifiers and old strings', '-1', { quote_all_identifiers: 'on', standard_conforming_strings: 'off' }],
])('a second migration finds nothing to do, with %s', async ([, suffix, settings], { world }) => {
  const schema = world.anotherSchema(suffix);
  const acl = await world.migrated({ schema });
  await world.db.transaction().execute(async (trx) => {
    for (const [name, value] of Object.entries(settings))
      await world.sql(`set local ${name} = '${value.replace('~', schema)}'`, trx);
    // If this fails after an edit, write the definition's head in the order in which PostgreSQL prints it.
    expect(await schemaAdminOf(acl.using(trx)).script({}, { finishUpgrade: true })).toMatchObject({ statements: [] });
  });
});

test('migrate puts back each function, trigger and index that was changed by hand', async ({ acl, world }) => {
  const healthy = await definitionsIn(world);
  await world.sql(`${NEVER_LIVE};
    alter function ~.acl_load_single reset jit;
    alter function ~.acl_end_memberships security invoker;
    drop function ~.acl_note_nesting cascade;
    drop index ~.acl_entry_by_sid_and_object;
    alter table ~.acl_entry disable trigger acl_log_delete;
    create or replace trigger acl_history_memberships before delete on ~.acl_sid
      for each row when (old.principal) execute function ~.acl_end_memberships()`);
  expect((await findingsOf(acl)).sort()).toEqual([
    'CHANGED_FUNCTION acl_end_memberships',
    'CHANGED_FUNCTION acl_is_live',
    'CHANGED_FUNCTION acl_load_single',
    'CHANGED_FUNCTION acl_note_nesting',
    'MISSING_INDEX acl_entry_by_sid_and_object',
    'MISSING_TRIGGER acl_entry.acl_log_delete',
    'MISSING_TRIGGER acl_object_identity.acl_nesting_insert',
    'MISSING_TRIGGER acl_object_identity.acl_nesting_replicated',
    'MISSING_TRIGGER acl_object_identity.acl_nesting_update',
    'MISSING_TRIGGER acl_sid.acl_history_memberships',
  ]);
  await acl.migrate();
  expect(await definitionsIn(world)).toEqual(healthy);
  expect(await findingsOf(acl)).toEqual([]);
});

test('putting a trigger back empties the caches, which missed what it would have logged', async ({ acl, world }) => {
  const cached = world.open({ db: world.connect(), cache: {} });
  await acl.repository.grant(doc, BO, 'read');
  expect(await cached.hasPermission(bo, doc, 'read')).toBe(true);
  await world.sql('alter table ~.acl_entry disable trigger acl_log_delete; delete from ~.acl_entry');
  await acl.migrate();
  expect(await cached.hasPermission(bo, doc, 'read')).toBe(false);
});

test('beside a later release, this one works on and never puts its own definitions back', async ({ acl, world }) => {
  await world.sql('alter function ~.acl_load_single cost 5; drop index ~.acl_entry_by_expiry');
  await record(world, { installed: SCHEMA_VERSION + 1, ready: SCHEMA_VERSION + 1 });
  const later = await definitionsIn(world);

  expect(await stepsOf(acl, { finishUpgrade: true })).toEqual([]);
  const restarted = await world.migrated({ permissions: { publish: 64 } });
  await restarted.repository.grant(doc, BO, 'publish');
  expect(await restarted.hasPermission(bo, doc, 'publish')).toBe(true);
  expect(await definitionsIn(world)).toEqual(later);
  expect(await world.sql('select value from ~.acl_settings')).toMatchObject([
    { value: { installed: SCHEMA_VERSION + 1 } },
  ]);
  expect(await findingsOf(acl)).toEqual([`NEWER_SCHEMA version ${SCHEMA_VERSION + 1}`]);
});

test("a later release's lock-out stops this one's kept expressions", async ({ acl, db, world }) => {
  await acl.repository.grant(doc, BO, 'read');
  const kept = await acl.where(bo, 'read', { type: 'Report', column: 'id', idType: 'integer' });
  const list = async () => (await sql`select id from generate_series(1, 2) id where ${kept}`.execute(db)).rows;
  expect(await list()).toEqual([{ id: 1 }]);
  await record(world, { version: SCHEMA_VERSION + 1 });
  await expect(list()).rejects.toThrow(/Upgrade the package/);
});

test('a printed script refuses to run once a later release has migrated', async ({ acl, world }) => {
  await world.sql(NEVER_LIVE);
  const { script } = await schemaAdminOf(acl).script({}, {});
  await record(world, { installed: SCHEMA_VERSION + 1 });
  await expect(runScript(world, script)).rejects.toThrow(/Print it again/);
});

test('a printed script refuses a database whose settings have changed since, and one printed anew runs', async ({
  acl,
  world,
}) => {
  const print = async () => (await schemaAdminOf(acl).script({ permissions: { publish: 64 } }, {})).script;
  const stale = await print();
  await world.migrated({ permissions: { archive: 128 } });
  await expect(runScript(world, stale)).rejects.toThrow(/Print it again/);
  await runScript(world, await print());
  const [{ value }] = await world.sql('select value from ~.acl_settings');
  expect(value.permissions).toEqual({ approve: 32, publish: 64, archive: 128 });
});

test("the application's functions may have the names of this release's, and of retired ones", async ({ world }) => {
  const names = ['acl_load', 'acl_is_live', 'acl_log_change', 'acl_has'];
  await world.sql(`create schema ${world.schema}`);
  for (const name of names) {
    await world.sql(`create function ~.${name}(own point) returns text language sql as 'select ''own''';
                     revoke execute on function ~.${name}(point) from public`);
  }
  const acl = await world.migrated();
  await record(world, { version: 6 });
  await acl.migrate({ finishUpgrade: true });

  await acl.repository.grant(doc, BO, 'read');
  expect(await acl.filter(bo, [doc, report(2)], 'read')).toEqual([doc]);
  expect(await stepsOf(acl)).toEqual([]);
  for (const name of names) {
    const asked = `select ~.${name}(point(0, 0)) as result, has_function_privilege('public', '~.${name}(point)', 'execute') as open`;
    expect(await world.sql(asked)).toEqual([{ result: 'own', open: false }]);
  }
});

test('a feature that an older release would misread waits for the upgrade to be finished', async ({ acl, world }) => {
  const { catalogs, database } = storeOf(acl, 'acl');
  const use = async () => requireFinishedUpgrade(await catalogs.read(database), SCHEMA_VERSION, 'This feature');
  await use();

  await record(world, { version: 6 });
  await acl.migrate();
  await expectCode(use(), 'UPGRADE_NOT_FINISHED', /This feature cannot.*migrate\(\{ finishUpgrade: true \}\)/);
  expect(await findingsOf(acl)).toEqual(['UPGRADE_NOT_FINISHED from version 6 on']);
  expect((await stepsOf(acl, { finishUpgrade: true })).at(-1)).toBe('Locking older releases out');
  await use();
});

test('bad options of migrate are refused, and a listener that throws does not stop it', async ({ world }) => {
  for (const options of [{ finish: true }, { finishUpgrade: 'yes' }, { lockTimeoutMs: -1 }, { onProgress: 1 }]) {
    await expectCode(world.open().migrate(options), 'INVALID_ARGUMENT');
  }
  expect(world.statements).toEqual([]);
  await world.open().migrate({ onProgress: () => expect.unreachable('on purpose') });
  expect(await world.open().hasPermission(bo, doc, 'read')).toBe(false);
});
