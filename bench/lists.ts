import assert from 'node:assert/strict';
import type { Run } from './data.js';
import { type Figure, ratio } from './figure.js';
import { count, documentsIn, newest, READS_ALL, type, untracked } from './queries.js';
import { dense, inTeams, sparse, team, unseen } from './readers.js';
import { compare } from './timing.js';

/** Pages of a table that is not tracked, in round trips, and a count against one with no ACLs. */
export async function* lists(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
  const { acl, db } = workload;
  const listing = untracked(db, acl);

  for (const [name, reader, required, aim] of [
    ['reader of 85%', dense, 120, 20],
    ['reader of 0.5%', team, 120, 40],
    ['reader of 0.02%', sparse, 120, 20],
    ['500 authorities', inTeams(500)],
  ] as const) {
    const [rows, [total]] = [await listing(reader, newest), await listing(reader, count)];
    assert.deepEqual(await acl.filter(reader, rows, 'read', { type }), rows);
    assert.equal(rows.length, Math.min(50, Number(total?.count)));
    yield workload.inRoundTrips(() => listing(reader, newest), { name: `Newest 50, ${name}`, required, aim });
    const first = { name: `Newest 50 on the first call, ${name}`, required, aim };
    yield workload.inRoundTrips(() => listing(unseen(reader), newest), first);
  }

  const times = await compare([() => listing(dense, count, READS_ALL), () => count(documentsIn(db))], {
    rounds: 7,
    sliceMs: 150,
  });
  yield ratio('Count with readsAll, reader of 85%, against no ACLs', ...times, 10);
}
