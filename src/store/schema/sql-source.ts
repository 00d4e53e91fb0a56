import { asIdentifier, asLiteral } from '../connection/schema-name.js';
import { SQL_FILES } from './sql-files.generated.js';
import { SCHEMA_VERSION } from './versions.js';

// Sorts the statements of the .sql files by what the migrator has to do with them. All are still templates here.

interface Migration {
  /** The first version of the schema that has it. */
  readonly version: number;
  /** Changes to tables. They lock, so they must be quick. */
  readonly structure: readonly string[];
  /** Inserts, updates and deletes, which may be slow, and changes of replica identity. They run once the locks are released. */
  readonly data: readonly string[];
}

export interface Index {
  readonly name: string;
  readonly table: string;
  readonly create: string;
}

/** A function or a trigger, which can be replaced. */
export interface Definition {
  readonly name: string;
  /** Set for a trigger. */
  readonly table: string | undefined;
  readonly create: string;
  /** What goes with it: who may call the function, or when the trigger is enabled. */
  readonly followUp: readonly string[];
}

const LOCK_OUT = 'src/store/schema/lock-out.sql';
const RETIRED = 'src/store/schema/retired.sql';
const FOR_EACH_TABLE = 'src/store/tracking/table.sql';

const STATEMENT = /(?:--[^\n]*|'[^']*'|\$\$.*?\$\$|[^;])+/gs;
const INDEX = /^create (?:unique )?index (\w+)\s+on \{schema\}\.(\w+)/;
const DATA = /^(?:insert|update|delete|with|alter table \S+ replica identity)\b/;

function statementsOf(text: string): { comment: string; sql: string }[] {
  return (text.match(STATEMENT) ?? []).flatMap((piece) => {
    const comment = /^(?:\s|--[^\n]*)*/.exec(piece)?.[0] ?? '';
    return comment === piece ? [] : [{ comment, sql: piece.slice(comment.length) }];
  });
}

function sqlOf(path: string): string[] {
  return statementsOf(SQL_FILES[path] ?? '').map(({ sql }) => sql);
}

function definitionsIn(path: string): Definition[] {
  return definitionsOf(SQL_FILES[path] ?? '');
}

/** With `areOpen`, anyone may put its trigger functions on a table, as the owner of a new partition has to. */
export function definitionsOf(text: string, areOpen = false): Definition[] {
  const statements = statementsOf(text);
  return statements.flatMap(({ comment, sql }, index): Definition[] => {
    if (sql.startsWith('alter table')) return [];
    const functionName = /^create or replace function \{schema\}\.(\w+)/.exec(sql)?.[1];
    if (functionName)
      return [{ name: functionName, table: undefined, create: sql, followUp: [rightsOf(functionName, sql, areOpen)] }];

    const [, name, only] = /^create or replace trigger (\w+) .*? on \{schema\}\.(\S+)/.exec(sql) ?? [];
    if (!name || !only)
      throw new Error(`A .sql file may only create or replace functions and triggers, but has: ${sql}`);
    const next = statements[index + 1]?.sql;
    const tables = /^-- For each \{table\}: (.*)/m.exec(comment)?.[1]?.split(', ') ?? [only];
    return tables.map((table) => ({
      name,
      table,
      create: sql.replace('{table}', table),
      followUp: next?.startsWith('alter table') ? [next.replace('{table}', table)] : [],
    }));
  });
}

/**
 * A trigger function with its owner's rights is closed. Any other is open to all, whatever the default privileges say:
 * else a new helper would fail every role that was set up before it.
 */
function rightsOf(name: string, create: string, isOpen: boolean): string {
  // With its arguments, since the application may have a function of the same name.
  const args = /\((.*?)\)\s+returns /s.exec(create)?.[1] ?? '';
  const signature = `function {schema}.${name}(${args
    .replace(/ default [^,]*/g, '')
    .replace(/\s+/g, ' ')
    .trim()})`;
  return /returns trigger\nlanguage .*security definer/.test(create) && !isOpen
    ? `revoke execute on ${signature} from public`
    : `grant execute on ${signature} to public`;
}

const paths = Object.keys(SQL_FILES);
const numbered = paths.filter((path) => path.startsWith('migrations/'));
const tracking = paths.filter((path) => /^src\/store\/(tracking|row-security)\//.test(path));

export const MIGRATIONS: readonly Migration[] = numbered.map((path) => ({
  version: Number.parseInt(path.slice('migrations/'.length), 10),
  structure: sqlOf(path).filter((sql) => !INDEX.test(sql) && !DATA.test(sql)),
  data: sqlOf(path).filter((sql) => DATA.test(sql)),
}));

export const TABLES: readonly string[] = numbered
  .flatMap(sqlOf)
  .flatMap((sql) => /^create table (?:if not exists )?\{schema\}\.(\w+)/.exec(sql)?.[1] ?? []);

export const INDEXES: readonly Index[] = numbered.flatMap(sqlOf).flatMap((create) => {
  const [, name, table] = INDEX.exec(create) ?? [];
  return name && table ? [{ name, table, create }] : [];
});

export const DEFINITIONS: readonly Definition[] = paths
  .filter((path) => !numbered.includes(path) && !tracking.includes(path) && path !== LOCK_OUT && path !== RETIRED)
  .flatMap(definitionsIn);

/** Installed only once a table is tracked. */
export const TRACKING_DEFINITIONS: readonly Definition[] = tracking
  .filter((path) => path !== FOR_EACH_TABLE)
  .flatMap(definitionsIn);
export const TABLE_TEMPLATE: string = SQL_FILES[FOR_EACH_TABLE] ?? '';

export const LOCK_OUT_DEFINITIONS: readonly Definition[] = definitionsIn(LOCK_OUT);
export const RETIREMENTS: readonly string[] = sqlOf(RETIRED);

/** Makes a template into SQL for one schema. */
export function render(template: string, schemaName: string): string {
  return template
    .replaceAll('{schema_version}', String(SCHEMA_VERSION))
    .replaceAll('{schema_name}', asLiteral(schemaName))
    .replaceAll('{schema}', asIdentifier(schemaName));
}
