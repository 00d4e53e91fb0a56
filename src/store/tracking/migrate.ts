import { TRACKING_SINCE, type Tracking } from '../../model/tracking.js';
import { AclError } from '../../support/errors.js';
import { printable, show } from '../../support/text.js';
import { warn } from '../../support/warn.js';
import { type Session, selectRow, selectRows } from '../connection/session.js';
import { type Migrator, runAll } from '../schema/migrator.js';
import type { Goal, Plan } from '../schema/plan.js';
import { type RecordedSettings, readRecorded, selectSettings } from '../schema/settings.js';
import { requireFinishedUpgrade, SCHEMA_VERSION } from '../schema/versions.js';
import { hasNumericIds } from '../writing/classes.js';
import { disagreesSql, rowsWithAclsSql, unusableRowsSql } from './expressions.js';
import { type TrackedTable, unusable } from './inspect.js';
import { dropWrongParents, mendBatch, parentsFirst, requireSeesAll } from './mend.js';
import { shortfallOf, trackingSql } from './plan.js';
import { type Wanted, wantedTables } from './wanted.js';

// The part of a migration that concerns tracked tables. It comes last, and each of its transactions looks at the
// database anew, so it can be cut short, and any number of processes can share it.

/** A table that the program declares, and whose rows have not been adopted under that definition. */
function isNew({ type, tracking }: TrackedTable, { declared }: Goal): boolean {
  return tracking.state === 'proposed' && Boolean(declared.tables?.[type]);
}

/** Refuses what is wrong with the tables or their rows, before anything has changed. */
export async function checkTracking(migrator: Migrator, goal: Goal, plan: Plan): Promise<void> {
  await migrator.transaction(async (session) => {
    const { tables, needsOwner } = await wantedTables(session, goal, plan.settings);
    for (const table of tables.filter((each) => isNew(each, goal))) {
      if (!goal.finishUpgrade) requireFinishedUpgrade(plan, TRACKING_SINCE, 'A tracked table');
      requireSeesAll(table);
      migrator.report(`Checking the rows of ${table.label}`);
      const [row] = await selectRows<{ id: string | null; fault: string }>(
        session,
        `${unusableRowsSql(table, needsOwner)} limit 1`,
      );
      if (row)
        throw unusable(
          table.type,
          `its row with ${show(table.tracking.id)} = ${show(row.id)} cannot have an ACL: ${row.fault}.`,
        );
    }
  });
}

async function survey(session: Session, goal: Goal): Promise<{ recorded: RecordedSettings; wanted: Wanted }> {
  const recorded = await readRecorded(session);
  return { recorded, wanted: await wantedTables(session, goal, recorded) };
}

/** Whether `migrateTracking` has anything to do. */
export async function isTrackingDue(session: Session, goal: Goal): Promise<boolean> {
  const { recorded, wanted } = await survey(session, goal);
  // A newer release's functions and triggers are its own business.
  if (recorded.installed > SCHEMA_VERSION) return false;
  for (const error of wanted.broken.values()) warn(`${error.message} Writes to it may fail. Run kysely-acl doctor.`);
  if (wanted.tables.length === 0 && !recorded.tracked) return false;
  if (wanted.tables.some((table) => isNew(table, goal) || table.tracking.state === 'adopting')) return true;
  return (await trackingSql(session, wanted, recorded)).length > 0;
}

/** Installs what the tables need, in the states that `stateOf` gives them. */
function install(migrator: Migrator, goal: Goal, stateOf: (table: TrackedTable) => Tracking['state']): Promise<Wanted> {
  return migrator.exclusively(async (session) => {
    await selectSettings(session, 'for update');
    const { recorded, wanted } = await survey(session, goal);
    const tables = wanted.tables.map((table): TrackedTable => {
      const state = stateOf(table);
      // Policies would hide the rows that have no ACL yet, so new ones wait until all have.
      const waits = state !== 'complete' && !recorded.tracked?.[table.type]?.rowSecurity;
      return { ...table, tracking: { ...table.tracking, ...(waits && { rowSecurity: undefined }), state } };
    });
    await runAll(session, await trackingSql(session, { ...wanted, tables }, recorded));
    return { ...wanted, tables };
  });
}

export async function migrateTracking(migrator: Migrator, goal: Goal): Promise<void> {
  const disagreement = await migrator.exclusively((session) => findDisagreement(session, goal));
  if (disagreement) {
    // Recorded, so that the command knows the tables. Nothing else changes.
    await install(migrator, { ...goal, declared: disagreement.onlyNew }, ({ tracking }) => tracking.state);
    throw disagreement.error;
  }
  const lapsed = await migrator.transaction((session) => lapsedTables(session, goal));
  migrator.report('Installing triggers and policies');
  const wanted = await install(migrator, goal, (table) => (isNew(table, goal) ? 'adopting' : table.tracking.state));
  for (const { label } of lapsed) {
    warn(
      `The triggers on ${label} were missing or changed, and are back. If rows were written meanwhile, their ACLs may ` +
        'still give the earlier access. Run kysely-acl repair.',
    );
  }
  for (const table of parentsFirst(wanted.tables).filter(({ tracking }) => tracking.state === 'adopting')) {
    requireSeesAll(table);
    await adopt(migrator, wanted, table);
    const same = ({ tracking }: TrackedTable): string => JSON.stringify({ ...tracking, rowSecurity: undefined });
    await install(migrator, goal, (each) =>
      each.type === table.type && same(each) === same(table) ? 'complete' : each.tracking.state,
    );
  }
}

/** The tables whose ACLs may have stopped following their rows. The guards of row security play no part in that. */
async function lapsedTables(session: Session, goal: Goal): Promise<TrackedTable[]> {
  const { wanted } = await survey(session, goal);
  const complete = wanted.tables.filter(({ tracking }) => tracking.state === 'complete');
  if (complete.length === 0) return [];
  const { missing } = await shortfallOf(session, wanted);
  const triggers = missing.filter(({ kind, name }) => kind === 'trigger' && !name.includes('_guard'));
  return complete.filter(({ oid }) => triggers.some(({ on }) => on.oid === oid));
}

/** Following its row would change who can reach such an ACL, so that takes a decision. `redefine` is one for a tracked table. */
async function findDisagreement(
  session: Session,
  goal: Goal,
): Promise<{ error: AclError; onlyNew: Goal['declared'] } | undefined> {
  const { schema } = session;
  const { recorded, wanted } = await survey(session, goal);
  const untracked = wanted.tables.filter(
    (table) => isNew(table, goal) && (recorded.tracked?.[table.type]?.state ?? 'proposed') === 'proposed',
  );
  for (const table of untracked) {
    const { isNumeric } = await selectRow<{ isNumeric: boolean }>(
      session,
      `select ${hasNumericIds(schema)} as "isNumeric"`,
    );
    if (isNumeric) throw unusable(table.type, 'acl_object_identity.object_id_identity is a bigint. Alter it to text.');
    const [id] = await session.query(
      `select r.identity from ${rowsWithAclsSql(schema, table)}
       where exists (select from ${schema}.acl_class where class = $1) and ${disagreesSql(schema, table.tracking)} limit 1`,
      [table.type],
    );
    if (id === undefined) continue;
    const error = new AclError(
      'SETTINGS_CONFLICT',
      `The ACL of ${printable(`${table.type}:${id}`)} disagrees with its row in ${table.label}, which is not tracked yet. See all such ` +
        'ACLs with kysely-acl repair --dry-run. Correct the rows, or let them win with kysely-acl repair, and migrate again.',
    );
    const tables = Object.fromEntries(untracked.map(({ type }) => [type, goal.declared.tables?.[type] ?? null]));
    return { error, onlyNew: { ...goal.declared, tables } };
  }
  return undefined;
}

async function adopt(migrator: Migrator, wanted: Wanted, table: TrackedTable): Promise<void> {
  const { schema } = migrator.database;
  for (let rows: number | undefined = 0; rows !== undefined; ) {
    migrator.report(`Giving the rows of ${table.label} their ACLs`, rows);
    rows = await migrator.exclusively(async (session) => {
      const { tracked } = await readRecorded(session);
      if (JSON.stringify(tracked?.[table.type]) !== JSON.stringify(table.tracking)) return undefined;
      const [done] = await selectRows<{ last_id: string; rows: number }>(
        session,
        `select last_id, rows from ${schema}.acl_adoption where type = $1`,
        [table.type],
      );
      if (!done) await dropWrongParents(session, wanted, table);
      const batch = await mendBatch(session, table, done?.last_id);
      if (batch.last === null) return undefined;
      const total = (done?.rows ?? 0) + batch.rows;
      await session.query(
        `insert into ${schema}.acl_adoption values ($1, $2, $3)
         on conflict (type) do update set last_id = excluded.last_id, rows = excluded.rows`,
        [table.type, batch.last, total],
      );
      return total;
    });
  }
}
