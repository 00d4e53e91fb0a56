import { AclError } from '../support/errors.js';
import { show } from '../support/text.js';
import {
  BUILT_IN_PERMISSIONS,
  bitsOf,
  MAX_LIST_LENGTH,
  needsBitwise,
  type Permission,
  type PermissionCheck,
  type Semantics,
  union,
} from './permission.js';
import type { RecordedSharing } from './recorded-roles.js';
import { bitsByName } from './roles.js';
import { type RecordedTracking, type Tracking, trackedIn } from './tracking.js';

/** What one walk up the tree settles: a single bit under `'bitwise'`, any of some whole masks under `'spring'`. */
export type Question = readonly number[];

/** A check in the form that is decided: granted if every question of any one alternative is. */
export interface Requirement {
  readonly semantics: Semantics;
  readonly alternatives: readonly (readonly Question[])[];
}

/** What one entry can give: a role with the bits that it holds now, or plain bits. */
export interface Grantable {
  readonly role: string | undefined;
  readonly mask: number;
}

/** The first schema version with roles, type-wide entries, the public authorities and memberships that expire. */
export const SHARING_SINCE = 7;

const NOTHING: readonly Grantable[] = [];

/** The permissions, roles and semantics in force. */
export class Catalog {
  readonly semantics: Semantics;
  /** Differs whenever stored entries would be read differently. SQL that is kept for later checks it when it runs. */
  readonly meaning: string;
  /** The schema version of the oldest release that may be running, for `requireFinishedUpgrade`. */
  readonly oldestAllowed: number;
  /** Whether type-wide entries and the public authorities count. If not, their stored names mean nothing special. */
  readonly hasSharing: boolean;
  /** Every permission's name and bit, lowest bit first. */
  readonly permissions: readonly (readonly [name: string, bit: number])[];
  /** The tracked tables, by type. */
  readonly tracked: ReadonlyMap<string, Tracking>;
  readonly #bits: ReadonlyMap<string, number>;
  readonly #roles: ReadonlyMap<string, Grantable>;
  readonly #ownerHas: ReadonlyMap<string, readonly Grantable[]>;
  readonly #requirementByName = new Map<unknown, Requirement>();

  constructor(
    semantics: Semantics,
    custom: Readonly<Record<string, number>>,
    redefinitions: number,
    recorded: RecordedSharing & RecordedTracking & { oldestAllowed?: number } = {},
  ) {
    const { oldestAllowed = SHARING_SINCE, roles = {}, ownerHas = {} } = recorded;
    this.tracked = trackedIn(recorded);
    this.oldestAllowed = oldestAllowed;
    this.hasSharing = semantics === 'bitwise' && oldestAllowed >= SHARING_SINCE;
    this.meaning = `${semantics} ${redefinitions}`;
    this.semantics = semantics;
    this.permissions = Object.entries({ ...BUILT_IN_PERMISSIONS, ...custom }).sort(([, a], [, b]) => a - b);
    this.#bits = bitsByName(custom);
    this.#roles = new Map(Object.entries(roles).map(([role, mask]) => [role.toLowerCase(), { role, mask }]));
    this.#ownerHas = new Map(
      Object.entries(ownerHas).map(([type, { roles: held, mask }]) => [
        type,
        [...held.map((name) => this.storedRole(name)), ...(mask === 0 ? [] : [{ role: undefined, mask }])],
      ]),
    );
    for (const name of [...this.permissions.map(([name]) => name), ...Object.keys(roles)]) {
      this.#requirementByName.set(name, this.requirementOf(name));
    }
  }

  /** The names of all roles. */
  get roles(): string[] {
    return Array.from(this.#roles.values(), ({ role }) => role as string);
  }

  /** The types whose owners hold something. */
  get ownedTypes(): string[] {
    return [...this.#ownerHas.keys()];
  }

  /** While a table with an owner column is being adopted, the ACLs do not yet show all that someone owns. */
  get isAdoptingOwners(): boolean {
    return [...this.tracked.values()].some(({ state, owner }) => state === 'adopting' && owner !== undefined);
  }

  grantableOf(permission: Permission<string>): Grantable {
    const key = typeof permission === 'string' && permission.toLowerCase();
    const mask = key === false ? (permission as number) : this.#bits.get(key);
    const found = mask === undefined ? this.#roles.get(key as string) : { role: undefined, mask };
    if (found) return found;
    const known = this.permissions.map(([name]) => name).join(', ');
    const roles = this.#roles.size > 0 ? ` Roles: ${this.roles.join(', ')}.` : '';
    throw new AclError('UNKNOWN_PERMISSION', `${show(permission)} is not a permission. Known: ${known}.${roles}`);
  }

  /** The bits of a permission, or all those of a role. */
  maskOf(permission: Permission<string>): number {
    return this.grantableOf(permission).mask;
  }

  /** The role that a row names. One that is not recorded gives nothing. */
  storedRole(key: string): Grantable {
    return this.#roles.get(key) ?? { role: key, mask: 0 };
  }

  /** What the owner of an object of this type holds. */
  ownerHas(type: string): readonly Grantable[] {
    return this.#ownerHas.get(type) ?? NOTHING;
  }

  /** The name of each bit in a mask. A bit without a name stays a number. */
  namesOf(mask: number): Permission<string>[] {
    return bitsOf(mask).map((bit) => this.permissions.find(([, named]) => named === bit)?.[0] ?? bit);
  }

  requireBitwise(feature: string): void {
    if (this.semantics === 'spring') throw needsBitwise(feature);
  }

  requirementOf(check: PermissionCheck<string>): Requirement {
    return this.#requirementByName.get(check) ?? { semantics: this.semantics, alternatives: this.#expand(check) };
  }

  #expand(check: PermissionCheck<string>): Question[][] {
    if (this.semantics === 'bitwise')
      return this.#sufficientMasks(check).map((mask) => bitsOf(mask).map((bit) => [bit]));
    const listed = typeof check === 'object' ? (check.anyOf ?? check.allOf) : [check];
    const maskOf = (part: PermissionCheck<string>): number => {
      if (typeof part === 'object') throw needsBitwise('A nested anyOf or allOf');
      return this.maskOf(part);
    };
    const masks = [...new Set(listed.map(maskOf))];
    return [typeof check === 'object' && check.allOf ? masks.map((mask) => [mask]) : [masks]];
  }

  /** Holding every bit of any one of these masks meets the check. */
  #sufficientMasks(check: PermissionCheck<string>): number[] {
    if (typeof check !== 'object') return [this.maskOf(check)];
    if (check.anyOf) return limited(check.anyOf.flatMap((part) => this.#sufficientMasks(part)));
    return check.allOf.reduce<number[]>(
      (soFar, part) => limited(this.#sufficientMasks(part).flatMap((mask) => soFar.map((each) => union([each, mask])))),
      [0],
    );
  }
}

function limited(masks: readonly number[]): number[] {
  const distinct = [...new Set(masks)];
  if (distinct.length <= MAX_LIST_LENGTH) return distinct;
  throw new AclError('LIMIT_EXCEEDED', `The check can be met in over ${MAX_LIST_LENGTH} ways. Split it into several.`);
}
