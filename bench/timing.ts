export type Work = () => unknown;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const [low = Number.NaN, high = Number.NaN] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return (low + high) / 2;
}

export interface Turns {
  readonly rounds?: number;
  /** A turn repeats its work for this long. */
  readonly sliceMs?: number;
  /** No further round begins after this long, once there have been `leastRounds`. */
  readonly budgetMs?: number;
  readonly leastRounds?: number;
  /** Leave it out for slow work that has just run, to have its answer checked. */
  readonly warmUp?: boolean;
}

/** Median milliseconds for each piece of work. They take turns, so that a change in the machine's pace hits them all. */
export async function compare<const Works extends readonly Work[]>(
  works: Works,
  { rounds = 15, sliceMs = 60, budgetMs = Number.POSITIVE_INFINITY, leastRounds = 3, warmUp = true }: Turns = {},
): Promise<{ -readonly [Index in keyof Works]: number }> {
  const samples = works.map((): number[] => []);
  const deadline = performance.now() + budgetMs;
  // Round 0 only warms up.
  for (let round = warmUp ? 0 : 1; round <= rounds; round++) {
    if (round > leastRounds && performance.now() > deadline) break;
    for (const [index, work] of works.entries()) {
      const end = performance.now() + sliceMs * (round === 0 ? 5 : 1);
      do {
        const start = performance.now();
        await work();
        if (round > 0) samples[index]?.push(performance.now() - start);
      } while (performance.now() < end);
    }
  }
  return samples.map(median) as { [Index in keyof Works]: number };
}

export async function timed(work: Work): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** The same numbers on every run, from 1 to `max`. */
export function scattered(max: number): () => number {
  let state = 1;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return 1 + (state % max);
  };
}

export function heapUsed(): number {
  globalThis.gc?.();
  return process.memoryUsage().heapUsed;
}
