import { types } from 'node:util';
import { z } from 'zod';
import { invalid } from './errors.js';
import { isDate, isObjectPrototype } from './realms.js';
import { printable } from './text.js';

/** Parses an argument, and reports its first fault under the argument's name. */
export function parse<Schema extends z.ZodType>(schema: Schema, value: unknown, argument: string): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const path = issue?.path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  const remedy = issue?.code === 'unrecognized_keys' ? ' Check its spelling, or remove it.' : '';
  throw invalid(printable(`${argument}${path}: ${issue?.message}.${remedy}`));
}

/** A function, passed through as it is. */
export function callback<Fn>(): z.ZodType<Fn> {
  return z.custom<Fn>((value) => typeof value === 'function', 'expected a function');
}

export const storableDate = z.preprocess(
  (value) => (isDate(value) ? new Date(value) : value),
  z.date().min(new Date('0001-01-01T00:00Z')).max(new Date('9999-12-31T23:59:59.999Z')),
);

export const bytes = z.custom<Uint8Array>(types.isUint8Array, 'expected a Uint8Array');

/** An object literal or a row, as opposed to an instance of a class. */
export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: object | null = Object.getPrototypeOf(value);
  return prototype === null || isObjectPrototype(prototype);
}

/**
 * For the arguments beyond those that a method takes. Plain JavaScript can pass them, and an `{ expiresAt }` that was
 * ignored would grant for ever. The index and the array that `map` and `forEach` add are let through. Give the method an
 * overload without these arguments, so that the compiler refuses them too.
 */
export function refuseOptions(extra: readonly unknown[], method: string): void {
  const isOptions = (value: unknown): boolean =>
    typeof value === 'object' &&
    value !== null &&
    !(Symbol.iterator in value) &&
    !(isRecord(value) && Object.keys(value).length === 0);
  if (extra.some(isOptions)) throw invalid(`${method} takes no options. Remove the last argument.`);
}
