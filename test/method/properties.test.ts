import { setImmediate as turn } from 'node:timers/promises';
import fc from 'fast-check';
import { createSecurity } from 'kysely-acl';
import * as rx from 'rxjs';
import { expect, test } from 'vitest';
import { compiled, MODES, user } from '../harness/rules.js';
import { collectWarnings } from '../harness/warnings.js';

const settings = { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };

/** Each makes a method that logs its call, gives `values`, and then throws `failure.error` if there is one. */
const METHODS = {
  sync: (body) =>
    function (...args) {
      return body.result(this, args);
    },
  promise: (body) =>
    function (...args) {
      return new Promise((resolve) => resolve(body.result(this, args)));
    },
  async: (body) =>
    async function (...args) {
      return body.result(this, args);
    },
  generator: (body) =>
    function* (...args) {
      return yield* body.items(this, args);
    },
  asyncGenerator: (body) =>
    async function* (...args) {
      return yield* body.items(this, args);
    },
  observable: (body) =>
    function (...args) {
      return rx.from(body.items(this, args));
    },
  asyncObservable: (body) =>
    async function (...args) {
      return rx.from(body.items(this, args));
    },
};
const SYNCHRONOUS = ['sync', 'generator', 'observable'];

function bodyOf({ values, failure }, log) {
  return {
    result(self, args) {
      log.push(['ran', self.label, args]);
      if (failure) throw failure.error;
      return values[0];
    },
    *items(self, args) {
      log.push(['ran', self.label, args]);
      try {
        for (const value of values) {
          try {
            log.push(['sent', yield value]);
          } catch (error) {
            log.push(['caught', error]);
          }
        }
        if (failure) throw failure.error;
        return 'end';
      } finally {
        log.push(['closed']);
      }
    },
  };
}

/** Each gives an object whose `run` is `method` under `rule`. */
const WAYS = {
  secure: (security, rule, run) => ({ label: 'self', run: security.secure(run, { preAuthorize: rule }) }),
  'protect by name': (security, rule, run) => security.protect({ label: 'self', run }, { run: rule }),
  'protect by pattern': (security, rule, run) => security.protect({ label: 'self', run }, { 'r*': rule }),
};
for (const mode of MODES) {
  const decorated = (classes) =>
    compiled(
      mode,
      'security, rule, method',
      `const guard = security.preAuthorize(rule);
      const body = (_, __, descriptor) => (descriptor ? { ...descriptor, value: method } : method);
      ${classes}
      return Object.assign(new Service(), { label: 'self' });`,
    );
  WAYS[`${mode} method`] = decorated('class Service { @guard @body run() {} }');
  WAYS[`${mode} class`] = decorated('@guard class Service { @body run() {} }');
  WAYS[`${mode} inherited`] = decorated('class Base { @body run() {} } @guard class Service extends Base {}');
}

const RULES = {
  string: (grants) => `hasRole('${grants ? 'USER' : 'ADMIN'}')`,
  function: (grants) => () => grants,
  waiting: (grants) => () => turn(grants),
  'waiting string': (grants) => `later(${grants})`,
};

/** All that a caller can see of a call: how it ended, and what each of `moves` did to a stream. */
async function observe(call, moves) {
  const seen = [];
  try {
    let result = call();
    // A promise may stand in for a stream, and then it is read as a promise.
    if (result instanceof Promise) {
      seen.push('promise');
      result = await result;
    }
    if (rx.isObservable(result)) {
      const notices = result.pipe(rx.take(moves.length), rx.materialize(), rx.toArray());
      for (const { kind, value, error } of await rx.lastValueFrom(notices)) seen.push([kind, value, error]);
    } else if (typeof result?.next === 'function') {
      seen.push(Object.prototype.toString.call(result));
      for (const [index, move] of moves.entries()) {
        try {
          const step = result[move](index);
          seen.push(step instanceof Promise ? ['later', await step] : step);
        } catch (error) {
          seen.push({ error });
        }
      }
    } else seen.push({ result });
  } catch (error) {
    seen.push({ error });
  }
  return seen;
}

const cases = fc.record({
  kind: fc.constantFrom(...Object.keys(METHODS)),
  way: fc.constantFrom(...Object.keys(WAYS)),
  rule: fc.constantFrom(...Object.keys(RULES)),
  strict: fc.boolean(),
  args: fc.array(fc.jsonValue({ maxDepth: 1 }), { maxLength: 2 }),
  values: fc.array(fc.oneof(fc.constant(undefined), fc.jsonValue({ maxDepth: 1 })), { maxLength: 3 }),
  failure: fc.option(fc.record({ error: fc.constantFrom(new RangeError('own'), 'text', undefined) }), { freq: 2 }),
  moves: fc.array(fc.constantFrom('next', 'next', 'next', 'return', 'throw'), { minLength: 1, maxLength: 5 }),
});

/** Runs `check` on each case that can be defined, and holds strict to refusing the rest. */
function forEachCase(grants, check) {
  const warnings = collectWarnings();
  const property = fc.asyncProperty(cases, async (given) => {
    const { kind, way, rule, strict, args, moves } = given;
    const security = createSecurity({ strict, functions: { later: (answer) => turn(answer) } });
    const log = [];
    const define = () => WAYS[way](security, RULES[rule](grants), METHODS[kind](bodyOf(given, log)));
    if (strict && !kind.startsWith('async')) return void expect(define).toThrow(/is not async/);

    warnings.length = 0;
    const service = define();
    const seen = await security.runAs(user, () => observe(() => service.run(...args), moves));
    if (SYNCHRONOUS.includes(kind) && (!grants || rule.startsWith('waiting')))
      expect(warnings).toEqual([expect.stringContaining('is not async')]);
    await check(given, seen, log);
  });
  return fc.assert(property, settings);
}

test('a permitted call behaves exactly as the bare method does', () =>
  forEachCase(true, async (given, seen, log) => {
    const bareLog = [];
    const bare = { label: 'self', run: METHODS[given.kind](bodyOf(given, bareLog)) };
    const expected = await observe(() => bare.run(...given.args), given.moves);
    if (SYNCHRONOUS.includes(given.kind) && given.rule.startsWith('waiting')) expected.unshift('promise');
    expect([seen, log]).toEqual([expected, bareLog]);
  }));

test('a refused call never runs the body, and never looks like success', () =>
  forEachCase(false, ({ kind, moves }, seen, log) => {
    expect(log).toEqual([]);
    const refusal = { error: expect.objectContaining({ code: 'ACCESS_DENIED' }) };
    if (kind !== 'asyncGenerator') expect(seen).toEqual(['promise', refusal]);
    else if (moves[0] === 'next') expect(seen[1]).toEqual(refusal);
  }));
