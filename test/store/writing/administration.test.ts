import { every, everyone, principal } from 'kysely-acl';
import { expect } from 'vitest';
import { ADMIN } from '../../harness/console-data.js';
import { ANA, ana, BO, bo, expectCode, folder, report, staff, test } from '../../harness/fixtures.js';

const CY = principal('cy');

async function employ({ repository, memberships }) {
  await repository.create(folder(1), { owner: BO });
  await repository.create(report(1), { parent: folder(1) });
  await repository.grant(folder(1), everyone(), 'read');
  await repository.grant(every('Report'), BO, 'approve');
  await repository.grant(report(1), BO, 'write');
  await repository.deny(report(1), BO, 'read');
  await repository.grant(report(1), staff, 'delete');
  await memberships.add(BO, 'ROLE_STAFF');
}

test('offboard removes grants and memberships, transfers what is owned, and keeps denials', async ({ world, acl }) => {
  await employ(acl);
  const cached = world.open({ cache: true });
  expect(await cached.permissionsOf(bo, [report(1)])).toEqual([['write', 'delete', 'approve']]);
  expect(await acl.repository.as(ADMIN).offboard(BO, { transferTo: CY })).toEqual({
    grants: 2,
    memberships: 1,
    transferred: 1,
  });
  expect(await cached.permissionsOf(bo, [report(1), folder(1)])).toEqual([[], ['read']]);
  expect((await acl.accessOf(BO)).access).toMatchObject([{ granting: false, object: report(1) }]);
  expect((await acl.repository.read(folder(1))).owner).toEqual(CY);
  expect((await acl.history({ author: 'root' })).changes).toHaveLength(4);
  expect(await acl.repository.offboard(principal('nobody'))).toEqual({ grants: 0, memberships: 0, transferred: 0 });
});

test('an offboarded group keeps its members, so that its denials still reach them', async ({ acl }) => {
  await employ(acl);
  await acl.repository.deny(folder(1), staff, 'read');
  await acl.repository.offboard(staff);
  expect(await acl.memberships.members('ROLE_STAFF')).toEqual([BO]);
  expect(await acl.permissionsOf(bo, [folder(1), report(1)])).toEqual([[], ['write', 'approve']]);
});

test('a refused offboarding changes nothing', async ({ world, acl }) => {
  await employ(acl);
  const before = await world.dump();
  await expectCode(acl.repository.offboard(BO), 'OWNER_REQUIRED', /transferTo/);
  await expectCode(acl.repository.offboard(BO, { transferTo: BO }), 'INVALID_ARGUMENT', /Name another/);
  await expectCode(acl.repository.offboard(BO, { transferTo: everyone() }), 'INVALID_ARGUMENT');
  await expectCode(acl.repository.offboard(BO, CY), 'INVALID_ARGUMENT');
  await expectCode(acl.repository.offboard(everyone()), 'INVALID_ARGUMENT');
  await expectCode(acl.repository.as(bo).offboard(BO, { transferTo: CY }), 'ACCESS_DENIED');
  expect(await world.dump()).toEqual(before);
});

test('offboard waits for a grant that is being written, and removes that too', async ({ world, acl }) => {
  await employ(acl);
  const trx = await world.db.startTransaction().execute();
  await acl.using(trx).repository.grant(report(2), BO, 'read');
  const offboarding = acl.repository.offboard(BO, { transferTo: CY });
  await world.someoneWaits();
  await trx.commit().execute();
  expect(await offboarding).toMatchObject({ grants: 3 });
});

test('a writer whose snapshot is older than an offboarding cannot use the rights that it ended', async ({
  world,
  acl,
}) => {
  await acl.repository.grant(report(1), staff, 'administration');
  await acl.memberships.add(BO, 'ROLE_STAFF');
  const trx = await world.db.startTransaction().setIsolationLevel('repeatable read').execute();
  expect(await acl.using(trx).hasPermission(bo, report(1), 'administration')).toBe(true);
  await acl.repository.offboard(BO);
  await expectCode(acl.using(trx).repository.as(bo).grant(report(1), BO, 'read'), 'WRITE_CONFLICT');
  await trx.rollback().execute();
});

test('memberships.as needs the admin authority, and the history names the caller', async ({ world, acl }) => {
  await acl.memberships.add(BO, 'ROLE_STAFF');
  const before = await world.dump();
  for (const caller of [ana, bo, { name: 'ROLE_ACL_ADMIN' }]) {
    await expectCode(acl.memberships.as(caller).add(principal(caller.name), 'ROLE_ACL_ADMIN'), 'ACCESS_DENIED');
    await expectCode(acl.memberships.as(caller).add(staff, 'ROLE_ACL_ADMIN'), 'ACCESS_DENIED');
    await expectCode(acl.memberships.as(caller).remove(BO, 'ROLE_STAFF'), 'ACCESS_DENIED');
  }
  expect(await world.dump()).toEqual(before);
  expect(() => acl.memberships.as(undefined)).toThrow('caller must be');
  expect(() => acl.memberships.as(bo).as(ADMIN)).toThrow('already');

  await acl.memberships.as(ADMIN).add(staff, 'ROLE_ACL_ADMIN');
  await acl.memberships.as(bo).remove(BO, 'ROLE_STAFF');
  expect((await acl.history({ limit: 2 })).changes).toMatchObject([{ author: 'bo' }, { author: 'root' }]);
  await expectCode(acl.memberships.as(bo).add(BO, 'ROLE_STAFF'), 'ACCESS_DENIED');
});

test('a guarded change of memberships waits for the removal of its right, and is then refused', async ({
  world,
  acl,
}) => {
  await acl.memberships.add(BO, 'ROLE_ACL_ADMIN');
  const trx = await world.db.startTransaction().execute();
  await acl.using(trx).memberships.remove(BO, 'ROLE_ACL_ADMIN');
  const refused = expectCode(acl.memberships.as(bo).add(ANA, 'ROLE_ACL_ADMIN'), 'ACCESS_DENIED');
  await world.someoneWaits();
  await trx.commit().execute();
  await refused;
  expect(await acl.memberships.members('ROLE_ACL_ADMIN')).toEqual([]);
});

test("an administrator's changes to their own memberships take turns", async ({ world, acl }) => {
  await acl.memberships.add(BO, 'ROLE_ACL_ADMIN');
  const groups = ['A', 'B', 'C', 'D'];
  await Promise.all(groups.map((group) => acl.memberships.as(bo).add(BO, group)));
  expect(await acl.memberships.of(BO)).toEqual([...groups, 'ROLE_ACL_ADMIN']);
  // A deadlock would have been retried.
  expect(world.statements.filter((text) => text === 'rollback')).toEqual([]);
});

test('setInherits leaves the parent and the owner alone, even while the object is being moved', async ({
  world,
  acl,
}) => {
  await employ(acl);
  await acl.repository.create(folder(2));
  await acl.repository.setOwner(report(1), CY);
  const trx = await world.db.startTransaction().execute();
  await acl.using(trx).repository.setParent(report(1), folder(2));
  const closing = acl.repository.as({ name: 'cy' }).setInherits(report(1), false);
  await world.someoneWaits();
  await trx.commit().execute();
  await closing;
  expect(await acl.repository.read(report(1))).toMatchObject({ parent: folder(2), owner: CY, inherits: false });

  await acl.repository.apply([{ action: 'setInherits', object: report(1), inherits: true }]);
  expect(await acl.repository.read(report(1))).toMatchObject({ parent: folder(2), inherits: true });
  await expectCode(acl.repository.as(ana).setInherits(report(1), false), 'ACCESS_DENIED');
  await expectCode(acl.repository.setInherits(report(1), 'false'), 'INVALID_ARGUMENT');
  await expectCode(acl.repository.setInherits(report(9), false), 'ACL_NOT_FOUND');
  await expectCode(acl.repository.setInherits(every('Report'), false), 'INVALID_ARGUMENT');
});
