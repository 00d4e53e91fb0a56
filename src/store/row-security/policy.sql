-- What the policies call; policies.ts puts them together. The application's role has no rights on the ACL tables, so
-- these have their owner's. None of them tells anything while no caller is set.

create or replace function {schema}.acl_allows_all(questions {schema}.acl_prepared_question[], identity text) returns boolean
language plpgsql stable parallel restricted
as $$
declare
  question {schema}.acl_prepared_question;
begin
  if (cardinality(questions) > 0 and current_setting({schema}.acl_caller_setting(), true) <> '') is not true then return false; end if;
  foreach question in array questions loop
    if not {schema}.acl_allows(question, identity) then return false; end if;
  end loop;
  return true;
end $$;

create or replace function {schema}.acl_policy_allows(questions {schema}.acl_prepared_question[], identity text) returns boolean
language plpgsql stable parallel restricted security definer cost 1
set search_path = pg_catalog, pg_temp
as $$ begin return {schema}.acl_allows_all(questions, identity); end $$;

-- The same for a row that may not be stored yet: RETURNING is held to the select policy before the row has its ACL.
-- Such a row is judged by the ACL that it is about to get.
create or replace function {schema}.acl_policy_shows(
  questions {schema}.acl_prepared_question[], type text, id text, given {schema}.acl_tracked_row
) returns boolean
language plpgsql stable parallel restricted security definer cost 1
set search_path = pg_catalog, pg_temp set enable_seqscan = off set jit = off
as $$
declare
  question {schema}.acl_prepared_question;
  rights   jsonb;
begin
  if {schema}.acl_allows_all(questions, given.identity) then return true; end if;
  if questions is null or exists (select from {schema}.acl_named((questions[1]).class, given.identity)) then return false; end if;
  if {schema}.acl_caller() is null or cardinality({schema}.acl_rows(type, array[id])) > 0 then return false; end if;

  -- From the settings, since the first row of a type has no class yet.
  select value::jsonb -> 'ownerHas' -> type into rights from {schema}.acl_settings where given.owner = {schema}.acl_caller() ->> 'name';
  foreach question in array questions loop
    continue when coalesce(question.type_wide, (rights ->> 'mask')::bigint & question.masks[1] <> 0 or rights -> 'roles' ?| question.roles);
    question.class := (select c.id from {schema}.acl_class c where class = given.parent_type);
    if given.inherits is false or not {schema}.acl_allows(question, given.parent_identity) then return false; end if;
  end loop;
  return true;
end $$;

-- What the entries on every(type) say, if they decide. With no caller it is false.
create or replace function {schema}.acl_policy_type_wide(type text, permission text) returns boolean
language plpgsql stable parallel restricted security definer
set search_path = pg_catalog, pg_temp
as $$
begin
  return (select case when count(*) = 0 or bool_or(not type_wide) then false when count(type_wide) = count(*) then true end
          from unnest({schema}.acl_caller_questions(type, permission, 0)));
end $$;

-- What acl_granted_ids gives, as values of the type of `sample`, or null if there are more than `most`. Ids that are no
-- such value are left out.
create or replace function {schema}.acl_typed_ids(
  question {schema}.acl_prepared_question, parents bigint[], most integer, sample anyelement
) returns anyarray
language plpgsql stable parallel restricted
as $$
declare
  ids alias for $0;
begin
  if pg_typeof(sample) = 'bigint'::regtype then
    ids := array(select number from {schema}.acl_granted_ids(question, parents) limit most + 1);
  elsif pg_typeof(sample) = 'uuid'::regtype then
    ids := array(select uuid from {schema}.acl_granted_ids(question, parents) limit most + 1);
  else
    ids := array(select identity from {schema}.acl_granted_ids(question, parents) limit most + 1);
  end if;
  return case when cardinality(ids) > most then null else array_remove(ids, null) end;
end $$;

-- The caller's questions that every(type) does not grant, with the ACLs that settle each.
create or replace function {schema}.acl_open_questions(type text, permission text) returns {schema}.acl_prepared_question[]
language plpgsql stable parallel restricted
as $$
begin
  return array(select question from unnest({schema}.acl_caller_questions(type, permission, null)) question where type_wide is null);
end $$;

-- The objects on which the permission is granted. With `own`, those whose own entries grant the first of its bits.
create or replace function {schema}.acl_policy_ids(type text, permission text, own boolean, sample anyelement) returns anyarray
language plpgsql stable parallel restricted security definer
set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan set enable_seqscan = off
set enable_bitmapscan = off set jit = off
as $$
declare
  question {schema}.acl_prepared_question;
  granted  alias for $0;
  more     granted%type;
begin
  foreach question in array {schema}.acl_open_questions(type, permission) loop
    if own then return {schema}.acl_typed_ids(question, '{}', null, sample); end if;
    more := {schema}.acl_typed_ids(question, {schema}.acl_granted_parents(question), null, sample);
    granted := case when granted is null then more else array(select unnest(granted) intersect select unnest(more)) end;
  end loop;
  return granted;
end $$;

-- The objects of `parent_type` that pass the first bit down. If the walk meets more than `most`, it gives only a null,
-- which makes an IN test neither true nor false.
create or replace function {schema}.acl_policy_parents(type text, permission text, parent_type text, most integer, sample anyelement)
returns anyarray
language plpgsql stable parallel restricted security definer
set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan set enable_seqscan = off
set enable_bitmapscan = off set jit = off
as $$
declare
  question {schema}.acl_prepared_question := ({schema}.acl_open_questions(type, permission))[1];
  parents  bigint[];
begin
  if question.granted is null then return null; end if;
  question.class := (select id from {schema}.acl_class where class = parent_type);
  parents := {schema}.acl_granted_parents(question, most);
  return coalesce(case when parents is not null then {schema}.acl_typed_ids(question, parents, most, sample) end, '{null}');
end $$;

create or replace function {schema}.acl_policy_admits(type text, permission text, given {schema}.acl_tracked_row) returns boolean
language plpgsql stable parallel restricted security definer
set search_path = pg_catalog, pg_temp
as $$
begin
  if {schema}.acl_tracking() -> 'tables' -> type ? 'owner' and (given.owner = {schema}.acl_caller() ->> 'name') is not true then
    return false;
  end if;
  if given.parent_type is null then return {schema}.acl_policy_type_wide(type, permission) is true; end if;
  return {schema}.acl_has_permission(given.parent_type, given.parent_identity, permission);
end $$;
