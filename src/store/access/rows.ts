import type { Catalog } from '../../model/catalog.js';
import type { Terms } from '../../model/entry.js';
import { ObjectIdentity } from '../../model/object-identity.js';
import { type Permission, union } from '../../model/permission.js';
import { type Sid, storedSid } from '../../model/sid.js';
import { shown } from '../../model/type-wide.js';
import { invalid } from '../../support/errors.js';
import { entryTextSql, parseEntry } from '../reading/rows.js';

/** What one SID is granted, or denied, on one object until one moment. */
export interface Access<Custom extends string = string, Type extends string = string, Role extends string = string> {
  readonly sid: Sid;
  /** Where it is stored, which may be `every(type)`. */
  readonly object: ObjectIdentity<Type>;
  readonly source: 'entry' | 'owner';
  readonly granting: boolean;
  readonly roles: Role[];
  /** Those of the roles too. */
  readonly permissions: Permission<Custom>[];
  readonly expiresAt: Date | null;
}

export interface AccessPage<Row = Access> {
  readonly access: Row[];
  /** Pass it as `after` for the next page. It is `null` only when there are no more. */
  readonly next: string | null;
}

/** One SID on one ACL, as SQL gives it. It makes a row for each effect and expiry among its entries. */
export interface Holding {
  /** Three whole numbers that say where it is in the order. */
  position: string;
  type: string;
  id: string;
  principal: boolean;
  name: string;
  /** `null` for an ownership. */
  entries: string[] | null;
}

/** SQL for the columns of a holding but its position. `condition` picks among the SID's entries, whose alias is `e`. */
export function holdingSql(schema: string, acl: string, sid: string, isOwner: string, condition = 'true'): string {
  return `(select c.class as type, o.object_id_identity::text as id, s.principal, s.sid as name,
                  case when not (${isOwner}) then
                    array(select ${entryTextSql(schema)} from ${schema}.acl_entries_on(o.id, s.id) e
                          where ${condition} order by e.ace_order)
                  end as entries
           from ${schema}.acl_object_identity o, ${schema}.acl_class c, ${schema}.acl_sid s
           where o.id = ${acl} and c.id = o.object_id_class and s.id = ${sid}
           offset 0)`;
}

const LOWEST_ID = '-9223372036854775807';

/** Orders the rows of one holding: denials first, and of each effect the permanent row, then by expiry. */
type RowKey = readonly [granting: number, expiresAt: number];

const keyOf = ({ granting, expiresAt }: Access): RowKey => [Number(granting), Number(expiresAt)];
const compare = (a: RowKey, b: RowKey): number => a[0] - b[0] || a[1] - b[1];

export interface Cursor {
  readonly position: readonly string[];
  /** The key of the first row that is wanted of that holding. A count would slip when rows come and go between pages. */
  readonly from: RowKey;
}

/** `kind` keeps the cursors of one listing from being taken for another's. */
export function parseCursor(
  kind: string,
  after: string | undefined,
  isValid: (position: number[]) => boolean,
): Cursor | undefined {
  if (after === undefined) return undefined;
  const [given, ...parts] = after.split(':');
  const isWellFormed = given === kind && parts.length === 5 && parts.every((part) => /^-?\d{1,18}$/.test(part));
  if (!isWellFormed || !isValid(parts.map(Number))) throw invalid('options.after must be the next of an earlier page.');
  return { position: parts.slice(0, 3), from: [Number(parts[3]), Number(parts[4])] };
}

/** The cursor before all holdings whose position begins with these numbers. */
export function startAt(...leading: number[]): Cursor {
  return { position: [...leading.map(String), LOWEST_ID, LOWEST_ID].slice(0, 3), from: [0, 0] };
}

export function pageOf<Extra>(
  kind: string,
  holdings: readonly (Holding & { extra?: Extra })[],
  catalog: Catalog,
  { position, from }: Cursor,
  limit: number,
): AccessPage<Access & Extra> {
  const access: (Access & Extra)[] = [];
  for (const holding of holdings) {
    const isResumed = holding.position === position.join(':');
    for (const row of rowsOf(holding, catalog)) {
      if (isResumed && compare(keyOf(row), from) < 0) continue;
      if (access.length === limit) return { access, next: [kind, holding.position, ...keyOf(row)].join(':') };
      access.push({ ...row, ...(holding.extra as Extra) });
    }
  }
  return { access, next: null };
}

function rowsOf({ type, id, principal, name, entries }: Holding, catalog: Catalog): Access[] {
  const toRow = (terms: readonly Pick<Terms, 'role' | 'mask'>[], granting: boolean, expiresAt?: number): Access => ({
    sid: storedSid(principal, name),
    object: shown(new ObjectIdentity(type, id)),
    source: entries ? 'entry' : 'owner',
    granting,
    roles: [...new Set(terms.flatMap(({ role }) => role ?? []))],
    permissions: catalog.namesOf(union(terms.map(({ mask }) => mask))),
    expiresAt: expiresAt === undefined ? null : new Date(expiresAt),
  });
  if (!entries) return [toRow(catalog.ownerHas(type), true)];

  const groups = new Map<string, [Terms, ...Terms[]]>();
  for (const entry of entries.map((text) => parseEntry(text, catalog))) {
    const key = `${entry.granting} ${entry.expiresAt}`;
    if (!groups.get(key)?.push(entry)) groups.set(key, [entry]);
  }
  const rows = Array.from(groups.values(), (group) => toRow(group, group[0].granting, group[0].expiresAt));
  return rows.sort((a, b) => compare(keyOf(a), keyOf(b)));
}
