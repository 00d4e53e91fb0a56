-- Writes the difference that save-draft.ts has worked out, and gives the row ids of the new ACLs. `only_sid` is the SID
-- of the new entries that name none.
create or replace function {schema}.acl_save_draft(difference text, only_sid bigint) returns text
language plpgsql
set plan_cache_mode = force_generic_plan set enable_seqscan = off set enable_bitmapscan = off set jit = off
as $$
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
    generator := {schema}.acl_object_sequence();
    made_ids := array(select nextval(generator) from generate_series(1, json_array_length(given.made)));
  end if;
  row_ids := made_ids || given.known;

  if given.made is not null then
    insert into {schema}.acl_object_identity
      (id, object_id_class, object_id_identity, parent_object, owner_sid, entries_inheriting)
    overriding system value
    select row_ids[n.place], c.id,
           -- This gives the id the column's type, which is bigint in older Spring schemas.
           (json_populate_record(null::{schema}.acl_object_identity,
                                 json_build_object('object_id_identity', n.identity))).object_id_identity,
           row_ids[n.parent], n.owner, n.inherits
    from rows from (json_to_recordset(given.made) as (type text, identity text, parent integer, owner bigint, inherits boolean))
           with ordinality as n (type, identity, parent, owner, inherits, place),
         lateral (select id from {schema}.acl_class where class = n.type and class::text collate "C" = n.type offset 0) c
    order by 2, 3
    on conflict (object_id_class, object_id_identity) do nothing;
    get diagnostics inserted = row_count;
    if inserted <> cardinality(made_ids) then raise unique_violation using message = 'one of them was made meanwhile'; end if;
  end if;

  if given.locks is not null then perform {schema}.acl_take_locks(given.locks); end if;

  -- The two updates are planned each time, since a kept plan might join in a way that suits only a small table.
  if given.changed is not null then
    execute $q$
      update {schema}.acl_object_identity o
      set parent_object = case when c.moved then $2[c.parent] else o.parent_object end,
          owner_sid = c.owner, entries_inheriting = c.inherits
      from json_to_recordset($1) as c (id bigint, moved boolean, parent integer, owner bigint, inherits boolean)
      where o.id = c.id $q$
    using given.changed, row_ids;
  end if;
  if given.removed is not null then delete from {schema}.acl_entry where id = any(given.removed); end if;
  if given.cleared is not null then delete from {schema}.acl_entry where acl_object_identity = any(given.cleared); end if;
  if given.deleted is not null then
    delete from {schema}.acl_lock where name = any(given.deleted::text[]);
    delete from {schema}.acl_object_identity where id = any(given.deleted);
  end if;
  if given.narrowed is not null then
    execute $q$
      update {schema}.acl_entry e set mask = n.mask
      from json_to_recordset($1) as n (id bigint, mask integer)
      where e.id = n.id $q$
    using given.narrowed;
  end if;

  if given.added is not null then
    -- Not within the insert, where each search would pass over the entries that went in before it.
    next_orders := array_fill(0, array[cardinality(made_ids)]) || array(
      select coalesce((select ace_order + 1 from {schema}.acl_entry
                       where acl_object_identity = acl.id order by ace_order desc limit 1), 0)
      from unnest(given.known) as acl (id)
    );
    insert into {schema}.acl_entry
      (acl_object_identity, ace_order, sid, mask, granting, audit_success, audit_failure, expires_at, object_role)
    select row_ids[n.acl], next_orders[n.acl] + n.place, coalesce(n.sid, only_sid), n.mask, n.granting,
           n.success is true, n.failure is true, n.expires, n.role
    from json_to_recordset(given.added) as n (acl integer, place integer, sid bigint, mask integer, granting boolean,
                                              success boolean, failure boolean, expires timestamptz, role text);
  end if;

  -- The rest of the caller's transaction is not this author's doing.
  if given.author <> '' then perform set_config('kysely_acl.author', coalesce(author_before, ''), true); end if;
  return made_ids::text;
end $$;
