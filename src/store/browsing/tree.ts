import { MAX_DEPTH } from '../../model/decision.js';
import { ObjectIdentity } from '../../model/object-identity.js';
import { type Sid, storedSid } from '../../model/sid.js';
import { type Session, selectRows } from '../connection/session.js';
import { type Page, type PageRequest, paged, readCursor } from '../paging.js';
import { objectIdSql } from '../reading/read-acl.js';

/** An ACL without its entries, of which it may have a great many. */
export interface TreeNode {
  readonly object: ObjectIdentity;
  readonly owner: Sid | null;
  readonly inherits: boolean;
  readonly isRoot: boolean;
}

interface NodeRow {
  place: string;
  type: string;
  id: string;
  inherits: boolean;
  isRoot: boolean;
  owner: [principal: boolean, name: string] | null;
}

/** `picked` is a query for the row ids of ACLs, each with a `place` that orders them. */
function nodesSql(schema: string, picked: string): string {
  return `select picked.place::text, c.class as type, o.object_id_identity::text as id, o.entries_inheriting as inherits,
                 o.parent_object is null as "isRoot",
                 (select json_build_array(principal, sid) from ${schema}.acl_sid where id = o.owner_sid) as owner
          from (${picked}) picked
          join ${schema}.acl_object_identity o on o.id = picked.id join ${schema}.acl_class c on c.id = o.object_id_class
          order by picked.place`;
}

function toNode({ type, id, owner, inherits, isRoot }: NodeRow): TreeNode {
  return { object: new ObjectIdentity(type, id), owner: owner && storedSid(...owner), inherits, isRoot };
}

/** The object, its parent, and so on to the root. It is empty if the object has no ACL, and ends early in a broken tree. */
export async function readLineage(session: Session, { type, id }: ObjectIdentity): Promise<TreeNode[]> {
  const { schema } = session;
  const above = `with recursive above (id, place) as (
                   select ${objectIdSql(schema)}, 1
                   union all
                   select (select parent_object from ${schema}.acl_object_identity where id = above.id), place + 1
                   from above where id is not null and place < ${MAX_DEPTH}
                 )
                 select id, min(place) as place from above group by id`;
  return (await selectRows<NodeRow>(session, nodesSql(schema, above), [type, id])).map(toNode);
}

/** Oldest first. */
export async function readChildPage(
  session: Session,
  { type, id }: ObjectIdentity,
  { after, limit }: PageRequest,
): Promise<Page<TreeNode>> {
  const { schema } = session;
  const [afterId = null] = readCursor(after, /^(-?\d{1,18})$/);
  // Without the offset, the planner may go through all objects by id in search of a few children.
  const children = `select id, id as place
                    from (select id from ${schema}.acl_object_identity where parent_object = ${objectIdSql(schema)} offset 0) child
                    where $3::bigint is null or id > $3 order by id limit $4`;
  const found = await selectRows<NodeRow>(session, nodesSql(schema, children), [type, id, afterId, limit + 1]);
  const { rows, next } = paged(found, limit, ({ place }) => place);
  return { rows: rows.map(toNode), next };
}
