import { sharedByCopies } from '../../support/copies.js';
import { afterTurns } from './turns.js';

// A Drizzle transaction does not show that it has ended, and on pg and postgres.js 3 it goes on sending statements. They
// then land in whichever transaction has the connection next. So the methods that begin one are wrapped, to see it end.

/** What a Drizzle database and its transactions have in common, whatever their driver and tables. */
export interface DrizzleLike {
  readonly _: { readonly session: object };
}

type Begin = (this: object, work: (tx: DrizzleLike) => Promise<unknown>, ...rest: unknown[]) => Promise<unknown>;

const { wrapped, ended, parents } = sharedByCopies('drizzleScopes', () => ({
  wrapped: new WeakSet<object>(),
  ended: new WeakSet<DrizzleLike>(),
  parents: new WeakMap<DrizzleLike, DrizzleLike>(),
}));

export const isTransaction = (db: object): db is DrizzleLike => 'rollback' in db;

/** The driver's own pool, connection or transaction. */
export const clientOf = (db: DrizzleLike): object => Object(Reflect.get(db._.session, 'client'));

/** The transactions around this one, outermost first. */
export function outerOf(tx: DrizzleLike): DrizzleLike[] {
  const parent = parents.get(tx);
  return parent ? [...outerOf(parent), parent] : [];
}

export function hasEnded(tx: DrizzleLike): boolean {
  return [tx, ...outerOf(tx)].some((each) => ended.has(each));
}

/** From now on, follows each transaction that a session, or a transaction, of this one's class begins. */
export function followTransactionsOf(beginner: object): void {
  const prototype: { transaction: Begin } = Object.getPrototypeOf(beginner);
  if (wrapped.has(prototype)) return;
  wrapped.add(prototype);
  const begin = prototype.transaction;
  prototype.transaction = async function (work, ...rest) {
    const parent = isTransaction(this) ? this : undefined;
    // Neither a savepoint, nor a commit or a rollback, may come in the middle of a write.
    if (parent) await afterTurns(clientOf(parent));
    const followed = async (tx: DrizzleLike): Promise<unknown> => {
      followTransactionsOf(tx);
      if (parent) parents.set(tx, parent);
      try {
        const result = work(tx);
        // postgres.js runs the queries of a callback that gives a list of them.
        return await (Array.isArray(result) && 'unsafe' in clientOf(tx) ? Promise.all(result) : result);
      } finally {
        ended.add(tx);
        for (const each of [...outerOf(tx), tx]) await afterTurns(clientOf(each));
      }
    };
    return begin.call(this, followed, ...rest);
  };
}
