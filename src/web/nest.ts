import { type IncomingMessage, STATUS_CODES } from 'node:http';
import {
  type ArgumentsHost,
  type CanActivate,
  Catch,
  type DynamicModule,
  type ExceptionFilter,
  type ExecutionContext,
  type FactoryProvider,
  Inject,
  Module,
  type ModuleMetadata,
  type NestModule,
  UseGuards,
} from '@nestjs/common';
import { APP_FILTER, HttpAdapterHost, ModulesContainer } from '@nestjs/core';
import { type Observable, throwError } from 'rxjs';
import { z } from 'zod';
import { parseRule } from '../expression/parser.js';
import type { Names, Rule, RuleContext } from '../method/rule-types.js';
import { AclError } from '../support/errors.js';
import { callback, parse, refuseOptions } from '../support/parse.js';
import { expressGate, middlewareOf } from './express-gate.js';
import { addHooks, fastifyGate } from './fastify-gate.js';
import {
  answerTo,
  type Gate,
  type HttpOptions,
  type RouteRule,
  refuseMoreThanRule,
  type Settings,
  settingsOf,
} from './gate.js';
import { NestGraphql } from './nest-graphql.js';
import { checkSites, noteSite } from './nest-guard-sites.js';
import { refuseOldNest } from './nest-version.js';

/** The token under which `options.security` can be injected. */
export const SECURITY: unique symbol = Symbol.for('kysely-acl security');

const OPTIONS = Symbol('kysely-acl options');
// A library's controller may have its @Guard from another copy of this package than the application's module.
// Nest shows this name when a module has a guard, and lacks the provider.
const GATE = Symbol.for('kysely-acl gate, from AclModule.forRoot');

/** `Request` is Express's or Fastify's, whichever Nest runs on. */
export interface AclModuleAsyncOptions<Request, N extends Names>
  extends Pick<ModuleMetadata, 'imports'>,
    Pick<FactoryProvider, 'inject'> {
  readonly useFactory: (...dependencies: never[]) => HttpOptions<Request, N> | Promise<HttpOptions<Request, N>>;
}

const asyncSchema = z.strictObject({
  imports: z.unknown().optional(),
  inject: z.unknown().optional(),
  useFactory: callback(),
});

const isFastify = (host: HttpAdapterHost): boolean => host.httpAdapter.getType() === 'fastify';

/** What the module, its filter and its guards share. */
class GateHolder {
  readonly host: HttpAdapterHost;
  readonly settings: Settings;
  readonly modules: ModulesContainer;
  readonly graphql: NestGraphql;
  hasStarted = false;
  #gate: Gate<object> | undefined;

  constructor(options: unknown, host: HttpAdapterHost, modules: ModulesContainer) {
    this.settings = settingsOf(options);
    this.host = host;
    this.modules = modules;
    this.graphql = new NestGraphql(this.settings, () => this.gate);
  }

  /** Made on first use: a microservice has no HTTP adapter, and Nest's testing module gets one late. */
  get gate(): Gate<object> {
    this.#gate ??= (isFastify(this.host) ? fastifyGate : expressGate)(this.settings) as unknown as Gate<object>;
    return this.#gate;
  }
}

// Nest's decorators are called as functions, so that the package needs neither of TypeScript's decorator options.

class ProblemFilter implements ExceptionFilter {
  readonly #holder: GateHolder;

  constructor(holder: GateHolder) {
    this.#holder = holder;
  }

  catch(error: AclError, context: ArgumentsHost): Observable<never> | undefined {
    if (context.getType() === 'rpc') {
      // A microservice replies with the error of the stream that its filter returns.
      const { status } = answerTo(error, this.#holder.settings, true);
      return throwError(() => ({ status: 'error', statusCode: status, message: STATUS_CODES[status] }));
    }
    const [request, response] = context.getArgs();
    const problem = context.getType() === 'http' && this.#holder.gate.problemFor(error, request);
    if (!problem) throw error;
    const { host } = this.#holder;
    if (response.headersSent) return void response.destroy();
    for (const [name, value] of Object.entries(problem.headers)) host.httpAdapter.setHeader(response, name, value);
    host.httpAdapter.reply(response, problem.body, problem.status);
  }
}
Catch(AclError)(ProblemFilter);
Inject(GATE)(ProblemFilter, undefined, 0);

/** Finds each request's caller, applies the request rules, and answers this library's errors. Import it once. */
export class AclModule implements NestModule {
  readonly #holder: GateHolder;

  /** @internal */
  constructor(holder: GateHolder) {
    this.#holder = holder;
  }

  static forRoot<N extends Names, Request = IncomingMessage>(options: HttpOptions<Request, N>): DynamicModule;
  static forRoot(options: HttpOptions<unknown>, ...extra: unknown[]): DynamicModule {
    refuseOptions(extra, 'After its first argument, forRoot');
    return AclModule.forRootAsync({ useFactory: () => options });
  }

  static forRootAsync<N extends Names, Request = IncomingMessage>(
    options: AclModuleAsyncOptions<Request, N>,
  ): DynamicModule;
  static forRootAsync(options: AclModuleAsyncOptions<unknown, Names>, ...extra: unknown[]): DynamicModule {
    refuseOptions(extra, 'After its first argument, forRootAsync');
    refuseOldNest();
    parse(asyncSchema, options, 'options');
    const { imports = [], inject = [], useFactory } = options;
    return {
      module: AclModule,
      global: true,
      imports,
      providers: [
        { provide: OPTIONS, inject, useFactory },
        { provide: SECURITY, inject: [OPTIONS], useFactory: ({ security }: HttpOptions<unknown>) => security },
        {
          provide: GATE,
          inject: [OPTIONS, HttpAdapterHost, ModulesContainer],
          useFactory: (given, host, modules) => new GateHolder(given, host, modules),
        },
        { provide: APP_FILTER, useClass: ProblemFilter },
      ],
      exports: [SECURITY, GATE],
    };
  }

  /** @internal */
  onModuleInit(): void {
    checkSites(this.#holder.modules);
    this.#holder.hasStarted = true;
  }

  /** @internal */
  onApplicationBootstrap(): void {
    this.#holder.graphql.wrapSchemas(this.#holder.modules);
  }

  /** Goes on the server itself: Nest's own middleware is matched by path, which some spelling might get round. */
  configure(): void {
    const { gate, host } = this.#holder;
    const server = host.httpAdapter.getInstance();
    if (isFastify(host)) addHooks(server, gate as never);
    else server.use(middlewareOf(gate as never));
  }
}
Module({})(AclModule);
Inject(GATE)(AclModule, undefined, 0);

/** What a function in a `@Guard` on a resolver is given. `Params` has the field's arguments, and its `parent`. */
export interface FieldContext<Params, N extends Names = Names> extends RuleContext<unknown[], N> {
  readonly params: Params;
}

/** A rule for one route or a whole controller, whose parameters it sees as `#name`. */
export function Guard<N extends Names = Names>(rule: RouteRule<N>): MethodDecorator & ClassDecorator;
/** A rule for a GraphQL resolver, which sees the field's arguments as `#name`, and its object as `#parent`. */
export function Guard<Params, N extends Names = Names>(
  rule: Rule<FieldContext<Params, N>>,
): MethodDecorator & ClassDecorator;
export function Guard(rule: unknown, ...extra: unknown[]): MethodDecorator & ClassDecorator {
  refuseMoreThanRule(extra, 'Guard');
  if (typeof rule === 'string') parseRule(rule);

  class RuleGuard implements CanActivate {
    readonly #holder: GateHolder;
    #check: ReturnType<Gate<object>['guard']> | undefined;
    #checkField: ReturnType<NestGraphql['guard']> | undefined;

    constructor(holder: GateHolder) {
      this.#holder = holder;
      // A module that is loaded lazily comes after the check at start-up.
      if (holder.hasStarted) checkSites(holder.modules);
    }

    async canActivate(context: ExecutionContext): Promise<boolean> {
      if (context.getType<string>() === 'graphql') {
        this.#checkField ??= this.#holder.graphql.guard(rule);
        await this.#checkField(context.getArgs());
        return true;
      }
      if (context.getType() !== 'http') return false;
      const request = context.switchToHttp().getRequest<{ params?: unknown }>();
      this.#check ??= this.#holder.gate.guard(rule);
      await this.#check(request, request.params);
      return true;
    }
  }
  Inject(GATE)(RuleGuard, undefined, 0);
  return (...site: [target: object, key?: string | symbol, descriptor?: PropertyDescriptor]): void => {
    noteSite(RuleGuard, ...site);
    Reflect.apply(UseGuards(RuleGuard), undefined, site);
  };
}
