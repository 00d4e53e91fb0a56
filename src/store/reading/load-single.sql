-- Loads one check, the most common batch, in as few steps as can be; load.sql has the reasons for its settings. Two costs
-- shape it. Each expression is set up anew in every transaction, so the rarer cases share one test. And with more than
-- three index scans in a query, the backend may give memory back to the system and ask for it again on every call.
--
-- A caller with many names has them in `many_names`, and none in `names`, so that they are not all looked up.
--
-- It gives these lines, of which any but the last may be empty:
--   the chain of ACLs
--   the ACL of every(type)
--   [id, place in `names`] for each SID found; the place is negative for a principal
--   the entries
--   what acl_load_sids gives, if there are memberships
--   [object, owner, type] for each ACL that one of the SIDs owns, if owners hold anything
--   the settings
create or replace function {schema}.acl_load_single(type text, identity text, names text[], many_names text[]) returns text
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  places     bigint[];
  sids       bigint[];
  chain      bigint[];
  above      bigint;
  owner      bigint;
  owns       boolean;
  wide_class bigint;
  type_wide  bigint;
  settings   json;
  is_member  boolean;
  reached    text[];
  entries    text[];
  owned      json;
  rare       text;
begin
  select array(select array[id, case when principal then -1 else 1 end * array_position(names, sid)]
               from {schema}.acl_sid
               where sid = any(names)),
         (select id from {schema}.acl_class where class = {schema}.acl_type_wide_class(type))
    into places, wide_class;

  select array[id], case when entries_inheriting then parent_object end, owner_sid, places[:][1:1]
    into chain, above, owner, sids
  from {schema}.acl_object_identity
  where object_id_identity::text collate "C" = identity
    and object_id_class + 0 = (select id from {schema}.acl_class where class = type);

  if wide_class is not null then
    -- Its entries count even if the object has no ACL, and the query above found no row.
    sids := places[:][1:1];
    select id into type_wide from {schema}.acl_object_identity where object_id_class = wide_class and object_id_identity = '0';
  end if;

  -- One level past the limit is enough for the decision to notice a cycle or a tree that is too deep.
  for level in 1..1000 loop
    exit when above is null;
    chain := chain || above;
    owns := owns or owner = any(sids);
    select case when entries_inheriting then parent_object end, owner_sid into above, owner
    from {schema}.acl_object_identity where id = above;
  end loop;

  select value, exists (select from {schema}.acl_membership where member = any(sids)),
         array(select * from {schema}.acl_entries_of(sids, chain || type_wide))
    into settings, is_member, entries
  from {schema}.acl_settings
  where singleton;

  if is_member or owns or owner = any(sids) or many_names is not null then
    if is_member or many_names is not null then
      names := coalesce(many_names, names);
      -- The first name may be a principal's, and the last two the public's.
      select * into reached, entries
      from {schema}.acl_load_relevant(chain || type_wide, names, names[2:cardinality(names) - 2]);
      sids := reached[:][1:1];
    end if;
    if {schema}.acl_owners_hold_rights(settings) then
      select to_json(array_agg(array[id::text, owner_sid::text, (select class::text from {schema}.acl_class where id = object_id_class)]))
        into owned
      from {schema}.acl_object_identity
      where id = any(chain) and owner_sid + 0 = any(sids);
    end if;
    rare := concat(to_json(reached), E'\n', owned);
  end if;
  return concat(chain, E'\n', type_wide, E'\n', places, E'\n', entries, E'\n', coalesce(rare, E'\n'), E'\n', settings);
end $$;
