import { authority, everyone, principal } from 'kysely-acl';
import { describe, expect } from 'vitest';
import { ANA, BO, bo, chain, expectCode, folder, inAnHour, report, staff, test } from '../../harness/fixtures.js';

const doc = report(1);
const sharing = {
  permissions: { share: 32 },
  objectRoles: { viewer: ['read'], editor: ['viewer', 'write', 'create', 'share'] },
  sharePermission: 'share',
};

const SET_UPS = [
  ['bitwise', {}],
  ['an author', { author: 'importer' }],
  ['sharing', sharing],
  ['spring', { semantics: 'spring' }],
];

/** Each gives the number of statements that the work sends, without the caller's own begin and commit. */
const PLACES = [
  ['on a pool', (world, acl, work) => world.count(() => work(acl))],
  [
    "in the caller's transaction",
    (world, acl, work) => world.db.transaction().execute((trx) => world.count(() => work(acl.using(trx)))),
  ],
  [
    'in a serializable transaction',
    (world, acl, work) =>
      world.db
        .transaction()
        .setIsolationLevel('serializable')
        .execute((trx) => world.count(() => work(acl.using(trx)))),
  ],
];

describe.each(PLACES)('%s', (_, count) => {
  test.for(SET_UPS)('an edit of one SID takes four statements, with %s', async ([name, options], { world }) => {
    const acl = await world.migrated(options);
    await acl.repository.create(doc, { owner: ANA });
    const uuid = report('0b6f7a52-0000-4000-8000-00000000000a');
    const edits = [
      (repository) => repository.grant(doc, ANA, 'read'),
      (repository) => repository.grant(doc, ANA, 'read'),
      (repository) => repository.grant(doc, principal("Zoë's \\ 報告"), 3),
      (repository) => repository.deny(doc, ANA, 'read', { audit: true }),
      (repository) => repository.revoke(doc, ANA),
      (repository) => repository.revoke(uuid, principal('nobody')),
      ...(name === 'spring'
        ? []
        : [
            (repository) => repository.grant(folder(1), staff, 7, { expiresAt: inAnHour() }),
            (repository) => repository.revoke(folder(1), staff, 'write'),
            (repository) => repository.setAccess(folder(1), staff, name === 'sharing' ? 'editor' : 'delete'),
            (repository) => repository.setAccess(folder(1), staff, null),
            (repository) => repository.grant(uuid, everyone(), 'read'),
          ]),
    ];
    const counts = [];
    for (const edit of edits) counts.push(await count(world, acl, ({ repository }) => edit(repository)));
    expect(Math.max(...counts)).toBe(4);
    expect((await acl.repository.read(doc)).entries).toMatchObject([{ sid: { name: "Zoë's \\ 報告" }, mask: 3 }]);
  });

  test.for(SET_UPS)('a guarded create and grant take at most ten, with %s', async ([, options], { world }) => {
    const acl = await world.migrated(options);
    await acl.repository.apply(chain(4).map((change) => ({ ...change, owner: ANA })));
    await acl.repository.grant(folder(1), staff, 'create');
    await acl.memberships.add(authority('TEAM'), 'ROLE_STAFF');
    await acl.memberships.add(BO, 'TEAM');
    for (const [id, caller] of [bo, { name: 'newcomer', authorities: ['TEAM'] }].entries()) {
      const statements = await count(world, acl, async ({ repository }) => {
        await repository.as(caller).create(report(id), { parent: folder(4) });
        await repository.as(caller).grant(report(id), principal(`guest ${id}`), 'read');
      });
      expect(statements).toBeLessThanOrEqual(10);
      expect(await acl.hasPermission({ name: `guest ${id}` }, report(id), 'read')).toBe(true);
    }
  });
});

test("a sharer's grant takes five statements", async ({ world }) => {
  const { repository } = await world.migrated(sharing);
  await repository.apply([...chain(3), { action: 'grant', object: folder(1), sid: BO, permissions: 'editor' }]);
  await repository.deny(folder(2), principal('cy'), 'read');
  expect(await world.count(() => repository.as(bo).grant(folder(3), ANA, 'viewer'))).toBe(5);
});

describe('an edit that has waited for a lock goes by what was committed meanwhile', () => {
  const whileHeld = async ({ acl, db, world }, first, second) => {
    const holding = await db.startTransaction().execute();
    await first(acl.using(holding).repository);
    const waiting = second(acl.repository);
    waiting.catch(() => {});
    await world.someoneWaits();
    await holding.commit().execute();
    return waiting;
  };

  test('a revoke removes the grant that it could not see at first', async ({ acl, db, world }) => {
    await acl.repository.create(doc, { owner: BO });
    await whileHeld(
      { acl, db, world },
      (r) => r.grant(doc, BO, 'read'),
      (r) => r.revoke(doc, BO),
    );
    expect((await acl.repository.read(doc)).entries).toEqual([]);
  });

  test('a grant that seemed to be there already is made again', async ({ acl, db, world }) => {
    await acl.repository.grant(doc, BO, 'read');
    await whileHeld(
      { acl, db, world },
      (r) => r.delete(doc),
      (r) => r.grant(doc, BO, 'read'),
    );
    expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
  });

  test('a grant is refused if a denial has come that it would erase', async ({ acl, db, world }) => {
    await acl.repository.create(doc);
    const granting = (r) => r.grant(doc, BO, 'read', { expiresAt: inAnHour() });
    await expectCode(
      whileHeld({ acl, db, world }, (r) => r.deny(doc, BO, 'read'), granting),
      'UNSAFE_EXPIRY',
    );
  });

  test('a grant is not refused for a denial that has gone', async ({ acl, db, world }) => {
    await acl.repository.deny(doc, BO, 'read');
    await whileHeld(
      { acl, db, world },
      (r) => r.revoke(doc, BO),
      (r) => r.grant(doc, BO, 'read', { expiresAt: inAnHour() }),
    );
    expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
  });

  test('a grant goes to the name, and not to the SID that has been renamed', async ({ acl, db, world }) => {
    await acl.repository.create(doc, { owner: BO });
    await whileHeld(
      { acl, db, world },
      (r) => r.renameSid(BO, 'bob'),
      (r) => r.grant(doc, BO, 'read'),
    );
    expect(await acl.repository.read(doc)).toMatchObject({ owner: { name: 'bob' }, entries: [{ sid: BO }] });
  });

  test("a caller's right that expires during the wait is gone", async ({ acl, db, world }) => {
    await acl.repository.create(doc);
    const holding = await db.startTransaction().execute();
    await acl.repository.grant(doc, BO, 'admin', { expiresAt: inAnHour() });
    await world.sql('select from ~.acl_object_identity for update', holding);
    const refused = expectCode(acl.repository.as(bo).grant(doc, ANA, 'read'), 'ACCESS_DENIED');
    await world.someoneWaits();
    await world.sql(`update ~.acl_entry set expires_at = clock_timestamp()`, holding);
    await holding.commit().execute();
    await refused;
  });
});

describe('an edit that meets a lock on a whole table', () => {
  const grantWhileLocked = async ({ acl, db, world }, table, meanwhile) => {
    await acl.repository.create(doc);
    const holding = await db.startTransaction().execute();
    await world.sql(`lock table ~.${table}`, holding);
    const granting = acl.repository.grant(doc, BO, 'read');
    granting.catch(() => {});
    await world.someoneWaits();
    await meanwhile(holding).finally(() => holding.rollback().execute());
    await granting;
    expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
  };

  test('holds no other table while it waits for the settings', ({ acl, db, world }) =>
    grantWhileLocked({ acl, db, world }, 'acl_settings', (holding) =>
      world.sql('lock table ~.acl_sid, ~.acl_class, ~.acl_object_identity, ~.acl_entry nowait', holding),
    ));

  test('goes on after a deadlock', ({ acl, db, world }) =>
    grantWhileLocked({ acl, db, world }, 'acl_entry', (holding) =>
      // On a slow machine, this may be the one that PostgreSQL ends.
      world.sql('lock table ~.acl_sid', holding).catch(({ code }) => expect(code).toBe('40P01')),
    ));
});

test('a write to a schema that is not migrated leaves a transaction that was begun in SQL usable', async ({
  db,
  world,
}) => {
  await db.connection().execute(async (held) => {
    await world.sql('begin', held);
    await expectCode(world.open({ db: held }).repository.grant(doc, BO, 'read'), 'NOT_MIGRATED');
    expect(await world.sql('select 1 as n', held)).toEqual([{ n: 1 }]);
    await world.sql('rollback', held);
  });
});
