import { createHash } from 'node:crypto';
import type { IdType } from '../../model/object-identity.js';
import { asIdentifier, asLiteral } from '../connection/schema-name.js';
import { jsonLiteral } from '../schema/settings.js';
import { type Definition, definitionsOf, TABLE_TEMPLATE, TRACKING_DEFINITIONS } from '../schema/sql-source.js';
import { JAVA_CLASS } from '../writing/classes.js';
import { comparedColumns, identitySql, rowSql, straysSql } from './expressions.js';
import type { TrackedTable } from './inspect.js';

/** The tracked tables of one ACL schema, and what their functions need to know of it. */
export interface Layout {
  readonly schemaName: string;
  readonly tables: readonly TrackedTable[];
  /** Under `'spring'`, every ACL needs an owner. */
  readonly needsOwner: boolean;
}

/** How the names of the functions in table.sql end. */
export const JOBS = ['track', 'note'];

export function digestOf(text: string, length = 16): string {
  return createHash('sha256').update(text).digest('hex').slice(0, length);
}

/** How the names begin of what is made for one ACL schema, and with a type, for its table. Any names fit this way. */
export function prefixOf(schemaName: string, type?: string): string {
  return `acl_${digestOf(schemaName, 8)}_${type === undefined ? '' : digestOf(type, 8)}`;
}

/** The types whose ACLs can be the parents of tracked rows. */
export function parentTypesIn(tables: readonly TrackedTable[]): Map<string, IdType> {
  return new Map(tables.flatMap(({ tracking }) => tracking.parents.map(({ type, idType }) => [type, idType] as const)));
}

/** Whether a row of this type could be its own ancestor. Only moves of such rows need to wait for each other. */
export function mayCycle(tables: readonly TrackedTable[], start: string): boolean {
  const parentsOf = (type: string): string[] =>
    tables.find((table) => table.type === type)?.tracking.parents.map((parent) => parent.type) ?? [];
  const above = new Set(parentsOf(start));
  for (const type of above) for (const parent of parentsOf(type)) above.add(parent);
  // The repository may attach anywhere an ACL whose parent no column controls.
  return above.has(start) || [start, ...above].some((type) => parentsOf(type).length === 0);
}

/**
 * `acl_tracking()` describes the tables to the SQL in this folder, which runs the fragments in it with its owner's
 * rights. So it is a function, which only that owner can change, and not a part of the settings.
 */
function descriptionOf({ schemaName, tables, needsOwner }: Layout, sequence: string): Definition[] {
  const schema = asIdentifier(schemaName);
  const describe = (table: TrackedTable): object => {
    const { tracking } = table;
    return {
      schemaName: tracking.schema,
      tableName: tracking.name,
      label: table.label,
      table: table.sql,
      id: asIdentifier(tracking.id),
      idType: tracking.idType,
      identity: identitySql(schema, tracking),
      row: rowSql(schema, tracking),
      strays: straysSql(schema, table).replace(/\s+/g, ' '),
      mayCycle: mayCycle(tables, table.type),
      // The SQL asks only whether these are there.
      parentTypes: tracking.parents.length > 0 || undefined,
      owner: tracking.owner,
      needsOwner: needsOwner || undefined,
      admin: tracking.rowSecurity?.admin,
    };
  };
  const parentTypes = parentTypesIn(tables);
  const idTypes = [...parentTypes, ...tables.map(({ type, tracking }) => [type, tracking.idType] as const)];
  const description = {
    tables: Object.fromEntries(tables.map((table) => [table.type, describe(table)])),
    parentTypes: [...parentTypes.keys()],
    java: Object.fromEntries(idTypes.map(([type, idType]) => [type, JAVA_CLASS[idType]])),
    sequence,
  };
  const [definition] = definitionsOf(`create or replace function {schema}.acl_tracking() returns jsonb
language sql immutable parallel safe
as $$ select {description}::jsonb $$;`) as [Definition];
  const literal = jsonLiteral(JSON.stringify(description));
  return [{ ...definition, create: definition.create.replace('{description}', () => literal) }];
}

function functionsFor(schemaName: string, table: TrackedTable): Definition[] {
  const { tracking } = table;
  const values: Readonly<Record<string, string>> = {
    prefix: prefixOf(schemaName, table.type),
    type: asLiteral(table.type),
    table_name: asLiteral(table.regclass),
    id: asIdentifier(tracking.id),
    row: rowSql(asIdentifier(schemaName), tracking),
    differ: `(${comparedColumns(tracking, 'o.').join(', ')}) is distinct from (${comparedColumns(tracking, 'n.').join(', ')})`,
    aggregates: comparedColumns(tracking, 't.')
      .map((column) => `array_agg(${column})`)
      .join(', '),
  };
  return definitionsOf(
    TABLE_TEMPLATE.replace(/\{(\w+)\}/g, (whole, name: string) => values[name] ?? whole),
    true,
  );
}

/** Every function that tracking needs. `sequence` is that of acl_object_identity. */
export function trackingDefinitions(layout: Layout, sequence: string): Definition[] {
  const { schemaName, tables } = layout;
  return [
    ...TRACKING_DEFINITIONS,
    ...descriptionOf(layout, sequence),
    ...tables.flatMap((table) => functionsFor(schemaName, table)),
  ];
}
