import { createSecurity } from 'kysely-acl';
import { expect, test } from 'vitest';
import { expectCode } from '../harness/fixtures.js';
import { collectWarnings } from '../harness/warnings.js';

const options = {
  authentication: { name: 'bo', principal: { id: 7, teams: [7], big: 7n, admin: true } },
  variables: { id: '7', ids: ['7'], blocked: new Set([7]), byId: new Map([[7, 'banned']]) },
};

test.for([
  '#id != principal.id',
  'not (principal.big eq #id)',
  '!#id.equals(principal.id)',
  '!#id.equalsIgnoreCase(principal.id)',
  '!principal.teams.contains(#id)',
  '!#blocked.contains(#id)',
  'principal.teams.indexOf(#id) < 0',
  '#ids != principal.teams',
  '!#byId.containsKey(#id)',
  '#byId[#id] == null',
  "principal.admin != 'true'",
  '#ids != #id',
])('%s compares unlike values: it warns once, and under strict it fails', async (source) => {
  const warnings = collectWarnings();
  const security = createSecurity();
  expect([await security.evaluate(source, options), await security.evaluate(source, options)]).toEqual([true, true]);
  expect(warnings).toEqual([expect.stringContaining('never equal')]);
  await expectCode(createSecurity({ strict: true }).evaluate(source, options), 'RULE_FAILED', /Cannot compare/);
});

test.for([
  '#id == principal.id.toString()',
  'principal.id == principal.big and principal.id == 7.0',
  '#id != null and principal.id != null',
  "principal != 'anonymousUser'",
])('%s holds under strict', async (source) => {
  expect(await createSecurity({ strict: true }).evaluate(source, options)).toBe(true);
});
