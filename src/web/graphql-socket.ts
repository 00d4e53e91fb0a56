import { IncomingMessage } from 'node:http';
import { asAclError } from '../support/errors.js';
import { notify } from '../support/notify.js';
import { Gate, type Settings } from './gate.js';
import { factsOf } from './node-http.js';
import { withoutOrigin } from './request-path.js';

/** An operation's context. On a WebSocket, Nest's default one holds graphql-ws's own context as `req`. */
interface Context {
  readonly req?: Context;
  readonly extra?: { readonly request?: unknown };
  readonly connectionParams?: Readonly<Record<string, unknown>>;
}

/** The request that opened an operation's WebSocket, with the token that came after it: a browser can set no header. */
export function socketRequestIn(context: Context): IncomingMessage | undefined {
  const socket = [context.req, context].find((each) => each?.extra?.request);
  const request = socket?.extra?.request ?? context.req;
  if (!(request instanceof IncomingMessage) || !(socket || Object(request).upgrade)) return undefined;

  const connectionParams = socket?.connectionParams ?? context.connectionParams ?? {};
  // No other parameter becomes a header, since the application may trust one that its proxy sets.
  const sent = connectionParams.authorization ?? connectionParams.Authorization;
  const headers = { ...(typeof sent === 'string' && { authorization: sent }), ...request.headers };
  // CORS does not cover WebSockets, so any site could use its visitors' cookies.
  if (headers.origin !== undefined && headers.origin.split('://')[1] !== headers.host) delete headers.cookie;
  return Object.create(request, { headers: { value: headers }, connectionParams: { value: connectionParams } });
}

/** No middleware has seen a socket's request, so a `caller` that reads a session may throw. That finds nobody. */
export function socketGate(settings: Settings): Gate<IncomingMessage> {
  const caller = async (request: unknown): Promise<unknown> => {
    try {
      return await settings.caller?.(request);
    } catch (error) {
      const failure = asAclError(error, 'AUTHENTICATION_FAILED', "Finding a WebSocket's caller failed");
      return notify('onError', settings.onError ?? console.error, failure);
    }
  };
  return new Gate({ ...settings, caller }, (request) => factsOf(request, withoutOrigin(request.url ?? '')));
}
