import fc from 'fast-check';
import { importCsv } from 'kysely-acl/csv';
import { expect } from 'vitest';
import { expectCode, range, test } from '../harness/fixtures.js';
import { SEED } from '../oracle/arbitraries.js';
import { file, MEMBERS } from './files.js';

const links = (pairs) => file(MEMBERS, ...pairs.map(([member, of]) => `authority,R${member},R${of}`));
const chain = (size) => range(size).map((n) => [n, n + 1]);
const SHAPES = {
  'a chain': chain,
  'a shuffled chain': (size) => range(size).map((n) => [(n * 7) % size, ((n * 7) % size) + 1]),
  'a wide fan': (size) =>
    range(size / 2).flatMap((n) => [
      [`a${n}`, 0],
      [0, `b${n}`],
    ]),
  diamonds: (size) =>
    range(size / 4).flatMap((n) =>
      ['a', 'b'].flatMap((side) => [
        [n, side + n],
        [side + n, n + 1],
      ]),
    ),
};

// An import reads 10 to 30 rows for each membership, depending on the shape and on the planner's statistics. Walking the
// chain again for each one would read several hundred.
const MOST_ROWS_EACH = 60;

/** The rows that an import reads from every table and index, its temporary ones aside. */
async function rowsRead(acl, world, pairs) {
  const trx = await world.db.startTransaction().execute();
  // On a table of a few pages, the planner may rightly scan it all for each foreign key, depending on its statistics.
  await world.sql('set local enable_seqscan = off; set local jit = off', trx);
  const soFar = async () => {
    const [{ rows }] = await world.sql(
      `select sum(pg_stat_get_xact_tuples_returned(oid)) as rows from pg_class where relnamespace = '${world.schema}'::regnamespace`,
      trx,
    );
    return Number(rows);
  };
  const before = await soFar();
  expect((await importCsv(acl.using(trx), [links(pairs)])).changed.memberships).toBe(pairs.length);
  const rows = (await soFar()) - before;
  await trx.rollback().execute();
  return rows;
}

test.for(Object.entries(SHAPES))(
  'importing %s reads a few rows for each membership',
  async ([, make], { acl, world }) => {
    expect(await rowsRead(acl, world, make(400))).toBeLessThan(MOST_ROWS_EACH * 400);
  },
);

test('links into a long stored chain follow it once, and one that closes it is refused', async ({ acl, world }) => {
  await importCsv(acl, [links(chain(1000))]);
  expect(
    await rowsRead(
      acl,
      world,
      range(1000).map((n) => [`a${n}`, n]),
    ),
  ).toBeLessThan(MOST_ROWS_EACH * 1000);
  await expectCode(
    importCsv(acl, [
      links([
        [0, 1],
        [1001, 1],
      ]),
    ]),
    'CYCLE',
    /line 3: This membership is part of a cycle/,
  );
});

test('the first row that lies on a cycle is named, and no other', async ({ acl }) => {
  const graphs = fc.array(fc.tuple(fc.nat(7), fc.nat(7)), { minLength: 3, maxLength: 8 });
  for (const pairs of fc.sample(graphs, { seed: SEED, numRuns: 12 })) {
    const index = pairs.findIndex(([member, of]) => {
      const reached = new Set([of]);
      for (const node of reached) for (const [from, to] of pairs) if (from === node) reached.add(to);
      return reached.has(member);
    });
    const importing = importCsv(acl, [links(pairs)], { dryRun: true });
    if (index < 0) expect((await importing).read.memberships).toBe(pairs.length);
    else await expectCode(importing, 'CYCLE', `line ${index + 2}:`);
  }
});

test('a stored cycle does not stop an import that only leads into it', async ({ acl, world }) => {
  await importCsv(acl, [links([[1, 2]])]);
  await world.sql('insert into ~.acl_membership select authority, member from ~.acl_membership');
  expect(
    (
      await importCsv(acl, [
        links([
          [0, 1],
          [2, 3],
        ]),
      ])
    ).changed.memberships,
  ).toBe(2);
});
