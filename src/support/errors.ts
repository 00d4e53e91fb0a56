import { recogniseAcrossCopies } from './copies.js';
import { isError } from './realms.js';

/** Every code that an {@link AclError} can carry. docs/api.md says when each occurs. */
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

  static {
    recogniseAcrossCopies(AclError, 'AclError');
  }

  constructor(code: AclErrorCode, message: string, options?: ErrorOptions) {
    super(`${code}: ${message}`, options);
    this.code = code;
  }
}

/** The caller is known, and may not do this. */
export class AccessDeniedError extends AclError {
  override readonly name: string = 'AccessDeniedError';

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
