import assert from 'node:assert/strict';
import { objectIdentity, principal } from 'kysely-acl';
import type { Run } from './data.js';
import { type Figure, ratio } from './figure.js';
import { type } from './queries.js';
import { dense, inTeams, type Reader } from './readers.js';
import { compare, scattered, type Work } from './timing.js';
import type { Workload } from './workload.js';

export async function* checks(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
  const smaller = run.scratch('tenth', Math.round(run.documents / 10));
  await smaller.load();
  const { acl, documents } = workload;
  // One for each workload, so that no measurement repeats the ids of the one before.
  const sequences = new Map<Workload, () => number>();
  const check = (on: Workload, caller: Reader = dense): Work => {
    const next = sequences.get(on) ?? scattered(on.documents);
    sequences.set(on, next);
    return () => on.acl.hasPermission(caller, next(), type, 'read');
  };
  // As in a service that has been running: the code is compiled, and the indexes' pages have been met.
  for (const on of [workload, smaller]) await compare([check(on)], { rounds: 0, sliceMs: 1000 });
  yield workload.inRoundTrips(check(workload), { name: 'One check, no cache', required: 3, aim: 1.5 });
  yield workload.inRoundTrips(check(workload, inTeams(500)), { name: 'One check, 500 authorities' });

  const level = (depth: number) => objectIdentity('Level', depth);
  await smaller.acl.repository.apply([
    { action: 'grant', object: level(1), sid: principal(dense.name), permissions: 'read' },
    ...Array.from({ length: 49 }, (_, i) => ({
      action: 'create' as const,
      object: level(i + 2),
      parent: level(i + 1),
    })),
  ]);
  const deepCheck = (): Promise<boolean> => smaller.acl.hasPermission(dense, level(50), 'read');
  assert(await deepCheck());
  yield smaller.inRoundTrips(deepCheck, { name: 'One check, 50 levels deep' });

  const [large, small] = await compare([check(workload), check(smaller)]);
  yield ratio('One check, against a tenth of the documents', large, small, 1.5);

  const next = scattered(documents);
  const rows = (): { id: number }[] => Array.from({ length: 1000 }, () => ({ id: next() }));
  yield workload.inRoundTrips(() => acl.filter(dense, rows(), 'read', { type }), {
    name: 'Filter 1,000 scattered ids, no cache',
    required: 250,
    aim: 100,
  });

  const page = rows();
  for (const [name, maxStalenessMs] of [
    ['strict', 0],
    ['bounded', 1000],
  ] as const) {
    const cached = workload.open({ cache: { maxStalenessMs } });
    const filter = () => cached.filter(dense, page, 'read', { type });
    for (const _ of ['cold', 'warm']) assert.deepEqual(await filter(), await acl.filter(dense, page, 'read', { type }));
    yield workload.inRoundTrips(filter, { name: `Filter 1,000, ${name} cache`, required: 6, aim: 2 });
    if (maxStalenessMs > 0) continue;
    yield workload.inRoundTrips(() => cached.hasPermission(dense, page[0], 'read', { type }), {
      name: 'One check, strict cache',
    });
  }
}
