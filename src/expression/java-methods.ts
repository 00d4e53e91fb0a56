import { isRecord } from '../support/parse.js';
import { isDate, isSet } from '../support/realms.js';
import { asData, elementOf, MISSING, propertyOf } from './members.js';
import { Real } from './operators.js';
import { matches, split } from './patterns.js';
import { Mismatch } from './rule-error.js';
import {
  areEqual,
  asIndex,
  asList,
  asString,
  asText,
  compare,
  entriesOf,
  isNumeric,
  keyIn,
  kindOf,
  type Numeric,
} from './values.js';

// The read-only methods that rules may call, as `name/number of arguments`. No method of a value itself is ever called.

type Methods<Self> = Readonly<Record<string, (self: Self, a: unknown, b: unknown) => unknown>>;

const OF_STRINGS: Methods<string> = {
  'length/0': (text) => text.length,
  'isEmpty/0': (text) => text === '',
  'isBlank/0': (text) => text.trim() === '',
  'toLowerCase/0': (text) => text.toLowerCase(),
  'toUpperCase/0': (text) => text.toUpperCase(),
  'trim/0': (text) => text.trim(),
  'strip/0': (text) => text.trim(),
  'contains/1': (text, part) => text.includes(asString(part)),
  'startsWith/1': (text, part) => text.startsWith(asString(part)),
  'endsWith/1': (text, part) => text.endsWith(asString(part)),
  'equalsIgnoreCase/1': (text, other) =>
    areEqual(text.toLowerCase(), typeof other === 'string' ? other.toLowerCase() : other),
  'indexOf/1': (text, part) => text.indexOf(asString(part)),
  'lastIndexOf/1': (text, part) => text.lastIndexOf(asString(part)),
  'charAt/1': elementOf,
  'concat/1': (text, more) => text + asString(more),
  'matches/1': matches,
  'substring/1': (text, start) => text.slice(asIndex(start, text.length)),
  'substring/2': (text, start, end) => text.slice(asIndex(start, asIndex(end, text.length)), Number(end)),
  'replace/2': (text, old, by) => {
    const [from, to] = [asString(old), asString(by)];
    const growth = (from === '' ? text.length + 1 : text.split(from).length - 1) * (to.length - from.length);
    if (growth > 0 && text.length + growth > 100_000) throw new Mismatch('The result is too long');
    return text.replaceAll(from, () => to);
  },
  'split/1': split,
};

const has = (list: Iterable<unknown>, wanted: unknown): boolean => [...list].some((item) => areEqual(item, wanted));

const OF_LISTS: Methods<readonly unknown[]> = {
  'size/0': (list) => list.length,
  'isEmpty/0': (list) => list.length === 0,
  'getFirst/0': (list) => elementOf(list, 0),
  'getLast/0': (list) => elementOf(list, list.length - 1),
  'get/1': elementOf,
  'contains/1': has,
  'containsAll/1': (list, others) => asList(others).every((other) => has(list, other)),
  'indexOf/1': (list, wanted) => list.findIndex((item) => areEqual(item, wanted)),
  'lastIndexOf/1': (list, wanted) => list.findLastIndex((item) => areEqual(item, wanted)),
};

const OF_MAPS: Methods<ReadonlyMap<unknown, unknown>> = {
  'size/0': (map) => map.size,
  'isEmpty/0': (map) => map.size === 0,
  'keySet/0': (map) => [...map.keys()],
  'values/0': (map) => [...map.values()].map(asData),
  'get/1': elementOf,
  'containsKey/1': (map, key) => map.has(keyIn(map, key)),
  'containsValue/1': (map, value) => has(map.values(), value),
  'getOrDefault/2': (map, key, fallback) => (map.has(keyIn(map, key)) ? elementOf(map, key) : fallback),
};

const OF_DATES: Methods<Date> = {
  'getTime/0': (date) => date.getTime(),
  'isBefore/1': (date, other) => compare(date, other) < 0,
  'isAfter/1': (date, other) => compare(date, other) > 0,
};

/** Java would wrap a number that does not fit, which could make one id equal another. */
function whole(bits: number): (value: Numeric) => Numeric {
  return (value) => {
    const limit = 2n ** BigInt(bits - 1);
    const cut = typeof value === 'bigint' ? value : Math.trunc(value) + 0;
    if (cut < -limit || cut >= limit) throw new Mismatch(`The number does not fit in ${bits} bits`);
    return Number.isSafeInteger(Number(cut)) ? Number(cut) : BigInt(cut);
  };
}

const OF_NUMBERS: Methods<Numeric> = {
  'byteValue/0': whole(8),
  'shortValue/0': whole(16),
  'intValue/0': whole(32),
  'longValue/0': whole(64),
  'floatValue/0': (value) => new Real(Math.fround(Number(value))),
  'doubleValue/0': (value) => new Real(Number(value)),
};

const OF_BOOLEANS: Methods<boolean> = { 'booleanValue/0': (value) => value };

const OF_ANYTHING: Methods<unknown> = { 'equals/1': areEqual, 'compareTo/1': compare, 'toString/0': asText };

const GETTER = /^(?:get|is)(\p{Lu})(.*)\/0$/u;

/** Whether any value could have this method. */
export function isJavaMethod(name: string, count: number): boolean {
  const signature = `${name}/${count}`;
  return (
    GETTER.test(signature) ||
    [OF_STRINGS, OF_LISTS, OF_MAPS, OF_DATES, OF_NUMBERS, OF_BOOLEANS, OF_ANYTHING].some((all) => signature in all)
  );
}

export function callJavaMethod(self: unknown, name: string, args: readonly unknown[]): unknown {
  const signature = `${name}/${args.length}`;
  const [methods, subject] = methodsOf(self);
  const method = (methods as Methods<unknown>)[signature];
  // An object's keys are text, also those that were written as numbers.
  const first = isRecord(self) && isNumeric(args[0]) && name !== 'containsValue' ? String(args[0]) : args[0];
  if (method) return method(subject, first, args[1]);
  if (OF_ANYTHING[signature]) return OF_ANYTHING[signature](self, args[0], args[1]);

  const [, initial, rest] = GETTER.exec(signature) ?? [];
  const property = initial ? propertyOf(self, initial.toLowerCase() + rest) : MISSING;
  if (property === MISSING)
    throw new Mismatch(`Rules cannot call ${name} on ${kindOf(self)}; use a function or a bean`);
  return property;
}

function methodsOf(self: unknown): [Methods<never>, unknown] {
  if (typeof self === 'string') return [OF_STRINGS, self];
  if (Array.isArray(self) || isSet(self)) return [OF_LISTS, asList(self)];
  if (isNumeric(self)) return [OF_NUMBERS, self];
  if (typeof self === 'boolean') return [OF_BOOLEANS, self];
  if (isDate(self)) return [OF_DATES, self];
  const map = entriesOf(self);
  return map ? [OF_MAPS, map] : [{}, self];
}
