import * as kysely from 'kysely';
import { createAcl } from 'kysely-acl';
import { expect } from 'vitest';
import { definitionsIn } from '../../harness/definitions.js';
import { BO, bo, expectCode, range, report } from '../../harness/fixtures.js';
import { test } from '../../harness/own-database.js';
import { createSpringTables, fillSpringTables } from '../../harness/spring-schema.js';
import { until } from '../../harness/until.js';

// Kysely 0.29 moved it to an entry point of its own.
const { Migrator } = await import(/* @vite-ignore */ ['kysely', 'migration'].join('/')).catch(() => kysely);

const doc = report(1);
const spring = { semantics: 'spring' };

/** A transaction that stays open, with the locks of one statement. */
async function holding(world, statement, isolation = 'read committed') {
  const trx = await world.db.startTransaction().setIsolationLevel(isolation).execute();
  await world.sql(statement, trx);
  return () => trx.rollback().execute();
}

function watch() {
  const steps = [];
  return {
    steps,
    onProgress: ({ step }) => steps.push(step),
    reaches: (pattern) => until(() => steps.some((step) => pattern.test(step))),
  };
}

test('a migration gives up a lock that it cannot get, and leaves everything as it was', async ({ world }) => {
  await createSpringTables(world);
  const before = await definitionsIn(world);
  const release = await holding(world, 'select from ~.acl_entry');
  await expectCode(
    world.open().migrate({ lockTimeoutMs: 300 }),
    'DATABASE_ERROR',
    /gave up waiting for a lock.*lockTimeoutMs/,
  );
  await release();
  expect(await definitionsIn(world)).toEqual(before);
});

test('while a migration waits for a lock, others can still read, and it goes on once the lock is free', async ({
  world,
}) => {
  await createSpringTables(world);
  const release = await holding(world, 'select from ~.acl_entry');
  const { onProgress, reaches } = watch();
  const migrating = world.open({ db: world.connect() }).migrate({ onProgress });
  await world.someoneWaits();
  // Behind a migration that kept its place in the queue, this would wait for ever.
  expect(await world.sql('select from ~.acl_object_identity, ~.acl_entry')).toEqual([]);
  await reaches(/Waiting for a lock/);
  await release();
  await migrating;
  expect(await world.open().hasPermission(bo, doc, 'read')).toBe(false);
});

test('large tables take reads and writes while their indexes are built, and many processes share the work', async ({
  world,
}) => {
  await createSpringTables(world);
  await fillSpringTables(world);
  // A concurrent build waits for every older snapshot, which holds it still for this test.
  const release = await holding(world, 'select 1', 'repeatable read');
  const { steps, onProgress, reaches } = watch();
  const migrating = range(3).map(() =>
    world.open({ db: world.connect({ max: 1 }), ...spring }).migrate({ onProgress }),
  );
  await reaches(/Waiting for an index/);
  await until(
    async () =>
      (await world.sql(`select from pg_stat_progress_create_index where relid = '~.acl_object_identity'::regclass`))[0],
  );

  await world.sql(`insert into ~.acl_object_identity (object_id_class, object_id_identity, parent_object, owner_sid, entries_inheriting)
                   values (2, '0', 1, 1, true)`);
  await expectCode(world.open().hasPermission(bo, doc, 'read'), 'NOT_MIGRATED');
  await release();
  await Promise.all(migrating);

  const built = steps.flatMap((step) => /Building index (\w+)/.exec(step)?.[1] ?? []);
  expect(built).toContain('acl_entry_by_sid_and_object');
  expect(world.statements.filter((sql) => sql.startsWith('create index concurrently'))).toHaveLength(10);
  expect((await world.open().listObjects(bo, 'Report', 'read', { limit: 2 })).ids).toEqual(['0', '1']);
  expect(await world.sql(`select from pg_index where not indisvalid and indrelid::regclass::text like '~.%'`)).toEqual(
    [],
  );
});

test("it runs inside Kysely's Migrator, on large tables too, and is rolled back with it", async ({ inNewDatabase }) => {
  // The Migrator looks at every schema of the database, and fails if another test drops one meanwhile.
  const world = await inNewDatabase();
  await createSpringTables(world);
  await fillSpringTables(world);
  const before = await definitionsIn(world);
  const settingsOf = (db) =>
    world.sql(`select current_setting('lock_timeout'), current_setting('check_function_bodies') as checks`, db);
  const migrateThen = (next) => {
    const up = async (db) => {
      const settings = await settingsOf(db);
      await createAcl({ db, schema: world.schema, ...spring }).migrate({ finishUpgrade: true });
      expect(await settingsOf(db)).toEqual(settings);
      next();
    };
    const provider = { getMigrations: async () => ({ '001_acl': { up } }) };
    return new Migrator({ db: world.db, provider, migrationTableSchema: world.anotherSchema() }).migrateToLatest();
  };

  expect((await migrateThen(() => expect.unreachable('on purpose'))).error.message).toMatch(/on purpose/);
  expect(await definitionsIn(world)).toEqual(before);
  expect((await migrateThen(() => {})).error).toBeUndefined();
  await world.open().repository.grant(doc, BO, 'write');
  expect(await world.open().permissionsOf(bo, [doc])).toEqual([['read', 'write']]);
});
