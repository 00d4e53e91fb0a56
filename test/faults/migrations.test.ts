import { expect } from 'vitest';
import { BO, bo, expectCode, range, report } from '../harness/fixtures.js';
import { run } from '../harness/run.js';
import { createSpringTables, fillSpringTables } from '../harness/spring-schema.js';
import { collectWarnings } from '../harness/warnings.js';
import { test } from './fixtures.js';
import { interrupted } from './interrupted.js';

const doc = report(1);
const cli = (world, server, ...args) =>
  run('src/cli/main.ts', { DATABASE_URL: server.url }, ['--schema', world.schema, ...args]);

const shapeOf = (world) =>
  world.sql(`select relname, attname, atttypid from pg_attribute join pg_class c on c.oid = attrelid
             where relnamespace = to_regnamespace('${world.schema}') order by 1, 2`);

test.for(['an empty database', "Spring's tables"])(
  'a migration of %s can be cut short after any statement',
  async (start, { world }) => {
    if (start !== 'an empty database') await createSpringTables(world);
    const before = await shapeOf(world);
    const warnings = collectWarnings();
    const cuts = await interrupted(
      world,
      (db) => world.open({ db }).migrate(),
      async () => {
        expect(await shapeOf(world)).toEqual(before);
        await expectCode(world.open().hasPermission(bo, doc, 'read'), 'NOT_MIGRATED');
      },
      { endsInAdvice: true },
    );
    expect(cuts).toBeGreaterThan(10);
    expect(warnings).toEqual([expect.stringContaining('The migration is done')]);
    await world.open().repository.grant(doc, BO, 'read');
    expect(await world.open().hasPermission(bo, doc, 'read')).toBe(true);
  },
);

test('a migration of large tables that is killed in an index build, or at any step, goes on from there', async ({
  world,
  db,
}) => {
  await createSpringTables(world);
  await fillSpringTables(world);
  const open = (handle) => world.open({ db: handle, semantics: 'spring' });
  const blocker = await db.startTransaction().setIsolationLevel('repeatable read').execute();
  await world.sql('select 1', blocker);
  const killed = expectCode(open(world.connect()).migrate(), 'DATABASE_ERROR');
  await world.sql(`select pg_terminate_backend(${await world.someoneWaits()}, 10000)`);
  await killed;
  await blocker.rollback().execute();
  expect(await world.sql('select from pg_index where not indisvalid')).toHaveLength(1);

  const cuts = await interrupted(
    world,
    (handle) => open(handle).migrate(),
    async () => {
      // As if the claim of the process that died had lapsed.
      await world.sql(`update ~.acl_lock set turn = turn - 60 where name = 'index'`);
      const listed = await world
        .open()
        .listObjects(bo, 'Report', 'read', { limit: 1 })
        .then(
          ({ ids }) => ids,
          ({ code }) => code,
        );
      expect(['NOT_MIGRATED', ['1']]).toContainEqual(listed);
    },
    { endsInAdvice: true },
  );
  expect(cuts).toBeGreaterThan(10);
  expect((await world.open().listObjects(bo, 'Report', 'read', { limit: 1 })).ids).toEqual(['1']);
  expect(await world.sql('select from pg_index where not indisvalid')).toEqual([]);
});

test('a migration that the server dies under leaves nothing, and can be run again', async ({ world, server, db }) => {
  await createSpringTables(world);
  const before = await shapeOf(world);
  const blocker = await db.startTransaction().execute();
  await world.sql('select from ~.acl_entry', blocker);
  const migrating = expectCode(world.open({ db: world.connect() }).migrate(), 'DATABASE_ERROR');
  await world.someoneWaits();
  await server.halt('immediate');
  await migrating;
  await server.start();
  expect(await shapeOf(world)).toEqual(before);
  await world.migrated();
  expect(await cli(world, server, 'doctor')).toContain('No problems found.');
});

test('six processes can migrate at once, whatever the default isolation level', async ({ world, server, db }) => {
  await world.sql(`alter database postgres set default_transaction_isolation = 'serializable'`);
  // They all find the schema missing, and then wait here to start together.
  const gate = await db.startTransaction().execute();
  await world.sql(`select pg_advisory_xact_lock(hashtextextended('kysely-acl ${world.schema}', 0))`, gate);
  const migrating = Promise.all(range(6).map((n) => cli(world, server, 'migrate', '--permission', `p${n}=${16 << n}`)));
  await expect.poll(() => world.sql(`select 1 from pg_locks where not granted`), { timeout: 80_000 }).toHaveLength(6);
  await gate.commit().execute();
  expect(await migrating).toEqual(Array(6).fill('Migrated.\n'));

  await world.open().repository.grant(doc, BO, 2 ** 11 - 32);
  expect(await world.open().permissionsOf(bo, [doc])).toEqual([range(6).map((n) => `p${n}`)]);
  expect(await cli(world, server, 'doctor')).toContain('No problems found.');
});
