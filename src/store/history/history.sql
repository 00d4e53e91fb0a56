-- Triggers record who changed what. history.ts reads the rows.

create or replace function {schema}.acl_sid_key(principal boolean, name text) returns text
language sql immutable parallel safe
as $$ select case when principal then 'principal:' else 'authority:' end || name $$;

-- Records one entry that was added or removed, and gives the id of the record.
--
-- Spring saves an ACL by deleting all its entries and inserting them again. So unless the history is to be exact, as
-- this library asks for its own writes, an entry that one transaction removes and puts back as it was leaves no record.
-- They come back in the order in which they went, so the search starts at the record in kysely_acl.removed.
create or replace function {schema}.acl_record_entry(entry {schema}.acl_entry, is_added boolean) returns bigint
language plpgsql
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off
as $$
declare
  state    text := {schema}.acl_entry_text(null, null, entry.mask, entry.granting, entry.ace_order,
                                             entry.audit_success, entry.audit_failure, entry.expires_at, entry.object_role);
  removed  bigint := nullif(current_setting('kysely_acl.removed', true), '');
  named    record;
  recorded bigint;
begin
  select (select class::text from {schema}.acl_class where id = o.object_id_class) as type,
         o.object_id_identity::text as identity,
         (select {schema}.acl_sid_key(principal, sid) from {schema}.acl_sid where id = entry.sid) as sid
    into named
  from (select) always left join {schema}.acl_object_identity o on o.id = entry.acl_object_identity;

  if is_added and removed is not null and current_setting('kysely_acl.exact_history', true) is distinct from 'on' then
    delete from {schema}.acl_history
    where id = (
      select id
      from (select * from {schema}.acl_history
            where id >= removed and xmin = pg_current_xact_id()::xid
            order by id limit 32) own
      where (kind, object_type, object_id, sid, before #>> '{}') = ('entry', named.type, named.identity, named.sid, state)
        and after is null
      limit 1
    )
    returning id into recorded;
    if found then
      perform set_config('kysely_acl.removed', recorded::text, true);
      return null;
    end if;
  end if;

  insert into {schema}.acl_history (kind, object_type, object_id, sid, before, after)
  values ('entry', named.type, named.identity, named.sid,
          case when not is_added then to_json(state) end, case when is_added then to_json(state) end)
  returning id into recorded;
  return recorded;
end $$;

-- Records one new ACL.
create or replace function {schema}.acl_record_acl(acl {schema}.acl_object_identity) returns void
language plpgsql
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off
as $$
begin
  insert into {schema}.acl_history (kind, object_type, object_id, sid, after)
  select 'acl', (select class from {schema}.acl_class where id = acl.object_id_class), acl.object_id_identity::text,
         (select {schema}.acl_sid_key(principal, sid) from {schema}.acl_sid where id = acl.owner_sid),
         json_build_array((select class from {schema}.acl_class where id = p.object_id_class), p.object_id_identity::text,
                          acl.entries_inheriting)
  from (select) always left join {schema}.acl_object_identity p on p.id = acl.parent_object;
end $$;

create or replace function {schema}.acl_record_history() returns trigger
language plpgsql security definer
set search_path = pg_catalog, pg_temp set jit = off
as $$
declare
  entry    {schema}.acl_entry;
  acl      {schema}.acl_object_identity;
  first_id bigint;
  whole    text;
  nothing  text;
  old_side text;
  new_side text;
  -- Describes the rows of %1$s, which stands for either side.
  side     text;
  -- Gives the rows of the history from the two sides, `was` and `now`.
  compare  text;
begin
  if tg_table_schema <> {schema_name} then raise insufficient_privilege; end if;
  -- A logical subscriber gets the publisher's history, or none. Its worker is recognised by having no query.
  if current_query() is null and current_setting('session_replication_role') = 'replica' then return null; end if;

  -- The commonest statements are handled first, since planning the general query costs far more than they do.
  if tg_op = 'UPDATE' then
    if array(select row(r.*)::text from old_rows r limit 2) = array(select row(r.*)::text from new_rows r limit 1) then
      return null;
    end if;
  elsif tg_table_name = 'acl_entry' and tg_op = 'INSERT' then
    if not exists (select from new_rows offset 200) then
      for entry in select * from new_rows loop
        perform {schema}.acl_record_entry(entry, true);
      end loop;
      return null;
    end if;
  elsif tg_table_name = 'acl_entry' and tg_op = 'DELETE' then
    if not exists (select from old_rows offset 1000) then
      for entry in select * from old_rows order by acl_object_identity, ace_order loop
        first_id := least(first_id, {schema}.acl_record_entry(entry, false));
      end loop;
      perform set_config('kysely_acl.removed', concat(first_id), true);
      return null;
    end if;
  end if;

  -- An entry that comes back after any other change, such as to a new ACL of the same name, is a new entry.
  perform set_config('kysely_acl.removed', '', true);

  if tg_table_name = 'acl_object_identity' and tg_op = 'INSERT' then
    if not exists (select from new_rows offset 50) then
      for acl in select * from new_rows loop
        perform {schema}.acl_record_acl(acl);
      end loop;
      return null;
    end if;
    -- Many new ACLs share few parents and owners, so each of those is described once.
    execute $q$
      with places as materialized (
        select id, (select class from {schema}.acl_class where id = p.object_id_class) as type, p.object_id_identity::text as identity
        from (select distinct parent_object from new_rows) used,
             lateral (select * from {schema}.acl_object_identity where id = used.parent_object offset 0) p
      ), owners as materialized (
        select owner_sid as id, (select {schema}.acl_sid_key(principal, sid) from {schema}.acl_sid where id = owner_sid) as sid
        from (select distinct owner_sid from new_rows) used
      )
      insert into {schema}.acl_history (kind, object_type, object_id, sid, after)
      select 'acl', c.class, o.object_id_identity::text, s.sid, json_build_array(p.type, p.identity, o.entries_inheriting)
      from new_rows o
      left join {schema}.acl_class c on c.id = o.object_id_class
      left join owners s on s.id = o.owner_sid
      left join places p on p.id = o.parent_object $q$;
    return null;
  end if;

  whole := format('%I.%I', tg_table_schema, tg_table_name);
  nothing := format('(select * from %s where false)', whole);
  old_side := case tg_op when 'INSERT' then nothing when 'TRUNCATE' then whole else 'old_rows' end;
  new_side := case when tg_op in ('INSERT', 'UPDATE') then 'new_rows' else nothing end;
  case tg_table_name
    when 'acl_entry' then
      side := $q$
        select e.id, c.class as type, o.object_id_identity::text as identity, {schema}.acl_sid_key(s.principal, s.sid) as sid,
               {schema}.acl_entry_text(null, null, e.mask, e.granting, e.ace_order,
                                         e.audit_success, e.audit_failure, e.expires_at, e.object_role) as state
        from %1$s e
        left join {schema}.acl_object_identity o on o.id = e.acl_object_identity
        left join {schema}.acl_class c on c.id = o.object_id_class
        left join {schema}.acl_sid s on s.id = e.sid $q$;
      compare := $q$
        select 'entry', type, identity, sid, null, to_json(was.state), to_json(now.state)
        from was full join now using (id, type, identity, sid)
        where was.state is distinct from now.state $q$;

    when 'acl_object_identity' then
      side := $q$
        select o.id, c.class as type, o.object_id_identity::text as identity, o.parent_object, o.entries_inheriting,
               {schema}.acl_sid_key(s.principal, s.sid) as owner,
               json_build_array(pc.class, coalesce(p.object_id_identity, gone.object_id_identity)::text,
                                o.entries_inheriting) as place
        from %1$s o
        left join {schema}.acl_class c on c.id = o.object_id_class
        left join {schema}.acl_sid s on s.id = o.owner_sid
        left join {schema}.acl_object_identity p on p.id = o.parent_object
        -- A parent may have been deleted by the same statement.
        left join %2$s gone on gone.id = o.parent_object
        left join {schema}.acl_class pc on pc.id = coalesce(p.object_id_class, gone.object_id_class) $q$;
      compare := $q$
        select change.kind, type, identity, change.sid, change.other_sid, change.before, change.after
        from was full join now using (id, type, identity),
        lateral (
          select 'acl', now.owner, was.owner, was.place, now.place where was.id is null or now.id is null
          union all
          select 'owner', now.owner, was.owner, null, null where was.id = now.id and was.owner is distinct from now.owner
          union all
          select 'parent', null, null, was.place, now.place
          where was.id = now.id
            and (was.parent_object, was.entries_inheriting) is distinct from (now.parent_object, now.entries_inheriting)
        ) change (kind, sid, other_sid, before, after) $q$;

    when 'acl_membership' then
      side := $q$
        select {schema}.acl_sid_key(s.principal, s.sid) as member, {schema}.acl_sid_key(a.principal, a.sid) as authority,
               coalesce(to_jsonb(extract(epoch from m.expires_at)::text), 'true') as held
        from %1$s m
        left join {schema}.acl_sid s on s.id = m.member
        left join {schema}.acl_sid a on a.id = m.authority $q$;
      compare := $q$
        select 'membership', null, null, member, authority, to_json(was.held), to_json(now.held)
        from was full join now using (member, authority)
        where was.held is distinct from now.held $q$;

    when 'acl_sid' then
      side := $q$ select id, {schema}.acl_sid_key(principal, sid) as sid from %1$s s $q$;
      compare := $q$
        select 'rename', null, null, now.sid, was.sid, null::json, null::json
        from was join now using (id) where was.sid <> now.sid $q$;

    when 'acl_class' then
      side := 'select id, class::text from %1$s c';
      compare := $q$
        select 'type', null, null, null, null, to_json(was.class), to_json(now.class)
        from was join now using (id) where was.class <> now.class $q$;
  end case;

  -- Planned anew each time, since one statement changes one row and the next a million.
  execute format(
    'with was as (%s), now as (%s)
     insert into %I.acl_history (kind, object_type, object_id, sid, other_sid, before, after) %s',
    format(side, old_side, case when tg_op = 'DELETE' then old_side else nothing end),
    format(side, new_side, nothing), tg_table_schema, compare);
  return null;
end $$;

-- Deletes a SID's memberships before the foreign keys would, while the history can still look up its name.
create or replace function {schema}.acl_end_memberships() returns trigger
language plpgsql security definer
set search_path = pg_catalog, pg_temp
as $$
begin
  if tg_table_schema <> {schema_name} or tg_table_name <> 'acl_sid' then raise insufficient_privilege; end if;
  if exists (select from {schema}.acl_membership where member = old.id)
     or exists (select from {schema}.acl_membership where authority = old.id) then
    delete from {schema}.acl_membership where member = old.id or authority = old.id;
  end if;
  return old;
end $$;

create or replace trigger acl_history_memberships before delete on {schema}.acl_sid
  for each row execute function {schema}.acl_end_memberships();

-- For each {table}: acl_object_identity, acl_entry, acl_membership
create or replace trigger acl_history_insert after insert on {schema}.{table}
  referencing new table as new_rows
  for each statement execute function {schema}.acl_record_history();
alter table {schema}.{table} enable always trigger acl_history_insert;

-- For each {table}: acl_sid, acl_class, acl_object_identity, acl_entry, acl_membership
create or replace trigger acl_history_update after update on {schema}.{table}
  referencing old table as old_rows new table as new_rows
  for each statement execute function {schema}.acl_record_history();
alter table {schema}.{table} enable always trigger acl_history_update;

-- For each {table}: acl_object_identity, acl_entry, acl_membership
create or replace trigger acl_history_delete after delete on {schema}.{table}
  referencing old table as old_rows
  for each statement execute function {schema}.acl_record_history();
alter table {schema}.{table} enable always trigger acl_history_delete;

-- For each {table}: acl_object_identity, acl_entry, acl_membership
create or replace trigger acl_history_truncate before truncate on {schema}.{table}
  for each statement execute function {schema}.acl_record_history();
alter table {schema}.{table} enable always trigger acl_history_truncate;
