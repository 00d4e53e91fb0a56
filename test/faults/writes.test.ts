import { setTimeout as sleep } from 'node:timers/promises';
import { PostgresDialect } from 'kysely';
import { expect } from 'vitest';
import { BO, bo, chain, expectCode, folder, report, staff } from '../harness/fixtures.js';
import { listen } from '../harness/listen.js';
import { until } from '../harness/until.js';
import { test } from './fixtures.js';
import { interrupted } from './interrupted.js';

const doc = report(1);
const changes = [
  { action: 'create', object: doc, parent: folder(2), owner: BO },
  { action: 'grant', object: doc, sid: staff, permissions: 'read' },
  { action: 'deny', object: doc, sid: BO, permissions: 'read' },
  { action: 'setParent', object: folder(2), parent: null },
];

test('a write whose backend ends after any one statement leaves nothing', async ({ acl, world }) => {
  await acl.repository.apply(chain(2));
  const before = await world.dump();
  const cuts = await interrupted(
    world,
    (db) => world.open({ db }).repository.apply(changes),
    async () => expect(await world.dump()).toEqual(before),
  );
  expect(cuts).toBe(5);
  expect((await acl.repository.read(doc)).entries).toHaveLength(2);
});

/** A pool of one whose network goes silent at the first statement that matches, for longer than its client waits. */
function silentAt(statement, world, relay) {
  let [pool, armed] = [undefined, true];
  const db = world.connect({ connectionString: relay.url, max: 1, query_timeout: 2000 }, [], (made) => {
    pool = made.on('connect', (client) => {
      const query = client.query.bind(client);
      client.query = (text, ...rest) => {
        if (armed && statement.test(text)) {
          armed = false;
          relay.setSilent(true);
        }
        return query(text, ...rest);
      };
    });
    return new PostgresDialect({ pool });
  });
  return { db, pool };
}

const SAVE = /acl_save_draft/;

test('a write that times out in the client is not committed by the next user of its connection', async ({
  acl,
  world,
  relay,
}) => {
  await acl.repository.apply(chain(2));
  const { db, pool } = silentAt(SAVE, world, relay);
  await expectCode(world.open({ db }).repository.apply(changes), 'DATABASE_ERROR', /timeout/);
  relay.setSilent(false);
  await pool.query('commit');
  await world.open({ db }).repository.grant(folder(1), BO, 'write');
  expect(await acl.repository.read(doc)).toBeUndefined();
  expect(await acl.hasPermission(bo, folder(2), 'write')).toBe(true);
});

test('a grant that times out while it waits for a lock is not made once the lock is free', async ({
  acl,
  db,
  world,
}) => {
  await acl.repository.create(doc);
  const impatient = world.open({ db: world.connect({ max: 1, query_timeout: 1000 }) });
  const blocker = await db.startTransaction().execute();
  await world.sql('select from ~.acl_object_identity for update', blocker);
  await expectCode(impatient.repository.grant(doc, BO, 'read'), 'DATABASE_ERROR', /timeout/);
  await blocker.rollback().execute();
  await until(() => impatient.repository.grant(doc, BO, 'write').then(() => true));
  expect(await acl.permissionsOf(bo, [doc])).toEqual([['write']]);
});

test('a begin that times out leaves no transaction for later statements to vanish in', async ({
  acl,
  world,
  relay,
}) => {
  await acl.repository.apply(chain(2));
  const { db } = silentAt(/^start transaction/, world, relay);
  await expectCode(world.open({ db }).repository.apply(changes), 'DATABASE_ERROR', /timeout/);
  relay.setSilent(false);
  await world.sql('create table ~.note ()', db);
  expect(await world.sql('select * from ~.note')).toEqual([]);
});

test.for([
  ['in the middle', SAVE, undefined],
  ['at its very end', /^release savepoint/, 2],
])(
  "a write that times out %s of the caller's transaction is whole or absent, and the rest commits",
  async ([, statement, entries], { acl, world, relay }) => {
    await acl.repository.apply(chain(2));
    const { db } = silentAt(statement, world, relay);
    await db.transaction().execute(async (trx) => {
      await world.sql('create table ~.note ()', trx);
      await expectCode(acl.using(trx).repository.apply(changes), 'DATABASE_ERROR', /timeout/);
      relay.setSilent(false);
    });
    expect(await world.sql('select * from ~.note')).toEqual([]);
    expect((await acl.repository.read(doc))?.entries.length).toBe(entries);
  },
);

test.for(['40001', '40P01', '23505'])(
  'a write that always meets %s is tried five times',
  async (state, { acl, db, world }) => {
    await world.sql(`create sequence ~.tries;
    create function ~.clash() returns trigger language plpgsql
      as $$ begin perform nextval('~.tries'); raise sqlstate '${state}'; end $$;
    create trigger clash before insert on ~.acl_entry execute function ~.clash()`);
    const tries = async () => Number((await world.sql('select last_value from ~.tries'))[0].last_value);
    const retries = listen('retry');
    await expectCode(acl.repository.grant(doc, BO, 'read'), 'WRITE_CONFLICT');
    expect([await tries(), retries.map(({ attempt }) => attempt)]).toEqual([5, [1, 2, 3, 4]]);

    // In the caller's transaction, only a clash with a row can be put right from a savepoint.
    await db
      .transaction()
      .execute((trx) => expectCode(acl.using(trx).repository.grant(doc, BO, 'read'), 'WRITE_CONFLICT'));
    expect(await tries()).toBe(state === '23505' ? 10 : 6);
  },
);

test('while the server is down every call rejects, and afterwards the same objects work', async ({
  acl,
  world,
  server,
}) => {
  await acl.repository.grant(doc, BO, 'read');
  const checkers = [acl, world.open({ cache: {} }), world.open({ cache: { maxStalenessMs: 50 } })];
  for (const each of checkers) expect(await each.hasPermission(bo, doc, 'read')).toBe(true);
  await server.halt('immediate');
  await sleep(100);
  for (const each of checkers) {
    await expectCode(each.hasPermission(bo, doc, 'read'), 'DATABASE_ERROR');
    await expectCode(each.filter(bo, [doc], 'read'), 'DATABASE_ERROR');
    await expectCode(each.listObjects(bo, 'Report', 'read'), 'DATABASE_ERROR');
    await expectCode(each.repository.revoke(doc, BO), 'DATABASE_ERROR');
  }
  await server.start();
  for (const each of checkers) expect(await until(() => each.filter(bo, [doc], 'read'))).toEqual([doc]);
});
