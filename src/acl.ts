import { z } from 'zod';
import { type AclOptions, aclOptionsSchema } from './acl-options.js';
import { AclPermissionEvaluator } from './evaluator/acl-permission-evaluator.js';
import type { AuditListener } from './evaluator/audit.js';
import { databaseSource } from './evaluator/database-source.js';
import { ObjectTypes } from './model/object-types.js';
import { parse } from './model/parse.js';
import { type AnyKysely, checkHandle, Database } from './store/database.js';
import { Memberships } from './store/memberships.js';
import { type MigrateOptions, migrate } from './store/migrate.js';
import { AclRepository } from './store/repository.js';
import { schemaNameOf } from './store/schema-name.js';
import { CatalogSource } from './store/settings.js';
import type { Store } from './store/store.js';

const migrateSchema = z.strictObject({ redefine: z.boolean().optional() });

/** The ACLs of one schema. Make it with {@link createAcl}. */
export class Acl<Custom extends string = never, Type extends string = string> extends AclPermissionEvaluator<
  Custom,
  Type
> {
  readonly repository: AclRepository<Custom, Type>;
  readonly memberships: Memberships;
  readonly #store: Store;
  readonly #onAudit: AuditListener | undefined;
  readonly #byHandle = new WeakMap<AnyKysely, Acl<Custom, Type>>();

  /** @internal */
  constructor(store: Store, onAudit: AuditListener | undefined) {
    super(databaseSource(store), store.types, onAudit);
    this.repository = new AclRepository(store);
    this.memberships = new Memberships(store);
    this.#store = store;
    this.#onAudit = onAudit;
  }

  /** This ACL as something that only answers. */
  get evaluator(): AclPermissionEvaluator<Custom, Type> {
    return this;
  }

  /** Creates, adopts or upgrades the tables, and records the semantics and permissions. Safe to run at every start. */
  async migrate(options: MigrateOptions = {}): Promise<void> {
    const { database, catalogs } = this.#store;
    await migrate(database, catalogs.declared, parse(migrateSchema, options, 'options'));
  }

  /** The same ACL inside a transaction. It sees that transaction's writes, and shares no batch or cache outside it. */
  using(transaction: AnyKysely): Acl<Custom, Type> {
    let acl = this.#byHandle.get(checkHandle(transaction, 'transaction'));
    if (!acl) {
      acl = new Acl(
        { ...this.#store, database: new Database(transaction, this.#store.database.schemaName) },
        this.#onAudit,
      );
      this.#byHandle.set(transaction, acl);
    }
    return acl;
  }
}

/** Does no I/O. Call `migrate()` once before the first use of a new database. */
export function createAcl<Custom extends string = never, Objects = Record<string, unknown>>(
  options: AclOptions<Custom, Objects>,
): Acl<Custom, keyof Objects & string> {
  const { db, schema, types, semantics, permissions, onAudit, ...rest } = parse(aclOptionsSchema, options, 'options');
  const handle = checkHandle(db, 'options.db');
  const database = new Database(handle, schemaNameOf(handle, schema));
  const catalogs = new CatalogSource({ semantics, permissions }, database.schema);
  return new Acl({ database, catalogs, types: new ObjectTypes(types), ...rest }, onAudit);
}
