import { mkdir } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { PGlite, PGliteOptions } from '@electric-sql/pglite';
import { asAclError } from '../support/errors.js';
import { optionalPeer } from '../support/optional-peer.js';
import { show } from '../support/text.js';

/** The data directory of a new database. `initdb` takes seconds to make one, so later databases start from a copy. */
let empty: Promise<ArrayBuffer> | undefined;

async function start(place: string, options: () => PGliteOptions | Promise<PGliteOptions>): Promise<PGlite> {
  const { PGlite } = await optionalPeer(import('@electric-sql/pglite'), '@electric-sql/pglite', 'openEmbedded');
  return opening(place, async () => PGlite.create(await options()));
}

async function opening<Result>(place: string, work: () => Promise<Result>): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    throw asAclError(error, 'DATABASE_ERROR', `PGlite could not open ${show(place)}`);
  }
}

export function startIn(directory: string): Promise<PGlite> {
  return start(directory, async () => {
    await mkdir(directory, { recursive: true });
    return { dataDir: resolve(directory) };
  });
}

export function startFrom(snapshot: ArrayBuffer): Promise<PGlite> {
  // PGlite asks the blob for its bytes and no more, and a real blob is slow to give them.
  const loadDataDir = Object.assign(new Blob([]), { arrayBuffer: async () => snapshot.slice(0) });
  return start('memory', () => ({ loadDataDir }));
}

export async function startEmpty(): Promise<PGlite> {
  if (empty) return startFrom(await empty);
  const first = start('memory', () => ({}));
  empty = first.then(async (pglite) => {
    await slim(pglite);
    return snapshotOf(pglite);
  });
  try {
    await empty;
  } catch (error) {
    empty = undefined;
    await first.then((pglite) => pglite.close()).catch(() => undefined);
    throw error;
  }
  return first;
}

/** A copy of the data directory, from which any number of databases can start. */
export function snapshotOf(pglite: PGlite): Promise<ArrayBuffer> {
  return opening('memory', async () => {
    // Otherwise each copy would replay the log, which also makes sequences skip ahead.
    await pglite.exec('checkpoint');
    return (await pglite.dumpDataDir('none')).arrayBuffer();
  });
}

/** Takes out what would cost each copy time, and is of no use in memory. */
function slim(pglite: PGlite): Promise<void> {
  return opening('memory', async () => {
    await pglite.exec("alter system set shared_buffers = '16MB'");
    // They are two thirds of the files, and PGlite cannot connect to another database.
    const { rows } = await pglite.query<{ name: string }>(
      'select quote_ident(datname) as name from pg_database where datname <> current_database()',
    );
    for (const { name } of rows) {
      await pglite.exec(`alter database ${name} is_template false`);
      await pglite.exec(`drop database ${name}`);
    }
  });
}
