import fc from 'fast-check';
import { AclError, createSecurity, objectIdentity } from 'kysely-acl';
import { describe, expect, test } from 'vitest';
import { expectCode } from '../harness/fixtures.js';
import { collectWarnings } from '../harness/warnings.js';
import { SEED } from '../oracle/arbitraries.js';
import reference from '../reference/spring-expressions.json' with { type: 'json' };

class Account {
  get level() {
    return 3;
  }
  close() {}
}

const authentication = { name: 'ana', authorities: ['ROLE_USER'], principal: { id: 7 }, tenant: 'acme' };
const variables = {
  text: 'Hello, World',
  list: ['a', 'b', 'a'],
  set: new Set([1, 2]),
  map: new Map([['k', 1]]),
  row: { id: 7n, open: true, nothing: undefined, later: Promise.resolve(null) },
  account: new Account(),
  early: new Date(1),
  late: new Date(2),
  one: objectIdentity('A', 1),
  same: objectIdentity('A', '1'),
  nan: Number.NaN,
  half: 0.5,
  byId: { 7: true },
  sameSet: new Set([2n, 1]),
  bytes: Buffer.from('a'),
  sameBytes: Buffer.from('a'),
};
const security = createSecurity({
  functions: { no: async () => false, twice: async (n) => n * 2, truthy: () => 'yes' },
  beans: {
    policy: { limit: 5, allows: async (name) => name === 'ana', find: async () => ({ ok: true }) },
    admins: new Set(['ana']),
  },
});
const evaluate = (source, options?) => security.evaluate(source, { authentication, variables, ...options });
const lines = (text) => text.trim().split(/\s*\n\s*/);

test("all of Spring's results agree", async () => {
  const spring = createSecurity({ roleHierarchy: reference.roleHierarchy });
  const resultFor = (expression) => (caller) =>
    spring
      .evaluate(expression, { authentication: caller, variables: reference.variables })
      .catch((error) => (error instanceof AclError ? 'error' : error));
  for (const { expression, results } of reference.cases) {
    expect(await Promise.all(reference.callers.map(resultFor(expression))), expression).toEqual(results);
  }
  expect(reference.cases.length * reference.callers.length).toBe(320);
});

test.for(
  lines(String.raw`
    1 LT 2 and 2 le 2 AND 3 Gt 2 and 2 GE 2 and 1 NE 2 and 1 EQ 1 and NOT FALSE and (false OR TRUE)
    7 / 2 == 3 and -7 DIV 2 == -3 and 7 / 2.0 == 3.5 and 1.0 * 7 / 2 == 3.5 and 7 mod 4 == 3 and 2 ^ 10 == 1024
    #half * 20 / 100 > 0 and (#half + #half) / 2 == #half and -(2.0) / 4 < 0 and (true ? 1.0 : 1) / 2 > 0 and {2.0}[0] == 2
    #byId.containsKey(7) and #byId.get(#row.id) and #byId[7] and {7: 1}[#row.id] == 1 and #set == #sameSet
    1 + 2 * 3 == 7 and 10 - 2 - 3 == 5 and -2 ^ 2 == 4 and +1 == 1 and 1e3 == 1000 and 0x1F == 31L and 1.5f == 1.5
    9007199254740993 != 9007199254740992 and 9007199254740992 + 1 == 9007199254740993 and #row.id == 7
    'a' + 1 + true == 'a1true' and 'a' < 'b' and #early < #late and #early.isBefore(#late) and 2 between {1, 3}
    #text matches '(?i)hello\, .*' and !(#text matches 'Hello') and #text.matches('H.*|x') and !('ab' matches 'a|b')
    #text.length() == 12 and #text.toUpperCase().endsWith('WORLD') and #text.substring(0, 5).equalsIgnoreCase('hello')
    #text.indexOf('o') == 4 and #text.charAt(1) == 'e' and ' '.isBlank() and 'a.b.'.split('\.') == {'a', 'b'}
    #text.replace('l', '$&').contains('$&$&') and #text[0] == 'H' and #text.length == 12
    #list.containsAll({'b', 'a'}) and #list.get(1) == 'b' and #list.lastIndexOf('a') == 2 and #set.contains(2) and {}.empty
    #map.get('k') == 1 and #map['x'] == null and #map.k == 1 and #map.containsKey('k') and #map.getOrDefault('x', 2) == 2
    #row.containsKey('id') and !#row.containsKey('toString') and #row['toString'] == null and #row.keySet().size() == 4
    {a: 1, 'b': 2}['b'] == 2 and {:}.isEmpty() and {k: 1} == #map and #one == #same
    #row.nothing == null and #row?.absent == null and #row.nothing?.a?.size() == null and #row.nothing?.[0] == null
    ('' ?: 'x') == 'x' and (false ?: true) == false and (false ? 1 : true ? 2 : 3) == 2
    #account.level == 3 and #account.getLevel() == 3 and #row.isOpen() and authentication.getName() == 'ana'
    principal.id == 7 and authentication.tenant == 'acme' and authenticated and #root.hasRole('USER') and #p0 == #text
    !no() and not #no() and no() == false and twice(twice(1)) == 4 and (no() ? false : true) and {no()}[0] == false
    #row.later == null and !(no() or no()) and (true or #row.absent) and !(false and #row.absent)
    @policy.allows(authentication.name) and !@policy.allows('bo') and @policy.find().ok and @policy.limit == 5
    @admins.contains('ana') and hasAnyRole({'X', 'USER'}) and !hasAllRoles({})
  `),
)('%s', async (source) => {
  expect(await evaluate(source)).toBe(true);
});

test.for(
  lines(`
    1 < '2'
    #row.nothing < 1
    !(#nan > 1)
    #early < 5
    #bytes != #sameBytes
    1 / 0 == 0
    1 - 'a' == 0
    'a' + #row.nothing == 'anull'
    9 ^ 200 > 0
    #list[3] == null
    #account.close != null
    #account['nmae'] != 'x'
    #row['constructor'] != null
    #row['__pro' + 'to__'] != null
    truthy()
    !truthy()
    truthy() or true
    !hasIpAddress('10.0.0.0/8')
  `),
)('%s fails when it runs', async (source) => {
  await expectCode(evaluate(source), 'RULE_FAILED');
});

test.for([
  ["hasRole('A') and", 16],
  ["hasRol('A')", 0],
  ["true and hasRole('A', 'B')", 9],
  ['true or #usr == 1', 8],
  ['#p0 = 1', 4],
  ['#p0++ == 1', 3],
  ['1 < 2 < 3', 6],
  ['T(java.lang.Runtime).exec()', 0],
  ['new Object()', 4],
  ['#p0.constructor == null', 4],
  ["#p0.push('x')", 4],
  ['@nobody.allows()', 0],
  ['@policy.alows()', 8],
  ["@admins.add('x')", 8],
  ['returnObject == null', 0],
  ["#p0 matches '('", 12],
  ["hasIpAddress('10.0.0.0/33')", 13],
  ["'yes'", 0],
])('%s is refused where it is defined, at position %i', ([source, position]) => {
  expect(() => security.preAuthorize(source)).toThrow(expect.objectContaining({ code: 'INVALID_RULE', position }));
});

test('an error draws its position', () => {
  expect(() => security.preAuthorize("hasRole('A') annd true")).toThrow(
    `INVALID_RULE: Expected an operator or the end of the rule, but found "annd" (position 13)\n  hasRole('A') annd true\n${' '.repeat(15)}^`,
  );
});

test('a rule has up to 10,000 characters and 100 levels', async () => {
  const nested = (levels) => `${'('.repeat(levels)}true${')'.repeat(levels)}`;
  for (const source of [
    nested(100),
    `${'1+'.repeat(4990)}1>0`,
    `${'no()||'.repeat(1600)}true`,
    'true'.padEnd(10_000),
  ]) {
    expect(await evaluate(source)).toBe(true);
  }
  for (const source of [
    nested(101),
    `${'!'.repeat(9000)}true`,
    '{'.repeat(9000),
    'true?'.repeat(1900),
    'true'.padEnd(10_001),
  ]) {
    await expectCode(evaluate(source), 'LIMIT_EXCEEDED');
  }
});

test('hasIpAddress takes ranges of both families', async () => {
  const within = (ip, range) => evaluate(`hasIpAddress('${range}')`, { ip });
  const pairs = [
    ['10.1.2.3', '10.0.0.0/8', true],
    ['::ffff:10.1.2.3', '10.0.0.0/8', true],
    ['11.0.0.1', '10.0.0.0/8', false],
    ['2001:db8::1', '2001:DB8::/32', true],
    ['::1', '0.0.0.0/0', false],
    ['10.1.2.3', '::/0', false],
    ['10.0.0.2', '10.0.0.1', false],
  ];
  for (const [ip, range, expected] of pairs) expect(await within(ip, range), `${ip} ${range}`).toBe(expected);
});

describe('whatever the input', () => {
  const outcome = (promise) =>
    promise.then(
      (value) => typeof value === 'boolean',
      (error) => error instanceof AclError,
    );
  const piece = fc.constantFrom(
    ...String.raw`( ) ( ) [ ] { } . ?. , ? : ?: ! - + * / % ^ < == and or matches between ' " \ # @ 1 0 2.5 'a' null true`.split(
      ' ',
    ),
    ...Object.keys(variables).map((name) => `#${name}`),
    ...['size()', 'id', 'twice(', 'hasRole(', 'hasPermission(', '@policy', 'principal', '#root'],
  );

  test('it gives a boolean or an AclError', async () => {
    const source = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(' ')),
    );
    await fc.assert(
      fc.asyncProperty(source, (text) => outcome(evaluate(text))),
      { seed: SEED, numRuns: 5000 },
    );
  });

  test('it reaches no constructor, prototype or mutating method', async () => {
    collectWarnings();
    const prototypes = [Object, Array, Map, Set, Date, String, Function, Account].map(({ prototype }) => prototype);
    const names = [
      ...new Set(['prototype', 'getClass', 'getConstructor', ...prototypes.flatMap(Object.getOwnPropertyNames)]),
    ];
    const name = fc.oneof(
      fc.constantFrom(...names),
      fc.constantFrom('constructor', '__proto__', 'list', 'map', 'account'),
    );
    const forms = ['.N', '?.N', "['N']", "['' + 'N']", '.N()', '.N(0)', ".N('k', 1)", ".get('N')", '.values()', '[0]'];
    const access = fc.tuple(fc.constantFrom(...forms), name).map(([form, each]) => form.replace('N', each));
    const fresh = () => ({
      list: [2, 1],
      set: new Set([0]),
      map: new Map([['k', 2]]),
      date: new Date(5),
      account: new Account(),
    });
    const start = fc.constantFrom(
      '#all',
      'authentication',
      "'text'",
      ...Object.keys(fresh()).flatMap((key) => [`#${key}`, `@${key}`]),
    );
    let reached = 0;

    const property = fc.asyncProperty(
      start,
      fc.array(access, { minLength: 1, maxLength: 2 }),
      async (root, accesses) => {
        const values = fresh();
        const seen = [];
        const spying = createSecurity({ beans: values, functions: { see: (value) => seen.push(value) > 0 } });
        const source = `see(${root}${accesses.join('')})`;
        expect(await outcome(spying.evaluate(source, { authentication, variables: { ...values, all: values } }))).toBe(
          true,
        );
        expect(values).toEqual(fresh());
        expect(seen.filter((value) => typeof value === 'function' || prototypes.includes(value))).toEqual([]);
        reached += seen.length;
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 4000 });
    expect(reached).toBeGreaterThan(100);
  });
});
