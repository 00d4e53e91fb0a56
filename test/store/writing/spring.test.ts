import { objectIdentity, principal } from 'kysely-acl';
import { importCsv } from 'kysely-acl/csv';
import { expect } from 'vitest';
import { ANA, BO, bo, expectCode, folder, report, test } from '../../harness/fixtures.js';
import { collectWarnings } from '../../harness/warnings.js';

const doc = report(1);
const UUID = '0b6f7a52-0000-4000-8000-00000000000a';
const importEntry = (acl, row) =>
  importCsv(acl, [{ name: 'e.csv', content: `type,id,kind,name,permission,effect\n${row}\n` }]);
const findingsOf = async (acl) =>
  Object.fromEntries((await acl.doctor({ limit: 5 })).map(({ code, examples }) => [code, examples]));

/** An ACL under folder 1 on which bo may read, with its id spelt as another program stored it. */
async function storeAs({ repository }, world, id) {
  const object = objectIdentity('Scan', 'to be renamed');
  await repository.create(folder(1), { owner: ANA });
  await repository.create(object, { owner: ANA, parent: folder(1) });
  await repository.grant(object, BO, 'read');
  await world.sql(`update ~.acl_object_identity set object_id_identity = '${id}' where parent_object is not null`);
  return objectIdentity('Scan', id);
}

test.for([UUID.toUpperCase(), UUID.replace('b', 'B')])(
  'a write that would miss the ACL which Spring stored as %s is refused',
  async (id, { spring, world }) => {
    const scan = await storeAs(spring, world, id);
    const { repository } = spring;
    const before = await world.dump();
    for (const write of [
      () => repository.revoke(scan, BO),
      () => repository.delete(scan),
      () => repository.deny(scan, BO, 'read'),
      () => repository.replaceEntries(scan, []),
      () => repository.create(scan, { owner: ANA }),
      () => repository.as({ name: 'ana' }).revoke(scan, BO),
      () => importEntry(spring, `Scan,${id},principal,bo,read,deny`),
    ]) {
      await expectCode(write(), 'INVALID_ID', /another case/);
    }
    expect(await world.dump()).toEqual(before);

    await repository.delete(folder(1), { cascade: true });
    expect(await world.sql('select from ~.acl_object_identity')).toEqual([]);
  },
);

test('once Spring is gone, the ACL of a UUID in lower case can be changed beside one in upper case', async ({
  spring,
  world,
}) => {
  const scan = await storeAs(spring, world, UUID.toUpperCase());
  const alone = world.open({ sharedWithSpring: false });
  await expectCode(alone.repository.revoke(scan, BO), 'INVALID_ID', /another case/);
  await alone.repository.create(scan, { owner: ANA });
  await alone.repository.grant(scan, BO, 'write');
  expect(await alone.permissionsOf(bo, [scan])).toEqual([['write']]);
  await expectCode(spring.repository.revoke(scan, BO), 'INVALID_ID', /another case/);
});

test.for([' ', '\t\n', '\u3000'])(
  'while Spring shares the tables, the blank name %j is refused',
  async (name, { spring }) => {
    const { repository } = spring;
    const blank = principal(name);
    await repository.create(doc, { owner: ANA });
    for (const write of [
      () => repository.grant(doc, blank, 'read'),
      () => repository.deny(doc, { kind: 'authority', name }, 'read'),
      () => repository.replaceEntries(doc, [{ sid: blank, granting: true, mask: 1 }]),
      () => repository.setOwner(doc, blank),
      () => repository.as({ name }).create(report(2)),
      () => repository.renameSid(ANA, name),
      () => repository.create(objectIdentity(name, 1), { owner: ANA }),
    ]) {
      await expectCode(write(), 'INVALID_ARGUMENT', /blank, and Spring could not read/);
    }
    await expectCode(importEntry(spring, `Report,1,principal,"${name}",read,grant`), 'INVALID_FILE');
  },
);

test('a blank name that was stored without Spring is found by the doctor, and can be revoked', async ({
  spring,
  world,
}) => {
  await spring.repository.create(doc, { owner: ANA });
  await world.open({ sharedWithSpring: false }).repository.grant(doc, principal(' '), 'read');
  expect(await findingsOf(spring)).toEqual({ BLANK_NAME: ['Report:1'] });
  await spring.repository.revoke(doc, principal(' '));
  expect(await findingsOf(spring)).toEqual({});
});

test.for([
  ['a grant', (acl) => acl.repository.grant(doc, BO, 64)],
  ['a combined mask', (acl) => acl.repository.replaceEntries(doc, [{ sid: BO, granting: false, mask: 65 }])],
  ['an import', (acl) => importEntry(acl, 'Report,1,principal,bo,64,grant')],
])('a bit with no name in %s is stored, with one warning', async ([, write], { spring, world }) => {
  const warnings = collectWarnings();
  await spring.repository.create(doc, { owner: ANA });
  await write(world.open({ sharedWithSpring: false }));
  await spring.repository.replaceEntries(doc, [{ sid: BO, granting: true, mask: 1 }]);
  expect(warnings).toEqual([]);
  await write(spring);
  await write(spring);
  expect(warnings).toEqual([expect.stringMatching(/bit 64, which has no name. Spring cannot read/)]);
  expect((await spring.repository.read(doc)).entries.at(-1).mask & 64).toBe(64);
});

test('the doctor says which bits Spring must register, and which types need aclClassIdSupported', async ({
  spring: _,
  world,
}) => {
  const acl = world.open({ permissions: { approve: 32, last: 2 ** 31 } });
  await acl.repository.create(folder(1), { owner: ANA });
  await acl.repository.grant(folder(1), BO, ['read', 'administration']);
  expect(await findingsOf(acl)).toEqual({});

  await acl.repository.grant(folder(1), BO, ['approve', 'last']);
  await acl.repository.create(objectIdentity('Scan', UUID), { owner: ANA, parent: folder(1) });
  expect(await acl.doctor({ limit: 5 })).toMatchObject([
    { severity: 'note', examples: [`${2 ** 31}`, '32'], remedy: expect.stringContaining('DefaultPermissionFactory') },
    { severity: 'note', examples: ['Scan'], remedy: expect.stringContaining('setAclClassIdSupported(true)') },
  ]);
});
