import { isAsyncIterable } from '../evaluator/filter/filter-collection.js';
import { sharedByCopies } from '../support/copies.js';
import { invalid } from '../support/errors.js';
import { attempt, isThenable } from '../support/eventually.js';
import { warn } from '../support/warn.js';
import { disguise } from './disguise.js';
import { type Call, guardedCall } from './guarded-call.js';
import type { Guard } from './guards.js';
import { pendingResult, pendingStream } from './pending-result.js';
import { isBareResolverCall, throwConcealed } from './resolver-errors.js';
import type { Ambient, Runtime } from './runtime.js';

export type Method = (this: unknown, ...args: never[]) => unknown;

interface Hooks {
  /** Is told the `this` of each guarded call, before its rules run. */
  readonly onCall?: (self: unknown) => void;
  /** Gives what to hand out in place of a result. */
  readonly exchange?: (result: unknown) => unknown;
}

const layers = sharedByCopies(
  'layers',
  () => new WeakMap<Method, { runtime: Runtime; inner: Method; guards: readonly Guard[] }>(),
);

export function guardsOn(method: Method): readonly Guard[] {
  return layers.get(method)?.guards ?? [];
}

/** Wraps a function in guards. Guards that are added to a wrapper join its own, so that they all run in one order. */
export function secureFunction(
  runtime: Runtime,
  method: Method,
  added: readonly Guard[],
  name: string,
  hooks: Hooks = {},
): Method {
  const layer = layers.get(method);
  const { inner, guards } =
    layer?.runtime === runtime
      ? { inner: layer.inner, guards: [...added, ...layer.guards] }
      : { inner: method, guards: added };
  const isOpen = guards.every(({ kind }) => kind === 'permitAll');
  const wrapper = isOpen ? passThrough(runtime, inner, hooks) : guarded(runtime, inner, guards, name, hooks);
  layers.set(wrapper, { runtime, inner, guards });
  return disguise(wrapper, method);
}

function passThrough(runtime: Runtime, inner: Method, { exchange }: Hooks): Method {
  return function (...args) {
    const ambient = runtime.storage.getStore() ?? {};
    return runtime.keepContext(inner.apply(this, args), ambient, exchange);
  };
}

function guarded(runtime: Runtime, inner: Method, guards: readonly Guard[], name: string, hooks: Hooks): Method {
  const applyGuards = guardedCall(runtime, guards, name, inner.length);
  const call: Start = (self, args, ambient, body = (kept) => inner.apply(self, kept as never[])) => {
    hooks.onCall?.(self);
    const keep = (value: unknown): unknown => runtime.keepContext(value, ambient ?? {}, hooks.exchange);
    const parts = { self, args, ambient, body, keep };
    return isBareResolverCall(args) ? attempt(() => applyGuards(parts), throwConcealed) : applyGuards(parts);
  };

  const form = (inner as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  if (form === 'AsyncFunction') {
    return async function (...args) {
      return call(this, args, runtime.storage.getStore());
    };
  }
  if (form === 'AsyncGeneratorFunction') {
    return function (...args) {
      const ambient = runtime.storage.getStore();
      return pendingStream(async () => runtime.storage.run(ambient ?? {}, () => call(this, args, ambient)));
    };
  }
  if (!runtime.settings.strict) return notAsync(runtime, inner, call, name);
  throw invalid(
    `${name} is not async, so it cannot wait for its rule. Make it async, or #private if it is a helper. ` +
      "If another library's decorator wraps it, put the rule below that decorator.",
  );
}

type Start = (self: unknown, args: readonly unknown[], ambient: Ambient | undefined, body?: Call['body']) => unknown;

/** Stays synchronous for as long as the rules allow it. A refusal, or a rule that must wait, makes it give a promise. */
function notAsync(runtime: Runtime, inner: Method, call: Start, name: string): Method {
  let isKnownAsync = false;
  let warned = false;
  const warnOnce = (): void => {
    if (warned) return;
    warned = true;
    warn(
      `${name} is not async, but its rule may make it return a promise, which is truthy and does not throw. ` +
        'Make it async or #private. createSecurity({ strict: true }) refuses such a method.',
    );
  };

  return function (...args) {
    let gave: 'throw' | 'promise' | 'other' | undefined;
    const body = (kept: readonly unknown[]): unknown => {
      gave = 'throw';
      const returned = inner.apply(this, kept as never[]);
      gave = isThenable(returned) && !isAsyncIterable(returned) ? 'promise' : 'other';
      isKnownAsync = isThenable(returned) || isAsyncIterable(returned);
      if (!isKnownAsync) warnOnce();
      return returned;
    };
    const warnUnlessAsync = (): void => {
      if (!isKnownAsync) warnOnce();
    };

    let result: unknown;
    try {
      result = call(this, args, runtime.storage.getStore(), body);
    } catch (error) {
      warnUnlessAsync();
      if (gave === 'throw') throw error;
      result = Promise.reject(error);
    }
    if (gave === 'promise') return result;
    if (result instanceof Promise) return pendingResult(result.finally(warnUnlessAsync), () => gave === 'promise');
    warnUnlessAsync();
    return result;
  };
}
