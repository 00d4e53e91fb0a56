import { invalid } from './errors.js';

export const MAX_TEXT_LENGTH = 500;

/** One UTF-16 code unit as `\uXXXX`. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Escapes whatever could move a terminal's cursor, break a log line or reorder the text around it. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu, unicodeEscape);
}

/** A short description of any value for an error message. It never shows an object's contents. */
export function show(value: unknown): string {
  if (typeof value === 'string') return `"${printable(value.length > 80 ? `${value.slice(0, 80)}…` : value)}"`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (Array.isArray(value)) return 'an array';
  return value instanceof Promise ? 'a promise (await it first)' : 'an object';
}

/** What is wrong with a name, type or id, as the end of a sentence. */
export function faultOfText(value: unknown): string | undefined {
  if (typeof value !== 'string' || value === '') return `must be a string that is not empty, but is ${show(value)}.`;
  if (value.length > MAX_TEXT_LENGTH && (value.length > 2 * MAX_TEXT_LENGTH || [...value].length > MAX_TEXT_LENGTH)) {
    return `is longer than the limit of ${MAX_TEXT_LENGTH} characters. Shorten it.`;
  }
  // UTF-8 turns every lone surrogate into U+FFFD, which would make different names one.
  if (value.includes('\0') || !value.isWellFormed()) {
    return 'holds a NUL or a lone surrogate, which PostgreSQL cannot store. Remove it.';
  }
  return undefined;
}

export function checkText(value: unknown, argument: string): string {
  const fault = faultOfText(value);
  if (fault) throw invalid(`${argument} ${fault}`);
  return value as string;
}
