import { ObjectIdentity, TYPE_WIDE_PREFIX } from '../../model/object-identity.js';
import { type Sid, storedSid } from '../../model/sid.js';
import { selectRows } from '../connection/session.js';
import { type PageRequest, paged, readCursor } from '../paging.js';
import { migrated, type Store } from '../store.js';

export interface FoundObjects<Type extends string = string> {
  readonly objects: ObjectIdentity<Type>[];
  /** Pass it as `after` for the next page. It is `null` only when there are no more. */
  readonly next: string | null;
}

export interface FoundSids {
  readonly sids: Sid[];
  /** Pass it as `after` for the next page. It is `null` only when there are no more. */
  readonly next: string | null;
}

/** In the order of the index on ids, so a page reads little more than its own rows. */
export async function findObjects(
  store: Store,
  { type, idPrefix, after, limit }: PageRequest & { type?: string | undefined; idPrefix: string },
): Promise<FoundObjects> {
  const [afterClass = '0', afterId = ''] = readCursor(after, /^(-?\d{1,18}):(.+)$/s);
  const database = await migrated(store);
  const { schema } = database;
  // The classes are looked up first, so that the planner can tell a rare type from a common one.
  const classes = await selectRows<{ id: string; name: string }>(
    database,
    `select id::text, class as name from ${schema}.acl_class
     where not starts_with(class, '${TYPE_WIDE_PREFIX}') and ($1::text is null or class = $1)`,
    [type ?? null],
  );
  const typeOf = new Map(classes.map(({ id, name }) => [id, name]));
  const id = 'object_id_identity::text collate "C"';
  const rows = await selectRows<{ class: string; id: string }>(
    database,
    `select object_id_class::text as class, ${id} as id from ${schema}.acl_object_identity
     where object_id_class = any($1::bigint[]) and ${id} like $2
       and ${id} >= $3 and (${id} > $3 or object_id_class > $4)
     order by ${id}, object_id_class limit $5`,
    [[...typeOf.keys()], `${idPrefix.replace(/[\\%_]/g, '\\$&')}%`, afterId, afterClass, limit + 1],
  );
  const page = paged(rows, limit, (row) => `${row.class}:${row.id}`);
  return {
    objects: page.rows.map((row) => new ObjectIdentity(typeOf.get(row.class) as string, row.id)),
    next: page.next,
  };
}

/** A name that is exactly the text comes first, since a short one is part of a great many others. */
export async function findSids(
  store: Store,
  { kind, text, after, limit }: PageRequest & { kind: Sid['kind']; text: string },
): Promise<FoundSids> {
  const [afterName] = readCursor(after, /^>(.*)$/s);
  const database = await migrated(store);
  const name = 'sid::text collate "C"';
  const ofKind = `select ${name} as name from ${database.schema}.acl_sid where (not principal) = $1::boolean`;
  const rows = await selectRows<{ name: string }>(
    database,
    `select name
     from ((${ofKind} and ${name} = $2 and $3::text is null)
           union all
           (${ofKind} and ${name} <> $2 and ${name} > coalesce($3, '') and strpos(lower(sid), lower($2)) > 0
            order by not principal, ${name} limit $4)) matches
     order by name <> $2, name limit $4`,
    [kind === 'authority', text, afterName ?? null, limit + 1],
  );
  const page = paged(rows, limit, (row) => `>${row.name === text ? '' : row.name}`);
  return { sids: page.rows.map((row) => storedSid(kind === 'principal', row.name)), next: page.next };
}

/** The types that have ever had an ACL, of their own or through `every(type)`. */
export async function readTypes(store: Store): Promise<string[]> {
  const database = await migrated(store);
  const stored = (await database.query(`select class::text from ${database.schema}.acl_class`)) as string[];
  const types = stored.map((name) => (name.startsWith(TYPE_WIDE_PREFIX) ? name.slice(TYPE_WIDE_PREFIX.length) : name));
  return [...new Set([...types, ...store.types.names])].sort();
}
