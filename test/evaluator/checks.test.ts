import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { AccessDeniedError, AclError, AclPermissionEvaluator, authority, objectIdentity, principal } from 'kysely-acl';
import { describe, expect } from 'vitest';
import {
  ANA,
  ana,
  anHourAgo,
  BO,
  bo,
  chain,
  expectCode,
  folder,
  inAnHour,
  range,
  report,
  staff,
  test,
} from '../harness/fixtures.js';

const doc = report(1);

describe('the decision', () => {
  test('an entry with mask 3 grants 1, 2 and 3, and mask 1 alone does not grant 3', async ({ acl }) => {
    await acl.repository.grant(doc, BO, 3);
    await acl.repository.grant(doc, ANA, 1);
    expect(await Promise.all([1, 2, 3].map((mask) => acl.hasPermission(bo, doc, mask)))).toEqual([true, true, true]);
    expect(await acl.hasPermission(ana, doc, 3)).toBe(false);
  });

  test('owning an object grants nothing on it', async ({ acl }) => {
    await acl.repository.create(doc, { owner: BO });
    expect(await acl.permissionsOf(bo, [doc, null, report(2)])).toEqual([[], [], []]);
  });

  test("an anonymous caller's name and its memberships count for nothing", async ({ acl }) => {
    await acl.repository.grant(doc, BO, 'read');
    await acl.repository.grant(doc, staff, 'write');
    await acl.memberships.add(BO, 'ROLE_STAFF');
    expect(await acl.permissionsOf(bo, [doc])).toEqual([['read', 'write']]);
    expect(await acl.permissionsOf({ ...bo, level: 'anonymous' }, [doc])).toEqual([[]]);
  });

  test("an entry expires by the database's clock, also inside a long transaction", async ({ acl, db, world }) => {
    await acl.repository.grant(doc, BO, 'read', { expiresAt: inAnHour() });
    await acl.repository.grant(doc, BO, 'write', { expiresAt: anHourAgo() });
    await db.transaction().execute(async (trx) => {
      expect(await acl.using(trx).permissionsOf(bo, [doc])).toEqual([['read']]);
      await world.sql('update ~.acl_entry set expires_at = clock_timestamp()');
      expect(await acl.using(trx).hasPermission(bo, doc, 'read')).toBe(false);
    });
  });

  test('a chain 50 deep is answered on a pool of one connection', async ({ world }) => {
    const acl = await world.migrated({ db: world.connect({ max: 1 }) });
    await acl.repository.apply(chain(50));
    await acl.repository.grant(folder(1), BO, 'read');
    expect(await acl.hasPermission(bo, folder(50), 'read')).toBe(true);
    expect((await acl.explain(bo, folder(50), 'read')).path).toHaveLength(50);
  });

  test('1,000 levels are answered, and a deeper tree from another program is an error', async ({ acl, world }) => {
    await acl.repository.apply([...chain(1000), { action: 'create', object: doc }]);
    await acl.repository.grant(folder(1), BO, 'read');
    expect(await acl.hasPermission(bo, folder(1000), 'read')).toBe(true);
    expect(await acl.filter(bo, range(1000), 'read', { type: 'Folder' })).toHaveLength(1000);
    await world.sql('update ~.acl_object_identity set parent_object = 1000 where id = 1001');
    await expectCode(acl.hasPermission(bo, doc, 'read'), 'LIMIT_EXCEEDED');
    await expectCode(acl.filter(bo, [doc, folder(1)], 'read'), 'LIMIT_EXCEEDED');
  });

  test('a cycle from another program fails only the checks that meet it, and can be repaired', async ({
    acl,
    world,
  }) => {
    await acl.repository.apply(chain(3));
    await acl.repository.grant(doc, BO, 'read');
    await world.sql('update ~.acl_object_identity set parent_object = 3 where id = 1');
    await expectCode(acl.hasPermission(bo, folder(2), 'read'), 'CYCLE', /Folder:2/);
    const [, other] = await Promise.all([
      expectCode(acl.hasPermission(bo, folder(2), 'read'), 'CYCLE'),
      acl.hasPermission(bo, doc, 'read'),
    ]);
    expect(other).toBe(true);
    await expectCode(acl.repository.setParent(doc, folder(2)), 'CYCLE');
    await acl.repository.setParent(folder(1), null);
    expect(await acl.hasPermission(bo, folder(2), 'read')).toBe(false);
  });

  test('an object with many entries is answered for a caller with few or many authorities', async ({ acl }) => {
    const grant = (n) => ({
      action: n === 150 ? 'deny' : 'grant',
      object: doc,
      sid: authority(`T${n}`),
      permissions: 1,
    });
    await acl.repository.apply([...range(200).map(grant), { ...grant(7), object: report(2) }]);
    const holding = (...numbers) => ({ name: 'bo', authorities: numbers.map((n) => `T${n}`) });
    const ids = range(300);
    expect(await acl.filter(holding(199), ids, 'read', { type: 'Report' })).toEqual([1]);
    expect(await acl.filter(holding(...range(100)), [1, 2, 3], 'read', { type: 'Report' })).toEqual([1, 2]);
    expect(await acl.filter(holding(...range(160)), [1, 2, 3], 'read', { type: 'Report' })).toEqual([2]);
  });
});

describe('the forms of a check', () => {
  test('one id has many spellings, and other strings are exact', async ({ acl }) => {
    const uuid = '9ED715D2-0390-00B5-D519-AC167E3702FE';
    for (const id of [42, uuid, 'Abc', 2n ** 63n - 1n]) await acl.repository.grant(report(id), BO, 'read');
    const same = [42, 42n, '42', uuid, uuid.toLowerCase(), 'Abc', '9223372036854775807'];
    const other = ['042', '42 ', 'abc', '9223372036854775806'];
    expect(await acl.filter(bo, [...same, ...other], 'read', { type: 'Report' })).toEqual(same);
    expect(await acl.hasPermission(bo, 42, 'Report', 'READ')).toBe(true);
    expect(await acl.hasPermission(bo, 42, 'Report', { anyOf: ['admin', 'read'] })).toBe(true);
    expect(await acl.hasPermission(bo, 42, 'Folder', 'read')).toBe(false);
  });

  test('domain objects are recognised by types, and { type } wins', async ({ world }) => {
    const types = {
      Report: { is: (row) => 'title' in row, id: (row) => row.key, idType: 'integer' },
      Folder: { is: (row) => 'path' in row },
      Lazy: { is: async () => true },
    };
    const acl = await world.migrated({ types });
    await acl.repository.grant({ title: 'Q3', key: 1 }, BO, 'read');
    expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
    expect(await acl.hasPermission(bo, { path: '/', id: 1, key: 1 }, 'read')).toBe(false);
    expect(await acl.hasPermission(bo, { path: '/', id: 1, key: 1 }, 'read', { type: 'Report' })).toBe(true);
    await expectCode(
      acl.hasPermission(bo, { title: '', path: '' }, 'read'),
      'AMBIGUOUS_OBJECT',
      /"Report" and "Folder"/,
    );
    await expectCode(acl.hasPermission(bo, { type: 'Report', id: '1' }, 'read'), 'UNRECOGNISED_OBJECT');
    await expectCode(
      acl.hasPermission(
        bo,
        new (class Report {
          id = 1;
        })(),
        'read',
      ),
      'UNRECOGNISED_OBJECT',
    );
    await expectCode(acl.hasPermission(bo, { title: '' }, 'read'), 'INVALID_ID', /missing/);
    for (const id of ['abc', '01', 2 ** 31])
      await expectCode(acl.hasPermission(bo, id, 'Report', 'read'), 'INVALID_ID');
  });

  test('a null target is denied, and require throws for it', async ({ acl }) => {
    expect([await acl.hasPermission(bo, null, 'read'), await acl.hasPermission(bo, undefined, 'read')]).toEqual([
      false,
      false,
    ]);
    await expect(acl.require(bo, null, 'read')).rejects.toBeInstanceOf(AccessDeniedError);
    await acl.repository.grant(doc, BO, 'read');
    await acl.require(bo, 1, 'Report', 'read');
    await expectCode(acl.require(bo, doc, 'write'), 'ACCESS_DENIED', /bo lacks write on Report:1/);
    expect(acl.evaluator).toBeInstanceOf(AclPermissionEvaluator);
  });

  test("users' text stays text", async ({ acl }) => {
    const texts = [
      `'); drop table acl_sid; --`,
      'a"b\\c',
      '{x,y}',
      'NULL',
      '__proto__',
      'a b,c',
      '😀'.repeat(500),
      '\n',
    ];
    for (const text of texts) {
      await acl.repository.grant(objectIdentity(text, text), principal(text), 'read');
      expect(await acl.hasPermission({ name: text }, text, text, 'read')).toBe(true);
    }
    const all = texts.map((text) => objectIdentity(text, text));
    for (const [i, name] of texts.entries()) expect(await acl.filter({ name }, all, 'read')).toEqual([all[i]]);
  });

  test('a bad argument fails its own call only, and says what to do', async ({ acl }) => {
    await acl.repository.grant(doc, BO, 'read');
    const bad = [
      [[bo, doc, 'aprove'], 'UNKNOWN_PERMISSION', /"aprove" is not a permission. Known: read, .*approve/],
      [[bo, null, 'constructor'], 'UNKNOWN_PERMISSION'],
      [[bo, doc, ['read']], 'INVALID_ARGUMENT', /anyOf/],
      [[bo, 1, 'Report', ['read']], 'INVALID_ARGUMENT', /anyOf/],
      [[bo, doc, { allOf: [] }], 'INVALID_ARGUMENT', /empty/],
      [[bo, doc, { anyOf: ['read'], allOf: ['write'] }], 'INVALID_ARGUMENT'],
      ...[0, -1, 1.5, 2 ** 32, Number.NaN, undefined].map((mask) => [
        [bo, doc, mask],
        'INVALID_ARGUMENT',
        /permission/,
      ]),
      [[bo, 2 ** 53, 'Report', 'read'], 'INVALID_ID', /safe integer/],
      ...[null, '', 'x'.repeat(501), 'a\0', '\ud800', {}].map((id) => [[bo, id, 'Report', 'read'], 'INVALID_ID']),
      [[bo, 1, 'read'], 'INVALID_ARGUMENT', /objectIdentity/],
      [[bo, Promise.resolve(doc), 'read'], 'UNRECOGNISED_OBJECT', /await/],
      [[bo, doc, 'read', { typ: 'Report' }], 'INVALID_ARGUMENT', /"typ"/],
      ...[
        null,
        'bo',
        {},
        { name: 'bo', authorities: 'ROLE_STAFF' },
        { name: 'bo', level: 'Anonymous' },
        { name: 'b\0' },
      ].map((caller) => [[caller, doc, 'read'], 'INVALID_ARGUMENT', /caller/]),
      [[{ name: 'bo', authorities: range(10_001).map(String) }, doc, 'read'], 'LIMIT_EXCEEDED'],
    ];
    const failures = bad.map(([args, code, message]) => expectCode(acl.hasPermission(...args), code, message));
    expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
    for (const error of await Promise.all(failures)) expect(error).toBeInstanceOf(AclError);
  });
});

describe('batching', () => {
  test('500 checks in one tick are one statement, whatever their callers, types and depths', async ({ acl, world }) => {
    await acl.repository.apply([
      ...chain(250),
      ...range(250).map((n) => ({ action: 'grant', object: report(n), sid: principal(`u${n}`), permissions: 'read' })),
      { action: 'grant', object: folder(100), sid: staff, permissions: 'read' },
    ]);
    await acl.memberships.add(BO, 'ROLE_STAFF');
    const fresh = world.open();
    const statements = await world.count(async () => {
      const onReports = range(250).map((n) => fresh.hasPermission({ name: `u${n - (n % 2)}` }, n, 'Report', 'read'));
      const onFolders = range(250).map((n) => fresh.hasPermission(bo, folder(n), 'read'));
      expect(await Promise.all(onReports)).toEqual(range(250).map((n) => n % 2 === 0));
      expect(await Promise.all(onFolders)).toEqual(range(250).map((n) => n >= 100));
    });
    expect(statements).toBe(1);
  });

  test('a caller that is changed after the call is judged as it was', async ({ acl }) => {
    await acl.repository.grant(doc, staff, 'read');
    const caller = { name: 'bo', authorities: [] };
    const answer = acl.hasPermission(caller, doc, 'read');
    caller.authorities.push('ROLE_STAFF');
    expect(await answer).toBe(false);
  });

  test('when the database fails once, that call rejects and the next one works', async ({ acl, world }) => {
    await acl.repository.grant(doc, BO, 'read');
    const blocker = await world.db.startTransaction().execute();
    await world.sql('lock table ~.acl_entry', blocker);
    const failing = expectCode(acl.hasPermission(bo, doc, 'read'), 'DATABASE_ERROR');
    await world.sql(`select pg_cancel_backend(${await world.someoneWaits()})`);
    expect((await failing).cause.code).toBe('57014');
    await blocker.rollback().execute();
    expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
  });
});

describe('explain', () => {
  test('it prints the entry, the path to it and the memberships behind it', async ({ acl }) => {
    await acl.repository.apply([...chain(2), { action: 'create', object: doc, parent: folder(2) }]);
    await acl.repository.grant(folder(1), staff, 'read', { expiresAt: new Date('2201-01-01Z') });
    await acl.memberships.add(BO, 'TEAM');
    await acl.memberships.add(authority('TEAM'), 'ROLE_STAFF');
    const explanation = await acl.explain(bo, doc, 'read');
    expect(`${explanation}`.split('\n')).toEqual([
      'granted: read on Report:1 for bo',
      '  Report:1',
      '  └─ Folder:2',
      '     └─ Folder:1  grants read to authority ROLE_STAFF until 2201-01-01T00:00:00.000Z',
      '  held through principal bo → authority TEAM → authority ROLE_STAFF',
    ]);
    expect(JSON.parse(JSON.stringify(explanation))).toMatchObject({ object: { type: 'Folder', id: '1' } });
  });

  test('it says why nothing decided, and cannot send control codes', async ({ acl }) => {
    await acl.repository.create(doc);
    expect(`${await acl.explain(bo, doc, 'read')}`).toContain('no entry up to here decides read');
    expect(`${await acl.explain({ name: '\x1b[2J' }, report('\n'), 'read')}`).toBe(
      'denied: read on Report:\\u000a for \\u001b[2J\n  Report:\\u000a has no ACL',
    );
    expect((await acl.explain(bo, null, 'read')).reason).toBe('no-target');
  });
});

describe('onAudit', () => {
  test('it hears once of each marked entry that decides, in the context of the check', async ({ world }) => {
    const context = new AsyncLocalStorage();
    const heard = [];
    const onAudit = (e) => heard.push(`${context.getStore()} ${e.caller.name} ${e.granted} ${e.target} by ${e.object}`);
    const acl = await world.migrated({ onAudit });
    await acl.repository.apply(chain(2));
    await acl.repository.grant(folder(1), authority('OTHER'), 3);
    await acl.repository.grant(folder(1), staff, 3, { audit: 'success' });
    await acl.repository.deny(folder(2), BO, 'read', { audit: true });
    await acl.repository.grant(folder(2), BO, 'write', { audit: 'failure' });
    await Promise.all([
      context.run('a', () => acl.hasPermission({ name: 'ana', authorities: ['OTHER', 'ROLE_STAFF'] }, folder(2), 3)),
      context.run('b', () => acl.filter(bo, [folder(2)], 'read')),
      acl.hasPermission(bo, folder(2), 'write'),
      acl.explain(bo, folder(2), 'read'),
    ]);
    expect(heard.sort()).toEqual(['a ana true Folder:2 by Folder:1', 'b bo false Folder:2 by Folder:2']);
  });

  test('a listener that throws gives a warning and leaves the decision alone', async ({ world }) => {
    const acl = await world.migrated({ onAudit: () => Promise.reject(new Error('disk full')) });
    await acl.repository.grant(doc, BO, 'read', { audit: 'both' });
    const warned = once(process, 'warning');
    expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
    expect((await warned)[0].message).toBe('The onAudit listener failed: disk full');
  });
});

test('row ids that a number would round stay apart', async ({ acl, world }) => {
  for (const [index, last] of [10n ** 15n - 3n, 2n ** 53n - 1n, -(10n ** 14n) - 2n].entries()) {
    await world.sql(`insert into ~.acl_class (class) values ('Report') on conflict do nothing`);
    const ids = range(4).map((n) => 4 * index + n);
    const rows = ids.map((id, n) => `(${last + BigInt(n + 1)}, '${id}', ${n < 2 ? 'null' : last + BigInt(n - 1)})`);
    await world.sql(`insert into ~.acl_object_identity (id, object_id_identity, parent_object, object_id_class, entries_inheriting)
                     select *, (select id from ~.acl_class), true from (values ${rows}) given`);
    await acl.repository.grant(report(ids[0]), BO, 'read');
    const granted = [ids[0], ids[2]];
    for (const each of [acl, world.open({ cache: true })]) {
      expect(await each.filter(bo, ids, 'read', { type: 'Report' })).toEqual(granted);
      for (const id of ids) expect(await each.hasPermission(bo, report(id), 'read')).toBe(granted.includes(id));
    }
  }
});
