import { sharedByCopies } from '../../support/copies.js';
import type { Database } from '../connection/database.js';
import type { Snapshot } from '../reading/snapshot.js';

const byInstance = sharedByCopies('ownWrites', () => new WeakMap<object, Map<string, OwnWrites>>());

/** The writes made to one schema through one pool, so that a bounded cache sees them at once. */
export class OwnWrites {
  /** Goes up whenever a write may have been committed. */
  commits = 0;
  /** Set once a write is seen to commit without waiting for the log to be flushed. */
  anyUnflushed = false;
  /** Users' transactions that hold a write. No driver has a commit hook, so only a snapshot tells when they end. */
  readonly #open = new Set<bigint>();

  static of({ link, schemaName }: Database): OwnWrites {
    const origin = link.origin ?? link;
    const bySchema = byInstance.get(origin) ?? new Map<string, OwnWrites>();
    const writes = bySchema.get(schemaName) ?? new OwnWrites();
    byInstance.set(origin, bySchema.set(schemaName, writes));
    return writes;
  }

  get anyOpen(): boolean {
    return this.#open.size > 0;
  }

  noteOpen(xid: bigint): void {
    this.#open.add(xid);
  }

  noteEnded(snapshot: Snapshot, onStandby = false): void {
    for (const xid of this.#open) {
      if (snapshot.hasEnded(xid, onStandby) && this.#open.delete(xid)) this.commits++;
    }
  }
}
