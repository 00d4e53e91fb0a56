import { SHARING_SINCE } from '../../model/catalog.js';
import { sharingDiffers } from '../../model/recorded-roles.js';
import {
  addsPermissions,
  changesMeaning,
  type DeclaredSettings,
  mergeSettings,
  redefineSettings,
  type Settings,
} from '../../model/settings.js';
import type { RecordedTracking } from '../../model/tracking.js';
import { AclError } from '../../support/errors.js';
import { asIdentifier } from '../connection/schema-name.js';
import type { Session } from '../connection/session.js';
import { alterSql, inexactColumns, makeExactSql, type NameColumn } from './inexact-columns.js';
import { installSql, lockingSql, orderedLocksSql } from './install.js';
import { largeTables, missingIndexes, outdatedDefinitions, tablesIn } from './installed.js';
import { closingSql } from './privileges.js';
import { parseRecorded, type RecordedSettings, saveSettingsSql, selectSettings } from './settings.js';
import { REQUIRE_NAMES_FREE, redefinitionChecks, WAIT_FOR_WRITES } from './sharing-checks.js';
import {
  DEFINITIONS,
  type Definition,
  INDEXES,
  type Index,
  LOCK_OUT_DEFINITIONS,
  MIGRATIONS,
  RETIREMENTS,
  render,
  TABLES,
} from './sql-source.js';
import { SCHEMA_VERSION, schemaTooNew, type Versions } from './versions.js';

/** What a migration is asked to bring about. */
export interface Goal {
  readonly schemaName: string;
  readonly declared: DeclaredSettings;
  /** The handle's `withSchema`, where tracked tables are looked for first. */
  readonly tenant?: string | undefined;
  readonly redefine?: boolean | undefined;
  readonly finishUpgrade?: boolean | undefined;
}

export interface IndexBuild extends Index {
  /** Whether a plain build would block writers for long. */
  readonly isLarge: boolean;
  /** PostgreSQL cannot index such a table concurrently. */
  readonly isPartitioned: boolean;
}

/** The SQL that is still to run, in stages. Unless it `isStaged`, the first three share one transaction. */
export interface Plan {
  /** The version whose tables and functions the database has now, or 0. */
  readonly installed: number;
  readonly oldestAllowed: number;
  /** The settings once the plan has run. The tracked tables are still those recorded before. */
  readonly settings: Settings & RecordedTracking;
  /** The text of the settings that the plan was made for. */
  readonly basis: string | null | undefined;
  /** The columns that `structure` makes plain text. */
  readonly inexact: readonly NameColumn[];
  /** Tables, functions, triggers and settings: all that takes locks. Only an inexact column makes it slow. */
  readonly structure: readonly string[];
  readonly indexes: readonly IndexBuild[];
  /** Changes to rows, and last the mark that this release may use the schema. */
  readonly data: readonly string[];
  /** The transactions that stop older releases. */
  readonly lockOut: readonly (readonly string[])[];
  /** Whether the indexes and the data must do without the locks of the first stage: they are slow, or checks are running. */
  readonly isStaged: boolean;
}

const NEW_DATABASE: Versions = { oldestAllowed: SCHEMA_VERSION, installed: 0, ready: 0 };

/** For a table that was dropped. An empty one in its place could lack a denial, so a migration does not make one. */
export const RESTORE = 'Restore the schema from a backup. Or, to start again with no ACLs, migrate into a new schema';

export function isEmpty({ structure, indexes, data, lockOut }: Plan): boolean {
  return [structure, indexes, data, lockOut].every(({ length }) => length === 0);
}

/** Whether any table is tracked, was once, or is to be. */
export function involvesTracking({ settings }: Plan, { declared }: Goal): boolean {
  return Boolean(settings.tracked ?? declared.tables);
}

/** Compares the database with this release. Without a session, the plan is for an empty database. */
export async function planFor(session: Session | undefined, goal: Goal, lock: '' | 'for update' = ''): Promise<Plan> {
  const { schemaName } = goal;
  const schema = asIdentifier(schemaName);
  const tables = session && (await tablesIn(session, schemaName));
  const has = (table: string): boolean => tables?.some(({ name }) => name === table) ?? false;
  const basis = session && has('acl_settings') ? await selectSettings(session, lock) : undefined;
  const recorded = has('acl_settings') ? parseRecorded(basis, schema) : undefined;
  if (session && !recorded && !goal.declared.semantics && has('acl_object_identity')) await requireNoAcls(session);

  const versions = recorded ?? NEW_DATABASE;
  const { oldestAllowed, installed, ready } = versions;
  // A newer release's functions and indexes are its own business, and so is a migration that it left unfinished.
  const isOurs = installed <= SCHEMA_VERSION;
  if (!isOurs && ready < SCHEMA_VERSION) throw schemaTooNew(schema, installed);
  const lost = installed === SCHEMA_VERSION ? TABLES.filter((table) => !has(table)) : [];
  if (lost.length > 0) throw new AclError('NOT_MIGRATED', `Schema ${schema} has lost ${lost.join(', ')}. ${RESTORE}.`);

  const migrations = MIGRATIONS.filter(({ version }) => version > installed);
  const changes = [
    ...(tables ? [] : ['create schema if not exists {schema}']),
    ...migrations.flatMap(({ structure }) => structure),
    ...closingSql(TABLES.filter((table) => migrations.length > 0 && !has(table))),
  ];
  const definitions = await definitionsToInstall(session, schemaName, versions);
  const settings = settingsToSave(goal, recorded);
  const inexact = session && tables ? await inexactColumns(session, schemaName) : [];
  const toLock = (tables ?? [])
    .map(({ name }) => name)
    .filter((name) => migrations.length > 0 || [...definitions, ...inexact].some(({ table }) => table === name));
  const structure = [
    ...lockingSql(toLock),
    ...orderedLocksSql(toLock, [...inexact.map(alterSql), ...changes], definitions),
    ...inexact.map(makeExactSql),
    ...changes,
    ...installSql(definitions),
    ...settings.checks,
  ].map((sql) => render(sql, schemaName));
  // Saved also when only a trigger was put back, since that empties the caches, which may have missed changes.
  if (structure.length > 0 || settings.differ) {
    const upgrading = installed < SCHEMA_VERSION && { installed: SCHEMA_VERSION, ready };
    const creating = !recorded && { version: SCHEMA_VERSION };
    structure.push(saveSettingsSql(schema, { ...creating, ...upgrading, ...settings.fields }));
  }

  const missing = !isOurs ? [] : session ? await missingIndexes(session, schemaName) : INDEXES;
  const data = MIGRATIONS.flatMap(({ version, data }) => (version > ready ? data : [])).map((sql) =>
    render(sql, schemaName),
  );
  const large = session && tables && missing.length + data.length > 0 ? await largeTables(session, schemaName) : [];
  const indexes = missing.map((index) => ({
    ...index,
    create: render(index.create, schemaName),
    isLarge: large.includes(index.table),
    isPartitioned: tables?.some(({ name, isPartitioned }) => name === index.table && isPartitioned) ?? false,
  }));
  return {
    installed,
    oldestAllowed,
    settings: { ...settings.fields, tracked: recorded?.tracked },
    basis,
    inexact,
    structure,
    indexes,
    data: ready < SCHEMA_VERSION ? [...data, saveSettingsSql(schema, { ready: SCHEMA_VERSION })] : [],
    lockOut: goal.finishUpgrade && oldestAllowed < SCHEMA_VERSION ? lockOutSql(schemaName, oldestAllowed) : [],
    isStaged:
      (installed > 0 && migrations.length > 0) ||
      indexes.some(({ isLarge }) => isLarge) ||
      (data.length > 0 && large.length > 0),
  };
}

/** The functions and triggers that a database in this state should have from this release. */
export function definitionsFor({ oldestAllowed, installed }: Versions): Definition[] {
  if (installed > SCHEMA_VERSION) return [];
  return [...DEFINITIONS, ...(oldestAllowed === SCHEMA_VERSION ? LOCK_OUT_DEFINITIONS : [])];
}

async function definitionsToInstall(
  session: Session | undefined,
  schemaName: string,
  versions: Versions,
): Promise<Definition[]> {
  const wanted = definitionsFor(versions);
  const outdated = session ? await outdatedDefinitions(session, schemaName, wanted) : wanted;
  // An upgrade replaces every function, to set its rights. That locks no table, as replacing a trigger does.
  return wanted.filter((each) => outdated.includes(each) || (versions.installed < SCHEMA_VERSION && !each.table));
}

function settingsToSave(
  { declared, redefine }: Goal,
  recorded: RecordedSettings | undefined,
): { differ: boolean; checks: string[]; fields: Settings & { redefinitions: number } } {
  const current: Settings = recorded ?? { semantics: declared.semantics ?? 'bitwise', permissions: {} };
  const settings = (redefine ? redefineSettings : mergeSettings)(current, declared);
  const isRedefined = changesMeaning(settings, current);
  return {
    differ: isRedefined || addsPermissions(settings, current) || sharingDiffers(settings, current),
    checks: redefinitionChecks(current, settings),
    fields: { ...settings, redefinitions: (recorded?.redefinitions ?? 0) + Number(isRedefined) },
  };
}

function lockOutSql(schemaName: string, oldestAllowed: number): string[][] {
  // A check reads the settings last and a write first, so a transaction that locked them and another table would
  // deadlock with one or the other. The older release can use the indexes that replace these.
  const drops = RETIREMENTS.filter((sql) => sql.startsWith('drop index'));
  return [
    ...drops.map((drop) => [...lockingSql(['acl_object_identity', 'acl_entry']), drop]),
    [
      ...lockingSql(['acl_settings', 'acl_change', 'acl_token']),
      WAIT_FOR_WRITES,
      ...(oldestAllowed < SHARING_SINCE ? [REQUIRE_NAMES_FREE] : []),
      saveSettingsSql('{schema}', { version: SCHEMA_VERSION }),
      ...RETIREMENTS.filter((sql) => !drops.includes(sql)),
      ...installSql(LOCK_OUT_DEFINITIONS),
    ],
  ].map((statements) => statements.map((sql) => render(sql, schemaName)));
}

async function requireNoAcls(session: Session): Promise<void> {
  const { schema } = session;
  const used = await session.query(
    `select from ${schema}.acl_object_identity union all select from ${schema}.acl_sid
     union all select from ${schema}.acl_class limit 1`,
  );
  if (used.length === 0) return;
  throw new AclError(
    'SEMANTICS_REQUIRED',
    `Schema ${schema} holds ACLs that another program wrote. Pass semantics: 'spring' to createAcl to keep ` +
      "their meaning, or 'bitwise' to read them by the default rule.",
  );
}
