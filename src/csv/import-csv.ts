import iconv from 'iconv-lite';
import { z } from 'zod';
import type { Acl } from '../acl/acl.js';
import { type RowSink, transferOf } from '../acl/internal/transfer.js';
import { AclError, reasonOf } from '../support/errors.js';
import { bytes, callback, parse } from '../support/parse.js';
import type { Progress } from '../support/progress.js';
import { rowOf } from './cells.js';
import type { Table } from './columns.js';
import { parseOptions } from './options.js';
import { recordsOf } from './records.js';
import { type CsvFile, faultAt, Source } from './source.js';

export interface ImportOptions {
  /** Does everything, then rolls it back. */
  readonly dryRun?: boolean | undefined;
  /** For files that are not UTF-8, UTF-16 or Windows-1252. */
  readonly encoding?: string | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export interface ImportResult {
  readonly dryRun: boolean;
  readonly files: { readonly name: string; readonly encoding: string | undefined }[];
  readonly read: Record<Table, number>;
  /** What was added or replaced. All are 0 when an import is repeated. */
  readonly changed: Record<Table, number>;
}

const filesSchema = z
  .array(
    z.union([
      z.string(),
      z.instanceof(URL),
      z.strictObject({ name: z.string(), content: z.union([z.string(), bytes]) }),
    ]),
  )
  .min(1);
const optionsSchema = z.strictObject({
  dryRun: z.boolean().default(false),
  encoding: z
    .string()
    .refine((name) => iconv.encodingExists(name), 'expected an encoding such as windows-1251')
    .optional(),
  onProgress: callback<(progress: Progress) => void>().optional(),
});

/** A row's place is its file's number times this, plus its line. */
const LINES_PER_FILE = 2 ** 32;

/** The row is well formed, and the remedy lies with the database. */
function isUnavailable(error: unknown): error is AclError {
  return error instanceof AclError && (error.code === 'UPGRADE_NOT_FINISHED' || error.code === 'NEEDS_BITWISE');
}

/** Imports objects, entries and memberships, all or nothing. Files and rows may come in any order. */
export function importCsv(acl: Acl, files: readonly CsvFile[], options?: ImportOptions): Promise<ImportResult>;
export async function importCsv(
  acl: Acl,
  files: readonly CsvFile[],
  options: ImportOptions = {},
  ...extra: unknown[]
): Promise<ImportResult> {
  const transfer = transferOf(acl, 'acl');
  const { dryRun, encoding, onProgress } = parseOptions(optionsSchema, options, extra);
  const sources = parse(filesSchema, files, 'files').map((file) => new Source(file, encoding));
  const describe = (place: number): string =>
    `${sources[Math.floor(place / LINES_PER_FILE)]?.name}, line ${place % LINES_PER_FILE}`;

  const read = async (sink: RowSink): Promise<void> => {
    for (const [index, source] of sources.entries()) {
      const report = (): void => onProgress?.({ step: `Reading ${source.name}`, rows: sink.count });
      report();
      for await (const record of recordsOf(source)) {
        let sending: Promise<void> | undefined;
        try {
          sending = sink.add(index * LINES_PER_FILE + record.line, rowOf(record, sink.catalog, transfer.types));
        } catch (error) {
          if (!isUnavailable(error)) throw faultAt(source, record.line, reasonOf(error), error);
          throw new AclError(error.code, `${source.name}, line ${record.line}: ${reasonOf(error)}`, { cause: error });
        }
        if (sending) await sending.then(report);
      }
    }
  };
  const counts = await transfer.importRows({ read, describe, dryRun, onProgress });
  return { dryRun, files: sources.map(({ name, encoding }) => ({ name, encoding })), ...counts };
}
