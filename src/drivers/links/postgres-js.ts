import { underSavepoint } from '../../store/connection/atomic.js';
import { isConnectionLost, sqlStateOf, transactionEnded } from '../../store/connection/database-error.js';
import { type Attempt, type Connection, type Link, linkThrough, type Send } from '../../store/connection/link.js';
import { type Deferred, inTurn } from './turns.js';

interface Query extends PromiseLike<unknown[]> {
  values(): PromiseLike<unknown[]>;
}

/** The `sql` of postgres.js: a pool, or one of its transactions. */
export interface Sql {
  unsafe(text: string, parameters?: readonly unknown[]): Query;
  begin<Result>(mode: string, work: (sql: Sql) => Promise<Result>): Promise<Result>;
  savepoint?<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
}

function translate(error: unknown): never {
  throw ['UNSAFE_TRANSACTION', 'TRANSACTION_ROLLED_BACK'].includes(sqlStateOf(error)) ? transactionEnded(error) : error;
}

const sendBy =
  (unsafe: Sql['unsafe']): Send =>
  async (text, parameters = []) =>
    unsafe(text, parameters).then(undefined, translate);

/** Drizzle awaits a query, or its `values()`. */
const asPostgresJsWould: Deferred = (later) => ({
  // biome-ignore lint/suspicious/noThenProperty: a query of postgres.js runs when it is awaited.
  then: (...handlers: Parameters<Promise<unknown>['then']>) => later().then(...handlers),
  values: () => later((query) => (query as Query).values()),
});

/** A nested transaction has an `sql` of its own, on the same connection as those around it. All of them have to wait. */
function alone<Result>([sql, ...inner]: readonly Sql[], work: (send: Send) => Promise<Result>): Promise<Result> {
  const inItsTurn = (unsafe: Sql['unsafe']): Promise<Result> =>
    inner.length > 0 ? alone(inner, work) : work(sendBy(unsafe));
  return inTurn(sql as Sql, 'unsafe', inItsTurn, asPostgresJsWould);
}

/** `outer` has the transactions around `sql`, outermost first. */
export function postgresJsLink(sql: Sql, outer: readonly Sql[]): Link {
  // If the connection is lost, `begin` rejects by itself. Version 3 would end the process by rolling back on it.
  const unlessLost = (error: Error): Promise<never> =>
    isConnectionLost(error.cause) ? new Promise(() => {}) : Promise.reject(error);
  const inOwnTransaction: Attempt = (work) =>
    sql.begin('isolation level read committed', (own) => work(sendBy(own.unsafe)).catch(unlessLost));

  const { savepoint } = sql;
  if (!savepoint) {
    const send = sendBy((text, parameters) => sql.unsafe(text, parameters));
    // A pool of one connection lets a transaction be begun in SQL.
    const join: Connection['join'] = (use) => alone([sql], (direct) => use(underSavepoint(direct)));
    return linkThrough((use) => use({ send, join, inOwnTransaction }));
  }

  // A statement that fails dooms the whole transaction, unless it is within one of the driver's own savepoints.
  const nested: Attempt = (work) => savepoint((own) => work(sendBy(own.unsafe))).catch(translate);
  const join: Connection['join'] = (use) => use(nested);
  return linkThrough((use) => alone([...outer, sql], (send) => use({ send, join, inOwnTransaction })), true);
}
