import { AclError } from '../../support/errors.js';
import { inTime } from '../../support/in-time.js';
import { channels } from '../../telemetry.js';
import type { Database } from '../connection/database.js';
import { sqlStateOf } from '../connection/database-error.js';
import type { AnyKysely, Handle } from '../connection/handle.js';
import type { Session } from '../connection/session.js';
import type { OwnWrites } from '../writing/own-writes.js';
import { type PrimaryPosition, pinnedTo, primaryPosition, standbyPosition } from './wal-position.js';

export interface ReplicaOptions<Db extends Handle = AnyKysely> {
  /** A handle on a streaming standby of `db`. */
  readonly db: Db;
  /** How long another process's commit may go unseen. With 0, the default, each read first asks both servers. */
  readonly maxLagMs?: number | undefined;
  /** How long to wait for the standby before turning to the primary. The default is 5,000. */
  readonly timeoutMs?: number | undefined;
}

/** A time by this process's clock, and how many of its own writes came before. */
interface Moment {
  readonly at: number;
  readonly commits: number;
}

interface Mark extends Moment, Omit<PrimaryPosition, 'snapshot'> {}

/** How long to leave alone a standby that was behind, and one that failed. */
const REST_MS = { behind: 20, failed: 1000 };
const MOST_MARKS = 64;
/** Bad data, and a statement that gave way to replay. Neither says that the standby is unwell. */
const OWN_FAULT = /^(22|40)/;

function covers(moment: Moment | undefined, needed: Moment): boolean {
  return moment !== undefined && moment.at >= needed.at && moment.commits >= needed.commits;
}

/**
 * Reads from the standby while that is known to be within the bound, and otherwise from the primary.
 *
 * A mark is where the primary's log stood at some moment. Once the standby has replayed up to it, every later statement
 * there sees all that was committed before that moment. No two clocks are compared, and only reads set marks.
 */
export class Replica implements Session {
  readonly schema: string;
  readonly #primary: Database;
  readonly #standby: Session;
  readonly #ownWrites: OwnWrites;
  readonly #maxLagMs: number;
  readonly #timeoutMs: number;
  /** Those that the standby has yet to reach. */
  #marks: Mark[] = [];
  #reached: (Moment & { readonly session: Session }) | undefined;
  #looking: (Moment & { readonly done: Promise<void> }) | undefined;
  #restUntil = 0;
  #failure: unknown;

  constructor(
    primary: Database,
    standby: Session,
    ownWrites: OwnWrites,
    { maxLagMs = 0, timeoutMs = 5000 }: Omit<ReplicaOptions, 'db'>,
  ) {
    this.schema = primary.schema;
    this.#primary = primary;
    this.#standby = standby;
    this.#ownWrites = ownWrites;
    this.#maxLagMs = maxLagMs;
    this.#timeoutMs = timeoutMs;
  }

  async query(sql: string, parameters?: readonly unknown[]): Promise<(string | null)[]> {
    const read = (session: Session): Promise<(string | null)[]> => session.query(sql, parameters);
    return (await this.tryStandby(read)) ?? read(this.#primary);
  }

  /** The result of `read` on the standby, or nothing if the primary has to answer. */
  async tryStandby<Result>(read: (standby: Session) => Promise<Result>): Promise<Result | undefined> {
    const schema = this.#primary.schemaName;
    const session = await this.#admit();
    try {
      const result = session && (await this.#inTime(read(session)));
      channels.replica.publish(
        session ? { schema, server: 'standby' } : { schema, server: 'primary', error: this.#failure },
      );
      return result;
    } catch (error) {
      if (!OWN_FAULT.test(sqlStateOf((error as Error).cause))) this.#standbyFailed(error);
      channels.replica.publish({ schema, server: 'primary', error });
      return undefined;
    }
  }

  async #admit(): Promise<Session | undefined> {
    const now = performance.now();
    const { commits, anyOpen } = this.#ownWrites;
    // A user's transaction that holds a write may have committed just now.
    const needed = { at: anyOpen ? now : now - this.#maxLagMs, commits };
    const mayLook = now >= this.#restUntil;

    if (covers(this.#reached, needed) || this.#failure !== undefined) {
      // In the background: ahead of the bound, so that steady reads never wait, or to see whether a fault is over.
      const isDue = !covers(this.#reached, { at: now - this.#maxLagMs / 2, commits });
      if (isDue && mayLook && !this.#looking) void this.#look();
    } else if (mayLook) {
      await (covers(this.#looking, needed) ? this.#looking?.done : this.#look());
    }
    return covers(this.#reached, needed) ? this.#reached?.session : undefined;
  }

  /** Sets a mark, and sees which marks the standby has reached. It never rejects. */
  #look(): Promise<void> {
    const moment = { at: performance.now(), commits: this.#ownWrites.commits };
    const done = this.#setMark(moment)
      .then(
        (mark) => this.#followStandby(mark).catch((error: unknown) => this.#standbyFailed(error)),
        // What the standby had reached still holds, for as long as the bound allows.
        (error: unknown) => this.#rest(error),
      )
      .finally(() => {
        if (this.#looking?.done === done) this.#looking = undefined;
      });
    this.#looking = { ...moment, done };
    return done;
  }

  async #setMark(moment: Moment): Promise<Mark> {
    const { snapshot, ...position } = await this.#inTime(primaryPosition(this.#primary, this.#ownWrites.anyUnflushed));
    this.#ownWrites.noteEnded(snapshot);
    const usable = this.#marks.filter(({ at }) => at >= moment.at - this.#maxLagMs);
    // Thinned rather than cut, since the oldest are the first to be reached.
    this.#marks = usable.filter((_, index) => usable.length < MOST_MARKS || index % 2 === 0);
    const mark = { ...moment, ...position };
    this.#marks.push(mark);
    return mark;
  }

  async #followStandby(latest: Mark): Promise<void> {
    const marks = [latest, ...this.#marks];
    const witnesses = marks.map(({ witness }) => witness);
    const position = await this.#inTime(standbyPosition(this.#standby, witnesses)).catch((cause: unknown) => {
      // The primary has the tables, so migrating is not the remedy.
      if ((cause as AclError).code !== 'NOT_MIGRATED') throw cause;
      throw new AclError('DATABASE_ERROR', 'The replica lacks the ACL tables. Check replica.db, and its lag.', {
        cause,
      });
    });
    if (!position || position.history !== latest.history) {
      const message =
        'The replica is not a standby of this database on its present timeline. Check replica.db, or after a failover ' +
        'run checkpoint on the primary and then on the standby.';
      throw new AclError('DATABASE_ERROR', message);
    }
    for (const { history, lsn, witness, at, commits } of marks) {
      const isReached = history === position.history && lsn <= position.lsn && position.witnesses.includes(witness);
      if (!isReached || covers(this.#reached, { at, commits })) continue;
      this.#reached = { at, commits, session: pinnedTo(this.#standby, { ...position, lsn }) };
    }
    this.#marks = this.#marks.filter((mark) => !covers(this.#reached, mark));
    this.#failure = undefined;
    if (!covers(this.#reached, latest)) this.#rest(undefined);
  }

  #standbyFailed(error: unknown): void {
    this.#reached = undefined;
    this.#rest(error);
  }

  #rest(failure: unknown): void {
    this.#failure = failure;
    this.#restUntil = performance.now() + (failure === undefined ? REST_MS.behind : REST_MS.failed);
  }

  #inTime<Result>(work: Promise<Result>): Promise<Result> {
    const message = `There was no answer in ${this.#timeoutMs} ms. Check the connection, or raise replica.timeoutMs.`;
    return inTime(work, this.#timeoutMs, message);
  }
}
