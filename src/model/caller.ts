import { AclError, invalid } from '../support/errors.js';
import { checkText, printable, show } from '../support/text.js';
import { EVERYONE, isPublicName, SIGNED_IN, type Sid } from './sid.js';

const MAX_AUTHORITIES = 10_000;

export type AuthenticationLevel = 'full' | 'remembered' | 'anonymous';

/** Who is asking. The application has authenticated them already. */
export interface Caller {
  readonly name: string;
  /** The authorities presented, without those that stored memberships add. */
  readonly authorities?: readonly string[] | undefined;
  /** `'full'` by default. An anonymous caller's name is not one of its SIDs. */
  readonly level?: AuthenticationLevel | undefined;
  /** The application's own object for this caller. */
  readonly principal?: unknown;
}

/** A checked copy of a caller, which later changes to the original cannot reach. */
export interface CheckedCaller extends Caller {
  readonly authorities: readonly string[];
  readonly level: AuthenticationLevel;
}

export function checkCaller(value: unknown, argument = 'caller'): CheckedCaller {
  if (typeof value !== 'object' || value === null || value instanceof Promise) {
    throw invalid(`${argument} must be { name, authorities? }, but is ${show(value)}.`);
  }
  const { name, authorities = [], level = 'full', principal } = value as Caller;
  if (level !== 'full' && level !== 'remembered' && level !== 'anonymous') {
    throw invalid(`${argument}.level must be 'full', 'remembered' or 'anonymous', but is ${show(level)}.`);
  }
  if (!Array.isArray(authorities)) {
    throw invalid(`${argument}.authorities must be an array of names, but is ${show(authorities)}.`);
  }
  if (authorities.length > MAX_AUTHORITIES) {
    throw new AclError('LIMIT_EXCEEDED', `${argument} has over ${MAX_AUTHORITIES} authorities. Use memberships.`);
  }
  const checked: string[] = [];
  for (const held of authorities) {
    if (isPublicName(held)) throw invalid(`${argument}.authorities has ${held}, which cannot be presented. Remove it.`);
    checked.push(checkText(held, `Each of ${argument}.authorities`));
  }
  return { name: checkText(name, `${argument}.name`), authorities: checked, level, principal };
}

/** A caller to ask about a SID. For an authority it is a stranger who is signed in and has nothing else, as in `whoCan`. */
export function holderOf(sid: Sid, presented: readonly string[] = []): Caller {
  if (sid.kind === 'principal') return { name: sid.name, authorities: presented };
  return {
    name: crypto.randomUUID(),
    level: sid.name === EVERYONE ? 'anonymous' : 'full',
    authorities: isPublicName(sid.name) ? presented : [sid.name, ...presented],
  };
}

/** The caller's own SID name, if it has one. */
export function principalName(caller: CheckedCaller): string | undefined {
  return caller.level === 'anonymous' ? undefined : caller.name;
}

const OF_ANONYMOUS = [EVERYONE];
const OF_SIGNED_IN = [EVERYONE, SIGNED_IN];

/** The names of the authorities that the caller holds without presenting them. */
export function publicAuthorities(caller: CheckedCaller): readonly string[] {
  return caller.level === 'anonymous' ? OF_ANONYMOUS : OF_SIGNED_IN;
}

/** Equal for two callers exactly when they present the same SIDs in the same order. */
export function callerKey(caller: CheckedCaller): string {
  let key = principalName(caller) ?? '';
  for (const held of caller.authorities) key += `\0${held}`;
  return key;
}

export function describeCaller(caller: CheckedCaller): string {
  return caller.level === 'anonymous' ? 'an anonymous caller' : printable(caller.name);
}
