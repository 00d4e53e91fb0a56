import { invalid } from '../support/errors.js';
import { isRecord } from '../support/parse.js';
import { isObjectPrototype } from '../support/realms.js';
import { show } from '../support/text.js';
import { compileGuards } from './compile-guards.js';
import { methodsOf } from './decorators.js';
import { forwardingView } from './forwarding-view.js';
import { type Guard, notReplacedBy, offerAlternatives } from './guards.js';
import type { Runtime } from './runtime.js';
import { guardsOn, type Method, secureFunction } from './secure-function.js';

export interface ProtectOptions {
  /** Refuses every call of a method that has no rule. */
  readonly denyByDefault?: boolean | undefined;
}

function matches(pattern: string, name: string): boolean {
  const parts = pattern.split('*').map((part) => part.replace(/[^\w]/g, '\\$&'));
  return new RegExp(`^${parts.join('.*')}$`, 's').test(name);
}

/** The `Object.prototype` that the object inherits from. Under Jest, Node's own classes have another than ours. */
function rootOf(object: object | null): object {
  if (!object) return Object.prototype;
  return isObjectPrototype(object) ? object : rootOf(Object.getPrototypeOf(object));
}

/** A view of a service whose methods are guarded. They run on the service itself, so its private fields work. */
export function protect<Service extends object>(
  runtime: Runtime,
  service: Service,
  rules: unknown,
  { denyByDefault }: ProtectOptions,
): Service {
  if (typeof service !== 'object' || service === null)
    throw invalid(`service must be an object, but is ${show(service)}.`);
  if (!isRecord(rules)) throw invalid(`rules must be a plain object, by method name, but is ${show(rules)}.`);
  const names = [...methodsOf(service).keys()].filter((key) => typeof key === 'string');
  const byPattern = Object.entries(rules).map(([pattern, given]) => {
    if (!names.some((name) => matches(pattern, name))) {
      throw invalid(`rules has ${show(pattern)}, which matches no method. Known: ${names.join(', ')}.`);
    }
    const spelledOut = isRecord(given) && !('manager' in given) ? given : { preAuthorize: given };
    return { pattern, guards: compileGuards(runtime, spelledOut, `rules[${show(pattern)}]`) };
  });
  const denyAll = compileGuards(runtime, { denyAll: true }, 'denyByDefault');

  // A name stands to the patterns that match it as a method stands to its class.
  const guardsOf = (name: string): Guard[] => {
    const own = byPattern.find(({ pattern }) => pattern === name)?.guards ?? [];
    const general = byPattern.flatMap(({ pattern, guards }) =>
      pattern !== name && matches(pattern, name) ? guards : [],
    );
    offerAlternatives(own, general);
    return [...notReplacedBy(own, general, !runtime.settings.strict), ...own];
  };

  const wrappers = new Map<string | symbol, { method: unknown; wrapper: Method }>();
  const wrap = (key: string | symbol, method: Method): Method => {
    const listed = guardsOf(typeof key === 'string' ? key : '');
    const hasRule = [...listed, ...guardsOn(method)].some(({ kind }) => kind !== 'after' && kind !== 'onDenied');
    const guards = denyByDefault && !hasRule ? [...denyAll, ...listed] : listed;
    const name = `${service.constructor?.name ?? 'service'}.${String(key)}`;
    const exchange = (result: unknown): unknown => (result === service ? view : result);
    return secureFunction(runtime, method, guards, name, { exchange }).bind(service);
  };

  const root = rootOf(service);
  const view = forwardingView(service, (key) => {
    const method: unknown = Reflect.get(service, key);
    if (typeof method !== 'function' || key === 'constructor' || method === Reflect.get(root, key)) return method;
    if (wrappers.get(key)?.method !== method) wrappers.set(key, { method, wrapper: wrap(key, method as Method) });
    return wrappers.get(key)?.wrapper;
  });
  // A method is wrapped when it is first read, and strict must refuse one that is not async before that.
  if (runtime.settings.strict) for (const key of methodsOf(service).keys()) Reflect.get(view, key);
  return view;
}
