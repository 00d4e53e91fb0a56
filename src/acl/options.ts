import { z } from 'zod';
import type { AuditListener } from '../evaluator/audit.js';
import type { CacheOptions } from '../evaluator/cache/cached-source.js';
import { ID_TYPES } from '../model/object-identity.js';
import type { TypeDefinition } from '../model/object-types.js';
import type { BuiltInPermission, Semantics } from '../model/permission.js';
import { permissionsSchema, semanticsSchema } from '../model/settings.js';
import { type AnyKysely, type Handle, isHandle } from '../store/connection/handle.js';
import type { ReplicaOptions } from '../store/replica/replica.js';
import { callback } from '../support/parse.js';
import { checkText } from '../support/text.js';

/** A permission or a role. The names are inferred from where they are declared, so a misspelt use is an error. */
type Name<Declared extends string> = BuiltInPermission | NoInfer<Declared>;

export interface AclOptions<
  Custom extends string = never,
  Objects = Record<string, unknown>,
  Role extends string = never,
  Db extends Handle = AnyKysely,
> {
  /** A Kysely instance, or what `fromPg`, `fromDrizzle`, `fromKnex` or `fromPrisma` gives. */
  readonly db: Db;
  /** Custom permissions, each one bit from 32 to `2 ** 31`. */
  readonly permissions?: Readonly<Record<Custom, number>> | undefined;
  /** Names for sets of permissions and other roles, such as `{ viewer: ['read'], editor: ['viewer', 'write'] }`. */
  readonly objectRoles?: Readonly<Record<Role, readonly Name<Custom | Role>[]>> | undefined;
  /** Under `as(caller)`, whoever holds this on an object may pass on what they hold there, but cannot take it over. */
  readonly sharePermission?: Name<Custom | Role> | undefined;
  /** The application's object types. With them, type names are checked by the compiler. */
  readonly types?:
    | {
        readonly [Type in keyof Objects]: TypeDefinition<
          Objects[Type],
          Name<Custom | Role>,
          NoInfer<keyof Objects & string>
        >;
      }
    | undefined;
  /** Where the tables are. The default is the handle's `withSchema`, else `public`. */
  readonly schema?: string | undefined;
  /** The default is what the database records, and `'bitwise'` for a new one. */
  readonly semantics?: Semantics | undefined;
  /** Keeps ACLs in memory. It is off by default; `true` means the default options. */
  readonly cache?: CacheOptions | boolean | undefined;
  /** A standby for checks and listings. A bare handle means the default options. */
  readonly replica?: ReplicaOptions<Db> | Db | undefined;
  /**
   * For a pool that picks its database from the async context: gives what it picks by, such as the tenant. Calls share
   * a statement or a cache only if this gives the same value for them.
   */
  readonly batchBy?: (() => unknown) | undefined;
  /**
   * Lets checks from different ticks share a statement while earlier ones are still running. If your pool picks its
   * database, role or transaction from the async context, set `batchBy` first.
   */
  readonly batchWhileBusy?: boolean | undefined;
  /** How much of the change log `pruneChangeLog` keeps. The default is one day. */
  readonly changeLogRetentionMs?: number | undefined;
  /** Hears of each check that an entry marked for audit decides. */
  readonly onAudit?: AuditListener | undefined;
  /** Whom the history names for writes that are not `as(caller)`. The default is the database user. */
  readonly author?: string | undefined;
  /** The authority that may make any change under `as(caller)`. The default is `ROLE_ACL_ADMIN`. */
  readonly adminAuthority?: string | undefined;
  /** Under `'spring'`, `false` says that no Spring application uses the tables, which allows `expiresAt`. */
  readonly sharedWithSpring?: boolean | undefined;
}

const names = z.array(z.string()).max(1000);

export const DEFAULT_ADMIN = 'ROLE_ACL_ADMIN';

const sqlName = z.string().regex(/^[^\0]{1,200}$/, 'expected a name as the database spells it');
const parentSchema = z.strictObject({ type: z.string(), column: sqlName });
const permissionName = z.string('expected the name of a permission or a role').optional();

export const tableSchema = z.strictObject({
  name: sqlName,
  id: sqlName.optional(),
  parent: z.preprocess((given) => [given].flat(), z.array(parentSchema).max(32)).optional(),
  owner: sqlName.optional(),
  inherits: sqlName.optional(),
  rowSecurity: z
    .strictObject({ select: permissionName, insert: permissionName, update: permissionName, delete: permissionName })
    .nullish(),
});

const typeSchema = z.strictObject({
  is: callback<(value: object) => boolean>().optional(),
  id: callback<NonNullable<TypeDefinition['id']>>().optional(),
  idType: z.enum(ID_TYPES).optional(),
  ownerHas: z.union([z.string(), names], 'expected a role, a permission, or a list of them').nullish(),
  table: tableSchema.nullish(),
});

export const duration = z.number().min(0).max(1e13);

const cacheSchema = z.strictObject({
  maxStalenessMs: duration.optional(),
  maxBytes: z.int().positive().optional(),
  timeoutMs: z.int32().positive().optional(),
});

const replicaSchema = z.strictObject({
  db: z.unknown().optional(),
  maxLagMs: duration.optional(),
  timeoutMs: z.int32().positive().optional(),
});

export const aclOptionsSchema = z.strictObject({
  db: z.unknown().optional(),
  permissions: permissionsSchema.optional(),
  objectRoles: z.record(z.string(), names).optional(),
  sharePermission: z.string().optional(),
  types: z.record(z.string(), typeSchema).optional(),
  schema: z.string().optional(),
  semantics: semanticsSchema.optional(),
  cache: z
    .preprocess((given) => (given === true ? {} : given === false ? undefined : given), cacheSchema.optional())
    .optional(),
  replica: z.preprocess((given) => (isHandle(given) ? { db: given } : given), replicaSchema.optional()).optional(),
  batchBy: callback<() => unknown>().optional(),
  batchWhileBusy: z.boolean().default(false),
  changeLogRetentionMs: duration.default(24 * 3600 * 1000),
  onAudit: callback<AuditListener>().optional(),
  author: z
    .string()
    .transform((name) => checkText(name, 'options.author'))
    .optional(),
  adminAuthority: z.string().min(1).default(DEFAULT_ADMIN),
  sharedWithSpring: z.boolean().default(true),
});
