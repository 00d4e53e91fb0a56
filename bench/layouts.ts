import { checkedTurns, TIMEOUT_MS, type Timing } from './checked-turns.js';
import { COPIES, PARTITIONS } from './copies.js';
import type { Run } from './data.js';
import { type Figure, ratio } from './figure.js';
import { PAGE, TITLES } from './pages.js';
import { count, lastById, newest, tracked, untracked } from './queries.js';
import { READERS, SHARES } from './readers.js';

const LAYOUTS = [
  { copy: 'current', layout: 'integers on one table', idType: 'bigint' },
  { copy: 'uuid', layout: 'UUID ids', idType: 'uuid' },
  { copy: 'partitioned', layout: `${PARTITIONS} partitions`, idType: 'bigint' },
  { copy: 'both', layout: `UUID ids in ${PARTITIONS} partitions`, idType: 'uuid' },
] as const;

/** UUID ids and partitions, in turns with integers on one table. */
export async function* layouts(run: Run): AsyncGenerator<Figure> {
  const opened = [];
  for (const { copy, idType } of LAYOUTS) {
    const [workload] = await run.copies(copy);
    // The reads follow each other, so the pool has just this connection.
    await workload.run(`set statement_timeout = ${TIMEOUT_MS}`);
    opened.push({ db: workload.db, acl: workload.open(COPIES[copy].tables), idType });
  }
  const ways = {
    tracked: opened.map(({ db, acl }) => tracked(db, acl)),
    'not tracked': opened.map(({ db, acl, idType }) => untracked(db, acl, idType)),
  };

  for (const [title, query, kind, turns] of [
    [TITLES.newest, newest, 'page', { ...PAGE, leastRounds: 3 }],
    [TITLES.lastById, lastById, 'page', { ...PAGE, leastRounds: 3 }],
    [TITLES.count, count, 'count', { ...PAGE, leastRounds: 2 }],
  ] as const) {
    for (const share of SHARES) {
      for (const [way, listings] of Object.entries(ways)) {
        const name = `${title}, reader of ${share}, ${way}`;
        const reads = listings.map((listing) => () => listing(READERS[share], query));
        const [plain, ...rest] = (await checkedTurns(name, reads, { ...turns, budgetMs: 500 })).timings;
        for (const [index, { layout }] of LAYOUTS.slice(1).entries()) {
          const { ms, isCutShort } = rest[index] as Timing;
          const caseOf = `Any ${kind} with ${layout}, against integers on one table`;
          yield { ...ratio(`${name}, ${layout}`, ms, plain?.ms ?? 0, 2), isCutShort, caseOf };
        }
      }
    }
  }
}
