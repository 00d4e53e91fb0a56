import { type CheckedCaller, principalName, publicAuthorities } from './caller.js';
import { isPublic, type Sid } from './sid.js';

/** A stored SID, with the authorities that it is a member of. */
export interface SidRow {
  readonly id: string;
  readonly sid: Sid;
  readonly memberOf: readonly string[];
  /** For those memberships that expire, the moment, by the authority's id. */
  readonly expiries?: ReadonlyMap<string, number> | undefined;
}

export interface Holding {
  readonly sid: Sid;
  /** 0 for the caller's own SID; authorities count up from 1, in Spring's order. */
  readonly rank: number;
  /** The SID whose membership brings this one, unless the caller presents it. */
  readonly through: Holding | undefined;
}

/** The stored SIDs that a caller holds, by row id. */
export interface Subject extends ReadonlyMap<string, Holding> {
  /** The signature of each of its SIDs, or just 0, which rules nothing out. */
  readonly signatures: readonly number[];
  /** When the first membership behind it expires, by the database's clock. */
  readonly validUntil: number | undefined;
}

export const ANY_SIDS = -1;

/** With more SIDs than this, one of them would match nearly every signature. */
const MOST_SIGNATURES = 16;

/** Up to two of 30 bits for each SID. A set whose signature lacks one of a SID's bits lacks that SID. */
export function signatureOf(sidIds: Iterable<string>): number {
  let signature = 0;
  for (const id of sidIds) {
    const number = Math.abs(Number(id.slice(-9)));
    signature |= (1 << (number % 30)) | (1 << ((number + 11) % 29));
  }
  return signature;
}

/** False only if the subject has none of the SIDs behind the signature. That spares reading most ACLs. */
export function mayHoldAny({ signatures }: Subject, signature: number): boolean {
  for (let index = 0; index < signatures.length; index++) {
    const own = signatures[index] as number;
    if ((signature & own) === own) return true;
  }
  return false;
}

/** Gives a subject the signatures of its SIDs. That pays only if it is kept. */
export function signed(subject: Subject): Subject {
  if (subject.size > MOST_SIGNATURES) return subject;
  return Object.assign(subject, { signatures: Array.from(subject.keys(), (id) => signatureOf([id])) });
}

class Holdings extends Map<string, { sid: Sid; rank: number; through: Holding | undefined }> {
  signatures = [0];
  validUntil: number | undefined;
}

/** Stored SIDs and the memberships between them, from which each caller's subject is worked out. */
export class SidGraph {
  readonly #byName = { principal: new Map<string, SidRow>(), authority: new Map<string, SidRow>() };
  readonly #byId = new Map<string, SidRow>();
  readonly #hasPublic: boolean;

  /** Without `hasPublic`, the names of `everyone()` and `signedIn()` are not special. */
  constructor(rows: Iterable<SidRow>, hasPublic = false) {
    this.#hasPublic = hasPublic;
    for (const row of rows) {
      this.#byName[row.sid.kind].set(row.sid.name, row);
      this.#byId.set(row.id, row);
    }
  }

  /**
   * The caller's name, then what it presents in order, the public authorities, and what memberships reach, by name.
   * With `at`, the memberships that have expired by that moment are left out.
   */
  subjectOf(caller: CheckedCaller, at = Number.NEGATIVE_INFINITY): Subject {
    const held = new Holdings();
    const hold = (row: SidRow | undefined, rank: number, through?: Holding): void => {
      if (row && !held.has(row.id)) held.set(row.id, { sid: row.sid, rank, through });
    };
    const name = principalName(caller);
    if (name !== undefined) hold(this.#byName.principal.get(name), 0);
    for (const [index, presented] of caller.authorities.entries()) {
      hold(this.#byName.authority.get(presented), index + 1);
    }
    // They need no rank of their own, as 'bitwise' tells only principals from authorities.
    const nextRank = caller.authorities.length + 1;
    if (this.#hasPublic) for (const each of publicAuthorities(caller)) hold(this.#byName.authority.get(each), nextRank);

    const presentedCount = held.size;
    // A Map's iterator visits what is added on the way, which makes this a breadth-first search.
    for (const [id, holding] of held) {
      const { memberOf, expiries } = this.#byId.get(id) as SidRow;
      for (const authorityId of memberOf) {
        const expiry = expiries?.get(authorityId);
        if (expiry !== undefined && expiry <= at) continue;
        if (expiry !== undefined) held.validUntil = Math.min(expiry, held.validUntil ?? expiry);
        hold(this.#byId.get(authorityId), -1, holding);
      }
    }
    if (held.size > presentedCount) {
      const reached = [...held.values()].slice(presentedCount).sort((a, b) => byCodePoint(a.sid.name, b.sid.name));
      for (const [index, holding] of reached.entries()) holding.rank = nextRank + index;
    }
    return held;
  }
}

/** The order of PostgreSQL's "C" collation, which differs from `<` on strings above U+FFFF. */
function byCodePoint(a: string, b: string): number {
  let index = 0;
  while (index < a.length && a[index] === b[index]) index++;
  return (a.codePointAt(index) ?? -1) - (b.codePointAt(index) ?? -1);
}

/** Every authority of the caller: those presented, then those reached, in rank order. */
export function authoritiesOf(caller: CheckedCaller, subject: Subject): string[] {
  const reached = [...subject.values()]
    .filter(({ through, sid }) => through && !isPublic(sid))
    .sort((a, b) => a.rank - b.rank);
  return [...new Set([...caller.authorities, ...reached.map(({ sid }) => sid.name)])];
}
