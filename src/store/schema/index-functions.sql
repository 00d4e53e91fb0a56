-- Indexes are built on these, so their results must never change.

-- Returns its argument. Its declared cost is so high that the planner always uses the index on this expression. Plans
-- are made for the average SID, so otherwise a role with a million entries would have them all read and filtered.
create or replace function {schema}.acl_indexed(id bigint) returns bigint
language plpgsql immutable parallel safe cost 100000
as $$ begin return id; end $$;

-- An id as a number, or null if it is not exactly how a bigint is written.
create or replace function {schema}.acl_integer(id text) returns bigint
language plpgsql immutable parallel safe cost 1
as $$
begin
  return case
    -- Most ids, without the cost of a regular expression.
    when octet_length(id) < 19 and id collate "C" >= '1' and octet_length(ltrim(id, '0123456789')) = 0 then id::bigint
    when id collate "C" !~ '^(0|-?[1-9][0-9]{0,18})$' then null
    when id::numeric between -9223372036854775808 and 9223372036854775807 then id::bigint
  end;
end $$;

-- An id as a UUID, or null if it is not exactly how a UUID is written: in lower case, with its four hyphens.
create or replace function {schema}.acl_uuid(id text) returns uuid
language plpgsql immutable parallel safe cost 1
as $$
begin
  return case when id collate "C" like '________-____-____-____-____________' and id collate "C" !~ '[^0-9a-f-]'
                   and octet_length(replace(id collate "C", '-', '')) = 32 then id::uuid end;
end $$;
