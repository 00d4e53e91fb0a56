import * as kysely from 'kysely';
import { createAcl } from 'kysely-acl';
import { expect } from 'vitest';
import { BO, bo, expectCode, report } from '../harness/fixtures.js';
import { save } from '../harness/manual.js';
import { findingsOf } from '../harness/tracking.js';
import { exampleWith, NOTES, test, types } from './fixtures.js';

const SINCE_0_29 = 'kysely/migration';
const { Migrator } = await import(/* @vite-ignore */ SINCE_0_29).catch(() => kysely);

const documented = await import(save('kysely-migration', exampleWith('Kysely<unknown>')));
const running = (text) => ({ up: (db) => kysely.sql.raw(text).execute(db) });
const notes = running(`create table note (id integer primary key, owner text); ${NOTES}`);
const tracking = { up: (db) => createAcl({ db, schema: 'acl', types }).migrate() };
const migratorOf = ({ world }, ...steps) =>
  new Migrator({
    db: world.db,
    provider: { getMigrations: async () => ({ ...steps.map(({ up, down }) => ({ up, down })) }) },
  });
const statusesOf = ({ results }) => results.map(({ status }) => status);
const leftIn = ({ world }) => world.sql(`select to_regnamespace('acl') as acl, to_regclass('note') as note`);

test("the page's migration goes up and down", async ({ app }) => {
  const migrator = migratorOf(app, documented);
  const acl = createAcl({ db: app.world.db, schema: 'acl' });
  expect(statusesOf(await migrator.migrateToLatest())).toEqual(['Success']);
  await acl.repository.grant(report(1), BO, 'read');
  expect(await acl.hasPermission(bo, report(1), 'read')).toBe(true);

  expect(statusesOf(await migrator.migrateDown())).toEqual(['Success']);
  await expectCode(acl.hasPermission(bo, report(1), 'read'), 'NOT_MIGRATED');
});

test('one run makes a table, adopts its rows and follows those of a later migration', async ({ app }) => {
  const later = running(`insert into note values (3, 'bo'); alter table note add title text`);
  expect((await migratorOf(app, notes, documented, tracking, later).migrateToLatest()).error).toBeUndefined();
  expect(await app.notesOf(bo)).toEqual([2, 3]);
  expect(await findingsOf(app.aclIn('acl'))).toEqual({});
});

test('a later migration that fails takes the ACL schema with it', async ({ app }) => {
  const outcome = await migratorOf(app, notes, tracking, running('select 1 / 0')).migrateToLatest();
  expect(statusesOf(outcome)).toEqual(['Success', 'Success', 'Error']);
  expect(await leftIn(app)).toEqual([{ acl: null, note: null }]);
});

test('a refusal by migrate is the error of the run, which leaves nothing and can be run again', async ({ app }) => {
  const { error } = await migratorOf(app, running('create table note (id integer)'), tracking).migrateToLatest();
  expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringMatching(/cannot be tracked/) });
  expect(await leftIn(app)).toEqual([{ acl: null, note: null }]);

  await migratorOf(app, notes, tracking).migrateToLatest();
  expect(await app.notesOf(bo)).toEqual([2]);
});
