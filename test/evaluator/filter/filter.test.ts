import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { filter } from 'kysely-acl';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { BO, bo, collect, expectCode, range, report, test } from '../../harness/fixtures.js';

const type = 'Report';
const allow = (acl, ids) =>
  acl.repository.apply(ids.map((id) => ({ action: 'grant', object: report(id), sid: BO, permissions: 'read' })));
const never = () => new Promise(() => {});

test('null and unknown items are dropped, duplicates are judged, and a frozen input is untouched', async ({ acl }) => {
  await allow(acl, [1, 3]);
  const [one, three] = [{ id: 1 }, { id: 3 }];
  const input = Object.freeze([three, null, one, { id: 2 }, undefined, three]);
  const kept = await acl.filter(bo, input, 'read', { type });
  expect(kept).toEqual([three, one, three]);
  expect(kept[1]).toBe(one);
});

test('each kind of collection keeps its kind and order', async ({ acl }) => {
  await allow(acl, [1, 3]);
  const [a, b, c] = [3, 2, 1].map(report);
  expect([...(await acl.filter(bo, new Set([a, b, c]), 'read'))]).toEqual([a, c]);
  expect(await acl.filter(bo, new Set([b]), 'read')).toEqual(new Set());
  expect(
    await acl.filter(
      bo,
      new Map([
        [b, a],
        [c, b],
      ]),
      'read',
    ),
  ).toEqual(new Map([[b, a]]));
  expect(await acl.filter(bo, [a, b, c].values(), 'read')).toEqual([a, c]);
  const comments = [{ reportId: 2 }, { reportId: 3 }, { reportId: null }];
  expect(await acl.filter(bo, comments, 'read', { type, select: (row) => row.reportId })).toEqual([comments[1]]);
});

test('bad input rejects, even when there is nothing to filter', async ({ acl }) => {
  await expectCode(acl.filter(bo, [], 'aprove'), 'UNKNOWN_PERMISSION');
  await expectCode(collect(acl.filter(bo, Readable.from([]), 'aprove')), 'UNKNOWN_PERMISSION');
  await expectCode(acl.filter(null, [], 'read'), 'INVALID_ARGUMENT');
  await expectCode(acl.filter(bo, [report(1), { id: 1 }], 'read'), 'UNRECOGNISED_OBJECT');
  for (const items of ['123', null, { id: 1 }, Promise.resolve([])]) {
    await expectCode(acl.filter(bo, items, 'read', { type }), 'INVALID_ARGUMENT', /items/);
  }
});

test('any evaluator can filter, and only true keeps an item', async () => {
  const answers = { 1: true, 2: 'yes', 3: {}, 4: Promise.resolve(true), 5: Promise.resolve(false) };
  const evaluator = { hasPermission: (_caller, id, asked) => asked === type && answers[id] };
  expect(await filter(evaluator, bo, [...range(5), null], 'read', { type })).toEqual([1, 4]);
  const broken = { hasPermission: () => Promise.reject(new Error('down')) };
  await expectCode(filter(broken, bo, [{}], 'read'), 'EVALUATOR_FAILED', /down/);
});

describe('a stream', () => {
  /** Counts up to `length`, then does what `then` does. */
  function source(length, then = () => {}) {
    const state = { read: 0, closed: false };
    async function* items() {
      try {
        while (state.read < length) yield ++state.read;
        await then();
      } finally {
        state.closed = true;
      }
    }
    return Object.assign(state, { items: items() });
  }

  test('is filtered in order and in batches', async ({ acl, world }) => {
    await allow(acl, [1, 700, 2000]);
    const statements = await world.count(async () => {
      expect(await collect(acl.filter(bo, source(2000).items, 'read', { type }))).toEqual([1, 700, 2000]);
    });
    expect(statements).toBe(4);
  });

  test('reads a bounded way ahead, and closes its source when the reader stops', async ({ acl }) => {
    await allow(acl, [1]);
    // A check that waits a second for its connection lets the filter read further, and a busy machine must not cause that.
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => void vi.useRealTimers());
    const endless = source(Number.POSITIVE_INFINITY);
    for await (const _ of acl.filter(bo, endless.items, 'read', { type })) {
      await sleep(50);
      break;
    }
    expect(endless).toMatchObject({ read: 1000, closed: true });
  });

  test('does not hold items back while its source is idle, and can be stopped then', async ({ acl }) => {
    await allow(acl, [1, 2]);
    const stream = acl.filter(bo, source(2, never).items, 'read', { type });
    expect((await Promise.all([stream.next(), stream.next()])).map(({ value }) => value)).toEqual([1, 2]);
    const pending = stream.next();
    await sleep(10);
    await stream.return();
    expect((await pending).done).toBe(true);
  });

  test('closes an idle Node stream, an idle web stream, and one that was never read', async ({ acl }) => {
    await allow(acl, [1]);
    const [node, unread] = [0, 1].map(() => new Readable({ objectMode: true, read() {} }));
    node.push(1);
    let cancelled = false;
    const web = new ReadableStream({
      start: (controller) => controller.enqueue(1),
      cancel() {
        cancelled = true;
      },
    });
    for (const items of [node, web]) for await (const _ of acl.filter(bo, items, 'read', { type })) break;
    await acl.filter(bo, unread, 'read', { type }).return();
    expect([node.destroyed, cancelled, unread.destroyed]).toEqual([true, true, true]);
  });

  test("passes on its source's error after the items before it", async ({ acl }) => {
    await allow(acl, [1]);
    const stream = acl.filter(bo, source(2, () => Promise.reject(new Error('torn'))).items, 'read', { type });
    expect((await stream.next()).value).toBe(1);
    await expect(stream.next()).rejects.toThrow('torn');
    expect((await stream.next()).done).toBe(true);
  });

  test('closes its source when a check fails', async ({ acl }) => {
    const endless = source(Number.POSITIVE_INFINITY);
    await expectCode(collect(acl.filter(bo, endless.items, 'aprove', { type })), 'UNKNOWN_PERMISSION');
    expect(endless.closed).toBe(true);
  });
});
