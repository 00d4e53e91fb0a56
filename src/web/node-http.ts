import type { IncomingMessage, ServerResponse } from 'node:http';
import type { RequestFacts, Visit } from './gate.js';
import type { Problem } from './problem.js';

export function factsOf({ method = '', headers, socket }: IncomingMessage, path: string): RequestFacts {
  return { method, path, peer: socket.remoteAddress, header: (name) => headers[name]?.toString() };
}

/** A body arrives in the socket's context. This keeps whatever listens for it in the caller's. */
export function keepCaller(request: IncomingMessage, visit: Visit): void {
  const emit = request.emit.bind(request) as (...args: unknown[]) => boolean;
  request.emit = (...args: unknown[]) => visit.run(() => emit(...args));
}

export function send(response: ServerResponse, { status, headers, body }: Problem): void {
  response.writeHead(status, { ...headers, 'content-length': Buffer.byteLength(body) }).end(body);
}
