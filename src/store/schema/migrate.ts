import type { DeclaredSettings } from '../../model/settings.js';
import { AclError, messageOf } from '../../support/errors.js';
import { notify } from '../../support/notify.js';
import { parse } from '../../support/parse.js';
import { warn } from '../../support/warn.js';
import type { Database } from '../connection/database.js';
import { INSUFFICIENT_PRIVILEGE, sqlStateOf } from '../connection/database-error.js';
import { checkSurroundings } from '../doctor/surroundings.js';
import { buildIndexes, plainBuildSql } from './build-indexes.js';
import { type MigrateOptions, migrateOptionsSchema } from './migrate-options.js';
import { Migrator, runAll } from './migrator.js';
import { type Goal, involvesTracking, isEmpty, type Plan, planFor } from './plan.js';

/** The structure, the indexes and the data, for one transaction. */
export function allAtOnce(schema: string, { structure, indexes, data }: Plan): string[] {
  return [...structure, ...indexes.flatMap((index) => plainBuildSql(schema, index)), ...data];
}

/** Brings the database up to this release, and says whether there was anything to do. */
export async function migrate(
  database: Database,
  declared: DeclaredSettings,
  options: MigrateOptions,
): Promise<boolean> {
  const { lockTimeoutMs, onProgress, ...rest } = parse(migrateOptionsSchema, options, 'options');
  const goal: Goal = { schemaName: database.schemaName, tenant: database.link.tenant?.(), declared, ...rest };
  const migrator = new Migrator(database, lockTimeoutMs, (progress) => {
    if (onProgress) notify('onProgress', onProgress, progress);
  });

  // With nothing to do it only reads, and so works for a role that may do no more.
  const pending = await migrator.transaction((session) => planFor(session, goal));
  const tracking = involvesTracking(pending, goal) ? await import('../tracking/migrate.js') : undefined;
  await tracking?.checkTracking(migrator, goal, pending);
  if (!isEmpty(pending)) await runStages(migrator, goal, pending).catch(askForOwner(database));
  for (const { table, column } of pending.inexact) {
    warn(`${table}.${column} took different spellings for the same. It is now plain text, and compares exactly.`);
  }
  const isTrackingDue = tracking !== undefined && (await tracking.isTrackingDue(database, goal));
  if (isTrackingDue) await tracking.migrateTracking(migrator, goal);

  await warnOfSurroundings(database);
  return !isEmpty(pending) || isTrackingDue;
}

/** The usual remedy for a missing right is to grant it, which would give a service the right to alter the ACL tables. */
const askForOwner =
  ({ schema }: Database) =>
  (error: unknown): never => {
    const { cause } = error as Error;
    if (sqlStateOf(cause) !== INSUFFICIENT_PRIVILEGE) throw error;
    throw new AclError(
      'DATABASE_ERROR',
      `Schema ${schema} needs a migration, which this database role may not make: ${messageOf(cause)}. ` +
        "Migrate as the role that owns the schema, or is to own it, and leave a service's rights as they are.",
      { cause },
    );
  };

/** The migration is committed by now, so a failure here must not make it look undone. */
async function warnOfSurroundings(database: Database): Promise<void> {
  try {
    for (const { severity, code, summary, examples, remedy } of await checkSurroundings(
      database,
      database.schemaName,
    )) {
      if (severity === 'problem') warn(`${code}: These ${summary}: ${examples.join('; ')}. ${remedy}`);
    }
  } catch {
    warn('The migration is done, but privileges could not be checked. Run kysely-acl doctor.');
  }
}

async function runStages(migrator: Migrator, goal: Goal, pending: Plan): Promise<void> {
  const { database } = migrator;
  // Each stage plans anew, since another process may have done some of the work meanwhile.
  const stage = (step: string, pick: (plan: Plan) => readonly string[]): Promise<void> => {
    migrator.report(step);
    return migrator.exclusively(async (session) => runAll(session, pick(await planFor(session, goal, 'for update'))));
  };

  // The caller's transaction would keep the locks of the first stage anyway, and allows no concurrent build.
  if (pending.isStaged && !(await database.isInTransaction())) {
    await stage('Updating tables and functions', ({ structure }) => structure);
    await buildIndexes(migrator, goal);
    await stage('Updating rows', ({ data }) => data);
  } else if (!isEmpty({ ...pending, lockOut: [] })) {
    await stage('Updating tables and functions', (plan) => allAtOnce(database.schema, plan));
  }
  for (const index of pending.lockOut.keys()) {
    const isLast = index === pending.lockOut.length - 1;
    await stage(
      isLast ? 'Locking older releases out' : 'Dropping replaced indexes',
      ({ lockOut }) => lockOut[index] ?? [],
    );
  }
}
