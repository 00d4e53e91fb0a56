import type { IncomingMessage, ServerResponse } from 'node:http';
import type { TLSSocket } from 'node:tls';
import { invalid } from '../support/errors.js';
import { refuseOptions } from '../support/parse.js';
import { show } from '../support/text.js';
import { withoutOrigin } from './request-path.js';

// Runs a handler of web requests, such as the console, on Node's own server.

/** `Native` is the framework's own request, which is passed on for the application's authentication. */
export interface FetchHandler<Native> {
  readonly fetch: (request: Request, native: Native) => Promise<Response>;
}

export function checkHandler(handler: unknown, extra: readonly unknown[], mount: string): void {
  refuseOptions(extra, mount);
  if (typeof (handler as Partial<FetchHandler<never>> | undefined)?.fetch === 'function') return;
  throw invalid(`${mount} takes the result of createConsole, but got ${show(handler)}.`);
}

/** Reads no further than the handler does, and leaves the connection open for an answer such as 413. */
function streamOf(incoming: IncomingMessage): ReadableStream<Uint8Array> {
  let chunks: AsyncIterator<Uint8Array> | undefined;
  return new ReadableStream(
    {
      async pull(controller) {
        chunks ??= incoming.iterator({ destroyOnReturn: false });
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: async () => void (await chunks?.return?.()),
    },
    { highWaterMark: 0 },
  );
}

/** An earlier middleware may have read the body already, as Nest's does by default. */
function bodyOf(incoming: IncomingMessage & { body?: unknown }): RequestInit['body'] {
  if (!incoming.readableEnded) return streamOf(incoming);
  const { body } = incoming;
  if (typeof body === 'string' || Buffer.isBuffer(body)) return body.toString();
  const fields = Object.entries(body ?? {}).flatMap(([name, given]) =>
    [given].flat().map((value): [string, string] => [name, String(value)]),
  );
  return new URLSearchParams(fields);
}

function toRequest(incoming: IncomingMessage, target: string): Request {
  const { method = 'GET', headers, socket } = incoming;
  const { origin } = new URL(
    `${(socket as TLSSocket).encrypted ? 'https' : 'http'}://${headers.host ?? headers[':authority']}`,
  );
  const path = withoutOrigin(target);
  return new Request(origin + (path.startsWith('/') ? path : `/${path}`), {
    method,
    // HTTP/2 has pseudo-headers, which a Request refuses.
    headers: Object.entries(headers).flatMap(([name, value]) => (name.startsWith(':') ? [] : [[name, String(value)]])),
    ...(method !== 'GET' && method !== 'HEAD' && { body: bodyOf(incoming), duplex: 'half' }),
  });
}

/** `target` is the whole path and query, as the client sent them. */
export async function answerWith<Native>(
  handler: FetchHandler<Native>,
  incoming: IncomingMessage,
  target: string,
  native: Native,
): Promise<Response> {
  let request: Request;
  try {
    request = toRequest(incoming, target);
  } catch {
    return new Response('The host, the method or a header is not valid.\n', { status: 400 });
  }
  try {
    return await handler.fetch(request, native);
  } finally {
    // Whatever is left of the body is thrown away, or the client could wait for ever to finish sending.
    incoming.resume();
  }
}

export async function sendResponse(outgoing: ServerResponse, response: Response): Promise<void> {
  const body = Buffer.from(await response.arrayBuffer());
  outgoing.writeHead(response.status, Object.fromEntries(response.headers)).end(body);
}
