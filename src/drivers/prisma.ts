import { Sql } from '@prisma/client/runtime/client';
import type { AdapterHandle } from '../store/connection/handle.js';
import { invalid } from '../support/errors.js';
import { show } from '../support/text.js';
import { handleFor, unsuitable } from './handles.js';
import { type PrismaLike, prismaLink } from './links/prisma.js';
import { type Condition, templateOf } from './template.js';

export { type RowSecurityOptions, rowSecurity } from './prisma-row-security.js';
export type { PrismaLike };

/** A handle for `createAcl({ db })` and `acl.using()`, from a Prisma client or one of its interactive transactions. */
export function fromPrisma(client: PrismaLike): AdapterHandle {
  if (typeof client?.$queryRawUnsafe !== 'function' || !('_requestHandler' in client)) {
    throw unsuitable('fromPrisma', 'a Prisma client or transaction', client);
  }
  return handleFor(client, () => {
    const { _activeProvider: provider = 'postgresql', _clientVersion: version = '' } = client as {
      _activeProvider?: string;
      _clientVersion?: string;
    };
    if (!provider.startsWith('postgres') || Number.parseInt(version, 10) < 7) {
      throw invalid(
        `fromPrisma needs Prisma 7 or later on PostgreSQL, but this is ${show(version)} on ${show(provider)}.`,
      );
    }
    return prismaLink(client);
  });
}

/** The result of `acl.where` for `$queryRaw` and `$executeRaw`. */
export function toPrisma(condition: Condition): Sql {
  const { strings, values } = templateOf(condition, 'Prisma');
  return new Sql(strings, values);
}
