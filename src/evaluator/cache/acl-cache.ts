import { type CheckedCaller, callerKey } from '../../model/caller.js';
import { type AclNode, MAX_DEPTH } from '../../model/decision.js';
import type { StoredEntry } from '../../model/entry.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { ANY_SIDS, type Subject, signatureOf, signed } from '../../model/subject.js';
import { typeWideOf } from '../../model/type-wide.js';
import { type LoadRequest, namesOf } from '../../store/reading/load.js';
import type { LoadedAcl, LoadedAcls } from '../../store/reading/loaded-acls.js';
import { ClockEviction, type Evictable } from './clock-eviction.js';

// Sizes on the heap, each with its slots in the maps. The benchmark compares them with what it measures.
const ACL_BYTES = 400;
const ENTRY_BYTES = 130;
const SID_BYTES = 200;

const NO_ENTRIES: readonly StoredEntry[] = [];

/** The cache cannot say. That differs from `undefined`, which says that there is no ACL. */
export const UNKNOWN = Symbol('unknown');

interface CachedAcl extends AclNode, Evictable {
  /** Missing for an object that is known to have no ACL. */
  readonly rowId: string | undefined;
  readonly object: ObjectIdentity;
  readonly parentId: string | undefined;
  inheritsFrom: CachedAcl | undefined;
  entries: readonly StoredEntry[];
  readonly signature: number;
  /** An ACL that is too large to hold whole has only the entries of the SIDs that were asked about. */
  bySid: Map<string, StoredEntry[]> | undefined;
  /** When its first entry expires, by the database's clock. */
  validUntil: number | undefined;
  dropped: boolean;
  /** If this is the cache's `#generation`, the whole chain is held, and holds for any subject at any time. */
  completeIn: number;
}

interface CachedSubject extends Evictable {
  readonly key: string;
  readonly subject: Subject;
  /** The keys in the change log that would outdate it. */
  readonly dependsOn: readonly string[];
}

/** ACLs and callers' SIDs, all as of one snapshot. Keeping them so is the job of `CachedSource`. */
export class AclCache {
  evictions = 0;
  invalidations = 0;
  /** Goes up whenever something is dropped. */
  #generation = 0;
  #conditionalFinds = 0;
  readonly #maxBytes: number;
  readonly #clock = new ClockEviction<CachedAcl | CachedSubject>();
  readonly #byType = new Map<string, Map<string, CachedAcl>>();
  /** A filter asks about one type for each of its items. This is forgotten whenever `#byType` changes. */
  #lastType: string | undefined;
  #ofLastType: Map<string, CachedAcl> | undefined;
  readonly #byRowId = new Map<string, CachedAcl>();
  readonly #subjects = new Map<string, CachedSubject>();

  constructor(maxBytes: number) {
    this.#maxBytes = maxBytes;
  }

  /** While this stays the same, so does every ACL that `find` gave. */
  get revision(): number {
    return this.#generation + this.#conditionalFinds;
  }

  get size(): { acls: number; bytes: number } {
    return { acls: this.#byRowId.size, bytes: this.#clock.bytes };
  }

  subjectOf(caller: CheckedCaller, now: number): Subject | undefined {
    const cached = this.#subjects.get(callerKey(caller));
    if (!cached) return undefined;
    cached.used = true;
    const { validUntil } = cached.subject;
    if (validUntil === undefined) return cached.subject;
    this.#conditionalFinds++;
    return validUntil > now ? cached.subject : undefined;
  }

  /** The object's ACL, linked to its ancestors and ready for this subject until the cache is next used. */
  find(object: ObjectIdentity, subject: Subject | undefined, now: number): AclNode | undefined | typeof UNKNOWN {
    if (object.type !== this.#lastType) {
      this.#lastType = object.type;
      this.#ofLastType = this.#byType.get(object.type);
    }
    const start = this.#ofLastType?.get(object.id);
    if (!start) return UNKNOWN;
    start.used = true;
    if (start.completeIn === this.#generation) return start;
    return start.rowId === undefined ? undefined : this.#linked(start, subject, now);
  }

  #linked(start: CachedAcl, subject: Subject | undefined, now: number): AclNode | typeof UNKNOWN {
    let acl: CachedAcl | undefined = start;
    let unconditional = true;
    for (let level = 1; acl && level <= MAX_DEPTH; level++) {
      acl.used = true;
      if (acl.validUntil !== undefined && acl.validUntil <= now) break;
      if (acl.bySid && !(subject && gather(acl, acl.bySid, subject))) break;
      unconditional &&= acl.validUntil === undefined && !acl.bySid;
      if (acl.parentId === undefined) {
        if (unconditional) start.completeIn = this.#generation;
        else this.#conditionalFinds++;
        return start;
      }
      if (!acl.inheritsFrom || acl.inheritsFrom.dropped) acl.inheritsFrom = this.#byRowId.get(acl.parentId);
      acl = acl.inheritsFrom;
    }
    return UNKNOWN;
  }

  /** Keeps what a load of whole ACLs read, which must be from the cache's own snapshot. */
  store(requests: readonly LoadRequest[], loaded: LoadedAcls, now: number): void {
    for (const acl of loaded.byId.values()) this.#storeAcl(acl, loaded, now);
    for (const { caller, objects } of requests) {
      if (!this.subjectOf(caller, now)) this.#storeSubject(caller, signed(loaded.sids.subjectOf(caller)));
      for (const object of objects) {
        if (!object) continue;
        this.#noteAbsence(object, loaded);
        if (loaded.catalog.hasSharing) this.#noteAbsence(typeWideOf(object.type), loaded);
      }
    }
    for (const item of this.#clock.surplus(this.#maxBytes)) {
      this.#drop(item);
      this.evictions++;
    }
  }

  /** Drops what these keys of the change log outdate, or everything. Descendants stay, and link up again later. */
  invalidate(keys: readonly string[] | null): void {
    const before = this.#clock.count;
    if (keys) this.#dropOutdated(keys);
    else {
      this.#generation++;
      this.#lastType = undefined;
      for (const each of [this.#clock, this.#byType, this.#byRowId, this.#subjects]) each.clear();
    }
    this.invalidations += before - this.#clock.count;
  }

  #dropOutdated(keys: readonly string[]): void {
    const aboutSids = new Set<string>();
    for (const key of keys) {
      if (key.startsWith('o')) this.#drop(this.#byRowId.get(key.slice(1)));
      else if (key.startsWith('i')) this.#forgetAbsence(key.slice(1));
      else aboutSids.add(key);
    }
    if (aboutSids.size === 0) return;
    for (const cached of this.#subjects.values()) {
      if (cached.dependsOn.some((key) => aboutSids.has(key))) this.#drop(cached);
    }
  }

  #noteAbsence(object: ObjectIdentity, loaded: LoadedAcls): void {
    if (!loaded.find(object) && !this.#byType.get(object.type)?.has(object.id)) this.#add(object, undefined);
  }

  #forgetAbsence(id: string): void {
    for (const ofType of this.#byType.values()) {
      const acl = ofType.get(id);
      if (acl?.rowId === undefined) this.#drop(acl);
    }
  }

  #storeSubject(caller: CheckedCaller, subject: Subject): void {
    const names = new Set([...namesOf(caller), ...Array.from(subject.values(), ({ sid }) => sid.name)]);
    const dependsOn = [...Array.from(names, (name) => `s${name}`), ...Array.from(subject.keys(), (id) => `m${id}`)];
    const key = callerKey(caller);
    const bytes = dependsOn.reduce((sum, { length }) => sum + SID_BYTES + 4 * length, ACL_BYTES + 2 * key.length);
    const cached = { key, subject, dependsOn, bytes, used: true };
    this.#drop(this.#subjects.get(key));
    this.#subjects.set(key, cached);
    this.#clock.add(cached);
  }

  #storeAcl(loaded: LoadedAcl, { sidRows }: LoadedAcls, now: number): void {
    const held = this.#byRowId.get(String(loaded.id));
    const usable = held && (held.validUntil ?? Number.POSITIVE_INFINITY) > now && !!held.bySid === loaded.wide;
    if (usable && !held.bySid) return;
    if (!usable) this.#drop(held);
    const acl = usable ? held : this.#add(loaded.object as ObjectIdentity, loaded);

    let added = loaded.entries;
    if (acl.bySid) {
      const { bySid } = acl;
      added = added.filter(({ sidId }) => !bySid.has(sidId));
      const newSids = sidRows.filter(({ id }) => !bySid.has(id));
      for (const { id } of newSids) bySid.set(id, []);
      for (const entry of added) bySid.get(entry.sidId)?.push(entry);
      this.#clock.grow(acl, newSids.length * SID_BYTES);
    } else if (added.length > 0) {
      // A copy has none of the spare room that pushing leaves.
      acl.entries = added.slice();
    }
    this.#clock.grow(acl, added.length * ENTRY_BYTES);
    for (const { expiresAt } of added) {
      if (expiresAt !== undefined) acl.validUntil = Math.min(expiresAt, acl.validUntil ?? expiresAt);
    }
  }

  #add(object: ObjectIdentity, loaded: LoadedAcl | undefined): CachedAcl {
    const acl: CachedAcl = {
      rowId: loaded?.id.toString(),
      object,
      parentId: loaded?.inheritsFrom?.id.toString(),
      inheritsFrom: undefined,
      entries: NO_ENTRIES,
      signature: loaded && !loaded.wide ? signatureOf(loaded.entries.map(({ sidId }) => sidId)) : ANY_SIDS,
      bySid: loaded?.wide ? new Map() : undefined,
      validUntil: undefined,
      dropped: false,
      completeIn: -1,
      used: false,
      bytes: ACL_BYTES + 2 * (object.id.length + object.type.length),
    };
    this.#drop(this.#byType.get(object.type)?.get(object.id));
    const ofType = this.#byType.get(object.type) ?? new Map<string, CachedAcl>();
    this.#byType.set(object.type, ofType.set(object.id, acl));
    this.#lastType = undefined;
    if (loaded) this.#byRowId.set(String(loaded.id), acl);
    this.#clock.add(acl);
    return acl;
  }

  #drop(item: CachedAcl | CachedSubject | undefined): void {
    if (!item) return;
    this.#generation++;
    this.#clock.delete(item);
    if ('subject' in item) {
      this.#subjects.delete(item.key);
      return;
    }
    const ofType = this.#byType.get(item.object.type);
    ofType?.delete(item.object.id);
    if (ofType?.size === 0) this.#byType.delete(item.object.type);
    if (item.rowId !== undefined) this.#byRowId.delete(item.rowId);
    // Its children still point to it, and must not keep more than this shell alive.
    Object.assign(item, { dropped: true, inheritsFrom: undefined, entries: NO_ENTRIES, bySid: undefined });
  }
}

/** Points a large ACL's `entries` at the subject's, if all of those are held. */
function gather(acl: CachedAcl, bySid: ReadonlyMap<string, StoredEntry[]>, subject: Subject): boolean {
  const entries: StoredEntry[] = [];
  for (const sidId of subject.keys()) {
    const ofSid = bySid.get(sidId);
    if (!ofSid) return false;
    for (const entry of ofSid) entries.push(entry);
  }
  acl.entries = entries;
  return true;
}
