import { type Caller, type CheckedCaller, checkCaller } from '../model/caller.js';
import { canonicalId, type ObjectId, type ObjectIdentity } from '../model/object-identity.js';
import type { ObjectTypes, Target } from '../model/object-types.js';
import { checkPermissionCheck, type PermissionCheck } from '../model/permission.js';
import { invalid } from '../support/errors.js';
import { refuseOptions } from '../support/parse.js';
import { checkText, show } from '../support/text.js';
import type { TargetOptions } from './permission-evaluator.js';

/** The two forms of a check. */
export type CheckArguments<Custom extends string = never, Type extends string = string> =
  | [
      caller: Caller,
      target: Target<Type> | null | undefined,
      permission: PermissionCheck<Custom>,
      options?: TargetOptions<Type> | undefined,
    ]
  | [caller: Caller, id: ObjectId, type: Type, permission: PermissionCheck<Custom>];

export interface Check {
  readonly caller: CheckedCaller;
  /** Missing for a `null` target. */
  readonly object: ObjectIdentity | undefined;
  readonly permission: PermissionCheck<string>;
}

export function readCheck(types: ObjectTypes, args: readonly unknown[]): Check {
  const [given, target, third, fourth] = args;
  if (args.length > 4) refuseOptions(args.slice(4), 'A check by id and type');
  const caller = checkCaller(given);
  if (isOptions(fourth)) {
    const { type } = readTargetOptions(fourth);
    const object = target === null || target === undefined ? undefined : types.identify(target, type);
    return { caller, object, permission: checkPermissionCheck(third) };
  }
  const type = checkText(third, 'type');
  return { caller, object: types.identify(canonicalId(target, type), type), permission: checkPermissionCheck(fourth) };
}

/** Tells the last argument of one form of a check from that of the other. */
export function isOptions(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return value === undefined || value === null;
  return !(Array.isArray(value) || 'anyOf' in value || 'allOf' in value);
}

export interface ItemOptions<Item, Type extends string = string> extends TargetOptions<Type> {
  /** Picks what to judge in place of the item: an object, or an id if `type` is given. */
  readonly select?: ((item: Item) => Target<Type> | ObjectId | null | undefined) | undefined;
}

/** By hand rather than with zod, because every check comes through here. */
export function readTargetOptions(options: unknown = {}, maySelect = false): ItemOptions<unknown> {
  if (typeof options !== 'object' || options === null)
    throw invalid(`options must be an object, not ${show(options)}.`);
  for (const key in options) {
    if (key !== 'type' && !(maySelect && key === 'select')) throw invalid(`${show(key)} is not an option. Remove it.`);
  }
  const { type, select } = options as ItemOptions<unknown>;
  if (select !== undefined && typeof select !== 'function') throw invalid('options.select must be a function.');
  return { type: type === undefined ? undefined : checkText(type, 'options.type'), select };
}
