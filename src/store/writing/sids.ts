import { describeSid, type Sid, sidKey, storedSid } from '../../model/sid.js';
import { AclError } from '../../support/errors.js';
import { countChanged, type Session, selectRow, selectRows } from '../connection/session.js';
import { requireSpringCanRead } from './spring.js';
import { requireOwnNoRows, transferRows } from './tracked.js';
import type { Write } from './write.js';

function sidColumns(sids: Iterable<Sid>): [principal: boolean[], name: string[]] {
  const distinct = [...new Map(Array.from(sids, (sid) => [sidKey(sid), sid])).values()];
  return [distinct.map(({ kind }) => kind === 'principal'), distinct.map(({ name }) => name)];
}

/** Finds the SIDs that exist, and keeps every other write from using them. The result gives each one's row id. */
export async function lockSids(session: Session, sids: readonly Sid[]): Promise<Map<string, string>> {
  if (sids.length === 0) return new Map();
  const rows = await selectRows<{ id: string; principal: boolean; sid: string }>(
    session,
    `select s.id::text, s.principal, s.sid
     from unnest($1::boolean[], $2::text[]) as wanted (principal, sid)
     join ${session.schema}.acl_sid s using (principal, sid)
     order by s.id
     for update of s`,
    sidColumns(sids),
  );
  return new Map(rows.map(({ id, principal, sid }) => [sidKey(storedSid(principal, sid)), id]));
}

/** Gives row ids for the `needed` SIDs, which are made if they are new, and for those `optional` ones that exist. */
export async function resolveSids(
  session: Session,
  needed: readonly Sid[],
  optional: readonly Sid[] = [],
): Promise<(sid: Sid) => string | undefined> {
  const sids = [...needed, ...optional];
  const { ids } = await selectRow<{ ids: (string | null)[] }>(
    session,
    `select ${session.schema}.acl_lock_sids($1::text[]::boolean[], $2, $3)::text[] as ids`,
    [sids.map(({ kind }) => String(kind === 'principal')), sids.map(({ name }) => name), needed.length],
  );
  const byKey = new Map(sids.map((sid, index) => [sidKey(sid), ids[index]]));
  return (sid) => byKey.get(sidKey(sid)) ?? undefined;
}

/**
 * Takes from these SIDs what they own, and updates the ACLs on which they have entries. A writer with an older snapshot
 * then fails on those ACLs, where it would otherwise act on entries that are gone.
 */
export async function releaseObjects({ schema, query }: Write, sidIds: readonly string[]): Promise<void> {
  await query(
    `update ${schema}.acl_object_identity
     set owner_sid = case when owner_sid <> all($1::bigint[]) then owner_sid end
     where id in (
       select id from ${schema}.acl_object_identity
       where id in (select id from ${schema}.acl_object_identity where owner_sid = any($1::bigint[])
                    union
                    select acl_object_identity from ${schema}.acl_entry where sid = any($1::bigint[]))
       order by id
       for no key update
     )`,
    [sidIds],
  );
}

/** For a change to its memberships. A write under `as(caller)` locks the caller's SIDs, so one waits for the other. */
export async function touchSid({ schema, query }: Write, sidId: string | undefined): Promise<void> {
  await query(`update ${schema}.acl_sid set principal = principal where id = $1`, [sidId]);
}

/** Removes SIDs with their entries and memberships. What they owned is left without an owner. */
export async function removeSids(write: Write, sids: readonly Sid[]): Promise<void> {
  const { schema, query, catalog } = write;
  const ids = [...(await lockSids(write, sids)).values()];
  if (ids.length === 0) return;
  await requireOwnNoRows(write, ids, 'Pass those rows on with transferOwnership() first.');

  if (catalog.semantics === 'spring') {
    const [owner] = await selectRows<{ principal: boolean; sid: string }>(
      write,
      `select principal, sid from ${schema}.acl_sid s
       where id = any($1::bigint[]) and exists (select from ${schema}.acl_object_identity where owner_sid = s.id)
       limit 1`,
      [ids],
    );
    if (owner) {
      throw new AclError(
        'OWNER_REQUIRED',
        `${describeSid(storedSid(owner.principal, owner.sid))} owns ACLs, which Spring could not read without an ` +
          'owner. Pass them on with setOwner() first.',
      );
    }
  }

  await releaseObjects(write, ids);
  await query(`delete from ${schema}.acl_entry where sid = any($1::bigint[])`, [ids]);
  await query(
    `delete from ${schema}.acl_membership where member = any($1::bigint[]) or authority = any($1::bigint[])`,
    [ids],
  );
  await query(`delete from ${schema}.acl_sid where id = any($1::bigint[])`, [ids]);
}

/** Gives each SID's ACLs to another, one pair after another. The result is the number of ACLs that changed hands. */
export async function transferOwnership(write: Write, transfers: readonly { from: Sid; to: Sid }[]): Promise<number> {
  write.catalog.requireBitwise('transferOwnership');
  const table = `${write.schema}.acl_object_identity`;
  let count = 0;
  for (const { from, to } of transfers.filter((pair) => sidKey(pair.from) !== sidKey(pair.to))) {
    // Rows before the SID, which is the order in which the application's own updates lock them.
    count += await transferRows(write, from, to);
    // This waits for the writes that are giving `from` an ACL, so that those are transferred too.
    const [fromId] = (await lockSids(write, [from])).values();
    if (fromId === undefined) continue;
    count += await transferRows(write, from, to);
    await requireOwnNoRows(
      write,
      [fromId],
      'That holds only a principal, and this role must be able to update every such row.',
    );
    count += await countChanged(
      write,
      `update ${table} set owner_sid = $2
       where id in (select id from ${table} where owner_sid = $1 order by id for no key update)`,
      [fromId, (await resolveSids(write, [to]))(to)],
    );
  }
  return count;
}

/** Renames SIDs, one after another. A name that is in use is refused: merging two SIDs would grant by accident. */
export async function renameSids(session: Write, renames: readonly { sid: Sid; name: string }[]): Promise<void> {
  const { schema } = session;
  for (const { name } of renames) requireSpringCanRead(session, name);
  const involved = renames.flatMap(({ sid, name }) => [sid, { kind: sid.kind, name }]);
  const ids = await lockSids(session, involved);
  const unusedRows = await selectRows<{ id: string }>(
    session,
    `select id::text from unnest($1::bigint[]) as s (id)
     where not exists (select from ${schema}.acl_entry where sid = s.id and ${schema}.acl_is_live(expires_at))
       and not exists (select from ${schema}.acl_object_identity where owner_sid = s.id)
       and not exists (select from ${schema}.acl_membership where member = s.id and ${schema}.acl_is_live(expires_at))
       and not exists (select from ${schema}.acl_membership where authority = s.id and ${schema}.acl_is_live(expires_at))`,
    [[...ids.values()]],
  );
  const unused = new Set(unusedRows.map(({ id }) => id));

  const names = new Map<string, string>();
  const displaced: string[] = [];
  for (const { sid, name } of renames) {
    const id = ids.get(sidKey(sid));
    if (id === undefined || name === sid.name) continue;
    const renamed = { kind: sid.kind, name };
    const holder = ids.get(sidKey(renamed));
    if (holder !== undefined && !unused.has(holder)) {
      throw new AclError('SID_EXISTS', `${describeSid(renamed)} is in use. Remove it first, or choose another name.`);
    }
    if (holder !== undefined) displaced.push(holder);
    ids.delete(sidKey(sid));
    ids.set(sidKey(renamed), id);
    names.set(id, name);
  }

  await requireOwnNoRows(session, [...names.keys()], 'Update those rows, or pass them on with transferOwnership().');
  await session.query(`delete from ${schema}.acl_entry where sid = any($1::bigint[])`, [displaced]);
  await session.query(`delete from ${schema}.acl_sid where id = any($1::bigint[])`, [displaced]);
  const rename = `update ${schema}.acl_sid s set sid = n.name from unnest($1::bigint[], $2::text[]) as n (id, name)
                  where s.id = n.id`;
  const renamedIds = [...names.keys()];
  // Names are unique row by row, so SIDs that trade names step aside first.
  if (names.size > 1) await session.query(rename, [renamedIds, renamedIds.map(() => crypto.randomUUID())]);
  await session.query(rename, [renamedIds, [...names.values()]]);
}
