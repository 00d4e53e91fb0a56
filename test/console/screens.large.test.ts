import { authority, objectIdentity, principal } from 'kysely-acl';
import { expect } from 'vitest';
import { MARKUP, PAGES } from '../harness/console-data.js';
import { ANA, BO, folder, range, report } from '../harness/fixtures.js';
import { collectWarnings } from '../harness/warnings.js';
import { clientOf, confirmed, test } from './client.js';

test('an object shows its place, and its direct rows apart from those that link to their source', async ({
  client,
}) => {
  const page = await client.get(PAGES.object);
  expect(page.text).toMatch(/Folder:1 Folder:2 Report:1/);
  expect(page.card('direct')).toMatch(/cy denied ?approve.*bo owner ?editor.*cy editor/);
  expect(page.card('direct')).not.toMatch(/STAFF|TEAM|SUPPORT/);
  expect(page.card('inherited')).toMatch(/TEAM denied ?delete Folder:2.*STAFF viewer ?read Folder:1/);
  expect(page.linksOf('inherited')).toContain('/admin/object?type=Folder&id=1');
  expect(page.linksOf('wide')).toContain('/admin/object?every=Report');
  expect((await client.get(PAGES['object-closed'])).card('inherited')).toContain('It is closed');
  expect((await client.get('object?type=Folder&id=2')).card('children')).toMatch(/Report:1 Report:2 closed/);
});

test('Why gives the answers of hasPermission, and the path to each entry', async ({ acl, client }) => {
  for (const [name, presented] of [['ana'], ['bo'], ['cy'], ['dee'], ['dee', 'SUPPORT'], ['cy', 'TEAM']]) {
    for (const id of [1, 2, 3]) {
      const page = await client.get(`why?type=Report&id=${id}&kind=person&name=${name}&with=${presented ?? ''}`);
      const allowed = [...page.card('answer').matchAll(/(\w+) allowed/g)].map(([, permission]) => permission);
      const caller = { name, authorities: presented ? [presented] : [] };
      expect([allowed]).toEqual(await acl.permissionsOf(caller, [report(id)]));
    }
  }
  expect((await client.get(PAGES.why)).card('path-0')).toMatch(
    /Allowed: read.*ana until 3 Feb 2999.* TEAM is a member of group STAFF Report:1 inherits from Folder:2 inherits from Folder:1 Folder:1 grants this to STAFF/,
  );
  expect((await client.get(PAGES['why-closed'])).text).toContain(
    'Report:2 is closed, so access to Folder:2 does not reach it',
  );
  expect((await client.get('why?type=Report&id=3&kind=group&name=SUPPORT')).card('path-0')).toContain(
    'Report:3 is covered by Every Report',
  );
  expect((await client.get('why?type=Report&id=3&kind=everyone')).card('path-0')).toContain('has no ACL');
  expect((await client.get(PAGES['why-wrong'])).faults).toEqual({
    'why-id': expect.stringContaining('No object of this type'),
  });
});

test("Why takes a group's name whole, and points out one that is not stored", async ({ acl, client }) => {
  await acl.repository.deny(report(1), authority('cn=temps,ou=x'), 'read');
  const page = await client.get(
    `why?type=Report&id=1&kind=person&name=ana&with=${encodeURIComponent('cn=temps,ou=x\r\nTAEM')}`,
  );
  expect(page.card('answer')).toContain('read denied');
  expect(page.text).toContain('No group called “TAEM” is known here.');
  expect((await client.get('why?type=Report&id=1&kind=person&name=bo+')).card('answer')).toContain('read allowed');
});

test('Find takes a name, a type, an id or a title', async ({ acl }) => {
  const client = clientOf(acl, { find: (text) => (text === 'accounts' ? [report(2)] : []) });
  const find = (q) => client.get(`?${new URLSearchParams({ q })}`);
  expect((await find('1')).card('objects')).toMatch(/id Folder:1 Report:1 $/);
  expect((await find(' report ')).card('objects')).toMatch(/id Report:1 Report:2 $/);
  expect((await find('Folder:2')).card('objects')).toMatch(/id Folder:2 $/);
  expect((await find('sta')).card('groups')).toContain('STAFF');
  expect((await find('accounts')).card('titles')).toContain('Report:2');
  expect((await find('x'.repeat(501))).faults).toEqual({ 'find-q': expect.stringContaining('limit of 500') });
});

test('following "Next page" shows each row of a list once', async ({ acl, client }) => {
  const names = range(110).map((id) => `p${id}`);
  await acl.repository.apply(
    names.flatMap((name) => [
      { action: 'grant', object: folder(1), sid: principal(name), permissions: 'viewer' },
      { action: 'create', object: folder(name), parent: folder(1), owner: ANA },
      { action: 'grant', object: folder(name), sid: ANA, permissions: 'viewer' },
    ]),
  );
  await Promise.all(names.map((name) => acl.memberships.add(principal(name), 'TEAM')));
  for (const [start, list] of [
    ['?q=p', 'objects'],
    ['?q=p', 'people'],
    ['object?type=Folder&id=1', 'direct'],
    ['object?type=Folder&id=1', 'children'],
    [PAGES.object, 'inherited'],
    ['who?kind=person&name=ana', 'owned'],
    ['who?kind=person&name=ana', 'entries'],
    [PAGES.group, 'members'],
    ['history?kind=group&name=TEAM', 'changes'],
  ]) {
    const seen = [];
    let pages = 0;
    for (let address = start; address; pages++) {
      const page = await client.get(address);
      seen.push(...(page.card(list).match(/\bp\d+\b/g) ?? []));
      address = page.linksOf(list).find((link) => link.includes(`${list}=`));
    }
    expect([seen.sort(), pages > 2], list).toEqual([names.toSorted(), true]);
    for (const cursor of ['nonsense', '%00']) expect((await client.get(`${start}&${list}=${cursor}`)).status).toBe(400);
  }
});

test('names are text on every screen, and a link or a form leads back to exactly that name', async ({ acl }) => {
  const name = `${MARKUP}\n ../ &id=1#`;
  const object = objectIdentity('Note', name);
  await acl.repository.create(object, { parent: folder(1), owner: authority(name) });
  await acl.repository.grant(object, principal(name), 'viewer');
  await acl.memberships.add(principal(name), name);
  const client = clientOf(acl, {
    label: (objects) => objects.map(() => MARKUP),
    caller: () => ({ name, authorities: ['ROLE_ACL_ADMIN'] }),
  });

  const page = await client.get(`object?${new URLSearchParams({ type: 'Note', id: name })}`);
  const remove = /action="([^"]*do=remove)"/.exec(page.html)[1].replaceAll('&amp;', '&');
  const others = await Promise.all([...new Set(page.links)].map(client.get));
  for (const { status, html } of [page, await client.post(remove), ...others]) {
    expect(status).toBe(200);
    expect(html).toContain('&lt;script>');
    expect(html).not.toMatch(/<script|<img src=x|<style| style=|<bdi[^>]*>[^<]*\u202e/);
  }
  expect((await client.post(remove, confirmed())).status).toBe(303);
  expect((await acl.repository.read(object)).entries).toEqual([]);
});

test('label is called once for a page, and a wrong answer leaves the ids', async ({ acl }) => {
  const warnings = collectWarnings();
  const calls = [];
  const label = async (objects) =>
    calls.push(objects.map(String).sort()) && objects.map(({ type }) => (type === 'Report' ? 'Accounts' : null));
  expect((await clientOf(acl, { label }).get(PAGES.object)).text).toMatch(/Folder:1 Folder:2 Accounts Report:1/);
  expect(calls).toEqual([['Folder:1', 'Folder:2', 'Report:1']]);
  for (const wrong of [() => ['Accounts'], () => Promise.reject(new Error('down'))]) {
    expect((await clientOf(acl, { label: wrong }).get(PAGES.object)).text).toMatch(/Folder:1 Folder:2 Report:1/);
  }
  expect(warnings).toEqual([expect.stringContaining('each of the 3 objects'), expect.stringContaining('down')]);
});

test('the history describes each kind of change, and its filters narrow it', async ({ acl, client }) => {
  await acl.repository.as({ name: 'bo' }).setInherits(report(2), true);
  await acl.repository.setParent(report(2), folder(1));
  await acl.repository.setOwner(report(2), ANA);
  await acl.repository.renameSid(BO, 'bob');
  const changes = async (query) => (await client.get(`history?${query}`)).card('changes');
  expect(await changes('')).toMatch(
    /Renamed person bo to person bob.*owner from person bo to person ana.*it was under Folder:2, and is now under Folder:1.*Opened inheritance.*Added group TEAM to group STAFF.*Added denied ?approve for person cy/,
  );
  expect(await changes('author=bo')).toMatch(/UTC bo Report:2 Opened inheritance $/);
  expect(await changes('every=Report')).toMatch(/SUPPORT/);
  expect(await changes('type=Folder&id=1&kind=group&name=STAFF')).toMatch(
    /Change[^:]*:\d\d:\d\d UTC \w+ database role Folder:1 Added viewer for group STAFF $/,
  );
  expect(await changes('before=2001-01-01T00:00')).toContain('No change matches');
  expect(await changes('from=2999-01-01')).toContain('No change matches');
  expect(Object.keys((await client.get('history?type=Report&from=soon')).faults)).toEqual([
    'history-id',
    'history-from',
  ]);
});

test('health has the findings of the doctor, and a broken tree is explained', async ({ world, client }) => {
  expect((await client.get('health')).text).toContain('No problems found.');
  await world.sql(`update ~.acl_object_identity set parent_object = (select max(id) from ~.acl_object_identity where entries_inheriting and parent_object is not null)
                   where object_id_identity = '1' and parent_object is null`);
  expect((await client.get('health')).text).toMatch(/1 problem found.*PARENT_CYCLE.*Folder:1/);
  expect((await client.get(PAGES.object)).text).toContain('form a cycle');
  expect((await client.get(PAGES.why)).text).toMatch(/This page cannot be shown.*form a cycle/);
});

test('the preview of an offboarding counts what goes and what stays', async ({ client }) => {
  const page = await client.get('offboard?kind=person&name=cy');
  expect(page.card('preview')).toMatch(
    /Grants on 1 object.*0 memberships.*Ownership of 0 objects.*Denials on 1 object/,
  );
  expect(page.card('entries')).toMatch(/approve No end Kept.*write No end Removed/);
  expect((await client.get(PAGES.offboard)).card('owned')).toContain('Report:1 Report:2');
});

test('members are read only for a group, and memberships not for the public', async ({ world, client }) => {
  async function listsRead(address) {
    const from = world.statements.length;
    expect((await client.get(address)).status).toBe(200);
    return world.statements.slice(from).filter((text) => text.includes('order by principal, name')).length;
  }
  expect([await listsRead(PAGES.group), await listsRead(PAGES.person), await listsRead(PAGES.public)]).toEqual([
    2, 1, 0,
  ]);
});
