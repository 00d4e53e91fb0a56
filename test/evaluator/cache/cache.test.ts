import { setTimeout as sleep } from 'node:timers/promises';
import { principal } from 'kysely-acl';
import { describe, expect } from 'vitest';
import { ana, BO, bo, chain, expectCode, folder, range, report, staff, test } from '../../harness/fixtures.js';
import { gated } from '../../harness/gated-pool.js';
import { acrossExpiry } from '../../sharing/fixtures.js';

const doc = report(1);
const HOUR = 3_600_000;

/** bo reads the report, through a membership and from two folders up. */
async function share(acl) {
  await acl.repository.apply([...chain(2), { action: 'create', object: doc, parent: folder(2) }]);
  await acl.repository.grant(folder(1), staff, 'read');
  await acl.memberships.add(BO, 'ROLE_STAFF');
}

/** A cache as another process would have it, which is known to hold bo's answer. */
async function warm(world, cache = {}, db = world.connect()) {
  const cached = world.open({ db, cache });
  const mayRead = (object = doc) => cached.hasPermission(bo, object, 'read');
  expect([await mayRead(), await mayRead()]).toEqual([true, true]);
  expect(cached.cacheStats()).toMatchObject({ hits: 1, misses: 1 });
  return { cached, mayRead };
}

describe('a strict cache sees', () => {
  test.for([
    ['a revoke on an ancestor', (acl) => acl.repository.revoke(folder(1), staff)],
    ['a denial on the object', (acl) => acl.repository.deny(doc, BO, 'read')],
    ['a folder being closed', (acl) => acl.repository.setParent(folder(2), folder(1), { inherits: false })],
    ['a cascade', (acl) => acl.repository.delete(folder(2), { cascade: true })],
    ['a lost membership', (acl) => acl.memberships.remove(BO, 'ROLE_STAFF')],
    ['a renamed SID', (acl) => acl.repository.renameSid(BO, 'bob')],
    ...[
      'update ~.acl_entry set granting = false',
      'update ~.acl_entry set expires_at = now()',
      'delete from ~.acl_entry',
      'update ~.acl_object_identity set parent_object = null where id = 2',
      "update ~.acl_object_identity set object_id_identity = 'x' where id = 3",
      "update ~.acl_class set class = 'Other' where class = 'Report'",
      "update ~.acl_sid set principal = false where sid = 'bo'",
      'truncate ~.acl_entry',
      'truncate ~.acl_membership',
      'truncate ~.acl_sid cascade',
      'set local session_replication_role = replica; delete from ~.acl_entry',
      'delete from ~.acl_entry; delete from ~.acl_change',
      'delete from ~.acl_entry; truncate ~.acl_change',
    ].map((statement) => [statement, (_, world) => world.sql(statement)]),
  ])('%s', async ([, change], { acl, world }) => {
    await share(acl);
    const { mayRead } = await warm(world);
    await change(acl, world);
    expect(await mayRead()).toBe(false);
  });

  test('an ACL and a SID that are created after they were found missing', async ({ acl, world }) => {
    const cached = world.open({ db: world.connect(), cache: {} });
    for (const _ of range(2)) expect(await cached.hasPermission(bo, doc, 'read')).toBe(false);
    expect(cached.cacheStats().hits).toBe(1);
    await acl.repository.grant(doc, BO, 'read');
    expect(await cached.hasPermission(bo, doc, 'read')).toBe(true);
  });

  test('a transaction that commits after a later one', async ({ acl, db, world }) => {
    await share(acl);
    const { mayRead } = await warm(world);
    const early = await db.startTransaction().execute();
    await acl.using(early).repository.revoke(folder(1), staff);
    await acl.repository.grant(report(2), BO, 'read');
    expect([await mayRead(report(2)), await mayRead()]).toEqual([true, true]);
    await early.commit().execute();
    expect(await mayRead()).toBe(false);
  });

  test('a change in a statement too large to list, and one whose log was pruned', async ({ acl, world }) => {
    await share(acl);
    const { mayRead } = await warm(world);
    await acl.repository.apply(
      range(1100).map((id) => ({ action: 'deny', object: report(1101 - id), sid: staff, permissions: 1 })),
    );
    expect(await mayRead()).toBe(false);
    await acl.repository.revoke(doc, staff);
    expect(await acl.pruneChangeLog()).toBe(0);
    expect(await acl.pruneChangeLog({ olderThanMs: 0 })).toBeGreaterThan(5);
    expect(await world.sql('select 1 from ~.acl_change')).toHaveLength(1);
    expect(await mayRead()).toBe(true);
  });

  test('redefined semantics, and a schema that is dropped and made again', async ({ acl, world }) => {
    await acl.repository.grant(doc, BO, 3);
    const { mayRead } = await warm(world);
    await world.open({ semantics: 'spring' }).migrate({ redefine: true });
    expect(await mayRead()).toBe(false);
    await world.sql(`drop schema ${world.schema} cascade`);
    await expectCode(mayRead(), 'NOT_MIGRATED');
    await (await world.migrated()).repository.grant(doc, BO, 'read');
    expect(await mayRead()).toBe(true);
  });
});

test('a change drops only what it touched, and a batch of hits is one statement', async ({ acl, world }) => {
  await share(acl);
  await acl.repository.apply(range(99).map((n) => ({ action: 'create', object: report(n + 1), parent: folder(2) })));
  const { cached, mayRead } = await warm(world);
  const readable = async () => (await cached.filter(bo, range(100), 'read', { type: 'Report' })).length;
  const missesOf = async (expected) => {
    const before = cached.cacheStats().misses;
    expect(await readable()).toBe(expected);
    return cached.cacheStats().misses - before;
  };
  expect(await missesOf(100)).toBe(99);
  expect(await world.count(readable)).toBe(1);
  await acl.repository.deny(report(7), staff, 'read');
  expect(await missesOf(99)).toBe(1);
  await acl.repository.revoke(folder(1), staff);
  expect(await mayRead()).toBe(false);
  expect(await missesOf(0)).toBe(0);
});

test('a long cached list is judged again when a change comes in', async ({ acl, world }) => {
  await acl.repository.apply([
    ...chain(1),
    ...range(300).map((id) => ({ action: 'create', object: report(id), parent: folder(1) })),
  ]);
  await acl.repository.grant(folder(1), BO, 'read');
  const cached = world.open({ cache: {} });
  const readable = () => cached.filter(bo, range(300), 'read', { type: 'Report' });
  for (const _ of range(2)) expect(await readable()).toHaveLength(300);
  await acl.repository.revoke(folder(1), BO);
  expect(await readable()).toEqual([]);
});

test('a snapshot that has gone backwards empties the cache', async ({ acl, world }) => {
  await share(acl);
  const changesSince = async (origin, since) =>
    JSON.parse((await world.sql(`select ~.acl_changes('${origin}', '${since}') as c`))[0].c);
  const [origin, snapshot] = await changesSince('', '1:1:');
  expect((await changesSince(origin, snapshot))[3]).toEqual([]);
  expect((await changesSince(origin, '99999999999:99999999999:'))[3]).toBeNull();
});

test.for([0, HOUR])(
  'with a bound of %i ms, an entry that expires while cached stops counting',
  async (maxStalenessMs, { acl, world }) => {
    await share(acl);
    const db = world.connect();
    const { mayRead, before } = await acrossExpiry(world, async (expiresAt) => {
      await world.sql(`update ~.acl_entry set expires_at = '${expiresAt.toJSON()}'`);
      const cached = world.open({ db, cache: { maxStalenessMs } });
      const mayRead = () => cached.hasPermission(bo, doc, 'read');
      return { mayRead, before: [await mayRead(), await mayRead(), cached.cacheStats().hits] };
    });
    expect(before).toEqual([true, true, 1]);
    expect(await mayRead()).toBe(false);
  },
);

test.for([0, HOUR])(
  'with a bound of %i ms, a load that races with a change does not store the old value',
  async (maxStalenessMs, { acl, world }) => {
    await share(acl);
    await acl.repository.grant(report(2), BO, 'read');
    const { db, hold } = gated(world);
    const { cached, mayRead } = await warm(world, { maxStalenessMs }, db);
    const slow = await hold(() => mayRead(report(2)));
    await cached.repository.revoke(report(2), BO);
    expect(await mayRead()).toBe(true);
    expect(await slow.finish()).toBe(true);
    expect(await mayRead(report(2))).toBe(false);
  },
);

test('an answer never mixes ACLs from before and after a change', async ({ acl, world }) => {
  await share(acl);
  await acl.repository.create(report(2), { parent: folder(2) });
  await acl.repository.revoke(folder(1), staff);
  const { db, hold } = gated(world);
  const cached = world.open({ db, cache: {} });
  const readable = (...ids) => cached.filter(bo, ids, 'read', { type: 'Report' });
  await readable(1);
  const slow = await hold(() => readable(1, 2));
  await acl.repository.grant(folder(1), staff, 'read');
  expect(await readable(1)).toEqual([1]);
  expect(await slow.finish()).toEqual([1, 2]);
});

describe('a bounded cache', () => {
  test("answers from memory, and sees this process's commits at once", async ({ acl, db, world }) => {
    await share(acl);
    const { cached, mayRead } = await warm(world, { maxStalenessMs: HOUR }, db);
    expect(await world.count(mayRead)).toBe(0);
    await acl.memberships.remove(BO, 'ROLE_STAFF');
    expect(await mayRead()).toBe(false);

    for (const [end, expected] of [
      ['rollback', false],
      ['commit', true],
    ]) {
      const trx = await db.startTransaction().execute();
      await cached.using(trx).repository.grant(doc, BO, 'read');
      expect([await cached.using(trx).hasPermission(bo, doc, 'read'), await mayRead()]).toEqual([true, false]);
      await trx[end]().execute();
      expect(await mayRead()).toBe(expected);
    }
    expect(await world.count(mayRead)).toBe(0);
  });

  test('sees another process after its bound, and throws when it cannot validate', async ({ acl, world }) => {
    await share(acl);
    const { db, hold } = gated(world);
    const { mayRead } = await warm(world, { maxStalenessMs: 50, timeoutMs: 4000 }, db);
    await sleep(100);
    const silent = await hold(mayRead);
    await expectCode(silent.result, 'DATABASE_ERROR', /could not be validated/);
    await acl.repository.revoke(folder(1), staff);
    silent.finish().catch(() => {});
    expect(await mayRead()).toBe(false);
  });
});

test('memory stays within its bound, even when one ACL is huge', async ({ acl, world }) => {
  const grant = (object, n) => ({
    action: n % 2 ? 'grant' : 'deny',
    object,
    sid: principal(`u${n}`),
    permissions: 'read',
  });
  await acl.repository.apply([...range(3000).map((n) => grant(doc, n)), ...range(500).map((n) => grant(folder(n), n))]);
  const cached = world.open({ cache: { maxBytes: 50_000 } });
  for (const _ of range(2)) expect(await cached.hasPermission({ name: 'u1' }, doc, 'read')).toBe(true);
  expect(cached.cacheStats()).toMatchObject({ hits: 1, evictions: 0 });
  for (const offset of [0, 0, 10, 500]) {
    const callers = range(offset ? 500 : 20).map((n) => n + offset);
    const answers = await Promise.all(callers.map((n) => cached.hasPermission({ name: `u${n}` }, doc, 'read')));
    expect(answers).toEqual(callers.map((n) => n % 2 === 1));
    expect(await cached.filter(ana, range(offset), 'read', { type: 'Folder' })).toEqual([]);
    expect(cached.cacheStats().bytes).toBeLessThanOrEqual(50_000);
  }
});

test('cached checks explain, audit and fail as uncached ones do', async ({ acl, world }) => {
  await share(acl);
  await acl.repository.grant(folder(1), staff, 'read', { audit: 'success' });
  const heard = [];
  const cached = world.open({ cache: { maxStalenessMs: HOUR }, onAudit: ({ object }) => heard.push(`${object}`) });
  for (const _ of range(2)) {
    expect(await cached.explain(bo, doc, 'read')).toEqual(await acl.explain(bo, doc, 'read'));
    await cached.require(bo, doc, 'read');
    await expectCode(cached.hasPermission(bo, doc, 'aprove'), 'UNKNOWN_PERMISSION');
  }
  expect(heard).toEqual(['Folder:1', 'Folder:1']);
  await world.sql('update ~.acl_object_identity set parent_object = 2 where id = 1');
  expect(world.open({ cache: false }).cacheStats()).toBeUndefined();
  const strict = world.open({ cache: true });
  for (const _ of range(2)) await expectCode(strict.hasPermission(bo, doc, 'write'), 'CYCLE');
});
