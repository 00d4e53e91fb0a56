import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { CheckedCaller } from '../model/caller.js';
import type { Catalog, Question } from '../model/catalog.js';
import { AclError } from '../model/errors.js';
import type { PermissionCheck } from '../model/permission.js';
import { allOf, anyOf, ask, type IdColumn, type Listing, type Plan, predicate } from './predicate.js';
import type { Store } from './store.js';

export interface WhereRequest {
  readonly caller: CheckedCaller;
  readonly type: string;
  readonly permission: PermissionCheck<string>;
  readonly column: IdColumn;
  /** Lets tests hold every plan to the same answers. */
  readonly plan?: Plan | undefined;
}

/** Up to this many ids, looking each one up is about as fast as any other plan, and does not depend on luck. */
const FEW_IDS = 10_000;

/** A condition that is never null, and true for exactly the rows on which the caller has the permission. */
export async function where(store: Store, request: WhereRequest): Promise<RawBuilder<SqlBool>> {
  const { catalogs, database } = store;
  const known = catalogs.last;
  try {
    const condition = known && (await build(store, known, request));
    if (condition && catalogs.last === known) return condition;
  } catch (error) {
    // Either may only mean that the settings have changed since they were last read.
    if (!(error instanceof AclError && ['UNKNOWN_PERMISSION', 'SETTINGS_CONFLICT'].includes(error.code))) throw error;
  }
  return build(store, await catalogs.read(database), request);
}

async function build(store: Store, catalog: Catalog, request: WhereRequest): Promise<RawBuilder<SqlBool>> {
  const { caller, type, column } = request;
  const { semantics, alternatives } = catalog.requirementOf(request.permission);
  const listing: Listing = { schema: store.database.schema, semantics, caller, type };

  // An "or" of "and"s of groups. Single questions share a group, so that one index scan serves them all.
  const singles = alternatives.filter(({ length }) => length === 1).flat();
  const terms = alternatives.filter(({ length }) => length > 1).map((questions) => questions.map((each) => [each]));
  if (singles.length > 0) terms.push([singles]);

  const plans = await probe(store, listing, terms.flat(), column);
  const conditionOf = (group: Question[]): RawBuilder<SqlBool> =>
    predicate(listing, group, column, request.plan ?? (plans.get(group) as Plan));
  return sql`(${column.expression} is not null and ${anyOf(terms.map((groups) => allOf(groups.map(conditionOf))))})`;
}

/** Looks, within bounds, at how much the caller can see. That chooses the plans, and has no part in the answer. */
async function probe(
  store: Store,
  listing: Listing,
  groups: Question[][],
  column: IdColumn,
): Promise<Map<Question[], Plan>> {
  const schema = sql.raw(listing.schema);
  const probes = groups.map((questions) => {
    const sizes = questions.map(
      (each) => sql`${schema}.acl_estimate(${ask(listing, each, FEW_IDS)}, ${sql.lit(FEW_IDS)})`,
    );
    if (column.idType !== 'text') return sql`concat(${sql.join(sizes, sql` + `)})`;
    const ids = questions.map((each) => sql`${schema}.acl_text_ids(${ask(listing, each)})`);
    return sql`(select concat(size, case when size < ${sql.lit(FEW_IDS)} and exists (
                         select from unnest((select ${sql.join(ids, sql` || `)})) id where ${schema}.acl_is_uuid(id)
                       ) then ' uuids' end)
                from (select ${sql.join(sizes, sql` + `)} offset 0) estimate (size))`;
  });
  const [row] = await store.database.run<{ probes: string; settings: string | null }>(
    sql`select concat_ws(',', ${sql.join(probes)}) as probes, (select value::text from ${schema}.acl_settings) as settings`,
  );
  store.catalogs.from(JSON.parse(row?.settings ?? 'null'));
  const results = row?.probes.split(',') ?? [];
  return new Map(groups.map((group, index) => [group, planFor(results[index] ?? '')]));
}

function planFor(result: string): Plan {
  const size = Number.parseFloat(result);
  if (size < FEW_IDS) return { kind: 'ids', hasUuids: result.endsWith('uuids') };
  // Go on row by row for about as long as the walk down would take, so that neither choice can be far wrong. For
  // very large sets give up sooner: a page is long done by then, and a count should not pay twice.
  return { kind: 'rows', budgetMs: Math.round(Math.min(size * 0.0004, 30 + size * 0.00003, 60_000)) };
}
