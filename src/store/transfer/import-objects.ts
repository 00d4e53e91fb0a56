import { MAX_DEPTH } from '../../model/decision.js';
import { TYPE_WIDE_PREFIX } from '../../model/object-identity.js';
import { countChanged, selectRow, selectRows } from '../connection/session.js';
import { hasNumericIds, ID_TYPE, JAVA_CLASS } from '../writing/classes.js';
import { hasOddUuidSql, ODD_UUID } from '../writing/spring.js';
import { refuseTracked } from './check-tracked.js';
import type { Staging } from './staging.js';

/** Joins `o`, the stored ACL of a staged row's type and id, and `c`, its class. */
function joinAcl(schema: string, type: string, id: string): string {
  return `left join ${schema}.acl_class c on c.class = ${type} collate "default"
          left join ${schema}.acl_object_identity o
            on o.object_id_class = c.id and o.object_id_identity::text collate "C" = ${id}`;
}

/** Joins `s`, the stored SID of a staged row `i`. */
export function joinSid(schema: string): string {
  return `left join ${schema}.acl_sid s on s.principal = i.principal and s.sid = i.name collate "default"`;
}

export async function importSids({ write: { schema, query } }: Staging): Promise<void> {
  await query(
    `insert into ${schema}.acl_sid (principal, sid)
     select i.principal, i.name
     from (select principal, name from pg_temp.acl_import_objects where name is not null
           union select principal, name from pg_temp.acl_import_entries
           union select principal, name from pg_temp.acl_import_memberships
           union select false, authority from pg_temp.acl_import_memberships) i
     ${joinSid(schema)}
     where s.id is null
     order by 1, 2
     on conflict do nothing`,
  );
}

/** Makes the ACLs that are new, and gives the others the parent and owner of their row. Gives the number changed. */
export async function importObjects(staging: Staging): Promise<number> {
  const { write } = staging;
  const { schema, query } = write;
  const table = `${schema}.acl_object_identity`;

  await staging.refuse(
    'INVALID_FILE',
    'This object stands twice, with different values. Keep one row.',
    `select max(place) as place, min(place) as other from pg_temp.acl_import_objects
     group by type, id
     having count(*) > 1 and count(distinct (parent_type, parent_id, inherits, sets_owner, principal, name)) > 1`,
  );
  await staging.derive(
    'named',
    `select distinct on (type, id) *
     from (select *, true as listed from pg_temp.acl_import_objects
           union all
           select min(place), type, id, null, null, true, false, null, null, false
           from pg_temp.acl_import_entries group by type, id) every
     order by type, id, listed desc, place`,
  );
  await importClasses(staging);
  await staging.refuse(
    'INVALID_ID',
    ODD_UUID,
    `select place from pg_temp.acl_import_named i
     join ${schema}.acl_class c on c.class = i.type collate "default"
     join ${table} o on o.object_id_class + 0 = c.id and ${hasOddUuidSql('i.id')}
     where ${schema}.acl_is_uuid(i.id)`,
  );

  await query(
    `select count(*)::text from (select from pg_temp.acl_import_named i ${joinAcl(schema, 'i.type', 'i.id').replaceAll('left join', 'join')}
                           order by o.id for no key update of o) locked`,
  );
  // With the ids drawn first, parents and children go in together. The subquery looks the sequence up only once.
  await staging.derive(
    'acls',
    `select i.*, c.id as class, s.id as owner, o.id is null as is_new, o.parent_object as old_parent,
            coalesce(o.id, nextval((select ${schema}.acl_object_sequence()))) as acl
     from pg_temp.acl_import_named i ${joinAcl(schema, 'i.type', 'i.id')} ${joinSid(schema)}
     order by i.place`,
  );
  await staging.derive(
    'tree',
    `select i.*, coalesce(staged.acl, o.id) as parent
     from pg_temp.acl_import_acls i
     left join pg_temp.acl_import_acls staged on (staged.type, staged.id) = (i.parent_type, i.parent_id)
     ${joinAcl(schema, 'i.parent_type', 'i.parent_id')}
     where i.is_new or i.listed`,
  );
  await staging.refuse(
    'ACL_NOT_FOUND',
    'The parent is neither in these files nor in the database. Add a row for it.',
    'select place from pg_temp.acl_import_tree where parent_id is not null and parent is null',
  );
  await refuseTracked(staging);
  if (write.catalog.semantics === 'spring') {
    await staging.refuse(
      'OWNER_REQUIRED',
      'Spring could not read this ACL without an owner. Give the object a row with owner_kind and owner.',
      'select place from pg_temp.acl_import_tree where owner is null and (is_new or sets_owner)',
    );
  }

  const { numeric } = await selectRow<{ numeric: boolean }>(write, `select ${hasNumericIds(schema)} as numeric`);
  const created = await countChanged(
    write,
    `insert into ${table} (id, object_id_class, object_id_identity, parent_object, owner_sid, entries_inheriting)
     overriding system value
     select acl, class, id${numeric ? '::bigint' : ''}, parent, owner, inherits from pg_temp.acl_import_tree where is_new order by acl`,
  );
  const updated = await countChanged(
    write,
    `update ${table} o
     set parent_object = i.parent, entries_inheriting = i.inherits,
         owner_sid = case when i.sets_owner then i.owner else o.owner_sid end
     from pg_temp.acl_import_tree i
     where o.id = i.acl and not i.is_new
       and ((o.parent_object, o.entries_inheriting) is distinct from (i.parent, i.inherits)
            or (i.sets_owner and o.owner_sid is distinct from i.owner))`,
  );
  await checkTree(staging);
  return created + updated;
}

async function importClasses(staging: Staging): Promise<void> {
  const { schema, query, catalog, store } = staging.write;
  const isSpring = catalog.semantics === 'spring';
  const fits = { bigint: `${schema}.acl_integer(i.id) is not null`, uuid: `${schema}.acl_is_uuid(i.id)` };

  const types = await selectRows<{ type: string; bigint: boolean; uuid: boolean }>(
    staging.write,
    `select type, bool_and(${fits.bigint}) as bigint, bool_and(${fits.uuid}) as uuid from pg_temp.acl_import_named i group by type`,
  );
  const javaClasses = types.map(({ type, bigint, uuid }) => {
    if (type.startsWith(TYPE_WIDE_PREFIX)) return JAVA_CLASS.bigint;
    const inferred = isSpring && bigint ? 'bigint' : isSpring && uuid ? 'uuid' : 'text';
    return JAVA_CLASS[store.types.idTypeOf(type) ?? inferred];
  });
  await query(
    `insert into ${schema}.acl_class (class, class_id_type)
     select * from unnest($1::text[], $2::text[]) as n (type, java)
     where not exists (select from ${schema}.acl_class where class = n.type)
     order by 1
     on conflict do nothing`,
    [types.map(({ type }) => type), javaClasses],
  );

  const javaOf = (wanted: boolean): string[] =>
    Object.keys(ID_TYPE).filter((java) => isSpring && (ID_TYPE[java] === 'uuid') === wanted);
  await staging.refuse(
    'INVALID_ID',
    "This id does not fit its type's class_id_type, or the bigint column of an older Spring schema. Correct it.",
    `select place from pg_temp.acl_import_named i join ${schema}.acl_class c on c.class = i.type collate "default"
     where case when ${hasNumericIds(schema)} or coalesce(class_id_type, 'java.lang.Long') = any($1::text[]) then not (${fits.bigint})
                when class_id_type = any($2::text[]) then not ${fits.uuid} end`,
    [javaOf(false), javaOf(true)],
  );
}

/** Walks up from all that was attached or moved. Ancestors are met once a level, however many children they have. */
async function checkTree(staging: Staging): Promise<void> {
  const table = `${staging.write.schema}.acl_object_identity`;
  const [overflow] = await selectRows<{ id: string }>(
    staging.write,
    `with recursive moved (id, parent) as (
       select acl, parent from pg_temp.acl_import_tree where not is_new and parent is distinct from old_parent
       union
       select o.id, o.parent_object from moved, lateral (select * from ${table} where parent_object = moved.id offset 0) o
     ), above (id, depth) as (
       select parent, 2 from (select parent from moved union select parent from pg_temp.acl_import_tree where is_new) start
       union
       select (select parent_object from ${table} where id = above.id), depth + 1 from above
       where id is not null and depth <= ${MAX_DEPTH}
     )
     select id::text from above where id is not null and depth > ${MAX_DEPTH} limit 1`,
  );
  if (!overflow) return;

  const related = (link: string): string =>
    `with recursive related (id) as (select $1::bigint union ${link})
     select min(place) as place from pg_temp.acl_import_tree where acl in (select id from related) and parent is not null`;
  const up = related(`select o.parent_object from related join ${table} o using (id)`);
  const down = related(`select o.id from related join ${table} o on o.parent_object = related.id`);
  const cycle = 'The parents of this object form a cycle. Correct one of them.';
  await staging.refuse('CYCLE', cycle, `${up} having not exists (select from related where id is null)`, [overflow.id]);
  await staging.refuse('LIMIT_EXCEEDED', `This tree is over ${MAX_DEPTH} levels deep. Use a higher parent.`, down, [
    overflow.id,
  ]);
}
