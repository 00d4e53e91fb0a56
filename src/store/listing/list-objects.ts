import { type RawBuilder, type SqlBool, sql } from 'kysely';
import type { IdType } from '../../model/object-identity.js';
import { AclError } from '../../support/errors.js';
import { sqlStateOf } from '../connection/database-error.js';
import { type PageRequest, paged } from '../paging.js';
import { read, type Store } from '../store.js';
import { type WhereRequest, where } from './where.js';

export interface ObjectPage {
  readonly ids: string[];
  /** Pass it as `after` for the next page. It is `null` only when there are no more. */
  readonly next: string | null;
}

type ListRequest = Omit<WhereRequest, 'column'> & PageRequest;

/** `where`, on the table of ACLs itself. */
export async function listObjects(store: Store, { after, limit, ...request }: ListRequest): Promise<ObjectPage> {
  const schema = sql.raw(store.database.schema);
  const id = sql`o.object_id_identity`;
  const granted = await where(store, { ...request, column: { expression: id, idType: 'stored' } });
  const rows = await read<{ id: string }>(
    store,
    sql`select ${id}::text as id
          from ${schema}.acl_object_identity o
          where o.object_id_class = (select id from ${schema}.acl_class where class = ${request.type})
            and ${after === undefined ? sql`true` : sql`${id} > ${after}`}
            and ${fits(schema, sql`${id}::text`, store.types.idTypeOf(request.type))}
            and ${granted}
          order by ${id}
          limit ${sql.lit(limit + 1)}`,
  ).catch((error: unknown) => {
    // Only a cursor can fail to be a number, and only where the column is a bigint.
    const state = sqlStateOf((error as AclError).cause);
    if (state !== '22P02' && state !== '22003') throw error;
    throw new AclError('INVALID_ARGUMENT', 'options.after must be the next of an earlier page.', { cause: error });
  });
  const page = paged(rows, limit, (row) => row.id);
  return { ids: page.rows.map((row) => row.id), next: page.next };
}

/** Leaves out the ids that a check would not find, or would refuse. */
function fits(schema: RawBuilder<unknown>, id: RawBuilder<unknown>, idType: IdType | undefined): RawBuilder<SqlBool> {
  if (idType === 'bigint') return sql`${schema}.acl_integer(${id}) is not null`;
  if (idType === 'integer') return sql`${schema}.acl_integer(${id}) between -2147483648 and 2147483647`;
  if (idType === 'uuid') return sql`${schema}.acl_uuid(${id}) is not null`;
  return sql`not (${schema}.acl_is_uuid(${id}) and ${id} collate "C" ~ '[A-F]')`;
}
