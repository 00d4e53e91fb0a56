import type { Plan } from './predicate.js';

// Chooses a plan from how much the caller can see. That affects only the speed.

/** Up to this many ids, looking each one up is about as fast as any other plan, and does not depend on luck. */
export const FEW_IDS = 10_000;
/** The same for a statement that reads all its rows. More would be too slow where no index is used after all. */
const FEW_IDS_IN_ALL = 50_000;
/** With more, one pass through each partition's index is quicker than a search for each id. */
const FEW_IDS_TO_JOIN = 3000;

// About what the steps of a statement take. Being wrong by some factor costs at most that factor.
const MS_FOR_EACH = { walk: 0.03, parent: 0.0009, listedId: 0.0003, parentLookup: 0.006, seek: 0.002, joinedId: 0.006 };
const SIEVE_SET_UP_MS = 2;
const PAGE = 50;

/** About how much a caller can see. */
export interface Sight {
  readonly ids: number;
  /** The granted ACLs above those, and those with a grant of their own. */
  readonly parents: number;
  /** All ACLs, whoever may see them. */
  readonly objects: number;
  /** Whether the database has roles or rights of owners, or has ever had an entry on `every(type)`. */
  readonly usesSharing: boolean;
  /** Whether a text column has to match UUIDs. Missing if there were too many ids to look. */
  readonly hasUuids: boolean | undefined;
  /** Into how many partitions the id splits the listed table, or 0. */
  readonly partitions: number;
  /** Before PostgreSQL 17, an index starts from its root for each id of a list. */
  readonly seeksEachId: boolean;
}

interface Use {
  /** Whether the row has columns that name its parent. */
  readonly namesParent: boolean;
  readonly isComputed: boolean;
  readonly readsAll: boolean;
}

export function planFor(sight: Sight, { namesParent, isComputed, readsAll }: Use): Plan {
  const { ids, parents, hasUuids, seeksEachId } = sight;
  // With this many, a join can be quicker than searching each partition for the whole list of ids.
  const hasManyPartitions = sight.partitions > (seeksEachId ? 4 : 16);
  if (ids < (readsAll && hasUuids !== undefined ? FEW_IDS_IN_ALL : FEW_IDS)) {
    // With fewer ids, sorting all of their rows takes no longer than reading a page in order.
    const expectsNoTypeWide = !sight.usesSharing && (hasManyPartitions || (!readsAll && ids > 3 * PAGE));
    const slowerMs = ids * (hasManyPartitions ? MS_FOR_EACH.joinedId : seeksEachId ? MS_FOR_EACH.seek : 0);
    const joins = hasManyPartitions && (seeksEachId || ids < FEW_IDS_TO_JOIN);
    return { kind: 'ids', hasUuids: hasUuids === true, expectsNoTypeWide, hasManyPartitions, joins, slowerMs };
  }

  const sieveMs = SIEVE_SET_UP_MS + parents * MS_FOR_EACH.parent;
  const listMs = sieveMs / 2 + ids * MS_FOR_EACH.listedId;
  // For a very large set, give up sooner than the list would take: a page is long done by then, and a count should not
  // pay twice.
  const atMost = (milliseconds: number): number => Math.min(milliseconds, 30 + listMs / 10);
  if (readsAll) return { kind: 'rows', walkMs: listMs / 100 };
  if (isComputed || parents >= ids) return { kind: 'rows', walkMs: atMost(listMs) };

  const rowsForPage = (PAGE * Math.max(sight.objects, ids)) / ids;
  const lookupMs = namesParent ? 0 : rowsForPage * MS_FOR_EACH.parentLookup;
  const siftedPageMs = sieveMs + PAGE * MS_FOR_EACH.walk + lookupMs;
  // For a caller who sees most rows, walking is the quickest way to a page, so it gets ample time.
  const walkedPageMs = rowsForPage * MS_FOR_EACH.walk;
  const walkFor = (milliseconds: number): number =>
    atMost(Math.max(milliseconds, walkedPageMs < siftedPageMs - lookupMs ? 3 * walkedPageMs : 0));
  if (siftedPageMs + lookupMs > listMs) return { kind: 'rows', walkMs: walkFor(listMs / 4) };

  // Sifting by a column takes only twice as long as testing against the list, so that may go on for longer.
  const untilMs = 2 * sieveMs + Math.min(namesParent ? 2 * listMs : listMs, 60 + listMs / 4);
  const walkMs = walkFor(0.5 + 0.75 * parents * MS_FOR_EACH.parent);
  // A page that is merged from partitions has to find a further row in each of them.
  const pages = hasManyPartitions ? 2 : 1;
  return { kind: 'rows', walkMs, sift: { untilMs: pages * untilMs, passingMs: pages * atMost(2.5 * listMs) } };
}
