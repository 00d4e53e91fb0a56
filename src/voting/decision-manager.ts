import { checkCaller, describeCaller } from '../model/caller.js';
import { AccessDeniedError, AclError, asAclError, invalid } from '../support/errors.js';
import { refuseOptions } from '../support/parse.js';
import { printable, show } from '../support/text.js';
import type { Ballot, Vote, Voter } from './voter.js';

export interface CastVote {
  /** The voter's name, or `voter N` by its place. */
  readonly voter: string;
  readonly vote: Vote;
  /** The attributes that it was asked about. */
  readonly attributes: readonly string[];
}

export interface VoteResult {
  readonly granted: boolean;
  readonly votes: readonly CastVote[];
}

interface Counting {
  readonly name: string;
  readonly allowIfAllAbstain: boolean;
  readonly pollsEachAttribute?: boolean;
  /** Decides from votes that are not all abstentions. Each poll's votes come in the order of the voters. */
  grants(votes: readonly Vote[]): boolean;
}

/** Combines voters into one decision. It is a voter itself, so managers nest. */
export class DecisionManager<Target = unknown> implements Voter<Target> {
  readonly name: string;
  readonly #voters: readonly Voter<Target>[];
  readonly #counting: Counting;

  /** @internal */
  constructor(voters: readonly Voter<Target>[], counting: Counting) {
    if (!Array.isArray(voters) || voters.length === 0) throw invalid('voters must be an array of at least one voter.');
    this.#voters = Array.from(voters, (voter, index) => {
      if (typeof voter?.vote === 'function') return voter;
      throw invalid(`voters[${index}] must have a vote method, but is ${show(voter)}. Did you forget to call it?`);
    });
    this.#counting = counting;
    this.name = counting.name;
  }

  /** Every voter is asked, and all at once: their checks share a statement, and no failure is hidden by the order. */
  decide(ballot: Ballot<Target>): Promise<VoteResult>;
  async decide(ballot: Ballot<Target>, ...extra: unknown[]): Promise<VoteResult> {
    refuseOptions(extra, 'decide');
    checkCaller(ballot?.authentication, 'authentication');
    const given: unknown = ballot.attributes;
    if (!Array.isArray(given) || ![...given].every((attribute) => typeof attribute === 'string')) {
      throw invalid(`attributes must be an array of strings, but is ${show(given)}.`);
    }
    // With no attributes there is still one poll, so that a voter that needs none is heard.
    const polls: string[][] =
      this.#counting.pollsEachAttribute && given.length > 0 ? given.map((one) => [one]) : [given];
    const votes = await Promise.all(
      polls.flatMap((attributes) => {
        const frozen = Object.freeze({ ...ballot, attributes: Object.freeze([...attributes]) });
        return this.#voters.map((voter, index) => cast(voter, index, frozen));
      }),
    );
    const { allowIfAllAbstain, grants } = this.#counting;
    return { granted: allAbstain(votes) ? allowIfAllAbstain : grants(votes.map(({ vote }) => vote)), votes };
  }

  isGranted(ballot: Ballot<Target>): Promise<boolean>;
  async isGranted(ballot: Ballot<Target>, ...extra: unknown[]): Promise<boolean> {
    refuseOptions(extra, 'isGranted');
    return (await this.decide(ballot)).granted;
  }

  /** Throws `AccessDeniedError` unless access is granted. */
  require(ballot: Ballot<Target>): Promise<void>;
  async require(ballot: Ballot<Target>, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'require');
    const { granted, votes } = await this.decide(ballot);
    if (granted) return;
    const against = new Set(votes.filter(({ vote }) => vote === 'deny').map(({ voter }) => voter));
    const reason = against.size > 0 ? `denied by ${[...against].join(', ')}` : 'every voter abstained';
    throw new AccessDeniedError(
      `The vote went against ${describeCaller(checkCaller(ballot.authentication))}: ${reason}.`,
    );
  }

  /** Abstains when all its voters do, unless `allowIfAllAbstain` makes that a grant. */
  async vote(ballot: Ballot<Target>): Promise<Vote> {
    const { granted, votes } = await this.decide(ballot);
    if (granted) return 'grant';
    return allAbstain(votes) ? 'abstain' : 'deny';
  }
}

function allAbstain(votes: readonly CastVote[]): boolean {
  return votes.every(({ vote }) => vote === 'abstain');
}

async function cast<Target>(voter: Voter<Target>, index: number, ballot: Ballot<Target>): Promise<CastVote> {
  const name = printable(String(voter.name ?? `voter ${index + 1}`));
  let vote: unknown;
  try {
    vote = await voter.vote(ballot);
  } catch (error) {
    throw asAclError(error, 'VOTER_FAILED', `${name} failed`);
  }
  if (vote === 'grant' || vote === 'deny' || vote === 'abstain')
    return { voter: name, vote, attributes: ballot.attributes };
  throw new AclError('VOTER_FAILED', `${name} returned ${show(vote)}. Return 'grant', 'deny' or 'abstain'.`);
}
