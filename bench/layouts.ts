import { checkedTurns, TIMEOUT_MS, type Timing } from './checked-turns.js';
import { PARTITIONS, TRACKED, TRACKED_UUIDS } from './copies.js';
import type { Run } from './data.js';
import { type Figure, ratio } from './figure.js';
import { COUNT, PAGE, TITLES } from './pages.js';
import { count, lastById, newest, tracked, untracked } from './queries.js';
import { READERS } from './readers.js';

/** UUID ids and partitions, in turns with integers on one table. */
export async function* layouts(run: Run): AsyncGenerator<Figure> {
  const [current, uuid] = await run.copies('current', 'uuid');
  const { db } = current;
  const [acl, withUuids] = [current.open(TRACKED), uuid.open({ db, ...TRACKED_UUIDS })];
  const others = [
    { layout: 'UUID ids', acl: withUuids, table: `${uuid.schema}.document`, idType: 'uuid' },
    { layout: `${PARTITIONS} partitions`, acl, table: 'partitioned', idType: 'bigint' },
    {
      layout: `UUID ids in ${PARTITIONS} partitions`,
      acl: withUuids,
      table: `${uuid.schema}.partitioned`,
      idType: 'uuid',
    },
  ] as const;
  const ways = {
    tracked: [tracked(db, acl), ...others.map(({ acl, table }) => tracked(db, acl, table))],
    'not tracked': [untracked(db, acl), ...others.map(({ acl, table, idType }) => untracked(db, acl, table, idType))],
  };

  // The reads follow each other, so the pool has just this connection.
  await current.run(`set statement_timeout = ${TIMEOUT_MS}`);

  for (const [title, query, kind, turns] of [
    [TITLES.newest, newest, 'page', { ...PAGE, leastRounds: 3 }],
    [TITLES.lastById, lastById, 'page', { ...PAGE, leastRounds: 3 }],
    [TITLES.count, count, 'count', COUNT],
  ] as const) {
    for (const share of ['0.02%', '2%', '10%', '85%'] as const) {
      for (const [way, listings] of Object.entries(ways)) {
        const name = `${title}, reader of ${share}, ${way}`;
        const reads = listings.map((listing) => () => listing(READERS[share], query));
        const [plain, ...rest] = (await checkedTurns(name, reads, { ...turns, budgetMs: 500 })).timings;
        for (const [index, { layout }] of others.entries()) {
          const { ms, isCutShort } = rest[index] as Timing;
          const caseOf = `Any ${kind} with ${layout}, against integers on one table`;
          yield { ...ratio(`${name}, ${layout}`, ms, plain?.ms ?? 0, 2), isCutShort, caseOf };
        }
      }
    }
  }
}
