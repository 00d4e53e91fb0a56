import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import {
  AccessDeniedError,
  AuthenticationRequiredError,
  aclEntryVoter,
  authority,
  createSecurity,
  readRules,
  roleVoter,
  unanimous,
} from 'kysely-acl';
import { describe, expect, onTestFinished } from 'vitest';
import { ana, BO, bo, collect, expectCode, range, report, staff, test } from '../harness/fixtures.js';

const echo = async (value) => value;
const denied = (promise, message?) => expectCode(promise, 'ACCESS_DENIED', message);

/** Secures a function, and calls it as somebody. */
function calling(security, rules, fn = echo, caller = bo) {
  const secured = security.secure(fn, rules);
  return (...args) => security.runAs(caller, () => secured(...args));
}

describe('a rule', () => {
  test('is awaited, and anything but true denies before the method runs', async () => {
    let runs = 0;
    const call = calling(createSecurity(), { preAuthorize: ({ args }) => args[0] }, async () => ++runs);
    for (const answer of [false, 'true', {}, 1, undefined, Promise.resolve(false), Promise.resolve('yes')])
      await denied(call(answer));
    expect([await call(true), await call(Promise.resolve(true))]).toEqual([1, 2]);
  });

  test("a refusal's message leaves the rule, and the words of another's error, to refusedBy and cause", async () => {
    const security = createSecurity({ beans: { remote: { check: () => Promise.reject(new Error('SECRET')) } } });
    for (const rule of ["hasRole('SECRET')", "1 < 'a' or hasRole('SECRET')", "@remote.check('SECRET')"]) {
      const error = await denied(security.runAs(bo, security.secure(echo, { preAuthorize: rule })), /refused to bo/);
      expect(error.refusedBy).toEqual({ kind: 'preAuthorize', rule });
      expect(error.stack + JSON.stringify(error)).not.toMatch(/SECRET/);
    }
  });

  test('needs a caller', async () => {
    const security = createSecurity();
    await expect(security.secure(echo, { postFilter: 'true' })([])).rejects.toBeInstanceOf(AuthenticationRequiredError);
    await expectCode(security.evaluate('true'), 'AUTHENTICATION_REQUIRED');
    expect(() => security.runAs(bo, () => security.runAs(undefined, () => security.requireCaller()))).toThrow(
      /no caller/,
    );
    expect(() => security.runAs(null, echo)).toThrow(/caller/);
  });

  test('that fails denies with its cause, and no handler hides that', async () => {
    const boom = new Error('boom');
    const security = createSecurity({ beans: { policy: { allows: () => Promise.reject(boom) } } });
    for (const preAuthorize of ['!@policy.allows()', () => Promise.reject(boom)]) {
      const error = await denied(calling(security, { preAuthorize, onDenied: () => 'masked' })());
      expect([error instanceof AccessDeniedError, error.cause]).toEqual([true, boom]);
    }
    expect((await denied(calling(security, { postAuthorize: 'returnObject.owner == null' })(null))).cause.code).toBe(
      'RULE_FAILED',
    );
  });

  test('passes on a database error and a malformed id, which are no refusals', async ({ world }) => {
    const call = calling(createSecurity({ acl: world.open() }), {
      preAuthorize: "!hasPermission(#p0, 'Report', 'read')",
    });
    await expectCode(call(1), 'NOT_MIGRATED');
    for (const id of [1.5, undefined, { id: 1 }]) await expectCode(call(id), 'INVALID_ID');
  });

  test('cannot pass on a promise that it forgot to await', async ({ acl }) => {
    await acl.repository.grant(report(1), BO, 'read');
    const both = ({ args: [first], hasPermission }) =>
      hasPermission(1, 'Report', first) && hasPermission(report(1), 'read');
    const call = calling(createSecurity({ acl }), { preAuthorize: both });
    await denied(call('write'), /without awaiting/);
    expect(await call('read')).toBe('read');
  });

  test('can be a decision manager, which sees stored roles', async ({ acl }) => {
    await acl.repository.grant(report(1), staff, 'read');
    await acl.memberships.add(BO, 'ROLE_STAFF');
    const manager = unanimous([
      roleVoter(),
      aclEntryVoter(acl, { attribute: 'READ', permission: 'read', type: 'Report' }),
    ]);
    const rule = { manager, attributes: ['ROLE_STAFF', 'READ'] };
    const security = createSecurity({ acl });
    expect(await calling(security, { postFilter: rule })([1, 2])).toEqual([1]);
    await denied(calling(security, { preAuthorize: rule })(2));
    expect(await calling(security, { preAuthorize: { ...rule, target: ({ args }) => args[1] } })(2, 1)).toBe(2);
  });

  test('that would be ignored is refused where it is defined', () => {
    const security = createSecurity({ roles: ['ADMIN'], rules: { owner: '#id == 1' } });
    for (const [rules, message] of [
      [{}, /no rule/],
      [{ preAuthorise: 'true' }, /"preAuthorise"/],
      [{ preAuthorize: undefined, secured: 'A' }, /preAuthorize/],
      [{ preAuthorize: [] }, /preAuthorize/],
      [{ preAuthorize: true }, /must be a string/],
      [{ allowed: 'ownr' }, /Known: owner/],
      [{ allowed: 'owner' }, /#id is not defined/],
      [{ rolesAllowed: 'ADMN' }, /not a declared role/],
      [{ preAuthorize: "hasRole('ADMN')" }, /not a declared role/],
      [{ preFilter: 'true', filterTarget: 'ids' }, /params/],
      [{ postFilter: 'true', filterTarget: 0 }, /needs a preFilter/],
    ]) {
      expect(() => security.secure(echo, rules)).toThrow(message);
    }
    expect(() => createSecurity({ rules: { bad: 'hasRol()' } })).toThrow(/INVALID_RULE/);
    expect(() => createSecurity({ functions: { hasRole: echo } })).toThrow(/built-in/);
  });
});

describe('filters', () => {
  test('take every kind of collection, and nothing else', async () => {
    const security = createSecurity();
    for (const kind of ['preFilter', 'postFilter']) {
      const call = calling(security, { [kind]: 'filterObject > 1' });
      expect(await call(Object.freeze([1, null, 2, 2]))).toEqual([2, 2]);
      expect(await call(new Set([1, 2]))).toEqual(new Set([2]));
      expect(await call([1, 2].values())).toEqual([2]);
      expect(await collect(await call(Readable.from([1, 2])))).toEqual([2]);
      await denied(call({ items: [1] }));
      await denied(call([2, 'a']), /Cannot order/);
      const byEntry = calling(security, { [kind]: "filterObject.key == 'a' or filterObject.value == 3" });
      expect([...(await byEntry(new Map(Object.entries({ a: 1, b: 2, c: 3 })))).keys()]).toEqual(['a', 'c']);
    }
    expect(await calling(security, { postFilter: 'false' })(undefined)).toBeUndefined();
  });

  test('filterTarget names the argument when there are several', async () => {
    const call = (options) =>
      calling(createSecurity(), { preFilter: 'filterObject > 1', ...options }, async (...args) => args)([1], [1, 2]);
    expect(await call({ filterTarget: 1 })).toEqual([[1], [2]]);
    expect(await call({ filterTarget: 'a', params: ['a', 'b'] })).toEqual([[], [1, 2]]);
    for (const options of [{}, { filterTarget: 2 }]) await denied(call(options), /filterTarget/);
  });

  test.for([
    "hasPermission(filterObject, 'read') or hasPermission(filterObject, 'admin')",
    "hasRole('ADMIN') or hasPermission(filterObject, 'read') or hasPermission(filterObject, admin)",
    async ({ filterObject: id, hasRole, hasPermission }) =>
      hasRole('ADMIN') || (await hasPermission(id, 'read')) || hasPermission(id, 'Report', 'admin'),
  ])('1,000 items under "read or admin" take at most three statements', async (postFilter, { acl, world }) => {
    await acl.repository.grant(report(5), BO, 'read');
    await acl.repository.grant(report(900), BO, 'admin');
    for (const roleHierarchy of ['', 'ROLE_A > ROLE_B > ROLE_C']) {
      const call = calling(createSecurity({ acl, roleHierarchy }), { postFilter, type: 'Report' });
      expect(await world.count(async () => expect(await call(range(1000))).toEqual([5, 900]))).toBeLessThanOrEqual(3);
    }
  });

  test('a long list is judged in parts, so that few rules wait at once', async () => {
    let [waiting, most] = [0, 0];
    const hasPermission = async (_, id) => {
      most = Math.max(most, ++waiting);
      await setImmediate();
      waiting--;
      return id % 1000 === 0;
    };
    const call = calling(createSecurity({ evaluator: { hasPermission } }), {
      postFilter: "hasPermission(filterObject, 'read')",
    });
    expect(await call(range(5000))).toEqual([1000, 2000, 3000, 4000, 5000]);
    expect(most).toBe(2000);
  });
});

describe('roles', () => {
  test('memberships and the hierarchy build on each other, and reach the evaluator', async ({ acl }) => {
    await acl.memberships.add(BO, 'G_BOSS');
    await acl.memberships.add(authority('G_STAFF'), 'G_PAID');
    await acl.repository.grant(report(1), authority('G_BOSS'), 3);
    await acl.repository.deny(report(1), authority('G_TAXED'), 'write');
    const security = createSecurity({ acl, rolePrefix: 'G_', roleHierarchy: 'G_BOSS > G_STAFF\nG_PAID > G_TAXED' });
    const holds = (source) => security.evaluate(source, { authentication: bo });
    expect(await holds("hasAllRoles('BOSS', 'STAFF', 'PAID', 'G_TAXED') and !hasAuthority('BOSS')")).toBe(true);
    expect(await holds("hasPermission(1, 'Report', 'read') and !hasPermission(1, 'Report', 'write')")).toBe(true);
    await denied(calling(security, { preAuthorize: ({ hasRole }) => !hasRole('TAXED') })());
    await denied(calling(security, { preAuthorize: ({ hasRole }) => hasRole('OTHER') && true })());
    expect(await calling(security, { preAuthorize: ({ hasRole }) => hasRole('PAID'), rolesAllowed: 'STAFF' })(1)).toBe(
      1,
    );
  });

  test('a rule that catches the pause for memberships is still run again', async ({ acl }) => {
    await acl.memberships.add(BO, 'ROLE_BANNED');
    const preAuthorize = ({ hasRole }) => {
      try {
        return !hasRole('BANNED');
      } catch {
        return true;
      }
    };
    await denied(calling(createSecurity({ acl }), { preAuthorize })());
    await denied(calling(createSecurity({ evaluator: acl.evaluator }), { preAuthorize })());
  });

  test('a role that is presented needs no statement', async ({ acl, world }) => {
    const call = calling(
      createSecurity({ acl, roleHierarchy: 'ROLE_STAFF > ROLE_USER' }),
      { preAuthorize: "hasRole('USER')" },
      echo,
      ana,
    );
    expect(await world.count(call)).toBe(0);
  });

  test('any evaluator will do, and only its true grants', async () => {
    const evaluator = {
      hasPermission: async ({ authorities }, { answer }) => authorities.includes('ROLE_USER') && answer,
    };
    const security = createSecurity({ evaluator, roleHierarchy: 'ROLE_STAFF > ROLE_USER' });
    const call = calling(security, { postFilter: "hasPermission(filterObject, 'read')" }, echo, ana);
    expect(await call([{ answer: true }, { answer: 'yes' }])).toEqual([{ answer: true }]);
  });
});

describe('the context', () => {
  test('each of many concurrent calls keeps its own caller', async ({ acl }) => {
    const security = createSecurity({ acl });
    const whoAmI = security.secure(async () => security.currentCaller().name, { preAuthorize: "!hasRole('BANNED')" });
    const names = range(50).map((n) => `u${n}`);
    expect(await Promise.all(names.map((name) => security.runAs({ name }, whoAmI)))).toEqual(names);
  });

  test("two instances do not see each other's caller", () => {
    const [a, b] = [createSecurity(), createSecurity()];
    const callers = () => [a.currentCaller(), b.currentCaller()];
    expect([a.runAs(ana, callers), a.runAs(ana, () => b.runAs(bo, callers))]).toEqual([
      [ana, undefined],
      [ana, bo],
    ]);
  });

  test("the ACL can come late, and a tenant's can take its place", async ({ acl, world }) => {
    const security = createSecurity();
    const read = security.secure(echo, { preAuthorize: "hasPermission(#p0, 'Report', 'read')" });
    await expectCode(
      security.runAs(bo, () => read(1)),
      'NOT_CONFIGURED',
    );
    security.setAcl(acl);
    const tenant = await world.migrated({ schema: world.anotherSchema() });
    await tenant.repository.grant(report(1), BO, 'read');
    await denied(security.runAs(bo, () => read(1)));
    expect(await security.runAs(bo, () => read(1), { acl: tenant })).toBe(1);
    const rule = "hasPermission(1, 'Report', read)";
    expect(await createSecurity({ evaluator: tenant.evaluator }).evaluate(rule, { authentication: bo, acl })).toBe(
      false,
    );
    expect(
      await calling(createSecurity({ acl: () => tenant }), { preAuthorize: "hasPermission(1, 'Report', read)" })(1),
    ).toBe(1);
  });

  test('a post-check that fails inside a transaction rolls the write back', async ({ acl, db }) => {
    const security = createSecurity({ acl });
    const share = security.secure((inside, permission) => inside.repository.grant(report(1), BO, permission), {
      postAuthorize: "hasPermission(1, 'Report', 'read')",
    });
    const attempt = (permission) =>
      security.runAs(bo, () =>
        db.transaction().execute((trx) => security.withAcl(acl.using(trx), () => share(acl.using(trx), permission))),
      );
    await denied(attempt('write'));
    await attempt('read');
    expect(await acl.permissionsOf(bo, [report(1)])).toEqual([['read']]);
  });

  test('a stream keeps the caller that made it, whoever reads it', async () => {
    const security = createSecurity();
    async function* names() {
      yield* ['ana', 'bo', security.currentCaller().name];
    }
    const postFilter = 'filterObject == authentication.name';
    for (const make of [
      names,
      () => names(),
      async () => names(),
      async () => Readable.from(names()),
      async () => ReadableStream.from(names()),
    ]) {
      for (const [rules, expected] of [
        [{ postFilter }, ['bo', 'bo']],
        [{ preAuthorize: 'true' }, ['ana', 'bo', 'bo']],
      ]) {
        const stream = await calling(security, rules, make)();
        expect(await security.runAs(ana, () => collect(stream))).toEqual(expected);
      }
    }
    for (const rules of [{ permitAll: true }, { denyAll: true, onDenied: names }, { after: names }]) {
      const stream = await calling(security, rules, rules.after ? echo : names)();
      expect(await security.runAs(ana, () => collect(stream))).toEqual(['ana', 'bo', 'bo']);
    }
    expect(await calling(security, { postFilter })(Readable.from([]))).toBeInstanceOf(Readable);
    expect(await collect(security.runAs(bo, names))).toEqual(['ana', 'bo', 'bo']);
    await denied(collect(calling(security, { preAuthorize: 'false' }, names)()));
    const orphan = security.secure(names, { postFilter })();
    await expectCode(
      security.runAs(ana, () => collect(orphan)),
      'AUTHENTICATION_REQUIRED',
    );
  });

  test("a caller's getters are seen, and its address is not passed on to another", async () => {
    class User {
      name = 'bo';
      get suspended() {
        return true;
      }
    }
    const security = createSecurity();
    expect(await security.evaluate('authentication?.suspended == true', { authentication: new User() })).toBe(true);
    const nested = (caller) =>
      security.runAs(bo, () => security.runAs(caller, () => security.evaluate("hasIpAddress('::1')")), { ip: '::1' });
    expect(await nested(bo)).toBe(true);
    await expectCode(nested(ana), 'RULE_FAILED');
    const asked = (options) =>
      security.runAs(bo, () => security.evaluate("hasIpAddress('::1')", options), { ip: '::1' });
    expect(await asked({ authentication: bo })).toBe(true);
    expect(await asked({ authentication: ana, ip: '::1' })).toBe(true);
    await expectCode(asked({ authentication: ana }), 'RULE_FAILED');
  });

  test('a stream that is refused afterwards is closed', async () => {
    const source = Readable.from([1]);
    await denied(calling(createSecurity(), { postAuthorize: 'false' })(source));
    expect(source.destroyed).toBe(true);
  });
});

test('a handler stands in for its own refusals only', async () => {
  const security = createSecurity();
  const inner = security.secure(echo, { denyAll: true });
  const onDenied = ({ authentication }) => `not for ${authentication.name}`;
  expect(await calling(security, { postAuthorize: 'false', onDenied })(1)).toBe('not for bo');
  await denied(calling(security, { preAuthorize: 'true', onDenied }, inner.bind(null))());
});

test('onDecision hears each grant and denial, and cannot change one', async () => {
  const heard = [];
  const onDecision = ({ granted, kind, rule, method, caller, filterObject = '' }) => {
    heard.push(`${granted} ${kind} ${rule} ${method} ${caller?.name} ${filterObject}`.trim());
    if (heard.length === 1) throw new Error('deaf');
  };
  const security = createSecurity({ onDecision });
  const warned = once(process, 'warning');
  expect(
    await calling(security, { secured: 'IS_AUTHENTICATED_FULLY', postFilter: 'filterObject > 1' })([1, 2]),
  ).toEqual([2]);
  await expectCode(security.secure(echo, { rolesAllowed: 'A' })(), 'AUTHENTICATION_REQUIRED');
  expect(heard).toEqual([
    'true secured IS_AUTHENTICATED_FULLY echo bo',
    'false postFilter filterObject > 1 echo bo 1',
    'true postFilter filterObject > 1 echo bo 2',
    'false rolesAllowed A echo undefined',
  ]);
  expect((await warned)[0].message).toContain('deaf');
});

describe('protect', () => {
  class Base {
    async findAll() {}
  }
  class Service extends Base {
    #secret = 'secret';
    deleteAll = async () => {};
    async findOne() {
      return this.#secret;
    }
    async findPublic() {}
    async save() {}
  }
  const security = createSecurity();
  const rules = {
    'find*': "hasRole('STAFF')",
    '*All': { secured: 'ROOT' },
    findOne: () => true,
    findPublic: { permitAll: true },
  };
  async function openTo(caller, service) {
    const names = ['findAll', 'findOne', 'findPublic', 'deleteAll', 'save'];
    const results = await Promise.allSettled(names.map((name) => security.runAs(caller, service[name])));
    return names.filter((_, index) => results[index].status === 'fulfilled');
  }

  test('a name replaces the patterns, and all matching patterns apply', async () => {
    const service = security.protect(Object.freeze(new Service()), rules);
    expect(service).toBeInstanceOf(Service);
    expect(await security.runAs(bo, () => service.findOne())).toBe('secret');
    expect(await openTo(ana, service)).toEqual(['findOne', 'findPublic', 'save']);
    expect(await openTo({ name: 'x', authorities: ['ROOT'] }, service)).toEqual([
      'findOne',
      'findPublic',
      'deleteAll',
      'save',
    ]);
    await denied(security.runAs(bo, { ...service }.deleteAll));
  });

  test('it never hands out the service itself, and a synchronous answer stays one', async () => {
    const fluent = { init: async () => fluent, isOwner: () => false };
    const view = security.protect(security.protect(fluent, { '*': 'true' }), { init: { permitAll: true } });
    expect(await security.runAs(bo, () => view.init())).not.toBe(fluent);
    expect(security.runAs(bo, () => view.isOwner())).toBe(false);
  });

  test('it can deny what has no rule, and refuses a rule for no method', async () => {
    expect(await openTo(ana, security.protect(new Service(), rules, { denyByDefault: true }))).toEqual([
      'findOne',
      'findPublic',
    ]);
    expect(() => security.protect(new Service(), { 'fnid*': 'true' })).toThrow(/matches no method/);
  });
});

test('named rules come from a JSON file, however it was saved, unless it is faulty', async () => {
  const home = mkdtempSync(`${tmpdir()}/kysely-acl-`);
  onTestFinished(() => rmSync(home, { recursive: true }));
  const read = (content) => {
    writeFileSync(`${home}/rules.json`, content);
    return readRules(`${home}/rules.json`);
  };
  const rules = { self: `#name == "zoë"` };
  const json = JSON.stringify(rules);
  const utf16 = Buffer.from(`\ufeff${json}`, 'utf16le');
  for (const content of [json, `\ufeff${json}`, utf16, Buffer.from(utf16).swap16()])
    expect(read(content)).toEqual(rules);
  expect(await calling(createSecurity({ rules: read(json) }), { allowed: 'self', params: ['name'] })('zoë')).toBe(
    'zoë',
  );
  for (const [content, message] of [
    ['{ "a": "true", "a": "false" }', /rule "a": This name stands twice/],
    ['{ "a": "true and" }', /rule "a": Expected a value/],
    ['{ "a": true }', /rules.a: .*expected string/],
    ['{ "a": ', /rules.json/],
    [Buffer.from(json, 'latin1'), /UTF-8/],
  ]) {
    expect(() => read(content)).toThrow(message);
  }
});
