import { type Entry, toEntry } from '../../model/entry.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { type Sid, storedSid } from '../../model/sid.js';
import { type Session, selectRow, selectRows } from '../connection/session.js';
import { type Page, type PageRequest, paged, readCursor } from '../paging.js';
import { objectIdSql } from '../reading/read-acl.js';
import { entryTextSql, parseEntry, parseMoment } from '../reading/rows.js';
import type { Store } from '../store.js';

// What one SID has. Whatever has expired is left out.

const sidIdSql = (schema: string): string => `(select id from ${schema}.acl_sid where principal = $1 and sid = $2)`;
const sidValues = ({ kind, name }: Sid): unknown[] => [kind === 'principal', name];

/** Whether anything has ever been stored under this name. */
export async function isKnownSid(session: Session, sid: Sid): Promise<boolean> {
  const [id] = await session.query(`select ${sidIdSql(session.schema)}::text`, sidValues(sid));
  return Boolean(id);
}

export interface Totals {
  /** The numbers of objects on which it has grants, and denials. */
  readonly granted: number;
  readonly denied: number;
  readonly owned: number;
  readonly memberships: number;
  readonly members: number;
}

export function readTotals(session: Session, sid: Sid): Promise<Totals> {
  const { schema } = session;
  const isLive = `${schema}.acl_is_live(expires_at)`;
  const objects = `select count(distinct acl_object_identity) from ${schema}.acl_entry where sid = s.id and ${isLive}`;
  return selectRow(
    session,
    `select (${objects} and granting) as granted, (${objects} and not granting) as denied,
            (select count(*) from ${schema}.acl_object_identity where owner_sid = s.id) as owned,
            (select count(*) from ${schema}.acl_membership where member = s.id and ${isLive}) as memberships,
            (select count(*) from ${schema}.acl_membership where authority = s.id and ${isLive}) as members
     from (select ${sidIdSql(schema)} as id offset 0) s`,
    sidValues(sid),
  );
}

/** The other end of a direct membership. */
export interface Membership {
  readonly sid: Sid;
  readonly expiresAt: Date | null;
}

/** The authorities that the SID is a member of, or else its members: authorities, then principals, each by name. */
export async function readMembershipPage(
  session: Session,
  sid: Sid,
  side: 'memberships' | 'members',
  { after, limit }: PageRequest,
): Promise<Page<Membership>> {
  const { schema } = session;
  const [from, to] = side === 'members' ? ['authority', 'member'] : ['member', 'authority'];
  const [afterPrincipal = 'false', afterName = ''] = readCursor(after, /^(true|false):(.+)$/s);
  const found = await selectRows<{ principal: boolean; name: string; seconds: string | null }>(
    session,
    `select * from (
       select s.principal, s.sid::text collate "C" as name, extract(epoch from m.expires_at)::text as seconds
       from ${schema}.acl_membership m join ${schema}.acl_sid s on s.id = m.${to}
       where m.${from} = ${sidIdSql(schema)} and ${schema}.acl_is_live(m.expires_at) offset 0
     ) other
     where (principal, name) > ($3::boolean, $4::text) order by principal, name limit $5`,
    [...sidValues(sid), afterPrincipal === 'true', afterName, limit + 1],
  );
  const { rows, next } = paged(found, limit, ({ principal, name }) => `${principal}:${name}`);
  const memberships = rows.map(({ principal, name, seconds }) => {
    const moment = parseMoment(seconds);
    return { sid: storedSid(principal, name), expiresAt: moment === undefined ? null : new Date(moment) };
  });
  return { rows: memberships, next };
}

/** Of these authorities, the ones that have a denial on any object. */
export async function readDeniedAuthorities(session: Session, names: readonly string[]): Promise<string[]> {
  const { schema } = session;
  return (await session.query(
    `select s.sid::text from ${schema}.acl_sid s
     where not principal and s.sid = any($1::text[])
       and exists (select from ${schema}.acl_entry where sid = s.id and not granting and ${schema}.acl_is_live(expires_at))
     order by s.sid collate "C"`,
    [names],
  )) as string[];
}

export async function readEntriesOn({ database, catalogs }: Store, object: ObjectIdentity, sid: Sid): Promise<Entry[]> {
  const { schema } = database;
  const catalog = await catalogs.read(database);
  const texts = await database.query(
    `select ${entryTextSql(schema)} from ${schema}.acl_entries_on(${objectIdSql(schema, 3)}, ${sidIdSql(schema)}) e
     order by e.ace_order`,
    [...sidValues(sid), object.type, object.id],
  );
  return texts.map((text) => toEntry(sid, parseEntry(text as string, catalog), catalog));
}
