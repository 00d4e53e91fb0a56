import type { CheckedCaller } from '../../model/caller.js';
import type { WriteGuard } from '../../model/editing/write-guard.js';
import { DraftRequest } from './draft-request.js';
import { openDraft, readDraft } from './read-draft.js';
import type { Write } from './write.js';

/** Refuses a caller without the admin authority. It locks the caller's SIDs, so the answer holds until the write ends. */
export async function requireAdmin(write: Write, caller: CheckedCaller | undefined, doing: string): Promise<void> {
  if (!caller) return;
  const request = new DraftRequest(write.store, [], caller);
  const { guard } = readDraft(write, request, await openDraft(write, request));
  (guard as WriteGuard).requireAdmin(doing);
}
