// Drivers agree only on text, numbers, booleans and null. postgres.js types an array by its first item, and without
// `fetch_types` joins the items with commas. It also encodes whatever goes to a parameter of type json, so cast those from
// text. Prisma drops a date's time zone, so pass dates as text.

/** An array as PostgreSQL reads it. Every item is quoted, so that the word NULL stays a word. */
export function arrayText(items: readonly unknown[]): string {
  const quoted = (item: unknown): string =>
    item === null || item === undefined ? 'NULL' : `"${String(item).replace(/["\\]/g, '\\$&')}"`;
  return `{${items.map(quoted).join()}}`;
}

/** A parameter in a form that every driver sends unchanged. */
export function plain(value: unknown): unknown {
  return Array.isArray(value) ? arrayText(value) : typeof value === 'bigint' ? String(value) : (value ?? null);
}
