import { z } from 'zod';
import type { Acl } from '../acl/acl.js';
import { type Caller, type CheckedCaller, checkCaller } from '../model/caller.js';
import type { AdapterHandle } from '../store/connection/handle.js';
import { AclError, AuthenticationRequiredError, invalid } from '../support/errors.js';
import { callback, parse } from '../support/parse.js';
import { checkPrisma, prismaHandle } from './links/prisma.js';
import {
  type Internals,
  type LazyQuery,
  type Transaction,
  transactionOf,
  withoutExtensions,
} from './links/prisma-internals.js';

export interface RowSecurityOptions {
  readonly acl: { using(transaction: AdapterHandle): Pick<Acl, 'actAs'> };
  /** Gives whoever is asking now, such as `() => security.currentCaller()`. With nobody, the query is refused. */
  readonly caller: () => Caller | null | undefined;
}

interface Operation {
  readonly args: unknown;
  readonly __internalParams: { readonly transaction?: Transaction };
  query(args: unknown, params?: Operation['__internalParams']): LazyQuery;
}

type Work<Result> = (tx: Internals, transaction: Transaction) => PromiseLike<Result>;

const optionsSchema = z.strictObject({
  acl: z.custom<RowSecurityOptions['acl']>(
    (acl) => typeof Object(acl).using === 'function',
    'expected an ACL from createAcl',
  ),
  caller: callback<RowSecurityOptions['caller']>(),
});

const keyOf = ({ name, authorities, level }: CheckedCaller): string => JSON.stringify([name, authorities, level]);

/** A batch, as the steps of an interactive transaction. */
const oneByOne =
  (queries: readonly LazyQuery[]): Work<unknown[]> =>
  async (_, transaction) => {
    const results: unknown[] = [];
    for (const query of queries) {
      if (!query?.requestTransaction)
        throw invalid('Each item of $transaction([...]) must be a query that was not awaited.');
      results.push(await query.requestTransaction(transaction));
    }
    return results;
  };

/**
 * For `prisma.$extends`. Each query of the extended client runs in a transaction that names the current caller, so that
 * row security filters `findMany`, `count`, included relations and raw SQL.
 */
export function rowSecurity(options: RowSecurityOptions): <Client>(client: Client) => Client {
  const { acl, caller: currentCaller } = parse(optionsSchema, options, 'options');
  /** The caller that each open transaction has named. */
  const callers = new Map<string, string>();

  function caller(): CheckedCaller {
    const given = currentCaller();
    if (given) return checkCaller(given);
    throw new AuthenticationRequiredError('There is no caller for this Prisma query. Make it inside security.runAs.');
  }

  function requireNames({ kind, id }: Transaction, who: CheckedCaller): void {
    const named = kind === 'itx' ? callers.get(id) : undefined;
    if (named === undefined) {
      throw new AclError(
        'NOT_CONFIGURED',
        'This transaction names no caller, or has ended. Begin it on the extended client, and apply rowSecurity before other extensions.',
      );
    }
    if (named !== keyOf(who)) throw invalid('A Prisma transaction can have only one caller.');
  }

  /** `client` may be in a transaction already. */
  async function asCaller<Result>(client: Internals, work: Work<Result>, settings?: object): Promise<Result> {
    const who = caller();
    const outer = await transactionOf(client);
    if (outer) requireNames(outer, who);
    const run = async (tx: Internals): Promise<Result> => {
      const transaction = (await transactionOf(tx)) as Transaction;
      if (outer) return work(tx, transaction);
      await acl.using(prismaHandle(tx)).actAs(who);
      callers.set(transaction.id, keyOf(who));
      try {
        return await work(tx, transaction);
      } finally {
        callers.delete(transaction.id);
      }
    };
    // Prisma's own method, on a client that keeps its extensions.
    return withoutExtensions(client).$transaction.call(client, run, settings) as Promise<Result>;
  }

  return <Client>(given: Client): Client => {
    const client = checkPrisma(given, 'rowSecurity') as Internals & { $extends(extension: object): Client };
    return client.$extends({
      name: 'kysely-acl',
      client: {
        $transaction(this: Internals, work: LazyQuery[] | ((tx: Internals) => Promise<unknown>), settings?: object) {
          return asCaller<unknown>(this, Array.isArray(work) ? oneByOne(work) : (tx) => work(tx), settings);
        },
      },
      query: {
        async $allOperations({ args, query, __internalParams: params }: Operation): Promise<unknown> {
          // A copy of the parameters, since an extension that tries again would find this transaction in the original.
          if (!params.transaction) return asCaller(client, (_, transaction) => query(args, { ...params, transaction }));
          requireNames(params.transaction, caller());
          return query(args);
        },
      },
    });
  };
}
