import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'kysely';
import { authority, createAcl, objectIdentity, principal } from 'kysely-acl';
import { describe, expect } from 'vitest';
import { ANA, BO, bo, expectCode, folder, range, report, staff } from '../harness/fixtures.js';
import { doc, driveOptions, SECURED, tablesSql, test } from '../harness/tracking.js';
import { until } from '../harness/until.js';
import { runScenario } from '../store/set-ups/scenario.js';
import { openStack, STACKS } from './stacks.js';

const readable = async (acl) => (await acl.listObjects(bo, 'Report', 'read')).ids;
const changedMind = new Error('changed my mind');

/** Makes the next write to report 1 stop half way. `unlock` first leaves time for a statement to get in between. */
async function lockReport(world, name) {
  await world
    .open()
    .repository.apply(
      [report(1), folder(1)].map((object) => ({ action: 'grant', object, sid: BO, permissions: 'write' })),
    );
  const blocker = await world.db.startTransaction().execute();
  await world.open().using(blocker).repository.grant(report(1), ANA, 'read');
  const waiting = `select from pg_stat_activity where application_name = '${name}' and wait_event_type = 'Lock'`;
  return {
    isAwaited: () => until(async () => (await world.sql(waiting)).length > 0),
    unlock: () => sleep(100).then(() => blocker.commit().execute()),
  };
}

describe.for(Object.entries(STACKS))('on %s', ([, stack]) => {
  const withServer = test.skipIf(stack.isEmbedded);
  const withPool = test.skipIf(stack.hasOneConnection);

  test('the whole product works', async ({ world }) => {
    const { handle, rows } = await stack.open({ name: world.schema });
    await runScenario(world, { db: handle, rows });
  });

  test("a write commits with the application's transaction, and is seen inside it first", async ({ world }) => {
    const { acl, transaction, run, notes } = await openStack(stack, world);
    await transaction(async (tx) => {
      await run('insert into ~.note values (1)', tx);
      await acl.using(tx.handle).repository.grant(report(1), BO, 'read');
      expect(await readable(acl.using(tx.handle))).toEqual(['1']);
      if (!stack.hasOneConnection) expect(await readable(acl)).toEqual([]);
    });
    expect([await notes(), await readable(acl)]).toEqual([[1], ['1']]);
  });

  test("a write is rolled back with the application's transaction", async ({ world }) => {
    const { acl, transaction, run, notes } = await openStack(stack, world);
    const failing = transaction(async (tx) => {
      await run('insert into ~.note values (1)', tx);
      await acl.using(tx.handle).repository.grant(report(1), BO, 'read');
      await acl.using(tx.handle).memberships.add(BO, 'ROLE_STAFF');
      throw changedMind;
    });
    await expect(failing).rejects.toBe(changedMind);
    expect([await notes(), await readable(acl), await acl.memberships.of(BO)]).toEqual([[], [], []]);
  });

  test('a write that the library or PostgreSQL refuses undoes itself, and the transaction goes on', async ({
    world,
  }) => {
    const { acl, transaction, run, notes } = await openStack(stack, world);
    await acl.memberships.add(authority('ROLE_LEAD'), 'ROLE_STAFF');
    await transaction(async (tx) => {
      const { repository, memberships } = acl.using(tx.handle);
      await run('insert into ~.note values (1)', tx);
      await expectCode(repository.as(bo).grant(report(1), BO, 'read'), 'ACCESS_DENIED');
      await expectCode(memberships.add(staff, 'ROLE_LEAD'), 'CYCLE');
      await run(`alter table ~.acl_entry add constraint no_writers check (mask <> 2)`, tx);
      const grants = ['read', 'write'].map((permissions, id) => ({
        action: 'grant',
        object: report(id),
        sid: BO,
        permissions,
      }));
      await expectCode(repository.apply(grants), 'DATABASE_ERROR', /The database failed: new row .* "no_writers"/);
      await run(`alter table ~.acl_entry drop constraint no_writers`, tx);
      await repository.grant(report(3), BO, 'read');
      await run('insert into ~.note values (2)', tx);
    });
    expect([await notes(), await readable(acl), await acl.memberships.of(staff)]).toEqual([[1, 2], ['3'], []]);
  });

  test('a refused write undoes none of the statements and writes that were started beside it', async ({ world }) => {
    const { acl, transaction, run, notes } = await openStack(stack, world);
    await transaction(async (tx) => {
      const { repository } = acl.using(tx.handle);
      const results = await Promise.allSettled([
        repository.as(bo).grant(report(1), BO, 'read'),
        run('insert into ~.note values (1)', tx),
        repository.grant(report(2), BO, 'read'),
        repository.as(bo).grant(report(3), BO, 'read'),
        run('insert into ~.note values (2)', tx),
      ]);
      expect(results.map(({ reason }) => reason?.code)).toEqual([
        'ACCESS_DENIED',
        undefined,
        undefined,
        'ACCESS_DENIED',
        undefined,
      ]);
    });
    expect([await notes(), await readable(acl)]).toEqual([[1, 2], ['2']]);
  });

  withPool('a statement that is sent in the middle of a refused write is not undone with it', async ({ world }) => {
    const { acl, name, transaction, run, notes } = await openStack(stack, world);
    const { isAwaited, unlock } = await lockReport(world, name);
    await transaction(async (tx) => {
      const refuse = async (inner) => {
        const refused = expectCode(
          acl.using(inner.handle).repository.as(bo).grant(report(1), BO, 'read'),
          'ACCESS_DENIED',
        );
        await isAwaited();
        await Promise.all([refused, run('insert into ~.note values (1)', tx), unlock()]);
      };
      await (stack.nests ? tx.transaction(refuse) : refuse(tx));
    });
    expect(await notes()).toEqual([1]);
  });

  withPool('writes that are under way when the transaction is rolled back leave nothing behind', async ({ world }) => {
    const { acl, name, transaction } = await openStack(stack, world);
    const { isAwaited, unlock } = await lockReport(world, name);
    let writes: unknown;
    const failing = transaction(async (tx) => {
      const grants = range(3).map((id) => acl.using(tx.handle).repository.grant(report(id), BO, 'read'));
      await Promise.race([isAwaited(), ...grants]);
      writes = Promise.allSettled([...grants, unlock()]);
      throw changedMind;
    });
    await expect(failing).rejects.toBe(changedMind);
    await writes;
    expect(await readable(acl)).toEqual([]);
  });

  test.runIf(stack.nests)('a nested transaction takes its writes with it, and nothing else', async ({ world }) => {
    const { acl, transaction, run, notes } = await openStack(stack, world);
    await transaction(async (tx) => {
      await run('insert into ~.note values (1)', tx);
      const left = {};
      const failing = tx.transaction((inner) => {
        const { repository } = acl.using(inner.handle);
        const writes = [repository.as(bo).grant(report(1), BO, 'read'), repository.grant(report(2), BO, 'read')];
        Object.assign(left, { inner, writes });
        return Promise.all(writes);
      });
      await expectCode(failing, 'ACCESS_DENIED');
      await Promise.allSettled(left.writes);
      await expectCode(acl.using(left.inner.handle).repository.grant(report(3), BO, 'read'), 'TRANSACTION_ENDED');
      await tx.transaction((inner) => acl.using(inner.handle).repository.grant(report(4), BO, 'read'));
    });
    expect([await notes(), await readable(acl)]).toEqual([[1], ['4']]);
  });

  test('when one of several writes is refused, the others are rolled back with it', async ({ world }) => {
    const { acl, transaction } = await openStack(stack, world);
    let writes: unknown;
    const failing = transaction((tx) => {
      const { repository, memberships } = acl.using(tx.handle);
      writes = [
        repository.as(bo).grant(report(1), BO, 'read'),
        ...range(3).map((id) => repository.grant(report(id), BO, 'read')),
        memberships.add(BO, 'ROLE_STAFF'),
      ];
      return Promise.all(writes);
    });
    await expectCode(failing, 'ACCESS_DENIED');
    await Promise.allSettled(writes);
    expect([await readable(acl), await acl.memberships.of(BO)]).toEqual([[], []]);
  });

  test('a write outside any transaction is all or nothing, among many at once', async ({ world }) => {
    const { acl } = await openStack(stack, world, { max: 3 });
    const pair = (id, second) =>
      acl.repository.apply([{ action: 'grant', object: report(id), sid: BO, permissions: 'read' }, second]);
    await Promise.all(
      range(12).map((id) =>
        id % 2
          ? pair(id, { action: 'create', object: folder(id) })
          : expectCode(pair(id, { action: 'create', object: folder(id), parent: folder(99) }), 'ACL_NOT_FOUND'),
      ),
    );
    expect((await readable(acl)).map(Number).sort((a, b) => a - b)).toEqual([1, 3, 5, 7, 9, 11]);
  });

  test('a transaction that was begun in SQL is joined, and not ended', async ({ world }) => {
    const { acl, run, onOneConnection } = await openStack(stack, world, { max: 1 });
    await onOneConnection(async (held) => {
      const inside = acl.using(held.handle);
      await run('begin', held);
      await inside.repository.grant(report(1), BO, 'read');
      await expectCode(inside.repository.as(bo).grant(report(2), BO, 'read'), 'ACCESS_DENIED');
      expect(await readable(inside)).toEqual(['1']);
      await run('rollback', held);
    });
    expect(await readable(acl)).toEqual([]);
  });

  test.skipIf(stack.isOwnHandle)("a finished transaction's handle does nothing in the next one", async ({ world }) => {
    const { acl, transaction } = await openStack(stack, world, { max: 1 });
    const finished = await transaction(async (tx) => tx);
    await transaction(async () => {
      const stale = acl.using(finished.handle);
      await expectCode(stale.repository.grant(report(1), BO, 'read'), 'TRANSACTION_ENDED');
      await expectCode(stale.hasPermission(bo, report(1), 'read'), 'TRANSACTION_ENDED');
      await expectCode(stale.actAs(bo), 'TRANSACTION_ENDED');
    });
    expect(await readable(acl)).toEqual([]);
  });

  withServer('a connection that breaks during a write fails it, and the pool recovers', async ({ world }) => {
    const { acl, name } = await openStack(stack, world);
    await acl.repository.create(report(1));
    await world.db.transaction().execute(async (blocker) => {
      await world.open().using(blocker).repository.grant(report(1), ANA, 'read');
      const failing = expectCode(acl.repository.grant(report(1), BO, 'read'), 'DATABASE_ERROR');
      await until(async () => (await world.sql(terminate(name, `wait_event_type = 'Lock'`))).length > 0);
      await failing;
    });
    const mayRead = acl.hasPermission(bo, report(1), 'read');
    if (stack.hasOneConnection) await expectCode(mayRead, 'DATABASE_ERROR');
    else expect(await mayRead).toBe(false);
  });

  // There postgres.js 3 ends the process with its own next statement, whether or not the ACL is used.
  test.skipIf(stack.isEmbedded || stack.isPostgresJs3)(
    "a connection that breaks in the application's transaction fails checks and writes",
    async ({ world }) => {
      const { acl, name, transaction } = await openStack(stack, world);
      let calls: unknown;
      const failing = transaction(async (tx) => {
        const inside = acl.using(tx.handle);
        await inside.repository.grant(report(1), BO, 'read');
        calls = world
          .sql(terminate(name, `state = 'idle in transaction'`))
          .then(() =>
            Promise.allSettled([
              inside.hasPermission(bo, report(1), 'read'),
              inside.repository.grant(report(2), BO, 'read'),
            ]),
          );
        await calls;
      });
      await expect(failing).rejects.toThrow();
      const failure = expect.stringMatching(/^(DATABASE_ERROR|TRANSACTION_ENDED)$/);
      expect((await calls).map(({ reason }) => reason?.code)).toEqual([failure, failure]);
      expect(await readable(world.open())).toEqual([]);
    },
  );

  test.runIf(stack.isOnPg)('a write that times out in the client is never committed', async ({ world }) => {
    const { acl, transaction } = await openStack(stack, world, { query_timeout: 1500 });
    await world.open().repository.grant(report(1), principal('cy'), 'read');
    await world.sql(`create function ~.slow() returns trigger language plpgsql as 'begin perform pg_sleep(3.5); return null; end';
                     create trigger slow after insert on ~.acl_entry execute function ~.slow()`);
    await transaction((tx) =>
      expectCode(acl.using(tx.handle).repository.grant(report(1), BO, 'read'), 'DATABASE_ERROR'),
    ).catch((error) => expect(error.name).not.toBe('AssertionError'));
    await world.sql('drop function ~.slow cascade');
    expect(await readable(world.open())).toEqual([]);
  });

  test('names that look like SQL, parameters, arrays or dates stay text', async ({ world }) => {
    const { acl, rows, transaction } = await openStack(stack, world);
    const names = [
      '?',
      '??',
      '\\?',
      '$1',
      '$&',
      ':name',
      `o'"neil`,
      '{ROLE_STAFF}',
      'a,b',
      'NULL',
      '2030-01-02T03:04:05.000Z',
      '{"prisma__type":"date"}',
    ];
    await acl.repository.grant(objectIdentity('?$1', 'staff only'), staff, 'read');
    await transaction(async (tx) => {
      for (const name of names) {
        await acl.using(tx.handle).repository.grant(objectIdentity('?$1', name), authority(name), 'read');
        await acl.using(tx.handle).repository.grant(objectIdentity('?$1', `${name}!`), principal(name), 'read');
      }
    });
    const ids = [...names, ...names.map((name) => `${name}!`), 'staff only'];
    const all = sql`(values ${sql.join(ids.map((id) => sql`(${id}::text)`))}) ${sql.id('t?$1')} (${sql.id(`i'"d\\?`)})`;
    for (const name of names) {
      const caller = { name, authorities: [name] };
      const condition = await acl.where(caller, 'read', { type: '?$1', column: `t?$1.i'"d\\?`, idType: 'text' });
      const found = await rows(sql`select * from ${all} where ${condition}`);
      expect(found.flatMap(Object.values).sort()).toEqual([name, `${name}!`]);
      expect(await acl.filter(caller, ids, 'read', { type: '?$1' })).toEqual([name, `${name}!`]);
    }
  });

  test('tracked tables are adopted and listed, and actAs holds for one transaction', async ({ world }) => {
    const { handle, rows, transaction } = await stack.open({ name: world.schema });
    const run = (text, on = { rows }) => on.rows(sql.raw(text.replaceAll('~.', `${world.schema}.`)));
    await run(`create schema ${world.schema}`);
    for (const text of tablesSql().split(';').slice(0, 2)) await run(text);
    await run(`insert into ~.folder (id, owner) values (1, 'bo'), (2, 'ana')`);
    await run(`insert into ~.document (id, folder_id) select n, 1 + n % 2 from generate_series(1, 4) n`);
    const acl = createAcl({ db: handle, schema: world.schema, ...driveOptions(SECURED) });
    await acl.migrate();
    await expectCode(acl.repository.setOwner(doc(1), BO), 'TRACKED');
    await acl.repository.setAccess(doc(1), BO, 'viewer');

    const expected = [{ id: 1 }, { id: 2 }, { id: 4 }];
    for (const readsAll of [false, true]) {
      const condition = await acl.where(bo, 'read', { type: 'Document', readsAll });
      expect(
        await rows(sql`select id from ${sql.id(world.schema, 'document')} where ${condition} order by id`),
      ).toEqual(expected);
    }
    await expectCode(acl.actAs(bo), 'INVALID_ARGUMENT');
    await transaction(async (tx) => {
      await run('set local role pg_read_all_data', tx);
      expect(await run('select id from ~.document', tx)).toEqual([]);
      await acl.using(tx.handle).actAs(bo);
      expect(await run('select id from ~.document order by id', tx)).toEqual(expected);
    });
    await expectCode(
      transaction((tx) => acl.using(tx.handle).actAs(bo)),
      'ROW_SECURITY_BYPASSED',
    );
  });
});

const terminate = (name, condition) =>
  `select pg_terminate_backend(pid, 10000) from pg_stat_activity where application_name = '${name}' and ${condition}`;

test('postgres.js needs no fetch_types, may rename columns, and gets no notices to print', async ({ world }) => {
  const notices = [];
  const transform = { column: { from: (name) => name.toUpperCase() } };
  const { handle, rows } = await STACKS['Drizzle on postgres.js 3'].open({
    name: world.schema,
    fetch_types: false,
    transform,
    onnotice: ({ message }) => notices.push(message),
  });
  await runScenario(world, {
    db: handle,
    rows: async (statement) => (await rows(statement)).map(({ ID }) => ({ id: ID })),
  });
  expect(notices).toEqual([]);
});
