import { sql } from 'kysely';
import { expect } from 'vitest';
import { BO, bo, report, test } from '../../harness/fixtures.js';
import { PLANS, withPlan } from '../../harness/plans.js';

const UUID = '0b6f7a52-0000-4000-8000-00000000000a';
const OTHER = '0b6f7a52-0000-4000-8000-00000000000b';
const MAX = '9223372036854775807';
const type = 'Report';

// Each case: the column's type and idType, its values, the ids that are granted, and the rows that a check then finds.
test.for([
  ['char(5)', 'text', ['abc', 'de', 'fghij'], ['abc', 'de   ', 'fghij'], ['de   ', 'fghij']],
  ['char(36)', 'text', [UUID.toUpperCase(), 'abc'], [UUID, 'abc'], [UUID.toUpperCase()]],
  ['varchar(5)', 'text', ['abc', 'abc ', 'de', 'de '], ['abc', 'de '], ['abc', 'de ']],
  [
    'uuid',
    'uuid',
    [UUID, OTHER],
    [UUID, OTHER.replaceAll('-', ''), `{${OTHER}}`, `${OTHER.slice(0, -1)}g`, '-'.repeat(36)],
    [UUID],
  ],
  ['name', 'text', ['abc', 'ABC'], ['abc'], ['abc']],
  ['numeric', 'integer', ['7', '7.0', '8.5'], [7, 8, 9], ['7']],
  ['numeric', 'bigint', [MAX, '9223372036854775808', '99999999999999999999', 'NaN'], [MAX], [MAX]],
  ['numeric(5, 2)', 'bigint', ['7'], [7], []],
  ['smallint', 'integer', ['7', '8'], [7], ['7']],
])(
  'where and filter give the same rows of a %s column',
  async ([sqlType, idType, values, granted, expected], { acl, db, world }) => {
    for (const id of granted) await acl.repository.grant(report(id), BO, 'read');
    const rows = sql`(select unnest(${values}::${sql.raw(sqlType)}[]) as id) r`;
    const idsWhere = async (condition) =>
      (await sql`select id from ${rows} where ${condition}`.execute(db)).rows.map(({ id }) => `${id}`);
    const all = await idsWhere(sql`true`);
    expect(await acl.filter(bo, all, 'read', { type })).toEqual(expected);

    const listers = [acl, ...Object.values(PLANS).map((plan) => withPlan(world, plan))];
    for (const lister of listers) {
      const readable = await lister.where(bo, 'read', { type, column: 'id', idType });
      expect((await idsWhere(readable)).sort()).toEqual(expected);
      expect(await idsWhere(sql`not ${readable}`)).toEqual(all.filter((id) => !expected.includes(id)));
    }
  },
);

test.for(['integer', 'text'])(
  'a %s column may be a grouped expression or a window',
  async (idType, { acl, db, world }) => {
    await acl.repository.grant(report(1), BO, 'read');
    const rows = sql.raw(`(select n, n::${idType} as id from generate_series(1, 3) n) r`);
    const values = async (query) => (await query.execute(db)).rows.map(({ v }) => v);
    const [key, next] = [sql`coalesce(r.id, '0')`, sql`lead(r.id, 1, r.id) over (order by n)`];
    for (const plan of Object.values(PLANS)) {
      const on = (column) => withPlan(world, plan).where(bo, 'read', { type, column, idType });
      expect(await values(sql`select max(n) v from ${rows} group by ${key} having ${await on(key)}`)).toEqual([1]);
      expect(await values(sql`select ${await on(next)} v from ${rows} order by n`)).toEqual([false, false, false]);
    }
  },
);
