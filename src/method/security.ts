import type { Expression, SqlBool } from 'kysely';
import { z } from 'zod';
import type { WhereOptions } from '../acl/listing-options.js';
import { isAsyncIterable } from '../evaluator/filter/filter-collection.js';
import { compileRule } from '../expression/compiler.js';
import { type Caller, checkCaller } from '../model/caller.js';
import type { PermissionCheck } from '../model/permission.js';
import { markedAsCondition } from '../support/condition-mark.js';
import { FROM_ANOTHER_COPY, recogniseAcrossCopies } from '../support/copies.js';
import { AuthenticationRequiredError, invalid } from '../support/errors.js';
import { isThenable } from '../support/eventually.js';
import { isRecord, parse, refuseOptions } from '../support/parse.js';
import { show } from '../support/text.js';
import { CallAuthorizer } from './call-authorizer.js';
import { compileGuards, compileOne, vocabularyOf } from './compile-guards.js';
import { Decorators } from './decorators.js';
import { disguise } from './disguise.js';
import { isObservable } from './observables.js';
import { type ProtectOptions, protect } from './protect.js';
import type * as T from './rule-types.js';
import { type Ambient, checkAcl, type Identity, Runtime } from './runtime.js';
import { type Method, secureFunction } from './secure-function.js';
import { type SecurityAcl, type SecurityOptions, securityOptionsSchema } from './security-options.js';
import { isPlainPromise } from './streams.js';

export interface RunOptions {
  /** A transaction's or a tenant's ACL, for the rules inside. */
  readonly acl?: SecurityAcl | undefined;
  /** The caller's address, for `hasIpAddress`. */
  readonly ip?: string | undefined;
}

export interface EvaluateOptions extends RunOptions {
  /** By default the current caller. */
  readonly authentication?: Caller | undefined;
  /** What `#name` stands for. */
  readonly variables?: Readonly<Record<string, unknown>> | undefined;
}

const runSchema = z.strictObject({ acl: z.unknown().optional(), ip: z.string().optional() });
const evaluateSchema = runSchema.extend({
  authentication: z.unknown().optional(),
  variables: z.record(z.string(), z.unknown()).default({}),
});
const protectSchema = z.strictObject({ denyByDefault: z.boolean().optional() });
const OPTION_KEYS = ['params', 'type', 'filterTarget', 'combine', 'orClass'];

/** A decorator that needs no arguments, and so works with parentheses and without. */
export type Marker<Applied = T.Decorator> = (() => Applied) & Applied;

/** Rules on methods, and the current caller. Make it with {@link createSecurity}. */
export class Security<N extends T.Names = T.Names> {
  /** @internal */
  readonly runtime: Runtime;
  readonly #decorators: Decorators;

  static {
    recogniseAcrossCopies(Security, 'Security');
  }

  /** @internal */
  constructor(runtime: Runtime) {
    this.runtime = runtime;
    this.#decorators = new Decorators(runtime);
  }

  /** Supplies the ACL after the classes are defined. */
  setAcl(acl: SecurityAcl): void;
  setAcl(acl: SecurityAcl, ...extra: unknown[]): void {
    refuseOptions(extra, 'setAcl');
    this.runtime.setAcl(checkAcl(acl, 'acl'));
  }

  /** Runs `work` as this caller, or with `undefined` as nobody. A callback that other code fires needs `bind`. */
  runAs<Result>(caller: Caller | undefined, work: () => Result, options?: RunOptions): Result;
  runAs<Result>(caller: Caller | undefined, work: () => Result, options?: RunOptions, ...extra: unknown[]): Result {
    refuseOptions(extra, 'runAs');
    const given = options === undefined ? {} : parse(runSchema, options, 'options');
    return this.#run(this.#ambientAs(caller, given), work);
  }

  /** Runs `work` as the current caller, with rules answered by a transaction's or a tenant's ACL. */
  withAcl<Result>(acl: SecurityAcl, work: () => Result): Result;
  withAcl<Result>(acl: SecurityAcl, work: () => Result, ...extra: unknown[]): Result {
    refuseOptions(extra, 'withAcl');
    return this.#run(this.#ambient({ acl: checkAcl(acl, 'acl') }), work);
  }

  /** The function, tied to the current caller, ACL and address. Without this, a listener runs as whoever fires it. */
  bind<Fn extends (...args: never[]) => unknown>(fn: Fn): Fn;
  bind<Fn extends (...args: never[]) => unknown>(fn: Fn, ...extra: unknown[]): Fn {
    refuseOptions(extra, 'bind');
    if (typeof fn !== 'function') throw invalid(`bind takes a function, but got ${show(fn)}.`);
    const ambient = this.runtime.storage.getStore() ?? {};
    const run = (work: () => unknown): unknown => this.#run(ambient, work);
    function bound(this: unknown, ...args: never[]): unknown {
      return run(() => fn.apply(this, args));
    }
    return disguise(bound, fn) as Fn;
  }

  /** Like `acl.where`, with the caller, the role hierarchy and the ACL that `hasPermission` has in a rule. */
  where(permission: PermissionCheck<N['permission']>, options: WhereOptions<N['type']>): Promise<Expression<SqlBool>>;
  where(
    permission: PermissionCheck<N['permission']>,
    options: WhereOptions<N['type']>,
    ...extra: unknown[]
  ): Promise<Expression<SqlBool>> {
    return markedAsCondition(async () => {
      refuseOptions(extra, 'where');
      const ambient = this.runtime.storage.getStore();
      if (!ambient?.identity) throw new AuthenticationRequiredError();
      return new CallAuthorizer(this.runtime, ambient, ambient.identity).where(permission, options);
    });
  }

  currentCaller(): Caller | undefined;
  currentCaller(...extra: unknown[]): Caller | undefined {
    refuseOptions(extra, 'currentCaller');
    return this.runtime.storage.getStore()?.identity?.given;
  }

  /** The current caller, or an `AuthenticationRequiredError`. */
  requireCaller(): Caller;
  requireCaller(...extra: unknown[]): Caller {
    refuseOptions(extra, 'requireCaller');
    const caller = this.currentCaller();
    if (!caller) throw new AuthenticationRequiredError();
    return caller;
  }

  /** Evaluates a string. It rejects if the rule is malformed, fails, or is not boolean. */
  evaluate(source: string, options?: EvaluateOptions): Promise<boolean>;
  async evaluate(source: string, options: EvaluateOptions = {}, ...extra: unknown[]): Promise<boolean> {
    refuseOptions(extra, 'evaluate');
    const { authentication, variables, ...rest } = parse(evaluateSchema, options, 'options');
    const test = compileRule(source, vocabularyOf(this.runtime, { params: Object.keys(variables) }));
    const ambient =
      authentication === undefined ? this.#ambient(rest) : this.#ambientAs(authentication as Caller, rest);
    const { identity } = ambient;
    if (!identity) throw new AuthenticationRequiredError('There is no caller. Pass { authentication }.');
    const authorizer = new CallAuthorizer(this.runtime, ambient, identity);
    return this.runtime.storage.run(ambient, () => test({ authorizer, args: Object.values(variables) }));
  }

  /** The function, with rules. */
  secure<Fn extends T.AsyncFunction>(fn: Fn, rules: NoInfer<T.MethodRules<T.ArgsOf<Fn>, T.ResultOf<Fn>, N>>): Fn;
  secure<Fn extends T.AsyncFunction>(
    fn: Fn,
    rules: NoInfer<T.MethodRules<T.ArgsOf<Fn>, T.ResultOf<Fn>, N>>,
    ...extra: unknown[]
  ): Fn {
    refuseOptions(extra, 'secure');
    if (typeof fn !== 'function') throw invalid(`secure takes a function, but got ${show(fn)}.`);
    const guards = compileGuards(this.runtime, rules, 'rules');
    return secureFunction(this.runtime, fn as Method, guards, fn.name || 'This function') as Fn;
  }

  /** A view of the service with rules on its methods. The service itself stays as it is, so hand out only the view. */
  protect<Service extends object>(
    service: Service,
    rules: NoInfer<T.ServiceRules<Service, N>>,
    options?: ProtectOptions,
  ): Service;
  protect<Service extends object>(
    service: Service,
    rules: NoInfer<T.ServiceRules<Service, N>>,
    options: ProtectOptions = {},
    ...extra: unknown[]
  ): Service {
    refuseOptions(extra, 'protect');
    this.#decorators.examine(service);
    return protect(this.runtime, service, rules, parse(protectSchema, options, 'options'));
  }

  /** Drops from a collection argument the items that fail the rule. */
  preFilter<Fn extends T.AsyncFunction>(
    rule: NoInfer<T.Rule<T.PreFilterContext<T.ArgsAt<Fn>, N>>>,
    options?: T.PreFilterOptions<N>,
  ): T.Decorator<Fn>;
  preFilter<Fn extends T.AsyncFunction>(
    rule: NoInfer<T.Rule<T.PreFilterContext<T.ArgsAt<Fn>, N>>>,
    options?: T.PreFilterOptions<N>,
    ...extra: unknown[]
  ): T.Decorator<Fn> {
    refuseOptions(extra, 'preFilter');
    return this.#decorator('preFilter', rule, options);
  }

  /** The method runs only if the rule passes. */
  preAuthorize<Fn extends T.AsyncFunction>(
    rule: NoInfer<T.Rule<T.RuleContext<T.ArgsAt<Fn>, N>>>,
    options?: T.RuleOptions<N>,
  ): T.Decorator<Fn>;
  preAuthorize<Fn extends T.AsyncFunction>(
    rule: NoInfer<T.Rule<T.RuleContext<T.ArgsAt<Fn>, N>>>,
    options?: T.RuleOptions<N>,
    ...extra: unknown[]
  ): T.Decorator<Fn> {
    refuseOptions(extra, 'preAuthorize');
    return this.#decorator('preAuthorize', rule, options);
  }

  /** Drops from the result the items that fail the rule. */
  postFilter<Fn extends T.AsyncFunction>(
    rule: NoInfer<T.Rule<T.FilterContext<T.ArgsAt<Fn>, T.FilterObject<T.ResultAt<Fn>>, N>>>,
    options?: T.RuleOptions<N>,
  ): T.Decorator<Fn>;
  postFilter<Fn extends T.AsyncFunction>(
    rule: NoInfer<T.Rule<T.FilterContext<T.ArgsAt<Fn>, T.FilterObject<T.ResultAt<Fn>>, N>>>,
    options?: T.RuleOptions<N>,
    ...extra: unknown[]
  ): T.Decorator<Fn> {
    refuseOptions(extra, 'postFilter');
    return this.#decorator('postFilter', rule, options);
  }

  /** The result is returned only if the rule passes. The method has run by then. */
  postAuthorize<Fn extends T.AsyncFunction>(
    rule: NoInfer<T.Rule<T.ResultContext<T.ArgsAt<Fn>, T.ResultAt<Fn>, N>>>,
    options?: T.RuleOptions<N>,
  ): T.Decorator<Fn>;
  postAuthorize<Fn extends T.AsyncFunction>(
    rule: NoInfer<T.Rule<T.ResultContext<T.ArgsAt<Fn>, T.ResultAt<Fn>, N>>>,
    options?: T.RuleOptions<N>,
    ...extra: unknown[]
  ): T.Decorator<Fn> {
    refuseOptions(extra, 'postAuthorize');
    return this.#decorator('postAuthorize', rule, options);
  }

  /** Needs any of these authorities. */
  secured(...authorities: string[]): T.Decorator {
    return this.#decorator('secured', authorities.flat());
  }

  /** Needs any of these roles. */
  rolesAllowed(...roles: N['role'][]): T.Decorator {
    return this.#decorator('rolesAllowed', roles.flat());
  }

  /** Needs any of these named rules, or all of them with `{ combine: 'all' }`. */
  allowed(first: N['rule'], ...rest: N['rule'][] | [...N['rule'][], T.NamedRuleOptions<N>]): T.Decorator {
    const options = isRecord(rest.at(-1)) ? rest.pop() : undefined;
    return this.#decorator('allowed', [first, ...rest].flat(), options);
  }

  /** Adds a step of your own on the result, after all the rules. */
  after<Fn extends T.AsyncFunction>(step: NoInfer<T.ResultStep<T.ArgsAt<Fn>, T.ResultAt<Fn>, N>>): T.Decorator<Fn>;
  after<Fn extends T.AsyncFunction>(
    step: NoInfer<T.ResultStep<T.ArgsAt<Fn>, T.ResultAt<Fn>, N>>,
    ...extra: unknown[]
  ): T.Decorator<Fn> {
    refuseOptions(extra, 'after');
    return this.#decorator('after', step);
  }

  /** Gives a result, such as a masked value, in place of a refusal by the method's rules. */
  onDenied<Fn extends T.AsyncFunction>(
    handler: NoInfer<T.DenialHandler<T.ArgsAt<Fn>, T.ResultAt<Fn>>>,
  ): T.Decorator<Fn>;
  onDenied<Fn extends T.AsyncFunction>(
    handler: NoInfer<T.DenialHandler<T.ArgsAt<Fn>, T.ResultAt<Fn>>>,
    ...extra: unknown[]
  ): T.Decorator<Fn> {
    refuseOptions(extra, 'onDenied');
    return this.#decorator('onDenied', handler);
  }

  /** Opens a method, also when there is no caller. Under strict it lifts only its class's `rolesAllowed` and `denyAll`. */
  readonly permitAll: Marker<T.Decorator<unknown>> = this.#marker('permitAll');

  readonly denyAll: Marker = this.#marker('denyAll');

  #marker(kind: string): Marker<T.Decorator<unknown>> {
    return ((...site: unknown[]) => {
      const decorator = this.#decorator(kind, true);
      return site.length === 0 ? decorator : decorator(...site);
    }) as Marker<T.Decorator<unknown>>;
  }

  #decorator(kind: string, rule: unknown, options: unknown = {}): (...site: unknown[]) => unknown {
    if (!isRecord(options)) throw invalid(`The options of ${kind} must be a plain object, but are ${show(options)}.`);
    const { attributes, ...rest } = options;
    const stray = Object.keys(rest).find((key) => !OPTION_KEYS.includes(key));
    if (stray !== undefined) throw invalid(`${show(stray)} is not an option of ${kind}. Remove it.`);
    const rules = { ...rest, [kind]: attributes === undefined ? rule : { manager: rule, attributes } };
    return this.#decorators.with(() => compileGuards(this.runtime, rules, 'options'));
  }

  #identify(given: Caller): Identity {
    const caller = checkCaller(given);
    return { given, caller, authorities: this.runtime.hierarchy.expand(caller.authorities) };
  }

  #ambient({ acl, ip }: z.output<typeof runSchema>): Ambient {
    const outer = this.runtime.storage.getStore();
    return {
      identity: outer?.identity,
      acl: acl === undefined ? outer?.acl : checkAcl(acl, 'options.acl'),
      ip: ip ?? outer?.ip,
    };
  }

  #ambientAs(caller: Caller | undefined, given: z.output<typeof runSchema>): Ambient {
    const { identity: outer, acl, ip } = this.#ambient(given);
    // One caller's address says nothing of another's.
    const isAnother = outer && outer.given.name !== caller?.name;
    return { acl, ip: isAnother ? given.ip : ip, identity: caller === undefined ? undefined : this.#identify(caller) };
  }

  #run<Result>(ambient: Ambient, work: () => Result): Result {
    if (typeof work !== 'function') throw invalid(`work must be a function, but is ${show(work)}.`);
    const { runtime } = this;
    const keep = <Value>(value: Value): Value =>
      isAsyncIterator(value) || isPrismaQuery(value) || (!isThenable(value) && isObservable(value))
        ? runtime.keepContext(value, ambient)
        : value;
    const result = runtime.storage.run(ambient, work);
    return isPlainPromise(result) ? (result.then(keep) as Result) : keep(result);
  }
}

/** @internal */
export function runtimeOf(security: unknown, argument: string): Runtime {
  if (security instanceof Security) {
    if (security.runtime instanceof Runtime) return security.runtime;
    throw invalid(`${argument} ${FROM_ANOTHER_COPY}`);
  }
  throw invalid(`${argument} must come from createSecurity, but is ${show(security)}.`);
}

/** An async generator, or the like: GraphQL's `subscribe` gives one that runs resolvers as it is read. */
function isAsyncIterator(value: unknown): boolean {
  return !isThenable(value) && isAsyncIterable(value) && 'next' in value;
}

export function createSecurity<
  Custom extends string = string,
  Type extends string = string,
  const Role extends string = string,
  RuleName extends string = string,
>(
  options?: SecurityOptions<Custom, Type, Role, RuleName>,
): Security<{ permission: Custom; type: Type; role: Role | `ROLE_${Role}`; rule: RuleName }>;
export function createSecurity<
  Custom extends string = string,
  Type extends string = string,
  const Role extends string = string,
  RuleName extends string = string,
>(
  options: SecurityOptions<Custom, Type, Role, RuleName> = {},
  ...extra: unknown[]
): Security<{ permission: Custom; type: Type; role: Role | `ROLE_${Role}`; rule: RuleName }> {
  refuseOptions(extra, 'createSecurity');
  const runtime = new Runtime(parse(securityOptionsSchema, options, 'options'));
  for (const [name, rule] of Object.entries(runtime.settings.rules)) {
    compileOne(rule, vocabularyOf(runtime, { params: 'any' }), `options.rules[${show(name)}]`);
  }
  return new Security(runtime);
}

/** It runs only when it is awaited, which may be after `runAs` has returned, and would then have another caller. */
function isPrismaQuery(value: unknown): boolean {
  return (value as { [Symbol.toStringTag]?: string } | undefined)?.[Symbol.toStringTag] === 'PrismaPromise';
}
