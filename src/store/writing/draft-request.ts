import { type CheckedCaller, principalName, publicAuthorities } from '../../model/caller.js';
import { entriesOf, isSidChange, type ObjectChange, sidOf } from '../../model/editing/check-change.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { principal, type Sid, sidKey } from '../../model/sid.js';
import { isTypeWide } from '../../model/type-wide.js';
import type { Store } from '../store.js';
import { javaTypeOf } from './classes.js';

/** Distinct items, each with its place. Places count from 1, as SQL's subscripts do. */
class Places<Item> {
  readonly items: Item[] = [];
  readonly #byKey = new Map<string, number>();
  readonly #keyOf: (item: Item) => string;

  constructor(keyOf: (item: Item) => string, items: readonly Item[]) {
    this.#keyOf = keyOf;
    for (const item of items) this.add(item);
  }

  add(item: Item): number {
    const key = this.#keyOf(item);
    let place = this.#byKey.get(key);
    if (place === undefined) {
      place = this.items.push(item);
      this.#byKey.set(key, place);
    }
    return place;
  }
}

const objectKey = ({ type, id }: ObjectIdentity): string => `${type}\0${id}`;

function isCascade(change: ObjectChange): boolean {
  return change.action === 'delete' && change.cascade;
}

/** A new object is a leaf, so only a move can close a cycle, or take an object out from under a cascade. */
export function changesShape(change: ObjectChange): boolean {
  return change.action === 'setParent' || isCascade(change);
}

function mayMakeAcl(change: ObjectChange): boolean {
  return (
    change.action === 'create' || 'entry' in change || (change.action === 'replaceEntries' && isTypeWide(change.object))
  );
}

/** What has to be locked and read for some changes. It is worked out before the recorded settings are known. */
export class DraftRequest {
  readonly changes: readonly ObjectChange[];
  readonly caller: CheckedCaller | undefined;
  /** The objects that the changes act on. */
  readonly targets: readonly ObjectIdentity[];
  /** The SIDs that the changes name. */
  readonly sids: readonly Sid[];
  /** Those of them that the changes store, which are made if they are new. */
  readonly storedSids: readonly Sid[];
  /** The types of the ACLs that may be made. */
  readonly classes: readonly string[];
  /** The argument of `acl_open_draft`. */
  readonly json: string;

  constructor(store: Store, given: readonly ObjectChange[], caller: CheckedCaller | undefined) {
    const name = caller && principalName(caller);
    const changes = given.map((change) =>
      change.action === 'create' && !change.owner && name !== undefined
        ? { ...change, owner: principal(name) }
        : change,
    );
    const owners = changes.flatMap((change) => ('owner' in change && change.owner ? [change.owner] : []));
    const sids = new Places(sidKey, [...owners, ...changes.flatMap(entriesOf).map(({ sid }) => sid)]);
    this.storedSids = [...sids.items];

    const targets = new Places(objectKey, []);
    const pairs = new Places<[object: number, sid: number]>(String, []);
    for (const change of changes) {
      const place = targets.add(change.object);
      if (isSidChange(change)) pairs.add([place, sids.add(sidOf(change))]);
    }
    const firstOfType = new Places(
      ({ type }) => type,
      changes.filter(mayMakeAcl).map(({ object }) => object),
    ).items;

    this.changes = changes;
    this.caller = caller;
    this.targets = targets.items;
    this.sids = sids.items;
    this.classes = firstOfType.map(({ type }) => type);
    this.json = JSON.stringify({
      locksTree: changes.some(changesShape),
      principals: this.sids.map(({ kind }) => kind === 'principal'),
      names: this.sids.map((sid) => sid.name),
      needed: this.storedSids.length,
      callerName: name,
      authorities: caller?.authorities.concat(publicAuthorities(caller)),
      classes: this.classes,
      javaTypes: firstOfType.map((object) => javaTypeOf(store.types, 'bitwise', object)),
      springJavaTypes: firstOfType.map((object) => javaTypeOf(store.types, 'spring', object)),
      types: this.targets.map(({ type }) => type),
      ids: this.targets.map(({ id }) => id),
      mayBeUuids: this.targets.some(({ id }) => id.length === 36),
      relatives: relativesOf(changes, targets, caller !== undefined),
      pairObjects: pairs.items.map(([object]) => object),
      pairSids: pairs.items.map(([, sid]) => sid),
      denials: caller && store.catalogs.declared.sharePermission !== undefined ? denialsFor(changes) : undefined,
    });
  }
}

/** The argument of `acl_open_relatives`. A guarded write takes in whatever the caller's rights come from. */
function relativesOf(
  changes: readonly ObjectChange[],
  targets: Places<ObjectIdentity>,
  isGuarded: boolean,
): object | undefined {
  const parents = new Places(
    objectKey,
    changes.flatMap((change) => ('parent' in change && change.parent ? [change.parent] : [])),
  ).items;
  const placesOf = (test: (change: ObjectChange) => boolean): number[] => [
    ...new Set(changes.filter(test).map(({ object }) => targets.add(object))),
  ];
  const ancestors = isGuarded || parents.length > 0 || changes.some(({ action }) => action === 'setParent');
  if (!ancestors && !changes.some(({ action }) => action === 'delete')) return undefined;
  return {
    parentTypes: parents.map(({ type }) => type),
    parentIds: parents.map(({ id }) => id),
    deleted: placesOf((change) => change.action === 'delete' && !change.cascade),
    // The changes can take away only so many children, and one more shows that some are left.
    mostChildren: changes.length + 1,
    // A subtree may be moved under an object before that is deleted.
    cascaded: changes.some(isCascade) ? placesOf(changesShape) : [],
    ancestors,
    namedTypes: [...new Set([...targets.items, ...parents].map(({ type }) => type))],
  };
}

/** Whose denials a sharer's grants could override: everyone's, or those of the named principals and of authorities. */
function denialsFor(changes: readonly ObjectChange[]): 'all' | 'named' | undefined {
  const given = changes.flatMap((change) => ('entry' in change ? [change.entry.sid] : []));
  if (given.length === 0) return undefined;
  return given.some(({ kind }) => kind === 'authority') ? 'all' : 'named';
}
