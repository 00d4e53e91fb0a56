// Prisma gives no access to a transaction's connection. So the requests of each interactive transaction are followed at
// the one place that they all pass, which is not part of Prisma's documented API.

interface Request {
  readonly transaction?: { readonly kind: string; readonly id: string };
  readonly args?: { readonly query?: unknown };
}

interface Internals {
  readonly _requestHandler: { request(request: Request): Promise<unknown> };
  _createPrismaPromise(run: (transaction: Request['transaction']) => unknown): PromiseLike<Request['transaction']>;
}

/** Runs work once the transaction's earlier requests have ended, and has later ones wait for it. */
export type Alone = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Begins each statement that is sent within such work. */
export const OWN_STATEMENT = '/* kysely-acl */ ';

/** For each transaction in use: when all that has been started will have ended, and when the last such work will. */
const busy = new Map<string, { readonly all: Promise<unknown>; readonly alone: Promise<unknown> | undefined }>();
const followed = new WeakSet<object>();

function start<Result>(id: string, work: () => Promise<Result>, isAlone: boolean): Promise<Result> {
  const before = busy.get(id);
  const done = (isAlone ? before?.all : before?.alone)?.then(work) ?? work();
  const all: Promise<unknown> = Promise.allSettled([before?.all, done]).then(
    () => busy.get(id)?.all === all && busy.delete(id),
  );
  busy.set(id, { all, alone: isAlone ? all : before?.alone });
  return done;
}

/** Starts to follow the requests of this client, and of all that come from the same `PrismaClient`. */
export function turnsOn(client: object): Alone {
  const internals = client as Internals;
  const handler = internals._requestHandler;
  if (!followed.has(handler)) {
    followed.add(handler);
    const request = handler.request.bind(handler);
    handler.request = (given) =>
      given.transaction?.kind !== 'itx' || String(given.args?.query).startsWith(OWN_STATEMENT)
        ? request(given)
        : start(given.transaction.id, () => request(given), false);
  }
  return async (work) => {
    const transaction = await internals._createPrismaPromise(async (own) => own);
    return transaction ? start(transaction.id, work, true) : work();
  };
}
