-- PostgreSQL database dump

SET statement_timeout = 0;
SET lock_timeout = 0;
SET idle_in_transaction_session_timeout = 0;
SET client_encoding = 'UTF8';
SET standard_conforming_strings = on;
SELECT pg_catalog.set_config('search_path', '', false);
SET check_function_bodies = false;
SET xmloption = content;
SET client_min_messages = warning;
SET row_security = off;

CREATE SCHEMA sample_bitwise;

CREATE SCHEMA sample_sharing;

CREATE SCHEMA sample_spring;

CREATE TYPE sample_bitwise.acl_prepared_question AS (
	sids bigint[],
	masks integer[],
	spring boolean,
	class bigint,
	roles text[],
	owned bigint[],
	type_wide boolean,
	granted bigint[],
	denied bigint[]
);

CREATE TYPE sample_bitwise.acl_tracked_row AS (
	identity text,
	parent_type text,
	parent_identity text,
	owner text,
	inherits boolean
);

CREATE TYPE sample_sharing.acl_prepared_question AS (
	sids bigint[],
	masks integer[],
	spring boolean,
	class bigint,
	roles text[],
	owned bigint[],
	type_wide boolean,
	granted bigint[],
	denied bigint[]
);

CREATE TYPE sample_sharing.acl_tracked_row AS (
	identity text,
	parent_type text,
	parent_identity text,
	owner text,
	inherits boolean
);

CREATE TYPE sample_spring.acl_prepared_question AS (
	sids bigint[],
	masks integer[],
	spring boolean,
	class bigint,
	roles text[],
	owned bigint[],
	type_wide boolean,
	granted bigint[],
	denied bigint[]
);

CREATE TYPE sample_spring.acl_tracked_row AS (
	identity text,
	parent_type text,
	parent_identity text,
	owner text,
	inherits boolean
);

CREATE FUNCTION sample_bitwise.acl_access_of(holder bigint, type text, from_part integer, from_class bigint, from_acl bigint, wanted integer) RETURNS TABLE(part integer, acl_class bigint, acl bigint)
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_sort TO 'off'
    SET jit TO 'off'
    AS $$
declare
  classes bigint[] := array(select id from "sample_bitwise".acl_class where class in (type, "sample_bitwise".acl_type_wide_class(type)));
  only_of bigint := (select id from "sample_bitwise".acl_class where class = type);
  counted integer;
begin
  if type is not null and classes = '{}' then return; end if;
  if from_part = 0 then
    return query
      select 0, object_id_class, id from "sample_bitwise".acl_object_identity
      where owner_sid = holder and (object_id_class, id) >= (coalesce(only_of, from_class), from_acl)
        and object_id_class <= case when type is null then 9223372036854775807 else only_of end
      order by owner_sid, object_id_class, id limit wanted;
    get diagnostics counted = row_count;
    wanted := wanted - counted;
    from_acl := -9223372036854775807;
  end if;
  return query
    select 1, 0::bigint, e.object
    from (select distinct on ("sample_bitwise".acl_indexed(acl_object_identity)) acl_object_identity as object
          from "sample_bitwise".acl_entry
          where sid = holder and "sample_bitwise".acl_indexed(acl_object_identity) >= from_acl and "sample_bitwise".acl_is_live(expires_at)
          order by "sample_bitwise".acl_indexed(acl_object_identity)) e
    where type is null or (select object_id_class from "sample_bitwise".acl_object_identity where id = e.object) = any(classes)
    limit wanted;
end $$;

CREATE FUNCTION sample_bitwise.acl_access_to(type text, identity text, from_level integer, from_pass integer, from_sid bigint, wanted integer) RETURNS TABLE(level integer, pass integer, acl bigint, holder bigint, is_owner boolean, is_granting boolean)
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_sort TO 'off'
    SET jit TO 'off'
    AS $$
declare
  lowest constant bigint := -9223372036854775807;
  here   record;
  sids   bigint[];
  above  bigint := (select id from "sample_bitwise".acl_object_identity
                    where object_id_identity::text collate "C" = identity
                      and object_id_class + 0 = (select id from "sample_bitwise".acl_class where class = type));
  owned  jsonb := (select value -> 'ownerHas' from "sample_bitwise".acl_settings where singleton);
begin
  acl := (select id from "sample_bitwise".acl_object_identity
          where object_id_class = (select id from "sample_bitwise".acl_class where class = "sample_bitwise".acl_type_wide_class(type))
            and object_id_identity = '0');
  -- One level past the limit is enough to notice a cycle or a tree that is too deep.
  for step in 0..1001 loop
    level := step;
    if step > 0 then
      exit when above is null;
      acl := above;
    end if;
    continue when acl is null;
    select case when entries_inheriting then parent_object end as parent, owner_sid,
           owned ? (select class from "sample_bitwise".acl_class where id = object_id_class) as owner_counts,
           (select principal from "sample_bitwise".acl_sid where id = owner_sid) as owner_is_principal
      into here
    from "sample_bitwise".acl_object_identity where id = acl;
    if step > 0 then above := here.parent; end if;
    if step = 1001 then return next; end if;
    continue when step < from_level or step = 1001;

    for each_pass in case when step = from_level then from_pass else 0 end..5 loop
      pass := each_pass;
      is_owner := pass % 3 = 1;
      is_granting := pass % 3 > 0;
      sids := case
        when not is_owner then "sample_bitwise".acl_sids_on(
          acl, pass < 3, is_granting, case when (step, pass) = (from_level, from_pass) then from_sid - 1 else lowest end, wanted)
        when here.owner_counts and here.owner_is_principal = (pass < 3) then array[here.owner_sid]
        else '{}'
      end;
      foreach holder in array sids loop
        return next;
      end loop;
      wanted := wanted - cardinality(sids);
      if wanted <= 0 then return; end if;
    end loop;
  end loop;
end $$;

CREATE FUNCTION sample_bitwise.acl_allows(question sample_bitwise.acl_prepared_question, identity text) RETURNS boolean
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  chain bigint[];
  here  bigint;
  above bigint;
begin
  if question.type_wide is not null then return question.type_wide; end if;
  select id, case when entries_inheriting then parent_object end into here, above
  from "sample_bitwise".acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = question.class;

  for level in 1..1000 loop
    exit when here is null;
    if question.granted is null then chain := chain || here;
    elsif "sample_bitwise".acl_sorted_contains(question.granted, here) then return true;
    elsif "sample_bitwise".acl_sorted_contains(question.denied, here) then return false;
    end if;
    if level > 1 then
      select parent_object into above from "sample_bitwise".acl_object_identity where id = here and entries_inheriting;
    end if;
    here := above;
  end loop;

  if chain is null then return false; end if;
  return coalesce((
    select v.granted
    from "sample_bitwise".acl_own_verdicts(question.sids, question.masks, question.spring, question.roles, question.owned,
                                   false, chain) v
    order by array_position(chain, v.object)
    limit 1
  ), false);
end $$;

CREATE FUNCTION sample_bitwise.acl_allows_every(schema_version integer, caller text, authorities text[], meaning text, masks integer[], type text) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  perform from "sample_bitwise".acl_class where class = "sample_bitwise".acl_type_wide_class(type);
  if not found then return false; end if;
  return ("sample_bitwise".acl_question_for(schema_version, caller, authorities, meaning, masks, type, 0)).type_wide is true;
end $$;

CREATE FUNCTION sample_bitwise.acl_ask(caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer DEFAULT NULL::integer) RETURNS sample_bitwise.acl_prepared_question
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  raise exception 'The upgrade of the ACL schema was finished, and kysely-acl 1.0.0 is locked out. Upgrade the package.'
    using errcode = 'KA001';
end $$;

CREATE FUNCTION sample_bitwise.acl_caller_sids(caller text, authorities text[]) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  -- With the casts, a plan that was made for a tiny table cannot go through all SIDs of one kind.
  sids bigint[] := (select id from "sample_bitwise".acl_sid where sid = caller and principal::integer = 1) || array(
    select (select id from "sample_bitwise".acl_sid where sid = presented and principal::integer = 0) from unnest(authorities) presented
  );
begin
  perform from "sample_bitwise".acl_membership where member = any(sids) limit 1;
  if not found then return sids; end if;
  -- A SID may come twice. Its first place is the one that counts.
  return sids || array(
    with recursive reached (id) as (
      select authority from "sample_bitwise".acl_membership where member = any(sids) and "sample_bitwise".acl_is_live(expires_at)
      union
      select unnest(array(select authority from "sample_bitwise".acl_membership
                          where member = reached.id and "sample_bitwise".acl_is_live(expires_at)))
      from reached
    )
    -- By code point, whatever the database's encoding.
    select id from reached order by (select convert_to(sid, 'UTF8') from "sample_bitwise".acl_sid where id = reached.id)
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_candidates(type text, identity text, bits integer, roles text[], owned_types text[], after_authority boolean, after_name text, effort integer) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
      select (select id from "sample_bitwise".acl_object_identity
              where object_id_identity::text collate "C" = start.id_text
                and object_id_class + 0 = (select id from "sample_bitwise".acl_class where class = start.class_name))
      from (values (type, identity), ("sample_bitwise".acl_type_wide_class(type), '0')) start (class_name, id_text)
      union
      select (select parent_object from "sample_bitwise".acl_object_identity where id = up.id and entries_inheriting) from up
    )
    select id from up
  );

  holders := array(
    select owner_sid from "sample_bitwise".acl_object_identity
    where id = any(chain) and object_id_class + 0 = any(array(select id from "sample_bitwise".acl_class where class = any(owned_types)))
    union all
    (select sid from "sample_bitwise".acl_entry
     where acl_object_identity = any(chain)
       and granting and (mask & bits <> 0 or object_role = any(roles)) is true and "sample_bitwise".acl_is_live(expires_at)
     limit most)
  );

  -- Counting the direct members first costs a tenth of collecting them.
  if cardinality(holders) < most
     and not exists (select from (select from "sample_bitwise".acl_membership where authority = any(holders)
                                  order by authority offset most limit 1) beyond) then
    candidates := array(
      with recursive down (id, through) as (
        select unnest(holders), null::bigint
        union
        -- As in acl_memberships_from. Without the order, the planner would read all memberships where most are of one role.
        select m.*
        from (select array_agg(id) as ids from (select id from down) latest) level,
             lateral (select member, authority from "sample_bitwise".acl_membership
                      where authority = any(level.ids) and "sample_bitwise".acl_is_live(expires_at)
                      order by authority limit most) m
      )
      select id from down limit most
    );
  end if;

  if candidates is null or cardinality(candidates) = most then
    stretch := array(
      select id from "sample_bitwise".acl_sid
      where (not principal, sid::text collate "C") > (after_authority, after_name)
      order by not principal, sid::text collate "C"
      limit effort
    );
    last_seen := (select json_build_array(principal, sid) from "sample_bitwise".acl_sid where id = stretch[effort]);
    candidates := array(
      with recursive reached as materialized (
        select * from "sample_bitwise".acl_memberships_from(stretch)
      ), down (id) as (
        select unnest(holders)
        union
        -- There were too many grants to read, so look for those of these SIDs.
        select sid from "sample_bitwise".acl_entry
        where cardinality(holders) >= most
          and sid = any(stretch || array(select distinct authority from reached))
          and "sample_bitwise".acl_indexed(acl_object_identity) = any(chain)
          and (granting and (mask & bits <> 0 or object_role = any(roles))) is true and "sample_bitwise".acl_is_live(expires_at)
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
    from (select principal, sid::text collate "C" from "sample_bitwise".acl_sid where id = any(candidates) offset 0) one (principal, name)
    where (not principal, name) > (after_authority, after_name)
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_canonical(id text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $$ begin return case when "sample_bitwise".acl_is_uuid(id) then lower(id collate "C") else id end; end $$;

CREATE FUNCTION sample_bitwise.acl_changes(known_origin text, since pg_snapshot) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
declare
  snapshot pg_snapshot := pg_current_snapshot();
  standby  boolean := pg_is_in_recovery();
  -- After a restart, a failover or a restore, the same transaction ids may stand for other transactions.
  origin   text := concat(case when standby then 's' else 'p' end, pg_typeof(null::"sample_bitwise".acl_change)::oid, ' ',
                          "sample_bitwise".acl_incarnation());
  keys     text[] := '{}';
  settings text;
begin
  if origin is distinct from known_origin
     or pg_snapshot_xmax(snapshot) < pg_snapshot_xmax(since) or pg_snapshot_xmin(snapshot) < pg_snapshot_xmin(since) then
    keys := null;
    -- A restore loads the rows first and makes the triggers last. Until then, no call may build on another.
    if not "sample_bitwise".acl_is_logging() then origin := concat(origin, ' ', gen_random_uuid()); end if;
  elsif standby or snapshot::text <> since::text then
    keys := "sample_bitwise".acl_unseen_keys(since, snapshot, standby);
  end if;
  if keys is null then settings := (select value from "sample_bitwise".acl_settings); end if;
  return concat('["', origin, '","', snapshot, '",', extract(epoch from statement_timestamp()) * 1000, ',',
                coalesce(to_json(keys), 'null'), ',', coalesce(to_json(settings), 'null'), ',',
                to_json(pg_current_xact_id_if_assigned() is not null), ']');
end $$;

CREATE FUNCTION sample_bitwise.acl_classes_above(class bigint) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  return array(
    with recursive above (id) as (
      select parent_class from "sample_bitwise".acl_nesting where child_class = class
      union
      select unnest(array(select parent_class from "sample_bitwise".acl_nesting where child_class = above.id)) from above
    )
    select id from above
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_clock(now timestamp with time zone DEFAULT clock_timestamp()) RETURNS timestamp with time zone
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select now $$;

CREATE FUNCTION sample_bitwise.acl_count_partitions(schema_name text, table_name text, column_name text) RETURNS integer
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  relation oid := coalesce(
    (select oid from pg_catalog.pg_class
     where relname = table_name::name and relnamespace = (select oid from pg_catalog.pg_namespace where nspname = schema_name::name)),
    to_regclass(quote_ident(table_name)),
    (select oid from pg_catalog.pg_class where relname = table_name::name limit 1));
begin
  perform from pg_catalog.pg_partitioned_table
  join pg_catalog.pg_attribute on attrelid = partrelid and attnum = partattrs[0]
  where partrelid = relation and partnatts = 1 and attname = column_name::name;
  if not found then return 0; end if;
  return (select count(*) from pg_catalog.pg_inherits where inhparent = relation);
end $$;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE sample_bitwise.acl_entry (
    id bigint NOT NULL,
    acl_object_identity bigint NOT NULL,
    ace_order integer NOT NULL,
    sid bigint NOT NULL,
    mask integer NOT NULL,
    granting boolean NOT NULL,
    audit_success boolean NOT NULL,
    audit_failure boolean NOT NULL,
    expires_at timestamp with time zone,
    object_role text COLLATE pg_catalog."C"
);

CREATE FUNCTION sample_bitwise.acl_draft_entry(e sample_bitwise.acl_entry) RETURNS text
    LANGUAGE sql STABLE
    AS $$
  select concat(e.id, ' ', "sample_bitwise".acl_entry_text(e.acl_object_identity, e.sid, e.mask, e.granting, e.ace_order,
                                                     e.audit_success, e.audit_failure, e.expires_at, e.object_role))
$$;

CREATE FUNCTION sample_bitwise.acl_draft_object(id bigint, parent bigint, owner bigint, inherits boolean) RETURNS text
    LANGUAGE sql STABLE
    AS $$ select concat(id, ' ', parent, ' ', owner, ' ', inherits) $$;

CREATE FUNCTION sample_bitwise.acl_edges(keys bigint[]) RETURNS bigint[]
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
begin
  return array_remove(array(select unnest(array[key, nullif(key, 9223372036854775807) + 1])
                            from (select distinct unnest(keys) order by 1) sorted (key) where key is not null), null);
end $$;

CREATE FUNCTION sample_bitwise.acl_end_memberships() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if tg_table_schema <> 'sample_bitwise' or tg_table_name <> 'acl_sid' then raise insufficient_privilege; end if;
  if exists (select from "sample_bitwise".acl_membership where member = old.id)
     or exists (select from "sample_bitwise".acl_membership where authority = old.id) then
    delete from "sample_bitwise".acl_membership where member = old.id or authority = old.id;
  end if;
  return old;
end $$;

CREATE FUNCTION sample_bitwise.acl_entries_of(sids bigint[], objects bigint[]) RETURNS SETOF text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select "sample_bitwise".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                   audit_success, audit_failure, expires_at, object_role)
  from "sample_bitwise".acl_entry
  where sid = any(sids) and "sample_bitwise".acl_indexed(acl_object_identity) = any(objects) and "sample_bitwise".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_bitwise.acl_entries_on(acl bigint, holder bigint) RETURNS SETOF sample_bitwise.acl_entry
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select * from "sample_bitwise".acl_entry
  where sid = holder and "sample_bitwise".acl_indexed(acl_object_identity) = acl and "sample_bitwise".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_bitwise.acl_entry_fields(object bigint, sid bigint, mask integer, granting boolean, ace_order integer, audit_success boolean, audit_failure boolean, expires_at timestamp with time zone) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select null::text $$;

CREATE FUNCTION sample_bitwise.acl_entry_text(object bigint, sid bigint, mask integer, granting boolean, ace_order integer, audit_success boolean, audit_failure boolean, expires_at timestamp with time zone, object_role text) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
  select concat(object, ' ', sid, ' ', mask, ' ', granting, ' ', ace_order, ' ', audit_success, audit_failure, ' ',
                extract(epoch from expires_at), ' ' || object_role)
$$;

CREATE FUNCTION sample_bitwise.acl_estimate(question sample_bitwise.acl_prepared_question, exact_below integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  classes  bigint[] := "sample_bitwise".acl_classes_above(question.class);
  level    bigint[];
  sampling boolean;
  step     integer;
  leaves   integer;
  weight   double precision;
  total    double precision;
  above    double precision;
begin
  if question.granted is null or question.type_wide then return array[10 * exact_below, 10 * exact_below]; end if;

  foreach sampling in array array[true, false] loop
    level := question.granted;
    weight := 1;
    total := cardinality(level);
    above := total;
    for depth in 1..999 loop
      exit when level = '{}';
      if sampling and depth > 1 and cardinality(level) > 80 then
        step := cardinality(level) / 12;
        weight := weight * step;
        level := array(select level[place] from generate_series(step, cardinality(level), step) place);
      end if;
      leaves := (
        select count(*)
        from (select from "sample_bitwise".acl_inheriting_children(level, array[question.class]) limit exact_below) child
      );
      total := total + weight * leaves;
      -- A count that was cut short says only "many".
      if leaves = exact_below then return array[10 * total, above]; end if;
      exit when total >= exact_below and leaves > 0;
      level := array(
        select id from "sample_bitwise".acl_undenied_children(level, classes, question.denied)
        where not "sample_bitwise".acl_sorted_contains(question.granted, id) limit exact_below
      );
      total := total + weight * cardinality(level);
      above := above + weight * cardinality(level);
    end loop;
    exit when weight = 1 or total >= exact_below;
  end loop;
  return array[total, above];
end $$;

CREATE FUNCTION sample_bitwise.acl_find_objects(types text[], ids text[]) RETURNS TABLE(place bigint, identity text, id bigint, class bigint)
    LANGUAGE sql STABLE
    AS $$
  select given.place, given.identity, o.id, o.object_id_class
  from unnest(types, ids) with ordinality as given (type, identity, place)
  left join lateral (select id from "sample_bitwise".acl_class
                     where class = given.type and class::text collate "C" = given.type offset 0) c on true
  left join lateral (select id, object_id_class from "sample_bitwise".acl_object_identity
                     where object_id_identity::text collate "C" = given.identity and object_id_class + 0 = c.id
                     offset 0) o on true
$$;

CREATE FUNCTION sample_bitwise.acl_granted_ids(question sample_bitwise.acl_prepared_question, parents bigint[]) RETURNS TABLE(identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select * from "sample_bitwise".acl_ids_of_class(question.granted, question.class)
  union all
  select identity, number, uuid from "sample_bitwise".acl_undenied_children(parents, array[question.class], question.denied)
$$;

CREATE FUNCTION sample_bitwise.acl_granted_parents(question sample_bitwise.acl_prepared_question, most integer DEFAULT NULL::integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  classes bigint[] := "sample_bitwise".acl_classes_above(question.class);
  level   bigint[] := question.granted;
  parents bigint[] := '{}';
begin
  for depth in 1..999 loop
    exit when level = '{}';
    parents := parents || level;
    level := array(select id from "sample_bitwise".acl_undenied_children(level, classes, question.denied)
                   where not "sample_bitwise".acl_sorted_contains(question.granted, id) limit most + 1);
    most := most - cardinality(level);
    if most < 0 then return null; end if;
  end loop;
  return parents;
end $$;

CREATE FUNCTION sample_bitwise.acl_has_numeric_ids() RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return pg_typeof((select object_id_identity from "sample_bitwise".acl_object_identity where false))
         not in ('text'::regtype, 'varchar'::regtype);
end $$;

CREATE FUNCTION sample_bitwise.acl_holds_any_mask(held integer, masks integer[]) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
declare
  mask integer;
begin
  foreach mask in array masks loop
    if held & mask = mask then return true; end if;
  end loop;
  return false;
end $$;

CREATE FUNCTION sample_bitwise.acl_ids_of_class(objects bigint[], class bigint) RETURNS TABLE(identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select object_id_identity::text, "sample_bitwise".acl_integer(object_id_identity::text), "sample_bitwise".acl_uuid(object_id_identity::text)
  from "sample_bitwise".acl_object_identity
  where id = any(objects) and object_id_class + 0 = class
$$;

CREATE FUNCTION sample_bitwise.acl_incarnation() RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
declare
  started numeric := extract(epoch from pg_postmaster_start_time());
begin
  if not pg_is_in_recovery() then
    begin
      return concat(started, ' ', pg_last_wal_replay_lsn());
    exception when others then
      -- Amazon Aurora refuses the functions on the write-ahead log, so there the statistics have to tell.
    end;
  end if;
  return concat(started, ' ', case when current_setting('server_version_num')::integer >= 150000
                                   then extract(epoch from pg_stat_get_bgwriter_stat_reset_time()) end);
end $$;

CREATE FUNCTION sample_bitwise.acl_indexed(id bigint) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 100000 PARALLEL SAFE
    AS $$ begin return id; end $$;

CREATE FUNCTION sample_bitwise.acl_inheriting_children(parents bigint[], classes bigint[]) RETURNS TABLE(id bigint, identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select id, object_id_identity::text, "sample_bitwise".acl_integer(object_id_identity::text), "sample_bitwise".acl_uuid(object_id_identity::text)
  from "sample_bitwise".acl_object_identity
  where object_id_class = any(classes) and "sample_bitwise".acl_indexed(parent_object) = any(parents)
    and parent_object is not null and entries_inheriting
$$;

CREATE FUNCTION sample_bitwise.acl_integer(id text) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $_$
begin
  return case
    -- Most ids, without the cost of a regular expression.
    when octet_length(id) < 19 and id collate "C" >= '1' and octet_length(ltrim(id, '0123456789')) = 0 then id::bigint
    when id collate "C" !~ '^(0|-?[1-9][0-9]{0,18})$' then null
    when id::numeric between -9223372036854775808 and 9223372036854775807 then id::bigint
  end;
end $_$;

CREATE FUNCTION sample_bitwise.acl_integer_edges(question sample_bitwise.acl_prepared_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    SET enable_sort TO 'off'
    AS $$
declare
  parents    bigint[] := "sample_bitwise".acl_granted_parents(question);
  edges      bigint[] := '{}';
  block      bigint;
  bits       bigint;
  flips      bigint;
  place      integer;
  used       integer := 0;
begin
  if question.type_wide then return '{-9223372036854775808}'; end if;
  -- One bit for each id in a block of 64, then an edge wherever a bit differs from the one below it.
  for block, bits in
    -- Taking the denied out at the end spares each of the many children a test.
    select high, bit_or(granted) & ~bit_or(denied)
    from (
      select number >> 6, bit_or(1::bigint << (number & 63)::integer), 0::bigint
      -- With the offset, each number comes from the index instead of being worked out again.
      from (select number from "sample_bitwise".acl_inheriting_children(parents, array[question.class]) offset 0) child
      group by 1
      union all
      select number >> 6, 1::bigint << (number & 63)::integer, 0 from "sample_bitwise".acl_ids_of_class(question.granted, question.class)
      union all
      select number >> 6, 0, 1::bigint << (number & 63)::integer from "sample_bitwise".acl_ids_of_class(question.denied, question.class)
      offset 0
    ) parts (high, granted, denied)
    where high is not null
    group by 1
    order by 1
  loop
    if bits = -1 and edges[used] = block << 6 and block < 9223372036854775807 >> 6 then
      -- The run goes on through the whole block.
      edges[used] := (block + 1) << 6;
      continue;
    end if;
    flips := bits # (bits << 1);
    if flips & 1 = 1 and edges[used] = block << 6 then
      -- The run goes on from the block before.
      used := used - 1;
      flips := flips # 1;
    end if;
    while flips <> 0 loop
      -- The top bit is the sign, and subtracting from it would overflow.
      place := case when flips = 1::bigint << 63 then 63 else bit_count((~flips & (flips - 1))::bit(64)) end;
      used := used + 1;
      edges[used] := (block << 6) + place;
      flips := flips # (1::bigint << place);
    end loop;
    if bits < 0 and block < 9223372036854775807 >> 6 then
      used := used + 1;
      edges[used] := (block + 1) << 6;
    end if;
  end loop;
  return edges[:used];
end $$;

CREATE FUNCTION sample_bitwise.acl_integer_ids(question sample_bitwise.acl_prepared_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_bitwise".acl_granted_parents(question);
begin
  if question.type_wide then
    return array_remove(array(select "sample_bitwise".acl_integer(unnest("sample_bitwise".acl_text_ids(question)))), null);
  end if;
  -- An index would sort them too, and takes four times as long to.
  return array_remove(array(select number from "sample_bitwise".acl_granted_ids(question, parents) order by 1), null);
end $$;

CREATE FUNCTION sample_bitwise.acl_is_live(expires_at timestamp with time zone) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select expires_at is null or expires_at > statement_timestamp() $$;

CREATE FUNCTION sample_bitwise.acl_is_logging() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select not exists (
    select
    from unnest(array['acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry', 'acl_membership', 'acl_settings']) t,
         unnest(array['acl_log_insert', 'acl_log_update', 'acl_log_delete', 'acl_log_truncate']) wanted
    where (t, wanted) <> ('acl_class', 'acl_log_insert')
      and not exists (
        select
        from pg_catalog.pg_trigger
        join pg_catalog.pg_class c on c.oid = tgrelid
        join pg_catalog.pg_namespace n on n.oid = c.relnamespace
        where n.nspname = 'sample_bitwise' and c.relname = t::name and tgname = wanted::name and tgenabled in ('A', 'O')
          and c.relkind = 'r' and not exists (select from pg_catalog.pg_inherits where c.oid in (inhrelid, inhparent))
      )
  )
$$;

CREATE FUNCTION sample_bitwise.acl_is_uuid(id text) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$
  select id collate "C" like '________-____-____-____-____________' and id collate "C" !~ '[^0-9a-fA-F-]'
    and octet_length(replace(id collate "C", '-', '')) = 32
$$;

CREATE FUNCTION sample_bitwise.acl_keep_held_bits() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
declare
  was   jsonb := old.value;
  now   jsonb := new.value;
  moved text;
begin
  if (was ->> 'version')::integer >= 7 or (was -> 'roles', was -> 'ownerHas') is distinct from (now -> 'roles', now -> 'ownerHas') then
    return new;
  end if;
  select key into moved
  from jsonb_each_text(was -> 'permissions') permission
  where (lower(key collate "C"), value) not in (select lower(key collate "C"), value from jsonb_each_text(now -> 'permissions'))
    and exists (select from (select value from jsonb_each_text(was -> 'roles')
                             union all select value ->> 'mask' from jsonb_each(was -> 'ownerHas')) held
                where held.value::bigint & permission.value::bigint <> 0);
  if found then
    raise exception 'The permission % cannot be redefined yet, because a role or an owner holds it. Run migrate({ finishUpgrade: true }) first.', moved
      using errcode = 'KA001';
  end if;
  return new;
end $$;

CREATE FUNCTION sample_bitwise.acl_load(types text[], ids text[], names text[], named boolean, whole boolean) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  sids       text[] := "sample_bitwise".acl_load_sids(names);
  sid_ids    bigint[] := sids[:][1:1];
  settings   json := (select value from "sample_bitwise".acl_settings where singleton);
  -- Whose ownerships to collect: nobody's, these SIDs', or, where that is quicker to tell, everyone's.
  owners     bigint[] := case when "sample_bitwise".acl_owners_hold_rights(settings) then sid_ids else '{}' end;
  any_owner  boolean := "sample_bitwise".acl_owners_hold_rights(settings) and (whole or cardinality(sid_ids) > 32);
  class_ids  bigint[] := array(select id from "sample_bitwise".acl_class where class = any(types));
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
  from "sample_bitwise".acl_object_identity
  where object_id_identity::text collate "C" = any(ids)
    and object_id_class + 0 = any(class_ids);
  parents := above;

  -- Level by level is fastest, but may meet an ancestor again on each level.
  for depth in 1..6 loop
    exit when coalesce(cardinality(array_remove(above, null)), 0) = 0;
    select array_agg(id), array_agg(case when entries_inheriting then parent_object end),
           array_agg(array[id, owner_sid, object_id_class]) filter (where any_owner or owner_sid = any(owners))
      into level, above, more_owned
    from "sample_bitwise".acl_object_identity
    where id = any(above);
    objects := objects || level;
    parents := parents || above;
    owned := owned || more_owned;
  end loop;

  -- Deeper than that, the union meets each ancestor once, which also ends a cycle.
  if cardinality(array_remove(above, null)) > 0 then
    with recursive ancestor (id, parent, owner_sid, class) as (
      select id, case when entries_inheriting then parent_object end, owner_sid, object_id_class
      from "sample_bitwise".acl_object_identity
      where id = any(above)
      union
      select o.*
      from ancestor,
           lateral (select id, case when entries_inheriting then parent_object end, owner_sid, object_id_class
                    from "sample_bitwise".acl_object_identity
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
         lateral (select * from "sample_bitwise".acl_object_identity where id = ancestor.id limit 1) o;
    class_ids := array(select distinct unnest(classes));
  end if;

  loaded := "sample_bitwise".acl_load_entries(objects, sid_ids, whole);

  return json_build_object(
    'settings', settings::text,
    'sids', sids,
    'types', (select json_object_agg(id, class) from "sample_bitwise".acl_class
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

CREATE FUNCTION sample_bitwise.acl_load_entries(objects bigint[], sids bigint[], whole boolean, OUT entries text[], OUT wide bigint[]) RETURNS record
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  by_sid  bigint[] := objects;
  few     integer := 64 + 3 * cardinality(objects);
  counted integer;
begin
  if not whole and cardinality(objects) > greatest(200, 8 * cardinality(sids)) then
    -- Most callers have fewer entries in all than a large batch has objects.
    select count(*), array_agg("sample_bitwise".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at, object_role))
                       filter (where "sample_bitwise".acl_is_live(expires_at))
      into counted, entries
    from (select * from "sample_bitwise".acl_entry where sid = any(sids) limit cardinality(objects)) e;
    if counted < cardinality(objects) then return; end if;
  end if;

  if not whole and cardinality(sids) > 8 then
    -- Most objects have few entries, and one scan for them all costs half as much as one for each.
    select count(*), array_agg("sample_bitwise".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at, object_role))
                       filter (where sid in (select unnest(sids)) and "sample_bitwise".acl_is_live(expires_at))
      into counted, entries
    from (select * from "sample_bitwise".acl_entry where acl_object_identity = any(objects) limit few) e;
    if counted < few then return; end if;
  end if;
  entries := null;

  if whole or cardinality(sids) > 8 then
    with first_entries as (
      select e.*, count(*) over (partition by e.acl_object_identity) > 64 as is_wide
      from (select distinct unnest(objects)) as asked (object),
           lateral (select * from "sample_bitwise".acl_entry where acl_object_identity = object limit 65) e
    )
    select array_agg("sample_bitwise".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                               audit_success, audit_failure, expires_at, object_role))
             filter (where not is_wide and "sample_bitwise".acl_is_live(expires_at)
                       and (whole or sid in (select unnest(sids)))),
           array_agg(distinct acl_object_identity) filter (where is_wide)
      into entries, wide
    from first_entries;
    by_sid := wide;
  end if;

  if by_sid is not null then
    entries := entries || array(select * from "sample_bitwise".acl_entries_of(sids, by_sid));
  end if;
end $$;

CREATE FUNCTION sample_bitwise.acl_load_one(type text, identity text, names text[]) RETURNS text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$ select concat(E'\n\n\n\n', value) from "sample_bitwise".acl_settings $$;

CREATE FUNCTION sample_bitwise.acl_load_relevant(objects bigint[], names text[], presented text[], OUT sids text[], OUT entries text[]) RETURNS record
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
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
      select sid from "sample_bitwise".acl_entry where acl_object_identity = any(objects)
      union all
      select owner_sid from "sample_bitwise".acl_object_identity where id = any(objects)
      limit cardinality(names)
    );
    if cardinality(mentioned) < cardinality(names) then
      select coalesce(array_agg(array[id::text, principal::text, sid, '{}']) filter (where sid = any(names)), '{}'),
             bool_or(not principal and sid::text collate "C" <> all(presented)
                     -- Unlike `exists`, this cannot be planned as a search through all memberships.
                     and id = (select authority from "sample_bitwise".acl_membership where authority >= s.id order by 1 limit 1))
        into sids, may_reach
      from "sample_bitwise".acl_sid s
      where id = any(mentioned);
    end if;
  end if;

  if sids is null or may_reach then
    held := array(select id from "sample_bitwise".acl_sid where sid = any(names));
    if sids is null or exists (select from "sample_bitwise".acl_membership where member = any(held)) then
      select array_agg(member), array_agg(authority) into members, authorities from "sample_bitwise".acl_memberships_from(held);
      held := held || authorities;

      if cardinality(held) > 32 then
        entries := coalesce(("sample_bitwise".acl_load_entries(objects, held, false)).entries, '{}');
      end if;
      if cardinality(entries) < 100 then
        -- Keep those with an entry, the owners, and the members through which they are reached.
        held := array(
          with recursive relevant (id) as (
            select split_part(unnest(entries), ' ', 2)::bigint
            union
            select owner_sid from "sample_bitwise".acl_object_identity where id = any(objects) and owner_sid + 0 = any(held)
            union
            select members[unnest(array_positions(authorities, id))] from relevant
          )
          select id from relevant
        );
      end if;
      sids := array(select array[s.id::text, s.principal::text, s.sid, array(select * from "sample_bitwise".acl_member_of(s.id))::text]
                    from "sample_bitwise".acl_sid s
                    where s.id = any(held));
    end if;
  end if;

  if entries is null then
    held := sids[:][1:1];
    entries := array(select * from "sample_bitwise".acl_entries_of(held, objects));
  end if;
end $$;

CREATE FUNCTION sample_bitwise.acl_load_sids(names text[]) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  found_sids text[] := array(
    select array[s.id::text, s.principal::text, s.sid,
                 array(select * from "sample_bitwise".acl_member_of(s.id))::text]
    from "sample_bitwise".acl_sid s
    where s.sid = any(names)
  );
  above bigint[];
begin
  if '{}' = all(found_sids[:][4:4]) then return found_sids; end if;
  above := array(select distinct split_part(unnest(member_of::text[]), '@', 1)::bigint
                 from (select distinct unnest(found_sids[:][4:4])) lists (member_of));
  return found_sids || array(
    with reached as (select * from "sample_bitwise".acl_memberships_from(above))
    select array[s.id::text, s.principal::text, s.sid,
                 case when s.id in (select member from reached)
                   then array(select * from "sample_bitwise".acl_member_of(s.id))::text else '{}' end]
    from "sample_bitwise".acl_sid s
    where s.id = any(above || array(select authority from reached))
      and s.id not in (select unnest(found_sids[:][1:1])::bigint)
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_load_single(type text, identity text, names text[], many_names text[]) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
               from "sample_bitwise".acl_sid
               where sid = any(names)),
         (select id from "sample_bitwise".acl_class where class = "sample_bitwise".acl_type_wide_class(type))
    into places, wide_class;

  select array[id], case when entries_inheriting then parent_object end, owner_sid, places[:][1:1]
    into chain, above, owner, sids
  from "sample_bitwise".acl_object_identity
  where object_id_identity::text collate "C" = identity
    and object_id_class + 0 = (select id from "sample_bitwise".acl_class where class = type);

  if wide_class is not null then
    -- Its entries count even if the object has no ACL, and the query above found no row.
    sids := places[:][1:1];
    select id into type_wide from "sample_bitwise".acl_object_identity where object_id_class = wide_class and object_id_identity = '0';
  end if;

  -- One level past the limit is enough for the decision to notice a cycle or a tree that is too deep.
  for level in 1..1000 loop
    exit when above is null;
    chain := chain || above;
    owns := owns or owner = any(sids);
    select case when entries_inheriting then parent_object end, owner_sid into above, owner
    from "sample_bitwise".acl_object_identity where id = above;
  end loop;

  select value, exists (select from "sample_bitwise".acl_membership where member = any(sids)),
         array(select * from "sample_bitwise".acl_entries_of(sids, chain || type_wide))
    into settings, is_member, entries
  from "sample_bitwise".acl_settings
  where singleton;

  if is_member or owns or owner = any(sids) or many_names is not null then
    if is_member or many_names is not null then
      names := coalesce(many_names, names);
      -- The first name may be a principal's, and the last two the public's.
      select * into reached, entries
      from "sample_bitwise".acl_load_relevant(chain || type_wide, names, names[2:cardinality(names) - 2]);
      sids := reached[:][1:1];
    end if;
    if "sample_bitwise".acl_owners_hold_rights(settings) then
      select to_json(array_agg(array[id::text, owner_sid::text, (select class::text from "sample_bitwise".acl_class where id = object_id_class)]))
        into owned
      from "sample_bitwise".acl_object_identity
      where id = any(chain) and owner_sid + 0 = any(sids);
    end if;
    rare := concat(to_json(reached), E'\n', owned);
  end if;
  return concat(chain, E'\n', type_wide, E'\n', places, E'\n', entries, E'\n', coalesce(rare, E'\n'), E'\n', settings);
end $$;

CREATE FUNCTION sample_bitwise.acl_lock_relatives(wanted bigint[], strength text, OUT ids bigint[], OUT parents bigint[], OUT types text[], OUT acls json[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  if cardinality(wanted) = 0 then return; end if;
  if strength = 'share' then
    perform from "sample_bitwise".acl_object_identity where id = any(wanted) order by id for share;
  elsif strength = 'update' then
    perform from "sample_bitwise".acl_object_identity where id = any(wanted) order by id for update;
  end if;
  select array_agg(id), array_agg(parent_object), array_agg(type),
         array_agg(json_build_array(type, object_id_identity::text,
                                    "sample_bitwise".acl_draft_object(id, parent_object, owner_sid, entries_inheriting)))
    into ids, parents, types, acls
  from unnest(wanted) as given (row_id),
       lateral (select o.id, o.parent_object, o.owner_sid, o.entries_inheriting, o.object_id_identity,
                       (select class::text from "sample_bitwise".acl_class where id = o.object_id_class) as type
                from "sample_bitwise".acl_object_identity o
                where o.id = given.row_id offset 0) found_acl;
end $$;

CREATE FUNCTION sample_bitwise.acl_lock_sids(principals boolean[], names text[], needed integer) RETURNS bigint[]
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  ids bigint[];
begin
  for pass in 1..2 loop
    -- Found, then locked in order of id. The second look at the name drops a row that was renamed during the wait, or
    -- that only the column's collation takes for the same.
    select array_agg(locked.id order by wanted.place) into ids
    from (select given.*, (select s.id from "sample_bitwise".acl_sid s
                           where s.sid = given.name and s.principal is not distinct from given.principal) as id
          from unnest(principals, names) with ordinality as given (principal, name, place)
          order by id offset 0) wanted
    left join lateral (select s.id from "sample_bitwise".acl_sid s
                       where s.id = wanted.id
                         and (s.sid::text collate "C", s.principal) is not distinct from (wanted.name, wanted.principal)
                       for key share) locked on true;
    if array_position(ids[:needed], null) is null then return ids; end if;

    insert into "sample_bitwise".acl_sid (principal, sid)
    select principal, name from unnest(principals[:needed], names[:needed], ids[:needed]) as given (principal, name, id)
    where id is null and pass = 1
    order by 1, 2
    on conflict do nothing;
  end loop;
  raise unique_violation using message = 'a SID was removed as it was being made';
end $$;

CREATE FUNCTION sample_bitwise.acl_lock_subject(own_name text, authorities text[]) RETURNS text[]
    LANGUAGE plpgsql
    AS $$
declare
  sids   text[];
  ids    bigint[];
  locked bigint[] := '{}';
begin
  -- A membership may change while this waits for a lock, so read again until the same SIDs turn up.
  loop
    sids := array(
      with recursive held (id) as (
        select (select s.id from "sample_bitwise".acl_sid s
                where s.sid = given.name and s.principal is not distinct from (given.place = 1))
        from unnest(array[own_name] || authorities) with ordinality as given (name, place)
        union
        select unnest(array(select authority from "sample_bitwise".acl_membership
                            where member = held.id and "sample_bitwise".acl_is_live(expires_at)))
        from held
      )
      select array[s.id::text, s.principal::text, s.sid, array(select * from "sample_bitwise".acl_member_of(s.id))::text]
      from held, lateral (select * from "sample_bitwise".acl_sid where id = held.id offset 0) s
    );
    ids := sids[:][1:1];
    if ids = locked then return sids; end if;
    perform from "sample_bitwise".acl_sid where id = any(ids) order by id for share;
    locked := ids;
  end loop;
end $$;

CREATE FUNCTION sample_bitwise.acl_lock_targets(types text[], identities text[], OUT ids bigint[], OUT parents bigint[], OUT acls text[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  select array_agg(coalesce(o.id, "sample_bitwise".acl_no_row()) order by wanted.place), array_agg(o.parent_object),
         array_agg(case when o.id is not null
                        then "sample_bitwise".acl_draft_object(o.id, o.parent_object, o.owner_sid, o.entries_inheriting) end
                   order by wanted.place)
    into ids, parents, acls
  from (select * from "sample_bitwise".acl_find_objects(types, identities) order by id offset 0) wanted
  -- The second look at the identity drops a row that was given another during the wait.
  left join lateral (select * from "sample_bitwise".acl_object_identity
                     where id = wanted.id
                       and (object_id_class, object_id_identity::text) is not distinct from (wanted.class, wanted.identity)
                     for no key update) o on true;
end $$;

CREATE FUNCTION sample_bitwise.acl_log_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
declare
  touched text[];
begin
  if tg_table_schema <> 'sample_bitwise' then raise insufficient_privilege; end if;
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
    insert into "sample_bitwise".acl_change (keys) values (case when cardinality(touched) <= 1000 then touched end);
  end if;
  return null;
end $$;

CREATE FUNCTION sample_bitwise.acl_log_pruning() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if tg_table_schema <> 'sample_bitwise' then raise insufficient_privilege; end if;
  if tg_op = 'TRUNCATE' then
    insert into "sample_bitwise".acl_change default values;
  else
    insert into "sample_bitwise".acl_change (keys, pruned_to) select '{}', xid from old_rows order by xid desc limit 1;
  end if;
  return null;
end $$;

CREATE FUNCTION sample_bitwise.acl_make_classes(types text[], java_types text[], OUT stored text[], OUT made text[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  loop
    stored := array(select (select coalesce(class_id_type, 'java.lang.Long') from "sample_bitwise".acl_class where class = given.type)
                    from unnest(types) as given (type));
    exit when made is not null or array_position(stored, null) is null;
    made := array(select type from unnest(types, stored) as given (type, java) where java is null);
    insert into "sample_bitwise".acl_class (class, class_id_type)
    select type, wanted from unnest(types, java_types, stored) as given (type, wanted, java) where java is null
    order by 1
    on conflict do nothing;
  end loop;
end $$;

CREATE FUNCTION sample_bitwise.acl_member_of(sid bigint) RETURNS SETOF text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select concat(authority, '@' || extract(epoch from expires_at)::text)
  from "sample_bitwise".acl_membership
  where member = sid and "sample_bitwise".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_bitwise.acl_memberships_from(sids bigint[]) RETURNS TABLE(member bigint, authority bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  with recursive reached (member, authority) as (
    select member, authority from "sample_bitwise".acl_membership where member = any(sids) and "sample_bitwise".acl_is_live(expires_at)
    union
    -- One index scan serves a whole level. A recursive term may only aggregate a subquery, and the offset keeps the join.
    select m.*
    from (select array_agg(authority) as ids from (select authority from reached) latest) level,
         lateral (select member, authority from "sample_bitwise".acl_membership
                  where member = any(level.ids) and "sample_bitwise".acl_is_live(expires_at) offset 0) m
  )
  select * from reached
$$;

CREATE FUNCTION sample_bitwise.acl_no_row() RETURNS bigint
    LANGUAGE sql IMMUTABLE
    AS $$ select -9223372036854775807 $$;

CREATE FUNCTION sample_bitwise.acl_note_nesting() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
begin
  if tg_table_schema <> 'sample_bitwise' then raise insufficient_privilege; end if;
  if tg_level = 'STATEMENT' then
    insert into "sample_bitwise".acl_nesting
    select child.object_id_class,
           (select object_id_class from "sample_bitwise".acl_object_identity where id = child.parent_object)
    from (select distinct object_id_class, parent_object from new_rows where parent_object is not null) child
    where exists (select from "sample_bitwise".acl_object_identity where id = child.parent_object offset 0)
    except
    select * from "sample_bitwise".acl_nesting;
    -- With foreign keys turned off, children may come before their parent.
    if current_setting('session_replication_role') = 'replica' then
      insert into "sample_bitwise".acl_nesting
      select child.object_id_class, parent.object_id_class
      from new_rows parent,
           lateral (select object_id_class from "sample_bitwise".acl_object_identity where parent_object = parent.id offset 0) child
      except
      select * from "sample_bitwise".acl_nesting;
    end if;
  else
    insert into "sample_bitwise".acl_nesting
    select new.object_id_class, object_id_class from "sample_bitwise".acl_object_identity where id = new.parent_object
    union
    select object_id_class, new.object_id_class
    from "sample_bitwise".acl_object_identity
    where parent_object = new.id and new.object_id_class is distinct from old.object_id_class
    except
    select * from "sample_bitwise".acl_nesting;
  end if;
  return null;
end $$;

CREATE FUNCTION sample_bitwise.acl_object_sequence() RETURNS regclass
    LANGUAGE plpgsql STABLE
    AS $$
declare
  found_sequence regclass := "sample_bitwise".acl_sequence_of('acl_object_identity');
begin
  if found_sequence is null then raise 'acl_object_identity.id takes its default from no sequence'; end if;
  return found_sequence;
end $$;

CREATE FUNCTION sample_bitwise.acl_odd_uuids(types text[], identities text[]) RETURNS json
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return (
    select json_agg(json_build_array(given.place, odd.identity))
    from unnest(types, identities) with ordinality as given (type, identity, place),
         -- In the words of the index on such rows.
         lateral (select o.object_id_identity::text as identity from "sample_bitwise".acl_object_identity o
                  where octet_length(o.object_id_identity::text) = 36
                    and o.object_id_identity::text collate "C" <> lower(o.object_id_identity::text collate "C")
                    and lower(o.object_id_identity::text collate "C") = given.identity
                    and o.object_id_class + 0 = (select id from "sample_bitwise".acl_class where class = given.type)
                  limit 1) odd
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_open_draft(request text, guess text) RETURNS text
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  start        json := "sample_bitwise".acl_start_write();
  asked        record;
  classes      record;
  targets      record;
  relatives    record;
  guessed      record;
  sid_ids      bigint[];
  subject      text[];
  subject_ids  bigint[];
  read_ids     bigint[];
  other_acls   json[];
  entries      text[];
  denials      json;
  odd_uuids    json;
  pair_objects bigint[];
  pair_sids    bigint[];
  is_saved     boolean := false;
  settings     json := start ->> 'settings';
begin
  select * into asked
  from json_to_record(request::json) as fields (
    "locksTree" boolean, principals boolean[], names text[], needed integer, "callerName" text, authorities text[],
    classes text[], "javaTypes" text[], "springJavaTypes" text[], types text[], ids text[], "mayBeUuids" boolean,
    relatives json, "pairObjects" integer[], "pairSids" integer[], denials text
  );

  if asked."locksTree" then perform "sample_bitwise".acl_take_locks('{tree}'); end if;
  if cardinality(asked.names) > 0 then
    sid_ids := "sample_bitwise".acl_lock_sids(asked.principals, asked.names, asked.needed);
  end if;
  -- After the others, which may have made the caller's own SID.
  if asked.authorities is not null then
    subject := "sample_bitwise".acl_lock_subject(asked."callerName", asked.authorities);
    subject_ids := array(select unnest(subject[:][1:1]));
  end if;
  classes := "sample_bitwise".acl_make_classes(
    asked.classes, case when settings ->> 'semantics' = 'spring' then asked."springJavaTypes" else asked."javaTypes" end);

  targets := "sample_bitwise".acl_lock_targets(asked.types, asked.ids);
  read_ids := array_remove(targets.ids, "sample_bitwise".acl_no_row());
  if asked.relatives is not null then
    relatives := "sample_bitwise".acl_open_relatives(asked.relatives, targets.ids, targets.parents,
                                               case when subject is not null then 'share' end);
    read_ids := read_ids || relatives.ids;
    other_acls := relatives.acls;
  end if;
  if asked."mayBeUuids" then odd_uuids := "sample_bitwise".acl_odd_uuids(asked.types, asked.ids); end if;

  if read_ids is not null and current_setting('transaction_isolation') not like 'read%' then
    perform "sample_bitwise".acl_require_unchanged(read_ids::text[] || case when subject is not null then '{type-wide}'::text[] end);
  end if;

  if cardinality(asked."pairObjects") > 0 then
    pair_objects := targets.ids;
    pair_sids := array_replace(sid_ids, null, "sample_bitwise".acl_no_row());
    entries := array(
      select "sample_bitwise".acl_draft_entry(e)
      from unnest(asked."pairObjects", asked."pairSids") as pair (object, sid),
           lateral (select e from "sample_bitwise".acl_entry e
                    where e.sid = pair_sids[pair.sid]
                      and "sample_bitwise".acl_indexed(e.acl_object_identity) = pair_objects[pair.object]
                    offset 0) found_entry
    );
  end if;
  if subject is not null then
    entries := entries || array(select "sample_bitwise".acl_draft_entry(e) from "sample_bitwise".acl_entry e
                                where e.sid = any(subject_ids) and "sample_bitwise".acl_indexed(e.acl_object_identity) = any(read_ids));
  end if;
  if asked.denials is not null then
    denials := "sample_bitwise".acl_read_denials(read_ids, case when asked.denials = 'named' then sid_ids || subject_ids end);
  end if;

  if guess is not null then
    select * into guessed from json_to_record(guess::json) as fields (settings text, targets text[], entries text[], difference json);
    is_saved := (guessed.settings, guessed.targets, guessed.entries) is not distinct from (settings::text, targets.acls, entries)
                and odd_uuids is null;
    if is_saved and guessed.difference is not null then
      perform "sample_bitwise".acl_save_draft(guessed.difference::text, sid_ids[1]);
    end if;
  end if;

  return json_build_object(
    'start', start, 'isSaved', is_saved, 'now', extract(epoch from clock_timestamp()) * 1000,
    'sids', sid_ids::text[], 'subject', subject,
    'javaTypes', classes.stored, 'newClasses', classes.made, 'hasNumericIds', "sample_bitwise".acl_has_numeric_ids(),
    'targets', targets.acls, 'relatives', other_acls, 'oddUuids', odd_uuids, 'entries', entries, 'denials', denials
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_open_relatives(request json, targets bigint[], above bigint[], strength text, OUT ids bigint[], OUT acls json[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
declare
  asked   record;
  step    record;
  types   text[];
  wanted  bigint[];
  visited bigint[];
begin
  select * into asked
  from json_to_record(request) as fields (
    "parentTypes" text[], "parentIds" text[], deleted integer[], "mostChildren" integer, cascaded integer[],
    ancestors boolean, "namedTypes" text[]
  );
  types := asked."namedTypes";

  for kind in 1..3 loop
    if kind = 1 and cardinality(asked."parentIds") > 0 then
      wanted := array(select id from "sample_bitwise".acl_find_objects(asked."parentTypes", asked."parentIds") where id is not null);
      step := "sample_bitwise".acl_lock_relatives(wanted, strength);
    elsif kind = 2 and cardinality(asked.deleted) > 0 then
      wanted := array(select child.id
                      from unnest(asked.deleted) as given (place),
                           lateral (select id from "sample_bitwise".acl_object_identity
                                    where parent_object = targets[given.place] limit asked."mostChildren") child);
      step := "sample_bitwise".acl_lock_relatives(wanted, null);
    elsif kind = 3 and cardinality(asked.cascaded) > 0 then
      wanted := array(
        with recursive subtree (id) as (
          select targets[place] from unnest(asked.cascaded) as place
          union
          select child.id
          from subtree, lateral (select id from "sample_bitwise".acl_object_identity where parent_object = subtree.id offset 0) child
        )
        select id from subtree
      );
      step := "sample_bitwise".acl_lock_relatives(wanted, 'update');
    else
      continue;
    end if;
    ids := ids || step.ids;
    above := above || step.parents;
    types := types || step.types;
    acls := acls || step.acls;
  end loop;

  -- A row that was moved while this waited for its lock comes back with a new parent, hence the loop.
  visited := targets || ids;
  while asked.ancestors loop
    wanted := array(
      with recursive ancestor (id) as (
        (select unnest(above) except select unnest(visited))
        union
        select (select parent_object from "sample_bitwise".acl_object_identity where id = ancestor.id) from ancestor
      )
      select id from ancestor where id is not null
    );
    exit when cardinality(wanted) = 0;
    step := "sample_bitwise".acl_lock_relatives(wanted, strength);
    visited := visited || wanted;
    ids := ids || step.ids;
    above := step.parents;
    types := types || step.types;
    acls := acls || step.acls;
  end loop;

  if strength is not null then
    types := array(select distinct "sample_bitwise".acl_type_wide_class(type) from unnest(types) as type);
    wanted := array(select id from "sample_bitwise".acl_find_objects(types, array_fill('0'::text, array[cardinality(types)]))
                    where id is not null);
    step := "sample_bitwise".acl_lock_relatives(wanted, strength);
    ids := ids || step.ids;
    acls := acls || step.acls;
  end if;
end $$;

CREATE FUNCTION sample_bitwise.acl_own_verdicts(sids bigint[], masks integer[], spring boolean, roles text[], owned bigint[], all_objects boolean, objects bigint[]) RETURNS TABLE(object bigint, granted boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select object, bool_or(granting)
  from (
    select distinct on (object, case when spring then mask end) object, granting
    from (
      select acl_object_identity, sid, mask, granting, ace_order
      from "sample_bitwise".acl_entry
      where sid = any(sids)
        and (all_objects or "sample_bitwise".acl_indexed(acl_object_identity) = any(objects))
        and case when spring then mask = any(masks) else mask & masks[1] <> 0 or object_role = any(roles) end
        and "sample_bitwise".acl_is_live(expires_at)
      union all
      -- Ownership counts as one more entry. Each form of the condition suits one index.
      select id, owner_sid, 0, true, 0
      from "sample_bitwise".acl_object_identity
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

CREATE FUNCTION sample_bitwise.acl_owners_hold_rights(settings json) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select strpos(settings::text collate "C", '"ownerHas"') > 0 $$;

CREATE FUNCTION sample_bitwise.acl_preview_draft(request text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  asked    jsonb := convert_from(decode(request, 'hex'), 'UTF8');
  settings text;
  preview  text;
begin
  -- First, as in every write, so that this holds no other table while it waits for a migration.
  select value into settings from "sample_bitwise".acl_settings where singleton;
  select json_build_object(
    'settings', settings,
    'now', extract(epoch from statement_timestamp()) * 1000,
    'sids', array[s.id::text],
    'hasNumericIds', "sample_bitwise".acl_has_numeric_ids(),
    'targets', array[case when o.id is not null
                          then "sample_bitwise".acl_draft_object(o.id, o.parent_object, o.owner_sid, o.entries_inheriting) end],
    'entries', array(select "sample_bitwise".acl_draft_entry(e) from "sample_bitwise".acl_entry e
                     where e.sid = s.id and "sample_bitwise".acl_indexed(e.acl_object_identity) = o.id)
  ) into preview
  from (select (select id from "sample_bitwise".acl_sid
                where sid = asked ->> 'name' and principal is not distinct from (asked ->> 'kind' = 'principal')) as id
        offset 0) s
  left join (select * from "sample_bitwise".acl_object_identity
             where object_id_identity::text collate "C" = asked ->> 'id'
               and object_id_class + 0 = (select id from "sample_bitwise".acl_class where class = asked ->> 'type')
             offset 0) o on true;
  return preview;
exception when serialization_failure or deadlock_detected then
  -- Even a read can lose a race, and this one is not tried again. The write can do without it.
  return null;
end $$;

CREATE FUNCTION sample_bitwise.acl_question_for(schema_version integer, caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer DEFAULT NULL::integer) RETURNS sample_bitwise.acl_prepared_question
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
  select value, (select id from "sample_bitwise".acl_class where class = type),
         (select id from "sample_bitwise".acl_class where class = "sample_bitwise".acl_type_wide_class(type))
    into settings, class_id, wide_class
  from "sample_bitwise".acl_settings
  where singleton;
  -- As an assignment, the call needs no query.
  meaning := "sample_bitwise".acl_require_meaning(settings, schema_version, meaning);

  -- The twin of hasSharing in src/model/catalog.ts.
  if spring or (settings ->> 'version')::integer < 7 then
    wide_class := null;
  else
    authorities := authorities || array['kysely-acl:everyone', case when caller is not null then 'kysely-acl:signed-in' end];
  end if;
  sids := "sample_bitwise".acl_caller_sids(caller, authorities);

  if settings ? 'roles' then
    roles := array(select lower(key collate "C") from jsonb_each_text(settings -> 'roles') where value::bigint & masks[1] <> 0);
  end if;
  if settings ? 'ownerHas' then
    owned := array(select (select id from "sample_bitwise".acl_class where class = key)
                   from jsonb_each(settings -> 'ownerHas')
                   where (value ->> 'mask')::bigint & masks[1] <> 0 or value -> 'roles' ?| roles);
  end if;

  if wide_class is not null then
    select id into wide_acl from "sample_bitwise".acl_object_identity where object_id_class = wide_class and object_id_identity = '0';
    select v.granted into type_wide from "sample_bitwise".acl_own_verdicts(sids, masks, false, roles, '{}', false, array[wide_acl]) v;
  end if;

  if type_wide is not null then
    granted := '{}';
    denied := '{}';
  elsif most_entries = 0 then
    null;
  elsif most_entries is null or not exists (
    select from "sample_bitwise".acl_entry where sid = any(sids)
    union all
    select from "sample_bitwise".acl_object_identity where owned <> '{}' and owner_sid = any(sids) and object_id_class = any(owned)
    offset most_entries + 20 * cardinality(sids)
  ) then
    select coalesce(array_agg(v.object) filter (where v.granted), '{}'),
           coalesce(array_agg(v.object) filter (where not v.granted), '{}')
      into granted, denied
    from "sample_bitwise".acl_own_verdicts(sids, masks, spring, roles, owned, true, null) v;
  end if;
  return row(sids, masks, spring, class_id, roles, owned, type_wide, granted, denied);
end $$;

CREATE FUNCTION sample_bitwise.acl_read_denials(objects bigint[], principals bigint[]) RETURNS json
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return (
    select json_agg(json_build_array("sample_bitwise".acl_draft_entry(denial.e), s.principal))
    from (select distinct unnest(objects)) as acl (id),
         lateral (select e from "sample_bitwise".acl_entry e
                  where e.acl_object_identity = acl.id and not e.granting and "sample_bitwise".acl_is_live(e.expires_at)
                  offset 0) denial,
         lateral (select id, principal from "sample_bitwise".acl_sid where id = (denial.e).sid offset 0) s
    where principals is null or not s.principal or s.id in (select unnest(principals))
  );
end $$;

CREATE TABLE sample_bitwise.acl_object_identity (
    id bigint NOT NULL,
    object_id_class bigint NOT NULL,
    object_id_identity text NOT NULL,
    parent_object bigint,
    owner_sid bigint,
    entries_inheriting boolean NOT NULL
);

CREATE FUNCTION sample_bitwise.acl_record_acl(acl sample_bitwise.acl_object_identity) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    AS $$
begin
  insert into "sample_bitwise".acl_history (kind, object_type, object_id, sid, after)
  select 'acl', (select class from "sample_bitwise".acl_class where id = acl.object_id_class), acl.object_id_identity::text,
         (select "sample_bitwise".acl_sid_key(principal, sid) from "sample_bitwise".acl_sid where id = acl.owner_sid),
         json_build_array((select class from "sample_bitwise".acl_class where id = p.object_id_class), p.object_id_identity::text,
                          acl.entries_inheriting)
  from (select) always left join "sample_bitwise".acl_object_identity p on p.id = acl.parent_object;
end $$;

CREATE FUNCTION sample_bitwise.acl_record_entry(entry sample_bitwise.acl_entry, is_added boolean) RETURNS bigint
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    AS $$
declare
  state    text := "sample_bitwise".acl_entry_text(null, null, entry.mask, entry.granting, entry.ace_order,
                                             entry.audit_success, entry.audit_failure, entry.expires_at, entry.object_role);
  removed  bigint := nullif(current_setting('kysely_acl.removed', true), '');
  named    record;
  recorded bigint;
begin
  select (select class::text from "sample_bitwise".acl_class where id = o.object_id_class) as type,
         o.object_id_identity::text as identity,
         (select "sample_bitwise".acl_sid_key(principal, sid) from "sample_bitwise".acl_sid where id = entry.sid) as sid
    into named
  from (select) always left join "sample_bitwise".acl_object_identity o on o.id = entry.acl_object_identity;

  if is_added and removed is not null and current_setting('kysely_acl.exact_history', true) is distinct from 'on' then
    delete from "sample_bitwise".acl_history
    where id = (
      select id
      from (select * from "sample_bitwise".acl_history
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

  insert into "sample_bitwise".acl_history (kind, object_type, object_id, sid, before, after)
  values ('entry', named.type, named.identity, named.sid,
          case when not is_added then to_json(state) end, case when is_added then to_json(state) end)
  returning id into recorded;
  return recorded;
end $$;

CREATE FUNCTION sample_bitwise.acl_record_history() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $_$
declare
  entry    "sample_bitwise".acl_entry;
  acl      "sample_bitwise".acl_object_identity;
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
  if tg_table_schema <> 'sample_bitwise' then raise insufficient_privilege; end if;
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
        perform "sample_bitwise".acl_record_entry(entry, true);
      end loop;
      return null;
    end if;
  elsif tg_table_name = 'acl_entry' and tg_op = 'DELETE' then
    if not exists (select from old_rows offset 1000) then
      for entry in select * from old_rows order by acl_object_identity, ace_order loop
        first_id := least(first_id, "sample_bitwise".acl_record_entry(entry, false));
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
        perform "sample_bitwise".acl_record_acl(acl);
      end loop;
      return null;
    end if;
    -- Many new ACLs share few parents and owners, so each of those is described once.
    execute $q$
      with places as materialized (
        select id, (select class from "sample_bitwise".acl_class where id = p.object_id_class) as type, p.object_id_identity::text as identity
        from (select distinct parent_object from new_rows) used,
             lateral (select * from "sample_bitwise".acl_object_identity where id = used.parent_object offset 0) p
      ), owners as materialized (
        select owner_sid as id, (select "sample_bitwise".acl_sid_key(principal, sid) from "sample_bitwise".acl_sid where id = owner_sid) as sid
        from (select distinct owner_sid from new_rows) used
      )
      insert into "sample_bitwise".acl_history (kind, object_type, object_id, sid, after)
      select 'acl', c.class, o.object_id_identity::text, s.sid, json_build_array(p.type, p.identity, o.entries_inheriting)
      from new_rows o
      left join "sample_bitwise".acl_class c on c.id = o.object_id_class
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
        select e.id, c.class as type, o.object_id_identity::text as identity, "sample_bitwise".acl_sid_key(s.principal, s.sid) as sid,
               "sample_bitwise".acl_entry_text(null, null, e.mask, e.granting, e.ace_order,
                                         e.audit_success, e.audit_failure, e.expires_at, e.object_role) as state
        from %1$s e
        left join "sample_bitwise".acl_object_identity o on o.id = e.acl_object_identity
        left join "sample_bitwise".acl_class c on c.id = o.object_id_class
        left join "sample_bitwise".acl_sid s on s.id = e.sid $q$;
      compare := $q$
        select 'entry', type, identity, sid, null, to_json(was.state), to_json(now.state)
        from was full join now using (id, type, identity, sid)
        where was.state is distinct from now.state $q$;

    when 'acl_object_identity' then
      side := $q$
        select o.id, c.class as type, o.object_id_identity::text as identity, o.parent_object, o.entries_inheriting,
               "sample_bitwise".acl_sid_key(s.principal, s.sid) as owner,
               json_build_array(pc.class, coalesce(p.object_id_identity, gone.object_id_identity)::text,
                                o.entries_inheriting) as place
        from %1$s o
        left join "sample_bitwise".acl_class c on c.id = o.object_id_class
        left join "sample_bitwise".acl_sid s on s.id = o.owner_sid
        left join "sample_bitwise".acl_object_identity p on p.id = o.parent_object
        -- A parent may have been deleted by the same statement.
        left join %2$s gone on gone.id = o.parent_object
        left join "sample_bitwise".acl_class pc on pc.id = coalesce(p.object_id_class, gone.object_id_class) $q$;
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
        select "sample_bitwise".acl_sid_key(s.principal, s.sid) as member, "sample_bitwise".acl_sid_key(a.principal, a.sid) as authority,
               coalesce(to_jsonb(extract(epoch from m.expires_at)::text), 'true') as held
        from %1$s m
        left join "sample_bitwise".acl_sid s on s.id = m.member
        left join "sample_bitwise".acl_sid a on a.id = m.authority $q$;
      compare := $q$
        select 'membership', null, null, member, authority, to_json(was.held), to_json(now.held)
        from was full join now using (member, authority)
        where was.held is distinct from now.held $q$;

    when 'acl_sid' then
      side := $q$ select id, "sample_bitwise".acl_sid_key(principal, sid) as sid from %1$s s $q$;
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
end $_$;

CREATE FUNCTION sample_bitwise.acl_refuse_old_snapshot() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  if (select (value ->> 'version')::integer from "sample_bitwise".acl_settings) < 7 then
    raise serialization_failure using message = 'an upgrade of kysely-acl was finished after this transaction began';
  end if;
  return null;
end $$;

CREATE FUNCTION sample_bitwise.acl_replace_settings() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  delete from "sample_bitwise".acl_settings;
  return new;
end $$;

CREATE FUNCTION sample_bitwise.acl_require_meaning(settings jsonb, schema_version integer, meaning text) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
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

CREATE FUNCTION sample_bitwise.acl_require_replayed(incarnation text, lsn numeric) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  if "sample_bitwise".acl_incarnation() = incarnation and pg_last_wal_replay_lsn() - '0/0' >= lsn then
    return true;
  end if;
  raise exception 'The standby has restarted, or another server has answered in its place';
end $$;

CREATE FUNCTION sample_bitwise.acl_require_unchanged(names text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  -- A conflict with a row that the snapshot cannot see is a serialization failure, even with DO NOTHING.
  insert into "sample_bitwise".acl_lock (name) select unnest(names) order by 1 on conflict do nothing;
  raise sqlstate 'KA000';
exception when sqlstate 'KA000' then
  -- Catching it has undone the insert.
end $$;

CREATE FUNCTION sample_bitwise.acl_save_draft(difference text, only_sid bigint) RETURNS text
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $_$
declare
  given         record;
  author_before text := current_setting('kysely_acl.author', true);
  made_ids      bigint[] := '{}';
  row_ids       bigint[];
  next_orders   integer[];
  generator     regclass;
  inserted      bigint;
begin
  select * into given
  from json_to_record(difference::json) as fields (
    author text, known bigint[], made json, locks text[], changed json, removed bigint[], cleared bigint[],
    deleted bigint[], narrowed json, added json
  );
  if given.author <> '' then perform set_config('kysely_acl.author', given.author, true); end if;

  -- With the ids drawn first, parents and children go in together.
  if given.made is not null then
    generator := "sample_bitwise".acl_object_sequence();
    made_ids := array(select nextval(generator) from generate_series(1, json_array_length(given.made)));
  end if;
  row_ids := made_ids || given.known;

  if given.made is not null then
    insert into "sample_bitwise".acl_object_identity
      (id, object_id_class, object_id_identity, parent_object, owner_sid, entries_inheriting)
    overriding system value
    select row_ids[n.place], c.id,
           -- This gives the id the column's type, which is bigint in older Spring schemas.
           (json_populate_record(null::"sample_bitwise".acl_object_identity,
                                 json_build_object('object_id_identity', n.identity))).object_id_identity,
           row_ids[n.parent], n.owner, n.inherits
    from rows from (json_to_recordset(given.made) as (type text, identity text, parent integer, owner bigint, inherits boolean))
           with ordinality as n (type, identity, parent, owner, inherits, place),
         lateral (select id from "sample_bitwise".acl_class where class = n.type and class::text collate "C" = n.type offset 0) c
    order by 2, 3
    on conflict (object_id_class, object_id_identity) do nothing;
    get diagnostics inserted = row_count;
    if inserted <> cardinality(made_ids) then raise unique_violation using message = 'one of them was made meanwhile'; end if;
  end if;

  if given.locks is not null then perform "sample_bitwise".acl_take_locks(given.locks); end if;

  -- The two updates are planned each time, since a kept plan might join in a way that suits only a small table.
  if given.changed is not null then
    execute $q$
      update "sample_bitwise".acl_object_identity o
      set parent_object = case when c.moved then $2[c.parent] else o.parent_object end,
          owner_sid = c.owner, entries_inheriting = c.inherits
      from json_to_recordset($1) as c (id bigint, moved boolean, parent integer, owner bigint, inherits boolean)
      where o.id = c.id $q$
    using given.changed, row_ids;
  end if;
  if given.removed is not null then delete from "sample_bitwise".acl_entry where id = any(given.removed); end if;
  if given.cleared is not null then delete from "sample_bitwise".acl_entry where acl_object_identity = any(given.cleared); end if;
  if given.deleted is not null then
    delete from "sample_bitwise".acl_lock where name = any(given.deleted::text[]);
    delete from "sample_bitwise".acl_object_identity where id = any(given.deleted);
  end if;
  if given.narrowed is not null then
    execute $q$
      update "sample_bitwise".acl_entry e set mask = n.mask
      from json_to_recordset($1) as n (id bigint, mask integer)
      where e.id = n.id $q$
    using given.narrowed;
  end if;

  if given.added is not null then
    -- Not within the insert, where each search would pass over the entries that went in before it.
    next_orders := array_fill(0, array[cardinality(made_ids)]) || array(
      select coalesce((select ace_order + 1 from "sample_bitwise".acl_entry
                       where acl_object_identity = acl.id order by ace_order desc limit 1), 0)
      from unnest(given.known) as acl (id)
    );
    insert into "sample_bitwise".acl_entry
      (acl_object_identity, ace_order, sid, mask, granting, audit_success, audit_failure, expires_at, object_role)
    select row_ids[n.acl], next_orders[n.acl] + n.place, coalesce(n.sid, only_sid), n.mask, n.granting,
           n.success is true, n.failure is true, n.expires, n.role
    from json_to_recordset(given.added) as n (acl integer, place integer, sid bigint, mask integer, granting boolean,
                                              success boolean, failure boolean, expires timestamptz, role text);
  end if;

  -- The rest of the caller's transaction is not this author's doing.
  if given.author <> '' then perform set_config('kysely_acl.author', coalesce(author_before, ''), true); end if;
  return made_ids::text;
end $_$;

CREATE FUNCTION sample_bitwise.acl_sequence_of(table_name name) RETURNS regclass
    LANGUAGE plpgsql STABLE
    AS $$
declare
  relation regclass := format('%I.%I', 'sample_bitwise', table_name);
begin
  return coalesce(
    pg_get_serial_sequence(relation::text, 'id')::regclass,
    (select used.refobjid::regclass
     from pg_catalog.pg_attrdef d
     join pg_catalog.pg_attribute a on (a.attrelid, a.attnum) = (d.adrelid, d.adnum) and a.attname = 'id'
     join pg_catalog.pg_depend used on used.classid = 'pg_catalog.pg_attrdef'::regclass and used.objid = d.oid
     join pg_catalog.pg_sequence on seqrelid = used.refobjid and used.refclassid = 'pg_catalog.pg_class'::regclass
     where d.adrelid = relation
     limit 1)
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_sid_key(principal boolean, name text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select case when principal then 'principal:' else 'authority:' end || name $$;

CREATE FUNCTION sample_bitwise.acl_sids_on(acl bigint, is_principal boolean, is_granting boolean, after bigint, wanted integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  sids    bigint[] := '{}';
  here    bigint := after;
  of_kind bigint;
begin
  while cardinality(sids) < wanted loop
    select sid into here from "sample_bitwise".acl_entry
    where acl_object_identity = acl and granting = is_granting and sid > here and "sample_bitwise".acl_is_live(expires_at)
    order by acl_object_identity, granting, sid limit 1;
    -- The row comparison keeps the planner to the index on both columns.
    select id into of_kind from "sample_bitwise".acl_sid
    where (principal, id) >= (is_principal, here) and principal <= is_principal
    order by principal, id limit 1;
    exit when of_kind is null;
    if of_kind = here then sids := sids || here; else here := of_kind - 1; end if;
  end loop;
  return sids;
end $$;

CREATE FUNCTION sample_bitwise.acl_sieve(question sample_bitwise.acl_prepared_question, id_type text, parent_type text, tracking jsonb) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  recorded jsonb;
  parents  bigint[] := '{}';
begin
  if tracking is not null then
    select value::jsonb -> 'tracked' -> (select class from "sample_bitwise".acl_class where id = question.class) into recorded
    from "sample_bitwise".acl_settings where singleton;
  end if;
  if question.type_wide or (recorded || tracking = recorded or tracking is null) is not true then
    return '{-9223372036854775808}';
  end if;

  if parent_type is not null then
    question.class := (select id from "sample_bitwise".acl_class where class = parent_type);
    parents := "sample_bitwise".acl_granted_parents(question);
  end if;
  if id_type = 'integer' then
    return "sample_bitwise".acl_edges(array(select number from "sample_bitwise".acl_granted_ids(question, parents)));
  elsif id_type = 'uuid' then
    return "sample_bitwise".acl_edges(array(select uuid_hash_extended(uuid, 0) from "sample_bitwise".acl_granted_ids(question, parents)));
  end if;
  return "sample_bitwise".acl_edges(array(select hashtextextended(identity collate "C", 0)
                                  from "sample_bitwise".acl_granted_ids(question, parents)));
end $$;

CREATE FUNCTION sample_bitwise.acl_sifting_question(VARIADIC questions sample_bitwise.acl_prepared_question[]) RETURNS sample_bitwise.acl_prepared_question
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  question "sample_bitwise".acl_prepared_question;
  parents  bigint[];
begin
  foreach question in array questions loop
    if question.type_wide then return question; end if;
    parents := parents || "sample_bitwise".acl_granted_parents(question);
  end loop;
  question.granted := array(select unnest(parents) order by 1);
  return question;
end $$;

CREATE FUNCTION sample_bitwise.acl_sorted_contains(sorted bigint[], id bigint) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select (sorted[width_bucket(id, sorted)] = id) is true $$;

CREATE FUNCTION sample_bitwise.acl_start_write() RETURNS json
    LANGUAGE plpgsql
    AS $$
declare
  settings text;
begin
  select value into settings from "sample_bitwise".acl_settings;
  return json_build_object(
    'settings', settings,
    'now', extract(epoch from statement_timestamp()) * 1000,
    'xid', pg_current_xact_id()::text,
    'snapshot', pg_current_snapshot()::text,
    'isolation', current_setting('transaction_isolation'),
    'unflushed', current_setting('synchronous_commit') = 'off',
    'before', json_build_object('kysely_acl.author', current_setting('kysely_acl.author', true),
                                'array_nulls', current_setting('array_nulls')),
    'exact', set_config('kysely_acl.exact_history', 'on', true)
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_survey(schema_name text, table_name text, column_name text) RETURNS json
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
begin
  return json_build_object(
    'objects', (select reltuples from pg_catalog.pg_class
                where oid = (select typrelid from pg_catalog.pg_type where oid = pg_typeof(null::"sample_bitwise".acl_object_identity))),
    'partitions', case when exists (select from pg_catalog.pg_class where relname = table_name::name and relkind = 'p')
                    then "sample_bitwise".acl_count_partitions(schema_name, table_name, column_name) else 0 end,
    'version', current_setting('server_version_num')::integer,
    'hasTypeWide', exists (select from "sample_bitwise".acl_class where starts_with(class collate "C", "sample_bitwise".acl_type_wide_class(''))),
    'settings', (select value::text from "sample_bitwise".acl_settings where singleton));
end $$;

CREATE FUNCTION sample_bitwise.acl_take_locks(names text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  insert into "sample_bitwise".acl_lock as l (name) select distinct unnest(names) order by 1
  on conflict (name) do update set turn = l.turn + 1;
end $$;

CREATE FUNCTION sample_bitwise.acl_text_ids(question sample_bitwise.acl_prepared_question) RETURNS text[]
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_bitwise".acl_granted_parents(question);
begin
  if question.type_wide then
    return array(select object_id_identity::text from "sample_bitwise".acl_object_identity where object_id_class = question.class);
  end if;
  return array(select identity from "sample_bitwise".acl_granted_ids(question, parents));
end $$;

CREATE FUNCTION sample_bitwise.acl_type_wide_class(type text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select 'kysely-acl:every:' || type $$;

CREATE FUNCTION sample_bitwise.acl_undenied_children(parents bigint[], classes bigint[], denied bigint[]) RETURNS TABLE(id bigint, identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$ select * from "sample_bitwise".acl_inheriting_children(parents, classes) where id not in (select unnest(denied)) $$;

CREATE FUNCTION sample_bitwise.acl_unless_type_wide(question sample_bitwise.acl_prepared_question, tracking jsonb) RETURNS sample_bitwise.acl_prepared_question
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    AS $$
begin
  if question.type_wide is not true then return question; end if;
  if tracking is null then
    raise exception 'The first entry on every(type) was made after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  elsif (select value::jsonb -> 'tracked' from "sample_bitwise".acl_settings where singleton) @> tracking is not true then
    raise exception 'The tracking of the table was changed after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  end if;
  return question;
end $$;

CREATE FUNCTION sample_bitwise.acl_unseen_keys(since pg_snapshot, snapshot pg_snapshot, standby boolean) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  -- A standby's snapshots list no running transactions, so there all from xmin on count as unseen.
  horizon xid8 := case when standby then pg_snapshot_xmin(since) else pg_snapshot_xmax(since) end;
  change  record;
  unseen  text[] := '{}';
begin
  for change in
    -- Rows beyond this snapshot can only have come from another server, in a dump.
    select keys, pruned_to from "sample_bitwise".acl_change where xid >= horizon and xid < pg_snapshot_xmax(snapshot)
    union all
    select keys, pruned_to from "sample_bitwise".acl_change where xid = any(array(select pg_snapshot_xip(since)))
  loop
    unseen := unseen || change.keys;
    if change.keys is null or change.pruned_to >= pg_snapshot_xmin(since) or cardinality(unseen) > 20000 then
      return null;
    end if;
  end loop;
  return unseen;
end $$;

CREATE FUNCTION sample_bitwise.acl_uuid(id text) RETURNS uuid
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $$
begin
  return case when id collate "C" like '________-____-____-____-____________' and id collate "C" !~ '[^0-9a-f-]'
                   and octet_length(replace(id collate "C", '-', '')) = 32 then id::uuid end;
end $$;

CREATE FUNCTION sample_bitwise.acl_uuid_ids(question sample_bitwise.acl_prepared_question) RETURNS uuid[]
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_bitwise".acl_granted_parents(question);
begin
  if question.type_wide then
    return array_remove(array(select "sample_bitwise".acl_uuid(unnest("sample_bitwise".acl_text_ids(question)))), null);
  end if;
  return array_remove(array(select uuid from "sample_bitwise".acl_granted_ids(question, parents)), null);
end $$;

CREATE FUNCTION sample_sharing.acl_access_of(holder bigint, type text, from_part integer, from_class bigint, from_acl bigint, wanted integer) RETURNS TABLE(part integer, acl_class bigint, acl bigint)
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_sort TO 'off'
    SET jit TO 'off'
    AS $$
declare
  classes bigint[] := array(select id from "sample_sharing".acl_class where class in (type, "sample_sharing".acl_type_wide_class(type)));
  only_of bigint := (select id from "sample_sharing".acl_class where class = type);
  counted integer;
begin
  if type is not null and classes = '{}' then return; end if;
  if from_part = 0 then
    return query
      select 0, object_id_class, id from "sample_sharing".acl_object_identity
      where owner_sid = holder and (object_id_class, id) >= (coalesce(only_of, from_class), from_acl)
        and object_id_class <= case when type is null then 9223372036854775807 else only_of end
      order by owner_sid, object_id_class, id limit wanted;
    get diagnostics counted = row_count;
    wanted := wanted - counted;
    from_acl := -9223372036854775807;
  end if;
  return query
    select 1, 0::bigint, e.object
    from (select distinct on ("sample_sharing".acl_indexed(acl_object_identity)) acl_object_identity as object
          from "sample_sharing".acl_entry
          where sid = holder and "sample_sharing".acl_indexed(acl_object_identity) >= from_acl and "sample_sharing".acl_is_live(expires_at)
          order by "sample_sharing".acl_indexed(acl_object_identity)) e
    where type is null or (select object_id_class from "sample_sharing".acl_object_identity where id = e.object) = any(classes)
    limit wanted;
end $$;

CREATE FUNCTION sample_sharing.acl_access_to(type text, identity text, from_level integer, from_pass integer, from_sid bigint, wanted integer) RETURNS TABLE(level integer, pass integer, acl bigint, holder bigint, is_owner boolean, is_granting boolean)
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_sort TO 'off'
    SET jit TO 'off'
    AS $$
declare
  lowest constant bigint := -9223372036854775807;
  here   record;
  sids   bigint[];
  above  bigint := (select id from "sample_sharing".acl_object_identity
                    where object_id_identity::text collate "C" = identity
                      and object_id_class + 0 = (select id from "sample_sharing".acl_class where class = type));
  owned  jsonb := (select value -> 'ownerHas' from "sample_sharing".acl_settings where singleton);
begin
  acl := (select id from "sample_sharing".acl_object_identity
          where object_id_class = (select id from "sample_sharing".acl_class where class = "sample_sharing".acl_type_wide_class(type))
            and object_id_identity = '0');
  -- One level past the limit is enough to notice a cycle or a tree that is too deep.
  for step in 0..1001 loop
    level := step;
    if step > 0 then
      exit when above is null;
      acl := above;
    end if;
    continue when acl is null;
    select case when entries_inheriting then parent_object end as parent, owner_sid,
           owned ? (select class from "sample_sharing".acl_class where id = object_id_class) as owner_counts,
           (select principal from "sample_sharing".acl_sid where id = owner_sid) as owner_is_principal
      into here
    from "sample_sharing".acl_object_identity where id = acl;
    if step > 0 then above := here.parent; end if;
    if step = 1001 then return next; end if;
    continue when step < from_level or step = 1001;

    for each_pass in case when step = from_level then from_pass else 0 end..5 loop
      pass := each_pass;
      is_owner := pass % 3 = 1;
      is_granting := pass % 3 > 0;
      sids := case
        when not is_owner then "sample_sharing".acl_sids_on(
          acl, pass < 3, is_granting, case when (step, pass) = (from_level, from_pass) then from_sid - 1 else lowest end, wanted)
        when here.owner_counts and here.owner_is_principal = (pass < 3) then array[here.owner_sid]
        else '{}'
      end;
      foreach holder in array sids loop
        return next;
      end loop;
      wanted := wanted - cardinality(sids);
      if wanted <= 0 then return; end if;
    end loop;
  end loop;
end $$;

CREATE FUNCTION sample_sharing.acl_act_as(name text, authorities text[] DEFAULT '{}'::text[]) RETURNS void
    LANGUAGE plpgsql
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
declare
  exempt text;
begin
  if length(name) not between 1 and 500 or authorities is null or cardinality(authorities) > 10000 or array_ndims(authorities) > 1
     or exists (select from unnest(authorities) held
                where held is null or length(held) not between 1 and 500 or held in ('kysely-acl:everyone', 'kysely-acl:signed-in')) then
    raise invalid_parameter_value
      using message = 'A caller has a name of 1 to 500 characters, or null, and up to 10000 such authorities, none of them reserved.';
  end if;

  select 'any table' into exempt from pg_roles where rolname = current_user and (rolsuper or rolbypassrls);
  if not found then
    select tracked ->> 'label' into exempt
    from jsonb_each("sample_sharing".acl_tracking() -> 'tables') listed (type, tracked)
    where tracked ? 'admin'
      and not (select row_security_active(oid) from pg_class
               where relname = (tracked ->> 'tableName')::name
                 and relnamespace = (select oid from pg_namespace where nspname = (tracked ->> 'schemaName')::name));
  end if;
  if exempt is not null then
    raise exception 'The database role % would bypass row security on %. Use a role that neither owns the table, nor is a superuser, nor has BYPASSRLS, and check with kysely-acl doctor that row security is on.',
      current_user, exempt
      using errcode = 'KA006';
  end if;

  perform set_config("sample_sharing".acl_caller_setting(),
                     json_build_object('name', name, 'authorities', authorities,
                                       'since', extract(epoch from transaction_timestamp()))::text, true),
          set_config('kysely_acl.author', coalesce(name, ''), true);
end $$;

CREATE FUNCTION sample_sharing.acl_adopt_early(type text, ids text[]) RETURNS void
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if not exists (select from "sample_sharing".acl_settings where value -> 'tracked' -> type ->> 'state' = 'adopting') then return; end if;
  perform "sample_sharing".acl_mend(type, array(select unnest(array[id, upper(id collate "C")]) collate "default" from unnest(ids) id
                                        where "sample_sharing".acl_ids_of(type, array[id]) = '{}'));
end $$;

CREATE FUNCTION sample_sharing.acl_allows(question sample_sharing.acl_prepared_question, identity text) RETURNS boolean
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  chain bigint[];
  here  bigint;
  above bigint;
begin
  if question.type_wide is not null then return question.type_wide; end if;
  select id, case when entries_inheriting then parent_object end into here, above
  from "sample_sharing".acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = question.class;

  for level in 1..1000 loop
    exit when here is null;
    if question.granted is null then chain := chain || here;
    elsif "sample_sharing".acl_sorted_contains(question.granted, here) then return true;
    elsif "sample_sharing".acl_sorted_contains(question.denied, here) then return false;
    end if;
    if level > 1 then
      select parent_object into above from "sample_sharing".acl_object_identity where id = here and entries_inheriting;
    end if;
    here := above;
  end loop;

  if chain is null then return false; end if;
  return coalesce((
    select v.granted
    from "sample_sharing".acl_own_verdicts(question.sids, question.masks, question.spring, question.roles, question.owned,
                                   false, chain) v
    order by array_position(chain, v.object)
    limit 1
  ), false);
end $$;

CREATE FUNCTION sample_sharing.acl_allows_all(questions sample_sharing.acl_prepared_question[], identity text) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  question "sample_sharing".acl_prepared_question;
begin
  if (cardinality(questions) > 0 and current_setting("sample_sharing".acl_caller_setting(), true) <> '') is not true then return false; end if;
  foreach question in array questions loop
    if not "sample_sharing".acl_allows(question, identity) then return false; end if;
  end loop;
  return true;
end $$;

CREATE FUNCTION sample_sharing.acl_allows_every(schema_version integer, caller text, authorities text[], meaning text, masks integer[], type text) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  perform from "sample_sharing".acl_class where class = "sample_sharing".acl_type_wide_class(type);
  if not found then return false; end if;
  return ("sample_sharing".acl_question_for(schema_version, caller, authorities, meaning, masks, type, 0)).type_wide is true;
end $$;

CREATE FUNCTION sample_sharing.acl_ask(caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer DEFAULT NULL::integer) RETURNS sample_sharing.acl_prepared_question
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  raise exception 'The upgrade of the ACL schema was finished, and kysely-acl 1.0.0 is locked out. Upgrade the package.'
    using errcode = 'KA001';
end $$;

CREATE FUNCTION sample_sharing.acl_b3a5ca07_54bf0ebb_note() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
declare
  -- A dot for each statement under way whose end will fire this function.
  under_way text := coalesce(current_setting('kysely_acl.acl_b3a5ca07_54bf0ebb', true), '');
  has_notes boolean := current_setting('kysely_acl.acl_b3a5ca07_54bf0ebb_notes', true) = 'on';
begin
  if pg_partition_root(tg_relid) is distinct from E'\U00000022sample_sharing\U00000022\U0000002e\U00000022sheet\U00000022'::regclass then return new; end if;
  if current_query() is null and current_setting('session_replication_role') = 'replica' then return new; end if;

  if tg_level = 'STATEMENT' then
    under_way := set_config('kysely_acl.acl_b3a5ca07_54bf0ebb', case tg_when when 'BEFORE' then under_way || '.' else substr(under_way, 2) end, true);
    if tg_when = 'AFTER' and has_notes then perform "sample_sharing".acl_take_notes('Sheet'); end if;
  else
    if tg_op <> 'DELETE' and new."id" is null then perform "sample_sharing".acl_refuse_row('Sheet', 'null', 'an id is needed'); end if;
    insert into "sample_sharing".acl_pending (type, old_id, new_id, is_intent) values ('Sheet', old."id", new."id", tg_when = 'BEFORE');
    has_notes := set_config('kysely_acl.acl_b3a5ca07_54bf0ebb_notes', 'on', true) = 'on';
    if tg_when = 'AFTER' and under_way = '' then perform "sample_sharing".acl_take_notes('Sheet'); end if;
  end if;
  return new;
end $$;

CREATE FUNCTION sample_sharing.acl_b3a5ca07_54bf0ebb_track() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
declare
  old_ids text[];
  new_ids text[];
begin
  if tg_op = 'UPDATE' then
    -- For one row, which is the commonest, the first test is much the quicker. Of several rows, it stops at the second.
    if not exists (select from old_rows o, new_rows n where (o."id", o."up", o."owner"::text collate "C", o."open") is distinct from (n."id", n."up", n."owner"::text collate "C", n."open")) then return new; end if;
    if (select row(array_agg(t."id"), array_agg(t."up"), array_agg(t."owner"::text collate "C"), array_agg(t."open")) from old_rows t) = (select row(array_agg(t."id"), array_agg(t."up"), array_agg(t."owner"::text collate "C"), array_agg(t."open")) from new_rows t) then return null; end if;
  end if;
  -- A detached partition keeps its triggers, and anyone may put this function on a table of their own.
  if coalesce(pg_partition_root(tg_relid), tg_relid) <> E'\U00000022sample_sharing\U00000022\U0000002e\U00000022sheet\U00000022'::regclass then return null; end if;
  -- A logical subscriber gets the publisher's ACLs. Its worker is recognised by having no query.
  if current_query() is null and current_setting('session_replication_role') = 'replica' then return null; end if;

  if tg_op = 'TRUNCATE' then
    perform "sample_sharing".acl_truncating('Sheet', case when tg_when = 'BEFORE' then tg_relid end);
  elsif tg_op = 'DELETE' then
    -- Passed directly, the ids would make the function compare all its text under their column's collation.
    old_ids := array(select "id"::text from old_rows);
    perform "sample_sharing".acl_rows_changed('Sheet', old_ids, null);
  elsif tg_op = 'INSERT' then
    -- In parts, which bounds the memory that a large COPY takes.
    for new_ids in
      select array_agg(id) from (select "id"::text, row_number() over () / 20000 from new_rows) n (id, part) group by part order by part
    loop
      perform "sample_sharing".acl_rows_changed('Sheet', null, new_ids);
    end loop;
  else
    -- PostgreSQL adds a row's two versions to these tables together, so their order pairs them.
    select array_agg(old_id), array_agg(new_id) into old_ids, new_ids
    from (select unnest(array(select "id"::text from old_rows)), unnest(array(select (row(t."id"::text, case when t."up" is not null then 'Sheet' end, case when t."up" is not null then t."up"::text end, nullif(t."owner"::text collate "default", ''), t."open" is true)::"sample_sharing".acl_tracked_row)::text from old_rows t)),
                 unnest(array(select "id"::text from new_rows)), unnest(array(select (row(t."id"::text, case when t."up" is not null then 'Sheet' end, case when t."up" is not null then t."up"::text end, nullif(t."owner"::text collate "default", ''), t."open" is true)::"sample_sharing".acl_tracked_row)::text from new_rows t))
         ) pair (old_id, was, new_id, now)
    where was collate "C" <> now;
    if new_ids is not null then perform "sample_sharing".acl_rows_changed('Sheet', old_ids, new_ids); end if;
  end if;
  return null;
end $$;

CREATE FUNCTION sample_sharing.acl_caller() RETURNS jsonb
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  caller jsonb := nullif(current_setting("sample_sharing".acl_caller_setting(), true), '');
begin
  return case when (caller -> 'since')::numeric = extract(epoch from transaction_timestamp()) then caller end;
end $$;

CREATE FUNCTION sample_sharing.acl_caller_questions(type text, permission text, most_entries integer) RETURNS sample_sharing.acl_prepared_question[]
    LANGUAGE plpgsql STABLE SECURITY DEFINER PARALLEL RESTRICTED
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
declare
  caller      jsonb := "sample_sharing".acl_caller();
  wanted      text := lower(permission collate "C");
  mask        bigint := '{"read": 1, "write": 2, "create": 4, "delete": 8, "administration": 16, "admin": 16}'::jsonb ->> wanted;
  settings    jsonb;
  authorities text[];
  questions   "sample_sharing".acl_prepared_question[];
begin
  if caller is null then return null; end if;
  select value, array(select jsonb_array_elements_text(caller -> 'authorities')) into settings, authorities from "sample_sharing".acl_settings;
  if mask is null then
    select value into mask from jsonb_each_text((settings -> 'permissions') || coalesce(settings -> 'roles', '{}'))
    where lower(key collate "C") = wanted;
    if not found then raise exception '% is not a permission or a role.', to_json(permission) using errcode = 'KA001'; end if;
  end if;
  while mask <> 0 loop
    questions := questions || "sample_sharing".acl_question_for(
      7, caller ->> 'name', authorities, concat(settings ->> 'semantics', ' ', settings ->> 'redefinitions'),
      array[(mask & -mask)::bit(32)::integer], type, most_entries);
    mask := mask & (mask - 1);
  end loop;
  return questions;
end $$;

CREATE FUNCTION sample_sharing.acl_caller_setting() RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select 'kysely_acl.caller_' || to_hex(hashtext('sample_sharing')) $$;

CREATE FUNCTION sample_sharing.acl_caller_sids(caller text, authorities text[]) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  -- With the casts, a plan that was made for a tiny table cannot go through all SIDs of one kind.
  sids bigint[] := (select id from "sample_sharing".acl_sid where sid = caller and principal::integer = 1) || array(
    select (select id from "sample_sharing".acl_sid where sid = presented and principal::integer = 0) from unnest(authorities) presented
  );
begin
  perform from "sample_sharing".acl_membership where member = any(sids) limit 1;
  if not found then return sids; end if;
  -- A SID may come twice. Its first place is the one that counts.
  return sids || array(
    with recursive reached (id) as (
      select authority from "sample_sharing".acl_membership where member = any(sids) and "sample_sharing".acl_is_live(expires_at)
      union
      select unnest(array(select authority from "sample_sharing".acl_membership
                          where member = reached.id and "sample_sharing".acl_is_live(expires_at)))
      from reached
    )
    -- By code point, whatever the database's encoding.
    select id from reached order by (select convert_to(sid, 'UTF8') from "sample_sharing".acl_sid where id = reached.id)
  );
end $$;

CREATE FUNCTION sample_sharing.acl_candidates(type text, identity text, bits integer, roles text[], owned_types text[], after_authority boolean, after_name text, effort integer) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
      select (select id from "sample_sharing".acl_object_identity
              where object_id_identity::text collate "C" = start.id_text
                and object_id_class + 0 = (select id from "sample_sharing".acl_class where class = start.class_name))
      from (values (type, identity), ("sample_sharing".acl_type_wide_class(type), '0')) start (class_name, id_text)
      union
      select (select parent_object from "sample_sharing".acl_object_identity where id = up.id and entries_inheriting) from up
    )
    select id from up
  );

  holders := array(
    select owner_sid from "sample_sharing".acl_object_identity
    where id = any(chain) and object_id_class + 0 = any(array(select id from "sample_sharing".acl_class where class = any(owned_types)))
    union all
    (select sid from "sample_sharing".acl_entry
     where acl_object_identity = any(chain)
       and granting and (mask & bits <> 0 or object_role = any(roles)) is true and "sample_sharing".acl_is_live(expires_at)
     limit most)
  );

  -- Counting the direct members first costs a tenth of collecting them.
  if cardinality(holders) < most
     and not exists (select from (select from "sample_sharing".acl_membership where authority = any(holders)
                                  order by authority offset most limit 1) beyond) then
    candidates := array(
      with recursive down (id, through) as (
        select unnest(holders), null::bigint
        union
        -- As in acl_memberships_from. Without the order, the planner would read all memberships where most are of one role.
        select m.*
        from (select array_agg(id) as ids from (select id from down) latest) level,
             lateral (select member, authority from "sample_sharing".acl_membership
                      where authority = any(level.ids) and "sample_sharing".acl_is_live(expires_at)
                      order by authority limit most) m
      )
      select id from down limit most
    );
  end if;

  if candidates is null or cardinality(candidates) = most then
    stretch := array(
      select id from "sample_sharing".acl_sid
      where (not principal, sid::text collate "C") > (after_authority, after_name)
      order by not principal, sid::text collate "C"
      limit effort
    );
    last_seen := (select json_build_array(principal, sid) from "sample_sharing".acl_sid where id = stretch[effort]);
    candidates := array(
      with recursive reached as materialized (
        select * from "sample_sharing".acl_memberships_from(stretch)
      ), down (id) as (
        select unnest(holders)
        union
        -- There were too many grants to read, so look for those of these SIDs.
        select sid from "sample_sharing".acl_entry
        where cardinality(holders) >= most
          and sid = any(stretch || array(select distinct authority from reached))
          and "sample_sharing".acl_indexed(acl_object_identity) = any(chain)
          and (granting and (mask & bits <> 0 or object_role = any(roles))) is true and "sample_sharing".acl_is_live(expires_at)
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
    from (select principal, sid::text collate "C" from "sample_sharing".acl_sid where id = any(candidates) offset 0) one (principal, name)
    where (not principal, name) > (after_authority, after_name)
  );
end $$;

CREATE FUNCTION sample_sharing.acl_canonical(id text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $$ begin return case when "sample_sharing".acl_is_uuid(id) then lower(id collate "C") else id end; end $$;

CREATE FUNCTION sample_sharing.acl_changes(known_origin text, since pg_snapshot) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
declare
  snapshot pg_snapshot := pg_current_snapshot();
  standby  boolean := pg_is_in_recovery();
  -- After a restart, a failover or a restore, the same transaction ids may stand for other transactions.
  origin   text := concat(case when standby then 's' else 'p' end, pg_typeof(null::"sample_sharing".acl_change)::oid, ' ',
                          "sample_sharing".acl_incarnation());
  keys     text[] := '{}';
  settings text;
begin
  if origin is distinct from known_origin
     or pg_snapshot_xmax(snapshot) < pg_snapshot_xmax(since) or pg_snapshot_xmin(snapshot) < pg_snapshot_xmin(since) then
    keys := null;
    -- A restore loads the rows first and makes the triggers last. Until then, no call may build on another.
    if not "sample_sharing".acl_is_logging() then origin := concat(origin, ' ', gen_random_uuid()); end if;
  elsif standby or snapshot::text <> since::text then
    keys := "sample_sharing".acl_unseen_keys(since, snapshot, standby);
  end if;
  if keys is null then settings := (select value from "sample_sharing".acl_settings); end if;
  return concat('["', origin, '","', snapshot, '",', extract(epoch from statement_timestamp()) * 1000, ',',
                coalesce(to_json(keys), 'null'), ',', coalesce(to_json(settings), 'null'), ',',
                to_json(pg_current_xact_id_if_assigned() is not null), ']');
end $$;

CREATE FUNCTION sample_sharing.acl_check_tree(parents bigint[], moved bigint[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
  level    bigint[];
  unrooted bigint;
  too_deep bigint;
begin
  if moved is not null then
    parents := parents || array(
      with recursive below (id, parent) as (
        select id, parent_object from "sample_sharing".acl_object_identity where id = any(moved) and parent_object is not null
        union
        select o.* from below, lateral (select id, parent_object from "sample_sharing".acl_object_identity
                                        where parent_object = below.id offset 0) o
      )
      select distinct parent from below
    );
  end if;
  -- Most trees are shallow, and this much is quicker to find out.
  level := parents;
  for depth in 1..12 loop
    level := array(select parent_object from "sample_sharing".acl_object_identity where id = any(level) and parent_object + 0 is not null);
    if level = '{}' then return; end if;
  end loop;

  with recursive above (id, parent) as (
    select id, parent_object from "sample_sharing".acl_object_identity where id = any(parents)
    union
    select o.* from above, lateral (select id, parent_object from "sample_sharing".acl_object_identity where id = above.parent offset 0) o
  ), tree (children) as materialized (
    select jsonb_object_agg(parent, ids) from (select concat(parent), jsonb_agg(id) from above group by 1) family (parent, ids)
  ), rooted (id, depth) as (
    select '', 0
    union all
    select jsonb_array_elements_text((select children from tree) -> id), depth + 1 from rooted
  )
  select (select min(id)::bigint from (select id::text from above except select id from rooted) rest),
         (select min(id)::bigint from rooted where depth = 1000)
    into unrooted, too_deep;

  if unrooted is not null then
    raise exception 'The parents of % would form a cycle. Choose another parent.', "sample_sharing".acl_shown(unrooted)
      using errcode = 'KA003';
  elsif too_deep is not null then
    raise exception 'The tree below % would be over 1000 levels deep. Use a higher parent.', "sample_sharing".acl_shown(too_deep)
      using errcode = 'KA004';
  end if;
end $$;

CREATE FUNCTION sample_sharing.acl_class_id(type text) RETURNS bigint
    LANGUAGE plpgsql STRICT
    AS $$
declare
  found_id bigint;
begin
  loop
    select id into found_id from "sample_sharing".acl_class where class = type;
    if found then return found_id; end if;
    insert into "sample_sharing".acl_class (class, class_id_type) values (type, "sample_sharing".acl_tracking() -> 'java' ->> type)
    on conflict do nothing;
  end loop;
end $$;

CREATE FUNCTION sample_sharing.acl_classes_above(class bigint) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  return array(
    with recursive above (id) as (
      select parent_class from "sample_sharing".acl_nesting where child_class = class
      union
      select unnest(array(select parent_class from "sample_sharing".acl_nesting where child_class = above.id)) from above
    )
    select id from above
  );
end $$;

CREATE FUNCTION sample_sharing.acl_clock(now timestamp with time zone DEFAULT clock_timestamp()) RETURNS timestamp with time zone
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select now $$;

CREATE FUNCTION sample_sharing.acl_correct(type text, given sample_sharing.acl_tracked_row[], objects jsonb, owners jsonb) RETURNS bigint[]
    LANGUAGE plpgsql
    AS $_$
declare
  tracked jsonb := "sample_sharing".acl_tracking() -> 'tables' -> type;
  class   bigint := "sample_sharing".acl_class_id(type);
  wrong   record;
begin
  select array_agg(id) as ids, array_agg(parent) as parents, array_agg(owner) as owners, array_agg(inherits) as inherits,
         array_agg(id) filter (where parent is distinct from parent_object) as moved
    into wrong
  from (select o.*, case when tracked ? 'parentTypes' then r.parent else o.parent_object end as parent,
               case when tracked ? 'owner' then r.owner else o.owner_sid end as owner,
               coalesce(r.inherits, o.entries_inheriting) as inherits
        from "sample_sharing".acl_resolved(type, given, objects, owners) r, "sample_sharing".acl_named(class, r.identity) o
        offset 0) both_sides
  where (parent, owner, inherits) is distinct from (parent_object, owner_sid, entries_inheriting);
  if wrong.ids is null then return null; end if;

  if wrong.moved is not null and (tracked -> 'mayCycle')::boolean then perform "sample_sharing".acl_take_locks('{tree}'); end if;
  -- Planned anew each time, since one statement changes one row and the next a million.
  execute $q$
    update "sample_sharing".acl_object_identity o set parent_object = n.parent, owner_sid = n.owner, entries_inheriting = n.inherits
    from unnest($1, $2, $3, $4) n (id, parent, owner, inherits)
    where o.id = n.id $q$
  using wrong.ids, wrong.parents, wrong.owners, wrong.inherits;
  return wrong.moved;
end $_$;

CREATE FUNCTION sample_sharing.acl_count_partitions(schema_name text, table_name text, column_name text) RETURNS integer
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  relation oid := coalesce(
    (select oid from pg_catalog.pg_class
     where relname = table_name::name and relnamespace = (select oid from pg_catalog.pg_namespace where nspname = schema_name::name)),
    to_regclass(quote_ident(table_name)),
    (select oid from pg_catalog.pg_class where relname = table_name::name limit 1));
begin
  perform from pg_catalog.pg_partitioned_table
  join pg_catalog.pg_attribute on attrelid = partrelid and attnum = partattrs[0]
  where partrelid = relation and partnatts = 1 and attname = column_name::name;
  if not found then return 0; end if;
  return (select count(*) from pg_catalog.pg_inherits where inhparent = relation);
end $$;

CREATE FUNCTION sample_sharing.acl_digest(kind text, relation oid, object_name name) RETURNS text
    LANGUAGE sql STABLE
    SET search_path TO 'pg_catalog'
    SET quote_all_identifiers TO 'off'
    SET standard_conforming_strings TO 'on'
    SET "IntervalStyle" TO 'postgres'
    AS $$
  select left(encode(sha256(convert_to(definition, 'UTF8')), 'hex'), 16)
  from (
    select concat(pg_get_triggerdef(oid), tgenabled) from pg_trigger where (kind, tgrelid, tgname) = ('trigger', relation, object_name)
    union all
    select concat(polcmd, polpermissive, polroles, pg_get_expr(polqual, polrelid), pg_get_expr(polwithcheck, polrelid))
    from pg_policy where (kind, polrelid, polname) = ('policy', relation, object_name)
  ) installed (definition)
$$;

CREATE TABLE sample_sharing.acl_entry (
    id bigint NOT NULL,
    acl_object_identity bigint NOT NULL,
    ace_order integer NOT NULL,
    sid bigint NOT NULL,
    mask integer NOT NULL,
    granting boolean NOT NULL,
    audit_success boolean NOT NULL,
    audit_failure boolean NOT NULL,
    expires_at timestamp with time zone,
    object_role text COLLATE pg_catalog."C"
);

CREATE FUNCTION sample_sharing.acl_draft_entry(e sample_sharing.acl_entry) RETURNS text
    LANGUAGE sql STABLE
    AS $$
  select concat(e.id, ' ', "sample_sharing".acl_entry_text(e.acl_object_identity, e.sid, e.mask, e.granting, e.ace_order,
                                                     e.audit_success, e.audit_failure, e.expires_at, e.object_role))
$$;

CREATE FUNCTION sample_sharing.acl_draft_object(id bigint, parent bigint, owner bigint, inherits boolean) RETURNS text
    LANGUAGE sql STABLE
    AS $$ select concat(id, ' ', parent, ' ', owner, ' ', inherits) $$;

CREATE FUNCTION sample_sharing.acl_drop(objects bigint[]) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
begin
  objects := array(select id from "sample_sharing".acl_object_identity where id = any(objects) order by id for update);
  if objects = '{}' then return; end if;
  delete from "sample_sharing".acl_orphan where child = any(objects);
  perform "sample_sharing".acl_release_children(objects, true);
  delete from "sample_sharing".acl_lock where name = any(objects::text[]);
  delete from "sample_sharing".acl_entry where acl_object_identity = any(objects);
  if not "sample_sharing".acl_keeps_snapshot() then
    delete from "sample_sharing".acl_object_identity where id = any(objects);
    return;
  end if;
  begin
    delete from "sample_sharing".acl_object_identity where id = any(objects);
  exception when foreign_key_violation then
    raise serialization_failure using message = 'could not serialize access: the ACL has gained an entry or a child';
  end;
end $$;

CREATE FUNCTION sample_sharing.acl_drop_strays(type text) RETURNS bigint
    LANGUAGE plpgsql
    SET row_security TO 'off'
    SET jit TO 'off'
    AS $$
declare
  strays bigint[];
begin
  execute format('select array(select o.id %s)', "sample_sharing".acl_tracking() -> 'tables' -> type ->> 'strays') into strays;
  perform "sample_sharing".acl_drop(strays);
  return cardinality(strays);
end $$;

CREATE FUNCTION sample_sharing.acl_edges(keys bigint[]) RETURNS bigint[]
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
begin
  return array_remove(array(select unnest(array[key, nullif(key, 9223372036854775807) + 1])
                            from (select distinct unnest(keys) order by 1) sorted (key) where key is not null), null);
end $$;

CREATE FUNCTION sample_sharing.acl_end_memberships() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if tg_table_schema <> 'sample_sharing' or tg_table_name <> 'acl_sid' then raise insufficient_privilege; end if;
  if exists (select from "sample_sharing".acl_membership where member = old.id)
     or exists (select from "sample_sharing".acl_membership where authority = old.id) then
    delete from "sample_sharing".acl_membership where member = old.id or authority = old.id;
  end if;
  return old;
end $$;

CREATE FUNCTION sample_sharing.acl_entries_of(sids bigint[], objects bigint[]) RETURNS SETOF text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select "sample_sharing".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                   audit_success, audit_failure, expires_at, object_role)
  from "sample_sharing".acl_entry
  where sid = any(sids) and "sample_sharing".acl_indexed(acl_object_identity) = any(objects) and "sample_sharing".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_sharing.acl_entries_on(acl bigint, holder bigint) RETURNS SETOF sample_sharing.acl_entry
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select * from "sample_sharing".acl_entry
  where sid = holder and "sample_sharing".acl_indexed(acl_object_identity) = acl and "sample_sharing".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_sharing.acl_entry_fields(object bigint, sid bigint, mask integer, granting boolean, ace_order integer, audit_success boolean, audit_failure boolean, expires_at timestamp with time zone) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select null::text $$;

CREATE FUNCTION sample_sharing.acl_entry_text(object bigint, sid bigint, mask integer, granting boolean, ace_order integer, audit_success boolean, audit_failure boolean, expires_at timestamp with time zone, object_role text) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
  select concat(object, ' ', sid, ' ', mask, ' ', granting, ' ', ace_order, ' ', audit_success, audit_failure, ' ',
                extract(epoch from expires_at), ' ' || object_role)
$$;

CREATE FUNCTION sample_sharing.acl_estimate(question sample_sharing.acl_prepared_question, exact_below integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  classes  bigint[] := "sample_sharing".acl_classes_above(question.class);
  level    bigint[];
  sampling boolean;
  step     integer;
  leaves   integer;
  weight   double precision;
  total    double precision;
  above    double precision;
begin
  if question.granted is null or question.type_wide then return array[10 * exact_below, 10 * exact_below]; end if;

  foreach sampling in array array[true, false] loop
    level := question.granted;
    weight := 1;
    total := cardinality(level);
    above := total;
    for depth in 1..999 loop
      exit when level = '{}';
      if sampling and depth > 1 and cardinality(level) > 80 then
        step := cardinality(level) / 12;
        weight := weight * step;
        level := array(select level[place] from generate_series(step, cardinality(level), step) place);
      end if;
      leaves := (
        select count(*)
        from (select from "sample_sharing".acl_inheriting_children(level, array[question.class]) limit exact_below) child
      );
      total := total + weight * leaves;
      -- A count that was cut short says only "many".
      if leaves = exact_below then return array[10 * total, above]; end if;
      exit when total >= exact_below and leaves > 0;
      level := array(
        select id from "sample_sharing".acl_undenied_children(level, classes, question.denied)
        where not "sample_sharing".acl_sorted_contains(question.granted, id) limit exact_below
      );
      total := total + weight * cardinality(level);
      above := above + weight * cardinality(level);
    end loop;
    exit when weight = 1 or total >= exact_below;
  end loop;
  return array[total, above];
end $$;

CREATE FUNCTION sample_sharing.acl_find_objects(types text[], ids text[]) RETURNS TABLE(place bigint, identity text, id bigint, class bigint)
    LANGUAGE sql STABLE
    AS $$
  select given.place, given.identity, o.id, o.object_id_class
  from unnest(types, ids) with ordinality as given (type, identity, place)
  left join lateral (select id from "sample_sharing".acl_class
                     where class = given.type and class::text collate "C" = given.type offset 0) c on true
  left join lateral (select id, object_id_class from "sample_sharing".acl_object_identity
                     where object_id_identity::text collate "C" = given.identity and object_id_class + 0 = c.id
                     offset 0) o on true
$$;

CREATE FUNCTION sample_sharing.acl_follow(type text, given sample_sharing.acl_tracked_row[], are_new boolean, moved bigint[]) RETURNS void
    LANGUAGE plpgsql
    AS $_$
declare
  tracked   jsonb := "sample_sharing".acl_tracking() -> 'tables' -> type;
  generator regclass := "sample_sharing".acl_tracking() ->> 'sequence';
  class_id  bigint := case when not are_new then "sample_sharing".acl_class_id(type) end;
  owners    jsonb;
  existing  bigint[];
  fresh     jsonb;
  held      jsonb := '{}';
  parents   bigint[];
begin
  perform "sample_sharing".acl_require_usable(type, given);
  -- Locks go in the order of every other write: the tree, SIDs, and then ACLs.
  if not are_new and tracked ? 'parentTypes' and (tracked -> 'mayCycle')::boolean then
    perform from unnest(given) r, "sample_sharing".acl_named(class_id, r.identity) o
    where (select "sample_sharing".acl_key((select class from "sample_sharing".acl_class where id = object_id_class), object_id_identity)
           from "sample_sharing".acl_object_identity where id = o.parent_object) is distinct from "sample_sharing".acl_key(parent_type, parent_identity)
    limit 1;
    if found then perform "sample_sharing".acl_take_locks('{tree}'); end if;
  end if;
  if tracked ? 'owner' then owners := "sample_sharing".acl_hold_owners(given); end if;

  -- With the ids drawn first, parents and children go in together.
  select coalesce(jsonb_object_agg("sample_sharing".acl_key(type, identity), nextval(generator)) filter (where o.id is null), '{}'),
         array_agg(o.id) filter (where o.id is not null)
    into fresh, existing
  from unnest(given)
  left join lateral (select id from "sample_sharing".acl_object_identity
                     where not are_new and object_id_identity::text collate "C" = identity and object_id_class + 0 = class_id
                     offset 0 for no key update) o on true;
  if tracked ? 'parentTypes' then held := "sample_sharing".acl_hold_parents(given, fresh); end if;
  -- Before a new ACL could gather them.
  if existing is not null then delete from "sample_sharing".acl_orphan where child = any(existing); end if;

  if fresh = '{}' then
    null;
  elsif are_new or not "sample_sharing".acl_keeps_snapshot() then
    parents := "sample_sharing".acl_make(type, given, fresh, fresh || held, owners);
  else
    begin
      parents := "sample_sharing".acl_make(type, given, fresh, fresh || held, owners);
    exception when unique_violation then
      raise serialization_failure using message = 'could not serialize access: the row was adopted after this transaction began';
    end;
  end if;
  if existing is not null then moved := moved || "sample_sharing".acl_correct(type, given, fresh || held, owners); end if;

  if held @? '$.* ? (@ == null)' then
    class_id := "sample_sharing".acl_class_id(type);
    insert into "sample_sharing".acl_orphan
    select o.id, "sample_sharing".acl_class_id(r.parent_type), r.parent_identity
    from unnest(given) r, "sample_sharing".acl_named(class_id, r.identity) o
    where held -> "sample_sharing".acl_key(r.parent_type, r.parent_identity) = 'null';
  end if;
  if parents is not null or moved is not null then perform "sample_sharing".acl_check_tree(parents, moved); end if;
end $_$;

CREATE FUNCTION sample_sharing.acl_gather_children(type text, identities text[]) RETURNS bigint[]
    LANGUAGE plpgsql
    AS $$
declare
  class    bigint := "sample_sharing".acl_class_id(type);
  children bigint[];
  claimed  text;
begin
  perform "sample_sharing".acl_take_locks(array(select "sample_sharing".acl_parent_lock(class, unnest(identities))));
  select array_agg(child), min(parent_identity) into children, claimed
  from "sample_sharing".acl_orphan where parent_identity = any(identities) and parent_class + 0 = class;
  if children is null then return null; end if;

  -- Whoever inserts the parent would own it, and so gain all that is below it.
  if "sample_sharing".acl_tracking() -> 'tables' -> type ? 'admin' and "sample_sharing".acl_caller() is not null then
    raise insufficient_privilege
      using message = format('Row security does not allow a new %s:%s while rows name it as their parent.', type, claimed);
  end if;
  if "sample_sharing".acl_tracking() -> 'tables' -> type -> 'mayCycle' is distinct from 'false' then
    perform "sample_sharing".acl_take_locks('{tree}');
  end if;
  perform from "sample_sharing".acl_object_identity where id = any(children) order by id for no key update;
  -- Again, since a child may have been moved while this waited for it.
  children := array(select child from "sample_sharing".acl_orphan where parent_identity = any(identities) and parent_class + 0 = class);
  update "sample_sharing".acl_object_identity o
  set parent_object = (select p.id from "sample_sharing".acl_orphan w, "sample_sharing".acl_named(class, w.parent_identity) p where w.child = o.id)
  where id = any(children);
  delete from "sample_sharing".acl_orphan where child = any(children);
  return children;
end $$;

CREATE FUNCTION sample_sharing.acl_granted_ids(question sample_sharing.acl_prepared_question, parents bigint[]) RETURNS TABLE(identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select * from "sample_sharing".acl_ids_of_class(question.granted, question.class)
  union all
  select identity, number, uuid from "sample_sharing".acl_undenied_children(parents, array[question.class], question.denied)
$$;

CREATE FUNCTION sample_sharing.acl_granted_parents(question sample_sharing.acl_prepared_question, most integer DEFAULT NULL::integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  classes bigint[] := "sample_sharing".acl_classes_above(question.class);
  level   bigint[] := question.granted;
  parents bigint[] := '{}';
begin
  for depth in 1..999 loop
    exit when level = '{}';
    parents := parents || level;
    level := array(select id from "sample_sharing".acl_undenied_children(level, classes, question.denied)
                   where not "sample_sharing".acl_sorted_contains(question.granted, id) limit most + 1);
    most := most - cardinality(level);
    if most < 0 then return null; end if;
  end loop;
  return parents;
end $$;

CREATE FUNCTION sample_sharing.acl_has_numeric_ids() RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return pg_typeof((select object_id_identity from "sample_sharing".acl_object_identity where false))
         not in ('text'::regtype, 'varchar'::regtype);
end $$;

CREATE FUNCTION sample_sharing.acl_has_permission(type text, id text, permission text) RETURNS boolean
    LANGUAGE plpgsql STABLE SECURITY DEFINER PARALLEL RESTRICTED
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if (length(id) between 1 and 500 and not starts_with(type, 'kysely-acl:every:')) is not true then return false; end if;
  return "sample_sharing".acl_allows_all("sample_sharing".acl_caller_questions(type, permission, 0), "sample_sharing".acl_canonical(id));
end $$;

CREATE FUNCTION sample_sharing.acl_hold_owners(given sample_sharing.acl_tracked_row[]) RETURNS jsonb
    LANGUAGE plpgsql
    AS $$
declare
  owners  jsonb;
  missing text[];
begin
  loop
    select jsonb_object_agg(name, s.id), array_agg(name) filter (where s.id is null) into owners, missing
    from (select distinct owner from unnest(given) where owner is not null) named (name)
    -- With the cast, no plan that was made for an empty table can go through all principals for each name.
    left join lateral (select id from "sample_sharing".acl_sid where sid = name and principal::integer = 1 offset 0 for key share) s on true;
    if missing is null then return owners; end if;
    insert into "sample_sharing".acl_sid (principal, sid) select true, unnest(missing) order by 2 on conflict do nothing;
  end loop;
end $$;

CREATE FUNCTION sample_sharing.acl_hold_parents(given sample_sharing.acl_tracked_row[], fresh jsonb) RETURNS jsonb
    LANGUAGE plpgsql
    AS $$
declare
  parents jsonb;
  missing text[];
  awaited text[];
begin
  loop
    select jsonb_object_agg("sample_sharing".acl_key(type, identity), p.id),
           array_agg("sample_sharing".acl_parent_lock(class, identity) order by class, identity) filter (where p.id is null)
      into parents, missing
    from (select *, "sample_sharing".acl_class_id(type)
          from (select distinct parent_type, parent_identity from unnest(given) offset 0) named (type, identity)
          where length(identity) between 1 and 500 and not fresh ? "sample_sharing".acl_key(type, identity)
          offset 0) named (type, identity, class)
    left join lateral (select id from "sample_sharing".acl_object_identity
                       where object_id_identity::text collate "C" = identity and object_id_class + 0 = class
                       offset 0 for key share) p on true;
    if missing is null or missing = awaited then return coalesce(parents, '{}'); end if;
    -- This may wait for whoever is making one of them, so they are looked for again.
    perform "sample_sharing".acl_take_locks(missing);
    awaited := missing;
  end loop;
end $$;

CREATE FUNCTION sample_sharing.acl_holds_any_mask(held integer, masks integer[]) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
declare
  mask integer;
begin
  foreach mask in array masks loop
    if held & mask = mask then return true; end if;
  end loop;
  return false;
end $$;

CREATE FUNCTION sample_sharing.acl_ids_of(type text, ids text[]) RETURNS bigint[]
    LANGUAGE plpgsql STABLE
    AS $$
declare
  class_id bigint := (select id from "sample_sharing".acl_class where class = type);
begin
  return array(select o.id from unnest(ids) given, "sample_sharing".acl_named(class_id, "sample_sharing".acl_canonical(given)) o);
end $$;

CREATE FUNCTION sample_sharing.acl_ids_of_class(objects bigint[], class bigint) RETURNS TABLE(identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select object_id_identity::text, "sample_sharing".acl_integer(object_id_identity::text), "sample_sharing".acl_uuid(object_id_identity::text)
  from "sample_sharing".acl_object_identity
  where id = any(objects) and object_id_class + 0 = class
$$;

CREATE FUNCTION sample_sharing.acl_incarnation() RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
declare
  started numeric := extract(epoch from pg_postmaster_start_time());
begin
  if not pg_is_in_recovery() then
    begin
      return concat(started, ' ', pg_last_wal_replay_lsn());
    exception when others then
      -- Amazon Aurora refuses the functions on the write-ahead log, so there the statistics have to tell.
    end;
  end if;
  return concat(started, ' ', case when current_setting('server_version_num')::integer >= 150000
                                   then extract(epoch from pg_stat_get_bgwriter_stat_reset_time()) end);
end $$;

CREATE FUNCTION sample_sharing.acl_indexed(id bigint) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 100000 PARALLEL SAFE
    AS $$ begin return id; end $$;

CREATE FUNCTION sample_sharing.acl_inheriting_children(parents bigint[], classes bigint[]) RETURNS TABLE(id bigint, identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select id, object_id_identity::text, "sample_sharing".acl_integer(object_id_identity::text), "sample_sharing".acl_uuid(object_id_identity::text)
  from "sample_sharing".acl_object_identity
  where object_id_class = any(classes) and "sample_sharing".acl_indexed(parent_object) = any(parents)
    and parent_object is not null and entries_inheriting
$$;

CREATE FUNCTION sample_sharing.acl_integer(id text) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $_$
begin
  return case
    -- Most ids, without the cost of a regular expression.
    when octet_length(id) < 19 and id collate "C" >= '1' and octet_length(ltrim(id, '0123456789')) = 0 then id::bigint
    when id collate "C" !~ '^(0|-?[1-9][0-9]{0,18})$' then null
    when id::numeric between -9223372036854775808 and 9223372036854775807 then id::bigint
  end;
end $_$;

CREATE FUNCTION sample_sharing.acl_integer_edges(question sample_sharing.acl_prepared_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    SET enable_sort TO 'off'
    AS $$
declare
  parents    bigint[] := "sample_sharing".acl_granted_parents(question);
  edges      bigint[] := '{}';
  block      bigint;
  bits       bigint;
  flips      bigint;
  place      integer;
  used       integer := 0;
begin
  if question.type_wide then return '{-9223372036854775808}'; end if;
  -- One bit for each id in a block of 64, then an edge wherever a bit differs from the one below it.
  for block, bits in
    -- Taking the denied out at the end spares each of the many children a test.
    select high, bit_or(granted) & ~bit_or(denied)
    from (
      select number >> 6, bit_or(1::bigint << (number & 63)::integer), 0::bigint
      -- With the offset, each number comes from the index instead of being worked out again.
      from (select number from "sample_sharing".acl_inheriting_children(parents, array[question.class]) offset 0) child
      group by 1
      union all
      select number >> 6, 1::bigint << (number & 63)::integer, 0 from "sample_sharing".acl_ids_of_class(question.granted, question.class)
      union all
      select number >> 6, 0, 1::bigint << (number & 63)::integer from "sample_sharing".acl_ids_of_class(question.denied, question.class)
      offset 0
    ) parts (high, granted, denied)
    where high is not null
    group by 1
    order by 1
  loop
    if bits = -1 and edges[used] = block << 6 and block < 9223372036854775807 >> 6 then
      -- The run goes on through the whole block.
      edges[used] := (block + 1) << 6;
      continue;
    end if;
    flips := bits # (bits << 1);
    if flips & 1 = 1 and edges[used] = block << 6 then
      -- The run goes on from the block before.
      used := used - 1;
      flips := flips # 1;
    end if;
    while flips <> 0 loop
      -- The top bit is the sign, and subtracting from it would overflow.
      place := case when flips = 1::bigint << 63 then 63 else bit_count((~flips & (flips - 1))::bit(64)) end;
      used := used + 1;
      edges[used] := (block << 6) + place;
      flips := flips # (1::bigint << place);
    end loop;
    if bits < 0 and block < 9223372036854775807 >> 6 then
      used := used + 1;
      edges[used] := (block + 1) << 6;
    end if;
  end loop;
  return edges[:used];
end $$;

CREATE FUNCTION sample_sharing.acl_integer_ids(question sample_sharing.acl_prepared_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_sharing".acl_granted_parents(question);
begin
  if question.type_wide then
    return array_remove(array(select "sample_sharing".acl_integer(unnest("sample_sharing".acl_text_ids(question)))), null);
  end if;
  -- An index would sort them too, and takes four times as long to.
  return array_remove(array(select number from "sample_sharing".acl_granted_ids(question, parents) order by 1), null);
end $$;

CREATE FUNCTION sample_sharing.acl_is_live(expires_at timestamp with time zone) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select expires_at is null or expires_at > statement_timestamp() $$;

CREATE FUNCTION sample_sharing.acl_is_logging() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select not exists (
    select
    from unnest(array['acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry', 'acl_membership', 'acl_settings']) t,
         unnest(array['acl_log_insert', 'acl_log_update', 'acl_log_delete', 'acl_log_truncate']) wanted
    where (t, wanted) <> ('acl_class', 'acl_log_insert')
      and not exists (
        select
        from pg_catalog.pg_trigger
        join pg_catalog.pg_class c on c.oid = tgrelid
        join pg_catalog.pg_namespace n on n.oid = c.relnamespace
        where n.nspname = 'sample_sharing' and c.relname = t::name and tgname = wanted::name and tgenabled in ('A', 'O')
          and c.relkind = 'r' and not exists (select from pg_catalog.pg_inherits where c.oid in (inhrelid, inhparent))
      )
  )
$$;

CREATE FUNCTION sample_sharing.acl_is_uuid(id text) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$
  select id collate "C" like '________-____-____-____-____________' and id collate "C" !~ '[^0-9a-fA-F-]'
    and octet_length(replace(id collate "C", '-', '')) = 32
$$;

CREATE FUNCTION sample_sharing.acl_keep_held_bits() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
declare
  was   jsonb := old.value;
  now   jsonb := new.value;
  moved text;
begin
  if (was ->> 'version')::integer >= 7 or (was -> 'roles', was -> 'ownerHas') is distinct from (now -> 'roles', now -> 'ownerHas') then
    return new;
  end if;
  select key into moved
  from jsonb_each_text(was -> 'permissions') permission
  where (lower(key collate "C"), value) not in (select lower(key collate "C"), value from jsonb_each_text(now -> 'permissions'))
    and exists (select from (select value from jsonb_each_text(was -> 'roles')
                             union all select value ->> 'mask' from jsonb_each(was -> 'ownerHas')) held
                where held.value::bigint & permission.value::bigint <> 0);
  if found then
    raise exception 'The permission % cannot be redefined yet, because a role or an owner holds it. Run migrate({ finishUpgrade: true }) first.', moved
      using errcode = 'KA001';
  end if;
  return new;
end $$;

CREATE FUNCTION sample_sharing.acl_keeps_snapshot() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select current_setting('transaction_isolation') in ('repeatable read', 'serializable') $$;

CREATE FUNCTION sample_sharing.acl_key(type text, identity text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select length(type)::text || ' ' || type || identity $$;

CREATE FUNCTION sample_sharing.acl_load(types text[], ids text[], names text[], named boolean, whole boolean) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  sids       text[] := "sample_sharing".acl_load_sids(names);
  sid_ids    bigint[] := sids[:][1:1];
  settings   json := (select value from "sample_sharing".acl_settings where singleton);
  -- Whose ownerships to collect: nobody's, these SIDs', or, where that is quicker to tell, everyone's.
  owners     bigint[] := case when "sample_sharing".acl_owners_hold_rights(settings) then sid_ids else '{}' end;
  any_owner  boolean := "sample_sharing".acl_owners_hold_rights(settings) and (whole or cardinality(sid_ids) > 32);
  class_ids  bigint[] := array(select id from "sample_sharing".acl_class where class = any(types));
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
  from "sample_sharing".acl_object_identity
  where object_id_identity::text collate "C" = any(ids)
    and object_id_class + 0 = any(class_ids);
  parents := above;

  -- Level by level is fastest, but may meet an ancestor again on each level.
  for depth in 1..6 loop
    exit when coalesce(cardinality(array_remove(above, null)), 0) = 0;
    select array_agg(id), array_agg(case when entries_inheriting then parent_object end),
           array_agg(array[id, owner_sid, object_id_class]) filter (where any_owner or owner_sid = any(owners))
      into level, above, more_owned
    from "sample_sharing".acl_object_identity
    where id = any(above);
    objects := objects || level;
    parents := parents || above;
    owned := owned || more_owned;
  end loop;

  -- Deeper than that, the union meets each ancestor once, which also ends a cycle.
  if cardinality(array_remove(above, null)) > 0 then
    with recursive ancestor (id, parent, owner_sid, class) as (
      select id, case when entries_inheriting then parent_object end, owner_sid, object_id_class
      from "sample_sharing".acl_object_identity
      where id = any(above)
      union
      select o.*
      from ancestor,
           lateral (select id, case when entries_inheriting then parent_object end, owner_sid, object_id_class
                    from "sample_sharing".acl_object_identity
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
         lateral (select * from "sample_sharing".acl_object_identity where id = ancestor.id limit 1) o;
    class_ids := array(select distinct unnest(classes));
  end if;

  loaded := "sample_sharing".acl_load_entries(objects, sid_ids, whole);

  return json_build_object(
    'settings', settings::text,
    'sids', sids,
    'types', (select json_object_agg(id, class) from "sample_sharing".acl_class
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

CREATE FUNCTION sample_sharing.acl_load_entries(objects bigint[], sids bigint[], whole boolean, OUT entries text[], OUT wide bigint[]) RETURNS record
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  by_sid  bigint[] := objects;
  few     integer := 64 + 3 * cardinality(objects);
  counted integer;
begin
  if not whole and cardinality(objects) > greatest(200, 8 * cardinality(sids)) then
    -- Most callers have fewer entries in all than a large batch has objects.
    select count(*), array_agg("sample_sharing".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at, object_role))
                       filter (where "sample_sharing".acl_is_live(expires_at))
      into counted, entries
    from (select * from "sample_sharing".acl_entry where sid = any(sids) limit cardinality(objects)) e;
    if counted < cardinality(objects) then return; end if;
  end if;

  if not whole and cardinality(sids) > 8 then
    -- Most objects have few entries, and one scan for them all costs half as much as one for each.
    select count(*), array_agg("sample_sharing".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at, object_role))
                       filter (where sid in (select unnest(sids)) and "sample_sharing".acl_is_live(expires_at))
      into counted, entries
    from (select * from "sample_sharing".acl_entry where acl_object_identity = any(objects) limit few) e;
    if counted < few then return; end if;
  end if;
  entries := null;

  if whole or cardinality(sids) > 8 then
    with first_entries as (
      select e.*, count(*) over (partition by e.acl_object_identity) > 64 as is_wide
      from (select distinct unnest(objects)) as asked (object),
           lateral (select * from "sample_sharing".acl_entry where acl_object_identity = object limit 65) e
    )
    select array_agg("sample_sharing".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                               audit_success, audit_failure, expires_at, object_role))
             filter (where not is_wide and "sample_sharing".acl_is_live(expires_at)
                       and (whole or sid in (select unnest(sids)))),
           array_agg(distinct acl_object_identity) filter (where is_wide)
      into entries, wide
    from first_entries;
    by_sid := wide;
  end if;

  if by_sid is not null then
    entries := entries || array(select * from "sample_sharing".acl_entries_of(sids, by_sid));
  end if;
end $$;

CREATE FUNCTION sample_sharing.acl_load_one(type text, identity text, names text[]) RETURNS text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$ select concat(E'\n\n\n\n', value) from "sample_sharing".acl_settings $$;

CREATE FUNCTION sample_sharing.acl_load_relevant(objects bigint[], names text[], presented text[], OUT sids text[], OUT entries text[]) RETURNS record
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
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
      select sid from "sample_sharing".acl_entry where acl_object_identity = any(objects)
      union all
      select owner_sid from "sample_sharing".acl_object_identity where id = any(objects)
      limit cardinality(names)
    );
    if cardinality(mentioned) < cardinality(names) then
      select coalesce(array_agg(array[id::text, principal::text, sid, '{}']) filter (where sid = any(names)), '{}'),
             bool_or(not principal and sid::text collate "C" <> all(presented)
                     -- Unlike `exists`, this cannot be planned as a search through all memberships.
                     and id = (select authority from "sample_sharing".acl_membership where authority >= s.id order by 1 limit 1))
        into sids, may_reach
      from "sample_sharing".acl_sid s
      where id = any(mentioned);
    end if;
  end if;

  if sids is null or may_reach then
    held := array(select id from "sample_sharing".acl_sid where sid = any(names));
    if sids is null or exists (select from "sample_sharing".acl_membership where member = any(held)) then
      select array_agg(member), array_agg(authority) into members, authorities from "sample_sharing".acl_memberships_from(held);
      held := held || authorities;

      if cardinality(held) > 32 then
        entries := coalesce(("sample_sharing".acl_load_entries(objects, held, false)).entries, '{}');
      end if;
      if cardinality(entries) < 100 then
        -- Keep those with an entry, the owners, and the members through which they are reached.
        held := array(
          with recursive relevant (id) as (
            select split_part(unnest(entries), ' ', 2)::bigint
            union
            select owner_sid from "sample_sharing".acl_object_identity where id = any(objects) and owner_sid + 0 = any(held)
            union
            select members[unnest(array_positions(authorities, id))] from relevant
          )
          select id from relevant
        );
      end if;
      sids := array(select array[s.id::text, s.principal::text, s.sid, array(select * from "sample_sharing".acl_member_of(s.id))::text]
                    from "sample_sharing".acl_sid s
                    where s.id = any(held));
    end if;
  end if;

  if entries is null then
    held := sids[:][1:1];
    entries := array(select * from "sample_sharing".acl_entries_of(held, objects));
  end if;
end $$;

CREATE FUNCTION sample_sharing.acl_load_sids(names text[]) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  found_sids text[] := array(
    select array[s.id::text, s.principal::text, s.sid,
                 array(select * from "sample_sharing".acl_member_of(s.id))::text]
    from "sample_sharing".acl_sid s
    where s.sid = any(names)
  );
  above bigint[];
begin
  if '{}' = all(found_sids[:][4:4]) then return found_sids; end if;
  above := array(select distinct split_part(unnest(member_of::text[]), '@', 1)::bigint
                 from (select distinct unnest(found_sids[:][4:4])) lists (member_of));
  return found_sids || array(
    with reached as (select * from "sample_sharing".acl_memberships_from(above))
    select array[s.id::text, s.principal::text, s.sid,
                 case when s.id in (select member from reached)
                   then array(select * from "sample_sharing".acl_member_of(s.id))::text else '{}' end]
    from "sample_sharing".acl_sid s
    where s.id = any(above || array(select authority from reached))
      and s.id not in (select unnest(found_sids[:][1:1])::bigint)
  );
end $$;

CREATE FUNCTION sample_sharing.acl_load_single(type text, identity text, names text[], many_names text[]) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
               from "sample_sharing".acl_sid
               where sid = any(names)),
         (select id from "sample_sharing".acl_class where class = "sample_sharing".acl_type_wide_class(type))
    into places, wide_class;

  select array[id], case when entries_inheriting then parent_object end, owner_sid, places[:][1:1]
    into chain, above, owner, sids
  from "sample_sharing".acl_object_identity
  where object_id_identity::text collate "C" = identity
    and object_id_class + 0 = (select id from "sample_sharing".acl_class where class = type);

  if wide_class is not null then
    -- Its entries count even if the object has no ACL, and the query above found no row.
    sids := places[:][1:1];
    select id into type_wide from "sample_sharing".acl_object_identity where object_id_class = wide_class and object_id_identity = '0';
  end if;

  -- One level past the limit is enough for the decision to notice a cycle or a tree that is too deep.
  for level in 1..1000 loop
    exit when above is null;
    chain := chain || above;
    owns := owns or owner = any(sids);
    select case when entries_inheriting then parent_object end, owner_sid into above, owner
    from "sample_sharing".acl_object_identity where id = above;
  end loop;

  select value, exists (select from "sample_sharing".acl_membership where member = any(sids)),
         array(select * from "sample_sharing".acl_entries_of(sids, chain || type_wide))
    into settings, is_member, entries
  from "sample_sharing".acl_settings
  where singleton;

  if is_member or owns or owner = any(sids) or many_names is not null then
    if is_member or many_names is not null then
      names := coalesce(many_names, names);
      -- The first name may be a principal's, and the last two the public's.
      select * into reached, entries
      from "sample_sharing".acl_load_relevant(chain || type_wide, names, names[2:cardinality(names) - 2]);
      sids := reached[:][1:1];
    end if;
    if "sample_sharing".acl_owners_hold_rights(settings) then
      select to_json(array_agg(array[id::text, owner_sid::text, (select class::text from "sample_sharing".acl_class where id = object_id_class)]))
        into owned
      from "sample_sharing".acl_object_identity
      where id = any(chain) and owner_sid + 0 = any(sids);
    end if;
    rare := concat(to_json(reached), E'\n', owned);
  end if;
  return concat(chain, E'\n', type_wide, E'\n', places, E'\n', entries, E'\n', coalesce(rare, E'\n'), E'\n', settings);
end $$;

CREATE FUNCTION sample_sharing.acl_lock_relatives(wanted bigint[], strength text, OUT ids bigint[], OUT parents bigint[], OUT types text[], OUT acls json[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  if cardinality(wanted) = 0 then return; end if;
  if strength = 'share' then
    perform from "sample_sharing".acl_object_identity where id = any(wanted) order by id for share;
  elsif strength = 'update' then
    perform from "sample_sharing".acl_object_identity where id = any(wanted) order by id for update;
  end if;
  select array_agg(id), array_agg(parent_object), array_agg(type),
         array_agg(json_build_array(type, object_id_identity::text,
                                    "sample_sharing".acl_draft_object(id, parent_object, owner_sid, entries_inheriting)))
    into ids, parents, types, acls
  from unnest(wanted) as given (row_id),
       lateral (select o.id, o.parent_object, o.owner_sid, o.entries_inheriting, o.object_id_identity,
                       (select class::text from "sample_sharing".acl_class where id = o.object_id_class) as type
                from "sample_sharing".acl_object_identity o
                where o.id = given.row_id offset 0) found_acl;
end $$;

CREATE FUNCTION sample_sharing.acl_lock_sids(principals boolean[], names text[], needed integer) RETURNS bigint[]
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  ids bigint[];
begin
  for pass in 1..2 loop
    -- Found, then locked in order of id. The second look at the name drops a row that was renamed during the wait, or
    -- that only the column's collation takes for the same.
    select array_agg(locked.id order by wanted.place) into ids
    from (select given.*, (select s.id from "sample_sharing".acl_sid s
                           where s.sid = given.name and s.principal is not distinct from given.principal) as id
          from unnest(principals, names) with ordinality as given (principal, name, place)
          order by id offset 0) wanted
    left join lateral (select s.id from "sample_sharing".acl_sid s
                       where s.id = wanted.id
                         and (s.sid::text collate "C", s.principal) is not distinct from (wanted.name, wanted.principal)
                       for key share) locked on true;
    if array_position(ids[:needed], null) is null then return ids; end if;

    insert into "sample_sharing".acl_sid (principal, sid)
    select principal, name from unnest(principals[:needed], names[:needed], ids[:needed]) as given (principal, name, id)
    where id is null and pass = 1
    order by 1, 2
    on conflict do nothing;
  end loop;
  raise unique_violation using message = 'a SID was removed as it was being made';
end $$;

CREATE FUNCTION sample_sharing.acl_lock_subject(own_name text, authorities text[]) RETURNS text[]
    LANGUAGE plpgsql
    AS $$
declare
  sids   text[];
  ids    bigint[];
  locked bigint[] := '{}';
begin
  -- A membership may change while this waits for a lock, so read again until the same SIDs turn up.
  loop
    sids := array(
      with recursive held (id) as (
        select (select s.id from "sample_sharing".acl_sid s
                where s.sid = given.name and s.principal is not distinct from (given.place = 1))
        from unnest(array[own_name] || authorities) with ordinality as given (name, place)
        union
        select unnest(array(select authority from "sample_sharing".acl_membership
                            where member = held.id and "sample_sharing".acl_is_live(expires_at)))
        from held
      )
      select array[s.id::text, s.principal::text, s.sid, array(select * from "sample_sharing".acl_member_of(s.id))::text]
      from held, lateral (select * from "sample_sharing".acl_sid where id = held.id offset 0) s
    );
    ids := sids[:][1:1];
    if ids = locked then return sids; end if;
    perform from "sample_sharing".acl_sid where id = any(ids) order by id for share;
    locked := ids;
  end loop;
end $$;

CREATE FUNCTION sample_sharing.acl_lock_targets(types text[], identities text[], OUT ids bigint[], OUT parents bigint[], OUT acls text[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  select array_agg(coalesce(o.id, "sample_sharing".acl_no_row()) order by wanted.place), array_agg(o.parent_object),
         array_agg(case when o.id is not null
                        then "sample_sharing".acl_draft_object(o.id, o.parent_object, o.owner_sid, o.entries_inheriting) end
                   order by wanted.place)
    into ids, parents, acls
  from (select * from "sample_sharing".acl_find_objects(types, identities) order by id offset 0) wanted
  -- The second look at the identity drops a row that was given another during the wait.
  left join lateral (select * from "sample_sharing".acl_object_identity
                     where id = wanted.id
                       and (object_id_class, object_id_identity::text) is not distinct from (wanted.class, wanted.identity)
                     for no key update) o on true;
end $$;

CREATE FUNCTION sample_sharing.acl_log_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
declare
  touched text[];
begin
  if tg_table_schema <> 'sample_sharing' then raise insufficient_privilege; end if;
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
    insert into "sample_sharing".acl_change (keys) values (case when cardinality(touched) <= 1000 then touched end);
  end if;
  return null;
end $$;

CREATE FUNCTION sample_sharing.acl_log_pruning() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if tg_table_schema <> 'sample_sharing' then raise insufficient_privilege; end if;
  if tg_op = 'TRUNCATE' then
    insert into "sample_sharing".acl_change default values;
  else
    insert into "sample_sharing".acl_change (keys, pruned_to) select '{}', xid from old_rows order by xid desc limit 1;
  end if;
  return null;
end $$;

CREATE FUNCTION sample_sharing.acl_make(type text, given sample_sharing.acl_tracked_row[], fresh jsonb, objects jsonb, owners jsonb) RETURNS bigint[]
    LANGUAGE plpgsql
    AS $$
declare
  class   bigint := "sample_sharing".acl_class_id(type);
  parents bigint[];
begin
  with made as (
    insert into "sample_sharing".acl_object_identity (id, object_id_class, object_id_identity, parent_object, owner_sid, entries_inheriting)
    overriding system value
    select id, class, identity, parent, owner, coalesce(inherits, true)
    from "sample_sharing".acl_resolved(type, given, objects, owners)
    where fresh ? "sample_sharing".acl_key(type, identity)
    returning parent_object
  )
  select array_agg(distinct parent_object) into parents from made where parent_object is not null;
  return parents;
end $$;

CREATE FUNCTION sample_sharing.acl_make_classes(types text[], java_types text[], OUT stored text[], OUT made text[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  loop
    stored := array(select (select coalesce(class_id_type, 'java.lang.Long') from "sample_sharing".acl_class where class = given.type)
                    from unnest(types) as given (type));
    exit when made is not null or array_position(stored, null) is null;
    made := array(select type from unnest(types, stored) as given (type, java) where java is null);
    insert into "sample_sharing".acl_class (class, class_id_type)
    select type, wanted from unnest(types, java_types, stored) as given (type, wanted, java) where java is null
    order by 1
    on conflict do nothing;
  end loop;
end $$;

CREATE FUNCTION sample_sharing.acl_may_change(type text, identity text, admin text) RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
declare
  question "sample_sharing".acl_prepared_question := ("sample_sharing".acl_caller_questions(type, 'administration', 0))[1];
begin
  if "sample_sharing".acl_caller() is null then return false; end if;
  if "sample_sharing".acl_caller() -> 'authorities' ? admin
     or exists (select from "sample_sharing".acl_sid where sid = admin and not principal and id + 0 = any(question.sids)) then
    return true;
  end if;
  if exists (select from "sample_sharing".acl_named(question.class, identity) where owner_sid = any(question.sids)) then
    return question.type_wide is not false;
  end if;
  return "sample_sharing".acl_allows(question, identity);
end $$;

CREATE FUNCTION sample_sharing.acl_member_of(sid bigint) RETURNS SETOF text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select concat(authority, '@' || extract(epoch from expires_at)::text)
  from "sample_sharing".acl_membership
  where member = sid and "sample_sharing".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_sharing.acl_memberships_from(sids bigint[]) RETURNS TABLE(member bigint, authority bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  with recursive reached (member, authority) as (
    select member, authority from "sample_sharing".acl_membership where member = any(sids) and "sample_sharing".acl_is_live(expires_at)
    union
    -- One index scan serves a whole level. A recursive term may only aggregate a subquery, and the offset keeps the join.
    select m.*
    from (select array_agg(authority) as ids from (select authority from reached) latest) level,
         lateral (select member, authority from "sample_sharing".acl_membership
                  where member = any(level.ids) and "sample_sharing".acl_is_live(expires_at) offset 0) m
  )
  select * from reached
$$;

CREATE FUNCTION sample_sharing.acl_mend(type text, ids text[]) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    SET row_security TO 'off'
    AS $_$
declare
  tracked jsonb := "sample_sharing".acl_tracking() -> 'tables' -> type;
begin
  execute format('select array(select %1$s::text from %2$s where %1$s = any($1::%3$s[]) for share)', tracked ->> 'id',
                 tracked ->> 'table', replace(tracked ->> 'idType', 'integer', 'bigint'))
    into ids using ids;
  perform "sample_sharing".acl_follow(type, "sample_sharing".acl_rows(type, ids), false, null);
end $_$;

CREATE TABLE sample_sharing.acl_object_identity (
    id bigint NOT NULL,
    object_id_class bigint NOT NULL,
    object_id_identity text NOT NULL,
    parent_object bigint,
    owner_sid bigint,
    entries_inheriting boolean NOT NULL
);

CREATE FUNCTION sample_sharing.acl_named(class bigint, identity text) RETURNS SETOF sample_sharing.acl_object_identity
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select * from "sample_sharing".acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = class
  offset 0
$$;

CREATE FUNCTION sample_sharing.acl_no_row() RETURNS bigint
    LANGUAGE sql IMMUTABLE
    AS $$ select -9223372036854775807 $$;

CREATE FUNCTION sample_sharing.acl_note_nesting() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
begin
  if tg_table_schema <> 'sample_sharing' then raise insufficient_privilege; end if;
  if tg_level = 'STATEMENT' then
    insert into "sample_sharing".acl_nesting
    select child.object_id_class,
           (select object_id_class from "sample_sharing".acl_object_identity where id = child.parent_object)
    from (select distinct object_id_class, parent_object from new_rows where parent_object is not null) child
    where exists (select from "sample_sharing".acl_object_identity where id = child.parent_object offset 0)
    except
    select * from "sample_sharing".acl_nesting;
    -- With foreign keys turned off, children may come before their parent.
    if current_setting('session_replication_role') = 'replica' then
      insert into "sample_sharing".acl_nesting
      select child.object_id_class, parent.object_id_class
      from new_rows parent,
           lateral (select object_id_class from "sample_sharing".acl_object_identity where parent_object = parent.id offset 0) child
      except
      select * from "sample_sharing".acl_nesting;
    end if;
  else
    insert into "sample_sharing".acl_nesting
    select new.object_id_class, object_id_class from "sample_sharing".acl_object_identity where id = new.parent_object
    union
    select object_id_class, new.object_id_class
    from "sample_sharing".acl_object_identity
    where parent_object = new.id and new.object_id_class is distinct from old.object_id_class
    except
    select * from "sample_sharing".acl_nesting;
  end if;
  return null;
end $$;

CREATE FUNCTION sample_sharing.acl_object_sequence() RETURNS regclass
    LANGUAGE plpgsql STABLE
    AS $$
declare
  found_sequence regclass := "sample_sharing".acl_sequence_of('acl_object_identity');
begin
  if found_sequence is null then raise 'acl_object_identity.id takes its default from no sequence'; end if;
  return found_sequence;
end $$;

CREATE FUNCTION sample_sharing.acl_odd_uuids(types text[], identities text[]) RETURNS json
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return (
    select json_agg(json_build_array(given.place, odd.identity))
    from unnest(types, identities) with ordinality as given (type, identity, place),
         -- In the words of the index on such rows.
         lateral (select o.object_id_identity::text as identity from "sample_sharing".acl_object_identity o
                  where octet_length(o.object_id_identity::text) = 36
                    and o.object_id_identity::text collate "C" <> lower(o.object_id_identity::text collate "C")
                    and lower(o.object_id_identity::text collate "C") = given.identity
                    and o.object_id_class + 0 = (select id from "sample_sharing".acl_class where class = given.type)
                  limit 1) odd
  );
end $$;

CREATE FUNCTION sample_sharing.acl_open_draft(request text, guess text) RETURNS text
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  start        json := "sample_sharing".acl_start_write();
  asked        record;
  classes      record;
  targets      record;
  relatives    record;
  guessed      record;
  sid_ids      bigint[];
  subject      text[];
  subject_ids  bigint[];
  read_ids     bigint[];
  other_acls   json[];
  entries      text[];
  denials      json;
  odd_uuids    json;
  pair_objects bigint[];
  pair_sids    bigint[];
  is_saved     boolean := false;
  settings     json := start ->> 'settings';
begin
  select * into asked
  from json_to_record(request::json) as fields (
    "locksTree" boolean, principals boolean[], names text[], needed integer, "callerName" text, authorities text[],
    classes text[], "javaTypes" text[], "springJavaTypes" text[], types text[], ids text[], "mayBeUuids" boolean,
    relatives json, "pairObjects" integer[], "pairSids" integer[], denials text
  );

  if asked."locksTree" then perform "sample_sharing".acl_take_locks('{tree}'); end if;
  if cardinality(asked.names) > 0 then
    sid_ids := "sample_sharing".acl_lock_sids(asked.principals, asked.names, asked.needed);
  end if;
  -- After the others, which may have made the caller's own SID.
  if asked.authorities is not null then
    subject := "sample_sharing".acl_lock_subject(asked."callerName", asked.authorities);
    subject_ids := array(select unnest(subject[:][1:1]));
  end if;
  classes := "sample_sharing".acl_make_classes(
    asked.classes, case when settings ->> 'semantics' = 'spring' then asked."springJavaTypes" else asked."javaTypes" end);

  targets := "sample_sharing".acl_lock_targets(asked.types, asked.ids);
  read_ids := array_remove(targets.ids, "sample_sharing".acl_no_row());
  if asked.relatives is not null then
    relatives := "sample_sharing".acl_open_relatives(asked.relatives, targets.ids, targets.parents,
                                               case when subject is not null then 'share' end);
    read_ids := read_ids || relatives.ids;
    other_acls := relatives.acls;
  end if;
  if asked."mayBeUuids" then odd_uuids := "sample_sharing".acl_odd_uuids(asked.types, asked.ids); end if;

  if read_ids is not null and current_setting('transaction_isolation') not like 'read%' then
    perform "sample_sharing".acl_require_unchanged(read_ids::text[] || case when subject is not null then '{type-wide}'::text[] end);
  end if;

  if cardinality(asked."pairObjects") > 0 then
    pair_objects := targets.ids;
    pair_sids := array_replace(sid_ids, null, "sample_sharing".acl_no_row());
    entries := array(
      select "sample_sharing".acl_draft_entry(e)
      from unnest(asked."pairObjects", asked."pairSids") as pair (object, sid),
           lateral (select e from "sample_sharing".acl_entry e
                    where e.sid = pair_sids[pair.sid]
                      and "sample_sharing".acl_indexed(e.acl_object_identity) = pair_objects[pair.object]
                    offset 0) found_entry
    );
  end if;
  if subject is not null then
    entries := entries || array(select "sample_sharing".acl_draft_entry(e) from "sample_sharing".acl_entry e
                                where e.sid = any(subject_ids) and "sample_sharing".acl_indexed(e.acl_object_identity) = any(read_ids));
  end if;
  if asked.denials is not null then
    denials := "sample_sharing".acl_read_denials(read_ids, case when asked.denials = 'named' then sid_ids || subject_ids end);
  end if;

  if guess is not null then
    select * into guessed from json_to_record(guess::json) as fields (settings text, targets text[], entries text[], difference json);
    is_saved := (guessed.settings, guessed.targets, guessed.entries) is not distinct from (settings::text, targets.acls, entries)
                and odd_uuids is null;
    if is_saved and guessed.difference is not null then
      perform "sample_sharing".acl_save_draft(guessed.difference::text, sid_ids[1]);
    end if;
  end if;

  return json_build_object(
    'start', start, 'isSaved', is_saved, 'now', extract(epoch from clock_timestamp()) * 1000,
    'sids', sid_ids::text[], 'subject', subject,
    'javaTypes', classes.stored, 'newClasses', classes.made, 'hasNumericIds', "sample_sharing".acl_has_numeric_ids(),
    'targets', targets.acls, 'relatives', other_acls, 'oddUuids', odd_uuids, 'entries', entries, 'denials', denials
  );
end $$;

CREATE FUNCTION sample_sharing.acl_open_questions(type text, permission text) RETURNS sample_sharing.acl_prepared_question[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  return array(select question from unnest("sample_sharing".acl_caller_questions(type, permission, null)) question where type_wide is null);
end $$;

CREATE FUNCTION sample_sharing.acl_open_relatives(request json, targets bigint[], above bigint[], strength text, OUT ids bigint[], OUT acls json[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
declare
  asked   record;
  step    record;
  types   text[];
  wanted  bigint[];
  visited bigint[];
begin
  select * into asked
  from json_to_record(request) as fields (
    "parentTypes" text[], "parentIds" text[], deleted integer[], "mostChildren" integer, cascaded integer[],
    ancestors boolean, "namedTypes" text[]
  );
  types := asked."namedTypes";

  for kind in 1..3 loop
    if kind = 1 and cardinality(asked."parentIds") > 0 then
      wanted := array(select id from "sample_sharing".acl_find_objects(asked."parentTypes", asked."parentIds") where id is not null);
      step := "sample_sharing".acl_lock_relatives(wanted, strength);
    elsif kind = 2 and cardinality(asked.deleted) > 0 then
      wanted := array(select child.id
                      from unnest(asked.deleted) as given (place),
                           lateral (select id from "sample_sharing".acl_object_identity
                                    where parent_object = targets[given.place] limit asked."mostChildren") child);
      step := "sample_sharing".acl_lock_relatives(wanted, null);
    elsif kind = 3 and cardinality(asked.cascaded) > 0 then
      wanted := array(
        with recursive subtree (id) as (
          select targets[place] from unnest(asked.cascaded) as place
          union
          select child.id
          from subtree, lateral (select id from "sample_sharing".acl_object_identity where parent_object = subtree.id offset 0) child
        )
        select id from subtree
      );
      step := "sample_sharing".acl_lock_relatives(wanted, 'update');
    else
      continue;
    end if;
    ids := ids || step.ids;
    above := above || step.parents;
    types := types || step.types;
    acls := acls || step.acls;
  end loop;

  -- A row that was moved while this waited for its lock comes back with a new parent, hence the loop.
  visited := targets || ids;
  while asked.ancestors loop
    wanted := array(
      with recursive ancestor (id) as (
        (select unnest(above) except select unnest(visited))
        union
        select (select parent_object from "sample_sharing".acl_object_identity where id = ancestor.id) from ancestor
      )
      select id from ancestor where id is not null
    );
    exit when cardinality(wanted) = 0;
    step := "sample_sharing".acl_lock_relatives(wanted, strength);
    visited := visited || wanted;
    ids := ids || step.ids;
    above := step.parents;
    types := types || step.types;
    acls := acls || step.acls;
  end loop;

  if strength is not null then
    types := array(select distinct "sample_sharing".acl_type_wide_class(type) from unnest(types) as type);
    wanted := array(select id from "sample_sharing".acl_find_objects(types, array_fill('0'::text, array[cardinality(types)]))
                    where id is not null);
    step := "sample_sharing".acl_lock_relatives(wanted, strength);
    ids := ids || step.ids;
    acls := acls || step.acls;
  end if;
end $$;

CREATE FUNCTION sample_sharing.acl_own_verdicts(sids bigint[], masks integer[], spring boolean, roles text[], owned bigint[], all_objects boolean, objects bigint[]) RETURNS TABLE(object bigint, granted boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select object, bool_or(granting)
  from (
    select distinct on (object, case when spring then mask end) object, granting
    from (
      select acl_object_identity, sid, mask, granting, ace_order
      from "sample_sharing".acl_entry
      where sid = any(sids)
        and (all_objects or "sample_sharing".acl_indexed(acl_object_identity) = any(objects))
        and case when spring then mask = any(masks) else mask & masks[1] <> 0 or object_role = any(roles) end
        and "sample_sharing".acl_is_live(expires_at)
      union all
      -- Ownership counts as one more entry. Each form of the condition suits one index.
      select id, owner_sid, 0, true, 0
      from "sample_sharing".acl_object_identity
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

CREATE FUNCTION sample_sharing.acl_owners_hold_rights(settings json) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select strpos(settings::text collate "C", '"ownerHas"') > 0 $$;

CREATE FUNCTION sample_sharing.acl_parent_lock(class bigint, identity text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select 'parent ' || class::text || ' ' || identity $$;

CREATE FUNCTION sample_sharing.acl_parents_came() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  came  record;
  moved bigint[];
begin
  if tg_table_schema <> 'sample_sharing' then raise insufficient_privilege; end if;
  if tg_op = 'TRUNCATE' then
    delete from "sample_sharing".acl_orphan;
    return null;
  end if;
  if current_query() is null and current_setting('session_replication_role') = 'replica' then return null; end if;
  for came in
    select class::text, array(select object_id_identity::text from new_rows where object_id_class = c.id) as identities
    from "sample_sharing".acl_class c
    where class = any(array(select jsonb_array_elements_text("sample_sharing".acl_tracking() -> 'parentTypes')))
  loop
    continue when came.identities = '{}';
    moved := moved || "sample_sharing".acl_gather_children(came.class, came.identities);
  end loop;
  if moved is not null then perform "sample_sharing".acl_check_tree(null, moved); end if;
  return null;
end $$;

CREATE FUNCTION sample_sharing.acl_policy_admits(type text, permission text, given sample_sharing.acl_tracked_row) RETURNS boolean
    LANGUAGE plpgsql STABLE SECURITY DEFINER PARALLEL RESTRICTED
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if "sample_sharing".acl_tracking() -> 'tables' -> type ? 'owner' and (given.owner = "sample_sharing".acl_caller() ->> 'name') is not true then
    return false;
  end if;
  if given.parent_type is null then return "sample_sharing".acl_policy_type_wide(type, permission) is true; end if;
  return "sample_sharing".acl_has_permission(given.parent_type, given.parent_identity, permission);
end $$;

CREATE FUNCTION sample_sharing.acl_policy_allows(questions sample_sharing.acl_prepared_question[], identity text) RETURNS boolean
    LANGUAGE plpgsql STABLE SECURITY DEFINER COST 1 PARALLEL RESTRICTED
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$ begin return "sample_sharing".acl_allows_all(questions, identity); end $$;

CREATE FUNCTION sample_sharing.acl_policy_ids(type text, permission text, own boolean, sample anyelement) RETURNS anyarray
    LANGUAGE plpgsql STABLE SECURITY DEFINER PARALLEL RESTRICTED
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $_$
declare
  question "sample_sharing".acl_prepared_question;
  granted  alias for $0;
  more     granted%type;
begin
  foreach question in array "sample_sharing".acl_open_questions(type, permission) loop
    if own then return "sample_sharing".acl_typed_ids(question, '{}', null, sample); end if;
    more := "sample_sharing".acl_typed_ids(question, "sample_sharing".acl_granted_parents(question), null, sample);
    granted := case when granted is null then more else array(select unnest(granted) intersect select unnest(more)) end;
  end loop;
  return granted;
end $_$;

CREATE FUNCTION sample_sharing.acl_policy_parents(type text, permission text, parent_type text, most integer, sample anyelement) RETURNS anyarray
    LANGUAGE plpgsql STABLE SECURITY DEFINER PARALLEL RESTRICTED
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  question "sample_sharing".acl_prepared_question := ("sample_sharing".acl_open_questions(type, permission))[1];
  parents  bigint[];
begin
  if question.granted is null then return null; end if;
  question.class := (select id from "sample_sharing".acl_class where class = parent_type);
  parents := "sample_sharing".acl_granted_parents(question, most);
  return coalesce(case when parents is not null then "sample_sharing".acl_typed_ids(question, parents, most, sample) end, '{null}');
end $$;

CREATE FUNCTION sample_sharing.acl_policy_shows(questions sample_sharing.acl_prepared_question[], type text, id text, given sample_sharing.acl_tracked_row) RETURNS boolean
    LANGUAGE plpgsql STABLE SECURITY DEFINER COST 1 PARALLEL RESTRICTED
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  question "sample_sharing".acl_prepared_question;
  rights   jsonb;
begin
  if "sample_sharing".acl_allows_all(questions, given.identity) then return true; end if;
  if questions is null or exists (select from "sample_sharing".acl_named((questions[1]).class, given.identity)) then return false; end if;
  if "sample_sharing".acl_caller() is null or cardinality("sample_sharing".acl_rows(type, array[id])) > 0 then return false; end if;

  -- From the settings, since the first row of a type has no class yet.
  select value::jsonb -> 'ownerHas' -> type into rights from "sample_sharing".acl_settings where given.owner = "sample_sharing".acl_caller() ->> 'name';
  foreach question in array questions loop
    continue when coalesce(question.type_wide, (rights ->> 'mask')::bigint & question.masks[1] <> 0 or rights -> 'roles' ?| question.roles);
    question.class := (select c.id from "sample_sharing".acl_class c where class = given.parent_type);
    if given.inherits is false or not "sample_sharing".acl_allows(question, given.parent_identity) then return false; end if;
  end loop;
  return true;
end $$;

CREATE FUNCTION sample_sharing.acl_policy_type_wide(type text, permission text) RETURNS boolean
    LANGUAGE plpgsql STABLE SECURITY DEFINER PARALLEL RESTRICTED
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  return (select case when count(*) = 0 or bool_or(not type_wide) then false when count(type_wide) = count(*) then true end
          from unnest("sample_sharing".acl_caller_questions(type, permission, 0)));
end $$;

CREATE FUNCTION sample_sharing.acl_preview_draft(request text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  asked    jsonb := convert_from(decode(request, 'hex'), 'UTF8');
  settings text;
  preview  text;
begin
  -- First, as in every write, so that this holds no other table while it waits for a migration.
  select value into settings from "sample_sharing".acl_settings where singleton;
  select json_build_object(
    'settings', settings,
    'now', extract(epoch from statement_timestamp()) * 1000,
    'sids', array[s.id::text],
    'hasNumericIds', "sample_sharing".acl_has_numeric_ids(),
    'targets', array[case when o.id is not null
                          then "sample_sharing".acl_draft_object(o.id, o.parent_object, o.owner_sid, o.entries_inheriting) end],
    'entries', array(select "sample_sharing".acl_draft_entry(e) from "sample_sharing".acl_entry e
                     where e.sid = s.id and "sample_sharing".acl_indexed(e.acl_object_identity) = o.id)
  ) into preview
  from (select (select id from "sample_sharing".acl_sid
                where sid = asked ->> 'name' and principal is not distinct from (asked ->> 'kind' = 'principal')) as id
        offset 0) s
  left join (select * from "sample_sharing".acl_object_identity
             where object_id_identity::text collate "C" = asked ->> 'id'
               and object_id_class + 0 = (select id from "sample_sharing".acl_class where class = asked ->> 'type')
             offset 0) o on true;
  return preview;
exception when serialization_failure or deadlock_detected then
  -- Even a read can lose a race, and this one is not tried again. The write can do without it.
  return null;
end $$;

CREATE FUNCTION sample_sharing.acl_question_for(schema_version integer, caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer DEFAULT NULL::integer) RETURNS sample_sharing.acl_prepared_question
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
  select value, (select id from "sample_sharing".acl_class where class = type),
         (select id from "sample_sharing".acl_class where class = "sample_sharing".acl_type_wide_class(type))
    into settings, class_id, wide_class
  from "sample_sharing".acl_settings
  where singleton;
  -- As an assignment, the call needs no query.
  meaning := "sample_sharing".acl_require_meaning(settings, schema_version, meaning);

  -- The twin of hasSharing in src/model/catalog.ts.
  if spring or (settings ->> 'version')::integer < 7 then
    wide_class := null;
  else
    authorities := authorities || array['kysely-acl:everyone', case when caller is not null then 'kysely-acl:signed-in' end];
  end if;
  sids := "sample_sharing".acl_caller_sids(caller, authorities);

  if settings ? 'roles' then
    roles := array(select lower(key collate "C") from jsonb_each_text(settings -> 'roles') where value::bigint & masks[1] <> 0);
  end if;
  if settings ? 'ownerHas' then
    owned := array(select (select id from "sample_sharing".acl_class where class = key)
                   from jsonb_each(settings -> 'ownerHas')
                   where (value ->> 'mask')::bigint & masks[1] <> 0 or value -> 'roles' ?| roles);
  end if;

  if wide_class is not null then
    select id into wide_acl from "sample_sharing".acl_object_identity where object_id_class = wide_class and object_id_identity = '0';
    select v.granted into type_wide from "sample_sharing".acl_own_verdicts(sids, masks, false, roles, '{}', false, array[wide_acl]) v;
  end if;

  if type_wide is not null then
    granted := '{}';
    denied := '{}';
  elsif most_entries = 0 then
    null;
  elsif most_entries is null or not exists (
    select from "sample_sharing".acl_entry where sid = any(sids)
    union all
    select from "sample_sharing".acl_object_identity where owned <> '{}' and owner_sid = any(sids) and object_id_class = any(owned)
    offset most_entries + 20 * cardinality(sids)
  ) then
    select coalesce(array_agg(v.object) filter (where v.granted), '{}'),
           coalesce(array_agg(v.object) filter (where not v.granted), '{}')
      into granted, denied
    from "sample_sharing".acl_own_verdicts(sids, masks, spring, roles, owned, true, null) v;
  end if;
  return row(sids, masks, spring, class_id, roles, owned, type_wide, granted, denied);
end $$;

CREATE FUNCTION sample_sharing.acl_read_denials(objects bigint[], principals bigint[]) RETURNS json
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return (
    select json_agg(json_build_array("sample_sharing".acl_draft_entry(denial.e), s.principal))
    from (select distinct unnest(objects)) as acl (id),
         lateral (select e from "sample_sharing".acl_entry e
                  where e.acl_object_identity = acl.id and not e.granting and "sample_sharing".acl_is_live(e.expires_at)
                  offset 0) denial,
         lateral (select id, principal from "sample_sharing".acl_sid where id = (denial.e).sid offset 0) s
    where principals is null or not s.principal or s.id in (select unnest(principals))
  );
end $$;

CREATE FUNCTION sample_sharing.acl_record_acl(acl sample_sharing.acl_object_identity) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    AS $$
begin
  insert into "sample_sharing".acl_history (kind, object_type, object_id, sid, after)
  select 'acl', (select class from "sample_sharing".acl_class where id = acl.object_id_class), acl.object_id_identity::text,
         (select "sample_sharing".acl_sid_key(principal, sid) from "sample_sharing".acl_sid where id = acl.owner_sid),
         json_build_array((select class from "sample_sharing".acl_class where id = p.object_id_class), p.object_id_identity::text,
                          acl.entries_inheriting)
  from (select) always left join "sample_sharing".acl_object_identity p on p.id = acl.parent_object;
end $$;

CREATE FUNCTION sample_sharing.acl_record_entry(entry sample_sharing.acl_entry, is_added boolean) RETURNS bigint
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    AS $$
declare
  state    text := "sample_sharing".acl_entry_text(null, null, entry.mask, entry.granting, entry.ace_order,
                                             entry.audit_success, entry.audit_failure, entry.expires_at, entry.object_role);
  removed  bigint := nullif(current_setting('kysely_acl.removed', true), '');
  named    record;
  recorded bigint;
begin
  select (select class::text from "sample_sharing".acl_class where id = o.object_id_class) as type,
         o.object_id_identity::text as identity,
         (select "sample_sharing".acl_sid_key(principal, sid) from "sample_sharing".acl_sid where id = entry.sid) as sid
    into named
  from (select) always left join "sample_sharing".acl_object_identity o on o.id = entry.acl_object_identity;

  if is_added and removed is not null and current_setting('kysely_acl.exact_history', true) is distinct from 'on' then
    delete from "sample_sharing".acl_history
    where id = (
      select id
      from (select * from "sample_sharing".acl_history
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

  insert into "sample_sharing".acl_history (kind, object_type, object_id, sid, before, after)
  values ('entry', named.type, named.identity, named.sid,
          case when not is_added then to_json(state) end, case when is_added then to_json(state) end)
  returning id into recorded;
  return recorded;
end $$;

CREATE FUNCTION sample_sharing.acl_record_history() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $_$
declare
  entry    "sample_sharing".acl_entry;
  acl      "sample_sharing".acl_object_identity;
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
  if tg_table_schema <> 'sample_sharing' then raise insufficient_privilege; end if;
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
        perform "sample_sharing".acl_record_entry(entry, true);
      end loop;
      return null;
    end if;
  elsif tg_table_name = 'acl_entry' and tg_op = 'DELETE' then
    if not exists (select from old_rows offset 1000) then
      for entry in select * from old_rows order by acl_object_identity, ace_order loop
        first_id := least(first_id, "sample_sharing".acl_record_entry(entry, false));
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
        perform "sample_sharing".acl_record_acl(acl);
      end loop;
      return null;
    end if;
    -- Many new ACLs share few parents and owners, so each of those is described once.
    execute $q$
      with places as materialized (
        select id, (select class from "sample_sharing".acl_class where id = p.object_id_class) as type, p.object_id_identity::text as identity
        from (select distinct parent_object from new_rows) used,
             lateral (select * from "sample_sharing".acl_object_identity where id = used.parent_object offset 0) p
      ), owners as materialized (
        select owner_sid as id, (select "sample_sharing".acl_sid_key(principal, sid) from "sample_sharing".acl_sid where id = owner_sid) as sid
        from (select distinct owner_sid from new_rows) used
      )
      insert into "sample_sharing".acl_history (kind, object_type, object_id, sid, after)
      select 'acl', c.class, o.object_id_identity::text, s.sid, json_build_array(p.type, p.identity, o.entries_inheriting)
      from new_rows o
      left join "sample_sharing".acl_class c on c.id = o.object_id_class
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
        select e.id, c.class as type, o.object_id_identity::text as identity, "sample_sharing".acl_sid_key(s.principal, s.sid) as sid,
               "sample_sharing".acl_entry_text(null, null, e.mask, e.granting, e.ace_order,
                                         e.audit_success, e.audit_failure, e.expires_at, e.object_role) as state
        from %1$s e
        left join "sample_sharing".acl_object_identity o on o.id = e.acl_object_identity
        left join "sample_sharing".acl_class c on c.id = o.object_id_class
        left join "sample_sharing".acl_sid s on s.id = e.sid $q$;
      compare := $q$
        select 'entry', type, identity, sid, null, to_json(was.state), to_json(now.state)
        from was full join now using (id, type, identity, sid)
        where was.state is distinct from now.state $q$;

    when 'acl_object_identity' then
      side := $q$
        select o.id, c.class as type, o.object_id_identity::text as identity, o.parent_object, o.entries_inheriting,
               "sample_sharing".acl_sid_key(s.principal, s.sid) as owner,
               json_build_array(pc.class, coalesce(p.object_id_identity, gone.object_id_identity)::text,
                                o.entries_inheriting) as place
        from %1$s o
        left join "sample_sharing".acl_class c on c.id = o.object_id_class
        left join "sample_sharing".acl_sid s on s.id = o.owner_sid
        left join "sample_sharing".acl_object_identity p on p.id = o.parent_object
        -- A parent may have been deleted by the same statement.
        left join %2$s gone on gone.id = o.parent_object
        left join "sample_sharing".acl_class pc on pc.id = coalesce(p.object_id_class, gone.object_id_class) $q$;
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
        select "sample_sharing".acl_sid_key(s.principal, s.sid) as member, "sample_sharing".acl_sid_key(a.principal, a.sid) as authority,
               coalesce(to_jsonb(extract(epoch from m.expires_at)::text), 'true') as held
        from %1$s m
        left join "sample_sharing".acl_sid s on s.id = m.member
        left join "sample_sharing".acl_sid a on a.id = m.authority $q$;
      compare := $q$
        select 'membership', null, null, member, authority, to_json(was.held), to_json(now.held)
        from was full join now using (member, authority)
        where was.held is distinct from now.held $q$;

    when 'acl_sid' then
      side := $q$ select id, "sample_sharing".acl_sid_key(principal, sid) as sid from %1$s s $q$;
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
end $_$;

CREATE FUNCTION sample_sharing.acl_refuse() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  raise insufficient_privilege using message = format('Row security does not allow %s of %s.', tg_op, tg_relid::regclass);
end $$;

CREATE FUNCTION sample_sharing.acl_refuse_old_snapshot() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  if (select (value ->> 'version')::integer from "sample_sharing".acl_settings) < 7 then
    raise serialization_failure using message = 'an upgrade of kysely-acl was finished after this transaction began';
  end if;
  return null;
end $$;

CREATE FUNCTION sample_sharing.acl_refuse_row(type text, identity text, fault text) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  raise exception 'The row of % with the id % cannot have an ACL: %.',
    "sample_sharing".acl_tracking() -> 'tables' -> type ->> 'label', to_json(left(identity, 80)), fault
    using errcode = 'KA005';
end $$;

CREATE FUNCTION sample_sharing.acl_release_children(objects bigint[], is_final boolean) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
  following bigint[] := array(select id from "sample_sharing".acl_class where "sample_sharing".acl_tracking() -> 'tables' -> class ? 'parentTypes');
  children  bigint[] := array(
    select id from "sample_sharing".acl_object_identity
    where parent_object = any(objects)
      and case when is_final then id not in (select unnest(objects)) else object_id_class + 0 = any(following) end
    order by id
    for no key update
  );
begin
  if children <> '{}' then
    insert into "sample_sharing".acl_orphan
    select c.id, p.*
    from "sample_sharing".acl_object_identity c,
         lateral (select object_id_class, object_id_identity from "sample_sharing".acl_object_identity where id = c.parent_object offset 0) p
    where c.id = any(children) and c.object_id_class + 0 = any(following)
    on conflict (child) do update set parent_class = excluded.parent_class, parent_identity = excluded.parent_identity;
    update "sample_sharing".acl_object_identity set parent_object = null where id = any(children);
  end if;

  delete from "sample_sharing".acl_lock
  where name = any(array(
    select "sample_sharing".acl_parent_lock(object_id_class, object_id_identity) from "sample_sharing".acl_object_identity o
    where id = any(objects)
      and not exists (select from "sample_sharing".acl_orphan
                      where parent_identity = o.object_id_identity collate "C" and parent_class = o.object_id_class offset 0)
  ));
end $$;

CREATE FUNCTION sample_sharing.acl_rename(type text, was text[], now text[]) RETURNS bigint[]
    LANGUAGE plpgsql
    AS $_$
declare
  class   bigint := "sample_sharing".acl_class_id(type);
  objects bigint[];
  names   text[];
  renaming constant text := $q$
    update "sample_sharing".acl_object_identity o set object_id_identity = n.name from unnest($1, $2) n (id, name) where o.id = n.id $q$;
begin
  perform "sample_sharing".acl_require_distinct(type, array(select (id, null, null, null, null)::"sample_sharing".acl_tracked_row from unnest(now) id));
  -- Its ACL has gone to the other row, and with it perhaps a denial.
  perform "sample_sharing".acl_refuse_row(type, id, 'one statement has changed that id and used it again. Do so in two')
  from (select unnest(was) intersect select unnest("sample_sharing".acl_replaced(type, null))) reused (id);
  perform "sample_sharing".acl_vacate(type, array(select unnest(now) except select unnest(was)));
  select array_agg(o.id), array_agg(new_name) into objects, names
  from unnest(was, now) n (old_name, new_name), "sample_sharing".acl_named(class, old_name) o;
  if objects is null then return null; end if;

  perform from "sample_sharing".acl_object_identity where id = any(objects) order by id for update;
  perform "sample_sharing".acl_release_children(objects, false);
  -- Ids are unique row by row, so ACLs that trade them step aside first.
  if exists (select unnest(was) intersect select unnest(now)) then
    execute renaming using objects, array(select gen_random_uuid()::text from unnest(objects));
  end if;
  execute renaming using objects, names;
  if not "sample_sharing".acl_tracking() -> 'parentTypes' ? type then return null; end if;
  return "sample_sharing".acl_gather_children(type, names);
end $_$;

CREATE FUNCTION sample_sharing.acl_replace_settings() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  delete from "sample_sharing".acl_settings;
  return new;
end $$;

CREATE FUNCTION sample_sharing.acl_replaced(type text, more text[]) RETURNS text[]
    LANGUAGE plpgsql
    AS $$
declare
  setting text := concat("sample_sharing".acl_caller_setting(), '_replaced_', to_hex(hashtext(type)));
  kept    text[] := nullif(current_setting(setting, true), '');
  moment  text := extract(epoch from statement_timestamp());
begin
  kept := case when kept[1] = moment then kept[2:] else '{}' end || more;
  if more is not null then perform set_config(setting, (moment || kept)::text, true); end if;
  return kept;
end $$;

CREATE FUNCTION sample_sharing.acl_require_change(type text, was sample_sharing.acl_tracked_row, now sample_sharing.acl_tracked_row) RETURNS boolean
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  admin text := "sample_sharing".acl_tracking() -> 'tables' -> type ->> 'admin';
begin
  if was.identity is distinct from now.identity then
    raise insufficient_privilege using message = format('Row security does not allow the id of a %s to be changed.', type);
  end if;
  if not "sample_sharing".acl_may_change(type, was.identity, admin) then
    raise insufficient_privilege using message = format(
      'The caller may not change the parent, owner or inheritance of %s:%s. It needs ownership, administration or %s.',
      type, was.identity, admin);
  end if;
  if now.parent_type is null or (now.parent_type, now.parent_identity) = (was.parent_type, was.parent_identity) then return true; end if;
  if "sample_sharing".acl_ids_of(now.parent_type, array[now.parent_identity]) = '{}'
     or not ("sample_sharing".acl_may_change(now.parent_type, now.parent_identity, admin)
             or "sample_sharing".acl_has_permission(now.parent_type, now.parent_identity, 'create')) then
    raise insufficient_privilege using message = format(
      'The caller may not attach an object to %s:%s. That must exist, and needs ownership, create, administration or %s.',
      now.parent_type, now.parent_identity, admin);
  end if;
  return true;
end $$;

CREATE FUNCTION sample_sharing.acl_require_distinct(type text, given sample_sharing.acl_tracked_row[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  perform "sample_sharing".acl_refuse_row(type, identity, 'another row has that id')
  from (select identity collate "C" from unnest(given) group by 1 having count(*) > 1 limit 1) twice (identity);
end $$;

CREATE FUNCTION sample_sharing.acl_require_meaning(settings jsonb, schema_version integer, meaning text) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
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

CREATE FUNCTION sample_sharing.acl_require_replayed(incarnation text, lsn numeric) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  if "sample_sharing".acl_incarnation() = incarnation and pg_last_wal_replay_lsn() - '0/0' >= lsn then
    return true;
  end if;
  raise exception 'The standby has restarted, or another server has answered in its place';
end $$;

CREATE FUNCTION sample_sharing.acl_require_unchanged(names text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  -- A conflict with a row that the snapshot cannot see is a serialization failure, even with DO NOTHING.
  insert into "sample_sharing".acl_lock (name) select unnest(names) order by 1 on conflict do nothing;
  raise sqlstate 'KA000';
exception when sqlstate 'KA000' then
  -- Catching it has undone the insert.
end $$;

CREATE FUNCTION sample_sharing.acl_require_usable(type text, given sample_sharing.acl_tracked_row[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
  needs_owner boolean := "sample_sharing".acl_tracking() -> 'tables' -> type ? 'needsOwner';
  one         "sample_sharing".acl_tracked_row;
begin
  foreach one in array given loop
    if length(one.identity) not between 1 and 500 then
      perform "sample_sharing".acl_refuse_row(type, one.identity, 'an id has from 1 to 500 characters');
    elsif length(one.owner) > 500 then
      perform "sample_sharing".acl_refuse_row(type, one.identity, 'the name of an owner has at most 500 characters');
    elsif one.owner is null and needs_owner then
      perform "sample_sharing".acl_refuse_row(type, one.identity, 'Spring could not read it without an owner');
    end if;
  end loop;
  if cardinality(given) > 1 then perform "sample_sharing".acl_require_distinct(type, given); end if;
end $$;

CREATE FUNCTION sample_sharing.acl_resolved(type text, given sample_sharing.acl_tracked_row[], objects jsonb, owners jsonb) RETURNS TABLE(identity text, id bigint, parent bigint, owner bigint, inherits boolean)
    LANGUAGE sql IMMUTABLE
    AS $$
  select identity, (objects ->> "sample_sharing".acl_key(type, identity))::bigint,
         (objects ->> "sample_sharing".acl_key(parent_type, parent_identity))::bigint, (owners ->> owner)::bigint, inherits
  from unnest(given)
$$;

CREATE FUNCTION sample_sharing.acl_rows(type text, ids text[], any_case boolean DEFAULT false) RETURNS sample_sharing.acl_tracked_row[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET row_security TO 'off'
    AS $_$
declare
  tracked    jsonb := "sample_sharing".acl_tracking() -> 'tables' -> type;
  query      text := format('select array(select %s from %s t where ', tracked ->> 'row', tracked ->> 'table');
  by_id      text := format('%s t.%s = any($1))', query, tracked ->> 'id');
  found_rows "sample_sharing".acl_tracked_row[];
begin
  if tracked ->> 'idType' = 'uuid' then
    execute by_id into found_rows using ids::uuid[];
  elsif tracked ->> 'idType' <> 'text' then
    execute by_id into found_rows using ids::bigint[];
  elsif any_case and exists (select from unnest(ids) id where "sample_sharing".acl_is_uuid(id)) then
    execute format('%s (%s) collate "C" = any($1))', query, tracked ->> 'identity') into found_rows using ids;
  else
    -- The first test is for the index. The second is exact, whatever the column's collation.
    execute format('%s t.%s = any($1) and t.%2$s collate "C" = any($1))', query, tracked ->> 'id') into found_rows using ids;
  end if;
  return found_rows;
end $_$;

CREATE FUNCTION sample_sharing.acl_rows_changed(type text, old_ids text[], new_ids text[]) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  was   text[];
  now   text[];
  moved bigint[];
  given "sample_sharing".acl_tracked_row[];
begin
  if coalesce(new_ids, old_ids) = '{}' then return; end if;
  if array_position(new_ids, null) is not null then perform "sample_sharing".acl_refuse_row(type, 'null', 'an id is needed'); end if;
  if new_ids is null then
    perform "sample_sharing".acl_rows_deleted(type, old_ids);
    return;
  elsif old_ids is null then
    perform "sample_sharing".acl_vacate(type, new_ids);
  else
    select array_agg(old_name), array_agg(new_name) into was, now
    from (select "sample_sharing".acl_canonical(unnest(old_ids)), "sample_sharing".acl_canonical(unnest(new_ids))) pair (old_name, new_name)
    where old_name <> new_name;
  end if;

  given := "sample_sharing".acl_rows(type, new_ids);
  if was is not null then
    moved := "sample_sharing".acl_rename(type, was, now);
    -- A trigger of the application's may have changed or deleted the row once more.
    perform "sample_sharing".acl_drop("sample_sharing".acl_ids_of(type, array(select unnest(now) except select identity from unnest(given))));
  end if;
  perform "sample_sharing".acl_follow(type, given, old_ids is null, moved);
end $$;

CREATE FUNCTION sample_sharing.acl_rows_deleted(type text, ids text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
  successors "sample_sharing".acl_tracked_row[] := "sample_sharing".acl_rows(type, ids);
begin
  ids := array(select "sample_sharing".acl_canonical(unnest(ids))
               except (select identity from unnest(successors) intersect select unnest("sample_sharing".acl_replaced(type, null))));
  if "sample_sharing".acl_keeps_snapshot() then
    -- Adoption may have made an ACL that this snapshot cannot see. The conflict with it is a serialization failure.
    insert into "sample_sharing".acl_object_identity (object_id_class, object_id_identity, entries_inheriting)
    select "sample_sharing".acl_class_id(type), id, false from unnest(ids) id where "sample_sharing".acl_ids_of(type, array[id]) = '{}'
    on conflict do nothing;
  end if;
  perform "sample_sharing".acl_drop("sample_sharing".acl_ids_of(type, ids));
  if successors <> '{}' then perform "sample_sharing".acl_follow(type, successors, false, null); end if;
end $$;

CREATE FUNCTION sample_sharing.acl_save_draft(difference text, only_sid bigint) RETURNS text
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $_$
declare
  given         record;
  author_before text := current_setting('kysely_acl.author', true);
  made_ids      bigint[] := '{}';
  row_ids       bigint[];
  next_orders   integer[];
  generator     regclass;
  inserted      bigint;
begin
  select * into given
  from json_to_record(difference::json) as fields (
    author text, known bigint[], made json, locks text[], changed json, removed bigint[], cleared bigint[],
    deleted bigint[], narrowed json, added json
  );
  if given.author <> '' then perform set_config('kysely_acl.author', given.author, true); end if;

  -- With the ids drawn first, parents and children go in together.
  if given.made is not null then
    generator := "sample_sharing".acl_object_sequence();
    made_ids := array(select nextval(generator) from generate_series(1, json_array_length(given.made)));
  end if;
  row_ids := made_ids || given.known;

  if given.made is not null then
    insert into "sample_sharing".acl_object_identity
      (id, object_id_class, object_id_identity, parent_object, owner_sid, entries_inheriting)
    overriding system value
    select row_ids[n.place], c.id,
           -- This gives the id the column's type, which is bigint in older Spring schemas.
           (json_populate_record(null::"sample_sharing".acl_object_identity,
                                 json_build_object('object_id_identity', n.identity))).object_id_identity,
           row_ids[n.parent], n.owner, n.inherits
    from rows from (json_to_recordset(given.made) as (type text, identity text, parent integer, owner bigint, inherits boolean))
           with ordinality as n (type, identity, parent, owner, inherits, place),
         lateral (select id from "sample_sharing".acl_class where class = n.type and class::text collate "C" = n.type offset 0) c
    order by 2, 3
    on conflict (object_id_class, object_id_identity) do nothing;
    get diagnostics inserted = row_count;
    if inserted <> cardinality(made_ids) then raise unique_violation using message = 'one of them was made meanwhile'; end if;
  end if;

  if given.locks is not null then perform "sample_sharing".acl_take_locks(given.locks); end if;

  -- The two updates are planned each time, since a kept plan might join in a way that suits only a small table.
  if given.changed is not null then
    execute $q$
      update "sample_sharing".acl_object_identity o
      set parent_object = case when c.moved then $2[c.parent] else o.parent_object end,
          owner_sid = c.owner, entries_inheriting = c.inherits
      from json_to_recordset($1) as c (id bigint, moved boolean, parent integer, owner bigint, inherits boolean)
      where o.id = c.id $q$
    using given.changed, row_ids;
  end if;
  if given.removed is not null then delete from "sample_sharing".acl_entry where id = any(given.removed); end if;
  if given.cleared is not null then delete from "sample_sharing".acl_entry where acl_object_identity = any(given.cleared); end if;
  if given.deleted is not null then
    delete from "sample_sharing".acl_lock where name = any(given.deleted::text[]);
    delete from "sample_sharing".acl_object_identity where id = any(given.deleted);
  end if;
  if given.narrowed is not null then
    execute $q$
      update "sample_sharing".acl_entry e set mask = n.mask
      from json_to_recordset($1) as n (id bigint, mask integer)
      where e.id = n.id $q$
    using given.narrowed;
  end if;

  if given.added is not null then
    -- Not within the insert, where each search would pass over the entries that went in before it.
    next_orders := array_fill(0, array[cardinality(made_ids)]) || array(
      select coalesce((select ace_order + 1 from "sample_sharing".acl_entry
                       where acl_object_identity = acl.id order by ace_order desc limit 1), 0)
      from unnest(given.known) as acl (id)
    );
    insert into "sample_sharing".acl_entry
      (acl_object_identity, ace_order, sid, mask, granting, audit_success, audit_failure, expires_at, object_role)
    select row_ids[n.acl], next_orders[n.acl] + n.place, coalesce(n.sid, only_sid), n.mask, n.granting,
           n.success is true, n.failure is true, n.expires, n.role
    from json_to_recordset(given.added) as n (acl integer, place integer, sid bigint, mask integer, granting boolean,
                                              success boolean, failure boolean, expires timestamptz, role text);
  end if;

  -- The rest of the caller's transaction is not this author's doing.
  if given.author <> '' then perform set_config('kysely_acl.author', coalesce(author_before, ''), true); end if;
  return made_ids::text;
end $_$;

CREATE FUNCTION sample_sharing.acl_sequence_of(table_name name) RETURNS regclass
    LANGUAGE plpgsql STABLE
    AS $$
declare
  relation regclass := format('%I.%I', 'sample_sharing', table_name);
begin
  return coalesce(
    pg_get_serial_sequence(relation::text, 'id')::regclass,
    (select used.refobjid::regclass
     from pg_catalog.pg_attrdef d
     join pg_catalog.pg_attribute a on (a.attrelid, a.attnum) = (d.adrelid, d.adnum) and a.attname = 'id'
     join pg_catalog.pg_depend used on used.classid = 'pg_catalog.pg_attrdef'::regclass and used.objid = d.oid
     join pg_catalog.pg_sequence on seqrelid = used.refobjid and used.refclassid = 'pg_catalog.pg_class'::regclass
     where d.adrelid = relation
     limit 1)
  );
end $$;

CREATE FUNCTION sample_sharing.acl_shown(object bigint) RETURNS text
    LANGUAGE sql STABLE
    AS $$
  select class || ':' || object_id_identity
  from "sample_sharing".acl_object_identity o join "sample_sharing".acl_class c on c.id = object_id_class
  where o.id = object
$$;

CREATE FUNCTION sample_sharing.acl_sid_key(principal boolean, name text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select case when principal then 'principal:' else 'authority:' end || name $$;

CREATE FUNCTION sample_sharing.acl_sids_on(acl bigint, is_principal boolean, is_granting boolean, after bigint, wanted integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  sids    bigint[] := '{}';
  here    bigint := after;
  of_kind bigint;
begin
  while cardinality(sids) < wanted loop
    select sid into here from "sample_sharing".acl_entry
    where acl_object_identity = acl and granting = is_granting and sid > here and "sample_sharing".acl_is_live(expires_at)
    order by acl_object_identity, granting, sid limit 1;
    -- The row comparison keeps the planner to the index on both columns.
    select id into of_kind from "sample_sharing".acl_sid
    where (principal, id) >= (is_principal, here) and principal <= is_principal
    order by principal, id limit 1;
    exit when of_kind is null;
    if of_kind = here then sids := sids || here; else here := of_kind - 1; end if;
  end loop;
  return sids;
end $$;

CREATE FUNCTION sample_sharing.acl_sieve(question sample_sharing.acl_prepared_question, id_type text, parent_type text, tracking jsonb) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  recorded jsonb;
  parents  bigint[] := '{}';
begin
  if tracking is not null then
    select value::jsonb -> 'tracked' -> (select class from "sample_sharing".acl_class where id = question.class) into recorded
    from "sample_sharing".acl_settings where singleton;
  end if;
  if question.type_wide or (recorded || tracking = recorded or tracking is null) is not true then
    return '{-9223372036854775808}';
  end if;

  if parent_type is not null then
    question.class := (select id from "sample_sharing".acl_class where class = parent_type);
    parents := "sample_sharing".acl_granted_parents(question);
  end if;
  if id_type = 'integer' then
    return "sample_sharing".acl_edges(array(select number from "sample_sharing".acl_granted_ids(question, parents)));
  elsif id_type = 'uuid' then
    return "sample_sharing".acl_edges(array(select uuid_hash_extended(uuid, 0) from "sample_sharing".acl_granted_ids(question, parents)));
  end if;
  return "sample_sharing".acl_edges(array(select hashtextextended(identity collate "C", 0)
                                  from "sample_sharing".acl_granted_ids(question, parents)));
end $$;

CREATE FUNCTION sample_sharing.acl_sifting_question(VARIADIC questions sample_sharing.acl_prepared_question[]) RETURNS sample_sharing.acl_prepared_question
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  question "sample_sharing".acl_prepared_question;
  parents  bigint[];
begin
  foreach question in array questions loop
    if question.type_wide then return question; end if;
    parents := parents || "sample_sharing".acl_granted_parents(question);
  end loop;
  question.granted := array(select unnest(parents) order by 1);
  return question;
end $$;

CREATE FUNCTION sample_sharing.acl_sorted_contains(sorted bigint[], id bigint) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select (sorted[width_bucket(id, sorted)] = id) is true $$;

CREATE FUNCTION sample_sharing.acl_start_write() RETURNS json
    LANGUAGE plpgsql
    AS $$
declare
  settings text;
begin
  select value into settings from "sample_sharing".acl_settings;
  return json_build_object(
    'settings', settings,
    'now', extract(epoch from statement_timestamp()) * 1000,
    'xid', pg_current_xact_id()::text,
    'snapshot', pg_current_snapshot()::text,
    'isolation', current_setting('transaction_isolation'),
    'unflushed', current_setting('synchronous_commit') = 'off',
    'before', json_build_object('kysely_acl.author', current_setting('kysely_acl.author', true),
                                'array_nulls', current_setting('array_nulls')),
    'exact', set_config('kysely_acl.exact_history', 'on', true)
  );
end $$;

CREATE FUNCTION sample_sharing.acl_survey(schema_name text, table_name text, column_name text) RETURNS json
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
begin
  return json_build_object(
    'objects', (select reltuples from pg_catalog.pg_class
                where oid = (select typrelid from pg_catalog.pg_type where oid = pg_typeof(null::"sample_sharing".acl_object_identity))),
    'partitions', case when exists (select from pg_catalog.pg_class where relname = table_name::name and relkind = 'p')
                    then "sample_sharing".acl_count_partitions(schema_name, table_name, column_name) else 0 end,
    'version', current_setting('server_version_num')::integer,
    'hasTypeWide', exists (select from "sample_sharing".acl_class where starts_with(class collate "C", "sample_sharing".acl_type_wide_class(''))),
    'settings', (select value::text from "sample_sharing".acl_settings where singleton));
end $$;

CREATE FUNCTION sample_sharing.acl_take_locks(names text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  insert into "sample_sharing".acl_lock as l (name) select distinct unnest(names) order by 1
  on conflict (name) do update set turn = l.turn + 1;
end $$;

CREATE FUNCTION sample_sharing.acl_take_notes(noted_type text) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  noted record;
begin
  with notes as (
    delete from "sample_sharing".acl_pending
    where xid = pg_current_xact_id() and type = noted_type and depth >= pg_trigger_depth()
    returning *
  ), moves as (
    select old_id, new_id from notes where is_intent except select old_id, new_id from notes where not is_intent
  ), pairs as (
    -- With `is true` these are hashed tests. As joins, their plan would be made for a few rows.
    select * from moves
    where old_id in (select old_id from notes where new_id is null) is true
      and new_id in (select new_id from notes where old_id is null) is true
  )
  select array(select old_id from notes where new_id is null except all select old_id from pairs) as deleted,
         array(select new_id from notes where old_id is null except all select new_id from pairs) as inserted,
         array_agg(old_id) as old_ids, array_agg(new_id) as new_ids
    into noted
  from (select * from pairs union select old_id, new_id from notes where not is_intent and old_id || new_id is not null) updated;

  if noted.deleted <> '{}' then perform "sample_sharing".acl_rows_changed(noted_type, noted.deleted, null); end if;
  if noted.old_ids is not null then perform "sample_sharing".acl_rows_changed(noted_type, noted.old_ids, noted.new_ids); end if;
  for part in 0..(cardinality(noted.inserted) + 19999) / 20000 - 1 loop
    perform "sample_sharing".acl_rows_changed(noted_type, null, noted.inserted[part * 20000 + 1:(part + 1) * 20000]);
  end loop;
end $$;

CREATE FUNCTION sample_sharing.acl_text_ids(question sample_sharing.acl_prepared_question) RETURNS text[]
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_sharing".acl_granted_parents(question);
begin
  if question.type_wide then
    return array(select object_id_identity::text from "sample_sharing".acl_object_identity where object_id_class = question.class);
  end if;
  return array(select identity from "sample_sharing".acl_granted_ids(question, parents));
end $$;

CREATE FUNCTION sample_sharing.acl_tracking() RETURNS jsonb
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select E'{"tables":{"Sheet":{"schemaName":"sample_sharing","tableName":"sheet","label":"sample_sharing.sheet","table":"\u005c"sample_sharing\u005c".\u005c"sheet\u005c"","id":"\u005c"id\u005c"","idType":"integer","identity":"t.\u005c"id\u005c"::text","row":"row(t.\u005c"id\u005c"::text, case when t.\u005c"up\u005c" is not null then \u0027Sheet\u0027 end, case when t.\u005c"up\u005c" is not null then t.\u005c"up\u005c"::text end, nullif(t.\u005c"owner\u005c"::text collate \u005c"default\u005c", \u0027\u0027), t.\u005c"open\u005c" is true)::\u005c"sample_sharing\u005c".acl_tracked_row","strays":"from (select object_id_identity::text collate \u005c"C\u005c" from \u005c"sample_sharing\u005c".acl_object_identity where object_id_class = (select id from \u005c"sample_sharing\u005c".acl_class where class = \u0027Sheet\u0027) except select t.\u005c"id\u005c"::text collate \u005c"C\u005c" from \u005c"sample_sharing\u005c".\u005c"sheet\u005c" t) gone (identity), lateral (select * from \u005c"sample_sharing\u005c".acl_object_identity where object_id_identity::text collate \u005c"C\u005c" = gone.identity and object_id_class + 0 = (select id from \u005c"sample_sharing\u005c".acl_class where class = \u0027Sheet\u0027) offset 0) o","mayCycle":true,"parentTypes":true,"owner":"owner","admin":"ROLE_ACL_ADMIN"}},"parentTypes":["Sheet"],"java":{"Sheet":"java.lang.Long"},"sequence":"sample_sharing.acl_object_identity_id_seq"}'::jsonb $$;

CREATE FUNCTION sample_sharing.acl_truncating(type text, partition regclass) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET row_security TO 'off'
    SET jit TO 'off'
    AS $$
declare
  ids text[];
begin
  if partition is not null then
    execute format('select array(select %s::text from only %s)', "sample_sharing".acl_tracking() -> 'tables' -> type ->> 'id', partition) into ids;
    perform "sample_sharing".acl_drop("sample_sharing".acl_ids_of(type, ids));
    return;
  end if;
  perform "sample_sharing".acl_drop_strays(type);
  if not "sample_sharing".acl_keeps_snapshot() then return; end if;
  -- TRUNCATE also removes rows that the snapshot cannot see. A foreign key sees their ACLs, so this tries one.
  begin
    delete from "sample_sharing".acl_class c
    where class = type and not exists (select from "sample_sharing".acl_object_identity where object_id_class = c.id);
    raise sqlstate 'KA000';
  exception
    when sqlstate 'KA000' then null;
    when foreign_key_violation then
      raise serialization_failure using message = 'could not serialize access: rows were inserted since this transaction began';
  end;
end $$;

CREATE FUNCTION sample_sharing.acl_type_wide_class(type text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select 'kysely-acl:every:' || type $$;

CREATE FUNCTION sample_sharing.acl_typed_ids(question sample_sharing.acl_prepared_question, parents bigint[], most integer, sample anyelement) RETURNS anyarray
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $_$
declare
  ids alias for $0;
begin
  if pg_typeof(sample) = 'bigint'::regtype then
    ids := array(select number from "sample_sharing".acl_granted_ids(question, parents) limit most + 1);
  elsif pg_typeof(sample) = 'uuid'::regtype then
    ids := array(select uuid from "sample_sharing".acl_granted_ids(question, parents) limit most + 1);
  else
    ids := array(select identity from "sample_sharing".acl_granted_ids(question, parents) limit most + 1);
  end if;
  return case when cardinality(ids) > most then null else array_remove(ids, null) end;
end $_$;

CREATE FUNCTION sample_sharing.acl_undenied_children(parents bigint[], classes bigint[], denied bigint[]) RETURNS TABLE(id bigint, identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$ select * from "sample_sharing".acl_inheriting_children(parents, classes) where id not in (select unnest(denied)) $$;

CREATE FUNCTION sample_sharing.acl_unless_type_wide(question sample_sharing.acl_prepared_question, tracking jsonb) RETURNS sample_sharing.acl_prepared_question
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    AS $$
begin
  if question.type_wide is not true then return question; end if;
  if tracking is null then
    raise exception 'The first entry on every(type) was made after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  elsif (select value::jsonb -> 'tracked' from "sample_sharing".acl_settings where singleton) @> tracking is not true then
    raise exception 'The tracking of the table was changed after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  end if;
  return question;
end $$;

CREATE FUNCTION sample_sharing.acl_unseen_keys(since pg_snapshot, snapshot pg_snapshot, standby boolean) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  -- A standby's snapshots list no running transactions, so there all from xmin on count as unseen.
  horizon xid8 := case when standby then pg_snapshot_xmin(since) else pg_snapshot_xmax(since) end;
  change  record;
  unseen  text[] := '{}';
begin
  for change in
    -- Rows beyond this snapshot can only have come from another server, in a dump.
    select keys, pruned_to from "sample_sharing".acl_change where xid >= horizon and xid < pg_snapshot_xmax(snapshot)
    union all
    select keys, pruned_to from "sample_sharing".acl_change where xid = any(array(select pg_snapshot_xip(since)))
  loop
    unseen := unseen || change.keys;
    if change.keys is null or change.pruned_to >= pg_snapshot_xmin(since) or cardinality(unseen) > 20000 then
      return null;
    end if;
  end loop;
  return unseen;
end $$;

CREATE FUNCTION sample_sharing.acl_uuid(id text) RETURNS uuid
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $$
begin
  return case when id collate "C" like '________-____-____-____-____________' and id collate "C" !~ '[^0-9a-f-]'
                   and octet_length(replace(id collate "C", '-', '')) = 32 then id::uuid end;
end $$;

CREATE FUNCTION sample_sharing.acl_uuid_ids(question sample_sharing.acl_prepared_question) RETURNS uuid[]
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_sharing".acl_granted_parents(question);
begin
  if question.type_wide then
    return array_remove(array(select "sample_sharing".acl_uuid(unnest("sample_sharing".acl_text_ids(question)))), null);
  end if;
  return array_remove(array(select uuid from "sample_sharing".acl_granted_ids(question, parents)), null);
end $$;

CREATE FUNCTION sample_sharing.acl_vacate(type text, ids text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
declare
  stale bigint[] := "sample_sharing".acl_ids_of(type, ids);
begin
  if stale = '{}' then return; end if;
  -- The lock fails a snapshot that still shows a deleted row, which would otherwise count as a second one.
  ids := array(select object_id_identity::text from "sample_sharing".acl_object_identity where id = any(stale) order by id for update);
  perform "sample_sharing".acl_require_distinct(type, "sample_sharing".acl_rows(type, ids, true)), "sample_sharing".acl_replaced(type, ids);
  perform "sample_sharing".acl_drop(stale);
end $$;

CREATE FUNCTION sample_spring.acl_access_of(holder bigint, type text, from_part integer, from_class bigint, from_acl bigint, wanted integer) RETURNS TABLE(part integer, acl_class bigint, acl bigint)
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_sort TO 'off'
    SET jit TO 'off'
    AS $$
declare
  classes bigint[] := array(select id from "sample_spring".acl_class where class in (type, "sample_spring".acl_type_wide_class(type)));
  only_of bigint := (select id from "sample_spring".acl_class where class = type);
  counted integer;
begin
  if type is not null and classes = '{}' then return; end if;
  if from_part = 0 then
    return query
      select 0, object_id_class, id from "sample_spring".acl_object_identity
      where owner_sid = holder and (object_id_class, id) >= (coalesce(only_of, from_class), from_acl)
        and object_id_class <= case when type is null then 9223372036854775807 else only_of end
      order by owner_sid, object_id_class, id limit wanted;
    get diagnostics counted = row_count;
    wanted := wanted - counted;
    from_acl := -9223372036854775807;
  end if;
  return query
    select 1, 0::bigint, e.object
    from (select distinct on ("sample_spring".acl_indexed(acl_object_identity)) acl_object_identity as object
          from "sample_spring".acl_entry
          where sid = holder and "sample_spring".acl_indexed(acl_object_identity) >= from_acl and "sample_spring".acl_is_live(expires_at)
          order by "sample_spring".acl_indexed(acl_object_identity)) e
    where type is null or (select object_id_class from "sample_spring".acl_object_identity where id = e.object) = any(classes)
    limit wanted;
end $$;

CREATE FUNCTION sample_spring.acl_access_to(type text, identity text, from_level integer, from_pass integer, from_sid bigint, wanted integer) RETURNS TABLE(level integer, pass integer, acl bigint, holder bigint, is_owner boolean, is_granting boolean)
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_sort TO 'off'
    SET jit TO 'off'
    AS $$
declare
  lowest constant bigint := -9223372036854775807;
  here   record;
  sids   bigint[];
  above  bigint := (select id from "sample_spring".acl_object_identity
                    where object_id_identity::text collate "C" = identity
                      and object_id_class + 0 = (select id from "sample_spring".acl_class where class = type));
  owned  jsonb := (select value -> 'ownerHas' from "sample_spring".acl_settings where singleton);
begin
  acl := (select id from "sample_spring".acl_object_identity
          where object_id_class = (select id from "sample_spring".acl_class where class = "sample_spring".acl_type_wide_class(type))
            and object_id_identity = '0');
  -- One level past the limit is enough to notice a cycle or a tree that is too deep.
  for step in 0..1001 loop
    level := step;
    if step > 0 then
      exit when above is null;
      acl := above;
    end if;
    continue when acl is null;
    select case when entries_inheriting then parent_object end as parent, owner_sid,
           owned ? (select class from "sample_spring".acl_class where id = object_id_class) as owner_counts,
           (select principal from "sample_spring".acl_sid where id = owner_sid) as owner_is_principal
      into here
    from "sample_spring".acl_object_identity where id = acl;
    if step > 0 then above := here.parent; end if;
    if step = 1001 then return next; end if;
    continue when step < from_level or step = 1001;

    for each_pass in case when step = from_level then from_pass else 0 end..5 loop
      pass := each_pass;
      is_owner := pass % 3 = 1;
      is_granting := pass % 3 > 0;
      sids := case
        when not is_owner then "sample_spring".acl_sids_on(
          acl, pass < 3, is_granting, case when (step, pass) = (from_level, from_pass) then from_sid - 1 else lowest end, wanted)
        when here.owner_counts and here.owner_is_principal = (pass < 3) then array[here.owner_sid]
        else '{}'
      end;
      foreach holder in array sids loop
        return next;
      end loop;
      wanted := wanted - cardinality(sids);
      if wanted <= 0 then return; end if;
    end loop;
  end loop;
end $$;

CREATE FUNCTION sample_spring.acl_allows(question sample_spring.acl_prepared_question, identity text) RETURNS boolean
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  chain bigint[];
  here  bigint;
  above bigint;
begin
  if question.type_wide is not null then return question.type_wide; end if;
  select id, case when entries_inheriting then parent_object end into here, above
  from "sample_spring".acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = question.class;

  for level in 1..1000 loop
    exit when here is null;
    if question.granted is null then chain := chain || here;
    elsif "sample_spring".acl_sorted_contains(question.granted, here) then return true;
    elsif "sample_spring".acl_sorted_contains(question.denied, here) then return false;
    end if;
    if level > 1 then
      select parent_object into above from "sample_spring".acl_object_identity where id = here and entries_inheriting;
    end if;
    here := above;
  end loop;

  if chain is null then return false; end if;
  return coalesce((
    select v.granted
    from "sample_spring".acl_own_verdicts(question.sids, question.masks, question.spring, question.roles, question.owned,
                                   false, chain) v
    order by array_position(chain, v.object)
    limit 1
  ), false);
end $$;

CREATE FUNCTION sample_spring.acl_allows_every(schema_version integer, caller text, authorities text[], meaning text, masks integer[], type text) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  perform from "sample_spring".acl_class where class = "sample_spring".acl_type_wide_class(type);
  if not found then return false; end if;
  return ("sample_spring".acl_question_for(schema_version, caller, authorities, meaning, masks, type, 0)).type_wide is true;
end $$;

CREATE FUNCTION sample_spring.acl_ask(caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer DEFAULT NULL::integer) RETURNS sample_spring.acl_prepared_question
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  raise exception 'The upgrade of the ACL schema was finished, and kysely-acl 1.0.0 is locked out. Upgrade the package.'
    using errcode = 'KA001';
end $$;

CREATE FUNCTION sample_spring.acl_caller_sids(caller text, authorities text[]) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  -- With the casts, a plan that was made for a tiny table cannot go through all SIDs of one kind.
  sids bigint[] := (select id from "sample_spring".acl_sid where sid = caller and principal::integer = 1) || array(
    select (select id from "sample_spring".acl_sid where sid = presented and principal::integer = 0) from unnest(authorities) presented
  );
begin
  perform from "sample_spring".acl_membership where member = any(sids) limit 1;
  if not found then return sids; end if;
  -- A SID may come twice. Its first place is the one that counts.
  return sids || array(
    with recursive reached (id) as (
      select authority from "sample_spring".acl_membership where member = any(sids) and "sample_spring".acl_is_live(expires_at)
      union
      select unnest(array(select authority from "sample_spring".acl_membership
                          where member = reached.id and "sample_spring".acl_is_live(expires_at)))
      from reached
    )
    -- By code point, whatever the database's encoding.
    select id from reached order by (select convert_to(sid, 'UTF8') from "sample_spring".acl_sid where id = reached.id)
  );
end $$;

CREATE FUNCTION sample_spring.acl_candidates(type text, identity text, bits integer, roles text[], owned_types text[], after_authority boolean, after_name text, effort integer) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
      select (select id from "sample_spring".acl_object_identity
              where object_id_identity::text collate "C" = start.id_text
                and object_id_class + 0 = (select id from "sample_spring".acl_class where class = start.class_name))
      from (values (type, identity), ("sample_spring".acl_type_wide_class(type), '0')) start (class_name, id_text)
      union
      select (select parent_object from "sample_spring".acl_object_identity where id = up.id and entries_inheriting) from up
    )
    select id from up
  );

  holders := array(
    select owner_sid from "sample_spring".acl_object_identity
    where id = any(chain) and object_id_class + 0 = any(array(select id from "sample_spring".acl_class where class = any(owned_types)))
    union all
    (select sid from "sample_spring".acl_entry
     where acl_object_identity = any(chain)
       and granting and (mask & bits <> 0 or object_role = any(roles)) is true and "sample_spring".acl_is_live(expires_at)
     limit most)
  );

  -- Counting the direct members first costs a tenth of collecting them.
  if cardinality(holders) < most
     and not exists (select from (select from "sample_spring".acl_membership where authority = any(holders)
                                  order by authority offset most limit 1) beyond) then
    candidates := array(
      with recursive down (id, through) as (
        select unnest(holders), null::bigint
        union
        -- As in acl_memberships_from. Without the order, the planner would read all memberships where most are of one role.
        select m.*
        from (select array_agg(id) as ids from (select id from down) latest) level,
             lateral (select member, authority from "sample_spring".acl_membership
                      where authority = any(level.ids) and "sample_spring".acl_is_live(expires_at)
                      order by authority limit most) m
      )
      select id from down limit most
    );
  end if;

  if candidates is null or cardinality(candidates) = most then
    stretch := array(
      select id from "sample_spring".acl_sid
      where (not principal, sid::text collate "C") > (after_authority, after_name)
      order by not principal, sid::text collate "C"
      limit effort
    );
    last_seen := (select json_build_array(principal, sid) from "sample_spring".acl_sid where id = stretch[effort]);
    candidates := array(
      with recursive reached as materialized (
        select * from "sample_spring".acl_memberships_from(stretch)
      ), down (id) as (
        select unnest(holders)
        union
        -- There were too many grants to read, so look for those of these SIDs.
        select sid from "sample_spring".acl_entry
        where cardinality(holders) >= most
          and sid = any(stretch || array(select distinct authority from reached))
          and "sample_spring".acl_indexed(acl_object_identity) = any(chain)
          and (granting and (mask & bits <> 0 or object_role = any(roles))) is true and "sample_spring".acl_is_live(expires_at)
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
    from (select principal, sid::text collate "C" from "sample_spring".acl_sid where id = any(candidates) offset 0) one (principal, name)
    where (not principal, name) > (after_authority, after_name)
  );
end $$;

CREATE FUNCTION sample_spring.acl_canonical(id text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $$ begin return case when "sample_spring".acl_is_uuid(id) then lower(id collate "C") else id end; end $$;

CREATE FUNCTION sample_spring.acl_changes(known_origin text, since pg_snapshot) RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
declare
  snapshot pg_snapshot := pg_current_snapshot();
  standby  boolean := pg_is_in_recovery();
  -- After a restart, a failover or a restore, the same transaction ids may stand for other transactions.
  origin   text := concat(case when standby then 's' else 'p' end, pg_typeof(null::"sample_spring".acl_change)::oid, ' ',
                          "sample_spring".acl_incarnation());
  keys     text[] := '{}';
  settings text;
begin
  if origin is distinct from known_origin
     or pg_snapshot_xmax(snapshot) < pg_snapshot_xmax(since) or pg_snapshot_xmin(snapshot) < pg_snapshot_xmin(since) then
    keys := null;
    -- A restore loads the rows first and makes the triggers last. Until then, no call may build on another.
    if not "sample_spring".acl_is_logging() then origin := concat(origin, ' ', gen_random_uuid()); end if;
  elsif standby or snapshot::text <> since::text then
    keys := "sample_spring".acl_unseen_keys(since, snapshot, standby);
  end if;
  if keys is null then settings := (select value from "sample_spring".acl_settings); end if;
  return concat('["', origin, '","', snapshot, '",', extract(epoch from statement_timestamp()) * 1000, ',',
                coalesce(to_json(keys), 'null'), ',', coalesce(to_json(settings), 'null'), ',',
                to_json(pg_current_xact_id_if_assigned() is not null), ']');
end $$;

CREATE FUNCTION sample_spring.acl_classes_above(class bigint) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  return array(
    with recursive above (id) as (
      select parent_class from "sample_spring".acl_nesting where child_class = class
      union
      select unnest(array(select parent_class from "sample_spring".acl_nesting where child_class = above.id)) from above
    )
    select id from above
  );
end $$;

CREATE FUNCTION sample_spring.acl_clock(now timestamp with time zone DEFAULT clock_timestamp()) RETURNS timestamp with time zone
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select now $$;

CREATE FUNCTION sample_spring.acl_count_partitions(schema_name text, table_name text, column_name text) RETURNS integer
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  relation oid := coalesce(
    (select oid from pg_catalog.pg_class
     where relname = table_name::name and relnamespace = (select oid from pg_catalog.pg_namespace where nspname = schema_name::name)),
    to_regclass(quote_ident(table_name)),
    (select oid from pg_catalog.pg_class where relname = table_name::name limit 1));
begin
  perform from pg_catalog.pg_partitioned_table
  join pg_catalog.pg_attribute on attrelid = partrelid and attnum = partattrs[0]
  where partrelid = relation and partnatts = 1 and attname = column_name::name;
  if not found then return 0; end if;
  return (select count(*) from pg_catalog.pg_inherits where inhparent = relation);
end $$;

CREATE TABLE sample_spring.acl_entry (
    id bigint NOT NULL,
    acl_object_identity bigint NOT NULL,
    ace_order integer NOT NULL,
    sid bigint NOT NULL,
    mask integer NOT NULL,
    granting boolean NOT NULL,
    audit_success boolean NOT NULL,
    audit_failure boolean NOT NULL,
    expires_at timestamp with time zone,
    object_role text COLLATE pg_catalog."C"
);

CREATE FUNCTION sample_spring.acl_draft_entry(e sample_spring.acl_entry) RETURNS text
    LANGUAGE sql STABLE
    AS $$
  select concat(e.id, ' ', "sample_spring".acl_entry_text(e.acl_object_identity, e.sid, e.mask, e.granting, e.ace_order,
                                                     e.audit_success, e.audit_failure, e.expires_at, e.object_role))
$$;

CREATE FUNCTION sample_spring.acl_draft_object(id bigint, parent bigint, owner bigint, inherits boolean) RETURNS text
    LANGUAGE sql STABLE
    AS $$ select concat(id, ' ', parent, ' ', owner, ' ', inherits) $$;

CREATE FUNCTION sample_spring.acl_edges(keys bigint[]) RETURNS bigint[]
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
begin
  return array_remove(array(select unnest(array[key, nullif(key, 9223372036854775807) + 1])
                            from (select distinct unnest(keys) order by 1) sorted (key) where key is not null), null);
end $$;

CREATE FUNCTION sample_spring.acl_end_memberships() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if tg_table_schema <> 'sample_spring' or tg_table_name <> 'acl_sid' then raise insufficient_privilege; end if;
  if exists (select from "sample_spring".acl_membership where member = old.id)
     or exists (select from "sample_spring".acl_membership where authority = old.id) then
    delete from "sample_spring".acl_membership where member = old.id or authority = old.id;
  end if;
  return old;
end $$;

CREATE FUNCTION sample_spring.acl_entries_of(sids bigint[], objects bigint[]) RETURNS SETOF text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select "sample_spring".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                   audit_success, audit_failure, expires_at, object_role)
  from "sample_spring".acl_entry
  where sid = any(sids) and "sample_spring".acl_indexed(acl_object_identity) = any(objects) and "sample_spring".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_spring.acl_entries_on(acl bigint, holder bigint) RETURNS SETOF sample_spring.acl_entry
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select * from "sample_spring".acl_entry
  where sid = holder and "sample_spring".acl_indexed(acl_object_identity) = acl and "sample_spring".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_spring.acl_entry_fields(object bigint, sid bigint, mask integer, granting boolean, ace_order integer, audit_success boolean, audit_failure boolean, expires_at timestamp with time zone) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select null::text $$;

CREATE FUNCTION sample_spring.acl_entry_text(object bigint, sid bigint, mask integer, granting boolean, ace_order integer, audit_success boolean, audit_failure boolean, expires_at timestamp with time zone, object_role text) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
  select concat(object, ' ', sid, ' ', mask, ' ', granting, ' ', ace_order, ' ', audit_success, audit_failure, ' ',
                extract(epoch from expires_at), ' ' || object_role)
$$;

CREATE FUNCTION sample_spring.acl_estimate(question sample_spring.acl_prepared_question, exact_below integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  classes  bigint[] := "sample_spring".acl_classes_above(question.class);
  level    bigint[];
  sampling boolean;
  step     integer;
  leaves   integer;
  weight   double precision;
  total    double precision;
  above    double precision;
begin
  if question.granted is null or question.type_wide then return array[10 * exact_below, 10 * exact_below]; end if;

  foreach sampling in array array[true, false] loop
    level := question.granted;
    weight := 1;
    total := cardinality(level);
    above := total;
    for depth in 1..999 loop
      exit when level = '{}';
      if sampling and depth > 1 and cardinality(level) > 80 then
        step := cardinality(level) / 12;
        weight := weight * step;
        level := array(select level[place] from generate_series(step, cardinality(level), step) place);
      end if;
      leaves := (
        select count(*)
        from (select from "sample_spring".acl_inheriting_children(level, array[question.class]) limit exact_below) child
      );
      total := total + weight * leaves;
      -- A count that was cut short says only "many".
      if leaves = exact_below then return array[10 * total, above]; end if;
      exit when total >= exact_below and leaves > 0;
      level := array(
        select id from "sample_spring".acl_undenied_children(level, classes, question.denied)
        where not "sample_spring".acl_sorted_contains(question.granted, id) limit exact_below
      );
      total := total + weight * cardinality(level);
      above := above + weight * cardinality(level);
    end loop;
    exit when weight = 1 or total >= exact_below;
  end loop;
  return array[total, above];
end $$;

CREATE FUNCTION sample_spring.acl_find_objects(types text[], ids text[]) RETURNS TABLE(place bigint, identity text, id bigint, class bigint)
    LANGUAGE sql STABLE
    AS $$
  select given.place, given.identity, o.id, o.object_id_class
  from unnest(types, ids) with ordinality as given (type, identity, place)
  left join lateral (select id from "sample_spring".acl_class
                     where class = given.type and class::text collate "C" = given.type offset 0) c on true
  left join lateral (select id, object_id_class from "sample_spring".acl_object_identity
                     where object_id_identity::text collate "C" = given.identity and object_id_class + 0 = c.id
                     offset 0) o on true
$$;

CREATE FUNCTION sample_spring.acl_granted_ids(question sample_spring.acl_prepared_question, parents bigint[]) RETURNS TABLE(identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select * from "sample_spring".acl_ids_of_class(question.granted, question.class)
  union all
  select identity, number, uuid from "sample_spring".acl_undenied_children(parents, array[question.class], question.denied)
$$;

CREATE FUNCTION sample_spring.acl_granted_parents(question sample_spring.acl_prepared_question, most integer DEFAULT NULL::integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  classes bigint[] := "sample_spring".acl_classes_above(question.class);
  level   bigint[] := question.granted;
  parents bigint[] := '{}';
begin
  for depth in 1..999 loop
    exit when level = '{}';
    parents := parents || level;
    level := array(select id from "sample_spring".acl_undenied_children(level, classes, question.denied)
                   where not "sample_spring".acl_sorted_contains(question.granted, id) limit most + 1);
    most := most - cardinality(level);
    if most < 0 then return null; end if;
  end loop;
  return parents;
end $$;

CREATE FUNCTION sample_spring.acl_has_numeric_ids() RETURNS boolean
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return pg_typeof((select object_id_identity from "sample_spring".acl_object_identity where false))
         not in ('text'::regtype, 'varchar'::regtype);
end $$;

CREATE FUNCTION sample_spring.acl_holds_any_mask(held integer, masks integer[]) RETURNS boolean
    LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE
    AS $$
declare
  mask integer;
begin
  foreach mask in array masks loop
    if held & mask = mask then return true; end if;
  end loop;
  return false;
end $$;

CREATE FUNCTION sample_spring.acl_ids_of_class(objects bigint[], class bigint) RETURNS TABLE(identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select object_id_identity::text, "sample_spring".acl_integer(object_id_identity::text), "sample_spring".acl_uuid(object_id_identity::text)
  from "sample_spring".acl_object_identity
  where id = any(objects) and object_id_class + 0 = class
$$;

CREATE FUNCTION sample_spring.acl_incarnation() RETURNS text
    LANGUAGE plpgsql STABLE
    AS $$
declare
  started numeric := extract(epoch from pg_postmaster_start_time());
begin
  if not pg_is_in_recovery() then
    begin
      return concat(started, ' ', pg_last_wal_replay_lsn());
    exception when others then
      -- Amazon Aurora refuses the functions on the write-ahead log, so there the statistics have to tell.
    end;
  end if;
  return concat(started, ' ', case when current_setting('server_version_num')::integer >= 150000
                                   then extract(epoch from pg_stat_get_bgwriter_stat_reset_time()) end);
end $$;

CREATE FUNCTION sample_spring.acl_indexed(id bigint) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 100000 PARALLEL SAFE
    AS $$ begin return id; end $$;

CREATE FUNCTION sample_spring.acl_inheriting_children(parents bigint[], classes bigint[]) RETURNS TABLE(id bigint, identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select id, object_id_identity::text, "sample_spring".acl_integer(object_id_identity::text), "sample_spring".acl_uuid(object_id_identity::text)
  from "sample_spring".acl_object_identity
  where object_id_class = any(classes) and "sample_spring".acl_indexed(parent_object) = any(parents)
    and parent_object is not null and entries_inheriting
$$;

CREATE FUNCTION sample_spring.acl_integer(id text) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $_$
begin
  return case
    -- Most ids, without the cost of a regular expression.
    when octet_length(id) < 19 and id collate "C" >= '1' and octet_length(ltrim(id, '0123456789')) = 0 then id::bigint
    when id collate "C" !~ '^(0|-?[1-9][0-9]{0,18})$' then null
    when id::numeric between -9223372036854775808 and 9223372036854775807 then id::bigint
  end;
end $_$;

CREATE FUNCTION sample_spring.acl_integer_edges(question sample_spring.acl_prepared_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    SET enable_sort TO 'off'
    AS $$
declare
  parents    bigint[] := "sample_spring".acl_granted_parents(question);
  edges      bigint[] := '{}';
  block      bigint;
  bits       bigint;
  flips      bigint;
  place      integer;
  used       integer := 0;
begin
  if question.type_wide then return '{-9223372036854775808}'; end if;
  -- One bit for each id in a block of 64, then an edge wherever a bit differs from the one below it.
  for block, bits in
    -- Taking the denied out at the end spares each of the many children a test.
    select high, bit_or(granted) & ~bit_or(denied)
    from (
      select number >> 6, bit_or(1::bigint << (number & 63)::integer), 0::bigint
      -- With the offset, each number comes from the index instead of being worked out again.
      from (select number from "sample_spring".acl_inheriting_children(parents, array[question.class]) offset 0) child
      group by 1
      union all
      select number >> 6, 1::bigint << (number & 63)::integer, 0 from "sample_spring".acl_ids_of_class(question.granted, question.class)
      union all
      select number >> 6, 0, 1::bigint << (number & 63)::integer from "sample_spring".acl_ids_of_class(question.denied, question.class)
      offset 0
    ) parts (high, granted, denied)
    where high is not null
    group by 1
    order by 1
  loop
    if bits = -1 and edges[used] = block << 6 and block < 9223372036854775807 >> 6 then
      -- The run goes on through the whole block.
      edges[used] := (block + 1) << 6;
      continue;
    end if;
    flips := bits # (bits << 1);
    if flips & 1 = 1 and edges[used] = block << 6 then
      -- The run goes on from the block before.
      used := used - 1;
      flips := flips # 1;
    end if;
    while flips <> 0 loop
      -- The top bit is the sign, and subtracting from it would overflow.
      place := case when flips = 1::bigint << 63 then 63 else bit_count((~flips & (flips - 1))::bit(64)) end;
      used := used + 1;
      edges[used] := (block << 6) + place;
      flips := flips # (1::bigint << place);
    end loop;
    if bits < 0 and block < 9223372036854775807 >> 6 then
      used := used + 1;
      edges[used] := (block + 1) << 6;
    end if;
  end loop;
  return edges[:used];
end $$;

CREATE FUNCTION sample_spring.acl_integer_ids(question sample_spring.acl_prepared_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_spring".acl_granted_parents(question);
begin
  if question.type_wide then
    return array_remove(array(select "sample_spring".acl_integer(unnest("sample_spring".acl_text_ids(question)))), null);
  end if;
  -- An index would sort them too, and takes four times as long to.
  return array_remove(array(select number from "sample_spring".acl_granted_ids(question, parents) order by 1), null);
end $$;

CREATE FUNCTION sample_spring.acl_is_live(expires_at timestamp with time zone) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select expires_at is null or expires_at > statement_timestamp() $$;

CREATE FUNCTION sample_spring.acl_is_logging() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select not exists (
    select
    from unnest(array['acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry', 'acl_membership', 'acl_settings']) t,
         unnest(array['acl_log_insert', 'acl_log_update', 'acl_log_delete', 'acl_log_truncate']) wanted
    where (t, wanted) <> ('acl_class', 'acl_log_insert')
      and not exists (
        select
        from pg_catalog.pg_trigger
        join pg_catalog.pg_class c on c.oid = tgrelid
        join pg_catalog.pg_namespace n on n.oid = c.relnamespace
        where n.nspname = 'sample_spring' and c.relname = t::name and tgname = wanted::name and tgenabled in ('A', 'O')
          and c.relkind = 'r' and not exists (select from pg_catalog.pg_inherits where c.oid in (inhrelid, inhparent))
      )
  )
$$;

CREATE FUNCTION sample_spring.acl_is_uuid(id text) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$
  select id collate "C" like '________-____-____-____-____________' and id collate "C" !~ '[^0-9a-fA-F-]'
    and octet_length(replace(id collate "C", '-', '')) = 32
$$;

CREATE FUNCTION sample_spring.acl_keep_held_bits() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
declare
  was   jsonb := old.value;
  now   jsonb := new.value;
  moved text;
begin
  if (was ->> 'version')::integer >= 7 or (was -> 'roles', was -> 'ownerHas') is distinct from (now -> 'roles', now -> 'ownerHas') then
    return new;
  end if;
  select key into moved
  from jsonb_each_text(was -> 'permissions') permission
  where (lower(key collate "C"), value) not in (select lower(key collate "C"), value from jsonb_each_text(now -> 'permissions'))
    and exists (select from (select value from jsonb_each_text(was -> 'roles')
                             union all select value ->> 'mask' from jsonb_each(was -> 'ownerHas')) held
                where held.value::bigint & permission.value::bigint <> 0);
  if found then
    raise exception 'The permission % cannot be redefined yet, because a role or an owner holds it. Run migrate({ finishUpgrade: true }) first.', moved
      using errcode = 'KA001';
  end if;
  return new;
end $$;

CREATE FUNCTION sample_spring.acl_load(types text[], ids text[], names text[], named boolean, whole boolean) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  sids       text[] := "sample_spring".acl_load_sids(names);
  sid_ids    bigint[] := sids[:][1:1];
  settings   json := (select value from "sample_spring".acl_settings where singleton);
  -- Whose ownerships to collect: nobody's, these SIDs', or, where that is quicker to tell, everyone's.
  owners     bigint[] := case when "sample_spring".acl_owners_hold_rights(settings) then sid_ids else '{}' end;
  any_owner  boolean := "sample_spring".acl_owners_hold_rights(settings) and (whole or cardinality(sid_ids) > 32);
  class_ids  bigint[] := array(select id from "sample_spring".acl_class where class = any(types));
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
  from "sample_spring".acl_object_identity
  where object_id_identity::text collate "C" = any(ids)
    and object_id_class + 0 = any(class_ids);
  parents := above;

  -- Level by level is fastest, but may meet an ancestor again on each level.
  for depth in 1..6 loop
    exit when coalesce(cardinality(array_remove(above, null)), 0) = 0;
    select array_agg(id), array_agg(case when entries_inheriting then parent_object end),
           array_agg(array[id, owner_sid, object_id_class]) filter (where any_owner or owner_sid = any(owners))
      into level, above, more_owned
    from "sample_spring".acl_object_identity
    where id = any(above);
    objects := objects || level;
    parents := parents || above;
    owned := owned || more_owned;
  end loop;

  -- Deeper than that, the union meets each ancestor once, which also ends a cycle.
  if cardinality(array_remove(above, null)) > 0 then
    with recursive ancestor (id, parent, owner_sid, class) as (
      select id, case when entries_inheriting then parent_object end, owner_sid, object_id_class
      from "sample_spring".acl_object_identity
      where id = any(above)
      union
      select o.*
      from ancestor,
           lateral (select id, case when entries_inheriting then parent_object end, owner_sid, object_id_class
                    from "sample_spring".acl_object_identity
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
         lateral (select * from "sample_spring".acl_object_identity where id = ancestor.id limit 1) o;
    class_ids := array(select distinct unnest(classes));
  end if;

  loaded := "sample_spring".acl_load_entries(objects, sid_ids, whole);

  return json_build_object(
    'settings', settings::text,
    'sids', sids,
    'types', (select json_object_agg(id, class) from "sample_spring".acl_class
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

CREATE FUNCTION sample_spring.acl_load_entries(objects bigint[], sids bigint[], whole boolean, OUT entries text[], OUT wide bigint[]) RETURNS record
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  by_sid  bigint[] := objects;
  few     integer := 64 + 3 * cardinality(objects);
  counted integer;
begin
  if not whole and cardinality(objects) > greatest(200, 8 * cardinality(sids)) then
    -- Most callers have fewer entries in all than a large batch has objects.
    select count(*), array_agg("sample_spring".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at, object_role))
                       filter (where "sample_spring".acl_is_live(expires_at))
      into counted, entries
    from (select * from "sample_spring".acl_entry where sid = any(sids) limit cardinality(objects)) e;
    if counted < cardinality(objects) then return; end if;
  end if;

  if not whole and cardinality(sids) > 8 then
    -- Most objects have few entries, and one scan for them all costs half as much as one for each.
    select count(*), array_agg("sample_spring".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at, object_role))
                       filter (where sid in (select unnest(sids)) and "sample_spring".acl_is_live(expires_at))
      into counted, entries
    from (select * from "sample_spring".acl_entry where acl_object_identity = any(objects) limit few) e;
    if counted < few then return; end if;
  end if;
  entries := null;

  if whole or cardinality(sids) > 8 then
    with first_entries as (
      select e.*, count(*) over (partition by e.acl_object_identity) > 64 as is_wide
      from (select distinct unnest(objects)) as asked (object),
           lateral (select * from "sample_spring".acl_entry where acl_object_identity = object limit 65) e
    )
    select array_agg("sample_spring".acl_entry_text(acl_object_identity, sid, mask, granting, ace_order,
                                               audit_success, audit_failure, expires_at, object_role))
             filter (where not is_wide and "sample_spring".acl_is_live(expires_at)
                       and (whole or sid in (select unnest(sids)))),
           array_agg(distinct acl_object_identity) filter (where is_wide)
      into entries, wide
    from first_entries;
    by_sid := wide;
  end if;

  if by_sid is not null then
    entries := entries || array(select * from "sample_spring".acl_entries_of(sids, by_sid));
  end if;
end $$;

CREATE FUNCTION sample_spring.acl_load_one(type text, identity text, names text[]) RETURNS text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$ select concat(E'\n\n\n\n', value) from "sample_spring".acl_settings $$;

CREATE FUNCTION sample_spring.acl_load_relevant(objects bigint[], names text[], presented text[], OUT sids text[], OUT entries text[]) RETURNS record
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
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
      select sid from "sample_spring".acl_entry where acl_object_identity = any(objects)
      union all
      select owner_sid from "sample_spring".acl_object_identity where id = any(objects)
      limit cardinality(names)
    );
    if cardinality(mentioned) < cardinality(names) then
      select coalesce(array_agg(array[id::text, principal::text, sid, '{}']) filter (where sid = any(names)), '{}'),
             bool_or(not principal and sid::text collate "C" <> all(presented)
                     -- Unlike `exists`, this cannot be planned as a search through all memberships.
                     and id = (select authority from "sample_spring".acl_membership where authority >= s.id order by 1 limit 1))
        into sids, may_reach
      from "sample_spring".acl_sid s
      where id = any(mentioned);
    end if;
  end if;

  if sids is null or may_reach then
    held := array(select id from "sample_spring".acl_sid where sid = any(names));
    if sids is null or exists (select from "sample_spring".acl_membership where member = any(held)) then
      select array_agg(member), array_agg(authority) into members, authorities from "sample_spring".acl_memberships_from(held);
      held := held || authorities;

      if cardinality(held) > 32 then
        entries := coalesce(("sample_spring".acl_load_entries(objects, held, false)).entries, '{}');
      end if;
      if cardinality(entries) < 100 then
        -- Keep those with an entry, the owners, and the members through which they are reached.
        held := array(
          with recursive relevant (id) as (
            select split_part(unnest(entries), ' ', 2)::bigint
            union
            select owner_sid from "sample_spring".acl_object_identity where id = any(objects) and owner_sid + 0 = any(held)
            union
            select members[unnest(array_positions(authorities, id))] from relevant
          )
          select id from relevant
        );
      end if;
      sids := array(select array[s.id::text, s.principal::text, s.sid, array(select * from "sample_spring".acl_member_of(s.id))::text]
                    from "sample_spring".acl_sid s
                    where s.id = any(held));
    end if;
  end if;

  if entries is null then
    held := sids[:][1:1];
    entries := array(select * from "sample_spring".acl_entries_of(held, objects));
  end if;
end $$;

CREATE FUNCTION sample_spring.acl_load_sids(names text[]) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  found_sids text[] := array(
    select array[s.id::text, s.principal::text, s.sid,
                 array(select * from "sample_spring".acl_member_of(s.id))::text]
    from "sample_spring".acl_sid s
    where s.sid = any(names)
  );
  above bigint[];
begin
  if '{}' = all(found_sids[:][4:4]) then return found_sids; end if;
  above := array(select distinct split_part(unnest(member_of::text[]), '@', 1)::bigint
                 from (select distinct unnest(found_sids[:][4:4])) lists (member_of));
  return found_sids || array(
    with reached as (select * from "sample_spring".acl_memberships_from(above))
    select array[s.id::text, s.principal::text, s.sid,
                 case when s.id in (select member from reached)
                   then array(select * from "sample_spring".acl_member_of(s.id))::text else '{}' end]
    from "sample_spring".acl_sid s
    where s.id = any(above || array(select authority from reached))
      and s.id not in (select unnest(found_sids[:][1:1])::bigint)
  );
end $$;

CREATE FUNCTION sample_spring.acl_load_single(type text, identity text, names text[], many_names text[]) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
               from "sample_spring".acl_sid
               where sid = any(names)),
         (select id from "sample_spring".acl_class where class = "sample_spring".acl_type_wide_class(type))
    into places, wide_class;

  select array[id], case when entries_inheriting then parent_object end, owner_sid, places[:][1:1]
    into chain, above, owner, sids
  from "sample_spring".acl_object_identity
  where object_id_identity::text collate "C" = identity
    and object_id_class + 0 = (select id from "sample_spring".acl_class where class = type);

  if wide_class is not null then
    -- Its entries count even if the object has no ACL, and the query above found no row.
    sids := places[:][1:1];
    select id into type_wide from "sample_spring".acl_object_identity where object_id_class = wide_class and object_id_identity = '0';
  end if;

  -- One level past the limit is enough for the decision to notice a cycle or a tree that is too deep.
  for level in 1..1000 loop
    exit when above is null;
    chain := chain || above;
    owns := owns or owner = any(sids);
    select case when entries_inheriting then parent_object end, owner_sid into above, owner
    from "sample_spring".acl_object_identity where id = above;
  end loop;

  select value, exists (select from "sample_spring".acl_membership where member = any(sids)),
         array(select * from "sample_spring".acl_entries_of(sids, chain || type_wide))
    into settings, is_member, entries
  from "sample_spring".acl_settings
  where singleton;

  if is_member or owns or owner = any(sids) or many_names is not null then
    if is_member or many_names is not null then
      names := coalesce(many_names, names);
      -- The first name may be a principal's, and the last two the public's.
      select * into reached, entries
      from "sample_spring".acl_load_relevant(chain || type_wide, names, names[2:cardinality(names) - 2]);
      sids := reached[:][1:1];
    end if;
    if "sample_spring".acl_owners_hold_rights(settings) then
      select to_json(array_agg(array[id::text, owner_sid::text, (select class::text from "sample_spring".acl_class where id = object_id_class)]))
        into owned
      from "sample_spring".acl_object_identity
      where id = any(chain) and owner_sid + 0 = any(sids);
    end if;
    rare := concat(to_json(reached), E'\n', owned);
  end if;
  return concat(chain, E'\n', type_wide, E'\n', places, E'\n', entries, E'\n', coalesce(rare, E'\n'), E'\n', settings);
end $$;

CREATE FUNCTION sample_spring.acl_lock_relatives(wanted bigint[], strength text, OUT ids bigint[], OUT parents bigint[], OUT types text[], OUT acls json[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  if cardinality(wanted) = 0 then return; end if;
  if strength = 'share' then
    perform from "sample_spring".acl_object_identity where id = any(wanted) order by id for share;
  elsif strength = 'update' then
    perform from "sample_spring".acl_object_identity where id = any(wanted) order by id for update;
  end if;
  select array_agg(id), array_agg(parent_object), array_agg(type),
         array_agg(json_build_array(type, object_id_identity::text,
                                    "sample_spring".acl_draft_object(id, parent_object, owner_sid, entries_inheriting)))
    into ids, parents, types, acls
  from unnest(wanted) as given (row_id),
       lateral (select o.id, o.parent_object, o.owner_sid, o.entries_inheriting, o.object_id_identity,
                       (select class::text from "sample_spring".acl_class where id = o.object_id_class) as type
                from "sample_spring".acl_object_identity o
                where o.id = given.row_id offset 0) found_acl;
end $$;

CREATE FUNCTION sample_spring.acl_lock_sids(principals boolean[], names text[], needed integer) RETURNS bigint[]
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  ids bigint[];
begin
  for pass in 1..2 loop
    -- Found, then locked in order of id. The second look at the name drops a row that was renamed during the wait, or
    -- that only the column's collation takes for the same.
    select array_agg(locked.id order by wanted.place) into ids
    from (select given.*, (select s.id from "sample_spring".acl_sid s
                           where s.sid = given.name and s.principal is not distinct from given.principal) as id
          from unnest(principals, names) with ordinality as given (principal, name, place)
          order by id offset 0) wanted
    left join lateral (select s.id from "sample_spring".acl_sid s
                       where s.id = wanted.id
                         and (s.sid::text collate "C", s.principal) is not distinct from (wanted.name, wanted.principal)
                       for key share) locked on true;
    if array_position(ids[:needed], null) is null then return ids; end if;

    insert into "sample_spring".acl_sid (principal, sid)
    select principal, name from unnest(principals[:needed], names[:needed], ids[:needed]) as given (principal, name, id)
    where id is null and pass = 1
    order by 1, 2
    on conflict do nothing;
  end loop;
  raise unique_violation using message = 'a SID was removed as it was being made';
end $$;

CREATE FUNCTION sample_spring.acl_lock_subject(own_name text, authorities text[]) RETURNS text[]
    LANGUAGE plpgsql
    AS $$
declare
  sids   text[];
  ids    bigint[];
  locked bigint[] := '{}';
begin
  -- A membership may change while this waits for a lock, so read again until the same SIDs turn up.
  loop
    sids := array(
      with recursive held (id) as (
        select (select s.id from "sample_spring".acl_sid s
                where s.sid = given.name and s.principal is not distinct from (given.place = 1))
        from unnest(array[own_name] || authorities) with ordinality as given (name, place)
        union
        select unnest(array(select authority from "sample_spring".acl_membership
                            where member = held.id and "sample_spring".acl_is_live(expires_at)))
        from held
      )
      select array[s.id::text, s.principal::text, s.sid, array(select * from "sample_spring".acl_member_of(s.id))::text]
      from held, lateral (select * from "sample_spring".acl_sid where id = held.id offset 0) s
    );
    ids := sids[:][1:1];
    if ids = locked then return sids; end if;
    perform from "sample_spring".acl_sid where id = any(ids) order by id for share;
    locked := ids;
  end loop;
end $$;

CREATE FUNCTION sample_spring.acl_lock_targets(types text[], identities text[], OUT ids bigint[], OUT parents bigint[], OUT acls text[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  select array_agg(coalesce(o.id, "sample_spring".acl_no_row()) order by wanted.place), array_agg(o.parent_object),
         array_agg(case when o.id is not null
                        then "sample_spring".acl_draft_object(o.id, o.parent_object, o.owner_sid, o.entries_inheriting) end
                   order by wanted.place)
    into ids, parents, acls
  from (select * from "sample_spring".acl_find_objects(types, identities) order by id offset 0) wanted
  -- The second look at the identity drops a row that was given another during the wait.
  left join lateral (select * from "sample_spring".acl_object_identity
                     where id = wanted.id
                       and (object_id_class, object_id_identity::text) is not distinct from (wanted.class, wanted.identity)
                     for no key update) o on true;
end $$;

CREATE FUNCTION sample_spring.acl_log_change() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $$
declare
  touched text[];
begin
  if tg_table_schema <> 'sample_spring' then raise insufficient_privilege; end if;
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
    insert into "sample_spring".acl_change (keys) values (case when cardinality(touched) <= 1000 then touched end);
  end if;
  return null;
end $$;

CREATE FUNCTION sample_spring.acl_log_pruning() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if tg_table_schema <> 'sample_spring' then raise insufficient_privilege; end if;
  if tg_op = 'TRUNCATE' then
    insert into "sample_spring".acl_change default values;
  else
    insert into "sample_spring".acl_change (keys, pruned_to) select '{}', xid from old_rows order by xid desc limit 1;
  end if;
  return null;
end $$;

CREATE FUNCTION sample_spring.acl_make_classes(types text[], java_types text[], OUT stored text[], OUT made text[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
begin
  loop
    stored := array(select (select coalesce(class_id_type, 'java.lang.Long') from "sample_spring".acl_class where class = given.type)
                    from unnest(types) as given (type));
    exit when made is not null or array_position(stored, null) is null;
    made := array(select type from unnest(types, stored) as given (type, java) where java is null);
    insert into "sample_spring".acl_class (class, class_id_type)
    select type, wanted from unnest(types, java_types, stored) as given (type, wanted, java) where java is null
    order by 1
    on conflict do nothing;
  end loop;
end $$;

CREATE FUNCTION sample_spring.acl_member_of(sid bigint) RETURNS SETOF text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select concat(authority, '@' || extract(epoch from expires_at)::text)
  from "sample_spring".acl_membership
  where member = sid and "sample_spring".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_spring.acl_memberships_from(sids bigint[]) RETURNS TABLE(member bigint, authority bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  with recursive reached (member, authority) as (
    select member, authority from "sample_spring".acl_membership where member = any(sids) and "sample_spring".acl_is_live(expires_at)
    union
    -- One index scan serves a whole level. A recursive term may only aggregate a subquery, and the offset keeps the join.
    select m.*
    from (select array_agg(authority) as ids from (select authority from reached) latest) level,
         lateral (select member, authority from "sample_spring".acl_membership
                  where member = any(level.ids) and "sample_spring".acl_is_live(expires_at) offset 0) m
  )
  select * from reached
$$;

CREATE FUNCTION sample_spring.acl_no_row() RETURNS bigint
    LANGUAGE sql IMMUTABLE
    AS $$ select -9223372036854775807 $$;

CREATE FUNCTION sample_spring.acl_note_nesting() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
begin
  if tg_table_schema <> 'sample_spring' then raise insufficient_privilege; end if;
  if tg_level = 'STATEMENT' then
    insert into "sample_spring".acl_nesting
    select child.object_id_class,
           (select object_id_class from "sample_spring".acl_object_identity where id = child.parent_object)
    from (select distinct object_id_class, parent_object from new_rows where parent_object is not null) child
    where exists (select from "sample_spring".acl_object_identity where id = child.parent_object offset 0)
    except
    select * from "sample_spring".acl_nesting;
    -- With foreign keys turned off, children may come before their parent.
    if current_setting('session_replication_role') = 'replica' then
      insert into "sample_spring".acl_nesting
      select child.object_id_class, parent.object_id_class
      from new_rows parent,
           lateral (select object_id_class from "sample_spring".acl_object_identity where parent_object = parent.id offset 0) child
      except
      select * from "sample_spring".acl_nesting;
    end if;
  else
    insert into "sample_spring".acl_nesting
    select new.object_id_class, object_id_class from "sample_spring".acl_object_identity where id = new.parent_object
    union
    select object_id_class, new.object_id_class
    from "sample_spring".acl_object_identity
    where parent_object = new.id and new.object_id_class is distinct from old.object_id_class
    except
    select * from "sample_spring".acl_nesting;
  end if;
  return null;
end $$;

CREATE FUNCTION sample_spring.acl_object_sequence() RETURNS regclass
    LANGUAGE plpgsql STABLE
    AS $$
declare
  found_sequence regclass := "sample_spring".acl_sequence_of('acl_object_identity');
begin
  if found_sequence is null then raise 'acl_object_identity.id takes its default from no sequence'; end if;
  return found_sequence;
end $$;

CREATE FUNCTION sample_spring.acl_odd_uuids(types text[], identities text[]) RETURNS json
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return (
    select json_agg(json_build_array(given.place, odd.identity))
    from unnest(types, identities) with ordinality as given (type, identity, place),
         -- In the words of the index on such rows.
         lateral (select o.object_id_identity::text as identity from "sample_spring".acl_object_identity o
                  where octet_length(o.object_id_identity::text) = 36
                    and o.object_id_identity::text collate "C" <> lower(o.object_id_identity::text collate "C")
                    and lower(o.object_id_identity::text collate "C") = given.identity
                    and o.object_id_class + 0 = (select id from "sample_spring".acl_class where class = given.type)
                  limit 1) odd
  );
end $$;

CREATE FUNCTION sample_spring.acl_open_draft(request text, guess text) RETURNS text
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  start        json := "sample_spring".acl_start_write();
  asked        record;
  classes      record;
  targets      record;
  relatives    record;
  guessed      record;
  sid_ids      bigint[];
  subject      text[];
  subject_ids  bigint[];
  read_ids     bigint[];
  other_acls   json[];
  entries      text[];
  denials      json;
  odd_uuids    json;
  pair_objects bigint[];
  pair_sids    bigint[];
  is_saved     boolean := false;
  settings     json := start ->> 'settings';
begin
  select * into asked
  from json_to_record(request::json) as fields (
    "locksTree" boolean, principals boolean[], names text[], needed integer, "callerName" text, authorities text[],
    classes text[], "javaTypes" text[], "springJavaTypes" text[], types text[], ids text[], "mayBeUuids" boolean,
    relatives json, "pairObjects" integer[], "pairSids" integer[], denials text
  );

  if asked."locksTree" then perform "sample_spring".acl_take_locks('{tree}'); end if;
  if cardinality(asked.names) > 0 then
    sid_ids := "sample_spring".acl_lock_sids(asked.principals, asked.names, asked.needed);
  end if;
  -- After the others, which may have made the caller's own SID.
  if asked.authorities is not null then
    subject := "sample_spring".acl_lock_subject(asked."callerName", asked.authorities);
    subject_ids := array(select unnest(subject[:][1:1]));
  end if;
  classes := "sample_spring".acl_make_classes(
    asked.classes, case when settings ->> 'semantics' = 'spring' then asked."springJavaTypes" else asked."javaTypes" end);

  targets := "sample_spring".acl_lock_targets(asked.types, asked.ids);
  read_ids := array_remove(targets.ids, "sample_spring".acl_no_row());
  if asked.relatives is not null then
    relatives := "sample_spring".acl_open_relatives(asked.relatives, targets.ids, targets.parents,
                                               case when subject is not null then 'share' end);
    read_ids := read_ids || relatives.ids;
    other_acls := relatives.acls;
  end if;
  if asked."mayBeUuids" then odd_uuids := "sample_spring".acl_odd_uuids(asked.types, asked.ids); end if;

  if read_ids is not null and current_setting('transaction_isolation') not like 'read%' then
    perform "sample_spring".acl_require_unchanged(read_ids::text[] || case when subject is not null then '{type-wide}'::text[] end);
  end if;

  if cardinality(asked."pairObjects") > 0 then
    pair_objects := targets.ids;
    pair_sids := array_replace(sid_ids, null, "sample_spring".acl_no_row());
    entries := array(
      select "sample_spring".acl_draft_entry(e)
      from unnest(asked."pairObjects", asked."pairSids") as pair (object, sid),
           lateral (select e from "sample_spring".acl_entry e
                    where e.sid = pair_sids[pair.sid]
                      and "sample_spring".acl_indexed(e.acl_object_identity) = pair_objects[pair.object]
                    offset 0) found_entry
    );
  end if;
  if subject is not null then
    entries := entries || array(select "sample_spring".acl_draft_entry(e) from "sample_spring".acl_entry e
                                where e.sid = any(subject_ids) and "sample_spring".acl_indexed(e.acl_object_identity) = any(read_ids));
  end if;
  if asked.denials is not null then
    denials := "sample_spring".acl_read_denials(read_ids, case when asked.denials = 'named' then sid_ids || subject_ids end);
  end if;

  if guess is not null then
    select * into guessed from json_to_record(guess::json) as fields (settings text, targets text[], entries text[], difference json);
    is_saved := (guessed.settings, guessed.targets, guessed.entries) is not distinct from (settings::text, targets.acls, entries)
                and odd_uuids is null;
    if is_saved and guessed.difference is not null then
      perform "sample_spring".acl_save_draft(guessed.difference::text, sid_ids[1]);
    end if;
  end if;

  return json_build_object(
    'start', start, 'isSaved', is_saved, 'now', extract(epoch from clock_timestamp()) * 1000,
    'sids', sid_ids::text[], 'subject', subject,
    'javaTypes', classes.stored, 'newClasses', classes.made, 'hasNumericIds', "sample_spring".acl_has_numeric_ids(),
    'targets', targets.acls, 'relatives', other_acls, 'oddUuids', odd_uuids, 'entries', entries, 'denials', denials
  );
end $$;

CREATE FUNCTION sample_spring.acl_open_relatives(request json, targets bigint[], above bigint[], strength text, OUT ids bigint[], OUT acls json[]) RETURNS record
    LANGUAGE plpgsql
    AS $$
declare
  asked   record;
  step    record;
  types   text[];
  wanted  bigint[];
  visited bigint[];
begin
  select * into asked
  from json_to_record(request) as fields (
    "parentTypes" text[], "parentIds" text[], deleted integer[], "mostChildren" integer, cascaded integer[],
    ancestors boolean, "namedTypes" text[]
  );
  types := asked."namedTypes";

  for kind in 1..3 loop
    if kind = 1 and cardinality(asked."parentIds") > 0 then
      wanted := array(select id from "sample_spring".acl_find_objects(asked."parentTypes", asked."parentIds") where id is not null);
      step := "sample_spring".acl_lock_relatives(wanted, strength);
    elsif kind = 2 and cardinality(asked.deleted) > 0 then
      wanted := array(select child.id
                      from unnest(asked.deleted) as given (place),
                           lateral (select id from "sample_spring".acl_object_identity
                                    where parent_object = targets[given.place] limit asked."mostChildren") child);
      step := "sample_spring".acl_lock_relatives(wanted, null);
    elsif kind = 3 and cardinality(asked.cascaded) > 0 then
      wanted := array(
        with recursive subtree (id) as (
          select targets[place] from unnest(asked.cascaded) as place
          union
          select child.id
          from subtree, lateral (select id from "sample_spring".acl_object_identity where parent_object = subtree.id offset 0) child
        )
        select id from subtree
      );
      step := "sample_spring".acl_lock_relatives(wanted, 'update');
    else
      continue;
    end if;
    ids := ids || step.ids;
    above := above || step.parents;
    types := types || step.types;
    acls := acls || step.acls;
  end loop;

  -- A row that was moved while this waited for its lock comes back with a new parent, hence the loop.
  visited := targets || ids;
  while asked.ancestors loop
    wanted := array(
      with recursive ancestor (id) as (
        (select unnest(above) except select unnest(visited))
        union
        select (select parent_object from "sample_spring".acl_object_identity where id = ancestor.id) from ancestor
      )
      select id from ancestor where id is not null
    );
    exit when cardinality(wanted) = 0;
    step := "sample_spring".acl_lock_relatives(wanted, strength);
    visited := visited || wanted;
    ids := ids || step.ids;
    above := step.parents;
    types := types || step.types;
    acls := acls || step.acls;
  end loop;

  if strength is not null then
    types := array(select distinct "sample_spring".acl_type_wide_class(type) from unnest(types) as type);
    wanted := array(select id from "sample_spring".acl_find_objects(types, array_fill('0'::text, array[cardinality(types)]))
                    where id is not null);
    step := "sample_spring".acl_lock_relatives(wanted, strength);
    ids := ids || step.ids;
    acls := acls || step.acls;
  end if;
end $$;

CREATE FUNCTION sample_spring.acl_own_verdicts(sids bigint[], masks integer[], spring boolean, roles text[], owned bigint[], all_objects boolean, objects bigint[]) RETURNS TABLE(object bigint, granted boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select object, bool_or(granting)
  from (
    select distinct on (object, case when spring then mask end) object, granting
    from (
      select acl_object_identity, sid, mask, granting, ace_order
      from "sample_spring".acl_entry
      where sid = any(sids)
        and (all_objects or "sample_spring".acl_indexed(acl_object_identity) = any(objects))
        and case when spring then mask = any(masks) else mask & masks[1] <> 0 or object_role = any(roles) end
        and "sample_spring".acl_is_live(expires_at)
      union all
      -- Ownership counts as one more entry. Each form of the condition suits one index.
      select id, owner_sid, 0, true, 0
      from "sample_spring".acl_object_identity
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

CREATE FUNCTION sample_spring.acl_owners_hold_rights(settings json) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select strpos(settings::text collate "C", '"ownerHas"') > 0 $$;

CREATE FUNCTION sample_spring.acl_preview_draft(request text) RETURNS text
    LANGUAGE plpgsql STABLE
    SET plan_cache_mode TO 'force_generic_plan'
    SET jit TO 'off'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET enable_indexonlyscan TO 'off'
    AS $$
declare
  asked    jsonb := convert_from(decode(request, 'hex'), 'UTF8');
  settings text;
  preview  text;
begin
  -- First, as in every write, so that this holds no other table while it waits for a migration.
  select value into settings from "sample_spring".acl_settings where singleton;
  select json_build_object(
    'settings', settings,
    'now', extract(epoch from statement_timestamp()) * 1000,
    'sids', array[s.id::text],
    'hasNumericIds', "sample_spring".acl_has_numeric_ids(),
    'targets', array[case when o.id is not null
                          then "sample_spring".acl_draft_object(o.id, o.parent_object, o.owner_sid, o.entries_inheriting) end],
    'entries', array(select "sample_spring".acl_draft_entry(e) from "sample_spring".acl_entry e
                     where e.sid = s.id and "sample_spring".acl_indexed(e.acl_object_identity) = o.id)
  ) into preview
  from (select (select id from "sample_spring".acl_sid
                where sid = asked ->> 'name' and principal is not distinct from (asked ->> 'kind' = 'principal')) as id
        offset 0) s
  left join (select * from "sample_spring".acl_object_identity
             where object_id_identity::text collate "C" = asked ->> 'id'
               and object_id_class + 0 = (select id from "sample_spring".acl_class where class = asked ->> 'type')
             offset 0) o on true;
  return preview;
exception when serialization_failure or deadlock_detected then
  -- Even a read can lose a race, and this one is not tried again. The write can do without it.
  return null;
end $$;

CREATE FUNCTION sample_spring.acl_question_for(schema_version integer, caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer DEFAULT NULL::integer) RETURNS sample_spring.acl_prepared_question
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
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
  select value, (select id from "sample_spring".acl_class where class = type),
         (select id from "sample_spring".acl_class where class = "sample_spring".acl_type_wide_class(type))
    into settings, class_id, wide_class
  from "sample_spring".acl_settings
  where singleton;
  -- As an assignment, the call needs no query.
  meaning := "sample_spring".acl_require_meaning(settings, schema_version, meaning);

  -- The twin of hasSharing in src/model/catalog.ts.
  if spring or (settings ->> 'version')::integer < 7 then
    wide_class := null;
  else
    authorities := authorities || array['kysely-acl:everyone', case when caller is not null then 'kysely-acl:signed-in' end];
  end if;
  sids := "sample_spring".acl_caller_sids(caller, authorities);

  if settings ? 'roles' then
    roles := array(select lower(key collate "C") from jsonb_each_text(settings -> 'roles') where value::bigint & masks[1] <> 0);
  end if;
  if settings ? 'ownerHas' then
    owned := array(select (select id from "sample_spring".acl_class where class = key)
                   from jsonb_each(settings -> 'ownerHas')
                   where (value ->> 'mask')::bigint & masks[1] <> 0 or value -> 'roles' ?| roles);
  end if;

  if wide_class is not null then
    select id into wide_acl from "sample_spring".acl_object_identity where object_id_class = wide_class and object_id_identity = '0';
    select v.granted into type_wide from "sample_spring".acl_own_verdicts(sids, masks, false, roles, '{}', false, array[wide_acl]) v;
  end if;

  if type_wide is not null then
    granted := '{}';
    denied := '{}';
  elsif most_entries = 0 then
    null;
  elsif most_entries is null or not exists (
    select from "sample_spring".acl_entry where sid = any(sids)
    union all
    select from "sample_spring".acl_object_identity where owned <> '{}' and owner_sid = any(sids) and object_id_class = any(owned)
    offset most_entries + 20 * cardinality(sids)
  ) then
    select coalesce(array_agg(v.object) filter (where v.granted), '{}'),
           coalesce(array_agg(v.object) filter (where not v.granted), '{}')
      into granted, denied
    from "sample_spring".acl_own_verdicts(sids, masks, spring, roles, owned, true, null) v;
  end if;
  return row(sids, masks, spring, class_id, roles, owned, type_wide, granted, denied);
end $$;

CREATE FUNCTION sample_spring.acl_read_denials(objects bigint[], principals bigint[]) RETURNS json
    LANGUAGE plpgsql STABLE
    AS $$
begin
  return (
    select json_agg(json_build_array("sample_spring".acl_draft_entry(denial.e), s.principal))
    from (select distinct unnest(objects)) as acl (id),
         lateral (select e from "sample_spring".acl_entry e
                  where e.acl_object_identity = acl.id and not e.granting and "sample_spring".acl_is_live(e.expires_at)
                  offset 0) denial,
         lateral (select id, principal from "sample_spring".acl_sid where id = (denial.e).sid offset 0) s
    where principals is null or not s.principal or s.id in (select unnest(principals))
  );
end $$;

CREATE TABLE sample_spring.acl_object_identity (
    id bigint NOT NULL,
    object_id_class bigint NOT NULL,
    object_id_identity text NOT NULL,
    parent_object bigint,
    owner_sid bigint,
    entries_inheriting boolean NOT NULL
);

CREATE FUNCTION sample_spring.acl_record_acl(acl sample_spring.acl_object_identity) RETURNS void
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    AS $$
begin
  insert into "sample_spring".acl_history (kind, object_type, object_id, sid, after)
  select 'acl', (select class from "sample_spring".acl_class where id = acl.object_id_class), acl.object_id_identity::text,
         (select "sample_spring".acl_sid_key(principal, sid) from "sample_spring".acl_sid where id = acl.owner_sid),
         json_build_array((select class from "sample_spring".acl_class where id = p.object_id_class), p.object_id_identity::text,
                          acl.entries_inheriting)
  from (select) always left join "sample_spring".acl_object_identity p on p.id = acl.parent_object;
end $$;

CREATE FUNCTION sample_spring.acl_record_entry(entry sample_spring.acl_entry, is_added boolean) RETURNS bigint
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    AS $$
declare
  state    text := "sample_spring".acl_entry_text(null, null, entry.mask, entry.granting, entry.ace_order,
                                             entry.audit_success, entry.audit_failure, entry.expires_at, entry.object_role);
  removed  bigint := nullif(current_setting('kysely_acl.removed', true), '');
  named    record;
  recorded bigint;
begin
  select (select class::text from "sample_spring".acl_class where id = o.object_id_class) as type,
         o.object_id_identity::text as identity,
         (select "sample_spring".acl_sid_key(principal, sid) from "sample_spring".acl_sid where id = entry.sid) as sid
    into named
  from (select) always left join "sample_spring".acl_object_identity o on o.id = entry.acl_object_identity;

  if is_added and removed is not null and current_setting('kysely_acl.exact_history', true) is distinct from 'on' then
    delete from "sample_spring".acl_history
    where id = (
      select id
      from (select * from "sample_spring".acl_history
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

  insert into "sample_spring".acl_history (kind, object_type, object_id, sid, before, after)
  values ('entry', named.type, named.identity, named.sid,
          case when not is_added then to_json(state) end, case when is_added then to_json(state) end)
  returning id into recorded;
  return recorded;
end $$;

CREATE FUNCTION sample_spring.acl_record_history() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $_$
declare
  entry    "sample_spring".acl_entry;
  acl      "sample_spring".acl_object_identity;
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
  if tg_table_schema <> 'sample_spring' then raise insufficient_privilege; end if;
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
        perform "sample_spring".acl_record_entry(entry, true);
      end loop;
      return null;
    end if;
  elsif tg_table_name = 'acl_entry' and tg_op = 'DELETE' then
    if not exists (select from old_rows offset 1000) then
      for entry in select * from old_rows order by acl_object_identity, ace_order loop
        first_id := least(first_id, "sample_spring".acl_record_entry(entry, false));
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
        perform "sample_spring".acl_record_acl(acl);
      end loop;
      return null;
    end if;
    -- Many new ACLs share few parents and owners, so each of those is described once.
    execute $q$
      with places as materialized (
        select id, (select class from "sample_spring".acl_class where id = p.object_id_class) as type, p.object_id_identity::text as identity
        from (select distinct parent_object from new_rows) used,
             lateral (select * from "sample_spring".acl_object_identity where id = used.parent_object offset 0) p
      ), owners as materialized (
        select owner_sid as id, (select "sample_spring".acl_sid_key(principal, sid) from "sample_spring".acl_sid where id = owner_sid) as sid
        from (select distinct owner_sid from new_rows) used
      )
      insert into "sample_spring".acl_history (kind, object_type, object_id, sid, after)
      select 'acl', c.class, o.object_id_identity::text, s.sid, json_build_array(p.type, p.identity, o.entries_inheriting)
      from new_rows o
      left join "sample_spring".acl_class c on c.id = o.object_id_class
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
        select e.id, c.class as type, o.object_id_identity::text as identity, "sample_spring".acl_sid_key(s.principal, s.sid) as sid,
               "sample_spring".acl_entry_text(null, null, e.mask, e.granting, e.ace_order,
                                         e.audit_success, e.audit_failure, e.expires_at, e.object_role) as state
        from %1$s e
        left join "sample_spring".acl_object_identity o on o.id = e.acl_object_identity
        left join "sample_spring".acl_class c on c.id = o.object_id_class
        left join "sample_spring".acl_sid s on s.id = e.sid $q$;
      compare := $q$
        select 'entry', type, identity, sid, null, to_json(was.state), to_json(now.state)
        from was full join now using (id, type, identity, sid)
        where was.state is distinct from now.state $q$;

    when 'acl_object_identity' then
      side := $q$
        select o.id, c.class as type, o.object_id_identity::text as identity, o.parent_object, o.entries_inheriting,
               "sample_spring".acl_sid_key(s.principal, s.sid) as owner,
               json_build_array(pc.class, coalesce(p.object_id_identity, gone.object_id_identity)::text,
                                o.entries_inheriting) as place
        from %1$s o
        left join "sample_spring".acl_class c on c.id = o.object_id_class
        left join "sample_spring".acl_sid s on s.id = o.owner_sid
        left join "sample_spring".acl_object_identity p on p.id = o.parent_object
        -- A parent may have been deleted by the same statement.
        left join %2$s gone on gone.id = o.parent_object
        left join "sample_spring".acl_class pc on pc.id = coalesce(p.object_id_class, gone.object_id_class) $q$;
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
        select "sample_spring".acl_sid_key(s.principal, s.sid) as member, "sample_spring".acl_sid_key(a.principal, a.sid) as authority,
               coalesce(to_jsonb(extract(epoch from m.expires_at)::text), 'true') as held
        from %1$s m
        left join "sample_spring".acl_sid s on s.id = m.member
        left join "sample_spring".acl_sid a on a.id = m.authority $q$;
      compare := $q$
        select 'membership', null, null, member, authority, to_json(was.held), to_json(now.held)
        from was full join now using (member, authority)
        where was.held is distinct from now.held $q$;

    when 'acl_sid' then
      side := $q$ select id, "sample_spring".acl_sid_key(principal, sid) as sid from %1$s s $q$;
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
end $_$;

CREATE FUNCTION sample_spring.acl_refuse_old_snapshot() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  if (select (value ->> 'version')::integer from "sample_spring".acl_settings) < 7 then
    raise serialization_failure using message = 'an upgrade of kysely-acl was finished after this transaction began';
  end if;
  return null;
end $$;

CREATE FUNCTION sample_spring.acl_replace_settings() RETURNS trigger
    LANGUAGE plpgsql
    AS $$
begin
  delete from "sample_spring".acl_settings;
  return new;
end $$;

CREATE FUNCTION sample_spring.acl_require_meaning(settings jsonb, schema_version integer, meaning text) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL SAFE
    AS $$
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

CREATE FUNCTION sample_spring.acl_require_replayed(incarnation text, lsn numeric) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  if "sample_spring".acl_incarnation() = incarnation and pg_last_wal_replay_lsn() - '0/0' >= lsn then
    return true;
  end if;
  raise exception 'The standby has restarted, or another server has answered in its place';
end $$;

CREATE FUNCTION sample_spring.acl_require_unchanged(names text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  -- A conflict with a row that the snapshot cannot see is a serialization failure, even with DO NOTHING.
  insert into "sample_spring".acl_lock (name) select unnest(names) order by 1 on conflict do nothing;
  raise sqlstate 'KA000';
exception when sqlstate 'KA000' then
  -- Catching it has undone the insert.
end $$;

CREATE FUNCTION sample_spring.acl_save_draft(difference text, only_sid bigint) RETURNS text
    LANGUAGE plpgsql
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $_$
declare
  given         record;
  author_before text := current_setting('kysely_acl.author', true);
  made_ids      bigint[] := '{}';
  row_ids       bigint[];
  next_orders   integer[];
  generator     regclass;
  inserted      bigint;
begin
  select * into given
  from json_to_record(difference::json) as fields (
    author text, known bigint[], made json, locks text[], changed json, removed bigint[], cleared bigint[],
    deleted bigint[], narrowed json, added json
  );
  if given.author <> '' then perform set_config('kysely_acl.author', given.author, true); end if;

  -- With the ids drawn first, parents and children go in together.
  if given.made is not null then
    generator := "sample_spring".acl_object_sequence();
    made_ids := array(select nextval(generator) from generate_series(1, json_array_length(given.made)));
  end if;
  row_ids := made_ids || given.known;

  if given.made is not null then
    insert into "sample_spring".acl_object_identity
      (id, object_id_class, object_id_identity, parent_object, owner_sid, entries_inheriting)
    overriding system value
    select row_ids[n.place], c.id,
           -- This gives the id the column's type, which is bigint in older Spring schemas.
           (json_populate_record(null::"sample_spring".acl_object_identity,
                                 json_build_object('object_id_identity', n.identity))).object_id_identity,
           row_ids[n.parent], n.owner, n.inherits
    from rows from (json_to_recordset(given.made) as (type text, identity text, parent integer, owner bigint, inherits boolean))
           with ordinality as n (type, identity, parent, owner, inherits, place),
         lateral (select id from "sample_spring".acl_class where class = n.type and class::text collate "C" = n.type offset 0) c
    order by 2, 3
    on conflict (object_id_class, object_id_identity) do nothing;
    get diagnostics inserted = row_count;
    if inserted <> cardinality(made_ids) then raise unique_violation using message = 'one of them was made meanwhile'; end if;
  end if;

  if given.locks is not null then perform "sample_spring".acl_take_locks(given.locks); end if;

  -- The two updates are planned each time, since a kept plan might join in a way that suits only a small table.
  if given.changed is not null then
    execute $q$
      update "sample_spring".acl_object_identity o
      set parent_object = case when c.moved then $2[c.parent] else o.parent_object end,
          owner_sid = c.owner, entries_inheriting = c.inherits
      from json_to_recordset($1) as c (id bigint, moved boolean, parent integer, owner bigint, inherits boolean)
      where o.id = c.id $q$
    using given.changed, row_ids;
  end if;
  if given.removed is not null then delete from "sample_spring".acl_entry where id = any(given.removed); end if;
  if given.cleared is not null then delete from "sample_spring".acl_entry where acl_object_identity = any(given.cleared); end if;
  if given.deleted is not null then
    delete from "sample_spring".acl_lock where name = any(given.deleted::text[]);
    delete from "sample_spring".acl_object_identity where id = any(given.deleted);
  end if;
  if given.narrowed is not null then
    execute $q$
      update "sample_spring".acl_entry e set mask = n.mask
      from json_to_recordset($1) as n (id bigint, mask integer)
      where e.id = n.id $q$
    using given.narrowed;
  end if;

  if given.added is not null then
    -- Not within the insert, where each search would pass over the entries that went in before it.
    next_orders := array_fill(0, array[cardinality(made_ids)]) || array(
      select coalesce((select ace_order + 1 from "sample_spring".acl_entry
                       where acl_object_identity = acl.id order by ace_order desc limit 1), 0)
      from unnest(given.known) as acl (id)
    );
    insert into "sample_spring".acl_entry
      (acl_object_identity, ace_order, sid, mask, granting, audit_success, audit_failure, expires_at, object_role)
    select row_ids[n.acl], next_orders[n.acl] + n.place, coalesce(n.sid, only_sid), n.mask, n.granting,
           n.success is true, n.failure is true, n.expires, n.role
    from json_to_recordset(given.added) as n (acl integer, place integer, sid bigint, mask integer, granting boolean,
                                              success boolean, failure boolean, expires timestamptz, role text);
  end if;

  -- The rest of the caller's transaction is not this author's doing.
  if given.author <> '' then perform set_config('kysely_acl.author', coalesce(author_before, ''), true); end if;
  return made_ids::text;
end $_$;

CREATE FUNCTION sample_spring.acl_sequence_of(table_name name) RETURNS regclass
    LANGUAGE plpgsql STABLE
    AS $$
declare
  relation regclass := format('%I.%I', 'sample_spring', table_name);
begin
  return coalesce(
    pg_get_serial_sequence(relation::text, 'id')::regclass,
    (select used.refobjid::regclass
     from pg_catalog.pg_attrdef d
     join pg_catalog.pg_attribute a on (a.attrelid, a.attnum) = (d.adrelid, d.adnum) and a.attname = 'id'
     join pg_catalog.pg_depend used on used.classid = 'pg_catalog.pg_attrdef'::regclass and used.objid = d.oid
     join pg_catalog.pg_sequence on seqrelid = used.refobjid and used.refclassid = 'pg_catalog.pg_class'::regclass
     where d.adrelid = relation
     limit 1)
  );
end $$;

CREATE FUNCTION sample_spring.acl_sid_key(principal boolean, name text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select case when principal then 'principal:' else 'authority:' end || name $$;

CREATE FUNCTION sample_spring.acl_sids_on(acl bigint, is_principal boolean, is_granting boolean, after bigint, wanted integer) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  sids    bigint[] := '{}';
  here    bigint := after;
  of_kind bigint;
begin
  while cardinality(sids) < wanted loop
    select sid into here from "sample_spring".acl_entry
    where acl_object_identity = acl and granting = is_granting and sid > here and "sample_spring".acl_is_live(expires_at)
    order by acl_object_identity, granting, sid limit 1;
    -- The row comparison keeps the planner to the index on both columns.
    select id into of_kind from "sample_spring".acl_sid
    where (principal, id) >= (is_principal, here) and principal <= is_principal
    order by principal, id limit 1;
    exit when of_kind is null;
    if of_kind = here then sids := sids || here; else here := of_kind - 1; end if;
  end loop;
  return sids;
end $$;

CREATE FUNCTION sample_spring.acl_sieve(question sample_spring.acl_prepared_question, id_type text, parent_type text, tracking jsonb) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  recorded jsonb;
  parents  bigint[] := '{}';
begin
  if tracking is not null then
    select value::jsonb -> 'tracked' -> (select class from "sample_spring".acl_class where id = question.class) into recorded
    from "sample_spring".acl_settings where singleton;
  end if;
  if question.type_wide or (recorded || tracking = recorded or tracking is null) is not true then
    return '{-9223372036854775808}';
  end if;

  if parent_type is not null then
    question.class := (select id from "sample_spring".acl_class where class = parent_type);
    parents := "sample_spring".acl_granted_parents(question);
  end if;
  if id_type = 'integer' then
    return "sample_spring".acl_edges(array(select number from "sample_spring".acl_granted_ids(question, parents)));
  elsif id_type = 'uuid' then
    return "sample_spring".acl_edges(array(select uuid_hash_extended(uuid, 0) from "sample_spring".acl_granted_ids(question, parents)));
  end if;
  return "sample_spring".acl_edges(array(select hashtextextended(identity collate "C", 0)
                                  from "sample_spring".acl_granted_ids(question, parents)));
end $$;

CREATE FUNCTION sample_spring.acl_sifting_question(VARIADIC questions sample_spring.acl_prepared_question[]) RETURNS sample_spring.acl_prepared_question
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  question "sample_spring".acl_prepared_question;
  parents  bigint[];
begin
  foreach question in array questions loop
    if question.type_wide then return question; end if;
    parents := parents || "sample_spring".acl_granted_parents(question);
  end loop;
  question.granted := array(select unnest(parents) order by 1);
  return question;
end $$;

CREATE FUNCTION sample_spring.acl_sorted_contains(sorted bigint[], id bigint) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select (sorted[width_bucket(id, sorted)] = id) is true $$;

CREATE FUNCTION sample_spring.acl_start_write() RETURNS json
    LANGUAGE plpgsql
    AS $$
declare
  settings text;
begin
  select value into settings from "sample_spring".acl_settings;
  return json_build_object(
    'settings', settings,
    'now', extract(epoch from statement_timestamp()) * 1000,
    'xid', pg_current_xact_id()::text,
    'snapshot', pg_current_snapshot()::text,
    'isolation', current_setting('transaction_isolation'),
    'unflushed', current_setting('synchronous_commit') = 'off',
    'before', json_build_object('kysely_acl.author', current_setting('kysely_acl.author', true),
                                'array_nulls', current_setting('array_nulls')),
    'exact', set_config('kysely_acl.exact_history', 'on', true)
  );
end $$;

CREATE FUNCTION sample_spring.acl_survey(schema_name text, table_name text, column_name text) RETURNS json
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    AS $$
begin
  return json_build_object(
    'objects', (select reltuples from pg_catalog.pg_class
                where oid = (select typrelid from pg_catalog.pg_type where oid = pg_typeof(null::"sample_spring".acl_object_identity))),
    'partitions', case when exists (select from pg_catalog.pg_class where relname = table_name::name and relkind = 'p')
                    then "sample_spring".acl_count_partitions(schema_name, table_name, column_name) else 0 end,
    'version', current_setting('server_version_num')::integer,
    'hasTypeWide', exists (select from "sample_spring".acl_class where starts_with(class collate "C", "sample_spring".acl_type_wide_class(''))),
    'settings', (select value::text from "sample_spring".acl_settings where singleton));
end $$;

CREATE FUNCTION sample_spring.acl_take_locks(names text[]) RETURNS void
    LANGUAGE plpgsql
    AS $$
begin
  insert into "sample_spring".acl_lock as l (name) select distinct unnest(names) order by 1
  on conflict (name) do update set turn = l.turn + 1;
end $$;

CREATE FUNCTION sample_spring.acl_text_ids(question sample_spring.acl_prepared_question) RETURNS text[]
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_spring".acl_granted_parents(question);
begin
  if question.type_wide then
    return array(select object_id_identity::text from "sample_spring".acl_object_identity where object_id_class = question.class);
  end if;
  return array(select identity from "sample_spring".acl_granted_ids(question, parents));
end $$;

CREATE FUNCTION sample_spring.acl_type_wide_class(type text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select 'kysely-acl:every:' || type $$;

CREATE FUNCTION sample_spring.acl_undenied_children(parents bigint[], classes bigint[], denied bigint[]) RETURNS TABLE(id bigint, identity text, number bigint, uuid uuid)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$ select * from "sample_spring".acl_inheriting_children(parents, classes) where id not in (select unnest(denied)) $$;

CREATE FUNCTION sample_spring.acl_unless_type_wide(question sample_spring.acl_prepared_question, tracking jsonb) RETURNS sample_spring.acl_prepared_question
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    AS $$
begin
  if question.type_wide is not true then return question; end if;
  if tracking is null then
    raise exception 'The first entry on every(type) was made after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  elsif (select value::jsonb -> 'tracked' from "sample_spring".acl_settings where singleton) @> tracking is not true then
    raise exception 'The tracking of the table was changed after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  end if;
  return question;
end $$;

CREATE FUNCTION sample_spring.acl_unseen_keys(since pg_snapshot, snapshot pg_snapshot, standby boolean) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  -- A standby's snapshots list no running transactions, so there all from xmin on count as unseen.
  horizon xid8 := case when standby then pg_snapshot_xmin(since) else pg_snapshot_xmax(since) end;
  change  record;
  unseen  text[] := '{}';
begin
  for change in
    -- Rows beyond this snapshot can only have come from another server, in a dump.
    select keys, pruned_to from "sample_spring".acl_change where xid >= horizon and xid < pg_snapshot_xmax(snapshot)
    union all
    select keys, pruned_to from "sample_spring".acl_change where xid = any(array(select pg_snapshot_xip(since)))
  loop
    unseen := unseen || change.keys;
    if change.keys is null or change.pruned_to >= pg_snapshot_xmin(since) or cardinality(unseen) > 20000 then
      return null;
    end if;
  end loop;
  return unseen;
end $$;

CREATE FUNCTION sample_spring.acl_uuid(id text) RETURNS uuid
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $$
begin
  return case when id collate "C" like '________-____-____-____-____________' and id collate "C" !~ '[^0-9a-f-]'
                   and octet_length(replace(id collate "C", '-', '')) = 32 then id::uuid end;
end $$;

CREATE FUNCTION sample_spring.acl_uuid_ids(question sample_spring.acl_prepared_question) RETURNS uuid[]
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  parents bigint[] := "sample_spring".acl_granted_parents(question);
begin
  if question.type_wide then
    return array_remove(array(select "sample_spring".acl_uuid(unnest("sample_spring".acl_text_ids(question)))), null);
  end if;
  return array_remove(array(select uuid from "sample_spring".acl_granted_ids(question, parents)), null);
end $$;

CREATE TABLE sample_bitwise.acl_adoption (
    type text NOT NULL,
    last_id text NOT NULL,
    rows bigint NOT NULL
);

CREATE TABLE sample_bitwise.acl_change (
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    logged_at timestamp with time zone DEFAULT statement_timestamp() NOT NULL,
    keys text[],
    pruned_to xid8
);

ALTER TABLE ONLY sample_bitwise.acl_change REPLICA IDENTITY FULL;

CREATE TABLE sample_bitwise.acl_class (
    id bigint NOT NULL,
    class text NOT NULL,
    class_id_type text
);

CREATE SEQUENCE sample_bitwise.acl_class_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_bitwise.acl_class_id_seq OWNED BY sample_bitwise.acl_class.id;

CREATE SEQUENCE sample_bitwise.acl_entry_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_bitwise.acl_entry_id_seq OWNED BY sample_bitwise.acl_entry.id;

CREATE TABLE sample_bitwise.acl_history (
    id bigint NOT NULL,
    changed_at timestamp with time zone DEFAULT statement_timestamp() NOT NULL,
    author text DEFAULT COALESCE(NULLIF(current_setting('kysely_acl.author'::text, true), ''::text), (SESSION_USER)::text) NOT NULL,
    database_user text DEFAULT SESSION_USER NOT NULL,
    kind text NOT NULL,
    object_type text,
    object_id text COLLATE pg_catalog."C",
    sid text COLLATE pg_catalog."C",
    other_sid text COLLATE pg_catalog."C",
    before json,
    after json
);

ALTER TABLE sample_bitwise.acl_history ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME sample_bitwise.acl_history_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE sample_bitwise.acl_lock (
    name text NOT NULL COLLATE pg_catalog."C",
    turn bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='50');

CREATE TABLE sample_bitwise.acl_membership (
    member bigint NOT NULL,
    authority bigint NOT NULL,
    expires_at timestamp with time zone
);

CREATE TABLE sample_bitwise.acl_nesting (
    child_class bigint NOT NULL,
    parent_class bigint NOT NULL
);

CREATE SEQUENCE sample_bitwise.acl_object_identity_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_bitwise.acl_object_identity_id_seq OWNED BY sample_bitwise.acl_object_identity.id;

CREATE TABLE sample_bitwise.acl_orphan (
    child bigint NOT NULL,
    parent_class bigint NOT NULL,
    parent_identity text NOT NULL COLLATE pg_catalog."C"
);

CREATE TABLE sample_bitwise.acl_pending (
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    id bigint NOT NULL,
    depth integer DEFAULT pg_trigger_depth() NOT NULL,
    type text NOT NULL,
    old_id text,
    new_id text,
    is_intent boolean NOT NULL
);

ALTER TABLE sample_bitwise.acl_pending ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME sample_bitwise.acl_pending_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE sample_bitwise.acl_settings (
    singleton boolean DEFAULT true NOT NULL,
    value json NOT NULL,
    CONSTRAINT acl_settings_singleton_check CHECK (singleton)
);

CREATE TABLE sample_bitwise.acl_sid (
    id bigint NOT NULL,
    principal boolean NOT NULL,
    sid text NOT NULL
);

CREATE SEQUENCE sample_bitwise.acl_sid_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_bitwise.acl_sid_id_seq OWNED BY sample_bitwise.acl_sid.id;

CREATE TABLE sample_bitwise.acl_token (
    hash bytea NOT NULL,
    name text NOT NULL,
    authorities text[] NOT NULL,
    level text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    CONSTRAINT acl_token_level_check CHECK ((level = ANY (ARRAY['full'::text, 'remembered'::text])))
);

CREATE TABLE sample_sharing.acl_adoption (
    type text NOT NULL,
    last_id text NOT NULL,
    rows bigint NOT NULL
);

CREATE TABLE sample_sharing.acl_change (
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    logged_at timestamp with time zone DEFAULT statement_timestamp() NOT NULL,
    keys text[],
    pruned_to xid8
);

ALTER TABLE ONLY sample_sharing.acl_change REPLICA IDENTITY FULL;

CREATE TABLE sample_sharing.acl_class (
    id bigint NOT NULL,
    class text NOT NULL,
    class_id_type text
);

CREATE SEQUENCE sample_sharing.acl_class_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_sharing.acl_class_id_seq OWNED BY sample_sharing.acl_class.id;

CREATE SEQUENCE sample_sharing.acl_entry_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_sharing.acl_entry_id_seq OWNED BY sample_sharing.acl_entry.id;

CREATE TABLE sample_sharing.acl_history (
    id bigint NOT NULL,
    changed_at timestamp with time zone DEFAULT statement_timestamp() NOT NULL,
    author text DEFAULT COALESCE(NULLIF(current_setting('kysely_acl.author'::text, true), ''::text), (SESSION_USER)::text) NOT NULL,
    database_user text DEFAULT SESSION_USER NOT NULL,
    kind text NOT NULL,
    object_type text,
    object_id text COLLATE pg_catalog."C",
    sid text COLLATE pg_catalog."C",
    other_sid text COLLATE pg_catalog."C",
    before json,
    after json
);

ALTER TABLE sample_sharing.acl_history ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME sample_sharing.acl_history_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE sample_sharing.acl_lock (
    name text NOT NULL COLLATE pg_catalog."C",
    turn bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='50');

CREATE TABLE sample_sharing.acl_membership (
    member bigint NOT NULL,
    authority bigint NOT NULL,
    expires_at timestamp with time zone
);

CREATE TABLE sample_sharing.acl_nesting (
    child_class bigint NOT NULL,
    parent_class bigint NOT NULL
);

CREATE SEQUENCE sample_sharing.acl_object_identity_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_sharing.acl_object_identity_id_seq OWNED BY sample_sharing.acl_object_identity.id;

CREATE TABLE sample_sharing.acl_orphan (
    child bigint NOT NULL,
    parent_class bigint NOT NULL,
    parent_identity text NOT NULL COLLATE pg_catalog."C"
);

CREATE TABLE sample_sharing.acl_pending (
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    id bigint NOT NULL,
    depth integer DEFAULT pg_trigger_depth() NOT NULL,
    type text NOT NULL,
    old_id text,
    new_id text,
    is_intent boolean NOT NULL
);

ALTER TABLE sample_sharing.acl_pending ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME sample_sharing.acl_pending_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE sample_sharing.acl_settings (
    singleton boolean DEFAULT true NOT NULL,
    value json NOT NULL,
    CONSTRAINT acl_settings_singleton_check CHECK (singleton)
);

CREATE TABLE sample_sharing.acl_sid (
    id bigint NOT NULL,
    principal boolean NOT NULL,
    sid text NOT NULL
);

CREATE SEQUENCE sample_sharing.acl_sid_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_sharing.acl_sid_id_seq OWNED BY sample_sharing.acl_sid.id;

CREATE TABLE sample_sharing.acl_token (
    hash bytea NOT NULL,
    name text NOT NULL,
    authorities text[] NOT NULL,
    level text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    CONSTRAINT acl_token_level_check CHECK ((level = ANY (ARRAY['full'::text, 'remembered'::text])))
);

CREATE TABLE sample_sharing.sheet (
    id integer NOT NULL,
    up integer,
    owner text,
    open boolean
);

CREATE TABLE sample_spring.acl_adoption (
    type text NOT NULL,
    last_id text NOT NULL,
    rows bigint NOT NULL
);

CREATE TABLE sample_spring.acl_change (
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    logged_at timestamp with time zone DEFAULT statement_timestamp() NOT NULL,
    keys text[],
    pruned_to xid8
);

ALTER TABLE ONLY sample_spring.acl_change REPLICA IDENTITY FULL;

CREATE TABLE sample_spring.acl_class (
    id bigint NOT NULL,
    class text NOT NULL,
    class_id_type text
);

CREATE SEQUENCE sample_spring.acl_class_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_spring.acl_class_id_seq OWNED BY sample_spring.acl_class.id;

CREATE SEQUENCE sample_spring.acl_entry_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_spring.acl_entry_id_seq OWNED BY sample_spring.acl_entry.id;

CREATE TABLE sample_spring.acl_history (
    id bigint NOT NULL,
    changed_at timestamp with time zone DEFAULT statement_timestamp() NOT NULL,
    author text DEFAULT COALESCE(NULLIF(current_setting('kysely_acl.author'::text, true), ''::text), (SESSION_USER)::text) NOT NULL,
    database_user text DEFAULT SESSION_USER NOT NULL,
    kind text NOT NULL,
    object_type text,
    object_id text COLLATE pg_catalog."C",
    sid text COLLATE pg_catalog."C",
    other_sid text COLLATE pg_catalog."C",
    before json,
    after json
);

ALTER TABLE sample_spring.acl_history ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME sample_spring.acl_history_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE sample_spring.acl_lock (
    name text NOT NULL COLLATE pg_catalog."C",
    turn bigint DEFAULT 0 NOT NULL
)
WITH (fillfactor='50');

CREATE TABLE sample_spring.acl_membership (
    member bigint NOT NULL,
    authority bigint NOT NULL,
    expires_at timestamp with time zone
);

CREATE TABLE sample_spring.acl_nesting (
    child_class bigint NOT NULL,
    parent_class bigint NOT NULL
);

CREATE SEQUENCE sample_spring.acl_object_identity_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_spring.acl_object_identity_id_seq OWNED BY sample_spring.acl_object_identity.id;

CREATE TABLE sample_spring.acl_orphan (
    child bigint NOT NULL,
    parent_class bigint NOT NULL,
    parent_identity text NOT NULL COLLATE pg_catalog."C"
);

CREATE TABLE sample_spring.acl_pending (
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    id bigint NOT NULL,
    depth integer DEFAULT pg_trigger_depth() NOT NULL,
    type text NOT NULL,
    old_id text,
    new_id text,
    is_intent boolean NOT NULL
);

ALTER TABLE sample_spring.acl_pending ALTER COLUMN id ADD GENERATED ALWAYS AS IDENTITY (
    SEQUENCE NAME sample_spring.acl_pending_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1
);

CREATE TABLE sample_spring.acl_settings (
    singleton boolean DEFAULT true NOT NULL,
    value json NOT NULL,
    CONSTRAINT acl_settings_singleton_check CHECK (singleton)
);

CREATE TABLE sample_spring.acl_sid (
    id bigint NOT NULL,
    principal boolean NOT NULL,
    sid text NOT NULL
);

CREATE SEQUENCE sample_spring.acl_sid_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_spring.acl_sid_id_seq OWNED BY sample_spring.acl_sid.id;

CREATE TABLE sample_spring.acl_token (
    hash bytea NOT NULL,
    name text NOT NULL,
    authorities text[] NOT NULL,
    level text NOT NULL,
    expires_at timestamp with time zone NOT NULL,
    CONSTRAINT acl_token_level_check CHECK ((level = ANY (ARRAY['full'::text, 'remembered'::text])))
);

ALTER TABLE ONLY sample_bitwise.acl_class ALTER COLUMN id SET DEFAULT nextval('sample_bitwise.acl_class_id_seq'::regclass);

ALTER TABLE ONLY sample_bitwise.acl_entry ALTER COLUMN id SET DEFAULT nextval('sample_bitwise.acl_entry_id_seq'::regclass);

ALTER TABLE ONLY sample_bitwise.acl_object_identity ALTER COLUMN id SET DEFAULT nextval('sample_bitwise.acl_object_identity_id_seq'::regclass);

ALTER TABLE ONLY sample_bitwise.acl_sid ALTER COLUMN id SET DEFAULT nextval('sample_bitwise.acl_sid_id_seq'::regclass);

ALTER TABLE ONLY sample_sharing.acl_class ALTER COLUMN id SET DEFAULT nextval('sample_sharing.acl_class_id_seq'::regclass);

ALTER TABLE ONLY sample_sharing.acl_entry ALTER COLUMN id SET DEFAULT nextval('sample_sharing.acl_entry_id_seq'::regclass);

ALTER TABLE ONLY sample_sharing.acl_object_identity ALTER COLUMN id SET DEFAULT nextval('sample_sharing.acl_object_identity_id_seq'::regclass);

ALTER TABLE ONLY sample_sharing.acl_sid ALTER COLUMN id SET DEFAULT nextval('sample_sharing.acl_sid_id_seq'::regclass);

ALTER TABLE ONLY sample_spring.acl_class ALTER COLUMN id SET DEFAULT nextval('sample_spring.acl_class_id_seq'::regclass);

ALTER TABLE ONLY sample_spring.acl_entry ALTER COLUMN id SET DEFAULT nextval('sample_spring.acl_entry_id_seq'::regclass);

ALTER TABLE ONLY sample_spring.acl_object_identity ALTER COLUMN id SET DEFAULT nextval('sample_spring.acl_object_identity_id_seq'::regclass);

ALTER TABLE ONLY sample_spring.acl_sid ALTER COLUMN id SET DEFAULT nextval('sample_spring.acl_sid_id_seq'::regclass);

-- Data for Name: acl_adoption; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

-- Data for Name: acl_change; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_change VALUES
	('724', '2026-12-25 06:17:23.044917+00', NULL, NULL),
	('724', '2026-12-25 06:17:23.044917+00', NULL, NULL),
	('724', '2026-12-25 06:17:23.044917+00', NULL, NULL),
	('724', '2026-12-25 06:17:23.044917+00', NULL, NULL),
	('725', '2026-12-25 06:17:23.122966+00', '{sana}', NULL),
	('725', '2026-12-25 06:17:23.132997+00', '{i1}', NULL),
	('726', '2026-12-25 06:17:23.140859+00', '{sbo}', NULL),
	('726', '2026-12-25 06:17:23.144152+00', '{i2}', NULL),
	('727', '2026-12-25 06:17:23.14821+00', '{scy}', NULL),
	('727', '2026-12-25 06:17:23.14963+00', '{i3}', NULL),
	('728', '2026-12-25 06:17:23.152739+00', '{"sd''é \"e\""}', NULL),
	('728', '2026-12-25 06:17:23.154306+00', '{i4}', NULL),
	('729', '2026-12-25 06:17:23.15675+00', '{sROLE_STAFF}', NULL),
	('729', '2026-12-25 06:17:23.158435+00', '{i5}', NULL),
	('730', '2026-12-25 06:17:23.160747+00', '{sROLE_LEAD}', NULL),
	('730', '2026-12-25 06:17:23.162292+00', '{i6}', NULL),
	('731', '2026-12-25 06:17:23.164875+00', '{sAUDITORS}', NULL),
	('731', '2026-12-25 06:17:23.16607+00', '{i1}', NULL),
	('732', '2026-12-25 06:17:23.169768+00', '{i2}', NULL),
	('733', '2026-12-25 06:17:23.173876+00', '{i3}', NULL),
	('734', '2026-12-25 06:17:23.177838+00', '{i4}', NULL),
	('735', '2026-12-25 06:17:23.181966+00', '{i5}', NULL),
	('736', '2026-12-25 06:17:23.185928+00', '{i6}', NULL),
	('737', '2026-12-25 06:17:23.189109+00', '{i7}', NULL),
	('738', '2026-12-25 06:17:23.1924+00', '{i8}', NULL),
	('739', '2026-12-25 06:17:23.195703+00', '{i9}', NULL),
	('740', '2026-12-25 06:17:23.199349+00', '{i10}', NULL),
	('741', '2026-12-25 06:17:23.203802+00', '{i11}', NULL),
	('742', '2026-12-25 06:17:23.207347+00', '{i12}', NULL),
	('743', '2026-12-25 06:17:23.211662+00', '{i0b6f7a52-0000-4000-8000-000000000001}', NULL),
	('744', '2026-12-25 06:17:23.215279+00', '{i0b6f7a52-0000-4000-8000-000000000002}', NULL),
	('745', '2026-12-25 06:17:23.219298+00', '{i0b6f7a52-0000-4000-8000-000000000003}', NULL),
	('746', '2026-12-25 06:17:23.223581+00', '{ia/b}', NULL),
	('747', '2026-12-25 06:17:23.227117+00', '{"iü ñ"}', NULL),
	('748', '2026-12-25 06:17:23.234372+00', '{o1}', NULL),
	('749', '2026-12-25 06:17:23.245031+00', '{o6}', NULL),
	('750', '2026-12-25 06:17:23.248689+00', '{o11}', NULL),
	('751', '2026-12-25 06:17:23.251449+00', '{o16}', NULL),
	('752', '2026-12-25 06:17:23.254126+00', '{o21}', NULL),
	('753', '2026-12-25 06:17:23.256736+00', '{o3}', NULL),
	('754', '2026-12-25 06:17:23.259257+00', '{o8}', NULL),
	('755', '2026-12-25 06:17:23.262461+00', '{o13}', NULL),
	('756', '2026-12-25 06:17:23.26536+00', '{o18}', NULL),
	('757', '2026-12-25 06:17:23.267975+00', '{o23}', NULL),
	('758', '2026-12-25 06:17:23.271246+00', '{o5}', NULL),
	('759', '2026-12-25 06:17:23.274183+00', '{o10}', NULL),
	('760', '2026-12-25 06:17:23.277367+00', '{o15}', NULL),
	('761', '2026-12-25 06:17:23.281064+00', '{o20}', NULL),
	('762', '2026-12-25 06:17:23.284438+00', '{o2}', NULL),
	('763', '2026-12-25 06:17:23.287971+00', '{o7}', NULL),
	('764', '2026-12-25 06:17:23.291932+00', '{o12}', NULL),
	('765', '2026-12-25 06:17:23.295502+00', '{o17}', NULL),
	('766', '2026-12-25 06:17:23.298704+00', '{o22}', NULL),
	('767', '2026-12-25 06:17:23.302056+00', '{o4}', NULL),
	('768', '2026-12-25 06:17:23.305281+00', '{o9}', NULL),
	('769', '2026-12-25 06:17:23.308603+00', '{o14}', NULL),
	('770', '2026-12-25 06:17:23.311737+00', '{o19}', NULL),
	('771', '2026-12-25 06:17:23.315105+00', '{o1}', NULL),
	('772', '2026-12-25 06:17:23.318194+00', '{o6}', NULL),
	('773', '2026-12-25 06:17:23.321193+00', '{o11}', NULL),
	('774', '2026-12-25 06:17:23.324589+00', '{o16}', NULL),
	('775', '2026-12-25 06:17:23.328208+00', '{o21}', NULL),
	('776', '2026-12-25 06:17:23.332228+00', '{o3}', NULL),
	('777', '2026-12-25 06:17:23.335736+00', '{o8}', NULL),
	('778', '2026-12-25 06:17:23.339246+00', '{o13}', NULL),
	('779', '2026-12-25 06:17:23.342648+00', '{o18}', NULL),
	('780', '2026-12-25 06:17:23.345596+00', '{o23}', NULL),
	('781', '2026-12-25 06:17:23.348442+00', '{o5}', NULL),
	('782', '2026-12-25 06:17:23.356364+00', '{o10}', NULL),
	('783', '2026-12-25 06:17:23.359027+00', '{o15}', NULL),
	('784', '2026-12-25 06:17:23.361582+00', '{o20}', NULL),
	('785', '2026-12-25 06:17:23.364037+00', '{o2}', NULL),
	('786', '2026-12-25 06:17:23.366423+00', '{o7}', NULL),
	('787', '2026-12-25 06:17:23.368614+00', '{o12}', NULL),
	('788', '2026-12-25 06:17:23.371265+00', '{o17}', NULL),
	('789', '2026-12-25 06:17:23.373557+00', '{o22}', NULL),
	('790', '2026-12-25 06:17:23.375969+00', '{o4}', NULL),
	('791', '2026-12-25 06:17:23.378414+00', '{o9}', NULL),
	('792', '2026-12-25 06:17:23.380947+00', '{o14}', NULL),
	('793', '2026-12-25 06:17:23.38356+00', '{o19}', NULL),
	('794', '2026-12-25 06:17:23.387364+00', '{o1}', NULL),
	('794', '2026-12-25 06:17:23.387364+00', '{o1}', NULL),
	('795', '2026-12-25 06:17:23.392806+00', '{o6}', NULL),
	('796', '2026-12-25 06:17:23.395903+00', '{o11}', NULL),
	('797', '2026-12-25 06:17:23.398877+00', '{o16}', NULL),
	('798', '2026-12-25 06:17:23.40168+00', '{o21}', NULL),
	('799', '2026-12-25 06:17:23.404413+00', '{o3}', NULL),
	('800', '2026-12-25 06:17:23.407113+00', '{o8}', NULL),
	('801', '2026-12-25 06:17:23.41007+00', '{o13}', NULL),
	('802', '2026-12-25 06:17:23.41303+00', '{o18}', NULL),
	('803', '2026-12-25 06:17:23.415953+00', '{o23}', NULL),
	('804', '2026-12-25 06:17:23.418839+00', '{o5}', NULL),
	('805', '2026-12-25 06:17:23.421605+00', '{o10}', NULL),
	('806', '2026-12-25 06:17:23.424638+00', '{o15}', NULL),
	('807', '2026-12-25 06:17:23.427846+00', '{o20}', NULL),
	('808', '2026-12-25 06:17:23.431087+00', '{o2}', NULL),
	('809', '2026-12-25 06:17:23.435828+00', '{sana,sana}', NULL),
	('809', '2026-12-25 06:17:23.437977+00', '{m1}', NULL),
	('810', '2026-12-25 06:17:23.446367+00', '{sROLE_LEAD,sROLE_LEAD}', NULL),
	('810', '2026-12-25 06:17:23.447118+00', '{m6}', NULL),
	('811', '2026-12-25 06:17:23.4511+00', '{sbo,sbo}', NULL),
	('811', '2026-12-25 06:17:23.451705+00', '{m2}', NULL),
	('812', '2026-12-25 06:17:23.460627+00', '{i1,o1}', NULL),
	('813', '2026-12-25 06:17:23.46936+00', '{i6,o6}', NULL),
	('814', '2026-12-25 06:17:23.475297+00', '{o6}', NULL);

-- Data for Name: acl_class; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_class VALUES
	(1, 'Drawer', 'java.lang.String'),
	(2, 'Memo', 'java.lang.String'),
	(3, 'Scan', 'java.lang.String'),
	(4, 'Path', 'java.lang.String');

-- Data for Name: acl_entry; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_entry VALUES
	(1, 1, 0, 5, 1, true, false, false, NULL, NULL),
	(4, 11, 0, 3, 32, true, false, false, NULL, NULL),
	(5, 16, 0, 4, 1, true, false, false, NULL, NULL),
	(6, 21, 0, 5, 2, false, false, false, NULL, NULL),
	(7, 3, 0, 6, 32, true, false, false, NULL, NULL),
	(8, 8, 0, 7, 1, true, true, true, NULL, NULL),
	(9, 13, 0, 1, 2, true, false, false, NULL, NULL),
	(10, 18, 0, 2, 32, false, false, false, NULL, NULL),
	(11, 23, 0, 3, 1, true, false, false, '2001-01-01 00:00:00+00', NULL),
	(12, 5, 0, 4, 3, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(13, 10, 0, 5, 32, true, false, false, NULL, NULL),
	(14, 15, 0, 6, 1, false, true, true, NULL, NULL),
	(15, 20, 0, 7, 2, true, false, false, NULL, NULL),
	(16, 2, 0, 1, 32, true, false, false, NULL, NULL),
	(17, 7, 0, 2, 1, true, false, false, NULL, NULL),
	(18, 12, 0, 3, 2, false, false, false, NULL, NULL),
	(19, 17, 0, 4, 32, true, false, false, NULL, NULL),
	(20, 22, 0, 5, 1, true, true, true, '2001-01-01 00:00:00+00', NULL),
	(21, 4, 0, 6, 2, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(22, 9, 0, 7, 3, false, false, false, NULL, NULL),
	(23, 14, 0, 1, 1, true, false, false, NULL, NULL),
	(24, 19, 0, 2, 2, true, false, false, NULL, NULL),
	(25, 1, 2, 3, 32, true, false, false, NULL, NULL),
	(26, 6, 1, 4, 1, false, true, true, NULL, NULL),
	(27, 11, 1, 5, 2, true, false, false, NULL, NULL),
	(28, 16, 1, 6, 32, true, false, false, NULL, NULL),
	(29, 21, 1, 7, 1, true, false, false, '2001-01-01 00:00:00+00', NULL),
	(30, 3, 1, 1, 2, false, false, false, '2999-01-01 00:00:00+00', NULL),
	(31, 8, 1, 2, 32, true, false, false, NULL, NULL),
	(32, 13, 1, 3, 3, true, true, true, NULL, NULL),
	(33, 18, 1, 4, 2, true, false, false, NULL, NULL),
	(34, 23, 1, 5, 32, false, false, false, NULL, NULL),
	(35, 5, 1, 6, 1, true, false, false, NULL, NULL),
	(36, 10, 1, 7, 2, true, false, false, NULL, NULL),
	(37, 15, 1, 1, 32, true, false, false, NULL, NULL),
	(38, 20, 1, 2, 1, false, true, true, '2001-01-01 00:00:00+00', NULL),
	(39, 2, 1, 3, 2, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(40, 7, 1, 4, 32, true, false, false, NULL, NULL),
	(41, 12, 1, 5, 1, true, false, false, NULL, NULL),
	(42, 17, 1, 6, 3, false, false, false, NULL, NULL),
	(43, 22, 1, 7, 32, true, false, false, NULL, NULL),
	(44, 4, 1, 1, 1, true, true, true, NULL, NULL),
	(45, 9, 1, 2, 2, true, false, false, NULL, NULL),
	(46, 14, 1, 3, 32, false, false, false, NULL, NULL),
	(47, 19, 1, 4, 1, true, false, false, '2001-01-01 00:00:00+00', NULL),
	(48, 1, 3, 5, 2, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(49, 6, 2, 6, 32, true, false, false, NULL, NULL),
	(50, 11, 2, 7, 1, false, true, true, NULL, NULL),
	(51, 16, 2, 1, 2, true, false, false, NULL, NULL),
	(52, 21, 2, 2, 3, true, false, false, NULL, NULL),
	(53, 3, 2, 3, 1, true, false, false, NULL, NULL),
	(54, 8, 2, 4, 2, false, false, false, NULL, NULL),
	(55, 13, 2, 5, 32, true, false, false, NULL, NULL),
	(56, 18, 2, 6, 1, true, true, true, '2001-01-01 00:00:00+00', NULL),
	(57, 23, 2, 7, 2, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(58, 5, 2, 1, 32, false, false, false, NULL, NULL),
	(59, 10, 2, 2, 1, true, false, false, NULL, NULL),
	(60, 15, 2, 3, 2, true, false, false, NULL, NULL),
	(61, 20, 2, 4, 32, true, false, false, NULL, NULL),
	(62, 2, 2, 5, 3, false, true, true, NULL, NULL);

-- Data for Name: acl_history; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_history OVERRIDING SYSTEM VALUE VALUES
	(1, '2026-12-25 06:17:23.132997+00', 'postgres', 'postgres', 'acl', 'Drawer', '1', 'principal:ana', NULL, NULL, '[null, null, true]'),
	(2, '2026-12-25 06:17:23.144152+00', 'postgres', 'postgres', 'acl', 'Drawer', '2', 'principal:bo', NULL, NULL, '["Drawer", "1", true]'),
	(3, '2026-12-25 06:17:23.14963+00', 'postgres', 'postgres', 'acl', 'Drawer', '3', 'principal:cy', NULL, NULL, '["Drawer", "1", true]'),
	(4, '2026-12-25 06:17:23.154306+00', 'postgres', 'postgres', 'acl', 'Drawer', '4', 'principal:d''é "e"', NULL, NULL, '["Drawer", "2", true]'),
	(5, '2026-12-25 06:17:23.158435+00', 'postgres', 'postgres', 'acl', 'Drawer', '5', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "2", false]'),
	(6, '2026-12-25 06:17:23.162292+00', 'postgres', 'postgres', 'acl', 'Drawer', '6', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "3", true]'),
	(7, '2026-12-25 06:17:23.16607+00', 'postgres', 'postgres', 'acl', 'Memo', '1', 'authority:AUDITORS', NULL, NULL, '["Drawer", "1", true]'),
	(8, '2026-12-25 06:17:23.169768+00', 'postgres', 'postgres', 'acl', 'Memo', '2', 'principal:ana', NULL, NULL, '["Drawer", "2", true]'),
	(9, '2026-12-25 06:17:23.173876+00', 'postgres', 'postgres', 'acl', 'Memo', '3', 'principal:bo', NULL, NULL, '["Drawer", "3", true]'),
	(10, '2026-12-25 06:17:23.177838+00', 'postgres', 'postgres', 'acl', 'Memo', '4', 'principal:cy', NULL, NULL, '["Drawer", "4", true]'),
	(11, '2026-12-25 06:17:23.181966+00', 'postgres', 'postgres', 'acl', 'Memo', '5', 'principal:d''é "e"', NULL, NULL, '["Drawer", "5", true]'),
	(12, '2026-12-25 06:17:23.185928+00', 'postgres', 'postgres', 'acl', 'Memo', '6', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "6", false]'),
	(13, '2026-12-25 06:17:23.189109+00', 'postgres', 'postgres', 'acl', 'Memo', '7', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "1", true]'),
	(14, '2026-12-25 06:17:23.1924+00', 'postgres', 'postgres', 'acl', 'Memo', '8', 'authority:AUDITORS', NULL, NULL, '["Drawer", "2", true]'),
	(15, '2026-12-25 06:17:23.195703+00', 'postgres', 'postgres', 'acl', 'Memo', '9', 'principal:ana', NULL, NULL, '["Drawer", "3", true]'),
	(16, '2026-12-25 06:17:23.199349+00', 'postgres', 'postgres', 'acl', 'Memo', '10', 'principal:bo', NULL, NULL, '["Drawer", "4", true]'),
	(17, '2026-12-25 06:17:23.203802+00', 'postgres', 'postgres', 'acl', 'Memo', '11', 'principal:cy', NULL, NULL, '["Drawer", "5", true]'),
	(18, '2026-12-25 06:17:23.207347+00', 'postgres', 'postgres', 'acl', 'Memo', '12', 'principal:d''é "e"', NULL, NULL, '["Drawer", "6", true]'),
	(19, '2026-12-25 06:17:23.211662+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "1", false]'),
	(20, '2026-12-25 06:17:23.215279+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "2", true]'),
	(21, '2026-12-25 06:17:23.219298+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:AUDITORS', NULL, NULL, '["Drawer", "3", true]'),
	(22, '2026-12-25 06:17:23.223581+00', 'postgres', 'postgres', 'acl', 'Path', 'a/b', 'principal:ana', NULL, NULL, '["Drawer", "4", true]'),
	(23, '2026-12-25 06:17:23.227117+00', 'postgres', 'postgres', 'acl', 'Path', 'ü ñ', 'principal:bo', NULL, NULL, '["Drawer", "5", true]'),
	(24, '2026-12-25 06:17:23.234372+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 0 ff "'),
	(25, '2026-12-25 06:17:23.234372+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 1 ff "'),
	(26, '2026-12-25 06:17:23.245031+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:bo', NULL, NULL, '"  2 t 0 ff 32472144000.000000"'),
	(27, '2026-12-25 06:17:23.248689+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'principal:cy', NULL, NULL, '"  32 t 0 ff "'),
	(28, '2026-12-25 06:17:23.251449+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'principal:d''é "e"', NULL, NULL, '"  1 t 0 ff "'),
	(29, '2026-12-25 06:17:23.254126+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:ROLE_STAFF', NULL, NULL, '"  2 f 0 ff "'),
	(30, '2026-12-25 06:17:23.256736+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 0 ff "'),
	(31, '2026-12-25 06:17:23.259257+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'authority:AUDITORS', NULL, NULL, '"  1 t 0 tt "'),
	(32, '2026-12-25 06:17:23.262461+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'principal:ana', NULL, NULL, '"  2 t 0 ff "'),
	(33, '2026-12-25 06:17:23.26536+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'principal:bo', NULL, NULL, '"  32 f 0 ff "'),
	(34, '2026-12-25 06:17:23.267975+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'principal:cy', NULL, NULL, '"  1 t 0 ff 978307200.000000"'),
	(35, '2026-12-25 06:17:23.271246+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'principal:d''é "e"', NULL, NULL, '"  3 t 0 ff 32472144000.000000"'),
	(36, '2026-12-25 06:17:23.274183+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'authority:ROLE_STAFF', NULL, NULL, '"  32 t 0 ff "'),
	(37, '2026-12-25 06:17:23.277367+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'authority:ROLE_LEAD', NULL, NULL, '"  1 f 0 tt "'),
	(38, '2026-12-25 06:17:23.281064+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'authority:AUDITORS', NULL, NULL, '"  2 t 0 ff "'),
	(39, '2026-12-25 06:17:23.284438+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'principal:ana', NULL, NULL, '"  32 t 0 ff "'),
	(40, '2026-12-25 06:17:23.287971+00', 'postgres', 'postgres', 'entry', 'Memo', '1', 'principal:bo', NULL, NULL, '"  1 t 0 ff "'),
	(41, '2026-12-25 06:17:23.291932+00', 'postgres', 'postgres', 'entry', 'Memo', '6', 'principal:cy', NULL, NULL, '"  2 f 0 ff "'),
	(42, '2026-12-25 06:17:23.295502+00', 'postgres', 'postgres', 'entry', 'Memo', '11', 'principal:d''é "e"', NULL, NULL, '"  32 t 0 ff "'),
	(43, '2026-12-25 06:17:23.298704+00', 'postgres', 'postgres', 'entry', 'Path', 'a/b', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 0 tt 978307200.000000"'),
	(44, '2026-12-25 06:17:23.302056+00', 'postgres', 'postgres', 'entry', 'Drawer', '4', 'authority:ROLE_LEAD', NULL, NULL, '"  2 t 0 ff 32472144000.000000"'),
	(45, '2026-12-25 06:17:23.305281+00', 'postgres', 'postgres', 'entry', 'Memo', '3', 'authority:AUDITORS', NULL, NULL, '"  3 f 0 ff "'),
	(46, '2026-12-25 06:17:23.308603+00', 'postgres', 'postgres', 'entry', 'Memo', '8', 'principal:ana', NULL, NULL, '"  1 t 0 ff "'),
	(47, '2026-12-25 06:17:23.311737+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'principal:bo', NULL, NULL, '"  2 t 0 ff "'),
	(48, '2026-12-25 06:17:23.315105+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'principal:cy', NULL, NULL, '"  32 t 2 ff "'),
	(49, '2026-12-25 06:17:23.318194+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:d''é "e"', NULL, NULL, '"  1 f 1 tt "'),
	(50, '2026-12-25 06:17:23.321193+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 1 ff "'),
	(51, '2026-12-25 06:17:23.324589+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 1 ff "'),
	(52, '2026-12-25 06:17:23.328208+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:AUDITORS', NULL, NULL, '"  1 t 1 ff 978307200.000000"'),
	(53, '2026-12-25 06:17:23.332228+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'principal:ana', NULL, NULL, '"  2 f 1 ff 32472144000.000000"'),
	(54, '2026-12-25 06:17:23.335736+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'principal:bo', NULL, NULL, '"  32 t 1 ff "'),
	(55, '2026-12-25 06:17:23.339246+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'principal:cy', NULL, NULL, '"  3 t 1 tt "'),
	(56, '2026-12-25 06:17:23.342648+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'principal:d''é "e"', NULL, NULL, '"  2 t 1 ff "'),
	(57, '2026-12-25 06:17:23.345596+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'authority:ROLE_STAFF', NULL, NULL, '"  32 f 1 ff "'),
	(58, '2026-12-25 06:17:23.348442+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'authority:ROLE_LEAD', NULL, NULL, '"  1 t 1 ff "'),
	(59, '2026-12-25 06:17:23.356364+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'authority:AUDITORS', NULL, NULL, '"  2 t 1 ff "'),
	(60, '2026-12-25 06:17:23.359027+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'principal:ana', NULL, NULL, '"  32 t 1 ff "'),
	(61, '2026-12-25 06:17:23.361582+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'principal:bo', NULL, NULL, '"  1 f 1 tt 978307200.000000"'),
	(62, '2026-12-25 06:17:23.364037+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'principal:cy', NULL, NULL, '"  2 t 1 ff 32472144000.000000"'),
	(63, '2026-12-25 06:17:23.366423+00', 'postgres', 'postgres', 'entry', 'Memo', '1', 'principal:d''é "e"', NULL, NULL, '"  32 t 1 ff "'),
	(64, '2026-12-25 06:17:23.368614+00', 'postgres', 'postgres', 'entry', 'Memo', '6', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 1 ff "'),
	(65, '2026-12-25 06:17:23.371265+00', 'postgres', 'postgres', 'entry', 'Memo', '11', 'authority:ROLE_LEAD', NULL, NULL, '"  3 f 1 ff "'),
	(66, '2026-12-25 06:17:23.373557+00', 'postgres', 'postgres', 'entry', 'Path', 'a/b', 'authority:AUDITORS', NULL, NULL, '"  32 t 1 ff "'),
	(67, '2026-12-25 06:17:23.375969+00', 'postgres', 'postgres', 'entry', 'Drawer', '4', 'principal:ana', NULL, NULL, '"  1 t 1 tt "'),
	(68, '2026-12-25 06:17:23.378414+00', 'postgres', 'postgres', 'entry', 'Memo', '3', 'principal:bo', NULL, NULL, '"  2 t 1 ff "'),
	(69, '2026-12-25 06:17:23.380947+00', 'postgres', 'postgres', 'entry', 'Memo', '8', 'principal:cy', NULL, NULL, '"  32 f 1 ff "'),
	(70, '2026-12-25 06:17:23.38356+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'principal:d''é "e"', NULL, NULL, '"  1 t 1 ff 978307200.000000"'),
	(71, '2026-12-25 06:17:23.387364+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, '"  2 t 1 ff "', NULL),
	(72, '2026-12-25 06:17:23.387364+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 3 ff 32472144000.000000"'),
	(73, '2026-12-25 06:17:23.392806+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 2 ff "'),
	(74, '2026-12-25 06:17:23.395903+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'authority:AUDITORS', NULL, NULL, '"  1 f 2 tt "'),
	(75, '2026-12-25 06:17:23.398877+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'principal:ana', NULL, NULL, '"  2 t 2 ff "'),
	(76, '2026-12-25 06:17:23.40168+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'principal:bo', NULL, NULL, '"  3 t 2 ff "'),
	(77, '2026-12-25 06:17:23.404413+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'principal:cy', NULL, NULL, '"  1 t 2 ff "'),
	(78, '2026-12-25 06:17:23.407113+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'principal:d''é "e"', NULL, NULL, '"  2 f 2 ff "'),
	(79, '2026-12-25 06:17:23.41007+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'authority:ROLE_STAFF', NULL, NULL, '"  32 t 2 ff "'),
	(80, '2026-12-25 06:17:23.41303+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'authority:ROLE_LEAD', NULL, NULL, '"  1 t 2 tt 978307200.000000"'),
	(81, '2026-12-25 06:17:23.415953+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'authority:AUDITORS', NULL, NULL, '"  2 t 2 ff 32472144000.000000"'),
	(82, '2026-12-25 06:17:23.418839+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'principal:ana', NULL, NULL, '"  32 f 2 ff "'),
	(83, '2026-12-25 06:17:23.421605+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'principal:bo', NULL, NULL, '"  1 t 2 ff "'),
	(84, '2026-12-25 06:17:23.424638+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'principal:cy', NULL, NULL, '"  2 t 2 ff "'),
	(85, '2026-12-25 06:17:23.427846+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'principal:d''é "e"', NULL, NULL, '"  32 t 2 ff "'),
	(86, '2026-12-25 06:17:23.431087+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'authority:ROLE_STAFF', NULL, NULL, '"  3 f 2 tt "'),
	(87, '2026-12-25 06:17:23.437977+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:ana', 'authority:ROLE_LEAD', NULL, 'true'),
	(88, '2026-12-25 06:17:23.447118+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'authority:ROLE_LEAD', 'authority:ROLE_STAFF', NULL, 'true'),
	(89, '2026-12-25 06:17:23.451705+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:bo', 'authority:AUDITORS', NULL, 'true'),
	(90, '2026-12-25 06:17:23.460627+00', 'ana', 'postgres', 'owner', 'Drawer', '1', 'principal:cy', 'principal:ana', NULL, NULL),
	(91, '2026-12-25 06:17:23.46936+00', 'postgres', 'postgres', 'parent', 'Drawer', '6', NULL, NULL, '["Drawer", "3", true]', '["Drawer", "2", true]'),
	(92, '2026-12-25 06:17:23.475297+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:bo', NULL, '"  2 t 0 ff 32472144000.000000"', NULL);

-- Data for Name: acl_lock; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_lock VALUES
	('7', 1),
	('12', 1),
	('17', 1),
	('22', 1),
	('4', 1),
	('9', 1),
	('14', 1),
	('19', 1),
	('1', 2),
	('11', 2),
	('16', 2),
	('21', 2),
	('3', 2),
	('8', 2),
	('13', 2),
	('18', 2),
	('23', 2),
	('5', 2),
	('10', 2),
	('15', 2),
	('20', 2),
	('2', 2),
	('memberships', 0),
	('tree', 0),
	('6', 3);

-- Data for Name: acl_membership; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_membership VALUES
	(1, 6, NULL),
	(6, 5, NULL),
	(2, 7, NULL);

-- Data for Name: acl_nesting; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_nesting VALUES
	(1, 1),
	(2, 1),
	(3, 1),
	(4, 1);

-- Data for Name: acl_object_identity; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_object_identity VALUES
	(2, 1, '2', 1, 2, true),
	(3, 1, '3', 1, 3, true),
	(4, 1, '4', 2, 4, true),
	(5, 1, '5', 2, 5, false),
	(7, 2, '1', 1, 7, true),
	(8, 2, '2', 2, 1, true),
	(9, 2, '3', 3, 2, true),
	(10, 2, '4', 4, 3, true),
	(11, 2, '5', 5, 4, true),
	(12, 2, '6', 6, 5, false),
	(13, 2, '7', 1, 6, true),
	(14, 2, '8', 2, 7, true),
	(15, 2, '9', 3, 1, true),
	(16, 2, '10', 4, 2, true),
	(17, 2, '11', 5, 3, true),
	(18, 2, '12', 6, 4, true),
	(19, 3, '0b6f7a52-0000-4000-8000-000000000001', 1, 5, false),
	(20, 3, '0b6f7a52-0000-4000-8000-000000000002', 2, 6, true),
	(21, 3, '0b6f7a52-0000-4000-8000-000000000003', 3, 7, true),
	(22, 4, 'a/b', 4, 1, true),
	(23, 4, 'ü ñ', 5, 2, true),
	(1, 1, '1', NULL, 3, true),
	(6, 1, '6', 2, 6, true);

-- Data for Name: acl_orphan; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

-- Data for Name: acl_pending; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

-- Data for Name: acl_settings; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_settings VALUES
	(true, '{"ready": 7, "version": 7, "installed": 7, "semantics": "bitwise", "permissions": {"approve": 32}, "redefinitions": 0}');

-- Data for Name: acl_sid; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_sid VALUES
	(3, true, 'cy'),
	(4, true, 'd''é "e"'),
	(5, false, 'ROLE_STAFF'),
	(7, false, 'AUDITORS'),
	(1, true, 'ana'),
	(6, false, 'ROLE_LEAD'),
	(2, true, 'bo');

-- Data for Name: acl_token; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_token VALUES
	('\xb8515374679a43b0266c278caea0621aea8bd5eba73b5c6dc8b7e60b8f9074fd', 'bo', '{}', 'full', '2036-12-22 06:17:23.479793+00');

-- Data for Name: acl_adoption; Type: TABLE DATA; Schema: sample_sharing; Owner: -

-- Data for Name: acl_change; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_change VALUES
	('909', '2026-12-25 06:17:24.365281+00', NULL, NULL),
	('909', '2026-12-25 06:17:24.365281+00', NULL, NULL),
	('909', '2026-12-25 06:17:24.365281+00', NULL, NULL),
	('909', '2026-12-25 06:17:24.365281+00', NULL, NULL),
	('910', '2026-12-25 06:17:24.465467+00', NULL, NULL),
	('910', '2026-12-25 06:17:24.465467+00', NULL, NULL),
	('911', '2026-12-25 06:17:24.512953+00', NULL, NULL),
	('911', '2026-12-25 06:17:24.512953+00', NULL, NULL),
	('912', '2026-12-25 06:17:24.531081+00', '{sana,sbo}', NULL),
	('912', '2026-12-25 06:17:24.531081+00', '{i1,i2,i3,i4,i5,i6}', NULL),
	('913', '2026-12-25 06:17:24.554983+00', '{sTEAM}', NULL),
	('913', '2026-12-25 06:17:24.554983+00', '{o2}', NULL),
	('914', '2026-12-25 06:17:24.567958+00', '{scy}', NULL),
	('914', '2026-12-25 06:17:24.567958+00', '{o3}', NULL),
	('915', '2026-12-25 06:17:24.572148+00', '{skysely-acl:everyone}', NULL),
	('915', '2026-12-25 06:17:24.572148+00', '{o4}', NULL),
	('916', '2026-12-25 06:17:24.575647+00', '{skysely-acl:signed-in}', NULL),
	('916', '2026-12-25 06:17:24.575647+00', '{o5}', NULL),
	('917', '2026-12-25 06:17:24.579895+00', '{seve}', NULL),
	('917', '2026-12-25 06:17:24.579895+00', '{i0}', NULL),
	('917', '2026-12-25 06:17:24.579895+00', '{o7}', NULL),
	('918', '2026-12-25 06:17:24.58988+00', '{o7}', NULL),
	('919', '2026-12-25 06:17:24.595304+00', '{scy,scy}', NULL),
	('919', '2026-12-25 06:17:24.59716+00', '{m4}', NULL),
	('920', '2026-12-25 06:17:24.604656+00', '{sdee}', NULL),
	('920', '2026-12-25 06:17:24.605665+00', '{sdee,sdee}', NULL),
	('920', '2026-12-25 06:17:24.606363+00', '{m8}', NULL);

-- Data for Name: acl_class; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_class VALUES
	(1, 'Sheet', 'java.lang.Long'),
	(2, 'kysely-acl:every:Sheet', 'java.lang.Long');

-- Data for Name: acl_entry; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_entry VALUES
	(1, 2, 0, 3, 0, true, false, false, NULL, 'editor'),
	(2, 3, 0, 4, 0, true, false, false, '2999-01-01 00:00:00+00', 'viewer'),
	(3, 3, 1, 4, 32, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(4, 4, 0, 5, 0, true, false, false, NULL, 'viewer'),
	(5, 5, 0, 6, 0, true, false, false, NULL, 'viewer'),
	(6, 7, 0, 7, 0, true, false, false, NULL, 'viewer'),
	(7, 7, 1, 2, 2, false, false, false, NULL, NULL);

-- Data for Name: acl_history; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_history OVERRIDING SYSTEM VALUE VALUES
	(1, '2026-12-25 06:17:24.531081+00', 'postgres', 'postgres', 'acl', 'Sheet', '1', 'principal:ana', NULL, NULL, '[null, null, true]'),
	(2, '2026-12-25 06:17:24.531081+00', 'postgres', 'postgres', 'acl', 'Sheet', '2', 'principal:bo', NULL, NULL, '["Sheet", "1", true]'),
	(3, '2026-12-25 06:17:24.531081+00', 'postgres', 'postgres', 'acl', 'Sheet', '3', NULL, NULL, NULL, '["Sheet", "2", false]'),
	(4, '2026-12-25 06:17:24.531081+00', 'postgres', 'postgres', 'acl', 'Sheet', '4', NULL, NULL, NULL, '["Sheet", "3", true]'),
	(5, '2026-12-25 06:17:24.531081+00', 'postgres', 'postgres', 'acl', 'Sheet', '5', NULL, NULL, NULL, '["Sheet", "1", true]'),
	(6, '2026-12-25 06:17:24.531081+00', 'postgres', 'postgres', 'acl', 'Sheet', '6', NULL, NULL, NULL, '[null, null, true]'),
	(7, '2026-12-25 06:17:24.554983+00', 'postgres', 'postgres', 'entry', 'Sheet', '2', 'authority:TEAM', NULL, NULL, '"  0 t 0 ff  editor"'),
	(8, '2026-12-25 06:17:24.567958+00', 'postgres', 'postgres', 'entry', 'Sheet', '3', 'principal:cy', NULL, NULL, '"  0 t 0 ff 32472144000.000000 viewer"'),
	(9, '2026-12-25 06:17:24.567958+00', 'postgres', 'postgres', 'entry', 'Sheet', '3', 'principal:cy', NULL, NULL, '"  32 t 1 ff 32472144000.000000"'),
	(10, '2026-12-25 06:17:24.572148+00', 'postgres', 'postgres', 'entry', 'Sheet', '4', 'authority:kysely-acl:everyone', NULL, NULL, '"  0 t 0 ff  viewer"'),
	(11, '2026-12-25 06:17:24.575647+00', 'postgres', 'postgres', 'entry', 'Sheet', '5', 'authority:kysely-acl:signed-in', NULL, NULL, '"  0 t 0 ff  viewer"'),
	(12, '2026-12-25 06:17:24.579895+00', 'postgres', 'postgres', 'acl', 'kysely-acl:every:Sheet', '0', NULL, NULL, NULL, '[null, null, true]'),
	(13, '2026-12-25 06:17:24.579895+00', 'postgres', 'postgres', 'entry', 'kysely-acl:every:Sheet', '0', 'principal:eve', NULL, NULL, '"  0 t 0 ff  viewer"'),
	(14, '2026-12-25 06:17:24.58988+00', 'postgres', 'postgres', 'entry', 'kysely-acl:every:Sheet', '0', 'principal:bo', NULL, NULL, '"  2 f 1 ff "'),
	(15, '2026-12-25 06:17:24.59716+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:cy', 'authority:TEAM', NULL, '"32472144000.000000"'),
	(16, '2026-12-25 06:17:24.606363+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:dee', 'authority:TEAM', NULL, '"978307200.000000"');

-- Data for Name: acl_lock; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_lock VALUES
	('parent 1 7', 0),
	('parent 1 1', 0),
	('parent 1 2', 0),
	('parent 1 3', 0),
	('parent 1 4', 0),
	('parent 1 5', 0),
	('parent 1 6', 0),
	('2', 0),
	('3', 0),
	('4', 0),
	('5', 0),
	('type-wide', 0),
	('7', 0);

-- Data for Name: acl_membership; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_membership VALUES
	(4, 3, '2999-01-01 00:00:00+00'),
	(8, 3, '2001-01-01 00:00:00+00');

-- Data for Name: acl_nesting; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_nesting VALUES
	(1, 1);

-- Data for Name: acl_object_identity; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_object_identity VALUES
	(1, 1, '1', NULL, 1, true),
	(2, 1, '2', 1, 2, true),
	(3, 1, '3', 2, NULL, false),
	(4, 1, '4', 3, NULL, true),
	(5, 1, '5', 1, NULL, true),
	(6, 1, '6', NULL, NULL, true),
	(7, 2, '0', NULL, NULL, true);

-- Data for Name: acl_orphan; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_orphan VALUES
	(6, 1, '7');

-- Data for Name: acl_pending; Type: TABLE DATA; Schema: sample_sharing; Owner: -

-- Data for Name: acl_settings; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_settings VALUES
	(true, '{"ready": 7, "roles": {"editor": 3, "viewer": 1}, "tracked": {"Sheet": {"id": "id", "name": "sheet", "owner": "owner", "state": "complete", "idType": "integer", "schema": "sample_sharing", "parents": [{"type": "Sheet", "column": "up", "idType": "integer"}], "inherits": "open", "rowSecurity": {"admin": "ROLE_ACL_ADMIN", "select": "read"}}}, "version": 7, "ownerHas": {"Sheet": {"mask": 0, "roles": ["editor"]}}, "installed": 7, "semantics": "bitwise", "permissions": {"approve": 32}, "redefinitions": 0}');

-- Data for Name: acl_sid; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.acl_sid VALUES
	(1, true, 'ana'),
	(2, true, 'bo'),
	(3, false, 'TEAM'),
	(5, false, 'kysely-acl:everyone'),
	(6, false, 'kysely-acl:signed-in'),
	(7, true, 'eve'),
	(4, true, 'cy'),
	(8, true, 'dee');

-- Data for Name: acl_token; Type: TABLE DATA; Schema: sample_sharing; Owner: -

-- Data for Name: sheet; Type: TABLE DATA; Schema: sample_sharing; Owner: -

INSERT INTO sample_sharing.sheet VALUES
	(1, NULL, 'ana', true),
	(2, 1, 'bo', true),
	(3, 2, NULL, false),
	(4, 3, NULL, true),
	(5, 1, NULL, true),
	(6, 7, NULL, true);

-- Data for Name: acl_adoption; Type: TABLE DATA; Schema: sample_spring; Owner: -

-- Data for Name: acl_change; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_change VALUES
	('816', '2026-12-25 06:17:23.730248+00', NULL, NULL),
	('816', '2026-12-25 06:17:23.730248+00', NULL, NULL),
	('816', '2026-12-25 06:17:23.730248+00', NULL, NULL),
	('816', '2026-12-25 06:17:23.730248+00', NULL, NULL),
	('817', '2026-12-25 06:17:23.793252+00', '{sana}', NULL),
	('817', '2026-12-25 06:17:23.798895+00', '{i1}', NULL),
	('818', '2026-12-25 06:17:23.805275+00', '{sbo}', NULL),
	('818', '2026-12-25 06:17:23.808135+00', '{i2}', NULL),
	('819', '2026-12-25 06:17:23.811667+00', '{scy}', NULL),
	('819', '2026-12-25 06:17:23.813624+00', '{i3}', NULL),
	('820', '2026-12-25 06:17:23.816282+00', '{"sd''é \"e\""}', NULL),
	('820', '2026-12-25 06:17:23.817841+00', '{i4}', NULL),
	('821', '2026-12-25 06:17:23.82005+00', '{sROLE_STAFF}', NULL),
	('821', '2026-12-25 06:17:23.821528+00', '{i5}', NULL),
	('822', '2026-12-25 06:17:23.823755+00', '{sROLE_LEAD}', NULL),
	('822', '2026-12-25 06:17:23.825151+00', '{i6}', NULL),
	('823', '2026-12-25 06:17:23.827237+00', '{sAUDITORS}', NULL),
	('823', '2026-12-25 06:17:23.828473+00', '{i1}', NULL),
	('824', '2026-12-25 06:17:23.831638+00', '{i2}', NULL),
	('825', '2026-12-25 06:17:23.834828+00', '{i3}', NULL),
	('826', '2026-12-25 06:17:23.838555+00', '{i4}', NULL),
	('827', '2026-12-25 06:17:23.841623+00', '{i5}', NULL),
	('828', '2026-12-25 06:17:23.844574+00', '{i6}', NULL),
	('829', '2026-12-25 06:17:23.847571+00', '{i7}', NULL),
	('830', '2026-12-25 06:17:23.850651+00', '{i8}', NULL),
	('831', '2026-12-25 06:17:23.854054+00', '{i9}', NULL),
	('832', '2026-12-25 06:17:23.85726+00', '{i10}', NULL),
	('833', '2026-12-25 06:17:23.861626+00', '{i11}', NULL),
	('834', '2026-12-25 06:17:23.864979+00', '{i12}', NULL),
	('835', '2026-12-25 06:17:23.868849+00', '{i0b6f7a52-0000-4000-8000-000000000001}', NULL),
	('836', '2026-12-25 06:17:23.872353+00', '{i0b6f7a52-0000-4000-8000-000000000002}', NULL),
	('837', '2026-12-25 06:17:23.87595+00', '{i0b6f7a52-0000-4000-8000-000000000003}', NULL),
	('838', '2026-12-25 06:17:23.879322+00', '{ia/b}', NULL),
	('839', '2026-12-25 06:17:23.88248+00', '{"iü ñ"}', NULL),
	('840', '2026-12-25 06:17:23.886292+00', '{o1}', NULL),
	('841', '2026-12-25 06:17:23.892362+00', '{o6}', NULL),
	('842', '2026-12-25 06:17:23.895139+00', '{o11}', NULL),
	('843', '2026-12-25 06:17:23.897781+00', '{o16}', NULL),
	('844', '2026-12-25 06:17:23.900311+00', '{o21}', NULL),
	('845', '2026-12-25 06:17:23.902894+00', '{o3}', NULL),
	('846', '2026-12-25 06:17:23.905439+00', '{o8}', NULL),
	('847', '2026-12-25 06:17:23.907996+00', '{o13}', NULL),
	('848', '2026-12-25 06:17:23.910614+00', '{o18}', NULL),
	('849', '2026-12-25 06:17:23.916732+00', '{o23}', NULL),
	('850', '2026-12-25 06:17:23.920138+00', '{o5}', NULL),
	('851', '2026-12-25 06:17:23.925035+00', '{o10}', NULL),
	('852', '2026-12-25 06:17:23.928069+00', '{o15}', NULL),
	('853', '2026-12-25 06:17:23.930894+00', '{o20}', NULL),
	('854', '2026-12-25 06:17:23.933445+00', '{o2}', NULL),
	('855', '2026-12-25 06:17:23.935903+00', '{o7}', NULL),
	('856', '2026-12-25 06:17:23.938273+00', '{o12}', NULL),
	('857', '2026-12-25 06:17:23.940592+00', '{o17}', NULL),
	('858', '2026-12-25 06:17:23.942965+00', '{o22}', NULL),
	('859', '2026-12-25 06:17:23.945299+00', '{o4}', NULL),
	('860', '2026-12-25 06:17:23.947637+00', '{o9}', NULL),
	('861', '2026-12-25 06:17:23.950014+00', '{o14}', NULL),
	('862', '2026-12-25 06:17:23.952418+00', '{o19}', NULL),
	('863', '2026-12-25 06:17:23.954872+00', '{o1}', NULL),
	('864', '2026-12-25 06:17:23.957277+00', '{o6}', NULL),
	('865', '2026-12-25 06:17:23.959774+00', '{o11}', NULL),
	('866', '2026-12-25 06:17:23.962357+00', '{o16}', NULL),
	('867', '2026-12-25 06:17:23.964998+00', '{o21}', NULL),
	('868', '2026-12-25 06:17:23.9676+00', '{o3}', NULL),
	('869', '2026-12-25 06:17:23.970022+00', '{o8}', NULL),
	('870', '2026-12-25 06:17:23.9724+00', '{o13}', NULL),
	('871', '2026-12-25 06:17:23.974814+00', '{o18}', NULL),
	('872', '2026-12-25 06:17:23.97714+00', '{o23}', NULL),
	('873', '2026-12-25 06:17:23.979542+00', '{o5}', NULL),
	('874', '2026-12-25 06:17:23.981842+00', '{o10}', NULL),
	('875', '2026-12-25 06:17:23.984167+00', '{o15}', NULL),
	('876', '2026-12-25 06:17:23.986913+00', '{o20}', NULL),
	('877', '2026-12-25 06:17:23.989881+00', '{o2}', NULL),
	('878', '2026-12-25 06:17:23.992336+00', '{o7}', NULL),
	('879', '2026-12-25 06:17:23.994652+00', '{o12}', NULL),
	('880', '2026-12-25 06:17:23.997293+00', '{o17}', NULL),
	('881', '2026-12-25 06:17:23.99968+00', '{o22}', NULL),
	('882', '2026-12-25 06:17:24.002196+00', '{o4}', NULL),
	('883', '2026-12-25 06:17:24.009554+00', '{o9}', NULL),
	('884', '2026-12-25 06:17:24.014671+00', '{o14}', NULL),
	('885', '2026-12-25 06:17:24.017692+00', '{o19}', NULL),
	('886', '2026-12-25 06:17:24.020595+00', '{o1}', NULL),
	('886', '2026-12-25 06:17:24.020595+00', '{o1}', NULL),
	('887', '2026-12-25 06:17:24.024602+00', '{o6}', NULL),
	('888', '2026-12-25 06:17:24.027623+00', '{o11}', NULL),
	('889', '2026-12-25 06:17:24.030096+00', '{o16}', NULL),
	('890', '2026-12-25 06:17:24.032427+00', '{o21}', NULL),
	('891', '2026-12-25 06:17:24.034863+00', '{o3}', NULL),
	('892', '2026-12-25 06:17:24.037285+00', '{o8}', NULL),
	('893', '2026-12-25 06:17:24.039767+00', '{o13}', NULL),
	('894', '2026-12-25 06:17:24.042507+00', '{o18}', NULL),
	('895', '2026-12-25 06:17:24.045035+00', '{o23}', NULL),
	('896', '2026-12-25 06:17:24.047725+00', '{o5}', NULL),
	('897', '2026-12-25 06:17:24.052476+00', '{o10}', NULL),
	('898', '2026-12-25 06:17:24.055987+00', '{o15}', NULL),
	('899', '2026-12-25 06:17:24.058718+00', '{o20}', NULL),
	('900', '2026-12-25 06:17:24.061257+00', '{o2}', NULL),
	('901', '2026-12-25 06:17:24.064215+00', '{sana,sana}', NULL),
	('901', '2026-12-25 06:17:24.065492+00', '{m1}', NULL),
	('902', '2026-12-25 06:17:24.074474+00', '{sROLE_LEAD,sROLE_LEAD}', NULL),
	('902', '2026-12-25 06:17:24.075106+00', '{m6}', NULL),
	('903', '2026-12-25 06:17:24.078347+00', '{sbo,sbo}', NULL),
	('903', '2026-12-25 06:17:24.079942+00', '{m2}', NULL),
	('904', '2026-12-25 06:17:24.085143+00', '{i1,o1}', NULL),
	('905', '2026-12-25 06:17:24.091852+00', '{i6,o6}', NULL),
	('906', '2026-12-25 06:17:24.09712+00', '{o6}', NULL);

-- Data for Name: acl_class; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_class VALUES
	(1, 'Drawer', 'java.lang.Long'),
	(2, 'Memo', 'java.lang.Long'),
	(3, 'Scan', 'java.util.UUID'),
	(4, 'Path', 'java.lang.String');

-- Data for Name: acl_entry; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_entry VALUES
	(1, 1, 0, 5, 1, true, false, false, NULL, NULL),
	(4, 11, 0, 3, 32, true, false, false, NULL, NULL),
	(5, 16, 0, 4, 1, true, false, false, NULL, NULL),
	(6, 21, 0, 5, 2, false, false, false, NULL, NULL),
	(7, 3, 0, 6, 32, true, false, false, NULL, NULL),
	(8, 8, 0, 7, 1, true, true, true, NULL, NULL),
	(9, 13, 0, 1, 2, true, false, false, NULL, NULL),
	(10, 18, 0, 2, 32, false, false, false, NULL, NULL),
	(11, 23, 0, 3, 1, true, false, false, '2001-01-01 00:00:00+00', NULL),
	(12, 5, 0, 4, 3, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(13, 10, 0, 5, 32, true, false, false, NULL, NULL),
	(14, 15, 0, 6, 1, false, true, true, NULL, NULL),
	(15, 20, 0, 7, 2, true, false, false, NULL, NULL),
	(16, 2, 0, 1, 32, true, false, false, NULL, NULL),
	(17, 7, 0, 2, 1, true, false, false, NULL, NULL),
	(18, 12, 0, 3, 2, false, false, false, NULL, NULL),
	(19, 17, 0, 4, 32, true, false, false, NULL, NULL),
	(20, 22, 0, 5, 1, true, true, true, '2001-01-01 00:00:00+00', NULL),
	(21, 4, 0, 6, 2, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(22, 9, 0, 7, 3, false, false, false, NULL, NULL),
	(23, 14, 0, 1, 1, true, false, false, NULL, NULL),
	(24, 19, 0, 2, 2, true, false, false, NULL, NULL),
	(25, 1, 2, 3, 32, true, false, false, NULL, NULL),
	(26, 6, 1, 4, 1, false, true, true, NULL, NULL),
	(27, 11, 1, 5, 2, true, false, false, NULL, NULL),
	(28, 16, 1, 6, 32, true, false, false, NULL, NULL),
	(29, 21, 1, 7, 1, true, false, false, '2001-01-01 00:00:00+00', NULL),
	(30, 3, 1, 1, 2, false, false, false, '2999-01-01 00:00:00+00', NULL),
	(31, 8, 1, 2, 32, true, false, false, NULL, NULL),
	(32, 13, 1, 3, 3, true, true, true, NULL, NULL),
	(33, 18, 1, 4, 2, true, false, false, NULL, NULL),
	(34, 23, 1, 5, 32, false, false, false, NULL, NULL),
	(35, 5, 1, 6, 1, true, false, false, NULL, NULL),
	(36, 10, 1, 7, 2, true, false, false, NULL, NULL),
	(37, 15, 1, 1, 32, true, false, false, NULL, NULL),
	(38, 20, 1, 2, 1, false, true, true, '2001-01-01 00:00:00+00', NULL),
	(39, 2, 1, 3, 2, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(40, 7, 1, 4, 32, true, false, false, NULL, NULL),
	(41, 12, 1, 5, 1, true, false, false, NULL, NULL),
	(42, 17, 1, 6, 3, false, false, false, NULL, NULL),
	(43, 22, 1, 7, 32, true, false, false, NULL, NULL),
	(44, 4, 1, 1, 1, true, true, true, NULL, NULL),
	(45, 9, 1, 2, 2, true, false, false, NULL, NULL),
	(46, 14, 1, 3, 32, false, false, false, NULL, NULL),
	(47, 19, 1, 4, 1, true, false, false, '2001-01-01 00:00:00+00', NULL),
	(48, 1, 3, 5, 2, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(49, 6, 2, 6, 32, true, false, false, NULL, NULL),
	(50, 11, 2, 7, 1, false, true, true, NULL, NULL),
	(51, 16, 2, 1, 2, true, false, false, NULL, NULL),
	(52, 21, 2, 2, 3, true, false, false, NULL, NULL),
	(53, 3, 2, 3, 1, true, false, false, NULL, NULL),
	(54, 8, 2, 4, 2, false, false, false, NULL, NULL),
	(55, 13, 2, 5, 32, true, false, false, NULL, NULL),
	(56, 18, 2, 6, 1, true, true, true, '2001-01-01 00:00:00+00', NULL),
	(57, 23, 2, 7, 2, true, false, false, '2999-01-01 00:00:00+00', NULL),
	(58, 5, 2, 1, 32, false, false, false, NULL, NULL),
	(59, 10, 2, 2, 1, true, false, false, NULL, NULL),
	(60, 15, 2, 3, 2, true, false, false, NULL, NULL),
	(61, 20, 2, 4, 32, true, false, false, NULL, NULL),
	(62, 2, 2, 5, 3, false, true, true, NULL, NULL);

-- Data for Name: acl_history; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_history OVERRIDING SYSTEM VALUE VALUES
	(1, '2026-12-25 06:17:23.798895+00', 'postgres', 'postgres', 'acl', 'Drawer', '1', 'principal:ana', NULL, NULL, '[null, null, true]'),
	(2, '2026-12-25 06:17:23.808135+00', 'postgres', 'postgres', 'acl', 'Drawer', '2', 'principal:bo', NULL, NULL, '["Drawer", "1", true]'),
	(3, '2026-12-25 06:17:23.813624+00', 'postgres', 'postgres', 'acl', 'Drawer', '3', 'principal:cy', NULL, NULL, '["Drawer", "1", true]'),
	(4, '2026-12-25 06:17:23.817841+00', 'postgres', 'postgres', 'acl', 'Drawer', '4', 'principal:d''é "e"', NULL, NULL, '["Drawer", "2", true]'),
	(5, '2026-12-25 06:17:23.821528+00', 'postgres', 'postgres', 'acl', 'Drawer', '5', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "2", false]'),
	(6, '2026-12-25 06:17:23.825151+00', 'postgres', 'postgres', 'acl', 'Drawer', '6', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "3", true]'),
	(7, '2026-12-25 06:17:23.828473+00', 'postgres', 'postgres', 'acl', 'Memo', '1', 'authority:AUDITORS', NULL, NULL, '["Drawer", "1", true]'),
	(8, '2026-12-25 06:17:23.831638+00', 'postgres', 'postgres', 'acl', 'Memo', '2', 'principal:ana', NULL, NULL, '["Drawer", "2", true]'),
	(9, '2026-12-25 06:17:23.834828+00', 'postgres', 'postgres', 'acl', 'Memo', '3', 'principal:bo', NULL, NULL, '["Drawer", "3", true]'),
	(10, '2026-12-25 06:17:23.838555+00', 'postgres', 'postgres', 'acl', 'Memo', '4', 'principal:cy', NULL, NULL, '["Drawer", "4", true]'),
	(11, '2026-12-25 06:17:23.841623+00', 'postgres', 'postgres', 'acl', 'Memo', '5', 'principal:d''é "e"', NULL, NULL, '["Drawer", "5", true]'),
	(12, '2026-12-25 06:17:23.844574+00', 'postgres', 'postgres', 'acl', 'Memo', '6', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "6", false]'),
	(13, '2026-12-25 06:17:23.847571+00', 'postgres', 'postgres', 'acl', 'Memo', '7', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "1", true]'),
	(14, '2026-12-25 06:17:23.850651+00', 'postgres', 'postgres', 'acl', 'Memo', '8', 'authority:AUDITORS', NULL, NULL, '["Drawer", "2", true]'),
	(15, '2026-12-25 06:17:23.854054+00', 'postgres', 'postgres', 'acl', 'Memo', '9', 'principal:ana', NULL, NULL, '["Drawer", "3", true]'),
	(16, '2026-12-25 06:17:23.85726+00', 'postgres', 'postgres', 'acl', 'Memo', '10', 'principal:bo', NULL, NULL, '["Drawer", "4", true]'),
	(17, '2026-12-25 06:17:23.861626+00', 'postgres', 'postgres', 'acl', 'Memo', '11', 'principal:cy', NULL, NULL, '["Drawer", "5", true]'),
	(18, '2026-12-25 06:17:23.864979+00', 'postgres', 'postgres', 'acl', 'Memo', '12', 'principal:d''é "e"', NULL, NULL, '["Drawer", "6", true]'),
	(19, '2026-12-25 06:17:23.868849+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "1", false]'),
	(20, '2026-12-25 06:17:23.872353+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "2", true]'),
	(21, '2026-12-25 06:17:23.87595+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:AUDITORS', NULL, NULL, '["Drawer", "3", true]'),
	(22, '2026-12-25 06:17:23.879322+00', 'postgres', 'postgres', 'acl', 'Path', 'a/b', 'principal:ana', NULL, NULL, '["Drawer", "4", true]'),
	(23, '2026-12-25 06:17:23.88248+00', 'postgres', 'postgres', 'acl', 'Path', 'ü ñ', 'principal:bo', NULL, NULL, '["Drawer", "5", true]'),
	(24, '2026-12-25 06:17:23.886292+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 0 ff "'),
	(25, '2026-12-25 06:17:23.886292+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 1 ff "'),
	(26, '2026-12-25 06:17:23.892362+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:bo', NULL, NULL, '"  2 t 0 ff 32472144000.000000"'),
	(27, '2026-12-25 06:17:23.895139+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'principal:cy', NULL, NULL, '"  32 t 0 ff "'),
	(28, '2026-12-25 06:17:23.897781+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'principal:d''é "e"', NULL, NULL, '"  1 t 0 ff "'),
	(29, '2026-12-25 06:17:23.900311+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:ROLE_STAFF', NULL, NULL, '"  2 f 0 ff "'),
	(30, '2026-12-25 06:17:23.902894+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 0 ff "'),
	(31, '2026-12-25 06:17:23.905439+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'authority:AUDITORS', NULL, NULL, '"  1 t 0 tt "'),
	(32, '2026-12-25 06:17:23.907996+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'principal:ana', NULL, NULL, '"  2 t 0 ff "'),
	(33, '2026-12-25 06:17:23.910614+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'principal:bo', NULL, NULL, '"  32 f 0 ff "'),
	(34, '2026-12-25 06:17:23.916732+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'principal:cy', NULL, NULL, '"  1 t 0 ff 978307200.000000"'),
	(35, '2026-12-25 06:17:23.920138+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'principal:d''é "e"', NULL, NULL, '"  3 t 0 ff 32472144000.000000"'),
	(36, '2026-12-25 06:17:23.925035+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'authority:ROLE_STAFF', NULL, NULL, '"  32 t 0 ff "'),
	(37, '2026-12-25 06:17:23.928069+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'authority:ROLE_LEAD', NULL, NULL, '"  1 f 0 tt "'),
	(38, '2026-12-25 06:17:23.930894+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'authority:AUDITORS', NULL, NULL, '"  2 t 0 ff "'),
	(39, '2026-12-25 06:17:23.933445+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'principal:ana', NULL, NULL, '"  32 t 0 ff "'),
	(40, '2026-12-25 06:17:23.935903+00', 'postgres', 'postgres', 'entry', 'Memo', '1', 'principal:bo', NULL, NULL, '"  1 t 0 ff "'),
	(41, '2026-12-25 06:17:23.938273+00', 'postgres', 'postgres', 'entry', 'Memo', '6', 'principal:cy', NULL, NULL, '"  2 f 0 ff "'),
	(42, '2026-12-25 06:17:23.940592+00', 'postgres', 'postgres', 'entry', 'Memo', '11', 'principal:d''é "e"', NULL, NULL, '"  32 t 0 ff "'),
	(43, '2026-12-25 06:17:23.942965+00', 'postgres', 'postgres', 'entry', 'Path', 'a/b', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 0 tt 978307200.000000"'),
	(44, '2026-12-25 06:17:23.945299+00', 'postgres', 'postgres', 'entry', 'Drawer', '4', 'authority:ROLE_LEAD', NULL, NULL, '"  2 t 0 ff 32472144000.000000"'),
	(45, '2026-12-25 06:17:23.947637+00', 'postgres', 'postgres', 'entry', 'Memo', '3', 'authority:AUDITORS', NULL, NULL, '"  3 f 0 ff "'),
	(46, '2026-12-25 06:17:23.950014+00', 'postgres', 'postgres', 'entry', 'Memo', '8', 'principal:ana', NULL, NULL, '"  1 t 0 ff "'),
	(47, '2026-12-25 06:17:23.952418+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'principal:bo', NULL, NULL, '"  2 t 0 ff "'),
	(48, '2026-12-25 06:17:23.954872+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'principal:cy', NULL, NULL, '"  32 t 2 ff "'),
	(49, '2026-12-25 06:17:23.957277+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:d''é "e"', NULL, NULL, '"  1 f 1 tt "'),
	(50, '2026-12-25 06:17:23.959774+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 1 ff "'),
	(51, '2026-12-25 06:17:23.962357+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 1 ff "'),
	(52, '2026-12-25 06:17:23.964998+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:AUDITORS', NULL, NULL, '"  1 t 1 ff 978307200.000000"'),
	(53, '2026-12-25 06:17:23.9676+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'principal:ana', NULL, NULL, '"  2 f 1 ff 32472144000.000000"'),
	(54, '2026-12-25 06:17:23.970022+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'principal:bo', NULL, NULL, '"  32 t 1 ff "'),
	(55, '2026-12-25 06:17:23.9724+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'principal:cy', NULL, NULL, '"  3 t 1 tt "'),
	(56, '2026-12-25 06:17:23.974814+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'principal:d''é "e"', NULL, NULL, '"  2 t 1 ff "'),
	(57, '2026-12-25 06:17:23.97714+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'authority:ROLE_STAFF', NULL, NULL, '"  32 f 1 ff "'),
	(58, '2026-12-25 06:17:23.979542+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'authority:ROLE_LEAD', NULL, NULL, '"  1 t 1 ff "'),
	(59, '2026-12-25 06:17:23.981842+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'authority:AUDITORS', NULL, NULL, '"  2 t 1 ff "'),
	(60, '2026-12-25 06:17:23.984167+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'principal:ana', NULL, NULL, '"  32 t 1 ff "'),
	(61, '2026-12-25 06:17:23.986913+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'principal:bo', NULL, NULL, '"  1 f 1 tt 978307200.000000"'),
	(62, '2026-12-25 06:17:23.989881+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'principal:cy', NULL, NULL, '"  2 t 1 ff 32472144000.000000"'),
	(63, '2026-12-25 06:17:23.992336+00', 'postgres', 'postgres', 'entry', 'Memo', '1', 'principal:d''é "e"', NULL, NULL, '"  32 t 1 ff "'),
	(64, '2026-12-25 06:17:23.994652+00', 'postgres', 'postgres', 'entry', 'Memo', '6', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 1 ff "'),
	(65, '2026-12-25 06:17:23.997293+00', 'postgres', 'postgres', 'entry', 'Memo', '11', 'authority:ROLE_LEAD', NULL, NULL, '"  3 f 1 ff "'),
	(66, '2026-12-25 06:17:23.99968+00', 'postgres', 'postgres', 'entry', 'Path', 'a/b', 'authority:AUDITORS', NULL, NULL, '"  32 t 1 ff "'),
	(67, '2026-12-25 06:17:24.002196+00', 'postgres', 'postgres', 'entry', 'Drawer', '4', 'principal:ana', NULL, NULL, '"  1 t 1 tt "'),
	(68, '2026-12-25 06:17:24.009554+00', 'postgres', 'postgres', 'entry', 'Memo', '3', 'principal:bo', NULL, NULL, '"  2 t 1 ff "'),
	(69, '2026-12-25 06:17:24.014671+00', 'postgres', 'postgres', 'entry', 'Memo', '8', 'principal:cy', NULL, NULL, '"  32 f 1 ff "'),
	(70, '2026-12-25 06:17:24.017692+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'principal:d''é "e"', NULL, NULL, '"  1 t 1 ff 978307200.000000"'),
	(71, '2026-12-25 06:17:24.020595+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, '"  2 t 1 ff "', NULL),
	(72, '2026-12-25 06:17:24.020595+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 3 ff 32472144000.000000"'),
	(73, '2026-12-25 06:17:24.024602+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 2 ff "'),
	(74, '2026-12-25 06:17:24.027623+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'authority:AUDITORS', NULL, NULL, '"  1 f 2 tt "'),
	(75, '2026-12-25 06:17:24.030096+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'principal:ana', NULL, NULL, '"  2 t 2 ff "'),
	(76, '2026-12-25 06:17:24.032427+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'principal:bo', NULL, NULL, '"  3 t 2 ff "'),
	(77, '2026-12-25 06:17:24.034863+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'principal:cy', NULL, NULL, '"  1 t 2 ff "'),
	(78, '2026-12-25 06:17:24.037285+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'principal:d''é "e"', NULL, NULL, '"  2 f 2 ff "'),
	(79, '2026-12-25 06:17:24.039767+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'authority:ROLE_STAFF', NULL, NULL, '"  32 t 2 ff "'),
	(80, '2026-12-25 06:17:24.042507+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'authority:ROLE_LEAD', NULL, NULL, '"  1 t 2 tt 978307200.000000"'),
	(81, '2026-12-25 06:17:24.045035+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'authority:AUDITORS', NULL, NULL, '"  2 t 2 ff 32472144000.000000"'),
	(82, '2026-12-25 06:17:24.047725+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'principal:ana', NULL, NULL, '"  32 f 2 ff "'),
	(83, '2026-12-25 06:17:24.052476+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'principal:bo', NULL, NULL, '"  1 t 2 ff "'),
	(84, '2026-12-25 06:17:24.055987+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'principal:cy', NULL, NULL, '"  2 t 2 ff "'),
	(85, '2026-12-25 06:17:24.058718+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'principal:d''é "e"', NULL, NULL, '"  32 t 2 ff "'),
	(86, '2026-12-25 06:17:24.061257+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'authority:ROLE_STAFF', NULL, NULL, '"  3 f 2 tt "'),
	(87, '2026-12-25 06:17:24.065492+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:ana', 'authority:ROLE_LEAD', NULL, 'true'),
	(88, '2026-12-25 06:17:24.075106+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'authority:ROLE_LEAD', 'authority:ROLE_STAFF', NULL, 'true'),
	(89, '2026-12-25 06:17:24.079942+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:bo', 'authority:AUDITORS', NULL, 'true'),
	(90, '2026-12-25 06:17:24.085143+00', 'ana', 'postgres', 'owner', 'Drawer', '1', 'principal:cy', 'principal:ana', NULL, NULL),
	(91, '2026-12-25 06:17:24.091852+00', 'postgres', 'postgres', 'parent', 'Drawer', '6', NULL, NULL, '["Drawer", "3", true]', '["Drawer", "2", true]'),
	(92, '2026-12-25 06:17:24.09712+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:bo', NULL, '"  2 t 0 ff 32472144000.000000"', NULL);

-- Data for Name: acl_lock; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_lock VALUES
	('7', 1),
	('12', 1),
	('17', 1),
	('22', 1),
	('4', 1),
	('9', 1),
	('14', 1),
	('19', 1),
	('1', 2),
	('11', 2),
	('16', 2),
	('21', 2),
	('3', 2),
	('8', 2),
	('13', 2),
	('18', 2),
	('23', 2),
	('5', 2),
	('10', 2),
	('15', 2),
	('20', 2),
	('2', 2),
	('memberships', 0),
	('tree', 0),
	('6', 3);

-- Data for Name: acl_membership; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_membership VALUES
	(1, 6, NULL),
	(6, 5, NULL),
	(2, 7, NULL);

-- Data for Name: acl_nesting; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_nesting VALUES
	(1, 1),
	(2, 1),
	(3, 1),
	(4, 1);

-- Data for Name: acl_object_identity; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_object_identity VALUES
	(2, 1, '2', 1, 2, true),
	(3, 1, '3', 1, 3, true),
	(4, 1, '4', 2, 4, true),
	(5, 1, '5', 2, 5, false),
	(7, 2, '1', 1, 7, true),
	(8, 2, '2', 2, 1, true),
	(9, 2, '3', 3, 2, true),
	(10, 2, '4', 4, 3, true),
	(11, 2, '5', 5, 4, true),
	(12, 2, '6', 6, 5, false),
	(13, 2, '7', 1, 6, true),
	(14, 2, '8', 2, 7, true),
	(15, 2, '9', 3, 1, true),
	(16, 2, '10', 4, 2, true),
	(17, 2, '11', 5, 3, true),
	(18, 2, '12', 6, 4, true),
	(19, 3, '0b6f7a52-0000-4000-8000-000000000001', 1, 5, false),
	(20, 3, '0b6f7a52-0000-4000-8000-000000000002', 2, 6, true),
	(21, 3, '0b6f7a52-0000-4000-8000-000000000003', 3, 7, true),
	(22, 4, 'a/b', 4, 1, true),
	(23, 4, 'ü ñ', 5, 2, true),
	(1, 1, '1', NULL, 3, true),
	(6, 1, '6', 2, 6, true);

-- Data for Name: acl_orphan; Type: TABLE DATA; Schema: sample_spring; Owner: -

-- Data for Name: acl_pending; Type: TABLE DATA; Schema: sample_spring; Owner: -

-- Data for Name: acl_settings; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_settings VALUES
	(true, '{"ready": 7, "version": 7, "installed": 7, "semantics": "spring", "permissions": {"approve": 32}, "redefinitions": 0}');

-- Data for Name: acl_sid; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_sid VALUES
	(3, true, 'cy'),
	(4, true, 'd''é "e"'),
	(5, false, 'ROLE_STAFF'),
	(7, false, 'AUDITORS'),
	(1, true, 'ana'),
	(6, false, 'ROLE_LEAD'),
	(2, true, 'bo');

-- Data for Name: acl_token; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_token VALUES
	('\xa326c320550bac3f827bf89e5d0d4573993e544a0e08ef92679f65db70426f56', 'bo', '{}', 'full', '2036-12-22 06:17:24.100061+00');

SELECT pg_catalog.setval('sample_bitwise.acl_class_id_seq', 4, true);

SELECT pg_catalog.setval('sample_bitwise.acl_entry_id_seq', 62, true);

SELECT pg_catalog.setval('sample_bitwise.acl_history_id_seq', 92, true);

SELECT pg_catalog.setval('sample_bitwise.acl_object_identity_id_seq', 23, true);

SELECT pg_catalog.setval('sample_bitwise.acl_pending_id_seq', 1, false);

SELECT pg_catalog.setval('sample_bitwise.acl_sid_id_seq', 7, true);

SELECT pg_catalog.setval('sample_sharing.acl_class_id_seq', 2, true);

SELECT pg_catalog.setval('sample_sharing.acl_entry_id_seq', 7, true);

SELECT pg_catalog.setval('sample_sharing.acl_history_id_seq', 16, true);

SELECT pg_catalog.setval('sample_sharing.acl_object_identity_id_seq', 7, true);

SELECT pg_catalog.setval('sample_sharing.acl_pending_id_seq', 1, false);

SELECT pg_catalog.setval('sample_sharing.acl_sid_id_seq', 8, true);

SELECT pg_catalog.setval('sample_spring.acl_class_id_seq', 4, true);

SELECT pg_catalog.setval('sample_spring.acl_entry_id_seq', 62, true);

SELECT pg_catalog.setval('sample_spring.acl_history_id_seq', 92, true);

SELECT pg_catalog.setval('sample_spring.acl_object_identity_id_seq', 23, true);

SELECT pg_catalog.setval('sample_spring.acl_pending_id_seq', 1, false);

SELECT pg_catalog.setval('sample_spring.acl_sid_id_seq', 7, true);

ALTER TABLE ONLY sample_bitwise.acl_adoption
    ADD CONSTRAINT acl_adoption_pkey PRIMARY KEY (type);

ALTER TABLE ONLY sample_bitwise.acl_class
    ADD CONSTRAINT acl_class_class_key UNIQUE (class);

ALTER TABLE ONLY sample_bitwise.acl_class
    ADD CONSTRAINT acl_class_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_bitwise.acl_entry
    ADD CONSTRAINT acl_entry_acl_object_identity_ace_order_key UNIQUE (acl_object_identity, ace_order);

ALTER TABLE ONLY sample_bitwise.acl_entry
    ADD CONSTRAINT acl_entry_pkey PRIMARY KEY (id);

ALTER TABLE sample_bitwise.acl_entry
    ADD CONSTRAINT acl_entry_role_grants CHECK (((object_role IS NULL) OR (granting AND (mask = 0) AND (object_role ~ '^[a-z][a-z0-9_:.-]*$'::text)))) NOT VALID;

ALTER TABLE ONLY sample_bitwise.acl_history
    ADD CONSTRAINT acl_history_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_bitwise.acl_lock
    ADD CONSTRAINT acl_lock_pkey PRIMARY KEY (name);

ALTER TABLE ONLY sample_bitwise.acl_membership
    ADD CONSTRAINT acl_membership_pkey PRIMARY KEY (member, authority);

ALTER TABLE ONLY sample_bitwise.acl_object_identity
    ADD CONSTRAINT acl_object_identity_object_id_class_object_id_identity_key UNIQUE (object_id_class, object_id_identity);

ALTER TABLE ONLY sample_bitwise.acl_object_identity
    ADD CONSTRAINT acl_object_identity_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_bitwise.acl_orphan
    ADD CONSTRAINT acl_orphan_pkey PRIMARY KEY (child);

ALTER TABLE ONLY sample_bitwise.acl_pending
    ADD CONSTRAINT acl_pending_pkey PRIMARY KEY (xid, id);

ALTER TABLE ONLY sample_bitwise.acl_settings
    ADD CONSTRAINT acl_settings_pkey PRIMARY KEY (singleton);

ALTER TABLE ONLY sample_bitwise.acl_sid
    ADD CONSTRAINT acl_sid_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_bitwise.acl_sid
    ADD CONSTRAINT acl_sid_sid_principal_key UNIQUE (sid, principal);

ALTER TABLE ONLY sample_bitwise.acl_token
    ADD CONSTRAINT acl_token_pkey PRIMARY KEY (hash);

ALTER TABLE ONLY sample_sharing.acl_adoption
    ADD CONSTRAINT acl_adoption_pkey PRIMARY KEY (type);

ALTER TABLE ONLY sample_sharing.acl_class
    ADD CONSTRAINT acl_class_class_key UNIQUE (class);

ALTER TABLE ONLY sample_sharing.acl_class
    ADD CONSTRAINT acl_class_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_sharing.acl_entry
    ADD CONSTRAINT acl_entry_acl_object_identity_ace_order_key UNIQUE (acl_object_identity, ace_order);

ALTER TABLE ONLY sample_sharing.acl_entry
    ADD CONSTRAINT acl_entry_pkey PRIMARY KEY (id);

ALTER TABLE sample_sharing.acl_entry
    ADD CONSTRAINT acl_entry_role_grants CHECK (((object_role IS NULL) OR (granting AND (mask = 0) AND (object_role ~ '^[a-z][a-z0-9_:.-]*$'::text)))) NOT VALID;

ALTER TABLE ONLY sample_sharing.acl_history
    ADD CONSTRAINT acl_history_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_sharing.acl_lock
    ADD CONSTRAINT acl_lock_pkey PRIMARY KEY (name);

ALTER TABLE ONLY sample_sharing.acl_membership
    ADD CONSTRAINT acl_membership_pkey PRIMARY KEY (member, authority);

ALTER TABLE ONLY sample_sharing.acl_object_identity
    ADD CONSTRAINT acl_object_identity_object_id_class_object_id_identity_key UNIQUE (object_id_class, object_id_identity);

ALTER TABLE ONLY sample_sharing.acl_object_identity
    ADD CONSTRAINT acl_object_identity_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_sharing.acl_orphan
    ADD CONSTRAINT acl_orphan_pkey PRIMARY KEY (child);

ALTER TABLE ONLY sample_sharing.acl_pending
    ADD CONSTRAINT acl_pending_pkey PRIMARY KEY (xid, id);

ALTER TABLE ONLY sample_sharing.acl_settings
    ADD CONSTRAINT acl_settings_pkey PRIMARY KEY (singleton);

ALTER TABLE ONLY sample_sharing.acl_sid
    ADD CONSTRAINT acl_sid_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_sharing.acl_sid
    ADD CONSTRAINT acl_sid_sid_principal_key UNIQUE (sid, principal);

ALTER TABLE ONLY sample_sharing.acl_token
    ADD CONSTRAINT acl_token_pkey PRIMARY KEY (hash);

ALTER TABLE ONLY sample_sharing.sheet
    ADD CONSTRAINT sheet_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_spring.acl_adoption
    ADD CONSTRAINT acl_adoption_pkey PRIMARY KEY (type);

ALTER TABLE ONLY sample_spring.acl_class
    ADD CONSTRAINT acl_class_class_key UNIQUE (class);

ALTER TABLE ONLY sample_spring.acl_class
    ADD CONSTRAINT acl_class_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_spring.acl_entry
    ADD CONSTRAINT acl_entry_acl_object_identity_ace_order_key UNIQUE (acl_object_identity, ace_order);

ALTER TABLE ONLY sample_spring.acl_entry
    ADD CONSTRAINT acl_entry_pkey PRIMARY KEY (id);

ALTER TABLE sample_spring.acl_entry
    ADD CONSTRAINT acl_entry_role_grants CHECK (((object_role IS NULL) OR (granting AND (mask = 0) AND (object_role ~ '^[a-z][a-z0-9_:.-]*$'::text)))) NOT VALID;

ALTER TABLE ONLY sample_spring.acl_history
    ADD CONSTRAINT acl_history_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_spring.acl_lock
    ADD CONSTRAINT acl_lock_pkey PRIMARY KEY (name);

ALTER TABLE ONLY sample_spring.acl_membership
    ADD CONSTRAINT acl_membership_pkey PRIMARY KEY (member, authority);

ALTER TABLE ONLY sample_spring.acl_object_identity
    ADD CONSTRAINT acl_object_identity_object_id_class_object_id_identity_key UNIQUE (object_id_class, object_id_identity);

ALTER TABLE ONLY sample_spring.acl_object_identity
    ADD CONSTRAINT acl_object_identity_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_spring.acl_orphan
    ADD CONSTRAINT acl_orphan_pkey PRIMARY KEY (child);

ALTER TABLE ONLY sample_spring.acl_pending
    ADD CONSTRAINT acl_pending_pkey PRIMARY KEY (xid, id);

ALTER TABLE ONLY sample_spring.acl_settings
    ADD CONSTRAINT acl_settings_pkey PRIMARY KEY (singleton);

ALTER TABLE ONLY sample_spring.acl_sid
    ADD CONSTRAINT acl_sid_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_spring.acl_sid
    ADD CONSTRAINT acl_sid_sid_principal_key UNIQUE (sid, principal);

ALTER TABLE ONLY sample_spring.acl_token
    ADD CONSTRAINT acl_token_pkey PRIMARY KEY (hash);

CREATE INDEX acl_change_by_xid ON sample_bitwise.acl_change USING btree (xid);

CREATE INDEX acl_entry_by_expiry ON sample_bitwise.acl_entry USING btree (expires_at) WHERE (expires_at IS NOT NULL);

CREATE INDEX acl_entry_by_object_and_effect ON sample_bitwise.acl_entry USING btree (acl_object_identity, granting, sid);

CREATE INDEX acl_entry_by_role ON sample_bitwise.acl_entry USING btree (object_role) WHERE (object_role IS NOT NULL);

CREATE INDEX acl_entry_by_sid_and_object ON sample_bitwise.acl_entry USING btree (sid, sample_bitwise.acl_indexed(acl_object_identity)) INCLUDE (acl_object_identity, mask, granting, ace_order, audit_success, audit_failure, expires_at, object_role);

CREATE INDEX acl_history_by_object ON sample_bitwise.acl_history USING btree (object_id, id) WHERE (object_id IS NOT NULL);

CREATE INDEX acl_history_by_other_sid ON sample_bitwise.acl_history USING btree (other_sid) WHERE (other_sid IS NOT NULL);

CREATE INDEX acl_history_by_sid ON sample_bitwise.acl_history USING btree (sid) WHERE (sid IS NOT NULL);

CREATE INDEX acl_history_by_time ON sample_bitwise.acl_history USING brin (changed_at);

CREATE INDEX acl_membership_by_authority ON sample_bitwise.acl_membership USING btree (authority, member);

CREATE INDEX acl_nesting_by_child ON sample_bitwise.acl_nesting USING btree (child_class, parent_class);

CREATE INDEX acl_object_identity_by_identity ON sample_bitwise.acl_object_identity USING btree (object_id_identity COLLATE "C") INCLUDE (object_id_class, id, parent_object, entries_inheriting, owner_sid);

CREATE INDEX acl_object_identity_by_inheritance ON sample_bitwise.acl_object_identity USING btree (object_id_class, sample_bitwise.acl_indexed(parent_object), sample_bitwise.acl_integer(object_id_identity), sample_bitwise.acl_uuid(object_id_identity)) INCLUDE (id, parent_object, object_id_identity) WHERE ((parent_object IS NOT NULL) AND entries_inheriting);

CREATE INDEX acl_object_identity_by_odd_uuid ON sample_bitwise.acl_object_identity USING btree (lower((object_id_identity COLLATE "C"))) WHERE ((octet_length(object_id_identity) = 36) AND ((object_id_identity COLLATE "C") <> lower((object_id_identity COLLATE "C"))));

CREATE INDEX acl_object_identity_by_owner_and_class ON sample_bitwise.acl_object_identity USING btree (owner_sid, object_id_class, id) WHERE (owner_sid IS NOT NULL);

CREATE INDEX acl_object_identity_by_parent_and_id ON sample_bitwise.acl_object_identity USING btree (parent_object, id) WHERE (parent_object IS NOT NULL);

CREATE INDEX acl_object_identity_by_row_id ON sample_bitwise.acl_object_identity USING btree (id) INCLUDE (object_id_class, parent_object, entries_inheriting, owner_sid, object_id_identity);

CREATE INDEX acl_orphan_by_parent ON sample_bitwise.acl_orphan USING btree (parent_identity, parent_class);

CREATE INDEX acl_sid_by_kind ON sample_bitwise.acl_sid USING btree (principal, id);

CREATE INDEX acl_sid_in_order ON sample_bitwise.acl_sid USING btree (((NOT principal)), sid COLLATE "C");

CREATE INDEX acl_token_by_expiry ON sample_bitwise.acl_token USING btree (expires_at);

CREATE INDEX acl_token_by_name ON sample_bitwise.acl_token USING btree (name);

CREATE INDEX acl_change_by_xid ON sample_sharing.acl_change USING btree (xid);

CREATE INDEX acl_entry_by_expiry ON sample_sharing.acl_entry USING btree (expires_at) WHERE (expires_at IS NOT NULL);

CREATE INDEX acl_entry_by_object_and_effect ON sample_sharing.acl_entry USING btree (acl_object_identity, granting, sid);

CREATE INDEX acl_entry_by_role ON sample_sharing.acl_entry USING btree (object_role) WHERE (object_role IS NOT NULL);

CREATE INDEX acl_entry_by_sid_and_object ON sample_sharing.acl_entry USING btree (sid, sample_sharing.acl_indexed(acl_object_identity)) INCLUDE (acl_object_identity, mask, granting, ace_order, audit_success, audit_failure, expires_at, object_role);

CREATE INDEX acl_history_by_object ON sample_sharing.acl_history USING btree (object_id, id) WHERE (object_id IS NOT NULL);

CREATE INDEX acl_history_by_other_sid ON sample_sharing.acl_history USING btree (other_sid) WHERE (other_sid IS NOT NULL);

CREATE INDEX acl_history_by_sid ON sample_sharing.acl_history USING btree (sid) WHERE (sid IS NOT NULL);

CREATE INDEX acl_history_by_time ON sample_sharing.acl_history USING brin (changed_at);

CREATE INDEX acl_membership_by_authority ON sample_sharing.acl_membership USING btree (authority, member);

CREATE INDEX acl_nesting_by_child ON sample_sharing.acl_nesting USING btree (child_class, parent_class);

CREATE INDEX acl_object_identity_by_identity ON sample_sharing.acl_object_identity USING btree (object_id_identity COLLATE "C") INCLUDE (object_id_class, id, parent_object, entries_inheriting, owner_sid);

CREATE INDEX acl_object_identity_by_inheritance ON sample_sharing.acl_object_identity USING btree (object_id_class, sample_sharing.acl_indexed(parent_object), sample_sharing.acl_integer(object_id_identity), sample_sharing.acl_uuid(object_id_identity)) INCLUDE (id, parent_object, object_id_identity) WHERE ((parent_object IS NOT NULL) AND entries_inheriting);

CREATE INDEX acl_object_identity_by_odd_uuid ON sample_sharing.acl_object_identity USING btree (lower((object_id_identity COLLATE "C"))) WHERE ((octet_length(object_id_identity) = 36) AND ((object_id_identity COLLATE "C") <> lower((object_id_identity COLLATE "C"))));

CREATE INDEX acl_object_identity_by_owner_and_class ON sample_sharing.acl_object_identity USING btree (owner_sid, object_id_class, id) WHERE (owner_sid IS NOT NULL);

CREATE INDEX acl_object_identity_by_parent_and_id ON sample_sharing.acl_object_identity USING btree (parent_object, id) WHERE (parent_object IS NOT NULL);

CREATE INDEX acl_object_identity_by_row_id ON sample_sharing.acl_object_identity USING btree (id) INCLUDE (object_id_class, parent_object, entries_inheriting, owner_sid, object_id_identity);

CREATE INDEX acl_orphan_by_parent ON sample_sharing.acl_orphan USING btree (parent_identity, parent_class);

CREATE INDEX acl_sid_by_kind ON sample_sharing.acl_sid USING btree (principal, id);

CREATE INDEX acl_sid_in_order ON sample_sharing.acl_sid USING btree (((NOT principal)), sid COLLATE "C");

CREATE INDEX acl_token_by_expiry ON sample_sharing.acl_token USING btree (expires_at);

CREATE INDEX acl_token_by_name ON sample_sharing.acl_token USING btree (name);

CREATE INDEX acl_change_by_xid ON sample_spring.acl_change USING btree (xid);

CREATE INDEX acl_entry_by_expiry ON sample_spring.acl_entry USING btree (expires_at) WHERE (expires_at IS NOT NULL);

CREATE INDEX acl_entry_by_object_and_effect ON sample_spring.acl_entry USING btree (acl_object_identity, granting, sid);

CREATE INDEX acl_entry_by_role ON sample_spring.acl_entry USING btree (object_role) WHERE (object_role IS NOT NULL);

CREATE INDEX acl_entry_by_sid_and_object ON sample_spring.acl_entry USING btree (sid, sample_spring.acl_indexed(acl_object_identity)) INCLUDE (acl_object_identity, mask, granting, ace_order, audit_success, audit_failure, expires_at, object_role);

CREATE INDEX acl_history_by_object ON sample_spring.acl_history USING btree (object_id, id) WHERE (object_id IS NOT NULL);

CREATE INDEX acl_history_by_other_sid ON sample_spring.acl_history USING btree (other_sid) WHERE (other_sid IS NOT NULL);

CREATE INDEX acl_history_by_sid ON sample_spring.acl_history USING btree (sid) WHERE (sid IS NOT NULL);

CREATE INDEX acl_history_by_time ON sample_spring.acl_history USING brin (changed_at);

CREATE INDEX acl_membership_by_authority ON sample_spring.acl_membership USING btree (authority, member);

CREATE INDEX acl_nesting_by_child ON sample_spring.acl_nesting USING btree (child_class, parent_class);

CREATE INDEX acl_object_identity_by_identity ON sample_spring.acl_object_identity USING btree (object_id_identity COLLATE "C") INCLUDE (object_id_class, id, parent_object, entries_inheriting, owner_sid);

CREATE INDEX acl_object_identity_by_inheritance ON sample_spring.acl_object_identity USING btree (object_id_class, sample_spring.acl_indexed(parent_object), sample_spring.acl_integer(object_id_identity), sample_spring.acl_uuid(object_id_identity)) INCLUDE (id, parent_object, object_id_identity) WHERE ((parent_object IS NOT NULL) AND entries_inheriting);

CREATE INDEX acl_object_identity_by_odd_uuid ON sample_spring.acl_object_identity USING btree (lower((object_id_identity COLLATE "C"))) WHERE ((octet_length(object_id_identity) = 36) AND ((object_id_identity COLLATE "C") <> lower((object_id_identity COLLATE "C"))));

CREATE INDEX acl_object_identity_by_owner_and_class ON sample_spring.acl_object_identity USING btree (owner_sid, object_id_class, id) WHERE (owner_sid IS NOT NULL);

CREATE INDEX acl_object_identity_by_parent_and_id ON sample_spring.acl_object_identity USING btree (parent_object, id) WHERE (parent_object IS NOT NULL);

CREATE INDEX acl_object_identity_by_row_id ON sample_spring.acl_object_identity USING btree (id) INCLUDE (object_id_class, parent_object, entries_inheriting, owner_sid, object_id_identity);

CREATE INDEX acl_orphan_by_parent ON sample_spring.acl_orphan USING btree (parent_identity, parent_class);

CREATE INDEX acl_sid_by_kind ON sample_spring.acl_sid USING btree (principal, id);

CREATE INDEX acl_sid_in_order ON sample_spring.acl_sid USING btree (((NOT principal)), sid COLLATE "C");

CREATE INDEX acl_token_by_expiry ON sample_spring.acl_token USING btree (expires_at);

CREATE INDEX acl_token_by_name ON sample_spring.acl_token USING btree (name);

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_bitwise.acl_entry REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_entry ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_bitwise.acl_membership REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_membership ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_bitwise.acl_object_identity REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_bitwise.acl_entry REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_entry ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_bitwise.acl_membership REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_membership ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_bitwise.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_memberships BEFORE DELETE ON sample_bitwise.acl_sid FOR EACH ROW EXECUTE FUNCTION sample_bitwise.acl_end_memberships();

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_bitwise.acl_entry FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_entry ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_bitwise.acl_membership FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_membership ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_bitwise.acl_object_identity FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_bitwise.acl_class REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_class ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_bitwise.acl_entry REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_entry ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_bitwise.acl_membership REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_membership ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_bitwise.acl_object_identity REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_bitwise.acl_sid REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_record_history();

ALTER TABLE sample_bitwise.acl_sid ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_bitwise.acl_change REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_pruning();

ALTER TABLE sample_bitwise.acl_change ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_bitwise.acl_class REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_class ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_bitwise.acl_entry REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_entry ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_bitwise.acl_membership REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_membership ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_bitwise.acl_object_identity REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_bitwise.acl_settings REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_settings ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_bitwise.acl_sid REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_sid ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_bitwise.acl_entry REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_entry ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_bitwise.acl_membership REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_membership ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_bitwise.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_bitwise.acl_settings REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_settings ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_bitwise.acl_sid REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_sid ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_bitwise.acl_class FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_class ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_bitwise.acl_entry FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_entry ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_bitwise.acl_membership FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_membership ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_bitwise.acl_object_identity FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_bitwise.acl_settings FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_settings ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_bitwise.acl_sid FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_sid ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_bitwise.acl_change FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_pruning();

ALTER TABLE sample_bitwise.acl_change ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_bitwise.acl_class FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_class ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_bitwise.acl_entry FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_entry ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_bitwise.acl_membership FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_membership ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_bitwise.acl_object_identity FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_bitwise.acl_settings FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_settings ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_bitwise.acl_sid FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_sid ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_bitwise.acl_class REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_class ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_bitwise.acl_entry REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_entry ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_bitwise.acl_membership REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_membership ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_bitwise.acl_object_identity REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_bitwise.acl_settings REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_settings ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_bitwise.acl_sid REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_log_change();

ALTER TABLE sample_bitwise.acl_sid ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_nesting_insert AFTER INSERT ON sample_bitwise.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_bitwise.acl_note_nesting();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_nesting_insert;

CREATE TRIGGER acl_nesting_replicated AFTER INSERT ON sample_bitwise.acl_object_identity FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_bitwise.acl_note_nesting();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE REPLICA TRIGGER acl_nesting_replicated;

CREATE TRIGGER acl_nesting_update AFTER UPDATE ON sample_bitwise.acl_object_identity FOR EACH ROW WHEN (((old.parent_object IS DISTINCT FROM new.parent_object) OR (old.object_id_class IS DISTINCT FROM new.object_id_class))) EXECUTE FUNCTION sample_bitwise.acl_note_nesting();

ALTER TABLE sample_bitwise.acl_object_identity ENABLE ALWAYS TRIGGER acl_nesting_update;

CREATE TRIGGER acl_old_snapshot BEFORE INSERT ON sample_bitwise.acl_change FOR EACH STATEMENT WHEN ((current_setting('transaction_isolation'::text) <> 'read committed'::text)) EXECUTE FUNCTION sample_bitwise.acl_refuse_old_snapshot();

ALTER TABLE sample_bitwise.acl_change ENABLE ALWAYS TRIGGER acl_old_snapshot;

CREATE TRIGGER acl_old_snapshot BEFORE INSERT ON sample_bitwise.acl_token FOR EACH STATEMENT WHEN ((current_setting('transaction_isolation'::text) <> 'read committed'::text)) EXECUTE FUNCTION sample_bitwise.acl_refuse_old_snapshot();

ALTER TABLE sample_bitwise.acl_token ENABLE ALWAYS TRIGGER acl_old_snapshot;

CREATE TRIGGER acl_settings_redefined BEFORE UPDATE ON sample_bitwise.acl_settings FOR EACH ROW EXECUTE FUNCTION sample_bitwise.acl_keep_held_bits();

CREATE TRIGGER acl_settings_replicated BEFORE INSERT ON sample_bitwise.acl_settings FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_bitwise.acl_replace_settings();

ALTER TABLE sample_bitwise.acl_settings ENABLE REPLICA TRIGGER acl_settings_replicated;

CREATE TRIGGER acl_b3a5ca07_54bf0ebb_delete AFTER DELETE ON sample_sharing.sheet REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_b3a5ca07_54bf0ebb_track();

ALTER TABLE sample_sharing.sheet ENABLE ALWAYS TRIGGER acl_b3a5ca07_54bf0ebb_delete;

COMMENT ON TRIGGER acl_b3a5ca07_54bf0ebb_delete ON sample_sharing.sheet IS 'Made by kysely-acl: 06e34a4014855156 3a18cc247fe4e9a8';

CREATE TRIGGER acl_b3a5ca07_54bf0ebb_guard_truncate BEFORE TRUNCATE ON sample_sharing.sheet FOR EACH STATEMENT WHEN (row_security_active(('sample_sharing.sheet'::regclass)::oid)) EXECUTE FUNCTION sample_sharing.acl_refuse();

ALTER TABLE sample_sharing.sheet ENABLE ALWAYS TRIGGER acl_b3a5ca07_54bf0ebb_guard_truncate;

COMMENT ON TRIGGER acl_b3a5ca07_54bf0ebb_guard_truncate ON sample_sharing.sheet IS 'Made by kysely-acl: 4943ca16b0a7c0db 7b0c7aca0c3f1a07';

CREATE TRIGGER acl_b3a5ca07_54bf0ebb_insert AFTER INSERT ON sample_sharing.sheet REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_b3a5ca07_54bf0ebb_track();

ALTER TABLE sample_sharing.sheet ENABLE ALWAYS TRIGGER acl_b3a5ca07_54bf0ebb_insert;

COMMENT ON TRIGGER acl_b3a5ca07_54bf0ebb_insert ON sample_sharing.sheet IS 'Made by kysely-acl: b193d21e97813f43 660161c58c8140cd';

CREATE TRIGGER acl_b3a5ca07_54bf0ebb_truncate AFTER TRUNCATE ON sample_sharing.sheet FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_b3a5ca07_54bf0ebb_track();

ALTER TABLE sample_sharing.sheet ENABLE ALWAYS TRIGGER acl_b3a5ca07_54bf0ebb_truncate;

COMMENT ON TRIGGER acl_b3a5ca07_54bf0ebb_truncate ON sample_sharing.sheet IS 'Made by kysely-acl: 4f24c6d15698cd0f 4e3271015a68ea16';

CREATE TRIGGER acl_b3a5ca07_54bf0ebb_update AFTER UPDATE ON sample_sharing.sheet REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_b3a5ca07_54bf0ebb_track();

ALTER TABLE sample_sharing.sheet ENABLE ALWAYS TRIGGER acl_b3a5ca07_54bf0ebb_update;

COMMENT ON TRIGGER acl_b3a5ca07_54bf0ebb_update ON sample_sharing.sheet IS 'Made by kysely-acl: bdf556557c6863bd a06bbb04bc13efb3';

CREATE TRIGGER acl_b3a5ca07_parents AFTER INSERT ON sample_sharing.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_parents_came();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_b3a5ca07_parents;

COMMENT ON TRIGGER acl_b3a5ca07_parents ON sample_sharing.acl_object_identity IS 'Made by kysely-acl: 401f485b9f5b6ae0 9ea6fc44aba418d7';

CREATE TRIGGER acl_b3a5ca07_truncate AFTER TRUNCATE ON sample_sharing.acl_object_identity FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_parents_came();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_b3a5ca07_truncate;

COMMENT ON TRIGGER acl_b3a5ca07_truncate ON sample_sharing.acl_object_identity IS 'Made by kysely-acl: 710faa78e24f50df 9508985f2c45f130';

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_sharing.acl_entry REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_entry ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_sharing.acl_membership REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_membership ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_sharing.acl_object_identity REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_sharing.acl_entry REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_entry ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_sharing.acl_membership REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_membership ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_sharing.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_memberships BEFORE DELETE ON sample_sharing.acl_sid FOR EACH ROW EXECUTE FUNCTION sample_sharing.acl_end_memberships();

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_sharing.acl_entry FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_entry ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_sharing.acl_membership FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_membership ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_sharing.acl_object_identity FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_sharing.acl_class REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_class ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_sharing.acl_entry REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_entry ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_sharing.acl_membership REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_membership ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_sharing.acl_object_identity REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_sharing.acl_sid REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_record_history();

ALTER TABLE sample_sharing.acl_sid ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_sharing.acl_change REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_pruning();

ALTER TABLE sample_sharing.acl_change ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_sharing.acl_class REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_class ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_sharing.acl_entry REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_entry ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_sharing.acl_membership REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_membership ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_sharing.acl_object_identity REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_sharing.acl_settings REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_settings ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_sharing.acl_sid REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_sid ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_sharing.acl_entry REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_entry ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_sharing.acl_membership REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_membership ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_sharing.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_sharing.acl_settings REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_settings ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_sharing.acl_sid REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_sid ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_sharing.acl_class FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_class ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_sharing.acl_entry FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_entry ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_sharing.acl_membership FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_membership ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_sharing.acl_object_identity FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_object_identity ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_sharing.acl_settings FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_settings ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_sharing.acl_sid FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_sid ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_sharing.acl_change FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_pruning();

ALTER TABLE sample_sharing.acl_change ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_sharing.acl_class FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_class ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_sharing.acl_entry FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_entry ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_sharing.acl_membership FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_membership ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_sharing.acl_object_identity FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_sharing.acl_settings FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_settings ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_sharing.acl_sid FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_sid ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_sharing.acl_class REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_class ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_sharing.acl_entry REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_entry ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_sharing.acl_membership REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_membership ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_sharing.acl_object_identity REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_sharing.acl_settings REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_settings ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_sharing.acl_sid REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_log_change();

ALTER TABLE sample_sharing.acl_sid ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_nesting_insert AFTER INSERT ON sample_sharing.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_sharing.acl_note_nesting();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_nesting_insert;

CREATE TRIGGER acl_nesting_replicated AFTER INSERT ON sample_sharing.acl_object_identity FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_sharing.acl_note_nesting();

ALTER TABLE sample_sharing.acl_object_identity ENABLE REPLICA TRIGGER acl_nesting_replicated;

CREATE TRIGGER acl_nesting_update AFTER UPDATE ON sample_sharing.acl_object_identity FOR EACH ROW WHEN (((old.parent_object IS DISTINCT FROM new.parent_object) OR (old.object_id_class IS DISTINCT FROM new.object_id_class))) EXECUTE FUNCTION sample_sharing.acl_note_nesting();

ALTER TABLE sample_sharing.acl_object_identity ENABLE ALWAYS TRIGGER acl_nesting_update;

CREATE TRIGGER acl_old_snapshot BEFORE INSERT ON sample_sharing.acl_change FOR EACH STATEMENT WHEN ((current_setting('transaction_isolation'::text) <> 'read committed'::text)) EXECUTE FUNCTION sample_sharing.acl_refuse_old_snapshot();

ALTER TABLE sample_sharing.acl_change ENABLE ALWAYS TRIGGER acl_old_snapshot;

CREATE TRIGGER acl_old_snapshot BEFORE INSERT ON sample_sharing.acl_token FOR EACH STATEMENT WHEN ((current_setting('transaction_isolation'::text) <> 'read committed'::text)) EXECUTE FUNCTION sample_sharing.acl_refuse_old_snapshot();

ALTER TABLE sample_sharing.acl_token ENABLE ALWAYS TRIGGER acl_old_snapshot;

CREATE TRIGGER acl_settings_redefined BEFORE UPDATE ON sample_sharing.acl_settings FOR EACH ROW EXECUTE FUNCTION sample_sharing.acl_keep_held_bits();

CREATE TRIGGER acl_settings_replicated BEFORE INSERT ON sample_sharing.acl_settings FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_sharing.acl_replace_settings();

ALTER TABLE sample_sharing.acl_settings ENABLE REPLICA TRIGGER acl_settings_replicated;

CREATE TRIGGER "~acl_b3a5ca07_54bf0ebb_guard" AFTER UPDATE ON sample_sharing.sheet FOR EACH ROW WHEN (
        CASE
            WHEN (((old.id IS DISTINCT FROM new.id) OR (old.up IS DISTINCT FROM new.up) OR ((old.owner COLLATE "C") IS DISTINCT FROM (new.owner COLLATE "C")) OR (old.open IS DISTINCT FROM new.open)) AND row_security_active(('sample_sharing.sheet'::regclass)::oid)) THEN (NOT sample_sharing.acl_require_change('Sheet'::text, ROW((old.id)::text,
            CASE
                WHEN (old.up IS NOT NULL) THEN 'Sheet'::text
                ELSE NULL::text
            END,
            CASE
                WHEN (old.up IS NOT NULL) THEN (old.up)::text
                ELSE NULL::text
            END, NULLIF((old.owner COLLATE "default"), ''::text), (old.open IS TRUE))::sample_sharing.acl_tracked_row, ROW((new.id)::text,
            CASE
                WHEN (new.up IS NOT NULL) THEN 'Sheet'::text
                ELSE NULL::text
            END,
            CASE
                WHEN (new.up IS NOT NULL) THEN (new.up)::text
                ELSE NULL::text
            END, NULLIF((new.owner COLLATE "default"), ''::text), (new.open IS TRUE))::sample_sharing.acl_tracked_row))
            ELSE NULL::boolean
        END) EXECUTE FUNCTION sample_sharing.acl_refuse();

ALTER TABLE sample_sharing.sheet ENABLE ALWAYS TRIGGER "~acl_b3a5ca07_54bf0ebb_guard";

COMMENT ON TRIGGER "~acl_b3a5ca07_54bf0ebb_guard" ON sample_sharing.sheet IS 'Made by kysely-acl: 9821b2fbd12affc4 aa72bb5e8ab0fa22';

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_spring.acl_entry REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_entry ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_spring.acl_membership REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_membership ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_delete AFTER DELETE ON sample_spring.acl_object_identity REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_delete;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_spring.acl_entry REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_entry ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_spring.acl_membership REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_membership ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_insert AFTER INSERT ON sample_spring.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_insert;

CREATE TRIGGER acl_history_memberships BEFORE DELETE ON sample_spring.acl_sid FOR EACH ROW EXECUTE FUNCTION sample_spring.acl_end_memberships();

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_spring.acl_entry FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_entry ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_spring.acl_membership FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_membership ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_truncate BEFORE TRUNCATE ON sample_spring.acl_object_identity FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_truncate;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_spring.acl_class REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_class ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_spring.acl_entry REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_entry ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_spring.acl_membership REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_membership ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_spring.acl_object_identity REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_history_update AFTER UPDATE ON sample_spring.acl_sid REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_record_history();

ALTER TABLE sample_spring.acl_sid ENABLE ALWAYS TRIGGER acl_history_update;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_spring.acl_change REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_pruning();

ALTER TABLE sample_spring.acl_change ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_spring.acl_class REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_class ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_spring.acl_entry REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_entry ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_spring.acl_membership REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_membership ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_spring.acl_object_identity REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_spring.acl_settings REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_settings ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_delete AFTER DELETE ON sample_spring.acl_sid REFERENCING OLD TABLE AS old_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_sid ENABLE ALWAYS TRIGGER acl_log_delete;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_spring.acl_entry REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_entry ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_spring.acl_membership REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_membership ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_spring.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_spring.acl_settings REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_settings ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_insert AFTER INSERT ON sample_spring.acl_sid REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_sid ENABLE ALWAYS TRIGGER acl_log_insert;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_spring.acl_class FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_class ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_spring.acl_entry FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_entry ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_spring.acl_membership FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_membership ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_spring.acl_object_identity FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_object_identity ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_spring.acl_settings FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_settings ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_replicated AFTER INSERT OR DELETE OR UPDATE ON sample_spring.acl_sid FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_sid ENABLE REPLICA TRIGGER acl_log_replicated;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_spring.acl_change FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_pruning();

ALTER TABLE sample_spring.acl_change ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_spring.acl_class FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_class ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_spring.acl_entry FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_entry ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_spring.acl_membership FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_membership ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_spring.acl_object_identity FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_spring.acl_settings FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_settings ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_truncate AFTER TRUNCATE ON sample_spring.acl_sid FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_sid ENABLE ALWAYS TRIGGER acl_log_truncate;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_spring.acl_class REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_class ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_spring.acl_entry REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_entry ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_spring.acl_membership REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_membership ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_spring.acl_object_identity REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_spring.acl_settings REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_settings ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_log_update AFTER UPDATE ON sample_spring.acl_sid REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_log_change();

ALTER TABLE sample_spring.acl_sid ENABLE ALWAYS TRIGGER acl_log_update;

CREATE TRIGGER acl_nesting_insert AFTER INSERT ON sample_spring.acl_object_identity REFERENCING NEW TABLE AS new_rows FOR EACH STATEMENT EXECUTE FUNCTION sample_spring.acl_note_nesting();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_nesting_insert;

CREATE TRIGGER acl_nesting_replicated AFTER INSERT ON sample_spring.acl_object_identity FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_spring.acl_note_nesting();

ALTER TABLE sample_spring.acl_object_identity ENABLE REPLICA TRIGGER acl_nesting_replicated;

CREATE TRIGGER acl_nesting_update AFTER UPDATE ON sample_spring.acl_object_identity FOR EACH ROW WHEN (((old.parent_object IS DISTINCT FROM new.parent_object) OR (old.object_id_class IS DISTINCT FROM new.object_id_class))) EXECUTE FUNCTION sample_spring.acl_note_nesting();

ALTER TABLE sample_spring.acl_object_identity ENABLE ALWAYS TRIGGER acl_nesting_update;

CREATE TRIGGER acl_old_snapshot BEFORE INSERT ON sample_spring.acl_change FOR EACH STATEMENT WHEN ((current_setting('transaction_isolation'::text) <> 'read committed'::text)) EXECUTE FUNCTION sample_spring.acl_refuse_old_snapshot();

ALTER TABLE sample_spring.acl_change ENABLE ALWAYS TRIGGER acl_old_snapshot;

CREATE TRIGGER acl_old_snapshot BEFORE INSERT ON sample_spring.acl_token FOR EACH STATEMENT WHEN ((current_setting('transaction_isolation'::text) <> 'read committed'::text)) EXECUTE FUNCTION sample_spring.acl_refuse_old_snapshot();

ALTER TABLE sample_spring.acl_token ENABLE ALWAYS TRIGGER acl_old_snapshot;

CREATE TRIGGER acl_settings_redefined BEFORE UPDATE ON sample_spring.acl_settings FOR EACH ROW EXECUTE FUNCTION sample_spring.acl_keep_held_bits();

CREATE TRIGGER acl_settings_replicated BEFORE INSERT ON sample_spring.acl_settings FOR EACH ROW WHEN ((current_query() IS NULL)) EXECUTE FUNCTION sample_spring.acl_replace_settings();

ALTER TABLE sample_spring.acl_settings ENABLE REPLICA TRIGGER acl_settings_replicated;

ALTER TABLE ONLY sample_bitwise.acl_entry
    ADD CONSTRAINT acl_entry_acl_object_identity_fkey FOREIGN KEY (acl_object_identity) REFERENCES sample_bitwise.acl_object_identity(id);

ALTER TABLE ONLY sample_bitwise.acl_entry
    ADD CONSTRAINT acl_entry_sid_fkey FOREIGN KEY (sid) REFERENCES sample_bitwise.acl_sid(id);

ALTER TABLE ONLY sample_bitwise.acl_membership
    ADD CONSTRAINT acl_membership_authority_fkey FOREIGN KEY (authority) REFERENCES sample_bitwise.acl_sid(id) ON DELETE CASCADE;

ALTER TABLE ONLY sample_bitwise.acl_membership
    ADD CONSTRAINT acl_membership_member_fkey FOREIGN KEY (member) REFERENCES sample_bitwise.acl_sid(id) ON DELETE CASCADE;

ALTER TABLE ONLY sample_bitwise.acl_object_identity
    ADD CONSTRAINT acl_object_identity_object_id_class_fkey FOREIGN KEY (object_id_class) REFERENCES sample_bitwise.acl_class(id);

ALTER TABLE ONLY sample_bitwise.acl_object_identity
    ADD CONSTRAINT acl_object_identity_owner_sid_fkey FOREIGN KEY (owner_sid) REFERENCES sample_bitwise.acl_sid(id);

ALTER TABLE ONLY sample_bitwise.acl_object_identity
    ADD CONSTRAINT acl_object_identity_parent_object_fkey FOREIGN KEY (parent_object) REFERENCES sample_bitwise.acl_object_identity(id);

ALTER TABLE ONLY sample_sharing.acl_entry
    ADD CONSTRAINT acl_entry_acl_object_identity_fkey FOREIGN KEY (acl_object_identity) REFERENCES sample_sharing.acl_object_identity(id);

ALTER TABLE ONLY sample_sharing.acl_entry
    ADD CONSTRAINT acl_entry_sid_fkey FOREIGN KEY (sid) REFERENCES sample_sharing.acl_sid(id);

ALTER TABLE ONLY sample_sharing.acl_membership
    ADD CONSTRAINT acl_membership_authority_fkey FOREIGN KEY (authority) REFERENCES sample_sharing.acl_sid(id) ON DELETE CASCADE;

ALTER TABLE ONLY sample_sharing.acl_membership
    ADD CONSTRAINT acl_membership_member_fkey FOREIGN KEY (member) REFERENCES sample_sharing.acl_sid(id) ON DELETE CASCADE;

ALTER TABLE ONLY sample_sharing.acl_object_identity
    ADD CONSTRAINT acl_object_identity_object_id_class_fkey FOREIGN KEY (object_id_class) REFERENCES sample_sharing.acl_class(id);

ALTER TABLE ONLY sample_sharing.acl_object_identity
    ADD CONSTRAINT acl_object_identity_owner_sid_fkey FOREIGN KEY (owner_sid) REFERENCES sample_sharing.acl_sid(id);

ALTER TABLE ONLY sample_sharing.acl_object_identity
    ADD CONSTRAINT acl_object_identity_parent_object_fkey FOREIGN KEY (parent_object) REFERENCES sample_sharing.acl_object_identity(id);

ALTER TABLE ONLY sample_spring.acl_entry
    ADD CONSTRAINT acl_entry_acl_object_identity_fkey FOREIGN KEY (acl_object_identity) REFERENCES sample_spring.acl_object_identity(id);

ALTER TABLE ONLY sample_spring.acl_entry
    ADD CONSTRAINT acl_entry_sid_fkey FOREIGN KEY (sid) REFERENCES sample_spring.acl_sid(id);

ALTER TABLE ONLY sample_spring.acl_membership
    ADD CONSTRAINT acl_membership_authority_fkey FOREIGN KEY (authority) REFERENCES sample_spring.acl_sid(id) ON DELETE CASCADE;

ALTER TABLE ONLY sample_spring.acl_membership
    ADD CONSTRAINT acl_membership_member_fkey FOREIGN KEY (member) REFERENCES sample_spring.acl_sid(id) ON DELETE CASCADE;

ALTER TABLE ONLY sample_spring.acl_object_identity
    ADD CONSTRAINT acl_object_identity_object_id_class_fkey FOREIGN KEY (object_id_class) REFERENCES sample_spring.acl_class(id);

ALTER TABLE ONLY sample_spring.acl_object_identity
    ADD CONSTRAINT acl_object_identity_owner_sid_fkey FOREIGN KEY (owner_sid) REFERENCES sample_spring.acl_sid(id);

ALTER TABLE ONLY sample_spring.acl_object_identity
    ADD CONSTRAINT acl_object_identity_parent_object_fkey FOREIGN KEY (parent_object) REFERENCES sample_spring.acl_object_identity(id);

CREATE POLICY acl_b3a5ca07_54bf0ebb_select ON sample_sharing.sheet FOR SELECT USING (
CASE
    WHEN (clock_timestamp() > ( SELECT (clock_timestamp() + '00:00:00.0003'::interval))) THEN COALESCE(( SELECT sample_sharing.acl_policy_type_wide('Sheet'::text, 'read'::text) AS acl_policy_type_wide),
    CASE
        WHEN (COALESCE((up IN ( SELECT unnest(( SELECT sample_sharing.acl_policy_parents('Sheet'::text, 'read'::text, 'Sheet'::text, 1500, NULL::bigint) AS acl_policy_parents)) AS unnest)), ((up IS NOT NULL) AND ((NOT (clock_timestamp() > ( SELECT (clock_timestamp() + '00:00:00.01'::interval)))) OR (up IN ( SELECT unnest(( SELECT sample_sharing.acl_policy_parents('Sheet'::text, 'read'::text, 'Sheet'::text, NULL::integer, NULL::bigint) AS acl_policy_parents)) AS unnest))))) OR (id IN ( SELECT unnest(( SELECT sample_sharing.acl_policy_ids('Sheet'::text, 'read'::text, true, NULL::bigint) AS acl_policy_ids)) AS unnest)) OR (ctid = '(4294967295,0)'::tid) OR ((owner COLLATE "C") = ( SELECT (sample_sharing.acl_caller() ->> 'name'::text)))) THEN (((clock_timestamp() > ( SELECT (clock_timestamp() + '00:00:00.1'::interval))) AND (id IN ( SELECT unnest(( SELECT sample_sharing.acl_policy_ids('Sheet'::text, 'read'::text, false, NULL::bigint) AS acl_policy_ids)) AS unnest))) OR sample_sharing.acl_policy_shows(( SELECT sample_sharing.acl_caller_questions('Sheet'::text, 'read'::text, 1000) AS acl_caller_questions), 'Sheet'::text, (id)::text, ROW((id)::text,
        CASE
            WHEN (up IS NOT NULL) THEN 'Sheet'::text
            ELSE NULL::text
        END,
        CASE
            WHEN (up IS NOT NULL) THEN (up)::text
            ELSE NULL::text
        END, NULLIF((owner COLLATE "default"), ''::text), (open IS TRUE))::sample_sharing.acl_tracked_row))
        ELSE false
    END)
    ELSE sample_sharing.acl_policy_shows(( SELECT sample_sharing.acl_caller_questions('Sheet'::text, 'read'::text, 0) AS acl_caller_questions), 'Sheet'::text, (id)::text, ROW((id)::text,
    CASE
        WHEN (up IS NOT NULL) THEN 'Sheet'::text
        ELSE NULL::text
    END,
    CASE
        WHEN (up IS NOT NULL) THEN (up)::text
        ELSE NULL::text
    END, NULLIF((owner COLLATE "default"), ''::text), (open IS TRUE))::sample_sharing.acl_tracked_row)
END);

COMMENT ON POLICY acl_b3a5ca07_54bf0ebb_select ON sample_sharing.sheet IS 'Made by kysely-acl: f27cd9c32e52ff7c 3f607a7057e61745';

ALTER TABLE sample_sharing.sheet ENABLE ROW LEVEL SECURITY;

REVOKE ALL ON FUNCTION sample_bitwise.acl_end_memberships() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_bitwise.acl_log_change() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_bitwise.acl_log_pruning() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_bitwise.acl_note_nesting() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_bitwise.acl_record_history() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_sharing.acl_end_memberships() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_sharing.acl_log_change() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_sharing.acl_log_pruning() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_sharing.acl_note_nesting() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_sharing.acl_parents_came() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_sharing.acl_record_history() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_end_memberships() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_log_change() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_log_pruning() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_note_nesting() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_record_history() FROM PUBLIC;

-- PostgreSQL database dump complete

