import assert from 'node:assert/strict';
import { setTimeout as sleep } from 'node:timers/promises';
import type * as Library from 'kysely-acl';
import { previousRelease as old } from './copies.js';
import type { Run } from './data.js';
import { type Figure, formatNumber } from './figure.js';
import { dense } from './readers.js';
import { scattered } from './timing.js';

const CALLERS = 4;

/** Upgrades the workload from release 1.0.0, while that release checks and writes. */
export async function* upgrade(run: Run): AsyncGenerator<Figure> {
  const { documents } = run;
  const workload = run.scratch('upgrade', documents);
  const { db, schema, acl } = workload;
  const previous = old.createAcl({ db, schema });
  const next = scattered(documents);

  /** The milliseconds that `work` takes, and those of the slowest check meanwhile. */
  async function underTraffic(library: typeof Library, work: () => Promise<unknown>): Promise<[number, number]> {
    const serving = library.createAcl({ db, schema });
    let [isDone, slowest] = [false, 0];
    const check = async (): Promise<void> => {
      while (!isDone) {
        const start = performance.now();
        await serving.hasPermission(dense, next(), 'Document', 'read');
        slowest = Math.max(slowest, performance.now() - start);
      }
    };
    const write = async (): Promise<void> => {
      while (!isDone) {
        await serving.repository.grant(
          library.objectIdentity('Document', next()),
          library.principal('user-1'),
          'write',
        );
        await sleep(10);
      }
    };
    const traffic = Promise.all([write(), ...Array.from({ length: CALLERS }, check)]);
    await sleep(2000);
    slowest = 0;
    const start = performance.now();
    await work();
    const took = performance.now() - start;
    // Long enough for every connection to compile the new functions.
    await sleep(500);
    isDone = true;
    await traffic;
    return [took, slowest];
  }

  await workload.load(previous);
  const [, usual] = await underTraffic(old, () => sleep(1000));
  const figures = (name: string, [took, slowest]: [number, number]): Figure[] => [
    { name, value: took / 1000, unit: 's', detail: '' },
    {
      name: `${name}: the slowest check, against none running`,
      value: slowest / usual,
      unit: '×',
      detail: `${formatNumber(slowest)} ms / ${formatNumber(usual)} ms`,
    },
  ];
  yield* figures('An upgrade from 1.0.0', await underTraffic(old, () => acl.migrate()));
  yield* figures(
    'finishUpgrade',
    await underTraffic(await import('kysely-acl'), () => acl.migrate({ finishUpgrade: true })),
  );
  await assert.rejects(previous.hasPermission(dense, 1, 'Document', 'read'), { code: 'SCHEMA_TOO_NEW' });
}
