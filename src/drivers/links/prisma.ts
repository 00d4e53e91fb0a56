import { underSavepoint } from '../../store/connection/atomic.js';
import { transactionEnded } from '../../store/connection/database-error.js';
import type { AdapterHandle } from '../../store/connection/handle.js';
import { type Connection, type Link, linkThrough, type Send } from '../../store/connection/link.js';
import { invalid, messageOf } from '../../support/errors.js';
import { show } from '../../support/text.js';
import { handleFor, unsuitable } from '../handles.js';
import { hasInternals, hasScopeEnded, type Internals, withoutExtensions } from './prisma-internals.js';
import { OWN_STATEMENT, turnsOn } from './prisma-turns.js';

/** Prisma would end a transaction after five seconds, which a migration or an import can outlast. */
const NO_LIMIT_MS = 2 ** 31 - 1;
const OWN_TRANSACTION = { isolationLevel: 'ReadCommitted', timeout: NO_LIMIT_MS, maxWait: NO_LIMIT_MS };
const TRANSACTION_CLOSED = 'P2028';

interface PrismaError {
  readonly code?: string;
  readonly meta?: { driverAdapterError?: { cause?: { originalCode?: string; originalMessage?: string } } };
}

/** PostgreSQL's own error, as pg would give it, from within Prisma's. */
function unwrapped(error: unknown): unknown {
  const { originalCode: code, originalMessage } = (error as PrismaError).meta?.driverAdapterError?.cause ?? {};
  if (code) return Object.assign(new Error(originalMessage, { cause: error }), { code, severity: 'ERROR' });
  return (error as PrismaError).code === TRANSACTION_CLOSED ? transactionEnded(error) : error;
}

const sendOn =
  (client: Internals): Send =>
  async (sql, parameters = []) => {
    try {
      return (await client.$queryRawUnsafe(OWN_STATEMENT + sql, ...parameters)) as unknown[];
    } catch (error) {
      throw unwrapped(error);
    }
  };

export function checkPrisma(client: unknown, user: string): Internals {
  if (!hasInternals(client)) throw unsuitable(user, 'a client or a transaction of Prisma 7', client);
  const { _activeProvider: provider, _clientVersion: version } = client;
  if (provider.startsWith('postgres') && Number.parseInt(version, 10) >= 7) return client;
  throw invalid(`${user} needs Prisma 7 or later on PostgreSQL, but this is ${show(version)} on ${show(provider)}.`);
}

export function prismaHandle(client: Internals): AdapterHandle {
  return handleFor(client, () => prismaLink(withoutExtensions(client)));
}

function prismaLink(client: Internals): Link {
  const send = sendOn(client);
  // Prisma's connection cannot be closed from here, so a rollback that timed out is sent until it gets through.
  const insist = async (rollback: string, failure: unknown): Promise<unknown> =>
    /read timeout/i.test(messageOf(failure)) && send(rollback).catch((again) => insist(rollback, again));
  const connection: Connection = {
    send,
    inOwnTransaction: (work) => client.$transaction((own) => work(sendOn(own)), OWN_TRANSACTION),
    join: (use) => use(underSavepoint(send, insist)),
  };
  const alone = turnsOn(client);
  return {
    ...linkThrough((use) => alone(() => use(connection)), !('$connect' in client)),
    mayPrepare: true,
    origin: client._requestHandler,
    hasEnded: () => hasScopeEnded(client),
  };
}
