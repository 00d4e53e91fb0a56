-- Spring Security's four tables, created or adopted, and what this library keeps beside them.
-- The migrator replaces {schema} with the schema as an identifier, and {schema_name} with it as a string.

create table if not exists {schema}.acl_sid (
  id        bigserial primary key,
  principal boolean not null,
  sid       text not null,
  unique (sid, principal)
);

create table if not exists {schema}.acl_class (
  id    bigserial primary key,
  class text not null unique
);

create table if not exists {schema}.acl_object_identity (
  id                 bigserial primary key,
  object_id_class    bigint not null references {schema}.acl_class,
  object_id_identity text not null,
  parent_object      bigint references {schema}.acl_object_identity,
  owner_sid          bigint references {schema}.acl_sid,
  entries_inheriting boolean not null,
  unique (object_id_class, object_id_identity)
);

create table if not exists {schema}.acl_entry (
  id                  bigserial primary key,
  acl_object_identity bigint not null references {schema}.acl_object_identity,
  ace_order           integer not null,
  sid                 bigint not null references {schema}.acl_sid,
  mask                integer not null,
  granting            boolean not null,
  audit_success       boolean not null,
  audit_failure       boolean not null,
  unique (acl_object_identity, ace_order)
);

-- Older Spring schemas lack class_id_type.
alter table {schema}.acl_class add column if not exists class_id_type text;
alter table {schema}.acl_entry add column expires_at timestamptz;

do $$
declare
  tables    regclass[] := array(
    select oid
    from pg_class
    where relnamespace = (select oid from pg_namespace where nspname = {schema_name})
      and relname in ('acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry')
  );
  adopted   record;
  relation  regclass;
  generator regclass;
  highest   bigint;
begin
  -- Spring's varchar(100) and varchar(36) are too short for the names and ids allowed here.
  for adopted in
    select attrelid::regclass as owner, attname
    from pg_attribute
    where attrelid = any(tables)
      and attname in ('sid', 'class', 'object_id_identity')
      and atttypid = 'varchar'::regtype
  loop
    begin
      execute format('alter table %s alter column %I type text', adopted.owner, adopted.attname);
    exception when feature_not_supported then
      -- A view of the application's uses the column, which then keeps its length.
    end;
  end loop;

  -- Rows that were copied in with their ids leave the sequences behind.
  foreach relation in array tables loop
    generator := pg_get_serial_sequence(relation::text, 'id');
    execute format('select max(id) from %s', relation) into highest;
    if highest > coalesce(pg_sequence_last_value(generator), 0) then
      perform setval(generator, highest);
    end if;
  end loop;
end $$;

create table {schema}.acl_membership (
  member    bigint not null references {schema}.acl_sid on delete cascade,
  authority bigint not null references {schema}.acl_sid on delete cascade,
  primary key (member, authority)
);

-- One row: { version, redefinitions, semantics, permissions }. Every check reads it, and json needs no conversion.
create table {schema}.acl_settings (
  singleton boolean primary key default true check (singleton),
  value     json not null
);

-- Rows that writers update: 'tree' and 'memberships' before a change that could close a cycle, and an ACL's row id
-- when its entries change. Unlike a mere lock, an update fails a REPEATABLE READ writer with an older snapshot.
create table {schema}.acl_lock (
  name text collate "C" primary key,
  turn bigint not null default 0
) with (fillfactor = 50);

-- Returns its argument, at a price that the planner will pay only through an index on this same expression. Plans
-- are made for the average row, and without it one role with a million entries would be read through a filter.
create function {schema}.acl_indexed(id bigint) returns bigint
language plpgsql immutable parallel safe cost 100000
as $$ begin return id; end $$;

-- An id as a number, or null if it is not exactly how a bigint is written.
create function {schema}.acl_integer(id text) returns bigint
language plpgsql immutable parallel safe cost 1
as $$
begin
  return case
    -- Most ids, without the cost of a regular expression.
    when octet_length(id) < 19 and ascii(id) > ascii('0') and octet_length(ltrim(id, '0123456789')) = 0 then id::bigint
    when id collate "C" !~ '^(0|-?[1-9][0-9]{0,18})$' then null
    when id::numeric between -9223372036854775808 and 9223372036854775807 then id::bigint
  end;
end $$;

-- The cast lets the same queries serve the bigint column of older Spring schemas.
create index acl_object_identity_by_id
  on {schema}.acl_object_identity ((object_id_identity::text collate "C"))
  include (object_id_class, id, parent_object, entries_inheriting);

create index acl_object_identity_by_parent
  on {schema}.acl_object_identity
    (parent_object, {schema}.acl_indexed(object_id_class), {schema}.acl_integer(object_id_identity::text))
  include (id, object_id_class, object_id_identity, entries_inheriting)
  where parent_object is not null;

-- The included columns of these two spare a visit to the table for each scattered object and entry.
create index acl_object_identity_by_row
  on {schema}.acl_object_identity (id)
  include (object_id_class, parent_object, entries_inheriting, object_id_identity);

create index acl_entry_by_sid
  on {schema}.acl_entry (sid, {schema}.acl_indexed(acl_object_identity))
  include (acl_object_identity, mask, granting, ace_order, audit_success, audit_failure, expires_at);

create index acl_object_identity_by_owner on {schema}.acl_object_identity (owner_sid) where owner_sid is not null;
create index acl_entry_by_expiry on {schema}.acl_entry (expires_at) where expires_at is not null;
create index acl_membership_by_authority on {schema}.acl_membership (authority, member);
