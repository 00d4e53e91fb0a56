import { setTimeout as sleep } from 'node:timers/promises';
import { createOpaqueTokens } from 'kysely-acl/tokens';
import { expect, onTestFinished } from 'vitest';
import { BO, bo, expectCode, range, report } from '../harness/fixtures.js';
import { listen } from '../harness/listen.js';
import { answersOf, populate } from '../harness/sample.js';
import { startPrimary, startStandby } from '../harness/system-servers.js';
import { until } from '../harness/until.js';
import { replayOf, test } from './fixtures.js';

const doc = report(1);
const HOUR = 3_600_000;

/** A role that can only read. */
const createViewer = (world) =>
  world.sql(`create role viewer; grant usage on schema ${world.schema} to viewer;
             grant select on all tables in schema ${world.schema} to viewer`);

/** Another process, whose reads are known to be going to the standby. `ask` gives an answer, and who gave it. */
async function follower(world, replica, options = {}) {
  const db = world.connect();
  const acl = world.open({ db, replica, ...options });
  const routes = listen('replica');
  const ask = async () => {
    const before = routes.length;
    return [await acl.hasPermission(bo, doc, 'read'), routes.slice(before).at(-1)?.server ?? 'memory'];
  };
  const onStandby = () => until(async () => (await ask())[1] === 'standby');
  await onStandby();
  return { acl, db, ask, routes, onStandby };
}

test('checks, listings and the history come from the standby, and equal those of the primary', async ({
  acl,
  world,
  replay,
}) => {
  await populate(acl);
  await createViewer(world);
  await replay.catchUp();
  const [db, standby] = [{}, { connectionString: replay.url }].map((to) =>
    world.connect({ ...to, options: '-c role=viewer' }),
  );
  const reading = world.open({ db, replica: { db: standby, maxLagMs: HOUR } });
  const routes = listen('replica');
  await until(() => reading.hasPermission(bo, doc, 'read').then(() => routes.splice(0).at(-1).server === 'standby'));
  expect(await answersOf(reading)).toEqual(await answersOf(acl));
  expect(new Set(routes.map(({ server }) => server))).toEqual(new Set(['standby']));

  // One statement for a check, and none on the primary.
  world.statements.length = 0;
  await reading.hasPermission(bo, doc, 'read');
  expect(world.statements).toEqual([expect.stringContaining('acl_require_replayed')]);
  const readable = await reading.where(bo, 'read', { type: 'Memo', column: 'id', idType: 'integer' });
  const rows = await standby
    .selectFrom((eb) => eb.fn('generate_series', [eb.lit(1), eb.lit(12)]).as('id'))
    .select('id')
    .where(readable)
    .execute();
  expect(rows.map(({ id }) => id)).toEqual(await acl.filter(bo, range(12), 'read', { type: 'Memo' }));
});

test('a standby that falls behind is used only within the bound, and again once it has caught up', async ({
  acl,
  world,
  replay,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  await replay.catchUp();
  const patient = await follower(world, { db: replay.db, maxLagMs: HOUR });
  const bounded = await follower(world, { db: replay.db, maxLagMs: 300 });
  const strict = await follower(world, replay.db);

  await replay.pause();
  await acl.repository.revoke(doc, BO);
  expect(await strict.ask()).toEqual([false, 'primary']);
  await sleep(400);
  expect(await bounded.ask()).toEqual([false, 'primary']);
  expect(await patient.ask()).toEqual([true, 'standby']);
  expect(await patient.acl.primary.hasPermission(bo, doc, 'read')).toBe(false);
  expect((await patient.acl.repository.read(doc)).entries).toEqual([]);

  await replay.catchUp();
  for (const each of [strict, bounded]) await each.onStandby();
  for (const each of [bounded, patient]) expect((await each.ask())[0]).toBe(false);
});

test('a standby that is always a little behind a busy primary is still used', async ({ acl, world, primary }) => {
  await acl.repository.grant(doc, BO, 'read');
  const delayed = await startStandby(primary, { recovery_min_apply_delay: '300ms' });
  onTestFinished(delayed.stop);
  let busy = true;
  const writing = until(() => acl.repository.grant(report(Date.now()), BO, 'read').then(() => !busy));
  const { ask } = await follower(world, { db: world.connect({ connectionString: delayed.url }), maxLagMs: 20_000 });
  expect(await ask()).toEqual([true, 'standby']);
  busy = false;
  await writing;
});

test.for([false, { maxStalenessMs: HOUR }])(
  'a process reads its own writes and commits at once, with the cache %j',
  async (cache, { acl: other, world, replay }) => {
    await other.repository.grant(doc, BO, 'read');
    await replay.catchUp();
    const { acl, db, ask, onStandby } = await follower(world, { db: replay.db, maxLagMs: HOUR }, { cache });
    await replay.pause();
    await acl.repository.revoke(doc, BO);
    expect(await ask()).toEqual([false, 'primary']);
    const tokens = createOpaqueTokens({ acl });
    expect(await tokens.verify(await tokens.issue(bo, { expiresInSeconds: 60 }))).toMatchObject(bo);

    const trx = await db.startTransaction().execute();
    await acl.using(trx).repository.grant(doc, BO, 'read');
    await replay.catchUp();
    await onStandby();
    await replay.pause();
    expect([(await ask())[0], await acl.using(trx).hasPermission(bo, doc, 'read')]).toEqual([false, true]);
    await trx.commit().execute();
    for (const _ of range(2)) expect(await ask()).toEqual([true, 'primary']);
    await replay.catchUp();
    await onStandby();
    expect(await ask()).toEqual([true, cache ? 'memory' : 'standby']);
  },
);

test.for(['the connection', 'the transaction'])(
  'a commit that is not yet flushed counts, where %s commits that way',
  async (scope, { acl, world, replay }) => {
    await acl.repository.grant(doc, BO, 'read');
    const db = world.connect(scope === 'the connection' ? { options: '-c synchronous_commit=off' } : {});
    const hasty = world.open({ db, replica: { db: replay.db, maxLagMs: HOUR } });
    const routes = listen('replica');
    for (const n of range(6)) {
      await replay.catchUp();
      await until(() => hasty.hasPermission(bo, doc, 'read').then(() => routes.at(-1).server === 'standby'));
      await db.transaction().execute(async (trx) => {
        if (scope === 'the transaction') await world.sql('set local synchronous_commit = off', trx);
        await hasty.using(trx).repository[n % 2 ? 'deny' : 'grant'](doc, BO, 'read');
      });
      expect(await hasty.hasPermission(bo, doc, 'read')).toBe(n % 2 === 0);
    }
  },
);

test('a cache on the standby sees transactions that commit out of order', async ({ acl, db, world, replay }) => {
  await acl.repository.apply(
    range(4).map((id) => ({ action: 'grant', object: report(id), sid: BO, permissions: 'read' })),
  );
  await replay.catchUp();
  const { acl: cached, routes } = await follower(world, { db: replay.db, maxLagMs: HOUR }, { cache: {} });
  const readable = async () => {
    await replay.catchUp();
    return cached.filter(bo, range(4), 'read', { type: 'Report' });
  };
  routes.length = 0;
  expect(await readable()).toEqual([1, 2, 3, 4]);

  const open = [];
  for (const id of range(3)) {
    open[id] = await db.startTransaction().execute();
    await acl.using(open[id]).repository.revoke(report(id), BO);
  }
  for (const [id, left] of [
    [3, [1, 2, 4]],
    [1, [2, 4]],
    [2, [4]],
  ]) {
    await open[id].commit().execute();
    const { hits } = cached.cacheStats();
    for (const _ of range(2)) expect(await readable()).toEqual(left);
    expect(cached.cacheStats().hits).toBeGreaterThan(hits);
  }
  expect(routes.filter(({ server }) => server !== 'standby')).toEqual([]);
});

test('a standby that is down or silent costs no answer, and is used again when it is back', async ({
  acl,
  world,
  replay,
  standby,
  relay,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  await replay.catchUp();
  const replica = { db: world.connect({ connectionString: relay.url }), maxLagMs: HOUR, timeoutMs: 1000 };
  const { ask, routes, onStandby } = await follower(world, replica);
  for (const [fail, mend] of [
    [() => standby.halt('immediate'), standby.start],
    [() => relay.setSilent(true), () => relay.setSilent(false)],
  ]) {
    await fail();
    for (const _ of range(2)) expect(await ask()).toEqual([true, 'primary']);
    expect(routes.at(-1).error.code).toBe('DATABASE_ERROR');
    await mend();
    await onStandby();
  }
});

test('without the primary, the standby answers until the bound and no longer', async ({
  acl,
  world,
  replay,
  primary,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  await replay.catchUp();
  const patient = await follower(world, { db: replay.db, maxLagMs: HOUR });
  const bounded = await follower(world, { db: replay.db, maxLagMs: 300 });
  await primary.halt('immediate');
  await sleep(400);
  expect(await patient.ask()).toEqual([true, 'standby']);
  for (const _ of range(2)) await expectCode(bounded.ask(), 'DATABASE_ERROR');
});

test("another standby that answers in the first one's place has to prove itself", async ({
  acl,
  world,
  replay,
  primary,
  relay,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  const second = await startStandby(primary);
  onTestFinished(second.stop);
  await replayOf(world, second).pause();
  await acl.repository.revoke(doc, BO);
  await replay.catchUp();
  // A new connection for each statement, so that the change of server breaks none.
  const { ask } = await follower(world, {
    db: world.connect({ connectionString: relay.url, maxUses: 1 }),
    maxLagMs: HOUR,
  });
  relay.pointAt(second);
  expect(await ask()).toEqual([false, 'primary']);
});

test('a server that is further on in another history is never read', async ({ acl, world, replay, primary }) => {
  await acl.repository.grant(doc, BO, 'read');
  const [heir, stranger] = [await startStandby(primary), await startPrimary()];
  const strangersStandby = await startStandby(stranger);
  for (const server of [heir, stranger, strangersStandby]) onTestFinished(server.stop);
  const [promoted, foreign] = [heir, stranger].map(({ url }) => world.connect({ connectionString: url }));
  await (await world.migrated({ db: foreign })).repository.grant(doc, BO, 'read');

  await world.sql('select pg_promote()', promoted);
  await world.open({ db: promoted }).repository.revoke(doc, BO);
  for (const db of [world.db, foreign]) {
    for (const _ of range(4)) await world.sql(`select pg_logical_emit_message(true, 'test', ''), pg_switch_wal()`, db);
  }
  await replay.catchUp();

  const routes = listen('replica');
  for (const db of [replay.db, world.db, world.connect({ connectionString: strangersStandby.url })]) {
    expect(await world.open({ db: promoted, replica: db }).hasPermission(bo, doc, 'read')).toBe(false);
    expect(routes.at(-1).error.message).toMatch(/not a standby of this database/);
  }
  const elsewhere = world.connect({ connectionString: replay.url.replace(/postgres$/, 'template1') });
  expect(await world.open({ replica: elsewhere }).hasPermission(bo, doc, 'read')).toBe(true);
  expect(routes.at(-1).error.message).toMatch(/lacks the ACL tables. Check replica.db/);
});

test('a standby that has followed another primary is not believed, even by a role that cannot see its timeline', async ({
  acl,
  world,
  replay,
  standby,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  await createViewer(world);
  await replay.catchUp();
  const cascaded = await startStandby(standby);
  onTestFinished(cascaded.stop);
  const [asOwner, asViewer] = [{}, { options: '-c role=viewer' }].map((as) =>
    world.connect({ connectionString: cascaded.url, ...as }),
  );
  await world.sql('select pg_promote()', replay.db);
  await world.sql(`select pg_logical_emit_message(true, 'test', repeat('x', 2000000))`, replay.db);
  await acl.repository.revoke(doc, BO);
  const [{ lsn }] = await world.sql(`select pg_current_wal_flush_lsn() + 100000 as lsn`);
  await until(async () => (await world.sql(`select pg_last_wal_replay_lsn() > '${lsn}' as past`, asOwner))[0].past);

  for (const replica of [asOwner, asViewer])
    expect(await world.open({ replica }).hasPermission(bo, doc, 'read')).toBe(false);
  // Beside its own primary it is used.
  const { ask } = await follower(world, { db: asOwner, maxLagMs: HOUR }, { db: replay.db });
  expect(await ask()).toEqual([true, 'standby']);
  const viewing = world.open({ db: replay.db, replica: { db: asViewer, maxLagMs: HOUR } });
  const routes = listen('replica');
  await world.sql('checkpoint', replay.db);
  await until(async () => {
    await world.sql('checkpoint', asOwner);
    return (await viewing.hasPermission(bo, doc, 'read')) && routes.at(-1).server === 'standby';
  });
});

test('after a crash on the standby, what it had replayed before is not taken for granted', async ({
  acl,
  world,
  replay,
  standby,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  await replay.catchUp();
  const { ask, routes, onStandby } = await follower(world, {
    db: world.connect({ connectionString: standby.url, maxUses: 1 }),
    maxLagMs: HOUR,
  });
  const checkpointer = async () =>
    (await world.sql(`select pid from pg_stat_activity where backend_type = 'checkpointer'`, replay.db))[0].pid;
  const pid = await checkpointer();
  process.kill(pid, 'SIGKILL');
  await until(async () => (await checkpointer()) !== pid);
  await replay.catchUp();
  expect(await ask()).toEqual([true, 'primary']);
  expect(routes.at(-1).error.message).toMatch(/has restarted/);
  await onStandby();
});

test("a silent standby costs no answer with a cache whose time-out is shorter than the standby's", async ({
  acl,
  world,
  replay,
  relay,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  await replay.catchUp();
  const replica = { db: world.connect({ connectionString: relay.url }), maxLagMs: HOUR, timeoutMs: HOUR };
  const { acl: cached } = await follower(world, replica, { cache: { timeoutMs: 2000 } });
  relay.setSilent(true);
  await acl.repository.revoke(doc, BO);
  expect(await cached.hasPermission(bo, doc, 'read')).toBe(false);
  relay.setSilent(false);
});

test('a connection whose transaction was begun in SQL reads its own writes, which no standby has', async ({
  acl,
  db,
  world,
  replay,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  await replay.catchUp();
  await db.connection().execute(async (held) => {
    const inside = world.open({ db: held, replica: replay.db });
    await world.sql('begin', held);
    await inside.repository.revoke(doc, BO);
    await replay.catchUp();
    expect(await inside.hasPermission(bo, doc, 'read')).toBe(false);
    await world.sql('rollback', held);
    expect(await inside.hasPermission(bo, doc, 'read')).toBe(true);
  });
});
