import { AclError, authority, every, everyone, objectIdentity, principal } from 'kysely-acl';
import { expect, vi } from 'vitest';
import { LATER, OPTIONS } from '../harness/console-data.js';
import { ANA, BO, expectCode, folder, range, report } from '../harness/fixtures.js';
import { CHANGES, clientOf, confirmed, test } from './client.js';

const CY = principal('cy');
const held = async (acl, name, object = report(1)) => (await acl.permissionsOf({ name }, [object]))[0];
const entriesOf = async (acl, sid, object = report(1)) =>
  (await acl.repository.read(object)).entries.filter((entry) => entry.sid.name === sid.name);

const EFFECTS = {
  add: [false, (acl) => held(acl, 'dee'), ['read']],
  change: [true, (acl) => held(acl, 'cy'), ['read']],
  remove: [true, (acl) => entriesOf(acl, CY), [{ granting: false, permissions: ['approve'] }]],
  deny: [true, (acl) => held(acl, 'ana'), []],
  lift: [true, (acl) => entriesOf(acl, CY), [{ role: 'editor' }]],
  owner: [true, (acl) => acl.repository.read(report(1)), { owner: ANA }],
  reopen: [true, (acl) => held(acl, 'ana', report(2)), ['read']],
  close: [true, (acl) => acl.repository.read(report(1)), { inherits: false, parent: folder(2) }],
  join: [false, (acl) => acl.memberships.of(CY), ['STAFF']],
  'add-member': [true, (acl) => acl.memberships.of(BO), ['TEAM']],
  leave: [true, (acl) => acl.memberships.of(ANA), []],
  'remove-member': [true, (acl) => acl.memberships.members('STAFF'), []],
  offboard: [true, (acl) => acl.repository.read(report(2)), { owner: CY }],
};

test.for(Object.keys(CHANGES))(
  '%s asks first if it should, works, and names its author',
  async (name, { world, acl, client }) => {
    const [[address, fields], [asks, read, expected]] = [CHANGES[name], EFFECTS[name]];
    const [before, [last]] = [await world.dump(), (await acl.history()).changes];
    let answer = await client.post(address, fields);
    if (asks) {
      expect(answer).toMatchObject({ status: 200, html: expect.stringContaining('name="confirmed"') });
      expect(await world.dump()).toEqual(before);
      answer = await client.post(address, confirmed(fields));
    }
    expect(answer.status).toBe(303);
    expect((await client.get(answer.headers.get('location'))).html).toContain('role="status"');
    expect(await read(acl)).toMatchObject(expected);
    const added = (await acl.history()).changes.filter(({ id }) => Number(id) > Number(last.id));
    expect(new Set(added.map(({ author }) => author))).toEqual(new Set(['root']));
  },
);

test('a wrong field is marked, and everything typed is still there', async ({ world, client }) => {
  const before = await world.dump();
  const typed = { kind: 'group', name: ' a "name" ', role: 'editor', permission: 'approve', until: '2001-02-03T04:05' };
  const { status, faults, html } = await client.post(CHANGES.add[0], typed);
  expect([status, faults]).toEqual([422, { 'add-until': 'This is in the past. Times are in UTC.' }]);
  for (const kept of [
    /value="group" selected/,
    /value=" a &quot;name&quot; "/,
    /value="editor" selected/,
    /value="approve" checked/,
    /value="2001-02-03T04:05"/,
  ]) {
    expect(html).toMatch(kept);
  }

  for (const [name, wrong, field] of [
    ['add', { name: '  ' }, 'name'],
    ['add', { name: 'x'.repeat(501) }, 'name'],
    ['add', { name: 'a\0b' }, 'name'],
    ['add', { kind: 'everyone' }, 'name'],
    ['add', { kind: '' }, 'kind'],
    ['add', { role: '' }, 'role'],
    ['add', { role: 'owner' }, 'role'],
    ['add', { permission: 'aprove' }, 'permission'],
    ...['2999-02-30T00:00', 'tomorrow', '2999-01-01T25:00', '12999-01-01'].map((until) => ['add', { until }, 'until']),
    ['deny', { permission: 'viewer' }, 'permission'],
    ['owner', { kind: 'group', name: 'kysely-acl:everyone' }, 'name'],
    ['add-member', { kind: 'group', name: 'STAFF' }, 'name'],
    ['offboard', { name: 'bo' }, 'name'],
    ['offboard', { name: '' }, 'name'],
  ]) {
    const answer = await client.post(CHANGES[name][0], confirmed({ ...CHANGES[name][1], ...wrong }));
    expect([answer.status, Object.keys(answer.faults)], JSON.stringify(wrong)).toEqual([422, [`${name}-${field}`]]);
  }
  const permanent = await client.post('who?kind=group&name=TEAM&do=join', { name: 'STAFF', until: '2999-01-01T00:00' });
  expect(permanent.faults).toEqual({ 'join-until': expect.stringContaining('permanent member') });
  expect(await world.dump()).toEqual(before);
});

test('a change of role keeps the exact expiry, the audit mark and the denials', async ({ acl, client }) => {
  await acl.repository.setAccess(report(1), CY, 'viewer', { expiresAt: LATER, audit: 'success' });
  const [address] = CHANGES.change;
  expect((await client.get(address)).html).toContain('value="2999-02-03T04:05"');
  const answer = await client.post(address, { role: 'editor', permission: 'approve', until: '2999-02-03T04:05' });
  expect((await client.get(answer.headers.get('location'))).text).toContain('a denial on this object still overrides');
  expect(await entriesOf(acl, CY)).toMatchObject([
    { granting: false },
    { role: 'editor', expiresAt: LATER, audit: 'success' },
    { permissions: ['approve'], expiresAt: LATER },
  ]);
  expect(await held(acl, 'cy')).toEqual(['read', 'write']);
});

test('it also asks before an earlier end, a wide grant, or a new administrator', async ({ world, acl, client }) => {
  await acl.memberships.add(authority('LEADS'), 'ROLE_ACL_ADMIN');
  const before = await world.dump();
  for (const [address, fields, question] of [
    [CHANGES.change[0], { role: 'editor', until: '2999-01-01T00:00' }, 'Replace this access?'],
    [CHANGES.add[0], { kind: 'person', name: 'cy', role: 'viewer' }, 'Replace this access?'],
    [CHANGES.add[0], { kind: 'everyone', role: 'viewer' }, 'opens it to the public'],
    [CHANGES.add[0], { kind: 'group', name: 'kysely-acl:signed-in', role: 'viewer' }, 'opens it to the public'],
    ['object?every=Report&do=add', CHANGES.add[1], 'every object of the type'],
    [CHANGES.join[0], { name: 'LEADS' }, 'Make an administrator?'],
    [
      'who?kind=person&name=ana&do=join',
      { name: 'TEAM', until: '2998-01-01T00:00' },
      'As it is, it ends on 3 Feb 2999',
    ],
    ['who?kind=person&name=ana&do=join', { name: 'TEAM' }, 'with no end'],
    [CHANGES.add[0], { kind: 'person', name: 'STAFF', role: 'viewer' }, 'Did you mean group STAFF'],
    [...CHANGES.close, 'group STAFF viewer'],
    [CHANGES.join[0], { name: 'TEAM' }, 'can also take access away'],
    [CHANGES.deny[0], { kind: 'person', name: 'bo', permission: 'read' }, 'This is the owner'],
    ['offboard?kind=group&name=LEADS&do=offboard', {}, 'the right to use this console'],
    ['offboard?kind=person&name=ana&do=offboard', {}, 'These groups have denials'],
    [...CHANGES.leave, 'These groups have denials: group TEAM'],
  ]) {
    expect((await client.post(address, fields)).text).toContain(question);
  }
  expect(await world.dump()).toEqual(before);
  await client.post(CHANGES.add[0], confirmed({ kind: 'everyone', role: 'viewer' }));
  expect(await entriesOf(acl, everyone())).toMatchObject([{ role: 'viewer' }]);
});

test('no id, and no missing id, stands for the whole type', async ({ acl, client }) => {
  const fields = confirmed(CHANGES.add[1]);
  for (const query of ['type=Note', 'type=Note&id=', 'every=Note&id=1', 'type=kysely-acl:every:Note&id=0']) {
    expect((await client.post(`object?${query}&do=add`, fields)).status).toBe(400);
  }
  expect((await client.post('object?type=Note&id=*&do=add', fields)).status).toBe(303);
  expect(await held(acl, 'dee', objectIdentity('Note', 7))).toEqual([]);
  expect(await acl.repository.read(every('Note'))).toBeUndefined();
});

test('a row that is gone by now is reported, and takes nothing else with it', async ({ world, acl, client }) => {
  await acl.repository.grant(report(1), CY, 'approve');
  const before = await world.dump();
  expect(await client.post(CHANGES.lift[0], confirmed())).toMatchObject({
    status: 422,
    text: expect.stringContaining('no longer there'),
  });
  expect(await world.dump()).toEqual(before);
});

test('a yes holds only for the question that was asked', async ({ acl, client }) => {
  const [address] = CHANGES.lift;
  const { fingerprint } = await client.post(address);
  await acl.repository.deny(report(1), CY, 'write');
  const again = await client.post(address, { confirmed: fingerprint });
  expect(again.text).toMatch(/Something has changed.*approve.*write/);
  expect(await held(acl, 'cy')).toEqual(['read']);
  expect((await client.post(address, { confirmed: again.fingerprint })).status).toBe(303);
});

test('a denial never shortens an earlier one, and says which grants it ends', async ({ acl, client }) => {
  const deny = (permission) => ({ kind: 'person', name: 'cy', permission, until: '2100-01-01T00:00' });
  const shorter = await client.post(CHANGES.deny[0], confirmed(deny('approve')));
  expect(shorter.faults).toEqual({ 'deny-until': expect.stringContaining('denied for longer') });
  await acl.repository.grant(report(1), CY, 'delete', { expiresAt: LATER });
  expect((await client.post(CHANGES.deny[0], deny('delete'))).text).toMatch(/for good delete until 3 Feb 2999/);
});

test('saving the form for someone with two roles asks first, since it shows only one', async ({ acl, client }) => {
  await acl.repository.grant(report(1), CY, 'viewer');
  expect((await client.post(CHANGES.change[0], { role: 'editor' })).text).toContain('Replace this access?');
});

test('while a table is being adopted, offboarding needs an heir for the rows without an ACL', async ({ world }) => {
  await world.sql(`create schema ${world.schema}; create table ~.doc (id integer primary key, author text);
                   insert into ~.doc select n, case when n = 3000 then 'bo' else 'ana' end from generate_series(1, 3000) n`);
  const acl = world.open({
    ...OPTIONS,
    types: { Report: { ownerHas: 'editor', table: { name: `${world.schema}.doc`, owner: 'author' } } },
  });
  const blocker = await world.db.startTransaction().execute();
  await world.sql('select from ~.doc where id = 2900 for update', blocker);
  await expectCode(acl.migrate({ lockTimeoutMs: 0 }), 'DATABASE_ERROR', /gave up waiting/);
  await blocker.rollback().execute();
  expect(await acl.repository.read(report(3000))).toBeUndefined();
  await expectCode(acl.repository.offboard(BO), 'OWNER_REQUIRED', /still being adopted/);

  const client = clientOf(acl);
  expect((await client.get('object?type=Report&id=3000')).text).toContain('still being adopted');
  expect(Object.keys((await client.post(CHANGES.offboard[0], confirmed({ kind: 'person' }))).faults)).toEqual([
    'offboard-name',
  ]);
  expect((await client.post(CHANGES.offboard[0], confirmed(CHANGES.offboard[1]))).status).toBe(303);
  await acl.migrate();
  expect([await held(acl, 'bo', report(3000)), await held(acl, 'cy', report(3000))]).toEqual([[], ['read', 'write']]);
});

test('a form that was left open does not bring back access that was removed meanwhile', async ({ acl, client }) => {
  const [address] = CHANGES.change;
  const [, seen] = /name="seen" value="(.*?)"/.exec((await client.get(address)).html);
  expect((await client.post(address, { role: 'editor', seen })).status).toBe(303);
  await acl.repository.setAccess(report(1), CY, null);
  expect((await client.post(address, { role: 'editor', seen })).text).toContain('since you opened the form');
  expect(await held(acl, 'cy')).toEqual([]);
});

test('a denial that another entry outranks is not reported as a plain success', async ({ acl, client }) => {
  const deny = () => client.post(CHANGES.deny[0], confirmed({ kind: 'person', name: 'cy', permission: 'read' }));
  expect((await deny()).headers.get('location')).toMatch(/done=denied$/);
  await acl.memberships.add(CY, 'SUPPORT');
  expect((await client.get((await deny()).headers.get('location'))).text).toContain('still gives some of this');
});

test('of two denials, only the one of that row is lifted', async ({ acl, client }) => {
  await acl.repository.deny(report(1), CY, 'delete', { expiresAt: LATER });
  await client.post(`${CHANGES.lift[0]}&ends=${LATER.toISOString()}`, confirmed());
  expect(await entriesOf(acl, CY)).toMatchObject([{ role: 'editor' }, { granting: false, permissions: ['approve'] }]);
});

test('what a tracked column controls is shown, has no form, and is refused if posted', async ({ world }) => {
  await world.sql(`create schema ${world.schema};
                   create table ~.doc (id integer primary key, up integer, author text, open boolean);
                   insert into ~.doc values (1, null, 'ana', true), (2, 1, 'bo', true)`);
  const table = {
    name: `${world.schema}.doc`,
    parent: { type: 'Report', column: 'up' },
    owner: 'author',
    inherits: 'open',
  };
  const client = clientOf(await world.migrated({ ...OPTIONS, types: { Report: { table } } }));
  const page = await client.get('object?type=Report&id=2');
  expect(page.card('details')).toMatch(/bo.*doc\.author.*doc\.up.*doc\.open/);
  expect(page.html).not.toMatch(/do=(owner|close|reopen)/);
  for (const [name, column] of [
    ['owner', 'author'],
    ['close', 'open'],
  ]) {
    const answer = await client.post(`object?type=Report&id=2&do=${name}`, confirmed(CHANGES[name][1]));
    expect([answer.status, answer.text]).toEqual([422, expect.stringContaining(`follows the column "${column}"`)]);
  }
  expect((await client.post(CHANGES.offboard[0], confirmed(CHANGES.offboard[1]))).status).toBe(303);
  expect(await world.sql('select author, open from ~.doc where id = 2')).toEqual([{ author: 'cy', open: true }]);
});

test("under 'spring' it lists, grants and removes, and no grant replaces a denial", async ({ spring }) => {
  await spring.repository.create(report(1), { owner: BO });
  await spring.repository.deny(report(1), CY, 'write');
  const client = clientOf(spring);
  const add = (permission) => client.post(CHANGES.add[0], { kind: 'person', name: 'cy', permission });
  expect((await add('write')).faults).toEqual({ 'add-permission': expect.stringContaining('Lift the denial') });
  expect((await add('read')).status).toBe(303);
  expect((await client.get('object?type=Report&id=1')).card('direct')).toMatch(/cy denied ?write.*cy read/);
  expect((await client.get('who?kind=person&name=cy')).card('entries')).toContain('Report:1');
  expect((await client.post(CHANGES.change[0], confirmed({ permission: 'create' }))).text).toContain(
    'cannot be replaced',
  );
  await client.post(CHANGES.remove[0], confirmed());
  expect(await entriesOf(spring, CY)).toMatchObject([{ granting: false }]);
});

test('the question before inheriting again lists what the parent has and inherits', async ({ acl, client }) => {
  await acl.repository.grant(folder(2), CY, 'editor', { expiresAt: LATER });
  await acl.repository.grant(every('Folder'), BO, 'viewer');
  const { text } = await client.post(...CHANGES.reopen);
  expect(text).toMatch(/Grants that come back person cy editor.*From Folder:2, until 3 Feb 2999.*STAFF.*From Folder:1/);
  expect(text).toMatch(/Denials that come back group TEAM denied ?delete/);
  expect(text).not.toContain('person bo');

  await acl.repository.setInherits(folder(2), false);
  expect((await client.post(...CHANGES.reopen)).text).not.toContain('STAFF');
  expect((await client.post('object?type=Report&id=2&do=close')).text).toContain('closed already');
});

test.for(['close', 'reopen'])(
  '%s asks again after a change to a row that it had no room for',
  async (name, { acl, client }) => {
    await acl.repository.apply(
      range(1100).map((id) => ({
        action: 'grant',
        object: folder(2),
        sid: principal(`p${id}`),
        permissions: 'viewer',
      })),
    );
    await acl.repository.grant(folder(1), everyone(), 'viewer');
    const [address] = CHANGES[name];
    const { text, fingerprint } = await client.post(address);
    expect(text).toMatch(/Everyone public.*and 1,092 others.*TEAM denied/);
    await acl.repository.setAccess(folder(1), authority('STAFF'), 'editor');
    const again = await client.post(address, { confirmed: fingerprint });
    expect(again.text).toContain('Something has changed');
    expect((await client.post(address, { confirmed: again.fingerprint })).status).toBe(303);
  },
);

test('a yes does not bring back access or a membership that was removed since the question', async ({
  world,
  acl,
  client,
}) => {
  for (const [address, fields, sid] of [
    [CHANGES.add[0], { kind: 'person', name: 'cy', role: 'viewer' }, CY],
    ['who?kind=person&name=bo&do=join', { name: 'STAFF' }, BO],
  ]) {
    await acl.memberships.add(sid, 'STAFF', { expiresAt: LATER });
    const { fingerprint } = await client.post(address, fields);
    await acl.repository.offboard(sid, { transferTo: ANA });
    const before = await world.dump();
    expect((await client.post(address, { ...fields, confirmed: fingerprint })).text).toContain('Something has changed');
    expect(await world.dump()).toEqual(before);
  }
});

test('a denial that was saved is reported as saved, even if the check after it fails', async ({ acl, client }) => {
  const check = vi.spyOn(acl.primary, 'hasPermission').mockRejectedValue(new AclError('DATABASE_ERROR', 'It is down.'));
  const answer = await client.post(CHANGES.deny[0], confirmed(CHANGES.deny[1]));
  check.mockRestore();
  expect(answer.status).toBe(303);
  expect((await client.get(answer.headers.get('location'))).text).toContain(
    'saved, but its effect could not be checked',
  );
});

test.for(['add', 'change', 'deny', 'owner', 'join', 'add-member', 'offboard'])(
  'Cancel returns to the form of %s with what was typed, and changes nothing',
  async (name, { world, client }) => {
    const [address, fields] = CHANGES[name];
    const before = await world.dump();
    const { status, html } = await client.post(address, { ...fields, cancelled: 'yes' });
    expect([status, await world.dump()]).toEqual([200, before]);
    const [form] = new RegExp(`<form [^>]*do=${name}".*?</form>`).exec(html.replace(/<details>.*?<\/details>/g, ''));
    for (const [field, value] of Object.entries(fields)) {
      expect(form).toMatch(field === 'name' ? `value="${value}"` : new RegExp(`value="${value}" (selected|checked)`));
    }
  },
);
