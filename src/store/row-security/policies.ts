import type { IdType } from '../../model/object-identity.js';
import { COMMANDS } from '../../model/tracking.js';
import { asIdentifier, asLiteral } from '../connection/schema-name.js';
import { prefixOf } from '../tracking/definitions.js';
import { identitySql, rowSql } from '../tracking/expressions.js';
import { kindOf, type TrackedTable } from '../tracking/inspect.js';
import type { WantedFixture } from '../tracking/stamps.js';

/** Long enough for a row that is read by its id. */
const WALK_MS = 0.3;
/** A caller with more granted parents than this sees many rows, so walking up from each is likely to fill a page soon. */
const FEW_PARENTS = 1500;
/** How long that gets. */
const PATIENCE_MS = 10;
/** By then it is a count or a long list, and working out every granted id will pay. */
const SIFT_MS = 100;
/** With more entries than this, a caller's are looked up for each row instead of all at once. */
const MOST_ENTRIES_UP_FRONT = 1000;

/**
 * A policy is one expression for every caller and query, so it changes its way as a statement goes on:
 *
 * 1. It walks up the tree from each row, which needs next to no preparation.
 * 2. It sifts the rows by their own columns, and walks up only from those that may be granted.
 * 3. It looks those up among all the granted ids.
 *
 * The columns only ever say no, and every yes comes from the ACLs. So the moment of a change cannot alter the result.
 */
function grantedSql(schema: string, { type, tracking }: TrackedTable, permission: string, mayBeNew: boolean): string {
  const asked = `${asLiteral(type)}, ${asLiteral(permission)}`;
  const id = asIdentifier(tracking.id);
  const walk = (mostEntries: number): string => {
    const questions = `(select ${schema}.acl_caller_questions(${asked}, ${mostEntries}))`;
    return mayBeNew
      ? `${schema}.acl_policy_shows(${questions}, ${asLiteral(type)}, ${id}::text, ${rowSql(schema, tracking, '')})`
      : `${schema}.acl_policy_allows(${questions}, ${identitySql(schema, tracking, '')})`;
  };
  const isAmong = (column: string, idType: IdType, listing: string): string => {
    const key = idType === 'text' ? identitySql(schema, { ...tracking, id: column, idType }, '') : asIdentifier(column);
    return `${key} in (select unnest((select ${schema}.${listing}, null::${kindOf(idType)}))))`;
  };
  const after = (milliseconds: number): string =>
    `clock_timestamp() > (select clock_timestamp() + interval '${milliseconds} ms')`;

  const { parents, owner } = tracking;
  const isGranted = isAmong(tracking.id, tracking.idType, `acl_policy_ids(${asked}, false`);
  const hints = [
    ...parents.map(({ column, idType, type }) => {
      const among = (most: number | null): string =>
        isAmong(column, idType, `acl_policy_parents(${asked}, ${asLiteral(type)}, ${most}`);
      return `coalesce(${among(FEW_PARENTS)}, ${asIdentifier(column)} is not null and (not ${after(PATIENCE_MS)} or ${among(null)}))`;
    }),
    parents.length > 0 ? isAmong(tracking.id, tracking.idType, `acl_policy_ids(${asked}, true`) : isGranted,
    // A row that is being written has no place in the table yet, and perhaps an owner who holds the permission.
    ...(mayBeNew ? ["ctid = '(4294967295,0)'"] : []),
    ...(mayBeNew && owner
      ? [`${asIdentifier(owner)}::text collate "C" = (select ${schema}.acl_caller() ->> 'name')`]
      : []),
  ];
  const isListed = parents.length > 0 ? `${after(SIFT_MS)} and ${isGranted}` : isGranted;
  return `case when ${after(WALK_MS)}
    then coalesce((select ${schema}.acl_policy_type_wide(${asked})),
                  case when ${hints.join(' or ')} then ${isListed} or ${walk(MOST_ENTRIES_UP_FRONT)} else false end)
    else ${walk(0)} end`;
}

/** A statement that names a partition is held to that partition's policies alone, so each gets them all. */
export function policiesFor(schemaName: string, table: TrackedTable): WantedFixture[] {
  const schema = asIdentifier(schemaName);
  const { type, tracking, members } = table;
  return COMMANDS.flatMap((command) => {
    const permission = tracking.rowSecurity?.[command];
    if (permission === undefined) return [];
    const using = `using (${grantedSql(schema, table, permission, command === 'select')})`;
    const admits = `${schema}.acl_policy_admits(${asLiteral(type)}, ${asLiteral(permission)}, ${rowSql(schema, tracking, '')})`;
    // A trigger judges the changes to tracked columns, since it can compare the old row with the new.
    const rule = {
      select: using,
      insert: `with check (${admits})`,
      update: `${using} with check (true)`,
      delete: using,
    };
    const name = `${prefixOf(schemaName, type)}_${command}`;
    return members.map(
      (on): WantedFixture => ({
        kind: 'policy',
        name,
        on,
        statements: [`create policy ${name} on ${on.sql} for ${command} ${rule[command]}`],
      }),
    );
  });
}
