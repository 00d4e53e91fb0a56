import assert from 'node:assert/strict';
import { answerIn, type Row } from './queries.js';
import { compare, type Turns, timed } from './timing.js';

export type Read = () => Promise<Row[]>;

export interface Timing {
  readonly ms: number;
  /** The server cancelled the read, so it has no answer, and would have taken longer. */
  readonly isCutShort?: true;
}

/** The `statement_timeout` for reads that may be very slow. */
export const TIMEOUT_MS = 3000;

/** A read that takes longer than this is left out of the turns, and timed once. */
const SLOW_MS = 1000;

function isTimeout(error: unknown): boolean {
  return error instanceof Error && ((error as { code?: string }).code === '57014' || isTimeout(error.cause));
}

const unlessCancelled = (read: Read): Promise<Row[] | undefined> =>
  read().catch((error: unknown) => (isTimeout(error) ? undefined : Promise.reject(error)));

/** Checks that each read gives the answer of the first, and then times them in turns. */
export async function checkedTurns(
  name: string,
  reads: readonly Read[],
  turns: Turns,
): Promise<{ answer: Row[]; timings: Timing[] }> {
  const timings = new Map<Read, Timing>();
  let answer: Row[] | undefined;
  for (const [index, read] of reads.entries()) {
    const start = performance.now();
    const rows = await (index === 0 ? read() : unlessCancelled(read));
    const ms = performance.now() - start;
    answer ??= rows ?? [];
    if (rows) assert.deepEqual(answerIn(rows), answerIn(answer), `${name}: read ${index + 1} gives another answer.`);
    if (!rows) timings.set(read, { ms: TIMEOUT_MS, isCutShort: true });
    else if (ms > SLOW_MS) {
      // It may only have been slow because it found nothing in the buffers.
      const again = await timed(() => unlessCancelled(read));
      if (again > SLOW_MS) timings.set(read, { ms: Math.min(ms, again) });
    }
  }
  const quick = reads.filter((read) => !timings.has(read));
  const times = await compare(quick, { ...turns, warmUp: false });
  return { answer: answer ?? [], timings: reads.map((read) => timings.get(read) ?? { ms: times.shift() ?? 0 }) };
}
