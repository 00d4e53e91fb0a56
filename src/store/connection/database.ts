import { sharedByCopies } from '../../support/copies.js';
import { channels } from '../../telemetry.js';
import { probe } from './atomic.js';
import { isRetryable, toAclError, transactionEnded } from './database-error.js';
import { type Handle, linkOf } from './handle.js';
import type { Attempt, Connection, Link, Send } from './link.js';
import { plain } from './parameters.js';
import { asIdentifier, checkSchemaName } from './schema-name.js';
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

/** One schema, reached through the user's handle. */
export class Database implements Session {
  readonly handle: Handle;
  readonly link: Link;
  readonly schemaName: string;
  readonly schema: string;
  #ended = false;

  /** The schema is the one given, else the handle's own, else `public`. The search path is never used. */
  constructor(handle: Handle, schemaName: string | undefined) {
    this.handle = handle;
    this.link = linkOf(handle);
    this.schemaName = checkSchemaName(schemaName ?? this.link.tenant?.() ?? 'public');
    this.schema = asIdentifier(this.schemaName);
  }

  query(sql: string, parameters: readonly unknown[] = []): Promise<(string | null)[]> {
    return this.#read((send) => send(sql, parameters.map(plain)).then(textsOf));
  }

  /** Whether statements run in a transaction of the caller's, begun through their library or in SQL. */
  async isInTransaction(): Promise<boolean> {
    return this.link.isTransaction || (await this.#read(probe)).isOpen;
  }

  /**
   * Runs `work` all or nothing, and again if it loses a race. It joins the caller's transaction under a savepoint, or
   * has one of its own. If it is cheap to tell that no transaction is open, the same statement works out `preview`.
   */
  atomically<Result>(work: AtomicWork<Result>, preview?: () => string): Promise<Result> {
    const { link, schema } = this;
    const translate = (error: unknown): never => {
      const failure = toAclError(error, schema);
      this.#ended ||= link.isTransaction && failure.code === 'TRANSACTION_ENDED';
      throw failure;
    };
    const sessionOn = (send: Send): Session => ({
      schema,
      query: async (sql, parameters = []) => textsOf(await send(sql, parameters.map(plain)).catch(translate)),
    });
    const retrying = async (attemptTo: Attempt, isJoined: boolean, previewed?: string): Promise<Result> => {
      for (let attempt = 1; ; attempt++) {
        try {
          return await attemptTo((send) => work(sessionOn(send), isJoined, previewed)).catch(translate);
        } catch (error) {
          if (attempt === MAX_ATTEMPTS || !isRetryable(error, !isJoined)) throw error;
          channels.retry.publish({ schema: this.schemaName, attempt, error });
        }
      }
    };

    return this.#borrow<Connection, Result>(link.forWriting, async (connection) => {
      const probed = link.isTransaction
        ? undefined
        : await probe(connection.send, link.mayPrepare ? undefined : preview?.());
      if (probed && !probed.isOpen) return retrying(connection.inOwnTransaction, false, probed.previewed);
      return connection.join((attempt) => retrying(attempt, true));
    });
  }

  #read<Result>(use: (send: Send) => Promise<Result>): Promise<Result> {
    const wait = { since: performance.now() };
    waits.add(wait);
    return this.#borrow(this.link.forReading, use, () => waits.delete(wait));
  }

  async #borrow<Lent, Result>(
    lend: (use: (lent: Lent) => Promise<Result>) => Promise<Result>,
    use: (lent: Lent) => Promise<Result>,
    onWaited?: () => void,
  ): Promise<Result> {
    let connected = false;
    try {
      return await lend((lent) => {
        onWaited?.();
        if (this.#ended || this.link.hasEnded?.()) throw transactionEnded();
        connected = true;
        return use(lent);
      });
    } catch (error) {
      onWaited?.();
      throw this.link.isTransaction && !connected ? transactionEnded(error) : toAclError(error, this.schema);
    }
  }
}
