import { objectIdentity } from 'kysely-acl';
import { expect } from 'vitest';
import { TABLES } from '../../src/store/schema/sql-source.js';
import { BO, bo, expectCode } from '../harness/fixtures.js';
import { save } from '../harness/manual.js';
import { findingsOf } from '../harness/tracking.js';
import { collectWarnings } from '../harness/warnings.js';
import { test as base, exampleWith, NOTES } from './fixtures.js';
import { schemaEngine } from './prisma-engine.js';

const modelWith = (more) => `
datasource db {
  provider = "postgresql"
}
model note {
  id    Int @id
  owner String?
  ${more}
}`;
const schemaWith = (more) => ({ files: [{ path: 'schema.prisma', content: modelWith(more) }] });
const INIT = 'create table note (id integer primary key, owner text)';
const historyOf = (scripts) => ({
  baseDir: 'migrations',
  lockfile: { path: 'migration_lock.toml', content: null },
  shadowDbInitScript: '',
  migrationDirectories: scripts.map((value, index) => ({
    path: `${index}_step`,
    migrationFile: { path: 'migration.sql', content: { tag: 'ok', value } },
  })),
});

/** What each of Prisma's commands asks of the engine. The table `note` has been deployed. */
const test = base.extend({
  prisma: async ({ app, inNewDatabase }, use) => {
    const engine = await schemaEngine(app.world.url, modelWith(''), async () => (await inNewDatabase()).url);
    const filters = { externalTables: [], externalEnums: [] };
    const prisma = {
      filters,
      deploy: (...scripts) => engine.applyMigrations({ migrationsList: historyOf(scripts), filters }),
      dev: async (...scripts) => (await engine.devDiagnostic({ migrationsList: historyOf(scripts), filters })).action,
      push: (more, force = false) => engine.schemaPush({ schema: schemaWith(more), force, filters }),
      pull: async () => {
        const options = { baseDirectoryPath: '.', force: false, compositeTypeDepth: 0, namespaces: null };
        const { schema } = await engine.introspect({ schema: schemaWith(''), ...options });
        return schema.files[0].content.match(/(?<=^model )\w+/gm);
      },
      reset: () => engine.reset({ filter: filters }),
    };
    await prisma.deploy(INIT);
    await app.world.sql(NOTES);
    await use(prisma);
  },
});

const note = (id) => objectIdentity('Note', id);

test('with the ACL in its own schema, deploy, dev, pull and push leave everything in place', async ({
  app,
  prisma,
}) => {
  await app.migrateAcl();
  const history = [INIT, 'alter table note add title text'];
  await prisma.deploy(...history);
  expect(await prisma.dev(...history)).toEqual({ tag: 'createMigration' });
  expect(await prisma.pull()).toEqual(['note']);
  expect(await prisma.push('title String?\n body String?')).toEqual({
    executedSteps: 1,
    warnings: [],
    unexecutable: [],
  });

  expect(await findingsOf(app.aclIn('acl'))).toEqual({});
  expect([await app.notesOf(bo), await app.notesOf()]).toEqual([[2], []]);
});

test('a migration file that refers to the ACL fails in the shadow database', async ({ app, prisma }) => {
  await app.aclIn('acl').migrate();
  const history = [INIT, 'create index on note (acl.acl_canonical(owner))'];
  await prisma.deploy(...history);
  await expect(prisma.dev(...history)).rejects.toThrow(/schema "acl" does not exist/);
});

test('in public, dev asks for a reset and push drops the ACL tables', async ({ app, prisma }) => {
  const acl = app.aclIn('public');
  await acl.migrate();
  expect(await prisma.dev(INIT)).toEqual({ tag: 'reset', reason: expect.stringMatching(/Drift.*acl_entry/s) });
  expect((await prisma.push('')).warnings).toContainEqual(expect.stringMatching(/drop the `acl_settings` table/));

  // It drops them one by one, and stops at the first that a function depends on.
  await expect(prisma.push('', true)).rejects.toThrow(/cannot drop table/);
  await expectCode(acl.hasPermission(bo, note(2), 'read'), 'NOT_MIGRATED');
  expect((await findingsOf(acl)).MISSING_TABLE).toContain('acl_class');
  await expectCode(acl.migrate(), 'NOT_MIGRATED', /has lost .*acl_class.* backup/);
});

test('in public, the list of external tables keeps dev and push off them', async ({ app, prisma }) => {
  const { external } = (await import(save('prisma-config', exampleWith('externalTables')))).default.tables;
  expect(external).toEqual(TABLES.map((table) => `public.${table}`).sort());
  prisma.filters.externalTables = external;
  const acl = app.aclIn('public');
  await acl.migrate();

  expect(await prisma.dev(INIT)).toEqual({ tag: 'createMigration' });
  expect(await prisma.push('title String?', true)).toMatchObject({ executedSteps: 1, warnings: [] });
  expect(await findingsOf(acl)).toEqual({});
});

test('a reset keeps the grants on old ids, until the schema is dropped too', async ({ app, prisma }) => {
  const warnings = collectWarnings();
  const acl = app.aclIn('acl');
  await acl.migrate();
  await acl.repository.grant(note(1), BO, 'read');
  await prisma.reset();
  await prisma.deploy(INIT);
  await app.world.sql(NOTES);
  expect(await findingsOf(acl)).toHaveProperty('MISSING_TRIGGER');
  await acl.migrate();
  expect(warnings).toEqual([expect.stringMatching(/triggers on public.note/)]);
  expect(await app.notesOf(bo)).toEqual([1, 2]);

  await app.world.sql('drop schema acl cascade');
  await app.migrateAcl();
  expect(await app.notesOf(bo)).toEqual([2]);
});
