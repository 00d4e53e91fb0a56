import { invalid } from '../support/errors.js';
import { show } from '../support/text.js';
import { BUILT_IN_PERMISSIONS, union } from './permission.js';

/** Some roles, by their names in lower case, and some permissions beside them. */
export interface Rights {
  readonly roles: readonly string[];
  readonly mask: number;
}

/** The options that define roles and owners' rights, as the program gives them. */
interface SharingOptions {
  readonly permissions?: Readonly<Record<string, number>> | undefined;
  readonly objectRoles?: Readonly<Record<string, readonly string[]>> | undefined;
  readonly types?: Readonly<Record<string, { ownerHas?: string | readonly string[] | null | undefined }>> | undefined;
  readonly sharePermission?: string | undefined;
}

/** The same, with every name resolved. */
export interface DeclaredSharing {
  /** All the bits of each role. */
  readonly roles?: Readonly<Record<string, number>> | undefined;
  /** By type. `null` says that owners hold nothing. */
  readonly ownerHas?: Readonly<Record<string, Rights | null>> | undefined;
  readonly sharePermission?: string | undefined;
}

export const NAME = /^[a-z][\w:.-]{0,499}$/i;
export const NAME_RULE = 'a name is a letter, then up to 499 letters, digits or _ : . -';

/** Every check carries the recorded roles with it. */
export const MAX_ROLES = 200;

/** The bit of every permission, by its name in lower case. */
export function bitsByName(custom: Readonly<Record<string, number>> = {}): Map<string, number> {
  const all = { ...BUILT_IN_PERMISSIONS, admin: BUILT_IN_PERMISSIONS.administration, ...custom };
  return new Map(Object.entries(all).map(([name, bit]) => [name.toLowerCase(), bit]));
}

/** Resolves the definitions, and refuses a bad one by name. */
export function resolveSharing({ permissions, objectRoles, types, sharePermission }: SharingOptions): DeclaredSharing {
  const bits = bitsByName(permissions);
  const roles = objectRoles && resolveRoles(objectRoles, bits);
  const roleNames = new Set(Object.keys(roles ?? {}).map((name) => name.toLowerCase()));

  const rightsOf = (names: readonly string[], where: string): Rights => {
    if (names.length === 0) throw invalid(`${where} is empty. Name a role or some permissions, or pass null.`);
    const keys = [...new Set(names.map((name) => name.toLowerCase()))];
    const stray = names.find((name) => !bits.has(name.toLowerCase()) && !roleNames.has(name.toLowerCase()));
    if (stray !== undefined) throw unknown(where, stray);
    const mask = union(keys.map((key) => bits.get(key) ?? 0));
    return { roles: keys.filter((key) => roleNames.has(key)).sort(), mask };
  };
  const owned = Object.entries(types ?? {}).flatMap(([type, { ownerHas }]): [string, Rights | null][] => {
    if (ownerHas === undefined) return [];
    return [[type, ownerHas === null ? null : rightsOf([ownerHas].flat(), `options.types[${show(type)}].ownerHas`)]];
  });
  if (sharePermission !== undefined) rightsOf([sharePermission], 'options.sharePermission');
  return { roles, ownerHas: owned.length > 0 ? Object.fromEntries(owned) : undefined, sharePermission };
}

function resolveRoles(
  definitions: Readonly<Record<string, readonly string[]>>,
  bits: ReadonlyMap<string, number>,
): Record<string, number> {
  const names = Object.keys(definitions);
  if (names.length > MAX_ROLES) throw invalid(`options.objectRoles has over ${MAX_ROLES} roles, the limit.`);
  const byKey = new Map<string, string>();
  for (const name of names) {
    const key = name.toLowerCase();
    if (!NAME.test(name)) throw invalid(`The role ${show(name)} has a bad name: ${NAME_RULE}`);
    if (bits.has(key) || byKey.has(key)) {
      const other = bits.has(key) ? 'a permission' : `the role ${show(byKey.get(key))}`;
      throw invalid(`The role ${show(name)} has the name of ${other} (case is ignored). Choose another.`);
    }
    byKey.set(key, name);
  }

  const masks = new Map<string, number>();
  const maskOf = (role: string, trail: readonly string[]): number => {
    if (trail.includes(role)) {
      const cycle = [...trail.slice(trail.indexOf(role)), role].join(' → ');
      throw invalid(`The roles ${cycle} form a cycle. Take one of them out of the list before it.`);
    }
    const listed = definitions[role] ?? [];
    if (listed.length === 0) throw invalid(`The role ${show(role)} is empty. List its permissions, or remove it.`);
    const held = (name: string): number => {
      const inner = byKey.get(name.toLowerCase());
      const mask = inner ? maskOf(inner, [...trail, role]) : bits.get(name.toLowerCase());
      if (mask === undefined) throw unknown(`The role ${show(role)}`, name);
      return mask;
    };
    const mask = masks.get(role) ?? union(listed.map(held));
    masks.set(role, mask);
    return mask;
  };
  return Object.fromEntries(names.map((name) => [name, maskOf(name, [])]));
}

function unknown(where: string, name: string): Error {
  return invalid(
    `${where} names ${show(name)}, which is neither a permission nor a role. Correct it, or declare it in the ` +
      'permissions or objectRoles option.',
  );
}
