import type { FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import type { Names } from '../method/rule-types.js';
import { invalid } from '../support/errors.js';
import { oldPeer } from '../support/old-peer.js';
import { refuseOptions } from '../support/parse.js';
import { show } from '../support/text.js';
import { addHooks, answerErrors, fastifyGate, refuse } from './fastify-gate.js';
import { answerWith, checkHandler, type FetchHandler } from './fetch-bridge.js';
import { type HttpOptions, type RouteRule, refuseMoreThanRule } from './gate.js';

export interface FastifySecurity<N extends Names = Names> {
  /** It covers the scope that it is registered in. */
  readonly plugin: FastifyPluginCallback;
  /** A `preHandler` or `onRequest` hook for one route, whose parameters it sees as `#name`. */
  guard(rule: RouteRule<N>): (request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void) => void;
}

/** What `register` itself reads. Fastify applies these only to a plugin that has a scope of its own. */
const FASTIFY_OPTIONS = ['prefix', 'logLevel', 'logSerializers'];

export function fastifySecurity<N extends Names>(options: HttpOptions<FastifyRequest, N>): FastifySecurity<N>;
export function fastifySecurity<N extends Names>(
  options: HttpOptions<FastifyRequest, N>,
  ...extra: unknown[]
): FastifySecurity<N> {
  refuseOptions(extra, 'After its first argument, fastifySecurity');
  const gate = fastifyGate(options);
  const plugin: FastifyPluginCallback = (app, registered, done) => {
    if (!(Number.parseInt(app.version, 10) >= 4)) return done(oldPeer('fastifySecurity', 'fastify', 4));
    const [stray] =
      Object.entries(registered).find(([key, value]) => value !== undefined && !FASTIFY_OPTIONS.includes(key)) ?? [];
    if (stray !== undefined) {
      return done(
        invalid(
          `The plugin takes no options, but got ${show(stray)}. Pass options to fastifySecurity, and register the plugin in the scope that it should cover.`,
        ),
      );
    }
    addHooks(app, gate);
    answerErrors(app, gate);
    done();
  };
  return {
    plugin: Object.assign(plugin, {
      [Symbol.for('skip-override')]: true,
      [Symbol.for('fastify.display-name')]: 'kysely-acl',
    }),
    guard(rule, ...extra: unknown[]) {
      refuseMoreThanRule(extra, 'guard');
      const check = gate.guard(rule);
      return (request, reply, done) => {
        check(request, request.params).then(
          (visit) => visit.run(done),
          (error: Error) => refuse(gate, error, request, reply) || done(error),
        );
      };
    },
  };
}

/** Mounts the result of `createConsole`: `app.register(fastifyConsole(admin), { prefix: basePath })`. */
export function fastifyConsole(handler: FetchHandler<FastifyRequest>): FastifyPluginCallback;
export function fastifyConsole(handler: FetchHandler<FastifyRequest>, ...extra: unknown[]): FastifyPluginCallback {
  checkHandler(handler, extra, 'fastifyConsole');
  return (app, _, done) => {
    // In this scope only. The console reads a body itself, once it knows who is asking.
    app.removeAllContentTypeParsers();
    app.addContentTypeParser('*', (_request, _payload, parsed) => parsed(null));
    for (const path of ['/', '/*']) {
      app.all(path, async (request, reply) => {
        const answer = await answerWith(handler, request.raw, request.originalUrl, request);
        const body = Buffer.from(await answer.arrayBuffer());
        return reply.code(answer.status).headers(Object.fromEntries(answer.headers)).send(body);
      });
    }
    done();
  };
}
