import { z } from 'zod';
import { invalid } from '../../support/errors.js';
import { parse, storableDate } from '../../support/parse.js';
import { checkText } from '../../support/text.js';
import type { Terms } from '../entry.js';
import type { ObjectIdentity } from '../object-identity.js';
import type { ObjectTypes } from '../object-types.js';
import { checkPermissions, type Permission } from '../permission.js';
import { checkOrdinarySid, checkSid, type Sid } from '../sid.js';
import { isTypeWide } from '../type-wide.js';

/** Entries to write for one SID. Their permissions become masks once the catalog is known. */
export interface EntryRequest extends Omit<Terms, 'mask' | 'role'> {
  readonly sid: Sid;
  readonly permissions: readonly Permission<string>[];
  /** What was given beside a role or a mask. Each list must mean the same. */
  readonly restated: readonly (readonly Permission<string>[])[];
}

export type ObjectChange = { readonly object: ObjectIdentity } & (
  | { action: 'create'; owner: Sid | undefined; parent: ObjectIdentity | undefined; inherits: boolean }
  | { action: 'put' | 'setAccess'; entry: EntryRequest }
  | { action: 'revoke'; sid: Sid; permissions: readonly Permission<string>[] | undefined }
  | { action: 'revokeGrants'; sid: Sid }
  | { action: 'setParent'; parent: ObjectIdentity | undefined; inherits: boolean | undefined }
  | { action: 'setInherits'; inherits: boolean }
  | { action: 'setOwner'; owner: Sid | undefined }
  | { action: 'replaceEntries'; entries: readonly EntryRequest[] }
  | { action: 'delete'; cascade: boolean }
);

export type SpanningChange =
  | { action: 'removeSid'; sid: Sid }
  | { action: 'renameSid'; sid: Sid; name: string }
  | { action: 'transferOwnership'; from: Sid; to: Sid }
  | { action: 'purgeExpired' };

export type CheckedChange = ObjectChange | SpanningChange;

const later = z.unknown().optional();
const flag = z.boolean().optional();
const entryOptions = {
  expiresAt: storableDate.nullish(),
  audit: z.literal(['success', 'failure', 'both', true, false]).optional(),
};

// Strict, because a misspelt expiresAt would otherwise grant for ever.
const changeSchema = z.discriminatedUnion('action', [
  z.strictObject({ action: z.literal('create'), object: later, owner: later, parent: later, inherits: flag }),
  z.strictObject({
    action: z.enum(['grant', 'deny', 'setAccess']),
    object: later,
    sid: later,
    permissions: later,
    ...entryOptions,
  }),
  z.strictObject({ action: z.literal('revoke'), object: later, sid: later, permissions: later }),
  z.strictObject({ action: z.literal('setParent'), object: later, parent: later, inherits: flag }),
  z.strictObject({ action: z.literal('setInherits'), object: later, inherits: z.boolean() }),
  z.strictObject({ action: z.literal('setOwner'), object: later, owner: later, sid: later }),
  z.strictObject({
    action: z.literal('replaceEntries'),
    object: later,
    entries: z.array(
      z.strictObject({
        sid: later,
        granting: z.boolean(),
        role: z.string().optional(),
        mask: z.number().optional(),
        permissions: later,
        ...entryOptions,
      }),
    ),
  }),
  z.strictObject({ action: z.literal('delete'), object: later, cascade: flag }),
  z.strictObject({ action: z.literal('removeSid'), sid: later }),
  z.strictObject({ action: z.literal('renameSid'), sid: later, name: later }),
  z.strictObject({ action: z.literal('transferOwnership'), from: later, to: later }),
  z.strictObject({ action: z.literal('purgeExpired') }),
]);

type EntryInput = Extract<z.output<typeof changeSchema>, { action: 'replaceEntries' }>['entries'][number];

function checkEntry(
  { sid, role, mask, permissions, expiresAt, audit }: Omit<EntryInput, 'granting'>,
  granting: boolean,
  at: string,
): EntryRequest {
  const checkedSid = checkSid(sid, `${at}.sid`);
  const [first = checkPermissions(undefined, `${at}.permissions`), ...restated] = Object.entries({
    role,
    mask,
    permissions,
  })
    .filter(([, given]) => given !== undefined)
    .map(([field, given]) => checkPermissions(given, `${at}.${field}`));
  return {
    sid: checkedSid,
    granting,
    permissions: first,
    restated,
    expiresAt: expiresAt?.getTime(),
    audit: audit === true ? 'both' : audit || undefined,
  };
}

/** Checks and copies one change, without any I/O. `at` names it in errors. */
export function checkChange(value: unknown, types: ObjectTypes, at: string): CheckedChange {
  const change = parse(changeSchema, value, at);
  if (change.action === 'purgeExpired') return change;
  if (change.action === 'removeSid') return { action: 'removeSid', sid: checkSid(change.sid, `${at}.sid`) };
  if (change.action === 'renameSid') {
    const sid = checkOrdinarySid(change.sid, `${at}.sid`);
    const { name } = checkOrdinarySid({ ...sid, name: checkText(change.name, `${at}.name`) }, `${at}.name`);
    return { action: 'renameSid', sid, name };
  }
  if (change.action === 'transferOwnership') {
    const [from, to] = [checkOrdinarySid(change.from, `${at}.from`), checkOrdinarySid(change.to, `${at}.to`)];
    return { action: 'transferOwnership', from, to };
  }

  const object = types.identify(change.object, undefined, `${at}.object`);
  const requireOrdinary = (identity: ObjectIdentity): ObjectIdentity => {
    if (!isTypeWide(identity)) return identity;
    throw invalid(`${identity} has only entries: no owner, parent or children. Call grant, deny or setAccess on it.`);
  };
  if (['create', 'setParent', 'setInherits', 'setOwner'].includes(change.action)) requireOrdinary(object);
  const parentOf = (parent: unknown): ObjectIdentity | undefined =>
    parent === null ? undefined : requireOrdinary(types.identify(parent, undefined, `${at}.parent`));
  const ownerOf = (owner: unknown): Sid | undefined =>
    owner === null ? undefined : checkOrdinarySid(owner, `${at}.owner`);

  switch (change.action) {
    case 'create': {
      const { owner = null, parent = null, inherits = true } = change;
      return { action: 'create', object, owner: ownerOf(owner), parent: parentOf(parent), inherits };
    }
    case 'grant':
    case 'deny':
      return { action: 'put', object, entry: checkEntry(change, change.action === 'grant', at) };
    case 'setAccess':
      if (change.permissions === null)
        return { action: 'revokeGrants', object, sid: checkSid(change.sid, `${at}.sid`) };
      return { action: 'setAccess', object, entry: checkEntry(change, true, at) };
    case 'revoke': {
      const listed = change.permissions;
      const permissions = listed === undefined ? undefined : checkPermissions(listed, `${at}.permissions`);
      return { action: 'revoke', object, sid: checkSid(change.sid, `${at}.sid`), permissions };
    }
    case 'setParent':
      return { action: 'setParent', object, parent: parentOf(change.parent), inherits: change.inherits };
    case 'setInherits':
      return { ...change, object };
    case 'setOwner':
      if (change.owner !== undefined && change.sid !== undefined) throw invalid(`${at} takes owner or sid, not both.`);
      return { action: 'setOwner', object, owner: ownerOf(change.sid === undefined ? change.owner : change.sid) };
    case 'replaceEntries': {
      const entries = change.entries.map((entry, index) =>
        checkEntry(entry, entry.granting, `${at}.entries[${index}]`),
      );
      return { action: 'replaceEntries', object, entries };
    }
    case 'delete':
      return { action: 'delete', object, cascade: change.cascade ?? false };
  }
}

/** The entries that a change writes. */
export function entriesOf(change: ObjectChange): readonly EntryRequest[] {
  if ('entry' in change) return [change.entry];
  return change.action === 'replaceEntries' ? change.entries : [];
}

/** The changes that edit the entries of one SID, and leave the rest of the ACL alone. */
export type SidChange = Extract<ObjectChange, { entry: EntryRequest } | { sid: Sid }>;

export function isSidChange(change: ObjectChange): change is SidChange {
  return 'entry' in change || 'sid' in change;
}

export function sidOf(change: SidChange): Sid {
  return 'entry' in change ? change.entry.sid : change.sid;
}
