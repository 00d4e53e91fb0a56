import { every, everyone, objectIdentity } from 'kysely-acl';
import { expect } from 'vitest';
import { BO, bo, expectCode, folder, staff } from '../../harness/fixtures.js';
import {
  aclsIn,
  actingOn,
  test as base,
  doc,
  driveOptions,
  makeDrive,
  makeTables,
  PARTITIONED,
  POLICIES,
  SECURED,
  tablesSql,
} from '../../harness/tracking.js';

const [ana, cy] = [{ name: 'ana' }, { name: 'cy' }];
const REFUSED = /violates row-level security/;
const ids = (rows) => rows.map(({ id }) => id).sort((a, b) => a - b);

const ROWS = `insert into ~.folder values (1, null, 'ana'), (2, null, 'bo');
              insert into ~.document values (1, 1, 'ana'), (2, 1, 'bo'), (3, 2, 'bo')`;

const test = base.extend({
  /** `await secured(tables?, options?)` gives the ACL, the application's pool, and `as(caller, sql)`. */
  secured: ({ world, appRole }, use) =>
    use(async (tables?, options = SECURED) => {
      const acl = await makeDrive(world, tables, options);
      await world.sql(ROWS);
      const app = await appRole({ max: 1 });
      return { acl, app, as: actingOn(world, world.open(driveOptions({ ...options, db: app })), app) };
    }),
});

test('each command needs its permission, and one that is left out is denied', async ({ secured }) => {
  const { acl, as } = await secured(undefined, { document: { rowSecurity: { select: 'viewer', update: 'editor' } } });
  await acl.repository.grant(doc(1), BO, 'read');
  expect(ids(await as(ana, 'select id from ~.document'))).toEqual([1, 2]);
  expect(ids(await as(bo, 'select id from ~.document'))).toEqual([1, 2, 3]);
  expect(ids(await as(bo, `update ~.document set title = 'x' returning id`))).toEqual([2, 3]);
  expect(await as(bo, 'delete from ~.document returning id')).toEqual([]);
  await expect(as(bo, `insert into ~.document values (4, 2, 'bo')`)).rejects.toThrow(REFUSED);
  await expect(as(bo, 'truncate ~.document')).rejects.toThrow(/does not allow TRUNCATE/);
});

test('with no caller, after the transaction, or with a caller left over in the session, no row is seen', async ({
  secured,
  world,
}) => {
  const { acl, app, as } = await secured();
  await acl.repository.grant(every('Document'), everyone(), 'manager');
  expect(await as({ name: 'visitor', level: 'anonymous' }, 'select from ~.document')).toHaveLength(3);
  expect(await world.sql('select from ~.document', app)).toEqual([]);

  await as(bo, 'select set_config(~.acl_caller_setting(), current_setting(~.acl_caller_setting()), false)');
  expect(await world.sql('select from ~.document', app)).toEqual([]);
  expect(await world.sql('delete from ~.document returning id', app)).toEqual([]);
  await expect(world.sql(`insert into ~.document values (4, 2, 'bo')`, app)).rejects.toThrow(REFUSED);
  await expectCode(acl.using(app).actAs(bo), 'INVALID_ARGUMENT', /needs one/);
});

test('actAs refuses a role that would bypass the policies, and a table that has none yet', async ({
  secured,
  world,
  db,
}) => {
  const { acl, app, as } = await secured(undefined, { document: SECURED.document });
  const bypassed = (work) => expectCode(work, 'ROW_SECURITY_BYPASSED', /would bypass row security/);
  await bypassed(actingOn(world, acl, db)(bo, 'select'));
  for (const [change, undo] of [
    [`alter role ${app.role} bypassrls`, `alter role ${app.role} nobypassrls`],
    ['alter table ~.document disable row level security', 'alter table ~.document enable row level security'],
    [`alter table ~.document owner to ${app.role}`, 'alter table ~.document owner to current_user'],
  ]) {
    await world.sql(change);
    await bypassed(as(bo, 'select'));
    await world.sql(undo);
  }
  await expectCode(
    actingOn(world, world.open(driveOptions(SECURED)), app)(bo, 'select'),
    'NOT_MIGRATED',
    /"Folder" has no policies/,
  );
});

test('an insert needs the permission on its parent or on the type, and the caller as its owner', async ({
  secured,
}) => {
  const { acl, as } = await secured();
  expect(await as(bo, `insert into ~.document values (4, 2, 'bo') returning id`)).toEqual([{ id: 4 }]);
  for (const values of [`5, 1, 'bo'`, `5, 2, 'ana'`, '5, 2, null', `5, null, 'bo'`, `5, 9, 'bo'`]) {
    await expect(as(bo, `insert into ~.document values (${values})`), values).rejects.toThrow(REFUSED);
  }
  await acl.repository.grant(every('Document'), BO, 'create');
  await as(bo, `insert into ~.document values (5, null, 'bo') returning id`);
  await expect(as(bo, `insert into ~.document values (6, 1, 'bo')`)).rejects.toThrow(REFUSED);
  expect((await acl.history({ object: doc(5) })).changes).toMatchObject([{ author: 'bo' }]);
});

test('RETURNING shows new rows by the ACL that they are about to get, however long the statement takes', async ({
  secured,
}) => {
  const { acl, as } = await secured();
  await acl.repository.grant(folder(1), BO, 'create');
  const slowly = `select n, 1, 'bo' from generate_series(10, 13) n, pg_sleep(0.05 + 0 * n)`;
  expect(ids(await as(bo, `insert into ~.document ${slowly} returning id`))).toEqual([10, 11, 12, 13]);

  await acl.repository.deny(every('Document'), BO, 'read');
  await expect(as(bo, `insert into ~.document values (20, 1, 'bo') returning id`)).rejects.toThrow(REFUSED);
  await as(bo, `insert into ~.document values (20, 1, 'bo')`);
});

test('a stored row that has no ACL is not seen, whatever its columns say', async ({ secured, world }) => {
  const { as } = await secured();
  await world.sql(
    `alter table ~.document disable trigger user; insert into ~.document values (4, 2, 'bo'), (5, 2, 'bo')`,
  );
  for (const wait of ['', 'where pg_sleep(0.04) is not null']) {
    expect(ids(await as(bo, `select id from ~.document ${wait}`))).toEqual([2, 3]);
  }
});

test.for([
  ['a plain', tablesSql()],
  ['a partitioned', PARTITIONED],
])(
  'in %s table, a change of parent or owner needs what as(caller) needs, and an id cannot change',
  async ([, tables], { secured, world }) => {
    const { acl, as } = await secured(tables);
    await acl.repository.grant(folder(1), BO, 'editor');
    await acl.repository.grant(folder(1), staff, 'editor');
    const update = (caller, change, id) => as(caller, `update ~.document set ${change} where id = ${id} returning id`);

    expect(await update(bo, `title = 'x', owner = 'ana'`, 1)).toHaveLength(1);
    for (const change of [`owner = 'bo'`, 'folder_id = 2', 'folder_id = null']) {
      await expect(update(bo, change, 1)).rejects.toThrow(
        /may not change the parent, owner or inheritance of Document:1/,
      );
    }
    await expect(as(bo, 'update ~.folder set inherits = false')).rejects.toThrow(/may not change .* Folder:1/);
    for (const parent of [1, 9]) await expect(update(bo, `folder_id = ${parent}`, 3)).rejects.toThrow(/may not attach/);
    for (const id of [4, 104])
      await expect(update(bo, `id = ${id}`, 3)).rejects.toThrow(/id of a Document to be changed/);
    const upsert = `insert into ~.document values (1, 2, 'bo') on conflict (id) do update set owner = excluded.owner`;
    await expect(as(bo, upsert)).rejects.toThrow(/may not change/);

    await acl.repository.deny(every('Document'), BO, 'administration');
    await expect(update(bo, `owner = 'cy'`, 3)).rejects.toThrow(/may not change/);
    await acl.repository.revoke(every('Document'), BO);
    await update(bo, `folder_id = 2, owner = 'cy'`, 2);
    await update({ ...cy, authorities: ['ROLE_STAFF', 'ROLE_ACL_ADMIN'] }, `folder_id = 2, owner = 'dee'`, 1);
    expect((await aclsIn(world)).slice(0, 2)).toEqual([
      'Document:1 in Folder:2 of dee',
      'Document:2 in Folder:2 of cy',
    ]);
  },
);

test('an id cannot be claimed while rows name it as their parent', async ({ secured, world }) => {
  const { acl, as } = await secured();
  await acl.repository.grant(every('Folder'), BO, ['create', 'delete', 'read']);
  await world.sql(`insert into ~.document values (4, 9, 'ana')`);
  for (const claim of [
    `insert into ~.folder values (9, null, 'bo')`,
    `delete from ~.folder where id = 1; insert into ~.folder values (1, null, 'bo')`,
    `with gone as (delete from ~.folder where id = 1 returning id) insert into ~.folder select id, null, 'bo' from gone`,
  ]) {
    await expect(as(bo, claim), claim).rejects.toThrow(/while rows name it as their parent/);
  }
  await as(bo, `insert into ~.folder values (2, null, 'bo') on conflict (id) do update set title = 'x'`);
  await world.sql('delete from ~.document where id = 4');
  await as(bo, `insert into ~.folder values (9, null, 'bo')`);
});

test('partitions have the policies too, and a cascade passes them by', async ({ secured, world }) => {
  const { as } = await secured(
    `${PARTITIONED} alter table ~.document add foreign key (folder_id) references ~.folder on delete set null`,
  );
  expect(ids(await as(ana, 'select id from ~.low'))).toEqual([1, 2]);
  await expect(as(ana, `insert into ~.high values (100, 2, 'ana')`)).rejects.toThrow(REFUSED);
  await expect(as(ana, 'truncate ~.low')).rejects.toThrow(/TRUNCATE/);
  await as(ana, 'delete from ~.folder');
  expect(await aclsIn(world)).toEqual([
    'Document:1 of ana',
    'Document:2 of bo',
    'Document:3 in Folder:2 of bo',
    'Folder:2 of bo',
  ]);
});

test('the policies follow a role that is redefined', async ({ secured, world }) => {
  const rowSecurity = { ...POLICIES, select: 'viewer' };
  const { acl, as } = await secured(undefined, { document: { rowSecurity } });
  await acl.repository.grant(doc(1), { kind: 'principal', name: 'cy' }, 'read');
  expect(await as(cy, 'select id from ~.document')).toEqual([{ id: 1 }]);
  const { objectRoles } = driveOptions();
  await world.open({ objectRoles: { ...objectRoles, viewer: ['read', 'write'] } }).migrate({ redefine: true });
  expect(await as(cy, 'select id from ~.document')).toEqual([]);

  const withoutViewer = world.open({ objectRoles: { manager: ['read'] } });
  await expectCode(withoutViewer.migrate({ redefine: true }), 'UNKNOWN_PERMISSION', /rowSecurity.select/);
});

test('a program in another language sets the caller and checks an object in SQL', async ({ secured, world }) => {
  const { acl, app } = await secured();
  await acl.repository.grant(folder(2), staff, 'editor');
  const ask = (caller, check) =>
    app.transaction().execute(async (trx) => {
      if (caller) await world.sql(`select ~.acl_act_as(${caller})`, trx);
      return (await world.sql(`select ~.acl_has_permission(${check}) as granted`, trx))[0].granted;
    });
  expect(await ask(`'cy', '{ROLE_STAFF}'`, `'Document', '3', 'Editor'`)).toBe(true);
  for (const [caller, check] of [
    [`'cy', '{ROLE_STAFF}'`, `'Document', '3', 'manager'`],
    [`'cy'`, `'Document', '3', 'read'`],
    [`'bo'`, `'Document', null, 'read'`],
    ['null', `'Document', '3', 'read'`],
    [undefined, `'Document', '3', 'read'`],
  ]) {
    expect(await ask(caller, check)).toBe(false);
  }
  await expect(ask(`'bo'`, `'Document', '3', 'raed'`)).rejects.toThrow(/"raed" is not a permission/);
  for (const caller of [`''`, `null, '{kysely-acl:signed-in}'`, `'bo', null`]) {
    await expect(ask(caller, `'Document', '3', 'read'`)).rejects.toThrow(/A caller has a name/);
  }
});

test.for([
  ['a plain', tablesSql()],
  ['a partitioned', PARTITIONED],
])("in %s table, the application's own triggers open no way round the guard", async ([, tables], { secured }) => {
  const { acl, as } = await secured(`${tables}
    create function ~.file() returns trigger language plpgsql as $$
      begin if new.title = 'mine' then new.folder_id := 2; end if; return new; end $$;
    create trigger zz_file before update on ~.document for each row execute function ~.file();
    create function ~.unfile() returns trigger language plpgsql security definer as $$
      begin update ~.document set folder_id = null where id = new.id; return null; end $$;
    create trigger "A" after update of owner on ~.document for each row execute function ~.unfile()`);
  await acl.repository.grant(doc(1), BO, 'editor');
  for (const change of [`title = 'mine'`, `owner = 'bo'`]) {
    await expect(as(bo, `update ~.document set ${change} where id = 1`)).rejects.toThrow(/may not change/);
  }
});

test('the very first row of a type is shown to its owner', async ({ world, appRole }) => {
  const acl = await makeDrive(world, undefined, SECURED);
  await acl.repository.grant(every('Folder'), BO, 'create');
  const as = actingOn(world, acl, await appRole());
  expect(await as(bo, `insert into ~.folder values (1, null, 'bo') returning id`)).toEqual([{ id: 1 }]);
});

test('with acl.where as well, an index finds the few rows that a caller may see', async ({ secured, world }) => {
  const { acl, app } = await secured();
  await world.sql(`insert into ~.document select n, 2, 'bo' from generate_series(10, 5000) n; analyze ~.document;
                   grant select on all tables in schema ${world.schema} to ${app.role}`);
  await app.transaction().execute(async (trx) => {
    await acl.using(trx).actAs(ana);
    const readable = await acl.using(trx).where(ana, 'read', { type: 'Document' });
    const page = trx.withSchema(world.schema).selectFrom('document').select('id').where(readable);
    expect(ids(await page.execute())).toEqual([1, 2]);
    expect(JSON.stringify(await page.explain('json'))).toMatch(/"Index Cond":"[^"]*\(id = ANY/);
  });
});

test('a policy stops listing the granted parents at its limit, also where that type does not nest', async ({
  appRole,
  world,
}) => {
  await makeTables(
    world,
    `create table ~.project (id integer primary key, org_id integer default 1);
     create table ~.document (id integer primary key, project_id integer);`,
  );
  const parent = (type, column) => ({ parent: { type, column } });
  const types = {
    Org: { idType: 'integer' },
    Project: { table: { name: 'project', ...parent('Org', 'org_id') } },
    Document: { table: { name: 'document', ...parent('Project', 'project_id'), rowSecurity: { select: 'read' } } },
  };
  const acl = await world.migrated({ types });
  await acl.repository.grant(objectIdentity('Org', 1), BO, 'read');
  await world.sql('insert into ~.project values (1), (2), (3); insert into ~.document values (1, 1)');
  const app = await appRole({ max: 1 });
  const as = actingOn(world, world.open({ types, db: app }), app);
  const upTo = (most) =>
    as(bo, `select unnest(~.acl_policy_parents('Document', 'read', 'Project', ${most}, null::bigint))::int as id`);
  expect(ids(await upTo(3))).toEqual([1, 2, 3]);
  expect(await upTo(2)).toEqual([{ id: null }]);
});
