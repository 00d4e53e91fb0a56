-- Makes ACLs agree with their rows. The rows are read as they are now, and not as a statement wrote them, so the order in
-- which triggers fire, cascades and the application's own triggers included, cannot leave an ACL behind its row.

create or replace function {schema}.acl_require_usable(type text, given {schema}.acl_tracked_row[]) returns void
language plpgsql
as $$
declare
  needs_owner boolean := {schema}.acl_tracking() -> 'tables' -> type ? 'needsOwner';
  one         {schema}.acl_tracked_row;
begin
  foreach one in array given loop
    if length(one.identity) not between 1 and 500 then
      perform {schema}.acl_refuse_row(type, one.identity, 'an id has from 1 to 500 characters');
    elsif length(one.owner) > 500 then
      perform {schema}.acl_refuse_row(type, one.identity, 'the name of an owner has at most 500 characters');
    elsif one.owner is null and needs_owner then
      perform {schema}.acl_refuse_row(type, one.identity, 'Spring could not read it without an owner');
    end if;
  end loop;
  if cardinality(given) > 1 then perform {schema}.acl_require_distinct(type, given); end if;
end $$;

-- The row ids of the rows' owners, by name. It makes those that are new, and keeps all from being renamed or removed.
create or replace function {schema}.acl_hold_owners(given {schema}.acl_tracked_row[]) returns jsonb
language plpgsql
as $$
declare
  owners  jsonb;
  missing text[];
begin
  loop
    select jsonb_object_agg(name, s.id), array_agg(name) filter (where s.id is null) into owners, missing
    from (select distinct owner from unnest(given) where owner is not null) named (name)
    -- With the cast, no plan that was made for an empty table can go through all principals for each name.
    left join lateral (select id from {schema}.acl_sid where sid = name and principal::integer = 1 offset 0 for key share) s on true;
    if missing is null then return owners; end if;
    insert into {schema}.acl_sid (principal, sid) select true, unnest(missing) order by 2 on conflict do nothing;
  end loop;
end $$;

create or replace function {schema}.acl_key(type text, identity text) returns text
language sql immutable parallel safe
as $$ select length(type)::text || ' ' || type || identity $$;

-- The row ids of the rows' parents by acl_key, apart from those in `fresh`. It keeps them from being deleted or renamed.
-- A parent that has no ACL is null, and cannot get one before this transaction ends.
create or replace function {schema}.acl_hold_parents(given {schema}.acl_tracked_row[], fresh jsonb) returns jsonb
language plpgsql
as $$
declare
  parents jsonb;
  missing text[];
  awaited text[];
begin
  loop
    select jsonb_object_agg({schema}.acl_key(type, identity), p.id),
           array_agg({schema}.acl_parent_lock(class, identity) order by class, identity) filter (where p.id is null)
      into parents, missing
    from (select *, {schema}.acl_class_id(type)
          from (select distinct parent_type, parent_identity from unnest(given) offset 0) named (type, identity)
          where length(identity) between 1 and 500 and not fresh ? {schema}.acl_key(type, identity)
          offset 0) named (type, identity, class)
    left join lateral (select id from {schema}.acl_object_identity
                       where object_id_identity::text collate "C" = identity and object_id_class + 0 = class
                       offset 0 for key share) p on true;
    if missing is null or missing = awaited then return coalesce(parents, '{}'); end if;
    -- This may wait for whoever is making one of them, so they are looked for again.
    perform {schema}.acl_take_locks(missing);
    awaited := missing;
  end loop;
end $$;

-- The rows, with the row ids that acl_hold_owners and acl_hold_parents gave. `objects` also has those of new ACLs.
create or replace function {schema}.acl_resolved(type text, given {schema}.acl_tracked_row[], objects jsonb, owners jsonb)
returns table (identity text, id bigint, parent bigint, owner bigint, inherits boolean)
language sql immutable
as $$
  select identity, (objects ->> {schema}.acl_key(type, identity))::bigint,
         (objects ->> {schema}.acl_key(parent_type, parent_identity))::bigint, (owners ->> owner)::bigint, inherits
  from unnest(given)
$$;

-- Makes the ACLs whose ids are in `fresh`, and gives their parents.
create or replace function {schema}.acl_make(type text, given {schema}.acl_tracked_row[], fresh jsonb, objects jsonb, owners jsonb)
returns bigint[]
language plpgsql
as $$
declare
  class   bigint := {schema}.acl_class_id(type);
  parents bigint[];
begin
  with made as (
    insert into {schema}.acl_object_identity (id, object_id_class, object_id_identity, parent_object, owner_sid, entries_inheriting)
    overriding system value
    select id, class, identity, parent, owner, coalesce(inherits, true)
    from {schema}.acl_resolved(type, given, objects, owners)
    where fresh ? {schema}.acl_key(type, identity)
    returning parent_object
  )
  select array_agg(distinct parent_object) into parents from made where parent_object is not null;
  return parents;
end $$;

-- Corrects the ACLs that the rows have, and gives those that it moved.
create or replace function {schema}.acl_correct(type text, given {schema}.acl_tracked_row[], objects jsonb, owners jsonb)
returns bigint[]
language plpgsql
as $$
declare
  tracked jsonb := {schema}.acl_tracking() -> 'tables' -> type;
  class   bigint := {schema}.acl_class_id(type);
  wrong   record;
begin
  select array_agg(id) as ids, array_agg(parent) as parents, array_agg(owner) as owners, array_agg(inherits) as inherits,
         array_agg(id) filter (where parent is distinct from parent_object) as moved
    into wrong
  from (select o.*, case when tracked ? 'parentTypes' then r.parent else o.parent_object end as parent,
               case when tracked ? 'owner' then r.owner else o.owner_sid end as owner,
               coalesce(r.inherits, o.entries_inheriting) as inherits
        from {schema}.acl_resolved(type, given, objects, owners) r, {schema}.acl_named(class, r.identity) o
        offset 0) both_sides
  where (parent, owner, inherits) is distinct from (parent_object, owner_sid, entries_inheriting);
  if wrong.ids is null then return null; end if;

  if wrong.moved is not null and (tracked -> 'mayCycle')::boolean then perform {schema}.acl_take_locks('{tree}'); end if;
  -- Planned anew each time, since one statement changes one row and the next a million.
  execute $q$
    update {schema}.acl_object_identity o set parent_object = n.parent, owner_sid = n.owner, entries_inheriting = n.inherits
    from unnest($1, $2, $3, $4) n (id, parent, owner, inherits)
    where o.id = n.id $q$
  using wrong.ids, wrong.parents, wrong.owners, wrong.inherits;
  return wrong.moved;
end $$;

-- Makes or corrects the ACLs of these rows, which this transaction has written or locked. `moved` is for acl_check_tree.
-- If the rows `are_new`, an ACL that one of them has is that of another transaction's row, and making it again fails.
create or replace function {schema}.acl_follow(type text, given {schema}.acl_tracked_row[], are_new boolean, moved bigint[])
returns void
language plpgsql
as $$
declare
  tracked   jsonb := {schema}.acl_tracking() -> 'tables' -> type;
  generator regclass := {schema}.acl_tracking() ->> 'sequence';
  class_id  bigint := case when not are_new then {schema}.acl_class_id(type) end;
  owners    jsonb;
  existing  bigint[];
  fresh     jsonb;
  held      jsonb := '{}';
  parents   bigint[];
begin
  perform {schema}.acl_require_usable(type, given);
  -- Locks go in the order of every other write: the tree, SIDs, and then ACLs.
  if not are_new and tracked ? 'parentTypes' and (tracked -> 'mayCycle')::boolean then
    perform from unnest(given) r, {schema}.acl_named(class_id, r.identity) o
    where (select {schema}.acl_key((select class from {schema}.acl_class where id = object_id_class), object_id_identity)
           from {schema}.acl_object_identity where id = o.parent_object) is distinct from {schema}.acl_key(parent_type, parent_identity)
    limit 1;
    if found then perform {schema}.acl_take_locks('{tree}'); end if;
  end if;
  if tracked ? 'owner' then owners := {schema}.acl_hold_owners(given); end if;

  -- With the ids drawn first, parents and children go in together.
  select coalesce(jsonb_object_agg({schema}.acl_key(type, identity), nextval(generator)) filter (where o.id is null), '{}'),
         array_agg(o.id) filter (where o.id is not null)
    into fresh, existing
  from unnest(given)
  left join lateral (select id from {schema}.acl_object_identity
                     where not are_new and object_id_identity::text collate "C" = identity and object_id_class + 0 = class_id
                     offset 0 for no key update) o on true;
  if tracked ? 'parentTypes' then held := {schema}.acl_hold_parents(given, fresh); end if;
  -- Before a new ACL could gather them.
  if existing is not null then delete from {schema}.acl_orphan where child = any(existing); end if;

  if fresh = '{}' then
    null;
  elsif are_new or not {schema}.acl_keeps_snapshot() then
    parents := {schema}.acl_make(type, given, fresh, fresh || held, owners);
  else
    begin
      parents := {schema}.acl_make(type, given, fresh, fresh || held, owners);
    exception when unique_violation then
      raise serialization_failure using message = 'could not serialize access: the row was adopted after this transaction began';
    end;
  end if;
  if existing is not null then moved := moved || {schema}.acl_correct(type, given, fresh || held, owners); end if;

  if held @? '$.* ? (@ == null)' then
    class_id := {schema}.acl_class_id(type);
    insert into {schema}.acl_orphan
    select o.id, {schema}.acl_class_id(r.parent_type), r.parent_identity
    from unnest(given) r, {schema}.acl_named(class_id, r.identity) o
    where held -> {schema}.acl_key(r.parent_type, r.parent_identity) = 'null';
  end if;
  if parents is not null or moved is not null then perform {schema}.acl_check_tree(parents, moved); end if;
end $$;
