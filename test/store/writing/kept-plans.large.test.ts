import { principal } from 'kysely-acl';
import { expect } from 'vitest';
import { BO, bo, folder, range, report, staff, test } from '../../harness/fixtures.js';

const user = (n) => principal(`u${n}`);
const uuid = (n) => report(`0b6f7a52-0000-4000-8000-${String(n).padStart(12, '0')}`);

/** Each step gives the changes for one number. */
const STEPS = {
  create: (n) => [
    { action: 'create', object: folder(n), owner: user(n) },
    { action: 'create', object: uuid(n), parent: folder(n) },
  ],
  grant: (n) => [{ action: 'grant', object: uuid(n), sid: user(n), permissions: 3 }],
  'grant on one object': (n) => [{ action: 'grant', object: report(0), sid: user(-n), permissions: 1 }],
  deny: (n) => [{ action: 'deny', object: folder(n), sid: user(-n), permissions: 1 }],
  narrow: (n) => [{ action: 'revoke', object: uuid(n), sid: user(n), permissions: 1 }],
  revoke: (n) => [{ action: 'revoke', object: report(0), sid: user(-n) }],
  move: (n) => [{ action: 'setParent', object: folder(n), parent: folder(0) }],
  delete: (n) => [{ action: 'delete', object: uuid(n) }],
  cascade: (n) => [{ action: 'delete', object: folder(n), cascade: true }],
};

test.for([
  ['never analyzed', ''],
  ['analyzed', 'vacuum analyze ~.acl_sid, ~.acl_class, ~.acl_object_identity, ~.acl_entry, ~.acl_lock'],
])('plans that were made on tiny tables, %s, keep a bulk write linear', async ([, analyze], { world }) => {
  const db = world.connect({ max: 1, statement_timeout: 30_000 });
  const acl = await world.migrated({ db, permissions: { share: 32 }, sharePermission: 'share' });
  await acl.repository.apply([folder(0), report(0)].map((object) => ({ action: 'create', object })));
  await acl.repository.grant(folder(0), staff, 'read');
  await acl.memberships.add(BO, 'ROLE_ACL_ADMIN');
  if (analyze) await world.sql(analyze);

  const work = `select sum(pg_stat_get_xact_blocks_fetched(oid) + pg_stat_get_xact_tuples_returned(oid))::integer as done
                from pg_class where relnamespace = '${world.schema}'::regnamespace`;
  const trx = await db.startTransaction().execute();
  const repository = acl.using(trx).repository.as(bo);
  const workForEach = async (count, from) => {
    const done = {};
    for (const [name, step] of Object.entries(STEPS)) {
      const [before] = await world.sql(work, trx);
      await repository.apply(range(count).flatMap((n) => step(from + n)));
      done[name] = ((await world.sql(work, trx))[0].done - before.done) / count;
    }
    return done;
  };
  await workForEach(1, 0);
  const [few, many] = [await workForEach(1100, 10_000), await workForEach(4400, 20_000)];
  await trx.rollback().execute();
  for (const name of Object.keys(STEPS)) expect(many[name] / few[name], name).toBeLessThan(1.5);
});
