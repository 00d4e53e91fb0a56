import { CompiledQuery, type DatabaseConnection, type Kysely, TableNode } from 'kysely';
import { underSavepoint } from './atomic.js';
import { isConnectionLost, isServerError } from './database-error.js';
import type { Attempt, Connection, Link, Send } from './link.js';

// biome-ignore lint/suspicious/noExplicitAny: Kysely is invariant in its tables, and the library needs none of them.
export type AnyKysely = Kysely<any>;

type Executor = Pick<DatabaseConnection, 'executeQuery'>;

/** Statements go straight to the handle's connection: Kysely still logs them, but no plugin rewrites them or their results. */
export function kyselyLink(handle: AnyKysely): Link {
  const executor = handle.getExecutor();
  const controlled = handle as { isCommitted?: boolean; isRolledBack?: boolean };
  return {
    isTransaction: handle.isTransaction,
    // Every handle and transaction that comes from one instance shares its adapter.
    origin: executor.adapter,
    tenant: () => withSchemaOf(handle),
    // Older versions of Kysely would go on using the connection.
    hasEnded: () => Boolean(controlled.isCommitted || controlled.isRolledBack),
    forReading: (use) => executor.provideConnection((connection) => use(sendOn(connection))),
    forWriting: (use) =>
      handle.isTransaction
        ? executor.provideConnection((connection) => use(connectionOf(handle, connection)))
        : handle
            .connection()
            .execute(async (held) =>
              use(connectionOf(held, await held.getExecutor().provideConnection(async (only) => only))),
            ),
  };
}

function withSchemaOf(handle: AnyKysely): string | undefined {
  const { query } = handle.selectFrom('acl').selectAll().compile();
  const from = query.kind === 'SelectQueryNode' ? query.from?.froms[0] : undefined;
  return from && TableNode.is(from) ? from.table.schema?.name : undefined;
}

function sendOn(connection: Executor, executor = connection): Send {
  const fail = (error: unknown): never => {
    if (isConnectionLost(error)) retire(connection, executor, error);
    throw error;
  };
  return (sql, parameters) =>
    executor.executeQuery(CompiledQuery.raw(sql, parameters as unknown[])).then(({ rows }) => rows, fail);
}

/**
 * postgres.js 3 ends the process if a closed connection is used again, whether for a rollback or after its release. Its
 * pool has already replaced it. Only that dialect's connections have a symbol of this name.
 */
function retire(connection: object, executor: Executor, error: unknown): void {
  const symbols = Object.getOwnPropertySymbols(Object.getPrototypeOf(connection));
  const release = symbols.find(({ description }) => description === 'release');
  if (!release) return;
  Object.assign(connection, { [release]: () => {} });
  executor.executeQuery = () => Promise.reject(error);
}

/** `held` is the handle on `connection` alone. */
function connectionOf(held: AnyKysely, connection: DatabaseConnection): Connection {
  const send = sendOn(connection);
  return {
    send,
    join: (use) => join(connection, use),
    async inOwnTransaction(work) {
      let failure: unknown;
      const noting = (error: unknown): never => {
        failure = error;
        throw error;
      };
      try {
        const transaction = held.transaction().setIsolationLevel('read committed');
        return await transaction.execute(() => work(send).catch(noting));
      } catch (error) {
        // Recent versions of Kysely close a connection whose rollback failed. Older ones put it back in the pool.
        if (error !== failure && !isServerError(error)) sendFirst(connection, 'rollback');
        throw failure ?? error;
      }
    },
  };
}

function join<Result>(connection: DatabaseConnection, use: (attempt: Attempt) => Promise<Result>): Promise<Result> {
  const direct: Executor = { executeQuery: connection.executeQuery.bind(connection) };
  let original = connection.executeQuery;
  const done = use(
    underSavepoint(sendOn(connection, direct), (rollback) => {
      original = sendFirst(direct, rollback);
    }),
  );

  // Every other statement waits. Older versions of Kysely send a transaction's `rollback` without waiting their turn,
  // after which the rest of a write would be committed statement by statement.
  const restore = (): void => {
    connection.executeQuery = original;
  };
  const ended = done.then(restore, restore);
  connection.executeQuery = (...args) => ended.then(() => connection.executeQuery(...args));
  return done;
}

/** Puts a rollback that did not get through ahead of the connection's next statement. */
function sendFirst(connection: Executor, rollback: string): Executor['executeQuery'] {
  const execute: Executor['executeQuery'] = connection.executeQuery.bind(connection);
  let isOwed = true;
  connection.executeQuery = async (...args) => {
    if (isOwed) await execute(CompiledQuery.raw(rollback));
    isOwed = false;
    return execute(...args);
  };
  return connection.executeQuery;
}
