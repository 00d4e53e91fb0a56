import type { GraphQLFieldResolver, GraphQLObjectType, GraphQLResolveInfo, GraphQLSchema } from 'graphql';
import { isAsyncIterable } from '../evaluator/filter/filter-collection.js';
import { wrappedSchemas } from '../method/resolver-errors.js';
import { AclError } from '../support/errors.js';
import { andThen, attempt, type Eventually, isThenable } from '../support/eventually.js';
import type { Visit } from './gate.js';

type Resolver = GraphQLFieldResolver<unknown, unknown>;
type Run = Visit['run'];

/** Whom an operation runs as. Nothing leaves it with the current caller. */
type VisitOf = (context: unknown) => Eventually<Visit | undefined>;

const here: Run = (work) => work();

/** Makes each resolver of the schema run as its operation's caller, and exchanges this library's errors. */
export function wrapResolvers(schema: GraphQLSchema, visitOf: VisitOf, forClient: (error: AclError) => Error): void {
  const runnerFor = oncePerExecution(visitOf);
  const fail = (error: unknown): never => {
    throw error instanceof AclError ? forClient(error) : error;
  };

  /** A resolver can also fail by returning an error, or a list with errors or promises in it. */
  const coverValue = (value: unknown): unknown => {
    if (value instanceof AclError) return forClient(value);
    if (isThenable(value)) return Promise.resolve(value).then(coverValue, fail);
    return Array.isArray(value) && value.some(mayFail) ? value.map(coverValue) : value;
  };

  const coverStream = (stream: unknown, run: Run): unknown => {
    if (!isAsyncIterable(stream)) return coverValue(stream);
    const iterator = stream[Symbol.asyncIterator]();
    const covered = {
      next: async () => attempt(() => run(() => iterator.next()), fail),
      return: async () => (await run(() => iterator.return?.())) ?? { done: true, value: undefined },
      throw: async (error: unknown) => run(() => iterator.throw?.(error)) ?? Promise.reject(error),
      [Symbol.asyncIterator]: () => covered,
    };
    return covered;
  };

  const wrap = (resolve: Resolver, cover: typeof coverStream): Resolver =>
    function (this: unknown, source, args, context, info) {
      // Two schemas may share a type. Each then goes by its own options.
      if (info.schema !== schema && wrappedSchemas.has(info.schema))
        return resolve.call(this, source, args, context, info);
      const start = (run: Run): unknown =>
        run(() => andThen(resolve.call(this, source, args, context, info), (value) => cover(value, run)));
      return attempt(() => andThen(runnerFor(context, info), start), fail);
    };

  for (const type of Object.values(schema.getTypeMap())) {
    // All schemas share the introspection types.
    if (type.name.startsWith('__') || !('getFields' in type)) continue;
    for (const field of Object.values((type as GraphQLObjectType).getFields())) {
      // A field without a resolver stays so, or the server's own `fieldResolver` would no longer be called.
      if (field.resolve) field.resolve = wrap(field.resolve, coverValue);
      if (field.subscribe) field.subscribe = wrap(field.subscribe, coverStream);
    }
  }
  wrappedSchemas.add(schema);
}

function mayFail(item: unknown): boolean {
  return isThenable(item) || item instanceof Error || Array.isArray(item);
}

/** An execution is known by its variables, which it has anew. A server may give many the same context. */
function oncePerExecution(visitOf: VisitOf): (context: unknown, info: GraphQLResolveInfo) => Eventually<Run> {
  const executions = new WeakMap<object, { readonly context: unknown; run: Eventually<Run> }>();
  return (context, { variableValues }) => {
    const known = executions.get(variableValues);
    if (known && known.context === context) return known.run;
    const execution: { context: unknown; run: Eventually<Run> } = {
      context,
      run: andThen(visitOf(context), (visit) => visit?.run ?? here),
    };
    executions.set(variableValues, execution);
    // From then on, a resolver that is not async need not wait. Its caller hears of a failure.
    if (isThenable(execution.run))
      execution.run.then(
        (run) => Object.assign(execution, { run }),
        () => {},
      );
    return execution.run;
  };
}
