import type { ObjectChange } from '../../model/editing/check-change.js';
import type { Draft } from '../../model/editing/draft.js';
import type { DraftAcl } from '../../model/editing/draft-acl.js';
import { fitsIdType } from '../../model/object-identity.js';
import { AclError, invalid } from '../../support/errors.js';
import { show } from '../../support/text.js';
import { warn } from '../../support/warn.js';
import type { WriteRules } from './write.js';

// What a write has to respect because a Spring application uses, or once used, the same tables.

/** Java's `Character.isWhitespace`, which leaves out the no-break spaces. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are white space to Java.
const BLANK = /^[\t-\r\x1c- \u1680\u2000-\u2006\u2008-\u200a\u2028\u2029\u205f\u3000]+$/;

const warnedOfBits = new WeakSet<object>();

function isShared({ catalog, store }: WriteRules): boolean {
  return catalog.semantics === 'spring' && store.sharedWithSpring;
}

/** Refuses the name of a SID or a type that would keep Spring from reading an ACL and its children. */
export function requireSpringCanRead(write: WriteRules, name: string): void {
  if (!isShared(write) || !BLANK.test(name)) return;
  throw invalid(`The name ${show(name)} is blank, and Spring could not read an ACL that has it. Use another name.`);
}

/** Holds an entry that is about to be stored to what Spring understands. */
export function checkTermsForSpring(write: WriteRules, mask: number, expiresAt: number | undefined): void {
  if (!isShared(write)) return;
  if (expiresAt !== undefined) {
    throw new AclError(
      'UNSAFE_EXPIRY',
      'Spring ignores expiresAt, and erases it whenever it updates an ACL. If no Spring application shares these ' +
        'tables, pass sharedWithSpring: false to createAcl.',
    );
  }
  const { catalog } = write;
  const unnamed = warnedOfBits.has(catalog) ? [] : catalog.namesOf(mask).filter((name) => typeof name === 'number');
  if (unnamed.length === 0) return;
  warnedOfBits.add(catalog);
  warn(
    `An entry has the bit ${unnamed[0]}, which has no name. Spring cannot read that ACL or its children unless it has ` +
      'registered the bit. If it has, name it in the permissions option too.',
  );
}

/** SQL for whether the row `o` has the UUID `id` in another case, in the words of the index on such rows. */
export function hasOddUuidSql(id: string): string {
  const stored = 'o.object_id_identity::text';
  return `octet_length(${stored}) = 36 and ${stored} collate "C" <> lower(${stored} collate "C")
          and lower(${stored} collate "C") = ${id}`;
}

export const ODD_UUID =
  'Another program has stored this UUID in another case, so the change would miss the ACL that it uses. Make the ' +
  'change through that program, or store the id in lower case.';

/**
 * A UUID is looked up in lower case. A revoke or a denial that missed its ACL would look like a success.
 * `oddIds` has the ids that are stored in another case, by the ACL that stands for each in the draft.
 */
export function requireNoOddUuids(
  rules: WriteRules,
  changes: readonly ObjectChange[],
  draft: Draft,
  oddIds: ReadonlyMap<DraftAcl, string>,
): void {
  if (oddIds.size === 0) return;
  for (const { action, object } of changes) {
    const acl = draft.aclOf(object);
    const odd = fitsIdType(object.id, 'uuid') && oddIds.get(acl);
    // Without Spring, the ACL in lower case is the one that counts, so only its absence needs a second look.
    if (odd && (isShared(rules) || (action !== 'create' && !acl.exists))) {
      throw new AclError('INVALID_ID', `${show(`${object.type}:${odd}`)}: ${ODD_UUID}`);
    }
  }
}
