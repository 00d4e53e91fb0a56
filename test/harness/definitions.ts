/** Everything that a migration defines, without the schema's name. */
export async function definitionsIn(world, schema = world.schema) {
  const rows = await world.sql(`
    with relation as (select oid from pg_class where relnamespace = '${schema}'::regnamespace)
    -- A dump leaves out the grants that equal the default.
    select pg_get_functiondef(oid) || coalesce(proacl, acldefault('f', proowner))::text as text
    from pg_proc where pronamespace = '${schema}'::regnamespace
    union all select pg_get_indexdef(indexrelid) from pg_index where indrelid in (table relation)
    union all select pg_get_triggerdef(oid) || tgenabled::text from pg_trigger where tgrelid in (table relation) and not tgisinternal
    union all select pg_get_constraintdef(oid) from pg_constraint where conrelid in (table relation)
    union all select concat_ws(' ', attrelid::regclass, attname, atttypid::regtype, attnotnull, pg_get_expr(adbin, adrelid))
              from pg_attribute left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
              where attrelid in (table relation) and attnum > 0 and not attisdropped`);
  return rows.map(({ text }) => text.replace(new RegExp(`["']${schema}["']|\\b${schema}(?=\\.)`, 'g'), '~')).sort();
}
