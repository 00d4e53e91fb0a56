import { Sql } from '@prisma/client/runtime/client';
import type { AdapterHandle } from '../store/connection/handle.js';
import { checkPrisma, prismaHandle } from './links/prisma.js';
import { type Condition, templateOf } from './template.js';

export { type RowSecurityOptions, rowSecurity } from './prisma-row-security.js';

/** What a Prisma client and its interactive transactions have in common, whatever their models. */
export interface PrismaLike {
  $queryRawUnsafe(query: string, ...values: unknown[]): PromiseLike<unknown>;
}

/** A handle for `createAcl({ db })` and `acl.using()`, from a Prisma client or one of its interactive transactions. */
export function fromPrisma(client: PrismaLike): AdapterHandle {
  return prismaHandle(checkPrisma(client, 'fromPrisma'));
}

/** The result of `acl.where` for `$queryRaw` and `$executeRaw`. */
export function toPrisma(condition: Condition): Sql {
  const { strings, values } = templateOf(condition, 'Prisma');
  return new Sql(strings, values);
}
