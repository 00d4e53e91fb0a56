import type { Knex } from 'knex';
import type { AdapterHandle } from '../store/connection/handle.js';
import { type Link, linkThrough } from '../store/connection/link.js';
import { invalid } from '../support/errors.js';
import { show } from '../support/text.js';
import { handleFor, unsuitable } from './handles.js';
import { borrow, type PgClient } from './links/node-postgres.js';
import { type Condition, templateOf } from './template.js';

/** A handle for `createAcl({ db })` and `acl.using()`, from a Knex instance or one of its transactions. */
export function fromKnex(knex: Knex): AdapterHandle {
  if (typeof knex?.client?.acquireConnection !== 'function' || typeof knex.raw !== 'function') {
    throw unsuitable('fromKnex', 'a Knex instance or transaction', knex);
  }
  const { dialect, driverName } = knex.client as Knex.Client;
  if (dialect !== 'postgresql' || driverName !== 'pg') {
    throw invalid(`fromKnex needs Knex's client 'pg', but this instance has ${show(driverName)}.`);
  }
  return handleFor(knex, () => knexLink(knex));
}

/** Statements go straight to the connection, since Knex would take a `?` in them for a parameter. */
function knexLink(knex: Knex): Link {
  const link = linkThrough(async (use) => {
    const client: PgClient = await knex.client.acquireConnection();
    try {
      return await borrow(client, use);
    } finally {
      await knex.client.releaseConnection(client);
    }
  }, knex.isTransaction === true);
  return {
    ...link,
    origin: knex.client.config,
    hasEnded: () => link.isTransaction && (knex as Knex.Transaction).isCompleted(),
  };
}

/** The result of `acl.where` for Knex's `where`. */
export function toKnex(knex: Knex, condition: Condition): Knex.Raw {
  if (typeof knex?.raw !== 'function') throw unsuitable('toKnex', 'a Knex instance and then the condition', knex);
  const { strings, values } = templateOf(condition, 'Knex');
  return knex.raw(strings.map((text) => text.replaceAll('?', '\\?')).join('?'), values as Knex.RawBinding[]);
}
