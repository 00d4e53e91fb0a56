-- Run after workload.sql. It puts the same tree into the application's own columns, for tracked tables.
--
-- Ids follow the folders, as serial ids often do, so `order by id desc` starts in a subtree that the dense reader
-- is denied, and far from any team's folders.

create table folder as select id, parent_object as parent_id from acl_object_identity where object_id_class = 1;
alter table folder add primary key (id);
create index on folder (parent_id);

alter table document rename to document_without_folder;
create table document as
select d.*, o.parent_object as folder_id
from document_without_folder d
join acl_object_identity o on o.id = d.id + 11110
order by d.id;
drop table document_without_folder;
