-- The decision as SQL, for acl.where and listObjects. Every function is STABLE, so it reads the snapshot of the
-- statement that calls it. This file decides one object at a time; granted-ids.sql finds them all at once.
--
-- A function that the planner would count for each row has `cost 1`. With its true cost, a large statement would be
-- compiled by JIT, which takes longer than it saves.

-- Whether an id is a UUID, in upper or lower case. It does not call acl_uuid, which the planner cannot inline.
create or replace function {schema}.acl_is_uuid(id text) returns boolean
language sql immutable parallel safe
-- One regular expression with counts in it takes six times as long.
as $$
  select id collate "C" like '________-____-____-____-____________' and id collate "C" !~ '[^0-9a-fA-F-]'
    and octet_length(replace(id collate "C", '-', '')) = 32
$$;

-- The current time, for choosing between two ways to the same answer. Calling clock_timestamp() directly would stop
-- the planner from turning an EXISTS around the condition into a join. As a default argument, it is not noticed in time.
create or replace function {schema}.acl_clock(now timestamptz default clock_timestamp()) returns timestamptz
language sql stable parallel safe
as $$ select now $$;

-- The spelling under which an id is stored.
create or replace function {schema}.acl_canonical(id text) returns text
language plpgsql immutable parallel safe cost 1
as $$ begin return case when {schema}.acl_is_uuid(id) then lower(id collate "C") else id end; end $$;

-- Whether a sorted array holds an id, by binary search. Unlike a hashed test, that needs no set-up. Do not pass it a
-- PL/pgSQL array variable, which would be copied for each call.
create or replace function {schema}.acl_sorted_contains(sorted bigint[], id bigint) returns boolean
language sql immutable parallel safe
as $$ select (sorted[width_bucket(id, sorted)] = id) is true $$;

-- A caller's SIDs in rank order. The first is its own, or null.
create or replace function {schema}.acl_caller_sids(caller text, authorities text[]) returns bigint[]
language plpgsql stable parallel restricted
as $$
declare
  -- With the casts, a plan that was made for a tiny table cannot go through all SIDs of one kind.
  sids bigint[] := (select id from {schema}.acl_sid where sid = caller and principal::integer = 1) || array(
    select (select id from {schema}.acl_sid where sid = presented and principal::integer = 0) from unnest(authorities) presented
  );
begin
  perform from {schema}.acl_membership where member = any(sids) limit 1;
  if not found then return sids; end if;
  -- A SID may come twice. Its first place is the one that counts.
  return sids || array(
    with recursive reached (id) as (
      select authority from {schema}.acl_membership where member = any(sids) and {schema}.acl_is_live(expires_at)
      union
      select unnest(array(select authority from {schema}.acl_membership
                          where member = reached.id and {schema}.acl_is_live(expires_at)))
      from reached
    )
    -- By code point, whatever the database's encoding.
    select id from reached order by (select convert_to(sid, 'UTF8') from {schema}.acl_sid where id = reached.id)
  );
end $$;

-- For each ACL whose own entries settle a question, whether they grant. The question is one bit, or under Spring's rule
-- any of some whole masks. It looks at all ACLs, or only at `objects`. This is the SQL twin of src/model/semantics.ts.
create or replace function {schema}.acl_own_verdicts(
  sids bigint[], masks integer[], spring boolean, roles text[], owned bigint[], all_objects boolean, objects bigint[]
)
returns table (object bigint, granted boolean)
language sql stable parallel restricted
as $$
  select object, bool_or(granting)
  from (
    select distinct on (object, case when spring then mask end) object, granting
    from (
      select acl_object_identity, sid, mask, granting, ace_order
      from {schema}.acl_entry
      where sid = any(sids)
        and (all_objects or {schema}.acl_indexed(acl_object_identity) = any(objects))
        and case when spring then mask = any(masks) else mask & masks[1] <> 0 or object_role = any(roles) end
        and {schema}.acl_is_live(expires_at)
      union all
      -- Ownership counts as one more entry. Each form of the condition suits one index.
      select id, owner_sid, 0, true, 0
      from {schema}.acl_object_identity
      where owned <> '{}'
        and case when all_objects then owner_sid = any(sids) and object_id_class = any(owned)
                 else id = any(objects) and owner_sid + 0 = any(sids) and object_id_class + 0 = any(owned) end
    ) entry (object, sid, mask, granting, ace_order)
    order by object, case when spring then mask end,
             case when spring then array_position(sids, sid) when sid = sids[1] then 0 else 1 end,
             case when spring then ace_order else granting::integer end
  ) winner
  group by 1
  order by 1
$$;

-- An expression may be kept for long. So it checks that the program that built it is still allowed to run, and that
-- its names have the same `meaning`: the semantics, the number of redefinitions, and role=mask for each role it names.
create or replace function {schema}.acl_require_meaning(settings jsonb, schema_version integer, meaning text) returns text
language plpgsql stable parallel safe
as $$
declare
  parts text[] := string_to_array(meaning, ' ');
  stale boolean := parts[:2] is distinct from array[settings ->> 'semantics', settings ->> 'redefinitions'];
  role  text;
begin
  if (settings ->> 'version')::integer > schema_version then
    raise exception 'The ACL schema is at version %, and this kysely-acl knows %. Upgrade the package.',
      settings ->> 'version', schema_version
      using errcode = 'KA002';
  end if;
  foreach role in array parts[3:] loop
    stale := stale or exists (select from jsonb_each_text(settings -> 'roles')
                              where lower(key collate "C") = split_part(role, '=', 1) and value <> split_part(role, '=', 2));
  end loop;
  if stale then
    raise exception 'The ACL semantics, permissions or roles were redefined after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  end if;
  return meaning;
end $$;

-- Prepares a question for the other functions. A null `caller` is anonymous. `granted` and `denied` are worked out
-- unless the caller has more than about `most_entries`, and never if that is 0.
create or replace function {schema}.acl_question_for(
  schema_version integer, caller text, authorities text[], meaning text, masks integer[], type text,
  most_entries integer default null
) returns {schema}.acl_prepared_question
language plpgsql stable parallel restricted cost 1
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  spring     boolean := starts_with(meaning, 'spring');
  roles      text[] := '{}';
  owned      bigint[] := '{}';
  settings   jsonb;
  sids       bigint[];
  class_id   bigint;
  wide_class bigint;
  wide_acl   bigint;
  type_wide  boolean;
  granted    bigint[];
  denied     bigint[];
begin
  select value, (select id from {schema}.acl_class where class = type),
         (select id from {schema}.acl_class where class = {schema}.acl_type_wide_class(type))
    into settings, class_id, wide_class
  from {schema}.acl_settings
  where singleton;
  -- As an assignment, the call needs no query.
  meaning := {schema}.acl_require_meaning(settings, schema_version, meaning);

  -- The twin of hasSharing in src/model/catalog.ts.
  if spring or (settings ->> 'version')::integer < 7 then
    wide_class := null;
  else
    authorities := authorities || array['kysely-acl:everyone', case when caller is not null then 'kysely-acl:signed-in' end];
  end if;
  sids := {schema}.acl_caller_sids(caller, authorities);

  if settings ? 'roles' then
    roles := array(select lower(key collate "C") from jsonb_each_text(settings -> 'roles') where value::bigint & masks[1] <> 0);
  end if;
  if settings ? 'ownerHas' then
    owned := array(select (select id from {schema}.acl_class where class = key)
                   from jsonb_each(settings -> 'ownerHas')
                   where (value ->> 'mask')::bigint & masks[1] <> 0 or value -> 'roles' ?| roles);
  end if;

  if wide_class is not null then
    select id into wide_acl from {schema}.acl_object_identity where object_id_class = wide_class and object_id_identity = '0';
    select v.granted into type_wide from {schema}.acl_own_verdicts(sids, masks, false, roles, '{}', false, array[wide_acl]) v;
  end if;

  if type_wide is not null then
    granted := '{}';
    denied := '{}';
  elsif most_entries = 0 then
    null;
  elsif most_entries is null or not exists (
    select from {schema}.acl_entry where sid = any(sids)
    union all
    select from {schema}.acl_object_identity where owned <> '{}' and owner_sid = any(sids) and object_id_class = any(owned)
    offset most_entries + 20 * cardinality(sids)
  ) then
    select coalesce(array_agg(v.object) filter (where v.granted), '{}'),
           coalesce(array_agg(v.object) filter (where not v.granted), '{}')
      into granted, denied
    from {schema}.acl_own_verdicts(sids, masks, spring, roles, owned, true, null) v;
  end if;
  return row(sids, masks, spring, class_id, roles, owned, type_wide, granted, denied);
end $$;

-- Whether the entries on every(type) grant the question. The other functions find only the objects that have an ACL.
create or replace function {schema}.acl_allows_every(
  schema_version integer, caller text, authorities text[], meaning text, masks integer[], type text
) returns boolean
language plpgsql stable parallel restricted
as $$
begin
  perform from {schema}.acl_class where class = {schema}.acl_type_wide_class(type);
  if not found then return false; end if;
  return ({schema}.acl_question_for(schema_version, caller, authorities, meaning, masks, type, 0)).type_wide is true;
end $$;

-- For an expression that has no way to match a row without an ACL. It fails rather than leave such rows out. There are
-- none for as long as the type is tracked as `tracking` says.
create or replace function {schema}.acl_unless_type_wide(question {schema}.acl_prepared_question, tracking jsonb)
returns {schema}.acl_prepared_question
language plpgsql stable parallel restricted cost 1
as $$
begin
  if question.type_wide is not true then return question; end if;
  if tracking is null then
    raise exception 'The first entry on every(type) was made after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  elsif (select value::jsonb -> 'tracked' from {schema}.acl_settings where singleton) @> tracking is not true then
    raise exception 'The tracking of the table was changed after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  end if;
  return question;
end $$;

-- Whether the question is granted on one object, found by walking up from it. A cycle or a tree that is too deep
-- matches nothing, as in granted-ids.sql.
create or replace function {schema}.acl_allows(question {schema}.acl_prepared_question, identity text) returns boolean
language plpgsql stable parallel restricted cost 1
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  chain bigint[];
  here  bigint;
  above bigint;
begin
  if question.type_wide is not null then return question.type_wide; end if;
  select id, case when entries_inheriting then parent_object end into here, above
  from {schema}.acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = question.class;

  for level in 1..1000 loop
    exit when here is null;
    if question.granted is null then chain := chain || here;
    elsif {schema}.acl_sorted_contains(question.granted, here) then return true;
    elsif {schema}.acl_sorted_contains(question.denied, here) then return false;
    end if;
    if level > 1 then
      select parent_object into above from {schema}.acl_object_identity where id = here and entries_inheriting;
    end if;
    here := above;
  end loop;

  if chain is null then return false; end if;
  return coalesce((
    select v.granted
    from {schema}.acl_own_verdicts(question.sids, question.masks, question.spring, question.roles, question.owned,
                                   false, chain) v
    order by array_position(chain, v.object)
    limit 1
  ), false);
end $$;

-- Whether `held` has every bit of one of the masks.
create or replace function {schema}.acl_holds_any_mask(held integer, masks integer[]) returns boolean
language plpgsql immutable parallel safe
as $$
declare
  mask integer;
begin
  foreach mask in array masks loop
    if held & mask = mask then return true; end if;
  end loop;
  return false;
end $$;
