import { runInNewContext as foreign } from 'node:vm';
import { createSecurity, filter } from 'kysely-acl';
import { importCsv } from 'kysely-acl/csv';
import { createJwt } from 'kysely-acl/tokens';
import { expect } from 'vitest';
import { BO, bo, expectCode, report, test } from '../harness/fixtures.js';

// Jest runs the package in a sandbox, so values that Node makes come from another realm, as these do.

test.for([
  ['new Date(5)', new Date(5)],
  ['({ a: [1] })', { a: [1] }],
  ['new Set([1])', new Set([1])],
  ['new Map([[1, 2]])', new Map([[1, 2]])],
])('%s from another realm equals ours, so != does not grant', async ([source, ours]) => {
  const variables = { ours, theirs: foreign(source) };
  expect(await createSecurity().evaluate('#ours != #theirs', { authentication: bo, variables })).toBe(false);
});

test("an error from another realm gives its message, also from inside a failed connection's AggregateError", async () => {
  for (const source of ['new Error("down")', 'new AggregateError([new Error("down")])']) {
    const evaluator = { hasPermission: () => Promise.reject(foreign(source)) };
    await expectCode(filter(evaluator, bo, [report(1)], 'read'), 'EVALUATOR_FAILED', /failed: down/);
  }
});

test('options, dates, collections and bytes from another realm are accepted', async ({ acl }) => {
  await acl.repository.grant(report(1), BO, 'read', foreign('({ expiresAt: new Date(4e12) })'));
  const filtered = (source) => acl.filter(bo, foreign(source), 'read', { type: 'Report' });
  expect(await filtered('new Map([["a", 1], ["b", 2]])')).toEqual(new Map([['a', 1]]));
  expect(await filtered('new Set([1, 2])')).toEqual(new Set([1]));

  const jwt = createJwt({ secret: foreign('new Uint8Array(32).fill(7)') });
  expect(await jwt.verify(await jwt.issue(bo, { expiresInSeconds: 600 }))).toMatchObject(bo);
  const text = 'type,id,kind,name,permission,effect\nReport,2,principal,bo,read,grant\n';
  await importCsv(acl, [{ name: 'entries.csv', content: foreign(`Uint8Array.of(${[...Buffer.from(text)]})`) }]);
  expect(await acl.hasPermission(bo, report(2), 'read')).toBe(true);
});

test('what every object has stays unguarded in a class that extends one from another realm', () => {
  const security = createSecurity();
  class Service extends foreign('(class {})') {}
  const view = security.protect(new Service(), {}, { denyByDefault: true });
  expect(view.toString()).toBe('[object Object]');
  security.denyAll(Service);
  expect(new Service().toString()).toBe('[object Object]');
});
