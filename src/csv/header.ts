import { show } from '../support/text.js';
import { columnsOf, LAYOUTS, type Table } from './columns.js';
import { faultAt, type Source } from './source.js';

interface Header {
  readonly table: Table;
  readonly line: number;
  /** The number of characters before the first row. */
  readonly end: number;
  readonly delimiter: string;
  readonly columns: readonly string[];
}

const WITHIN_LINES = 50;
const WITHIN_CHARACTERS = 200_000;
const REMARKS = ['comment', 'comments', 'note', 'notes', 'remark', 'remarks', 'description'];

/** `Parent Type`, `parentType` and ` parent_type ` are one name. */
export function squeezed(name: string): string {
  return name.toLowerCase().replace(/[\s_"-]/g, '');
}

/** Whether a line that would not be read as a row holds one, and so perhaps a denial. */
export function isRowLike(line: string, delimiter: string): boolean {
  const cells = line.split(delimiter).map(squeezed);
  const isKeyword = (cell: string): boolean => /^(principal|authority|grant|deny|true|false)(\(escaped\))?$/.test(cell);
  return cells.length >= 3 && cells.some(isKeyword);
}

interface Reading extends Omit<Header, 'line' | 'end'> {
  readonly known: readonly string[];
  /** The required columns that it lacks, and the number that it has. */
  readonly missing: string[];
  readonly found: number;
}

/** A line as the header of each kind of file, with each delimiter. */
function readingsOf(line: string): Reading[] {
  return [',', ';', '\t', '|'].flatMap((delimiter) => {
    const cells = line.split(delimiter).map(squeezed);
    return Object.entries(LAYOUTS).map(([table, { required }]) => {
      const known = columnsOf(table as Table, true);
      const names = new Map(known.map((name) => [squeezed(name), name]));
      const columns = cells.map((cell) => names.get(cell) ?? cell);
      const missing = required.filter((name) => !columns.includes(name));
      return { table: table as Table, delimiter, columns, known, missing, found: required.length - missing.length };
    });
  });
}

/** The lines that may hold the header, with their endings. One that the limit cuts is left out, as it would lack columns. */
async function firstLines(source: Source): Promise<string[]> {
  let start = '';
  for await (const text of source.text()) {
    start += text;
    if (start.length > WITHIN_CHARACTERS) break;
  }
  const lines: string[] = [];
  for (const { 0: line, index } of start.matchAll(/[^\r\n]*(?:\r\n?|\n|$)/g)) {
    if (lines.length === WITHIN_LINES || index + line.length > WITHIN_CHARACTERS) break;
    lines.push(line);
  }
  return lines;
}

/** The header says which kind of file this is, and which delimiter it uses. Whatever stands above it is a title. */
export async function findHeader(source: Source): Promise<Header> {
  let closest = { missing: [] as string[], found: 1, line: 1 };
  const lines = await firstLines(source);
  for (const [index, text] of lines.entries()) {
    for (const { known, missing, found, ...reading } of readingsOf(text)) {
      const line = index + 1;
      if (found > closest.found) closest = { missing, found, line };
      if (missing.length > 0) continue;
      const stray = lines.slice(0, index).findIndex((above) => isRowLike(above, reading.delimiter));
      const end = lines.slice(0, line).join('').length;
      if (stray < 0) return checkHeader(source, { ...reading, line, end }, known);
      throw faultAt(source, stray + 1, `This looks like a row, but stands above the header on line ${line}. Move it.`);
    }
  }
  if (closest.missing.length > 0)
    throw faultAt(source, closest.line, `The header lacks ${closest.missing.join(', ')}. Add what is missing.`);
  const headers = Object.values(LAYOUTS).map(({ required }) => required.join(','));
  throw faultAt(
    source,
    1,
    `There is no header in the first ${WITHIN_LINES} lines or ${WITHIN_CHARACTERS.toLocaleString('en')} characters. Start with one of: ${headers.join(' or ')}`,
  );
}

function checkHeader(source: Source, header: Header, known: readonly string[]): Header {
  for (const [index, name] of header.columns.entries()) {
    if (name === '' || REMARKS.includes(name)) continue;
    // Ignoring it would make a misspelt expires_at a permanent grant.
    if (!known.includes(name))
      throw faultAt(source, header.line, `The column ${show(name)} is unknown. Known: ${known.join(', ')}, comment.`);
    if (header.columns.indexOf(name) < index)
      throw faultAt(source, header.line, `The column ${name} stands twice. Remove one.`);
  }
  return header;
}
