import { AclPermissionEvaluator } from '../../evaluator/acl-permission-evaluator.js';
import type { Store } from '../../store/store.js';
import { FROM_ANOTHER_COPY } from '../../support/copies.js';
import { invalid } from '../../support/errors.js';
import { show } from '../../support/text.js';

// The files beside this one are all that tokens, CSV and the command may ask of an `Acl` beyond its public methods.
// They are functions rather than methods, so that a program loads only those that it uses.

const stores = new WeakMap<object, Store>();

export function registerStore(acl: object, store: Store): void {
  stores.set(acl, store);
}

export function storeOf(acl: unknown, argument: string): Store {
  const store = stores.get(acl as object);
  if (store) return store;
  if (acl instanceof AclPermissionEvaluator) throw invalid(`${argument} ${FROM_ANOTHER_COPY}`);
  throw invalid(`${argument} must come from createAcl, but is ${show(acl)}.`);
}
