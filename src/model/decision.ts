import type { Question, Requirement } from './catalog.js';
import type { StoredEntry } from './entry.js';
import { AclError } from './errors.js';
import type { ObjectIdentity } from './object-identity.js';
import { bitwise, type Rule, spring } from './semantics.js';
import type { Subject } from './subject.js';

export const MAX_DEPTH = 1000;

/** An ACL, with at least the unexpired entries that concern the subject. */
export interface AclNode {
  /** Left out of ancestors unless a load asks for names. */
  readonly object: ObjectIdentity | undefined;
  /** The parent, if this ACL inherits from it. */
  readonly inheritsFrom: AclNode | undefined;
  readonly entries: readonly StoredEntry[];
}

/** How one question was settled. Without an entry, nothing decided, and `acl` is where the walk ended. */
export interface Ruling {
  readonly question: Question;
  readonly acl: AclNode;
  readonly entry: StoredEntry | undefined;
}

export interface Decision {
  readonly granted: boolean;
  /** For a grant, the rulings that met the requirement. For a denial, the one that failed each alternative. */
  readonly rulings: readonly Ruling[];
}

const NO_ACL: Decision = { granted: false, rulings: [] };

/** The one decision function: checks, filters, explanations and guarded writes all call it. */
export function decide(acl: AclNode | undefined, subject: Subject, requirement: Requirement): Decision {
  if (!acl) return NO_ACL;
  const rule = requirement.semantics === 'spring' ? spring : bitwise;
  let refusals: Ruling[] | undefined;
  for (const questions of requirement.alternatives) {
    const rulings = questions.map((question) => walk(acl, subject, question, rule));
    const refusal = rulings.find(({ entry }) => entry?.granting !== true);
    if (!refusal) return { granted: true, rulings };
    refusals = refusals ? [...refusals, refusal] : [refusal];
  }
  return { granted: false, rulings: refusals ?? [] };
}

function walk(start: AclNode, subject: Subject, question: Question, rule: Rule): Ruling {
  let acl = start;
  for (let level = 1; level <= MAX_DEPTH; level++) {
    const entry = rule(acl.entries, subject, question);
    if (entry || !acl.inheritsFrom) return { question, acl, entry };
    acl = acl.inheritsFrom;
  }
  throw brokenTree(start, (node) => node.inheritsFrom);
}

/** The error for a chain of parents that did not end within the limit. */
export function brokenTree<Node extends { readonly object: ObjectIdentity | undefined }>(
  start: Node,
  parentOf: (node: Node) => Node | undefined,
): AclError {
  const seen = new Set<Node>();
  for (let node: Node | undefined = start; node; node = parentOf(node)) {
    if (seen.has(node)) {
      return new AclError(
        'CYCLE',
        `The parents of ${start.object} form a cycle. Break it with setParent(object, null).`,
      );
    }
    seen.add(node);
  }
  return tooDeep(start.object);
}

export function tooDeep(object: ObjectIdentity | undefined): AclError {
  return new AclError('LIMIT_EXCEEDED', `The tree at ${object} is over ${MAX_DEPTH} levels deep. Use a higher parent.`);
}
