import type { Catalog } from '../../model/catalog.js';
import { chainsOf } from '../../model/chains.js';
import type { AclNode } from '../../model/decision.js';
import { ownerEntries, type StoredEntry } from '../../model/entry.js';
import { ObjectIdentity } from '../../model/object-identity.js';
import { ANY_SIDS, SidGraph, type SidRow, type Subject } from '../../model/subject.js';
import { typeWideOf } from '../../model/type-wide.js';
import { unreadable } from '../connection/database-error.js';
import {
  parseEntry,
  parseKeys,
  parsePlaces,
  parseRows,
  parseSid,
  type RowKey,
  rowKey,
  type SidFields,
} from './rows.js';

export interface LoadedAcl extends AclNode {
  readonly id: RowKey;
  inheritsFrom: LoadedAcl | undefined;
  readonly entries: StoredEntry[];
  /** It has too many entries to load whole, so these are only those of the SIDs asked for. */
  wide: boolean;
}

type Ownership = [objectId: string, sidId: string, type: string];

/** Gives the catalog for the text of some settings. */
export interface Catalogs {
  from(settings: string | null): Catalog;
}

interface Columns {
  settings: string | null;
  sids: SidFields[];
  types: Record<string, string> | null;
  objects: string | null;
  parents: string | null;
  classes: string | null;
  identities: string[] | null;
  entries: string[] | null;
  wide: string | null;
  owned: string | null;
}

/** What one load read, linked into chains. */
export class LoadedAcls {
  /** From the same snapshot. It gave the entries for roles and ownership their masks. */
  readonly catalog: Catalog;
  readonly sidRows: readonly SidRow[];
  readonly sids: SidGraph;
  readonly byId = new Map<RowKey, LoadedAcl>();
  readonly #byType = new Map<string, Map<string, LoadedAcl>>();

  private constructor(catalog: Catalog, sidRows: SidRow[]) {
    this.catalog = catalog;
    this.sidRows = sidRows;
    this.sids = new SidGraph(sidRows, catalog.hasSharing);
  }

  /** From the result of `acl_load`. */
  static ofMany(json: string, catalogs: Catalogs): LoadedAcls {
    const columns = JSON.parse(json) as Columns;
    const loaded = new LoadedAcls(catalogs.from(columns.settings), columns.sids.map(parseSid));
    const ids = parseKeys(columns.objects);
    const classes = parseKeys(columns.classes);
    for (const [index, id] of ids.entries()) {
      const identity = columns.identities?.[index];
      const type = identity === undefined ? undefined : columns.types?.[classes[index] as RowKey];
      if (identity !== undefined && (typeof identity !== 'string' || typeof type !== 'string')) throw unreadable();
      loaded.#add(id, type === undefined ? undefined : new ObjectIdentity(type, identity as string));
    }
    // An ancestor may have been met more than once.
    const owned = [...new Set(parseRows(columns.owned))].map((row): Ownership => {
      const [id = '', sidId = '', classId = ''] = row.split(',');
      return [id, sidId, columns.types?.[classId] ?? ''];
    });
    loaded.#link(
      ids,
      parseKeys(columns.parents),
      columns.entries,
      owned.filter(([, sidId]) => sidId !== 'NULL'),
    );
    for (const id of parseKeys(columns.wide)) (loaded.byId.get(id) as LoadedAcl).wide = true;
    return loaded;
  }

  /** From the result of `acl_load_single`. */
  static ofOne(text: string, object: ObjectIdentity, names: readonly string[], catalogs: Catalogs): LoadedAcls {
    const [chain = '', typeWide, places = '', entries = '', reached, owners, ...settings] = text.split('\n');
    const sids = reached ? (JSON.parse(reached) as SidFields[]).map(parseSid) : parsePlaces(places, names);
    const loaded = new LoadedAcls(catalogs.from(settings.join('\n')), sids);
    const ids = parseKeys(chain);
    for (const id of ids) loaded.#add(id, id === ids[0] ? object : undefined);
    if (typeWide) loaded.#add(rowKey(typeWide), typeWideOf(object.type));
    loaded.#link(
      ids,
      ids.slice(1),
      entries.length > 2 ? entries.slice(2, -2).split('","') : null,
      owners ? (JSON.parse(owners) as Ownership[]) : null,
    );
    return loaded;
  }

  /** For each object, the chain that a decision walks. */
  chainsOf(objects: readonly (ObjectIdentity | undefined)[], subject?: Subject): (AclNode | undefined)[] {
    return chainsOf<never>(objects, this.catalog, subject, (object) => this.find(object));
  }

  find(object: ObjectIdentity): LoadedAcl | undefined {
    return this.#byType.get(object.type)?.get(object.id);
  }

  #add(id: RowKey, object: ObjectIdentity | undefined): void {
    if (this.byId.has(id)) return;
    const acl: LoadedAcl = { id, object, inheritsFrom: undefined, entries: [], signature: ANY_SIDS, wide: false };
    this.byId.set(id, acl);
    if (!object) return;
    const ofType = this.#byType.get(object.type) ?? new Map<string, LoadedAcl>();
    this.#byType.set(object.type, ofType.set(object.id, acl));
  }

  #link(
    ids: readonly RowKey[],
    parents: readonly RowKey[],
    entries: readonly string[] | null,
    owners: readonly Ownership[] | null,
  ): void {
    for (const [index, parent] of parents.entries()) {
      (this.byId.get(ids[index] as RowKey) as LoadedAcl).inheritsFrom = this.byId.get(parent);
    }
    for (const text of entries ?? []) {
      const entry = parseEntry(text, this.catalog);
      this.byId.get(rowKey(entry.objectId))?.entries.push(entry);
    }
    for (const [id, sidId, type] of owners ?? [])
      this.byId.get(rowKey(id))?.entries.push(...ownerEntries(this.catalog, type, sidId));
  }
}
