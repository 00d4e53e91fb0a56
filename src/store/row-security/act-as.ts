import { type CheckedCaller, principalName } from '../../model/caller.js';
import { AclError, invalid } from '../../support/errors.js';
import { show } from '../../support/text.js';
import type { Store } from '../store.js';

/** Tells the policies who is asking, until the transaction ends. It needs no rights on the ACL tables. */
export async function actAs({ database, catalogs }: Store, caller: CheckedCaller): Promise<void> {
  if (!(await database.isInTransaction())) {
    throw invalid('actAs lasts until a transaction ends, so it needs one. Call acl.using(trx).actAs(caller).');
  }
  const { schema } = database;
  const secured = Object.entries(catalogs.declared.tables ?? {}).flatMap(([type, table]) =>
    table?.rowSecurity ? [type] : [],
  );
  const [unsecured] = await database.query(
    `select coalesce((select min(type) from unnest($3::text[]) type
                      where (${schema}.acl_tracking() -> 'tables' -> type ? 'admin') is not true),
                     ${schema}.acl_act_as($1, $2)::text)`,
    [principalName(caller) ?? null, caller.authorities, secured],
  );
  if (unsecured) {
    throw new AclError('NOT_MIGRATED', `The table of ${show(unsecured)} has no policies yet. Run acl.migrate().`);
  }
}
