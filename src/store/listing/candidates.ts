import type { Catalog } from '../../model/catalog.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { type Sid, storedSid } from '../../model/sid.js';
import { parsing } from '../connection/database-error.js';
import type { Session } from '../connection/session.js';

interface CandidateRequest {
  readonly object: ObjectIdentity;
  readonly bits: number;
  readonly after: Sid | undefined;
  /** About how many are needed. */
  readonly wanted: number;
}

interface Found {
  readonly principals: string[] | null;
  readonly authorities: string[] | null;
  readonly last: [principal: boolean, name: string] | null;
}

/** How many SIDs one statement looks at. The upper bound only keeps four times that an `integer`. */
const EFFORT = { least: 256, most: 2 ** 28 };

/**
 * The SIDs that could hold any of these bits on the object: those with a grant or an owner's rights on it, on an
 * ancestor or on its type, and their members. Principals come first, and each kind by name. Each list is one statement's.
 */
export async function* candidatesFor(
  session: Session,
  catalog: Catalog,
  { object, bits, after, wanted }: CandidateRequest,
): AsyncGenerator<Sid[]> {
  const roles = catalog.roles.filter((role) => catalog.maskOf(role) & bits).map((role) => role.toLowerCase());
  const ownedTypes = catalog.ownedTypes.filter((type) => catalog.ownerHas(type).some(({ mask }) => mask & bits));
  let cursor = after;
  for (let effort = Math.max(Math.ceil(1.25 * wanted), EFFORT.least); ; effort = Math.min(2 * effort, EFFORT.most)) {
    const [json] = await session.query(`select ${session.schema}.acl_candidates($1, $2, $3, $4, $5, $6, $7, $8)`, [
      object.type,
      object.id,
      bits | 0,
      roles,
      ownedTypes,
      cursor?.kind === 'authority',
      cursor?.name ?? '',
      effort,
    ]);
    const { principals, authorities, last } = parsing(() => JSON.parse(json ?? '') as Found);
    yield [
      ...(principals ?? []).map((name) => storedSid(true, name)),
      ...(authorities ?? []).map((name) => storedSid(false, name)),
    ];
    if (!last) return;
    cursor = storedSid(...last);
  }
}
