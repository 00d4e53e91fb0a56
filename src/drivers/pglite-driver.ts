import type { PGliteInterface } from '@electric-sql/pglite';
import { type CompiledQuery, type DatabaseConnection, PostgresDriver, type QueryResult } from 'kysely';

function withNodesDates(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withNodesDates);
  return value instanceof Date ? structuredClone(value) : value;
}

/** PGlite as a pool of one. Kysely 0.28 has no dialect for it; transactions and savepoints are those of `pg`. */
export class PGliteDriver extends PostgresDriver {
  readonly #pglite: PGliteInterface;
  readonly #connection: DatabaseConnection;
  readonly #onClosed: (() => Promise<void>) | undefined;
  #lastInLine: Promise<void> = Promise.resolve();
  #release: (() => void) | undefined;

  constructor(pglite: PGliteInterface, onClosed?: () => Promise<void>) {
    super({ pool: undefined as never });
    this.#pglite = pglite;
    this.#onClosed = onClosed;
    // Under Jest, PGlite runs outside the sandbox, and does not know the sandbox's dates.
    const adapt = pglite instanceof Object ? (value: unknown) => value : withNodesDates;
    const executeQuery = async <Row>({ sql, parameters }: CompiledQuery): Promise<QueryResult<Row>> => {
      const { rows, affectedRows = 0 } = await pglite.query<Row>(sql, parameters.map(adapt));
      return { rows, numAffectedRows: BigInt(affectedRows) };
    };
    this.#connection = {
      executeQuery,
      // PGlite gives a result all at once.
      async *streamQuery<Row>(query: CompiledQuery) {
        yield await executeQuery<Row>(query);
      },
    };
  }

  override async init(): Promise<void> {}

  override async acquireConnection(): Promise<DatabaseConnection> {
    const previous = this.#lastInLine;
    let release: (() => void) | undefined;
    this.#lastInLine = new Promise((resolve) => {
      release = resolve;
    });
    await previous;
    this.#release = release;
    return this.#connection;
  }

  override async releaseConnection(): Promise<void> {
    this.#release?.();
  }

  override async destroy(): Promise<void> {
    await this.#lastInLine;
    await this.#pglite.close();
    await this.#onClosed?.();
  }
}
