import { CompiledQuery, type DatabaseConnection, type Kysely } from 'kysely';
import { invalid } from '../model/errors.js';
import { show } from '../model/text.js';
import { channels } from '../telemetry.js';
import { type Execute, exclusively, rollBack } from './connection.js';
import { isRetryable, toAclError, transactionEnded } from './database-error.js';
import { asIdentifier } from './schema/schema-name.js';

// biome-ignore lint/suspicious/noExplicitAny: Kysely is invariant in its tables, and the library needs none of them.
export type AnyKysely = Kysely<any>;

/** Somewhere to run the store's SQL. */
export interface Session {
  /** The schema, quoted for SQL. */
  readonly schema: string;
  query<Row>(sql: string, parameters?: readonly unknown[]): Promise<Row[]>;
}

const MAX_ATTEMPTS = 5;

// READ COMMITTED whatever the default is: each write locks first, and must then see what was committed meanwhile.
const TRANSACTION = { begin: 'begin isolation level read committed', commit: 'commit', rollback: ['rollback'] };
const SAVEPOINT = {
  begin: 'savepoint kysely_acl',
  commit: 'release savepoint kysely_acl',
  rollback: ['rollback to savepoint kysely_acl', 'release savepoint kysely_acl'],
};

export function isHandle(db: unknown): db is AnyKysely {
  return typeof (db as AnyKysely | undefined)?.getExecutor === 'function';
}

export function checkHandle(db: unknown, argument: string): AnyKysely {
  if (isHandle(db)) return db;
  throw invalid(`${argument} must be a Kysely instance or transaction, but is ${show(db)}.`);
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

  query<Row>(sql: string, parameters: readonly unknown[] = []): Promise<Row[]> {
    const compiled = CompiledQuery.raw(sql, parameters as unknown[]);
    return this.#withConnection(async (connection) => (await connection.executeQuery<Row>(compiled)).rows);
  }

  /**
   * Runs `work` all or nothing, in a transaction of its own or under a savepoint in the caller's, and again if it
   * loses a race. It holds the connection throughout, so a rollback cannot undo one of the caller's own statements.
   */
  atomically<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    const ownsTransaction = !this.handle.isTransaction;
    const { begin, commit, rollback } = ownsTransaction ? TRANSACTION : SAVEPOINT;
    const attempts = async (connection: DatabaseConnection, execute: Execute): Promise<Result> => {
      const session = { schema: this.schema, query: this.#queryBy(execute) };
      for (let attempt = 1; ; attempt++) {
        try {
          await session.query(begin);
          const result = await work(session);
          await session.query(commit);
          return result;
        } catch (error) {
          // An ended transaction's connection may serve someone else by now.
          const undone = !this.#ended && (await rollBack(connection, execute, rollback));
          if (!undone || attempt === MAX_ATTEMPTS || !isRetryable(error, ownsTransaction)) throw error;
          channels.retry.publish({ schema: this.schemaName, attempt, error });
        }
      }
    };
    return this.#withConnection((connection) => exclusively(connection, (execute) => attempts(connection, execute)));
  }

  #queryBy(execute: Execute): Session['query'] {
    return async <Row>(sql: string, parameters: readonly unknown[] = []) => {
      try {
        return (await execute<Row>(CompiledQuery.raw(sql, parameters as unknown[]))).rows;
      } catch (error) {
        const failure = toAclError(error, this.schema);
        this.#ended ||= failure.code === 'TRANSACTION_ENDED';
        throw failure;
      }
    };
  }

  async #withConnection<Result>(use: (connection: DatabaseConnection) => Promise<Result>): Promise<Result> {
    let connected = false;
    try {
      return await this.handle.getExecutor().provideConnection((connection) => {
        // Older versions of Kysely would go on using the connection, which by then may serve someone else.
        const { isCommitted, isRolledBack } = this.handle as { isCommitted?: boolean; isRolledBack?: boolean };
        if (isCommitted || isRolledBack || this.#ended) throw transactionEnded();
        connected = true;
        return use(connection);
      });
    } catch (error) {
      throw this.handle.isTransaction && !connected ? transactionEnded(error) : toAclError(error, this.schema);
    }
  }
}

/** The row of a statement that always gives exactly one. */
export async function queryRow<Row>(session: Session, sql: string, parameters?: readonly unknown[]): Promise<Row> {
  return (await session.query<Row>(sql, parameters))[0] as Row;
}

/** Runs an insert, update or delete, and gives the number of rows that it changed. */
export async function countChanged(session: Session, sql: string, parameters?: readonly unknown[]): Promise<number> {
  const counted = `with changed as (${sql} returning 1) select count(*)::integer from changed`;
  return (await queryRow<{ count: number }>(session, counted, parameters)).count;
}
