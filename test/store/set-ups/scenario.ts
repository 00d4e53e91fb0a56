// One short use of the whole product, which the tests beside it run under each driver, session and server set-up.
// To cover a new feature, add a step. The steps run in order on one schema, and each leaves what the next expects.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sql } from 'kysely';
import { authority, every, everyone, objectIdentity, principal, signedIn } from 'kysely-acl';
import { createConsole } from 'kysely-acl/console';
import { exportCsv, importCsv } from 'kysely-acl/csv';
import { createOpaqueTokens } from 'kysely-acl/tokens';
import { expect, onTestFinished } from 'vitest';
import { ANA, ana, anHourAgo, BO, bo, expectCode, folder, range, report, staff } from '../../harness/fixtures.js';

export interface SetUp {
  /** By default, the world's. */
  db?: unknown;
  /** Runs a statement of Kysely's, where `db` is another library's handle. */
  rows?(statement: unknown): Promise<unknown[]>;
  schema?: string;
  /** Text beyond ASCII that the database's encoding has. */
  word?: string;
  /** Migrates, where the role of `db` may not. */
  migrate?(options: object): Promise<unknown>;
  /** Whether a cache may keep anything here. */
  caches?: boolean;
  /** The notes that the doctor should have. */
  notes?: string[];
}

const options = {
  permissions: { approve: 32 },
  objectRoles: { viewer: ['read'], editor: ['viewer', 'write'] },
  types: { Folder: {}, Report: {}, Scan: {}, Page: {}, Board: { ownerHas: 'editor' } },
};
const LATER = new Date('2999-02-03T04:05:06.789Z');
const UUID = '0b6f7a52-0000-4000-8000-00000000000a';
const scan = objectIdentity('Scan', UUID);
const reports = range(4).map(report);

export async function runScenario(world, setUp: SetUp = {}) {
  const { db = world.db, schema = world.schema, word = 'Łukasz 日本', migrate, caches = true, notes = [] } = setUp;
  // It has what array literals, JSON and SQL strings each treat specially.
  const name = `${word} "a\\b", {'NULL'}`;
  const [acl, cached] = [false, true].map((cache) => world.open({ ...options, db, schema, cache }));
  const { rows = async (statement) => (await statement.execute(db)).rows } = setUp;
  const idsWhere = async (condition, ids, idType) => {
    const array = sql`array[${sql.join(ids.map((id) => sql`${id}::text`))}]::${sql.raw(idType)}[]`;
    return (await rows(sql`select id::text from unnest(${array}) id where ${condition}`)).map(({ id }) => id);
  };
  const given = { acl, cached, idsWhere, name, page: objectIdentity('Page', `${word} "\\`), caches, notes };
  await (migrate ? migrate(options) : acl.migrate());
  const steps = [
    write,
    writeGuarded,
    check,
    list,
    cache,
    readHistory,
    useTokens,
    transfer,
    share,
    administer,
    diagnose,
    purge,
  ];
  for (const step of steps) await step(given);
}

async function write({ acl: { repository, memberships }, name, page }) {
  await repository.create(folder(1), { owner: ANA });
  await repository.apply([
    ...[report(1), report(2), scan, page].map((object) => ({ action: 'create', object, parent: folder(1) })),
    { action: 'create', object: report(3), parent: folder(1), inherits: false },
    { action: 'grant', object: folder(1), sid: staff, permissions: ['read', 'administration'] },
    { action: 'grant', object: folder(1), sid: authority('NULL'), permissions: 'write' },
  ]);
  await repository.deny(report(2), staff, 'read');
  await repository.grant(report(4), BO, 'approve', { expiresAt: LATER, audit: 'success' });
  await repository.grant(report(4), BO, 'write', { expiresAt: anHourAgo() });
  await repository.grant(page, principal('before'), 'approve');
  await repository.renameSid(principal('before'), name);
  await repository.revoke(folder(1), authority('NULL'));
  await memberships.add(principal(name), 'ROLE_LEAD');
  await memberships.add(authority('ROLE_LEAD'), 'ROLE_STAFF');
  await expectCode(memberships.add(staff, 'ROLE_LEAD'), 'CYCLE');
  await expectCode(repository.delete(folder(1)), 'HAS_CHILDREN');

  expect(await repository.read(report(4))).toMatchObject({
    owner: null,
    parent: null,
    inherits: true,
    entries: [{ sid: BO, mask: 32, granting: true, expiresAt: LATER, audit: 'success' }],
  });
  expect(await repository.children(folder(1))).toEqual([report(1), report(2), scan, page, report(3)]);
  expect(await memberships.of(principal(name), { transitive: true })).toEqual(['ROLE_LEAD', 'ROLE_STAFF']);
  expect(await memberships.members('ROLE_STAFF')).toEqual([authority('ROLE_LEAD')]);
}

async function writeGuarded({ acl: { repository }, name }) {
  await repository.as({ name }).grant(report(1), BO, 'read');
  await expectCode(repository.as({ name }).grant(report(3), BO, 'read'), 'ACCESS_DENIED');
  await expectCode(repository.as(bo).setOwner(report(1), BO), 'ACCESS_DENIED');
}

async function check({ acl, cached, name, page }) {
  for (const each of [acl, cached]) {
    expect(await each.hasPermission(ana, report(1), 'read')).toBe(true);
    expect(await each.hasPermission(ana, report(3), 'read')).toBe(false);
    expect(await each.hasPermission({ name }, page, { allOf: ['read', 'approve'] })).toBe(true);
    expect(await each.hasPermission({ name: 'cy', authorities: ['NULL'] }, folder(1), 'write')).toBe(false);
    expect(await each.filter({ name }, [...reports, scan, page], 'read')).toEqual([report(1), scan, page]);
    expect(await each.permissionsOf(bo, reports)).toEqual([['read'], [], [], ['approve']]);
    expect((await each.explain(bo, report(4), 'approve')).entry).toMatchObject({ sid: BO, expiresAt: LATER });
  }
}

async function list({ acl, idsWhere, name, page }) {
  const matching = async (type, idType, ids) =>
    idsWhere(await acl.where({ name }, 'read', { type, column: 'id', idType }), ids, idType);
  expect(await matching('Report', 'integer', ['1', '2', '3', '4'])).toEqual(['1']);
  expect(await matching('Scan', 'uuid', [UUID])).toEqual([UUID]);
  expect(await matching('Page', 'text', [page.id, 'other'])).toEqual([page.id]);
  expect(await acl.listObjects(bo, 'Report', { anyOf: ['read', 'approve'] }, { limit: 1 })).toEqual({
    ids: ['1'],
    next: '1',
  });
  expect(await acl.whoCan(scan, 'read')).toEqual({
    principals: [name],
    authorities: ['ROLE_LEAD', 'ROLE_STAFF'],
    next: null,
  });
}

async function cache({ acl, cached, caches }) {
  const mayRead = () => cached.hasPermission(bo, report(1), 'read');
  expect([await mayRead(), await mayRead()]).toEqual([true, true]);
  expect(cached.cacheStats().hits > 0).toBe(caches);
  await acl.repository.revoke(report(1), BO);
  expect(await mayRead()).toBe(false);
}

async function readHistory({ acl, name }) {
  expect((await acl.history({ author: name })).changes).toMatchObject([{ object: report(1), sid: BO, before: null }]);
  const { changes } = await acl.history({ object: report(4), since: anHourAgo(), until: LATER });
  expect(changes).toMatchObject([
    { kind: 'entry', after: { mask: 2 } },
    { kind: 'entry', after: { mask: 32, granting: true, expiresAt: LATER } },
    { kind: 'acl', after: { owner: null, parent: null, inherits: true } },
  ]);
  expect(changes[0].at > anHourAgo()).toBe(true);
}

async function useTokens({ acl, name }) {
  const tokens = createOpaqueTokens({ acl });
  const caller = { name, authorities: ['NULL', name] };
  const token = await tokens.issue(caller, { expiresInSeconds: 600 });
  expect(await tokens.verify(token)).toMatchObject(caller);
  expect([await tokens.revoke(token), await tokens.revoke(token)]).toEqual([true, false]);
  await expectCode(tokens.verify(token), 'INVALID_TOKEN');
}

async function transfer({ acl, name, page }) {
  const directory = mkdtempSync(join(tmpdir(), 'kysely-acl-scenario-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const readAll = () => Promise.all([folder(1), ...reports, scan, page].map((object) => acl.repository.read(object)));
  const before = await readAll();
  const { files, written } = await exportCsv(acl, directory);
  expect(written).toEqual({ objects: 7, entries: 5, memberships: 2 });

  await acl.repository.delete(folder(1), { cascade: true });
  await acl.repository.delete(report(4));
  await acl.repository.removeSid(principal(name));
  expect((await importCsv(acl, files)).changed).toEqual({ objects: 7, entries: 5, memberships: 1 });
  expect(await readAll()).toEqual(before);
  expect((await importCsv(acl, files)).changed).toEqual({ objects: 0, entries: 0, memberships: 0 });
}

async function share({ acl, cached, idsWhere, name }) {
  const { repository, memberships } = acl;
  const [sid, helpers, ids] = [principal(name), authority('HELPERS'), ['1', '2', '3', '4']];
  const [owned, shared, open, closed] = ids.map((id) => objectIdentity('Board', id));
  await repository.apply([
    { action: 'create', object: owned, owner: sid },
    { action: 'setAccess', object: shared, sid, permissions: 'editor', expiresAt: LATER },
    { action: 'grant', object: open, sid: everyone(), permissions: 'viewer' },
    { action: 'grant', object: open, sid: signedIn(), permissions: 'approve' },
    { action: 'create', object: closed, parent: open, inherits: false },
    { action: 'grant', object: every('Board'), sid: helpers, permissions: 'viewer' },
  ]);
  await memberships.add(BO, 'HELPERS', { expiresAt: LATER });
  await memberships.add(sid, 'HELPERS', { expiresAt: anHourAgo() });

  const expectAllowed = async (caller, permission, allowed) => {
    expect(await cached.filter(caller, ids, permission, { type: 'Board' })).toEqual(allowed);
    const condition = await acl.where(caller, permission, { type: 'Board', column: 'id', idType: 'text' });
    expect(await idsWhere(condition, ids, 'text')).toEqual(allowed);
  };
  await expectAllowed({ name }, 'viewer', ['1', '2', '3']);
  await expectAllowed(bo, 'viewer', ids);

  const inTwoPages = async (page) => {
    const first = await page({ limit: 1 });
    const second = await page({ limit: 1, after: first.next });
    expect(second.next).toBeNull();
    return [...first.access, ...second.access];
  };
  expect(await inTwoPages((page) => acl.accessTo(shared, page))).toMatchObject([
    { sid: helpers, object: every('Board'), roles: ['viewer'], inherited: true, expiresAt: null },
    { sid, object: shared, roles: ['editor'], permissions: ['read', 'write'], inherited: false, expiresAt: LATER },
  ]);
  expect(await inTwoPages((page) => acl.accessOf(sid, { ...page, type: 'Board' }))).toMatchObject([
    { object: owned, source: 'owner', roles: ['editor'] },
    { object: shared, source: 'entry', granting: true },
  ]);

  expect(await repository.transferOwnership(sid, BO)).toBe(1);
  await expectAllowed(bo, { anyOf: ['editor', { allOf: ['read', 'approve'] }] }, ['1', '3']);
  expect(await repository.purgeExpired()).toBe(1);
}

async function administer({ acl, name, page }) {
  const [admin, sid] = [{ name: 'root', authorities: ['ROLE_ACL_ADMIN'] }, principal(name)];
  expect(await acl.findObjects({ idPrefix: page.id })).toEqual({ objects: [page], next: null });
  expect(await acl.findSids({ kind: 'principal', text: name.slice(2) })).toEqual({ sids: [sid], next: null });
  await acl.memberships.as(admin).add(sid, 'HELPERS', { expiresAt: LATER });
  await acl.repository.as(admin).setInherits(page, false);

  const { fetch } = createConsole({ acl, caller: () => admin });
  const textAt = async (path, query) =>
    (await fetch(new Request(`http://localhost/${path}?${new URLSearchParams(query)}`))).text();
  expect(await textAt('object', { type: 'Folder', id: '1' })).toMatch(/ROLE_STAFF.*Report:1.*closed/s);
  expect(await textAt('offboard', { kind: 'person', name })).toMatch(/2 objects.*2 memberships.*HELPERS/s);
  expect(await textAt('access', { kind: 'person', name, type: 'Board', id: '2' })).toContain('2999-02-03T04:05');
  expect(await acl.repository.as(admin).offboard(sid)).toEqual({ grants: 2, memberships: 2, transferred: 0 });
}

async function diagnose({ acl, notes }) {
  await acl.migrate();
  const findings = await acl.doctor({ limit: 5 });
  expect(findings.map(({ severity, code }) => `${severity} ${code}`)).toEqual(notes.map((code) => `note ${code}`));
}

async function purge({ acl, cached }) {
  await acl.repository.grant(report(4), BO, 'write', { expiresAt: anHourAgo() });
  expect(await acl.repository.purgeExpired()).toBe(1);
  expect(await createOpaqueTokens({ acl }).purgeExpired()).toBe(0);
  expect(await acl.pruneChangeLog({ olderThanMs: 0 })).toBeGreaterThan(0);
  expect(await acl.pruneHistory({ before: anHourAgo() })).toBe(0);
  expect(await acl.pruneHistory({ before: LATER })).toBeGreaterThan(0);
  expect(await cached.permissionsOf(bo, reports)).toEqual([[], [], [], ['approve']]);
}
