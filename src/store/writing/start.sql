-- What a write must know before anything else; see write.ts. Reading acl_settings first is what lets a lock-out wait for it.
create or replace function {schema}.acl_start_write() returns json
language plpgsql
as $$
declare
  settings text;
begin
  select value into settings from {schema}.acl_settings;
  return json_build_object(
    'settings', settings,
    'now', extract(epoch from statement_timestamp()) * 1000,
    'xid', pg_current_xact_id()::text,
    'snapshot', pg_current_snapshot()::text,
    'isolation', current_setting('transaction_isolation'),
    'unflushed', current_setting('synchronous_commit') = 'off',
    'before', json_build_object('kysely_acl.author', current_setting('kysely_acl.author', true),
                                'array_nulls', current_setting('array_nulls')),
    'exact', set_config('kysely_acl.exact_history', 'on', true)
  );
end $$;
