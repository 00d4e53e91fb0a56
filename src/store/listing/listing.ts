import { type Expression, type RawBuilder, type SqlBool, sql } from 'kysely';
import { type CheckedCaller, principalName } from '../../model/caller.js';
import type { Question } from '../../model/catalog.js';
import type { IdType } from '../../model/object-identity.js';
import type { Tracking } from '../../model/tracking.js';
import { arrayText } from '../connection/parameters.js';
import { SCHEMA_VERSION } from '../schema/versions.js';

// What one listing is about, and the pieces of SQL that its plans share.

export interface Column {
  readonly expression: Expression<unknown>;
  /** `'stored'` is text that is known to be spelt as the ACL tables spell it. */
  readonly idType: IdType | 'stored';
}

export interface IdColumn extends Column {
  /** It is the user's own SQL, and must stay out of subqueries: there a window or a grouped value means something else. */
  readonly isComputed?: boolean;
  /** Its name, after those of its table and schema as far as they are known. It affects only the speed. */
  readonly path?: readonly string[] | undefined;
  /** Set for a row of a tracked table, once all of those have their ACLs. */
  readonly row?: TrackedRow | undefined;
}

interface TrackedRow {
  readonly tracking: Tracking;
  readonly parents: readonly (Column & { readonly type: string })[];
}

export interface Listing {
  readonly schema: string;
  /** What `acl_require_meaning` checks. */
  readonly meaning: string;
  /** Whether entries on `every(type)` may count, now or when the statement runs. */
  readonly mayBeTypeWide: boolean;
  readonly caller: CheckedCaller;
  readonly type: string;
  readonly column: IdColumn;
}

/** It is met if any of its questions is granted. */
export interface Term extends Listing {
  readonly questions: readonly Question[];
}

export type Sql = RawBuilder<unknown>;
export type Condition = RawBuilder<SqlBool>;

const VERSION = sql.lit(SCHEMA_VERSION);

export function anyOf(conditions: readonly Condition[]): Condition {
  return conditions.length === 1 ? (conditions[0] as Condition) : sql`(${sql.join(conditions, sql` or `)})`;
}

export function allOf(conditions: readonly Condition[]): Condition {
  return conditions.length === 1 ? (conditions[0] as Condition) : sql`(${sql.join(conditions, sql` and `)})`;
}

/** A call of one of the library's functions. */
export function call<Result = unknown>({ schema }: Listing, name: string, ...args: unknown[]): RawBuilder<Result> {
  return sql`${sql.raw(`${schema}.${name}`)}(${sql.join(args)})`;
}

function argumentsOf({ meaning, caller, type }: Listing, question: Question): Sql {
  const [name, masks] = [principalName(caller) ?? null, question.map((mask) => mask | 0)];
  return sql`${VERSION}, ${name}, ${arrayText(caller.authorities)}, ${meaning}, ${arrayText(masks)}, ${type}`;
}

/** Works a value out at most once for the statement. It also keeps the planner from running a function for an estimate. */
export function once(value: Sql): Sql {
  return sql`(select ${value})`;
}

/** The ids that a function gives for each question. */
export function idsBy(listing: Listing, name: string, questions: readonly Sql[]): Sql {
  const arrays = questions.map((question) => call(listing, name, question));
  return once(sql.join(arrays, sql` || `));
}

/** The planner may make this a join. */
export function isJoined(key: Expression<unknown>, ids: Sql): Condition {
  return sql`${key} in (select unnest(${ids}))`;
}

/** The same as a test of each row against a hash table. If that `isShared`, all partitions of a table use one. */
export function isHashed({ column }: Listing, key: Expression<unknown>, ids: Sql, isShared = true): Condition {
  return isShared && !column.isComputed ? sql`(select ${isJoined(key, ids)})` : sql`(${isJoined(key, ids)}) is true`;
}

/** A row's id and the array of granted ids, in the type in which they are quickest to compare. */
export function keyAndIds(listing: Listing, questions: readonly Sql[]): [key: Expression<unknown>, ids: Sql] {
  const { column } = listing;
  if (isInteger(column)) return [column.expression, idsBy(listing, 'acl_integer_ids', questions)];
  if (column.idType === 'uuid') return [column.expression, idsBy(listing, 'acl_uuid_ids', questions)];
  return [storedId(listing, column), idsBy(listing, 'acl_text_ids', questions)];
}

/** Calls of `acl_question_for`. */
export function questionsOf(term: Term, mostEntries?: number): Sql[] {
  const [name, most] = [sql.raw(`${term.schema}.acl_question_for`), sql.lit(mostEntries ?? null)];
  return term.questions.map((question) => sql`${name}(${argumentsOf(term, question)}, ${most})`);
}

export function allowsEvery(term: Term): Condition {
  return anyOf(term.questions.map((question) => call(term, 'acl_allows_every', argumentsOf(term, question))));
}

export function orTypeWide(term: Term, condition: Condition): Condition {
  return term.mayBeTypeWide ? sql`((select ${allowsEvery(term)}) or ${condition})` : condition;
}

export function isInteger({ idType }: Column): boolean {
  return idType === 'integer' || idType === 'bigint';
}

/** False for a `numeric` or a float. The planner works it out from the column's type alone, and drops what it guards. */
export function isOfIntegers({ expression }: Column): Condition {
  return sql`1 / coalesce(case when false then ${expression} end, 2) = 0`;
}

/** The row's id as a bigint, or null if a check would not take it for one, such as a numeric 7.0. */
export function asInteger(listing: Listing): Sql {
  return call(listing, 'acl_integer', sql`${listing.column.expression}::text`);
}

/** A column's value as the ACL tables spell it. */
export function storedId(listing: Listing, { expression, idType }: Column): Sql {
  if (idType !== 'text') return sql`${expression}::text collate "C"`;
  // concat gives the text that a driver would read, where a cast would drop the padding of a char(n) column.
  return sql`${call(listing, 'acl_canonical', sql`concat(${expression} collate "C")`)} collate "C"`;
}
