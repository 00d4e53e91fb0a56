-- The log that keeps caches right. Triggers write it, so it holds every change, whoever makes it and however.

create table {schema}.acl_change (
  -- Row ids and times are not in commit order, but a snapshot says exactly which transactions it could not see.
  xid       xid8 not null default pg_current_xact_id(),
  logged_at timestamptz not null default statement_timestamp(),
  -- What one statement touched, or null for everything. The first character says what follows:
  --   o  an ACL's row id     i  an object's id     s  a SID's name     m  the row id of a member
  keys      text[],
  -- Set when rows were removed from this log: the newest transaction among them.
  pruned_to xid8
);
create index acl_change_by_xid on {schema}.acl_change (xid);

create function {schema}.acl_log_change() returns trigger
language plpgsql security definer
set search_path = pg_catalog, pg_temp set jit = off
as $$
declare
  touched text[];
begin
  if tg_table_schema <> {schema_name} then raise insufficient_privilege; end if;
  -- Each query stops past 1,000 keys, where dropping everything is cheaper than listing them.
  -- Replication and bulk loaders may leave rows out of order, so after them everything is dropped too.
  if tg_op <> 'TRUNCATE' and current_setting('session_replication_role') <> 'replica' then
    case tg_table_name
      when 'acl_entry' then
        if tg_op <> 'DELETE' then
          touched := array(select 'o' || id from (select distinct acl_object_identity from new_rows limit 1001) r (id));
        end if;
        if tg_op <> 'INSERT' then
          touched := touched
            || array(select 'o' || id from (select distinct acl_object_identity from old_rows limit 1001) r (id));
        end if;
      when 'acl_object_identity' then
        if tg_op <> 'DELETE' then touched := array(select 'i' || object_id_identity from new_rows limit 1001); end if;
        if tg_op <> 'INSERT' then touched := touched || array(select 'o' || id from old_rows limit 1001); end if;
      when 'acl_sid' then
        if tg_op <> 'DELETE' then touched := array(select 's' || sid from new_rows limit 1001); end if;
        if tg_op <> 'INSERT' then touched := touched || array(select 's' || sid from old_rows limit 1001); end if;
      when 'acl_membership' then
        if tg_op <> 'DELETE' then touched := array(select 'm' || member from new_rows limit 1001); end if;
        if tg_op <> 'INSERT' then touched := touched || array(select 'm' || member from old_rows limit 1001); end if;
      else
    end case;
  end if;

  if touched is distinct from '{}' then
    insert into {schema}.acl_change (keys) values (case when cardinality(touched) <= 1000 then touched end);
  end if;
  return null;
end $$;
revoke execute on function {schema}.acl_log_change from public;

-- However rows leave the log, a cache that may not have seen them finds out.
create function {schema}.acl_log_pruning() returns trigger
language plpgsql security definer
set search_path = pg_catalog, pg_temp
as $$
begin
  if tg_table_schema <> {schema_name} then raise insufficient_privilege; end if;
  if tg_op = 'TRUNCATE' then
    insert into {schema}.acl_change default values;
  else
    insert into {schema}.acl_change (keys, pruned_to) select '{}', xid from old_rows order by xid desc limit 1;
  end if;
  return null;
end $$;
revoke execute on function {schema}.acl_log_pruning from public;

do $$
declare
  name    text;
  event   text;
  tables  text;
  handler text;
  watched text;
begin
  for name, event, tables, handler in
    select t.name, e.*, 'acl_log_change'
    from unnest(array['acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry', 'acl_membership', 'acl_settings'])
           as t (name),
         (values ('insert', 'referencing new table as new_rows'),
                 ('update', 'referencing old table as old_rows new table as new_rows'),
                 ('delete', 'referencing old table as old_rows'),
                 ('truncate', '')) as e (event, tables)
    -- A new class has no objects yet.
    where (t.name, e.event) <> ('acl_class', 'insert')
    union all
    values ('acl_change', 'delete', 'referencing old table as old_rows', 'acl_log_pruning'),
           ('acl_change', 'truncate', '', 'acl_log_pruning')
  loop
    watched := format('%I.%I', {schema_name}, name);
    execute format('create trigger acl_log_%s after %s on %s %s for each statement execute function %I.%I()',
                   event, event, watched, tables, {schema_name}, handler);
    -- ALWAYS, because bulk loaders turn ordinary triggers off with session_replication_role.
    execute format('alter table %s enable always trigger acl_log_%s', watched, event);
    if event = 'update' then
      -- Logical replication fires only row triggers. Its worker is told by having no query.
      execute format('create trigger acl_log_replicated after insert or update or delete on %s for each row '
                     'when (current_query() is null) execute function %I.%I()', watched, {schema_name}, handler);
      execute format('alter table %s enable replica trigger acl_log_replicated', watched);
    end if;
  end loop;
end $$;

create function {schema}.acl_unseen_keys(since pg_snapshot, snapshot pg_snapshot, standby boolean) returns text[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set jit = off
as $$
declare
  -- A standby's snapshots list no running transactions, so there all from xmin on count as unseen.
  horizon xid8 := case when standby then pg_snapshot_xmin(since) else pg_snapshot_xmax(since) end;
  change  record;
  unseen  text[] := '{}';
begin
  for change in
    -- Rows beyond this snapshot can only have come from another server, in a dump.
    select keys, pruned_to from {schema}.acl_change where xid >= horizon and xid < pg_snapshot_xmax(snapshot)
    union all
    select keys, pruned_to from {schema}.acl_change where xid = any(array(select pg_snapshot_xip(since)))
  loop
    unseen := unseen || change.keys;
    if change.keys is null or change.pruned_to >= pg_snapshot_xmin(since) or cardinality(unseen) > 20000 then
      return null;
    end if;
  end loop;
  return unseen;
end $$;

-- Differs after each restart of the server. A backend's crash keeps the start time: on a primary it shows in where the
-- recovery ended, and on a standby in the loss of the statistics, which before PostgreSQL 15 are too slow to read.
create function {schema}.acl_incarnation() returns text
language plpgsql stable parallel restricted
as $$
begin
  return concat(date_part('epoch', pg_postmaster_start_time()), ' ', case
    when not pg_is_in_recovery() then pg_last_wal_replay_lsn()::text
    when current_setting('server_version_num')::integer >= 150000
      then date_part('epoch', pg_stat_get_bgwriter_stat_reset_time())::text
  end);
end $$;

-- Whether all the statement triggers that log changes are there, and on: four on each of six tables, less the insert
-- of a class.
create function {schema}.acl_is_logging() returns boolean
language sql stable parallel restricted
as $$
  select count(*) = 23
  from pg_catalog.pg_trigger
  where tgrelid = any(array(
      select oid from pg_catalog.pg_class
      where relname in ('acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry', 'acl_membership', 'acl_settings')
        and relnamespace = (select oid from pg_catalog.pg_namespace where nspname = {schema_name})))
    and tgname in ('acl_log_insert', 'acl_log_update', 'acl_log_delete', 'acl_log_truncate')
    and tgenabled in ('A', 'O')
$$;

-- What has changed since an earlier call: [origin, snapshot, now, keys, settings]. Null keys mean everything.
create function {schema}.acl_changes(known_origin text, since pg_snapshot) returns text
language plpgsql stable parallel restricted
as $$
declare
  snapshot pg_snapshot := pg_current_snapshot();
  standby  boolean := pg_is_in_recovery();
  -- After a restart, a failover or a restore, the same transaction ids may stand for other transactions.
  origin   text := concat(case when standby then 's' else 'p' end, pg_typeof(null::{schema}.acl_change)::oid, ' ',
                          {schema}.acl_incarnation());
  keys     text[] := '{}';
  settings text;
begin
  if origin is distinct from known_origin
     or pg_snapshot_xmax(snapshot) < pg_snapshot_xmax(since) or pg_snapshot_xmin(snapshot) < pg_snapshot_xmin(since) then
    keys := null;
    -- A restore loads the rows first and makes the triggers last. Until then, no call may build on another.
    if not {schema}.acl_is_logging() then origin := concat(origin, ' ', gen_random_uuid()); end if;
  elsif standby or snapshot::text <> since::text then
    keys := {schema}.acl_unseen_keys(since, snapshot, standby);
  end if;
  if keys is null then settings := (select value from {schema}.acl_settings); end if;
  return concat('["', origin, '","', snapshot, '",', date_part('epoch', statement_timestamp()) * 1000, ',',
                coalesce(to_json(keys), 'null'), ',', coalesce(to_json(settings), 'null'), ']');
end $$;

-- Fails unless this is the standby that was seen to have replayed that far. The position alone would not do: it is read
-- after the statement has taken its snapshot.
create function {schema}.acl_require_replayed(incarnation text, lsn numeric) returns boolean
language plpgsql stable parallel restricted
as $$
begin
  if {schema}.acl_incarnation() = incarnation and pg_last_wal_replay_lsn() - '0/0' >= lsn then
    return true;
  end if;
  raise exception 'The standby has restarted, or another server has answered in its place';
end $$;
