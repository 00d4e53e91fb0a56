import type { Caller } from '../model/caller.js';

export type Vote = 'grant' | 'deny' | 'abstain';

/** What is voted on. */
export interface Ballot<Target = unknown> {
  readonly authentication: Caller;
  readonly target?: Target;
  /** What the protected operation asks for, such as `'ROLE_USER'`. A voter abstains on those that it does not know. */
  readonly attributes: readonly string[];
}

export interface Voter<Target = unknown> {
  /** Shown in `decide` and in errors. */
  readonly name?: string;
  vote(ballot: Ballot<Target>): Vote | Promise<Vote>;
}

/** Grants if any attribute that a voter knows is met, denies if none is, and abstains if it knows none. */
export function voteOn(known: readonly string[], isMet: (attribute: string) => boolean): Vote {
  if (known.length === 0) return 'abstain';
  return known.some(isMet) ? 'grant' : 'deny';
}
