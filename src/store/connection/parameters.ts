// Drivers agree only on text, numbers, booleans and null. postgres.js types an array by its first item, and without
// `fetch_types` joins the items with commas. It also encodes whatever goes to a parameter of type json, so cast those from
// text. Prisma drops a date's time zone, so pass dates as text.

const SPECIAL = /["\\]/;

/** An array as PostgreSQL reads it. Every item is quoted, so that the word NULL stays a word. */
export function arrayText(items: readonly unknown[]): string {
  let text = '';
  for (const item of items)
    text += `${text && ','}${item === null || item === undefined ? 'NULL' : quoted(String(item))}`;
  return `{${text}}`;
}

/** Every check comes this way, and the test is much quicker than a replacement that finds nothing. */
function quoted(text: string): string {
  return `"${SPECIAL.test(text) ? text.replace(/["\\]/g, '\\$&') : text}"`;
}

/** A parameter in a form that every driver sends unchanged. */
export function plain(value: unknown): unknown {
  return Array.isArray(value) ? arrayText(value) : typeof value === 'bigint' ? String(value) : (value ?? null);
}
