import { objectIdentity } from 'kysely-acl';
import { expect } from 'vitest';
import { ANA, BO, bo, expectCode, folder, inAnHour, report, test } from '../harness/fixtures.js';
import { collectWarnings } from '../harness/warnings.js';

const doc = report(1);

/** Every method, with the arguments that come before its options. */
const callsOn = (acl, db) => [
  [
    acl,
    {
      hasPermission: [bo, doc, 'read'],
      require: [bo, doc, 'read'],
      explain: [bo, 1, 'Report', 'read'],
      filter: [bo, [doc], 'read'],
      permissionsOf: [bo, [doc]],
      authoritiesOf: [bo],
      migrate: [],
      where: [bo, 'read'],
      listObjects: [bo, 'Report', 'read'],
      whoCan: [doc, 'read'],
      actAs: [bo],
      accessTo: [doc],
      accessOf: [BO],
      findObjects: [],
      findSids: [],
      doctor: [],
      history: [],
      pruneHistory: [],
      pruneChangeLog: [],
      cacheStats: [],
      using: [db],
    },
  ],
  [
    acl.repository,
    {
      as: [bo],
      create: [report(2)],
      grant: [doc, BO, 'read'],
      deny: [doc, BO, 'read'],
      setAccess: [doc, BO, 'read'],
      transferOwnership: [BO, ANA],
      revoke: [doc, BO, 'read'],
      setParent: [doc, folder(1)],
      setInherits: [doc, false],
      setOwner: [doc, BO],
      offboard: [BO],
      replaceEntries: [doc, []],
      delete: [doc],
      removeSid: [BO],
      renameSid: [BO, 'bob'],
      purgeExpired: [],
      apply: [[{ action: 'delete', object: doc }]],
      read: [doc],
      children: [doc],
    },
  ],
  [acl.memberships, { as: [bo], add: [BO, 'ROLE_A'], remove: [BO, 'ROLE_A'], of: [BO], members: ['ROLE_A'] }],
];

function methodsOf(object) {
  const prototype = Object.getPrototypeOf(object);
  if (prototype === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([name, { value }]) => value && name !== 'constructor')
    .map(([name]) => name);
  return [...own, ...methodsOf(prototype)];
}

test('every method refuses an option that it does not have, before it asks the database', async ({
  acl,
  db,
  world,
}) => {
  const statements = await world.count(async () => {
    for (const [object, calls] of callsOn(acl, db)) {
      expect(Object.keys(calls).sort()).toEqual(methodsOf(object).sort());
      for (const [method, args] of Object.entries(calls)) {
        const needed = {
          where: { type: 'Report', column: 'id', idType: 'integer' },
          findSids: { kind: 'principal' },
          pruneHistory: { before: new Date(0) },
        };
        const call = async () => object[method](...args, { ...needed[method], dryRun: true });
        await expectCode(call(), 'INVALID_ARGUMENT', /dryRun|takes no options/);
      }
    }
  });
  expect(statements).toBe(0);
});

test('an expiry is refused wherever it would not be kept', async ({ acl: { repository, memberships }, world }) => {
  const expiresAt = inAnHour();
  await repository.create(doc);
  const before = await world.dump();
  const entry = { sid: BO, granting: true, mask: 1 };
  for (const call of [
    () => memberships.remove(BO, 'ROLE_A', { expiresAt }),
    () => memberships.add(BO, 'ROLE_A', expiresAt),
    () => memberships.add(BO, 'ROLE_A', Object.create({ expiresAt })),
    () => repository.setOwner(doc, BO, { expiresAt }),
    () => repository.create(report(2), { owner: BO, expiresAt }),
    () => repository.replaceEntries(doc, [entry], { expiresAt }),
    () => repository.replaceEntries(doc, [{ ...entry, expires: expiresAt }]),
    () => repository.revoke(doc, BO, { expiresAt }),
    () => repository.grant(doc, BO, 'read', expiresAt),
    () => repository.apply([{ action: 'grant', object: doc, sid: BO, permissions: 'read' }], { expiresAt }),
    () => repository.apply([{ action: 'grant', object: doc, sid: BO, permissions: 'read', options: { expiresAt } }]),
    () => repository.apply([{ action: 'setOwner', object: doc, owner: BO, expiresAt }]),
  ]) {
    await expectCode(call(), 'INVALID_ARGUMENT');
  }
  expect(await world.dump()).toEqual(before);
});

test('no options, empty options, and what map passes on are still accepted', async ({ acl }) => {
  await acl.memberships.add(BO, 'ROLE_A', undefined);
  await acl.memberships.add(BO, 'ROLE_B', {});
  expect(await Promise.all([bo].map(acl.authoritiesOf, acl))).toEqual([['ROLE_A', 'ROLE_B']]);
});

test('a type that the types option lacks still works, with one warning', async ({ acl, world }) => {
  const warnings = collectWarnings();
  const typed = world.open({ types: { Report: {} } });
  await typed.repository.grant(doc, BO, 'read');
  await acl.repository.grant(folder(1), BO, 'read');
  expect(warnings).toEqual([]);

  await typed.repository.deny(objectIdentity('Reprot', 1), BO, 'read');
  expect(await typed.hasPermission(bo, 1, 'Reprot', 'read')).toBe(false);
  expect((await typed.listObjects(bo, 'Folder', 'read')).ids).toEqual(['1']);
  await typed.where(bo, 'read', { type: 'report', column: 'id', idType: 'integer' });
  expect(warnings).toEqual(
    ['Reprot', 'Folder', 'report'].map((type) =>
      expect.stringContaining(`"${type}" is not in the types option, which has "Report"`),
    ),
  );
});
