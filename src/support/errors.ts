import { recogniseAcrossCopies } from './copies.js';
import { isError } from './realms.js';

/** Every code that an {@link AclError} can carry. docs/reference/api.md says when each occurs. */
export type AclErrorCode =
  | 'ACCESS_DENIED'
  | 'ACL_EXISTS'
  | 'ACL_NOT_FOUND'
  | 'AMBIGUOUS_OBJECT'
  | 'AUTHENTICATION_FAILED'
  | 'AUTHENTICATION_REQUIRED'
  | 'COMBINED_MASK'
  | 'CYCLE'
  | 'DATABASE_ERROR'
  | 'EVALUATOR_FAILED'
  | 'FILE_ERROR'
  | 'HAS_CHILDREN'
  | 'INVALID_ARGUMENT'
  | 'INVALID_FILE'
  | 'INVALID_ID'
  | 'INVALID_PATH'
  | 'INVALID_RULE'
  | 'INVALID_TOKEN'
  | 'KEY_SERVER_ERROR'
  | 'LIMIT_EXCEEDED'
  | 'MISSING_DEPENDENCY'
  | 'NEEDS_BITWISE'
  | 'NOT_CONFIGURED'
  | 'NOT_MIGRATED'
  | 'OWNER_REQUIRED'
  | 'ROLE_STILL_GRANTS'
  | 'ROW_SECURITY_BYPASSED'
  | 'RULE_FAILED'
  | 'SCHEMA_TOO_NEW'
  | 'SEMANTICS_REQUIRED'
  | 'SETTINGS_CONFLICT'
  | 'SID_EXISTS'
  | 'TRACKED'
  | 'TRANSACTION_ENDED'
  | 'UNKNOWN_PERMISSION'
  | 'UNRECOGNISED_OBJECT'
  | 'UNSAFE_EXPIRY'
  | 'UPGRADE_NOT_FINISHED'
  | 'VOTER_FAILED'
  | 'WRITE_CONFLICT';

/** The base of every failure. Branch on `code`, which is stable; the message is for people. */
export class AclError extends Error {
  override readonly name: string = 'AclError';
  readonly code: AclErrorCode;
  /** @internal What a GraphQL server sends with the error. Not set for a failure of the server. */
  declare extensions?: object;

  static {
    recogniseAcrossCopies(AclError, 'AclError');
  }

  constructor(code: AclErrorCode, message: string, options?: ErrorOptions) {
    super(`${code}: ${message}`, options);
    this.code = code;
    const forClient = isRefusal(this) ? 'FORBIDDEN' : GRAPHQL_CODES[code];
    if (forClient) setHidden(this, 'extensions', { code: forClient });
  }
}

const GRAPHQL_CODES: Partial<Record<AclErrorCode, string>> = {
  AUTHENTICATION_REQUIRED: 'UNAUTHENTICATED',
  INVALID_TOKEN: 'UNAUTHENTICATED',
  INVALID_ID: 'BAD_USER_INPUT',
};

/** Sets a property that stays out of `JSON.stringify(error)`, which an application may send to its client. */
export function setHidden(error: Error, key: string, value: unknown): void {
  Object.defineProperty(error, key, { value, writable: true, configurable: true });
}

/** A rule that could not read a value has refused. One whose bean threw may only have met an outage. */
export function isRefusal({ code, cause }: AclError): boolean {
  return (
    code === 'ACCESS_DENIED' && (cause === undefined || (cause instanceof AclError && cause.code === 'RULE_FAILED'))
  );
}

/** The caller is known, and may not do this. */
export class AccessDeniedError extends AclError {
  override readonly name: string = 'AccessDeniedError';
  /** The rule that refused, if one did. It is not in the message, which a GraphQL server sends to its client. */
  declare readonly refusedBy?: { readonly kind: string; readonly rule: string };

  static {
    recogniseAcrossCopies(AccessDeniedError, 'AccessDeniedError');
  }

  constructor(message = 'Access is denied.', options?: ErrorOptions) {
    super('ACCESS_DENIED', message, options);
  }
}

/** Whether the error is a plain "no", rather than a denial that stands for a failure. */
export function isPlainDenial(error: unknown): boolean {
  return error instanceof AccessDeniedError && error.cause === undefined;
}

/** There is no caller. */
export class AuthenticationRequiredError extends AclError {
  override readonly name: string = 'AuthenticationRequiredError';

  static {
    recogniseAcrossCopies(AuthenticationRequiredError, 'AuthenticationRequiredError');
  }

  constructor(
    message = 'There is no caller. Make the call inside security.runAs(caller, ...).',
    options?: ErrorOptions,
  ) {
    super('AUTHENTICATION_REQUIRED', message, options);
  }
}

export function invalid(message: string): AclError {
  return new AclError('INVALID_ARGUMENT', message);
}

/** An error's message without the code before it. */
export function reasonOf(error: unknown): string {
  return error instanceof AclError ? error.message.slice(error.code.length + 2) : messageOf(error);
}

export function messageOf(error: unknown): string {
  if (!isError(error)) return typeof error === 'string' ? error : 'unknown error';
  const { message, errors } = error as Partial<AggregateError>;
  return !message && Array.isArray(errors) ? messageOf(errors[0]) : error.message;
}

/** Wraps a failure of the user's own code, unless it already says what went wrong. */
export function asAclError(error: unknown, code: AclErrorCode, context: string): AclError {
  return error instanceof AclError ? error : new AclError(code, `${context}: ${messageOf(error)}`, { cause: error });
}
