import { ObjectIdentity } from '../model/object-identity.js';
import { isRecord } from '../support/parse.js';
import { isDate, isMap, isSet } from '../support/realms.js';
import { Mismatch } from './rule-error.js';

export type Numeric = number | bigint;

export function isNull(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === 'bigint' || (typeof value === 'number' && !Number.isNaN(value));
}

/** Names a value's type and never its contents, which may be what the rule protects. */
export function kindOf(value: unknown): string {
  if (isNull(value)) return 'null';
  if (Number.isNaN(value)) return 'NaN';
  if (isNumeric(value)) return 'a number';
  if (isDate(value)) return 'a date';
  if (Array.isArray(value) || isSet(value)) return 'a list';
  return typeof value === 'object' ? 'an object' : `a ${typeof value}`;
}

export function asBoolean(value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new Mismatch(`Expected true or false, but got ${kindOf(value)}`);
}

export function asString(value: unknown): string {
  if (typeof value === 'string') return value;
  throw new Mismatch(`Expected a string, but got ${kindOf(value)}`);
}

export function asList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (isSet(value)) return [...value];
  throw new Mismatch(`Expected a list, but got ${kindOf(value)}`);
}

export function asIndex(value: unknown, most: number): number {
  if (isNumeric(value) && Number.isInteger(Number(value)) && value >= 0 && value <= most) return Number(value);
  throw new Mismatch(isNumeric(value) ? 'The index is out of range' : `Expected an index, but got ${kindOf(value)}`);
}

export function asText(value: unknown): string {
  if (typeof value === 'string' || typeof value === 'boolean' || isNumeric(value)) return String(value);
  throw new Mismatch(`Cannot make text of ${kindOf(value)}`);
}

export type OnUnlike = (a: unknown, b: unknown) => void;

let onUnlike: OnUnlike | undefined;

/** Tells `listener` when `work`, which is synchronous, compares values of unlike types, also inside lists and as keys. */
export function noticingUnlike<Result>(listener: OnUnlike, work: () => Result): Result {
  const outer = onUnlike;
  onUnlike = listener;
  try {
    return work();
  } finally {
    onUnlike = outer;
  }
}

const TELLING_KINDS = ['a string', 'a number', 'a boolean', 'a date', 'a list'];

/** Other objects are left out, since a principal may be an object for one caller and a name for the next. */
function areUnlike(a: unknown, b: unknown): boolean {
  const [first, second] = [kindOf(a), kindOf(b)];
  return first !== second && TELLING_KINDS.includes(first) && TELLING_KINDS.includes(second);
}

/** No conversion but between kinds of number: 7 is 7.0, and is not '7'. */
export function areEqual(a: unknown, b: unknown): boolean {
  if (a === b || (isNull(a) && isNull(b))) return true;
  if (isNumeric(a) && isNumeric(b)) return compare(a, b) === 0;
  if (areUnlike(a, b)) onUnlike?.(a, b);
  if (isDate(a) && isDate(b)) return a.getTime() === b.getTime();
  if (a instanceof ObjectIdentity && b instanceof ObjectIdentity) return a.type === b.type && a.id === b.id;
  if (Array.isArray(a) && Array.isArray(b)) return a.length === b.length && a.every((item, i) => areEqual(item, b[i]));
  if (isSet(a) && isSet(b)) return haveSameKeys(a, b);
  // Identity would call two equal decimals or ids different, and `!=` would then grant.
  if ([a, b].every((value) => typeof Object(value).equals === 'function')) {
    throw new Mismatch('Rules cannot call the equals of these objects; compare a property, or use a function');
  }
  const [first, second] = [entriesOf(a), entriesOf(b)];
  if (!first || !second || !haveSameKeys(first, second)) return false;
  return [...first].every(([key, item]) => areEqual(item, second.get(keyIn(second, key))));
}

type Keyed = ReadonlySet<unknown> | ReadonlyMap<unknown, unknown>;

/** Sizes would not tell, since a set can hold two values that are equal here, such as two dates. */
function haveSameKeys(a: Keyed, b: Keyed): boolean {
  const isWithin = (some: Keyed, all: Keyed): boolean => [...some.keys()].every((key) => all.has(keyIn(all, key)));
  return isWithin(a, b) && isWithin(b, a);
}

/** The key under which a map or set holds this one, which may be another kind of number. */
export function keyIn(keyed: Keyed, key: unknown): unknown {
  return keyed.has(key) ? key : ([...keyed.keys()].find((held) => areEqual(held, key)) ?? key);
}

export function entriesOf(value: unknown): ReadonlyMap<unknown, unknown> | undefined {
  if (isMap(value)) return value;
  return isRecord(value) ? new Map(Object.entries(value)) : undefined;
}

/** Unlike Spring, this does not put null first: `#amount < 100` must not pass for a missing amount. */
export function compare(a: unknown, b: unknown): number {
  if (isDate(a) && isDate(b)) return compare(a.getTime(), b.getTime());
  const alike = typeof a === typeof b && (typeof a === 'string' || typeof a === 'boolean');
  if (!alike && !(isNumeric(a) && isNumeric(b))) throw new Mismatch(`Cannot order ${kindOf(a)} and ${kindOf(b)}`);
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}
