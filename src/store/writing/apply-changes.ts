import type { CheckedCaller } from '../../model/caller.js';
import type { CheckedChange, ObjectChange, SpanningChange } from '../../model/editing/check-change.js';
import { countChanged } from '../connection/session.js';
import type { Store } from '../store.js';
import { changeObjects, changeObjectsAlone } from './change-objects.js';
import { changesShape, DraftRequest } from './draft-request.js';
import { lockTree } from './locks.js';
import { requireAdmin } from './require-admin.js';
import { removeSids, renameSids, transferOwnership } from './sids.js';
import { type Write, write } from './write.js';

/** Makes the changes in order, as `caller` if there is one. Gives the number of rows purged or ACLs transferred. */
export async function applyChanges(
  store: Store,
  changes: readonly CheckedChange[],
  caller: CheckedCaller | undefined,
): Promise<number> {
  const steps = runsOf(changes).map((run) =>
    'object' in run[0] ? new DraftRequest(store, run as ObjectChange[], caller) : (run as [SpanningChange]),
  );
  const [first] = steps;
  if (steps.length === 1 && first instanceof DraftRequest && (await changeObjectsAlone(store, first))) return 0;

  const takeSteps = async (session: Write): Promise<number> => {
    if (changes.some((change) => 'object' in change && changesShape(change))) await lockTree(session);
    let counted = 0;
    for (const step of steps) {
      if (step instanceof DraftRequest) await changeObjects(session, step);
      else counted += await changeAcrossObjects(session, step, caller);
    }
    return counted;
  };
  return write(store, takeSteps, caller?.name);
}

/** Splits changes into stretches that can each be made together. */
function runsOf(changes: readonly CheckedChange[]): [CheckedChange, ...CheckedChange[]][] {
  const kindOf = (change: CheckedChange): string => ('object' in change ? 'object' : change.action);
  const runs: [CheckedChange, ...CheckedChange[]][] = [];
  for (const change of changes) {
    const run = runs.at(-1);
    if (run && kindOf(run[0]) === kindOf(change)) run.push(change);
    else runs.push([change]);
  }
  return runs;
}

async function changeAcrossObjects(
  write: Write,
  changes: readonly [SpanningChange, ...SpanningChange[]],
  caller: CheckedCaller | undefined,
): Promise<number> {
  const { action } = changes[0];
  await requireAdmin(write, caller, `call ${action}`);
  if (action === 'purgeExpired') return purgeExpired(write);
  if (action === 'transferOwnership')
    return transferOwnership(
      write,
      changes.filter((change) => change.action === 'transferOwnership'),
    );
  if (action === 'renameSid')
    await renameSids(
      write,
      changes.filter((change) => change.action === 'renameSid'),
    );
  else
    await removeSids(
      write,
      changes.flatMap((change) => ('sid' in change ? [change.sid] : [])),
    );
  return 0;
}

async function purgeExpired(write: Write): Promise<number> {
  // These rows decide nothing, so their objects need no lock. One that a writer holds is left for next time.
  const purge = (table: string, key: string): Promise<number> =>
    countChanged(
      write,
      `delete from ${write.schema}.${table}
       where (${key}) in (select ${key} from ${write.schema}.${table}
                          where expires_at <= statement_timestamp()
                          for update skip locked)`,
    );
  return (await purge('acl_entry', 'id')) + (await purge('acl_membership', 'member, authority'));
}
