import { sql } from 'kysely';
import { importCsv } from 'kysely-acl/csv';
import { createOpaqueTokens } from 'kysely-acl/tokens';
import { expect } from 'vitest';
import { BO, test as base, bo, expectCode, report } from '../harness/fixtures.js';
import { manualGrants } from '../harness/roles.js';
import { answersOf, populate } from '../harness/sample.js';

const doc = report(1);

/** Pools for the roles `reader` and `writer`, which have just the rights that the manual gives them. */
const test = base.extend({
  roles: async ({ acl: _, world }, use) => {
    const [reader, writer] = ['r', 'w'].map((suffix) => `${world.schema}_${suffix}`);
    await world.sql(`create role ${reader}; create role ${writer}; ${manualGrants(world.schema, reader, writer)}`);
    const as = (role) => world.connect({ options: `-c role=${role} -c search_path=`, max: 2 });
    await use({ reader: as(reader), writer: as(writer) });
    await world.sql(`drop owned by ${reader}, ${writer}; drop role ${reader}, ${writer}`);
  },
});

test("the manual's writer can make every change, and its reader gets every answer", async ({ acl, world, roles }) => {
  const writing = world.open({ db: roles.writer, permissions: { publish: 64 } });
  await populate(writing);
  await importCsv(writing, [{ name: 'm.csv', content: 'kind,name,authority\nprincipal,eve,AUDITORS\n' }]);
  await writing.repository.apply([
    { action: 'grant', object: doc, sid: BO, permissions: 'publish' },
    { action: 'delete', object: doc, cascade: true },
    { action: 'renameSid', sid: { kind: 'principal', name: 'eve' }, name: 'fay' },
    { action: 'removeSid', sid: { kind: 'principal', name: 'fay' } },
    { action: 'purgeExpired' },
  ]);
  expect(await writing.pruneChangeLog({ olderThanMs: 0 })).toBeGreaterThan(0);
  const token = await createOpaqueTokens({ acl: writing }).issue(bo, { expiresInSeconds: 600 });

  const answers = await answersOf(acl);
  const reading = world.open({ db: roles.reader, cache: {}, permissions: { approve: 32 } });
  await reading.migrate();
  for (const each of [reading, reading.primary]) expect(await answersOf(each)).toEqual(answers);
  expect(reading.cacheStats().hits).toBeGreaterThan(0);
  expect(await createOpaqueTokens({ acl: reading }).verify(token)).toMatchObject(bo);
  await expectCode(reading.repository.grant(doc, BO, 'read'), 'DATABASE_ERROR', /permission denied.*Use a role/);
  await expect(world.sql('delete from ~.acl_history', roles.writer)).rejects.toThrow(/permission denied/);
});

test("a service that finds a migration due is sent to the schema's owner", async ({ world, roles }) => {
  await world.sql('drop index ~.acl_entry_by_role');
  const failure = /needs a migration.*(must be owner|permission denied).*Migrate as the role that owns/;
  await expectCode(world.open({ db: roles.writer }).migrate(), 'DATABASE_ERROR', failure);
});

test('an ordinary role that owns the schema can migrate it', async ({ world }) => {
  const owner = `${world.schema}_o`;
  await world.sql(`create role ${owner}; create schema ${world.schema} authorization ${owner}`);
  const acl = await world.migrated({ db: world.connect({ options: `-c role=${owner}` }) });
  await acl.repository.grant(doc, BO, 'read');
  expect(await acl.hasPermission(bo, doc, 'read')).toBe(true);
  await world.sql(`drop owned by ${owner} cascade; drop role ${owner}`);
});

test('every answer can be had in a read-only transaction, which a refused write leaves usable', async ({
  acl,
  db,
  world,
}) => {
  await populate(acl);
  const answers = await answersOf(acl);
  await db.transaction().execute(async (trx) => {
    await sql`set transaction isolation level repeatable read, read only`.execute(trx);
    // Its permission is not recorded yet, which only a write or a migration would do.
    const inside = world.open({ permissions: { publish: 64 } }).using(trx);
    await expectCode(inside.repository.grant(doc, BO, 'read'), 'DATABASE_ERROR', /outside a read-only transaction/);
    expect(await answersOf(inside)).toEqual(answers);
  });
});

test("a reader cannot borrow the owner's rights by putting a trigger function on a table of its own", async ({
  world,
  roles,
}) => {
  const functions = await world.sql(
    `select proname from pg_proc where prosecdef and pronamespace = '${world.schema}'::regnamespace`,
  );
  expect(functions).toHaveLength(5);
  const borrow = (name) =>
    world.sql(
      `create temporary table acl_class (id bigint, class text) on commit drop;
       create trigger borrowed after truncate on acl_class execute function ~.${name}();
       truncate acl_class`,
      roles.reader,
    );
  for (const { proname } of functions) await expect(borrow(proname)).rejects.toThrow(/permission denied for function/);
  await world.sql(`grant execute on all functions in schema ${world.schema} to public`);
  for (const { proname } of functions) await expect(borrow(proname)).rejects.toThrow(/insufficient_privilege/);
});

test('an odd schema name is safe, and tables and functions on the search path are never touched', async ({
  acl: decoy,
  world,
}) => {
  const plain = await world.migrated({ schema: world.anotherSchema(), permissions: { approve: 32 } });
  await populate(plain);
  await world.sql(`do $$ declare f regprocedure; begin
    for f in select oid from pg_proc where pronamespace = '${world.schema}'::regnamespace and prorettype <> 'trigger'::regtype
                                       and proname not in ('acl_indexed', 'acl_integer', 'acl_uuid')
    loop execute format('drop function %s', f); end loop; end $$`);
  const before = await world.dump();

  const db = world.connect({ options: `-c search_path=${world.schema}` });
  const schema = world.anotherSchema(`"'$$ $file$\n\\É%s$&`);
  const odd = await world.migrated({ db, schema, permissions: { approve: 32 }, cache: {} });
  await populate(odd);
  expect(await answersOf(odd)).toEqual(await answersOf(plain));
  await importCsv(odd, [
    { name: 'e.csv', content: 'type,id,kind,name,permission,effect\nReport,1,principal,bo,read,grant\n' },
  ]);
  const readable = await odd.where(bo, 'read', { type: 'Report', column: 'id', idType: 'integer' });
  expect((await sql`select id from generate_series(1, 2) id where ${readable}`.execute(db)).rows).toEqual([{ id: 1 }]);
  expect(odd.cacheStats().hits).toBeGreaterThan(0);
  expect(await world.dump()).toEqual(before);
  expect((await decoy.history()).changes).toEqual([]);
});
