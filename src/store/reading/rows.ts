import type { Catalog } from '../../model/catalog.js';
import type { Audit, StoredEntry } from '../../model/entry.js';
import { storedSid } from '../../model/sid.js';
import type { SidRow } from '../../model/subject.js';
import { unreadable } from '../connection/database-error.js';

// The compact forms that the functions in this folder's .sql files return.

export type SidFields = [id: string, principal: string, name: string, memberOf: string];

/** The items of a `bigint[]` in its text form. A null stays the word NULL, which is no row's id. */
export function parseIds(array: string | null): string[] {
  return !array || array === '{}' ? [] : array.slice(1, -1).split(',');
}

/** A row id as the key of a map. A number is much quicker to read and to find, but is exact only up to 15 digits. */
export type RowKey = number | string;

export function rowKey(id: string): RowKey {
  return id.length < 16 ? Number(id) : id;
}

/** The items of a `bigint[]` in its text form, as keys. A null becomes NaN, which is no row's key. */
export function parseKeys(array: string | null): RowKey[] {
  const keys: RowKey[] = [];
  if (!array || array === '{}') return keys;
  for (let start = 1, end = 1, value = 0; end < array.length; end++) {
    const digit = array.charCodeAt(end) - 48;
    if (digit >= 0 && digit <= 9) value = 10 * value + digit;
    else if (array[end] === ',' || array[end] === '}') {
      keys.push(end - start < 16 && value >= 0 ? value : rowKey(array.slice(start, end)));
      start = end + 1;
      value = 0;
    } else value = Number.NaN;
  }
  return keys;
}

/** The rows of a `bigint[][]` in its text form, each still with its commas. */
export function parseRows(array: string | null): string[] {
  return !array || array.length <= 2 ? [] : array.slice(2, -2).split('},{');
}

export function parseSid([id, principal, name, memberOf]: SidFields): SidRow {
  if (typeof id !== 'string' || typeof name !== 'string') throw unreadable();
  const sid = storedSid(principal === 'true', name);
  if (!memberOf.includes('@')) return { id, sid, memberOf: parseIds(memberOf) };
  const pairs = parseIds(memberOf).map((item) => item.split('@') as [authority: string, seconds?: string]);
  const expiries = new Map<string, number>();
  for (const [authority, seconds] of pairs) {
    const moment = parseMoment(seconds);
    if (moment !== undefined) expiries.set(authority, moment);
  }
  return { id, sid, memberOf: pairs.map(([authority]) => authority), expiries };
}

/** From seconds since the epoch to milliseconds. */
export function parseMoment(seconds: string | null | undefined): number | undefined {
  if (!seconds || seconds === 'Infinity') return undefined;
  // Cut to milliseconds only after rounding to microseconds, which undoes the error of the float.
  const moment = Math.floor(Math.round(Number(seconds) * 1e6) / 1e3);
  if (Number.isNaN(moment)) throw unreadable();
  return moment;
}

/** SIDs without memberships, from pairs of a row id and a place among the names. */
export function parsePlaces(pairs: string, names: readonly string[]): SidRow[] {
  return parseRows(pairs).map((pair) => {
    const [id = '', place] = pair.split(',');
    const name = names[Math.abs(Number(place)) - 1];
    if (name === undefined) throw unreadable();
    return { id, sid: storedSid(Number(place) < 0, name), memberOf: [] };
  });
}

const AUDIT: Readonly<Record<string, Audit>> = { tf: 'success', ft: 'failure', tt: 'both' };

/** SQL for the text that `parseEntry` reads, of the row of acl_entry whose alias is `e`. */
export function entryTextSql(schema: string): string {
  return `${schema}.acl_entry_text(e.acl_object_identity, e.sid, e.mask, e.granting, e.ace_order,
                                   e.audit_success, e.audit_failure, e.expires_at, e.object_role)`;
}

export function parseEntry(text: string, catalog: Catalog): StoredEntry & { readonly objectId: string } {
  const [objectId = '', sidId = '', mask, granting, order, audit = '', seconds, roleKey] = text.split(' ');
  // A mask that is not a number would count as 0, and a denial with it would deny nothing.
  if (seconds === undefined || Number.isNaN(Number(mask) + Number(order))) throw unreadable();
  const held = roleKey ? catalog.storedRole(roleKey) : undefined;
  return {
    objectId,
    sidId,
    role: held?.role,
    mask: held?.mask ?? Number(mask) >>> 0,
    granting: granting === 't',
    order: Number(order),
    audit: AUDIT[audit],
    expiresAt: parseMoment(seconds),
  };
}
