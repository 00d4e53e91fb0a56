import { z } from 'zod';
import type { CheckedCaller } from '../../model/caller.js';
import { checkOrdinarySid, describeSid, type Sid, sidKey } from '../../model/sid.js';
import { AclError, invalid } from '../../support/errors.js';
import { parse } from '../../support/parse.js';
import { countChanged } from '../connection/session.js';
import type { Store } from '../store.js';
import { requireAdminInTurn } from './require-admin.js';
import { lockSids, releaseObjects, touchSid, transferOwnership } from './sids.js';
import { type Write, write } from './write.js';

export interface OffboardOptions {
  /** The new owner of all that the SID owns. It is needed if the SID owns anything. */
  readonly transferTo?: Sid | undefined;
}

/** How many of each were changed. Expired grants and memberships count too. */
export interface Offboarded {
  readonly grants: number;
  readonly memberships: number;
  readonly transferred: number;
}

const optionsSchema = z.strictObject({ transferTo: z.unknown().optional() }).optional();

export async function offboard(
  store: Store,
  given: unknown,
  options: unknown,
  caller: CheckedCaller | undefined,
): Promise<Offboarded> {
  const sid = checkOrdinarySid(given, 'sid');
  const { transferTo } = parse(optionsSchema, options, 'options') ?? {};
  const to = transferTo === undefined ? undefined : checkOrdinarySid(transferTo, 'options.transferTo');
  if (to && sidKey(to) === sidKey(sid)) throw invalid('options.transferTo is the SID that is leaving. Name another.');

  const work = async (session: Write): Promise<Offboarded> => {
    const { schema, query } = session;
    await requireAdminInTurn(session, caller, 'call offboard');
    if (!to && sid.kind === 'principal' && session.catalog.isAdoptingOwners) {
      throw new AclError(
        'OWNER_REQUIRED',
        `A table is still being adopted, so ${describeSid(sid)} may own rows that have no ACL yet. Name their new owner in transferTo.`,
      );
    }
    const transferred = to ? await transferOwnership(session, [{ from: sid, to }]) : 0;
    const [id] = (await lockSids(session, [sid])).values();
    if (id === undefined) return { grants: 0, memberships: 0, transferred };
    if ((await query(`select from ${schema}.acl_object_identity where owner_sid = $1 limit 1`, [id])).length > 0) {
      throw new AclError('OWNER_REQUIRED', `${describeSid(sid)} owns objects. Name their new owner in transferTo.`);
    }
    await touchSid(session, id);
    await releaseObjects(session, [id]);
    const grants = await countChanged(session, `delete from ${schema}.acl_entry where sid = $1 and granting`, [id]);
    const memberships = await countChanged(session, `delete from ${schema}.acl_membership where member = $1`, [id]);
    return { grants, memberships, transferred };
  };
  return write(store, work, caller?.name);
}
