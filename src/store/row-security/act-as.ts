import { type CheckedCaller, principalName } from '../../model/caller.js';
import { invalid } from '../../support/errors.js';
import { plain } from '../connection/parameters.js';
import type { Store } from '../store.js';

export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

export function actAsStatement({ database, catalogs }: Store, caller: CheckedCaller): Statement {
  const secured = Object.entries(catalogs.declared.tables ?? {}).flatMap(([type, table]) =>
    table?.rowSecurity ? [type] : [],
  );
  return {
    sql: `select ${database.schema}.acl_act_under_policies($1, $2, $3)::text`,
    parameters: [principalName(caller), caller.authorities, secured].map(plain),
  };
}

/** Tells the policies who is asking, until the transaction ends. It needs no rights on the ACL tables. */
export async function actAs(store: Store, caller: CheckedCaller): Promise<void> {
  if (!(await store.database.isInTransaction())) {
    throw invalid('actAs lasts until a transaction ends, so it needs one. Call acl.using(trx).actAs(caller).');
  }
  const { sql, parameters } = actAsStatement(store, caller);
  await store.database.query(sql, parameters);
}
