import type { Catalog } from '../../model/catalog.js';
import { isPublic } from '../../model/sid.js';
import { isTypeWide } from '../../model/type-wide.js';
import { AclError } from '../../support/errors.js';
import type { Progress } from '../../support/progress.js';
import type { Store } from '../store.js';
import { lockMemberships, lockNewTypeWide, lockTree } from '../writing/locks.js';
import { requireSharing } from '../writing/sharing-gate.js';
import { checkTermsForSpring, requireSpringCanRead } from '../writing/spring.js';
import { type Write, write } from '../writing/write.js';
import { warnOfSimilarNames } from './check-names.js';
import { checkTypes } from './check-types.js';
import { importEntries } from './import-entries.js';
import { importMemberships } from './import-memberships.js';
import { importObjects, importSids } from './import-objects.js';
import { type ImportRow, Staging } from './staging.js';

/** Takes the rows of one import. */
export interface RowSink {
  readonly catalog: Catalog;
  /** The number of rows so far. */
  readonly count: number;
  /** Throws if the row cannot be stored. It gives a promise, which must be awaited, only when a batch is sent. */
  add(place: number, row: ImportRow): Promise<void> | undefined;
}

export interface ImportRequest {
  /** Gives every row to the sink. It is called again if the import loses a race. */
  read(sink: RowSink): Promise<void>;
  /** Says in an error where the row with this place came from. */
  describe(place: number): string;
  readonly dryRun: boolean;
  readonly onProgress: ((progress: Progress) => void) | undefined;
}

export type ImportCounts = Record<'read' | 'changed', Record<ImportRow['table'], number>>;

/** Thrown to roll a dry run back. */
class DryRun extends AclError {
  readonly counts: ImportCounts;

  constructor(counts: ImportCounts) {
    super('INVALID_ARGUMENT', 'A dry run ends here.');
    this.counts = counts;
  }
}

/** Stages the rows, then merges them into the ACL tables, all or nothing. */
export function importRows(store: Store, request: ImportRequest): Promise<ImportCounts> {
  return write(store, (session) => stageAndMerge(session, request)).catch((error: unknown) =>
    error instanceof DryRun ? error.counts : Promise.reject(error),
  );
}

async function stageAndMerge(session: Write, request: ImportRequest): Promise<ImportCounts> {
  const staging = new Staging(session, request.describe);
  const { counts: read } = staging;
  let hasTypeWide = false;
  const sink: RowSink = {
    catalog: session.catalog,
    get count() {
      return read.objects + read.entries + read.memberships;
    },
    add(place, row) {
      requireRowAvailable(session.catalog, row);
      checkRowForSpring(session, row);
      hasTypeWide ||= row.table === 'entries' && isTypeWide(row.object);
      return staging.add(place, row);
    },
  };
  await staging.open();
  await request.read(sink);
  await staging.finish();

  if (read.objects > 0) await lockTree(session);
  if (read.memberships > 0) await lockMemberships(session);
  await checkTypes(staging);
  await importSids(staging);
  await warnOfSimilarNames(staging);
  const changed = { objects: 0, entries: 0, memberships: 0 };
  for (const [table, merge] of [
    ['memberships', importMemberships],
    ['objects', importObjects],
    ['entries', importEntries],
  ] as const) {
    request.onProgress?.({ step: `Writing ${table}`, rows: sink.count });
    changed[table] = await merge(staging);
  }
  if (hasTypeWide) await lockNewTypeWide(session);
  await staging.close();

  if (request.dryRun) throw new DryRun({ read, changed });
  return { read, changed };
}

function requireRowAvailable(catalog: Catalog, row: ImportRow): void {
  if (catalog.hasSharing || row.table === 'objects') return;
  if (row.table === 'memberships') {
    if (typeof row.expiresAt === 'number') requireSharing(catalog, 'A membership that expires');
    return;
  }
  if (isTypeWide(row.object)) requireSharing(catalog, 'every(type)');
  if (isPublic(row.sid)) requireSharing(catalog, `An entry for ${row.sid.name}`);
  if (row.role) requireSharing(catalog, `An entry for the role ${row.role}`);
}

function checkRowForSpring(session: Write, row: ImportRow): void {
  if (row.table === 'memberships') return;
  const sid = row.table === 'entries' ? row.sid : row.owner;
  requireSpringCanRead(session, row.object.type);
  if (sid) requireSpringCanRead(session, sid.name);
  if (row.table === 'entries') checkTermsForSpring(session, row.mask, row.expiresAt);
}
