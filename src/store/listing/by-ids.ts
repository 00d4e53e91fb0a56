import { type Expression, type SqlBool, sql } from 'kysely';
import {
  allOf,
  allowsEvery,
  anyOf,
  type Column,
  type Condition,
  call,
  isHashed,
  isInteger,
  isJoined,
  keyAndIds,
  orTypeWide,
  questionsOf,
  type Sql,
  type Term,
} from './listing.js';

export interface Lookup {
  /** Whether a text column has to match UUIDs, which it may spell in any case. */
  readonly hasUuids: boolean;
  /** Counts on there being no grant on `every(type)`, and fails if one has come. */
  readonly expectsNoTypeWide?: boolean;
  /** Whether this column splits the table into many partitions. */
  readonly hasManyPartitions?: boolean;
  /** Looks for each id in its own partition, where `= any` searches every partition for all of them. */
  readonly joins?: boolean;
  /** How much longer than usual it takes to look the ids up. */
  readonly slowerMs?: number;
  /** Only tests the rows that another condition finds. Two lookups on one column can take quadratic time. */
  readonly onlyTests?: boolean;
}

/** Longer than an index takes to find the ids. */
const LOOKUP_MS = 20;

/** No value of the type is below it. */
const LOWEST: Readonly<Record<Column['idType'], string>> = {
  integer: "'-9223372036854775808'::bigint",
  bigint: "'-9223372036854775808'::bigint",
  uuid: "'00000000-0000-0000-0000-000000000000'::uuid",
  text: "''::text",
  stored: "''::text",
};

/**
 * True for every id if `isOn`, in a form that an index can serve. A plain `or` would have the whole table read, even
 * though `isOn` is nearly always false. The planner takes each hidden bound to keep a third of the rows, so together
 * they tell it that this adds next to none.
 */
function everyIdIf(isOn: Condition, key: Expression<unknown>, idType: Column['idType']): Condition {
  const lowest = sql.raw(LOWEST[idType]);
  const onOrEmpty = sql<SqlBool>`${key} >= any(array(select ${lowest} where ${isOn}))`;
  const hiddenBound = sql<SqlBool>`${key} >= any(array[(select ${lowest})])`;
  return allOf([onOrEmpty, ...Array<Condition>(10).fill(hiddenBound)]);
}

/** For `acl_unless_type_wide`: while the settings record the table like this, each of its rows has an ACL. */
function trackingOf({ type, column }: Term): string | null {
  if (!column.row) return null;
  const { schema, name, id, state } = column.row.tracking;
  return JSON.stringify({ [type]: { schema, name, id, state } });
}

/** Walks down from the caller's entries, and looks the ids up in the user's table. */
export function byIds(given: Term, lookup: Lookup): Condition {
  const { hasUuids, expectsNoTypeWide, hasManyPartitions, joins, slowerMs = 0, onlyTests } = lookup;
  const { column } = given;
  const { expression: id, idType } = column;
  // A grant on every(type) also matches rows that have no ACL. That takes an `or`, with which an index cannot give the
  // rows in order and stop at a limit. So the `or` is left out where each row has an ACL, or no such grant is expected.
  const onlyRowsWithAcls = idType === 'stored' || column.row !== undefined || expectsNoTypeWide;
  const term = onlyRowsWithAcls ? { ...given, mayBeTypeWide: false } : given;
  // For the application's own table, that may no longer hold when the statement runs.
  const mustCheck = onlyRowsWithAcls && idType !== 'stored';
  const checked = (question: Sql): Sql =>
    call(term, 'acl_unless_type_wide', question, sql`${trackingOf(term)}::text::jsonb`);
  const questions = mustCheck ? questionsOf(term).map(checked) : questionsOf(term);
  const [key, ids] = keyAndIds(term, questions);
  const isListed = orTypeWide(term, isHashed(term, key, ids, hasManyPartitions === true));
  if (onlyTests) return isListed;

  const lookUp = (indexed: Expression<unknown>, array: Sql): Condition => {
    const isAmong: Condition = sql`${indexed} = any(${array})`;
    return term.mayBeTypeWide ? anyOf([isAmong, everyIdIf(allowsEvery(term), indexed, idType)]) : isAmong;
  };

  if (idType === 'text') {
    // An index can serve this form of the column. It may match too much, through padding or a lax collation, so the
    // exact test always runs too.
    const indexed = hasUuids ? sql`${call(term, 'acl_canonical', id)} collate "C"` : id;
    const spellings = sql`array(select unnest(case when ${call(term, 'acl_is_uuid', sql`listed`)} then array[listed, upper(listed)]
                                                   when listed like '% ' then array[listed, rtrim(listed)]
                                                   else array[listed] end) from unnest(${ids}) listed)`;
    return allOf([isListed, lookUp(indexed, spellings)]);
  }

  // `= any` is what an index serves fastest. Under `or` and `not` it is a linear search for each row instead, so
  // after a moment the hashed test spares it the rows that do not match.
  const arrayType = sql.raw(isInteger(column) ? 'bigint[]' : idType === 'uuid' ? 'uuid[]' : 'text[]');
  const clock = `${term.schema}.acl_clock()`;
  const isEarly: Condition = sql.raw(
    `${clock} < (select ${clock} + '${LOOKUP_MS + Math.round(slowerMs)} ms'::interval)`,
  );
  // Otherwise each partition's index would sort them. One question's integers come in order.
  const isUnsorted = idType === 'uuid' || (isInteger(column) && questions.length > 1);
  const inOrder = isUnsorted ? sql`array(select unnest(${ids}) order by 1)` : ids;
  const found = joins && !term.mayBeTypeWide ? isJoined(key, ids) : lookUp(key, sql`${inOrder}::${arrayType}`);
  return allOf([anyOf([isEarly, isListed]), found]);
}
