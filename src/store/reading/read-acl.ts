import { requireTargets } from '../../model/chains.js';
import { type Entry, toEntry } from '../../model/entry.js';
import { ObjectIdentity } from '../../model/object-identity.js';
import { type Sid, storedSid } from '../../model/sid.js';
import { selectRow, selectRows } from '../connection/session.js';
import { migrated, type Store } from '../store.js';
import { entryTextSql, parseEntry } from './rows.js';

/** An object's own ACL, without what it inherits. */
export interface ObjectAcl<Custom extends string = string, Type extends string = string> {
  readonly owner: Sid | null;
  readonly parent: ObjectIdentity<Type> | null;
  readonly inherits: boolean;
  /** The unexpired entries, in order. */
  readonly entries: Entry<Custom>[];
}

interface AclJson {
  owner: [principal: boolean, name: string] | null;
  parent: [type: string, id: string] | null;
  inherits: boolean;
  entries: [principal: boolean, name: string, fields: string][] | null;
}

/** The row id of the object whose type is the parameter with that number, and whose id is the next one. */
export function objectIdSql(schema: string, parameter = 1): string {
  return `(select id from ${schema}.acl_object_identity
           where object_id_identity::text collate "C" = $${parameter + 1}
             and object_id_class = (select id from ${schema}.acl_class where class = $${parameter}))`;
}

export async function readAcl({ database, catalogs }: Store, object: ObjectIdentity): Promise<ObjectAcl | undefined> {
  const { schema } = database;
  const row = await selectRow<{ settings: string | null; acl: string | null }>(
    database,
    `select (select value::text from ${schema}.acl_settings) as settings,
            (select json_build_object(
               'owner', (select json_build_array(principal, sid) from ${schema}.acl_sid where id = o.owner_sid),
               'parent', (select json_build_array(c.class, p.object_id_identity::text)
                          from ${schema}.acl_object_identity p join ${schema}.acl_class c on c.id = p.object_id_class
                          where p.id = o.parent_object),
               'inherits', o.entries_inheriting,
               'entries', (select json_agg(json_build_array(s.principal, s.sid, ${entryTextSql(schema)})
                                           order by e.ace_order)
                           from ${schema}.acl_entry e join ${schema}.acl_sid s on s.id = e.sid
                           where e.acl_object_identity = o.id and ${schema}.acl_is_live(e.expires_at))
             )::text
             from ${schema}.acl_object_identity o
             where o.id = ${objectIdSql(schema)}) as acl`,
    [object.type, object.id],
  );
  const catalog = catalogs.from(row.settings);
  requireTargets(catalog, [object]);
  if (row.acl === null) return undefined;
  const { owner, parent, inherits, entries } = JSON.parse(row.acl) as AclJson;
  return {
    owner: owner && storedSid(...owner),
    parent: parent && new ObjectIdentity(...parent),
    inherits,
    entries: (entries ?? []).map(([kind, name, fields]) =>
      toEntry(storedSid(kind, name), parseEntry(fields, catalog), catalog),
    ),
  };
}

export async function readChildren(store: Store, object: ObjectIdentity): Promise<ObjectIdentity[]> {
  const database = await migrated(store);
  const { schema } = database;
  const rows = await selectRows<{ type: string; id: string }>(
    database,
    `select c.class as type, o.object_id_identity::text as id
     from ${schema}.acl_object_identity o
     join ${schema}.acl_class c on c.id = o.object_id_class
     where o.parent_object = ${objectIdSql(schema)}
     order by o.id`,
    [object.type, object.id],
  );
  return rows.map(({ type, id }) => new ObjectIdentity(type, id));
}
