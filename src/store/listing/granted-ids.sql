-- Finds every object that a question grants, by walking down the tree from the caller's entries.

-- The classes whose objects can be ancestors of an object of this class.
create or replace function {schema}.acl_classes_above(class bigint) returns bigint[]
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

-- The children of these parents that inherit from them, and are of one of these classes.
create or replace function {schema}.acl_inheriting_children(parents bigint[], classes bigint[])
returns table (id bigint, identity text, number bigint, uuid uuid)
language sql stable parallel restricted
as $$
  select id, object_id_identity::text, {schema}.acl_integer(object_id_identity::text), {schema}.acl_uuid(object_id_identity::text)
  from {schema}.acl_object_identity
  where object_id_class = any(classes) and {schema}.acl_indexed(parent_object) = any(parents)
    and parent_object is not null and entries_inheriting
$$;

-- The same, less those whose own entries deny.
create or replace function {schema}.acl_undenied_children(parents bigint[], classes bigint[], denied bigint[])
returns table (id bigint, identity text, number bigint, uuid uuid)
language sql stable parallel restricted
as $$ select * from {schema}.acl_inheriting_children(parents, classes) where id not in (select unnest(denied)) $$;

-- The object ids of those of these ACLs that are of one class.
create or replace function {schema}.acl_ids_of_class(objects bigint[], class bigint)
returns table (identity text, number bigint, uuid uuid)
language sql stable parallel restricted
as $$
  select object_id_identity::text, {schema}.acl_integer(object_id_identity::text), {schema}.acl_uuid(object_id_identity::text)
  from {schema}.acl_object_identity
  where id = any(objects) and object_id_class + 0 = class
$$;

-- The row ids of the granted ACLs that may have children of the question's class, or further descendants. The walk down
-- stops at each ACL whose own entries settle the question, so it meets each ACL once and cannot go round a cycle.
-- If it finds more than `most` below the caller's entries, it gives null.
create or replace function {schema}.acl_granted_parents(question {schema}.acl_prepared_question, most integer default null)
returns bigint[]
language plpgsql stable parallel restricted
as $$
declare
  classes bigint[] := {schema}.acl_classes_above(question.class);
  level   bigint[] := question.granted;
  parents bigint[] := '{}';
begin
  for depth in 1..999 loop
    exit when level = '{}';
    parents := parents || level;
    level := array(select id from {schema}.acl_undenied_children(level, classes, question.denied)
                   where not {schema}.acl_sorted_contains(question.granted, id) limit most + 1);
    most := most - cardinality(level);
    if most < 0 then return null; end if;
  end loop;
  return parents;
end $$;

-- The ids of the ACLs of the question's class that are granted by their own entries, or through one of `parents`. Some
-- come twice. Each is given as text, and as a number or a UUID if it is one.
create or replace function {schema}.acl_granted_ids(question {schema}.acl_prepared_question, parents bigint[])
returns table (identity text, number bigint, uuid uuid)
language sql stable parallel restricted
as $$
  select * from {schema}.acl_ids_of_class(question.granted, question.class)
  union all
  select identity, number, uuid from {schema}.acl_undenied_children(parents, array[question.class], question.denied)
$$;

-- This and the next two give the id of every granted ACL of the class, some of them twice.
create or replace function {schema}.acl_text_ids(question {schema}.acl_prepared_question) returns text[]
language plpgsql stable parallel restricted cost 1
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  parents bigint[] := {schema}.acl_granted_parents(question);
begin
  if question.type_wide then
    return array(select object_id_identity::text from {schema}.acl_object_identity where object_id_class = question.class);
  end if;
  return array(select identity from {schema}.acl_granted_ids(question, parents));
end $$;

create or replace function {schema}.acl_uuid_ids(question {schema}.acl_prepared_question) returns uuid[]
language plpgsql stable parallel restricted cost 1
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  parents bigint[] := {schema}.acl_granted_parents(question);
begin
  if question.type_wide then
    return array_remove(array(select {schema}.acl_uuid(unnest({schema}.acl_text_ids(question)))), null);
  end if;
  return array_remove(array(select uuid from {schema}.acl_granted_ids(question, parents)), null);
end $$;

create or replace function {schema}.acl_integer_ids(question {schema}.acl_prepared_question) returns bigint[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
declare
  parents bigint[] := {schema}.acl_granted_parents(question);
begin
  if question.type_wide then
    return array_remove(array(select {schema}.acl_integer(unnest({schema}.acl_text_ids(question)))), null);
  end if;
  -- An index would sort them too, and takes four times as long to.
  return array_remove(array(select number from {schema}.acl_granted_ids(question, parents) order by 1), null);
end $$;

-- The same ids as sorted edges: an id is granted if an odd number of edges is at or below it. For a million serial
-- ids that is far smaller than a hash table, and faster to build and to search.
create or replace function {schema}.acl_integer_edges(question {schema}.acl_prepared_question) returns bigint[]
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
-- The planner expects a handful of children, and would sort them instead of hashing.
set enable_sort = off
as $$
declare
  parents    bigint[] := {schema}.acl_granted_parents(question);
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
      from (select number from {schema}.acl_inheriting_children(parents, array[question.class]) offset 0) child
      group by 1
      union all
      select number >> 6, 1::bigint << (number & 63)::integer, 0 from {schema}.acl_ids_of_class(question.granted, question.class)
      union all
      select number >> 6, 0, 1::bigint << (number & 63)::integer from {schema}.acl_ids_of_class(question.denied, question.class)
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
