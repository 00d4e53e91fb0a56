-- The decision as SQL, for acl.where and listObjects. Every function is STABLE, so it reads the snapshot of the
-- statement that calls it. src/store/listing/predicate.ts puts them together.

-- Which classes have ever had children of which. It saves a walk down the tree from asking each of a million leaves
-- for its children. Stale and repeated rows are harmless, so there is no unique key for writers to queue on.
create table {schema}.acl_nesting (
  child_class  bigint not null,
  parent_class bigint not null
);
create index acl_nesting_by_child on {schema}.acl_nesting (child_class, parent_class);

insert into {schema}.acl_nesting
select distinct child.object_id_class, parent.object_id_class
from {schema}.acl_object_identity child
join {schema}.acl_object_identity parent on parent.id = child.parent_object;

-- SECURITY DEFINER, so that a program with rights on Spring's four tables needs no others. Such a function must
-- not run on anyone's own table, hence the revoke; the first test holds even if a restore or a grant undoes that.
create function {schema}.acl_note_nesting() returns trigger
language plpgsql security definer
set search_path = pg_catalog, pg_temp set enable_seqscan = off set jit = off
as $$
begin
  if tg_table_schema <> {schema_name} then raise insufficient_privilege; end if;
  if tg_level = 'STATEMENT' then
    insert into {schema}.acl_nesting
    select child.object_id_class,
           (select object_id_class from {schema}.acl_object_identity where id = child.parent_object)
    from (select distinct object_id_class, parent_object from new_rows where parent_object is not null) child
    where exists (select from {schema}.acl_object_identity where id = child.parent_object offset 0)
    except
    select * from {schema}.acl_nesting;
    -- With foreign keys turned off, children may come before their parent.
    if current_setting('session_replication_role') = 'replica' then
      insert into {schema}.acl_nesting
      select child.object_id_class, parent.object_id_class
      from new_rows parent,
           lateral (select object_id_class from {schema}.acl_object_identity where parent_object = parent.id offset 0) child
      except
      select * from {schema}.acl_nesting;
    end if;
  else
    insert into {schema}.acl_nesting
    select new.object_id_class, object_id_class from {schema}.acl_object_identity where id = new.parent_object
    union
    select object_id_class, new.object_id_class
    from {schema}.acl_object_identity
    where parent_object = new.id and new.object_id_class is distinct from old.object_id_class
    except
    select * from {schema}.acl_nesting;
  end if;
  return null;
end $$;
revoke execute on function {schema}.acl_note_nesting from public;

create trigger acl_nesting_insert after insert on {schema}.acl_object_identity
  referencing new table as new_rows
  for each statement execute function {schema}.acl_note_nesting();
create trigger acl_nesting_update after update on {schema}.acl_object_identity
  for each row when ((old.parent_object, old.object_id_class) is distinct from (new.parent_object, new.object_id_class))
  execute function {schema}.acl_note_nesting();
-- Logical replication fires only row triggers. Its worker is told by having no query.
create trigger acl_nesting_replicated after insert on {schema}.acl_object_identity
  for each row when (current_query() is null)
  execute function {schema}.acl_note_nesting();
alter table {schema}.acl_object_identity
  enable replica trigger acl_nesting_replicated,
  enable always trigger acl_nesting_insert,
  enable always trigger acl_nesting_update;

create function {schema}.acl_is_uuid(id text) returns boolean
language sql immutable parallel safe
as $$ select octet_length(id) = 36 and id collate "C" ~* '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$' $$;

-- The clock, where the time changes only how an answer is found. A volatile function would keep the planner from
-- turning the EXISTS around it into a join. It decides that before it fills in defaults, and then inlines this.
create function {schema}.acl_clock(now timestamptz default clock_timestamp()) returns timestamptz
language sql stable parallel safe
as $$ select now $$;

-- The spelling under which an id is stored.
create function {schema}.acl_canonical(id text) returns text
language plpgsql immutable parallel safe cost 1
as $$ begin return case when {schema}.acl_is_uuid(id) then lower(id collate "C") else id end; end $$;

-- A binary search, which unlike a hashed test needs no set-up. Do not pass it a PL/pgSQL array variable, which would
-- be copied for each call.
create function {schema}.acl_has(sorted bigint[], id bigint) returns boolean
language sql immutable parallel safe
as $$ select (sorted[width_bucket(id, sorted)] = id) is true $$;

-- A caller's SIDs in rank order. The first is its own, or null.
create function {schema}.acl_sids(caller text, authorities text[]) returns bigint[]
language plpgsql stable parallel restricted
as $$
declare
  sids bigint[] := (select id from {schema}.acl_sid where sid = caller and principal) || array(
    select (select id from {schema}.acl_sid where sid = presented and not principal) from unnest(authorities) presented
  );
begin
  perform from {schema}.acl_membership where member = any(sids) limit 1;
  if not found then return sids; end if;
  -- A SID may come twice. Its first place is the one that counts.
  return sids || array(
    with recursive reached (id) as (
      select authority from {schema}.acl_membership where member = any(sids)
      union
      select unnest(array(select authority from {schema}.acl_membership where member = reached.id)) from reached
    )
    select id from reached order by (select sid from {schema}.acl_sid where id = reached.id) collate "C"
  );
end $$;

-- What each ACL says by itself to one question: a bit, or under Spring's rule any of some whole masks.
-- This is src/model/semantics.ts again.
create function {schema}.acl_verdicts(sids bigint[], masks integer[], spring boolean, everywhere boolean, among bigint[])
returns table (object bigint, granted boolean)
language sql stable parallel restricted
as $$
  select acl_object_identity, bool_or(granting)
  from (
    select distinct on (acl_object_identity, case when spring then mask end) acl_object_identity, granting
    from {schema}.acl_entry
    where sid = any(sids)
      and (everywhere or {schema}.acl_indexed(acl_object_identity) = any(among))
      and case when spring then mask = any(masks) else mask & masks[1] <> 0 end
      and {schema}.acl_is_live(expires_at)
    order by acl_object_identity, case when spring then mask end,
             case when spring then array_position(sids, sid) when sid = sids[1] then 0 else 1 end,
             case when spring then ace_order else granting::integer end
  ) winner
  group by 1
  order by 1
$$;

-- One caller's question about one class. `granted` and `denied` are the ACLs that settle it by themselves, in order
-- of id; they are null if the caller has too many entries for that to be worth working out.
create type {schema}.acl_question as (
  sids bigint[], masks integer[], spring boolean, class bigint, granted bigint[], denied bigint[]
);

create function {schema}.acl_ask(
  caller text, authorities text[], meaning text, masks integer[], type text, most_entries integer default null
) returns {schema}.acl_question
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  sids     bigint[] := {schema}.acl_sids(caller, authorities);
  spring   boolean := starts_with(meaning, 'spring');
  recorded text;
  class_id bigint;
  too_many boolean;
  granted  bigint[];
  denied   bigint[];
begin
  select concat(value ->> 'semantics', ' ', value ->> 'redefinitions'),
         (select id from {schema}.acl_class where class = type),
         most_entries is not null
           and exists (select from {schema}.acl_entry where sid = any(sids) offset most_entries + 20 * cardinality(sids))
    into recorded, class_id, too_many
  from {schema}.acl_settings
  where singleton;

  if recorded is distinct from meaning then
    raise exception 'The ACL semantics or permissions were redefined after acl.where built this expression. Build it again.'
      using errcode = 'KA001';
  end if;

  if not too_many then
    select coalesce(array_agg(v.object) filter (where v.granted), '{}'),
           coalesce(array_agg(v.object) filter (where not v.granted), '{}')
      into granted, denied
    from {schema}.acl_verdicts(sids, masks, spring, true, null) v;
  end if;
  return row(sids, masks, spring, class_id, granted, denied);
end $$;

-- Up the tree, for one object. A cycle or a tree that is too deep matches nothing, as it does on the way down.
create function {schema}.acl_allows(question {schema}.acl_question, identity text) returns boolean
language plpgsql stable parallel restricted cost 1
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  chain    bigint[];
  here     bigint;
  above    bigint;
  inherits boolean;
begin
  select id, parent_object, entries_inheriting into here, above, inherits
  from {schema}.acl_object_identity
  where object_id_identity::text collate "C" = identity and object_id_class + 0 = question.class;

  for level in 1..1000 loop
    exit when here is null;
    if {schema}.acl_has(question.granted, here) then return true; end if;
    if {schema}.acl_has(question.denied, here) then return false; end if;
    chain := chain || here;
    if level > 1 then
      select parent_object, entries_inheriting into above, inherits from {schema}.acl_object_identity where id = here;
    end if;
    here := case when inherits then above end;
  end loop;

  if question.granted is not null or chain is null then return false; end if;
  return coalesce((
    select v.granted
    from {schema}.acl_verdicts(question.sids, question.masks, question.spring, false, chain) v
    order by array_position(chain, v.object)
    limit 1
  ), false);
end $$;

-- The classes whose objects can be ancestors of an object of this class.
create function {schema}.acl_classes_above(class bigint) returns bigint[]
language plpgsql stable parallel restricted
as $$
begin
  return array(
    with recursive above (id) as (
      select parent_class from {schema}.acl_nesting where child_class = class
      union
      select unnest(array(select parent_class from {schema}.acl_nesting where child_class = above.id)) from above
    )
    select id from above
  );
end $$;

-- The children of some ACLs, of some classes, that inherit.
create function {schema}.acl_children(parents bigint[], classes bigint[])
returns table (id bigint, identity text, number bigint)
language sql stable parallel restricted
as $$
  select id, object_id_identity::text, {schema}.acl_integer(object_id_identity::text)
  from {schema}.acl_object_identity
  where parent_object = any(parents) and {schema}.acl_indexed(object_id_class) = any(classes) and entries_inheriting
$$;

-- Those of them that are not among the `denied`.
create function {schema}.acl_heirs(parents bigint[], classes bigint[], denied bigint[])
returns table (id bigint, identity text, number bigint)
language sql stable parallel restricted
as $$ select * from {schema}.acl_children(parents, classes) where id not in (select unnest(denied)) $$;

-- Down the tree: granted ACLs, among them all that have children of the class. The walk stops at every ACL that settles the
-- question by itself, so it meets each one once and cannot go round a cycle.
create function {schema}.acl_containers(question {schema}.acl_question) returns bigint[]
language plpgsql stable parallel restricted
as $$
declare
  classes    bigint[] := {schema}.acl_classes_above(question.class);
  level      bigint[] := question.granted;
  containers bigint[];
begin
  for depth in 1..999 loop
    exit when level = '{}';
    containers := containers || level;
    level := array(select id from {schema}.acl_heirs(level, classes, question.denied)
                   where not {schema}.acl_has(question.granted, id));
  end loop;
  return containers;
end $$;

-- Those of some ACLs that are of one class.
create function {schema}.acl_among(objects bigint[], class bigint) returns table (identity text, number bigint)
language sql stable parallel restricted
as $$
  select object_id_identity::text, {schema}.acl_integer(object_id_identity::text)
  from {schema}.acl_object_identity
  where id = any(objects) and object_id_class + 0 = class
$$;

-- The next three give every granted id of the class, some of them twice. Two arrays are built faster than one union.
create function {schema}.acl_text_ids(question {schema}.acl_question) returns text[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  containers bigint[] := {schema}.acl_containers(question);
begin
  return array(select identity from {schema}.acl_among(question.granted, question.class))
    || array(select identity from {schema}.acl_heirs(containers, array[question.class], question.denied));
end $$;

create function {schema}.acl_uuid_ids(question {schema}.acl_question) returns uuid[]
language sql stable parallel restricted
as $$
  select array(select id::uuid from unnest((select {schema}.acl_text_ids(question))) id
               where {schema}.acl_is_uuid(id) and id = lower(id collate "C"))
$$;

create function {schema}.acl_integer_ids(question {schema}.acl_question) returns bigint[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  containers bigint[] := {schema}.acl_containers(question);
begin
  return array_remove(array(select number from {schema}.acl_among(question.granted, question.class)), null)
    || array(select number from {schema}.acl_heirs(containers, array[question.class], question.denied)
             where number is not null);
end $$;

-- The same ids as sorted edges: an id is granted if an odd number of edges is at or below it. For a million serial
-- ids that is far smaller than a hash table, and faster to build and to search.
create function {schema}.acl_integer_edges(question {schema}.acl_question) returns bigint[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
-- The planner expects a handful of children, and would sort them instead of hashing.
set enable_sort = off
as $$
declare
  containers bigint[] := {schema}.acl_containers(question);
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
      from (select number from {schema}.acl_children(containers, array[question.class]) offset 0) child
      group by 1
      union all
      select number >> 6, 1::bigint << (number & 63)::integer, 0 from {schema}.acl_among(question.granted, question.class)
      union all
      select number >> 6, 0, 1::bigint << (number & 63)::integer from {schema}.acl_among(question.denied, question.class)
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

-- About how many ACLs a walk down the tree would meet, for choosing a plan. Wide levels are sampled, but a result
-- below `exact_below` is always counted, because one huge folder can hide among many small ones.
create function {schema}.acl_estimate(question {schema}.acl_question, exact_below integer) returns double precision
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  classes  bigint[] := {schema}.acl_classes_above(question.class);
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
        from (select from {schema}.acl_object_identity
              where parent_object = any(level) and {schema}.acl_indexed(object_id_class) = question.class
              limit exact_below) child
      );
      total := total + weight * leaves;
      -- A count that was cut short says only "many".
      if leaves = exact_below then return 10 * total; end if;
      exit when total >= exact_below and leaves > 0;
      level := array(
        select id from {schema}.acl_heirs(level, classes, question.denied)
                   where not {schema}.acl_has(question.granted, id) limit exact_below
      );
      total := total + weight * cardinality(level);
    end loop;
    exit when weight = 1 or total >= exact_below;
  end loop;
  return total;
end $$;
