import { CompiledQuery, type DatabaseConnection } from 'kysely';
import { isServerError } from './database-error.js';
import type { AnyKysely } from './handle.js';
import { textsOf } from './session.js';

// The two ways to make work all or nothing. Each holds one connection throughout, and may be attempted several times.

export type Execute = DatabaseConnection['executeQuery'];
export type Attempt = <Result>(work: (execute: Execute) => Promise<Result>) => Promise<Result>;

const SAVEPOINT = 'savepoint kysely_acl';

export interface Probed {
  /** Whether a `begin` was sent as SQL, of which Kysely knows nothing. A write's own commit would end that transaction. */
  readonly isOpen: boolean;
  /** The value of the preview, if it was worked out. */
  readonly previewed: string | undefined;
}

/**
 * The usual case takes one statement: outside a transaction, a statement starts its own at the same microsecond.
 * Only then does it work out `preview`, an expression of type text. That cannot have parameters, because a statement
 * with any is sent in several messages, and the clock is read again for each.
 */
export async function probe(connection: DatabaseConnection, preview = 'null'): Promise<Probed> {
  const ask = async (sql: string): Promise<string | undefined> =>
    textsOf((await connection.executeQuery(CompiledQuery.raw(sql))).rows)[0] ?? undefined;
  // Equal times prove nothing on a clock that counts only milliseconds, and some drivers always get different ones.
  const isPrecise = (moment: string): string => `extract(microseconds from ${moment}) % 1000 > 0`;
  const isFirst = `statement_timestamp() = now() and (${isPrecise('now()')} or ${isPrecise('clock_timestamp()')})`;
  const answer = await ask(
    `select case when ${isFirst} then ${preview} else set_config('kysely_acl.open', 'yes', true) end`,
  );
  if (answer !== 'yes') return { isOpen: false, previewed: answer };
  // A local setting outlives its statement only inside a transaction.
  return { isOpen: (await ask(`select current_setting('kysely_acl.open', true)`)) === 'yes', previewed: undefined };
}

/** `held` is the handle on `connection` alone. */
export function inOwnTransaction<Result>(
  held: AnyKysely,
  connection: DatabaseConnection,
  use: (attempt: Attempt) => Promise<Result>,
): Promise<Result> {
  // READ COMMITTED whatever the default is: each write locks first, and must then see what was committed meanwhile.
  const transaction = held.transaction().setIsolationLevel('read committed');
  return use(async (work) => {
    let failure: unknown;
    const noting = (error: unknown): never => {
      failure = error;
      throw error;
    };
    try {
      return await transaction.execute(() => work((...args) => connection.executeQuery(...args)).catch(noting));
    } catch (error) {
      // Recent versions of Kysely close a connection whose rollback failed. Older ones put it back in the pool.
      if (error !== failure && !isServerError(error)) sendFirst(connection, 'rollback');
      throw failure ?? error;
    }
  });
}

export function underSavepoint<Result>(
  connection: DatabaseConnection,
  use: (attempt: Attempt) => Promise<Result>,
): Promise<Result> {
  const direct = { executeQuery: connection.executeQuery.bind(connection) as Execute };
  const execute: Execute = (...args) => direct.executeQuery(...args);
  const send = (sql: string): Promise<unknown> => execute(CompiledQuery.raw(sql));
  let original = connection.executeQuery;

  const done = use(async (work) => {
    await send(SAVEPOINT);
    const result = await work(execute).catch(async (error: unknown) => {
      await send(`rollback to ${SAVEPOINT}`).then(
        () => send(`release ${SAVEPOINT}`).catch(() => undefined),
        (failure: unknown) => {
          if (!isServerError(failure)) original = sendFirst(direct, `rollback to ${SAVEPOINT}`);
        },
      );
      throw error;
    });
    await send(`release ${SAVEPOINT}`);
    return result;
  });

  // Every other statement waits. Older versions of Kysely send a transaction's `rollback` without waiting their turn,
  // after which the rest of a write would be committed statement by statement.
  const restore = (): void => {
    connection.executeQuery = original;
  };
  const ended = done.then(restore, restore);
  connection.executeQuery = (...args) => ended.then(() => connection.executeQuery(...args));
  return done;
}

/**
 * After a time-out in the client, such as pg's `query_timeout`, a connection lives on with half a write in it, which
 * its next user would commit. So the rollback that did not get through goes ahead of the connection's next statement.
 */
function sendFirst(connection: { executeQuery: Execute }, rollback: string): Execute {
  const execute: Execute = connection.executeQuery.bind(connection);
  let isOwed = true;
  connection.executeQuery = async (...args) => {
    if (isOwed) await execute(CompiledQuery.raw(rollback));
    isOwed = false;
    return execute(...args);
  };
  return connection.executeQuery;
}
