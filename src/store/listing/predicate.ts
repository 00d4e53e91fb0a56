import { sql } from 'kysely';
import { MAX_TEXT_LENGTH } from '../../support/text.js';
import { byIds, type Lookup } from './by-ids.js';
import { asInteger, type Condition, isInteger, isOfIntegers, type Listing, type Term } from './listing.js';
import { type Pace, rowByRow } from './row-by-row.js';

// The SQL of acl.where. Every plan matches the same rows, from the snapshot of the statement that it ends up in.

export type Plan = ({ readonly kind: 'ids' } & Lookup) | ({ readonly kind: 'rows' } & Pace);

/** Matches the rows that have an id which a check would accept. */
export function hasId(listing: Listing): Condition {
  const { column } = listing;
  const id = column.expression;
  // As `is not null`, which the planner expects of nearly all rows. Of a range it would expect one row in 200.
  if (column.idType === 'text') {
    return sql`(case when length(concat(${id})) between 1 and ${sql.lit(MAX_TEXT_LENGTH)} then true end) is not null`;
  }
  if (!isInteger(column)) return sql`${id} is not null`;
  return sql`${id} is not null and (${isOfIntegers(column)} or ${asInteger(listing)} is not null)`;
}

/** Matches the rows, of those with an id, for which any of the questions is granted. */
export function predicate(term: Term, plan: Plan): Condition {
  return plan.kind === 'ids' ? byIds(term, plan) : rowByRow(term, plan);
}
