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

CREATE SCHEMA sample_spring;

CREATE TYPE sample_bitwise.acl_question AS (
	sids bigint[],
	masks integer[],
	spring boolean,
	class bigint,
	granted bigint[],
	denied bigint[]
);

CREATE TYPE sample_spring.acl_question AS (
	sids bigint[],
	masks integer[],
	spring boolean,
	class bigint,
	granted bigint[],
	denied bigint[]
);

CREATE FUNCTION sample_bitwise.acl_allows(question sample_bitwise.acl_question, identity text) RETURNS boolean
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  chain    bigint[];
  here     bigint;
  above    bigint;
  inherits boolean;
begin
  select id, parent_object, entries_inheriting into here, above, inherits
  from "sample_bitwise".acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = question.class;

  for level in 1..1000 loop
    exit when here is null;
    if "sample_bitwise".acl_has(question.granted, here) then return true; end if;
    if "sample_bitwise".acl_has(question.denied, here) then return false; end if;
    chain := chain || here;
    if level > 1 then
      select parent_object, entries_inheriting into above, inherits from "sample_bitwise".acl_object_identity where id = here;
    end if;
    here := case when inherits then above end;
  end loop;

  if question.granted is not null or chain is null then return false; end if;
  return coalesce((
    select v.granted
    from "sample_bitwise".acl_verdicts(question.sids, question.masks, question.spring, false, chain) v
    order by array_position(chain, v.object)
    limit 1
  ), false);
end $$;

CREATE FUNCTION sample_bitwise.acl_among(objects bigint[], class bigint) RETURNS TABLE(identity text, number bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select object_id_identity::text, "sample_bitwise".acl_integer(object_id_identity::text)
  from "sample_bitwise".acl_object_identity
  where id = any(objects) and object_id_class + 0 = class
$$;

CREATE FUNCTION sample_bitwise.acl_ask(caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer DEFAULT NULL::integer) RETURNS sample_bitwise.acl_question
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  sids     bigint[] := "sample_bitwise".acl_sids(caller, authorities);
  spring   boolean := starts_with(meaning, 'spring');
  recorded text;
  class_id bigint;
  too_many boolean;
  granted  bigint[];
  denied   bigint[];
begin
  select concat(value ->> 'semantics', ' ', value ->> 'redefinitions'),
         (select id from "sample_bitwise".acl_class where class = type),
         most_entries is not null
           and exists (select from "sample_bitwise".acl_entry where sid = any(sids) offset most_entries + 20 * cardinality(sids))
    into recorded, class_id, too_many
  from "sample_bitwise".acl_settings
  where singleton;

  if recorded is distinct from meaning then
    raise exception 'The ACL semantics or permissions were redefined after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  end if;

  if not too_many then
    select coalesce(array_agg(v.object) filter (where v.granted), '{}'),
           coalesce(array_agg(v.object) filter (where not v.granted), '{}')
      into granted, denied
    from "sample_bitwise".acl_verdicts(sids, masks, spring, true, null) v;
  end if;
  return row(sids, masks, spring, class_id, granted, denied);
end $$;

CREATE FUNCTION sample_bitwise.acl_canonical(id text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $$ begin return case when "sample_bitwise".acl_is_uuid(id) then lower(id collate "C") else id end; end $$;

CREATE FUNCTION sample_bitwise.acl_changes(known_origin text, since pg_snapshot) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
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
  return concat('["', origin, '","', snapshot, '",', date_part('epoch', statement_timestamp()) * 1000, ',',
                coalesce(to_json(keys), 'null'), ',', coalesce(to_json(settings), 'null'), ']');
end $$;

CREATE FUNCTION sample_bitwise.acl_children(parents bigint[], classes bigint[]) RETURNS TABLE(id bigint, identity text, number bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select id, object_id_identity::text, "sample_bitwise".acl_integer(object_id_identity::text)
  from "sample_bitwise".acl_object_identity
  where parent_object = any(parents) and "sample_bitwise".acl_indexed(object_id_class) = any(classes) and entries_inheriting
$$;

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

CREATE FUNCTION sample_bitwise.acl_containers(question sample_bitwise.acl_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  classes    bigint[] := "sample_bitwise".acl_classes_above(question.class);
  level      bigint[] := question.granted;
  containers bigint[];
begin
  for depth in 1..999 loop
    exit when level = '{}';
    containers := containers || level;
    level := array(select id from "sample_bitwise".acl_heirs(level, classes, question.denied)
                   where not "sample_bitwise".acl_has(question.granted, id));
  end loop;
  return containers;
end $$;

CREATE FUNCTION sample_bitwise.acl_end_memberships() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if tg_table_schema <> 'sample_bitwise' then raise insufficient_privilege; end if;
  if exists (select from "sample_bitwise".acl_membership where member = old.id)
     or exists (select from "sample_bitwise".acl_membership where authority = old.id) then
    delete from "sample_bitwise".acl_membership where member = old.id or authority = old.id;
  end if;
  return old;
end $$;

CREATE FUNCTION sample_bitwise.acl_entries_of(sids bigint[], objects bigint[]) RETURNS SETOF text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select "sample_bitwise".acl_entry_fields(acl_object_identity, sid, mask, granting, ace_order,
                                   audit_success, audit_failure, expires_at)
  from "sample_bitwise".acl_entry
  where sid = any(sids) and "sample_bitwise".acl_indexed(acl_object_identity) = any(objects) and "sample_bitwise".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_bitwise.acl_entry_fields(object bigint, sid bigint, mask integer, granting boolean, ace_order integer, audit_success boolean, audit_failure boolean, expires_at timestamp with time zone) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
  select concat(object, ' ', sid, ' ', mask, ' ', granting, ' ', ace_order, ' ', audit_success, audit_failure, ' ',
                date_part('epoch', expires_at))
$$;

CREATE FUNCTION sample_bitwise.acl_estimate(question sample_bitwise.acl_question, exact_below integer) RETURNS double precision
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
begin
  if question.granted is null then return 10 * exact_below; end if;

  foreach sampling in array array[true, false] loop
    level := question.granted;
    weight := 1;
    total := cardinality(level);
    for depth in 1..999 loop
      exit when level = '{}';
      if sampling and depth > 1 and cardinality(level) > 80 then
        step := cardinality(level) / 12;
        weight := weight * step;
        level := array(select level[place] from generate_series(step, cardinality(level), step) place);
      end if;
      leaves := (
        select count(*)
        from (select from "sample_bitwise".acl_object_identity
              where parent_object = any(level) and "sample_bitwise".acl_indexed(object_id_class) = question.class
              limit exact_below) child
      );
      total := total + weight * leaves;
      -- A count that was cut short says only "many".
      if leaves = exact_below then return 10 * total; end if;
      exit when total >= exact_below and leaves > 0;
      level := array(
        select id from "sample_bitwise".acl_heirs(level, classes, question.denied)
                   where not "sample_bitwise".acl_has(question.granted, id) limit exact_below
      );
      total := total + weight * cardinality(level);
    end loop;
    exit when weight = 1 or total >= exact_below;
  end loop;
  return total;
end $$;

CREATE FUNCTION sample_bitwise.acl_has(sorted bigint[], id bigint) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select (sorted[width_bucket(id, sorted)] = id) is true $$;

CREATE FUNCTION sample_bitwise.acl_heirs(parents bigint[], classes bigint[], denied bigint[]) RETURNS TABLE(id bigint, identity text, number bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$ select * from "sample_bitwise".acl_children(parents, classes) where id not in (select unnest(denied)) $$;

CREATE FUNCTION sample_bitwise.acl_incarnation() RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  return concat(date_part('epoch', pg_postmaster_start_time()), ' ', case
    when not pg_is_in_recovery() then pg_last_wal_replay_lsn()::text
    when current_setting('server_version_num')::integer >= 150000
      then date_part('epoch', pg_stat_get_bgwriter_stat_reset_time())::text
  end);
end $$;

CREATE FUNCTION sample_bitwise.acl_indexed(id bigint) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 100000 PARALLEL SAFE
    AS $$ begin return id; end $$;

CREATE FUNCTION sample_bitwise.acl_integer(id text) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $_$
begin
  return case
    -- Most ids, without the cost of a regular expression.
    when octet_length(id) < 19 and ascii(id) > ascii('0') and octet_length(ltrim(id, '0123456789')) = 0 then id::bigint
    when id collate "C" !~ '^(0|-?[1-9][0-9]{0,18})$' then null
    when id::numeric between -9223372036854775808 and 9223372036854775807 then id::bigint
  end;
end $_$;

CREATE FUNCTION sample_bitwise.acl_integer_edges(question sample_bitwise.acl_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    SET enable_sort TO 'off'
    AS $$
declare
  containers bigint[] := "sample_bitwise".acl_containers(question);
  edges      bigint[] := '{}';
  block      bigint;
  bits       bigint;
  flips      bigint;
  place      integer;
  used       integer := 0;
begin
  -- One bit for each id in a block of 64, then an edge wherever a bit differs from the one below it.
  for block, bits in
    -- Taking the denied out at the end spares each of the many children a test.
    select high, bit_or(granted) & ~bit_or(denied)
    from (
      select number >> 6, bit_or(1::bigint << (number & 63)::integer), 0::bigint
      -- With the offset, each number comes from the index instead of being worked out again.
      from (select number from "sample_bitwise".acl_children(containers, array[question.class]) offset 0) child
      group by 1
      union all
      select number >> 6, 1::bigint << (number & 63)::integer, 0 from "sample_bitwise".acl_among(question.granted, question.class)
      union all
      select number >> 6, 0, 1::bigint << (number & 63)::integer from "sample_bitwise".acl_among(question.denied, question.class)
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

CREATE FUNCTION sample_bitwise.acl_integer_ids(question sample_bitwise.acl_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  containers bigint[] := "sample_bitwise".acl_containers(question);
begin
  return array_remove(array(select number from "sample_bitwise".acl_among(question.granted, question.class)), null)
    || array(select number from "sample_bitwise".acl_heirs(containers, array[question.class], question.denied)
             where number is not null);
end $$;

CREATE FUNCTION sample_bitwise.acl_is_live(expires_at timestamp with time zone) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select expires_at is null or expires_at > statement_timestamp() $$;

CREATE FUNCTION sample_bitwise.acl_is_logging() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select count(*) = 23
  from pg_catalog.pg_trigger
  where tgrelid = any(array(
      select oid from pg_catalog.pg_class
      where relname in ('acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry', 'acl_membership', 'acl_settings')
        and relnamespace = (select oid from pg_catalog.pg_namespace where nspname = 'sample_bitwise')))
    and tgname in ('acl_log_insert', 'acl_log_update', 'acl_log_delete', 'acl_log_truncate')
    and tgenabled in ('A', 'O')
$$;

CREATE FUNCTION sample_bitwise.acl_is_uuid(id text) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $_$ select octet_length(id) = 36 and id collate "C" ~* '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$' $_$;

CREATE FUNCTION sample_bitwise.acl_load(types text[], ids text[], names text[], named boolean, whole boolean) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  sids       text[] := "sample_bitwise".acl_load_sids(names);
  objects    bigint[];
  parents    bigint[];
  classes    bigint[];
  identities text[];
  above      bigint[];
  level      bigint[];
  loaded     record;
begin
  select array_agg(id), array_agg(case when entries_inheriting then parent_object end),
         array_agg(object_id_class), array_agg(object_id_identity::text)
    into objects, above, classes, identities
  from "sample_bitwise".acl_object_identity
  where object_id_identity::text collate "C" = any(ids)
    and object_id_class + 0 = any(array(select id from "sample_bitwise".acl_class where class = any(types)));
  parents := above;

  -- Level by level is fastest, but may meet an ancestor again on each level.
  for depth in 1..6 loop
    exit when coalesce(cardinality(array_remove(above, null)), 0) = 0;
    select array_agg(id), array_agg(case when entries_inheriting then parent_object end) into level, above
    from "sample_bitwise".acl_object_identity
    where id = any(above);
    objects := objects || level;
    parents := parents || above;
  end loop;

  -- Deeper than that, the union meets each ancestor once, which also ends a cycle.
  if cardinality(array_remove(above, null)) > 0 then
    with recursive ancestor (id, parent) as (
      select id, case when entries_inheriting then parent_object end
      from "sample_bitwise".acl_object_identity
      where id = any(above)
      union
      select o.*
      from ancestor,
           lateral (select id, case when entries_inheriting then parent_object end
                    from "sample_bitwise".acl_object_identity
                    where id = ancestor.parent
                    limit 1) o
    )
    select objects || array_agg(id), parents || array_agg(parent) into objects, parents from ancestor;
  end if;

  if named then
    select classes || array_agg(o.object_id_class order by place),
           identities || array_agg(o.object_id_identity::text order by place)
      into classes, identities
    from unnest(objects[cardinality(classes) + 1:]) with ordinality as ancestor (id, place),
         lateral (select * from "sample_bitwise".acl_object_identity where id = ancestor.id limit 1) o;
  end if;

  loaded := "sample_bitwise".acl_load_entries(array(select distinct unnest(objects)), sids[:][1:1]::bigint[], whole);

  return json_build_object(
    'settings', (select value::text from "sample_bitwise".acl_settings where singleton),
    'sids', sids,
    'types', (select json_object_agg(id, class) from "sample_bitwise".acl_class where id = any(classes)),
    'objects', objects::text,
    'parents', parents::text,
    'classes', classes::text,
    'identities', identities,
    'entries', loaded.entries,
    'wide', loaded.wide::text
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_load_entries(objects bigint[], sids bigint[], whole boolean, OUT entries text[], OUT wide bigint[]) RETURNS record
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  by_sid  bigint[] := objects;
  counted integer;
begin
  if not whole and cardinality(objects) > 200 then
    -- Most callers have fewer entries in all than a large batch has objects.
    select count(*), array_agg("sample_bitwise".acl_entry_fields(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at))
                       filter (where "sample_bitwise".acl_is_live(expires_at))
      into counted, entries
    from (select * from "sample_bitwise".acl_entry where sid = any(sids) limit cardinality(objects)) e;
    if counted < cardinality(objects) then return; end if;
    entries := null;
  end if;

  if whole or cardinality(sids) > 8 then
    with first_entries as (
      select e.*, count(*) over (partition by e.acl_object_identity) > 64 as is_wide
      from unnest(objects) as object,
           lateral (select * from "sample_bitwise".acl_entry where acl_object_identity = object limit 65) e
    )
    select array_agg("sample_bitwise".acl_entry_fields(acl_object_identity, sid, mask, granting, ace_order,
                                               audit_success, audit_failure, expires_at))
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
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  places    bigint[];
  sids      bigint[];
  chain     bigint[];
  above     bigint;
  settings  json;
  is_member boolean;
  reached   text[];
  entries   text[];
begin
  select array[id], case when entries_inheriting then parent_object end,
         array(select array[id, case when principal then -1 else 1 end * array_position(names, sid)]
               from "sample_bitwise".acl_sid
               where sid = any(names))
    into chain, above, places
  from "sample_bitwise".acl_object_identity
  where object_id_identity::text collate "C" = identity
    and object_id_class + 0 = (select id from "sample_bitwise".acl_class where class = type);
  sids := places[:][1:1];

  -- One level past the limit is enough for the decision to notice a cycle or a tree that is too deep.
  for level in 1..1000 loop
    exit when above is null;
    chain := chain || above;
    select case when entries_inheriting then parent_object end into above from "sample_bitwise".acl_object_identity where id = above;
  end loop;

  select value, exists (select from "sample_bitwise".acl_membership where member = any(sids)),
         array(select * from "sample_bitwise".acl_entries_of(sids, chain))
    into settings, is_member, entries
  from "sample_bitwise".acl_settings
  where singleton;

  if is_member then
    reached := "sample_bitwise".acl_load_sids(names);
    entries := array(select * from "sample_bitwise".acl_entries_of(reached[:][1:1]::bigint[], chain));
  end if;
  return concat(chain, E'\n', places, E'\n', entries, E'\n', to_json(reached), E'\n', settings);
end $$;

CREATE FUNCTION sample_bitwise.acl_load_sids(names text[]) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  found_sids text[] := array(
    select array[s.id::text, s.principal::text, s.sid,
                 array(select authority from "sample_bitwise".acl_membership where member = s.id)::text]
    from "sample_bitwise".acl_sid s
    where s.sid = any(names)
  );
begin
  if '{}' = all(found_sids[:][4:4]) then return found_sids; end if;
  return array(
    with recursive held (id) as (
      select unnest(found_sids[:][1:1])::bigint
      union
      select unnest(array(select authority from "sample_bitwise".acl_membership where member = held.id)) from held
    )
    select (select array[s.id::text, s.principal::text, s.sid,
                         array(select authority from "sample_bitwise".acl_membership where member = s.id)::text]
            from "sample_bitwise".acl_sid s
            where s.id = held.id)
    from held
  );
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

CREATE FUNCTION sample_bitwise.acl_record_history() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $_$
declare
  whole    text := format('%I.%I', tg_table_schema, tg_table_name);
  nothing  text := format('(select * from %s where false)', whole);
  old_side text := case tg_op when 'INSERT' then nothing when 'TRUNCATE' then whole else 'old_rows' end;
  new_side text := case when tg_op in ('INSERT', 'UPDATE') then 'new_rows' else nothing end;
  -- Describes the rows of %1$s, which stands for either side.
  side     text;
  -- Gives the rows of the history from the two sides, `was` and `now`.
  compare  text;
begin
  if tg_table_schema <> 'sample_bitwise' then raise insufficient_privilege; end if;
  case tg_table_name
    when 'acl_entry' then
      side := $q$
        select e.id, c.class as type, o.object_id_identity::text as identity, "sample_bitwise".acl_sid_key(s.principal, s.sid) as sid,
               "sample_bitwise".acl_entry_fields(null, null, e.mask, e.granting, e.ace_order,
                                         e.audit_success, e.audit_failure, e.expires_at) as state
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
               true as held
        from %1$s m
        left join "sample_bitwise".acl_sid s on s.id = m.member
        left join "sample_bitwise".acl_sid a on a.id = m.authority $q$;
      compare := $q$
        select 'membership', null, null, member, authority, to_json(was.held), to_json(now.held)
        from was full join now using (member, authority)
        where was.held is null or now.held is null $q$;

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

CREATE FUNCTION sample_bitwise.acl_require_replayed(incarnation text, lsn numeric) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  if "sample_bitwise".acl_incarnation() = incarnation and pg_last_wal_replay_lsn() - '0/0' >= lsn then
    return true;
  end if;
  raise exception 'The standby has restarted, or another server has answered in its place';
end $$;

CREATE FUNCTION sample_bitwise.acl_sid_key(principal boolean, name text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select case when principal then 'principal:' else 'authority:' end || name $$;

CREATE FUNCTION sample_bitwise.acl_sids(caller text, authorities text[]) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  sids bigint[] := (select id from "sample_bitwise".acl_sid where sid = caller and principal) || array(
    select (select id from "sample_bitwise".acl_sid where sid = presented and not principal) from unnest(authorities) presented
  );
begin
  perform from "sample_bitwise".acl_membership where member = any(sids) limit 1;
  if not found then return sids; end if;
  -- A SID may come twice. Its first place is the one that counts.
  return sids || array(
    with recursive reached (id) as (
      select authority from "sample_bitwise".acl_membership where member = any(sids)
      union
      select unnest(array(select authority from "sample_bitwise".acl_membership where member = reached.id)) from reached
    )
    select id from reached order by (select sid from "sample_bitwise".acl_sid where id = reached.id) collate "C"
  );
end $$;

CREATE FUNCTION sample_bitwise.acl_text_ids(question sample_bitwise.acl_question) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  containers bigint[] := "sample_bitwise".acl_containers(question);
begin
  return array(select identity from "sample_bitwise".acl_among(question.granted, question.class))
    || array(select identity from "sample_bitwise".acl_heirs(containers, array[question.class], question.denied));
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

CREATE FUNCTION sample_bitwise.acl_uuid_ids(question sample_bitwise.acl_question) RETURNS uuid[]
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select array(select id::uuid from unnest((select "sample_bitwise".acl_text_ids(question))) id
               where "sample_bitwise".acl_is_uuid(id) and id = lower(id collate "C"))
$$;

CREATE FUNCTION sample_bitwise.acl_verdicts(sids bigint[], masks integer[], spring boolean, everywhere boolean, among bigint[]) RETURNS TABLE(object bigint, granted boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select acl_object_identity, bool_or(granting)
  from (
    select distinct on (acl_object_identity, case when spring then mask end) acl_object_identity, granting
    from "sample_bitwise".acl_entry
    where sid = any(sids)
      and (everywhere or "sample_bitwise".acl_indexed(acl_object_identity) = any(among))
      and case when spring then mask = any(masks) else mask & masks[1] <> 0 end
      and "sample_bitwise".acl_is_live(expires_at)
    order by acl_object_identity, case when spring then mask end,
             case when spring then array_position(sids, sid) when sid = sids[1] then 0 else 1 end,
             case when spring then ace_order else granting::integer end
  ) winner
  group by 1
  order by 1
$$;

CREATE FUNCTION sample_spring.acl_allows(question sample_spring.acl_question, identity text) RETURNS boolean
    LANGUAGE plpgsql STABLE COST 1 PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  chain    bigint[];
  here     bigint;
  above    bigint;
  inherits boolean;
begin
  select id, parent_object, entries_inheriting into here, above, inherits
  from "sample_spring".acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = question.class;

  for level in 1..1000 loop
    exit when here is null;
    if "sample_spring".acl_has(question.granted, here) then return true; end if;
    if "sample_spring".acl_has(question.denied, here) then return false; end if;
    chain := chain || here;
    if level > 1 then
      select parent_object, entries_inheriting into above, inherits from "sample_spring".acl_object_identity where id = here;
    end if;
    here := case when inherits then above end;
  end loop;

  if question.granted is not null or chain is null then return false; end if;
  return coalesce((
    select v.granted
    from "sample_spring".acl_verdicts(question.sids, question.masks, question.spring, false, chain) v
    order by array_position(chain, v.object)
    limit 1
  ), false);
end $$;

CREATE FUNCTION sample_spring.acl_among(objects bigint[], class bigint) RETURNS TABLE(identity text, number bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select object_id_identity::text, "sample_spring".acl_integer(object_id_identity::text)
  from "sample_spring".acl_object_identity
  where id = any(objects) and object_id_class + 0 = class
$$;

CREATE FUNCTION sample_spring.acl_ask(caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer DEFAULT NULL::integer) RETURNS sample_spring.acl_question
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  sids     bigint[] := "sample_spring".acl_sids(caller, authorities);
  spring   boolean := starts_with(meaning, 'spring');
  recorded text;
  class_id bigint;
  too_many boolean;
  granted  bigint[];
  denied   bigint[];
begin
  select concat(value ->> 'semantics', ' ', value ->> 'redefinitions'),
         (select id from "sample_spring".acl_class where class = type),
         most_entries is not null
           and exists (select from "sample_spring".acl_entry where sid = any(sids) offset most_entries + 20 * cardinality(sids))
    into recorded, class_id, too_many
  from "sample_spring".acl_settings
  where singleton;

  if recorded is distinct from meaning then
    raise exception 'The ACL semantics or permissions were redefined after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  end if;

  if not too_many then
    select coalesce(array_agg(v.object) filter (where v.granted), '{}'),
           coalesce(array_agg(v.object) filter (where not v.granted), '{}')
      into granted, denied
    from "sample_spring".acl_verdicts(sids, masks, spring, true, null) v;
  end if;
  return row(sids, masks, spring, class_id, granted, denied);
end $$;

CREATE FUNCTION sample_spring.acl_canonical(id text) RETURNS text
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $$ begin return case when "sample_spring".acl_is_uuid(id) then lower(id collate "C") else id end; end $$;

CREATE FUNCTION sample_spring.acl_changes(known_origin text, since pg_snapshot) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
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
  return concat('["', origin, '","', snapshot, '",', date_part('epoch', statement_timestamp()) * 1000, ',',
                coalesce(to_json(keys), 'null'), ',', coalesce(to_json(settings), 'null'), ']');
end $$;

CREATE FUNCTION sample_spring.acl_children(parents bigint[], classes bigint[]) RETURNS TABLE(id bigint, identity text, number bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select id, object_id_identity::text, "sample_spring".acl_integer(object_id_identity::text)
  from "sample_spring".acl_object_identity
  where parent_object = any(parents) and "sample_spring".acl_indexed(object_id_class) = any(classes) and entries_inheriting
$$;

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

CREATE FUNCTION sample_spring.acl_containers(question sample_spring.acl_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  classes    bigint[] := "sample_spring".acl_classes_above(question.class);
  level      bigint[] := question.granted;
  containers bigint[];
begin
  for depth in 1..999 loop
    exit when level = '{}';
    containers := containers || level;
    level := array(select id from "sample_spring".acl_heirs(level, classes, question.denied)
                   where not "sample_spring".acl_has(question.granted, id));
  end loop;
  return containers;
end $$;

CREATE FUNCTION sample_spring.acl_end_memberships() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    AS $$
begin
  if tg_table_schema <> 'sample_spring' then raise insufficient_privilege; end if;
  if exists (select from "sample_spring".acl_membership where member = old.id)
     or exists (select from "sample_spring".acl_membership where authority = old.id) then
    delete from "sample_spring".acl_membership where member = old.id or authority = old.id;
  end if;
  return old;
end $$;

CREATE FUNCTION sample_spring.acl_entries_of(sids bigint[], objects bigint[]) RETURNS SETOF text
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select "sample_spring".acl_entry_fields(acl_object_identity, sid, mask, granting, ace_order,
                                   audit_success, audit_failure, expires_at)
  from "sample_spring".acl_entry
  where sid = any(sids) and "sample_spring".acl_indexed(acl_object_identity) = any(objects) and "sample_spring".acl_is_live(expires_at)
$$;

CREATE FUNCTION sample_spring.acl_entry_fields(object bigint, sid bigint, mask integer, granting boolean, ace_order integer, audit_success boolean, audit_failure boolean, expires_at timestamp with time zone) RETURNS text
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$
  select concat(object, ' ', sid, ' ', mask, ' ', granting, ' ', ace_order, ' ', audit_success, audit_failure, ' ',
                date_part('epoch', expires_at))
$$;

CREATE FUNCTION sample_spring.acl_estimate(question sample_spring.acl_question, exact_below integer) RETURNS double precision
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
begin
  if question.granted is null then return 10 * exact_below; end if;

  foreach sampling in array array[true, false] loop
    level := question.granted;
    weight := 1;
    total := cardinality(level);
    for depth in 1..999 loop
      exit when level = '{}';
      if sampling and depth > 1 and cardinality(level) > 80 then
        step := cardinality(level) / 12;
        weight := weight * step;
        level := array(select level[place] from generate_series(step, cardinality(level), step) place);
      end if;
      leaves := (
        select count(*)
        from (select from "sample_spring".acl_object_identity
              where parent_object = any(level) and "sample_spring".acl_indexed(object_id_class) = question.class
              limit exact_below) child
      );
      total := total + weight * leaves;
      -- A count that was cut short says only "many".
      if leaves = exact_below then return 10 * total; end if;
      exit when total >= exact_below and leaves > 0;
      level := array(
        select id from "sample_spring".acl_heirs(level, classes, question.denied)
                   where not "sample_spring".acl_has(question.granted, id) limit exact_below
      );
      total := total + weight * cardinality(level);
    end loop;
    exit when weight = 1 or total >= exact_below;
  end loop;
  return total;
end $$;

CREATE FUNCTION sample_spring.acl_has(sorted bigint[], id bigint) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select (sorted[width_bucket(id, sorted)] = id) is true $$;

CREATE FUNCTION sample_spring.acl_heirs(parents bigint[], classes bigint[], denied bigint[]) RETURNS TABLE(id bigint, identity text, number bigint)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$ select * from "sample_spring".acl_children(parents, classes) where id not in (select unnest(denied)) $$;

CREATE FUNCTION sample_spring.acl_incarnation() RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  return concat(date_part('epoch', pg_postmaster_start_time()), ' ', case
    when not pg_is_in_recovery() then pg_last_wal_replay_lsn()::text
    when current_setting('server_version_num')::integer >= 150000
      then date_part('epoch', pg_stat_get_bgwriter_stat_reset_time())::text
  end);
end $$;

CREATE FUNCTION sample_spring.acl_indexed(id bigint) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 100000 PARALLEL SAFE
    AS $$ begin return id; end $$;

CREATE FUNCTION sample_spring.acl_integer(id text) RETURNS bigint
    LANGUAGE plpgsql IMMUTABLE COST 1 PARALLEL SAFE
    AS $_$
begin
  return case
    -- Most ids, without the cost of a regular expression.
    when octet_length(id) < 19 and ascii(id) > ascii('0') and octet_length(ltrim(id, '0123456789')) = 0 then id::bigint
    when id collate "C" !~ '^(0|-?[1-9][0-9]{0,18})$' then null
    when id::numeric between -9223372036854775808 and 9223372036854775807 then id::bigint
  end;
end $_$;

CREATE FUNCTION sample_spring.acl_integer_edges(question sample_spring.acl_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    SET enable_sort TO 'off'
    AS $$
declare
  containers bigint[] := "sample_spring".acl_containers(question);
  edges      bigint[] := '{}';
  block      bigint;
  bits       bigint;
  flips      bigint;
  place      integer;
  used       integer := 0;
begin
  -- One bit for each id in a block of 64, then an edge wherever a bit differs from the one below it.
  for block, bits in
    -- Taking the denied out at the end spares each of the many children a test.
    select high, bit_or(granted) & ~bit_or(denied)
    from (
      select number >> 6, bit_or(1::bigint << (number & 63)::integer), 0::bigint
      -- With the offset, each number comes from the index instead of being worked out again.
      from (select number from "sample_spring".acl_children(containers, array[question.class]) offset 0) child
      group by 1
      union all
      select number >> 6, 1::bigint << (number & 63)::integer, 0 from "sample_spring".acl_among(question.granted, question.class)
      union all
      select number >> 6, 0, 1::bigint << (number & 63)::integer from "sample_spring".acl_among(question.denied, question.class)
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

CREATE FUNCTION sample_spring.acl_integer_ids(question sample_spring.acl_question) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  containers bigint[] := "sample_spring".acl_containers(question);
begin
  return array_remove(array(select number from "sample_spring".acl_among(question.granted, question.class)), null)
    || array(select number from "sample_spring".acl_heirs(containers, array[question.class], question.denied)
             where number is not null);
end $$;

CREATE FUNCTION sample_spring.acl_is_live(expires_at timestamp with time zone) RETURNS boolean
    LANGUAGE sql STABLE PARALLEL SAFE
    AS $$ select expires_at is null or expires_at > statement_timestamp() $$;

CREATE FUNCTION sample_spring.acl_is_logging() RETURNS boolean
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select count(*) = 23
  from pg_catalog.pg_trigger
  where tgrelid = any(array(
      select oid from pg_catalog.pg_class
      where relname in ('acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry', 'acl_membership', 'acl_settings')
        and relnamespace = (select oid from pg_catalog.pg_namespace where nspname = 'sample_spring')))
    and tgname in ('acl_log_insert', 'acl_log_update', 'acl_log_delete', 'acl_log_truncate')
    and tgenabled in ('A', 'O')
$$;

CREATE FUNCTION sample_spring.acl_is_uuid(id text) RETURNS boolean
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $_$ select octet_length(id) = 36 and id collate "C" ~* '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$' $_$;

CREATE FUNCTION sample_spring.acl_load(types text[], ids text[], names text[], named boolean, whole boolean) RETURNS text
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  sids       text[] := "sample_spring".acl_load_sids(names);
  objects    bigint[];
  parents    bigint[];
  classes    bigint[];
  identities text[];
  above      bigint[];
  level      bigint[];
  loaded     record;
begin
  select array_agg(id), array_agg(case when entries_inheriting then parent_object end),
         array_agg(object_id_class), array_agg(object_id_identity::text)
    into objects, above, classes, identities
  from "sample_spring".acl_object_identity
  where object_id_identity::text collate "C" = any(ids)
    and object_id_class + 0 = any(array(select id from "sample_spring".acl_class where class = any(types)));
  parents := above;

  -- Level by level is fastest, but may meet an ancestor again on each level.
  for depth in 1..6 loop
    exit when coalesce(cardinality(array_remove(above, null)), 0) = 0;
    select array_agg(id), array_agg(case when entries_inheriting then parent_object end) into level, above
    from "sample_spring".acl_object_identity
    where id = any(above);
    objects := objects || level;
    parents := parents || above;
  end loop;

  -- Deeper than that, the union meets each ancestor once, which also ends a cycle.
  if cardinality(array_remove(above, null)) > 0 then
    with recursive ancestor (id, parent) as (
      select id, case when entries_inheriting then parent_object end
      from "sample_spring".acl_object_identity
      where id = any(above)
      union
      select o.*
      from ancestor,
           lateral (select id, case when entries_inheriting then parent_object end
                    from "sample_spring".acl_object_identity
                    where id = ancestor.parent
                    limit 1) o
    )
    select objects || array_agg(id), parents || array_agg(parent) into objects, parents from ancestor;
  end if;

  if named then
    select classes || array_agg(o.object_id_class order by place),
           identities || array_agg(o.object_id_identity::text order by place)
      into classes, identities
    from unnest(objects[cardinality(classes) + 1:]) with ordinality as ancestor (id, place),
         lateral (select * from "sample_spring".acl_object_identity where id = ancestor.id limit 1) o;
  end if;

  loaded := "sample_spring".acl_load_entries(array(select distinct unnest(objects)), sids[:][1:1]::bigint[], whole);

  return json_build_object(
    'settings', (select value::text from "sample_spring".acl_settings where singleton),
    'sids', sids,
    'types', (select json_object_agg(id, class) from "sample_spring".acl_class where id = any(classes)),
    'objects', objects::text,
    'parents', parents::text,
    'classes', classes::text,
    'identities', identities,
    'entries', loaded.entries,
    'wide', loaded.wide::text
  );
end $$;

CREATE FUNCTION sample_spring.acl_load_entries(objects bigint[], sids bigint[], whole boolean, OUT entries text[], OUT wide bigint[]) RETURNS record
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  by_sid  bigint[] := objects;
  counted integer;
begin
  if not whole and cardinality(objects) > 200 then
    -- Most callers have fewer entries in all than a large batch has objects.
    select count(*), array_agg("sample_spring".acl_entry_fields(acl_object_identity, sid, mask, granting, ace_order,
                                                         audit_success, audit_failure, expires_at))
                       filter (where "sample_spring".acl_is_live(expires_at))
      into counted, entries
    from (select * from "sample_spring".acl_entry where sid = any(sids) limit cardinality(objects)) e;
    if counted < cardinality(objects) then return; end if;
    entries := null;
  end if;

  if whole or cardinality(sids) > 8 then
    with first_entries as (
      select e.*, count(*) over (partition by e.acl_object_identity) > 64 as is_wide
      from unnest(objects) as object,
           lateral (select * from "sample_spring".acl_entry where acl_object_identity = object limit 65) e
    )
    select array_agg("sample_spring".acl_entry_fields(acl_object_identity, sid, mask, granting, ace_order,
                                               audit_success, audit_failure, expires_at))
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
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  places    bigint[];
  sids      bigint[];
  chain     bigint[];
  above     bigint;
  settings  json;
  is_member boolean;
  reached   text[];
  entries   text[];
begin
  select array[id], case when entries_inheriting then parent_object end,
         array(select array[id, case when principal then -1 else 1 end * array_position(names, sid)]
               from "sample_spring".acl_sid
               where sid = any(names))
    into chain, above, places
  from "sample_spring".acl_object_identity
  where object_id_identity::text collate "C" = identity
    and object_id_class + 0 = (select id from "sample_spring".acl_class where class = type);
  sids := places[:][1:1];

  -- One level past the limit is enough for the decision to notice a cycle or a tree that is too deep.
  for level in 1..1000 loop
    exit when above is null;
    chain := chain || above;
    select case when entries_inheriting then parent_object end into above from "sample_spring".acl_object_identity where id = above;
  end loop;

  select value, exists (select from "sample_spring".acl_membership where member = any(sids)),
         array(select * from "sample_spring".acl_entries_of(sids, chain))
    into settings, is_member, entries
  from "sample_spring".acl_settings
  where singleton;

  if is_member then
    reached := "sample_spring".acl_load_sids(names);
    entries := array(select * from "sample_spring".acl_entries_of(reached[:][1:1]::bigint[], chain));
  end if;
  return concat(chain, E'\n', places, E'\n', entries, E'\n', to_json(reached), E'\n', settings);
end $$;

CREATE FUNCTION sample_spring.acl_load_sids(names text[]) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  found_sids text[] := array(
    select array[s.id::text, s.principal::text, s.sid,
                 array(select authority from "sample_spring".acl_membership where member = s.id)::text]
    from "sample_spring".acl_sid s
    where s.sid = any(names)
  );
begin
  if '{}' = all(found_sids[:][4:4]) then return found_sids; end if;
  return array(
    with recursive held (id) as (
      select unnest(found_sids[:][1:1])::bigint
      union
      select unnest(array(select authority from "sample_spring".acl_membership where member = held.id)) from held
    )
    select (select array[s.id::text, s.principal::text, s.sid,
                         array(select authority from "sample_spring".acl_membership where member = s.id)::text]
            from "sample_spring".acl_sid s
            where s.id = held.id)
    from held
  );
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

CREATE FUNCTION sample_spring.acl_record_history() RETURNS trigger
    LANGUAGE plpgsql SECURITY DEFINER
    SET search_path TO 'pg_catalog', 'pg_temp'
    SET jit TO 'off'
    AS $_$
declare
  whole    text := format('%I.%I', tg_table_schema, tg_table_name);
  nothing  text := format('(select * from %s where false)', whole);
  old_side text := case tg_op when 'INSERT' then nothing when 'TRUNCATE' then whole else 'old_rows' end;
  new_side text := case when tg_op in ('INSERT', 'UPDATE') then 'new_rows' else nothing end;
  -- Describes the rows of %1$s, which stands for either side.
  side     text;
  -- Gives the rows of the history from the two sides, `was` and `now`.
  compare  text;
begin
  if tg_table_schema <> 'sample_spring' then raise insufficient_privilege; end if;
  case tg_table_name
    when 'acl_entry' then
      side := $q$
        select e.id, c.class as type, o.object_id_identity::text as identity, "sample_spring".acl_sid_key(s.principal, s.sid) as sid,
               "sample_spring".acl_entry_fields(null, null, e.mask, e.granting, e.ace_order,
                                         e.audit_success, e.audit_failure, e.expires_at) as state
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
               true as held
        from %1$s m
        left join "sample_spring".acl_sid s on s.id = m.member
        left join "sample_spring".acl_sid a on a.id = m.authority $q$;
      compare := $q$
        select 'membership', null, null, member, authority, to_json(was.held), to_json(now.held)
        from was full join now using (member, authority)
        where was.held is null or now.held is null $q$;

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

CREATE FUNCTION sample_spring.acl_require_replayed(incarnation text, lsn numeric) RETURNS boolean
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
begin
  if "sample_spring".acl_incarnation() = incarnation and pg_last_wal_replay_lsn() - '0/0' >= lsn then
    return true;
  end if;
  raise exception 'The standby has restarted, or another server has answered in its place';
end $$;

CREATE FUNCTION sample_spring.acl_sid_key(principal boolean, name text) RETURNS text
    LANGUAGE sql IMMUTABLE PARALLEL SAFE
    AS $$ select case when principal then 'principal:' else 'authority:' end || name $$;

CREATE FUNCTION sample_spring.acl_sids(caller text, authorities text[]) RETURNS bigint[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    AS $$
declare
  sids bigint[] := (select id from "sample_spring".acl_sid where sid = caller and principal) || array(
    select (select id from "sample_spring".acl_sid where sid = presented and not principal) from unnest(authorities) presented
  );
begin
  perform from "sample_spring".acl_membership where member = any(sids) limit 1;
  if not found then return sids; end if;
  -- A SID may come twice. Its first place is the one that counts.
  return sids || array(
    with recursive reached (id) as (
      select authority from "sample_spring".acl_membership where member = any(sids)
      union
      select unnest(array(select authority from "sample_spring".acl_membership where member = reached.id)) from reached
    )
    select id from reached order by (select sid from "sample_spring".acl_sid where id = reached.id) collate "C"
  );
end $$;

CREATE FUNCTION sample_spring.acl_text_ids(question sample_spring.acl_question) RETURNS text[]
    LANGUAGE plpgsql STABLE PARALLEL RESTRICTED
    SET plan_cache_mode TO 'force_generic_plan'
    SET enable_seqscan TO 'off'
    SET enable_bitmapscan TO 'off'
    SET jit TO 'off'
    AS $$
declare
  containers bigint[] := "sample_spring".acl_containers(question);
begin
  return array(select identity from "sample_spring".acl_among(question.granted, question.class))
    || array(select identity from "sample_spring".acl_heirs(containers, array[question.class], question.denied));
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

CREATE FUNCTION sample_spring.acl_uuid_ids(question sample_spring.acl_question) RETURNS uuid[]
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select array(select id::uuid from unnest((select "sample_spring".acl_text_ids(question))) id
               where "sample_spring".acl_is_uuid(id) and id = lower(id collate "C"))
$$;

CREATE FUNCTION sample_spring.acl_verdicts(sids bigint[], masks integer[], spring boolean, everywhere boolean, among bigint[]) RETURNS TABLE(object bigint, granted boolean)
    LANGUAGE sql STABLE PARALLEL RESTRICTED
    AS $$
  select acl_object_identity, bool_or(granting)
  from (
    select distinct on (acl_object_identity, case when spring then mask end) acl_object_identity, granting
    from "sample_spring".acl_entry
    where sid = any(sids)
      and (everywhere or "sample_spring".acl_indexed(acl_object_identity) = any(among))
      and case when spring then mask = any(masks) else mask & masks[1] <> 0 end
      and "sample_spring".acl_is_live(expires_at)
    order by acl_object_identity, case when spring then mask end,
             case when spring then array_position(sids, sid) when sid = sids[1] then 0 else 1 end,
             case when spring then ace_order else granting::integer end
  ) winner
  group by 1
  order by 1
$$;

SET default_tablespace = '';

SET default_table_access_method = heap;

CREATE TABLE sample_bitwise.acl_change (
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    logged_at timestamp with time zone DEFAULT statement_timestamp() NOT NULL,
    keys text[],
    pruned_to xid8
);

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

CREATE TABLE sample_bitwise.acl_entry (
    id bigint NOT NULL,
    acl_object_identity bigint NOT NULL,
    ace_order integer NOT NULL,
    sid bigint NOT NULL,
    mask integer NOT NULL,
    granting boolean NOT NULL,
    audit_success boolean NOT NULL,
    audit_failure boolean NOT NULL,
    expires_at timestamp with time zone
);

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
    authority bigint NOT NULL
);

CREATE TABLE sample_bitwise.acl_nesting (
    child_class bigint NOT NULL,
    parent_class bigint NOT NULL
);

CREATE TABLE sample_bitwise.acl_object_identity (
    id bigint NOT NULL,
    object_id_class bigint NOT NULL,
    object_id_identity text NOT NULL,
    parent_object bigint,
    owner_sid bigint,
    entries_inheriting boolean NOT NULL
);

CREATE SEQUENCE sample_bitwise.acl_object_identity_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_bitwise.acl_object_identity_id_seq OWNED BY sample_bitwise.acl_object_identity.id;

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

CREATE TABLE sample_spring.acl_change (
    xid xid8 DEFAULT pg_current_xact_id() NOT NULL,
    logged_at timestamp with time zone DEFAULT statement_timestamp() NOT NULL,
    keys text[],
    pruned_to xid8
);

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

CREATE TABLE sample_spring.acl_entry (
    id bigint NOT NULL,
    acl_object_identity bigint NOT NULL,
    ace_order integer NOT NULL,
    sid bigint NOT NULL,
    mask integer NOT NULL,
    granting boolean NOT NULL,
    audit_success boolean NOT NULL,
    audit_failure boolean NOT NULL,
    expires_at timestamp with time zone
);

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
    authority bigint NOT NULL
);

CREATE TABLE sample_spring.acl_nesting (
    child_class bigint NOT NULL,
    parent_class bigint NOT NULL
);

CREATE TABLE sample_spring.acl_object_identity (
    id bigint NOT NULL,
    object_id_class bigint NOT NULL,
    object_id_identity text NOT NULL,
    parent_object bigint,
    owner_sid bigint,
    entries_inheriting boolean NOT NULL
);

CREATE SEQUENCE sample_spring.acl_object_identity_id_seq
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;

ALTER SEQUENCE sample_spring.acl_object_identity_id_seq OWNED BY sample_spring.acl_object_identity.id;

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

ALTER TABLE ONLY sample_spring.acl_class ALTER COLUMN id SET DEFAULT nextval('sample_spring.acl_class_id_seq'::regclass);

ALTER TABLE ONLY sample_spring.acl_entry ALTER COLUMN id SET DEFAULT nextval('sample_spring.acl_entry_id_seq'::regclass);

ALTER TABLE ONLY sample_spring.acl_object_identity ALTER COLUMN id SET DEFAULT nextval('sample_spring.acl_object_identity_id_seq'::regclass);

ALTER TABLE ONLY sample_spring.acl_sid ALTER COLUMN id SET DEFAULT nextval('sample_spring.acl_sid_id_seq'::regclass);

-- Data for Name: acl_change; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_change VALUES
	('724', '2026-12-21 11:27:21.654024+00', NULL, NULL),
	('724', '2026-12-21 11:27:21.654024+00', NULL, NULL),
	('725', '2026-12-21 11:27:21.665896+00', '{sana}', NULL),
	('725', '2026-12-21 11:27:21.674622+00', '{i1}', NULL),
	('726', '2026-12-21 11:27:21.686259+00', '{sbo}', NULL),
	('726', '2026-12-21 11:27:21.69008+00', '{i2}', NULL),
	('727', '2026-12-21 11:27:21.697321+00', '{scy}', NULL),
	('727', '2026-12-21 11:27:21.70031+00', '{i3}', NULL),
	('728', '2026-12-21 11:27:21.704035+00', '{"sd''é \"e\""}', NULL),
	('728', '2026-12-21 11:27:21.707952+00', '{i4}', NULL),
	('729', '2026-12-21 11:27:21.71145+00', '{sROLE_STAFF}', NULL),
	('729', '2026-12-21 11:27:21.716514+00', '{i5}', NULL),
	('730', '2026-12-21 11:27:21.721835+00', '{sROLE_LEAD}', NULL),
	('730', '2026-12-21 11:27:21.725787+00', '{i6}', NULL),
	('731', '2026-12-21 11:27:21.72972+00', '{sAUDITORS}', NULL),
	('731', '2026-12-21 11:27:21.733496+00', '{i1}', NULL),
	('732', '2026-12-21 11:27:21.74006+00', '{i2}', NULL),
	('733', '2026-12-21 11:27:21.747102+00', '{i3}', NULL),
	('734', '2026-12-21 11:27:21.753967+00', '{i4}', NULL),
	('735', '2026-12-21 11:27:21.760845+00', '{i5}', NULL),
	('736', '2026-12-21 11:27:21.767642+00', '{i6}', NULL),
	('737', '2026-12-21 11:27:21.77337+00', '{i7}', NULL),
	('738', '2026-12-21 11:27:21.779716+00', '{i8}', NULL),
	('739', '2026-12-21 11:27:21.786704+00', '{i9}', NULL),
	('740', '2026-12-21 11:27:21.793019+00', '{i10}', NULL),
	('741', '2026-12-21 11:27:21.803949+00', '{i11}', NULL),
	('742', '2026-12-21 11:27:21.813522+00', '{i12}', NULL),
	('743', '2026-12-21 11:27:21.820204+00', '{i0b6f7a52-0000-4000-8000-000000000001}', NULL),
	('744', '2026-12-21 11:27:21.82658+00', '{i0b6f7a52-0000-4000-8000-000000000002}', NULL),
	('745', '2026-12-21 11:27:21.836296+00', '{i0b6f7a52-0000-4000-8000-000000000003}', NULL),
	('746', '2026-12-21 11:27:21.843919+00', '{ia/b}', NULL),
	('747', '2026-12-21 11:27:21.850496+00', '{"iü ñ"}', NULL),
	('748', '2026-12-21 11:27:21.860669+00', '{o1}', NULL),
	('749', '2026-12-21 11:27:21.869494+00', '{o6}', NULL),
	('750', '2026-12-21 11:27:21.87607+00', '{o11}', NULL),
	('751', '2026-12-21 11:27:21.88186+00', '{o16}', NULL),
	('752', '2026-12-21 11:27:21.887865+00', '{o21}', NULL),
	('753', '2026-12-21 11:27:21.893321+00', '{o3}', NULL),
	('754', '2026-12-21 11:27:21.898889+00', '{o8}', NULL),
	('755', '2026-12-21 11:27:21.907703+00', '{o13}', NULL),
	('756', '2026-12-21 11:27:21.91335+00', '{o18}', NULL),
	('757', '2026-12-21 11:27:21.925308+00', '{o23}', NULL),
	('758', '2026-12-21 11:27:21.932058+00', '{o5}', NULL),
	('759', '2026-12-21 11:27:21.937592+00', '{o10}', NULL),
	('760', '2026-12-21 11:27:21.943117+00', '{o15}', NULL),
	('761', '2026-12-21 11:27:21.950188+00', '{o20}', NULL),
	('762', '2026-12-21 11:27:21.963117+00', '{o2}', NULL),
	('763', '2026-12-21 11:27:21.969431+00', '{o7}', NULL),
	('764', '2026-12-21 11:27:21.974725+00', '{o12}', NULL),
	('765', '2026-12-21 11:27:21.98258+00', '{o17}', NULL),
	('766', '2026-12-21 11:27:21.98913+00', '{o22}', NULL),
	('767', '2026-12-21 11:27:21.994756+00', '{o4}', NULL),
	('768', '2026-12-21 11:27:22.000075+00', '{o9}', NULL),
	('769', '2026-12-21 11:27:22.005158+00', '{o14}', NULL),
	('770', '2026-12-21 11:27:22.010124+00', '{o19}', NULL),
	('771', '2026-12-21 11:27:22.057627+00', '{o1}', NULL),
	('772', '2026-12-21 11:27:22.063095+00', '{o6}', NULL),
	('773', '2026-12-21 11:27:22.06822+00', '{o11}', NULL),
	('774', '2026-12-21 11:27:22.073978+00', '{o16}', NULL),
	('775', '2026-12-21 11:27:22.078659+00', '{o21}', NULL),
	('776', '2026-12-21 11:27:22.083179+00', '{o3}', NULL),
	('777', '2026-12-21 11:27:22.087634+00', '{o8}', NULL),
	('778', '2026-12-21 11:27:22.091698+00', '{o13}', NULL),
	('779', '2026-12-21 11:27:22.096735+00', '{o18}', NULL),
	('780', '2026-12-21 11:27:22.104946+00', '{o23}', NULL),
	('781', '2026-12-21 11:27:22.109852+00', '{o5}', NULL),
	('782', '2026-12-21 11:27:22.114003+00', '{o10}', NULL),
	('783', '2026-12-21 11:27:22.118023+00', '{o15}', NULL),
	('784', '2026-12-21 11:27:22.122334+00', '{o20}', NULL),
	('785', '2026-12-21 11:27:22.126225+00', '{o2}', NULL),
	('786', '2026-12-21 11:27:22.130096+00', '{o7}', NULL),
	('787', '2026-12-21 11:27:22.1364+00', '{o12}', NULL),
	('788', '2026-12-21 11:27:22.142839+00', '{o17}', NULL),
	('789', '2026-12-21 11:27:22.152025+00', '{o22}', NULL),
	('790', '2026-12-21 11:27:22.157315+00', '{o4}', NULL),
	('791', '2026-12-21 11:27:22.161874+00', '{o9}', NULL),
	('792', '2026-12-21 11:27:22.166471+00', '{o14}', NULL),
	('793', '2026-12-21 11:27:22.171536+00', '{o19}', NULL),
	('794', '2026-12-21 11:27:22.175957+00', '{o1}', NULL),
	('794', '2026-12-21 11:27:22.177792+00', '{o1}', NULL),
	('795', '2026-12-21 11:27:22.182555+00', '{o6}', NULL),
	('796', '2026-12-21 11:27:22.187369+00', '{o11}', NULL),
	('797', '2026-12-21 11:27:22.191417+00', '{o16}', NULL),
	('798', '2026-12-21 11:27:22.196412+00', '{o21}', NULL),
	('799', '2026-12-21 11:27:22.201953+00', '{o3}', NULL),
	('800', '2026-12-21 11:27:22.206149+00', '{o8}', NULL),
	('801', '2026-12-21 11:27:22.210334+00', '{o13}', NULL),
	('802', '2026-12-21 11:27:22.21445+00', '{o18}', NULL),
	('803', '2026-12-21 11:27:22.218572+00', '{o23}', NULL),
	('804', '2026-12-21 11:27:22.222554+00', '{o5}', NULL),
	('805', '2026-12-21 11:27:22.229054+00', '{o10}', NULL),
	('806', '2026-12-21 11:27:22.239877+00', '{o15}', NULL),
	('807', '2026-12-21 11:27:22.245573+00', '{o20}', NULL),
	('808', '2026-12-21 11:27:22.251476+00', '{o2}', NULL),
	('809', '2026-12-21 11:27:22.254534+00', '{sana,sana}', NULL),
	('809', '2026-12-21 11:27:22.255694+00', '{m1}', NULL),
	('810', '2026-12-21 11:27:22.260117+00', '{sROLE_LEAD,sROLE_LEAD}', NULL),
	('810', '2026-12-21 11:27:22.260667+00', '{m6}', NULL),
	('811', '2026-12-21 11:27:22.264559+00', '{sbo,sbo}', NULL),
	('811', '2026-12-21 11:27:22.265141+00', '{m2}', NULL),
	('812', '2026-12-21 11:27:22.274714+00', '{i1,o1}', NULL),
	('813', '2026-12-21 11:27:22.285038+00', '{i6,o6}', NULL),
	('814', '2026-12-21 11:27:22.293401+00', '{o6}', NULL);

-- Data for Name: acl_class; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_class VALUES
	(1, 'Drawer', 'java.lang.String'),
	(2, 'Memo', 'java.lang.String'),
	(3, 'Scan', 'java.lang.String'),
	(4, 'Path', 'java.lang.String');

-- Data for Name: acl_entry; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_entry VALUES
	(1, 1, 0, 5, 1, true, false, false, NULL),
	(4, 11, 0, 3, 32, true, false, false, NULL),
	(5, 16, 0, 4, 1, true, false, false, NULL),
	(6, 21, 0, 5, 2, false, false, false, NULL),
	(7, 3, 0, 6, 32, true, false, false, NULL),
	(8, 8, 0, 7, 1, true, true, true, NULL),
	(9, 13, 0, 1, 2, true, false, false, NULL),
	(10, 18, 0, 2, 32, false, false, false, NULL),
	(11, 23, 0, 3, 1, true, false, false, '2001-01-01 00:00:00+00'),
	(12, 5, 0, 4, 3, true, false, false, '2999-01-01 00:00:00+00'),
	(13, 10, 0, 5, 32, true, false, false, NULL),
	(14, 15, 0, 6, 1, false, true, true, NULL),
	(15, 20, 0, 7, 2, true, false, false, NULL),
	(16, 2, 0, 1, 32, true, false, false, NULL),
	(17, 7, 0, 2, 1, true, false, false, NULL),
	(18, 12, 0, 3, 2, false, false, false, NULL),
	(19, 17, 0, 4, 32, true, false, false, NULL),
	(20, 22, 0, 5, 1, true, true, true, '2001-01-01 00:00:00+00'),
	(21, 4, 0, 6, 2, true, false, false, '2999-01-01 00:00:00+00'),
	(22, 9, 0, 7, 3, false, false, false, NULL),
	(23, 14, 0, 1, 1, true, false, false, NULL),
	(24, 19, 0, 2, 2, true, false, false, NULL),
	(25, 1, 2, 3, 32, true, false, false, NULL),
	(26, 6, 1, 4, 1, false, true, true, NULL),
	(27, 11, 1, 5, 2, true, false, false, NULL),
	(28, 16, 1, 6, 32, true, false, false, NULL),
	(29, 21, 1, 7, 1, true, false, false, '2001-01-01 00:00:00+00'),
	(30, 3, 1, 1, 2, false, false, false, '2999-01-01 00:00:00+00'),
	(31, 8, 1, 2, 32, true, false, false, NULL),
	(32, 13, 1, 3, 3, true, true, true, NULL),
	(33, 18, 1, 4, 2, true, false, false, NULL),
	(34, 23, 1, 5, 32, false, false, false, NULL),
	(35, 5, 1, 6, 1, true, false, false, NULL),
	(36, 10, 1, 7, 2, true, false, false, NULL),
	(37, 15, 1, 1, 32, true, false, false, NULL),
	(38, 20, 1, 2, 1, false, true, true, '2001-01-01 00:00:00+00'),
	(39, 2, 1, 3, 2, true, false, false, '2999-01-01 00:00:00+00'),
	(40, 7, 1, 4, 32, true, false, false, NULL),
	(41, 12, 1, 5, 1, true, false, false, NULL),
	(42, 17, 1, 6, 3, false, false, false, NULL),
	(43, 22, 1, 7, 32, true, false, false, NULL),
	(44, 4, 1, 1, 1, true, true, true, NULL),
	(45, 9, 1, 2, 2, true, false, false, NULL),
	(46, 14, 1, 3, 32, false, false, false, NULL),
	(47, 19, 1, 4, 1, true, false, false, '2001-01-01 00:00:00+00'),
	(48, 1, 3, 5, 2, true, false, false, '2999-01-01 00:00:00+00'),
	(49, 6, 2, 6, 32, true, false, false, NULL),
	(50, 11, 2, 7, 1, false, true, true, NULL),
	(51, 16, 2, 1, 2, true, false, false, NULL),
	(52, 21, 2, 2, 3, true, false, false, NULL),
	(53, 3, 2, 3, 1, true, false, false, NULL),
	(54, 8, 2, 4, 2, false, false, false, NULL),
	(55, 13, 2, 5, 32, true, false, false, NULL),
	(56, 18, 2, 6, 1, true, true, true, '2001-01-01 00:00:00+00'),
	(57, 23, 2, 7, 2, true, false, false, '2999-01-01 00:00:00+00'),
	(58, 5, 2, 1, 32, false, false, false, NULL),
	(59, 10, 2, 2, 1, true, false, false, NULL),
	(60, 15, 2, 3, 2, true, false, false, NULL),
	(61, 20, 2, 4, 32, true, false, false, NULL),
	(62, 2, 2, 5, 3, false, true, true, NULL);

-- Data for Name: acl_history; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_history OVERRIDING SYSTEM VALUE VALUES
	(1, '2026-12-21 11:27:21.674622+00', 'postgres', 'postgres', 'acl', 'Drawer', '1', 'principal:ana', NULL, NULL, '[null, null, true]'),
	(2, '2026-12-21 11:27:21.69008+00', 'postgres', 'postgres', 'acl', 'Drawer', '2', 'principal:bo', NULL, NULL, '["Drawer", "1", true]'),
	(3, '2026-12-21 11:27:21.70031+00', 'postgres', 'postgres', 'acl', 'Drawer', '3', 'principal:cy', NULL, NULL, '["Drawer", "1", true]'),
	(4, '2026-12-21 11:27:21.707952+00', 'postgres', 'postgres', 'acl', 'Drawer', '4', 'principal:d''é "e"', NULL, NULL, '["Drawer", "2", true]'),
	(5, '2026-12-21 11:27:21.716514+00', 'postgres', 'postgres', 'acl', 'Drawer', '5', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "2", false]'),
	(6, '2026-12-21 11:27:21.725787+00', 'postgres', 'postgres', 'acl', 'Drawer', '6', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "3", true]'),
	(7, '2026-12-21 11:27:21.733496+00', 'postgres', 'postgres', 'acl', 'Memo', '1', 'authority:AUDITORS', NULL, NULL, '["Drawer", "1", true]'),
	(8, '2026-12-21 11:27:21.74006+00', 'postgres', 'postgres', 'acl', 'Memo', '2', 'principal:ana', NULL, NULL, '["Drawer", "2", true]'),
	(9, '2026-12-21 11:27:21.747102+00', 'postgres', 'postgres', 'acl', 'Memo', '3', 'principal:bo', NULL, NULL, '["Drawer", "3", true]'),
	(10, '2026-12-21 11:27:21.753967+00', 'postgres', 'postgres', 'acl', 'Memo', '4', 'principal:cy', NULL, NULL, '["Drawer", "4", true]'),
	(11, '2026-12-21 11:27:21.760845+00', 'postgres', 'postgres', 'acl', 'Memo', '5', 'principal:d''é "e"', NULL, NULL, '["Drawer", "5", true]'),
	(12, '2026-12-21 11:27:21.767642+00', 'postgres', 'postgres', 'acl', 'Memo', '6', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "6", false]'),
	(13, '2026-12-21 11:27:21.77337+00', 'postgres', 'postgres', 'acl', 'Memo', '7', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "1", true]'),
	(14, '2026-12-21 11:27:21.779716+00', 'postgres', 'postgres', 'acl', 'Memo', '8', 'authority:AUDITORS', NULL, NULL, '["Drawer", "2", true]'),
	(15, '2026-12-21 11:27:21.786704+00', 'postgres', 'postgres', 'acl', 'Memo', '9', 'principal:ana', NULL, NULL, '["Drawer", "3", true]'),
	(16, '2026-12-21 11:27:21.793019+00', 'postgres', 'postgres', 'acl', 'Memo', '10', 'principal:bo', NULL, NULL, '["Drawer", "4", true]'),
	(17, '2026-12-21 11:27:21.803949+00', 'postgres', 'postgres', 'acl', 'Memo', '11', 'principal:cy', NULL, NULL, '["Drawer", "5", true]'),
	(18, '2026-12-21 11:27:21.813522+00', 'postgres', 'postgres', 'acl', 'Memo', '12', 'principal:d''é "e"', NULL, NULL, '["Drawer", "6", true]'),
	(19, '2026-12-21 11:27:21.820204+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "1", false]'),
	(20, '2026-12-21 11:27:21.82658+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "2", true]'),
	(21, '2026-12-21 11:27:21.836296+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:AUDITORS', NULL, NULL, '["Drawer", "3", true]'),
	(22, '2026-12-21 11:27:21.843919+00', 'postgres', 'postgres', 'acl', 'Path', 'a/b', 'principal:ana', NULL, NULL, '["Drawer", "4", true]'),
	(23, '2026-12-21 11:27:21.850496+00', 'postgres', 'postgres', 'acl', 'Path', 'ü ñ', 'principal:bo', NULL, NULL, '["Drawer", "5", true]'),
	(24, '2026-12-21 11:27:21.860669+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 0 ff "'),
	(25, '2026-12-21 11:27:21.860669+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 1 ff "'),
	(26, '2026-12-21 11:27:21.869494+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:bo', NULL, NULL, '"  2 t 0 ff 32472144000"'),
	(27, '2026-12-21 11:27:21.87607+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'principal:cy', NULL, NULL, '"  32 t 0 ff "'),
	(28, '2026-12-21 11:27:21.88186+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'principal:d''é "e"', NULL, NULL, '"  1 t 0 ff "'),
	(29, '2026-12-21 11:27:21.887865+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:ROLE_STAFF', NULL, NULL, '"  2 f 0 ff "'),
	(30, '2026-12-21 11:27:21.893321+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 0 ff "'),
	(31, '2026-12-21 11:27:21.898889+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'authority:AUDITORS', NULL, NULL, '"  1 t 0 tt "'),
	(32, '2026-12-21 11:27:21.907703+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'principal:ana', NULL, NULL, '"  2 t 0 ff "'),
	(33, '2026-12-21 11:27:21.91335+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'principal:bo', NULL, NULL, '"  32 f 0 ff "'),
	(34, '2026-12-21 11:27:21.925308+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'principal:cy', NULL, NULL, '"  1 t 0 ff 978307200"'),
	(35, '2026-12-21 11:27:21.932058+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'principal:d''é "e"', NULL, NULL, '"  3 t 0 ff 32472144000"'),
	(36, '2026-12-21 11:27:21.937592+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'authority:ROLE_STAFF', NULL, NULL, '"  32 t 0 ff "'),
	(37, '2026-12-21 11:27:21.943117+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'authority:ROLE_LEAD', NULL, NULL, '"  1 f 0 tt "'),
	(38, '2026-12-21 11:27:21.950188+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'authority:AUDITORS', NULL, NULL, '"  2 t 0 ff "'),
	(39, '2026-12-21 11:27:21.963117+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'principal:ana', NULL, NULL, '"  32 t 0 ff "'),
	(40, '2026-12-21 11:27:21.969431+00', 'postgres', 'postgres', 'entry', 'Memo', '1', 'principal:bo', NULL, NULL, '"  1 t 0 ff "'),
	(41, '2026-12-21 11:27:21.974725+00', 'postgres', 'postgres', 'entry', 'Memo', '6', 'principal:cy', NULL, NULL, '"  2 f 0 ff "'),
	(42, '2026-12-21 11:27:21.98258+00', 'postgres', 'postgres', 'entry', 'Memo', '11', 'principal:d''é "e"', NULL, NULL, '"  32 t 0 ff "'),
	(43, '2026-12-21 11:27:21.98913+00', 'postgres', 'postgres', 'entry', 'Path', 'a/b', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 0 tt 978307200"'),
	(44, '2026-12-21 11:27:21.994756+00', 'postgres', 'postgres', 'entry', 'Drawer', '4', 'authority:ROLE_LEAD', NULL, NULL, '"  2 t 0 ff 32472144000"'),
	(45, '2026-12-21 11:27:22.000075+00', 'postgres', 'postgres', 'entry', 'Memo', '3', 'authority:AUDITORS', NULL, NULL, '"  3 f 0 ff "'),
	(46, '2026-12-21 11:27:22.005158+00', 'postgres', 'postgres', 'entry', 'Memo', '8', 'principal:ana', NULL, NULL, '"  1 t 0 ff "'),
	(47, '2026-12-21 11:27:22.010124+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'principal:bo', NULL, NULL, '"  2 t 0 ff "'),
	(48, '2026-12-21 11:27:22.057627+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'principal:cy', NULL, NULL, '"  32 t 2 ff "'),
	(49, '2026-12-21 11:27:22.063095+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:d''é "e"', NULL, NULL, '"  1 f 1 tt "'),
	(50, '2026-12-21 11:27:22.06822+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 1 ff "'),
	(51, '2026-12-21 11:27:22.073978+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 1 ff "'),
	(52, '2026-12-21 11:27:22.078659+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:AUDITORS', NULL, NULL, '"  1 t 1 ff 978307200"'),
	(53, '2026-12-21 11:27:22.083179+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'principal:ana', NULL, NULL, '"  2 f 1 ff 32472144000"'),
	(54, '2026-12-21 11:27:22.087634+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'principal:bo', NULL, NULL, '"  32 t 1 ff "'),
	(55, '2026-12-21 11:27:22.091698+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'principal:cy', NULL, NULL, '"  3 t 1 tt "'),
	(56, '2026-12-21 11:27:22.096735+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'principal:d''é "e"', NULL, NULL, '"  2 t 1 ff "'),
	(57, '2026-12-21 11:27:22.104946+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'authority:ROLE_STAFF', NULL, NULL, '"  32 f 1 ff "'),
	(58, '2026-12-21 11:27:22.109852+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'authority:ROLE_LEAD', NULL, NULL, '"  1 t 1 ff "'),
	(59, '2026-12-21 11:27:22.114003+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'authority:AUDITORS', NULL, NULL, '"  2 t 1 ff "'),
	(60, '2026-12-21 11:27:22.118023+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'principal:ana', NULL, NULL, '"  32 t 1 ff "'),
	(61, '2026-12-21 11:27:22.122334+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'principal:bo', NULL, NULL, '"  1 f 1 tt 978307200"'),
	(62, '2026-12-21 11:27:22.126225+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'principal:cy', NULL, NULL, '"  2 t 1 ff 32472144000"'),
	(63, '2026-12-21 11:27:22.130096+00', 'postgres', 'postgres', 'entry', 'Memo', '1', 'principal:d''é "e"', NULL, NULL, '"  32 t 1 ff "'),
	(64, '2026-12-21 11:27:22.1364+00', 'postgres', 'postgres', 'entry', 'Memo', '6', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 1 ff "'),
	(65, '2026-12-21 11:27:22.142839+00', 'postgres', 'postgres', 'entry', 'Memo', '11', 'authority:ROLE_LEAD', NULL, NULL, '"  3 f 1 ff "'),
	(66, '2026-12-21 11:27:22.152025+00', 'postgres', 'postgres', 'entry', 'Path', 'a/b', 'authority:AUDITORS', NULL, NULL, '"  32 t 1 ff "'),
	(67, '2026-12-21 11:27:22.157315+00', 'postgres', 'postgres', 'entry', 'Drawer', '4', 'principal:ana', NULL, NULL, '"  1 t 1 tt "'),
	(68, '2026-12-21 11:27:22.161874+00', 'postgres', 'postgres', 'entry', 'Memo', '3', 'principal:bo', NULL, NULL, '"  2 t 1 ff "'),
	(69, '2026-12-21 11:27:22.166471+00', 'postgres', 'postgres', 'entry', 'Memo', '8', 'principal:cy', NULL, NULL, '"  32 f 1 ff "'),
	(70, '2026-12-21 11:27:22.171536+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'principal:d''é "e"', NULL, NULL, '"  1 t 1 ff 978307200"'),
	(71, '2026-12-21 11:27:22.175957+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, '"  2 t 1 ff "', NULL),
	(72, '2026-12-21 11:27:22.177792+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 3 ff 32472144000"'),
	(73, '2026-12-21 11:27:22.182555+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 2 ff "'),
	(74, '2026-12-21 11:27:22.187369+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'authority:AUDITORS', NULL, NULL, '"  1 f 2 tt "'),
	(75, '2026-12-21 11:27:22.191417+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'principal:ana', NULL, NULL, '"  2 t 2 ff "'),
	(76, '2026-12-21 11:27:22.196412+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'principal:bo', NULL, NULL, '"  3 t 2 ff "'),
	(77, '2026-12-21 11:27:22.201953+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'principal:cy', NULL, NULL, '"  1 t 2 ff "'),
	(78, '2026-12-21 11:27:22.206149+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'principal:d''é "e"', NULL, NULL, '"  2 f 2 ff "'),
	(79, '2026-12-21 11:27:22.210334+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'authority:ROLE_STAFF', NULL, NULL, '"  32 t 2 ff "'),
	(80, '2026-12-21 11:27:22.21445+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'authority:ROLE_LEAD', NULL, NULL, '"  1 t 2 tt 978307200"'),
	(81, '2026-12-21 11:27:22.218572+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'authority:AUDITORS', NULL, NULL, '"  2 t 2 ff 32472144000"'),
	(82, '2026-12-21 11:27:22.222554+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'principal:ana', NULL, NULL, '"  32 f 2 ff "'),
	(83, '2026-12-21 11:27:22.229054+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'principal:bo', NULL, NULL, '"  1 t 2 ff "'),
	(84, '2026-12-21 11:27:22.239877+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'principal:cy', NULL, NULL, '"  2 t 2 ff "'),
	(85, '2026-12-21 11:27:22.245573+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'principal:d''é "e"', NULL, NULL, '"  32 t 2 ff "'),
	(86, '2026-12-21 11:27:22.251476+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'authority:ROLE_STAFF', NULL, NULL, '"  3 f 2 tt "'),
	(87, '2026-12-21 11:27:22.255694+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:ana', 'authority:ROLE_LEAD', NULL, 'true'),
	(88, '2026-12-21 11:27:22.260667+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'authority:ROLE_LEAD', 'authority:ROLE_STAFF', NULL, 'true'),
	(89, '2026-12-21 11:27:22.265141+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:bo', 'authority:AUDITORS', NULL, 'true'),
	(90, '2026-12-21 11:27:22.274714+00', 'ana', 'postgres', 'owner', 'Drawer', '1', 'principal:cy', 'principal:ana', NULL, NULL),
	(91, '2026-12-21 11:27:22.285038+00', 'postgres', 'postgres', 'parent', 'Drawer', '6', NULL, NULL, '["Drawer", "3", true]', '["Drawer", "2", true]'),
	(92, '2026-12-21 11:27:22.293401+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:bo', NULL, '"  2 t 0 ff 32472144000"', NULL);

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
	(1, 6),
	(6, 5),
	(2, 7);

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

-- Data for Name: acl_settings; Type: TABLE DATA; Schema: sample_bitwise; Owner: -

INSERT INTO sample_bitwise.acl_settings VALUES
	(true, '{"version":6,"redefinitions":0,"semantics":"bitwise","permissions":{"approve":32}}');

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
	('\x18c1f6ce7bb2bb254d8f0e18b7bc4d1e3149589b61f6ecf956d83eea7d04411a', 'bo', '{}', 'full', '2036-12-18 11:27:22.297727+00');

-- Data for Name: acl_change; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_change VALUES
	('816', '2026-12-21 11:27:22.586134+00', NULL, NULL),
	('816', '2026-12-21 11:27:22.586134+00', NULL, NULL),
	('817', '2026-12-21 11:27:22.592386+00', '{sana}', NULL),
	('817', '2026-12-21 11:27:22.596842+00', '{i1}', NULL),
	('818', '2026-12-21 11:27:22.602024+00', '{sbo}', NULL),
	('818', '2026-12-21 11:27:22.604278+00', '{i2}', NULL),
	('819', '2026-12-21 11:27:22.607804+00', '{scy}', NULL),
	('819', '2026-12-21 11:27:22.609857+00', '{i3}', NULL),
	('820', '2026-12-21 11:27:22.612871+00', '{"sd''é \"e\""}', NULL),
	('820', '2026-12-21 11:27:22.615552+00', '{i4}', NULL),
	('821', '2026-12-21 11:27:22.618388+00', '{sROLE_STAFF}', NULL),
	('821', '2026-12-21 11:27:22.620945+00', '{i5}', NULL),
	('822', '2026-12-21 11:27:22.62365+00', '{sROLE_LEAD}', NULL),
	('822', '2026-12-21 11:27:22.62734+00', '{i6}', NULL),
	('823', '2026-12-21 11:27:22.630241+00', '{sAUDITORS}', NULL),
	('823', '2026-12-21 11:27:22.632909+00', '{i1}', NULL),
	('824', '2026-12-21 11:27:22.637709+00', '{i2}', NULL),
	('825', '2026-12-21 11:27:22.642916+00', '{i3}', NULL),
	('826', '2026-12-21 11:27:22.651109+00', '{i4}', NULL),
	('827', '2026-12-21 11:27:22.660216+00', '{i5}', NULL),
	('828', '2026-12-21 11:27:22.666+00', '{i6}', NULL),
	('829', '2026-12-21 11:27:22.6738+00', '{i7}', NULL),
	('830', '2026-12-21 11:27:22.680215+00', '{i8}', NULL),
	('831', '2026-12-21 11:27:22.685765+00', '{i9}', NULL),
	('832', '2026-12-21 11:27:22.697522+00', '{i10}', NULL),
	('833', '2026-12-21 11:27:22.703588+00', '{i11}', NULL),
	('834', '2026-12-21 11:27:22.709205+00', '{i12}', NULL),
	('835', '2026-12-21 11:27:22.714583+00', '{i0b6f7a52-0000-4000-8000-000000000001}', NULL),
	('836', '2026-12-21 11:27:22.722475+00', '{i0b6f7a52-0000-4000-8000-000000000002}', NULL),
	('837', '2026-12-21 11:27:22.7293+00', '{i0b6f7a52-0000-4000-8000-000000000003}', NULL),
	('838', '2026-12-21 11:27:22.740294+00', '{ia/b}', NULL),
	('839', '2026-12-21 11:27:22.745078+00', '{"iü ñ"}', NULL),
	('840', '2026-12-21 11:27:22.75407+00', '{o1}', NULL),
	('841', '2026-12-21 11:27:22.75935+00', '{o6}', NULL),
	('842', '2026-12-21 11:27:22.769002+00', '{o11}', NULL),
	('843', '2026-12-21 11:27:22.773092+00', '{o16}', NULL),
	('844', '2026-12-21 11:27:22.776956+00', '{o21}', NULL),
	('845', '2026-12-21 11:27:22.784661+00', '{o3}', NULL),
	('846', '2026-12-21 11:27:22.791863+00', '{o8}', NULL),
	('847', '2026-12-21 11:27:22.795787+00', '{o13}', NULL),
	('848', '2026-12-21 11:27:22.799538+00', '{o18}', NULL),
	('849', '2026-12-21 11:27:22.803286+00', '{o23}', NULL),
	('850', '2026-12-21 11:27:22.80694+00', '{o5}', NULL),
	('851', '2026-12-21 11:27:22.811599+00', '{o10}', NULL),
	('852', '2026-12-21 11:27:22.815201+00', '{o15}', NULL),
	('853', '2026-12-21 11:27:22.818824+00', '{o20}', NULL),
	('854', '2026-12-21 11:27:22.822484+00', '{o2}', NULL),
	('855', '2026-12-21 11:27:22.835421+00', '{o7}', NULL),
	('856', '2026-12-21 11:27:22.839636+00', '{o12}', NULL),
	('857', '2026-12-21 11:27:22.843448+00', '{o17}', NULL),
	('858', '2026-12-21 11:27:22.847303+00', '{o22}', NULL),
	('859', '2026-12-21 11:27:22.850923+00', '{o4}', NULL),
	('860', '2026-12-21 11:27:22.854555+00', '{o9}', NULL),
	('861', '2026-12-21 11:27:22.858158+00', '{o14}', NULL),
	('862', '2026-12-21 11:27:22.861699+00', '{o19}', NULL),
	('863', '2026-12-21 11:27:22.865315+00', '{o1}', NULL),
	('864', '2026-12-21 11:27:22.869171+00', '{o6}', NULL),
	('865', '2026-12-21 11:27:22.872732+00', '{o11}', NULL),
	('866', '2026-12-21 11:27:22.876149+00', '{o16}', NULL),
	('867', '2026-12-21 11:27:22.880233+00', '{o21}', NULL),
	('868', '2026-12-21 11:27:22.885242+00', '{o3}', NULL),
	('869', '2026-12-21 11:27:22.889177+00', '{o8}', NULL),
	('870', '2026-12-21 11:27:22.897236+00', '{o13}', NULL),
	('871', '2026-12-21 11:27:22.901779+00', '{o18}', NULL),
	('872', '2026-12-21 11:27:22.912693+00', '{o23}', NULL),
	('873', '2026-12-21 11:27:22.916749+00', '{o5}', NULL),
	('874', '2026-12-21 11:27:22.9221+00', '{o10}', NULL),
	('875', '2026-12-21 11:27:22.927434+00', '{o15}', NULL),
	('876', '2026-12-21 11:27:22.931871+00', '{o20}', NULL),
	('877', '2026-12-21 11:27:22.936488+00', '{o2}', NULL),
	('878', '2026-12-21 11:27:22.940902+00', '{o7}', NULL),
	('879', '2026-12-21 11:27:22.945463+00', '{o12}', NULL),
	('880', '2026-12-21 11:27:22.950052+00', '{o17}', NULL),
	('881', '2026-12-21 11:27:22.959286+00', '{o22}', NULL),
	('882', '2026-12-21 11:27:22.964065+00', '{o4}', NULL),
	('883', '2026-12-21 11:27:22.970609+00', '{o9}', NULL),
	('884', '2026-12-21 11:27:22.974946+00', '{o14}', NULL),
	('885', '2026-12-21 11:27:22.978802+00', '{o19}', NULL),
	('886', '2026-12-21 11:27:22.982329+00', '{o1}', NULL),
	('886', '2026-12-21 11:27:22.984114+00', '{o1}', NULL),
	('887', '2026-12-21 11:27:22.9898+00', '{o6}', NULL),
	('888', '2026-12-21 11:27:22.99434+00', '{o11}', NULL),
	('889', '2026-12-21 11:27:22.998861+00', '{o16}', NULL),
	('890', '2026-12-21 11:27:23.00308+00', '{o21}', NULL),
	('891', '2026-12-21 11:27:23.007472+00', '{o3}', NULL),
	('892', '2026-12-21 11:27:23.011554+00', '{o8}', NULL),
	('893', '2026-12-21 11:27:23.015823+00', '{o13}', NULL),
	('894', '2026-12-21 11:27:23.020013+00', '{o18}', NULL),
	('895', '2026-12-21 11:27:23.024159+00', '{o23}', NULL),
	('896', '2026-12-21 11:27:23.028422+00', '{o5}', NULL),
	('897', '2026-12-21 11:27:23.032412+00', '{o10}', NULL),
	('898', '2026-12-21 11:27:23.036368+00', '{o15}', NULL),
	('899', '2026-12-21 11:27:23.040353+00', '{o20}', NULL),
	('900', '2026-12-21 11:27:23.04438+00', '{o2}', NULL),
	('901', '2026-12-21 11:27:23.046677+00', '{sana,sana}', NULL),
	('901', '2026-12-21 11:27:23.047727+00', '{m1}', NULL),
	('902', '2026-12-21 11:27:23.052117+00', '{sROLE_LEAD,sROLE_LEAD}', NULL),
	('902', '2026-12-21 11:27:23.05266+00', '{m6}', NULL),
	('903', '2026-12-21 11:27:23.054743+00', '{sbo,sbo}', NULL),
	('903', '2026-12-21 11:27:23.055215+00', '{m2}', NULL),
	('904', '2026-12-21 11:27:23.064205+00', '{i1,o1}', NULL),
	('905', '2026-12-21 11:27:23.071296+00', '{i6,o6}', NULL),
	('906', '2026-12-21 11:27:23.076239+00', '{o6}', NULL);

-- Data for Name: acl_class; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_class VALUES
	(1, 'Drawer', 'java.lang.Long'),
	(2, 'Memo', 'java.lang.Long'),
	(3, 'Scan', 'java.util.UUID'),
	(4, 'Path', 'java.lang.String');

-- Data for Name: acl_entry; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_entry VALUES
	(1, 1, 0, 5, 1, true, false, false, NULL),
	(4, 11, 0, 3, 32, true, false, false, NULL),
	(5, 16, 0, 4, 1, true, false, false, NULL),
	(6, 21, 0, 5, 2, false, false, false, NULL),
	(7, 3, 0, 6, 32, true, false, false, NULL),
	(8, 8, 0, 7, 1, true, true, true, NULL),
	(9, 13, 0, 1, 2, true, false, false, NULL),
	(10, 18, 0, 2, 32, false, false, false, NULL),
	(11, 23, 0, 3, 1, true, false, false, '2001-01-01 00:00:00+00'),
	(12, 5, 0, 4, 3, true, false, false, '2999-01-01 00:00:00+00'),
	(13, 10, 0, 5, 32, true, false, false, NULL),
	(14, 15, 0, 6, 1, false, true, true, NULL),
	(15, 20, 0, 7, 2, true, false, false, NULL),
	(16, 2, 0, 1, 32, true, false, false, NULL),
	(17, 7, 0, 2, 1, true, false, false, NULL),
	(18, 12, 0, 3, 2, false, false, false, NULL),
	(19, 17, 0, 4, 32, true, false, false, NULL),
	(20, 22, 0, 5, 1, true, true, true, '2001-01-01 00:00:00+00'),
	(21, 4, 0, 6, 2, true, false, false, '2999-01-01 00:00:00+00'),
	(22, 9, 0, 7, 3, false, false, false, NULL),
	(23, 14, 0, 1, 1, true, false, false, NULL),
	(24, 19, 0, 2, 2, true, false, false, NULL),
	(25, 1, 2, 3, 32, true, false, false, NULL),
	(26, 6, 1, 4, 1, false, true, true, NULL),
	(27, 11, 1, 5, 2, true, false, false, NULL),
	(28, 16, 1, 6, 32, true, false, false, NULL),
	(29, 21, 1, 7, 1, true, false, false, '2001-01-01 00:00:00+00'),
	(30, 3, 1, 1, 2, false, false, false, '2999-01-01 00:00:00+00'),
	(31, 8, 1, 2, 32, true, false, false, NULL),
	(32, 13, 1, 3, 3, true, true, true, NULL),
	(33, 18, 1, 4, 2, true, false, false, NULL),
	(34, 23, 1, 5, 32, false, false, false, NULL),
	(35, 5, 1, 6, 1, true, false, false, NULL),
	(36, 10, 1, 7, 2, true, false, false, NULL),
	(37, 15, 1, 1, 32, true, false, false, NULL),
	(38, 20, 1, 2, 1, false, true, true, '2001-01-01 00:00:00+00'),
	(39, 2, 1, 3, 2, true, false, false, '2999-01-01 00:00:00+00'),
	(40, 7, 1, 4, 32, true, false, false, NULL),
	(41, 12, 1, 5, 1, true, false, false, NULL),
	(42, 17, 1, 6, 3, false, false, false, NULL),
	(43, 22, 1, 7, 32, true, false, false, NULL),
	(44, 4, 1, 1, 1, true, true, true, NULL),
	(45, 9, 1, 2, 2, true, false, false, NULL),
	(46, 14, 1, 3, 32, false, false, false, NULL),
	(47, 19, 1, 4, 1, true, false, false, '2001-01-01 00:00:00+00'),
	(48, 1, 3, 5, 2, true, false, false, '2999-01-01 00:00:00+00'),
	(49, 6, 2, 6, 32, true, false, false, NULL),
	(50, 11, 2, 7, 1, false, true, true, NULL),
	(51, 16, 2, 1, 2, true, false, false, NULL),
	(52, 21, 2, 2, 3, true, false, false, NULL),
	(53, 3, 2, 3, 1, true, false, false, NULL),
	(54, 8, 2, 4, 2, false, false, false, NULL),
	(55, 13, 2, 5, 32, true, false, false, NULL),
	(56, 18, 2, 6, 1, true, true, true, '2001-01-01 00:00:00+00'),
	(57, 23, 2, 7, 2, true, false, false, '2999-01-01 00:00:00+00'),
	(58, 5, 2, 1, 32, false, false, false, NULL),
	(59, 10, 2, 2, 1, true, false, false, NULL),
	(60, 15, 2, 3, 2, true, false, false, NULL),
	(61, 20, 2, 4, 32, true, false, false, NULL),
	(62, 2, 2, 5, 3, false, true, true, NULL);

-- Data for Name: acl_history; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_history OVERRIDING SYSTEM VALUE VALUES
	(1, '2026-12-21 11:27:22.596842+00', 'postgres', 'postgres', 'acl', 'Drawer', '1', 'principal:ana', NULL, NULL, '[null, null, true]'),
	(2, '2026-12-21 11:27:22.604278+00', 'postgres', 'postgres', 'acl', 'Drawer', '2', 'principal:bo', NULL, NULL, '["Drawer", "1", true]'),
	(3, '2026-12-21 11:27:22.609857+00', 'postgres', 'postgres', 'acl', 'Drawer', '3', 'principal:cy', NULL, NULL, '["Drawer", "1", true]'),
	(4, '2026-12-21 11:27:22.615552+00', 'postgres', 'postgres', 'acl', 'Drawer', '4', 'principal:d''é "e"', NULL, NULL, '["Drawer", "2", true]'),
	(5, '2026-12-21 11:27:22.620945+00', 'postgres', 'postgres', 'acl', 'Drawer', '5', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "2", false]'),
	(6, '2026-12-21 11:27:22.62734+00', 'postgres', 'postgres', 'acl', 'Drawer', '6', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "3", true]'),
	(7, '2026-12-21 11:27:22.632909+00', 'postgres', 'postgres', 'acl', 'Memo', '1', 'authority:AUDITORS', NULL, NULL, '["Drawer", "1", true]'),
	(8, '2026-12-21 11:27:22.637709+00', 'postgres', 'postgres', 'acl', 'Memo', '2', 'principal:ana', NULL, NULL, '["Drawer", "2", true]'),
	(9, '2026-12-21 11:27:22.642916+00', 'postgres', 'postgres', 'acl', 'Memo', '3', 'principal:bo', NULL, NULL, '["Drawer", "3", true]'),
	(10, '2026-12-21 11:27:22.651109+00', 'postgres', 'postgres', 'acl', 'Memo', '4', 'principal:cy', NULL, NULL, '["Drawer", "4", true]'),
	(11, '2026-12-21 11:27:22.660216+00', 'postgres', 'postgres', 'acl', 'Memo', '5', 'principal:d''é "e"', NULL, NULL, '["Drawer", "5", true]'),
	(12, '2026-12-21 11:27:22.666+00', 'postgres', 'postgres', 'acl', 'Memo', '6', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "6", false]'),
	(13, '2026-12-21 11:27:22.6738+00', 'postgres', 'postgres', 'acl', 'Memo', '7', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "1", true]'),
	(14, '2026-12-21 11:27:22.680215+00', 'postgres', 'postgres', 'acl', 'Memo', '8', 'authority:AUDITORS', NULL, NULL, '["Drawer", "2", true]'),
	(15, '2026-12-21 11:27:22.685765+00', 'postgres', 'postgres', 'acl', 'Memo', '9', 'principal:ana', NULL, NULL, '["Drawer", "3", true]'),
	(16, '2026-12-21 11:27:22.697522+00', 'postgres', 'postgres', 'acl', 'Memo', '10', 'principal:bo', NULL, NULL, '["Drawer", "4", true]'),
	(17, '2026-12-21 11:27:22.703588+00', 'postgres', 'postgres', 'acl', 'Memo', '11', 'principal:cy', NULL, NULL, '["Drawer", "5", true]'),
	(18, '2026-12-21 11:27:22.709205+00', 'postgres', 'postgres', 'acl', 'Memo', '12', 'principal:d''é "e"', NULL, NULL, '["Drawer", "6", true]'),
	(19, '2026-12-21 11:27:22.714583+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'authority:ROLE_STAFF', NULL, NULL, '["Drawer", "1", false]'),
	(20, '2026-12-21 11:27:22.722475+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'authority:ROLE_LEAD', NULL, NULL, '["Drawer", "2", true]'),
	(21, '2026-12-21 11:27:22.7293+00', 'postgres', 'postgres', 'acl', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:AUDITORS', NULL, NULL, '["Drawer", "3", true]'),
	(22, '2026-12-21 11:27:22.740294+00', 'postgres', 'postgres', 'acl', 'Path', 'a/b', 'principal:ana', NULL, NULL, '["Drawer", "4", true]'),
	(23, '2026-12-21 11:27:22.745078+00', 'postgres', 'postgres', 'acl', 'Path', 'ü ñ', 'principal:bo', NULL, NULL, '["Drawer", "5", true]'),
	(24, '2026-12-21 11:27:22.75407+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 0 ff "'),
	(25, '2026-12-21 11:27:22.75407+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 1 ff "'),
	(26, '2026-12-21 11:27:22.75935+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:bo', NULL, NULL, '"  2 t 0 ff 32472144000"'),
	(27, '2026-12-21 11:27:22.769002+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'principal:cy', NULL, NULL, '"  32 t 0 ff "'),
	(28, '2026-12-21 11:27:22.773092+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'principal:d''é "e"', NULL, NULL, '"  1 t 0 ff "'),
	(29, '2026-12-21 11:27:22.776956+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:ROLE_STAFF', NULL, NULL, '"  2 f 0 ff "'),
	(30, '2026-12-21 11:27:22.784661+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 0 ff "'),
	(31, '2026-12-21 11:27:22.791863+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'authority:AUDITORS', NULL, NULL, '"  1 t 0 tt "'),
	(32, '2026-12-21 11:27:22.795787+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'principal:ana', NULL, NULL, '"  2 t 0 ff "'),
	(33, '2026-12-21 11:27:22.799538+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'principal:bo', NULL, NULL, '"  32 f 0 ff "'),
	(34, '2026-12-21 11:27:22.803286+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'principal:cy', NULL, NULL, '"  1 t 0 ff 978307200"'),
	(35, '2026-12-21 11:27:22.80694+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'principal:d''é "e"', NULL, NULL, '"  3 t 0 ff 32472144000"'),
	(36, '2026-12-21 11:27:22.811599+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'authority:ROLE_STAFF', NULL, NULL, '"  32 t 0 ff "'),
	(37, '2026-12-21 11:27:22.815201+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'authority:ROLE_LEAD', NULL, NULL, '"  1 f 0 tt "'),
	(38, '2026-12-21 11:27:22.818824+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'authority:AUDITORS', NULL, NULL, '"  2 t 0 ff "'),
	(39, '2026-12-21 11:27:22.822484+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'principal:ana', NULL, NULL, '"  32 t 0 ff "'),
	(40, '2026-12-21 11:27:22.835421+00', 'postgres', 'postgres', 'entry', 'Memo', '1', 'principal:bo', NULL, NULL, '"  1 t 0 ff "'),
	(41, '2026-12-21 11:27:22.839636+00', 'postgres', 'postgres', 'entry', 'Memo', '6', 'principal:cy', NULL, NULL, '"  2 f 0 ff "'),
	(42, '2026-12-21 11:27:22.843448+00', 'postgres', 'postgres', 'entry', 'Memo', '11', 'principal:d''é "e"', NULL, NULL, '"  32 t 0 ff "'),
	(43, '2026-12-21 11:27:22.847303+00', 'postgres', 'postgres', 'entry', 'Path', 'a/b', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 0 tt 978307200"'),
	(44, '2026-12-21 11:27:22.850923+00', 'postgres', 'postgres', 'entry', 'Drawer', '4', 'authority:ROLE_LEAD', NULL, NULL, '"  2 t 0 ff 32472144000"'),
	(45, '2026-12-21 11:27:22.854555+00', 'postgres', 'postgres', 'entry', 'Memo', '3', 'authority:AUDITORS', NULL, NULL, '"  3 f 0 ff "'),
	(46, '2026-12-21 11:27:22.858158+00', 'postgres', 'postgres', 'entry', 'Memo', '8', 'principal:ana', NULL, NULL, '"  1 t 0 ff "'),
	(47, '2026-12-21 11:27:22.861699+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'principal:bo', NULL, NULL, '"  2 t 0 ff "'),
	(48, '2026-12-21 11:27:22.865315+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'principal:cy', NULL, NULL, '"  32 t 2 ff "'),
	(49, '2026-12-21 11:27:22.869171+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:d''é "e"', NULL, NULL, '"  1 f 1 tt "'),
	(50, '2026-12-21 11:27:22.872732+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 1 ff "'),
	(51, '2026-12-21 11:27:22.876149+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 1 ff "'),
	(52, '2026-12-21 11:27:22.880233+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'authority:AUDITORS', NULL, NULL, '"  1 t 1 ff 978307200"'),
	(53, '2026-12-21 11:27:22.885242+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'principal:ana', NULL, NULL, '"  2 f 1 ff 32472144000"'),
	(54, '2026-12-21 11:27:22.889177+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'principal:bo', NULL, NULL, '"  32 t 1 ff "'),
	(55, '2026-12-21 11:27:22.897236+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'principal:cy', NULL, NULL, '"  3 t 1 tt "'),
	(56, '2026-12-21 11:27:22.901779+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'principal:d''é "e"', NULL, NULL, '"  2 t 1 ff "'),
	(57, '2026-12-21 11:27:22.912693+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'authority:ROLE_STAFF', NULL, NULL, '"  32 f 1 ff "'),
	(58, '2026-12-21 11:27:22.916749+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'authority:ROLE_LEAD', NULL, NULL, '"  1 t 1 ff "'),
	(59, '2026-12-21 11:27:22.9221+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'authority:AUDITORS', NULL, NULL, '"  2 t 1 ff "'),
	(60, '2026-12-21 11:27:22.927434+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'principal:ana', NULL, NULL, '"  32 t 1 ff "'),
	(61, '2026-12-21 11:27:22.931871+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'principal:bo', NULL, NULL, '"  1 f 1 tt 978307200"'),
	(62, '2026-12-21 11:27:22.936488+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'principal:cy', NULL, NULL, '"  2 t 1 ff 32472144000"'),
	(63, '2026-12-21 11:27:22.940902+00', 'postgres', 'postgres', 'entry', 'Memo', '1', 'principal:d''é "e"', NULL, NULL, '"  32 t 1 ff "'),
	(64, '2026-12-21 11:27:22.945463+00', 'postgres', 'postgres', 'entry', 'Memo', '6', 'authority:ROLE_STAFF', NULL, NULL, '"  1 t 1 ff "'),
	(65, '2026-12-21 11:27:22.950052+00', 'postgres', 'postgres', 'entry', 'Memo', '11', 'authority:ROLE_LEAD', NULL, NULL, '"  3 f 1 ff "'),
	(66, '2026-12-21 11:27:22.959286+00', 'postgres', 'postgres', 'entry', 'Path', 'a/b', 'authority:AUDITORS', NULL, NULL, '"  32 t 1 ff "'),
	(67, '2026-12-21 11:27:22.964065+00', 'postgres', 'postgres', 'entry', 'Drawer', '4', 'principal:ana', NULL, NULL, '"  1 t 1 tt "'),
	(68, '2026-12-21 11:27:22.970609+00', 'postgres', 'postgres', 'entry', 'Memo', '3', 'principal:bo', NULL, NULL, '"  2 t 1 ff "'),
	(69, '2026-12-21 11:27:22.974946+00', 'postgres', 'postgres', 'entry', 'Memo', '8', 'principal:cy', NULL, NULL, '"  32 f 1 ff "'),
	(70, '2026-12-21 11:27:22.978802+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000001', 'principal:d''é "e"', NULL, NULL, '"  1 t 1 ff 978307200"'),
	(71, '2026-12-21 11:27:22.982329+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, '"  2 t 1 ff "', NULL),
	(72, '2026-12-21 11:27:22.984114+00', 'postgres', 'postgres', 'entry', 'Drawer', '1', 'authority:ROLE_STAFF', NULL, NULL, '"  2 t 3 ff 32472144000"'),
	(73, '2026-12-21 11:27:22.9898+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'authority:ROLE_LEAD', NULL, NULL, '"  32 t 2 ff "'),
	(74, '2026-12-21 11:27:22.99434+00', 'postgres', 'postgres', 'entry', 'Memo', '5', 'authority:AUDITORS', NULL, NULL, '"  1 f 2 tt "'),
	(75, '2026-12-21 11:27:22.998861+00', 'postgres', 'postgres', 'entry', 'Memo', '10', 'principal:ana', NULL, NULL, '"  2 t 2 ff "'),
	(76, '2026-12-21 11:27:23.00308+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000003', 'principal:bo', NULL, NULL, '"  3 t 2 ff "'),
	(77, '2026-12-21 11:27:23.007472+00', 'postgres', 'postgres', 'entry', 'Drawer', '3', 'principal:cy', NULL, NULL, '"  1 t 2 ff "'),
	(78, '2026-12-21 11:27:23.011554+00', 'postgres', 'postgres', 'entry', 'Memo', '2', 'principal:d''é "e"', NULL, NULL, '"  2 f 2 ff "'),
	(79, '2026-12-21 11:27:23.015823+00', 'postgres', 'postgres', 'entry', 'Memo', '7', 'authority:ROLE_STAFF', NULL, NULL, '"  32 t 2 ff "'),
	(80, '2026-12-21 11:27:23.020013+00', 'postgres', 'postgres', 'entry', 'Memo', '12', 'authority:ROLE_LEAD', NULL, NULL, '"  1 t 2 tt 978307200"'),
	(81, '2026-12-21 11:27:23.024159+00', 'postgres', 'postgres', 'entry', 'Path', 'ü ñ', 'authority:AUDITORS', NULL, NULL, '"  2 t 2 ff 32472144000"'),
	(82, '2026-12-21 11:27:23.028422+00', 'postgres', 'postgres', 'entry', 'Drawer', '5', 'principal:ana', NULL, NULL, '"  32 f 2 ff "'),
	(83, '2026-12-21 11:27:23.032412+00', 'postgres', 'postgres', 'entry', 'Memo', '4', 'principal:bo', NULL, NULL, '"  1 t 2 ff "'),
	(84, '2026-12-21 11:27:23.036368+00', 'postgres', 'postgres', 'entry', 'Memo', '9', 'principal:cy', NULL, NULL, '"  2 t 2 ff "'),
	(85, '2026-12-21 11:27:23.040353+00', 'postgres', 'postgres', 'entry', 'Scan', '0b6f7a52-0000-4000-8000-000000000002', 'principal:d''é "e"', NULL, NULL, '"  32 t 2 ff "'),
	(86, '2026-12-21 11:27:23.04438+00', 'postgres', 'postgres', 'entry', 'Drawer', '2', 'authority:ROLE_STAFF', NULL, NULL, '"  3 f 2 tt "'),
	(87, '2026-12-21 11:27:23.047727+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:ana', 'authority:ROLE_LEAD', NULL, 'true'),
	(88, '2026-12-21 11:27:23.05266+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'authority:ROLE_LEAD', 'authority:ROLE_STAFF', NULL, 'true'),
	(89, '2026-12-21 11:27:23.055215+00', 'postgres', 'postgres', 'membership', NULL, NULL, 'principal:bo', 'authority:AUDITORS', NULL, 'true'),
	(90, '2026-12-21 11:27:23.064205+00', 'ana', 'postgres', 'owner', 'Drawer', '1', 'principal:cy', 'principal:ana', NULL, NULL),
	(91, '2026-12-21 11:27:23.071296+00', 'postgres', 'postgres', 'parent', 'Drawer', '6', NULL, NULL, '["Drawer", "3", true]', '["Drawer", "2", true]'),
	(92, '2026-12-21 11:27:23.076239+00', 'postgres', 'postgres', 'entry', 'Drawer', '6', 'principal:bo', NULL, '"  2 t 0 ff 32472144000"', NULL);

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
	(1, 6),
	(6, 5),
	(2, 7);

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

-- Data for Name: acl_settings; Type: TABLE DATA; Schema: sample_spring; Owner: -

INSERT INTO sample_spring.acl_settings VALUES
	(true, '{"version":6,"redefinitions":0,"semantics":"spring","permissions":{"approve":32}}');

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
	('\xe2e25141a3830cd237f2d9e0899fe67f4fddd99199bac4bb9f322bed419250ca', 'bo', '{}', 'full', '2036-12-18 11:27:23.079077+00');

SELECT pg_catalog.setval('sample_bitwise.acl_class_id_seq', 4, true);

SELECT pg_catalog.setval('sample_bitwise.acl_entry_id_seq', 62, true);

SELECT pg_catalog.setval('sample_bitwise.acl_history_id_seq', 92, true);

SELECT pg_catalog.setval('sample_bitwise.acl_object_identity_id_seq', 23, true);

SELECT pg_catalog.setval('sample_bitwise.acl_sid_id_seq', 7, true);

SELECT pg_catalog.setval('sample_spring.acl_class_id_seq', 4, true);

SELECT pg_catalog.setval('sample_spring.acl_entry_id_seq', 62, true);

SELECT pg_catalog.setval('sample_spring.acl_history_id_seq', 92, true);

SELECT pg_catalog.setval('sample_spring.acl_object_identity_id_seq', 23, true);

SELECT pg_catalog.setval('sample_spring.acl_sid_id_seq', 7, true);

ALTER TABLE ONLY sample_bitwise.acl_class
    ADD CONSTRAINT acl_class_class_key UNIQUE (class);

ALTER TABLE ONLY sample_bitwise.acl_class
    ADD CONSTRAINT acl_class_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_bitwise.acl_entry
    ADD CONSTRAINT acl_entry_acl_object_identity_ace_order_key UNIQUE (acl_object_identity, ace_order);

ALTER TABLE ONLY sample_bitwise.acl_entry
    ADD CONSTRAINT acl_entry_pkey PRIMARY KEY (id);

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

ALTER TABLE ONLY sample_bitwise.acl_settings
    ADD CONSTRAINT acl_settings_pkey PRIMARY KEY (singleton);

ALTER TABLE ONLY sample_bitwise.acl_sid
    ADD CONSTRAINT acl_sid_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_bitwise.acl_sid
    ADD CONSTRAINT acl_sid_sid_principal_key UNIQUE (sid, principal);

ALTER TABLE ONLY sample_bitwise.acl_token
    ADD CONSTRAINT acl_token_pkey PRIMARY KEY (hash);

ALTER TABLE ONLY sample_spring.acl_class
    ADD CONSTRAINT acl_class_class_key UNIQUE (class);

ALTER TABLE ONLY sample_spring.acl_class
    ADD CONSTRAINT acl_class_pkey PRIMARY KEY (id);

ALTER TABLE ONLY sample_spring.acl_entry
    ADD CONSTRAINT acl_entry_acl_object_identity_ace_order_key UNIQUE (acl_object_identity, ace_order);

ALTER TABLE ONLY sample_spring.acl_entry
    ADD CONSTRAINT acl_entry_pkey PRIMARY KEY (id);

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

CREATE INDEX acl_entry_by_sid ON sample_bitwise.acl_entry USING btree (sid, sample_bitwise.acl_indexed(acl_object_identity)) INCLUDE (acl_object_identity, mask, granting, ace_order, audit_success, audit_failure, expires_at);

CREATE INDEX acl_history_by_object ON sample_bitwise.acl_history USING btree (object_id, id) WHERE (object_id IS NOT NULL);

CREATE INDEX acl_history_by_other_sid ON sample_bitwise.acl_history USING btree (other_sid) WHERE (other_sid IS NOT NULL);

CREATE INDEX acl_history_by_sid ON sample_bitwise.acl_history USING btree (sid) WHERE (sid IS NOT NULL);

CREATE INDEX acl_history_by_time ON sample_bitwise.acl_history USING brin (changed_at);

CREATE INDEX acl_membership_by_authority ON sample_bitwise.acl_membership USING btree (authority, member);

CREATE INDEX acl_nesting_by_child ON sample_bitwise.acl_nesting USING btree (child_class, parent_class);

CREATE INDEX acl_object_identity_by_id ON sample_bitwise.acl_object_identity USING btree (object_id_identity COLLATE "C") INCLUDE (object_id_class, id, parent_object, entries_inheriting);

CREATE INDEX acl_object_identity_by_owner ON sample_bitwise.acl_object_identity USING btree (owner_sid) WHERE (owner_sid IS NOT NULL);

CREATE INDEX acl_object_identity_by_parent ON sample_bitwise.acl_object_identity USING btree (parent_object, sample_bitwise.acl_indexed(object_id_class), sample_bitwise.acl_integer(object_id_identity)) INCLUDE (id, object_id_class, object_id_identity, entries_inheriting) WHERE (parent_object IS NOT NULL);

CREATE INDEX acl_object_identity_by_row ON sample_bitwise.acl_object_identity USING btree (id) INCLUDE (object_id_class, parent_object, entries_inheriting, object_id_identity);

CREATE INDEX acl_token_by_expiry ON sample_bitwise.acl_token USING btree (expires_at);

CREATE INDEX acl_token_by_name ON sample_bitwise.acl_token USING btree (name);

CREATE INDEX acl_change_by_xid ON sample_spring.acl_change USING btree (xid);

CREATE INDEX acl_entry_by_expiry ON sample_spring.acl_entry USING btree (expires_at) WHERE (expires_at IS NOT NULL);

CREATE INDEX acl_entry_by_sid ON sample_spring.acl_entry USING btree (sid, sample_spring.acl_indexed(acl_object_identity)) INCLUDE (acl_object_identity, mask, granting, ace_order, audit_success, audit_failure, expires_at);

CREATE INDEX acl_history_by_object ON sample_spring.acl_history USING btree (object_id, id) WHERE (object_id IS NOT NULL);

CREATE INDEX acl_history_by_other_sid ON sample_spring.acl_history USING btree (other_sid) WHERE (other_sid IS NOT NULL);

CREATE INDEX acl_history_by_sid ON sample_spring.acl_history USING btree (sid) WHERE (sid IS NOT NULL);

CREATE INDEX acl_history_by_time ON sample_spring.acl_history USING brin (changed_at);

CREATE INDEX acl_membership_by_authority ON sample_spring.acl_membership USING btree (authority, member);

CREATE INDEX acl_nesting_by_child ON sample_spring.acl_nesting USING btree (child_class, parent_class);

CREATE INDEX acl_object_identity_by_id ON sample_spring.acl_object_identity USING btree (object_id_identity COLLATE "C") INCLUDE (object_id_class, id, parent_object, entries_inheriting);

CREATE INDEX acl_object_identity_by_owner ON sample_spring.acl_object_identity USING btree (owner_sid) WHERE (owner_sid IS NOT NULL);

CREATE INDEX acl_object_identity_by_parent ON sample_spring.acl_object_identity USING btree (parent_object, sample_spring.acl_indexed(object_id_class), sample_spring.acl_integer(object_id_identity)) INCLUDE (id, object_id_class, object_id_identity, entries_inheriting) WHERE (parent_object IS NOT NULL);

CREATE INDEX acl_object_identity_by_row ON sample_spring.acl_object_identity USING btree (id) INCLUDE (object_id_class, parent_object, entries_inheriting, object_id_identity);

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

REVOKE ALL ON FUNCTION sample_bitwise.acl_end_memberships() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_bitwise.acl_log_change() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_bitwise.acl_log_pruning() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_bitwise.acl_note_nesting() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_bitwise.acl_record_history() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_end_memberships() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_log_change() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_log_pruning() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_note_nesting() FROM PUBLIC;

REVOKE ALL ON FUNCTION sample_spring.acl_record_history() FROM PUBLIC;

-- PostgreSQL database dump complete

