-- What only older releases use. An upgrade leaves it in place for them, and finishing the upgrade runs this file.
-- Never use one of these names again with the same arguments. Drop each table's indexes in a statement of their own.

-- Release 1.0.0
drop function if exists
  {schema}.acl_sids(text, text[]),
  {schema}.acl_verdicts(bigint[], integer[], boolean, boolean, bigint[]),
  {schema}.acl_has(bigint[], bigint),
  {schema}.acl_children(bigint[], bigint[]),
  {schema}.acl_heirs(bigint[], bigint[], bigint[]),
  {schema}.acl_among(bigint[], bigint),
  {schema}.acl_containers({schema}.acl_question),
  {schema}.acl_allows({schema}.acl_question, text),
  {schema}.acl_estimate({schema}.acl_question, integer),
  {schema}.acl_text_ids({schema}.acl_question),
  {schema}.acl_uuid_ids({schema}.acl_question),
  {schema}.acl_integer_ids({schema}.acl_question),
  {schema}.acl_integer_edges({schema}.acl_question),
  -- lock-out.sql makes it anew, with another result.
  {schema}.acl_ask(text, text[], text, integer[], text, integer);
drop type if exists {schema}.acl_question;
drop index if exists
  {schema}.acl_object_identity_by_id, {schema}.acl_object_identity_by_row, {schema}.acl_object_identity_by_owner,
  {schema}.acl_object_identity_by_parent;
drop index if exists {schema}.acl_entry_by_sid;
