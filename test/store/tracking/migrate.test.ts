import { expect } from 'vitest';
import { schemaAdminOf } from '../../../src/acl/internal/schema-admin.js';
import { ANA, BO, bo, expectCode, folder } from '../../harness/fixtures.js';
import {
  aclsIn,
  doc,
  driveOptions,
  findingsOf,
  makeDrive,
  makeTables,
  POLICIES,
  repair,
  SECURED,
  tablesSql,
  test,
} from '../../harness/tracking.js';
import { collectWarnings } from '../../harness/warnings.js';

const redefine = true;
const MANY = `insert into ~.folder select n, nullif(n + 1, 6) from generate_series(1, 5) n;
              insert into ~.document select n, n % 7, 'user-' || n % 3 from generate_series(1, 4500) n`;

test('a table that cannot be tracked is refused by name, before anything changes', async ({ world }) => {
  await makeTables(
    world,
    `${tablesSql({ more: 'code text unique, amount numeric unique, made date, team uuid, part integer,' })}
     create unique index on ~.document (part) where part > 0; create view ~.recent as select * from ~.document;
     create table ~.base (id integer primary key); create table ~.derived () inherits (~.base);
     insert into ~.document (id, code) values (1, '')`,
  );
  for (const [document, fault] of [
    [{ name: 'Document' }, /no table "Document"/],
    [{ name: 'nowhere.document' }, /no table "nowhere.document"/],
    [{ name: 'recent' }, /recent is not an ordinary/],
    [{ name: 'base' }, /base is a partition, or uses inheritance/],
    [{ id: 'ID' }, /no column "ID". It has "id"/],
    [{ id: 'title' }, /"title" .* is not unique/],
    [{ id: 'part' }, /"part" .* is not unique/],
    [{ id: 'amount' }, /"amount" .* is of type "numeric"/],
    [{ id: 'code' }, /"code" = "" cannot have an ACL/],
    [{ owner: 'made' }, /"made" .* is of type "date"/],
    [{ inherits: 'title' }, /"title" .* Use a boolean/],
    [{ parent: { type: 'Folder', column: 'folder' } }, /no column "folder"/],
    [{ parent: { type: 'Foldr', column: 'folder_id' } }, /parent type "Foldr"/],
    [{ parent: { type: 'Folder', column: 'team' } }, /"team" .* is uuid, but the ids of "Folder" are integer/],
    [{ rowSecurity: { select: 'raed' } }, /rowSecurity.select of "Document", "raed" is not a permission/],
  ]) {
    await expect(world.migrated(driveOptions({ document }))).rejects.toThrow(fault);
  }
  const mismatch = { types: { Folder: { idType: 'uuid', table: { name: 'folder' } } } };
  await expectCode(world.migrated(mismatch), 'INVALID_ARGUMENT', /its idType is uuid/);
  expect(() => world.open(driveOptions({ document: { rowSecurity: { read: 'read' } } }))).toThrow(
    /rowSecurity.*"read"/,
  );
  expect(await world.sql(`select to_regclass('~.acl_settings') as made`)).toEqual([{ made: null }]);
});

test("a tenant that lacks the table does not track another schema's", async ({ world }) => {
  const other = world.anotherSchema();
  await world.sql(`create schema ${other}; create table ${other}.folder (id integer primary key)`);
  const db = world.connect({ options: `-c search_path=${other}` }).withSchema(world.schema);
  const options = { db, types: { Folder: { table: { name: 'folder' } } } };
  await expectCode(world.migrated(options), 'INVALID_ARGUMENT', RegExp(`there is no table "${world.schema}.folder"`));
});

test('a name without a schema is looked for on the search path too, and must be clear', async ({ world }) => {
  const app = world.anotherSchema();
  await world.sql(
    `create schema ${app}; create table ${app}.folder (id integer primary key); insert into ${app}.folder values (1)`,
  );
  const options = {
    db: world.connect({ options: `-c search_path=${app}` }),
    types: { Folder: { table: { name: 'folder' } } },
  };
  await makeTables(world);
  await expectCode(world.migrated(options), 'INVALID_ARGUMENT', /it could be .*folder or .*folder/);
  await world.sql('drop table ~.folder');
  await world.migrated(options);
  await world.migrated({ ...options, db: world.db });
  expect(await aclsIn(world)).toEqual(['Folder:1']);
});

test('adoption goes in batches, takes writes meanwhile, and resumes where it was cut short', async ({ world, db }) => {
  await makeTables(world, tablesSql() + MANY);
  const acl = world.open(driveOptions(SECURED));
  const blocker = await db.startTransaction().execute();
  const rows = [];
  await world.sql('select from ~.document where id = 4400 for update', blocker);
  const onProgress = (progress) => progress.step.includes('document their ACLs') && rows.push(progress.rows);
  await expectCode(acl.migrate({ onProgress, lockTimeoutMs: 0 }), 'DATABASE_ERROR', /gave up waiting/);
  await blocker.rollback().execute();
  expect(await findingsOf(acl)).toMatchObject({ ADOPTION_NOT_FINISHED: ['document'] });

  await acl.repository.grant(doc(4450), BO, 'read');
  await world.sql('update ~.document set id = 0 where id = 4451; delete from ~.document where id in (1, 4452)');
  await acl.migrate({ onProgress });
  expect(rows).toEqual([0, 2000, 4000, 0, 4498]);
  expect(await findingsOf(acl)).toEqual({});
  expect(await acl.hasPermission(bo, doc(4450), 'read')).toBe(true);
  expect(await world.sql(`select from pg_policy where polrelid = '~.document'::regclass`)).toHaveLength(4);
});

test('several processes can adopt at once, under traffic', async ({ world }) => {
  await makeTables(world, tablesSql() + MANY);
  let isDone = false;
  const traffic = (async () => {
    for (let n = 1; !isDone; n++) {
      const id = (n * 997) % 4500;
      await world.sql(`update ~.document set folder_id = ${n % 6}, owner = 'bo' where id = ${id};
                       delete from ~.document where id = ${id + 1}; insert into ~.document values (${-n}, 2)`);
    }
  })();
  const processes = [1, 2, 3].map(() => world.open(driveOptions({ db: world.connect() })));
  await Promise.all(processes.map((acl) => acl.migrate())).finally(() => {
    isDone = true;
  });
  await traffic;
  expect(await findingsOf(processes[0])).toEqual({});
});

test('existing ACLs keep their entries, and one that disagrees stops the adoption until it is repaired', async ({
  world,
}) => {
  await makeTables(
    world,
    `${tablesSql()} insert into ~.folder values (1, 2, 'ana'), (2, null, 'ana'), (3, null, 'bo')`,
  );
  const plain = await world.migrated();
  await plain.repository.create(folder(1), { owner: ANA });
  await plain.repository.create(folder(2), { owner: ANA, parent: folder(1) });
  await plain.repository.grant(folder(1), BO, 'read');
  const before = await aclsIn(world);

  collectWarnings();
  await expectCode(world.migrated(driveOptions()), 'SETTINGS_CONFLICT', /Folder:\d disagrees .* kysely-acl repair/);
  await plain.migrate();
  await plain.repository.setOwner(folder(1), ANA);
  const found = await repair(plain, true);
  expect(found.map(({ examples }) => examples)).toEqual([['Folder:3'], ['Folder:1 (parent)', 'Folder:2 (parent)']]);
  expect(await aclsIn(world)).toEqual(before);

  await repair(plain);
  await world.migrated(driveOptions());
  expect(await aclsIn(world)).toEqual(['Folder:1 in Folder:2 of ana +bo', 'Folder:2 of ana', 'Folder:3 of bo']);
  expect(await findingsOf(plain)).toEqual({});
});

test('a second migration only reads, and leaving the option out removes nothing', async ({ world }) => {
  const drive = await makeDrive(world, undefined, SECURED);
  const readOnly = world.connect({ options: '-c default_transaction_read_only=on' });
  await world.migrated(driveOptions({ ...SECURED, db: readOnly }));
  for (const acl of [world.open(), world.open(driveOptions())]) await acl.migrate({ redefine });
  expect(await schemaAdminOf(drive).migrate({}, {})).toBe(false);
  await world.sql('insert into ~.document values (1)');
  expect(await aclsIn(world)).toEqual(['Document:1']);
  expect(await world.sql(`select from pg_policy where polrelid = '~.document'::regclass`)).toHaveLength(4);
});

test('a change takes redefine, and a process that has the earlier definition restarts by the new one', async ({
  drive,
  world,
}) => {
  await world.sql(`insert into ~.folder values (7); insert into ~.document values (1, 7, 'ana', 'cy')`);
  await drive.repository.grant(doc(1), BO, 'read');
  const changed = world.open(driveOptions({ document: { owner: 'title' } }));
  await expectCode(changed.migrate(), 'SETTINGS_CONFLICT', /table of Document .* redefine: true/);
  await changed.migrate({ redefine });

  const warnings = collectWarnings();
  await world.migrated(driveOptions());
  expect(warnings).toEqual([expect.stringMatching(/table of Document .* goes by the record/)]);
  expect(await aclsIn(world)).toEqual(['Document:1 in Folder:7 of cy +bo', 'Folder:7']);
});

test('policies and tracking are removed on purpose, and the ACLs stay', async ({ world }) => {
  await makeDrive(world);
  await world.migrated(driveOptions(SECURED));
  await world.sql('insert into ~.folder values (7); insert into ~.document values (1, 7), (2, 8)');
  const secured = () =>
    world.sql(`select relname from pg_class where relrowsecurity and relnamespace = '${world.schema}'::regnamespace`);

  const narrower = world.open(
    driveOptions({ folder: { rowSecurity: { ...POLICIES, delete: undefined } }, document: { rowSecurity: null } }),
  );
  await expectCode(narrower.migrate(), 'SETTINGS_CONFLICT', /rowSecurity of/);
  await narrower.migrate({ redefine });
  expect(await secured()).toEqual([{ relname: 'folder' }]);
  expect(await world.sql(`select from pg_policy where polrelid = '~.folder'::regclass`)).toHaveLength(3);

  const untracked = world.open({ types: { Folder: { table: null }, Document: { table: null } } });
  await expectCode(untracked.migrate(), 'SETTINGS_CONFLICT');
  await untracked.migrate({ redefine });
  await world.sql('delete from ~.document');
  await untracked.repository.create(folder(8));
  expect(await aclsIn(world)).toEqual(['Document:1 in Folder:7', 'Document:2', 'Folder:7', 'Folder:8']);
  expect(await secured()).toEqual([]);
  expect(await findingsOf(untracked)).toEqual({});
});

test("tracking can be set up in the caller's transaction, and rolled back with it", async ({ world, db }) => {
  await makeTables(world, `${tablesSql()} insert into ~.folder values (1)`);
  const trx = await db.startTransaction().execute();
  await world.migrated(driveOptions({ ...SECURED, db: trx }));
  expect(await aclsIn(world, trx)).toEqual(['Folder:1']);
  await trx.rollback().execute();
  expect(await world.sql(`select from pg_trigger where tgrelid = '~.folder'::regclass`)).toEqual([]);
});

test('an ordinary owner can track its tables, unless it is forced under their policies', async ({ world }) => {
  const owner = `${world.schema}_o`;
  await world.sql(`create role ${owner}; create schema ${world.schema} authorization ${owner}`);
  const db = world.connect({ options: `-c role=${owner}` });
  await world.sql(`${tablesSql()} insert into ~.folder values (1); alter table ~.folder force row level security`, db);
  const acl = world.open(driveOptions({ ...SECURED, db }));
  await expectCode(acl.migrate(), 'INVALID_ARGUMENT', /FORCE ROW LEVEL SECURITY/);
  await world.sql('alter table ~.folder no force row level security');
  await acl.migrate();

  await world.sql('alter table ~.folder force row level security');
  await expect(world.sql('insert into ~.folder values (2)')).rejects.toThrow(/row-level security/);
  await expectCode(repair(acl), 'INVALID_ARGUMENT', /would hide rows/);
  expect(await findingsOf(acl)).toEqual({ ROWS_HIDDEN: ['folder'] });
  expect(await aclsIn(world)).toEqual(['Folder:1']);
  await world.sql(`drop owned by ${owner} cascade; drop role ${owner}`);
});

test('policies that were removed can be declared again, and removing an empty set opens the table', async ({
  world,
}) => {
  await makeTables(world);
  const isSecured = async () =>
    (await world.sql(`select relrowsecurity from pg_class where oid = '~.folder'::regclass`))[0].relrowsecurity;
  for (const rowSecurity of [POLICIES, POLICIES, {}]) {
    await world.migrated(driveOptions({ folder: { rowSecurity } }));
    expect(await isSecured()).toBe(true);
    await world.open(driveOptions({ folder: { rowSecurity: null } })).migrate({ redefine });
    expect(await isSecured()).toBe(false);
  }
});

test('a generated column that the triggers could not read is refused', async ({ world }) => {
  const [{ kind }] = await world.sql(
    `select case when current_setting('server_version_num')::integer >= 180000 then 'virtual' end as kind`,
  );
  const more = (stored) => `author text generated always as (lower(title)) ${stored},`;
  await makeTables(world, tablesSql({ more: more('stored'), rest: 'partition by hash (id)' }));
  const document = { owner: 'author', rowSecurity: POLICIES };
  await expectCode(world.migrated(driveOptions({ document })), 'INVALID_ARGUMENT', /"author" .* is generated/);
  if (!kind) return;
  await world.sql(`drop table ~.folder, ~.document; ${tablesSql({ more: more(kind) })}`);
  await expectCode(world.migrated(driveOptions({ document })), 'INVALID_ARGUMENT', /Make it STORED/);
});

test('a tracked table and its column can be renamed in one transaction with the redefinition', async ({
  world,
  db,
}) => {
  const before = await makeDrive(world, undefined, SECURED);
  await world.sql(`insert into ~.folder values (1); insert into ~.document values (1, 1, 'ana')`);
  await before.repository.grant(doc(1), BO, 'read');
  const renamed = { ...SECURED, document: { ...SECURED.document, name: 'paper', owner: 'author' } };
  await db.transaction().execute(async (trx) => {
    await world.sql('alter table ~.document rename owner to author; alter table ~.document rename to paper', trx);
    await world.open({ ...driveOptions(renamed), db: trx }).migrate({ redefine });
  });

  await world.sql(`update ~.paper set author = 'cy'; insert into ~.paper values (2, 1, 'bo')`);
  expect(await aclsIn(world)).toEqual(['Document:1 in Folder:1 of cy +bo', 'Document:2 in Folder:1 of bo', 'Folder:1']);
  expect(await findingsOf(world.open(driveOptions(renamed)))).toEqual({});
});
