import { underSavepoint } from '../../store/connection/atomic.js';
import { isConnectionLost, sqlStateOf, transactionEnded } from '../../store/connection/database-error.js';
import { type Attempt, type Connection, type Link, linkThrough, type Send } from '../../store/connection/link.js';
import { beforeTheEnd, type Query, type Unsafe } from './postgres-js-3.js';
import { type Deferred, inTurn } from './turns.js';

/** The `sql` of postgres.js: a pool, or one of its transactions. */
export interface Sql {
  unsafe: Unsafe;
  begin<Result>(mode: string, work: (sql: Sql) => Promise<Result>): Promise<Result>;
  savepoint?<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
}

function translate(error: unknown): never {
  throw ['UNSAFE_TRANSACTION', 'TRANSACTION_ROLLED_BACK'].includes(sqlStateOf(error)) ? transactionEnded(error) : error;
}

const sendBy =
  (unsafe: Unsafe): Send =>
  async (text, parameters = []) =>
    unsafe(text, parameters).then(undefined, translate);

/** Drizzle awaits a query, or its `values()`. */
const asPostgresJsWould: Deferred = (later) => ({
  // biome-ignore lint/suspicious/noThenProperty: a query of postgres.js runs when it is awaited.
  then: (...handlers: Parameters<Promise<unknown>['then']>) => later().then(...handlers),
  values: () => later((query) => (query as Query).values()),
});

export function postgresJsLink(sql: Sql): Link {
  const alone = <Result>(work: (unsafe: Unsafe) => Promise<Result>): Promise<Result> =>
    inTurn(sql, 'unsafe', work, asPostgresJsWould);
  // If the connection is lost, `begin` rejects by itself. Version 3 would end the process by rolling back on it.
  const unlessLost = (error: Error): Promise<never> =>
    isConnectionLost(error.cause) ? new Promise(() => {}) : Promise.reject(error);
  const inOwnTransaction: Attempt = (work) =>
    sql.begin('isolation level read committed', (own) => work(sendBy(own.unsafe)).catch(unlessLost));

  const { savepoint } = sql;
  if (!savepoint) {
    const send = sendBy((text, parameters) => sql.unsafe(text, parameters));
    // A pool of one connection lets a transaction be begun in SQL.
    const join: Connection['join'] = (use) => alone((unsafe) => use(underSavepoint(sendBy(unsafe))));
    return linkThrough((use) => use({ send, join, inOwnTransaction }));
  }

  // A statement that fails dooms the whole transaction, unless it is within one of the driver's own savepoints.
  const nested: Attempt = (work) => savepoint((own) => work(sendBy(own.unsafe))).catch(translate);
  const isVersion3 = !('begin' in sql);
  const connectionOn = (unsafe: Unsafe): Connection => ({
    send: sendBy(unsafe),
    inOwnTransaction,
    join: (use) => (isVersion3 ? beforeTheEnd(unsafe, (direct) => use(underSavepoint(sendBy(direct)))) : use(nested)),
  });
  return linkThrough((use) => alone((unsafe) => use(connectionOn(unsafe))), true);
}
