import type { Kysely } from 'kysely';
import { invalid } from '../../support/errors.js';
import { show } from '../../support/text.js';
import { type AnyKysely, kyselyLink } from './kysely-link.js';
import type { Link } from './link.js';

export type { AnyKysely };

/** Another library's pool, connection or transaction: what `fromPg`, `fromDrizzle`, `fromKnex` and `fromPrisma` give. */
export interface AdapterHandle {
  /** For the library's own use. */
  readonly kyselyAclLink: unknown;
}

/** Where an ACL sends its statements. */
export type Handle = AnyKysely | Kysely<unknown> | AdapterHandle;

export function isHandle(db: unknown): db is Handle {
  const given = db as Partial<AnyKysely & AdapterHandle> | undefined;
  return typeof given?.getExecutor === 'function' || given?.kyselyAclLink !== undefined;
}

export function checkHandle(db: unknown, argument: string): Handle {
  if (isHandle(db)) return db;
  throw invalid(
    `${argument} must be a Kysely instance or transaction, but is ${show(db)}. ` +
      'Wrap that of another library in fromPg, fromDrizzle, fromKnex or fromPrisma.',
  );
}

export function linkOf(handle: Handle): Link {
  return 'kyselyAclLink' in handle ? (handle.kyselyAclLink as Link) : kyselyLink(handle);
}
