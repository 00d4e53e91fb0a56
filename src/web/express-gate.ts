import type { IncomingMessage, ServerResponse } from 'node:http';
import { oldPeer } from '../support/old-peer.js';
import { Gate } from './gate.js';
import { factsOf, keepCaller, send } from './node-http.js';
import { withoutOrigin } from './request-path.js';

export type Next = (error?: unknown) => void;

export function expressGate(options: unknown): Gate<IncomingMessage> {
  // Not originalUrl, since earlier middleware may have rewritten what the router will match.
  return new Gate(options, (request: IncomingMessage & { baseUrl?: string; originalUrl?: string; app?: object }) => {
    // Express 3, whose applications have `configure`, does not say under which path a request is mounted.
    if (request.baseUrl === undefined && 'configure' in Object(request.app))
      throw oldPeer('expressSecurity', 'express', 4);
    const { baseUrl = '', originalUrl = '', url = '' } = request;
    // Under a mount, Express shows the mount's own path as "/".
    const isMountItself = baseUrl !== '' && /^\/(\?|$)/.test(url) && !/^[^?]*\/(\?|$)/.test(originalUrl);
    return factsOf(request, baseUrl + (isMountItself ? '' : withoutOrigin(url)));
  });
}

/** Answers one of this library's errors, and passes any other on. */
export function refuse(
  gate: Gate<IncomingMessage>,
  error: unknown,
  request: IncomingMessage,
  response: ServerResponse,
  next: Next,
): void {
  const problem = !response.headersSent && gate.problemFor(error, request);
  if (problem) send(response, problem);
  else next(error);
}

export function middlewareOf(
  gate: Gate<IncomingMessage>,
): (request: IncomingMessage, response: ServerResponse, next: Next) => Promise<void> {
  return (request, response, next) =>
    gate.admit(request).then(
      (visit) => {
        keepCaller(request, visit);
        visit.run(next);
      },
      (error: unknown) => refuse(gate, error, request, response, next),
    );
}
