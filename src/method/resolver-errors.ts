import { sharedByCopies } from '../support/copies.js';
import { AclError, isPlainDenial, isRefusal, setHidden } from '../support/errors.js';
import { notify } from '../support/notify.js';

// A GraphQL server sends its client the message of whatever a resolver throws, and in development the stack too.

const MESSAGES: Readonly<Record<string, string>> = {
  FORBIDDEN: 'Forbidden',
  UNAUTHENTICATED: 'Unauthenticated',
  BAD_USER_INPUT: 'Malformed id',
};

/** The schemas whose resolvers are all wrapped. Their errors are concealed further out, where `onError` is known. */
export const wrappedSchemas = sharedByCopies('wrappedSchemas', () => new WeakSet<object>());

/** One failed statement fails every field of its batch with the same error, which is worth one report. */
const reported = sharedByCopies('reported', () => new WeakSet<AclError>());

/** Whether a GraphQL server makes this call, and nothing stands between the function and the client. */
export function isBareResolverCall(args: readonly unknown[]): boolean {
  if (args.length < 3) return false;
  const info = args.at(-1) as { fieldNodes?: unknown; schema?: object } | null | undefined;
  return Array.isArray(info?.fieldNodes) && info.schema !== undefined && !wrappedSchemas.has(info.schema);
}

/**
 * An error of the same class, code and cause, whose message and stack tell nothing. `onError` hears of the original if
 * it is a failure of the server.
 */
export function conceal(error: AclError, onError: (error: AclError) => unknown = console.error): AclError {
  const known = MESSAGES[Object(error.extensions).code] ?? (isRefusal(error) ? MESSAGES.FORBIDDEN : undefined);
  if (!known && !reported.has(error)) notify('onError', onError, error);
  // A rule's refusal belongs to one call, and `onDenied` knows it by its identity. Other errors may be shared.
  const shown = isPlainDenial(error) && 'refusedBy' in error ? error : copyOf(error);
  const message = known ?? 'Internal server error';
  setHidden(shown, 'message', message);
  setHidden(shown, 'stack', `Error: ${message}`);
  if (!error.extensions) setHidden(shown, 'extensions', { code: 'INTERNAL_SERVER_ERROR' });
  reported.add(error).add(shown);
  return shown;
}

export function throwConcealed(error: unknown): never {
  throw error instanceof AclError ? conceal(error) : error;
}

function copyOf(error: AclError): AclError {
  const { stack: _, ...own } = Object.getOwnPropertyDescriptors(error);
  return Object.setPrototypeOf(Object.defineProperties(new Error(), own), Object.getPrototypeOf(error));
}
