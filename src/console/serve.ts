import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inspectionOf } from '../acl/internal/inspection.js';
import { invalid, messageOf } from '../support/errors.js';
import { parse, refuseOptions } from '../support/parse.js';
import { checkText } from '../support/text.js';
import { answerWith, sendResponse } from '../web/fetch-bridge.js';
import { createConsole } from './console.js';
import { type ServeOptions, serveSchema } from './options.js';
import { refusal } from './responses.js';

export interface ServedConsole {
  /** Whoever has this address, and can reach the port, is an administrator. */
  readonly url: string;
  close(): Promise<void>;
}

const LOOPBACK = '127.0.0.1';

/** Serves the console alone, on loopback, at an address that holds a random token. */
export function serveConsole<Custom extends string, Type extends string, Role extends string>(
  options: ServeOptions<Custom, Type, Role>,
): Promise<ServedConsole>;
export async function serveConsole(options: unknown, ...extra: unknown[]): Promise<ServedConsole> {
  refuseOptions(extra, 'After its first argument, serveConsole');
  const { author, port, ...shared } = parse(serveSchema, options, 'options');
  const { adminAuthority } = inspectionOf(shared.acl, 'options.acl');
  const administrator = { name: checkText(author, 'options.author'), authorities: [adminAuthority] };

  // The token is in the path. A cookie would also be sent to every other server on this machine, whatever its port.
  const token = randomBytes(24).toString('hex');
  const hasToken = ({ url }: Request): boolean => {
    const given = Buffer.from(new URL(url).pathname.split('/')[1] ?? '');
    return given.length === token.length && timingSafeEqual(given, Buffer.from(token));
  };
  const handler = createConsole({
    ...shared,
    basePath: `/${token}`,
    caller: (request) => (hasToken(request) ? administrator : undefined),
  });

  const server = createServer(async (incoming, outgoing) => {
    // Another site can make its own name lead here, and the browser would then let it read the pages.
    const [, given = '80'] = /:(\d+)$/.exec(incoming.headers.host ?? '') ?? [];
    const isOwnHost =
      /^(127\.0\.0\.1|localhost)(:\d+)?$/i.test(incoming.headers.host ?? '') &&
      Number(given) === incoming.socket.localPort;
    const response = isOwnHost
      ? await answerWith(handler, incoming, incoming.url ?? '/', undefined)
      : refusal(403, 'Open the address that was printed when the console started.');
    await sendResponse(outgoing, response);
  });
  await once(server.listen(port, LOOPBACK), 'listening').catch((error: unknown) => {
    throw invalid(`The console cannot listen on port ${port}: ${messageOf(error)}. Choose another port.`);
  });

  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/${token}/`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      server.closeAllConnections();
      await closed;
    },
  };
}
