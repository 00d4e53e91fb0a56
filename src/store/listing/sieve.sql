-- Quick tests that rule most rows out, so that only the rest need a walk up the tree; row-by-row.ts puts them together.
-- An object can be granted only if its own entries grant it, or if its parent is granted. Nothing here ever says yes.
--
-- A sieve is a set of keys, as the sorted edges that granted-ids.sql describes. Unlike a hashed subquery it is one value,
-- which all the partitions of a table share.

create or replace function {schema}.acl_edges(keys bigint[]) returns bigint[]
language plpgsql immutable parallel safe
as $$
begin
  keys := array(select distinct unnest(keys));
  return array_remove(array(select unnest(keys) union all select nullif(unnest(keys), 9223372036854775807) + 1 order by 1), null);
end $$;

-- The granted parents of one type, or without a type, the objects whose own entries grant. The keys are their ids as
-- numbers, or else the hashes of those. It lets everything through if the type is not tracked as `tracking` says: an
-- expression may be kept while that is changed.
create or replace function {schema}.acl_sieve(
  question {schema}.acl_prepared_question, as_numbers boolean, parent_type text, tracking jsonb
) returns bigint[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  recorded jsonb;
  ids      text[];
  keys     bigint[];
begin
  if tracking is not null then
    select value::jsonb -> 'tracked' -> (select class from {schema}.acl_class where id = question.class) into recorded
    from {schema}.acl_settings where singleton;
  end if;
  if question.type_wide or (recorded || tracking = recorded or tracking is null) is not true then
    return '{-9223372036854775808}';
  end if;

  if parent_type is null then
    select array_agg(identity), array_agg(number) into ids, keys from {schema}.acl_ids_of_class(question.granted, question.class);
  else
    select identities, numbers into ids, keys
    from {schema}.acl_granted_ancestors(question, (select id from {schema}.acl_class where class = parent_type));
  end if;
  if not as_numbers then keys := array(select hashtextextended(unnest(ids) collate "C", 0)); end if;
  return {schema}.acl_edges(keys);
end $$;

-- The row ids of the granted parents, for a row that does not name its own.
create or replace function {schema}.acl_row_id_sieve(question {schema}.acl_prepared_question) returns bigint[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$ begin return {schema}.acl_edges(({schema}.acl_granted_ancestors(question)).row_ids); end $$;
