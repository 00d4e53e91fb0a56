import { AsyncLocalStorage } from 'node:async_hooks';
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { PostgresDialect } from 'kysely';
import { afterEach, beforeEach, describe, expect, onTestFinished, vi } from 'vitest';
import { BO, bo, expectCode, range, report, test } from '../harness/fixtures.js';
import { gated } from '../harness/gated-pool.js';

// The clock stands still unless a test moves it, so a check that waits does so until a statement ends.
beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'performance'] }));
const unfinished = [];
afterEach(async () => {
  await Promise.all(unfinished.splice(0).map((finish) => finish()));
  vi.useRealTimers();
});

/** Starts each call in a tick of its own, and gives their promises. */
async function inTicks(calls) {
  const results = [];
  for (const call of calls) {
    results.push(call());
    results.at(-1).catch(() => {});
    await nextTurn();
  }
  return results;
}

/** The number of calls in each batch that has ended. */
function batchSizes({ schema }) {
  const sizes = [];
  const note = (message) => message.schema === schema && sizes.push(message.calls);
  subscribe('kysely-acl:batch', note);
  onTestFinished(() => void unsubscribe('kysely-acl:batch', note));
  return sizes;
}

/** An ACL with two statements running, whose answers are held back. */
async function busy(world, options = {}) {
  const { db, hold } = gated(world);
  const acl = world.open({ db, batchWhileBusy: true, ...options });
  const reads = (id) => () => acl.hasPermission(bo, report(id), 'read');
  const held = [await hold(reads(1)), await hold(reads(1))];
  const finish = () => Promise.all(held.map((each) => each.finish()));
  unfinished.push(finish);
  return { acl, reads, held, finish };
}

describe.each([{ cache: false }, { cache: true }])('batchWhileBusy, with %o', (options) => {
  test('checks from many ticks share a statement, and each gets its own answer', async ({ acl, world }) => {
    for (const id of [2, 5]) await acl.repository.grant(report(id), BO, 'read');
    const { acl: batched, reads, held } = await busy(world, options);
    const sizes = batchSizes(world);
    const results = await inTicks([
      ...range(5).map(reads),
      () => Promise.all([reads(2)(), batched.hasPermission({ name: 'cy' }, report(2), 'read')]),
      () => batched.filter(bo, range(5), 'read', { type: 'Report' }),
    ]);
    const [misspelt] = await inTicks([() => batched.hasPermission(bo, report(2), 'raed')]);

    await held[0].finish();
    expect(await Promise.all(results)).toEqual([false, true, false, false, true, [true, false], [2, 5]]);
    await expectCode(misspelt, 'UNKNOWN_PERMISSION');
    expect(sizes).toEqual([9]);
  });

  test('a check is not answered by a statement from before its call', async ({ acl, world }) => {
    await acl.repository.grant(report(1), BO, 'read');
    const { reads, finish } = await busy(world, options);
    await acl.repository.revoke(report(1), BO);
    const [later] = await inTicks([reads(1)]);
    expect(await finish()).toEqual([true, true]);
    expect(await later).toBe(false);
  });

  test('statements that hang hold a check up for a moment only', async ({ acl, world }) => {
    await acl.repository.grant(report(2), BO, 'read');
    const { reads } = await busy(world, options);
    const results = await inTicks([reads(2), reads(3)]);
    vi.advanceTimersByTime(2);
    expect(await Promise.all(results)).toEqual([true, false]);
    expect(await reads(2)()).toBe(true);
  });
});

test('a lone check never waits, even beside statements that have hung for a while', async ({ acl, world }) => {
  await acl.repository.grant(report(1), BO, 'read');
  const lone = world.open({ batchWhileBusy: true });
  for (const _ of range(3)) expect(await lone.hasPermission(bo, report(1), 'read')).toBe(true);

  const { reads } = await busy(world);
  vi.advanceTimersByTime(2);
  expect(await reads(1)()).toBe(true);
});

test('a third statement that ends does not make way for another, so that their number comes down', async ({
  world,
  acl: _,
}) => {
  const { db, hold } = gated(world);
  const acl = world.open({ db, batchWhileBusy: true });
  const read = () => acl.hasPermission(bo, report(1), 'read');
  const held = [await hold(read), await hold(read)];
  vi.advanceTimersByTime(2);
  held.push(await hold(read));
  const sizes = batchSizes(world);

  const results = await inTicks([read]);
  await held[0].finish();
  results.push(...(await inTicks([read])));
  for (const each of held.slice(1)) await each.finish();
  expect(await Promise.all(results)).toEqual([false, false]);
  expect(sizes).toEqual([2]);
});

test('without the option, no check waits', async ({ acl: _, world }) => {
  const { reads } = await busy(world, { batchWhileBusy: undefined });
  expect(await reads(1)()).toBe(false);
});

test('a batch that is large enough leaves at once, and a long filter goes alone', async ({ acl: _, world }) => {
  const { acl, reads } = await busy(world);
  const sizes = batchSizes(world);
  const results = await inTicks(range(255).map(reads));
  await acl.filter(bo, range(256), 'read', { type: 'Report' });
  expect(sizes).toEqual([1]);

  results.push(...(await inTicks([reads(256)])));
  await Promise.all(results);
  expect(sizes).toEqual([1, 256]);
});

test('a failure rejects the calls of its own statement, and no others', async ({ acl, world }) => {
  await acl.repository.grant(report(1), BO, 'read');
  const refusals = [];
  const db = world.connect({}, [], (pool) => {
    const connect = () => (refusals.length < 3 ? new Promise((_, refuse) => refusals.push(refuse)) : pool.connect());
    return new PostgresDialect({ pool: { connect, end: () => pool.end() } });
  });
  const batched = world.open({ db, batchWhileBusy: true });
  const checks = (count) => inTicks(range(count).map(() => () => batched.hasPermission(bo, report(1), 'read')));

  const [first, second, ...joined] = await checks(4);
  refusals[0](new Error('first'));
  await expectCode(first, 'DATABASE_ERROR', /first/);
  const waiting = await checks(2);
  refusals[2](new Error('joined'));
  for (const each of joined) await expectCode(each, 'DATABASE_ERROR', /joined/);
  expect(await Promise.all(waiting)).toEqual([true, true]);
  refusals[1](new Error('second'));
  await expectCode(second, 'DATABASE_ERROR', /second/);
});

test('a statement runs in the context of its first call, and batchBy keeps tenants apart', async ({ acl, world }) => {
  await acl.repository.grant(report(1), BO, 'read');
  const request = new AsyncLocalStorage<string>();
  onTestFinished(() => request.disable());
  const contexts = [];
  const open = [];
  const db = world.connect({}, [], (pool) => {
    const connect = async () => {
      if (contexts.push(request.getStore()) <= 4) await new Promise((resolve) => open.push(resolve));
      return pool.connect();
    };
    return new PostgresDialect({ pool: { connect, end: () => pool.end() } });
  });
  const batched = world.open({ db, batchWhileBusy: true, batchBy: () => request.getStore()[0] });
  const names = ['a1', 'a2', 'a3', 'b1', 'b2', 'b3', 'a4', 'b4'];
  const results = await inTicks(
    names.map((name) => () => request.run(name, () => batched.hasPermission(bo, report(1), 'read'))),
  );
  for (const resolve of open) resolve();
  await Promise.all(results);
  expect(contexts.sort()).toEqual(['a1', 'a2', 'a3', 'b1', 'b2', 'b3']);
});

test('checks in a transaction, or on one connection, keep their place among its statements', async ({ acl, world }) => {
  await acl.repository.grant(report(1), BO, 'read');
  const batched = world.open({ batchWhileBusy: true });
  const checkThenDelete = async (inside, handle) => {
    const results = await inTicks(range(5).map(() => () => inside.hasPermission(bo, report(1), 'read')));
    await world.sql('delete from ~.acl_entry', handle);
    expect(await Promise.all(results)).toEqual(range(5).map(() => true));
    await inside.repository.grant(report(1), BO, 'read');
  };
  await world.db.transaction().execute((trx) => checkThenDelete(batched.using(trx), trx));
  await world.db.connection().execute((one) => checkThenDelete(batched.using(one), one));
  await world.db.transaction().execute((trx) => checkThenDelete(world.open({ db: trx, batchWhileBusy: true }), trx));
});
