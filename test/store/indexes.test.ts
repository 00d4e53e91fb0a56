import { readFileSync } from 'node:fs';
import { sql } from 'kysely';
import { objectIdentity, principal } from 'kysely-acl';
import { expect } from 'vitest';
import { BO, bo, folder, range, test } from '../harness/fixtures.js';

const LARGE_TABLES = /Seq Scan on (acl_entry|acl_object_identity|document)\b/;

test('the hot queries use their indexes', async ({ acl, world }) => {
  const db = world.connect({ max: 1, options: `-c search_path=${world.schema}` });
  const workload = readFileSync(new URL('../../bench/workload.sql', import.meta.url), 'utf8');
  await world.sql(
    `set workload.documents = '20000'; ${workload.replace(/^analyze;/m, 'analyze document, acl_entry, acl_object_identity, acl_sid')}`,
    db,
  );

  // EXPLAIN does not look inside functions, but the transaction's own counters do.
  async function indexesUsedBy(work) {
    return db.transaction().execute(async (trx) => {
      const counters = () =>
        world.sql(
          `select relname, relkind, pg_stat_get_xact_numscans(oid)::int as scans, pg_stat_get_xact_tuples_returned(oid)::int as tuples
           from pg_class where relnamespace = '${world.schema}'::regnamespace and relname ~ '^acl_(entry|object)' order by 1`,
          trx,
        );
      const before = await counters();
      await work(acl.using(trx), trx);
      const used = (await counters())
        .map((row, i) => ({ ...row, scans: row.scans - before[i].scans, tuples: row.tuples - before[i].tuples }))
        .filter(({ scans }) => scans > 0);
      expect(used.filter(({ relkind }) => relkind === 'r')).toEqual([]);
      expect(used.reduce((sum, { tuples }) => sum + tuples, 0)).toBeLessThan(5000);
      return used.map(({ relname }) => relname);
    });
  }

  const team = { name: 'user-8', authorities: ['TEAM_8'] };
  const dense = { name: 'user-9', authorities: ['ROLE_STAFF'] };
  const type = 'Document';
  const loading = expect.arrayContaining(['acl_entry_by_sid_and_object', 'acl_object_identity_by_row_id']);
  expect(await indexesUsedBy((inside) => inside.hasPermission(dense, 5, type, 'read'))).toEqual(loading);
  expect(await indexesUsedBy((inside) => inside.filter(dense, range(300), 'read', { type }))).toEqual(loading);
  expect(await indexesUsedBy((inside) => inside.listObjects(team, type, 'read'))).toContain(
    'acl_object_identity_by_inheritance',
  );
  const grant = (inside) => inside.repository.grant(objectIdentity(type, 5), principal('user-1'), 'write');
  expect(await indexesUsedBy(grant)).toContain('acl_entry_by_sid_and_object');

  for (const [caller, index] of [
    [team, /Index.* document_pkey/],
    [dense, /Index.* document_updated_at_id_idx/],
  ]) {
    const readable = await acl.where(caller, 'read', { type, column: 'id', idType: 'bigint' });
    const page = db.selectFrom('document').selectAll().where(readable).orderBy('updated_at', 'desc').limit(50);
    const plan = (await sql`explain ${page}`.execute(db)).rows.map((row) => row['QUERY PLAN']).join('\n');
    expect(plan).toMatch(index);
    expect(plan).not.toMatch(LARGE_TABLES);
  }
});

test('the walk down reads only the children of granted parents, whatever the statistics say', async ({
  acl,
  world,
}) => {
  const addChildren = (type, first, last, parent) =>
    world.sql(`insert into ~.acl_object_identity (object_id_class, object_id_identity, parent_object, entries_inheriting)
               select c.id, n, ${parent}, true from ~.acl_class c, generate_series(${first}, ${last}) n where class = '${type}'`);
  await acl.repository.grant(folder(1), BO, 'read');
  await acl.repository.create(folder(2));
  await acl.repository.create(objectIdentity('Document', 1), { parent: folder(1) });
  const rowIdOf = (id) => `(select min(id) from ~.acl_object_identity where object_id_identity = '${id}')`;
  await addChildren('Document', 10, 5000, rowIdOf(2));
  // By these statistics there are next to no parents, so the class alone seems to pick the rows.
  await world.sql('vacuum analyze ~.acl_object_identity');
  await addChildren('Folder', 10, 200, rowIdOf(1));

  await world.db.transaction().execute(async (trx) => {
    const counter = `select pg_stat_get_xact_tuples_returned('~.acl_object_identity_by_inheritance'::regclass)::int as read`;
    const [before] = await world.sql(counter, trx);
    expect((await acl.using(trx).listObjects(bo, 'Document', 'read')).ids).toEqual(['1']);
    const [after] = await world.sql(counter, trx);
    expect(after.read - before.read).toBeGreaterThan(190);
    expect(after.read - before.read).toBeLessThan(1000);
  });
});
