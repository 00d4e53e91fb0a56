import { objectIdentity } from 'kysely-acl';
import { schemaAdminOf } from '../../src/acl/internal/schema-admin.js';
import { test as base } from './fixtures.js';

export const doc = (id) => objectIdentity('Document', id);
export const POLICIES = { select: 'read', insert: 'create', update: 'write', delete: 'delete' };

/** Folders and documents with no foreign keys. `rest` is added to the documents' table, and `more` to its columns. */
export const tablesSql = ({ id = 'integer', key = 'primary key (id)', more = '', rest = '' } = {}) => `
  create table ~.folder (id ${id} primary key, parent_id ${id}, owner text, inherits boolean default true, title text);
  create table ~.document (id ${id}, folder_id ${id}, owner text, title text, ${more} ${key}) ${rest};`;

export const PARTITIONED = `${tablesSql({ rest: 'partition by range (id)' })}
  create table ~.low partition of ~.document for values from (0) to (100);
  create table ~.high partition of ~.document for values from (100) to (200);`;

/** `folder` and `document` are added to those tables' options. */
export const driveOptions = ({ folder = {}, document = {}, ...options } = {}) => ({
  objectRoles: {
    viewer: ['read'],
    editor: ['viewer', 'write'],
    manager: ['editor', 'create', 'delete', 'administration'],
  },
  types: {
    Folder: {
      ownerHas: 'manager',
      table: {
        name: 'folder',
        parent: { type: 'Folder', column: 'parent_id' },
        owner: 'owner',
        inherits: 'inherits',
        ...folder,
      },
    },
    Document: {
      ownerHas: 'manager',
      table: { name: 'document', parent: { type: 'Folder', column: 'folder_id' }, owner: 'owner', ...document },
    },
  },
  ...options,
});

export const SECURED = { folder: { rowSecurity: POLICIES }, document: { rowSecurity: POLICIES } };

export async function makeTables(world, tables = tablesSql()) {
  await world.sql(`create schema if not exists ${world.schema}; ${tables}`);
}

export async function makeDrive(world, tables?, options?) {
  await makeTables(world, tables);
  return world.migrated(driveOptions(options));
}

/** Each ACL in words, such as 'Document:1 in Folder:7 of ana +bo'. */
export async function aclsIn(world, db?) {
  const rows = await world.sql(
    `select concat(c.class, ':', o.object_id_identity, ' in ' || pc.class || ':' || p.object_id_identity, ' of ' || s.sid,
                   case when not o.entries_inheriting then ' closed' end,
                   (select string_agg(distinct concat(case when granting then ' +' else ' -' end, named.sid), '')
                    from ~.acl_entry e join ~.acl_sid named on named.id = e.sid where acl_object_identity = o.id)) as acl
     from ~.acl_object_identity o
     join ~.acl_class c on c.id = o.object_id_class and c.class not like 'kysely-acl:%'
     left join ~.acl_object_identity p on p.id = o.parent_object
     left join ~.acl_class pc on pc.id = p.object_id_class
     left join ~.acl_sid s on s.id = o.owner_sid`,
    db,
  );
  return rows.map(({ acl }) => acl).sort();
}

/** What the doctor finds, by code. */
export async function findingsOf(acl, severity = 'problem') {
  const found = {};
  for (const finding of await acl.doctor()) {
    if (finding.severity !== severity) continue;
    found[finding.code] = [
      ...(found[finding.code] ?? []),
      ...finding.examples.map((each) => each.replace(/test_\w{32}\./g, '')),
    ];
  }
  return found;
}

export const repair = (acl, dryRun = false) => schemaAdminOf(acl).repair({ dryRun, limit: 20, onProgress() {} });

export const test = base.extend({
  drive: async ({ world }, use) => use(await makeDrive(world)),
  /** `await appRole()` gives a pool for a role with every right on the application's tables, and none on the ACL's. */
  appRole: async ({ world }, use) => {
    const role = `${world.schema}_app`;
    await world.sql(`create role ${role}`);
    await use(async (poolOptions = {}) => {
      const tables = await world.sql(
        `select oid::regclass::text as name from pg_class
         where relnamespace = '${world.schema}'::regnamespace and relkind in ('r', 'p') and relname !~ '^acl_'`,
      );
      await world.sql(
        `grant usage on schema ${world.schema} to ${role}; grant all on ${tables.map(({ name }) => name)} to ${role}`,
      );
      return Object.assign(world.connect({ options: `-c role=${role}`, ...poolOptions }), { role });
    });
    await world.sql(`drop owned by ${role} cascade; drop role ${role}`);
  },
});

/** Runs SQL in a transaction of its own as this caller, under row security. */
export const actingOn = (world, acl, db) => (caller, text) =>
  db.transaction().execute(async (trx) => {
    await acl.using(trx).actAs(caller);
    return world.sql(text, trx);
  });
