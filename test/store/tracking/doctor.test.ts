import { expect } from 'vitest';
import { BO } from '../../harness/fixtures.js';
import { aclsIn, doc, findingsOf, makeDrive, PARTITIONED, repair, SECURED, test } from '../../harness/tracking.js';
import { collectWarnings } from '../../harness/warnings.js';

test('what was written with the triggers off is found, and repaired', async ({ drive, world }) => {
  await world.sql(
    `insert into ~.folder values (1, null), (2, 1), (3, null); insert into ~.document values (1, 1, 'ana'), (2, 3, null), (3, null, null)`,
  );
  await drive.repository.grant(doc(1), BO, 'read');
  await world.sql(`alter table ~.folder disable trigger user; alter table ~.document disable trigger user;
                   update ~.folder set parent_id = case id when 1 then 2 end, inherits = id <> 2; delete from ~.folder where id = 3;
                   update ~.document set owner = 'cy' where id = 1; update ~.document set folder_id = 9 where id = 3;
                   insert into ~.document values (4, 1)`);
  expect(await findingsOf(drive)).toEqual({
    MISSING_TRIGGER: expect.toSatisfy(({ length }) => length === 8),
    ROW_WITHOUT_ACL: ['Document:4'],
    ACL_DISAGREES: ['Document:1 (owner)', 'Document:3 (parent)', 'Folder:1 (parent)', 'Folder:2 (parent, inherits)'],
    ACL_WITHOUT_ROW: ['Folder:3'],
  });

  const warnings = collectWarnings();
  await drive.migrate();
  expect(warnings).toEqual(
    ['document', 'folder'].map((table) => expect.stringMatching(`${table} .* kysely-acl repair`)),
  );
  await repair(drive);
  expect(await findingsOf(drive)).toEqual({});
  await world.sql('insert into ~.folder values (3), (9)');
  expect(await aclsIn(world)).toEqual([
    'Document:1 in Folder:1 of cy +bo',
    'Document:2 in Folder:3',
    'Document:3 in Folder:9',
    'Document:4 in Folder:1',
    'Folder:1 in Folder:2',
    'Folder:2 closed',
    'Folder:3',
    'Folder:9',
  ]);
});

test('a trigger, policy or function that was tampered with is found, and migrate puts it back', async ({ world }) => {
  const drive = await makeDrive(world, PARTITIONED, SECURED);
  const [{ name }] = await world.sql(`select min(polname) as name from pg_policy where polrelid = '~.low'::regclass`);
  const prefix = name.replace(/_delete$/, '');
  for (const [damage, code] of [
    [`drop trigger ${prefix}_end on ~.low`, 'MISSING_TRIGGER'],
    [`alter table ~.low disable trigger "~${prefix}_guard"`, 'MISSING_TRIGGER'],
    [`alter policy ${prefix}_select on ~.document using (true)`, 'MISSING_POLICY'],
    ['alter table ~.high disable row level security', 'MISSING_POLICY'],
    [
      `create or replace function ~.${prefix}_note() returns trigger language plpgsql as 'begin return new; end'`,
      'CHANGED_FUNCTION',
    ],
  ]) {
    await world.sql(damage);
    expect(Object.keys(await findingsOf(drive)), damage).toEqual([code]);
    await drive.migrate();
  }
  expect(await findingsOf(drive)).toEqual({});
});

test('ways round the policies are reported', async ({ world }) => {
  const drive = await makeDrive(world, PARTITIONED, SECURED);
  await world.sql(`create policy wide on ~.low using (true); create policy narrow on ~.folder as restrictive using (true);
                   alter table ~.document add constraint filed foreign key (folder_id) references ~.folder on delete cascade;
                   create view ~.all_folders as select * from ~.folder;
                   create view ~.my_folders with (security_invoker) as select * from ~.folder`);
  expect(await findingsOf(drive)).toEqual({ WIDER_POLICY: ['wide on low'] });
  expect(await findingsOf(drive, 'note')).toMatchObject({
    CASCADING_KEY: ['filed on document, from folder'],
    BYPASSING_VIEW: ['all_folders'],
  });
});

test('a table that was dropped is reported, and stops no program that has ceased to declare it', async ({
  drive,
  world,
}) => {
  await world.sql('drop table ~.document');
  expect((await findingsOf(drive)).TRACKED_TABLE_CHANGED).toEqual([expect.stringMatching(/no table "document"/)]);
  const warnings = collectWarnings();
  await world.migrated();
  expect(warnings).toEqual([expect.stringMatching(/no table/)]);
  await world.open({ types: { Document: { table: null } } }).migrate({ redefine: true });
  expect(await findingsOf(world.open())).toEqual({});
});
