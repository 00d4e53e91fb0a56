import { Readable } from 'node:stream';
import { isAsyncIterable } from '../evaluator/filter-collection.js';
import { isThenable } from '../expression/eventually.js';

export type InContext = <Result>(work: () => Result) => Result;

/** A stream does its work when it is read, which may be in another caller's context. This keeps it in its own. */
export function keepContext<Value>(value: Value, inContext: InContext): Value {
  if (!isAsyncIterable(value) || isThenable(value) || value instanceof ReadableStream) return value;
  if (value instanceof Readable) {
    const read = value._read.bind(value);
    value._read = (size) => inContext(() => read(size));
    return value;
  }
  return boundTo(value, inContext);
}

function boundTo<Target extends object>(target: Target, inContext: InContext): Target {
  // Over a stand-in, since a proxy may not change what a frozen object gives.
  return new Proxy(Object.create(target), {
    get(_, key) {
      const member: unknown = Reflect.get(target, key);
      if (typeof member !== 'function' || key === 'constructor') return member;
      return (...args: unknown[]) => {
        const result = inContext(() => member.apply(target, args));
        return key === Symbol.asyncIterator ? boundTo(result, inContext) : result;
      };
    },
  });
}

/** Stands in for a stream that can only be had after the rules have passed. */
export function pendingStream(open: () => Promise<unknown>): AsyncGenerator<unknown, unknown, unknown> {
  let opened: Promise<AsyncIterator<unknown, unknown, unknown>> | undefined;
  let closed = false;
  const iterator = (): NonNullable<typeof opened> => {
    opened ??= open().then((stream) =>
      isAsyncIterable(stream)
        ? stream[Symbol.asyncIterator]()
        : Readable.from((stream ?? []) as unknown[])[Symbol.asyncIterator](),
    );
    return opened;
  };
  const stream = {
    next: async (value: unknown) => (closed ? { done: true, value: undefined } : (await iterator()).next(value)),
    async return(value: unknown) {
      closed = true;
      await (await opened?.catch(() => undefined))?.return?.(value);
      return { done: true, value };
    },
    async throw(error: unknown) {
      await stream.return(undefined);
      throw error;
    },
    [Symbol.asyncIterator]: () => stream,
  };
  return stream as AsyncGenerator<unknown, unknown, unknown>;
}

/** Lets go of a result that the caller will never get. */
export function discard(value: unknown): void {
  if (value instanceof Readable) value.destroy();
  else if (isAsyncIterable(value)) (async () => value[Symbol.asyncIterator]().return?.())().catch(() => undefined);
}
