import { setTimeout as sleep } from 'node:timers/promises';
import { AclError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import type { Database } from '../connection/database.js';
import { sqlStateOf } from '../connection/database-error.js';
import { asLiteral } from '../connection/schema-name.js';
import type { Session } from '../connection/session.js';
import { SHORTEST_WAIT_MS, shortWaitSql } from './install.js';

const LOCK_NOT_AVAILABLE = '55P03';
const CHANGED_SETTINGS = ['lock_timeout', 'check_function_bodies', 'jit', 'client_min_messages'];
/** postgres.js prints each notice, such as "does not exist, skipping", with the whole text of the migration. */
const NO_NOTICES = 'set local client_min_messages = warning';

/** Keeps migrations of one schema apart. It ends with the transaction, so that it works through PgBouncer. */
export function migrationLockSql(schemaName: string, lock = 'pg_advisory_xact_lock'): string {
  return `select ${lock}(hashtextextended('kysely-acl ' || ${asLiteral(schemaName)}, 0))::text`;
}

/** Sends many statements as one, which not every driver would take otherwise. */
export async function runAll(session: Session, statements: readonly string[]): Promise<void> {
  if (statements.length === 0) return;
  await session.query(`do $migration$ begin execute $sql$\n${statements.join(';\n')}\n$sql$; end $migration$`);
}

/** The transaction may be the caller's, and go on after the migration. */
async function restoringSettings<Result>(session: Session, work: () => Promise<Result>): Promise<Result> {
  const before = await session.query(`select current_setting(name) from unnest($1::text[]) name`, [CHANGED_SETTINGS]);
  const result = await work();
  await session.query('select set_config(name, value, true) from unnest($1::text[], $2::text[]) s (name, value)', [
    CHANGED_SETTINGS,
    before,
  ]);
  return result;
}

/** Runs the transactions of one migration. Each steps back from a lock that is taken, and tries again for a while. */
export class Migrator {
  readonly database: Database;
  readonly #onProgress: (progress: Progress) => void;
  readonly #lockTimeoutMs: number;

  constructor(database: Database, lockTimeoutMs: number, onProgress: (progress: Progress) => void) {
    this.database = database;
    this.#lockTimeoutMs = lockTimeoutMs;
    this.#onProgress = onProgress;
  }

  report(step: string, rows = 0): void {
    this.#onProgress({ step, rows });
  }

  /** For work that changes the schema. It waits for another migration for as long as that takes. */
  exclusively<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.transaction(work, true);
  }

  async transaction<Result>(work: (session: Session) => Promise<Result>, isExclusive = false): Promise<Result> {
    let start: number | undefined;
    const spentMs = (): number => (start === undefined ? 0 : performance.now() - start);
    for (let pauseMs = 100; ; pauseMs = Math.min(2 * pauseMs, 800)) {
      try {
        return await this.database.atomically((session) =>
          restoringSettings(session, async () => {
            if (isExclusive) await this.#lockOthersOut(session);
            start ??= performance.now();
            // The wait grows slowly, since transactions that overlap may never all end within the shortest.
            await runAll(session, [NO_NOTICES, ...shortWaitSql(Math.max(SHORTEST_WAIT_MS, spentMs() / 15))]);
            return work(session);
          }),
        );
      } catch (error) {
        const { cause } = error as Error;
        if (sqlStateOf(cause) !== LOCK_NOT_AVAILABLE) throw error;
        if (spentMs() >= this.#lockTimeoutMs) throw this.#gaveUp(cause);
        this.report('Waiting for a lock that another transaction holds');
        // Lets the checks that have queued up through, and keeps several migrations from trying in step.
        await sleep(pauseMs * (1 + Math.random()));
      }
    }
  }

  async #lockOthersOut(session: Session): Promise<void> {
    const { schemaName } = this.database;
    const [isFree] = await session.query(migrationLockSql(schemaName, 'pg_try_advisory_xact_lock'));
    if (isFree === 'true') return;
    this.report('Waiting for another migration');
    await session.query('set local lock_timeout = 0');
    await session.query(migrationLockSql(schemaName));
  }

  #gaveUp(cause: unknown): AclError {
    return new AclError(
      'DATABASE_ERROR',
      `The migration gave up waiting for a lock on the tables in schema ${this.database.schema}, or on a tracked table, which another ` +
        'transaction holds. Find it in pg_stat_activity, and migrate again once it has ended, or raise lockTimeoutMs.',
      { cause },
    );
  }
}
