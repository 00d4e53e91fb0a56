import { AclError, invalid } from '../support/errors.js';
import { show } from '../support/text.js';

export const BUILT_IN_PERMISSIONS = { read: 1, write: 2, create: 4, delete: 8, administration: 16 } as const;

export type BuiltInPermission = keyof typeof BUILT_IN_PERMISSIONS | 'admin';

/** A permission's name, or a mask of bits. `Custom` holds the names that the application adds. */
export type Permission<Custom extends string = never> = BuiltInPermission | Custom | number;

/** What a check asks for. A bare array is left out, because readers disagree on whether it means any or all. */
export type PermissionCheck<Custom extends string = never> =
  | Permission<Custom>
  | { readonly anyOf: readonly PermissionCheck<Custom>[]; readonly allOf?: never }
  | { readonly allOf: readonly PermissionCheck<Custom>[]; readonly anyOf?: never };

export type Semantics = 'bitwise' | 'spring';

export const MAX_LIST_LENGTH = 1000;
const MAX_NESTING = 16;

export function needsBitwise(feature: string): AclError {
  return new AclError(
    'NEEDS_BITWISE',
    `${feature} needs semantics 'bitwise'. Under 'spring' an ACL means what Spring Security reads in it, and Spring ` +
      'has no such thing. docs/reference/coming-from-spring.md says how to switch.',
  );
}

function checkOne(value: unknown, argument: string): Permission<string> {
  if (typeof value === 'string') return value;
  if (typeof value === 'number' && value !== 0 && value === value >>> 0) return value;
  throw invalid(`${argument} must be a permission's name or a mask from 1 to 2 ** 32 - 1, but is ${show(value)}.`);
}

/** Checks one permission or a list of them, as a write takes. Names are looked up later. */
export function checkPermissions(value: unknown, argument: string): Permission<string>[] {
  if (!Array.isArray(value)) return [checkOne(value, argument)];
  if (value.length === 0) throw invalid(`${argument} is an empty list. Name at least one permission.`);
  if (value.length > MAX_LIST_LENGTH) throw tooMany(argument);
  return Array.from(value, (item) => checkOne(item, `Each of ${argument}`));
}

/** Checks the form of what a check asks for, and copies it. */
export function checkPermissionCheck(value: unknown, argument = 'permission'): PermissionCheck<string> {
  if (typeof value !== 'object' || value === null) return checkOne(value, argument);
  let items = 0;
  const checkList = (list: object, at: string, depth: number): PermissionCheck<string> => {
    const [[key, listed] = [], ...others] = Object.entries(list);
    if ((key !== 'anyOf' && key !== 'allOf') || others.length > 0 || !Array.isArray(listed)) {
      throw invalid(`${at} is ${show(list)}. For several permissions, pass { anyOf: [...] } or { allOf: [...] }.`);
    }
    if (listed.length === 0) throw invalid(`${at}.${key} is an empty list. Name at least one permission.`);
    items += listed.length;
    if (items > MAX_LIST_LENGTH) throw tooMany(`${argument}.${key}`);
    if (depth > MAX_NESTING) {
      throw new AclError('LIMIT_EXCEEDED', `${argument} is nested over ${MAX_NESTING} levels deep. Flatten it.`);
    }
    const each = `Each of ${depth === 1 ? `${argument}.${key}` : `the ${key} in ${argument}`}`;
    const checked = Array.from(listed, (item) =>
      typeof item === 'object' && item !== null ? checkList(item, each, depth + 1) : checkOne(item, each),
    );
    return key === 'anyOf' ? { anyOf: checked } : { allOf: checked };
  };
  return checkList(value, argument, 1);
}

function tooMany(argument: string): AclError {
  return new AclError('LIMIT_EXCEEDED', `${argument} lists over ${MAX_LIST_LENGTH} permissions. Remove the repeats.`);
}

/** The names and masks in a check, however deep. */
export function permissionsIn(check: PermissionCheck<string>): Permission<string>[] {
  return typeof check === 'object' ? (check.anyOf ?? check.allOf).flatMap(permissionsIn) : [check];
}

export function describeCheck(check: PermissionCheck<string>): string {
  if (typeof check !== 'object') return typeof check === 'number' ? `mask ${check}` : check;
  return (check.anyOf ?? check.allOf)
    .map((part) => (typeof part === 'object' ? `(${describeCheck(part)})` : describeCheck(part)))
    .join(check.anyOf ? ' or ' : ' and ');
}

export function bitsOf(mask: number): number[] {
  const bits: number[] = [];
  for (let rest = mask | 0; rest !== 0; rest &= rest - 1) bits.push((rest & -rest) >>> 0);
  return bits;
}

/** Several masks as one. Masks are unsigned everywhere but in the `mask` column. */
export function union(masks: readonly number[]): number {
  return masks.reduce((all, mask) => (all | mask) >>> 0, 0);
}
