-- What a plan is chosen by. None of it has any part in an answer.

-- About how many ACLs a walk down the tree would meet: [in all, before it reaches the leaves]. Wide levels are sampled,
-- but a result below `exact_below` is always counted, because one huge folder can hide among many small ones.
create or replace function {schema}.acl_estimate(question {schema}.acl_prepared_question, exact_below integer) returns bigint[]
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
        from (select from {schema}.acl_inheriting_children(level, array[question.class]) limit exact_below) child
      );
      total := total + weight * leaves;
      -- A count that was cut short says only "many".
      if leaves = exact_below then return array[10 * total, above]; end if;
      exit when total >= exact_below and leaves > 0;
      level := array(
        select id from {schema}.acl_undenied_children(level, classes, question.denied)
        where not {schema}.acl_sorted_contains(question.granted, id) limit exact_below
      );
      total := total + weight * cardinality(level);
      above := above + weight * cardinality(level);
    end loop;
    exit when weight = 1 or total >= exact_below;
  end loop;
  return array[total, above];
end $$;

-- Into how many partitions this column alone splits a table, or 0. A query need not name the schema, so the table is a guess.
create or replace function {schema}.acl_count_partitions(schema_name text, table_name text, column_name text) returns integer
language plpgsql stable parallel restricted
as $$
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

-- What a plan depends on apart from the caller; probe.ts describes the fields. In a function, its query is planned only once.
create or replace function {schema}.acl_survey(schema_name text, table_name text, column_name text) returns json
language plpgsql stable parallel restricted
set plan_cache_mode = force_generic_plan
as $$
begin
  return json_build_object(
    'objects', (select reltuples from pg_catalog.pg_class
                where oid = (select typrelid from pg_catalog.pg_type where oid = pg_typeof(null::{schema}.acl_object_identity))),
    'partitions', case when exists (select from pg_catalog.pg_class where relname = table_name::name and relkind = 'p')
                    then {schema}.acl_count_partitions(schema_name, table_name, column_name) else 0 end,
    'version', current_setting('server_version_num')::integer,
    'hasTypeWide', exists (select from {schema}.acl_class where starts_with(class collate "C", {schema}.acl_type_wide_class(''))),
    'settings', (select value::text from {schema}.acl_settings where singleton));
end $$;
