import { createAcl, every, objectIdentity } from 'kysely-acl';
import { describe, expect } from 'vitest';
import { schemaAdminOf } from '../../src/acl/internal/schema-admin.js';
import { resolveSharing } from '../../src/model/roles.js';
import { ANA, ana, anHourAgo, BO, bo, expectCode, folder, range, report } from '../harness/fixtures.js';
import { until } from '../harness/until.js';
import { collectWarnings } from '../harness/warnings.js';
import { allowedIds, EDITOR, held, idColumn, idsWhere, MANAGER, note, SHARING, test } from './fixtures.js';

const redefine = true;
const withRoles = (roles) => ({ ...SHARING, objectRoles: { ...SHARING.objectRoles, ...roles } });
const withOwners = (type, ownerHas) => ({ ...SHARING, types: { ...SHARING.types, [type]: { ownerHas } } });
const NO_COMMENTER = {
  ...SHARING,
  objectRoles: { viewer: ['read'], editor: EDITOR, manager: SHARING.objectRoles.manager },
};

test('a bad definition is refused by name, before any I/O', ({ world, db }) => {
  const bad = [
    [{ objectRoles: { a: ['b'], b: ['read', 'c'], c: ['b'] } }, /roles b → c → b form a cycle/],
    [{ objectRoles: { selfish: ['Selfish'] } }, /selfish → selfish/],
    [{ objectRoles: { viewer: ['raed'] } }, /"viewer" names "raed"/],
    [{ objectRoles: { viewer: ['constructor'] } }, /"viewer" names "constructor"/],
    [{ objectRoles: { viewer: [] } }, /"viewer" is empty/],
    [{ objectRoles: { viewer: 'read' } }, /objectRoles.viewer/],
    [{ objectRoles: { viewer: [1] } }, /objectRoles.viewer/],
    [{ objectRoles: { Read: ['write'] } }, /"Read" has the name of a permission/],
    [{ objectRoles: { admin: ['write'] } }, /"admin" has the name of a permission/],
    [{ permissions: { share: 32 }, objectRoles: { share: ['read'] } }, /"share" has the name of a permission/],
    [{ objectRoles: { viewer: ['read'], Viewer: ['write'] } }, /"Viewer" has the name of the role "viewer"/],
    [{ objectRoles: { "it's": ['read'] } }, /"it's" has a bad name/],
    [{ objectRoles: Object.fromEntries(range(201).map((n) => [`r${n}`, ['read']])) }, /over 200 roles/],
    [{ types: { Report: { ownerHas: 'boss' } } }, /"Report"\].ownerHas names "boss"/],
    [{ types: { Report: { ownerHas: [] } } }, /"Report"\].ownerHas/],
    [{ types: { Report: { ownerHas: 3 } } }, /Report.ownerHas/],
    [{ types: { 'kysely-acl:every:Report': {} } }, /reserved name/],
    [{ sharePermission: 'share' }, /sharePermission names "share"/],
    [{ sharePermission: ['read'] }, /sharePermission/],
  ];
  for (const [options, message] of bad) {
    expect(() => createAcl({ db, ...options })).toThrow(
      expect.objectContaining({ code: 'INVALID_ARGUMENT', message: expect.stringMatching(message) }),
    );
  }
  expect(world.statements).toEqual([]);
});

describe('recording', () => {
  test('a program that declares nothing goes by the recorded roles and owners', async ({ world, db, repository }) => {
    await repository.create(folder(1), { owner: ANA });
    await repository.grant(folder(1), BO, 'editor');
    const plain = world.open();
    expect([await held(plain, ana, folder(1)), await held(plain, bo, folder(1))]).toEqual([MANAGER, EDITOR]);
    expect(await allowedIds(db, plain, bo, 'Folder', 'commenter')).toEqual([1]);
  });

  test('leaving options out removes nothing, even with redefine', async ({ world, repository }) => {
    await repository.create(folder(1), { owner: ANA });
    for (const options of [{}, { permissions: SHARING.permissions }, { types: { Folder: {} } }])
      await world.open(options).migrate({ redefine });
    await world.migrated({ objectRoles: { viewer: ['read'] } });
    expect(await world.open().hasPermission(ana, folder(1), { allOf: ['manager', 'commenter'] })).toBe(true);
  });

  test('a new role needs no redefine, and a running process can use it', async ({ world, acl, db }) => {
    expect(await allowedIds(db, acl, bo, 'Report', 'read')).toEqual([]);
    const newer = await world.migrated(withRoles({ janitor: ['viewer', 'delete'] }));
    await newer.repository.grant(report(1), BO, 'janitor');
    expect(await allowedIds(db, acl, bo, 'Report', 'janitor')).toEqual([1]);
  });

  test('the first entry for a new role records it, so that no other program can mean something else', async ({
    world,
    acl,
  }) => {
    await world.open(withRoles({ janitor: ['delete'] })).repository.grant(report(1), BO, 'janitor');
    expect(await held(acl, bo, report(1))).toEqual(['delete']);
    const rival = world.open(withRoles({ janitor: ['write'] }));
    await expectCode(rival.hasPermission(bo, report(1), 'write'), 'SETTINGS_CONFLICT', /role janitor/);
  });

  test('an ownerHas gives no answers until it is recorded', async ({ world, repository }) => {
    await repository.create(note(1), { owner: BO });
    const newer = world.open(withOwners('Note', ['viewer', 'delete']));
    await expectCode(newer.hasPermission(bo, note(1), 'read'), 'NOT_MIGRATED', /ownerHas of "Note"/);
    await newer.migrate();
    expect(await held(newer, bo, note(1))).toEqual(['read', 'delete']);
  });

  test('a role cannot take the name of a recorded permission, nor the other way round', async ({ world, acl: _ }) => {
    await expectCode(world.migrated({ objectRoles: { Share: ['read'] } }), 'SETTINGS_CONFLICT', /Share would be both/);
    await expectCode(world.migrated({ permissions: { viewer: 128 } }), 'SETTINGS_CONFLICT', /viewer would be both/);
  });

  test('owners count for types with odd names, by migrate and by the printed script', async ({ world, db, acl }) => {
    const names = ["O'Brien's", 'a "b"', '$$ $1 $&', 'back\\slash\\', '{schema}', 'a,b c', 'constructor', 'é😀'];
    const typesOf = (ownerHas) => Object.fromEntries(names.map((name) => [name, { ownerHas }]));
    const odd = await world.migrated({ types: typesOf('read') });
    await odd.repository.apply(names.map((name) => ({ action: 'create', object: objectIdentity(name, 1), owner: BO })));
    for (const name of names) expect(await allowedIds(db, odd, bo, name, 'read')).toEqual([1]);

    const { script } = await schemaAdminOf(acl).script(resolveSharing({ types: typesOf('write') }), { redefine });
    await world.sql(script);
    const plain = world.open();
    for (const name of names) {
      await plain.repository.grant(every(name), ANA, 'viewer');
      expect((await plain.accessTo(objectIdentity(name, 1))).access).toMatchObject([
        { object: every(name), roles: ['viewer'] },
        { source: 'owner', permissions: ['write'] },
      ]);
    }
  });
});

describe('redefining', () => {
  const WIDER = withRoles({ viewer: ['read', 'create'] });

  test('a changed role or ownerHas is refused without redefine, in checks too', async ({ world, acl: _ }) => {
    for (const [options, message] of [
      [WIDER, /role viewer.*redefine: true/],
      [withOwners('Report', 'viewer'), /ownerHas of Report.*redefine: true/],
      [withOwners('Report', null), /ownerHas of Report.*redefine: true/],
    ]) {
      await expectCode(world.migrated(options), 'SETTINGS_CONFLICT', message);
      await expectCode(world.open(options).hasPermission(bo, report(1), 'read'), 'SETTINGS_CONFLICT', message);
    }
  });

  test('a role that is spelt differently but holds the same is no change', async ({ world, acl: _ }) => {
    const warnings = collectWarnings();
    await world.migrated(withRoles({ editor: ['share', 'WRITE', 'comment', 'read'] }));
    expect(warnings).toEqual([]);
  });

  test.for([
    ['no cache', false],
    ['a strict cache', true],
    ['a bounded cache', { maxStalenessMs: 20 }],
  ])(
    'a process with the previous definition and %s follows the recorded one',
    async ([, cache], { world, db, acl }) => {
      const warnings = collectWarnings();
      await acl.repository.grant(report(1), BO, 'editor');
      await acl.repository.create(report(2), { owner: BO });
      const running = world.open({ ...SHARING, db: world.connect(), cache });
      const kept = await running.where(bo, 'comment', idColumn('Report'));
      expect(await allowedIds(db, running, bo, 'Report', 'comment')).toEqual([1, 2]);

      await world.open(withRoles({ editor: ['viewer', 'write', 'share'] })).migrate({ redefine });

      if (typeof cache === 'object') await until(async () => !(await held(running, bo, report(1))).includes('comment'));
      expect(await allowedIds(db, running, bo, 'Report', 'comment')).toEqual([]);
      expect(await allowedIds(db, running, bo, 'Report', 'editor')).toEqual([1, 2]);
      expect(await idsWhere(db, kept)).toEqual([]);
      await running.repository.grant(report(3), BO, 'editor');
      expect(await held(running, bo, report(3))).toEqual(['read', 'write', 'share']);
      expect(warnings).toEqual([expect.stringMatching(/redefined the role editor.*Update its options/)]);
    },
  );

  test('a restart with the previous definition warns, and does not undo the change', async ({ world, repository }) => {
    await repository.grant(report(1), BO, 'viewer');
    await world.open(WIDER).migrate({ redefine });
    const warnings = collectWarnings();
    const restarted = await world.migrated(SHARING);
    expect(warnings).toEqual([expect.stringContaining('role viewer')]);
    expect(await held(restarted, bo, report(1))).toEqual(['read', 'create']);

    await restarted.migrate({ redefine });
    expect(await held(restarted, bo, report(1))).toEqual(['read']);
  });

  test('a kept expression that asks for a role fails once the role needs more', async ({ world, db, acl }) => {
    collectWarnings();
    await acl.repository.grant(report(1), BO, 'read');
    const kept = await acl.where(bo, 'viewer', idColumn('Report'));
    expect(await idsWhere(db, kept)).toEqual([1]);
    await world.open(WIDER).migrate({ redefine });
    await expect(idsWhere(db, kept)).rejects.toThrow(/acl.where/);
    expect(await idsWhere(db, await acl.where(bo, 'viewer', idColumn('Report')))).toEqual([]);
  });

  test('ownerHas: null takes away what owners held, in a running process too', async ({ world, db, repository }) => {
    const warnings = collectWarnings();
    await repository.create(report(1), { owner: BO });
    const running = world.open({ ...SHARING, cache: true });
    expect(await held(running, bo, report(1))).toEqual(EDITOR);
    await world.open(withOwners('Report', null)).migrate({ redefine });
    await running.migrate();
    expect(await allowedIds(db, running, bo, 'Report', 'read')).toEqual([]);
    expect(warnings).toEqual([expect.stringContaining('ownerHas of Report')]);
  });

  test.for(['Report', 'Note'])(
    'a process with ownerHas: null for a %s goes on when its owners are given something',
    async (type, { world, db, repository }) => {
      const warnings = collectWarnings();
      await repository.apply([report(1), note(1)].map((object) => ({ action: 'create', object, owner: BO })));
      const running = world.open(withOwners(type, null));
      await running.migrate({ redefine: type === 'Report' });
      await world.open(withOwners(type, 'viewer')).migrate({ redefine });
      expect(await allowedIds(db, running, bo, type, 'read')).toEqual([1]);
      expect(warnings).toEqual([expect.stringContaining(`ownerHas of ${type}`)]);
    },
  );

  test('a role that is left out keeps its permissions when their bits move', async ({ world, repository }) => {
    await repository.grant(report(1), BO, 'commenter');
    const moved = world.open({ permissions: { comment: 64, share: 32 } });
    await moved.migrate({ redefine });
    expect(await held(moved, bo, report(1))).toEqual(['read', 'comment']);
    const dropping = world.open({ permissions: { share: 32 } }).migrate({ redefine });
    await expectCode(dropping, 'SETTINGS_CONFLICT', /needs the permission comment/);
  });
});

describe('removing a role', () => {
  test('is refused while live entries name it, by the printed script too', async ({ world, acl, repository }) => {
    collectWarnings();
    await repository.grant(report(1), ANA, 'commenter', { expiresAt: anHourAgo() });
    const { script } = await schemaAdminOf(acl).script(resolveSharing(NO_COMMENTER), { redefine });
    await repository.grant(every('Report'), BO, 'commenter');
    const refusal = /role commenter cannot be removed/;
    await expectCode(world.open(NO_COMMENTER).migrate({ redefine }), 'SETTINGS_CONFLICT', refusal);
    await world.db.connection().execute(async (connection) => {
      await expect(world.sql(script, connection)).rejects.toThrow(refusal);
      await world.sql('rollback', connection);
    });

    await repository.revoke(every('Report'), BO, 'commenter');
    await world.open(NO_COMMENTER).migrate({ redefine });
    await acl.migrate();
    await expectCode(repository.grant(report(1), BO, 'commenter'), 'UNKNOWN_PERMISSION', /"commenter"/);
  });

  test('waits for a grant of it that is in flight, and is then refused', async ({ world, db, acl }) => {
    const trx = await db.startTransaction().execute();
    await acl.using(trx).repository.grant(report(1), BO, 'commenter');
    const refused = expectCode(world.open(NO_COMMENTER).migrate({ redefine }), 'SETTINGS_CONFLICT', /commenter/);
    await world.someoneWaits();
    await trx.commit().execute();
    await refused;
  });

  test('is refused while a recorded ownerHas names it', async ({ world, acl: _ }) => {
    const removing = world.open({ objectRoles: { viewer: ['read'] } }).migrate({ redefine });
    await expectCode(removing, 'SETTINGS_CONFLICT', /ownerHas of \w+ needs the role/);
  });
});
