// All that the adapter uses of Prisma's client beyond its documented API.

export interface Transaction {
  readonly kind: 'itx' | 'batch';
  readonly id: string;
}

/** It runs when it is awaited, or in the transaction that it is given. */
export interface LazyQuery extends PromiseLike<unknown> {
  requestTransaction(transaction: Transaction): PromiseLike<unknown>;
}

/** Where an interactive transaction's client stands among the nested ones that are open. */
const SCOPE = Symbol.for('prisma.client.transaction.scope_context');

export interface Internals {
  $queryRawUnsafe(query: string, ...values: unknown[]): LazyQuery;
  $transaction<Result>(work: (tx: Internals) => Promise<Result>, options?: object): Promise<Result>;
  readonly $parent: Internals;
  readonly _activeProvider: string;
  readonly _clientVersion: string;
  readonly _extensions: { isEmpty(): boolean };
  readonly _requestHandler: {
    request(request: { transaction?: Transaction; args?: { query?: unknown } }): Promise<unknown>;
  };
  readonly _engine: {
    transaction(action: string, headers: unknown, info?: { id?: string; newTxId?: string }): Promise<unknown>;
  };
  _createPrismaPromise(run: (transaction?: Transaction) => unknown): PromiseLike<Transaction | undefined>;
  readonly [SCOPE]?: { readonly scopeId: string; readonly scopeState: { readonly stack: readonly string[] } };
}

export function hasInternals(client: unknown): client is Internals {
  const { _requestHandler, _engine, _extensions, _createPrismaPromise } = Object(client) as Partial<Internals>;
  return [_requestHandler?.request, _engine?.transaction, _extensions?.isEmpty, _createPrismaPromise].every(
    (member) => typeof member === 'function',
  );
}

/** The same client, in the same transaction, with no extension that could move, repeat or change a statement. */
export function withoutExtensions(client: Internals): Internals {
  return client._extensions.isEmpty() ? client : withoutExtensions(client.$parent);
}

export function transactionOf(client: Internals): PromiseLike<Transaction | undefined> {
  return client._createPrismaPromise(async (transaction) => transaction);
}

/** Prisma itself would run the statements of a finished nested transaction in the one around it. */
export function hasScopeEnded(client: Internals): boolean {
  const scope = client[SCOPE];
  return scope !== undefined && !scope.scopeState.stack.includes(scope.scopeId);
}
