import { underSavepoint } from '../../store/connection/atomic.js';
import { transactionEnded } from '../../store/connection/database-error.js';
import type { Connection, Link, Send } from '../../store/connection/link.js';
import { messageOf } from '../../support/errors.js';
import { OWN_STATEMENT, turnsOn } from './prisma-turns.js';

/** The part of a Prisma client, or of one of its interactive transactions, that is used. */
export interface PrismaLike {
  $queryRawUnsafe(query: string, ...values: unknown[]): PromiseLike<unknown>;
}

export interface WholeClient extends PrismaLike {
  $transaction<Result>(work: ((tx: PrismaLike) => Promise<Result>) | unknown[], options?: object): Promise<Result>;
}

/** Prisma would end a transaction after five seconds, which a migration or an import can outlast. */
const NO_LIMIT_MS = 2 ** 31 - 1;
const OWN_TRANSACTION = { isolationLevel: 'ReadCommitted', timeout: NO_LIMIT_MS, maxWait: NO_LIMIT_MS };
const TRANSACTION_CLOSED = 'P2028';

interface PrismaError {
  readonly code?: string;
  readonly meta?: { driverAdapterError?: { cause?: { originalCode?: string; originalMessage?: string } } };
}

/** PostgreSQL's own error, as pg would give it, from within Prisma's. */
export function unwrapped(error: unknown): unknown {
  const { originalCode: code, originalMessage } = (error as PrismaError).meta?.driverAdapterError?.cause ?? {};
  if (code) return Object.assign(new Error(originalMessage, { cause: error }), { code, severity: 'ERROR' });
  return (error as PrismaError).code === TRANSACTION_CLOSED ? transactionEnded(error) : error;
}

const sendOn =
  (client: PrismaLike): Send =>
  async (sql, parameters = []) => {
    try {
      return (await client.$queryRawUnsafe(OWN_STATEMENT + sql, ...parameters)) as unknown[];
    } catch (error) {
      throw unwrapped(error);
    }
  };

export function prismaLink(client: PrismaLike): Link {
  const send = sendOn(client);
  // Prisma's connection cannot be closed from here, so a rollback that timed out is sent until it gets through.
  const insist = async (rollback: string, failure: unknown): Promise<unknown> =>
    /read timeout/i.test(messageOf(failure)) && send(rollback).catch((again) => insist(rollback, again));
  const connection: Connection = {
    send,
    inOwnTransaction: (work) => (client as WholeClient).$transaction((own) => work(sendOn(own)), OWN_TRANSACTION),
    join: (use) => use(underSavepoint(send, insist)),
  };
  const alone = turnsOn(client);
  return {
    isTransaction: !('$connect' in client),
    forReading: (use) => alone(() => use(send)),
    forWriting: (use) => alone(() => use(connection)),
  };
}
