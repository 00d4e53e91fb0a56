-- Opaque bearer tokens. A token is 256 random bits, so its SHA-256 needs no salt and gives nothing away.
create table {schema}.acl_token (
  hash        bytea primary key,
  name        text not null,
  authorities text[] not null,
  level       text not null check (level in ('full', 'remembered')),
  expires_at  timestamptz not null
);
create index acl_token_by_name on {schema}.acl_token (name);
create index acl_token_by_expiry on {schema}.acl_token (expires_at);
