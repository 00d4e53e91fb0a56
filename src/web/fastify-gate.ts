import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Gate } from './gate.js';
import { factsOf, keepCaller } from './node-http.js';
import type { Problem } from './problem.js';

export function fastifyGate(options: unknown): Gate<FastifyRequest> {
  return new Gate(options, (request: FastifyRequest) => factsOf(request.raw, request.url));
}

/** Answers one of this library's errors, and says whether it was one. */
export function refuse(
  gate: Gate<FastifyRequest>,
  error: unknown,
  request: FastifyRequest,
  reply: FastifyReply,
): boolean {
  const problem = gate.problemFor(error, request);
  if (problem) reply.code(problem.status).headers(problem.headers).send(problem.body);
  return problem !== undefined;
}

/** The hooks take callbacks, because what follows an async hook does not run in that hook's context. */
export function addHooks(app: FastifyInstance, gate: Gate<FastifyRequest>): void {
  app.addHook('onRequest', (request, reply, done) => {
    gate.admit(request).then(
      (visit) => {
        keepCaller(request.raw, visit);
        visit.run(done);
      },
      (error: Error) => refuse(gate, error, request, reply) || done(error),
    );
  });
  app.addHook('preValidation', (request, _, done) => {
    const visit = gate.visitOf(request);
    if (visit) visit.run(done);
    else done();
  });
}

/** By hooks, which reach every route. An error handler would miss those declared earlier, and replace the user's own. */
export function answerErrors(app: FastifyInstance, gate: Gate<FastifyRequest>): void {
  const problems = new WeakMap<FastifyRequest, Problem>();
  app.addHook('onError', (request, _, error, done) => {
    const problem = gate.problemFor(error, request);
    if (problem) {
      problems.set(request, problem);
      // Fastify logs by this.
      error.statusCode = problem.status;
    }
    done();
  });
  app.addHook('onSend', (request, reply, payload, done) => {
    const problem = problems.get(request);
    if (problem)
      reply.code(problem.status).headers({ ...problem.headers, 'content-length': Buffer.byteLength(problem.body) });
    done(null, problem?.body ?? payload);
  });
}
