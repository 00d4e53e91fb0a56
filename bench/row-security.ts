import assert from 'node:assert/strict';
import { type ControlledTransaction, sql } from 'kysely';
import { TRACKED } from './copies.js';
import type { Run } from './data.js';
import { type Figure, formatMs, ratio } from './figure.js';
import { documentsIn, newest, one, type Row, tracked, type } from './queries.js';
import { dense, READERS, type Reader } from './readers.js';
import { compare, scattered, type Turns } from './timing.js';
import type { Tables, Workload } from './workload.js';

/** Two tables push each other out of the buffers, so a turn must be long enough for most calls to find theirs. */
export const LONG_TURNS: Turns = { rounds: 3, sliceMs: 400, warmUp: false };

export async function sidsOf({ db }: Workload, { name, authorities }: Reader): Promise<number[]> {
  const { rows } = await sql<{ id: number }>`
    select id::integer from acl_sid where sid = any(${[name, ...authorities]})`.execute(db);
  return rows.map(({ id }) => id);
}

type Transaction = ControlledTransaction<Tables>;

/** Makes a role to which the policies apply. The result begins a transaction in which both policies know the reader. */
export async function underPolicies(run: Run, workload: Workload): Promise<(reader: Reader) => Promise<Transaction>> {
  const { db, acl, schema } = workload;
  // Roles belong to the whole server.
  const role = `kysely_acl_bench_${process.pid}`;
  await workload.run(
    `create role ${role}; grant usage on schema ${schema} to ${role}; grant select on document, tuned to ${role}`,
  );
  run.atEnd(() => workload.run(`drop owned by ${role}; drop role ${role}`));
  return async (reader) => {
    const sids = await sidsOf(workload, reader);
    const trx = await db.startTransaction().execute();
    run.atEnd(async () => trx.isRolledBack || trx.rollback().execute());
    await sql`select set_config('tuned.sids', ${`{${sids}}`}, true), set_config('role', ${role}, true)`.execute(trx);
    await acl.using(trx).actAs(reader);
    return trx;
  };
}

/** A read by id, as the manual advises it without row security. */
export async function checkAndRead({ db, acl }: Workload, reader: Reader, id: number): Promise<Row[]> {
  const isAllowed = await acl.hasPermission(reader, id, type, 'read');
  const rows = await one(id)(documentsIn(db));
  return isAllowed ? rows : [];
}

/** The generated policy, in turns with `acl.where` and with a policy that is written for the workload. */
export async function* rowSecurity(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
  const { db, documents } = workload;
  const acl = workload.open(TRACKED);
  const actingAs = await underPolicies(run, workload);
  for (const share of ['85%', '10%', '2%', '0.5%', '0.02%'] as const) {
    const reader = READERS[share];
    const trx = await actingAs(reader);
    if (reader === dense) {
      const [next, nextToo] = [scattered(documents), scattered(documents)];
      const reads = [() => one(next())(documentsIn(trx)), () => checkAndRead(workload, reader, nextToo())] as const;
      for (let each = 0; each < 50; each++) assert.deepEqual(await reads[0](), await reads[1]());
      yield ratio('One row under row security, against a check and a read', ...(await compare(reads)), 2);
    }
    const pages = [
      () => newest(documentsIn(trx)),
      () => newest(documentsIn(trx, 'tuned')),
      () => tracked(db, acl)(reader, newest),
    ] as const;
    const expected = await pages[2]();
    for (const page of pages.slice(0, 2)) assert.deepEqual(await page(), expected);
    const [secured, tuned, listed] = await compare(pages, LONG_TURNS);
    const figure = ratio(`Newest 50 under row security, reader of ${share}, against a tuned policy`, secured, tuned, 1);
    yield { ...figure, detail: `${figure.detail}; where takes ${formatMs(listed)}` };
    await trx.rollback().execute();
  }
}
