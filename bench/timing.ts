export type Work = () => unknown;

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
}

/** Median milliseconds for each piece of work. They take turns, so that a change in the machine's pace hits them all. */
export async function compare<const Works extends readonly Work[]>(
  works: Works,
  { rounds = 15, sliceMs = 60 } = {},
): Promise<{ [Index in keyof Works]: number }> {
  const samples = works.map((): number[] => []);
  // Round 0 only warms up.
  for (let round = 0; round <= rounds; round++) {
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
