const started = performance.now();

/** Says what is going on. */
export function note(text: string): void {
  console.error(`[${((performance.now() - started) / 1000).toFixed(0).padStart(4)} s] ${text}`);
}
