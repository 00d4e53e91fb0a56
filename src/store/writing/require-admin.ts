import type { CheckedCaller } from '../../model/caller.js';
import type { WriteGuard } from '../../model/editing/write-guard.js';
import { DraftRequest } from './draft-request.js';
import { lockMemberships } from './locks.js';
import { openDraft, readDraft } from './read-draft.js';
import type { Write } from './write.js';

/** Refuses a caller without the admin authority. It locks the caller's SIDs, so the answer holds until the write ends. */
export async function requireAdmin(write: Write, caller: CheckedCaller | undefined, doing: string): Promise<void> {
  if (!caller) return;
  const request = new DraftRequest(write.store, [], caller);
  const { guard } = readDraft(write, request, await openDraft(write, request));
  (guard as WriteGuard).requireAdmin(doing);
}

/**
 * For a write that changes a SID's memberships. That SID may be one of the caller's own, which `requireAdmin` locks for
 * sharing, so two such writes take turns. Otherwise each would wait for the other to let go of it.
 */
export async function requireAdminInTurn(
  write: Write,
  caller: CheckedCaller | undefined,
  doing: string,
): Promise<void> {
  if (caller) await lockMemberships(write);
  await requireAdmin(write, caller, doing);
}
