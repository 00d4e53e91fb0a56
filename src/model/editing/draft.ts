import { AclError, invalid } from '../../support/errors.js';
import type { Catalog } from '../catalog.js';
import type { ObjectIdentity } from '../object-identity.js';
import { union } from '../permission.js';
import { describeSid, type Sid } from '../sid.js';
import { isTypeWide } from '../type-wide.js';
import { type EntryRequest, isSidChange, type ObjectChange, type SidChange, sidOf } from './check-change.js';
import { DraftAcl, type DraftEntry } from './draft-acl.js';
import { requireRevoked, withOnlyGrants, withoutMasks, withTerms } from './entry-edits.js';
import { requireMayDelete, requireMayMake, requireMayPlace, requireMaySetOwner } from './tracked-rules.js';
import type { WriteGuard } from './write-guard.js';

export interface DraftContext {
  readonly catalog: Catalog;
  /** The database's clock. */
  readonly now: number;
  /** The row id of a SID. Every SID that the changes store has one. */
  readonly sidIdOf: (sid: Sid) => string | undefined;
}

type ChangeOf<Action> = Extract<ObjectChange, { action: Action }>;

/**
 * The part of the tree that a write concerns. Changes are made here one by one, with every rule checked, and the
 * store then saves the difference: so a single write and a bulk one cannot behave differently.
 */
export class Draft {
  readonly acls: DraftAcl[] = [];
  /** The ACLs that were given a parent, each with its depth before. */
  readonly attached = new Map<DraftAcl, number>();
  readonly #byType = new Map<string, Map<string, DraftAcl>>();
  readonly #context: DraftContext;

  constructor(context: DraftContext) {
    this.#context = context;
  }

  /** The ACL of an object, which may not exist. */
  aclOf(object: ObjectIdentity): DraftAcl {
    const ofType = this.#byType.get(object.type) ?? new Map<string, DraftAcl>();
    let acl = ofType.get(object.id);
    if (!acl) {
      acl = new DraftAcl(object);
      this.#byType.set(object.type, ofType.set(object.id, acl));
      this.acls.push(acl);
    }
    return acl;
  }

  apply(changes: readonly ObjectChange[], guard: WriteGuard | undefined): void {
    for (const change of changes) {
      if (change.action !== 'setParent' || !change.parent) continue;
      const acl = this.aclOf(change.object);
      this.attached.set(acl, acl.lineage().length);
    }
    for (const change of changes) this.#apply(this.aclOf(change.object), change, guard);
    if (this.attached.size === 0) return;
    // A later move may have pushed a new object below the limit.
    for (const { action, object } of changes) if (action === 'create') this.aclOf(object).depth();
  }

  #apply(acl: DraftAcl, change: ObjectChange, guard: WriteGuard | undefined): void {
    if (isSidChange(change)) {
      this.#editEntries(acl, change, guard);
      return;
    }
    if (change.action === 'create') guard?.requireCreate(change.owner);
    else guard?.requireChange(acl);

    const { catalog } = this.#context;
    switch (change.action) {
      case 'create':
        requireMayMake(catalog, acl);
        this.#create(acl, change, guard);
        break;
      case 'setParent':
        requireMayPlace(catalog, existing(acl), change.parent && this.aclOf(change.parent), change.inherits);
        this.#attach(acl, change.parent, guard);
        acl.inherits = change.inherits ?? acl.inherits;
        break;
      case 'setInherits':
        requireMayPlace(catalog, existing(acl), acl.parent, change.inherits);
        acl.inherits = change.inherits;
        acl.changed = true;
        break;
      case 'setOwner':
        requireMaySetOwner(catalog, acl);
        this.#setOwner(existing(acl), change.owner);
        break;
      case 'replaceEntries':
        this.#replaceEntries(isTypeWide(acl.object) ? this.#made(acl) : existing(acl), change.entries);
        break;
      case 'delete':
        this.#delete(acl, change.cascade, guard);
    }
  }

  #create(acl: DraftAcl, { owner, parent, inherits }: ChangeOf<'create'>, guard: WriteGuard | undefined): void {
    if (acl.exists) {
      throw new AclError('ACL_EXISTS', `${acl.object} has an ACL already. If its id is reused, delete that ACL first.`);
    }
    this.#attach(acl, parent, guard);
    this.#setOwner(acl, owner);
    acl.exists = true;
    acl.inherits = inherits;
  }

  #setOwner(acl: DraftAcl, owner: Sid | undefined): void {
    if (!owner && this.#context.catalog.semantics === 'spring') {
      const remedy = acl.exists ? 'Name a new owner.' : 'Make it with create(object, { owner }).';
      throw new AclError(
        'OWNER_REQUIRED',
        `Spring could not read the ACL of ${acl.object} without an owner. ${remedy}`,
      );
    }
    acl.ownerId = owner && this.#context.sidIdOf(owner);
    acl.changed = true;
  }

  #attach(acl: DraftAcl, parentObject: ObjectIdentity | undefined, guard: WriteGuard | undefined): void {
    const parent = parentObject && this.aclOf(parentObject);
    acl.changed = true;
    acl.moved = true;
    if (parent && parent === acl.parent) return;
    if (parent) {
      guard?.requireAttach(parent);
      if (parent.lineage().includes(acl)) {
        throw new AclError('CYCLE', `${parent.object} cannot be the parent of ${acl.object}: that would form a cycle.`);
      }
      existing(parent);
    }
    acl.parent = parent;
    acl.depth();
  }

  #made(acl: DraftAcl): DraftAcl {
    if (acl.exists) return acl;
    requireMayMake(this.#context.catalog, acl);
    this.#setOwner(acl, undefined);
    return Object.assign(acl, { exists: true, inherits: true });
  }

  #editEntries(acl: DraftAcl, change: SidChange, guard: WriteGuard | undefined): void {
    const { catalog, sidIdOf } = this.#context;
    const sid = sidOf(change);
    const sidId = sidIdOf(sid);
    // Before the edit is worked out, so that its errors tell nothing to a caller who may not make it.
    const approve = guard?.admitEdit(acl, sid, !('entry' in change));
    const written = 'entry' in change ? this.#newEntries(this.#made(acl), change.entry) : [];
    const before = sidId === undefined ? [] : acl.entriesOf(sidId);
    approve?.gives(written);

    const describe = (): string => `On ${acl.object}, ${describeSid(sid)}`;
    let after: readonly DraftEntry[];
    if (change.action === 'revoke') after = this.#revoked(before, change.permissions, describe);
    else if (change.action !== 'put') after = withOnlyGrants(before, written);
    else after = written.reduce((entries, each) => withTerms(entries, each, catalog.semantics, describe), before);
    approve?.takes(
      before.filter((entry) => !after.includes(entry)),
      after,
    );
    if (sidId !== undefined) acl.setEntriesOf(sidId, after);
  }

  #revoked(
    entries: readonly DraftEntry[],
    permissions: ChangeOf<'revoke'>['permissions'],
    describe: () => string,
  ): readonly DraftEntry[] {
    if (!permissions) return [];
    const { catalog, now } = this.#context;
    const revoked = permissions.map((permission) => catalog.grantableOf(permission));
    const others = entries.filter(({ role }) => !role || !revoked.some((each) => each.role === role));
    const masks = revoked.filter(({ role }) => !role).map(({ mask }) => mask);
    const kept = withoutMasks(others, masks, catalog.semantics, describe);
    requireRevoked(
      entries,
      kept,
      revoked,
      now,
      (bits) => `${describe()} would still have ${catalog.namesOf(bits).join(', ')}`,
    );
    return kept;
  }

  #replaceEntries(acl: DraftAcl, requests: readonly EntryRequest[]): void {
    acl.clearEntries();
    for (const entry of requests.flatMap((request) => this.#newEntries(acl, request))) {
      acl.setEntriesOf(entry.sidId, [...acl.entriesOf(entry.sidId), entry]);
    }
  }

  #newEntries(acl: DraftAcl, { sid, permissions, restated, granting, expiresAt, audit }: EntryRequest): DraftEntry[] {
    const { catalog, sidIdOf } = this.#context;
    const named = permissions.map((permission) => catalog.grantableOf(permission));
    const bits = union(named.map(({ mask }) => mask));
    if (restated.some((list) => union(list.map((permission) => catalog.maskOf(permission))) !== bits)) {
      const first = named[0]?.role ? 'a role and' : 'a mask and';
      throw invalid(`The entry for ${describeSid(sid)} has ${first} permissions that differ. Give only one of them.`);
    }
    const denied = granting ? undefined : named.find(({ role }) => role);
    if (denied) {
      const held = catalog.namesOf(denied.mask).join(', ');
      throw invalid(`The role ${denied.role} cannot be denied. Revoke it, or deny some of its permissions: ${held}.`);
    }
    const sidId = sidIdOf(sid) as string;
    const distinct = new Map(named.map((each) => [each.role ?? each.mask, each]));
    return Array.from(distinct.values(), ({ role, mask }) => ({
      sidId,
      role,
      mask,
      granting,
      expiresAt,
      audit,
      order: acl.nextOrder++,
    }));
  }

  #delete(acl: DraftAcl, cascade: boolean, guard: WriteGuard | undefined): void {
    requireMayDelete(this.#context.catalog, acl);
    if (!cascade && acl.hasChildren) {
      throw new AclError('HAS_CHILDREN', `${acl.object} has children. Move them, or pass { cascade: true }.`);
    }
    const doomed = acl.subtree();
    for (const each of doomed) guard?.requireChange(each);
    for (const each of doomed) requireMayDelete(this.#context.catalog, each);
    for (const each of doomed) {
      each.clearEntries();
      each.exists = false;
      each.parent = undefined;
      each.moved = true;
      each.ownerId = undefined;
    }
  }
}

function existing(acl: DraftAcl): DraftAcl {
  if (acl.exists) return acl;
  throw new AclError('ACL_NOT_FOUND', `${acl.object} has no ACL. Make one with create() first.`);
}
