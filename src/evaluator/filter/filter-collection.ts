import { invalid } from '../../support/errors.js';
import { isMap, isSet } from '../../support/realms.js';
import { show } from '../../support/text.js';
import { FilteredStream } from './filter-stream.js';

export type Collection<Item = unknown> = Iterable<Item> | AsyncIterable<Item>;

/** What is judged in a collection: for a `Map`, its values. */
export type ItemOf<Items> =
  Items extends ReadonlyMap<unknown, infer Value> ? Value : Items extends Collection<infer Item> ? Item : never;

/** What filtering gives for each kind of collection. Missing items are always dropped. */
export type Filtered<Items> = unknown extends Items
  ? Promise<Items>
  : Items extends ReadonlyMap<infer Key, infer Value>
    ? Promise<Map<Key, NonNullable<Value>>>
    : Items extends ReadonlySet<infer Item>
      ? Promise<Set<NonNullable<Item>>>
      : Items extends AsyncIterable<infer Item>
        ? AsyncIterable<NonNullable<Item>>
        : Promise<NonNullable<ItemOf<Items>>[]>;

/** Says which of some values to keep. For a `Map` it is also given their keys. */
type Judge = (values: readonly unknown[], keys?: readonly unknown[]) => Promise<readonly boolean[]>;

export function isAsyncIterable(value: unknown): value is AsyncIterable<unknown> {
  return typeof (value as AsyncIterable<unknown> | undefined)?.[Symbol.asyncIterator] === 'function';
}

export function isIterable(value: unknown): value is Iterable<unknown> {
  return typeof value === 'object' && typeof (value as Iterable<unknown> | null)?.[Symbol.iterator] === 'function';
}

/** A new collection of the same kind and order, with what `judge` keeps. The input is left as it is. */
export function filterCollection(items: unknown, judge: Judge): Promise<unknown> | AsyncIterable<unknown> {
  const keep = async <Item>(all: Item[], verdicts: Promise<readonly boolean[]>): Promise<Item[]> => {
    const kept = await verdicts;
    return all.filter((_, index) => kept[index] === true);
  };
  if (isAsyncIterable(items)) return new FilteredStream(items, (batch) => keep(batch, judge(batch)));

  return (async () => {
    if (!isIterable(items)) throw invalid(`items must be an array or another collection, but is ${show(items)}.`);
    if (isMap(items)) return new Map(await keep([...items], judge([...items.values()], [...items.keys()])));
    const all = [...items];
    const kept = await keep(all, judge(all));
    return isSet(items) ? new Set(kept) : kept;
  })();
}

/** Makes a judge now, so that its arguments are copied now, but lets a bad one fail where the result is awaited. */
export function prepareJudge(prepare: () => Judge): Judge {
  try {
    return prepare();
  } catch (error) {
    return () => Promise.reject(error);
  }
}
