import assert from 'node:assert/strict';
import type { Acl, AclOptions } from 'kysely-acl';
import { TRACKED } from './copies.js';
import type { Run } from './data.js';
import { type Figure, ratio, target } from './figure.js';
import { newest, type, untracked } from './queries.js';
import { dense, inTeams, READERS } from './readers.js';
import { compare, scattered, type Work } from './timing.js';
import type { Workload } from './workload.js';

/** Checks and filters in turns with release 1.0.0, both with no sharing in use and with it. */
export async function* release(run: Run): AsyncGenerator<Figure> {
  const [previous, current, sharing] = await run.copies('previous', 'current', 'sharing');
  // All use one connection, since two backends can differ by more than the releases do.
  const { db, documents } = current;
  const rowsFrom = (next: () => number): { id: number }[] => Array.from({ length: 1000 }, () => ({ id: next() }));
  const page = rowsFrom(scattered(documents));
  const crowded = inTeams(200);

  for (const caller of [dense, crowded]) {
    const readable = ({ acl }: Workload): Promise<object[]> => acl.filter(caller, page, 'read', { type });
    const [expected, withSharing] = [await readable(previous), await readable(sharing)];
    assert.deepEqual(await readable(current), expected);
    assert(expected.every((row) => withSharing.includes(row)));
    for (const row of page.slice(0, 50)) {
      assert.equal(await current.acl.hasPermission(caller, row.id, type, 'read'), expected.includes(row));
    }
  }
  const cached = current.open({ cache: true });
  for (const _ of ['cold', 'warm']) {
    const filter = (acl: Acl): Promise<object[]> => acl.filter(dense, page, 'read', { type });
    assert.deepEqual(await filter(cached), await filter(previous.acl));
  }

  function inTurns(workOn: (acl: Acl, next: () => number) => Work, options: Partial<AclOptions> = {}) {
    const workFor = (copy: Workload, own = {}): Work =>
      workOn(copy.open({ db, ...options, ...own }), scattered(documents));
    const works = [workFor(previous), workFor(current), workFor(sharing), workFor(current, TRACKED)] as const;
    return compare(works, { rounds: 400, sliceMs: 5, budgetMs: 5000 });
  }
  const sharingCosts = (
    name: string,
    [before, plain, shared, tracked]: Awaited<ReturnType<typeof inTurns>>,
  ): Figure[] => [
    ratio(`${name}, against 1.0.0`, plain, before, 1.05),
    ratio(`${name}, with sharing in use, against 1.0.0`, shared, before, 1.25),
    ratio(`${name}, with tracked tables declared, against 1.0.0`, tracked, before),
  ];

  const check = await inTurns((acl, next) => () => acl.hasPermission(dense, next(), type, 'read'));
  yield target('One check', check[1], check[0], 1.1, 0.7);
  yield* sharingCosts('One check', check);

  const filter = await inTurns((acl, next) => () => acl.filter(dense, rowsFrom(next), 'read', { type }));
  yield target('A filter of 1,000', filter[1], filter[0], 1.1, 0.7);
  yield* sharingCosts('Filter 1,000', filter);

  const cachedFilter = await inTurns((acl) => () => acl.filter(dense, page, 'read', { type }), { cache: true });
  yield* sharingCosts('Filter 1,000, strict cache', cachedFilter);

  const crowdedCheck = (copy: Workload): Work => {
    const [acl, next] = [copy.open({ db }), scattered(documents)];
    return () => acl.hasPermission(crowded, next(), type, 'read');
  };
  const [before, after] = await compare([crowdedCheck(previous), crowdedCheck(current)], { rounds: 100, sliceMs: 10 });
  yield target('A check with 200 authorities', after, before, 0.6, 0.3);

  for (const share of ['85%', '2%', '0.5%', '0.02%'] as const) {
    const pageOn = (copy: Workload): Work => {
      const listing = untracked(db, copy.open({ db }));
      return () => listing(READERS[share], newest);
    };
    const times = await compare([pageOn(sharing), pageOn(previous)], { rounds: 20, sliceMs: 20, budgetMs: 1000 });
    yield ratio(`Newest 50, reader of ${share}, with sharing in use, against 1.0.0`, ...times);
  }
}
