import { GraphQLError, type GraphQLSchema, versionInfo } from 'graphql';
import { z } from 'zod';
import { conceal, wrappedSchemas } from '../method/resolver-errors.js';
import type { Names } from '../method/rule-types.js';
import { checkAcl } from '../method/runtime.js';
import { runtimeOf, type Security } from '../method/security.js';
import type { SecurityAcl } from '../method/security-options.js';
import type { Caller } from '../model/caller.js';
import { type AclError, asAclError, invalid } from '../support/errors.js';
import { oldPeer } from '../support/old-peer.js';
import { callback, parse, refuseOptions } from '../support/parse.js';
import { show } from '../support/text.js';
import { type Visit, visitBy } from './gate.js';
import { wrapResolvers } from './graphql-resolvers.js';

/** `Context` is the server's own context of an operation. */
export interface GraphqlOptions<Context, N extends Names = Names> {
  readonly security: Security<N>;
  /** Finds the caller of an operation. Without this option, resolvers run as the current caller. */
  readonly caller?: ((context: Context) => Caller | null | undefined | Promise<Caller | null | undefined>) | undefined;
  /** The tenant's ACL for an operation. It needs `caller`. */
  readonly acl?: ((context: Context, caller: Caller | undefined) => SecurityAcl | Promise<SecurityAcl>) | undefined;
  /** Hears of each error that becomes `INTERNAL_SERVER_ERROR`. The default is `console.error`. */
  readonly onError?: ((error: AclError) => unknown) | undefined;
}

const optionsSchema = z.strictObject({
  security: z.unknown().optional(),
  caller: callback<(context: unknown) => Promise<Caller | null | undefined>>().optional(),
  acl: callback<(context: unknown, caller: Caller | undefined) => unknown>().optional(),
  onError: callback<(error: AclError) => unknown>().optional(),
});

/**
 * Makes the schema's resolvers run as their operation's caller, and turns this library's errors into `GraphQLError`s
 * that tell nothing but a code. It changes the schema, and returns it.
 */
export function secureSchema<Schema extends GraphQLSchema, Context, N extends Names>(
  schema: Schema,
  options: GraphqlOptions<Context, N>,
): Schema;
export function secureSchema(schema: GraphQLSchema, options: unknown, ...extra: unknown[]): GraphQLSchema {
  refuseOptions(extra, 'After its second argument, secureSchema');
  // An older GraphQLError would drop the code.
  if (versionInfo.major < 16) throw oldPeer('secureSchema', 'graphql', 16);
  if (typeof schema?.getTypeMap !== 'function')
    throw invalid(`schema must be a GraphQLSchema, but is ${show(schema)}.`);
  const { security, caller, acl, onError } = parse(optionsSchema, options, 'options');
  runtimeOf(security, 'options.security');
  if (acl && !caller) throw invalid('options.acl needs options.caller. Or pass the ACL to security.runAs.');
  // The first call's `caller` would win, whatever the second said.
  if (wrappedSchemas.has(schema)) throw invalid('This schema is already secured. Build another for other options.');

  async function identify(context: unknown): Promise<Visit> {
    try {
      const found = (await caller?.(context)) ?? undefined;
      const tenant = acl && checkAcl(await acl(context, found), 'What options.acl returned');
      return visitBy(security as Security, found, { acl: tenant });
    } catch (error) {
      throw asAclError(error, 'AUTHENTICATION_FAILED', 'Finding the caller failed');
    }
  }

  wrapResolvers(schema, caller ? identify : () => undefined, (error) => {
    const { message, stack, extensions } = conceal(error, onError);
    // With an originalError that is no GraphQLError, Yoga would mask it.
    return Object.assign(new GraphQLError(message, { extensions: { ...extensions } }), { stack });
  });
  return schema;
}
