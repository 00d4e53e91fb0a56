import type { Database } from '../connection/database.js';
import { inexactColumns } from '../schema/inexact-columns.js';
import { missingIndexes, outdatedDefinitions, tablesIn } from '../schema/installed.js';
import { definitionsFor, RESTORE } from '../schema/plan.js';
import { readRecorded } from '../schema/settings.js';
import { render, TABLES } from '../schema/sql-source.js';
import { SCHEMA_VERSION } from '../schema/versions.js';
import type { Diagnosis } from './diagnosis.js';

const FINDINGS = {
  MISSING_TABLE: 'table was dropped, so the calls that need it fail',
  MISSING_INDEX: 'index is missing or invalid, which makes queries slow',
  MISSING_TRIGGER: 'trigger is missing, changed or off, so caches, listings or the history miss changes',
  CHANGED_FUNCTION: "function is missing or differs from this release's, so answers may be wrong",
  INEXACT_COLUMN: 'column does not compare text exactly, so one name can get the rights of another',
  UPGRADE_NOT_FINISHED: 'older releases may still run, so features that they would misread are refused',
  NEWER_SCHEMA: 'a newer release has migrated the schema, so its functions, triggers and indexes were not examined',
};

function finding(
  severity: Diagnosis['severity'],
  code: keyof typeof FINDINGS,
  example: string,
  remedy: string,
): Diagnosis {
  return { severity, code, summary: FINDINGS[code], remedy, count: 1, examples: [example] };
}

/** Compares the tables, indexes, triggers and functions with this release's. `migrate` mends all but a lost table. */
export async function checkSchemaObjects(database: Database): Promise<Diagnosis[]> {
  const { schemaName } = database;
  const versions = await readRecorded(database);
  if (versions.installed > SCHEMA_VERSION) {
    return [finding('note', 'NEWER_SCHEMA', `version ${versions.installed}`, "Run that release's doctor")];
  }
  const tables = await tablesIn(database, schemaName);
  const lost = TABLES.filter((table) => !tables?.some(({ name }) => name === table));
  if (lost.length > 0) return lost.map((table) => finding('problem', 'MISSING_TABLE', table, RESTORE));

  const run = (...statements: string[]): string =>
    `Run: ${render(statements.join('; '), schemaName).replace(/\s+/g, ' ')};`;

  const found = (await missingIndexes(database, schemaName)).map(({ name, create }) =>
    finding('problem', 'MISSING_INDEX', name, run(`drop index if exists {schema}.${name}`, create)),
  );
  for (const { name, table, create, followUp } of await outdatedDefinitions(
    database,
    schemaName,
    definitionsFor(versions),
  )) {
    found.push(
      table
        ? finding('problem', 'MISSING_TRIGGER', `${table}.${name}`, run(create, ...followUp))
        : finding('problem', 'CHANGED_FUNCTION', name, 'Put it back: kysely-acl migrate'),
    );
  }
  for (const { table, column } of await inexactColumns(database, schemaName)) {
    const remedy = 'Make it plain text with kysely-acl migrate. Then run doctor again, which has not examined the rows';
    found.push(finding('problem', 'INEXACT_COLUMN', `${table}.${column}`, remedy));
  }
  if (versions.oldestAllowed < SCHEMA_VERSION) {
    const remedy = 'Once every process is upgraded: kysely-acl migrate --finish-upgrade';
    found.push(finding('note', 'UPGRADE_NOT_FINISHED', `from version ${versions.oldestAllowed} on`, remedy));
  }
  return found;
}
