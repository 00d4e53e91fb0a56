import type { PGlite } from '@electric-sql/pglite';
import { Kysely, PostgresAdapter, PostgresIntrospector, PostgresQueryCompiler } from 'kysely';
import { invalid } from '../support/errors.js';
import { refuseOptions } from '../support/parse.js';
import { show } from '../support/text.js';
import { claim, requireUnclaimed } from './directory-claim.js';
import { PGliteDriver } from './pglite-driver.js';
import { snapshotOf, startEmpty, startFrom, startIn } from './pglite-start.js';

/**
 * A Kysely instance on PGlite, PostgreSQL compiled to WebAssembly: in memory, or kept in `directory`, which only one
 * process may open at a time. It has one connection, so statements wait for an open transaction to end.
 */
// biome-ignore lint/suspicious/noExplicitAny: Kysely's own database parameter, for users who declare no tables.
export async function openEmbedded<Tables = any>(directory?: string): Promise<Kysely<Tables>> {
  if (directory !== undefined && (typeof directory !== 'string' || directory === '')) {
    throw invalid(`directory must be a path, but is ${show(directory)}. Leave it out for a database in memory.`);
  }
  if (directory === undefined) return kyselyOn(await startEmpty());
  await requireUnclaimed(directory);
  return kyselyOn(await startIn(directory), await claim(directory));
}

/**
 * For tests. Gives a function that opens a new database in memory each time, as `prepare` left the first one. `prepare`
 * runs once, at the first call.
 */
// biome-ignore lint/suspicious/noExplicitAny: As above.
export function embeddedTemplate<Tables = any>(prepare: (db: Kysely<Tables>) => unknown): () => Promise<Kysely<Tables>>;
export function embeddedTemplate<Tables>(
  prepare: (db: Kysely<Tables>) => unknown,
  ...extra: unknown[]
): () => Promise<Kysely<Tables>> {
  refuseOptions(extra, 'embeddedTemplate');
  if (typeof prepare !== 'function') throw invalid(`prepare must be a function, but is ${show(prepare)}.`);

  async function build(): Promise<ArrayBuffer> {
    const pglite = await startEmpty();
    try {
      await prepare(await kyselyOn<Tables>(pglite));
      if (pglite.closed) throw invalid('prepare destroyed its database. Leave it open, so that it can be copied.');
      if (pglite.isInTransaction())
        throw invalid('prepare left a transaction open. Commit it, and await every statement.');
      return await snapshotOf(pglite);
    } finally {
      // Not through Kysely, which would wait for such a transaction.
      if (!pglite.closed) await pglite.close();
    }
  }

  let snapshot: Promise<ArrayBuffer> | undefined;
  return async () => {
    snapshot ??= build();
    return kyselyOn(await startFrom(await snapshot));
  };
}

async function kyselyOn<Tables>(pglite: PGlite, onClosed?: () => Promise<void>): Promise<Kysely<Tables>> {
  const driver = new PGliteDriver(pglite, onClosed);
  const db = new Kysely<Tables>({
    dialect: {
      createDriver: () => driver,
      createAdapter: () => new PostgresAdapter(),
      createIntrospector: (handle) => new PostgresIntrospector(handle),
      createQueryCompiler: () => new PostgresQueryCompiler(),
    },
  });
  // Kysely's destroy() skips a driver that was never used, which would leave PGlite open.
  await db.connection().execute(async () => undefined);
  return db;
}
