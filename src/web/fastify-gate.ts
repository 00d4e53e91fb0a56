import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { Gate } from './gate.js';
import { factsOf, keepCaller } from './node-http.js';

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
