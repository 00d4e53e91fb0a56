import { EventEmitter } from 'node:events';
import { sql } from 'kysely';
import { affirmative, authenticatedVoter, authority, createSecurity, principal, readRules } from 'kysely-acl';
import { describe, expect } from 'vitest';
import { BO, bo, expectCode, report, test } from '../harness/fixtures.js';
import { admin, user } from '../harness/rules.js';
import { collectWarnings } from '../harness/warnings.js';

describe('bind', () => {
  const security = createSecurity();

  test('ties a listener to the caller that added it, or to nobody', () => {
    const emitter = new EventEmitter();
    const seen = [];
    const listener = () => seen.push(security.currentCaller()?.name);
    security.runAs(user, () => emitter.on('event', listener).on('event', security.bind(listener)));
    emitter.on('event', security.bind(listener));
    security.runAs(admin, () => emitter.emit('event'));
    expect(seen).toEqual(['root', 'bo', undefined]);
  });

  test('keeps the address, and passes on this, the arguments, the result and a throw', async () => {
    function job(amount) {
      if (amount < 0) throw new RangeError('negative');
      return [this, amount, security.evaluate("hasIpAddress('::1')")];
    }
    const bound = security.runAs(user, () => security.bind(job), { ip: '::1' });
    expect(await Promise.all(bound.call('self', 2))).toEqual(['self', 2, true]);
    expect(() => bound(-1)).toThrow(RangeError);
    expect([bound.name, bound.length]).toEqual(['job', 1]);
    expect(() => security.bind('job')).toThrow(/takes a function/);
  });
});

describe('where', () => {
  const options = { type: 'Report', column: 'report.id', idType: 'integer' };

  /** The reports from 1 to 3 that a list shows, which must be those that a rule allows. */
  async function listed(db, security, caller, runOptions?) {
    const postFilter = "hasPermission(filterObject, 'Report', 'read')";
    const work = async () => {
      const condition = await security.where('read', options);
      const { rows } = await sql`select id from generate_series(1, 3) report (id) where ${condition}`.execute(db);
      const ids = rows.map(({ id }) => id);
      expect(await security.secure(async () => [1, 2, 3], { postFilter })()).toEqual(ids);
      return ids;
    };
    return security.runAs(caller, work, runOptions);
  }

  test('follows the hierarchy to a denial and to a grant, also from a stored role', async ({ acl, db }) => {
    await acl.repository.grant(report(1), authority('ROLE_USER'), 'read');
    await acl.repository.deny(report(1), authority('ROLE_TEMP'), 'read');
    await acl.repository.grant(report(2), authority('ROLE_TEMP'), 'read');
    const security = createSecurity({ acl, strict: true, roleHierarchy: 'ROLE_USER > ROLE_TEMP' });
    expect([await listed(db, security, bo), await listed(db, security, user)]).toEqual([[], [2]]);
    await acl.memberships.add(BO, 'ROLE_USER');
    expect(await listed(db, security, bo)).toEqual([2]);
  });

  test("uses a transaction's ACL", async ({ acl, db }) => {
    await db.transaction().execute(async (trx) => {
      await acl.using(trx).repository.grant(report(3), authority('ROLE_TEMP'), 'read');
      await acl.using(trx).memberships.add(BO, 'ROLE_USER');
      const security = createSecurity({ acl, roleHierarchy: 'ROLE_USER > ROLE_TEMP' });
      expect(await listed(trx, security, bo, { acl: acl.using(trx) })).toEqual([3]);
    });
  });

  test('under strict, a denial to anonymousUser stops an anonymous caller, and a grant adds nothing', async ({
    acl,
    db,
  }) => {
    for (const id of [1, 2]) await acl.repository.grant(report(id), authority('ROLE_ANONYMOUS'), 'read');
    await acl.repository.deny(report(2), principal('anonymousUser'), 'read');
    await acl.repository.grant(report(3), principal('anonymousUser'), 'read');
    const guest = { name: 'guest', level: 'anonymous', authorities: ['ROLE_ANONYMOUS'] };
    expect(await listed(db, createSecurity({ acl }), guest)).toEqual([1, 2]);
    expect(await listed(db, createSecurity({ acl, strict: true }), guest)).toEqual([1]);
  });

  test('needs a caller and an ACL, and will not leave a custom evaluator out', async ({ acl }) => {
    await expectCode(createSecurity({ acl }).where('read', options), 'AUTHENTICATION_REQUIRED');
    for (const security of [createSecurity(), createSecurity({ acl, evaluator: { hasPermission: async () => false } })])
      await expectCode(
        security.runAs(bo, () => security.where('read', options)),
        'NOT_CONFIGURED',
      );
  });
});

test.for([
  [{ rolesAllowed: 'ROLE_USER' }, 'ACCESS_DENIED'],
  [{ secured: 'IS_AUTHENTICATED_FULLY' }, 'ACCESS_DENIED'],
  [{ preAuthorize: "authentication.authorities.contains('ROLE_USER')" }, 'ACCESS_DENIED'],
  [{ preAuthorize: "!authentication.getAuthorities().contains('ROLE_BANNED')" }, 'ACCESS_DENIED'],
  [{ rolesAllowed: 'USER', secured: 'ROLE_USER', preAuthorize: "hasRole('ROLE_USER')" }, 'ran'],
])('%j passes, and under strict gives %s', async ([rules, expected]) => {
  collectWarnings();
  const outcome = (security) =>
    security
      .runAs(
        user,
        security.secure(async () => 'ran', rules),
      )
      .catch(({ code }) => code);
  expect([await outcome(createSecurity()), await outcome(createSecurity({ strict: true }))]).toEqual(['ran', expected]);
});

test('no method ignores an options object', async () => {
  const security = createSecurity();
  const manager = affirmative([authenticatedVoter()]);
  const ballot = { authentication: user, attributes: [] };
  const work = async () => true;
  const acl = { authoritiesOf: work };
  const calls = [
    [security, 'setAcl', acl],
    [security, 'withAcl', acl, work],
    [security, 'runAs', user, work],
    [security, 'runAs', user, work, {}],
    [security, 'bind', work],
    [security, 'where', 'read', {}],
    [security, 'evaluate', 'true'],
    [security, 'secure', work, { permitAll: true }],
    [security, 'protect', {}, {}],
    ...['currentCaller', 'requireCaller', 'permitAll', 'denyAll'].map((name) => [security, name]),
    ...['preFilter', 'preAuthorize', 'postFilter', 'postAuthorize'].flatMap((name) => [
      [security, name, 'true'],
      [security, name, 'true', {}],
    ]),
    ...['secured', 'rolesAllowed', 'allowed'].map((name) => [security, name, 'A']),
    ...['after', 'onDenied'].map((name) => [security, name, work]),
    ...['decide', 'isGranted', 'require'].map((name) => [manager, name, ballot]),
    [{ authenticatedVoter }, 'authenticatedVoter'],
    [{ readRules }, 'readRules', 'rules.json'],
    [{ createSecurity }, 'createSecurity', {}],
  ];
  for (const [target, name, ...args] of calls) {
    const call = async () => target[name](...args, { tenant: 'a' });
    await expect(call(), name).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  }
  expect(security.runAs(user, () => ['x'].map(security.requireCaller, security))).toEqual([user]);
});
