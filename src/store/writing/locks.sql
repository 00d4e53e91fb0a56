-- The locks of a write, each held until the transaction ends. write.ts gives their order.

-- Locks rows of acl_lock. Each is updated rather than merely locked, so that a REPEATABLE READ writer whose snapshot is older fails
-- instead of acting on what it cannot see.
create or replace function {schema}.acl_take_locks(names text[]) returns void
language plpgsql
as $$
begin
  insert into {schema}.acl_lock as l (name) select distinct unnest(names) order by 1
  on conflict (name) do update set turn = l.turn + 1;
end $$;

-- Fails if one of these rows of acl_lock was changed since this transaction's snapshot. It keeps no lock.
create or replace function {schema}.acl_require_unchanged(names text[]) returns void
language plpgsql
as $$
begin
  -- A conflict with a row that the snapshot cannot see is a serialization failure, even with DO NOTHING.
  insert into {schema}.acl_lock (name) select unnest(names) order by 1 on conflict do nothing;
  raise sqlstate 'KA000';
exception when sqlstate 'KA000' then
  -- Catching it has undone the insert.
end $$;

-- The row id of each SID, or null. The first `needed` are made if they are new. None can then be removed or renamed.
create or replace function {schema}.acl_lock_sids(principals boolean[], names text[], needed integer) returns bigint[]
language plpgsql
set plan_cache_mode = force_generic_plan set jit = off
set enable_seqscan = off set enable_bitmapscan = off set enable_indexonlyscan = off
as $$
declare
  ids bigint[];
begin
  for pass in 1..2 loop
    -- Found, then locked in order of id. The second look at the name drops a row that was renamed during the wait, or
    -- that only the column's collation takes for the same.
    select array_agg(locked.id order by wanted.place) into ids
    from (select given.*, (select s.id from {schema}.acl_sid s
                           where s.sid = given.name and s.principal is not distinct from given.principal) as id
          from unnest(principals, names) with ordinality as given (principal, name, place)
          order by id offset 0) wanted
    left join lateral (select s.id from {schema}.acl_sid s
                       where s.id = wanted.id
                         and (s.sid::text collate "C", s.principal) is not distinct from (wanted.name, wanted.principal)
                       for key share) locked on true;
    if array_position(ids[:needed], null) is null then return ids; end if;

    insert into {schema}.acl_sid (principal, sid)
    select principal, name from unnest(principals[:needed], names[:needed], ids[:needed]) as given (principal, name, id)
    where id is null and pass = 1
    order by 1, 2
    on conflict do nothing;
  end loop;
  raise unique_violation using message = 'a SID was removed as it was being made';
end $$;

-- A caller's SIDs, locked so that their memberships stay as they are. Each is [id, principal, name, member of].
create or replace function {schema}.acl_lock_subject(own_name text, authorities text[]) returns text[]
language plpgsql
as $$
declare
  sids   text[];
  ids    bigint[];
  locked bigint[] := '{}';
begin
  -- A membership may change while this waits for a lock, so read again until the same SIDs turn up.
  loop
    sids := array(
      with recursive held (id) as (
        select (select s.id from {schema}.acl_sid s
                where s.sid = given.name and s.principal is not distinct from (given.place = 1))
        from unnest(array[own_name] || authorities) with ordinality as given (name, place)
        union
        select unnest(array(select authority from {schema}.acl_membership
                            where member = held.id and {schema}.acl_is_live(expires_at)))
        from held
      )
      select array[s.id::text, s.principal::text, s.sid, array(select * from {schema}.acl_member_of(s.id))::text]
      from held, lateral (select * from {schema}.acl_sid where id = held.id offset 0) s
    );
    ids := sids[:][1:1];
    if ids = locked then return sids; end if;
    perform from {schema}.acl_sid where id = any(ids) order by id for share;
    locked := ids;
  end loop;
end $$;
