import type { Catalog } from '../../model/catalog.js';
import { ObjectIdentity } from '../../model/object-identity.js';
import { EVERYONE, SIGNED_IN, storedSid } from '../../model/sid.js';
import { show } from '../../support/text.js';
import { warn } from '../../support/warn.js';
import { asJsonRows, parseJsonRows } from '../connection/session.js';
import { entryTextSql, parseEntry, parseMoment } from '../reading/rows.js';
import { IS_TYPE_WIDE } from '../reading/type-wide.js';
import type { Store } from '../store.js';
import type { ImportRow } from './staging.js';

/** What is known of an export before its first row. */
interface ExportOutline {
  readonly catalog: Catalog;
  /** Whether some entry is on `every(type)` or for the public, and whether some membership expires. */
  readonly usesSharing: Readonly<Record<ImportRow['table'], boolean>>;
}

export interface ExportSink {
  begin(outline: ExportOutline): Promise<void>;
  take(rows: ImportRow[], outline: ExportOutline): Promise<void>;
}

type Row = { kind: ImportRow['table'] | 'settings'; flag: boolean; principal: boolean | null } & Record<
  'type' | 'id' | 'name' | 'a' | 'b',
  string
>;

/** Hands over all objects, and the entries and memberships that have not expired. One cursor reads them from one snapshot. */
export function exportRows({ database, catalogs }: Store, sink: ExportSink): Promise<void> {
  const { schema } = database;
  return database.atomically(async ({ query }) => {
    await query(
      `declare kysely_acl_export no scroll cursor for ${asJsonRows(`
       select 'settings' as kind, null as type, null as id, null::boolean as principal, null as name,
              (select value::text from ${schema}.acl_settings) as a, ${usesSharingSql(schema)} as b, null::boolean as flag
       union all
       (select 'objects', c.class, o.object_id_identity::text, s.principal, s.sid, pc.class, p.object_id_identity::text, o.entries_inheriting
        from ${schema}.acl_object_identity o
        join ${schema}.acl_class c on c.id = o.object_id_class
        left join ${schema}.acl_sid s on s.id = o.owner_sid
        left join ${schema}.acl_object_identity p on p.id = o.parent_object
        left join ${schema}.acl_class pc on pc.id = p.object_id_class
        where not ${IS_TYPE_WIDE}
        order by o.id)
       union all
       (select 'entries', c.class, o.object_id_identity::text, s.principal, s.sid, ${entryTextSql(schema)}, null, null
        from ${schema}.acl_entry e
        join ${schema}.acl_object_identity o on o.id = e.acl_object_identity
        join ${schema}.acl_class c on c.id = o.object_id_class
        join ${schema}.acl_sid s on s.id = e.sid
        where (e.mask <> 0 or e.object_role is not null) and ${schema}.acl_is_live(e.expires_at)
        order by e.acl_object_identity, e.ace_order)
       union all
       (select 'memberships', null, null, s.principal, s.sid, a.sid, extract(epoch from m.expires_at)::text, null
        from ${schema}.acl_membership m
        join ${schema}.acl_sid s on s.id = m.member
        join ${schema}.acl_sid a on a.id = m.authority
        where ${schema}.acl_is_live(m.expires_at)
        order by m.member, m.authority)`)}`,
    );
    const fetch = async (count: number): Promise<Row[]> =>
      parseJsonRows(await query(`fetch ${count} from kysely_acl_export`));
    const [first] = (await fetch(1)) as [Row];
    const catalog = catalogs.from(first.a);
    const [entries, memberships] = JSON.parse(first.b) as [boolean, boolean];
    const outline = { catalog, usesSharing: { objects: false, entries: entries && catalog.hasSharing, memberships } };
    await sink.begin(outline);

    const unrecorded = new Set<string>();
    for (let rows = await fetch(10_000); rows.length > 0; rows = await fetch(10_000)) {
      const kept: ImportRow[] = [];
      for (const row of rows.map((each) => toImportRow(each, catalog))) {
        // A role that is not recorded gives nothing. An import would refuse its name, or take it for a permission's.
        if (row.table === 'entries' && row.role && row.mask === 0) unrecorded.add(row.role);
        else kept.push(row);
      }
      await sink.take(kept, outline);
    }
    await query('close kysely_acl_export');
    if (unrecorded.size === 0) return;
    const names = [...unrecorded].map(show).join(', ');
    warn(`The export leaves out the entries for roles that are not recorded: ${names}. Run kysely-acl doctor.`);
  });
}

/** SQL for a JSON pair: whether the entries use sharing, and whether the memberships do. */
function usesSharingSql(schema: string): string {
  const liveEntry = `select from ${schema}.acl_entry e where ${schema}.acl_is_live(e.expires_at)`;
  return `json_build_array(
    exists (${liveEntry} and e.sid = any(array(
              select id from ${schema}.acl_sid where not principal and sid in ('${EVERYONE}', '${SIGNED_IN}'))))
    or exists (${liveEntry} and e.acl_object_identity = any(array(
              select o.id from ${schema}.acl_class c join ${schema}.acl_object_identity o on o.object_id_class = c.id
              where ${IS_TYPE_WIDE}))),
    exists (select from ${schema}.acl_membership where expires_at > statement_timestamp())
  )::text`;
}

function toImportRow({ kind, type, id, principal, name, a, b, flag }: Row, catalog: Catalog): ImportRow {
  const [object, sid] = [new ObjectIdentity(type, id), storedSid(principal === true, name)];
  if (kind === 'memberships') return { table: kind, sid, authority: a, expiresAt: parseMoment(b) };
  if (kind === 'entries') return { table: kind, object, sid, ...parseEntry(a, catalog) };
  const parent = a === null ? undefined : new ObjectIdentity(a, b);
  return { table: 'objects', object, parent, inherits: flag, owner: principal === null ? null : sid };
}
