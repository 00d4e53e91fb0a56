import { z } from 'zod';
import type { Names, Rule } from '../method/rule-types.js';
import { checkAcl } from '../method/runtime.js';
import { type RunOptions, runtimeOf, type Security } from '../method/security.js';
import type { SecurityAcl } from '../method/security-options.js';
import type { Caller } from '../model/caller.js';
import { AclError, asAclError, invalid } from '../support/errors.js';
import { notify } from '../support/notify.js';
import { callback, parse, refuseOptions } from '../support/parse.js';
import { invalidToken } from '../tokens/tokens.js';
import { clientAddressBehind } from './client-address.js';
import { type Problem, toProblem } from './problem.js';
import {
  createRequestRules,
  guardRule,
  type RequestContext,
  type RequestRule,
  type RequestRules,
} from './request-rules.js';

type Maybe<Value> = Value | null | undefined;

/** The options of every adapter. `Request` is the framework's own. */
export interface HttpOptions<Request, N extends Names = Names> {
  readonly security: Security<N>;
  /** Finds the caller from a bearer token. */
  readonly tokens?: { verify(token: string): Promise<Caller> } | undefined;
  /** Finds the caller of a request that has no bearer token, for example from a session. */
  readonly caller?: ((request: Request) => Maybe<Caller> | Promise<Maybe<Caller>>) | undefined;
  /** If given, a request that matches none of them is denied. */
  readonly rules?: readonly RequestRule<NoInfer<N>>[];
  /** The tenant's ACL for a request. */
  readonly acl?: ((request: Request, caller: Caller | undefined) => SecurityAcl | Promise<SecurityAcl>) | undefined;
  /** The addresses and ranges of the proxies whose `X-Forwarded-For` is believed. */
  readonly trustProxy?: readonly string[] | undefined;
  /** 404 hides that an object exists. The default is 403. */
  readonly deniedStatus?: 403 | 404 | undefined;
  /** Hears of each error that becomes a 5xx. The default is `console.error`. */
  readonly onError?: ((error: AclError) => unknown) | undefined;
}

export type RouteRule<N extends Names = Names> = Rule<RequestContext<N>>;

/** What the gate needs to know of a request. */
export interface RequestFacts {
  readonly method: string;
  /** As the router will see it, not decoded. */
  readonly path: string;
  readonly peer: string | undefined;
  header(name: string): string | undefined;
}

/** A request whose caller is known. */
export interface Visit {
  readonly caller: Caller | undefined;
  /** Runs `work` as that caller. */
  run<Result>(work: () => Result): Result;
}

export function visitBy(security: Security, caller: Caller | undefined, options: RunOptions): Visit {
  const { storage } = security.runtime;
  // From an empty context, so that nothing comes along from whatever opened the connection.
  const ambient = storage.run({}, () => security.runAs(caller, () => storage.getStore() ?? {}, options));
  return { caller, run: (work) => storage.run(ambient, work) };
}

const optionsSchema = z.strictObject({
  security: z.unknown().optional(),
  tokens: z
    .custom<{ verify(token: string): Promise<Caller> }>(
      (value) => typeof Object(value).verify === 'function',
      'expected verify()',
    )
    .optional(),
  caller: callback<(request: unknown) => unknown>().optional(),
  // Not undefined, which would turn every rule off.
  rules: z.array(z.custom<RequestRule>()).exactOptional(),
  acl: callback<(request: unknown, caller: Caller | undefined) => unknown>().optional(),
  trustProxy: z.array(z.string()).default([]),
  deniedStatus: z.literal([403, 404]).optional(),
  onError: callback<(error: AclError) => unknown>().optional(),
});

export type Settings = z.output<typeof optionsSchema>;

export function settingsOf(options: unknown): Settings {
  const settings = parse(optionsSchema, options, 'options');
  runtimeOf(settings.security, 'options.security');
  return settings;
}

/** The response to an error. `onError` hears of one that becomes a 5xx. */
export function answerTo(error: AclError, settings: Settings, authenticated: boolean): Problem {
  const { deniedStatus, onError = console.error } = settings;
  const problem = toProblem(error, { deniedStatus, authenticated });
  if (problem.status >= 500) notify('onError', onError, error);
  return problem;
}

/** For the arguments after a guard's rule. A second rule that was ignored would let in whom it was to keep out. */
export function refuseMoreThanRule(extra: readonly unknown[], method: string): void {
  if (['string', 'function'].includes(typeof extra[0])) {
    throw invalid(`${method} takes one rule. Join the rules with "and", or use ${method} once for each.`);
  }
  refuseOptions(extra, method);
}

/** All that the adapters have in common. */
export class Gate<Request extends object> {
  readonly #security: Security;
  readonly #options: Settings;
  readonly #rules: RequestRules | undefined;
  readonly #factsOf: (request: Request) => RequestFacts;
  readonly #addressOf: ReturnType<typeof clientAddressBehind>;
  readonly #visits = new WeakMap<Request, Visit>();

  constructor(options: unknown, factsOf: (request: Request) => RequestFacts) {
    this.#options = settingsOf(options);
    const { security, tokens, caller, rules, trustProxy } = this.#options;
    if (!tokens && !caller) throw invalid('options must have tokens or caller, to find who is asking.');
    this.#security = security as Security;
    this.#rules = rules && createRequestRules(this.#security, rules);
    this.#factsOf = factsOf;
    this.#addressOf = clientAddressBehind(trustProxy);
  }

  /** Finds the caller, and applies the request rules. */
  async admit(request: Request): Promise<Visit> {
    const facts = this.#factsOf(request);
    const visit = this.#visits.get(request) ?? (await this.#identify(request, facts));
    await visit.run(() => this.#rules?.require(facts));
    return visit;
  }

  visitOf(request: Request): Visit | undefined {
    return this.#visits.get(request);
  }

  /** A rule for one route, whose parameters it sees as `#name`. */
  guard(rule: unknown): (request: Request, params: unknown) => Promise<Visit> {
    const enforce = guardRule(this.#security, rule);
    return async (request, params) => {
      const visit = this.#visits.get(request) ?? (await this.admit(request));
      await visit.run(() => enforce(`${this.#factsOf(request).method} route`, params));
      return visit;
    };
  }

  /** The response for one of this library's errors. Any other error is the framework's business. */
  problemFor(error: unknown, request: Request): Problem | undefined {
    if (!(error instanceof AclError)) return undefined;
    const caller = this.#visits.get(request)?.caller;
    return answerTo(error, this.#options, caller !== undefined && caller.level !== 'anonymous');
  }

  async #identify(request: Request, facts: RequestFacts): Promise<Visit> {
    try {
      const caller = await this.#callerOf(request, facts);
      const acl = this.#options.acl && checkAcl(await this.#options.acl(request, caller), 'What options.acl returned');
      const ip = this.#addressOf(facts.peer, facts.header('x-forwarded-for'));
      const visit = visitBy(this.#security, caller, { acl, ip });
      this.#visits.set(request, visit);
      return visit;
    } catch (error) {
      throw asAclError(error, 'AUTHENTICATION_FAILED', 'Finding the caller failed');
    }
  }

  async #callerOf(request: Request, facts: RequestFacts): Promise<Caller | undefined> {
    const { tokens, caller } = this.#options;
    const bearer = /^Bearer(?:\s+(.*))?$/is.exec(facts.header('authorization') ?? '');
    if (!tokens || !bearer) return ((await caller?.(request)) ?? undefined) as Caller | undefined;
    const found = bearer[1] ? await tokens.verify(bearer[1]) : undefined;
    if (!found) throw invalidToken('is missing');
    return found;
  }
}
