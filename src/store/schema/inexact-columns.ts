import { type Session, selectRows } from '../connection/session.js';

// An adopted table may have a column that takes two names for one: under a nondeterministic collation, as citext, or as
// char(n), which drops trailing spaces. A check for "Bo" would then find the entries of "bo". A second comparison in each
// query would slow every check, and the unique key would still refuse the second name. So a migration makes it plain text.

export interface NameColumn {
  readonly table: string;
  readonly column: string;
}

/** Those of the columns for names, types and ids that do not compare text exactly. */
export function inexactColumns(session: Session, schemaName: string): Promise<NameColumn[]> {
  // A domain has the collation and the output function of the type that it is based on.
  return selectRows<NameColumn>(
    session,
    `select relname::text as table, attname::text as column
     from pg_class c
     join pg_namespace n on n.oid = relnamespace
     join pg_attribute on attrelid = c.oid
     join pg_type t on t.oid = atttypid
     join pg_collation l on l.oid = attcollation
     where nspname = $1
       and (relname, attname) in (('acl_sid', 'sid'), ('acl_class', 'class'), ('acl_object_identity', 'object_id_identity'))
       and (not collisdeterministic or typoutput not in ('textout'::regproc, 'varcharout'::regproc))
     order by 1`,
    [schemaName],
  );
}

/** A template. It keeps the rows, and builds the indexes on the column again. */
export function alterSql({ table, column }: NameColumn): string {
  return `alter table {schema}.${table} alter column ${column} type text collate "default"`;
}

/** The same, raising SETTINGS_CONFLICT with PostgreSQL's reason if something of the application's stands in the way. */
export function makeExactSql(inexact: NameColumn): string {
  return `do $$
declare
  obstacle text;
begin
  ${alterSql(inexact)};
exception when feature_not_supported or syntax_error_or_access_rule_violation then
  get stacked diagnostics obstacle = pg_exception_detail;
  raise exception 'The column ${inexact.table}.${inexact.column} does not compare text exactly, so one name could get the rights of another. '
    'It must become plain text, but: %. Drop what depends on the column, migrate again, and then create that again.',
    coalesce(nullif(obstacle, ''), sqlerrm) using errcode = 'KA001';
end $$`;
}
