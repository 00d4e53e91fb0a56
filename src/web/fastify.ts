import type { FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import type { Names } from '../method/rule-types.js';
import { addHooks, fastifyGate, refuse } from './fastify-gate.js';
import type { HttpOptions, RouteRule } from './gate.js';

export interface FastifySecurity<N extends Names = Names> {
  /** Register it before the routes. It covers the scope that it is registered in, and sets its error handler. */
  readonly plugin: FastifyPluginCallback;
  /** A `preHandler` or `onRequest` hook for one route, whose parameters it sees as `#name`. */
  guard(rule: RouteRule<N>): (request: FastifyRequest, reply: FastifyReply, done: (error?: Error) => void) => void;
  /** For an error handler of your own: answers this library's errors, and says whether it was one. */
  handleError(error: unknown, request: FastifyRequest, reply: FastifyReply): boolean;
}

export function fastifySecurity<N extends Names>(options: HttpOptions<FastifyRequest, N>): FastifySecurity<N> {
  const gate = fastifyGate(options);
  const plugin: FastifyPluginCallback = (app, _, done) => {
    addHooks(app, gate);
    const previous = app.errorHandler;
    app.setErrorHandler((error, request, reply) =>
      refuse(gate, error, request, reply) ? undefined : previous.call(app, error, request, reply),
    );
    done();
  };
  return {
    plugin: Object.assign(plugin, {
      [Symbol.for('skip-override')]: true,
      [Symbol.for('fastify.display-name')]: 'kysely-acl',
    }),
    guard(rule) {
      const check = gate.guard(rule);
      return (request, reply, done) => {
        check(request, request.params).then(
          (visit) => visit.run(done),
          (error: Error) => refuse(gate, error, request, reply) || done(error),
        );
      };
    },
    handleError: (error, request, reply) => refuse(gate, error, request, reply),
  };
}
