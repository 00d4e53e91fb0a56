import { sql } from 'kysely';
import type { Tracking } from '../../model/tracking.js';
import {
  anyOf,
  type Column,
  type Condition,
  call,
  isInteger,
  keyAndIds,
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

/** Whether it is so long since a row first reached this test. */
const isAfter = (milliseconds: number): Sql =>
  sql.raw(`clock_timestamp() > (select clock_timestamp() + '${milliseconds.toFixed(1)} ms'::interval)`);

/** Tests each row that reaches it. Each subquery runs at most once, and only when a row needs it. */
export function rowByRow(term: Term, pace: Pace): Condition {
  // Sifting would put a computed column into a subquery. `planFor` knows that, but no plan may change an answer.
  const { walkMs, sift } = term.column.isComputed ? { ...pace, sift: undefined } : pace;
  const questions = questionsOf(term);
  const sifting = sift ? sql`when ${isAfter(walkMs)} then ${sifted(term, questions, sift.passingMs)}` : sql``;
  const way = sql`case when ${isAfter(sift?.untilMs ?? walkMs)} then ${LIST} ${sifting}
                       when ${isAfter(0)} then ${WALK} else ${FIRST} end`;
  // The first row may be the only one, so the caller's entries are not all read for it.
  return sql`case ${way} when ${LIST} then ${isListed(term, questions)} when ${FIRST} then ${walkUp(term, 0)}
                         when ${WALK} then ${walkUp(term, MOST_ENTRIES_UP_FRONT)} else false end`;
}

function walkUp(term: Term, mostEntries: number): Condition {
  const id = storedId(term, term.column);
  const questions = questionsOf(term, mostEntries);
  return anyOf(questions.map((question) => call(term, 'acl_allows', sql`(select ${question})`, id)));
}

function isListed(term: Term, questions: readonly Sql[]): Condition {
  const { column } = term;
  if (isInteger(column)) return isWithin(column.expression, term, 'acl_integer_edges', questions);
  const [key, ids] = keyAndIds(term, questions);
  const isAmong: Condition = sql`${key} in (select unnest(${ids}))`;
  // The outer subquery makes all the partitions of a table share one hash table.
  return orTypeWide(term, column.isComputed ? isAmong : sql`(select ${isAmong})`);
}

/** Whether a key lies within the edges that a function gives for any of the questions. */
function isWithin(key: unknown, term: Term, name: string, questions: readonly Sql[], ...args: unknown[]): Condition {
  return anyOf(
    questions.map((question) => sql`width_bucket(${key}, (select ${call(term, name, question, ...args)})) & 1 = 1`),
  );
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
    return sql`case greatest(${sql.join(questions.map((each) => siftByAcl(term, each)))}) when 0 then null when 2 then ${passing} else ${WALK} end`;
  }

  const passes = (each: Column, parentType: string | null, tracking: string | null): Condition => {
    const args = sql`${sql.lit(isInteger(each) ? 'integer' : each.idType)}, ${parentType}, ${tracking}::text::jsonb`;
    return isWithin(sieveKey(term, each), term, 'acl_sieve', questions, args);
  };
  const { parents, tracking } = column.row;
  return sql`case when ${anyOf(parents.map((parent) => passes(parent, parent.type, null)))} then ${passing}
                  when ${passes(column, null, recordOf(tracking))} then ${WALK} end`;
}

/**
 * 2 if the parent of the row's ACL is granted, 1 if only its own entries grant, and 0 if neither. A function would take
 * three times as long. The part before `union` never has a row, but the planner expects it to satisfy the limit, and so
 * counts next to no cost. At the true cost it would have a count compiled by JIT, although that makes few of these lookups.
 */
function siftByAcl(term: Term, question: Sql): Sql {
  return sql`(select null from generate_series(1, 1000000) where now() is null
              union all
              select case when sieve[width_bucket(parent_object, sieve)] = parent_object or sieve is null then 2
                          when sieve[width_bucket(id, sieve)] = id then 1 else 0 end
              from (select ${storedId(term, term.column)}, (select ${call(term, 'acl_row_id_sieve', question)}) offset 0) wanted (identity, sieve),
                   ${sql.raw(term.schema)}.acl_object_identity
              where object_id_identity::text collate "C" = wanted.identity
                and object_id_class + 0 = (select (${questionsOf(term, 0)[0]}).class)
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
