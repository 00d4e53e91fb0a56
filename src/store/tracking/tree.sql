-- Parents and children of tracked rows. The locks are rows of acl_lock; see src/store/writing/locks.sql.

-- Both a new parent and a child that misses it take this lock. Otherwise neither might see the other.
create or replace function {schema}.acl_parent_lock(class bigint, identity text) returns text
language sql immutable parallel safe
as $$ select 'parent ' || class::text || ' ' || identity $$;

-- Fails if there is a cycle or over 1,000 levels above these parents' children, or at or below the moved ACLs.
-- It meets each ACL once: up to the roots, and from there down again.
create or replace function {schema}.acl_check_tree(parents bigint[], moved bigint[]) returns void
language plpgsql
as $$
declare
  level    bigint[];
  unrooted bigint;
  too_deep bigint;
begin
  if moved is not null then
    parents := parents || array(
      with recursive below (id, parent) as (
        select id, parent_object from {schema}.acl_object_identity where id = any(moved) and parent_object is not null
        union
        select o.* from below, lateral (select id, parent_object from {schema}.acl_object_identity
                                        where parent_object = below.id offset 0) o
      )
      select distinct parent from below
    );
  end if;
  -- Most trees are shallow, and this much is quicker to find out.
  level := parents;
  for depth in 1..12 loop
    level := array(select parent_object from {schema}.acl_object_identity where id = any(level) and parent_object + 0 is not null);
    if level = '{}' then return; end if;
  end loop;

  with recursive above (id, parent) as (
    select id, parent_object from {schema}.acl_object_identity where id = any(parents)
    union
    select o.* from above, lateral (select id, parent_object from {schema}.acl_object_identity where id = above.parent offset 0) o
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
    raise exception 'The parents of % would form a cycle. Choose another parent.', {schema}.acl_shown(unrooted)
      using errcode = 'KA003';
  elsif too_deep is not null then
    raise exception 'The tree below % would be over 1000 levels deep. Use a higher parent.', {schema}.acl_shown(too_deep)
      using errcode = 'KA004';
  end if;
end $$;

create or replace function {schema}.acl_shown(object bigint) returns text
language sql stable
as $$
  select class || ':' || object_id_identity
  from {schema}.acl_object_identity o join {schema}.acl_class c on c.id = object_id_class
  where o.id = object
$$;

-- Takes their children from ACLs that are about to lose their names. Those whose rows name the parent wait for it.
-- When the ACLs go altogether, so do the children among them, and all others lose their parent.
create or replace function {schema}.acl_release_children(objects bigint[], is_final boolean) returns void
language plpgsql
as $$
declare
  following bigint[] := array(select id from {schema}.acl_class where {schema}.acl_tracking() -> 'tables' -> class ? 'parentTypes');
  children  bigint[] := array(
    select id from {schema}.acl_object_identity
    where parent_object = any(objects)
      and case when is_final then id not in (select unnest(objects)) else object_id_class + 0 = any(following) end
    order by id
    for no key update
  );
begin
  if children <> '{}' then
    insert into {schema}.acl_orphan
    select c.id, p.*
    from {schema}.acl_object_identity c,
         lateral (select object_id_class, object_id_identity from {schema}.acl_object_identity where id = c.parent_object offset 0) p
    where c.id = any(children) and c.object_id_class + 0 = any(following)
    on conflict (child) do update set parent_class = excluded.parent_class, parent_identity = excluded.parent_identity;
    update {schema}.acl_object_identity set parent_object = null where id = any(children);
  end if;

  delete from {schema}.acl_lock
  where name = any(array(
    select {schema}.acl_parent_lock(object_id_class, object_id_identity) from {schema}.acl_object_identity o
    where id = any(objects)
      and not exists (select from {schema}.acl_orphan
                      where parent_identity = o.object_id_identity collate "C" and parent_class = o.object_id_class offset 0)
  ));
end $$;

-- Gives ACLs that have just got their names the children that wait for them, and returns those.
create or replace function {schema}.acl_gather_children(type text, identities text[]) returns bigint[]
language plpgsql
as $$
declare
  class    bigint := {schema}.acl_class_id(type);
  children bigint[];
  claimed  text;
begin
  perform {schema}.acl_take_locks(array(select {schema}.acl_parent_lock(class, unnest(identities))));
  select array_agg(child), min(parent_identity) into children, claimed
  from {schema}.acl_orphan where parent_identity = any(identities) and parent_class + 0 = class;
  if children is null then return null; end if;

  -- Whoever inserts the parent would own it, and so gain all that is below it.
  if {schema}.acl_tracking() -> 'tables' -> type ? 'admin' and {schema}.acl_caller() is not null then
    raise insufficient_privilege
      using message = format('Row security does not allow a new %s:%s while rows name it as their parent.', type, claimed);
  end if;
  if {schema}.acl_tracking() -> 'tables' -> type -> 'mayCycle' is distinct from 'false' then
    perform {schema}.acl_take_locks('{tree}');
  end if;
  perform from {schema}.acl_object_identity where id = any(children) order by id for no key update;
  -- Again, since a child may have been moved while this waited for it.
  children := array(select child from {schema}.acl_orphan where parent_identity = any(identities) and parent_class + 0 = class);
  update {schema}.acl_object_identity o
  set parent_object = (select p.id from {schema}.acl_orphan w, {schema}.acl_named(class, w.parent_identity) p where w.child = o.id)
  where id = any(children);
  delete from {schema}.acl_orphan where child = any(children);
  return children;
end $$;

-- On acl_object_identity, so that it also serves a parent whose type is not tracked, whoever makes its ACL.
create or replace function {schema}.acl_parents_came() returns trigger
language plpgsql security definer
set search_path = pg_catalog, pg_temp set plan_cache_mode = force_generic_plan set enable_seqscan = off
set enable_bitmapscan = off set jit = off
as $$
declare
  came  record;
  moved bigint[];
begin
  if tg_table_schema <> {schema_name} then raise insufficient_privilege; end if;
  if tg_op = 'TRUNCATE' then
    delete from {schema}.acl_orphan;
    return null;
  end if;
  if current_query() is null and current_setting('session_replication_role') = 'replica' then return null; end if;
  for came in
    select class::text, array(select object_id_identity::text from new_rows where object_id_class = c.id) as identities
    from {schema}.acl_class c
    where class = any(array(select jsonb_array_elements_text({schema}.acl_tracking() -> 'parentTypes')))
  loop
    continue when came.identities = '{}';
    moved := moved || {schema}.acl_gather_children(came.class, came.identities);
  end loop;
  if moved is not null then perform {schema}.acl_check_tree(null, moved); end if;
  return null;
end $$;
