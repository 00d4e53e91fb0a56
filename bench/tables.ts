import { type Figure, fallsShort, formatMs, formatNumber } from './figure.js';

export const OURS = 'kysely-acl';

/** One piece of work in the comparison with rivals. */
export interface Contest {
  readonly name: string;
  readonly ours: Figure;
  readonly rivals: readonly Figure[];
}

export function contestsIn(figures: readonly Figure[]): Contest[] {
  return figures
    .filter(({ by }) => by === OURS)
    .map((ours) => ({
      name: ours.name,
      ours,
      rivals: figures.filter((each) => each.by && each !== ours && each.name === ours.name),
    }));
}

export function markdownTable(header: readonly string[], rows: readonly (readonly string[])[]): string {
  const all = [header, header.map(() => '---'), ...rows];
  const widths = header.map((_, column) => Math.max(...all.map((row) => row[column]?.length ?? 0)));
  return all.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join(' | ')} |`).join('\n');
}

export function resultOf(figure: Figure): string {
  const { value, unit, required, isCutShort } = figure;
  // A miss must not be rounded to its limit.
  const digits = fallsShort(figure) && formatNumber(value) === formatNumber(required ?? 0) ? 5 : 3;
  return `${isCutShort ? 'over ' : ''}${formatNumber(value, digits)} ${unit}`;
}

export function spreadOf({ spread }: Figure): string {
  return spread ? [...new Set(spread.map((end) => formatNumber(end)))].join(' to ') : 'one run';
}

export function figureTable(figures: readonly Figure[]): string {
  const limit = (value: number | undefined): string => (value === undefined ? '' : formatNumber(value));
  return markdownTable(
    ['Work', 'Result', 'Spread', 'Required', 'Aim', 'From'],
    figures.map((figure) => [
      figure.name,
      resultOf(figure),
      spreadOf(figure),
      `${limit(figure.required)}${fallsShort(figure) ? ' (missed)' : ''}`,
      limit(figure.aim),
      figure.detail,
    ]),
  );
}

/** A column for each contender. */
export function rivalTable(contests: readonly Contest[], { showsSpread = false } = {}): string {
  const time = (figure: Figure): string => {
    if (figure.isCutShort) return `over ${formatMs(figure.value)}`;
    return `${formatMs(figure.value)}${showsSpread ? ` (${spreadOf(figure)})` : ''}`;
  };
  const against = (ours: Figure, rival: Figure): string =>
    `${rival.isCutShort ? 'over ' : ''}${formatNumber(rival.value / ours.value, 2)} ×`;
  return markdownTable(
    ['Work', OURS, 'Queries', ...(contests[0]?.rivals ?? []).flatMap(({ by = '' }) => [by, 'Ratio'])],
    contests.map(({ name, ours, rivals }) => [
      name,
      time(ours),
      `${ours.queries}`,
      ...rivals.flatMap((rival) => [time(rival), against(ours, rival)]),
    ]),
  );
}
