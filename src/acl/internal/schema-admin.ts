import type { DeclaredSettings, Settings } from '../../model/settings.js';
import type { RecordedTracking } from '../../model/tracking.js';
import { checkSchemaName } from '../../store/connection/schema-name.js';
import type { Diagnosis } from '../../store/doctor/diagnosis.js';
import { someAclSchemas, tablesIn } from '../../store/schema/installed.js';
import { migrate } from '../../store/schema/migrate.js';
import type { MigrateOptions } from '../../store/schema/migrate-options.js';
import { involvesTracking, isEmpty, planFor } from '../../store/schema/plan.js';
import { type MigrationScript, scriptOf } from '../../store/schema/script.js';
import { readRecorded } from '../../store/schema/settings.js';
import { migrated } from '../../store/store.js';
import { isTrackingDue } from '../../store/tracking/migrate.js';
import { type RepairOptions, repair } from '../../store/tracking/repair.js';
import { storeOf } from './registry.js';

export type { Diagnosis, MigrationScript };

/** Looking after an ACL's schema. The settings are given with each call, since they come from flags. */
export interface SchemaAdmin {
  /** What the database records, also if it is not up to date. It is `undefined` before the first migration. */
  recorded(): Promise<(Settings & RecordedTracking) | undefined>;
  /** A few of the database's schemas that have ACL tables. */
  someSchemas(): Promise<string[]>;
  /** Says whether there was anything to do. */
  migrate(declared: DeclaredSettings, options: MigrateOptions): Promise<boolean>;
  /** Adoption takes many transactions, so what is due for tracked tables is never in the script. */
  script(declared: DeclaredSettings, options: MigrateOptions): Promise<MigrationScript & { isTrackingDue: boolean }>;
  /** Makes the ACLs of tracked tables agree with their rows, and gives what disagreed. */
  repair(options: RepairOptions): Promise<Diagnosis[]>;
}

export function schemaAdminOf(acl: unknown): SchemaAdmin {
  const store = storeOf(acl, 'acl');
  const { database } = store;
  const { schemaName } = database;
  return {
    async recorded() {
      const hasSettings = (await tablesIn(database, schemaName))?.some(({ name }) => name === 'acl_settings');
      return hasSettings ? readRecorded(database) : undefined;
    },
    someSchemas: () => someAclSchemas(database),
    migrate: (declared, options) => migrate(database, declared, options),
    async script(declared, options) {
      const goal = { ...options, schemaName, declared };
      const plan = await planFor(database, goal);
      const isDue = involvesTracking(plan, goal) && (!isEmpty(plan) || (await isTrackingDue(database, goal)));
      return { ...scriptOf(plan, schemaName), isTrackingDue: isDue };
    },
    repair: async (options) => repair(await migrated(store), options),
  };
}

/** The script for an empty database, which needs no connection. */
export async function scriptForNewSchema(name: string, declared: DeclaredSettings): Promise<MigrationScript> {
  const schemaName = checkSchemaName(name);
  return scriptOf(await planFor(undefined, { schemaName, declared }), schemaName);
}
