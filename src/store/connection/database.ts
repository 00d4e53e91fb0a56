import { CompiledQuery, type DatabaseConnection } from 'kysely';
import { sharedByCopies } from '../../support/copies.js';
import { channels } from '../../telemetry.js';
import { type Attempt, type Execute, inOwnTransaction, probe, underSavepoint } from './atomic.js';
import { isRetryable, toAclError, transactionEnded } from './database-error.js';
import type { AnyKysely } from './handle.js';
import { asIdentifier } from './schema-name.js';
import { type Session, textsOf } from './session.js';

const MAX_ATTEMPTS = 5;

export type AtomicWork<Result> = (session: Session, isJoined: boolean, previewed?: string) => Promise<Result>;

/** Since when each read of this process that has no connection yet has waited for one, oldest first. */
const waits = sharedByCopies('waits', () => new Set<{ since: number }>());

/** How long the oldest of those reads has waited, or 0. */
export function connectionWaitMs(): number {
  const [oldest] = waits;
  return oldest ? performance.now() - oldest.since : 0;
}

/**
 * The user's Kysely handle. Statements go straight to its connection: Kysely still logs them, but no plugin rewrites
 * them or their results.
 */
export class Database implements Session {
  readonly handle: AnyKysely;
  readonly schemaName: string;
  readonly schema: string;
  #ended = false;

  constructor(handle: AnyKysely, schemaName: string) {
    this.handle = handle;
    this.schemaName = schemaName;
    this.schema = asIdentifier(schemaName);
  }

  query(sql: string, parameters: readonly unknown[] = []): Promise<(string | null)[]> {
    const compiled = CompiledQuery.raw(sql, parameters as unknown[]);
    return this.#withConnection(async (connection) => textsOf((await connection.executeQuery(compiled)).rows));
  }

  /** Whether statements run in a transaction of the caller's, begun through Kysely or in SQL. */
  async isInTransaction(): Promise<boolean> {
    return this.handle.isTransaction || (await this.#withConnection(probe)).isOpen;
  }

  /**
   * Runs `work` all or nothing, and again if it loses a race. It joins the caller's transaction under a savepoint, or
   * has one of its own. It holds the connection throughout, so a rollback cannot undo one of the caller's statements.
   * If it is cheap to tell that no transaction is open, the same statement works out `preview` for the work.
   */
  atomically<Result>(work: AtomicWork<Result>, preview?: () => string): Promise<Result> {
    const { handle, schema } = this;
    const translate = (error: unknown): never => {
      const failure = toAclError(error, schema);
      this.#ended ||= handle.isTransaction && failure.code === 'TRANSACTION_ENDED';
      throw failure;
    };
    const sessionOn = (execute: Execute): Session => ({
      schema,
      query: async (sql, parameters = []) =>
        textsOf((await execute(CompiledQuery.raw(sql, parameters as unknown[])).catch(translate)).rows),
    });
    const retrying = async (attemptTo: Attempt, isJoined: boolean, previewed?: string): Promise<Result> => {
      for (let attempt = 1; ; attempt++) {
        try {
          return await attemptTo((execute) => work(sessionOn(execute), isJoined, previewed)).catch(translate);
        } catch (error) {
          if (attempt === MAX_ATTEMPTS || !isRetryable(error, !isJoined)) throw error;
          channels.retry.publish({ schema: this.schemaName, attempt, error });
        }
      }
    };
    const join = (connection: DatabaseConnection): Promise<Result> =>
      underSavepoint(connection, (attempt) => retrying(attempt, true));

    if (handle.isTransaction) return this.#withConnection(join);
    return handle
      .connection()
      .execute(async (held) => {
        const connection = await held.getExecutor().provideConnection(async (only) => only);
        const { isOpen, previewed } = await probe(connection, preview?.());
        if (isOpen) return join(connection);
        return inOwnTransaction(held, connection, (attempt) => retrying(attempt, false, previewed));
      })
      .catch(translate);
  }

  async #withConnection<Result>(use: (connection: DatabaseConnection) => Promise<Result>): Promise<Result> {
    let connected = false;
    const wait = { since: performance.now() };
    waits.add(wait);
    try {
      return await this.handle.getExecutor().provideConnection((connection) => {
        waits.delete(wait);
        // Older versions of Kysely would go on using the connection, which by then may serve someone else.
        const { isCommitted, isRolledBack } = this.handle as { isCommitted?: boolean; isRolledBack?: boolean };
        if (isCommitted || isRolledBack || this.#ended) throw transactionEnded();
        connected = true;
        return use(connection);
      });
    } catch (error) {
      waits.delete(wait);
      throw this.handle.isTransaction && !connected ? transactionEnded(error) : toAclError(error, this.schema);
    }
  }
}
