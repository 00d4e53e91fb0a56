import { authority, every, everyone, objectIdentity, principal } from 'kysely-acl';
import { range } from './fixtures.js';

export const ADMIN = { name: 'root', authorities: ['ROLE_ACL_ADMIN'] };

export const OPTIONS = {
  permissions: { approve: 32 },
  objectRoles: { viewer: ['read'], editor: ['viewer', 'write'] },
  types: { Folder: {}, Report: { ownerHas: 'editor', idType: 'integer' }, Note: {} },
};

export const LATER = new Date('2999-02-03T04:05:06.789Z');
export const MARKUP = `"><script>document.title='x'</script><img src=x onerror=alert(1)> \u202eevil &amp;`;
export const LONG = 'W'.repeat(500);

const [folder, report, note] = ['Folder', 'Report', 'Note'].map((type) => (id) => objectIdentity(type, id));

/** Report 1 is in folder 2, which is in folder 1. Report 2 is beside it, and closed. ana is in TEAM, and so in STAFF. */
export async function seedDrive({ repository, memberships }) {
  await repository.apply([
    { action: 'create', object: folder(1) },
    { action: 'create', object: folder(2), parent: folder(1) },
    { action: 'create', object: report(1), parent: folder(2), owner: principal('bo') },
    { action: 'create', object: report(2), parent: folder(2), owner: principal('bo'), inherits: false },
    { action: 'grant', object: folder(1), sid: authority('STAFF'), permissions: 'viewer' },
    { action: 'deny', object: folder(2), sid: authority('TEAM'), permissions: 'delete' },
    { action: 'grant', object: report(1), sid: principal('cy'), permissions: 'editor', audit: 'success' },
    { action: 'deny', object: report(1), sid: principal('cy'), permissions: 'approve' },
    { action: 'grant', object: every('Report'), sid: authority('SUPPORT'), permissions: 'viewer' },
  ]);
  await memberships.add(principal('ana'), 'TEAM', { expiresAt: LATER });
  await memberships.add(authority('TEAM'), 'STAFF');
}

/** Long names, names that look like markup, a deep tree, and lists of a thousand rows. */
export async function seedAwkward({ repository, memberships }, world) {
  const people = range(1000).map((id) => principal(`person-${id}`));
  await repository.apply([
    { action: 'create', object: folder('busy') },
    ...people.map((sid) => ({ action: 'grant', object: folder('busy'), sid, permissions: 'viewer' })),
    ...range(1000).map((id) => ({ action: 'create', object: note(id), parent: folder('busy'), owner: people[0] })),
    ...range(30).map((id) => ({
      action: 'create',
      object: folder(`deep-${id}`),
      parent: folder(id > 1 ? `deep-${id - 1}` : 1),
    })),
    { action: 'create', object: folder(LONG), parent: folder(1) },
    { action: 'create', object: note(MARKUP), parent: folder(LONG), owner: principal(LONG) },
    {
      action: 'grant',
      object: folder(LONG),
      sid: authority(LONG),
      permissions: ['editor', 'approve'],
      expiresAt: LATER,
    },
    { action: 'grant', object: note(MARKUP), sid: principal(MARKUP), permissions: 'viewer' },
    { action: 'grant', object: note(MARKUP), sid: everyone(), permissions: 'create' },
    { action: 'create', object: note('empty') },
  ]);
  await memberships.add(principal(MARKUP), LONG);
  await memberships.add(people[0], 'CROWD');
  await world.sql(`insert into ~.acl_membership (member, authority)
                   select s.id, (select id from ~.acl_sid where sid = 'CROWD') from ~.acl_sid s where sid like 'person-%'
                   on conflict do nothing`);
}

const address = (path, query) => `${path}?${new URLSearchParams(query)}`;
const person = (name) => ({ kind: 'person', name });

/** Every screen, in each state that looks different. */
export const PAGES = {
  find: '',
  'find-matches': '?q=1',
  'find-nothing': address('', { q: `${MARKUP}!` }),
  'find-long': '?q=WW',
  object: 'object?type=Report&id=1',
  'object-closed': 'object?type=Report&id=2',
  'object-empty': 'object?type=Note&id=empty',
  'object-missing': 'object?type=Note&id=nothing',
  'object-busy': 'object?type=Folder&id=busy',
  'object-deep': 'object?type=Folder&id=deep-30',
  'object-long': address('object', { type: 'Folder', id: LONG }),
  'object-markup': address('object', { type: 'Note', id: MARKUP }),
  'object-every': 'object?every=Report',
  access: 'access?type=Report&id=1&kind=person&name=cy',
  'why-blank': 'why',
  why: 'why?type=Report&id=1&kind=person&name=ana&with=SUPPORT2',
  'why-closed': 'why?type=Report&id=2&kind=person&name=ana',
  'why-deep': 'why?type=Folder&id=deep-30&kind=person&name=ana',
  'why-long': address('why', { type: 'Note', id: MARKUP, ...person(MARKUP) }),
  'why-wrong': 'why?type=Report&id=abc&kind=person&name=ana',
  person: 'who?kind=person&name=cy',
  'person-busy': 'who?kind=person&name=person-1',
  'person-markup': address('who', person(MARKUP)),
  'person-unknown': 'who?kind=person&name=nobody',
  group: 'who?kind=group&name=TEAM',
  'group-busy': 'who?kind=group&name=CROWD',
  'group-long': address('who', { kind: 'group', name: LONG }),
  public: 'who?kind=group&name=kysely-acl:everyone',
  offboard: 'offboard?kind=person&name=bo',
  'offboard-denials': 'offboard?kind=person&name=ana',
  history: 'history',
  'history-long': address('history', { type: 'Note', id: MARKUP }),
  'history-empty': 'history?author=nobody',
  health: 'health',
  missing: 'nowhere',
};
