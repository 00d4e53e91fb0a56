import type * as Library from 'kysely-acl';
import { type AclOptions, authority, createAcl, every, everyone, objectIdentity, signedIn } from 'kysely-acl';
import { buildRelease } from '../test/harness/release.js';
import { type Opener, script, type Workload } from './workload.js';

// The copies of the workload that the sections share. They hold the same documents, and no section changes them.

export const previousRelease: typeof Library = await import(buildRelease('1.0.0'));

export const PARTITIONS = 48;

export type CopyName = 'previous' | 'current' | 'sharing' | 'uuid' | 'partitioned' | 'both' | 'zenstack';

interface Copy {
  readonly opener?: Opener;
  /** Tracking is turned on once the rows and their ACLs are in, which is far quicker. */
  readonly tables?: Partial<AclOptions>;
  /** The copy that it is made from. Such a one has no ACL tables. */
  readonly source?: CopyName;
  load(workload: Workload, sourceSchema: string): Promise<void>;
}

const tracking = (documents: { rowSecurity?: object }): Partial<AclOptions> =>
  ({
    types: {
      Folder: { table: { name: 'folder', parent: { type: 'Folder', column: 'parent_id' } } },
      Document: { table: { name: 'document', parent: { type: 'Folder', column: 'folder_id' }, ...documents } },
    },
  }) as Partial<AclOptions>;

export const TRACKED = tracking({ rowSecurity: { select: 'read' } });

const SHARING: object = {
  permissions: { comment: 32, share: 64 },
  objectRoles: {
    viewer: ['read'],
    editor: ['viewer', 'comment', 'write', 'share'],
    manager: ['editor', 'create', 'delete', 'administration'],
  },
  types: { Folder: { ownerHas: 'manager' }, Document: { ownerHas: 'manager' } },
};

const INDEXES = `
  alter table document add primary key (id);
  create index on document (updated_at, id);
  create index on document (folder_id, updated_at);`;

const PARTITIONED = `
  alter table document rename to whole;
  create table document (like whole) partition by hash (id);
  ${Array.from(
    { length: PARTITIONS },
    (_, n) =>
      `create table partition_${n} partition of document for values with (modulus ${PARTITIONS}, remainder ${n});`,
  ).join('\n')}
  insert into document select * from whole order by id;
  drop table whole;`;

/** Stores each of the workload's grants as a role. */
const AS_ROLES = `
  create function as_role() returns trigger language plpgsql as $$
  begin
    new.object_role := case new.mask when 1 then 'viewer' else 'editor' end;
    new.mask := 0;
    return new;
  end $$;
  create trigger as_role before insert on acl_entry for each row when (new.granting and new.mask in (1, 2))
    execute function as_role()`;

/** These UUIDs sort as the integers do, like those of version 7, so every page has the same rows. */
const AS_UUIDS = `
  create function uuid_of(id bigint) returns uuid language sql immutable strict
    return (lpad(to_hex(id), 12, '0') || '7' || substr(md5(id::text), 1, 3) || '8' || substr(md5(id::text), 4, 15))::uuid;
  create function as_uuid() returns trigger language plpgsql as $$
  begin
    new.object_id_identity := uuid_of(new.object_id_identity::bigint);
    return new;
  end $$;
  create trigger as_uuid before insert on acl_object_identity for each row execute function as_uuid()`;

const UUID_COLUMNS = `
  drop function as_uuid cascade;
  alter table folder alter id type uuid using uuid_of(id), alter parent_id type uuid using uuid_of(parent_id);
  alter table document alter id type uuid using uuid_of(id), alter folder_id type uuid using uuid_of(folder_id);`;

/** The same tracked documents, with another type of id or in partitions. */
const layout = ({ hasUuids = false, isPartitioned = false }): Copy => ({
  tables: tracking({}),
  async load(workload) {
    await workload.load(workload.acl, hasUuids ? AS_UUIDS : '');
    await workload.run(
      `${await script('tables.sql')} ${hasUuids ? UUID_COLUMNS : ''} ${isPartitioned ? PARTITIONED : ''} ${INDEXES}`,
    );
  },
});

export const COPIES: Readonly<Record<CopyName, Copy>> = {
  /** Made and read by release 1.0.0. */
  previous: { opener: previousRelease.createAcl, load: (workload) => workload.load() },

  /** `document` is tracked and has the generated policy. `tuned` repeats its rows. */
  current: {
    tables: TRACKED,
    async load(workload) {
      await workload.load();
      await workload.run(`${await script('tables.sql')} ${INDEXES} ${await script('row-security.sql')}`);
    },
  },

  /** Every grant is a role, owners are managers, and there are entries on every(type) and for the public. */
  sharing: {
    opener: (options) => createAcl({ ...SHARING, ...options }),
    async load(workload) {
      const { acl, documents } = workload;
      await workload.load(acl, AS_ROLES);
      await workload.run('drop function as_role cascade');
      const grant = (object: Library.ObjectIdentity, sid: Library.Sid, permissions: string) =>
        ({ action: 'grant', object, sid, permissions }) as const;
      await acl.repository.apply([
        grant(every('Document'), authority('ROLE_SUPPORT'), 'viewer'),
        ...Array.from({ length: 10 }, (_, root) => grant(objectIdentity('Folder', root + 1), signedIn(), 'comment')),
        ...Array.from({ length: 100 }, (_, n) =>
          grant(objectIdentity('Document', 1 + Math.floor((n * documents) / 100)), everyone(), 'viewer'),
        ),
      ]);
    },
  },

  uuid: layout({ hasUuids: true }),
  partitioned: layout({ isPartitioned: true }),
  both: layout({ hasUuids: true, isPartitioned: true }),

  zenstack: {
    source: 'current',
    async load(workload, sourceSchema) {
      const tables = (await script('zenstack/tables.sql')).replaceAll('{source}', sourceSchema);
      await workload.drop();
      await workload.run(`create schema ${workload.schema}; ${tables}`);
    },
  },
};
