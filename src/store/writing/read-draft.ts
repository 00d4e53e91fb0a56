import { Draft } from '../../model/editing/draft.js';
import type { DraftAcl } from '../../model/editing/draft-acl.js';
import { WriteGuard } from '../../model/editing/write-guard.js';
import { ObjectIdentity } from '../../model/object-identity.js';
import { type Sid, sidKey } from '../../model/sid.js';
import { SidGraph } from '../../model/subject.js';
import { parsing, unreadable, writeConflict } from '../connection/database-error.js';
import { parseJsonRows, type Session } from '../connection/session.js';
import { parseEntry, parseSid, type SidFields } from '../reading/rows.js';
import type { DraftRequest } from './draft-request.js';
import type { Start, WriteRules } from './write.js';

/** What `acl_open_draft` has read. The lists of the request's SIDs, classes and targets are in the request's order. */
export interface DraftRows {
  /** The database's clock, read once every lock is held. */
  readonly now: number;
  readonly sids: readonly (string | null)[] | null;
  readonly subject?: readonly SidFields[] | null;
  readonly javaTypes?: readonly (string | null)[];
  readonly newClasses?: readonly string[] | null;
  readonly hasNumericIds: boolean;
  readonly targets: readonly (string | null)[] | null;
  readonly relatives?: readonly [type: string, id: string, acl: string][] | null;
  readonly oddUuids?: readonly [place: number, id: string][] | null;
  readonly entries: readonly string[] | null;
  readonly denials?: readonly [entry: string, isPrincipal: boolean][] | null;
}

interface OpenedDraft extends DraftRows {
  readonly start: Start;
  /** Whether the guess was right, and has been saved. */
  readonly isSaved: boolean;
}

/** Locks the rows that some changes concern, and reads them. */
export async function openDraft(session: Session, request: DraftRequest, guess?: string): Promise<OpenedDraft> {
  const texts = await session.query(`select ${session.schema}.acl_open_draft($1, $2)`, [request.json, guess ?? null]);
  const [opened] = parseJsonRows<OpenedDraft>(texts);
  if (!opened?.start) throw unreadable();
  return opened;
}

/** Makes the rows into a draft, with the guard for the request's caller. */
export function readDraft(
  rules: WriteRules,
  request: DraftRequest,
  rows: DraftRows,
): { draft: Draft; guard: WriteGuard | undefined } {
  return parsing(() => {
    const { catalog, store, now } = rules;
    const sidIds = new Map(request.sids.map((sid, index) => [sidKey(sid), rows.sids?.[index]]));
    const sidIdOf = (sid: Sid): string | undefined => sidIds.get(sidKey(sid)) ?? undefined;
    const draft = new Draft({ catalog, now, sidIdOf });
    const byRowId = readTree(draft, request, rows);

    // An entry may be there for several reasons.
    const principals = new Set<string>();
    const denials = new Map(rows.denials);
    for (const text of new Set([...(rows.entries ?? []), ...denials.keys()])) {
      const space = text.indexOf(' ');
      const entry = { ...parseEntry(text.slice(space + 1), catalog), rowId: text.slice(0, space) };
      const acl = byRowId.get(entry.objectId) as DraftAcl;
      acl.saved.push(entry);
      acl.setEntriesOf(entry.sidId, [...acl.entriesOf(entry.sidId), entry]);
      if (denials.get(text)) principals.add(entry.sidId);
    }

    const { caller } = request;
    if (!caller) return { draft, guard: undefined };
    const held = (rows.subject as SidFields[]).map(parseSid);
    for (const { id, sid } of held) if (sid.kind === 'principal') principals.add(id);
    for (const sid of request.sids) if (sid.kind === 'principal') principals.add(sidIdOf(sid) ?? '');
    const guard = new WriteGuard({
      caller,
      sids: new SidGraph(held, catalog.hasSharing),
      catalog,
      now: rows.now,
      aclOf: (object) => draft.aclOf(object),
      isPrincipal: (sidId) => principals.has(sidId),
      adminAuthority: store.adminAuthority,
      sharePermission: store.catalogs.declared.sharePermission,
    });
    return { draft, guard };
  });
}

/** Fills in the ACLs that exist, and gives them by row id. */
function readTree(draft: Draft, request: DraftRequest, { targets, relatives }: DraftRows): Map<string, DraftAcl> {
  const byRowId = new Map<string, DraftAcl>();
  const parentIds = new Map<DraftAcl, string>();
  const fill = (acl: DraftAcl, text: string): void => {
    const [rowId = '', parentId = '', ownerId, inherits] = text.split(' ');
    // A relative that is read without a lock can be replaced, or be given another identity, between two readings.
    if ((acl.rowId ?? rowId) !== rowId || (byRowId.get(rowId) ?? acl) !== acl) throw writeConflict();
    acl.rowId = rowId;
    acl.exists = true;
    acl.ownerId = ownerId || undefined;
    acl.inherits = inherits === 't';
    byRowId.set(rowId, acl);
    parentIds.set(acl, parentId);
  };

  const missing = new Set<DraftAcl>();
  for (const [index, object] of request.targets.entries()) {
    const text = targets?.[index];
    if (text) fill(draft.aclOf(object), text);
    else missing.add(draft.aclOf(object));
  }
  for (const [type, id, text] of relatives ?? []) {
    const acl = draft.aclOf(new ObjectIdentity(type, id));
    // It has been made since there was no row to lock.
    if (missing.has(acl)) throw writeConflict();
    fill(acl, text);
  }
  for (const [acl, parentId] of parentIds) acl.parent = byRowId.get(parentId);
  return byRowId;
}
