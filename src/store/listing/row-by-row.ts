import { sql } from 'kysely';
import {
  anyOf,
  type Column,
  type Condition,
  call,
  deadline,
  idsBy,
  isInteger,
  orTypeWide,
  questionsOf,
  type Sql,
  storedId,
  type Term,
} from './listing.js';

/**
 * The same expression may be asked about one row, a page or the whole table, and cannot know which. So it starts with
 * the way that needs no preparation, and moves on when that has taken about as long as preparing the next one would.
 */
export interface Pace {
  /** For this long it walks up the tree from each row. */
  readonly walkMs: number;
  /** Then it sifts the rows, and walks up only from those that pass. Without this, or after it, it lists all granted ids. */
  readonly sift?: {
    readonly untilMs: number;
    /** It stops sooner if rows have been passing for this long. */
    readonly passingMs: number;
  };
}

/** With more entries than this, a caller's are looked up for each row instead of all at once. */
const MOST_ENTRIES_UP_FRONT = 1000;

const isAfter = (milliseconds: number): Condition =>
  sql`clock_timestamp() > ${deadline('clock_timestamp()', milliseconds)}`;

/** Tests each row that reaches it. Each subquery runs at most once, and only when a row needs it. */
export function rowByRow(term: Term, { walkMs, sift }: Pace): Condition {
  const questions = questionsOf(term);
  // Null rules the row out.
  const usesList = sift
    ? sql`case when ${isAfter(sift.untilMs)} then true when not ${isAfter(walkMs)} then false
               when ${mayBeGranted(term, questions)} then ${isAfter(sift.passingMs)} end`
    : isAfter(walkMs);
  return sql`case ${usesList} when true then ${isListed(term, questions)} when false then ${walkUp(term)} else false end`;
}

function walkUp(term: Term): Condition {
  const id = storedId(term, term.column);
  const questions = questionsOf(term, MOST_ENTRIES_UP_FRONT);
  return anyOf(questions.map((question) => call(term, 'acl_allows', sql`(select ${question})`, id)));
}

function isListed(term: Term, questions: readonly Sql[]): Condition {
  const { column } = term;
  if (isInteger(column)) return isWithin(column.expression, term, 'acl_integer_edges', questions);
  // The outer subquery makes all the partitions of a table share one hash table.
  const ids = idsBy(term, 'acl_text_ids', questions);
  return orTypeWide(term, sql`(select ${storedId(term, column)} in (select unnest(${ids})))`);
}

/** Whether a key lies within the edges that a function gives for any of the questions. */
function isWithin(key: unknown, term: Term, name: string, questions: readonly Sql[], ...args: unknown[]): Condition {
  return anyOf(
    questions.map((question) => sql`width_bucket(${key}, (select ${call(term, name, question, ...args)})) & 1 = 1`),
  );
}

/** Whether the row's parent is granted, or its own entries grant. A tracked row names its parent, which saves a lookup. */
function mayBeGranted(term: Term, questions: readonly Sql[]): Condition {
  const { column } = term;
  const passes = (sifted: Column, ...args: unknown[]): Condition => {
    const key = isInteger(sifted) ? sifted.expression : sql`hashtextextended(${storedId(term, sifted)}, 0)`;
    return isWithin(key, term, 'acl_sieve', questions, sql.lit(isInteger(sifted)), ...args);
  };
  if (!column.row?.parents.length) {
    return anyOf([passes(column, null), isWithin(parentRowId(term), term, 'acl_row_id_sieve', questions)]);
  }
  const { schema, name, id, parents, state } = column.row.tracking;
  const tracking = JSON.stringify({ schema, name, id, parents, state });
  return anyOf([...column.row.parents.map((parent) => passes(parent, parent.type)), passes(column, null, tracking)]);
}

/**
 * The row id of the ACL that the row's own inherits from. A function would take three times as long. The part before
 * `union` never has a row, but the planner expects it to satisfy the limit, and so counts next to no cost. At the true
 * cost it would have a count compiled by JIT, although that makes few of these lookups.
 */
function parentRowId(term: Term): Sql {
  return sql`(select null from generate_series(1, 1000000) where now() is null
              union all
              select parent_object
              from (select ${storedId(term, term.column)}) wanted (identity), ${sql.raw(term.schema)}.acl_object_identity
              where object_id_identity::text collate "C" = wanted.identity and entries_inheriting
                and object_id_class + 0 = (select (${questionsOf(term, 0)[0]}).class)
              limit 1)`;
}
