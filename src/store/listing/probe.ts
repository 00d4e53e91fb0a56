import { sql } from 'kysely';
import { callerKey } from '../../model/caller.js';
import type { Question } from '../../model/catalog.js';
import type { CatalogSource } from '../schema/settings.js';
import { read, type Store } from '../store.js';
import { call, idsBy, type Listing, questionsOf } from './listing.js';
import { FEW_IDS, type Sight } from './plans.js';

const REMEMBER_MS = 10_000;
const MOST_REMEMBERED = 500;
const LONGEST_KEY = 10_000;

interface Remembered {
  readonly sights: Sight[];
  readonly until: number;
  readonly commits: number;
}

const recentSights = new WeakMap<CatalogSource, Map<string, Remembered>>();

/**
 * A sight for each group of questions. A count or a next page usually follows, so they are remembered for a moment.
 * Without `mayRemember` it always asks the database, and so notices a role that another process has redefined.
 */
export async function sightsFor(
  store: Store,
  listing: Listing,
  groups: Question[][],
  mayRemember: boolean,
): Promise<Sight[]> {
  const { idType, path } = listing.column;
  const key = `${JSON.stringify([listing.type, groups, path])}${callerKey(listing.caller)}`;
  if (!mayRemember || idType === 'text' || idType === 'stored' || key.length > LONGEST_KEY)
    return probe(store, listing, groups);

  const recent = recentSights.get(store.catalogs) ?? new Map<string, Remembered>();
  const { commits } = store.ownWrites;
  const known = recent.get(key);
  if (known && known.commits === commits && performance.now() < known.until) return known.sights;

  const sights = await probe(store, listing, groups);
  if (recent.size >= MOST_REMEMBERED) recent.clear();
  recentSights.set(store.catalogs, recent.set(key, { sights, commits, until: performance.now() + REMEMBER_MS }));
  return sights;
}

/** The result of `acl_survey`. */
interface Survey {
  /** About how many ACLs there are, by the planner's statistics. */
  readonly objects: number;
  readonly partitions: number;
  /** The server's, such as 170002. */
  readonly version: number;
  /** Whether there has ever been an entry on an `every(type)`. */
  readonly hasTypeWide: boolean;
  readonly settings: string | null;
}

interface Found {
  readonly groups: { sizes: [ids: number, parents: number][]; uuids: boolean | null }[];
  readonly survey: Survey;
}

/** Looks, within bounds, at how much the caller can see. */
async function probe(store: Store, listing: Listing, groups: Question[][]): Promise<Sight[]> {
  const [schema, few] = [sql.raw(listing.schema), sql.lit(FEW_IDS)];
  const probes = groups.map((questions) => {
    const term = { ...listing, questions };
    const sizes = sql.join(questionsOf(term, FEW_IDS).map((each) => call(term, 'acl_estimate', each, few)));
    if (term.column.idType !== 'text') return sql`json_build_object('sizes', array[${sizes}], 'uuids', false)`;
    const ids = idsBy(term, 'acl_text_ids', questionsOf(term));
    return sql`(select json_build_object('sizes', sizes, 'uuids', case when ${few} > all(sizes) then exists (
                         select from unnest(${ids}) id where ${schema}.acl_is_uuid(id)) end)
                from (select array[${sizes}] offset 0) estimate (sizes))`;
  });
  const [column = null, table = null, namespace = null] = listing.column.path?.toReversed() ?? [];
  const [{ groups: found, survey }] = (await read<Found>(
    store,
    sql`select array[${sql.join(probes)}] as groups, ${call(listing, 'acl_survey', namespace, table, column)} as survey`,
  )) as [Found];
  const { roles, ownedTypes } = store.catalogs.from(survey.settings);
  return found.map(({ sizes, uuids }) => ({
    ids: sizes.reduce((sum, [ids]) => sum + ids, 0),
    parents: sizes.reduce((sum, [, parents]) => sum + parents, 0),
    objects: survey.objects,
    usesSharing: survey.hasTypeWide || roles.length > 0 || ownedTypes.length > 0,
    hasUuids: uuids ?? undefined,
    partitions: survey.partitions,
    seeksEachId: survey.version < 170_000,
  }));
}
