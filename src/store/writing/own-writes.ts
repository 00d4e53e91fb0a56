import { sharedByCopies } from '../../support/copies.js';
import type { AnyKysely } from '../connection/handle.js';
import type { Snapshot } from '../reading/snapshot.js';

const byInstance = sharedByCopies('ownWrites', () => new WeakMap<object, Map<string, OwnWrites>>());

/** The writes made to one schema through one Kysely instance, so that a bounded cache sees them at once. */
export class OwnWrites {
  /** Goes up whenever a write may have been committed. */
  commits = 0;
  /** Set once a write is seen to commit without waiting for the log to be flushed. */
  anyUnflushed = false;
  /** Users' transactions that hold a write. Kysely has no commit hook, so only a snapshot tells when they end. */
  readonly #open = new Set<bigint>();

  static of(handle: AnyKysely, schemaName: string): OwnWrites {
    // Every handle and transaction that comes from one instance shares its adapter.
    const { adapter } = handle.getExecutor();
    const bySchema = byInstance.get(adapter) ?? new Map<string, OwnWrites>();
    const writes = bySchema.get(schemaName) ?? new OwnWrites();
    byInstance.set(adapter, bySchema.set(schemaName, writes));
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
