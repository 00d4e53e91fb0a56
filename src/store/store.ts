import type { ObjectTypes } from '../model/object-types.js';
import type { Database } from './database.js';
import type { OwnWrites } from './own-writes.js';
import type { CatalogSource } from './settings.js';

/** What every part of one `Acl` shares. `acl.using(trx)` differs only in its database. */
export interface Store {
  readonly database: Database;
  readonly catalogs: CatalogSource;
  readonly ownWrites: OwnWrites;
  readonly types: ObjectTypes;
  /** Whom the history names for writes that are not `as(caller)`. */
  readonly author?: string | undefined;
  readonly adminAuthority: string;
  readonly sharedWithSpring: boolean;
  readonly changeLogRetentionMs: number;
}
