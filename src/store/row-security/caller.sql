-- Who is asking, for the policies and for programs in other languages. docs/reference/row-security.md describes
-- acl_act_as and acl_has_permission, which are public API.

-- Each ACL schema has a caller of its own.
create or replace function {schema}.acl_caller_setting() returns text
language sql immutable parallel safe
as $$ select 'kysely_acl.caller_' || to_hex(hashtext({schema_name})) $$;

-- { name, authorities }, or null. The value names its transaction, so one that was set for a whole session never counts.
create or replace function {schema}.acl_caller() returns jsonb
language plpgsql stable parallel restricted
as $$
declare
  caller jsonb := nullif(current_setting({schema}.acl_caller_setting(), true), '');
begin
  return case when (caller -> 'since')::numeric = extract(epoch from transaction_timestamp()) then caller end;
end $$;

-- Says who is asking until the transaction ends. A null name is anonymous. It runs with its caller's rights, to learn
-- whether the policies apply to that role.
create or replace function {schema}.acl_act_as(name text, authorities text[] default '{}') returns void
language plpgsql
set search_path = pg_catalog, pg_temp
as $$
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
    from jsonb_each({schema}.acl_tracking() -> 'tables') listed (type, tracked)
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

  perform set_config({schema}.acl_caller_setting(),
                     json_build_object('name', name, 'authorities', authorities,
                                       'since', extract(epoch from transaction_timestamp()))::text, true),
          set_config('kysely_acl.author', coalesce(name, ''), true);
end $$;

-- The caller's questions for a permission or role: one for each bit, and all must be granted. With no caller it is null.
-- The name is looked up now, so a policy follows a role that is redefined.
create or replace function {schema}.acl_caller_questions(type text, permission text, most_entries integer)
returns {schema}.acl_prepared_question[]
language plpgsql stable parallel restricted security definer
set search_path = pg_catalog, pg_temp
as $$
declare
  caller      jsonb := {schema}.acl_caller();
  wanted      text := lower(permission collate "C");
  mask        bigint := '{"read": 1, "write": 2, "create": 4, "delete": 8, "administration": 16, "admin": 16}'::jsonb ->> wanted;
  settings    jsonb;
  authorities text[];
  questions   {schema}.acl_prepared_question[];
begin
  if caller is null then return null; end if;
  select value, array(select jsonb_array_elements_text(caller -> 'authorities')) into settings, authorities from {schema}.acl_settings;
  if mask is null then
    select value into mask from jsonb_each_text((settings -> 'permissions') || coalesce(settings -> 'roles', '{}'))
    where lower(key collate "C") = wanted;
    if not found then raise exception '% is not a permission or a role.', to_json(permission) using errcode = 'KA001'; end if;
  end if;
  while mask <> 0 loop
    questions := questions || {schema}.acl_question_for(
      {schema_version}, caller ->> 'name', authorities, concat(settings ->> 'semantics', ' ', settings ->> 'redefinitions'),
      array[(mask & -mask)::bit(32)::integer], type, most_entries);
    mask := mask & (mask - 1);
  end loop;
  return questions;
end $$;

-- Whether the caller has the permission on one object. With no caller it is false.
create or replace function {schema}.acl_has_permission(type text, id text, permission text) returns boolean
language plpgsql stable parallel restricted security definer
set search_path = pg_catalog, pg_temp
as $$
begin
  if (length(id) between 1 and 500 and not starts_with(type, 'kysely-acl:every:')) is not true then return false; end if;
  return {schema}.acl_allows_all({schema}.acl_caller_questions(type, permission, 0), {schema}.acl_canonical(id));
end $$;
