import type { RecordedTracking } from '../../model/tracking.js';
import { asLiteral } from '../connection/schema-name.js';
import { type Session, selectRow } from '../connection/session.js';
import { policiesFor } from '../row-security/policies.js';
import { clearingSql, installSql } from '../schema/install.js';
import { outdatedDefinitions } from '../schema/installed.js';
import { saveSettingsSql } from '../schema/settings.js';
import { WAIT_FOR_WRITES } from '../schema/sharing-checks.js';
import { type Definition, render } from '../schema/sql-source.js';
import { JOBS, parentTypesIn, prefixOf, trackingDefinitions } from './definitions.js';
import type { Member } from './inspect.js';
import { compareFixtures, createSql, dropSql, type Fixture, type WantedFixture } from './stamps.js';
import { parentTriggers, triggersFor } from './triggers.js';
import type { Wanted } from './wanted.js';

/** How the catalogue differs from what the tables need. */
interface Shortfall {
  readonly functions: readonly Definition[];
  readonly missing: readonly WantedFixture[];
  readonly surplus: readonly Fixture[];
  /** Tables with policies that do not apply, because row security is off. */
  readonly unsecured: readonly Member[];
}

export async function shortfallOf(session: Session, wanted: Wanted): Promise<Shortfall> {
  const { schema } = session;
  const { schemaName, tables, broken } = wanted;
  const { sequence, oid } = await selectRow<{ sequence: string; oid: string }>(
    session,
    `select (pg_identify_object('pg_class'::regclass, ${schema}.acl_object_sequence(), 0)).identity as sequence,
            (select oid::text from pg_class
             where relname = 'acl_object_identity' and relnamespace = (select oid from pg_namespace where nspname = $1)) as oid`,
    [schemaName],
  );
  const functions = await outdatedDefinitions(session, schemaName, trackingDefinitions(wanted, sequence));

  const active = tables.filter(({ tracking }) => tracking.state !== 'proposed');
  const objects = { oid, sql: `${schema}.acl_object_identity`, label: 'acl_object_identity' };
  const fixtures = [
    ...active.flatMap((table) => [...triggersFor(schemaName, table), ...policiesFor(schemaName, table)]),
    ...(parentTypesIn(tables).size > 0 ? parentTriggers(schemaName, objects) : []),
  ];
  const canDigest = !functions.some(({ name }) => name === 'acl_digest');
  const { missing, surplus } = await compareFixtures(session, schemaName, fixtures, canDigest);
  const isKept = ({ name }: Fixture): boolean =>
    [...broken.keys()].some((type) => name.includes(prefixOf(schemaName, type)));
  return {
    functions,
    missing,
    surplus: surplus.filter((fixture) => !isKept(fixture)),
    unsecured: active.flatMap(({ tracking, members }) =>
      members.filter((each) => tracking.rowSecurity && !each.hasRowSecurity),
    ),
  };
}

/** The statements that bring the catalogue and the record to the wanted tables. They lock, and none is slow. */
export async function trackingSql(session: Session, wanted: Wanted, recorded: RecordedTracking): Promise<string[]> {
  const { schema } = session;
  const { schemaName, tables, broken, former } = wanted;
  const { functions, missing, surplus, unsecured } = await shortfallOf(session, wanted);

  const before = new Map(Object.entries(recorded.tracked ?? {}));
  const after = new Map([
    ...[...before].filter(([type]) => broken.has(type)),
    ...tables.map((each) => [each.type, each.tracking] as const),
  ]);
  const changed = [...new Set([...before.keys(), ...after.keys()])].filter(
    (type) => JSON.stringify(before.get(type)) !== JSON.stringify(after.get(type)),
  );
  const removed = changed.filter((type) => !after.has(type));
  // Only where the policies are removed on purpose. A table that is merely left behind stays closed.
  const unguarded = changed.filter((type) => before.get(type)?.rowSecurity && !after.get(type)?.rowSecurity);
  const opened = surplus.filter(({ name }) =>
    unguarded.some((type) => name.includes(`${prefixOf(schemaName, type)}_guard`)),
  );

  const statements = [
    ...clearingSql([...missing, ...surplus].map(({ on }) => on.sql)),
    ...installSql(functions).map((sql) => render(sql, schemaName)),
    ...surplus.map(dropSql),
    ...missing.flatMap((fixture) => createSql(schema, fixture)),
    ...unsecured.map(({ sql }) => `alter table ${sql} enable row level security`),
    ...new Set(opened.map(({ on }) => openingSql(on))),
    ...removed.flatMap((type) =>
      JOBS.map((job) => `drop function if exists ${schema}.${prefixOf(schemaName, type)}_${job}()`),
    ),
  ];
  if (changed.length === 0) return statements;

  const types = (list: readonly string[]): string => `array[${list.map(asLiteral)}]::text[]`;
  const parentless = changed.filter((type) => !after.get(type)?.parents.length);
  return [
    ...statements,
    render(WAIT_FOR_WRITES, schemaName),
    `delete from ${schema}.acl_adoption where type = any(${types(changed)})`,
    `delete from ${schema}.acl_orphan w
     where (select class from ${schema}.acl_object_identity o join ${schema}.acl_class c on c.id = object_id_class
            where o.id = w.child) = any(${types(parentless)})`,
    saveSettingsSql(schema, { tracked: Object.fromEntries(after), former }),
  ];
}

function openingSql({ oid, sql }: Fixture['on']): string {
  return `do $$ begin
  if not exists (select from pg_policy where polrelid = ${oid}) then alter table ${sql} disable row level security; end if;
end $$`;
}
