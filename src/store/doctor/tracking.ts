import { reasonOf } from '../../support/errors.js';
import type { Database } from '../connection/database.js';
import { asLiteral } from '../connection/schema-name.js';
import { readRecorded } from '../schema/settings.js';
import { SCHEMA_VERSION } from '../schema/versions.js';
import {
  disagreementsSql,
  disagreesSql,
  rowsWithAclsSql,
  straysSql,
  unusableRowsSql,
} from '../tracking/expressions.js';
import type { TrackedTable } from '../tracking/inspect.js';
import { shortfallOf } from '../tracking/plan.js';
import { type Wanted, wantedTables } from '../tracking/wanted.js';
import type { Diagnosis } from './diagnosis.js';
import { type Probe, runProbes } from './probe.js';
import { rowSecurityProbes } from './row-security.js';

export async function recordedTables(database: Database): Promise<Wanted & { isOurs: boolean }> {
  const recorded = await readRecorded(database);
  const wanted = await wantedTables(database, { schemaName: database.schemaName, declared: {} }, recorded);
  return { ...wanted, isOurs: recorded.tracked !== undefined && recorded.installed <= SCHEMA_VERSION };
}

/** Rows and ACLs that disagree: all that `kysely-acl repair` mends. */
export function driftProbes(schema: string, table: TrackedTable): Probe[] {
  const { label, tracking } = table;
  const [rows, type] = [rowsWithAclsSql(schema, table), asLiteral(`${table.type}:`)];
  const differing = disagreementsSql(schema, tracking).map(
    ([what, condition]) => `case when ${condition} then '${what}' end`,
  );
  const mend = { severity: 'problem', remedy: 'Let the rows win: kysely-acl repair' } as const;
  return [
    {
      ...mend,
      code: 'ROW_WITHOUT_ACL',
      summary: `rows of ${label} have no ACL, so only entries on every(type) reach them`,
      sql: `select ${type} || r.identity from ${rows} where o.id is null`,
    },
    {
      ...mend,
      code: 'ACL_DISAGREES',
      summary: `ACLs disagree with their rows in ${label}, so the wrong people may have access`,
      sql: `select concat(${type}, r.identity, ' (', concat_ws(', ', ${['null', ...differing]}), ')')
            from ${rows} where ${disagreesSql(schema, tracking)}`,
    },
    {
      ...mend,
      code: 'ACL_WITHOUT_ROW',
      summary: `ACLs have no row in ${label}, and still pass their entries down`,
      remedy: 'Delete them with their entries: kysely-acl repair',
      sql: `select ${type} || gone.identity ${straysSql(schema, table)}`,
    },
  ];
}

export async function checkTracking(database: Database, limit: number): Promise<Diagnosis[]> {
  const { schema } = database;
  const wanted = await recordedTables(database);
  if (!wanted.isOurs) return [];
  const { functions, missing, unsecured } = await shortfallOf(database, wanted);
  const missingOf = (kind: string): string[] =>
    missing.flatMap((each) => (each.kind === kind ? [`${each.on.label}.${each.name}`] : []));
  const labelsOf = (test: (table: TrackedTable) => boolean): string[] =>
    wanted.tables.filter(test).map(({ label }) => label);

  const listed: [code: string, examples: string[], summary: string, remedy: string][] = [
    [
      'TRACKED_TABLE_CHANGED',
      Array.from(wanted.broken.values(), reasonOf),
      'tracked tables are no longer as recorded, so writes to them may fail',
      'Change the table back, or its definition with migrate --redefine',
    ],
    [
      'CHANGED_FUNCTION',
      functions.map(({ name }) => name),
      "functions for tracked tables are missing or differ from this release's",
      'Put them back: kysely-acl migrate',
    ],
    [
      'MISSING_TRIGGER',
      missingOf('trigger'),
      'triggers for tracked tables are missing, changed or off, so ACLs may not follow their rows',
      'Put them back with kysely-acl migrate, and then run kysely-acl repair',
    ],
    [
      'MISSING_POLICY',
      [...missingOf('policy'), ...unsecured.map(({ label }) => `${label} has row security off`)],
      'policies are missing, changed or off, so rows may be open to anyone',
      'Put them back: kysely-acl migrate',
    ],
    [
      'ADOPTION_NOT_FINISHED',
      labelsOf(({ tracking }) => tracking.state !== 'complete'),
      'tables are declared, but their rows have not all been adopted',
      'Run migrate from the program that declares them',
    ],
    [
      'ROWS_HIDDEN',
      labelsOf(({ hidesRows }) => hidesRows),
      'tables hide rows from this role, so they were not compared with their ACLs',
      'Run this as the role that migrates. Writes fail if FORCE ROW LEVEL SECURITY hides rows from that role too',
    ],
  ];
  const found = listed.flatMap(([code, examples, summary, remedy]): Diagnosis[] =>
    examples.length === 0
      ? []
      : [{ severity: 'problem', code, summary, remedy, count: examples.length, examples: examples.slice(0, limit) }],
  );

  for (const table of wanted.tables) {
    const unusableRows: Probe = {
      severity: 'problem',
      code: 'UNUSABLE_ROW',
      summary: `rows of ${table.label} cannot have an ACL of their own`,
      remedy: 'Correct or delete them, and then run kysely-acl repair',
      sql: `select concat(left(id, 80), ': ', fault) from (${unusableRowsSql(table, wanted.needsOwner)}) faulty`,
    };
    const probes = [
      ...(table.hidesRows ? [] : [unusableRows, ...driftProbes(schema, table)]),
      ...rowSecurityProbes(wanted.schemaName, table),
    ];
    found.push(...(await runProbes(database, probes, limit)));
  }
  return found;
}
