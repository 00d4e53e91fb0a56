-- Who might hold a permission on an object, in the order of whoCan. There are two ways to find them, and either can be
-- far slower than the other: down from the grants through all their members, or along all SIDs in order, testing each.
-- So each call gives both about the same time, by its `effort`, which candidates.ts doubles until it has enough.
--
-- It gives the names of the principals and authorities found after the cursor, and the last SID that it looked at.
-- That is null if there are no more. ../reading/load.sql has the reasons for the settings.
create or replace function {schema}.acl_candidates(
  type text, identity text, bits integer, roles text[], owned_types text[],
  after_authority boolean, after_name text, effort integer
) returns text
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  most       integer := 4 * effort;
  chain      bigint[];
  holders    bigint[];
  candidates bigint[];
  stretch    bigint[];
  last_seen  json;
begin
  chain := array(
    with recursive up (id) as (
      select (select id from {schema}.acl_object_identity
              where object_id_identity::text collate "C" = start.id_text
                and object_id_class + 0 = (select id from {schema}.acl_class where class = start.class_name))
      from (values (type, identity), ({schema}.acl_type_wide_class(type), '0')) start (class_name, id_text)
      union
      select (select parent_object from {schema}.acl_object_identity where id = up.id and entries_inheriting) from up
    )
    select id from up
  );

  holders := array(
    select owner_sid from {schema}.acl_object_identity
    where id = any(chain) and object_id_class + 0 = any(array(select id from {schema}.acl_class where class = any(owned_types)))
    union all
    (select sid from {schema}.acl_entry
     where acl_object_identity = any(chain)
       and granting and (mask & bits <> 0 or object_role = any(roles)) is true and {schema}.acl_is_live(expires_at)
     limit most)
  );

  -- Counting the direct members first costs a tenth of collecting them.
  if cardinality(holders) < most
     and not exists (select from (select from {schema}.acl_membership where authority = any(holders)
                                  order by authority offset most limit 1) beyond) then
    candidates := array(
      with recursive down (id, through) as (
        select unnest(holders), null::bigint
        union
        -- As in acl_memberships_from. Without the order, the planner would read all memberships where most are of one role.
        select m.*
        from (select array_agg(id) as ids from (select id from down) latest) level,
             lateral (select member, authority from {schema}.acl_membership
                      where authority = any(level.ids) and {schema}.acl_is_live(expires_at)
                      order by authority limit most) m
      )
      select id from down limit most
    );
  end if;

  if candidates is null or cardinality(candidates) = most then
    stretch := array(
      select id from {schema}.acl_sid
      where (not principal, sid::text collate "C") > (after_authority, after_name)
      order by not principal, sid::text collate "C"
      limit effort
    );
    last_seen := (select json_build_array(principal, sid) from {schema}.acl_sid where id = stretch[effort]);
    candidates := array(
      with recursive reached as materialized (
        select * from {schema}.acl_memberships_from(stretch)
      ), down (id) as (
        select unnest(holders)
        union
        -- There were too many grants to read, so look for those of these SIDs.
        select sid from {schema}.acl_entry
        where cardinality(holders) >= most
          and sid = any(stretch || array(select distinct authority from reached))
          and {schema}.acl_indexed(acl_object_identity) = any(chain)
          and (granting and (mask & bits <> 0 or object_role = any(roles))) is true and {schema}.acl_is_live(expires_at)
        union
        select member from reached join down on authority = down.id
      )
      select id from down intersect select unnest(stretch)
    );
  end if;

  return (
    select json_build_object('principals', json_agg(name order by name) filter (where principal),
                             'authorities', json_agg(name order by name) filter (where not principal),
                             'last', last_seen)
    from (select principal, sid::text collate "C" from {schema}.acl_sid where id = any(candidates) offset 0) one (principal, name)
    where (not principal, name) > (after_authority, after_name)
  );
end $$;
