import type { Catalog } from '../../model/catalog.js';
import { MAX_DEPTH, tooDeep } from '../../model/decision.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import type { Sid } from '../../model/sid.js';
import { selectRow } from '../connection/session.js';
import type { PageRequest } from '../paging.js';
import { readerOf, type Store } from '../store.js';
import { type Access, type AccessPage, type Holding, holdingSql, pageOf, parseCursor, startAt } from './rows.js';

export interface InheritedAccess<
  Custom extends string = string,
  Type extends string = string,
  Role extends string = string,
> extends Access<Custom, Type, Role> {
  /** `false` only for the object's own rows. */
  readonly inherited: boolean;
}

/** The levels that `acl_access_to` gives to `every(type)`, to the object, and to what it inherits from. */
const LEVELS = {
  type: [0, 0],
  own: [1, 1],
  ancestors: [2, MAX_DEPTH],
  passedDown: [1, MAX_DEPTH],
  all: [0, MAX_DEPTH],
} as const;
/** The parts of `acl_access_of`. */
const PARTS = { owned: [0, 0], entries: [1, 1], all: [0, 1] } as const;

export type SectionTo = keyof typeof LEVELS;
export type SectionOf = keyof typeof PARTS;

/** The first holding may have no rows left, and one more tells whether there is a next page. */
const SPARE_HOLDINGS = 2;

async function readHoldings<Row extends Holding>(
  store: Store,
  query: string,
  parameters: readonly unknown[],
): Promise<{ holdings: Row[]; catalog: Catalog }> {
  const { schema } = store.database;
  const { settings, holdings } = await selectRow<{ settings: string | null; holdings: Row[] | null }>(
    readerOf(store),
    `select (select value::text from ${schema}.acl_settings) as settings,
            (select json_agg(holding order by holding.place) from (${query}) holding) as holdings`,
    parameters,
  );
  return { holdings: holdings ?? [], catalog: store.catalogs.from(settings) };
}

/** Only the whole list claims to be in the order in which a check looks, which holds only under `'bitwise'`. */
export async function accessTo(
  store: Store,
  object: ObjectIdentity,
  { after, limit }: PageRequest,
  section: SectionTo = 'all',
): Promise<AccessPage<InheritedAccess>> {
  const { schema } = store.database;
  const [first, last] = LEVELS[section];
  const isValid = ([level = -1, pass = -1]: number[]): boolean =>
    level >= first && level <= last && pass >= 0 && pass <= 5;
  const cursor = parseCursor('to', after, isValid) ?? startAt(first, 0);
  const { holdings, catalog } = await readHoldings<Holding & { level: number }>(
    store,
    `select a.ordinality as place, a.level, concat_ws(':', a.level, a.pass, a.holder) as position, named.*
     from ${schema}.acl_access_to($1, $2, $3, $4, $5, $6) with ordinality a
     left join lateral ${holdingSql(schema, 'a.acl', 'a.holder', 'a.is_owner', 'e.granting = a.is_granting')} named on true`,
    [object.type, object.id, ...cursor.position, limit + SPARE_HOLDINGS],
  );
  if (section === 'all') catalog.requireBitwise('accessTo');
  if (last === MAX_DEPTH && holdings.some(({ level }) => level > last)) throw tooDeep(object);
  const marked = holdings
    .filter(({ level }) => level <= last)
    .map((holding) => ({ ...holding, extra: { inherited: holding.level !== 1 } }));
  return pageOf('to', marked, catalog, cursor, limit);
}

export async function accessOf(
  store: Store,
  sid: Sid,
  { type, after, limit }: PageRequest & { type?: string | undefined },
  section: SectionOf = 'all',
): Promise<AccessPage> {
  const { schema } = store.database;
  const [first, last] = PARTS[section];
  const cursor = parseCursor('of', after, ([part]) => part === first || part === last) ?? startAt(first);
  const { holdings, catalog } = await readHoldings<Holding & { part: number }>(
    store,
    `select a.ordinality as place, a.part, concat_ws(':', a.part, a.acl_class, a.acl) as position, named.*
     from ${schema}.acl_sid holder,
          lateral ${schema}.acl_access_of(holder.id, $3, $4, $5, $6, $7) with ordinality a,
          lateral ${holdingSql(schema, 'a.acl', 'holder.id', 'a.part = 0')} named
     where holder.principal = $1 and holder.sid = $2`,
    [sid.kind === 'principal', sid.name, type ?? null, ...cursor.position, limit + SPARE_HOLDINGS],
  );
  if (section === 'all') catalog.requireBitwise('accessOf');
  const wanted = holdings.filter(({ part }) => part <= last);
  return pageOf('of', wanted, catalog, cursor, limit);
}
