/** One result. Lower is always better. */
export interface Figure {
  readonly name: string;
  readonly value: number;
  readonly unit: string;
  /** The measurements behind the value. */
  readonly detail: string;
  readonly required?: number | undefined;
  readonly aim?: number | undefined;
}

export function ratio(name: string, ms: number, baselineMs: number, required?: number): Figure {
  const format = (value: number): string =>
    value < 0.01 ? `${(value * 1000).toPrecision(3)} µs` : `${formatNumber(value)} ms`;
  return { name, value: ms / baselineMs, unit: '×', detail: `${format(ms)} / ${format(baselineMs)}`, required };
}

export function formatNumber(value: number): string {
  return value.toLocaleString('en', { maximumSignificantDigits: 3 });
}

export function fallsShort({ value, required }: Figure): boolean {
  return required !== undefined && !(value <= required);
}

export function table(figures: readonly Figure[]): string {
  const target = (value: number | undefined): string => (value === undefined ? '' : formatNumber(value));
  const rows = figures.map((figure) => [
    figure.name,
    `${formatNumber(figure.value)} ${figure.unit}`,
    `${target(figure.required)}${fallsShort(figure) ? ' (missed)' : ''}`,
    target(figure.aim),
    figure.detail,
  ]);
  const all = [['Work', 'Result', 'Required', 'Aim', 'From'], Array(5).fill('---'), ...rows];
  const width = (column: number): number => Math.max(...all.map((row) => row[column].length));
  return all.map((row) => `| ${row.map((cell, column) => cell.padEnd(width(column))).join(' | ')} |`).join('\n');
}
