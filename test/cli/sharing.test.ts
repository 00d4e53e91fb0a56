import { readFileSync } from 'node:fs';
import { every, objectIdentity, principal, signedIn } from 'kysely-acl';
import { expect } from 'vitest';
import { ANA, BO, databaseUrl, folder, report, staff, test } from '../harness/fixtures.js';
import { root } from '../harness/root.js';
import { useCommand } from './command.js';

const { command, cliOn } = useCommand();

const OPTIONS = {
  objectRoles: { viewer: ['read'], editor: ['viewer', 'write'] },
  types: { Folder: { ownerHas: 'editor' }, Report: {} },
};
const UNTIL = 'until 2201-03-04T00:00:00.000Z';

test('an operator can share by role, and every answer names where access comes from', async ({ world }) => {
  const acl = await world.migrated(OPTIONS);
  await acl.repository.create(folder(7), { owner: ANA });
  await acl.repository.create(report(1), { parent: folder(7) });
  const cli = cliOn(world.schema);
  await cli('grant bo editor Report:1');
  await cli('grant --authority ROLE_SUPPORT viewer every(Report)');
  await cli('member add cy ROLE_SUPPORT --expires 2201-03-04');

  const [shown, explained, whoCan, accessTo, history, json] = await Promise.all([
    cli('show Report:1'),
    cli('explain cy viewer Report:1'),
    cli('who-can read Report:1 --why'),
    cli('access-to Report:1'),
    cli('history'),
    cli('show Report:1 --json'),
    cli('check ana editor Report:1'),
    cli('check cy editor Report:1', 1),
  ]);
  expect(shown.split('\n')).toEqual([
    'every(Report)  (decides first)',
    '└─ authority ROLE_SUPPORT: grant role viewer (read)',
    'Folder:7  (owned by principal ana, who has role editor (read+write))',
    '└─ Report:1',
    '   └─ principal bo: grant role editor (read+write)',
  ]);
  expect(json).toMatchObject({ typeWide: [{ role: 'viewer' }], ancestors: [{ ownerHas: { roles: ['editor'] } }] });
  expect(explained).toMatch(/every\(Report\) {2}grants the role viewer/);
  expect(explained).toContain(`principal cy is a member of ROLE_SUPPORT ${UNTIL}`);
  const support = 'every(Report): grant role viewer (read) to authority ROLE_SUPPORT';
  expect(whoCan.split('\n').map((line) => line.split(/ {2,}/).slice(1))).toEqual([
    ['NAME', 'WHY'],
    ['ana', 'Folder:7: grant role editor (read+write) to its owner, principal ana'],
    ['bo', 'Report:1: grant role editor (read+write) to principal bo'],
    ['cy', `${support}; principal cy is a member of ROLE_SUPPORT ${UNTIL}`],
    ['ROLE_SUPPORT', support],
  ]);
  expect(readFileSync(`${root}docs/reference/command-line.md`, 'utf8')).toContain(`${accessTo}\n`);
  expect(history).toContain(`ROLE_SUPPORT ${UNTIL}`);
  expect(history).toMatch(/every\(Report\) +entry for authority ROLE_SUPPORT +- +grant role viewer\n/);
  expect(history).not.toContain('kysely-acl:every');

  expect(await cli('revoke bo write Report:1', 2)).toMatch(/ROLE_STILL_GRANTS.*another with set-access/);
  expect(await cli('deny bo editor Report:1', 2)).toMatch(/cannot be denied/);
  await cli('set-access bo viewer Report:1 --expires 2201-03-04');
  expect((await acl.accessOf(BO)).access).toMatchObject([{ roles: ['viewer'], expiresAt: new Date('2201-03-04') }]);
  await cli('set-access bo none Report:1');
  expect((await acl.accessOf(BO)).access).toEqual([]);
  expect(await cli('transfer-ownership ana ROLE_STAFF --to-authority --json')).toMatchObject({ transferred: 1 });
  expect((await acl.repository.read(folder(7))).owner).toEqual(staff);
});

test('member add keeps an expiry until it is told never, and puts none on a permanent member', async ({
  acl,
  world,
}) => {
  const cli = cliOn(world.schema);
  await acl.memberships.add(BO, 'A', { expiresAt: new Date('2201-03-04') });
  expect(await cli('member add bo A')).toBe(`The principal bo is a direct member of A ${UNTIL}.`);
  expect(await cli('member add bo A --expires never')).toBe('The principal bo is a direct member of A.');
  expect(await cli('member add bo A --expires 2201-03-04', 2)).toMatch(/UNSAFE_EXPIRY/);
});

test('no spelling of an object or a principal stands for a whole type or the public', async ({ acl, world }) => {
  const run = (line) => command(['--database', databaseUrl, '--schema', world.schema, ...line.split(' ')]);
  const [star, colon, named, noId, owned, empty] = await Promise.all(
    [
      'grant bo read Report:*',
      'grant bo read every(a:b)',
      'grant kysely-acl:everyone read Report:1',
      'grant bo read Report:',
      'set-owner every(Report) bo',
      'show every(Report)',
    ].map(run),
  );
  expect([star.err, colon.err, named.err]).toEqual([
    '',
    expect.stringMatching(/not a whole type/),
    expect.stringMatching(/add --authority/),
  ]);
  expect([noId.code, owned.code, empty.out]).toEqual([2, 2, 'every(Report)\n']);
  const objects = [report('*'), objectIdentity('every(a', 'b)'), report(1), every('Report'), every('a:b')];
  expect(await acl.filter({ name: 'bo' }, objects, 'read')).toEqual(objects.slice(0, 2));
});

test('an authority is asked about as someone who is signed in, except everyone', async ({ acl, world }) => {
  const cli = cliOn(world.schema);
  await cli('grant --authority kysely-acl:everyone read Report:1');
  await acl.repository.grant(report(1), staff, 'read');
  await acl.repository.deny(every('Report'), signedIn(), 'read');
  const [explained] = await Promise.all([
    cli('explain --authority ROLE_STAFF read Report:1'),
    cli('check --authority ROLE_STAFF read Report:1', 1),
    cli('check --authority kysely-acl:signed-in read Report:1', 1),
    cli('check --authority kysely-acl:everyone read Report:1'),
  ]);
  expect(explained).toMatch(/^denied: read on Report:1 for authority ROLE_STAFF\n/);
});

test('access-to and access-of give pages, and print names as text', async ({ acl, world }) => {
  const cli = cliOn(world.schema);
  for (const object of [report(1), every('Report'), folder('\x1b[2J')]) await acl.repository.grant(object, BO, 'read');
  await acl.repository.deny(report(1), principal('\x9b'), 'write');
  for (const [line, whole] of [
    ['access-of bo', await acl.accessOf(BO)],
    ['access-to Report:1', await acl.accessTo(report(1))],
  ]) {
    const [first, printed] = await Promise.all([cli(`${line} --limit 2 --json`), cli(`${line} --limit 2`)]);
    const rest = await cli(`${line} --after ${/--after '(.*)'/.exec(printed)[1]} --json`);
    expect([[...first.access, ...rest.access], rest.next]).toEqual([JSON.parse(JSON.stringify(whole.access)), null]);
    expect(await cli(line)).toMatch(/^[\n -~]*\\u00(1b|9b)[\n -~]*$/);
  }
  expect((await cli('access-of bo --type Folder --json')).access).toHaveLength(1);
});

test('migrate records roles and ownerHas, and changes or removes only what it is told to', async ({ world }) => {
  const cli = cliOn(world.schema);
  await cli('migrate --permission approve=32 --role viewer=read --role spare=delete');
  await cli('migrate --role editor=viewer,approve --owner-has Report=editor,delete');
  await world.open().repository.grant(report(1), BO, 'viewer');
  const recorded = await cli('roles --json');
  expect(recorded).toEqual({
    roles: { viewer: ['read'], spare: ['delete'], editor: ['read', 'approve'] },
    ownerHas: { Report: { roles: ['editor'], permissions: ['read', 'delete', 'approve'] } },
  });

  await Promise.all(
    [
      ['--role viewer=read,write', /SETTINGS_CONFLICT.*migrate --redefine/],
      ['--role a=b --role b=a', /a → b → a form a cycle/],
      ['--role viewer', /NAME=read,write/],
      ['--owner-has Folder=editr', /--owner-has for "Folder" names "editr".*with --permission or --role/],
      ['--owner-has kysely-acl:every:Report=read', /reserved/],
      ['--remove-role spare', /Add --redefine/],
      ['--redefine --remove-role viewer', /entries grant it/],
      ['--redefine --remove-role editor', /ownerHas of Report needs the role editor/],
      ['--redefine --remove-owner-has report', /Nothing is recorded for "report"/],
      ['--redefine --remove-role spare --role Spare=read', /both defined and removed/],
    ].map(async ([flags, message]) => expect(await cli(`migrate ${flags}`, 2)).toMatch(message)),
  );
  await cli('migrate --redefine');
  await cli('migrate --check --role viewer=read');
  expect(await cli('roles --json')).toEqual(recorded);

  await world.sql(await cli('migrate --print --redefine --role viewer=read,write --remove-owner-has Report'));
  await cli('migrate --redefine --remove-role spare');
  const outdated = ['--database', databaseUrl, '--schema', world.schema, 'migrate', '--role', 'viewer=read'];
  expect(await command(outdated)).toMatchObject({ code: 0, err: expect.stringMatching(/earlier definition/) });
  expect(await cli('roles --json')).toEqual({
    roles: { viewer: ['read', 'write'], editor: ['read', 'approve'] },
    ownerHas: {},
  });
});

test('the SQL that migrate prints keeps an awkward type as text', async ({ world }) => {
  const type = "a='$$\\{schema}\x1b\x9b\u202e";
  const flags = ['migrate', '--print', '--schema', world.schema, '--role', 'viewer=read'];
  const first = await command([...flags, '--owner-has', `${type}=viewer`]);
  await world.sql(first.out);
  const second = await command([...flags, '--owner-has', 'B=read', '--database', databaseUrl]);
  await world.sql(second.out);
  expect(/[\x9b\u202e]/.test(first.out + second.out)).toBe(false);
  expect(Object.keys((await cliOn(world.schema)('roles --json')).ownerHas).sort()).toEqual(['B', type]);
});

test("doctor's remedy for a stray ownerHas and a stray every(type) can be typed", async ({ world }) => {
  await world.migrated(OPTIONS);
  const { repository } = world.open();
  await repository.create(objectIdentity('folder', 1), { owner: ANA });
  await repository.deny(every('Folder'), BO, 'read');
  const cli = cliOn(world.schema);
  expect(await cli('doctor', 1)).toMatch(/STRAY_TYPE_WIDE.*STRAY_OWNER_HAS/s);
  await cli('deny bo read every(folder)');
  await cli('revoke bo every(Folder)');
  await cli('migrate --redefine --remove-owner-has Folder --owner-has folder=editor');
  expect(await cli('doctor')).toBe('No problems found.');
  await cli('check ana editor folder:1');
});
