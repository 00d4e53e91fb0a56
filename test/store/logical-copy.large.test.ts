import { expect } from 'vitest';
import { BO, test as base, bo, folder, report, World } from '../harness/fixtures.js';
import { answersOf, populate } from '../harness/sample.js';
import { startPrimary } from '../harness/system-servers.js';
import { until } from '../harness/until.js';

const schema = 'public';
const FIVE = 'table acl_sid, acl_class, acl_object_identity, acl_entry, acl_membership';

// The copy of each table waits for every write transaction on the server, so other tests must not share that.
const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
  worlds: async ({}, use) => {
    const server = await startPrimary({ wal_level: 'logical', wal_retrieve_retry_interval: '100ms' });
    const worldIn = (pathname) => {
      const url = Object.assign(new URL(server.url), { pathname }).href;
      return Object.assign(new World(url), { url });
    };
    const worlds = [worldIn('postgres'), worldIn('subscriber')];
    await worlds[0].sql('create database subscriber');
    await use(worlds);
    for (const world of worlds) await world.disconnect();
    await server.stop();
  },
});

test.for([
  ['all tables', 'all tables', true],
  ['the five tables of ACLs', FIVE, false],
])(
  'a subscription to %s copies the rows that exist, and follows',
  async ([, tables, hasHistory], { worlds: [from, to] }) => {
    const publisher = await from.migrated({ schema, permissions: { approve: 32 } });
    const subscriber = await to.migrated({ schema, cache: true, ...(!hasHistory && { permissions: { approve: 32 } }) });
    const mayRead = () => subscriber.hasPermission(bo, report(1), 'read');
    await populate(publisher);
    await publisher.repository.grant(folder(1), BO, 'read');
    await publisher.repository.create(report(1), { parent: folder(1) });
    expect(await mayRead()).toBe(false);

    const name = from.schema;
    await from.sql(`create publication ${name} for ${tables}`);
    await from.sql(`select pg_create_logical_replication_slot('${name}', 'pgoutput')`);
    await to.sql(`create subscription ${name} connection '${from.url}' publication ${name} with (create_slot = false)`);
    await until(
      async () => (await to.sql(`select from pg_subscription_rel where srsubstate not in ('s', 'r')`)).length === 0,
      60_000,
    );
    const expectSame = async () => {
      const answers = await answersOf(publisher);
      expect(await answersOf(subscriber)).toEqual(hasHistory ? answers : { ...answers, history: '' });
    };
    expect(await mayRead()).toBe(true);
    await expectSame();

    await publisher.pruneChangeLog({ olderThanMs: 0 });
    await publisher.repository.revoke(folder(1), BO);
    await expect.poll(mayRead, { timeout: 20_000 }).toBe(false);
    await expectSame();
    expect((await subscriber.doctor({ limit: 5 })).map(({ code }) => code)).toEqual([]);
  },
);
