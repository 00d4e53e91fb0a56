import { MAX_DEPTH, tooDeep } from '../../model/decision.js';
import type { Draft } from '../../model/editing/draft.js';
import type { DraftAcl, DraftEntry } from '../../model/editing/draft-acl.js';
import { audits } from '../../model/entry.js';
import { isTypeWide } from '../../model/type-wide.js';
import { type Session, selectRows } from '../connection/session.js';
import { parseIds } from '../reading/rows.js';
import { NEW_TYPE_WIDE } from './locks.js';

/** Writes the difference between a draft and the rows that it was read from. */
export async function saveDraft(session: Session, draft: Draft, author: string | undefined): Promise<void> {
  const difference = differenceOf(draft, author);
  if (!difference) return;
  const [ids = null] = await session.query(`select ${session.schema}.acl_save_draft($1, null)`, [
    JSON.stringify(difference),
  ]);
  const rowIds = parseIds(ids);
  for (const [index, acl] of newAcls(draft).entries()) acl.rowId = rowIds[index];
  await checkMovedSubtrees(session, draft);
}

export function newAcls({ acls }: Draft): DraftAcl[] {
  return acls.filter((acl) => acl.exists && acl.rowId === undefined);
}

/**
 * What `acl_save_draft` takes, if anything has changed. A new ACL has no row id yet, so parents and the ACLs of new
 * entries are given as places: first come those that are `made`, and then the `known`. With `hasOneSid`, new entries
 * leave their SID to the function's second argument.
 */
export function differenceOf(draft: Draft, author: string | undefined, hasOneSid = false): object | undefined {
  const made = newAcls(draft);
  const stored = draft.acls.filter((acl) => acl.rowId !== undefined);
  const { added, narrowed, removed, edited } = compareEntries(draft.acls);
  const places = new Map(made.map((acl, index) => [acl, index + 1]));
  const placeOf = (acl: DraftAcl | undefined): number | undefined =>
    acl && (places.get(acl) ?? places.set(acl, places.size + 1).size);
  const rowIdsOf = (rows: readonly { rowId?: string | undefined }[]): unknown[] => rows.map(({ rowId }) => rowId);
  const rowOf = (acl: DraftAcl): object => ({
    parent: placeOf(acl.parent),
    owner: acl.ownerId,
    inherits: acl.inherits,
  });

  const parts = Object.entries({
    made: made.map((acl) => ({ type: acl.object.type, identity: acl.object.id, ...rowOf(acl) })),
    locks: [
      ...rowIdsOf(stored.filter((acl) => acl.exists && (acl.cleared || edited.has(acl)))),
      ...(made.some(({ object }) => isTypeWide(object)) ? [NEW_TYPE_WIDE] : []),
    ],
    changed: stored
      .filter((acl) => acl.exists && acl.changed)
      .map((acl) => ({ id: acl.rowId, moved: acl.moved, ...rowOf(acl) })),
    removed: rowIdsOf(removed),
    cleared: rowIdsOf(stored.filter((acl) => acl.cleared)),
    deleted: rowIdsOf(stored.filter((acl) => !acl.exists)),
    narrowed: narrowed.map(({ rowId, mask }) => ({ id: rowId, mask: mask | 0 })),
    added: added.map(({ acl, entry, place }) => ({
      acl: placeOf(acl),
      place,
      sid: hasOneSid ? undefined : entry.sidId,
      mask: entry.role ? 0 : entry.mask | 0,
      granting: entry.granting,
      success: audits(entry, 'success') || undefined,
      failure: audits(entry, 'failure') || undefined,
      expires: entry.expiresAt === undefined ? undefined : new Date(entry.expiresAt).toISOString(),
      role: entry.role?.toLowerCase(),
    })),
  }).filter(([, rows]) => rows.length > 0);
  if (parts.length === 0) return undefined;
  return { author, known: rowIdsOf([...places.keys()].slice(made.length)), ...Object.fromEntries(parts) };
}

interface EntryDifference {
  added: { acl: DraftAcl; entry: DraftEntry; place: number }[];
  narrowed: DraftEntry[];
  removed: DraftEntry[];
  edited: Set<DraftAcl>;
}

function compareEntries(acls: readonly DraftAcl[]): EntryDifference {
  const difference: EntryDifference = { added: [], narrowed: [], removed: [], edited: new Set() };
  for (const acl of acls) {
    const entries: DraftEntry[] = [];
    for (const ofSid of acl.entriesBySid.values()) for (const entry of ofSid) entries.push(entry);
    const added = entries.filter(({ rowId }) => rowId === undefined).sort((a, b) => a.order - b.order);
    for (const [place, entry] of added.entries()) difference.added.push({ acl, entry, place });
    if (added.length > 0) difference.edited.add(acl);
    if (acl.cleared || acl.saved.length === 0) continue;

    const current = new Map(entries.map((entry) => [entry.rowId, entry]));
    for (const saved of acl.saved) {
      const entry = current.get(saved.rowId);
      if (entry === saved) continue;
      difference.edited.add(acl);
      if (entry) difference.narrowed.push(entry);
      else difference.removed.push(saved);
    }
  }
  return difference;
}

/** The draft does not hold the descendants of what was moved, so their new depth is checked in the database. */
async function checkMovedSubtrees(session: Session, { attached }: Draft): Promise<void> {
  const lowered = new Set(
    [...attached].filter(([acl, before]) => acl.exists && acl.depth() > before).map(([acl]) => acl),
  );
  const tops = [...lowered].filter((acl) => !acl.lineage().some((above) => above !== acl && lowered.has(above)));
  if (tops.length === 0) return;
  const [overflow] = await selectRows<{ top: number }>(
    session,
    `with recursive below (id, depth, top) as (
       select * from unnest($1::bigint[], $2::integer[]) with ordinality
       union all
       select o.id, below.depth + 1, below.top
       from below,
            lateral (select id from ${session.schema}.acl_object_identity where parent_object = below.id offset 0) o
     )
     select top::integer from below where depth > ${MAX_DEPTH} limit 1`,
    [tops.map(({ rowId }) => rowId), tops.map((acl) => acl.depth())],
  );
  if (overflow) throw tooDeep(tops[overflow.top - 1]?.object);
}
