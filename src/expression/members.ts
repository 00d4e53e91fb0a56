import { isRecord } from '../support/parse.js';
import { isMap, isObjectPrototype, isSet } from '../support/realms.js';
import { show } from '../support/text.js';
import { Mismatch } from './rule-error.js';
import { asIndex, asString, isNumeric, keyIn, kindOf } from './values.js';

// The only code that reads properties from a rule's values. It never gives out a function or a prototype.

export const MISSING = Symbol('missing');

export function isForbidden(name: string): boolean {
  return name === 'constructor' || name === 'prototype' || /^__\w+__$/.test(name);
}

/** Where in an object's prototype chain a property is, leaving out what every object has. */
function holderOf(object: object, name: string): object | undefined {
  if (isForbidden(name)) throw new Mismatch(`Rules may not use ${show(name)}`);
  for (let holder = object; holder && !isObjectPrototype(holder); holder = Object.getPrototypeOf(holder)) {
    if (Object.hasOwn(holder, name)) return holder;
  }
  return undefined;
}

export function asData(value: unknown): unknown {
  if (typeof value === 'function') throw new Mismatch('Rules cannot use a function as a value');
  return value;
}

export function propertyOf(value: unknown, name: string): unknown {
  const size = typeof value === 'string' || Array.isArray(value) ? value.length : isSet(value) ? value.size : undefined;
  if (size !== undefined) return name === 'length' || name === 'size' ? size : name === 'empty' ? size === 0 : MISSING;
  if (isMap(value)) return value.has(name) ? asData(value.get(name)) : MISSING;
  if (typeof value !== 'object' || value === null || !holderOf(value, name)) return MISSING;
  return asData((value as Record<string, unknown>)[name]);
}

/** As in Spring, a key that a map lacks gives null. */
export function elementOf(value: unknown, key: unknown): unknown {
  if (typeof value === 'string' || Array.isArray(value)) return asData(value[asIndex(key, value.length - 1)]);
  if (isSet(value)) return elementOf([...value], key);
  if (isMap(value)) return asData(value.get(keyIn(value, key)));
  if (typeof value !== 'object') throw new Mismatch(`Cannot index ${kindOf(value)}`);
  const found = propertyOf(value, isNumeric(key) ? String(key) : asString(key));
  return found === MISSING && isRecord(value) ? null : found;
}

/** A method that the application gave a bean, as opposed to one that it inherits from a built-in class. */
export function beanMethodOf(bean: unknown, name: string): ((...args: unknown[]) => unknown) | undefined {
  const holder = Object(bean) === bean ? holderOf(bean as object, name) : undefined;
  const method = holder && (bean as Record<string, unknown>)[name];
  if (typeof method !== 'function') return undefined;
  const isBuiltIn = holder !== bean && /\{\s*\[native code\]\s*\}$/.test(Function.prototype.toString.call(method));
  return isBuiltIn ? undefined : (method as (...args: unknown[]) => unknown);
}
