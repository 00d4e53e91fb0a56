-- Locks and reads what some changes concern. No rule is applied here: that is the job of src/model/editing.
--
-- The plans are kept, so they may have been made for one change on empty tables, and then be run for a million. Each
-- query therefore looks its rows up one by one through an index, and leaves the planner no join to choose. Index-only scans
-- are off because on a tiny table, reading the whole of the wrong index costs the same as searching the right one.

-- Stands for a row that does not exist. An array with nulls would be searched from its start for each subscript.
create or replace function {schema}.acl_no_row() returns bigint
language sql immutable
as $$ select -9223372036854775807 $$;

-- The row id and class of each of these objects, or nulls. Types must match exactly, whatever the column's collation.
create or replace function {schema}.acl_find_objects(types text[], ids text[])
returns table (place bigint, identity text, id bigint, class bigint)
language sql stable
as $$
  select given.place, given.identity, o.id, o.object_id_class
  from unnest(types, ids) with ordinality as given (type, identity, place)
  left join lateral (select id from {schema}.acl_class
                     where class = given.type and class::text collate "C" = given.type offset 0) c on true
  left join lateral (select id, object_id_class from {schema}.acl_object_identity
                     where object_id_identity::text collate "C" = given.identity and object_id_class + 0 = c.id
                     offset 0) o on true
$$;

-- The forms in which read-draft.ts takes an ACL's row, and an entry's.
create or replace function {schema}.acl_draft_object(id bigint, parent bigint, owner bigint, inherits boolean) returns text
language sql stable
as $$ select concat(id, ' ', parent, ' ', owner, ' ', inherits) $$;

create or replace function {schema}.acl_draft_entry(e {schema}.acl_entry) returns text
language sql stable
as $$
  select concat(e.id, ' ', {schema}.acl_entry_text(e.acl_object_identity, e.sid, e.mask, e.granting, e.ace_order,
                                                     e.audit_success, e.audit_failure, e.expires_at, e.object_role))
$$;

-- Older Spring schemas keep every id in a bigint column. A kept plan that named only the table's row type, and not the
-- table, would outlive a change to that column.
create or replace function {schema}.acl_has_numeric_ids() returns boolean
language plpgsql stable
as $$
begin
  return pg_typeof((select object_id_identity from {schema}.acl_object_identity where false))
         not in ('text'::regtype, 'varchar'::regtype);
end $$;

-- Makes the classes that are new, and gives the Java type of each one's ids, or null if it has gone again.
create or replace function {schema}.acl_make_classes(types text[], java_types text[], out stored text[], out made text[]) returns record
language plpgsql
as $$
begin
  loop
    stored := array(select (select coalesce(class_id_type, 'java.lang.Long') from {schema}.acl_class where class = given.type)
                    from unnest(types) as given (type));
    exit when made is not null or array_position(stored, null) is null;
    made := array(select type from unnest(types, stored) as given (type, java) where java is null);
    insert into {schema}.acl_class (class, class_id_type)
    select type, wanted from unnest(types, java_types, stored) as given (type, wanted, java) where java is null
    order by 1
    on conflict do nothing;
  end loop;
end $$;

-- Locks the objects that change, in order of id. `ids` and `acls` have an item for each.
create or replace function {schema}.acl_lock_targets(
  types text[], identities text[], out ids bigint[], out parents bigint[], out acls text[]
) returns record
language plpgsql
as $$
begin
  select array_agg(coalesce(o.id, {schema}.acl_no_row()) order by wanted.place), array_agg(o.parent_object),
         array_agg(case when o.id is not null
                        then {schema}.acl_draft_object(o.id, o.parent_object, o.owner_sid, o.entries_inheriting) end
                   order by wanted.place)
    into ids, parents, acls
  from (select * from {schema}.acl_find_objects(types, identities) order by id offset 0) wanted
  -- The second look at the identity drops a row that was given another during the wait.
  left join lateral (select * from {schema}.acl_object_identity
                     where id = wanted.id
                       and (object_id_class, object_id_identity::text) is not distinct from (wanted.class, wanted.identity)
                     for no key update) o on true;
end $$;

-- Those of the objects that another program has stored as a UUID in another case, as [place, stored id]; see spring.ts.
create or replace function {schema}.acl_odd_uuids(types text[], identities text[]) returns json
language plpgsql stable
as $$
begin
  return (
    select json_agg(json_build_array(given.place, odd.identity))
    from unnest(types, identities) with ordinality as given (type, identity, place),
         -- In the words of the index on such rows.
         lateral (select o.object_id_identity::text as identity from {schema}.acl_object_identity o
                  where octet_length(o.object_id_identity::text) = 36
                    and o.object_id_identity::text collate "C" <> lower(o.object_id_identity::text collate "C")
                    and lower(o.object_id_identity::text collate "C") = given.identity
                    and o.object_id_class + 0 = (select id from {schema}.acl_class where class = given.type)
                  limit 1) odd
  );
end $$;

-- The live denials on some ACLs, as [entry, whether it is a principal's]. `principals` leaves out all other principals'.
create or replace function {schema}.acl_read_denials(objects bigint[], principals bigint[]) returns json
language plpgsql stable
as $$
begin
  return (
    select json_agg(json_build_array({schema}.acl_draft_entry(denial.e), s.principal))
    from (select distinct unnest(objects)) as acl (id),
         lateral (select e from {schema}.acl_entry e
                  where e.acl_object_identity = acl.id and not e.granting and {schema}.acl_is_live(e.expires_at)
                  offset 0) denial,
         lateral (select id, principal from {schema}.acl_sid where id = (denial.e).sid offset 0) s
    where principals is null or not s.principal or s.id in (select unnest(principals))
  );
end $$;

-- Begins a write, and takes its locks in the order of write.ts. draft-request.ts describes the request, and
-- read-draft.ts the result.
--
-- With a `guess`, it also saves the guess's difference, provided that what it reads under the locks is exactly what
-- that was worked out from.
create or replace function {schema}.acl_open_draft(request text, guess text) returns text
language plpgsql
set plan_cache_mode = force_generic_plan set jit = off
set enable_seqscan = off set enable_bitmapscan = off set enable_indexonlyscan = off
as $$
declare
  start        json := {schema}.acl_start_write();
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

  if asked."locksTree" then perform {schema}.acl_take_locks('{tree}'); end if;
  if cardinality(asked.names) > 0 then
    sid_ids := {schema}.acl_lock_sids(asked.principals, asked.names, asked.needed);
  end if;
  -- After the others, which may have made the caller's own SID.
  if asked.authorities is not null then
    subject := {schema}.acl_lock_subject(asked."callerName", asked.authorities);
    subject_ids := array(select unnest(subject[:][1:1]));
  end if;
  classes := {schema}.acl_make_classes(
    asked.classes, case when settings ->> 'semantics' = 'spring' then asked."springJavaTypes" else asked."javaTypes" end);

  targets := {schema}.acl_lock_targets(asked.types, asked.ids);
  read_ids := array_remove(targets.ids, {schema}.acl_no_row());
  if asked.relatives is not null then
    relatives := {schema}.acl_open_relatives(asked.relatives, targets.ids, targets.parents,
                                               case when subject is not null then 'share' end);
    read_ids := read_ids || relatives.ids;
    other_acls := relatives.acls;
  end if;
  if asked."mayBeUuids" then odd_uuids := {schema}.acl_odd_uuids(asked.types, asked.ids); end if;

  if read_ids is not null and current_setting('transaction_isolation') not like 'read%' then
    perform {schema}.acl_require_unchanged(read_ids::text[] || case when subject is not null then '{type-wide}'::text[] end);
  end if;

  if cardinality(asked."pairObjects") > 0 then
    pair_objects := targets.ids;
    pair_sids := array_replace(sid_ids, null, {schema}.acl_no_row());
    entries := array(
      select {schema}.acl_draft_entry(e)
      from unnest(asked."pairObjects", asked."pairSids") as pair (object, sid),
           lateral (select e from {schema}.acl_entry e
                    where e.sid = pair_sids[pair.sid]
                      and {schema}.acl_indexed(e.acl_object_identity) = pair_objects[pair.object]
                    offset 0) found_entry
    );
  end if;
  if subject is not null then
    entries := entries || array(select {schema}.acl_draft_entry(e) from {schema}.acl_entry e
                                where e.sid = any(subject_ids) and {schema}.acl_indexed(e.acl_object_identity) = any(read_ids));
  end if;
  if asked.denials is not null then
    denials := {schema}.acl_read_denials(read_ids, case when asked.denials = 'named' then sid_ids || subject_ids end);
  end if;

  if guess is not null then
    select * into guessed from json_to_record(guess::json) as fields (settings text, targets text[], entries text[], difference json);
    is_saved := (guessed.settings, guessed.targets, guessed.entries) is not distinct from (settings::text, targets.acls, entries)
                and odd_uuids is null;
    if is_saved and guessed.difference is not null then
      perform {schema}.acl_save_draft(guessed.difference::text, sid_ids[1]);
    end if;
  end if;

  return json_build_object(
    'start', start, 'isSaved', is_saved, 'now', extract(epoch from clock_timestamp()) * 1000,
    'sids', sid_ids::text[], 'subject', subject,
    'javaTypes', classes.stored, 'newClasses', classes.made, 'hasNumericIds', {schema}.acl_has_numeric_ids(),
    'targets', targets.acls, 'relatives', other_acls, 'oddUuids', odd_uuids, 'entries', entries, 'denials', denials
  );
end $$;

-- What acl_open_draft is likely to read for a change to one SID's entries on one object. It locks no row.
-- The argument is JSON in hexadecimal, because it has to be written into the statement; see connection/atomic.ts.
create or replace function {schema}.acl_preview_draft(request text) returns text
language plpgsql stable
set plan_cache_mode = force_generic_plan set jit = off
set enable_seqscan = off set enable_bitmapscan = off set enable_indexonlyscan = off
as $$
declare
  asked    jsonb := convert_from(decode(request, 'hex'), 'UTF8');
  settings text;
  preview  text;
begin
  -- First, as in every write, so that this holds no other table while it waits for a migration.
  select value into settings from {schema}.acl_settings where singleton;
  select json_build_object(
    'settings', settings,
    'now', extract(epoch from statement_timestamp()) * 1000,
    'sids', array[s.id::text],
    'hasNumericIds', {schema}.acl_has_numeric_ids(),
    'targets', array[case when o.id is not null
                          then {schema}.acl_draft_object(o.id, o.parent_object, o.owner_sid, o.entries_inheriting) end],
    'entries', array(select {schema}.acl_draft_entry(e) from {schema}.acl_entry e
                     where e.sid = s.id and {schema}.acl_indexed(e.acl_object_identity) = o.id)
  ) into preview
  from (select (select id from {schema}.acl_sid
                where sid = asked ->> 'name' and principal is not distinct from (asked ->> 'kind' = 'principal')) as id
        offset 0) s
  left join (select * from {schema}.acl_object_identity
             where object_id_identity::text collate "C" = asked ->> 'id'
               and object_id_class + 0 = (select id from {schema}.acl_class where class = asked ->> 'type')
             offset 0) o on true;
  return preview;
exception when serialization_failure or deadlock_detected then
  -- Even a read can lose a race, and this one is not tried again. The write can do without it.
  return null;
end $$;
