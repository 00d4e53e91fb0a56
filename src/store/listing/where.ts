import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { CheckedCaller } from '../../model/caller.js';
import type { Catalog, Question, Requirement } from '../../model/catalog.js';
import { bitsOf, type PermissionCheck, permissionsIn, union } from '../../model/permission.js';
import { AclError } from '../../support/errors.js';
import { arrayText } from '../connection/parameters.js';
import { readerOf, type Store } from '../store.js';
import { allOf, anyOf, type Condition, type IdColumn, type Listing } from './listing.js';
import { planFor, type Sight } from './plans.js';
import { hasId, type Plan, predicate } from './predicate.js';
import { sightsFor } from './probe.js';

export interface WhereRequest {
  readonly caller: CheckedCaller;
  readonly type: string;
  readonly permission: PermissionCheck<string>;
  /** That of a tracked table comes from the record. */
  readonly column: IdColumn | ((catalog: Catalog) => IdColumn);
  readonly readsAll?: boolean | undefined;
  /** Lets tests hold every plan to the same answers. */
  readonly plan?: Plan | undefined;
}

/** The questions of one term. A row must be granted some question of each group. */
type Groups = Question[][];

type Combine = (
  schema: string,
  alternatives: Requirement['alternatives'],
  conditionsFor: (terms: Groups[]) => Promise<Condition[][]>,
) => Promise<Condition>;

/** There are 32 bits, so more questions than this repeat some. */
const MOST_QUESTIONS = 32;

/** A condition that is never null, and true for exactly the rows on which the caller has the permission. */
export async function where(store: Store, request: WhereRequest): Promise<RawBuilder<SqlBool>> {
  const { catalogs } = store;
  const { last } = catalogs;
  const known = typeof request.column === 'function' && !last?.tracked.has(request.type) ? undefined : last;
  try {
    const condition = known && (await build(store, known, request));
    if (condition && catalogs.last === known) return condition;
  } catch (error) {
    // Either may only mean that the settings have changed since they were last read.
    if (!(error instanceof AclError && ['UNKNOWN_PERMISSION', 'SETTINGS_CONFLICT'].includes(error.code))) throw error;
  }
  return build(store, await catalogs.read(readerOf(store)), request);
}

async function build(store: Store, catalog: Catalog, request: WhereRequest): Promise<RawBuilder<SqlBool>> {
  const { caller, type } = request;
  const column = typeof request.column === 'function' ? request.column(catalog) : request.column;
  const { alternatives } = catalog.requirementOf(request.permission);
  const roles = rolesIn(catalog, request.permission);
  const meaning = [catalog.meaning, ...roles].join(' ');
  const isBitwise = catalog.semantics === 'bitwise';
  const listing: Listing = { schema: store.database.schema, meaning, mayBeTypeWide: isBitwise, caller, type, column };

  const conditionsFor = async (terms: Groups[]): Promise<Condition[][]> => {
    const sights = [...(await sightsFor(store, listing, terms.flat(), roles.length === 0))];
    const use = {
      namesParent: Boolean(column.row?.parents.length),
      isComputed: column.isComputed === true,
      readsAll: request.readsAll === true,
    };
    return terms.map((groups) => {
      const ofTerm = sights.splice(0, groups.length);
      const narrowest = ofTerm.reduce((a, b) => (b.ids < a.ids ? b : a));
      return groups.map((questions, index) => {
        const sight = ofTerm[index] as Sight;
        const plan = request.plan ?? planFor(sight, use);
        return predicate(
          { ...listing, questions },
          plan.kind === 'ids' ? { ...plan, onlyTests: sight !== narrowest } : plan,
        );
      });
    });
  };
  const granted = await (isBitwise && alternatives.flat().length > MOST_QUESTIONS ? bitByBit : termByTerm)(
    listing.schema,
    alternatives,
    conditionsFor,
  );
  return sql`(${hasId(listing)} and ${granted})`;
}

/** Each role that the check names, with its bits. The expression is good only for as long as those stay the same. */
function rolesIn(catalog: Catalog, check: PermissionCheck<string>): string[] {
  const named = permissionsIn(check).map((permission) => catalog.grantableOf(permission));
  return [...new Set(named.flatMap(({ role, mask }) => (role ? [`${role.toLowerCase()}=${mask}`] : [])))];
}

/** An "or" of "and"s, which an index can serve. */
const termByTerm: Combine = async (_, alternatives, conditionsFor) => {
  // Single questions share a group, so that one index scan serves them all.
  const singles = alternatives.filter(({ length }) => length === 1).flat();
  const terms = alternatives.filter(({ length }) => length > 1).map((questions) => questions.map((each) => [each]));
  if (singles.length > 0) terms.push([singles]);
  return anyOf((await conditionsFor(terms)).map(allOf));
};

/** Works out which bits a row has, each once, and then compares the masks. Its size does not grow with their number. */
const bitByBit: Combine = async (schema, alternatives, conditionsFor) => {
  const masks = alternatives.map((questions) => union(questions.flat()));
  const bits = bitsOf(union(masks));
  const [conditions = []] = await conditionsFor([bits.map((bit) => [[bit]])]);
  const held = bits.map((bit, index) => sql`(case when ${conditions[index]} then ${sql.lit(bit | 0)} else 0 end)`);
  return sql`${sql.raw(schema)}.acl_holds_any_mask(${sql.join(held, sql` | `)}, ${arrayText(masks.map((mask) => mask | 0))})`;
};
