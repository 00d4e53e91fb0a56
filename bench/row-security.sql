-- Run after tables.sql. `tuned` has the same rows and indexes as `document`, and a policy that is written for this
-- workload alone. That knows the shape of the tree, one permission, and nothing of roles, owners, memberships or expiry.

create table tuned as select * from document order by id;
alter table tuned add primary key (id);
create index on tuned (updated_at, id);
create index on tuned (folder_id, updated_at);

-- The ACLs whose own entries decide for the caller. The application has put the caller's SIDs in a setting.
create function tuned_verdicts(out acl bigint, out granted boolean) returns setof record
language sql stable as $$
  select distinct on (acl_object_identity) acl_object_identity, granting
  from acl_entry
  where sid = any(current_setting('tuned.sids')::bigint[]) and mask & 1 <> 0
  order by acl_object_identity, sid > 10000, granting
$$;

create function tuned_documents(verdict boolean) returns bigint[]
language plpgsql stable security definer set search_path from current set plan_cache_mode = force_generic_plan set jit = off as $$
begin
  return array(select acl - 11110 from tuned_verdicts() where acl > 11110 and granted = verdict);
end $$;

create function tuned_folders() returns bigint[]
language plpgsql stable security definer set search_path from current set plan_cache_mode = force_generic_plan set jit = off
set enable_seqscan = off set enable_bitmapscan = off as $$
declare
  level   bigint[];
  decided bigint[];
  folders bigint[];
begin
  select array_agg(acl) filter (where granted), array_agg(acl) into level, decided from tuned_verdicts() where acl <= 11110;
  while level <> '{}' loop
    folders := folders || level;
    level := array(select id from acl_object_identity
                   where object_id_class = 1 and acl_indexed(parent_object) = any(level)
                     and parent_object is not null and entries_inheriting and id not in (select unnest(decided)));
  end loop;
  return folders;
end $$;

-- Without its inner select, the planner would run each function once more, to count the elements.
alter table tuned enable row level security;
create policy readable on tuned for select using (
  folder_id in (select unnest((select tuned_folders()))) and id not in (select unnest((select tuned_documents(false))))
  or id in (select unnest((select tuned_documents(true))))
);
