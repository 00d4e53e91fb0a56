import { underSavepoint } from '../../store/connection/atomic.js';
import { isServerError } from '../../store/connection/database-error.js';
import { type Connection, type Link, linkThrough, type Send } from '../../store/connection/link.js';
import { type Deferred, inTurn } from './turns.js';

/** The part of pg's `Client` and `PoolClient` that is used. */
export interface PgClient {
  query(text: string, values?: unknown[]): Promise<{ rows: unknown[] }>;
  release?(): void;
}

/** The part of pg's `Pool` that is used. */
export interface PgPool {
  readonly totalCount: number;
  connect(): Promise<PgClient>;
}

/** What every client has, although pg's types leave some of it out of `PoolClient`. */
interface WholeClient extends PgClient {
  end(): Promise<void>;
  on(event: 'error', listener: () => void): unknown;
  removeListener(event: 'error', listener: () => void): unknown;
  getTransactionStatus?(): string | null;
}

// Each is recognised by what only it has. A pool that was taken for a client would spread a transaction over connections.
export const isPool = (db: object): db is PgPool => 'totalCount' in db && 'connect' in db;
export const isClient = (db: object): db is PgClient => 'connectionParameters' in db && 'query' in db;

export function poolLink(pool: PgPool): Link {
  return linkThrough(async (use) => {
    const client = (await pool.connect()) as WholeClient;
    // The pool does not listen to a client that it has lent, and an error that nobody hears ends the process.
    const ignore = (): void => {};
    client.on('error', ignore);
    try {
      return await use(connectionOn(client));
    } finally {
      client.removeListener('error', ignore);
      client.release?.();
    }
  });
}

/** For a client that the application uses too. */
export function clientLink(client: PgClient, isTransaction = false): Link {
  const { release } = client;
  return {
    ...linkThrough((use) => borrow(client, use), isTransaction),
    // A pool gives its client a new `release` each time that it lends it.
    hasEnded: () =>
      (release !== undefined && client.release !== release) ||
      (isTransaction && (client as WholeClient).getTransactionStatus?.() === 'I'),
  };
}

/** A cursor or a stream is its own result, and must be given back at once. */
const asPgWould: Deferred = (later, [query]) => {
  if (typeof (query as { submit?: unknown } | undefined)?.submit !== 'function') return later();
  void later(() => undefined);
  return query;
};

export function borrow<Result>(client: PgClient, use: (connection: Connection) => Promise<Result>): Promise<Result> {
  return inTurn(client, 'query', (query) => use(connectionOn(client as WholeClient, query)), asPgWould);
}

function connectionOn(client: WholeClient, query: PgClient['query'] = client.query.bind(client)): Connection {
  const send: Send = async (sql, parameters) => (await query(sql, parameters as unknown[])).rows;
  // Nothing that is half done can be committed on a closed connection. A pool drops it.
  const close = (): void => void client.end().catch(() => undefined);
  const control = (sql: string): Promise<unknown> =>
    send(sql).catch((error: unknown) => {
      if (!isServerError(error)) close();
      throw error;
    });
  return {
    send,
    join: (use) => use(underSavepoint(send, close)),
    async inOwnTransaction(work) {
      await control('begin isolation level read committed');
      const result = await work(send).catch(async (error: unknown) => {
        await control('rollback').catch(() => undefined);
        throw error;
      });
      await control('commit');
      return result;
    },
  };
}
