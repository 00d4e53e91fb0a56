import { underSavepoint } from '../../store/connection/atomic.js';
import { type Lend, type Link, linkThrough, type Send } from '../../store/connection/link.js';
import { inTurn } from './turns.js';

/** A PGlite instance, or one of its transactions. */
export interface PGliteClient {
  query(sql: string, parameters?: unknown[]): Promise<{ rows: unknown[] }>;
  transaction?<Result>(work: (transaction: PGliteClient) => Promise<Result>): Promise<Result>;
  readonly closed: boolean;
  readonly waitReady?: Promise<void>;
}

const sendBy =
  (query: PGliteClient['query']): Send =>
  async (sql, parameters) =>
    (await query(sql, parameters as unknown[])).rows;

export function pgliteLink(client: PGliteClient): Link {
  const transaction = client.transaction?.bind(client) as NonNullable<PGliteClient['transaction']>;
  const lend: Lend = async (use) => {
    // While it starts, PGlite itself calls `query`.
    await client.waitReady;
    return inTurn(client, 'query', (query) =>
      use({
        send: sendBy(query),
        join: (useAttempt) => useAttempt(underSavepoint(sendBy(query))),
        // With a single connection, every isolation level gives the same results.
        inOwnTransaction: (work) => transaction((own) => work(sendBy(own.query.bind(own)))),
      }),
    );
  };
  return { ...linkThrough(lend, !transaction), hasEnded: () => !transaction && client.closed };
}
