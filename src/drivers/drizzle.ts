import { type SQL, sql } from 'drizzle-orm';
import type { AdapterHandle } from '../store/connection/handle.js';
import type { Link } from '../store/connection/link.js';
import { invalid } from '../support/errors.js';
import { handleFor, unsuitable } from './handles.js';
import {
  clientOf,
  type DrizzleLike,
  followTransactionsOf,
  hasEnded,
  isTransaction,
  outerOf,
} from './links/drizzle-scopes.js';
import { clientLink, isClient, isPool, poolLink } from './links/node-postgres.js';
import { type PGliteClient, pgliteLink } from './links/pglite.js';
import { postgresJsLink, type Sql } from './links/postgres-js.js';
import { type Condition, templateOf } from './template.js';

export type { DrizzleLike };

/** A handle for `createAcl({ db })` and `acl.using()`, from a Drizzle database or one of its transactions. */
export function fromDrizzle(db: DrizzleLike): AdapterHandle {
  if (typeof db?._?.session !== 'object') throw unsuitable('fromDrizzle', 'a Drizzle database or transaction', db);
  return handleFor(db, () => {
    const link = driverLink(db);
    followTransactionsOf(db._.session);
    if (link.isTransaction) followTransactionsOf(db);
    return { ...link, origin: Reflect.get(db, 'dialect'), hasEnded: () => hasEnded(db) || link.hasEnded?.() === true };
  });
}

function driverLink(db: DrizzleLike): Link {
  const kind = Reflect.get(db._.session.constructor, Symbol.for('drizzle:entityKind'));
  const client = clientOf(db);
  if (kind === 'PostgresJsSession') return postgresJsLink(client as Sql, outerOf(db).map(clientOf) as Sql[]);
  if (kind === 'PgliteSession') return pgliteLink(client as PGliteClient);
  if (isClient(client)) return clientLink(client, isTransaction(db));
  if (isPool(client) && !isTransaction(db)) return poolLink(client);
  throw invalid(
    `fromDrizzle works on node-postgres, postgres.js and PGlite, but this database has a ${kind}. ` +
      'A write needs a transaction that it can keep open over several statements.',
  );
}

/** The result of `acl.where` for Drizzle's `where`, `and`, `or` and `not`. */
export function toDrizzle(condition: Condition): SQL<boolean> {
  const { strings, values } = templateOf(condition, 'Drizzle');
  return sql<boolean>(strings as TemplateStringsArray, ...values);
}
