import { authority, every, principal, signedIn } from 'kysely-acl';
import { describe, expect } from 'vitest';
import { seeded } from '../faults/storm/cells.js';
import { anHourAgo, folder, range, report, test } from '../harness/fixtures.js';
import { allPages } from '../harness/plans.js';

// Callers with many SIDs, and objects with many holders, are loaded in other ways than the small worlds of the other
// property tests. `explain` loads all of a caller's SIDs in the ordinary way, and is the reference here.

const teams = (count) => range(count).map((n) => `T${n}`);

/** Adds memberships in bulk. Each is [member's kind is principal, member, authority, whether it has expired]. */
async function addMemberships(world, rows) {
  const values = `(values ${rows.map(([isUser, member, of, expired = false]) => `(${isUser}, '${member}', '${of}', ${expired})`)})
                  given (is_user, member, authority, expired)`;
  await world.sql(`
    insert into ~.acl_sid (principal, sid)
    select is_user, member from ${values} union select false, authority from ${values} on conflict do nothing;
    insert into ~.acl_membership (member, authority, expires_at)
    select m.id, a.id, case when expired then '${anHourAgo().toISOString()}'::timestamptz end
    from ${values}
    join ~.acl_sid m on (m.principal, m.sid) = (is_user, given.member)
    join ~.acl_sid a on (a.principal, a.sid) = (false, given.authority)
    on conflict do nothing`);
}

const tree = [
  { action: 'create', object: folder(1) },
  ...range(12).map((id) => ({ action: 'create', object: report(id), parent: folder(1) })),
];

describe.each(['bitwise', 'spring'])('under %s', (semantics) => {
  test.for([1, 2, 3])('a check by a caller with many SIDs agrees with explain, seed %i', async (seed, { world }) => {
    const random = seeded(seed);
    const isBitwise = semantics === 'bitwise';
    const acl = await world.recycled({
      semantics,
      ...(isBitwise && { types: { Folder: {}, Report: { ownerHas: 'read' } } }),
    });
    const all = teams(120);
    // A user may have the name of a team.
    const users = ['u1', 'u2', 'u3', 'T7'];
    const anySid = () => (random.below(8) === 0 ? principal(random.pick(users)) : authority(random.pick(all)));
    const entriesOn = (object, count) =>
      range(count).map(() => ({
        action: random.pick(['grant', 'grant', 'deny']),
        object,
        sid: anySid(),
        permissions: 'read',
      }));
    await acl.repository.apply([
      ...tree.map((change) => ({ ...change, owner: anySid() })),
      ...entriesOn(folder(1), 3),
      ...range(12).flatMap((id) => entriesOn(report(id), random.pick([0, 1, 2, 5, id === 12 ? 300 : 50]))),
      ...(isBitwise ? entriesOn(every('Report'), 1) : []),
    ]);

    const agree = async () => {
      for (const name of users) {
        const authorities = range(random.pick([0, 29, 30, 60, 200])).map(() => random.pick(all));
        const caller = { name, authorities, level: random.pick(['full', 'full', 'anonymous']) };
        const objects = range(13).map(report);
        const expected = (await Promise.all(objects.map((object) => acl.explain(caller, object, 'read')))).map(
          ({ granted }) => granted,
        );
        for (const [index, object] of objects.entries()) {
          expect(await acl.hasPermission(caller, object, 'read'), `${name} on ${object}`).toBe(expected[index]);
        }
        expect(await acl.filter(caller, objects, 'read')).toEqual(objects.filter((_, index) => expected[index]));
      }
    };
    await agree();
    const nested = range(40).map(() => [false, random.pick(all), random.pick(all), random.below(5) === 0]);
    await addMemberships(world, nested);
    await agree();
    const counts = [3, 40, 100, 60];
    await addMemberships(
      world,
      users.flatMap((user, index) =>
        range(counts[index]).map(() => [true, user, random.pick(all), random.below(5) === 0]),
      ),
    );
    await agree();
    await agree();
  });
});

test('a denial reaches a caller with many authorities through a team that has its own name', async ({ acl, world }) => {
  await acl.repository.grant(report(1), signedIn(), 'read');
  await acl.repository.deny(report(1), authority('cy'), 'read');
  const cy = { name: 'cy', authorities: teams(50) };
  expect(await acl.hasPermission(cy, report(1), 'read')).toBe(true);
  await addMemberships(world, [[false, 'T50', 'cy']]);
  expect(await acl.hasPermission(cy, report(1), 'read')).toBe(false);
});

describe('whoCan, with more holders than one statement reads', () => {
  const users = range(3000).map((n) => `${['a', 'Z', 'é'][n % 3]}${n}`);
  const inOrder = (names) => names.toSorted();
  const listed = async (acl, limit) => {
    const pages = await allPages((after) => acl.whoCan(report(1), 'read', { after, limit }));
    for (const page of pages.slice(0, -1)) expect(page.principals.length + page.authorities.length).toBe(limit);
    return {
      principals: pages.flatMap((page) => page.principals),
      authorities: pages.flatMap((page) => page.authorities),
    };
  };

  test('lists nested members in order, without the expired, the denied or strangers', async ({ acl, world }) => {
    const teamOf = (index) => ['T1', 'T2', 'T3', 'STRANGERS', 'T1'][index % 5];
    await addMemberships(world, [
      ...users.map((user, index) => [true, user, teamOf(index), index % 7 === 0]),
      ...users.filter((_, index) => index % 11 === 0).map((user) => [true, user, 'BARRED']),
      [false, 'T2', 'T1'],
      [false, 'T3', 'T2'],
      [false, 'T1', 'ALL'],
      [false, 'STRANGERS', 'ALL', true],
    ]);
    await acl.repository.apply(tree);
    await acl.repository.grant(folder(1), authority('ALL'), 'read');
    await acl.repository.deny(report(1), authority('BARRED'), 'read');
    const granted = users.filter((_, index) => teamOf(index) !== 'STRANGERS' && index % 7 !== 0 && index % 11 !== 0);
    for (const limit of [100, 700, 5000]) {
      expect(await listed(acl, limit)).toEqual({
        principals: inOrder(granted),
        authorities: ['ALL', 'T1', 'T2', 'T3'],
      });
    }
  });

  test('lists those with entries of their own, and the members of a team among them', async ({ acl, world }) => {
    await addMemberships(
      world,
      users.map((user, index) => [true, user, index % 10 === 0 ? 'T1' : 'STRANGERS']),
    );
    await acl.repository.apply(tree);
    await world.sql(`insert into ~.acl_entry (acl_object_identity, ace_order, sid, mask, granting, audit_success, audit_failure)
                     select o.id, s.id, s.id, 1, true, false, false
                     from ~.acl_object_identity o, ~.acl_sid s
                     where o.parent_object is null and s.sid ~ '^(a|é|T1)'`);
    const granted = users.filter((user, index) => !user.startsWith('Z') || index % 10 === 0);
    expect(await listed(acl, 150)).toEqual({ principals: inOrder(granted), authorities: ['T1'] });
  });

  test('a page reads about as many memberships as it lists', async ({ acl, world }) => {
    await addMemberships(
      world,
      range(20_000).map((n) => [true, `u${n}`, 'ALL']),
    );
    await acl.repository.grant(report(1), authority('ALL'), 'read');
    await world.db.transaction().execute(async (trx) => {
      const read = async () =>
        Number(
          (
            await world.sql(
              `select pg_stat_get_xact_tuples_returned('~.acl_membership_by_authority'::regclass)
                                      + pg_stat_get_xact_tuples_returned('~.acl_membership_pkey'::regclass) as n`,
              trx,
            )
          )[0].n,
        );
      const before = await read();
      const page = await acl.using(trx).whoCan(report(1), 'read', { after: 'principal:u15', limit: 200 });
      expect(page.principals).toHaveLength(200);
      // It reads about 1,500. Starting from the grant would read all 20,000.
      expect((await read()) - before).toBeLessThan(5000);
    });
  });
});
