import { createSecurity } from 'kysely-acl';
import { describe, expect, test } from 'vitest';
import { expectCode } from '../harness/fixtures.js';
import { admin, compiled, MODES, user } from '../harness/rules.js';
import { collectWarnings } from '../harness/warnings.js';

describe.each(MODES)('a synchronous method under a class rule, with %s decorators', (mode) => {
  const define = compiled(
    mode,
    'security',
    `@security.preAuthorize("hasRole('ADMIN')")
    class Documents {
      removed = false;
      assertOwner() { throw new RangeError('not yours'); }
      isOwner() { return false; }
      async remove() { this.assertOwner(); this.removed = true; }
      @security.preAuthorize("hasRole('USER')") async mayEdit() { return Boolean(this.isOwner()); }
    }
    return new Documents();`,
  );

  test('throws to its caller, which does not go on', async () => {
    collectWarnings();
    const security = createSecurity();
    const documents = define(security);
    await expect(security.runAs(admin, () => documents.remove())).rejects.toThrow('not yours');
    expect(documents.removed).toBe(false);
  });

  test('warns once when its refusal becomes a promise', async () => {
    const warnings = collectWarnings();
    const security = createSecurity();
    const documents = define(security);
    await security.runAs(user, () => documents.mayEdit());
    expect(warnings).toEqual([expect.stringContaining('Documents.isOwner is not async')]);
    await expectCode(
      security.runAs(user, () => documents.isOwner()),
      'ACCESS_DENIED',
    );
    expect(warnings).toHaveLength(1);
  });

  test('is an error under strict, where the class is defined', () => {
    expect(() => define(createSecurity({ strict: true }))).toThrow(/Documents.assertOwner is not async/);
  });
});

test('strict refuses a function that is not async from secure and protect, unless it is left open', () => {
  const security = createSecurity({ strict: true });
  const service = { count: () => 1, find: async () => 2 };
  expect(() => security.secure(service.count, { preAuthorize: 'true' })).toThrow(/count is not async/);
  expect(() => security.protect(service, { '*': 'true' })).toThrow(/count is not async/);
  expect(() => security.protect(service, {}, { denyByDefault: true })).toThrow(/count is not async/);
  expect(security.protect(service, { count: { permitAll: true } }, { denyByDefault: true }).count()).toBe(1);
});

test('a thenable keeps its own methods, and starts only when it is awaited', async () => {
  const security = createSecurity();
  const startedBy = [];
  const query = {
    toSql: () => 'select 1',
    // biome-ignore lint/suspicious/noThenProperty: it stands for a query builder.
    then: (resolve) => resolve(startedBy.push(security.currentCaller().name)),
  };
  const built = security.runAs(
    user,
    security.secure(() => query, { preAuthorize: 'true' }),
  );
  expect([built.toSql(), startedBy]).toEqual(['select 1', []]);
  await security.runAs(admin, async () => await built);
  expect(startedBy).toEqual(['bo']);
});

describe('onDenied', () => {
  const security = createSecurity();
  const find = async () => ({ owner: 'ana', email: 'ana@example.com' });
  const postAuthorize = 'returnObject.owner == authentication.name';

  test('can mask the result that a postAuthorize refused', async () => {
    const onDenied = ({ returnObject }) => ({ ...returnObject, email: '***' });
    expect(await security.runAs(user, security.secure(find, { postAuthorize, onDenied }))).toEqual({
      owner: 'ana',
      email: '***',
    });
  });

  test('gets no result if the method did not run, and the error never carries one', async () => {
    const rules = { preAuthorize: 'false', postAuthorize, onDenied: (denial) => denial };
    expect(await security.runAs(user, security.secure(find, rules))).not.toHaveProperty('returnObject');
    const error = await expectCode(security.runAs(user, security.secure(find, { postAuthorize })), 'ACCESS_DENIED');
    expect(JSON.stringify(Object.getOwnPropertyDescriptors(error))).not.toContain('example.com');
  });
});
