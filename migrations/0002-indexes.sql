-- For the walk down the tree. With the class first, the few folders under many parents lie side by side, and not among
-- their documents. The ids are there as numbers and as UUIDs, since reading a million of those from text is slow.
create index acl_object_identity_by_inheritance
  on {schema}.acl_object_identity (object_id_class, {schema}.acl_indexed(parent_object),
                                   {schema}.acl_integer(object_id_identity::text), {schema}.acl_uuid(object_id_identity::text))
  include (id, parent_object, object_id_identity)
  where parent_object is not null and entries_inheriting;

create index acl_object_identity_by_parent_and_id on {schema}.acl_object_identity (parent_object, id) where parent_object is not null;

create index acl_entry_by_expiry on {schema}.acl_entry (expires_at) where expires_at is not null;
create index acl_membership_by_authority on {schema}.acl_membership (authority, member);
