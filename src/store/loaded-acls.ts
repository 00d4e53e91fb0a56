import type { AclNode } from '../model/decision.js';
import type { StoredEntry } from '../model/entry.js';
import { ObjectIdentity } from '../model/object-identity.js';
import { SidGraph, type SidRow } from '../model/subject.js';
import { parseEntry, parseIds, parseSid, type SidFields } from './rows.js';

export interface LoadedAcl extends AclNode {
  readonly id: string;
  inheritsFrom: LoadedAcl | undefined;
  readonly entries: StoredEntry[];
  /** It has too many entries to load whole, so these are only those of the SIDs asked for. */
  wide: boolean;
}

interface Columns {
  settings: unknown;
  sids: SidFields[];
  types: Record<string, string> | null;
  objects: string | null;
  parents: string | null;
  classes: string | null;
  identities: string[] | null;
  entries: string[] | null;
  wide: string | null;
}

/** What one load read, linked into chains. */
export class LoadedAcls {
  readonly settings: unknown;
  readonly sidRows: readonly SidRow[];
  readonly sids: SidGraph;
  readonly byId = new Map<string, LoadedAcl>();
  readonly #byType = new Map<string, Map<string, LoadedAcl>>();

  private constructor(settings: unknown, sids: SidFields[]) {
    this.settings = settings;
    this.sidRows = sids.map(parseSid);
    this.sids = new SidGraph(this.sidRows);
  }

  /** From the result of `acl_load`. */
  static ofMany(json: string): LoadedAcls {
    const columns = JSON.parse(json) as Columns;
    const loaded = new LoadedAcls(columns.settings, columns.sids);
    const ids = parseIds(columns.objects);
    const classes = parseIds(columns.classes);
    for (const [index, id] of ids.entries()) {
      const identity = columns.identities?.[index];
      const type = identity === undefined ? undefined : columns.types?.[classes[index] as string];
      loaded.#add(id, type === undefined ? undefined : new ObjectIdentity(type, identity as string));
    }
    loaded.#link(ids, parseIds(columns.parents), columns.entries);
    for (const id of parseIds(columns.wide)) (loaded.byId.get(id) as LoadedAcl).wide = true;
    return loaded;
  }

  /** From the result of `acl_load_one`. */
  static ofOne(json: string, object: ObjectIdentity): LoadedAcls {
    const [settings, sids, chain, entries] = JSON.parse(json) as [unknown, SidFields[], string, string[] | null];
    const loaded = new LoadedAcls(settings, sids);
    const ids = chain === '{NULL}' ? [] : parseIds(chain);
    for (const [index, id] of ids.entries()) loaded.#add(id, index === 0 ? object : undefined);
    loaded.#link(ids, ids.slice(1), entries);
    return loaded;
  }

  find({ type, id }: ObjectIdentity): LoadedAcl | undefined {
    return this.#byType.get(type)?.get(id);
  }

  #add(id: string, object: ObjectIdentity | undefined): void {
    if (this.byId.has(id)) return;
    const acl: LoadedAcl = { id, object, inheritsFrom: undefined, entries: [], wide: false };
    this.byId.set(id, acl);
    if (!object) return;
    const ofType = this.#byType.get(object.type) ?? new Map<string, LoadedAcl>();
    this.#byType.set(object.type, ofType.set(object.id, acl));
  }

  #link(ids: readonly string[], parents: readonly string[], entries: readonly string[] | null): void {
    for (const [index, parent] of parents.entries()) {
      (this.byId.get(ids[index] as string) as LoadedAcl).inheritsFrom = this.byId.get(parent);
    }
    for (const entry of entries?.map(parseEntry) ?? []) this.byId.get(entry.objectId)?.entries.push(entry);
  }
}
