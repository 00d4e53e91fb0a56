import { isServerError } from './database-error.js';
import type { Attempt, Send } from './link.js';
import { textsOf } from './session.js';

// The parts of making work all or nothing that are the same on every driver.

const SAVEPOINT = 'savepoint kysely_acl';

interface Probed {
  /** Whether a `begin` was sent as SQL, of which the driver knows nothing. A write's own commit would end that transaction. */
  readonly isOpen: boolean;
  /** The value of the preview, if it was worked out. */
  readonly previewed: string | undefined;
}

/**
 * The usual case takes one statement: outside a transaction, a statement starts its own at the same microsecond.
 * Only then does it work out `preview`, an expression of type text. That cannot have parameters, because a statement
 * with any is sent in several messages, and the clock is read again for each.
 */
export async function probe(send: Send, preview = 'null'): Promise<Probed> {
  const ask = async (sql: string): Promise<string | undefined> => textsOf(await send(sql))[0] ?? undefined;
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

/**
 * After a time-out in the client, such as pg's `query_timeout`, a connection lives on with half a write in it, which
 * its next user would commit. `onLost` must prevent that. It is given the rollback that did not get through.
 */
export function underSavepoint(send: Send, onLost?: (rollback: string, failure: unknown) => unknown): Attempt {
  const rollback = `rollback to ${SAVEPOINT}`;
  return async (work) => {
    await send(SAVEPOINT);
    const result = await work(send).catch(async (error: unknown) => {
      await send(rollback).then(
        () => send(`release ${SAVEPOINT}`).catch(() => undefined),
        (failure: unknown) => isServerError(failure) || onLost?.(rollback, failure),
      );
      throw error;
    });
    await send(`release ${SAVEPOINT}`);
    return result;
  };
}
