import { AsyncLocalStorage } from 'node:async_hooks';
import { sharedByCopies } from '../support/copies.js';

interface Frame {
  readonly slot: object;
  readonly value: unknown;
  readonly outer: Frame | undefined;
}

// Shared, so that a stream which one copy has secured also keeps the callers of the others.
const frames = sharedByCopies('frames', () => new AsyncLocalStorage<Frame | undefined>());

export type InContext = <Result>(work: () => Result) => Result;

/** Runs later work with what every slot holds now. */
export function currentContext(): InContext {
  const frame = frames.getStore();
  return (work) => frames.run(frame, work);
}

/** Like `AsyncLocalStorage`, of which all slots share one: before Node 24, each of those slows every promise for good. */
export class ContextSlot<Value> {
  getStore(): Value | undefined {
    let frame = frames.getStore();
    while (frame && frame.slot !== this) frame = frame.outer;
    return frame?.value as Value | undefined;
  }

  run<Result>(value: Value, work: () => Result): Result {
    const current = frames.getStore();
    return frames.run({ slot: this, value, outer: current?.slot === this ? current.outer : current }, work);
  }
}
