import { z } from 'zod';
import { actAsStatementOf } from '../acl/internal/act-as-statement.js';
import { type Caller, type CheckedCaller, checkCaller } from '../model/caller.js';
import { AclError, AuthenticationRequiredError, invalid } from '../support/errors.js';
import { callback, parse } from '../support/parse.js';
import { unwrapped, type WholeClient } from './links/prisma.js';
import { OWN_STATEMENT } from './links/prisma-turns.js';

export interface RowSecurityOptions {
  /** From `createAcl`. */
  readonly acl: object;
  /** Gives whoever is asking now, such as `() => security.currentCaller()`. With nobody, the query is refused. */
  readonly caller: () => Caller | null | undefined;
}

interface Transaction {
  readonly kind: 'itx' | 'batch';
  readonly index?: number;
}

/** It runs when it is awaited, or as part of the transaction that it is given. */
interface LazyQuery extends PromiseLike<unknown> {
  requestTransaction(transaction: Transaction): PromiseLike<unknown>;
}

interface Operation {
  readonly operation: string;
  readonly args: unknown;
  query(args: unknown): LazyQuery;
  /** Not in Prisma's documentation, but the only way to learn which transaction an operation belongs to. */
  readonly __internalParams: { readonly transaction?: Transaction };
}

const NAMES_CALLER = '/* kysely-acl caller */ ';

const optionsSchema = z.strictObject({ acl: z.unknown(), caller: callback<RowSecurityOptions['caller']>() });

/**
 * For `prisma.$extends`. Each query of the extended client runs in a transaction that names the current caller, so that
 * row security filters `findMany`, `count`, included relations and raw SQL.
 */
export function rowSecurity(options: RowSecurityOptions): <Client>(client: Client) => Client {
  const { acl, caller: currentCaller } = parse(optionsSchema, options, 'options');
  const { statementFor, translate } = actAsStatementOf(acl, 'options.acl');
  const callerIn = new WeakMap<Transaction, string>();

  const caller = (): CheckedCaller => {
    const given = currentCaller();
    if (given) return checkCaller(given);
    throw new AuthenticationRequiredError('There is no caller for this Prisma query. Await it inside security.runAs.');
  };
  // Only the library's own refusals are translated. The application's errors stay Prisma's.
  const rethrow = (error: unknown): never => {
    const failure = unwrapped(error);
    throw /^KA/.test((failure as { code: string }).code) ? translate(failure) : error;
  };

  return <Client>(given: Client): Client => {
    const client = given as WholeClient & { $extends(extension: object): Client };
    const actAs = (who: CheckedCaller): LazyQuery => {
      const { sql, parameters } = statementFor(who);
      return client.$queryRawUnsafe(NAMES_CALLER + sql, ...parameters) as LazyQuery;
    };
    const inBatch = async (queries: unknown[], settings?: object): Promise<unknown[]> =>
      (await client.$transaction<unknown[]>([actAs(caller()), ...queries], settings).catch(rethrow)).slice(1);

    // Before each operation, since a nested transaction that is rolled back takes the caller with it.
    const within = async (transaction: Transaction, query: LazyQuery): Promise<unknown> => {
      const who = caller();
      const key = JSON.stringify([who.name, who.authorities, who.level]);
      if ((callerIn.get(transaction) ?? key) !== key) throw invalid('A Prisma transaction can have only one caller.');
      callerIn.set(transaction, key);
      await actAs(who).requestTransaction(transaction).then(undefined, rethrow);
      return query;
    };

    return client.$extends({
      name: 'kysely-acl',
      client: {
        $transaction(this: WholeClient, work: Parameters<WholeClient['$transaction']>[0], settings?: object) {
          return Array.isArray(work) ? inBatch(work, settings) : client.$transaction.call(this, work, settings);
        },
      },
      query: {
        $allOperations({ operation, args, query, __internalParams: { transaction } }: Operation): unknown {
          const text = operation === '$queryRawUnsafe' ? String((args as unknown[])[0]) : '';
          if (text.startsWith(OWN_STATEMENT) || text.startsWith(NAMES_CALLER)) return query(args);
          if (!transaction) return inBatch([query(args)]).then(([result]) => result);
          if (transaction.kind === 'itx') return within(transaction, query(args));
          if (transaction.index !== 0) return query(args);
          throw new AclError('NOT_CONFIGURED', 'This batch has no caller. Call $transaction on the extended client.');
        },
      },
    });
  };
}
