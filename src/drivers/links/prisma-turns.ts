import { sharedByCopies } from '../../support/copies.js';
import { type Internals, transactionOf } from './prisma-internals.js';

// Prisma gives no access to a transaction's connection. So the requests of each interactive transaction, and its
// savepoints, commit and rollback, are followed at the two places that they pass.

/** Runs work once the transaction's earlier requests have ended, and has later ones wait for it. */
type Alone = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** Begins each statement that is sent within such work. */
export const OWN_STATEMENT = '/* kysely-acl */ ';

const { busy, followed } = sharedByCopies('prismaTurns', () => ({
  /** For each transaction in use: when all that has been started will have ended, and when the last such work will. */
  busy: new Map<string, { readonly all: Promise<unknown>; readonly alone: Promise<unknown> | undefined }>(),
  followed: new WeakSet<object>(),
}));

function start<Result>(id: string | undefined, work: () => Promise<Result>, isAlone = false): Promise<Result> {
  if (id === undefined) return work();
  const before = busy.get(id);
  const done = (isAlone ? before?.all : before?.alone)?.then(work) ?? work();
  const all: Promise<unknown> = Promise.allSettled([before?.all, done]).then(
    () => busy.get(id)?.all === all && busy.delete(id),
  );
  busy.set(id, { all, alone: isAlone ? all : before?.alone });
  return done;
}

/** Starts to follow this client, and all that come from the same `PrismaClient`. */
export function turnsOn(client: Internals): Alone {
  const { _requestHandler: handler, _engine: engine } = client;
  if (!followed.has(handler)) {
    followed.add(handler);
    const [request, control] = [handler.request.bind(handler), engine.transaction.bind(engine)];
    handler.request = (given) => {
      const waits = given.transaction?.kind === 'itx' && !String(given.args?.query).startsWith(OWN_STATEMENT);
      return start(waits ? given.transaction?.id : undefined, () => request(given));
    };
    engine.transaction = (action, headers, info) =>
      start(info?.id ?? info?.newTxId, () => control(action, headers, info));
  }
  return async (work) => start((await transactionOf(client))?.id, work, true);
}
