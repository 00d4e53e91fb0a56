import { sql } from 'kysely';
import type { Tracking } from '../../model/tracking.js';
import {
  anyOf,
  asInteger,
  type Column,
  type Condition,
  call,
  isHashed,
  isInteger,
  isOfIntegers,
  keyAndIds,
  once,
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

/** The ways to decide a row. */
const [FIRST, WALK, LIST] = [sql.raw('0'), sql.raw('1'), sql.raw('2')];

const timeIn = (milliseconds: number): string => `clock_timestamp() + '${milliseconds.toFixed(3)} ms'::interval`;

/** Whether it is so long since a row first reached this test. */
const isAfter = (milliseconds: number): Sql => sql.raw(`clock_timestamp() > (select ${timeIn(milliseconds)})`);

/**
 * Tests each row that reaches it. Each subquery runs at most once, and only when a row needs it. But each is planned
 * even if it never runs, and that is much of the time of a small query.
 */
export function rowByRow(term: Term, pace: Pace): Condition {
  // Sifting would put a computed column into a subquery. `planFor` knows that, but no plan may change an answer.
  const { walkMs, sift } = term.column.isComputed ? { ...pace, sift: undefined } : pace;
  const questions = questionsOf(term);
  // The first row may be the only one, so the caller's entries are not all read for it, and nothing is kept.
  const first = walkUp(term, questionsOf(term, 0));
  const walked = walkUp(term, questionsOf(term, MOST_ENTRIES_UP_FRONT).map(once));
  const listed = isListed(term, questions);
  if (!sift)
    return sql`case when ${isAfter(walkMs)} then ${listed} when ${isAfter(0)} then ${walked} else ${first} end`;

  // One subquery gives two moments. The first row reads the clock before it does, and so falls in bucket 0.
  const moments = sql.raw(`(select array[${timeIn(Math.min(0.001, walkMs))}, ${timeIn(walkMs)}])`);
  const way = sql`case when ${isAfter(sift.untilMs)} then ${LIST}
                       else case width_bucket(clock_timestamp(), ${moments}) when 0 then ${FIRST} when 1 then ${WALK}
                                 else ${sifted(term, questions, sift.passingMs)} end end`;
  return sql`case ${way} when ${LIST} then ${listed} when ${FIRST} then ${first} when ${WALK} then ${walked} else false end`;
}

function walkUp(term: Term, questions: readonly Sql[]): Condition {
  const id = storedId(term, term.column);
  return anyOf(questions.map((question) => call(term, 'acl_allows', question, id)));
}

function isListed(term: Term, questions: readonly Sql[]): Condition {
  const { column } = term;
  if (!isInteger(column)) return orTypeWide(term, isHashed(term, ...keyAndIds(term, questions)));
  // For a numeric key, all the edges would be cast for each row.
  const key = sql`case when ${isOfIntegers(column)} then ${column.expression}::bigint else ${asInteger(term)} end`;
  return anyOf(questions.map((question) => isWithin(key, call(term, 'acl_integer_edges', question))));
}

function isWithin(key: unknown, edges: Sql): Condition {
  return sql`width_bucket(${key}, ${once(edges)}) & 1 = 1`;
}

/**
 * The way for a row whose parent is granted, or whose own entries grant, and null for any other. A tracked row names its
 * parent, which saves a lookup. Only the first kind starts the clock: they come in runs, and the second is scattered.
 */
function sifted(term: Term, questions: readonly Sql[], passingMs: number): Sql {
  const { column } = term;
  const passing = sql`case when ${isAfter(passingMs)} then ${LIST} else ${WALK} end`;
  if (!column.row?.parents.length) {
    // A row with no ACL goes on to the walk, since an entry on every(type) may grant it.
    return sql`case ${siftByAcl(term, questions)} when 0 then null when 2 then ${passing} else ${WALK} end`;
  }

  const passes = (each: Column, parentType: string | null, tracking: string | null): Condition => {
    const args = sql`${sql.lit(isInteger(each) ? 'integer' : each.idType)}, ${parentType}, ${tracking}::text::jsonb`;
    return anyOf(questions.map((question) => isWithin(sieveKey(term, each), call(term, 'acl_sieve', question, args))));
  };
  const { parents, tracking } = column.row;
  return sql`case when ${anyOf(parents.map((parent) => passes(parent, parent.type, null)))} then ${passing}
                  when ${passes(column, null, recordOf(tracking))} then ${WALK} end`;
}

/**
 * 2 if the parent of the row's ACL is granted, 1 if only its own entries grant, and 0 if neither. A function would take
 * three times as long, and acl_sorted_contains longer to plan. The part before `union` never has a row, but the planner
 * expects it to satisfy the limit, and so counts next to no cost. At the true cost it would have a count compiled by JIT,
 * although that makes few of these lookups.
 */
function siftByAcl(term: Term, questions: readonly Sql[]): Sql {
  return sql`(select null from generate_series(1, 1000000) where now() is null
              union all
              select case when (sieve).granted[width_bucket(parent_object, (sieve).granted)] = parent_object or (sieve).type_wide then 2
                          when (sieve).granted[width_bucket(id, (sieve).granted)] = id then 1 else 0 end
              from (select ${storedId(term, term.column)}, ${once(call(term, 'acl_sifting_question', ...questions))} offset 0) wanted (identity, sieve),
                   ${sql.raw(term.schema)}.acl_object_identity
              where object_id_identity::text collate "C" = wanted.identity and object_id_class + 0 = (sieve).class
              limit 1)`;
}

function sieveKey(term: Term, column: Column): unknown {
  if (isInteger(column)) return column.expression;
  if (column.idType === 'uuid') return sql`uuid_hash_extended(${column.expression}, 0)`;
  return sql`hashtextextended(${storedId(term, column)}, 0)`;
}

/** For `acl_sieve`: while the settings record the table like this, a row's columns name its ACL's parent. */
function recordOf({ schema, name, id, parents, state }: Tracking): string {
  return JSON.stringify({ schema, name, id, parents, state });
}
