import { type Figure, formatMs, formatNumber } from './figure.js';
import type { Contest } from './tables.js';

const [LEFT, WIDTH, RIGHT, TOP, BAR, GAP] = [290, 440, 110, 78, 15, 14];

const STYLE = `
  .paper { fill: #fff } text { fill: #1f2328 } .grid { stroke: #d8dee4 }
  .by0 { fill: #0072b2 } .by1 { fill: #e69f00 } .by2 { fill: #9aa4ae }
  @media (prefers-color-scheme: dark) {
    .paper { fill: #0d1117 } text { fill: #e6edf3 } .grid { stroke: #30363d }
    .by0 { fill: #56b4e9 } .by2 { fill: #6e7781 }
  }`;

const text = (x: number, y: number, content: string, attributes = ''): string =>
  `<text x="${x}" y="${y}"${attributes && ` ${attributes}`}>${content}</text>`;

/** A group of bars for each piece of work, on a logarithmic scale. */
export function chart(contests: readonly Contest[]): string {
  const groups = contests.map(({ ours, rivals }) => [ours, ...rivals]);
  const [contenders = []] = groups;
  const powers = groups.flat().map(({ value }) => Math.log10(value));
  // The shortest bar is still long enough to be seen.
  const [lowest, highest] = [Math.floor(Math.min(...powers) - 0.1), Math.max(...powers)];
  const x = (ms: number): number => Math.round(LEFT + ((Math.log10(ms) - lowest) / (highest - lowest)) * WIDTH);
  const groupHeight = contenders.length * BAR + GAP;
  const bottom = TOP + groups.length * groupHeight - GAP / 2;

  const grid = Array.from({ length: Math.floor(highest) - lowest + 1 }, (_, step) => 10 ** (lowest + step)).map(
    (ms) =>
      `<path class="grid" d="M${x(ms)} ${TOP - GAP / 2}V${bottom}"/>` +
      text(x(ms), bottom + 17, `${formatNumber(ms)} ms`, 'text-anchor="middle" font-size="12"'),
  );
  const legend = contenders.map(
    ({ by = '' }, place) =>
      `<rect class="by${place}" x="${LEFT + place * 160}" y="42" width="12" height="12"/>` +
      text(LEFT + place * 160 + 18, 53, by),
  );
  const bar = ({ value, isCutShort }: Figure, place: number, y: number): string =>
    `<rect class="by${place}" x="${LEFT}" y="${y}" width="${x(value) - LEFT}" height="${BAR - 2}"/>` +
    text(x(value) + 6, y + 11, `${isCutShort ? 'over ' : ''}${formatMs(value)}`, 'font-size="12"');
  const bars = groups.map((group, index) => {
    const y = TOP + index * groupHeight;
    const label = text(LEFT - 12, y + (group.length * BAR) / 2 + 4, group[0]?.name ?? '', 'text-anchor="end"');
    return label + group.map((figure, place) => bar(figure, place, y + place * BAR)).join('');
  });
  const [width, height] = [LEFT + WIDTH + RIGHT, bottom + 32];
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" font-family="sans-serif" font-size="13">`,
    `<title>Milliseconds for each piece of work</title><style>${STYLE}\n</style>`,
    '<rect class="paper" width="100%" height="100%"/>',
    text(
      16,
      26,
      'Time for each piece of work. Shorter is better, and each line marks ten times the one before.',
      'font-size="14"',
    ),
    ...legend,
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
