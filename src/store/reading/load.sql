-- Loading what a batch of checks needs, in one statement and so from one snapshot. The decision itself is made in
-- src/model/decision.ts.
--
-- These are PL/pgSQL because it keeps its plans, and planning would cost more than running. Their settings make the
-- plans the same whatever the statistics say, and end with the call. Ids travel as text, since JSON numbers round.

-- The unexpired memberships of some SIDs, and of the authorities that those reach.
create or replace function {schema}.acl_memberships_from(sids bigint[]) returns table (member bigint, authority bigint)
language sql stable parallel restricted
as $$
  with recursive reached (member, authority) as (
    select member, authority from {schema}.acl_membership where member = any(sids) and {schema}.acl_is_live(expires_at)
    union
    -- One index scan serves a whole level. A recursive term may only aggregate a subquery, and the offset keeps the join.
    select m.*
    from (select array_agg(authority) as ids from (select authority from reached) latest) level,
         lateral (select member, authority from {schema}.acl_membership
                  where member = any(level.ids) and {schema}.acl_is_live(expires_at) offset 0) m
  )
  select * from reached
$$;

-- The SIDs with these names, of either kind, and the authorities that they reach: [id, principal, name, member of].
create or replace function {schema}.acl_load_sids(names text[]) returns text[]
language plpgsql stable parallel restricted
as $$
declare
  found_sids text[] := array(
    select array[s.id::text, s.principal::text, s.sid,
                 array(select * from {schema}.acl_member_of(s.id))::text]
    from {schema}.acl_sid s
    where s.sid = any(names)
  );
  above bigint[];
begin
  if '{}' = all(found_sids[:][4:4]) then return found_sids; end if;
  above := array(select distinct split_part(unnest(member_of::text[]), '@', 1)::bigint
                 from (select distinct unnest(found_sids[:][4:4])) lists (member_of));
  return found_sids || array(
    with reached as (select * from {schema}.acl_memberships_from(above))
    select array[s.id::text, s.principal::text, s.sid,
                 case when s.id in (select member from reached)
                   then array(select * from {schema}.acl_member_of(s.id))::text else '{}' end]
    from {schema}.acl_sid s
    where s.id = any(above || array(select authority from reached))
      and s.id not in (select unnest(found_sids[:][1:1])::bigint)
  );
end $$;

-- The unexpired entries that some SIDs have on some objects.
create or replace function {schema}.acl_entries_of(sids bigint[], objects bigint[]) returns setof text
language sql stable parallel restricted
as $$
  select {schema}.acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                   audit_success, audit_failure, expires_at, object_role)
  from {schema}.acl_entry
  where sid = any(sids) and {schema}.acl_indexed(acl_object_identity) = any(objects) and {schema}.acl_is_live(expires_at)
$$;

-- The unexpired entries of some objects: at least those for the SIDs, by whichever way reads least.
-- With `whole`, every entry of each object, but only the SIDs' for the `wide` objects, which have too many.
create or replace function {schema}.acl_load_entries(
  objects bigint[], sids bigint[], whole boolean, out entries text[], out wide bigint[]
) returns record
language plpgsql stable parallel restricted
as $$
declare
  by_sid  bigint[] := objects;
  few     integer := 64 + 3 * cardinality(objects);
  counted integer;
begin
  if not whole and cardinality(objects) > greatest(200, 8 * cardinality(sids)) then
    -- Most callers have fewer entries in all than a large batch has objects.
    select count(*), array_agg({schema}.acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at, object_role))
                       filter (where {schema}.acl_is_live(expires_at))
      into counted, entries
    from (select * from {schema}.acl_entry where sid = any(sids) limit cardinality(objects)) e;
    if counted < cardinality(objects) then return; end if;
  end if;

  if not whole and cardinality(sids) > 8 then
    -- Most objects have few entries, and one scan for them all costs half as much as one for each.
    select count(*), array_agg({schema}.acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at, object_role))
                       filter (where sid in (select unnest(sids)) and {schema}.acl_is_live(expires_at))
      into counted, entries
    from (select * from {schema}.acl_entry where acl_object_identity = any(objects) limit few) e;
    if counted < few then return; end if;
  end if;
  entries := null;

  if whole or cardinality(sids) > 8 then
    with first_entries as (
      select e.*, count(*) over (partition by e.acl_object_identity) > 64 as is_wide
      from (select distinct unnest(objects)) as asked (object),
           lateral (select * from {schema}.acl_entry where acl_object_identity = object limit 65) e
    )
    select array_agg({schema}.acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                               audit_success, audit_failure, expires_at, object_role))
             filter (where not is_wide and {schema}.acl_is_live(expires_at)
                       and (whole or sid in (select unnest(sids)))),
           array_agg(distinct acl_object_identity) filter (where is_wide)
      into entries, wide
    from first_entries;
    by_sid := wide;
  end if;

  if by_sid is not null then
    entries := entries || array(select * from {schema}.acl_entries_of(sids, by_sid));
  end if;
end $$;

-- For one check by a caller with many names, or with memberships: its entries on the objects, and in the form of
-- acl_load_sids at least those of its SIDs that bear on them. `presented` are names that it certainly holds as authorities.
create or replace function {schema}.acl_load_relevant(
  objects bigint[], names text[], presented text[], out sids text[], out entries text[]
) returns record
language plpgsql stable parallel restricted
as $$
declare
  mentioned   bigint[];
  held        bigint[];
  members     bigint[];
  authorities bigint[];
  may_reach   boolean;
begin
  -- The objects usually mention fewer SIDs than such a caller has names, so start from those. Memberships only matter
  -- if one of them is an authority that has members, and that the caller does not present.
  if cardinality(names) > 32 then
    mentioned := array(
      select sid from {schema}.acl_entry where acl_object_identity = any(objects)
      union all
      select owner_sid from {schema}.acl_object_identity where id = any(objects)
      limit cardinality(names)
    );
    if cardinality(mentioned) < cardinality(names) then
      select coalesce(array_agg(array[id::text, principal::text, sid, '{}']) filter (where sid = any(names)), '{}'),
             bool_or(not principal and sid::text collate "C" <> all(presented)
                     -- Unlike `exists`, this cannot be planned as a search through all memberships.
                     and id = (select authority from {schema}.acl_membership where authority >= s.id order by 1 limit 1))
        into sids, may_reach
      from {schema}.acl_sid s
      where id = any(mentioned);
    end if;
  end if;

  if sids is null or may_reach then
    held := array(select id from {schema}.acl_sid where sid = any(names));
    if sids is null or exists (select from {schema}.acl_membership where member = any(held)) then
      select array_agg(member), array_agg(authority) into members, authorities from {schema}.acl_memberships_from(held);
      held := held || authorities;

      if cardinality(held) > 32 then
        entries := coalesce(({schema}.acl_load_entries(objects, held, false)).entries, '{}');
      end if;
      if cardinality(entries) < 100 then
        -- Keep those with an entry, the owners, and the members through which they are reached.
        held := array(
          with recursive relevant (id) as (
            select split_part(unnest(entries), ' ', 2)::bigint
            union
            select owner_sid from {schema}.acl_object_identity where id = any(objects) and owner_sid + 0 = any(held)
            union
            select members[unnest(array_positions(authorities, id))] from relevant
          )
          select id from relevant
        );
      end if;
      sids := array(select array[s.id::text, s.principal::text, s.sid, array(select * from {schema}.acl_member_of(s.id))::text]
                    from {schema}.acl_sid s
                    where s.id = any(held));
    end if;
  end if;

  if entries is null then
    held := sids[:][1:1];
    entries := array(select * from {schema}.acl_entries_of(held, objects));
  end if;
end $$;

-- Any batch. The columns come as parallel arrays, which cost far less to build than a JSON value for each row.
-- Classes and identities are given for the objects asked for, which come first; with `named`, for ancestors too.
create or replace function {schema}.acl_load(types text[], ids text[], names text[], named boolean, whole boolean) returns text
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  sids       text[] := {schema}.acl_load_sids(names);
  sid_ids    bigint[] := sids[:][1:1];
  settings   json := (select value from {schema}.acl_settings where singleton);
  -- Whose ownerships to collect: nobody's, these SIDs', or, where that is quicker to tell, everyone's.
  owners     bigint[] := case when {schema}.acl_owners_hold_rights(settings) then sid_ids else '{}' end;
  any_owner  boolean := {schema}.acl_owners_hold_rights(settings) and (whole or cardinality(sid_ids) > 32);
  class_ids  bigint[] := array(select id from {schema}.acl_class where class = any(types));
  objects    bigint[];
  parents    bigint[];
  classes    bigint[];
  identities text[];
  -- [object, owner, class]
  owned      bigint[];
  more_owned bigint[];
  above      bigint[];
  level      bigint[];
  loaded     record;
begin
  select array_agg(id), array_agg(case when entries_inheriting then parent_object end),
         array_agg(object_id_class), array_agg(object_id_identity::text),
         array_agg(array[id, owner_sid, object_id_class]) filter (where any_owner or owner_sid = any(owners))
    into objects, above, classes, identities, owned
  from {schema}.acl_object_identity
  where object_id_identity::text collate "C" = any(ids)
    and object_id_class + 0 = any(class_ids);
  parents := above;

  -- Level by level is fastest, but may meet an ancestor again on each level.
  for depth in 1..6 loop
    exit when coalesce(cardinality(array_remove(above, null)), 0) = 0;
    select array_agg(id), array_agg(case when entries_inheriting then parent_object end),
           array_agg(array[id, owner_sid, object_id_class]) filter (where any_owner or owner_sid = any(owners))
      into level, above, more_owned
    from {schema}.acl_object_identity
    where id = any(above);
    objects := objects || level;
    parents := parents || above;
    owned := owned || more_owned;
  end loop;

  -- Deeper than that, the union meets each ancestor once, which also ends a cycle.
  if cardinality(array_remove(above, null)) > 0 then
    with recursive ancestor (id, parent, owner_sid, class) as (
      select id, case when entries_inheriting then parent_object end, owner_sid, object_id_class
      from {schema}.acl_object_identity
      where id = any(above)
      union
      select o.*
      from ancestor,
           lateral (select id, case when entries_inheriting then parent_object end, owner_sid, object_id_class
                    from {schema}.acl_object_identity
                    where id = ancestor.parent
                    limit 1) o
    )
    select objects || array_agg(id), parents || array_agg(parent),
           owned || array_agg(array[id, owner_sid, class]) filter (where any_owner or owner_sid = any(owners))
      into objects, parents, owned
    from ancestor;
  end if;

  if any_owner and not whole then
    select array_agg(array[id, owner, class]) filter (where owner in (select unnest(sid_ids))) into owned
    from unnest(owned[:][1:1], owned[:][2:2], owned[:][3:3]) every_one (id, owner, class);
  end if;

  if named then
    select classes || array_agg(o.object_id_class order by place),
           identities || array_agg(o.object_id_identity::text order by place)
      into classes, identities
    from unnest(objects[cardinality(classes) + 1:]) with ordinality as ancestor (id, place),
         lateral (select * from {schema}.acl_object_identity where id = ancestor.id limit 1) o;
    class_ids := array(select distinct unnest(classes));
  end if;

  loaded := {schema}.acl_load_entries(objects, sid_ids, whole);

  return json_build_object(
    'settings', settings::text,
    'sids', sids,
    'types', (select json_object_agg(id, class) from {schema}.acl_class
              where id = any(class_ids || array(select distinct unnest(owned[:][3:3])))),
    'objects', objects::text,
    'parents', parents::text,
    'classes', classes::text,
    'identities', identities,
    'entries', loaded.entries,
    'wide', loaded.wide::text,
    'owned', owned::text
  );
end $$;
