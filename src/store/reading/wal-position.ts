import { queryRow, type Session } from '../database.js';
import { Snapshot } from './snapshot.js';

/** A place in the write-ahead log. */
export interface WalPosition {
  /** The cluster, timeline and database. Places can be compared only within one history. */
  readonly history: string;
  readonly lsn: bigint;
}

export interface StandbyPosition extends WalPosition {
  /** When the server started. After a restart it replays again from an earlier place. */
  readonly started: string;
}

const CLUSTER = `(select system_identifier from pg_control_system()), ' ', current_database(), ' '`;

/** A place that comes after every commit acknowledged so far, and after all that the snapshot sees. */
export async function primaryPosition(session: Session): Promise<WalPosition & { snapshot: Snapshot }> {
  // The insert position may be in a record that nothing flushes for seconds, so it is used only where it has to be.
  const { history, lsn, snapshot } = await queryRow<Record<'history' | 'lsn' | 'snapshot', string>>(
    session,
    `select concat(${CLUSTER}, ('x' || left(pg_walfile_name(lsn), 8))::bit(32)::integer) as history,
            (lsn - '0/0')::text as lsn, pg_current_snapshot()::text as snapshot
     from (select case when current_setting('synchronous_commit') = 'off' then pg_current_wal_insert_lsn()
                       else pg_current_wal_flush_lsn() end) position (lsn)`,
  );
  return { history, lsn: BigInt(lsn), snapshot: new Snapshot(snapshot) };
}

/** How far a standby has replayed, or nothing if the server is not one. */
export async function standbyPosition(session: Session): Promise<StandbyPosition | undefined> {
  const [row] = await session.query<Record<'history' | 'lsn' | 'started', string>>(
    `select concat(${CLUSTER}, greatest(timeline_id, min_recovery_end_timeline)) as history,
            (pg_last_wal_replay_lsn() - '0/0')::text as lsn,
            extract(epoch from pg_postmaster_start_time())::text as started
     from pg_control_checkpoint(), pg_control_recovery()
     where pg_is_in_recovery()`,
  );
  return row && { ...row, lsn: BigInt(row.lsn) };
}

/** Statements that fail unless they reach the very server that was seen at this position. */
export function pinnedTo(standby: Session, { started, lsn }: StandbyPosition): Session {
  const { schema } = standby;
  return {
    schema,
    query: (sql, parameters = []) =>
      standby.query(
        `select * from (${sql}) result
         where ${schema}.acl_require_replayed($${parameters.length + 1}, $${parameters.length + 2})`,
        [...parameters, started, String(lsn)],
      ),
  };
}
