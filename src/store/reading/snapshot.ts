/** Which transactions had ended at some moment: PostgreSQL's `pg_snapshot`. */
export class Snapshot {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }

  /** On a standby, whose snapshots list no running transactions, only those below `xmin` are known to have ended. */
  hasEnded(xid: bigint, onStandby = false): boolean {
    const { xmin, xmax, running } = this.#parse();
    return xid < xmin || (!onStandby && xid < xmax && !running.includes(xid));
  }

  /** Whether this sees all that the other does. Both must come from one primary. */
  covers(other: Snapshot): boolean {
    const { xmax, running } = this.#parse();
    return xmax >= other.#parse().xmax && !running.some((xid) => other.hasEnded(xid));
  }

  #parse(): { xmin: bigint; xmax: bigint; running: bigint[] } {
    const [xmin = 0n, xmax = 0n, ...running] = this.text.split(/[:,]/).filter(Boolean).map(BigInt);
    return { xmin, xmax, running };
  }
}
