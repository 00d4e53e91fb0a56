import { objectIdentity, principal } from 'kysely-acl';
import type { Run } from './data.js';
import { type Figure, formatNumber } from './figure.js';
import { dense } from './readers.js';
import { scattered, type Work } from './timing.js';

const CALLERS = 64;
const ROUNDS = 3;
const ROUND_MS = 2000;
/** The documents in use, which fit in a cache of the default size. */
const WORKING_SET = 20_000;

interface Load {
  readonly read: Work;
  readonly write?: Work;
  readonly latencies: number[];
  elapsedMs: number;
}

/** Each caller waits for its answer, then comes back in a new turn of the event loop, as a new request would. */
async function runRound(load: Load): Promise<void> {
  const start = performance.now();
  let calls = 0;
  const caller = async (): Promise<void> => {
    while (performance.now() - start < ROUND_MS) {
      await new Promise(setImmediate);
      const asked = performance.now();
      if (load.write && ++calls % 100 === 0) await load.write();
      else {
        await load.read();
        load.latencies.push(performance.now() - asked);
      }
    }
  };
  await Promise.all(Array.from({ length: CALLERS }, caller));
  load.elapsedMs += performance.now() - start;
}

const perSecond = ({ latencies, elapsedMs }: Load): number => (1000 * latencies.length) / elapsedMs;
const p99 = ({ latencies }: Load): number =>
  Float64Array.from(latencies).sort()[Math.floor(0.99 * latencies.length)] ?? 0;

export async function* concurrency(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
  const nextId = scattered(workload.documents);
  const documents = Array.from({ length: WORKING_SET }, () => objectIdentity('Document', nextId()));
  const nextPlace = scattered(WORKING_SET);
  const next = () => documents[nextPlace() - 1] as (typeof documents)[number];
  const guest = principal('busy guest');
  // The other sections share these rows.
  run.atEnd(() => workload.acl.repository.removeSid(guest).then(() => workload.vacuum()));

  const bare: Load = { read: workload.roundTrip, latencies: [], elapsedMs: 0 };
  const loads = new Map<string, Load>();
  for (const [name, cache] of [
    ['no cache', false],
    ['strict cache', {}],
    ['bounded cache', { maxStalenessMs: 1000 }],
  ] as const) {
    const acl = workload.open({ cache });
    let writes = 0;
    loads.set(name, {
      read: () => acl.hasPermission(dense, next(), 'read'),
      write: () => acl.repository[writes++ % 2 ? 'grant' : 'deny'](next(), guest, 'write'),
      latencies: [],
      elapsedMs: 0,
    });
    await acl.filter(dense, documents, 'read');
  }
  for (let round = 0; round < ROUNDS; round++) for (const load of [bare, ...loads.values()]) await runRound(load);

  for (const [name, load] of loads) {
    const title = `${CALLERS} callers, 1% writes, ${name}`;
    yield {
      name: `${title}: time for each check`,
      value: perSecond(bare) / perSecond(load),
      unit: '×',
      detail: `${formatNumber(perSecond(load))} checks/s; ${formatNumber(perSecond(bare))} round trips/s`,
    };
    yield {
      name: `${title}: p99`,
      value: p99(load) / p99(bare),
      unit: '×',
      detail: `${formatNumber(p99(load))} ms / ${formatNumber(p99(bare))} ms`,
    };
  }
}
