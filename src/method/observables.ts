import { ContextSlot, currentContext, type InContext } from './context-slot.js';
import { forwardingView } from './forwarding-view.js';

// An Observable pushes: its operators run in the context of whoever emits, before any wrapper at its end hears of the
// value. So each subscription that a secured Observable makes, however deep, is bound to the context that made it.

interface Observable {
  subscribe(...observer: unknown[]): { unsubscribe(): void };
}

/** As RxJS tells one, so that it need not be imported. */
export function isObservable(value: unknown): value is Observable {
  const candidate = value as { subscribe?: unknown; lift?: unknown } | null | undefined;
  return typeof candidate?.subscribe === 'function' && typeof candidate.lift === 'function';
}

const insideSecured = new ContextSlot<true>();
const hooked = new WeakSet<object>();
const boundSubscribers = new WeakSet<object>();

/** The methods that subscribe to `this`, now or later, and so must be given the view. */
const SUBSCRIBING = new Set<unknown>(['pipe', 'lift', 'forEach', 'toPromise', 'asObservable', '@@observable']);

/** A view of the Observable whose operators run in `inContext`. Its observers run in the context that subscribed them. */
export function keepObservable<Target extends Observable>(target: Target, inContext: InContext): Target {
  hookSubscribe(target);
  const subscribe = (...given: unknown[]): unknown => {
    const observer = given.map(bindObserver);
    return insideSecured.run(true, () => inContext(() => target.subscribe(...observer)));
  };
  return forwardingView(target, (key) => {
    if (key === 'subscribe') return subscribe;
    const member: unknown = Reflect.get(target, key);
    const needsView = SUBSCRIBING.has(key) || key === Reflect.get(Symbol, 'observable');
    return typeof member !== 'function' || key === 'constructor' || needsView ? member : member.bind(target);
  });
}

/** Operators such as `merge` and `share` hide their sources in closures, so only `subscribe` itself sees them all. */
function hookSubscribe(observable: Observable): void {
  let base = observable;
  while (Object.getPrototypeOf(base)?.subscribe) base = Object.getPrototypeOf(base);
  if (hooked.has(base)) return;
  const { subscribe } = base;
  base.subscribe = function (...observer) {
    return subscribe.apply(this, insideSecured.getStore() ? observer.map(bindObserver) : observer);
  };
  hooked.add(base);
}

function bindObserver(observer: unknown): unknown {
  const inContext = currentContext();
  if (typeof observer === 'function') return (value: unknown) => inContext(() => observer(value));
  if (typeof observer !== 'object' || observer === null || boundSubscribers.has(observer)) return observer;
  // A Subscriber is also its subscription, so it must stay the same object. Any other observer may be shared.
  const bound = 'add' in observer && 'remove' in observer && 'closed' in observer ? observer : {};
  for (const key of ['next', 'error', 'complete']) {
    const handler: unknown = Reflect.get(observer, key);
    if (typeof handler !== 'function') continue;
    Reflect.set(bound, key, (...args: unknown[]) => inContext(() => handler.apply(observer, args)));
  }
  boundSubscribers.add(bound);
  return bound;
}

/** Subscribes once the rules have passed. A refusal goes to the observer's `error`. */
export function subscribeLater(result: Promise<unknown>, given: readonly unknown[]): { unsubscribe(): void } {
  let subscription: { unsubscribe(): void } | undefined;
  let closed = false;
  const [first, onError] = given as [{ error?: (error: unknown) => void } | undefined, unknown];
  result
    .then((observable) => {
      if (!closed) subscription = (observable as Observable).subscribe(...given);
    })
    .catch((error: unknown) => {
      if (closed) return;
      if (typeof first?.error === 'function') first.error(error);
      else if (typeof onError === 'function') onError(error);
      else throw error;
    });
  return {
    unsubscribe() {
      closed = true;
      subscription?.unsubscribe();
    },
  };
}
