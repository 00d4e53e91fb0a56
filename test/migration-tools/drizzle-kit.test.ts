import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { promisify } from 'node:util';
import { objectIdentity } from 'kysely-acl';
import { expect, onTestFinished } from 'vitest';
import { bo, expectCode } from '../harness/fixtures.js';
import { root } from '../harness/root.js';
import { findingsOf } from '../harness/tracking.js';
import { exampleWith, NOTES, test } from './fixtures.js';

const DOCUMENTED = exampleWith('pgTable');
const NAIVE = DOCUMENTED.replace('.enableRLS()', '');
const withTitle = (schema) => schema.replace('owner: text()', 'owner: text(), title: text()');

/** A project of its own. `kit(schema, ...args)` runs the command with that schema file, and gives its output. */
function projectFor({ world }, config = {}) {
  mkdirSync(`${root}.scratch`, { recursive: true });
  const cwd = mkdtempSync(`${root}.scratch/drizzle-`);
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const settings = { dialect: 'postgresql', schema: './schema.ts', dbCredentials: { url: world.url }, ...config };
  writeFileSync(`${cwd}/drizzle.config.json`, JSON.stringify(settings));
  const kit = async (schema, ...args) => {
    writeFileSync(`${cwd}/schema.ts`, schema);
    const command = [`${root}node_modules/drizzle-kit/bin.cjs`, ...args];
    const { stdout, stderr } = await promisify(execFile)(process.execPath, command, { cwd, timeout: 80_000 });
    return stdout + stderr;
  };
  return { kit, read: (file) => readFileSync(`${cwd}/${file}`, 'utf8') };
}

test('generate and migrate leave everything in place', async ({ app }) => {
  const { kit } = projectFor(app);
  for (const command of ['generate', 'migrate']) await kit(DOCUMENTED, command);
  await app.migrateAcl();
  await app.world.sql(NOTES);

  for (const command of ['generate', 'migrate']) await kit(withTitle(DOCUMENTED), command);
  await app.world.sql(`insert into note (id, owner, title) values (3, 'bo', 'New')`);
  expect(await findingsOf(app.aclIn('acl'))).toEqual({});
  expect(await app.notesOf(bo)).toEqual([2, 3]);
});

test('push drops the policies alone, and the table shows nothing until the next migrate', async ({ app }) => {
  const { kit } = projectFor(app);
  await kit(DOCUMENTED, 'push');
  await app.migrateAcl();

  await kit(withTitle(DOCUMENTED), 'push');
  await app.world.sql(`${NOTES}; update note set title = 'New'`);
  expect(await findingsOf(app.aclIn('acl'))).toEqual({ MISSING_POLICY: [expect.stringMatching(/_select$/)] });
  expect([await app.notesOf(bo), await app.notesOf()]).toEqual([[], []]);

  await app.migrateAcl();
  expect(await findingsOf(app.aclIn('acl'))).toEqual({});
  expect(await app.notesOf(bo)).toEqual([2]);
});

test('without enableRLS, push turns row security off, which actAs and the doctor notice', async ({ app }) => {
  const { kit } = projectFor(app);
  const acl = app.aclIn('acl');
  await kit(NAIVE, 'push');
  await acl.migrate();
  await app.world.sql(NOTES);

  await kit(NAIVE, 'push');
  expect(await app.notesOf()).toEqual([1, 2]);
  await expectCode(app.notesOf(bo), 'ROW_SECURITY_BYPASSED');
  expect((await findingsOf(acl)).MISSING_POLICY).toContain('public.note has row security off');

  await acl.migrate();
  expect([await app.notesOf(bo), await app.notesOf()]).toEqual([[2], []]);
});

test('pull copies no ACL table, and row security stays on once its policies give way to enableRLS', async ({ app }) => {
  const { kit, read } = projectFor(app);
  await app.world.sql('create table note (id integer primary key, owner text)');
  await app.aclIn('acl').migrate();

  await kit('', 'pull');
  expect(read('drizzle/schema.ts').match(/pg(Table|Policy)\("[a-z]+/g)).toEqual(['pgTable("note', 'pgPolicy("acl']);
  await kit(DOCUMENTED, 'generate', '--name', 'next');
  expect(read('drizzle/0001_next.sql')).toMatch(/^DROP POLICY [^;]+;$/);
});

test('in public, push drops the ACL tables, and a filter only makes it fail', async ({ app }) => {
  const acl = app.aclIn('public');
  await app.world.sql(`create table note (id integer primary key, owner text); ${NOTES}`);
  await acl.migrate();
  const mayRead = () => acl.hasPermission(bo, objectIdentity('Note', 2), 'read');

  expect(await projectFor(app, { tablesFilter: ['!acl_*'] }).kit(DOCUMENTED, 'push')).toMatch(/cannot drop sequence/);
  expect(await mayRead()).toBe(true);
  await projectFor(app).kit(DOCUMENTED, 'push', '--force');
  await expectCode(mayRead(), 'NOT_MIGRATED');
});
