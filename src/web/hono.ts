import type { IncomingMessage } from 'node:http';
import type { Context, MiddlewareHandler, Next } from 'hono';
import type { Names } from '../method/rule-types.js';
import { oldPeer } from '../support/old-peer.js';
import { refuseOptions } from '../support/parse.js';
import { checkHandler, type FetchHandler } from './fetch-bridge.js';
import { Gate, type HttpOptions, type RouteRule, refuseMoreThanRule, type Visit } from './gate.js';

export interface HonoSecurity<N extends Names = Names> {
  /** Use it before the routes. */
  readonly middleware: MiddlewareHandler;
  /** A rule for one route, whose parameters it sees as `#name`. */
  guard(rule: RouteRule<N>): MiddlewareHandler;
  /** For `app.onError`: the response to one of this library's errors, or nothing for any other. */
  responseTo(error: unknown, context: Context): Response | undefined;
}

/**
 * Before Hono 4, `app.use(middleware)` covers only `/`, so no other request would meet the rules, or reach any code that
 * could refuse it. Nothing awaits this, on purpose: its rejection ends the process as it starts.
 */
async function refuseOldHono(): Promise<void> {
  let path: string | undefined;
  try {
    const { Hono } = await import('hono');
    path = new Hono().use(async () => undefined).routes[0]?.path;
  } catch {
    return;
  }
  if (path === '/') throw oldPeer('honoSecurity', 'hono', 4);
}

export function honoSecurity<N extends Names>(options: HttpOptions<Context, N>): HonoSecurity<N>;
export function honoSecurity<N extends Names>(options: HttpOptions<Context, N>, ...extra: unknown[]): HonoSecurity<N> {
  refuseOptions(extra, 'After its first argument, honoSecurity');
  void refuseOldHono();
  const gate = new Gate(options, ({ req, env }: Context) => ({
    method: req.method,
    // Hono routes by this URL, in which the runtime has already resolved dot segments.
    path: req.url.slice(req.url.indexOf('/', 'https://'.length)),
    peer: (env as { incoming?: IncomingMessage } | undefined)?.incoming?.socket.remoteAddress,
    header: (name) => req.header(name),
  }));
  const answered = new WeakSet<Context>();

  function responseTo(error: unknown, context: Context, ...extra: unknown[]): Response | undefined {
    refuseOptions(extra, 'responseTo');
    const problem = gate.problemFor(error, context);
    if (problem) answered.add(context);
    return problem && new Response(problem.body, problem);
  }

  async function proceed(admitted: Promise<Visit>, context: Context, next: Next): Promise<Response | undefined> {
    try {
      await (await admitted).run(next);
    } catch (error) {
      return responseTo(error, context) ?? Promise.reject(error);
    }
    // Hono has caught what a handler threw, and made a 500 of it.
    const response = !answered.has(context) && responseTo(context.error, context);
    if (response) context.res = response;
  }

  return {
    middleware: (context, next) => proceed(gate.admit(context), context, next),
    guard(rule, ...extra: unknown[]) {
      refuseMoreThanRule(extra, 'guard');
      const check = gate.guard(rule);
      return (context, next) => proceed(check(context, context.req.param()), context, next);
    },
    responseTo,
  };
}

/** Mounts the result of `createConsole`: `app.all('/base/path/*', honoConsole(admin))`. */
export function honoConsole(handler: FetchHandler<Context>): (context: Context) => Promise<Response>;
export function honoConsole(
  handler: FetchHandler<Context>,
  ...extra: unknown[]
): (context: Context) => Promise<Response> {
  checkHandler(handler, extra, 'honoConsole');
  return (context) => handler.fetch(context.req.raw, context);
}
