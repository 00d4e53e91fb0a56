import { z } from 'zod';
import { AclError } from '../support/errors.js';
import { printable } from '../support/text.js';
import { bitsOf, union } from './permission.js';
import { bitsByName, type DeclaredSharing, MAX_ROLES, NAME, type Rights } from './roles.js';

// Squares the roles and owners' rights that a program declares with those that the database records.

/** Each part is missing until it is first used. */
export interface RecordedSharing {
  readonly roles?: Readonly<Record<string, number>> | undefined;
  readonly ownerHas?: Readonly<Record<string, Rights>> | undefined;
  /** Earlier definitions, which a process that has not been redeployed may still declare. */
  readonly former?: Readonly<Record<string, readonly string[]>> | undefined;
}

const mask = z.uint32();

export const recordedSharingShape = {
  roles: z.record(z.string().regex(NAME), mask).optional(),
  ownerHas: z.record(z.string(), z.object({ roles: z.array(z.string()), mask })).optional(),
  former: z.record(z.string(), z.array(z.string())).optional(),
};

const FORMER_KEPT = 4;

/** A text for each definition, which differs when its meaning does, by a name that suits a message. */
function definitionsIn({ roles = {}, ownerHas = {} }: DeclaredSharing): Map<string, string> {
  return new Map([
    ...Object.entries(roles).map(([name, bits]): [string, string] => [roleKey(name), String(bits)]),
    ...Object.entries(ownerHas).map(([type, rights]): [string, string] => [
      ownerKey(type),
      rights ? [...rights.roles, rights.mask].join(' ') : NONE,
    ]),
  ]);
}

const NONE = 'none';
const roleKey = (name: string): string => `role ${name.toLowerCase()}`;
const ownerKey = (type: string): string => `ownerHas of ${type}`;

interface MergedSharing {
  readonly sharing: RecordedSharing;
  /** What the program declares in an earlier form, and goes by the record for. */
  readonly outdated: readonly string[];
}

/** The record, with what the program adds to it. Throws if the program has a definition that was never recorded. */
export function mergeSharing(recorded: RecordedSharing, declared: DeclaredSharing): MergedSharing {
  const current = definitionsIn(recorded);
  const outdated: string[] = [];
  const added = new Set<string>();
  for (const [key, definition] of definitionsIn(declared)) {
    if (definition === (current.get(key) ?? NONE)) continue;
    if (recorded.former?.[key]?.includes(definition)) outdated.push(key);
    else if (!current.has(key)) added.add(key);
    else {
      throw new AclError(
        'SETTINGS_CONFLICT',
        `This program defines the ${printable(key)} otherwise than the database records. Correct the option, ` +
          'or change it for every entry with migrate({ redefine: true }).',
      );
    }
  }
  const roles = Object.entries(declared.roles ?? {}).filter(([name]) => added.has(roleKey(name)));
  const owners = Object.entries(declared.ownerHas ?? {}).filter(([type]) => added.has(ownerKey(type)));
  const sharing = withParts(recorded, [...Object.entries(recorded.roles ?? {}), ...roles], owners);
  return { sharing, outdated };
}

/** The program's definitions in place of the recorded ones. What it leaves out stays, with its permissions' new bits. */
export function redefineSharing(
  recorded: RecordedSharing,
  declared: DeclaredSharing,
  permissions: Record<'before' | 'after', Readonly<Record<string, number>>>,
): RecordedSharing {
  const [before, after] = [[...bitsByName(permissions.before)], bitsByName(permissions.after)];
  const moved = (bits: number, key: string): number =>
    union(
      bitsOf(bits).map((bit) => {
        const name = before.find(([, named]) => named === bit)?.[0] ?? '';
        return after.get(name) ?? stillNeeded(`permission ${name}`, key);
      }),
    );
  const roles = declared.roles
    ? Object.entries(declared.roles)
    : Object.entries(recorded.roles ?? {}).map(([name, bits]): [string, number] => [name, moved(bits, roleKey(name))]);
  const keptOwners = Object.entries(recorded.ownerHas ?? {})
    .filter(([type]) => !Object.hasOwn(declared.ownerHas ?? {}, type))
    .map(([type, rights]): [string, Rights] => [type, { ...rights, mask: moved(rights.mask, ownerKey(type)) }]);
  const next = withParts(recorded, roles, [...keptOwners, ...Object.entries(declared.ownerHas ?? {})]);

  const now = definitionsIn(next);
  let { former } = recorded;
  const unowned = Object.keys(next.ownerHas ?? {}).map((type): [string, string] => [ownerKey(type), NONE]);
  for (const [key, definition] of new Map([...unowned, ...definitionsIn(recorded)])) {
    if (now.get(key) !== definition) former = withFormer(former, key, definition);
  }
  return { ...next, ...(former && { former }) };
}

export function withFormer(
  former: RecordedSharing['former'],
  key: string,
  definition: string,
): RecordedSharing['former'] {
  return { ...former, [key]: [...new Set([definition, ...(former?.[key] ?? [])])].slice(0, FORMER_KEPT) };
}

function withParts(
  recorded: RecordedSharing,
  roles: readonly [string, number][],
  ownerChanges: readonly [string, Rights | null][],
): RecordedSharing {
  if (roles.length > MAX_ROLES) {
    throw new AclError(
      'LIMIT_EXCEEDED',
      `With those recorded, there are over ${MAX_ROLES} roles. Remove some with migrate({ redefine: true }).`,
    );
  }
  const owners = new Map<string, Rights | null>([...Object.entries(recorded.ownerHas ?? {}), ...ownerChanges]);
  const ownerHas = [...owners].filter((pair): pair is [string, Rights] => pair[1] !== null);
  for (const [type, rights] of ownerHas) {
    const gone = rights.roles.find((key) => !roles.some(([name]) => name.toLowerCase() === key));
    if (gone) stillNeeded(roleKey(gone), ownerKey(type));
  }
  return {
    ...((recorded.roles || roles.length > 0) && { roles: Object.fromEntries(roles) }),
    ...((recorded.ownerHas || ownerHas.length > 0) && { ownerHas: Object.fromEntries(ownerHas) }),
    ...(recorded.former && { former: recorded.former }),
  };
}

function stillNeeded(what: string, by: string): never {
  throw new AclError(
    'SETTINGS_CONFLICT',
    `The ${printable(by)} needs the ${what}. Keep it, or redefine both together.`,
  );
}

/** Whether some definition was added, changed or removed. */
export function sharingDiffers(a: RecordedSharing, b: RecordedSharing): boolean {
  const [ofA, ofB] = [definitionsIn(a), definitionsIn(b)];
  return ofA.size !== ofB.size || [...ofA].some(([key, definition]) => ofB.get(key) !== definition);
}

/** The names, in lower case, of the roles that only the first has. */
export function rolesOnlyIn(a: RecordedSharing, b: RecordedSharing): string[] {
  const keysOf = ({ roles = {} }: RecordedSharing): string[] => Object.keys(roles).map((name) => name.toLowerCase());
  return keysOf(a).filter((key) => !keysOf(b).includes(key));
}
