import { readFile, writeFile } from 'node:fs/promises';
import type { Figure } from './figure.js';

interface Setting {
  /** The major version. */
  readonly postgres: number;
  /** Each way. */
  readonly delayMs: number;
}

/** What one section gave in one setting. */
export interface Result extends Setting {
  readonly section: string;
  readonly runs: number;
  /** The size of the workload, the programs and the machine. */
  readonly conditions: string;
  readonly roundTripMs?: number;
  readonly remarks: readonly string[];
  readonly figures: readonly Figure[];
}

/** The figures that docs/reference/performance.md shows. */
const FILE = new URL('results.json', import.meta.url);

export function nameOf({ postgres, delayMs }: Setting): string {
  return `PostgreSQL ${postgres}${delayMs ? ` with ${delayMs} ms of delay each way` : ''}`;
}

export async function readResults(): Promise<Result[]> {
  return JSON.parse(await readFile(FILE, 'utf8'));
}

/** Replaces the result of the same section and setting. Loopback and the newest server come first. */
export function withResult(results: readonly Result[], result: Result, sections: readonly string[]): Result[] {
  const others = results.filter((each) => each.section !== result.section || nameOf(each) !== nameOf(result));
  return [...others, result]
    .filter(({ section }) => sections.includes(section))
    .sort(
      (a, b) =>
        a.delayMs - b.delayMs || b.postgres - a.postgres || sections.indexOf(a.section) - sections.indexOf(b.section),
    );
}

/** A line for each figure, so that a diff can be read. */
export async function writeResults(results: readonly Result[]): Promise<void> {
  const line = (value: object): string =>
    JSON.stringify(value, (_, each) => (typeof each === 'number' ? Number(each.toPrecision(6)) : each));
  const blocks = results.map(
    ({ figures, ...rest }) => `${line(rest).slice(0, -1)},"figures":[\n  ${figures.map(line).join(',\n  ')}\n]}`,
  );
  await writeFile(FILE, `[\n${blocks.join(',\n')}\n]\n`);
}
