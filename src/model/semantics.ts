import type { Question } from './catalog.js';
import { isAudited, type StoredEntry } from './entry.js';
import type { Subject } from './subject.js';

/** Finds the entry of one ACL that settles a question, if any does. */
export type Rule = (entries: readonly StoredEntry[], subject: Subject, question: Question) => StoredEntry | undefined;

/** The principal's entries outrank those of authorities, and within a rank a denial wins. */
export const bitwise: Rule = (entries, subject, question) => {
  const bit = question[0] ?? 0;
  let winner: StoredEntry | undefined;
  let best = -1;
  for (const entry of entries) {
    const holding = (entry.mask & bit) !== 0 && subject.get(entry.sidId);
    if (!holding) continue;
    // Among entries that agree, an audited one is reported, so that order cannot hide it.
    const strength = (holding.rank === 0 ? 4 : 0) + (entry.granting ? 0 : 2) + (isAudited(entry) ? 1 : 0);
    if (strength > best) {
      winner = entry;
      best = strength;
    }
  }
  return winner;
};

/** Each mask is settled by the caller's first SID that has an entry for exactly it. Any granted mask grants. */
export const spring: Rule = (entries, subject, question) => {
  let denial: StoredEntry | undefined;
  for (const mask of question) {
    let first: StoredEntry | undefined;
    let firstRank = Number.POSITIVE_INFINITY;
    for (const entry of entries) {
      const holding = entry.mask === mask && subject.get(entry.sidId);
      if (holding && (holding.rank < firstRank || (first && holding.rank === firstRank && entry.order < first.order))) {
        first = entry;
        firstRank = holding.rank;
      }
    }
    if (first?.granting) return first;
    denial ??= first;
  }
  return denial;
};
