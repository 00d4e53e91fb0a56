import { median } from './timing.js';

/** One result. Lower is always better. */
export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  /** The measurements behind the value. */
  readonly detail: string;
  readonly required?: number | undefined;
  readonly aim?: number | undefined;
  /** The work was cut short, so the true value is higher. */
  readonly isCutShort?: boolean | undefined;
  /** Whether it belongs in the table of targets. */
  readonly isTarget?: boolean;
  /** It is one of many cases. The largest stands for them all among the targets, under this name. */
  readonly caseOf?: string | undefined;
  /** In the comparison with rivals: who did the work, and in how many statements. */
  readonly by?: string;
  readonly queries?: number;
  /** The lowest and the highest value, if there were several runs. */
  readonly spread?: readonly [number, number];
}

export function formatNumber(value: number, digits = 3): string {
  return value.toLocaleString('en', { maximumSignificantDigits: digits });
}

export function formatMs(ms: number): string {
  return ms < 0.01 ? `${(ms * 1000).toPrecision(3)} µs` : `${formatNumber(ms)} ms`;
}

export function ratio(name: string, ms: number, baselineMs: number, required?: number): Figure {
  return { name, value: ms / baselineMs, unit: '×', detail: `${formatMs(ms)} / ${formatMs(baselineMs)}`, required };
}

export function target(name: string, ms: number, baselineMs: number, required?: number, aim?: number): Figure {
  return { ...ratio(name, ms, baselineMs, required), aim, isTarget: true };
}

export function fallsShort({ value, required, isCutShort }: Figure): boolean {
  return required !== undefined && (isCutShort === true || !(value <= required));
}

/** For each figure the median of the runs, with the detail of the run that came closest to it. */
export function medianOfRuns(runs: readonly (readonly Figure[])[]): Figure[] {
  const [first = []] = runs;
  if (runs.length === 1) return [...first];
  return first.map(({ name, by }) => {
    const all = runs.flat().filter((figure) => figure.name === name && figure.by === by);
    const values = all.map(({ value }) => value);
    const middle = all.toSorted((a, b) => a.value - b.value)[all.length >> 1] as Figure;
    return { ...middle, value: median(values), spread: [Math.min(...values), Math.max(...values)] };
  });
}

/** Adds a target for each set of cases: the largest of them, which it names. */
export function withLargestCases(figures: readonly Figure[]): Figure[] {
  const names = new Set(figures.flatMap(({ caseOf }) => caseOf ?? []));
  const largest = [...names].map((name): Figure => {
    const cases = figures.filter(({ caseOf }) => caseOf === name);
    const worst = cases.reduce((a, b) => (b.value > a.value ? b : a));
    const detail = `${worst.name}: ${worst.detail}; the largest of ${cases.length}`;
    return { ...worst, name, detail, caseOf: undefined, isTarget: true };
  });
  return [...figures, ...largest];
}
