import { z } from 'zod';
import { type Caller, type CheckedCaller, checkCaller } from '../model/caller.js';
import { checkOrdinarySid, describeSid, type Sid, storedSid } from '../model/sid.js';
import { AclError, invalid } from '../support/errors.js';
import { isRecord, parse, refuseOptions, storableDate } from '../support/parse.js';
import { checkText, show } from '../support/text.js';
import { countChanged, selectRows } from './connection/session.js';
import { migrated, type Store } from './store.js';
import { lockMemberships } from './writing/locks.js';
import { requireAdminInTurn } from './writing/require-admin.js';
import { requireSharing } from './writing/sharing-gate.js';
import { resolveSids, touchSid } from './writing/sids.js';
import { type Write, write } from './writing/write.js';

export interface MembershipOptions {
  /** Follows memberships all the way, instead of one step. */
  readonly transitive?: boolean | undefined;
}

export interface AddMemberOptions {
  /** From this moment, by the database's clock, the membership does not exist. `null` makes it permanent. */
  readonly expiresAt?: Date | null | undefined;
}

const addSchema = z.strictObject({ expiresAt: storableDate.nullish() });

function readExpiry(options: unknown): AddMemberOptions['expiresAt'] {
  if (options === undefined || options === null) return undefined;
  // A date or a promise has no keys to object to, and the membership would last for ever.
  if (!isRecord(options)) throw invalid(`options must be { expiresAt }, but is ${show(options)}.`);
  return parse(addSchema, options, 'options').expiresAt;
}

const optionsSchema = z.strictObject({ transitive: z.boolean().optional() }).optional();

function checkAuthority(name: unknown): Sid {
  return checkOrdinarySid({ kind: 'authority', name: checkText(name, 'authorityName') }, 'authorityName');
}

/** Who belongs to which authority: a user to a role, a role to a role, or a role to a named privilege. */
export class Memberships {
  readonly #store: Store;
  readonly #caller: CheckedCaller | undefined;

  /** @internal */
  constructor(store: Store, caller?: CheckedCaller) {
    this.#store = store;
    this.#caller = caller;
  }

  /** The same memberships, which `caller` may change only with the admin authority. The history names the caller. */
  as(caller: Caller): Memberships;
  as(caller: Caller, ...extra: unknown[]): Memberships {
    refuseOptions(extra, 'as');
    if (this.#caller) throw invalid('These memberships act as a caller already. Call as() on acl.memberships.');
    return new Memberships(this.#store, checkCaller(caller));
  }

  /** Makes `sid` a member of the authority. A cycle is refused. Without `expiresAt`, a live membership keeps its expiry. */
  add(sid: Sid, authorityName: string, options?: AddMemberOptions): Promise<void>;
  /** As a callback of `map`, which passes an index third. */
  add(sid: Sid, authorityName: string): Promise<void>;
  async add(sid: Sid, authorityName: string, options?: AddMemberOptions, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'memberships.add');
    // `map` and `forEach` add a key and the collection.
    const expiresAt = extra.length > 0 && typeof options !== 'object' ? undefined : readExpiry(options);
    const [member, authority] = [checkOrdinarySid(sid, 'sid'), checkAuthority(authorityName)];
    await this.#write(async (session) => {
      // Nothing is a member of a principal, so only an authority can close a cycle.
      if (member.kind === 'authority') await lockMemberships(session);
      await requireAdminInTurn(session, this.#caller, 'change memberships');
      if (expiresAt) requireSharing(session.catalog, 'A membership that expires');
      const idOf = await resolveSids(session, [member, authority]);
      const ids = [idOf(member), idOf(authority)];
      if (member.kind === 'authority' && (await wouldCycle(session, ids))) {
        const pair = `${describeSid(member)} cannot be a member of ${describeSid(authority)}`;
        throw new AclError('CYCLE', `${pair}: that would form a cycle. Remove the opposite membership first.`);
      }
      await touchSid(session, ids[0]);
      if ((await putMembership(session, ids, expiresAt)) || !expiresAt) return;
      throw new AclError(
        'UNSAFE_EXPIRY',
        `${describeSid(member)} is a permanent member of ${describeSid(authority)}, and an expiry would end that. ` +
          'Remove the membership first.',
      );
    });
  }

  remove(sid: Sid, authorityName: string): Promise<void>;
  async remove(sid: Sid, authorityName: string, ...extra: unknown[]): Promise<void> {
    refuseOptions(extra, 'memberships.remove');
    const [member, authority] = [checkOrdinarySid(sid, 'sid'), checkAuthority(authorityName)];
    await this.#write(async (session) => {
      await requireAdminInTurn(session, this.#caller, 'change memberships');
      const idOf = await resolveSids(session, [], [member, authority]);
      const ids = [idOf(member), idOf(authority)];
      if (ids.includes(undefined)) return;
      await touchSid(session, ids[0]);
      await session.query(`delete from ${session.schema}.acl_membership where member = $1 and authority = $2`, ids);
    });
  }

  /** The names of the authorities that `sid` is a member of, in order. */
  async of(sid: Sid, options?: MembershipOptions): Promise<string[]> {
    return (await this.#follow(checkOrdinarySid(sid, 'sid'), 'member', 'authority', options)).map(({ name }) => name);
  }

  /** The members of an authority: principals, then authorities, each by name. */
  async members(authorityName: string, options?: MembershipOptions): Promise<Sid[]> {
    return this.#follow(checkAuthority(authorityName), 'authority', 'member', options);
  }

  #write(work: (session: Write) => Promise<void>): Promise<void> {
    return write(this.#store, work, this.#caller?.name);
  }

  async #follow(start: Sid, from: string, to: string, options: unknown): Promise<Sid[]> {
    const transitive = parse(optionsSchema, options, 'options')?.transitive ?? false;
    const database = await migrated(this.#store);
    const { schema } = database;
    const rows = await selectRows<{ principal: boolean; sid: string }>(
      database,
      `with recursive reached (id) as (
         select m.${to} from ${schema}.acl_sid s join ${schema}.acl_membership m on m.${from} = s.id
         where s.principal = $1 and s.sid = $2 and ${schema}.acl_is_live(m.expires_at)
         union
         select m.${to} from reached join ${schema}.acl_membership m on m.${from} = reached.id
         where $3 and ${schema}.acl_is_live(m.expires_at)
       )
       select principal, sid from ${schema}.acl_sid where id = any(array(select id from reached))
       order by principal desc, sid collate "C"`,
      [start.kind === 'principal', start.name, transitive],
    );
    return rows.map(({ principal, sid }) => storedSid(principal, sid));
  }
}

/** Says whether it wrote the row. It never puts an expiry on a permanent membership. */
async function putMembership(
  session: Write,
  ids: readonly (string | undefined)[],
  expiresAt: Date | null | undefined,
): Promise<boolean> {
  const { schema } = session;
  const written = await countChanged(
    session,
    `insert into ${schema}.acl_membership as m (member, authority, expires_at) values ($1, $2, $3)
     on conflict (member, authority) do update set expires_at = excluded.expires_at
     where m.expires_at is not null and ($4 or not ${schema}.acl_is_live(m.expires_at))`,
    [...ids, expiresAt?.toISOString() ?? null, expiresAt !== undefined],
  );
  return written > 0;
}

async function wouldCycle({ schema, query }: Write, ids: readonly (string | undefined)[]): Promise<boolean> {
  const rows = await query(
    `with recursive reached (id) as (
       select $2::bigint
       union
       select m.authority from reached join ${schema}.acl_membership m on m.member = reached.id
       where ${schema}.acl_is_live(m.expires_at)
     )
     select from reached where id = $1`,
    ids,
  );
  return rows.length > 0;
}
