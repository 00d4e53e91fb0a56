-- Roles on objects, memberships that expire, and the indexes for listing who has access.

-- The name of the role that an entry grants, in lower case. acl_settings says what it holds. The mask of such an entry
-- is 0, so that a program which knows no roles sees no grant in it.
alter table {schema}.acl_entry add column object_role text collate "C";
alter table {schema}.acl_entry add constraint acl_entry_role_grants
  check (object_role is null or (granting and mask = 0 and object_role ~ '^[a-z][a-z0-9_:.-]*$')) not valid;

alter table {schema}.acl_membership add column expires_at timestamptz;

-- One caller's question about one class.
create type {schema}.acl_prepared_question as (
  sids      bigint[],
  masks     integer[],
  spring    boolean,
  class     bigint,
  -- The roles that hold the bit, and the classes whose owners do.
  roles     text[],
  owned     bigint[],
  -- What the entries on every(type) say, if they decide.
  type_wide boolean,
  -- The ACLs that settle it by themselves, in order of id. They are null if the caller has too many entries for that
  -- to be worth working out.
  granted   bigint[],
  denied    bigint[]
);

-- The included columns of these three spare a visit to the table for each scattered object and entry.
-- The cast lets the same queries serve the bigint column of older Spring schemas.
create index acl_object_identity_by_identity
  on {schema}.acl_object_identity ((object_id_identity::text collate "C"))
  include (object_id_class, id, parent_object, entries_inheriting, owner_sid);

create index acl_object_identity_by_row_id
  on {schema}.acl_object_identity (id)
  include (object_id_class, parent_object, entries_inheriting, owner_sid, object_id_identity);

create index acl_entry_by_sid_and_object
  on {schema}.acl_entry (sid, {schema}.acl_indexed(acl_object_identity))
  include (acl_object_identity, mask, granting, ace_order, audit_success, audit_failure, expires_at, object_role);

create index acl_entry_by_object_and_effect on {schema}.acl_entry (acl_object_identity, granting, sid);
create index acl_entry_by_role on {schema}.acl_entry (object_role) where object_role is not null;
create index acl_sid_by_kind on {schema}.acl_sid (principal, id);
create index acl_sid_in_order on {schema}.acl_sid ((not principal), (sid::text collate "C"));

create index acl_object_identity_by_owner_and_class
  on {schema}.acl_object_identity (owner_sid, object_id_class, id) where owner_sid is not null;
