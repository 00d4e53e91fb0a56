import { isAsyncIterable } from '../evaluator/filter-collection.js';
import { andThen, attempt, type Eventually, fold, isThenable } from '../expression/eventually.js';
import { Enforcer } from './enforce.js';
import type { Check, Guard } from './guards.js';
import type { Ambient, Runtime } from './runtime.js';
import { discard, keepContext, pendingStream } from './streams.js';

export type Method = (this: unknown, ...args: never[]) => unknown;

const BEFORE: readonly Guard['kind'][] = ['denyAll', 'secured', 'rolesAllowed', 'allowed', 'preAuthorize'];

const layers = new WeakMap<Method, { runtime: Runtime; inner: Method; guards: readonly Guard[] }>();

export function guardsOn(method: Method): readonly Guard[] {
  return layers.get(method)?.guards ?? [];
}

/** Wraps a function in guards. Guards that are added to a wrapper join its own, so that they all run in one order. */
export function secureFunction(runtime: Runtime, method: Method, added: readonly Guard[], name: string): Method {
  const layer = layers.get(method);
  const { inner, guards } =
    layer?.runtime === runtime
      ? { inner: layer.inner, guards: [...added, ...layer.guards] }
      : { inner: method, guards: added };
  const isOpen = guards.every(({ kind }) => kind === 'permitAll');
  const wrapper = isOpen ? passThrough(inner) : guarded(runtime, inner, guards, name);
  copyMetadata(method, wrapper);
  layers.set(wrapper, { runtime, inner, guards });
  return wrapper;
}

function passThrough(inner: Method): Method {
  return function (...args) {
    return inner.apply(this, args);
  };
}

function guarded(runtime: Runtime, inner: Method, guards: readonly Guard[], name: string): Method {
  const checks = guards.filter((guard): guard is Check => 'test' in guard);
  const checksOf = (...kinds: readonly Guard['kind'][]): Check[] => checks.filter(({ kind }) => kinds.includes(kind));
  const [preFilters, before] = [checksOf('preFilter'), checksOf(...BEFORE)];
  const [postFilters, afterwards] = [checksOf('postFilter'), checksOf('postAuthorize')];
  const steps = guards.filter((guard) => guard.kind === 'after');
  const fallback = guards.findLast((guard) => guard.kind === 'onDenied');
  const form = (inner as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  let warned = false;

  function invoke(self: unknown, args: readonly unknown[]): unknown {
    const result = inner.apply(self, args as never[]);
    if (!form && !warned && !isThenable(result) && !isAsyncIterable(result)) {
      warned = true;
      process.emitWarning(
        `${name} is not async, but its rule makes it return a promise. Make it async or #private.`,
        'AclWarning',
      );
    }
    return result;
  }

  function finish(enforcer: Enforcer, args: readonly unknown[], returned: unknown): Eventually<unknown> {
    const { authorizer } = enforcer;
    const result = keepContext(returned, (work) => runtime.storage.run(authorizer.ambient, work));
    if (postFilters.length + afterwards.length + steps.length === 0) return result;
    return attempt(
      () => {
        const filtered = fold(postFilters, result, (items, check) => enforcer.filter(check, items, args));
        const allowed = fold(afterwards, filtered, (value, check) =>
          andThen(enforcer.require(check, args, value), () => value),
        );
        return fold(steps, allowed, (returnObject, { step }) => step({ authorizer, args, returnObject }));
      },
      (error) => {
        discard(returned);
        throw error;
      },
    );
  }

  async function call(self: unknown, given: readonly unknown[], ambient: Ambient | undefined): Promise<unknown> {
    const enforcer = new Enforcer(runtime, ambient, name, checks[0]);
    try {
      const filtered = fold(preFilters, given, (args, check) => enforcer.filterArgument(check, args));
      const allowed = fold(before, filtered, (args, check) => andThen(enforcer.require(check, args), () => args));
      const args = isThenable(allowed) ? await allowed : allowed;
      const result = finish(enforcer, args, await invoke(self, args));
      return isThenable(result) ? await result : result;
    } catch (error) {
      if (!fallback || !enforcer.refusal || error !== enforcer.refusal) throw error;
      return fallback.handler({
        error: enforcer.refusal,
        authentication: enforcer.authorizer.identity.given,
        args: [...given],
      });
    }
  }

  return function (...args) {
    const ambient = runtime.storage.getStore();
    if (form === 'AsyncFunction') return call(this, args, ambient);
    if (form === 'AsyncGeneratorFunction') {
      return pendingStream(() => runtime.storage.run(ambient ?? {}, () => call(this, args, ambient)));
    }
    // Whether a plain function gives a promise or a stream is not known until it has run, so this is both.
    const result = call(this, args, ambient);
    result.catch(() => undefined);
    return Object.assign(
      result,
      pendingStream(() => result),
    );
  };
}

interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** Keeps the name, and what other decorators have put on the function, directly or through reflect-metadata. */
function copyMetadata(from: Method, to: Method): void {
  const { prototype: _, arguments: _arguments, caller: _caller, ...own } = Object.getOwnPropertyDescriptors(from);
  Object.defineProperties(to, own);
  const reflect = Reflect as unknown as MetadataApi;
  for (const key of reflect.getOwnMetadataKeys?.(from) ?? [])
    reflect.defineMetadata(key, reflect.getOwnMetadata(key, from), to);
}
