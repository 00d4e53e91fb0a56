import { types } from 'node:util';

// Under Jest, what Node itself makes belongs to another realm, and fails `instanceof`: its errors, the result of
// structuredClone or response.json(), and PGlite's rows. `instanceof` comes first here because it also accepts a proxy.

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

export const isError = (value: unknown): value is Error => value instanceof Error || types.isNativeError(value);

export const isDate = (value: unknown): value is Date =>
  isObject(value) && (value instanceof Date || types.isDate(value));

export const isSet = (value: unknown): value is Set<unknown> =>
  isObject(value) && (value instanceof Set || types.isSet(value));

export const isMap = (value: unknown): value is Map<unknown, unknown> =>
  isObject(value) && (value instanceof Map || types.isMap(value));

/** Whether this is the `Object.prototype` of some realm. */
export function isObjectPrototype(value: object): boolean {
  return value === Object.prototype || (Object.getPrototypeOf(value) === null && Object.hasOwn(value, 'isPrototypeOf'));
}
