import { createSecurity } from 'kysely-acl';
import { describe, expect, test } from 'vitest';
import { admin, compiled, MODES, user } from '../harness/rules.js';
import { collectWarnings } from '../harness/warnings.js';

const CALLERS = { admin, user, nobody: undefined };

async function admitted(security, call) {
  const names = Object.keys(CALLERS);
  const results = await Promise.allSettled(names.map((name) => security.runAs(CALLERS[name], call)));
  return names.filter((_, index) => results[index].status === 'fulfilled').join(' ');
}

describe.each(MODES)('with %s decorators', (mode) => {
  const define = compiled(
    mode,
    'security',
    `const role = (name) => security.preAuthorize("hasRole('" + name + "')");
    @role('ADMIN')
    class Base {
      #rows = [1, 2];
      static kind = 'base';
      async byClass() {}
      @role('USER') async byMethod() {}
      @security.postFilter('filterObject > 1') async list() { return this.#rows; }
      @security.permitAll async open() {}
    }
    class Bare extends Base {
      async byClass() {}
      async byMethod() {}
      async list() { return [0, 3]; }
      async added() {}
    }
    class Middle extends Base {}
    class Distant extends Middle { async byClass() {} async added() {} }
    class Own extends Base {
      @role('USER') async byClass() {}
      @security.permitAll async byMethod() {}
      @role('USER') async added() {}
    }
    class BelowOwn extends Own { async byClass() {} }
    @role('USER') class Reruled extends Base { async byClass() {} async added() {} }

    class MethodsOnly { @role('ADMIN') async remove() {} }
    class Unwatched extends MethodsOnly { async remove() {} }
    @security.permitAll class Marked { @role('ADMIN') async remove() {} async other() {} }
    class Watched extends Marked { async remove() {} }
    class Synchronous extends Base { byClass() {} }
    return { Base, Bare, Distant, Own, BelowOwn, Reruled, Unwatched, Watched, Synchronous };`,
  );
  const everyone = 'admin user nobody';

  test.for([
    ['Bare.byClass', 'admin', everyone],
    ['Bare.byMethod', 'admin user', everyone],
    ['Bare.added', 'admin', everyone],
    ['Distant.byClass', 'admin', everyone],
    ['Distant.added', 'admin', everyone],
    ['Own.byClass', 'admin user', 'admin user'],
    ['Own.byMethod', everyone, everyone],
    ['Own.added', 'admin user', 'admin user'],
    ['BelowOwn.byClass', 'admin user', everyone],
    ['Reruled.byClass', 'admin', 'admin user'],
    ['Reruled.added', 'admin user', 'admin user'],
    ['Watched.remove', 'admin', everyone],
    ['Watched.other', everyone, everyone],
    ['Base.open', 'admin', everyone],
  ])('%s admits %j under strict, and otherwise %j', async ([path, ...expected]) => {
    collectWarnings();
    const [name, method] = path.split('.');
    const outcomes = [true, false].map((strict) => {
      const security = createSecurity({ strict });
      const service = new (define(security)[name])();
      return admitted(security, () => service[method]());
    });
    expect(await Promise.all(outcomes)).toEqual(expected);
  });

  test('under strict an override inherits filters, and the class is still itself', async () => {
    const security = createSecurity({ strict: true });
    const { Base, Bare } = define(security);
    expect(await security.runAs(admin, () => Promise.all([new Base().list(), new Bare().list()]))).toEqual([[2], [3]]);
    expect([new Bare() instanceof Base, new Base().constructor, Base.name, Bare.kind]).toEqual([
      true,
      Base,
      'Base',
      'base',
    ]);
  });

  test('under strict an override that is not async cannot be constructed', () => {
    const { Synchronous } = define(createSecurity({ strict: true }));
    expect(() => new Synchronous()).toThrow(/Synchronous.byClass is not async/);
  });

  test('under strict, protect finds the overrides of a class that has rules only on its methods', async () => {
    const security = createSecurity({ strict: true });
    const service = security.protect(new (define(security).Unwatched)(), {});
    expect(await admitted(security, service.remove)).toBe('admin');
  });

  test('without strict, an override that drops its rule is warned of once', async () => {
    const warnings = collectWarnings();
    const security = createSecurity();
    const { Distant } = define(security);
    for (const service of [new Distant(), new Distant()]) await security.runAs(admin, () => service.list());
    expect(warnings.filter((message) => message.startsWith('Distant.byClass overrides'))).toHaveLength(1);
  });
});

test("in protect, permitAll lifts a pattern's preAuthorize only without strict", async () => {
  const rules = { '*': "hasRole('ADMIN')", find: { permitAll: true } };
  const outcomes = [true, false].map((strict) => {
    const security = createSecurity({ strict });
    return admitted(security, security.protect({ find: async () => {} }, rules).find);
  });
  expect(await Promise.all(outcomes)).toEqual(['admin', 'admin user nobody']);
});
