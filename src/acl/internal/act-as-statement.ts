import type { CheckedCaller } from '../../model/caller.js';
import { toAclError } from '../../store/connection/database-error.js';
import { actAsStatement, type Statement } from '../../store/row-security/act-as.js';
import type { AclError } from '../../support/errors.js';
import { storeOf } from './registry.js';

/** `acl.actAs` in two parts, for a library that sends a transaction's statements itself. */
export interface ActAs {
  statementFor(caller: CheckedCaller): Statement;
  translate(error: unknown): AclError;
}

export function actAsStatementOf(acl: unknown, argument: string): ActAs {
  const store = storeOf(acl, argument);
  return {
    statementFor: (caller) => actAsStatement(store, caller),
    translate: (error) => toAclError(error, store.database.schema),
  };
}
