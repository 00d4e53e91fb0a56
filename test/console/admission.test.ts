import { AclError, authority, principal } from 'kysely-acl';
import { createConsole } from 'kysely-acl/console';
import { expect } from 'vitest';
import { ADMIN, OPTIONS, PAGES } from '../harness/console-data.js';
import { anHourAgo } from '../harness/fixtures.js';
import { collectWarnings } from '../harness/warnings.js';
import { CHANGES, clientOf, confirmed, ORIGIN, test } from './client.js';

const everyChange = (client, headers?) =>
  Promise.all(Object.values(CHANGES).map(([address, fields]) => client.post(address, confirmed(fields), headers)));
const distinct = (answers) => [...new Set(answers.map(({ status, html }) => `${status} ${html.trim()}`))];

const throwing = (error) => () => Promise.reject(error);

test('nobody but an administrator gets anything from any route', async ({ world, acl }) => {
  const warnings = collectWarnings();
  await acl.memberships.add(principal('former'), 'ROLE_ACL_ADMIN', { expiresAt: anHourAgo() });
  const before = await world.dump();
  const [signIn, notAdmin] = ['401 Sign in to use this page.', '403 This page is for administrators.'];
  const failed = "500 The request failed. The server's log says why.";
  for (const [caller, expected] of [
    [() => undefined, signIn],
    [async () => null, signIn],
    [() => ({ ...ADMIN, level: 'anonymous' }), signIn],
    [throwing(new AclError('INVALID_TOKEN', 'expired')), signIn],
    [() => ({ name: 'bo' }), notAdmin],
    [() => ({ name: 'former' }), notAdmin],
    [() => ({ name: 'ROLE_ACL_ADMIN', authorities: ['role_acl_admin'] }), notAdmin],
    [() => true, failed],
    [throwing(new Error('the secret reason')), failed],
  ]) {
    const client = clientOf(acl, { caller });
    const pages = await Promise.all([...Object.values(PAGES), 'console.css', 'icon.svg', '/elsewhere'].map(client.get));
    expect(distinct([...pages, ...(await everyChange(client))])).toEqual([expected]);
  }
  expect(await world.dump()).toEqual(before);
  expect(warnings.at(-1)).toContain('the secret reason');
});

test('the admin authority may come through memberships, and ends with them whatever is cached', async ({
  world,
  acl,
}) => {
  const cached = world.open({ ...OPTIONS, adminAuthority: 'STAFF', cache: { maxStalenessMs: 60_000 } });
  const client = clientOf(cached, { caller: () => ({ name: 'ana' }) });
  expect(await cached.authoritiesOf({ name: 'ana' })).toContain('STAFF');
  expect((await client.get('')).status).toBe(200);
  expect((await clientOf(cached).get('')).status).toBe(403);
  await world.sql('delete from ~.acl_membership');
  expect((await client.get('')).status).toBe(403);
  expect(await acl.memberships.of(authority('TEAM'))).toEqual([]);
});

test('a write from another origin is refused', async ({ world, client }) => {
  const before = await world.dump();
  for (const headers of [
    {},
    { origin: 'null' },
    { origin: 'http://other.test' },
    { origin: 'http://console.test:81' },
    { origin: 'https://console.test' },
    { origin: 'http://console.test.other.test' },
    { origin: 'http://other.test', 'sec-fetch-site': 'same-origin' },
    { origin: ORIGIN, 'sec-fetch-site': 'same-site' },
    { 'sec-fetch-site': 'cross-site' },
  ]) {
    expect(distinct(await everyChange(client, headers)), JSON.stringify(headers)).toEqual([
      expect.stringMatching(/^403 /),
    ]);
  }
  expect(await world.dump()).toEqual(before);
});

test('a write passes behind a proxy that ends TLS or forwards the host', async ({ client }) => {
  for (const headers of [
    { origin: 'https://console.test', 'sec-fetch-site': 'same-origin' },
    { origin: 'https://front.test', 'x-forwarded-host': 'front.test, inner.test', 'x-forwarded-proto': 'https' },
  ]) {
    expect((await client.post(...CHANGES.join, headers)).status).toBe(303);
  }
});

test('readOnly refuses every change, and no page offers one', async ({ world, acl }) => {
  const client = clientOf(acl, { readOnly: true });
  const before = await world.dump();
  expect(distinct(await everyChange(client))).toEqual(['403 This console is read-only.']);
  expect(await world.dump()).toEqual(before);
  for (const name of ['object', 'access', 'person', 'group', 'offboard']) {
    expect((await clientOf(acl).get(PAGES[name])).html).toContain('method="post"');
    expect((await client.get(PAGES[name])).html).not.toContain('method="post"');
  }
});

test('only a POST changes anything', async ({ world, client }) => {
  const before = await world.dump();
  for (const [address, fields] of Object.values(CHANGES)) {
    const body = new URLSearchParams(confirmed(fields));
    expect((await client.get(`${address}&${body}`)).status).toBe(200);
    expect((await client.send(address, { method: 'PUT', body, headers: { origin: ORIGIN } })).status).toBe(405);
  }
  expect((await client.post('object?type=Report&id=1&do=constructor')).status).toBe(404);
  expect(await client.send('', { method: 'HEAD' })).toMatchObject({ status: 200, html: '' });
  expect(await world.dump()).toEqual(before);
});

test('a request that is too large is refused without being read to its end', async ({ client }) => {
  let sent = 0;
  const pull = (controller) => {
    sent += 1024;
    controller.enqueue(new Uint8Array(1024).fill(97));
  };
  const headers = { origin: ORIGIN, 'content-type': 'application/x-www-form-urlencoded' };
  const [address] = CHANGES.add;
  const endless = { method: 'POST', headers, body: new ReadableStream({ pull }), duplex: 'half' };
  expect((await client.send(address, endless)).status).toBe(413);
  expect(sent).toBeLessThan(100_000);
  expect((await client.get(`?q=${'a'.repeat(40_000)}`)).status).toBe(414);
  expect((await client.send(address, { method: 'POST', headers: { origin: ORIGIN }, body: '{}' })).status).toBe(415);
});

test('every response forbids scripts and framing', async ({ acl, client }) => {
  const answers = [
    ...(await Promise.all([PAGES.object, 'console.css', 'nowhere', '/elsewhere', 'object'].map(client.get))),
    await client.post(...CHANGES.add),
    await clientOf(acl, { caller: () => null }).get(''),
  ];
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 404, 404, 400, 303, 401]);
  for (const { headers } of answers) {
    expect(headers.get('content-security-policy')).toMatch(/^default-src 'none';.*frame-ancestors 'none'/);
    expect(headers.get('content-security-policy')).not.toMatch(/script-src|unsafe/);
    expect(headers.get('x-frame-options')).toBe('DENY');
    expect(headers.get('cache-control')).toMatch(/no-store|private/);
  }
});

test('it answers under its base path alone, and every link stays there', async ({ acl }) => {
  for (const [basePath, spelt] of [
    [undefined, ''],
    ['/', ''],
    ['/a/b/', '/a/b'],
    ['/zugänge', '/zug%C3%A4nge'],
  ]) {
    const client = clientOf(acl, { basePath });
    expect((await client.get(spelt || '/')).status).toBe(200);
    const { links } = await client.get(`${spelt}/${PAGES.object}`);
    expect(links.filter((link) => !link.startsWith(`${spelt}/`) || link.startsWith('//'))).toEqual(['#main']);
    expect((await client.get(`${spelt}/x/history`)).status).toBe(404);
  }
  expect((await clientOf(acl).get('/administrator')).text).toContain('basePath');
});

test('wrong options are refused at once', ({ acl }) => {
  const caller = () => ADMIN;
  expect(() => createConsole({ acl })).toThrow('options.caller');
  expect(() => createConsole({ acl: {}, caller })).toThrow('options.acl must come from createAcl');
  expect(() => createConsole({ acl, caller, readonly: true })).toThrow('Check its spelling');
  expect(() => createConsole({ acl, caller, readOnly: 'false' })).toThrow('options.readOnly');
  for (const basePath of ['admin', '//other.test', '/a/../b', '/a?b', '/\\other.test']) {
    expect(() => createConsole({ acl, caller, basePath })).toThrow('options.basePath');
  }
});
