// Node loads Kysely 0.29, jose and PGlite outside Jest's sandbox. These are the places where that could show.
const { generateKeyPairSync } = require('node:crypto');
const { EventEmitter } = require('node:events');
const { createAcl, createSecurity, objectIdentity, principal } = require('kysely-acl');
const { importCsv } = require('kysely-acl/csv');
const { embeddedTemplate, openEmbedded } = require('kysely-acl/embedded');
const { createJwt, createOpaqueTokens } = require('kysely-acl/tokens');

jest.setTimeout(120_000);
const bo = { name: 'bo' };
const report = objectIdentity('Report', 2);
let db;
let acl;

beforeAll(async () => {
  db = await openEmbedded();
  acl = createAcl({ db, cache: true });
  await acl.migrate();
});
afterAll(() => db.destroy());
afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
});

test('dates and bytes go into the embedded database, and a date from it can be an expiry', async () => {
  const [due, file] = [new Date(4e12), Buffer.from('abc')];
  await db.schema
    .createTable('report')
    .addColumn('id', 'integer')
    .addColumn('due', 'timestamptz')
    .addColumn('file', 'bytea')
    .execute();
  await db.insertInto('report').values({ id: 2, due, file }).execute();
  const row = await db.selectFrom('report').selectAll().executeTakeFirstOrThrow();
  expect([row.due, Buffer.from(row.file)]).toEqual([due, file]);

  await acl.repository.grant(report, principal('bo'), 'read', { expiresAt: row.due });
  expect((await acl.repository.read(report)).entries).toMatchObject([{ expiresAt: due }]);
  const readable = await acl.where(bo, 'read', { type: 'Report', column: 'report.id', idType: 'integer' });
  expect(await db.selectFrom('report').select('id').where(readable).execute()).toEqual([{ id: 2 }]);
  expect((await acl.history({ since: new Date(0) })).changes).not.toEqual([]);
});

test('a template gives each test a database of its own', async () => {
  const open = embeddedTemplate((db) => createAcl({ db }).migrate());
  for (const _ of [1, 2]) {
    const copy = await open();
    const fresh = createAcl({ db: copy });
    expect(await fresh.hasPermission(bo, report, 'read')).toBe(false);
    await fresh.repository.grant(report, principal('bo'), 'read');
    await copy.destroy();
  }
});

test('opaque tokens and CSV work', async () => {
  const tokens = createOpaqueTokens({ acl });
  expect(await tokens.verify(await tokens.issue(bo, { expiresInSeconds: 600 }))).toMatchObject(bo);
  const content = Buffer.from('type,id,kind,name,permission,effect\nReport,3,principal,bo,read,grant\n');
  await importCsv(acl, [{ name: 'entries.csv', content }]);
  expect(await acl.hasPermission(bo, 3, 'Report', 'read')).toBe(true);
  await expect(importCsv(acl, ['missing.csv'])).rejects.toThrow(/ENOENT/);
});

test('a JWT expires by the fake clock, and its keys come from a mocked fetch', async () => {
  const { privateKey, publicKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
  jest
    .spyOn(globalThis, 'fetch')
    .mockImplementation(async () => Response.json({ keys: [publicKey.export({ format: 'jwk' })] }));
  const token = await createJwt({ keys: { privateKey } }).issue(bo, { expiresInSeconds: 600 });
  const remote = createJwt({ keys: 'http://127.0.0.1:1/keys', audience: false });
  expect(await remote.verify(token)).toMatchObject(bo);
  jest.useFakeTimers({ now: Date.now() + 3_600_000, advanceTimers: true });
  await expect(remote.verify(token)).rejects.toThrow(/has expired/);
});

test("a class that extends one of Node's can be protected", () => {
  const view = createSecurity().protect(new (class extends EventEmitter {})(), {}, { denyByDefault: true });
  expect(String(view)).toBe('[object Object]');
});
