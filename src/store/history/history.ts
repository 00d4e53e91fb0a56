import type { Catalog } from '../../model/catalog.js';
import { type Entry, toEntry } from '../../model/entry.js';
import { ObjectIdentity } from '../../model/object-identity.js';
import { parseSidKey, type Sid, sidKey } from '../../model/sid.js';
import { shown } from '../../model/type-wide.js';
import { countChanged, type Session, selectRows } from '../connection/session.js';
import { paged } from '../paging.js';
import { parseEntry, parseMoment } from '../reading/rows.js';
import { readerOf, type Store } from '../store.js';

interface Place {
  readonly parent: ObjectIdentity | null;
  readonly inherits: boolean;
}

/** `null` stands for what was not there. */
interface Difference<Kind, State> {
  readonly kind: Kind;
  readonly before: State | null;
  readonly after: State | null;
}

type Described =
  | Difference<'entry', Entry & { readonly order: number }>
  | Difference<'acl', Place & { readonly owner: Sid | null }>
  | Difference<'owner', Sid>
  | Difference<'parent', Place>
  | Difference<'membership', { readonly member: Sid; readonly authority: string; readonly expiresAt?: Date }>
  | Difference<'type', string>
  | Difference<'rename', Sid>;

export type HistoryChange = Described & {
  readonly id: string;
  readonly at: Date;
  /** The caller of `as(caller)`, else the `author` option, else the database user. */
  readonly author: string;
  readonly databaseUser: string;
  /** `null` for a membership or a rename of a SID or a type. */
  readonly object: ObjectIdentity | null;
  /** The SID of an entry, the new owner, the member, or the new name. */
  readonly sid: Sid | null;
};

export interface HistoryPage {
  readonly changes: HistoryChange[];
  /** Pass it as `after` for the next page. It is `null` only when there are no more. */
  readonly next: string | null;
}

export interface HistoryRequest {
  readonly object?: ObjectIdentity | undefined;
  readonly sid?: Sid | undefined;
  readonly author?: string | undefined;
  readonly since?: Date | undefined;
  readonly until?: Date | undefined;
  readonly after?: string | undefined;
  readonly limit: number;
}

type Row = Record<'id' | 'at' | 'author' | 'user' | 'kind', string> &
  Record<'type' | 'identity' | 'sid' | 'other' | 'before' | 'after', string | null>;

export async function readHistory(store: Store, request: HistoryRequest): Promise<HistoryPage> {
  const session = readerOf(store);
  const { object, sid, author, since, until, after, limit } = request;
  const catalog = await store.catalogs.read(session);
  const given = [
    object?.type,
    object?.id,
    sid && sidKey(sid),
    author,
    since?.toISOString(),
    until?.toISOString(),
    after,
  ];
  const rows = await selectRows<Row>(
    session,
    `select h.id::text, floor(extract(epoch from changed_at) * 1000)::text as at, author, database_user as user, kind,
            object_type as type, object_id as identity, sid, other_sid as other, before::text, after::text
     from ${session.schema}.acl_history h
     where ($1::text is null or (object_type = $1 and object_id = $2))
       and ($3::text is null or sid = $3 or other_sid = $3)
       and ($4::text is null or author = $4)
       and ($5::timestamptz is null or changed_at >= $5)
       and ($6::timestamptz is null or changed_at < $6)
       and ($7::bigint is null or h.id < $7)
     order by h.id desc
     limit $8`,
    [...given.map((value) => value ?? null), limit + 1],
  );
  const page = paged(rows, limit, (row) => row.id);
  const changes = page.rows.map((row) => ({
    id: row.id,
    at: new Date(Number(row.at)),
    author: row.author,
    databaseUser: row.user,
    object: identityOf(row.type, row.identity),
    sid: sidOf(row.sid),
    ...describe(row, catalog),
  }));
  return { changes, next: page.next };
}

const sidOf = (key: string | null): Sid | null => (key === null ? null : parseSidKey(key));
const identityOf = (type: string | null, id: string | null): ObjectIdentity | null =>
  type && id ? shown(new ObjectIdentity(type, id)) : null;

/** Stands for a SID that a cascading foreign key of the application's deleted first. */
const LOST: Sid = { kind: 'principal', name: '(unknown)' };

function describe(row: Row, catalog: Catalog): Described {
  const [sid, other] = [sidOf(row.sid), sidOf(row.other)];
  const sides = <Stored, State>(
    read: (stored: Stored, owner: Sid | null) => State,
  ): Omit<Difference<never, State>, 'kind'> => ({
    before: row.before === null ? null : read(JSON.parse(row.before), other),
    after: row.after === null ? null : read(JSON.parse(row.after), sid),
  });
  type StoredPlace = [type: string | null, id: string | null, inherits: boolean];
  const placeOf = ([type, id, inherits]: StoredPlace): Place => ({ parent: identityOf(type, id), inherits });

  switch (row.kind) {
    case 'entry':
      return {
        kind: 'entry',
        ...sides((text: string) => {
          const entry = parseEntry(text, catalog);
          return { ...toEntry(sid ?? LOST, entry, catalog), order: entry.order };
        }),
      };
    case 'acl':
      return { kind: 'acl', ...sides((place: StoredPlace, owner) => ({ ...placeOf(place), owner })) };
    case 'type':
      return { kind: 'type', ...sides((name: string) => name) };
    case 'parent':
      return { kind: 'parent', ...sides(placeOf) };
    case 'membership':
      return {
        kind: 'membership',
        ...sides((until: true | string) => {
          const expiry = until === true ? undefined : parseMoment(until);
          return {
            member: sid ?? LOST,
            authority: (other ?? LOST).name,
            ...(expiry !== undefined && { expiresAt: new Date(expiry) }),
          };
        }),
      };
    default:
      return { kind: row.kind as 'owner' | 'rename', before: other, after: sid };
  }
}

export function pruneHistory(session: Session, before: Date): Promise<number> {
  return countChanged(session, `delete from ${session.schema}.acl_history where changed_at < $1`, [
    before.toISOString(),
  ]);
}
