import { METHODS } from 'node:http';
import { z } from 'zod';
import { compileOne, vocabularyOf } from '../method/compile-guards.js';
import { Enforcer } from '../method/enforce.js';
import type { Check } from '../method/guards.js';
import type { Names, Rule, RuleContext } from '../method/rule-types.js';
import type { Runtime } from '../method/runtime.js';
import { runtimeOf, type Security } from '../method/security.js';
import { AuthenticationRequiredError, isPlainDenial } from '../support/errors.js';
import { parse, refuseOptions } from '../support/parse.js';
import { withAbsentCaller } from './absent-caller.js';
import { compilePattern } from './path-pattern.js';
import { readingsOf } from './request-path.js';

export interface RequestContext<N extends Names = Names> extends RuleContext<string[], N> {
  /** The path's variables, decoded. */
  readonly params: Readonly<Record<string, string>>;
}

export interface RequestRule<N extends Names = Names> {
  /** Any by default. `GET` covers `HEAD`. */
  readonly method?: string | readonly string[] | undefined;
  /** Such as `/courses/:id/**`. */
  readonly path: string;
  readonly rule: Rule<RequestContext<N>>;
}

export interface RequestRules {
  /** Rejects unless the current caller may make this request. `path` is as it was sent, with or without its query. */
  require(request: { readonly method: string; readonly path: string }): Promise<void>;
}

const NO_MATCH: Check = { kind: 'request', rule: 'no rule matches', test: () => false };

const verb = z
  .string()
  .toUpperCase()
  .refine((method) => METHODS.includes(method), 'expected a method such as GET');
const rulesSchema = z.array(
  z.strictObject({
    method: z.union([verb.transform((one) => [one]), z.array(verb).min(1)]).optional(),
    path: z.string(),
    rule: z.unknown(),
  }),
);
const requestSchema = z.object({ method: z.string().toUpperCase(), path: z.string() });

function requestCheck(runtime: Runtime, rule: unknown, params: readonly string[] | 'any', argument: string): Check {
  return { kind: 'request', ...compileOne(rule, vocabularyOf(runtime, { params }), argument) };
}

/** Applies a check as the current caller, or as an anonymous one, whose refusal asks for authentication. */
async function enforceOnRequest(
  security: Security,
  given: Check,
  name: string,
  values: readonly unknown[],
): Promise<void> {
  const { runtime } = security;
  const current = security.currentCaller();
  const [caller, check] = current ? [current, given] : withAbsentCaller(security, given, name);
  try {
    await security.runAs(caller, () =>
      new Enforcer(runtime, runtime.storage.getStore(), name, check).require(check, values),
    );
  } catch (error) {
    throw isPlainDenial(error) && caller.level === 'anonymous'
      ? new AuthenticationRequiredError(`${name} needs a caller.`)
      : error;
  }
}

/** A guard's rule. Its `#names` are the keys of `params`, which are known only once a request comes. */
export function guardRule(security: Security, rule: unknown): (name: string, params: unknown) => Promise<void> {
  const { runtime } = security;
  requestCheck(runtime, rule, 'any', 'rule');
  const checks = new Map<string, Check>();
  return async (name, params) => {
    // Express 4 lists an optional parameter that is absent. A rule that names it must fail, as in the other routers.
    const present = Object.entries(params ?? {}).filter(([, value]) => value !== undefined);
    const [names, values] = [present.map(([key]) => key), present.map(([, value]) => value)];
    const check = checks.get(names.join()) ?? requestCheck(runtime, rule, names, 'rule');
    checks.set(names.join(), check);
    await enforceOnRequest(security, check, name, values);
  };
}

/** An ordered list of rules for requests: the first that matches decides, and if none does the request is denied. */
export function createRequestRules<N extends Names>(
  security: Security<N>,
  rules: readonly RequestRule<NoInfer<N>>[],
): RequestRules;
export function createRequestRules(
  security: Security,
  rules: readonly RequestRule[],
  ...extra: unknown[]
): RequestRules {
  refuseOptions(extra, 'createRequestRules');
  const runtime = runtimeOf(security, 'security');
  const compiled = parse(rulesSchema, rules, 'rules').map(({ method, path, rule }, index) => {
    const pattern = compilePattern(path);
    const check = requestCheck(runtime, rule, pattern.variables, `rules[${index}].rule`);
    return { methods: method, name: `${method?.join(',') ?? '*'} ${path}`, pattern, check };
  });

  return {
    async require(request, ...extra: unknown[]) {
      refuseOptions(extra, 'require');
      const { method, path } = parse(requestSchema, request, 'request');
      // A router may answer HEAD with a handler of its own, or with the one for GET.
      const verbs = method === 'HEAD' ? [['HEAD', 'GET'], ['GET']] : [[method]];
      const deciding = new Map<string, [Check, string, string[]]>();
      for (const reading of readingsOf(path)) {
        for (const [place, some] of verbs.entries()) {
          const rule = compiled.find(
            ({ methods, pattern }) => (!methods || some.some((one) => methods.includes(one))) && pattern.match(reading),
          );
          const values = rule?.pattern.match(reading) ?? [];
          if (rule) deciding.set(JSON.stringify([compiled.indexOf(rule), values]), [rule.check, rule.name, values]);
          else if (place === 0 && reading.needsRule) deciding.set('', [NO_MATCH, `${method} request`, []]);
        }
      }
      for (const each of deciding.values()) await enforceOnRequest(security, ...each);
    },
  };
}
