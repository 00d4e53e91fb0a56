import { type Session, selectRow, selectRows } from '../connection/session.js';
import { Snapshot } from '../reading/snapshot.js';

/** A place in the write-ahead log. */
interface WalPosition {
  /** The cluster, timeline and database. Places can be compared only within one history. */
  readonly history: string;
  readonly lsn: bigint;
}

export interface PrimaryPosition extends WalPosition {
  /**
   * The newest row of the change log, or '' for none. A standby that is past this place and lacks the row has followed
   * another primary, whatever its control file says.
   */
  readonly witness: string;
  readonly snapshot: Snapshot;
}

interface StandbyPosition extends WalPosition {
  /** Differs after a restart, when the server replays again from an earlier place. */
  readonly incarnation: string;
  /** Those that it has, of the witnesses asked about, and always ''. */
  readonly witnesses: readonly string[];
}

const CLUSTER = `(select system_identifier from pg_control_system()), ' ', current_database(), ' '`;
const WITNESS = `concat(xid, ' ', extract(epoch from logged_at))`;

/** A place that comes after every commit acknowledged so far, and after all that the snapshot sees. */
export async function primaryPosition(session: Session, anyUnflushed: boolean): Promise<PrimaryPosition> {
  // The insert position may be in a record that nothing flushes for seconds, so it is used only where it has to be.
  const row = await selectRow<Record<keyof PrimaryPosition, string>>(
    session,
    `select concat(${CLUSTER}, ('x' || left(pg_walfile_name(lsn), 8))::bit(32)::integer) as history,
            (lsn - '0/0')::text as lsn, pg_current_snapshot()::text as snapshot,
            -- No standby has what a transaction that is still open on this connection has written.
            coalesce(case when pg_current_xact_id_if_assigned() is not null then '0 uncommitted' end,
                     (select ${WITNESS} from ${session.schema}.acl_change
                      where xid < pg_snapshot_xmax(pg_current_snapshot()) order by xid desc limit 1), '') as witness
     from (select case when $1 or current_setting('synchronous_commit') = 'off' then pg_current_wal_insert_lsn()
                       else pg_current_wal_flush_lsn() end) position (lsn)`,
    [anyUnflushed],
  );
  return { ...row, lsn: BigInt(row.lsn), snapshot: new Snapshot(row.snapshot) };
}

/** How far a standby has replayed, or nothing if the server is not one. */
export async function standbyPosition(
  session: Session,
  witnesses: readonly string[],
): Promise<StandbyPosition | undefined> {
  // The control file learns of a new timeline late, and the receiver shows it only to pg_read_all_stats.
  const [row] = await selectRows<Record<keyof StandbyPosition, string>>(
    session,
    `select concat(${CLUSTER}, greatest(timeline_id, min_recovery_end_timeline,
                                        (select received_tli from pg_stat_wal_receiver))) as history,
            (pg_last_wal_replay_lsn() - '0/0')::text as lsn, ${session.schema}.acl_incarnation() as incarnation,
            (select concat(string_agg(distinct ${WITNESS}, ','), ',')
             from ${session.schema}.acl_change where xid = any($1::xid8[])) as witnesses
     from pg_control_checkpoint(), pg_control_recovery()
     where pg_is_in_recovery()`,
    [witnesses.map((witness) => witness.split(' ')[0] || '0')],
  );
  return row && { ...row, lsn: BigInt(row.lsn), witnesses: row.witnesses.split(',') };
}

/** Statements that fail unless they reach the very server that was seen at this position. */
export function pinnedTo(standby: Session, { incarnation, lsn }: StandbyPosition): Session {
  const { schema } = standby;
  return {
    schema,
    query: (sql, parameters = []) =>
      standby.query(
        `select * from (${sql}) result
         where ${schema}.acl_require_replayed($${parameters.length + 1}, $${parameters.length + 2})`,
        [...parameters, incarnation, String(lsn)],
      ),
  };
}
