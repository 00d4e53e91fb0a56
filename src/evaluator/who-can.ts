import type { CheckedCaller } from '../model/caller.js';
import { requireTargets } from '../model/chains.js';
import { decide } from '../model/decision.js';
import type { ObjectIdentity } from '../model/object-identity.js';
import { type PermissionCheck, union } from '../model/permission.js';
import { checkSid, EVERYONE, type Sid, sidKey } from '../model/sid.js';
import { candidatesFor } from '../store/listing/candidates.js';
import { type PageRequest, paged, readCursor } from '../store/paging.js';
import { load } from '../store/reading/load.js';
import { readerOf, type Store } from '../store/store.js';

export interface SidPage {
  readonly principals: string[];
  readonly authorities: string[];
  /** Pass it as `after` for the next page. It is `null` only when there are no more. */
  readonly next: string | null;
}

const JUDGED_AT_ONCE = 2000;

/** A caller who has nothing but this SID, its stored memberships, and what the public has. No SID has the empty name. */
function holderOf({ kind, name }: Sid): CheckedCaller {
  if (kind === 'principal') return { name, authorities: [], level: 'full' };
  return { name: '', authorities: [name], level: name === EVERYONE ? 'anonymous' : 'full' };
}

/** SQL finds who might be granted, and the one decision function then says who is. */
export async function whoCan(
  store: Store,
  object: ObjectIdentity | undefined,
  permission: PermissionCheck<string>,
  { after, limit }: PageRequest,
): Promise<SidPage> {
  const { catalogs } = store;
  const session = readerOf(store);
  const [kind, name] = readCursor(after, /^(principal|authority):(.+)$/s);
  const last = kind === undefined ? undefined : checkSid({ kind, name }, 'options.after');
  const catalog = await catalogs.read(session);
  requireTargets(catalog, [object]);
  const bits = union(catalog.requirementOf(permission).alternatives.flat(2));

  const granted: Sid[] = [];
  let denied = 0;
  // One more than the page holds tells whether there is a next.
  const wanted = limit + 1;
  for await (const candidates of object ? candidatesFor(session, catalog, { object, bits, after: last, wanted }) : []) {
    while (candidates.length > 0 && granted.length < wanted) {
      // As many as are lacking, and more for each that was denied, so that many denials take few statements.
      const some = candidates.splice(0, Math.min(wanted - granted.length + denied, JUDGED_AT_ONCE));
      const requests = some.map((sid) => ({ caller: holderOf(sid), objects: [object], named: false }));
      const loaded = await load(session, catalogs, requests);
      const requirement = loaded.catalog.requirementOf(permission);
      const [chain] = loaded.chainsOf([object]);
      for (const [index, { caller }] of requests.entries()) {
        if (decide(chain, loaded.sids.subjectOf(caller), requirement)) granted.push(some[index] as Sid);
        else denied++;
      }
    }
    if (granted.length >= wanted) break;
  }

  const { rows, next } = paged(granted, limit, sidKey);
  const namesOf = (of: Sid['kind']): string[] => rows.filter((sid) => sid.kind === of).map((sid) => sid.name);
  return { principals: namesOf('principal'), authorities: namesOf('authority'), next };
}
