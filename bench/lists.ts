import assert from 'node:assert/strict';
import type { Caller } from 'kysely-acl';
import { type Figure, ratio } from './figure.js';
import { compare } from './timing.js';
import { crowded, dense, fiftieth, sparse, team, tenth, type Workload } from './workload.js';

const type = 'Document';

export async function* lists(workload: Workload): AsyncGenerator<Figure> {
  const { acl, db } = workload;
  const readable = (caller: Caller, by = acl) =>
    by.where(caller, 'read', { type, column: 'document.id', idType: 'bigint' });
  const newest = db.selectFrom('document').selectAll().orderBy('updated_at', 'desc').orderBy('id', 'desc');
  const counting = db.selectFrom('document').select((eb) => eb.fn.countAll<string>().as('count'));
  const count = async (caller: Caller) => Number((await counting.where(await readable(caller)).execute())[0]?.count);

  if (workload.documents === 1_000_000) {
    assert.deepEqual([await count(dense), await count(team), await count(sparse)], [855_112, 4697, 198]);
  }

  for (const [reader, caller, required, aim] of [
    ['dense reader', dense, 120, 20],
    ['team reader', team, 120, 40],
    ['sparse reader', sparse, 120, 20],
    ['reader of a tenth', tenth],
    ['reader of a fiftieth', fiftieth],
    ['500 authorities', crowded],
  ] as const) {
    // An Acl remembers a reader's plan for a moment. A new one, as `using` gives, has to probe.
    const page = async (by = acl.using(db.withoutPlugins())) =>
      newest
        .where(await readable(caller, by))
        .limit(50)
        .execute();
    const rows = await page();
    assert.deepEqual(await acl.filter(caller, rows, 'read', { type }), rows);
    assert.equal(rows.length, Math.min(50, await count(caller)));
    yield workload.inRoundTrips(() => page(acl), { name: `Newest 50, ${reader}`, required, aim });
    yield workload.inRoundTrips(page, { name: `Newest 50, ${reader}, with a probe each time`, required, aim });
  }

  const [withAcls, plain] = await compare([() => count(dense), () => counting.execute()], { rounds: 7, sliceMs: 150 });
  yield ratio(
    `Count the dense reader's ${(await count(dense)).toLocaleString('en')}, against no ACLs`,
    withAcls,
    plain,
    10,
  );
}
