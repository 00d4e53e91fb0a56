import type { Catalog } from '../../model/catalog.js';
import { MAX_DEPTH } from '../../model/decision.js';
import { union } from '../../model/permission.js';
import { IS_TYPE_WIDE, SHOWN_OBJECT } from '../reading/type-wide.js';
import type { Store } from '../store.js';
import type { Diagnosis } from './diagnosis.js';
import { entriesSql, objectsSql, type Probe, runProbes } from './probe.js';
import { checkSchemaObjects } from './schema-objects.js';
import { sharingProbes } from './sharing-probes.js';
import { checkStrayTypes } from './stray-types.js';
import { checkSurroundings } from './surroundings.js';
import { checkTracking } from './tracking.js';
import { checkTypeNames } from './type-names.js';

export async function diagnose({ database, catalogs }: Store, limit: number): Promise<Diagnosis[]> {
  const catalog = await catalogs.read(database);
  const found = await checkSchemaObjects(database);
  for (const finding of await checkSurroundings(database, database.schemaName)) {
    found.push({ ...finding, examples: finding.examples.slice(0, limit) });
  }
  // The queries below would fail: on the table, or on matching a pattern under a nondeterministic collation.
  if (found.some(({ code }) => code === 'MISSING_TABLE' || code === 'INEXACT_COLUMN')) return found;
  found.push(...(await runProbes(database, probesFor(database.schema, catalog), limit)));
  found.push(...(await checkTracking(database, limit)));
  return [...found, ...(await checkTypeNames(database, limit)), ...(await checkStrayTypes(database, catalog, limit))];
}

function probesFor(schema: string, catalog: Catalog): Probe[] {
  const [objects, object, entries] = [objectsSql(schema), SHOWN_OBJECT, entriesSql(schema)];
  const rooted = `with recursive rooted (id, depth) as (
                    select id, 1 from ${schema}.acl_object_identity where parent_object is null
                    union all
                    select o.id, depth + 1 from rooted join ${schema}.acl_object_identity o on o.parent_object = rooted.id
                  )`;

  const always: Probe[] = [
    {
      severity: 'problem',
      code: 'PARENT_CYCLE',
      summary: 'objects are their own ancestors, so checks on them and below them can fail',
      remedy: 'Detach one object of each cycle: kysely-acl set-parent OBJECT none',
      sql: `${rooted}, above (start, id) as (
              select o.id, parent_object from ${schema}.acl_object_identity o
              where not exists (select from rooted where id = o.id)
                and exists (select from ${schema}.acl_object_identity where parent_object = o.id)
              union
              select start, parent_object from above join ${schema}.acl_object_identity using (id)
            )
            select ${object} from ${objects} join above on above.start = o.id and above.id = o.id`,
    },
    {
      severity: 'problem',
      code: 'TOO_DEEP',
      summary: `objects are the first below ${MAX_DEPTH} levels, so checks on them can fail`,
      remedy: 'Move each higher: kysely-acl set-parent OBJECT PARENT',
      sql: `${rooted} select ${object} from ${objects} join rooted on rooted.id = o.id where depth = ${MAX_DEPTH + 1}`,
    },
    {
      severity: 'problem',
      code: 'MEMBERSHIP_CYCLE',
      summary: 'authorities are members of themselves, so each in the cycle holds all the others',
      remedy: 'Remove one link of each cycle: kysely-acl member remove --authority NAME AUTHORITY',
      sql: `with recursive reached (start, id) as (
              select member, authority from ${schema}.acl_membership join ${schema}.acl_sid on id = member
              where not principal and ${schema}.acl_is_live(expires_at)
              union
              select start, authority from reached join ${schema}.acl_membership on member = id
              where ${schema}.acl_is_live(expires_at)
            )
            select sid from reached join ${schema}.acl_sid using (id) where start = id`,
    },
    {
      severity: 'problem',
      code: 'UNKNOWN_BITS',
      summary: 'entries have bits without a name, which a permission added later would inherit',
      remedy: 'Name each bit with kysely-acl migrate --permission NAME=BIT, or revoke it',
      sql: `${entries} and e.mask & ~(${union(catalog.permissions.map(([, bit]) => bit)) | 0})::bigint <> 0`,
    },
    {
      severity: 'problem',
      code: 'UPPER_CASE_UUID',
      summary: 'objects have a UUID in upper case, which no check finds',
      remedy: 'Store them in lower case, if no other program depends on their spelling',
      sql: `select ${object} from ${objects} where ${schema}.acl_is_uuid(o.object_id_identity::text) and o.object_id_identity::text ~ '[ABCDEF]'`,
    },
    {
      severity: 'problem',
      code: 'UNRECORDED_NESTING',
      summary: 'pairs of types were nested while the triggers were off, so listings miss objects',
      remedy: `Run: insert into ${schema}.acl_nesting select distinct c.object_id_class, p.object_id_class from ${schema}.acl_object_identity c join ${schema}.acl_object_identity p on p.id = c.parent_object`,
      sql: `select (select class from ${schema}.acl_class where id = child) || ' under ' || (select class from ${schema}.acl_class where id = parent)
            from (select o.object_id_class, p.object_id_class
                  from ${schema}.acl_object_identity o join ${schema}.acl_object_identity p on p.id = o.parent_object
                  except select * from ${schema}.acl_nesting) pair (child, parent)`,
    },
  ];
  if (catalog.hasSharing) return [...always, ...sharingProbes(schema, catalog)];
  if (catalog.semantics !== 'spring') return always;

  return [
    ...always,
    {
      severity: 'problem',
      code: 'NO_OWNER',
      summary: 'ACLs have no owner, so Spring cannot read them',
      remedy: 'Give each one: kysely-acl set-owner OBJECT NAME',
      sql: `select ${object} from ${objects} where o.owner_sid is null and not ${IS_TYPE_WIDE}`,
    },
    {
      severity: 'problem',
      code: 'BLANK_NAME',
      summary: 'ACLs have an owner or an entry whose name is blank, so Spring cannot read them or their children',
      remedy: 'Rename or remove that SID',
      sql: `select ${object} from ${objects}, ${schema}.acl_sid s
            where s.sid ~ '^[[:space:]]*$' and s.id in (select o.owner_sid union select sid from ${schema}.acl_entry where acl_object_identity = o.id)`,
    },
    {
      severity: 'note',
      code: 'SPRING_CUSTOM_BITS',
      summary: 'custom bits are in use, and Spring cannot read an ACL with a bit that it does not know',
      remedy: "Register each with the DefaultPermissionFactory of Spring's BasicLookupStrategy",
      sql: `select (1::bigint << place)::text from generate_series(5, 31) place
            where (select bit_or(mask) from ${schema}.acl_entry) & (1::bigint << place) <> 0`,
    },
    {
      severity: 'note',
      code: 'SPRING_ID_TYPES',
      summary: 'types have ids that are not Longs, so by default Spring cannot read them, nor update their parents',
      remedy: "Call setAclClassIdSupported(true) on Spring's JdbcMutableAclService and BasicLookupStrategy",
      sql: `select class from ${schema}.acl_class where class_id_type <> 'java.lang.Long'`,
    },
    {
      severity: 'note',
      code: 'BITWISE_COMBINED_MASK',
      summary: "entries have a combined mask, which under 'bitwise' would grant or deny each of its bits",
      remedy: 'Before switching, replace each with the single permissions that it should give, or revoke it',
      sql: `${entries} and bit_count(e.mask::bit(32)) > 1`,
    },
    {
      severity: 'note',
      code: 'BITWISE_DENIAL_WINS',
      summary: "grants can come before a denial now, which under 'bitwise' would always win",
      remedy: 'Before switching, revoke the grant or the denial, or grant to the principals who should keep access',
      sql: `${entries} and e.granting and exists (
              select from ${schema}.acl_entry d join ${schema}.acl_sid ds on ds.id = d.sid
              where d.acl_object_identity = o.id and not d.granting and d.mask = e.mask and ${schema}.acl_is_live(d.expires_at)
                and case when d.sid = e.sid then d.ace_order > e.ace_order else not ds.principal and not s.principal end)`,
    },
  ];
}
