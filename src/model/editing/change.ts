import type { Audit } from '../entry.js';
import type { Target } from '../object-types.js';
import type { Permission } from '../permission.js';
import type { Sid } from '../sid.js';

export type Permissions<Custom extends string = never> = Permission<Custom> | readonly Permission<Custom>[];

export interface EntryOptions {
  /** From this moment, by the database's clock, the entry does not exist. */
  readonly expiresAt?: Date | null | undefined;
  /** `true` means `'both'`. */
  readonly audit?: Audit | boolean | undefined;
}

export interface CreateOptions<Type extends string = string> {
  readonly owner?: Sid | null | undefined;
  /** Must have an ACL already. */
  readonly parent?: Target<Type> | null | undefined;
  /** `false` closes the object to its parent's entries. */
  readonly inherits?: boolean | undefined;
}

/**
 * An entry for `replaceEntries`. A `mask` is stored as one entry, and each of `permissions` as its own.
 * Beside a `role`, as `read` gives it, those two must say what the role holds.
 */
export type NewEntry<Custom extends string = never> = EntryOptions & {
  readonly sid: Sid;
  readonly granting: boolean;
} & (
    | { readonly role: string; readonly mask?: number; readonly permissions?: Permissions<Custom> }
    | { readonly mask: number; readonly permissions?: Permissions<Custom> }
    | { readonly mask?: undefined; readonly permissions: Permissions<Custom> }
  );

/** One step of `apply`. The action is a repository method's name, and the fields are its arguments. */
export type Change<Custom extends string = never, Type extends string = string> =
  | ({ readonly object: Target<Type> } & (
      | ({ readonly action: 'create' } & CreateOptions<Type>)
      | ({
          readonly action: 'grant' | 'deny';
          readonly sid: Sid;
          readonly permissions: Permissions<Custom>;
        } & EntryOptions)
      | ({
          readonly action: 'setAccess';
          readonly sid: Sid;
          readonly permissions: Permissions<Custom> | null;
        } & EntryOptions)
      | { readonly action: 'revoke'; readonly sid: Sid; readonly permissions?: Permissions<Custom> | undefined }
      | { readonly action: 'setParent'; readonly parent: Target<Type> | null; readonly inherits?: boolean | undefined }
      | { readonly action: 'setInherits'; readonly inherits: boolean }
      | { readonly action: 'setOwner'; readonly owner: Sid | null }
      | { readonly action: 'setOwner'; readonly sid: Sid | null }
      | { readonly action: 'replaceEntries'; readonly entries: readonly NewEntry<Custom>[] }
      | { readonly action: 'delete'; readonly cascade?: boolean | undefined }
    ))
  | { readonly action: 'removeSid'; readonly sid: Sid }
  | { readonly action: 'renameSid'; readonly sid: Sid; readonly name: string }
  | { readonly action: 'transferOwnership'; readonly from: Sid; readonly to: Sid }
  | { readonly action: 'purgeExpired' };
