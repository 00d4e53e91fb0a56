import { type CheckedCaller, principalName } from '../model/caller.js';
import type { ObjectIdentity } from '../model/object-identity.js';
import { queryRow, type Session } from './database.js';
import { LoadedAcls } from './loaded-acls.js';

export interface LoadRequest {
  readonly caller: CheckedCaller;
  readonly objects: readonly ObjectIdentity[];
  /** Whether ancestors need their identities, as explanations and audit events do. */
  readonly named: boolean;
}

/** Beyond this many SIDs, reading an object's entries is cheaper than looking for each SID's. */
const FEW_NAMES = 16;

export function namesOf(caller: CheckedCaller): readonly string[] {
  const name = principalName(caller);
  return name === undefined ? caller.authorities : [name, ...caller.authorities];
}

/** The types, ids and names that `acl_load` takes. */
export function loadArguments(requests: readonly LoadRequest[]): [string[], string[], string[]] {
  const types = new Set<string>();
  const ids = new Set<string>();
  const names = new Set<string>();
  for (const { caller, objects } of requests) {
    for (const name of namesOf(caller)) names.add(name);
    for (const { type, id } of objects) {
      types.add(type);
      ids.add(id);
    }
  }
  return [[...types], [...ids], [...names]];
}

/** Everything that the requests need, in one statement. */
export async function load(session: Session, requests: readonly LoadRequest[]): Promise<LoadedAcls> {
  const [types, ids, names] = loadArguments(requests);
  const named = requests.some((request) => request.named);
  const object = requests[0]?.objects[0];

  if (object && types.length === 1 && ids.length === 1 && names.length <= FEW_NAMES && !named) {
    const sql = `select ${session.schema}.acl_load_one($1, $2, $3) as acls`;
    const { acls } = await queryRow<{ acls: string }>(session, sql, [object.type, object.id, names]);
    return LoadedAcls.ofOne(acls, object);
  }

  const sql = `select ${session.schema}.acl_load($1, $2, $3, $4, false) as acls`;
  const { acls } = await queryRow<{ acls: string }>(session, sql, [types, ids, names, named]);
  return LoadedAcls.ofMany(acls);
}
