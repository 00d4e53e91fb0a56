import { type Session, selectRows } from '../connection/session.js';
import { type Definition, INDEXES, type Index, render, TABLES } from './sql-source.js';

// What the catalogue says is installed. Nothing is recorded beside it, so a change that was made by hand shows too.

interface Table {
  readonly name: string;
  readonly isPartitioned: boolean;
}

interface Installed {
  readonly name: string;
  readonly table: string | null;
  /** As PostgreSQL prints it. For a function, up to its body. */
  readonly head: string;
  /** A function's body, or how a trigger is enabled. */
  readonly detail: string;
  /** What PostgreSQL prints before a name in this schema. */
  readonly qualifier: string;
}

/** The library's tables that exist, or nothing if there is no such schema. */
export async function tablesIn(session: Session, schemaName: string): Promise<Table[] | undefined> {
  const rows = await selectRows<{ name: string | null; kind: string }>(
    session,
    `select c.relname::text as name, c.relkind::text as kind
     from pg_namespace n
     left join pg_class c on c.relnamespace = n.oid and c.relname = any($2::name[])
     where n.nspname = $1`,
    [schemaName, TABLES],
  );
  if (rows.length === 0) return undefined;
  return rows.flatMap(({ name, kind }) => (name ? [{ name, isPartitioned: kind === 'p' }] : []));
}

/** Up to five schemas of this database that have the library's tables. */
export async function someAclSchemas(session: Session): Promise<string[]> {
  return (await session.query(
    `select nspname::text from pg_namespace n join pg_class c on c.relnamespace = n.oid
     where relname = 'acl_settings' and relkind = 'r' order by 1 limit 5`,
  )) as string[];
}

/** Up to this size, all of a table's indexes are built in well under a second. */
const SMALL_BYTES = 2 ** 20;

/** The names of the tables that take long to index. A partitioned one is taken to be among them. */
export async function largeTables(session: Session, schemaName: string): Promise<string[]> {
  const rows = await selectRows<{ name: string }>(
    session,
    `select name
     from (select c.oid, c.relname::text as name, c.relkind
           from pg_class c join pg_namespace n on n.oid = c.relnamespace
           where n.nspname = $1 and c.relname = any($2::name[])
           offset 0) ours
     where relkind = 'p' or pg_relation_size(oid) > ${SMALL_BYTES}`,
    [schemaName, TABLES],
  );
  return rows.map(({ name }) => name);
}

/** The indexes that are absent, or were left invalid by a build that failed. */
export async function missingIndexes(session: Session, schemaName: string): Promise<Index[]> {
  const valid = await selectRows<{ name: string }>(
    session,
    `select c.relname::text as name
     from pg_index i join pg_class c on c.oid = i.indexrelid join pg_namespace n on n.oid = c.relnamespace
     where n.nspname = $1 and c.relname = any($2::name[]) and i.indisvalid`,
    [schemaName, INDEXES.map(({ name }) => name)],
  );
  return INDEXES.filter((index) => !valid.some(({ name }) => name === index.name));
}

/** Those of the definitions that the database lacks, or has in another form. */
export async function outdatedDefinitions(
  session: Session,
  schemaName: string,
  definitions: readonly Definition[],
): Promise<Definition[]> {
  const installed = await selectRows<Installed>(
    session,
    `select found.*, quote_ident(n.nspname) || '.' as qualifier
     from pg_namespace n, lateral (
       select proname::text as name, null as table, split_part(pg_get_functiondef(oid), E'\\nAS $', 1) as head,
              prosrc as detail
       from pg_proc
       where pronamespace = n.oid and proname = any($2::name[]) and prokind = 'f'
       union all
       select tgname::text, relname::text, pg_get_triggerdef(t.oid),
              case tgenabled when 'A' then 'always' when 'R' then 'replica' when 'O' then '' else 'disabled' end
       from pg_trigger t join pg_class c on c.oid = tgrelid
       where relnamespace = n.oid and tgname = any($2::name[])
     ) found
     where n.nspname = $1`,
    [schemaName, definitions.map(({ name }) => name)],
  );
  return definitions.filter((wanted) => !installed.some((found) => isSame(wanted, found, schemaName)));
}

function isSame({ name, table, create, followUp }: Definition, found: Installed, schemaName: string): boolean {
  if (name !== found.name || (table ?? null) !== found.table) return false;
  const [head = '', body = ''] = create.split(/\sas \$\$|\$\$$/);
  const detail = table ? (/ enable (\w+) trigger /.exec(followUp.join())?.[1] ?? '') : render(body, schemaName);
  const { qualifier } = found;
  return (
    detail === found.detail &&
    words(head.split('{schema}.').join(qualifier), qualifier) === words(found.head, qualifier)
  );
}

/** The head of a definition, without the ways in which PostgreSQL's spelling of it differs from the source's. */
function words(head: string, qualifier: string): string {
  return head
    .replaceAll(qualifier, '')
    .toLowerCase()
    .replace(/--.*|["']|or replace/g, '')
    .replace(/::\w+(\[\])?/g, '')
    .replaceAll('timestamp with time zone', 'timestamptz')
    .replaceAll(' to ', ' = ')
    .replace(/[\s(),]+/g, ' ')
    .trim();
}
