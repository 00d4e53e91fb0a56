import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { authority, principal } from 'kysely-acl';
import { expect } from 'vitest';
import { codeOwnersFolder, readCodeOwners, skipWithoutCodeOwners } from '../harness/code-owners.js';
import { ANA, BO, chain, databaseUrl, folder, report, staff, test } from '../harness/fixtures.js';
import { root } from '../harness/root.js';
import { SAVED_FORMS } from '../harness/saved-forms.js';
import { useCommand } from './command.js';

const { home, command, cliOn } = useCommand();

test('an operator can set up, change, question and trace ACLs', async ({ world }) => {
  const cli = cliOn(world.schema);
  expect(await cli('check ana read Report:1', 2)).toMatch(
    /^kysely-acl: NOT_MIGRATED: .*right database and schema, run kysely-acl migrate\.$/,
  );
  await cli('migrate --check', 1);
  await cli('migrate --permission approve=32');
  await cli('migrate --check');
  await cli('grant --authority ROLE_STAFF read,approve Folder:a:b --expires 2201-03-04 --author bo');
  await cli('create Report:1');
  await Promise.all(
    [
      'set-parent Report:1 Folder:a:b',
      'set-owner Report:1 ana',
      'member add ana ROLE_STAFF',
      'deny ana approve Report:1',
    ].map((line) => cli(line)),
  );

  const [explained, shown, whoCan, listed, history] = await Promise.all([
    cli('explain ana read Report:1'),
    cli('show Report:1'),
    cli('who-can read Report:1'),
    cli('list ana read Report --json'),
    cli('history --name ROLE_STAFF --authority --by bo --limit 1'),
    cli('check ana read,approve Report:1 --any'),
    cli('check ana read,approve Report:1', 1),
    cli('check cy approve Report:1 --with ROLE_STAFF'),
    cli('check ROLE_STAFF read Report:1', 1),
    cli('check --authority ROLE_STAFF read Report:1'),
  ]);
  expect(readFileSync(`${root}docs/reference/command-line.md`, 'utf8')).toContain(`${explained}\n`);
  expect(shown.split('\n')).toEqual([
    'Folder:a:b',
    '├─ authority ROLE_STAFF: grant read until 2201-03-04T00:00:00.000Z',
    '├─ authority ROLE_STAFF: grant approve until 2201-03-04T00:00:00.000Z',
    '└─ Report:1  (owned by principal ana)',
    '   └─ principal ana: deny approve',
  ]);
  expect(whoCan).toBe('KIND       NAME\nprincipal  ana\nauthority  ROLE_STAFF');
  expect(listed).toEqual({ ids: ['1'], next: null });
  expect(history).toMatch(
    /Z {2}bo {2}Folder:a:b {2}entry for authority ROLE_STAFF +- +grant approve.*\nThere are more/,
  );

  expect(await cli('revoke ana read Report:1')).toMatch(/^Nothing to revoke/);
  expect(await cli('revoke ana Report:1')).toMatch(/^Revoked everything/);
  await cli('set-owner Report:1 none');
  expect((await world.open().repository.read(report(1))).owner).toBeNull();
  expect(await cli('export out')).toMatch(/entries.csv +2\n/);
  await cli('member remove ana ROLE_STAFF');
  await cli('check ana read Report:1', 1);
  await world.sql('update ~.acl_entry set expires_at = now()');
  expect(await cli('purge --json')).toMatchObject({ entries: 2, history: 0 });
});

test('a failure is one line and exit code 2, and never shows a password', async ({ acl: _, world }) => {
  const url = 'postgres://ana:hunter2@127.0.0.1:1/db';
  const here = `--database ${databaseUrl} --schema ${world.schema}`;
  const lines = [
    `check ana read Report:1 --database ${url}`,
    `check ana read Report:1 --databse=${url}`,
    `check ana read Report:1 --database ${url.replace('@', '@[')}`,
    `${here} import ${url}`,
    `${here} check ana aprove Report:1`,
    `${here} check ana read Report`,
    `${here} grant ana read Report:1 --expires 03/04/2027`,
    'check ana read Report:1',
    'check ana read Report:1 --embedded nowhere',
    `${here} check ana ${url.replace('2@', '2,x@')} Report:1`,
    `${here} check -V read Report:1`,
    'chekc',
  ];
  for (const { code, out, err } of await Promise.all(lines.map((line) => command(line.split(' '))))) {
    expect([code, out, err]).toEqual([2, '', expect.stringMatching(/^kysely-acl: .+\n$/)]);
    expect(err).not.toContain('hunter2');
  }
  expect((await command(['check', '--help', 'read', 'Report:1'])).code).toBe(2);
  expect((await command(['grant', '--help'])).out).toMatch(/Examples:\n {2}kysely-acl grant/);
});

test('stored names cannot send control codes', async ({ acl, world }) => {
  const name = '\x1b[2J\x9b1m\u202e\nroot';
  await acl.repository.grant(report(1), principal(name), 'read');
  const cli = cliOn(world.schema);
  for (const printed of await Promise.all(
    ['show Report:1', 'who-can read Report:1', 'history'].map((line) => cli(line)),
  )) {
    expect(printed).toContain('\\u001b[2J\\u009b1m\\u202e\\u000aroot');
  }
  const { out } = await command([
    '--database',
    databaseUrl,
    '--schema',
    world.schema,
    '--json',
    'who-can',
    'read',
    'Report:1',
  ]);
  expect([JSON.parse(out).principals, /^[\n -~]*$/.test(out)]).toEqual([[name], true]);
});

test('every printed --after value can be pasted into a shell, and skips no row', async ({ acl, world }) => {
  const names = [
    '\tz',
    ' a ',
    '--json',
    '--',
    'a\tb',
    'a\nb',
    'a b',
    `a"'$x`,
    'a\\u0009b',
    'acl-cursor:YQli',
    'password=x',
    'é\x1b',
    'zz',
  ];
  await acl.repository.apply(
    names.flatMap((name) => [
      { action: 'grant', object: report(name), sid: BO, permissions: 'read' },
      { action: 'grant', object: folder(1), sid: principal(name), permissions: 'read' },
    ]),
  );
  const run = async (...args) => {
    const { out, err } = await command(['--database', databaseUrl, '--schema', world.schema, ...args]);
    expect(err).toBe('');
    return out;
  };
  const pasted = (out) => {
    const [, words] = /Go on with: (.*)/.exec(out) ?? [];
    return (
      words &&
      execFileSync('sh', ['-c', `printf '%s\\0' ${words}`])
        .toString()
        .split('\0')
        .slice(0, -1)
    );
  };
  const rowsOf = (out) =>
    out
      .split('\n')
      .slice(1)
      .filter((line) => line && !line.startsWith('There are more'))
      .map((line) => line.replace(/ +/g, ' '));
  await Promise.all(
    [
      ['list bo read Report', '1'],
      ['who-can read Folder:1', '1'],
      ['history', '20'],
    ].map(async ([line, limit]) => {
      const [args, rows] = [line.split(' '), []];
      for (let after = []; after && rows.length < 50; ) {
        const out = await run(...args, '--limit', limit, ...after);
        rows.push(...rowsOf(out));
        after = pasted(out);
      }
      expect(rows).toEqual(rowsOf(await run(...args)));
    }),
  );

  const list = async (...args) => JSON.parse(await run('--json', 'list', 'bo', 'read', 'Report', ...args));
  const { ids } = await list();
  for (const name of ['a\tb', 'a\\u0009b', 'acl-cursor:YQli']) {
    const count = ids.indexOf(name) + 1;
    const { next } = await list('--limit', `${count}`);
    if (!name.startsWith('acl-')) expect(next).toBe(name);
    expect((await list('--after', next)).ids).toEqual(ids.slice(count));
  }
});

test('paths cannot send control codes', async ({ acl: _, world }) => {
  const path = 'package.json/\x1b[2J\x9b\u202e';
  const here = ['--database', databaseUrl, '--schema', world.schema];
  for (const args of [
    [...here, 'import', path],
    [...here, 'export', path],
    ['--embedded', path, 'doctor'],
    ['--embedded', path, 'migrate'],
  ])
    expect(await command(args)).toEqual({ code: 2, out: '', err: expect.stringMatching(/^[ -~]+\\u001b[ -~]+\n$/) });
});

test('the SQL that migrate prints makes a working schema', async ({ world }) => {
  const { out } = await command(['migrate', '--print', '--schema', world.schema, '--permission', 'approve=32']);
  await world.sql(out);
  await cliOn(world.schema)('migrate --check --permission approve=32');
});

test('an operator can see that an upgrade is unfinished, and finish it', async ({ acl: _, world }) => {
  const cli = cliOn(world.schema);
  await world.sql(`update ~.acl_settings set value = value::jsonb || '{ "version": 6 }'`);
  await cli('migrate --check');
  await cli('migrate --check --finish-upgrade', 1);
  expect(await cli('doctor')).toMatch(/^note UPGRADE_NOT_FINISHED.*migrate --finish-upgrade\nNo problems found/s);

  const reading = await world.db.startTransaction().execute();
  await world.sql('select from ~.acl_settings', reading);
  expect(await cli('migrate --finish-upgrade --lock-timeout 1', 2)).toMatch(/gave up waiting.*raise --lock-timeout/);
  await reading.rollback().execute();
  expect(await cli('migrate --finish-upgrade')).toBe('Migrated.');
  expect(await cli('doctor')).toBe('No problems found.');
});

test("doctor finds each kind of fault, and its SQL puts the schema's triggers and indexes back", async ({
  acl,
  world,
}) => {
  const cli = cliOn(world.schema);
  await acl.repository.apply([...chain(3), { action: 'create', object: report(1) }]);
  await acl.repository.grant(folder(1), BO, 64);
  await acl.memberships.add(authority('A'), 'B');
  const definitions = () =>
    world.sql(`select pg_get_triggerdef(t.oid) as definition, tgenabled as mode, format('drop trigger %I on %s', tgname, tgrelid::regclass) as drop
               from pg_trigger t join pg_class c on c.oid = tgrelid where relnamespace = '${world.schema}'::regnamespace and not tgisinternal
               union all
               select indexdef, 'i', 'drop index ~.' || indexname from pg_indexes where schemaname = '${world.schema}' and indexname ~ '_by_' order by 1`);
  const healthy = await definitions();
  await world.sql(healthy.map(({ drop }) => drop).join(';'));
  await world.sql(
    `update ~.acl_object_identity set parent_object = 2 where id in (1, 4); insert into ~.acl_membership select authority, member from ~.acl_membership`,
  );

  const { findings } = await cli('doctor --json', 1);
  const mendable = findings.filter(({ remedy }) => remedy.startsWith('Run: '));
  for (const { remedy } of mendable) await world.sql(remedy.slice(5));
  expect(await definitions()).toEqual(healthy);
  expect((await cli('doctor --json', 1)).findings.map(({ code, examples }) => [code, examples])).toEqual([
    ['PARENT_CYCLE', ['Folder:1', 'Folder:2']],
    ['MEMBERSHIP_CYCLE', ['A', 'B']],
    ['UNKNOWN_BITS', ['Folder:1 grants mask 64 to principal bo']],
  ]);
  expect((await acl.listObjects({ name: 'bo' }, 'Report', 64)).ids).toEqual(['1']);
});

test("doctor lists the entries that 'bitwise' would read differently", async ({ spring, world }) => {
  await spring.repository.create(report(1), { owner: ANA });
  const entries = [
    [BO, 3, true],
    [staff, 1, true],
    [authority('X'), 1, false],
    [ANA, 1, true],
    [ANA, 2, false],
    [ANA, 2, true],
  ];
  await spring.repository.replaceEntries(
    report(1),
    entries.map(([sid, mask, granting]) => ({ sid, mask, granting })),
  );
  expect((await cliOn(world.schema)('doctor --json')).findings.map(({ code, examples }) => [code, examples])).toEqual([
    ['BITWISE_COMBINED_MASK', ['Report:1 grants mask 3 to principal bo']],
    ['BITWISE_DENIAL_WINS', ['Report:1 grants mask 1 to authority ROLE_STAFF']],
  ]);
});

test('the code owners import in every saved form, and give the expected counts', async ({ world, skip }) => {
  skipWithoutCodeOwners(skip);
  const acl = await world.migrated({ permissions: { review: 32, approve: 64 }, cache: {} });
  const cli = cliOn(world.schema);
  const read = { objects: 2297, entries: 1377, memberships: 263 };
  for (const [index, save] of Object.values(SAVED_FORMS).entries()) {
    for (const name of ['objects', 'entries', 'members']) {
      writeFileSync(`${home}/${name}.csv`, save(readFileSync(new URL(`${name}.csv`, codeOwnersFolder), 'utf8')));
    }
    // A form that meant anything else than the clean one would change something.
    const changed = index === 0 ? read : { objects: 0, entries: 0, memberships: 0 };
    expect(await cli('import entries.csv members.csv objects.csv --json')).toMatchObject({ read, changed });
  }
  const files = readCodeOwners('objects').filter(({ type }) => type === 'File');
  for (const row of readCodeOwners('expected')) {
    const count = async (permission) => `${(await acl.filter(row, files, permission, { type: 'File' })).length}`;
    const [files_approve, files_review] = await Promise.all([count('approve'), count('review')]);
    expect({ name: row.name, files_approve, files_review }).toEqual(row);
  }
});
