import fc from 'fast-check';
import { AclError, createSecurity } from 'kysely-acl';
import { expect, test } from 'vitest';
import { expectCode } from '../harness/fixtures.js';
import { user } from '../harness/rules.js';
import { collectWarnings } from '../harness/warnings.js';

const numRuns = Number(process.env.FUZZ_RUNS ?? 3000);
const words = (text) => fc.constantFrom(...text.trim().split(/\s+/));

const variables = {
  text: 'a'.repeat(5000),
  n: 7,
  big: 2n ** 300n,
  nan: Number.NaN,
  endless: Number.POSITIVE_INFINITY,
  list: [1, '1', null, [2]],
  set: new Set([1, 2]),
  map: new Map([[1, 'a']]),
  row: { id: 1, inner: { id: '1' } },
  date: new Date(Number.NaN),
  loop: [],
};
variables.loop.push(variables.loop);

const atom = fc.oneof(
  words(`0 1 -1 256 2.5 1e308 1e999 0x7fL 99999999999999999999 true false null '' 'a' 'ROLE_USER' '(a|b)*' '[' '😀'
    '10.0.0.0/8' {} {:} #root #p0 #missing principal authentication authentication.authorities read @bean.value`),
  fc.constantFrom(...Object.keys(variables).map((name) => `#${name}`)),
);
const operator = words('and or == != < >= + - * / % ^ ?: matches between');
const method = words(`size isEmpty contains containsAll get indexOf substring charAt concat replace split matches equals
  compareTo toString intValue longValue doubleValue keySet values getOrDefault getTime isBefore getId toUpperCase`);
const callee = words('hasRole hasAnyAuthority hasAllRoles hasPermission hasIpAddress isAnonymous echo @bean.echo');

const { expression } = fc.letrec((tie) => {
  const inner = tie('expression');
  const args = fc.array(inner, { maxLength: 2 });
  const form = (parts, write) => fc.tuple(...parts).map((given) => write(...given));
  return {
    expression: fc.oneof(
      { maxDepth: 4, depthSize: 'small' },
      atom,
      form([inner, operator, inner], (a, op, b) => `(${a} ${op} ${b})`),
      form([words('! - +'), inner], (op, a) => `${op}(${a})`),
      form([inner, inner, inner], (a, b, c) => `(${a} == ${b} ? ${b} : ${c})`),
      form([inner, words('. ?.'), method, args], (a, dot, name, given) => `(${a})${dot}${name}(${given})`),
      form([inner, inner], (a, b) => `(${a})[${b}]`),
      form([callee, args], (name, given) => `${name}(${given})`),
      form([args], (given) => `{${given}}`),
    ),
  };
});

const damaged = fc
  .tuple(expression, fc.nat(), fc.nat(3), fc.string({ unit: 'binary', maxLength: 2 }))
  .map(([text, at, cut, added]) => text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut));
const repeated = fc
  .tuple(words(`( { ! - ' '' #list[ 1+ 9 true?1: #n?: .a #text+ echo( 2^(`), fc.nat(12_000), atom)
  .map(([piece, length, end]) => piece.repeat(length / piece.length) + end);
const sources = fc.oneof(
  { weight: 12, arbitrary: expression.map((text) => `${text} != null`) },
  { weight: 4, arbitrary: expression },
  { weight: 4, arbitrary: damaged },
  { weight: 2, arbitrary: fc.string({ unit: 'binary' }) },
  { weight: 1, arbitrary: repeated },
);

test('any text as a rule gives a boolean or an AclError', { timeout: 60_000 + numRuns * 5 }, async () => {
  collectWarnings();
  const echo = (value) => value;
  const options = {
    functions: { echo },
    beans: { bean: { echo, value: 1 } },
    evaluator: { hasPermission: () => true },
  };
  const securities = [createSecurity(options), createSecurity({ ...options, strict: true })];
  let answered = 0;
  const property = fc.asyncProperty(sources, fc.constantFrom(...securities), (source, security) =>
    security.evaluate(source, { authentication: user, variables, ip: '10.0.0.1' }).then(
      (answer) => {
        answered++;
        return typeof answer === 'boolean';
      },
      // A crash inside the library would be wrapped too, with its native error as the cause.
      (error) => error instanceof AclError && (error.cause === undefined || error.cause instanceof AclError),
    ),
  );
  await fc.assert(property, { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns });
  expect(answered).toBeGreaterThan(numRuns / 10);
});

test('a pattern that would backtrack for years is stopped', async () => {
  const options = { authentication: user, variables: { text: `${'a'.repeat(64)}!` } };
  await expectCode(createSecurity().evaluate("!(#text matches '(a+)+')", options), 'RULE_FAILED', /nested repeats/);
});
