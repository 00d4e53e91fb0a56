import { type Figure, fallsShort, formatNumber } from './figure.js';

const [LEFT, WIDTH, TOP, ROW] = [330, 400, 56, 26];

/** The figures that are in round trips, as bars on a logarithmic scale. */
export function chart(all: readonly Figure[]): string {
  const figures = all.filter(({ unit, value }) => unit === 'round trips' && value >= 1);
  const bottom = TOP + figures.length * ROW;
  const x = (value: number): number => Math.round(LEFT + (Math.log10(value) / 3) * WIDTH);
  const text = (left: number, top: number, content: string, anchor = 'start'): string =>
    `<text x="${left}" y="${top}" text-anchor="${anchor}">${content}</text>`;
  const line = (value: number, from: number, to: number, style: string): string =>
    `<path d="M${x(value)} ${from}V${to}" ${style}/>`;

  const grid = [1, 10, 100, 1000].map(
    (value) =>
      line(value, TOP - 6, bottom, 'stroke="#ddd"') + text(x(value), bottom + 16, formatNumber(value), 'middle'),
  );
  const bars = figures.map((figure, index) => {
    const { name, value, required, aim } = figure;
    const y = TOP + index * ROW;
    return [
      text(LEFT - 10, y + 13, name, 'end'),
      `<rect x="${LEFT}" y="${y}" width="${x(value) - LEFT}" height="17" fill="${fallsShort(figure) ? '#e69f00' : '#7db8dd'}"/>`,
      required ? line(required, y - 2, y + 19, 'stroke="#000" stroke-width="2"') : '',
      aim ? line(aim, y - 2, y + 19, 'stroke="#000" stroke-dasharray="2"') : '',
      text(LEFT + WIDTH + 50, y + 13, formatNumber(value), 'end'),
    ].join('');
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${LEFT + WIDTH + 70}" height="${bottom + 30}" font-family="sans-serif" font-size="13">`,
    '<title>Cost in round trips</title><rect width="100%" height="100%" fill="#fff"/>',
    text(16, 26, 'Median cost in round trips; shorter is better. Solid mark: required. Dotted mark: aim.'),
    ...grid,
    ...bars,
    '</svg>\n',
  ].join('\n');
}
