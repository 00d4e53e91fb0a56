-- The tables of schema.zmodel, with the rows of the schema {source}. Only the entries for reading are copied.
-- Every foreign key's column has an index. With one that begins with `sid`, the planner picks slower plans.

create table folder as select id::integer from {source}.folder;
alter table folder add primary key (id);

-- A policy cannot recurse, so a document has a column for each ancestor. It is null above a folder that does not inherit.
create table document as
select d.id::integer, d.title, d.updated_at, d.folder_id::integer,
       second.id::integer as second_id, third.id::integer as third_id, fourth.id::integer as fourth_id
from {source}.document d
join {source}.acl_object_identity first on first.id = d.folder_id
left join {source}.acl_object_identity second on second.id = first.parent_object and first.entries_inheriting
left join {source}.acl_object_identity third on third.id = second.parent_object and second.entries_inheriting
left join {source}.acl_object_identity fourth on fourth.id = third.parent_object and third.entries_inheriting
order by d.id;
alter table document add primary key (id);
create index on document (updated_at, id);
create index on document (folder_id, updated_at);
create index on document (second_id);
create index on document (third_id);
create index on document (fourth_id);

create table folder_entry as
select id::integer, acl_object_identity::integer as folder_id, sid::integer, granting
from {source}.acl_entry where acl_object_identity <= 11110 and mask = 1 order by id;
alter table folder_entry add primary key (id);
create index on folder_entry (folder_id) include (sid, granting);

create table document_entry as
select id::integer, acl_object_identity::integer - 11110 as document_id, sid::integer, granting
from {source}.acl_entry where acl_object_identity > 11110 and mask = 1 order by id;
alter table document_entry add primary key (id);
create index on document_entry (document_id) include (sid, granting);
