-- The functions that are written once for each tracked table, because only such a function keeps its plans.
-- definitions.ts fills in the names, and says how the tables are described to the other functions.

-- Takes in a whole statement on a table that is not partitioned, or a TRUNCATE on any.
create or replace function {schema}.{prefix}_track() returns trigger
language plpgsql security definer
set search_path = pg_catalog, pg_temp
as $$
declare
  old_ids text[];
  new_ids text[];
begin
  if tg_op = 'UPDATE' then
    -- For one row, which is the commonest, the first test is much the quicker. Of several rows, it stops at the second.
    if not exists (select from old_rows o, new_rows n where {differ}) then return new; end if;
    if (select row({aggregates}) from old_rows t) = (select row({aggregates}) from new_rows t) then return null; end if;
  end if;
  -- A detached partition keeps its triggers, and anyone may put this function on a table of their own.
  if coalesce(pg_partition_root(tg_relid), tg_relid) <> {table_name}::regclass then return null; end if;
  -- A logical subscriber gets the publisher's ACLs. Its worker is recognised by having no query.
  if current_query() is null and current_setting('session_replication_role') = 'replica' then return null; end if;

  if tg_op = 'TRUNCATE' then
    perform {schema}.acl_truncating({type}, case when tg_when = 'BEFORE' then tg_relid end);
  elsif tg_op = 'DELETE' then
    -- Passed directly, the ids would make the function compare all its text under their column's collation.
    old_ids := array(select {id}::text from old_rows);
    perform {schema}.acl_rows_changed({type}, old_ids, null);
  elsif tg_op = 'INSERT' then
    -- In parts, which bounds the memory that a large COPY takes.
    for new_ids in
      select array_agg(id) from (select {id}::text, row_number() over () / 20000 from new_rows) n (id, part) group by part order by part
    loop
      perform {schema}.acl_rows_changed({type}, null, new_ids);
    end loop;
  else
    -- PostgreSQL adds a row's two versions to these tables together, so their order pairs them.
    select array_agg(old_id), array_agg(new_id) into old_ids, new_ids
    from (select unnest(array(select {id}::text from old_rows)), unnest(array(select ({row})::text from old_rows t)),
                 unnest(array(select {id}::text from new_rows)), unnest(array(select ({row})::text from new_rows t))
         ) pair (old_id, was, new_id, now)
    where was collate "C" <> now;
    if new_ids is not null then perform {schema}.acl_rows_changed({type}, old_ids, new_ids); end if;
  end if;
  return null;
end $$;

-- For a partitioned table, whose statement triggers do not see every row: not those of a write straight to a new
-- partition, nor those that MERGE moves. Row triggers note them, and the end of the statement takes them in together.
create or replace function {schema}.{prefix}_note() returns trigger
language plpgsql security definer
set search_path = pg_catalog, pg_temp
as $$
declare
  -- A dot for each statement under way whose end will fire this function.
  under_way text := coalesce(current_setting('kysely_acl.{prefix}', true), '');
  has_notes boolean := current_setting('kysely_acl.{prefix}_notes', true) = 'on';
begin
  if pg_partition_root(tg_relid) is distinct from {table_name}::regclass then return new; end if;
  if current_query() is null and current_setting('session_replication_role') = 'replica' then return new; end if;

  if tg_level = 'STATEMENT' then
    under_way := set_config('kysely_acl.{prefix}', case tg_when when 'BEFORE' then under_way || '.' else substr(under_way, 2) end, true);
    if tg_when = 'AFTER' and has_notes then perform {schema}.acl_take_notes({type}); end if;
  else
    if tg_op <> 'DELETE' and new.{id} is null then perform {schema}.acl_refuse_row({type}, 'null', 'an id is needed'); end if;
    insert into {schema}.acl_pending (type, old_id, new_id, is_intent) values ({type}, old.{id}, new.{id}, tg_when = 'BEFORE');
    has_notes := set_config('kysely_acl.{prefix}_notes', 'on', true) = 'on';
    if tg_when = 'AFTER' and under_way = '' then perform {schema}.acl_take_notes({type}); end if;
  end if;
  return new;
end $$;
