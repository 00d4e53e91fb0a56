import { CompiledQuery, type DatabaseConnection } from 'kysely';
import { isServerError } from './database-error.js';

// What a write needs of a connection, and Kysely does not offer.

export type Execute = DatabaseConnection['executeQuery'];

/** For each connection, the statements of a rollback that the server is not known to have run. */
const debts = new WeakMap<DatabaseConnection, readonly string[]>();

/**
 * Makes every other statement on the connection wait for `work`. Older versions of Kysely send a transaction's
 * `rollback` without waiting their turn, after which the rest of a write would be committed statement by statement.
 */
export async function exclusively<Result>(
  connection: DatabaseConnection,
  work: (execute: Execute) => Promise<Result>,
): Promise<Result> {
  const original = connection.executeQuery;
  const execute: Execute = original.bind(connection);
  const done = work(execute);
  const ended = done.then(restore, restore);
  connection.executeQuery = (...args) => ended.then(() => connection.executeQuery(...args));
  return done;

  function restore(): void {
    const owed = debts.get(connection);
    debts.delete(connection);
    connection.executeQuery = owed ? settlingFirst(owed, execute) : original;
  }
}

/**
 * Rolls back, within `exclusively`, and says whether that worked. After a time-out in the client, such as pg's
 * `query_timeout`, the connection lives on with half a write in it, which its next user would commit. So then the
 * rollback is sent ahead of the connection's next statement.
 */
export async function rollBack(
  connection: DatabaseConnection,
  execute: Execute,
  statements: readonly string[],
): Promise<boolean> {
  for (const [index, statement] of statements.entries()) {
    try {
      await execute(CompiledQuery.raw(statement));
    } catch (error) {
      if (!isServerError(error)) debts.set(connection, statements.slice(index));
      return false;
    }
  }
  return true;
}

function settlingFirst(statements: readonly string[], execute: Execute): Execute {
  const owed = [...statements];
  return async (...args) => {
    for (; owed[0] !== undefined; owed.shift()) {
      // If the server refuses, it has aborted the transaction, which serves as well.
      await execute(CompiledQuery.raw(owed[0])).catch(
        (error: unknown) => isServerError(error) || Promise.reject(error),
      );
    }
    return execute(...args);
  };
}
