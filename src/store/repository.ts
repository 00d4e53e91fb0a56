import { type Caller, type CheckedCaller, checkCaller } from '../model/caller.js';
import type { Change, CreateOptions, EntryOptions, NewEntry, Permissions } from '../model/editing/change.js';
import { type CheckedChange, checkChange } from '../model/editing/check-change.js';
import type { ObjectIdentity } from '../model/object-identity.js';
import type { Target } from '../model/object-types.js';
import type { Sid } from '../model/sid.js';
import { AclError, invalid } from '../support/errors.js';
import { isRecord, refuseOptions } from '../support/parse.js';
import { show } from '../support/text.js';
import { type ObjectAcl, readAcl, readChildren } from './reading/read-acl.js';
import type { Store } from './store.js';
import { applyChanges } from './writing/apply-changes.js';
import { type Offboarded, type OffboardOptions, offboard } from './writing/offboard.js';

const MAX_CHANGES = 1_000_000;

/** Reads and changes ACLs. Each write is atomic, and a refused one changes nothing. */
export class AclRepository<
  Custom extends string = never,
  Type extends string = string,
  Role extends string = string extends Custom ? string : never,
> {
  readonly #store: Store;
  readonly #caller: CheckedCaller | undefined;

  /** @internal */
  constructor(store: Store, caller?: CheckedCaller) {
    this.#store = store;
    this.#caller = caller;
  }

  /** The same repository, allowing only the changes that `caller` may make. They are checked as they are written. */
  as(caller: Caller): AclRepository<Custom, Type, Role>;
  as(caller: Caller, ...extra: unknown[]): AclRepository<Custom, Type, Role> {
    refuseOptions(extra, 'as');
    if (this.#caller) throw invalid('This repository acts as a caller already. Call as() on acl.repository.');
    return new AclRepository(this.#store, checkCaller(caller));
  }

  /** Makes an ACL, and fails if there is one. Under `as(caller)`, call it only for a row that was just inserted. */
  async create(object: Target<Type>, options?: CreateOptions<Type>): Promise<void> {
    await this.#change({ action: 'create', object }, options);
  }

  /** Makes the ACL if needed. The last write of a bit wins. A role is added to those that the SID has. */
  async grant(
    object: Target<Type>,
    sid: Sid,
    permissions: Permissions<Custom | Role>,
    options?: EntryOptions,
  ): Promise<void> {
    await this.#change({ action: 'grant', object, sid, permissions }, options);
  }

  async deny(object: Target<Type>, sid: Sid, permissions: Permissions<Custom>, options?: EntryOptions): Promise<void> {
    await this.#change({ action: 'deny', object, sid, permissions }, options);
  }

  /** Replaces the SID's grants on the object, so that an editor can become a viewer. `null` leaves none. Denials stay. */
  async setAccess(
    object: Target<Type>,
    sid: Sid,
    roleOrPermissions: Permissions<Custom | Role> | null,
    options?: EntryOptions,
  ): Promise<void> {
    await this.#change({ action: 'setAccess', object, sid, permissions: roleOrPermissions }, options);
  }

  /** Removes these roles and permissions, granted or denied, or else all of the SID's entries on the object. */
  revoke(object: Target<Type>, sid: Sid, permissions?: Permissions<Custom | Role>): Promise<void>;
  async revoke(
    object: Target<Type>,
    sid: Sid,
    permissions?: Permissions<Custom | Role>,
    ...extra: unknown[]
  ): Promise<void> {
    refuseOptions(extra, 'revoke');
    await this.#change({ action: 'revoke', object, sid, permissions });
  }

  /** Without `inherits`, the object stays as open or as closed to inheritance as it was. */
  async setParent(object: Target<Type>, parent: Target<Type> | null, options?: { inherits?: boolean }): Promise<void> {
    await this.#change({ action: 'setParent', object, parent }, options);
  }

  /** Opens or closes the object to what its parent gives, whichever that parent is by now. */
  setInherits(object: Target<Type>, inherits: boolean): Promise<void>;
  async setInherits(object: Target<Type>, inherits: boolean, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'setInherits');
    await this.#change({ action: 'setInherits', object, inherits });
  }

  setOwner(object: Target<Type>, owner: Sid | null): Promise<void>;
  async setOwner(object: Target<Type>, owner: Sid | null, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'setOwner');
    await this.#change({ action: 'setOwner', object, owner });
  }

  /** Makes `to` the owner of all that `from` owns, and gives the number of objects. */
  transferOwnership(from: Sid, to: Sid): Promise<number>;
  async transferOwnership(from: Sid, to: Sid, ...extra: unknown[]): Promise<number> {
    refuseOptions(extra, 'transferOwnership');
    return this.#change({ action: 'transferOwnership', from, to });
  }

  /** Stores exactly these entries, in this order. */
  replaceEntries(object: Target<Type>, entries: readonly NewEntry<Custom | Role>[]): Promise<void>;
  async replaceEntries(
    object: Target<Type>,
    entries: readonly NewEntry<Custom | Role>[],
    ...extra: unknown[]
  ): Promise<void> {
    refuseOptions(extra, 'replaceEntries');
    await this.#change({ action: 'replaceEntries', object, entries });
  }

  async delete(object: Target<Type>, options?: { cascade?: boolean }): Promise<void> {
    await this.#change({ action: 'delete', object }, options);
  }

  /** Removes the SID's grants and memberships, and gives what it owns to `transferTo`. Its denials stay. */
  offboard(sid: Sid, options?: OffboardOptions): Promise<Offboarded> {
    return offboard(this.#store, sid, options, this.#caller);
  }

  /** Removes the SID's entries, denials included, its memberships and its ownerships. */
  removeSid(sid: Sid): Promise<void>;
  async removeSid(sid: Sid, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'removeSid');
    await this.#change({ action: 'removeSid', sid });
  }

  renameSid(sid: Sid, name: string): Promise<void>;
  async renameSid(sid: Sid, name: string, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'renameSid');
    await this.#change({ action: 'renameSid', sid, name });
  }

  /** Deletes the rows of expired entries and memberships, which already decide nothing. Gives their number. */
  purgeExpired(): Promise<number>;
  async purgeExpired(...extra: unknown[]): Promise<number> {
    refuseOptions(extra, 'purgeExpired');
    return this.#change({ action: 'purgeExpired' });
  }

  /** Makes many changes, in order, all or none. */
  apply(changes: Iterable<Change<Custom | Role, Type>>): Promise<void>;
  async apply(changes: Iterable<Change<Custom | Role, Type>>, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'apply');
    if (typeof changes !== 'object' || typeof changes?.[Symbol.iterator] !== 'function') {
      throw invalid(`changes must be an array of changes, but is ${show(changes)}.`);
    }
    const checked: CheckedChange[] = [];
    for (const change of changes) {
      if (checked.length === MAX_CHANGES) {
        throw new AclError('LIMIT_EXCEEDED', `apply takes at most ${MAX_CHANGES} changes. Split them up.`);
      }
      checked.push(checkChange(change, this.#store.types, `changes[${checked.length}]`));
    }
    if (checked.length > 0) await this.#write(checked);
  }

  read(object: Target<Type>): Promise<ObjectAcl<Custom, Type> | undefined>;
  async read(object: Target<Type>, ...extra: unknown[]): Promise<ObjectAcl<Custom, Type> | undefined> {
    refuseOptions(extra, 'read');
    return (await readAcl(this.#store, this.#identify(object))) as ObjectAcl<Custom, Type> | undefined;
  }

  /** The objects whose parent this is, oldest first. */
  children(object: Target<Type>): Promise<ObjectIdentity<Type>[]>;
  async children(object: Target<Type>, ...extra: unknown[]): Promise<ObjectIdentity<Type>[]> {
    refuseOptions(extra, 'children');
    return (await readChildren(this.#store, this.#identify(object))) as ObjectIdentity<Type>[];
  }

  #identify(object: unknown): ObjectIdentity {
    return this.#store.types.identify(object, undefined, 'object');
  }

  #change(change: { action: Change['action'] } & Record<string, unknown>, options: object = {}): Promise<number> {
    // Spreading would lose a getter on a class, or all of a promise, and with it perhaps an expiry.
    // Options may come from a request, and must not be able to replace an argument.
    if (!isRecord(options) || Object.keys(options).some((key) => Object.hasOwn(change, key))) {
      throw invalid(
        `The last argument of ${change.action} must be a plain object with only its options, but is ${show(options)}.`,
      );
    }
    return this.#write([checkChange({ ...options, ...change }, this.#store.types, change.action)]);
  }

  #write(changes: readonly CheckedChange[]): Promise<number> {
    return applyChanges(this.#store, changes, this.#caller);
  }
}
