import type { ModulesContainer } from '@nestjs/core';
import type { GraphQLResolveInfo, GraphQLSchema } from 'graphql';
import { conceal } from '../method/resolver-errors.js';
import type { Security } from '../method/security.js';
import { type Gate, type Settings, type Visit, visitBy } from './gate.js';
import { wrapResolvers } from './graphql-resolvers.js';
import { socketGate, socketRequestIn } from './graphql-socket.js';
import { guardRule } from './request-rules.js';

// Nothing here loads @nestjs/graphql or graphql, which an application may not have.

/** What `AclModule` does for the resolvers of an application. */
export class NestGraphql {
  readonly #settings: Settings;
  readonly #gate: () => Gate<object>;
  #socketGate: ReturnType<typeof socketGate> | undefined;

  constructor(settings: Settings, gate: () => Gate<object>) {
    this.#settings = settings;
    this.#gate = gate;
  }

  /** In the schema, because Nest runs no exception filter for a field resolver, and no middleware for a WebSocket. */
  wrapSchemas(modules: ModulesContainer): void {
    const providers = [...modules.values()].flatMap((module) => [...module.providers.values()]);
    for (const { metatype, instance } of providers) {
      const schema = metatype?.name === 'GraphQLSchemaHost' && schemaIn(instance);
      if (!schema) continue;
      wrapResolvers(
        schema,
        (context) => this.#admitSocket(context),
        (error) => conceal(error, this.#settings.onError),
      );
    }
  }

  /** A rule for a resolver, to be given that resolver's arguments. */
  guard(rule: unknown): (resolverArgs: readonly unknown[]) => Promise<void> {
    const enforce = guardRule(this.#settings.security as Security, rule);
    return (resolverArgs) => {
      // A federation's reference resolver gets no arguments.
      const [parent, args, context, info] = resolverArgs.length === 3 ? resolverArgs.toSpliced(1, 0, {}) : resolverArgs;
      const { parentType, fieldName } = info as GraphQLResolveInfo;
      const params = paramsOf(parent, args as object, info as GraphQLResolveInfo, resolverArgs.length === 3);
      const check = (): Promise<void> => enforce(`${parentType.name}.${fieldName}`, params);
      const request = Object(context).req;
      const visit = request && this.#gate().visitOf(request);
      return visit ? visit.run(check) : check();
    };
  }

  /** An HTTP request already runs as its caller. An operation on a WebSocket is let in here as such a request is. */
  #admitSocket(context: unknown): Promise<Visit> | undefined {
    const request = socketRequestIn(Object(context));
    if (!request) return undefined;
    this.#socketGate ??= socketGate(this.#settings);
    const security = this.#settings.security as Security;
    return this.#socketGate.admit(request).catch((error: unknown) => {
      if (security.runtime.settings.strict) throw error;
      // The application may authenticate its sockets in a way of its own. Every rule refuses an operation with no caller.
      security.runtime.warnOnce(
        'A GraphQL operation on a WebSocket failed the token check or the request rules, and runs with no caller. ' +
          'Set strict: true to refuse it.',
      );
      return visitBy(security, undefined, {});
    });
  }
}

function schemaIn(host: unknown): GraphQLSchema | undefined {
  try {
    return (host as { schema: GraphQLSchema }).schema;
  } catch {
    // A federation's gateway has no schema of its own.
    return undefined;
  }
}

/** An argument that was left out is null. `parent` is always the server's object, so that no client can supply it. */
function paramsOf(parent: unknown, args: object, info: GraphQLResolveInfo, isReference: boolean): object {
  if (isReference) return { parent };
  const declared = info.parentType.getFields()[info.fieldName]?.args.map(({ name }) => name) ?? [];
  // Nest renames an argument to the property of an @ArgsType class, and then its old name must not read as null.
  const isRenamed = Object.keys(args).some((name) => !declared.includes(name));
  const absent = Object.fromEntries(isRenamed ? [] : declared.map((name) => [name, null]));
  return { ...absent, ...args, ...(info.path.prev && { parent }) };
}
