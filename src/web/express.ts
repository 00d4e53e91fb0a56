import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Request } from 'express';
import type { Names } from '../method/rule-types.js';
import { refuseOptions } from '../support/parse.js';
import { expressGate, middlewareOf, type Next, refuse } from './express-gate.js';
import { answerWith, checkHandler, type FetchHandler, sendResponse } from './fetch-bridge.js';
import { type HttpOptions, type RouteRule, refuseMoreThanRule } from './gate.js';

// Node's own types, so that Express still infers a route's parameters from its path.
type Middleware = (request: IncomingMessage, response: ServerResponse, next: Next) => Promise<void>;

export interface ExpressSecurity<N extends Names = Names> {
  /** Use it before the routes. */
  readonly middleware: Middleware;
  /** A rule for one route, whose parameters it sees as `#name`. */
  guard(rule: RouteRule<N>): Middleware;
  /** Use it after the routes. It answers this library's errors, and passes the rest on. */
  readonly errorHandler: (error: unknown, request: IncomingMessage, response: ServerResponse, next: Next) => void;
}

export function expressSecurity<N extends Names>(options: HttpOptions<Request, N>): ExpressSecurity<N>;
export function expressSecurity<N extends Names>(
  options: HttpOptions<Request, N>,
  ...extra: unknown[]
): ExpressSecurity<N> {
  refuseOptions(extra, 'After its first argument, expressSecurity');
  const gate = expressGate(options);
  return {
    middleware: middlewareOf(gate),
    guard(rule, ...extra: unknown[]) {
      refuseMoreThanRule(extra, 'guard');
      const check = gate.guard(rule);
      return (request, response, next) =>
        check(request, (request as Request).params).then(
          (visit) => visit.run(next),
          (error: unknown) => refuse(gate, error, request, response, next),
        );
    },
    errorHandler: (error, request, response, next) => refuse(gate, error, request, response, next),
  };
}

/** Mounts the result of `createConsole`: `app.use(basePath, expressConsole(admin))`. */
export function expressConsole<Native = Request>(handler: FetchHandler<Native>): Middleware;
export function expressConsole<Native = Request>(handler: FetchHandler<Native>, ...extra: unknown[]): Middleware {
  checkHandler(handler, extra, 'expressConsole');
  return (request, response, next) =>
    answerWith(handler, request, (request as Request).originalUrl, request as Native)
      .then((answer) => sendResponse(response, answer))
      .catch(next);
}
