import { type CheckedCaller, principalName, publicAuthorities } from '../../model/caller.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { typeWideOf } from '../../model/type-wide.js';
import { parsing } from '../connection/database-error.js';
import type { Session } from '../connection/session.js';
import { type Catalogs, LoadedAcls } from './loaded-acls.js';

export interface LoadRequest {
  readonly caller: CheckedCaller;
  /** A missing one stands for a `null` target. */
  readonly objects: readonly (ObjectIdentity | undefined)[];
  /** Whether ancestors need their identities, as explanations and audit events do. */
  readonly named: boolean;
}

/** Beyond this many, it is quicker to start from the SIDs that the ACLs mention. */
const FEW_NAMES = 32;

export function namesOf(caller: CheckedCaller): readonly string[] {
  const name = principalName(caller);
  const names = name === undefined ? [] : [name];
  names.push(...caller.authorities, ...publicAuthorities(caller));
  return names;
}

/** The types, ids and names that `acl_load` takes. */
export function loadArguments(requests: readonly LoadRequest[]): [string[], string[], string[]] {
  const types = new Set<string>();
  const ids = new Set<string>();
  const names = new Set<string>();
  for (const { caller, objects } of requests) {
    for (const name of namesOf(caller)) names.add(name);
    for (const object of objects) {
      if (!object) continue;
      types.add(object.type);
      ids.add(object.id);
    }
  }
  for (const { type, id } of Array.from(types, typeWideOf)) {
    types.add(type);
    ids.add(id);
  }
  return [[...types], [...ids], [...names]];
}

/** Everything that the requests need, in one statement. */
export async function load(
  session: Session,
  catalogs: Catalogs,
  requests: readonly LoadRequest[],
): Promise<LoadedAcls> {
  const [only] = requests.length === 1 ? requests : [];
  const object = only?.objects.length === 1 ? only.objects[0] : undefined;
  if (only && object && !only.named) {
    const names = namesOf(only.caller);
    const lists = names.length > FEW_NAMES ? "'{}', $3" : '$3, null';
    const call = `select ${session.schema}.acl_load_single($1, $2, ${lists})`;
    const [text] = await session.query(call, [object.type, object.id, names]);
    return parsing(() => LoadedAcls.ofOne(text ?? '', object, names, catalogs));
  }

  const named = requests.some((request) => request.named);
  const [json] = await session.query(`select ${session.schema}.acl_load($1, $2, $3, $4, false)`, [
    ...loadArguments(requests),
    named,
  ]);
  return parsing(() => LoadedAcls.ofMany(json ?? '', catalogs));
}
