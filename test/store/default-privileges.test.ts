import { expect } from 'vitest';
import { schemaAdminOf } from '../../src/acl/internal/schema-admin.js';
import { BO, test as base, report } from '../harness/fixtures.js';
import { createSpringTables } from '../harness/spring-schema.js';
import { collectWarnings } from '../harness/warnings.js';

const OPEN = ['anon', 'authenticated'];

/** Roles belong to the whole server, so only this file makes these two. `service` stands for the application's own. */
const test = base.extend({
  service: async ({ world }, use) => {
    const service = `${world.schema}_s`;
    const existing = (await world.sql('select rolname from pg_roles')).map(({ rolname }) => rolname);
    const made = [service, ...OPEN].filter((role) => !existing.includes(role));
    for (const role of made) await world.sql(`create role ${role}`);
    await use(service);
    await world.sql(`drop owned by ${made}; drop role ${made}`);
  },
});

async function openByDefault(world, roles) {
  await world.sql(`grant usage on schema ${world.schema} to ${roles}`);
  for (const kind of ['tables', 'sequences', 'functions']) {
    await world.sql(`alter default privileges in schema ${world.schema} grant all on ${kind} to ${roles}`);
  }
}

/** The tables and sequences on which a role has any right. */
async function reachOf(world, role) {
  const rows = await world.sql(`
    select relname from pg_class
    where relnamespace = '${world.schema}'::regnamespace
      and case relkind when 'S' then has_sequence_privilege('${role}', oid, 'select, update, usage')
                       when 'r' then has_table_privilege('${role}', oid, 'select, insert, update, delete, truncate') end
    order by 1`);
  return rows.map(({ relname }) => relname);
}

const findingsOf = async (acl) => (await acl.doctor()).map(({ severity, code }) => [severity, code]);

test.for([
  ['migrate', (acl) => acl.migrate()],
  ['a printed script', async (acl, world) => world.sql((await schemaAdminOf(acl).script({}, {})).script)],
])('the tables that %s makes are closed to public, anon and authenticated', async ([, migrate], { world, service }) => {
  const warnings = collectWarnings();
  await world.sql(`create schema ${world.schema}`);
  await openByDefault(world, ['public', ...OPEN, service]);
  const acl = world.open();
  await migrate(acl, world);

  for (const role of ['public', ...OPEN]) expect(await reachOf(world, role)).toEqual([]);
  await world.open({ db: world.connect({ options: `-c role=${service}` }) }).repository.grant(report(1), BO, 'read');
  expect(await acl.doctor()).toMatchObject([
    { severity: 'note', code: 'WRITERS', examples: [expect.stringMatching(`^${service} on .*acl_entry`)] },
  ]);
  expect(warnings).toEqual([]);
});

test('adopted tables keep their rights, but migrate warns and the doctor fails until its remedy is run', async ({
  world,
  service: _,
}) => {
  const warnings = collectWarnings();
  await createSpringTables(world);
  await world.sql('grant all on ~.acl_entry to anon');
  await openByDefault(world, OPEN);
  const acl = await world.migrated();
  expect([await reachOf(world, 'anon'), await reachOf(world, 'authenticated')]).toEqual([['acl_entry'], []]);
  expect(warnings).toEqual([expect.stringMatching(/OPEN_TO_EVERYONE.*anon on acl_entry/)]);

  expect(await findingsOf(acl)).toEqual([['problem', 'OPEN_TO_EVERYONE']]);
  await world.sql((await acl.doctor({ limit: 1 }))[0].remedy.replace('Run: ', ''));
  expect(await findingsOf(acl)).toEqual([]);
});

test.for([
  ['one column', () => 'grant update (granting) on ~.acl_entry to authenticated'],
  ['truncate alone', () => 'grant truncate on ~.acl_entry to public'],
  ['the tokens', () => 'grant insert on ~.acl_token to anon'],
  ['another role', (role) => `grant insert on ~.acl_membership to ${role}; grant ${role} to anon`],
])('a right that comes through %s is found too', async ([, grant], { acl, world, service }) => {
  const warnings = collectWarnings();
  await world.sql(grant(service));
  await acl.migrate();
  expect(warnings).toEqual([expect.stringContaining('OPEN_TO_EVERYONE')]);
  expect(await findingsOf(acl)).toContainEqual(['problem', 'OPEN_TO_EVERYONE']);
});

test("a role that is given every function cannot end memberships from a table in the ACLs' schema", async ({
  world,
  service,
}) => {
  await world.sql(`create schema ${world.schema}; grant create on schema ${world.schema} to ${service}`);
  await openByDefault(world, 'anon');
  const acl = await world.migrated();
  await acl.memberships.add(BO, 'SUSPENDED');
  await world.sql(`grant anon to ${service}`);
  const borrowing = world.sql(
    `create table ~.own as select generate_series(1, 2)::bigint as id;
     create trigger borrowed before delete on ~.own for each row execute function ~.acl_end_memberships();
     delete from ~.own`,
    world.connect({ options: `-c role=${service}` }),
  );
  await expect(borrowing).rejects.toThrow(/insufficient_privilege/);
  expect(await acl.memberships.of(BO)).toEqual(['SUSPENDED']);
});
