import { readFile, writeFile } from 'node:fs/promises';
import { chart } from './chart.js';
import { type Figure, fallsShort, formatMs, formatNumber } from './figure.js';
import { nameOf, type Result } from './results.js';
import { contestsIn, figureTable, markdownTable, resultOf, rivalTable, spreadOf } from './tables.js';
import { median } from './timing.js';

// Fills the parts of docs/reference/performance.md that lie between `<!-- name -->` and `<!-- end -->`.

const PAGE = new URL('../docs/reference/performance.md', import.meta.url);

const figuresOf = (results: readonly Result[]): Figure[] => results.flatMap(({ figures }) => figures);
const paragraphs = (...texts: string[]): string => texts.filter(Boolean).join('\n\n');
const countRuns = (runs: number): string => (runs === 1 ? 'one run' : `the median of ${runs} runs`);

function groupBy(results: readonly Result[], keyOf: (result: Result) => string): [string, Result[]][] {
  return [...new Set(results.map(keyOf))].map((key) => [key, results.filter((result) => keyOf(result) === key)]);
}

/** A heading for each setting that has something to show. */
function bySetting(results: readonly Result[], title: string, show: (results: Result[]) => string): string {
  const parts = groupBy(results, nameOf).map(([name, its]) => [name, show(its)]);
  return paragraphs(...parts.map(([name, text]) => (text ? `### ${title} on ${name}\n\n${text}` : '')));
}

function roundTripIn(results: readonly Result[]): string {
  const times = results.flatMap(({ roundTripMs }) => roundTripMs ?? []);
  return times.length > 0 ? `A bare round trip took ${formatNumber(median(times), 2)} ms.` : '';
}

function headline(result: Result | undefined): string {
  if (!result) return '';
  return paragraphs(
    '![Milliseconds for each piece of work, beside the rivals](performance.svg)',
    rivalTable(contestsIn(result.figures)),
    `This is ${countRuns(result.runs)}: ${result.conditions}.`,
    ...result.remarks,
  );
}

function targets(results: readonly Result[]): string {
  const figures = figuresOf(results).filter(({ isTarget }) => isTarget);
  if (figures.length === 0) return '';
  const met = (limit: 'required' | 'aim'): string => {
    const limited = figures.filter((figure) => figure[limit] !== undefined);
    return `${limited.filter((figure) => figure.value <= (figure[limit] ?? 0)).length} of ${limited.length}`;
  };
  const summary = `${met('required')} required values are met, and ${met('aim')} aims. ${roundTripIn(results)}`;
  return paragraphs(summary, figureTable(figures));
}

function shortfalls(results: readonly Result[]): string {
  const rows = results.flatMap((result) => {
    const { figures } = result;
    // The largest of a set of cases is among the cases already.
    const missed = figures.filter((each) => fallsShort(each) && !figures.some(({ caseOf }) => caseOf === each.name));
    const beaten = contestsIn(figures).flatMap(({ name, ours, rivals }) =>
      rivals
        .filter((rival) => !rival.isCutShort && rival.value < ours.value)
        .map((rival) => [name, resultOf(ours), spreadOf(ours), `${rival.by}: ${formatMs(rival.value)}`]),
    );
    const over = missed.map((each) => [each.name, resultOf(each), spreadOf(each), formatNumber(each.required ?? 0)]);
    return [...over, ...beaten];
  });
  return rows.length > 0
    ? markdownTable(['Work', 'Result', 'Spread', 'Required, or the quicker rival'], rows)
    : 'Nothing.';
}

function others(results: readonly Result[]): string {
  const contests = contestsIn(figuresOf(results));
  const figures = figuresOf(results).filter(({ isTarget, caseOf, by }) => !isTarget && !caseOf && !by);
  return paragraphs(
    contests.length > 0 ? rivalTable(contests, { showsSpread: true }) : '',
    ...results.flatMap(({ remarks }) => remarks),
    figures.length > 0 ? figureTable(figures) : '',
  );
}

function conditions(results: readonly Result[]): string {
  const describe = ({ runs, conditions, delayMs }: Result): string =>
    `${countRuns(runs)}${delayMs ? `, with ${delayMs} ms of delay each way` : ''}: ${conditions}`;
  return groupBy(results, describe)
    .map(([text, its]) => `- ${its.map(({ section }) => `\`${section}\``).join(', ')} show ${text}.`)
    .join('\n');
}

export async function writePage(results: readonly Result[]): Promise<void> {
  const leading = results.find(({ figures }) => figures.some(({ by }) => by));
  const parts: Record<string, string> = {
    headline: headline(leading),
    targets: bySetting(results, 'Targets', targets),
    shortfalls: bySetting(results, 'Shortfalls', shortfalls),
    others: bySetting(results, 'Figures', others),
    conditions: conditions(results),
  };
  const text = (await readFile(PAGE, 'utf8')).replace(
    /<!-- (\w+) -->\n.*?<!-- end -->/gs,
    (_, name: string) => `<!-- ${name} -->\n${parts[name] || 'This has not been measured yet.'}\n<!-- end -->`,
  );
  await writeFile(PAGE, text);
  if (leading) await writeFile(new URL('performance.svg', PAGE), chart(contestsIn(leading.figures)));
}
