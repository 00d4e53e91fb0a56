// One process of the storm. It writes, checks and administers until it is told to stop, and notes all that it sees.
import { subscribe } from 'node:diagnostics_channel';
import { appendFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { Kysely, PostgresDialect, sql } from 'kysely';
import { AclError, createAcl, principal } from 'kysely-acl';
import pg from 'pg';
import * as cells from './cells.js';
import { driftSql, randomWrite } from './tracked.js';

const { now, readerOf } = cells;
const { worker, life, seed, journal, url, standbyUrl, schema, readers } = JSON.parse(process.argv[2]);
const LEVELS = ['read committed', 'repeatable read', 'serializable'];
const deadline = now() + 400_000;
let state = 'running';
process.on('message', (message) => {
  state = message;
});
process.on('disconnect', () => process.exit());

// Written at once, so that it outlives a kill.
const note = (event) => appendFileSync(journal, `${JSON.stringify(event)}\n`);
const codeOf = (error) => (error instanceof AclError ? error.code : `not an AclError: ${error}`);

function connect(connectionString, log?) {
  const pool = new pg.Pool({ connectionString, max: 6, query_timeout: 1500, connectionTimeoutMillis: 1500 });
  pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}));
  return new Kysely({ dialect: new PostgresDialect({ pool }), log });
}

const db = connect(url, ({ level, query }) => {
  if (state === 'die' && level === 'query' && /acl_save_draft/.test(query.sql)) process.kill(process.pid, 'SIGKILL');
});
const acl = createAcl({ db, schema });
subscribe('kysely-acl:retry', ({ attempt }) => note({ kind: 'retry', attempt }));

async function repeat(name, step) {
  const random = cells.seeded(seed + 1000 * worker + 100 * life + name);
  while (state !== 'stop' && now() < deadline) await step(random);
}

/** The user's own transaction. Only a commit that fails leaves the outcome in doubt. */
async function inTransaction(level, work) {
  // With a time-out in the client, Kysely's own rollback could be lost, so each transaction has its own connection.
  const client = new pg.Client({ connectionString: url, connectionTimeoutMillis: 1500 }).on('error', () => {});
  let outcome = 'refused';
  try {
    await client.connect();
    const pool = { connect: async () => Object.assign(client, { release() {} }), end: async () => {} };
    const own = new Kysely({ dialect: new PostgresDialect({ pool }) });
    await own
      .transaction()
      .setIsolationLevel(level)
      .execute(async (trx) => {
        await work(acl.using(trx), trx);
        outcome = 'in doubt';
      });
    return 'acknowledged';
  } catch (error) {
    if (error instanceof AclError) note({ kind: 'error', code: error.code });
    return outcome;
  } finally {
    await client.end();
  }
}

function changesFor(cell, version, random) {
  const { report, folder } = cells.objectsOf(cell);
  const sid = principal(cells.signature(cell, version));
  const pair = random.pick(cells.LEDGERS);
  // Sometimes in the other order, which can deadlock.
  const [first, last] = (random.below(4) === 0 ? pair.toReversed() : pair).map((object) => ({
    action: 'grant',
    object,
    sid,
    permissions: 'read',
  }));
  const store = (object) => [
    { action: 'revoke', object, sid: readerOf(cell) },
    { action: 'grant', object, sid: readerOf(cell), permissions: cells.maskOf(version) },
  ];
  return [
    [...store(report), first],
    [...store(folder), last],
  ];
}

function writing(cell, write) {
  let version = life * 50_000;
  return repeat(cell, async (random) => {
    const way = cell % 2 ? random.pick(LEVELS) : 'apply';
    note({ kind: 'begun', cell, version: ++version, at: now() });
    const outcome = await write(changesFor(cell, version, random), { cell, version, way, random });
    note({ kind: 'write', cell, version, way, outcome, at: now() });
    if (outcome === 'acknowledged') process.send('wrote');
    await sleep(10 + random.below(60));
  });
}

const byApply = ([first, second]) =>
  acl.repository.apply([...first, ...second]).then(
    () => 'acknowledged',
    (error) => {
      note({ kind: 'error', code: codeOf(error) });
      return error.code === 'WRITE_CONFLICT' ? 'refused' : 'in doubt';
    },
  );

const byTransaction = ([first, second], { cell, version, way, random }) =>
  inTransaction(way, async ({ repository, memberships }) => {
    await repository.apply(first);
    await memberships[version % 2 ? 'add' : 'remove'](readerOf(cell), cells.oddAuthority(cell).name);
    await repository.apply(second);
    if (random.below(10) === 0) throw new Error('A change of mind');
  });

function checking([mode, { replica, cache, batchWhileBusy }], index) {
  let onStandby = 0;
  const countReads = ({ level, query }) => {
    if (level === 'query' && query.sql.includes('acl_require_replayed')) onStandby++;
  };
  const standby = replica && { replica: { ...replica, db: connect(standbyUrl, countReads) } };
  // Its own handle, as another process would have: otherwise this one's writes would keep a bounded cache from resting.
  const checker = createAcl({ db: connect(url), schema, cache, batchWhileBusy, ...standby });
  const check = async (random) => {
    const cell = random.pick(cells.CELLS);
    const { report, page, flag } = cells.objectsOf(cell);
    const [start, before] = [now(), { onStandby, hits: checker.cacheStats()?.hits }];
    const [held, leaked] = await Promise.allSettled([
      checker.permissionsOf({ name: readerOf(cell).name }, [report, page, flag]),
      checker.hasPermission(cells.barred, page, 'read'),
    ]);
    for (const { reason } of [held, leaked]) if (reason) note({ kind: 'error', code: codeOf(reason) });
    if (leaked.value !== undefined) note({ kind: 'barred', granted: leaked.value });
    if (held.value) {
      const [versions, odd] = [held.value.slice(0, 2).map(cells.versionOf), held.value[2].includes('read')];
      const from = { cache: checker.cacheStats()?.hits > before.hits, standby: onStandby > before.onStandby };
      note({ kind: 'read', mode, cell, versions, odd, start, end: now(), from });
    }
  };
  // Four at once, each in a tick of its own, so that some have to wait.
  const atOnce = batchWhileBusy ? 4 : 1;
  return repeat(10 + index, async (random) => {
    const checks = [];
    while (checks.length < atOnce) {
      checks.push(check(random));
      await new Promise(setImmediate);
    }
    await Promise.all(checks);
    await sleep(random.below(40 * atOnce));
  });
}

let signed = 0;
const administering = () =>
  repeat(50, async (random) => {
    const sid = principal(`signed-${worker}-${life}-${signed++}`);
    const level = random.pick([undefined, ...LEVELS]);
    const sign = (on) =>
      on.repository
        .as(cells.admin)
        .grant(cells.VAULT, sid, 'read')
        .then(() => 'allowed', codeOf)
        .then((result) => note({ kind: 'administered', result }));
    if (!level) await sign(acl);
    else {
      await inTransaction(level, async (inside) => {
        // The snapshot may be taken before the revoke, and the write made after it; or the commit may be late.
        await inside.hasPermission(cells.admin, cells.VAULT, 'admin');
        await sleep(random.below(40));
        await sign(inside);
        await sleep(random.below(40));
      });
    }
    await sleep(random.below(60));
  });

const shelving = () =>
  repeat(60, async (random) => {
    const done = [];
    const outcome = await inTransaction(random.pick(LEVELS), async (_, trx) => {
      for (const { action, text } of [randomWrite(schema, random), randomWrite(schema, random)]) {
        const { rows } = await sql.raw(text).execute(trx).catch(noteSqlError);
        if (rows.length > 0) done.push(action);
      }
      if (random.below(10) === 0) throw new Error('A change of mind');
    });
    if (outcome === 'acknowledged') for (const action of done) note({ kind: 'tracked', action });
    // Now as well as at the end, because the next write to a row would correct its ACL.
    const drift = await sql
      .raw(driftSql(schema))
      .execute(db)
      .catch(() => undefined);
    if (drift) note({ kind: 'compared', drift: drift.rows });
    await sleep(random.below(60));
  });

function noteSqlError(error) {
  if (error instanceof pg.DatabaseError) note({ kind: 'sql error', code: error.code, message: error.message });
  throw error;
}

await Promise.all([
  writing(2 * worker, byApply),
  writing(2 * worker + 1, byTransaction),
  ...Object.entries(readers).map(checking),
  administering(),
  shelving(),
]);
process.exit();
