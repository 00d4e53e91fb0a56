import { z } from 'zod';
import type { AdapterHandle } from '../store/connection/handle.js';
import { parse } from '../support/parse.js';
import { handleFor, unsuitable } from './handles.js';
import { clientLink, isClient, isPool, type PgClient, type PgPool, poolLink } from './links/node-postgres.js';
import { type Condition, templateOf } from './template.js';

export type { PgClient, PgPool };

/** A handle for `createAcl({ db })` and `acl.using()`. On a client that is inside a transaction, writes join that. */
export function fromPg(db: PgPool | PgClient): AdapterHandle {
  if (isPool(Object(db))) return handleFor(db, () => poolLink(db as PgPool));
  const client = Object(db);
  if (!isClient(client)) throw unsuitable('fromPg', 'a Pool or a Client of pg', db);
  // A pool's client gets a new handle each time that it is lent.
  return handleFor(client.release ?? client, () => clientLink(client));
}

const toSqlSchema = z.strictObject({ firstParameter: z.int().min(1).max(65_535).default(1) });

/** The result of `acl.where` for a query of your own. If that has parameters, put these after them with `firstParameter`. */
export function toSql(
  condition: Condition,
  options: { readonly firstParameter?: number | undefined } = {},
): { text: string; values: unknown[] } {
  const { firstParameter } = parse(toSqlSchema, options, 'options');
  const { strings, values } = templateOf(condition);
  return {
    text: strings.reduce((text, next, index) => `${text}$${firstParameter + index - 1}${next}`),
    values: [...values],
  };
}
