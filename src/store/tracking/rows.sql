-- Finding a tracked table's rows, and their ACLs. acl_tracking() describes the tables; see definitions.ts.

-- The ACL of one object, if it has one. As a lateral subquery it is an index lookup, whatever the statistics say.
create or replace function {schema}.acl_named(class bigint, identity text) returns setof {schema}.acl_object_identity
language sql stable parallel restricted
as $$
  select * from {schema}.acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = class
  offset 0
$$;

-- The row id of the class of a tracked type, or of its parents. It is made if it is missing.
create or replace function {schema}.acl_class_id(type text) returns bigint
language plpgsql strict
as $$
declare
  found_id bigint;
begin
  loop
    select id into found_id from {schema}.acl_class where class = type;
    if found then return found_id; end if;
    insert into {schema}.acl_class (class, class_id_type) values (type, {schema}.acl_tracking() -> 'java' ->> type)
    on conflict do nothing;
  end loop;
end $$;

-- The rows with these ids. With `any_case`, also those whose id is the same UUID in another case, which takes a scan.
-- A policy that hid rows here would cost them their ACLs, so row security is off, and is an error if it would apply.
create or replace function {schema}.acl_rows(type text, ids text[], any_case boolean default false)
returns {schema}.acl_tracked_row[]
language plpgsql stable parallel restricted
set row_security = off
as $$
declare
  tracked    jsonb := {schema}.acl_tracking() -> 'tables' -> type;
  query      text := format('select array(select %s from %s t where ', tracked ->> 'row', tracked ->> 'table');
  by_id      text := format('%s t.%s = any($1))', query, tracked ->> 'id');
  found_rows {schema}.acl_tracked_row[];
begin
  if tracked ->> 'idType' = 'uuid' then
    execute by_id into found_rows using ids::uuid[];
  elsif tracked ->> 'idType' <> 'text' then
    execute by_id into found_rows using ids::bigint[];
  elsif any_case and exists (select from unnest(ids) id where {schema}.acl_is_uuid(id)) then
    execute format('%s (%s) collate "C" = any($1))', query, tracked ->> 'identity') into found_rows using ids;
  else
    -- The first test is for the index. The second is exact, whatever the column's collation.
    execute format('%s t.%s = any($1) and t.%2$s collate "C" = any($1))', query, tracked ->> 'id') into found_rows using ids;
  end if;
  return found_rows;
end $$;

create or replace function {schema}.acl_refuse_row(type text, identity text, fault text) returns void
language plpgsql
as $$
begin
  raise exception 'The row of % with the id % cannot have an ACL: %.',
    {schema}.acl_tracking() -> 'tables' -> type ->> 'label', to_json(left(identity, 80)), fault
    using errcode = 'KA005';
end $$;

-- Two rows with one id would share an ACL. A deferred key allows them for a while, and a partitioned table's for ever.
create or replace function {schema}.acl_require_distinct(type text, given {schema}.acl_tracked_row[]) returns void
language plpgsql
as $$
begin
  perform {schema}.acl_refuse_row(type, identity, 'another row has that id')
  from (select identity collate "C" from unnest(given) group by 1 having count(*) > 1 limit 1) twice (identity);
end $$;
