-- The part of open-draft.sql that reads the tree around the objects that change.

-- Locks the ACLs around those that change, for 'share', for 'update' or not at all, and gives them as they then are.
create or replace function {schema}.acl_lock_relatives(
  wanted bigint[], strength text, out ids bigint[], out parents bigint[], out types text[], out acls json[]
) returns record
language plpgsql
as $$
begin
  if cardinality(wanted) = 0 then return; end if;
  if strength = 'share' then
    perform from {schema}.acl_object_identity where id = any(wanted) order by id for share;
  elsif strength = 'update' then
    perform from {schema}.acl_object_identity where id = any(wanted) order by id for update;
  end if;
  select array_agg(id), array_agg(parent_object), array_agg(type),
         array_agg(json_build_array(type, object_id_identity::text,
                                    {schema}.acl_draft_object(id, parent_object, owner_sid, entries_inheriting)))
    into ids, parents, types, acls
  from unnest(wanted) as given (row_id),
       lateral (select o.id, o.parent_object, o.owner_sid, o.entries_inheriting, o.object_id_identity,
                       (select class::text from {schema}.acl_class where id = o.object_id_class) as type
                from {schema}.acl_object_identity o
                where o.id = given.row_id offset 0) found_acl;
end $$;

-- The parents, descendants, ancestors and type-wide ACLs that a request asks for. `targets` has the row id at each place
-- of the request, `above` the parents of those rows, and `strength` the lock for what a caller's rights come from.
create or replace function {schema}.acl_open_relatives(
  request json, targets bigint[], above bigint[], strength text, out ids bigint[], out acls json[]
) returns record
language plpgsql
as $$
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
      wanted := array(select id from {schema}.acl_find_objects(asked."parentTypes", asked."parentIds") where id is not null);
      step := {schema}.acl_lock_relatives(wanted, strength);
    elsif kind = 2 and cardinality(asked.deleted) > 0 then
      wanted := array(select child.id
                      from unnest(asked.deleted) as given (place),
                           lateral (select id from {schema}.acl_object_identity
                                    where parent_object = targets[given.place] limit asked."mostChildren") child);
      step := {schema}.acl_lock_relatives(wanted, null);
    elsif kind = 3 and cardinality(asked.cascaded) > 0 then
      wanted := array(
        with recursive subtree (id) as (
          select targets[place] from unnest(asked.cascaded) as place
          union
          select child.id
          from subtree, lateral (select id from {schema}.acl_object_identity where parent_object = subtree.id offset 0) child
        )
        select id from subtree
      );
      step := {schema}.acl_lock_relatives(wanted, 'update');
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
        select (select parent_object from {schema}.acl_object_identity where id = ancestor.id) from ancestor
      )
      select id from ancestor where id is not null
    );
    exit when cardinality(wanted) = 0;
    step := {schema}.acl_lock_relatives(wanted, strength);
    visited := visited || wanted;
    ids := ids || step.ids;
    above := step.parents;
    types := types || step.types;
    acls := acls || step.acls;
  end loop;

  if strength is not null then
    types := array(select distinct {schema}.acl_type_wide_class(type) from unnest(types) as type);
    wanted := array(select id from {schema}.acl_find_objects(types, array_fill('0'::text, array[cardinality(types)]))
                    where id is not null);
    step := {schema}.acl_lock_relatives(wanted, strength);
    ids := ids || step.ids;
    acls := acls || step.acls;
  end if;
end $$;
