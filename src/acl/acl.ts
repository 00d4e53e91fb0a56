import type { Expression, SqlBool } from 'kysely';
import { z } from 'zod';
import { AclPermissionEvaluator } from '../evaluator/acl-permission-evaluator.js';
import type { AuditListener } from '../evaluator/audit.js';
import { CachedSource, type CacheOptions, type CacheStats } from '../evaluator/cache/cached-source.js';
import { databaseSource } from '../evaluator/database-source.js';
import type { AclSource } from '../evaluator/inquiry.js';
import type { TargetOptions } from '../evaluator/permission-evaluator.js';
import { type SidPage, whoCan } from '../evaluator/who-can.js';
import { type Caller, checkCaller } from '../model/caller.js';
import { ObjectTypes, type Target } from '../model/object-types.js';
import { checkPermissionCheck, type PermissionCheck } from '../model/permission.js';
import { resolveSharing } from '../model/roles.js';
import { requireSemanticsAllow } from '../model/settings.js';
import { checkSid, type Sid } from '../model/sid.js';
import { resolveTracking } from '../model/tracking.js';
import { accessOf, accessTo, type InheritedAccess } from '../store/access/access.js';
import type { Access, AccessPage } from '../store/access/rows.js';
import { type FoundObjects, type FoundSids, findObjects, findSids } from '../store/browsing/search.js';
import { Database } from '../store/connection/database.js';
import { checkHandle, type Handle } from '../store/connection/handle.js';
import { requireSameTenant } from '../store/connection/schema-name.js';
import type { Diagnosis } from '../store/doctor/diagnosis.js';
import { type HistoryPage, pruneHistory, readHistory } from '../store/history/history.js';
import { listObjects, type ObjectPage } from '../store/listing/list-objects.js';
import { where } from '../store/listing/where.js';
import { Memberships } from '../store/memberships.js';
import { pruneChangeLog } from '../store/reading/change-log.js';
import { Replica } from '../store/replica/replica.js';
import { AclRepository } from '../store/repository.js';
import { actAs } from '../store/row-security/act-as.js';
import type { MigrateOptions } from '../store/schema/migrate-options.js';
import { CatalogSource } from '../store/schema/settings.js';
import { migrated, type Store, storeWith } from '../store/store.js';
import { OwnWrites } from '../store/writing/own-writes.js';
import { markedAsCondition } from '../support/condition-mark.js';
import { invalid } from '../support/errors.js';
import { parse, refuseOptions, storableDate } from '../support/parse.js';
import { perKey } from '../support/per-key.js';
import { checkText } from '../support/text.js';
import { registerStore } from './internal/registry.js';
import {
  type HistoryFilter,
  type ObjectSearch,
  objectSearchSchema,
  type PageOptions,
  pageSchema,
  readHistoryFilter,
  readTypedPage,
  readWhereOptions,
  type SidSearch,
  sidSearchSchema,
  type WhereOptions,
} from './listing-options.js';
import { type AclOptions, aclOptionsSchema, duration } from './options.js';

const doctorSchema = z.strictObject({ limit: z.int().min(1).max(1e9).default(20) });
const pruneSchema = z.strictObject({ olderThanMs: duration.optional() });

/** The ACLs of one schema. Make it with {@link createAcl}. */
export class Acl<
  Custom extends string = string,
  Type extends string = string,
  Role extends string = string extends Custom ? string : never,
> extends AclPermissionEvaluator<Custom, Type, Role> {
  readonly repository: AclRepository<Custom, Type, Role>;
  readonly memberships: Memberships;
  readonly #store: Store;
  readonly #onAudit: AuditListener | undefined;
  readonly #cache: (() => CachedSource) | undefined;
  readonly #byHandle = new WeakMap<Handle, Acl<Custom, Type, Role>>();

  /** @internal */
  constructor(store: Store, onAudit: AuditListener | undefined, cacheOptions?: CacheOptions) {
    // What a transaction sees may be rolled back, or older than the cache.
    const cache =
      cacheOptions && !store.database.link.isTransaction
        ? perKey(store.batchBy, () => new CachedSource(store, cacheOptions))
        : undefined;
    const source: () => AclSource = cache ?? perKey(store.batchBy, () => databaseSource(store));
    super({ schema: store.database.schemaName, ask: (inquiry) => source().ask(inquiry) }, store.types, onAudit);
    this.#cache = cache;
    this.repository = new AclRepository(store);
    this.memberships = new Memberships(store);
    registerStore(this, store);
    this.#store = store;
    this.#onAudit = onAudit;
  }

  /** This ACL as something that only answers. */
  get evaluator(): AclPermissionEvaluator<Custom, Type, Role> {
    return this;
  }

  /** The same ACL, reading from the primary and past the cache, so that it sees every commit at once. */
  get primary(): Acl<Custom, Type, Role> {
    return this.using(this.#store.database.handle);
  }

  /** Creates, adopts or upgrades the tables, records the options, and adopts tracked rows. Safe to run at every start. */
  async migrate(options: MigrateOptions = {}): Promise<void> {
    const { database, catalogs, ownWrites } = this.#store;
    // Loaded only now, since most of the package's SQL comes with it.
    const { migrate } = await import('../store/schema/migrate.js');
    await migrate(database, catalogs.declared, options);
    ownWrites.commits++;
    // This warns of what has been redefined since, and spares the first write a statement.
    await catalogs.read(database);
  }

  /**
   * A condition for your own select, update or delete: true for exactly the rows on which `hasPermission` grants, and
   * never null. Access is decided when that statement runs.
   */
  where(
    caller: Caller,
    permission: PermissionCheck<Custom | Role>,
    options: WhereOptions<Type>,
  ): Promise<Expression<SqlBool>> {
    return markedAsCondition(async () => {
      const asked = { caller: checkCaller(caller), permission: checkPermissionCheck(permission) };
      return where(this.#store, { ...asked, ...readWhereOptions(options, this.#store.types) });
    });
  }

  /** On `acl.using(trx)`: tells row security who is asking, until that transaction ends. */
  actAs(caller: Caller): Promise<void>;
  async actAs(caller: Caller, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'actAs');
    return actAs(this.#store, checkCaller(caller));
  }

  /** The ids of the objects of one type on which the caller has the permission. */
  async listObjects(
    caller: Caller,
    type: Type,
    permission: PermissionCheck<Custom | Role>,
    options: PageOptions = {},
  ): Promise<ObjectPage> {
    const asked = {
      caller: checkCaller(caller),
      type: checkText(type, 'type'),
      permission: checkPermissionCheck(permission),
    };
    return listObjects(this.#store, { ...asked, ...parse(pageSchema, options, 'options') });
  }

  /** The principals and authorities that have the permission by themselves and their stored memberships. */
  async whoCan(
    target: Target<Type> | null | undefined,
    permission: PermissionCheck<Custom | Role>,
    options: PageOptions & TargetOptions<Type> = {},
  ): Promise<SidPage> {
    const { type, ...page } = readTypedPage(options);
    const object = target === null || target === undefined ? undefined : this.#store.types.identify(target, type);
    return whoCan(this.#store, object, checkPermissionCheck(permission), page);
  }

  /** The entries and ownerships that bear on an object, in the order in which a check consults them: a share dialog. */
  async accessTo(
    target: Target<Type>,
    options: PageOptions & TargetOptions<Type> = {},
  ): Promise<AccessPage<InheritedAccess<Custom, Type, Role>>> {
    const { type, ...page } = readTypedPage(options);
    return (await accessTo(this.#store, this.#store.types.identify(target, type), page)) as AccessPage<
      InheritedAccess<Custom, Type, Role>
    >;
  }

  /** What one SID owns, and then its own entries. It leaves out what the SID inherits, or holds through an authority. */
  async accessOf(
    sid: Sid,
    options: PageOptions & { readonly type?: Type | undefined } = {},
  ): Promise<AccessPage<Access<Custom, Type, Role>>> {
    const request = readTypedPage(options);
    if (request.type !== undefined) this.#store.types.idTypeOf(request.type);
    return (await accessOf(this.#store, checkSid(sid, 'sid'), request)) as AccessPage<Access<Custom, Type, Role>>;
  }

  /** The objects that have an ACL, in the order of their ids as text. It checks nobody's rights. */
  async findObjects(search: ObjectSearch<Type> = {}): Promise<FoundObjects<Type>> {
    return (await findObjects(this.#store, parse(objectSearchSchema, search, 'search'))) as FoundObjects<Type>;
  }

  /** The principals or the authorities that are stored, by name. It checks nobody's rights. */
  async findSids(search: SidSearch): Promise<FoundSids> {
    return findSids(this.#store, parse(sidSearchSchema, search, 'search'));
  }

  /** Looks for faults in the schema and the data, with up to `limit` examples of each. It reads every ACL. */
  async doctor(options: { limit?: number | undefined } = {}): Promise<Diagnosis[]> {
    const { limit } = parse(doctorSchema, options, 'options');
    const { diagnose } = await import('../store/doctor/doctor.js');
    return diagnose(this.#store, limit);
  }

  /** Each change to entries, owners, parents and memberships, whoever made it, newest first. */
  async history(filter: HistoryFilter<Type> = {}): Promise<HistoryPage> {
    return readHistory(this.#store, readHistoryFilter(filter, this.#store.types));
  }

  /** Deletes the history from before a moment, and gives the number of changes deleted. */
  async pruneHistory(options: { before: Date }): Promise<number> {
    const { before } = parse(z.strictObject({ before: storableDate }), options, 'options');
    return pruneHistory(await migrated(this.#store), before);
  }

  /** The cache's counters, or `undefined` if it is off. */
  cacheStats(): CacheStats | undefined;
  cacheStats(...extra: unknown[]): CacheStats | undefined {
    refuseOptions(extra, 'cacheStats');
    return this.#cache?.().stats;
  }

  /** Deletes the rows of the change log that are past its retention time, and gives their number. */
  async pruneChangeLog(options: { olderThanMs?: number } = {}): Promise<number> {
    const { olderThanMs = this.#store.changeLogRetentionMs } = parse(pruneSchema, options, 'options');
    return pruneChangeLog(await migrated(this.#store), olderThanMs);
  }

  /** The same ACL inside a transaction. It sees that transaction's writes, and shares no batch or cache outside it. */
  using(transaction: Handle): Acl<Custom, Type, Role>;
  using(transaction: Handle, ...extra: unknown[]): Acl<Custom, Type, Role> {
    refuseOptions(extra, 'using');
    let acl = this.#byHandle.get(checkHandle(transaction, 'transaction'));
    if (!acl) {
      const { handle, link, schemaName } = this.#store.database;
      const database = transaction === handle ? this.#store.database : new Database(transaction, schemaName);
      requireSameTenant(link, schemaName, database.link);
      const batchWhileBusy = this.#store.batchWhileBusy && transaction === handle;
      const store = storeWith({ ...this.#store, database, batchWhileBusy }, () => ({ catalogs: this.#store.catalogs }));
      acl = new Acl(store, this.#onAudit);
      this.#byHandle.set(transaction, acl);
    }
    return acl;
  }
}

/** Does no I/O. Call `migrate()` once before the first use of a new database. */
export function createAcl<
  Custom extends string = never,
  Objects = Record<string, unknown>,
  Role extends string = never,
>(options: AclOptions<Custom, Objects, Role, Handle>): Acl<Custom, keyof Objects & string, Role> {
  const { db, schema, types, semantics, permissions, objectRoles, sharePermission, onAudit, cache, replica, ...rest } =
    parse(aclOptionsSchema, options, 'options');
  const declared = {
    semantics,
    permissions,
    ...resolveSharing({ permissions, objectRoles, types, sharePermission }),
    ...resolveTracking(types, rest.adminAuthority),
  };
  requireSemanticsAllow(declared);
  const database = new Database(checkHandle(db, 'options.db'), schema);
  const ownWrites = OwnWrites.of(database);
  const standby = replica && new Database(checkHandle(replica.db, 'options.replica.db'), database.schemaName);
  if (standby && (database.link.isTransaction || standby.link.isTransaction)) {
    throw invalid('options.replica does not work with a transaction. Pass pools, then call acl.using(trx).');
  }
  const knowledge = perKey(rest.batchBy, () => ({
    catalogs: new CatalogSource(declared, database.schema),
    replica: standby && new Replica(database, standby, ownWrites, replica),
  }));
  const objectTypes = new ObjectTypes(types, (type) => knowledge().catalogs.last?.tracked.get(type)?.idType);
  return new Acl(storeWith({ database, ownWrites, types: objectTypes, ...rest }, knowledge), onAudit, cache);
}
