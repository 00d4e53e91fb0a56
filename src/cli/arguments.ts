import { InvalidArgumentError } from 'commander';
import { parseDate } from '../csv/dates.js';
import { type Caller, holderOf } from '../model/caller.js';
import { type ObjectIdentity, objectIdentity } from '../model/object-identity.js';
import type { Permission, PermissionCheck } from '../model/permission.js';
import { authority, isPublicName, principal, type Sid } from '../model/sid.js';
import { every } from '../model/type-wide.js';
import { invalid, reasonOf } from '../support/errors.js';
import { show } from '../support/text.js';
import { warn } from '../support/warn.js';

export interface NameOptions {
  readonly authority?: boolean;
  readonly with?: string[];
  readonly any?: boolean;
}

/** Text with a colon is always `Type:id`, so no object can be taken for `every(Type)`. */
export function objectOf(text: string): ObjectIdentity {
  const [, wholeType] = /^every\((.+)\)$/s.exec(text) ?? [];
  if (wholeType && !wholeType.includes(':')) return every(wholeType);
  const [, type, id] = /^([^:]+):(.+)$/s.exec(text) ?? [];
  if (!type || !id)
    throw invalid(`${show(text)} is not an object. Write it as Type:id, such as Report:42, or as every(Type).`);
  if (wholeType) warn(`${show(text)} has a colon, so it is one object of the type ${show(type)}, not a whole type.`);
  return objectIdentity(type, id);
}

export function sidOf(name: string, options: NameOptions): Sid {
  if (options.authority) return authority(name);
  if (isPublicName(name)) warn(`${name} is taken as the name of one principal. For the public, add --authority.`);
  return principal(name);
}

export function callerOf(name: string, options: NameOptions): Caller {
  return holderOf(sidOf(name, options), options.with);
}

export function permissionsOf(list: string): Permission<string>[] {
  return list.split(',').map((each) => (/^\s*\d+\s*$/.test(each) ? Number(each) : each.trim()));
}

export function checkOf(list: string, options: NameOptions): PermissionCheck<string> {
  const permissions = permissionsOf(list);
  if (permissions.length === 1) return permissions[0] as Permission<string>;
  return options.any ? { anyOf: permissions } : { allOf: permissions };
}

export function dateOption(text: string): Date {
  try {
    return parseDate(text);
  } catch (error) {
    throw new InvalidArgumentError(reasonOf(error));
  }
}

export function countOption(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number, from 1.');
}

export function repeatable(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}
