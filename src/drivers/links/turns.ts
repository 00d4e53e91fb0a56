import { sharedByCopies } from '../../support/copies.js';

// biome-ignore lint/suspicious/noExplicitAny: any method will do.
type Method = (...args: any[]) => unknown;

/** What the application's own call gives while it waits. `later` makes that call in its turn, and settles as it does. */
export type Deferred = (later: (use?: (result: unknown) => unknown) => Promise<unknown>, args: unknown[]) => unknown;

interface Queue {
  readonly direct: Method;
  readonly restore: () => void;
  last: Promise<unknown>;
  length: number;
}

const queues = sharedByCopies('turns', () => new WeakMap<object, Queue>());

/**
 * Gives `work` a connection to itself, by having every other call of `method` wait its turn. Without this, a refused
 * write's `rollback to savepoint` would undo a statement that the application had sent in between. And after the
 * application's `rollback`, the rest of a write would be committed statement by statement.
 */
export function inTurn<Name extends string, Target extends Record<Name, Method>, Result>(
  target: Target,
  method: Name,
  work: (direct: Target[Name]) => Result | PromiseLike<Result>,
  deferred: Deferred = (later) => later(),
): Promise<Result> {
  const queue = queues.get(target) ?? open(target, method, deferred);
  queue.length++;
  const done = queue.last.then(() => work(queue.direct as Target[Name]));
  const leave = (): void => {
    if (--queue.length === 0) queue.restore();
  };
  queue.last = done.then(leave, leave);
  return done;
}

/** Settles once all that is now in line for the target has had its turn. */
export function afterTurns(target: object): Promise<unknown> | undefined {
  return queues.get(target)?.last;
}

function open<Name extends string>(target: Record<Name, Method>, method: Name, deferred: Deferred): Queue {
  const [original, isOwn] = [target[method], Object.hasOwn(target, method)];
  const restore = (): void => {
    queues.delete(target);
    if (isOwn) target[method] = original;
    else delete (target as Partial<typeof target>)[method];
  };
  const queue = { direct: original.bind(target), restore, last: Promise.resolve(), length: 0 };
  queues.set(target, queue);
  target[method] = (...args) =>
    deferred((use = (result) => result) => inTurn(target, method, (direct) => use(direct(...args)), deferred), args);
  return queue;
}
