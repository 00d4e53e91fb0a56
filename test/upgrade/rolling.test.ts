import { fork } from 'node:child_process';
import { once } from 'node:events';
import { createAcl } from 'kysely-acl';
import { expect, onTestFinished } from 'vitest';
import { schemaAdminOf } from '../../src/acl/internal/schema-admin.js';
import { definitionsIn } from '../harness/definitions.js';
import { BO, bo, expectCode } from '../harness/fixtures.js';
import { createSpringTables, fillSpringTables } from '../harness/spring-schema.js';
import { postgresTool } from '../harness/system-servers.js';
import { doc, OLD_ENTRY, test, types } from './fixtures.js';

/** Starts a process of release 1.0.0. Its promises reject, with what it printed, if it fails. */
function startOldService(url, schema, name) {
  const child = fork(new URL('old-service.js', import.meta.url), [OLD_ENTRY, url, schema, name], {
    execArgv: [],
    silent: true,
  });
  onTestFinished(() => void child.kill());
  let printed = '';
  child.stderr.on('data', (text) => {
    printed += text;
  });
  const ended = once(child, 'close').then(([code]) => expect({ code, printed }).toEqual({ code: 0, printed: '' }));
  ended.catch(() => {});
  return {
    async rounds(count) {
      for (let round = 0; round < count; round++) await Promise.race([once(child, 'message'), ended]);
    },
    stop() {
      if (child.connected) child.send('stop');
      return ended;
    },
  };
}

async function largeOldDatabase(world, openOld) {
  await createSpringTables(world);
  await fillSpringTables(world);
  await openOld({ semantics: 'bitwise' }).migrate();
  await world.sql(`update ~.acl_class set class_id_type = 'java.lang.String'; analyze`);
}

const UPGRADES = {
  directly: ({ world }) => world.open().migrate(),
  'through PgBouncer': ({ world, url }) => world.open({ db: world.connect({ connectionString: url }) }).migrate(),
  "in the application's transaction": ({ world }) =>
    world.db.transaction().execute((db) => createAcl({ db, schema: world.schema }).migrate()),
  'by the printed script': async ({ world, url }) => {
    const print = async () => (await schemaAdminOf(world.open()).script({}, {})).script;
    expect(await print()).toMatch(/create index concurrently acl_entry_by_expiry/);
    // As the script says, it is printed again after a lock timeout.
    for (let attempt = 1; ; attempt++) {
      try {
        return postgresTool('psql', ['-X', '-v', 'ON_ERROR_STOP=1', url], await print());
      } catch (error) {
        if (attempt === 10 || !/lock timeout/.test(error.message)) throw error;
      }
    }
  },
};

test.for(Object.keys(UPGRADES))(
  'release 1.0.0 checks, lists, caches, writes and restarts during and after an upgrade made %s',
  async (way, { world, server, pooler, openOld }) => {
    await largeOldDatabase(world, openOld);
    // So that the upgrade also has an index to build and a trigger to replace, whatever the present release adds.
    await world.sql('drop index ~.acl_entry_by_expiry; alter table ~.acl_entry enable trigger acl_history_update');
    const { url } = way.includes('PgBouncer') ? pooler : server;
    const services = ['one', 'two'].map((name) => startOldService(url, world.schema, name));
    let restarts = 0;
    let isDone = false;
    const restarting = (async () => {
      for (; !isDone; restarts++) {
        const service = startOldService(url, world.schema, `restart-${restarts}`);
        await service.rounds(1);
        await service.stop();
      }
    })();
    restarting.catch(() => {});
    const rounds = (count) => Promise.all(services.map((service) => service.rounds(count)));

    await rounds(2);
    await expectCode(world.open({ types }).hasPermission(bo, doc, 'read'), 'NOT_MIGRATED');
    await UPGRADES[way]({ world, url });
    const [upgraded, restartsBefore] = [await definitionsIn(world), restarts];

    // The two releases see each other's writes, through their caches too.
    const [current, previous] = [world.open({ cache: {}, types }), openOld({ cache: {} })];
    for (const [writer, reader] of [
      [current, previous],
      [previous, current],
    ]) {
      expect(await reader.hasPermission(bo, doc, 'write')).toBe(false);
      await writer.repository.grant(doc, BO, 'write');
      expect(await reader.hasPermission(bo, doc, 'write')).toBe(true);
      await writer.repository.revoke(doc, BO);
    }
    await rounds(3);
    await Promise.race([
      restarting,
      expect.poll(() => restarts, { timeout: 60_000 }).toBeGreaterThan(restartsBefore + 1),
    ]);
    isDone = true;
    await Promise.all([restarting, ...services.map((service) => service.stop())]);

    expect(await definitionsIn(world)).toEqual(upgraded);
    expect((await current.doctor({ limit: 5 })).map(({ code }) => code)).toEqual(['UPGRADE_NOT_FINISHED']);
  },
);

test('roles that were set up for 1.0.0 need no new rights, even where functions are closed by default', async ({
  world,
  openOld,
  server,
}) => {
  await world.sql('create role service login; alter default privileges revoke execute on functions from public');
  await openOld().migrate();
  await world.sql(`grant usage on schema ${world.schema} to service; grant all on all tables in schema ${world.schema} to service;
                   grant all on all sequences in schema ${world.schema} to service; grant execute on all functions in schema ${world.schema} to service`);
  await world.migrated();

  const db = world.connect({ connectionString: server.url.replace('postgres@', 'service@') });
  for (const acl of [openOld({ db }), world.open({ db, types })]) {
    await acl.migrate();
    await acl.repository.grant(doc, BO, 'read');
    expect((await acl.listObjects(bo, 'Report', 'read')).ids).toEqual(['1']);
  }
});

test('an upgrade that waits to replace a trigger lets a write in flight reach the change log', async ({
  world,
  db,
  openOld,
}) => {
  await openOld().migrate();
  await world.sql('alter table ~.acl_entry enable trigger acl_history_update');
  const trx = await db.startTransaction().execute();
  await world.sql('lock table ~.acl_entry in row exclusive mode', trx);
  const migrating = world.open({ db: world.connect() }).migrate();
  await world.someoneWaits();
  await world.sql('lock table ~.acl_change in row exclusive mode nowait', trx);
  await trx.commit().execute();
  await migrating;
  expect(await world.open({ types }).hasPermission(bo, doc, 'read')).toBe(false);
});
