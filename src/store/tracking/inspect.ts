import { tableLabel } from '../../model/editing/tracked-rules.js';
import type { IdType } from '../../model/object-identity.js';
import type { Tracking, WantedTable } from '../../model/tracking.js';
import { type AclError, invalid } from '../../support/errors.js';
import { show } from '../../support/text.js';
import { asIdentifier } from '../connection/schema-name.js';
import { type Session, selectRows } from '../connection/session.js';

// Checks a table's names against PostgreSQL's catalogue.

/** The table itself, or one of its partitions. */
export interface Member {
  readonly oid: string;
  /** With its schema, quoted for SQL. */
  readonly sql: string;
  readonly label: string;
  readonly hasRowSecurity: boolean;
}

export interface TrackedTable extends Member {
  readonly type: string;
  readonly tracking: Tracking;
  /** Its name as the text of a `regclass`. */
  readonly regclass: string;
  readonly isPartitioned: boolean;
  /** The columns that decide a row's partition, at any level. */
  readonly partitionKey: readonly string[];
  /** The table comes first. */
  readonly members: readonly Member[];
  /** Whether a policy could hide rows from this role, which then cannot tell which ACLs are due. */
  readonly hidesRows: boolean;
}

interface Relation {
  oid: string;
  schema: string;
  name: string;
  kind: string;
  hasRowSecurity: boolean;
  hidesRows: boolean;
  inherits: boolean;
}

interface Column {
  name: string;
  sqlType: string;
  category: string;
  isKey: boolean;
  /** 's' for a stored generated column, and 'v' for a virtual one. */
  generated: string;
}

const RELATIONS = `
  select c.oid::text, nspname::text as schema, relname::text as name, relkind::text as kind,
         relrowsecurity as "hasRowSecurity",
         row_security_active(c.oid) or relforcerowsecurity
           and not (select rolsuper or rolbypassrls from pg_roles where rolname = current_user) as "hidesRows",
         exists (select from pg_inherits where inhrelid = c.oid or inhparent = c.oid and relkind = 'r') as inherits
  from pg_class c join pg_namespace n on n.oid = relnamespace`;

const ID_TYPE_OF: Readonly<Record<string, IdType>> = {
  smallint: 'integer',
  integer: 'integer',
  bigint: 'bigint',
  uuid: 'uuid',
  text: 'text',
  'character varying': 'text',
};

/** Integers of any size are spelt alike. */
export function kindOf(idType: IdType): 'bigint' | 'uuid' | 'text' {
  return idType === 'integer' ? 'bigint' : idType;
}

export function unusable(type: string, fault: string): AclError {
  return invalid(`The table of ${show(type)} cannot be tracked: ${fault}`);
}

/** Where to look for a table that is named without a schema, apart from the search path. */
interface Schemas {
  /** The handle's `withSchema`. If there is one, no other schema counts: its table could be another tenant's. */
  readonly tenant: string | undefined;
  readonly acl: string;
}

export async function inspectTable(
  session: Session,
  type: string,
  wanted: WantedTable,
  schemas: Schemas,
): Promise<TrackedTable> {
  const root = await findTable(session, type, wanted, schemas);
  const label = tableLabel(root);
  const partitions = await selectRows<Relation>(
    session,
    `${RELATIONS} where c.oid in (select relid from pg_partition_tree($1::oid::regclass) where level > 0) order by 1`,
    [root.oid],
  );
  const foreign = partitions.find(({ kind }) => kind === 'f');
  if (foreign) throw unusable(type, `its partition ${tableLabel(foreign)} is a foreign table.`);

  const columns = await columnsOf(session, root);
  const columnFor = (name: string, isUsable: (column: Column) => unknown, usable: string): Column => {
    const column = columns.find((each) => each.name === name);
    if (!column) {
      throw unusable(
        type,
        `${label} has no column ${show(name)}. It has ${columns.map((c) => show(c.name)).join(', ')}.`,
      );
    }
    // Triggers cannot read a virtual column, and those that guard a partitioned table run before a stored one is set.
    if (column.generated === 'v' || (column.generated && root.kind === 'p' && wanted.rowSecurity)) {
      const remedy =
        column.generated === 'v' ? 'Make it STORED.' : 'With partitions and rowSecurity, use a plain column.';
      throw unusable(type, `the column ${show(name)} of ${label} is generated. ${remedy}`);
    }
    if (isUsable(column)) return column;
    throw unusable(type, `the column ${show(name)} of ${label} is of type ${show(column.sqlType)}. Use ${usable}.`);
  };
  const idColumn = (name: string): Column =>
    columnFor(name, ({ sqlType }) => ID_TYPE_OF[sqlType], 'one of type integer, bigint, uuid or text');
  const idTypeOf = (name: string): IdType => ID_TYPE_OF[idColumn(name).sqlType] as IdType;

  const { id, owner, inherits, rowSecurity, state = 'proposed' } = wanted;
  if (!idColumn(id).isKey) {
    throw unusable(type, `the column ${show(id)} of ${label} is not unique. Give it a primary key or a unique index.`);
  }
  // The text of other types, such as dates, depends on the session.
  const isName = ({ sqlType, category }: Column): unknown =>
    'SE'.includes(category) || ID_TYPE_OF[sqlType] || sqlType === 'numeric';
  if (owner) columnFor(owner, isName, 'one that holds text, a whole number or a UUID');
  if (inherits) columnFor(inherits, ({ sqlType }) => sqlType === 'boolean', 'a boolean');

  const tracking: Tracking = {
    schema: root.schema,
    name: root.name,
    id,
    idType: idTypeOf(id),
    parents: wanted.parents.map(({ type, column }) => ({ type, column, idType: idTypeOf(column) })),
    owner,
    inherits,
    rowSecurity: (rowSecurity ?? undefined) as Tracking['rowSecurity'],
    state,
  };
  const partitionKey = await session.query(
    `select distinct attname::text from pg_depend join pg_attribute on (attrelid, attnum) = (objid, objsubid)
     where classid = 'pg_class'::regclass and objid = any($1::oid[]) and refobjid = objid and deptype = 'i' order by 1`,
    [[root, ...partitions].map(({ oid }) => oid)],
  );
  const members = [root, ...partitions].map(memberOf);
  const regclass = [root.schema, root.name].map((part) => `"${part.replaceAll('"', '""')}"`).join('.');
  return {
    ...memberOf(root),
    type,
    tracking,
    regclass,
    isPartitioned: root.kind === 'p',
    partitionKey: partitionKey as string[],
    members,
    hidesRows: root.hidesRows,
  };
}

function memberOf(relation: Relation): Member {
  const { oid, schema, name, hasRowSecurity } = relation;
  return { oid, sql: `${asIdentifier(schema)}.${asIdentifier(name)}`, label: tableLabel(relation), hasRowSecurity };
}

async function findTable(session: Session, type: string, wanted: WantedTable, schemas: Schemas): Promise<Relation> {
  const { schema = schemas.tenant, name } = wanted;
  const [table, other] = await selectRows<Relation>(
    session,
    `${RELATIONS} where relname = $1::text::name and relname::text = $1
       and (nspname::text = $2 or $3 and pg_table_is_visible(c.oid))`,
    [name, schema ?? schemas.acl, schema === undefined],
  );
  if (!table) {
    const full = show(schema ? `${schema}.${name}` : name);
    throw unusable(type, `there is no table ${full}. Spell it as the database does, with its schema if need be.`);
  }
  const label = tableLabel(table);
  if (other) throw unusable(type, `it could be ${label} or ${tableLabel(other)}. Put its schema before its name.`);
  if (!'rp'.includes(table.kind)) throw unusable(type, `${label} is not an ordinary or partitioned table.`);
  if (table.inherits)
    throw unusable(type, `${label} is a partition, or uses inheritance. Track a partitioned table whole.`);
  return table;
}

function columnsOf(session: Session, { oid, kind }: Relation): Promise<Column[]> {
  // A partitioned table's key must include its partition key. So there the id need only come first, and the triggers
  // keep it unique.
  return selectRows<Column>(
    session,
    `select attname::text as name, format_type(base.oid, null) as "sqlType", base.typcategory::text as category,
            attgenerated::text as generated,
            exists (select from pg_index
                    where indrelid = attrelid and indisunique and indisvalid and indpred is null
                      and indkey[0] = attnum and (indnkeyatts = 1 or $2)) as "isKey"
     from pg_attribute,
          lateral (with recursive under as (
                     select oid, typbasetype, typcategory from pg_type where oid = atttypid
                     union all
                     select t.oid, t.typbasetype, t.typcategory from under join pg_type t on t.oid = under.typbasetype
                   ) select * from under where typbasetype = 0) base
     where attrelid = $1::oid and attnum > 0 and not attisdropped
     order by attnum`,
    [oid, kind === 'p'],
  );
}
