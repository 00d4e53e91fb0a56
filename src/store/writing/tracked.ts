import type { Catalog } from '../../model/catalog.js';
import type { ObjectChange } from '../../model/editing/check-change.js';
import { controlled } from '../../model/editing/tracked-rules.js';
import { fitsIdType } from '../../model/object-identity.js';
import { describeSid, type Sid, storedSid } from '../../model/sid.js';
import type { Tracking } from '../../model/tracking.js';
import { asIdentifier } from '../connection/schema-name.js';
import { selectRows } from '../connection/session.js';
import type { Write } from './write.js';

// What the repository's writes do about tracked tables.

export function isAdopting({ tracked }: Catalog): boolean {
  return [...tracked.values()].some(({ state }) => state === 'adopting');
}

/** While a table is being adopted, gives the rows that these changes concern their ACLs ahead of their turn. */
export async function adoptEarly({ catalog, schema, query }: Write, changes: readonly ObjectChange[]): Promise<void> {
  for (const [type, { state, idType }] of catalog.tracked) {
    if (state !== 'adopting') continue;
    const objects = changes.flatMap((change) => [change.object, 'parent' in change ? change.parent : undefined]);
    const ids = objects.flatMap((object) => (object?.type === type && fitsIdType(object.id, idType) ? object.id : []));
    if (ids.length > 0) await query(`select ${schema}.acl_adopt_early($1, $2)::text`, [type, ids]);
  }
}

function withOwners({ catalog }: Write): [type: string, tracking: Tracking, column: string][] {
  return [...catalog.tracked].flatMap(([type, tracking]) => (tracking.owner ? [[type, tracking, tracking.owner]] : []));
}

/** Refuses to go on if a column names one of these SIDs, which the caller has locked, as an owner. */
export async function requireOwnNoRows(write: Write, sidIds: readonly string[], remedy: string): Promise<void> {
  const { schema } = write;
  for (const [type, tracking, column] of withOwners(write)) {
    const [owner] = await selectRows<{ principal: boolean; sid: string }>(
      write,
      `select principal, sid from ${schema}.acl_sid s
       where id = any($1::bigint[])
         and exists (select from ${schema}.acl_object_identity
                     where owner_sid = s.id and object_id_class = (select id from ${schema}.acl_class where class = $2))
       limit 1`,
      [sidIds, type],
    );
    if (!owner) continue;
    throw controlled(`What ${describeSid(storedSid(owner.principal, owner.sid))} owns`, tracking, [column], remedy);
  }
}

/** Updates the owner columns, with the rights of the role that asks, and gives the number of rows. */
export async function transferRows(write: Write, from: Sid, to: Sid): Promise<number> {
  if (from.kind !== 'principal' || to.kind !== 'principal') return 0;
  let count = 0;
  for (const [, tracking, column] of withOwners(write)) {
    const [table, owner] = [`${asIdentifier(tracking.schema)}.${asIdentifier(tracking.name)}`, asIdentifier(column)];
    // The first test is for an index. The second is exact, whatever the column's collation.
    const owned = `${owner}::text = $1 and ${owner}::text collate "C" = $1`;
    // Without this, a name that does not fit the column's type would fail even if no row is concerned.
    if ((await write.query(`select from ${table} where ${owned} limit 1`, [from.name])).length === 0) continue;
    const [rows, altered] = await write.query(
      `with changed as (update ${table} set ${owner} = $2 where ${owned} returning ${owner}::text collate "C" as name)
       select unnest(array[count(*)::text, min(name) filter (where name <> $3)]) from changed`,
      [from.name, to.name, to.name],
    );
    if (altered)
      throw controlled('The owner', tracking, [column], `That cannot hold ${describeSid(to)} as it is spelt.`);
    count += Number(rows);
  }
  return count;
}
