import { invalid } from '../support/errors.js';

export interface PageRequest {
  readonly after: string | undefined;
  readonly limit: number;
}

export interface Page<Row> {
  readonly rows: Row[];
  readonly next: string | null;
}

/** `rows` has one more than the limit if there is a next page. */
export function paged<Row>(rows: readonly Row[], limit: number, cursorOf: (last: Row) => string): Page<Row> {
  return { rows: rows.slice(0, limit), next: rows.length > limit ? cursorOf(rows[limit - 1] as Row) : null };
}

/** The groups of the pattern, or none on the first page. */
export function readCursor(after: string | undefined, pattern: RegExp): string[] {
  if (after === undefined) return [];
  const match = pattern.exec(after);
  if (!match) throw invalid('options.after must be the next of an earlier page.');
  return match.slice(1);
}
