import assert from 'node:assert/strict';
import { checkedTurns } from './checked-turns.js';
import { TRACKED } from './copies.js';
import type { Run } from './data.js';
import { type Figure, ratio, target } from './figure.js';
import { count, lastById, newest, one, type Query, READS_ALL, tracked, untracked } from './queries.js';
import { READERS, type Reader, SHARES, type Share, unseen } from './readers.js';
import { compare, type Turns } from './timing.js';

const KNOWN_COUNTS: Partial<Record<Share, string>> = { '0.02%': '198', '0.5%': '4697', '85%': '855112' };

export const TITLES = {
  newest: 'Newest 50',
  first: 'Newest 50 on the first call',
  lastById: 'Last 50 by id',
  count: 'Count',
  hinted: 'Count with readsAll',
  one: 'One row',
};

export const PAGE: Turns = { rounds: 100, sliceMs: 25, budgetMs: 700, leastRounds: 5 };

/** Long enough for most calls to find their pages in the buffers. */
const ALL_READERS: Turns = { rounds: 5, sliceMs: 60, warmUp: false };

/** The milliseconds of release 1.0.0, and of this one on a tracked table and on one that is not. */
type Times = Record<'previous' | 'tracked' | 'not tracked', number>;
type ByReader = [Share, Times][];

const WAYS = ['tracked', 'not tracked'] as const;

const timesOf = ([previous = 0, tracked = 0, untracked = 0]: number[]): Times => ({
  previous,
  tracked,
  'not tracked': untracked,
});

function worst(title: string, readers: ByReader, way: (typeof WAYS)[number], required?: number, aim?: number): Figure {
  const slowest = (of: keyof Times): [Share, Times] => readers.reduce((a, b) => (b[1][of] > a[1][of] ? b : a));
  const [[ourReader, ours], [theirReader, theirs]] = [slowest(way), slowest('previous')];
  const figure = target(`Worst ${title}, ${way}`, ours[way], theirs.previous, required, aim);
  return { ...figure, detail: `${figure.detail}; readers of ${ourReader} / ${theirReader}` };
}

/** Each reader's pages, count and single row, in turns with release 1.0.0, on one table and one connection. */
export async function* pages(run: Run): AsyncGenerator<Figure> {
  const [current, previous] = await run.copies('current', 'previous');
  const { db } = current;
  const listings = [
    untracked(db, previous.open({ db })),
    tracked(db, current.open(TRACKED)),
    untracked(db, current.acl),
  ];
  const measured = { newest: [], first: [], lastById: [], count: [], hinted: [], one: [] } as Record<
    keyof typeof TITLES,
    ByReader
  >;

  for (const share of SHARES) {
    const reader = READERS[share];
    const measure = async (name: keyof typeof TITLES, query: Query, turns: Turns, caller = (): Reader => reader) => {
      // Release 1.0.0 has no hint.
      const hint = (index: number) => (name === 'hinted' && index > 0 ? READS_ALL : undefined);
      const reads = listings.map((listing, index) => () => listing(caller(), query, hint(index)));
      const { answer, timings } = await checkedTurns(`${TITLES[name]}, reader of ${share}`, reads, turns);
      measured[name].push([share, timesOf(timings.map(({ ms }) => ms))]);
      return answer;
    };
    const [row] = await measure('newest', newest, PAGE);
    await measure('first', newest, PAGE, () => unseen(reader));
    await measure('lastById', lastById, PAGE);
    await measure('one', one(row?.id ?? 1), { ...PAGE, sliceMs: 10, budgetMs: 300 });
    const [total] = await measure('count', count, PAGE);
    if (share === '2%') await measure('hinted', count, PAGE);
    if (run.documents === 1_000_000 && KNOWN_COUNTS[share]) assert.equal(total?.count, KNOWN_COUNTS[share]);
  }

  // The slowest readers of two releases differ, and the machine's pace changes. So here all the readers take turns.
  const together = async (query: Query, as = (reader: Reader): Reader => reader): Promise<ByReader> => {
    const reads = SHARES.flatMap((share) => listings.map((listing) => () => listing(as(READERS[share]), query)));
    const times = await compare(reads, ALL_READERS);
    return SHARES.map((share) => [share, timesOf(times.splice(0, listings.length))]);
  };
  const [newests, firsts, lasts] = [await together(newest), await together(newest, unseen), await together(lastById)];
  yield worst('newest 50', newests, 'tracked', 0.4, 0.15);
  yield worst('newest 50', newests, 'not tracked', 0.8, 0.4);
  for (const way of WAYS) yield worst("newest 50, on a reader's first call", firsts, way);
  yield worst('last 50 by id', lasts, 'tracked', 0.2, 0.05);
  yield worst('last 50 by id', lasts, 'not tracked', 0.33, 0.15);
  const [hinted, plain] = [measured.hinted, measured.count].map((all) => new Map(all).get('2%')) as [Times, Times];
  yield target('Count for the reader of 2%, tracked, with readsAll', hinted.tracked, hinted.previous, 0.2, 0.1);
  yield ratio('Count for the reader of 2%, tracked, with no hint', plain.tracked, plain.previous);

  for (const [name, readers] of Object.entries(measured)) {
    for (const [share, times] of readers) {
      for (const way of WAYS) {
        const title = `${TITLES[name as keyof typeof TITLES]}, reader of ${share}, ${way}, against 1.0.0`;
        yield { ...ratio(title, times[way], times.previous, 1.3), caseOf: "Any reader's page, count or single row" };
      }
    }
  }
}
