import type { Catalog } from '../../model/catalog.js';
import type { Entry } from '../../model/entry.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import type { Sid } from '../../model/sid.js';
import { accessOf, accessTo, type SectionOf, type SectionTo } from '../../store/access/access.js';
import type { Access, AccessPage } from '../../store/access/rows.js';
import {
  isKnownSid,
  type Membership,
  readDeniedAuthorities,
  readEntriesOn,
  readMembershipPage,
  readTotals,
  type Totals,
} from '../../store/browsing/holdings.js';
import { readTypes } from '../../store/browsing/search.js';
import { readChildPage, readLineage, type TreeNode } from '../../store/browsing/tree.js';
import type { Page, PageRequest } from '../../store/paging.js';
import { readMembershipExpiry } from '../../store/reading/membership-expiry.js';
import { storeOf } from './registry.js';

export type { Membership, Page, PageRequest, Totals, TreeNode };

/** What the command and the console show beside the answers of the public methods. */
export interface Inspection {
  readonly adminAuthority: string;
  /** The permissions, roles and owners' rights in force. */
  catalog(): Promise<Catalog>;
  types(): Promise<string[]>;
  lineage(object: ObjectIdentity): Promise<TreeNode[]>;
  children(object: ObjectIdentity, page: PageRequest): Promise<Page<TreeNode>>;
  accessTo(object: ObjectIdentity, section: SectionTo, page: PageRequest): Promise<Page<Access>>;
  accessOf(sid: Sid, section: SectionOf, page: PageRequest): Promise<Page<Access>>;
  entriesOn(object: ObjectIdentity, sid: Sid): Promise<Entry[]>;
  isKnown(sid: Sid): Promise<boolean>;
  totals(sid: Sid): Promise<Totals>;
  memberships(sid: Sid, side: 'memberships' | 'members', page: PageRequest): Promise<Page<Membership>>;
  membershipExpiry(member: Sid, authority: string): Promise<Date | undefined>;
  /** Of these authorities, the ones that have a denial on any object. */
  withDenials(authorities: readonly string[]): Promise<string[]>;
}

const asPage = ({ access, next }: AccessPage): Page<Access> => ({ rows: access, next });

export function inspectionOf(acl: unknown, argument = 'acl'): Inspection {
  const store = storeOf(acl, argument);
  const { database, types } = store;
  return {
    adminAuthority: store.adminAuthority,
    catalog: () => store.catalogs.read(database),
    types: () => readTypes(store),
    lineage: async (object) => readLineage(database, types.identify(object)),
    children: async (object, page) => readChildPage(database, types.identify(object), page),
    accessTo: async (object, section, page) => asPage(await accessTo(store, types.identify(object), page, section)),
    accessOf: async (sid, section, page) => asPage(await accessOf(store, sid, page, section)),
    entriesOn: async (object, sid) => readEntriesOn(store, types.identify(object), sid),
    isKnown: (sid) => isKnownSid(database, sid),
    totals: (sid) => readTotals(database, sid),
    memberships: (sid, side, page) => readMembershipPage(database, sid, side, page),
    membershipExpiry: (member, authority) => readMembershipExpiry(database, member, authority),
    withDenials: (authorities) => readDeniedAuthorities(database, authorities),
  };
}
