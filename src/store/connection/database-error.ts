import { AclError, type AclErrorCode, messageOf } from '../../support/errors.js';
import { printable } from '../../support/text.js';

const SERIALIZATION_FAILURE = '40001';
const DEADLOCK = '40P01';
const FOREIGN_KEY_VIOLATION = '23503';
const UNIQUE_VIOLATION = '23505';
const CONFLICTS = [SERIALIZATION_FAILURE, DEADLOCK, FOREIGN_KEY_VIOLATION, UNIQUE_VIOLATION];
// An undefined schema, table or function.
const MISSING = ['3F000', '42P01', '42883'];
const NO_ACTIVE_TRANSACTION = '25P01';
const UNTRANSLATABLE_CHARACTER = '22P05';
export const INSUFFICIENT_PRIVILEGE = '42501';
const REMEDIES: Readonly<Record<string, string>> = {
  [INSUFFICIENT_PRIVILEGE]:
    "Use a role that has this right, or the schema's owner; docs/reference/operations.md lists the grants.",
  [UNTRANSLATABLE_CHARACTER]: "Use only names and ids that the database's encoding has, or a UTF8 database.",
  '25006': 'Write on the primary, and outside a read-only transaction.',
};
// Raised by the library's own SQL.
const OWN_ERRORS: Readonly<Record<string, AclErrorCode>> = {
  KA001: 'SETTINGS_CONFLICT',
  KA002: 'SCHEMA_TOO_NEW',
  KA003: 'CYCLE',
  KA004: 'LIMIT_EXCEEDED',
  KA005: 'TRACKED',
  KA006: 'ROW_SECURITY_BYPASSED',
};

export function sqlStateOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code);
}

/** Whether PostgreSQL itself raised it, as opposed to the client or the network. */
export function isServerError(error: unknown): boolean {
  return (error as { severity?: unknown } | undefined)?.severity !== undefined;
}

export function isUntranslatable(error: unknown): boolean {
  return error instanceof AclError && sqlStateOf(error.cause) === UNTRANSLATABLE_CHARACTER;
}

export function notMigrated(schema: string, cause?: unknown): AclError {
  const message = `The ACL tables in schema ${schema} are missing or out of date. If that is the right database and schema, run acl.migrate().`;
  return new AclError('NOT_MIGRATED', message, { cause });
}

/** For a result that is not in the form that the store's SQL gives. */
export function unreadable(cause?: unknown): AclError {
  const message =
    "The database's answer could not be read. Give the ACL a pool with no parser for text, and run kysely-acl doctor.";
  return new AclError('DATABASE_ERROR', message, { cause });
}

/** Runs a parser of the database's answer. */
export function parsing<Result>(parse: () => Result): Result {
  try {
    return parse();
  } catch (error) {
    throw error instanceof AclError ? error : unreadable(error);
  }
}

export function transactionEnded(cause?: unknown): AclError {
  const message = 'The transaction has ended. Await every ACL call before it commits or rolls back.';
  return new AclError('TRANSACTION_ENDED', message, { cause });
}

/** Another transaction got in between two steps of a write. */
export function writeConflict(cause?: unknown): AclError {
  const detail = cause === undefined ? '' : ` (${messageOf(cause)})`;
  const message = `Another transaction changed the same ACLs${detail}. Nothing was written; run the transaction again.`;
  return new AclError('WRITE_CONFLICT', message, { cause });
}

/** Whether a new attempt from a savepoint could succeed. After a serialization failure only a new snapshot helps. */
export function isRetryable(error: unknown, ownsTransaction: boolean): boolean {
  if (!(error instanceof AclError) || error.code !== 'WRITE_CONFLICT') return false;
  // A deadlock in the caller's transaction is likely to be over a lock that it took earlier, and still holds.
  return ownsTransaction || ![SERIALIZATION_FAILURE, DEADLOCK].includes(sqlStateOf(error.cause));
}

export function toAclError(error: unknown, schema: string): AclError {
  if (error instanceof AclError) return error;
  const state = sqlStateOf(error);
  if (CONFLICTS.includes(state)) return writeConflict(error);
  if (MISSING.includes(state)) return notMigrated(schema, error);
  if (OWN_ERRORS[state]) return new AclError(OWN_ERRORS[state], printable(messageOf(error)), { cause: error });
  if (state === NO_ACTIVE_TRANSACTION) return transactionEnded(error);
  const remedy = REMEDIES[state] ?? 'Check the connection and the cause, then try again.';
  return new AclError('DATABASE_ERROR', `The database failed: ${messageOf(error)}. ${remedy}`, { cause: error });
}

/** Whether the connection itself is gone, as postgres.js and Node's sockets say it. */
export function isConnectionLost(error: unknown): boolean {
  return /^(CONNECTION_(CLOSED|DESTROYED)|ECONNRESET|EPIPE|ETIMEDOUT)$/.test(sqlStateOf(error));
}
