import { CompiledQuery, type DatabaseConnection, type Kysely, type RawBuilder } from 'kysely';
import { invalid } from '../model/errors.js';
import { show } from '../model/text.js';
import { isRetryable, toAclError, transactionEnded } from './database-error.js';
import { asIdentifier } from './schema-name.js';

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

export function checkHandle(db: unknown, argument: string): AnyKysely {
  if (typeof (db as AnyKysely | undefined)?.getExecutor === 'function') return db as AnyKysely;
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

  /** For SQL that is put together from parts. */
  run<Row>(statement: RawBuilder<unknown>): Promise<Row[]> {
    const { sql, parameters } = statement.compile(this.handle.withoutPlugins());
    return this.query(sql, parameters);
  }

  /**
   * Runs `work` all or nothing, in a transaction of its own or under a savepoint in the caller's, and again if it
   * loses a race. It holds the connection throughout, so a rollback cannot undo one of the caller's own statements.
   */
  atomically<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    const ownsTransaction = !this.handle.isTransaction;
    const { begin, commit, rollback } = ownsTransaction ? TRANSACTION : SAVEPOINT;
    const attempts = async (session: Session): Promise<Result> => {
      for (let attempt = 1; ; attempt++) {
        await session.query(begin);
        try {
          const result = await work(session);
          await session.query(commit);
          return result;
        } catch (error) {
          // If even this fails the connection is gone, and the first error says why.
          for (const statement of rollback) await session.query(statement).catch(() => Promise.reject(error));
          if (attempt === MAX_ATTEMPTS || !isRetryable(error, ownsTransaction)) throw error;
        }
      }
    };
    return this.#withConnection((connection) =>
      exclusively(connection, (execute) => attempts({ schema: this.schema, query: this.#queryBy(execute) })),
    );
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

type Execute = DatabaseConnection['executeQuery'];

/**
 * Makes every other statement on the connection wait for `work`. Older versions of Kysely send a transaction's
 * `rollback` without waiting their turn, after which the rest of a write would be committed statement by statement.
 */
async function exclusively<Result>(
  connection: DatabaseConnection,
  work: (execute: Execute) => Promise<Result>,
): Promise<Result> {
  const original = connection.executeQuery;
  const execute: Execute = original.bind(connection);
  const done = work(execute);
  const ended = done.then(restore, restore);
  connection.executeQuery = (...args) => ended.then(() => execute(...args));
  return done;

  function restore(): void {
    connection.executeQuery = original;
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
