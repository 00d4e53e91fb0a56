import { authority, every, everyone, signedIn } from 'kysely-acl';
import { expect } from 'vitest';
import { ANA, anHourAgo, BO, test as base, bo, folder, inAnHour, report, staff } from '../../harness/fixtures.js';

const OPTIONS = {
  objectRoles: { viewer: ['read'], Editor: ['viewer', 'write'] },
  types: { Folder: { ownerHas: 'Editor' }, Report: {} },
};

const test = base.extend({ acl: async ({ world }, use) => use(await world.recycled(OPTIONS)) });

const diagnose = (acl) => acl.doctor();
const casesIn = async (acl) =>
  Object.fromEntries((await diagnose(acl)).map(({ code, examples }) => [code, examples.toSorted()]));

test('sharing that the repository wrote is no fault', async ({ acl }) => {
  await acl.repository.create(folder(0), { owner: ANA });
  await acl.repository.grant(folder(0), BO, 'Editor');
  await acl.repository.grant(every('Folder'), everyone(), 'viewer');
  await acl.repository.deny(every('Report'), signedIn(), 'write');
  await acl.repository.grant(folder(0), everyone(), 'write', { expiresAt: anHourAgo() });
  await acl.memberships.add(authority('A'), 'B', { expiresAt: anHourAgo() });
  await acl.memberships.add(authority('B'), 'A', { expiresAt: inAnHour() });
  expect(await diagnose(acl)).toEqual([]);
});

test('damage by plain SQL is found, and the remedies mend it and nothing else', async ({ acl, world }) => {
  await acl.repository.create(folder(1), { owner: ANA });
  await acl.repository.grant(report(1), BO, ['viewer', 'Editor']);
  await acl.repository.grant(every('Report'), everyone(), 'read');
  await acl.memberships.add(BO, staff.name);
  const sid = (name) => `(select id from ~.acl_sid where sid = '${name}')`;
  const object = (type) =>
    `(select o.id from ~.acl_object_identity o join ~.acl_class c on c.id = object_id_class where class = '${type}')`;
  const [all, typeWide] = [sid(everyone().name), object('kysely-acl:every:Report')];
  await world.sql(`
    update ~.acl_entry set object_role = 'gone' where object_role = 'viewer';
    insert into ~.acl_membership values (${all}, ${sid(staff.name)}), (${sid('bo')}, ${all});
    update ~.acl_object_identity set owner_sid = ${all}, parent_object = ${typeWide} where id = ${object('Folder')};
    update ~.acl_object_identity set owner_sid = ${all}, parent_object = ${object('Report')} where id = ${typeWide}`);

  expect(await casesIn(acl)).toEqual({
    UNKNOWN_ROLE: ['Report:1 grants the role gone to principal bo'],
    PUBLIC_OWNER: ['Folder:1'],
    PUBLIC_MEMBERSHIP: ['authority kysely-acl:everyone in ROLE_STAFF', 'principal bo in kysely-acl:everyone'],
    TYPE_WIDE_IN_TREE: ['a parent', 'an owner', 'children'].map((part) => `every(Report) has ${part}`),
  });
  for (const { remedy } of await diagnose(acl)) if (remedy.startsWith('Run: ')) await world.sql(remedy.slice(5));
  await acl.repository.setOwner(folder(1), ANA);
  expect(await diagnose(acl)).toEqual([]);
  expect(await acl.permissionsOf(bo, [folder(1), report(1), report(2)])).toEqual([[], ['read', 'write'], ['read']]);
  expect(await acl.memberships.of(BO)).toEqual([staff.name]);
});

test('what the public may change is a note, by permission or by role', async ({ acl }) => {
  await acl.repository.grant(report(1), everyone(), 'administration');
  await acl.repository.grant(every('Report'), signedIn(), 'Editor');
  const findings = await diagnose(acl);
  expect(findings).toMatchObject([{ severity: 'note', code: 'PUBLIC_MAY_CHANGE' }]);
  expect(findings[0].examples.toSorted()).toEqual([
    'Report:1 grants mask 16 to authority kysely-acl:everyone',
    'every(Report) grants the role editor to authority kysely-acl:signed-in',
  ]);
});

test.for(['folder', 'Directory'])(
  'a class renamed to %s leaves every(type) and ownerHas behind',
  async (name, { acl, world }) => {
    await acl.repository.create(folder(1), { owner: ANA });
    await acl.repository.deny(every('Folder'), BO, 'read');
    await world.sql(`update ~.acl_class set class = '${name}' where class = 'Folder'`);
    // A look-alike is found without the history.
    if (name === 'folder') await acl.pruneHistory({ before: inAnHour() });
    const ownerHas = { STRAY_OWNER_HAS: [`ownerHas of "Folder", but the ACLs are of "${name}"`] };
    expect(await casesIn(acl)).toEqual({
      STRAY_TYPE_WIDE: [`entries on every(Folder), but the ACLs are of "${name}"`],
      ...ownerHas,
    });
    await world.open().repository.deny(every(name), BO, 'read');
    await acl.repository.revoke(every('Folder'), BO);
    expect(await casesIn(acl)).toEqual(ownerHas);
  },
);

test("an emptied every(type) is no ACL without an owner under 'spring'", async ({ world }) => {
  const { repository } = await world.migrated();
  await repository.grant(every('Report'), BO, 'read');
  await repository.revoke(every('Report'), BO);
  await repository.create(report(1));
  const spring = world.open({ semantics: 'spring' });
  await spring.migrate({ redefine: true });
  expect((await casesIn(spring)).NO_OWNER).toEqual(['Report:1']);
});
