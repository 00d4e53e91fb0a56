-- Quick tests that rule most rows out, so that only the rest need a walk up the tree; row-by-row.ts puts them together.
-- An object can be granted only if its own entries grant it, or if its parent is granted. Nothing here ever says yes.
--
-- A sieve is a set of keys, as the sorted edges that granted-ids.sql describes. Unlike a hashed subquery it is one value,
-- which all the partitions of a table share.

create or replace function {schema}.acl_edges(keys bigint[]) returns bigint[]
language plpgsql immutable parallel safe
as $$
begin
  return array_remove(array(select unnest(array[key, nullif(key, 9223372036854775807) + 1])
                            from (select distinct unnest(keys) order by 1) sorted (key) where key is not null), null);
end $$;

-- The granted parents of one type, or without a type, the objects whose own entries grant. The keys are their ids if
-- those are integers, and otherwise their hashes. It lets everything through if the type is not tracked as `tracking`
-- says: an expression may be kept while that is changed.
create or replace function {schema}.acl_sieve(
  question {schema}.acl_prepared_question, id_type text, parent_type text, tracking jsonb
) returns bigint[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  recorded jsonb;
  parents  bigint[] := '{}';
begin
  if tracking is not null then
    select value::jsonb -> 'tracked' -> (select class from {schema}.acl_class where id = question.class) into recorded
    from {schema}.acl_settings where singleton;
  end if;
  if question.type_wide or (recorded || tracking = recorded or tracking is null) is not true then
    return '{-9223372036854775808}';
  end if;

  if parent_type is not null then
    question.class := (select id from {schema}.acl_class where class = parent_type);
    parents := {schema}.acl_granted_parents(question);
  end if;
  if id_type = 'integer' then
    return {schema}.acl_edges(array(select number from {schema}.acl_granted_ids(question, parents)));
  elsif id_type = 'uuid' then
    return {schema}.acl_edges(array(select uuid_hash_extended(uuid, 0) from {schema}.acl_granted_ids(question, parents)));
  end if;
  return {schema}.acl_edges(array(select hashtextextended(identity collate "C", 0)
                                  from {schema}.acl_granted_ids(question, parents)));
end $$;

-- For a row that does not name its parent, one question that stands for any of several. Its `granted` also holds the
-- parents that are granted by inheritance, and its `type_wide` is true if any of theirs is.
create or replace function {schema}.acl_sifting_question(variadic questions {schema}.acl_prepared_question[])
returns {schema}.acl_prepared_question
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  question {schema}.acl_prepared_question;
  parents  bigint[];
begin
  foreach question in array questions loop
    if question.type_wide then return question; end if;
    parents := parents || {schema}.acl_granted_parents(question);
  end loop;
  question.granted := array(select unnest(parents) order by 1);
  return question;
end $$;
