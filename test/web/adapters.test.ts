import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import express from 'express';
import express4 from 'express-4';
import { SignJWT, UnsecuredJWT } from 'jose';
import { createSecurity } from 'kysely-acl';
import { expressSecurity } from 'kysely-acl/express';
import { createJwt, createOpaqueTokens } from 'kysely-acl/tokens';
import { describe, expect, onTestFinished } from 'vitest';
import { BO, bo, range, report, test } from '../harness/fixtures.js';
import { FRAMEWORKS } from '../harness/frameworks.js';
import { listening, send } from '../harness/http.js';
import { freePort } from '../harness/postgres-server.js';

const secret = 'a secret that has thirty-two bytes';
const jwt = createJwt({ secret, audience: 'api', maxLength: 2000 });
const hour = { expiresInSeconds: 3600 };
const asBo = { token: await jwt.issue(bo, hour) };
const asAdmin = { token: await jwt.issue({ name: 'root', authorities: ['ROLE_ADMIN'] }, hour) };

const RULES = [
  { method: 'GET', path: '/admin/**', rule: "hasRole('ADMIN')" },
  { path: '/reports/new', rule: 'permitAll' },
  { path: '/reports/{id}', rule: "hasPermission(#id, 'Report', 'read')" },
  { path: '/office', rule: "hasIpAddress('10.0.0.0/8') or hasIpAddress('2001:db8::/32')" },
  { path: '/flaky', rule: '@outside.allows()' },
  { path: '/**', rule: 'permitAll' },
];

describe.each(Object.entries(FRAMEWORKS))('%s', (_, serve) => {
  async function start(world, options = {}, aclOptions = {}) {
    const acl = world.open({ db: world.connect({ max: 2 }), types: { Report: { idType: 'integer' } }, ...aclOptions });
    const errors = [];
    const reached = [];
    const security = createSecurity({ acl, beans: { outside: { allows: () => Promise.reject(new Error('down')) } } });
    const read = security.secure(async (id) => ({ id }), { preAuthorize: "hasPermission(#p0, 'Report', 'read')" });
    const whoAmI = async () => ({ name: security.currentCaller()?.name ?? null });
    const secretly = async () => ({ reached: reached.push(1) });
    const routes = [
      ['GET', '/me', whoAmI],
      ['GET', '/admin', secretly],
      ['GET', '/admin/users', secretly],
      ['GET', '/reports/new', whoAmI],
      ['GET', '/reports/:id', secretly],
      ['GET', '/office', whoAmI],
      ['GET', '/flaky', secretly],
      ['GET', '/guarded/:id', secretly, "hasPermission(#id, 'Report', 'read')"],
      ['GET', '/own/:name', whoAmI, ({ params, authentication }) => params.name === authentication.name],
      ['GET', '/principal/:name', secretly, '#name == principal'],
      ['GET', '/method/:id', ({ params }) => read(params.id)],
      ['GET', '/broken', () => Promise.reject(new Error('a bug'))],
      [
        'POST',
        '/echo',
        ({ body }) => sleep(body.n % 7).then(async () => ({ ...body, ...(await whoAmI()) })),
        "!hasRole('BANNED')",
      ],
    ].map(([method, path, handle, guard]) => ({ method, path, handle, guard }));

    const { port, close } = await serve(
      { security, tokens: jwt, rules: RULES, onError: (e) => errors.push(e), ...options },
      routes,
    );
    onTestFinished(close);
    const call = (line, how?) => send(port, line, how);
    const statuses = (lines, how?) => Promise.all(lines.map(async (line) => (await call(line, how)).status));
    return { call, statuses, errors, reached };
  }
  const threeWays = (id) => [`GET /reports/${id}`, `GET /guarded/${id}`, `GET /method/${id}`];

  test('request rules, guards and secured methods give the statuses of the table', async ({ acl, world }) => {
    await acl.repository.grant(report(1), BO, 'read');
    const { call, statuses } = await start(world);
    expect(await statuses(threeWays(1), asBo)).toEqual([200, 200, 200]);
    expect(await statuses(threeWays(1))).toEqual([401, 401, 401]);
    for (const id of ['abc', '01', '99999999999']) expect(await statuses(threeWays(id), asBo)).toEqual([400, 400, 400]);
    expect(await statuses(['GET /own/bo', 'GET /own/ana', 'GET /broken', 'GET /nowhere'], asBo)).toEqual([
      200, 403, 500, 404,
    ]);
    for (const line of threeWays(2)) {
      const { json, headers } = await call(line, asBo);
      expect(json).toEqual({ type: 'about:blank', title: 'Forbidden', status: 403 });
      expect(headers['content-type']).toMatch(/^application\/problem\+json/);
      expect((await call(line)).headers['www-authenticate']).toBe('Bearer');
    }
    expect([(await call('GET /me')).json, (await call('GET /me', asBo)).json]).toEqual([
      { name: null },
      { name: 'bo' },
    ]);
  });

  test('no match denies, a denial can be a 404, and a function can find the caller and the tenant', async ({
    acl: _,
    world,
  }) => {
    const tenant = await world.migrated({ schema: world.anotherSchema() });
    await tenant.repository.grant(report(1), BO, 'read');
    const caller = async (request) =>
      (request.req?.raw?.headers.get?.('x-user') ?? request.headers?.['x-user']) ? bo : null;
    const rules = [{ method: 'GET', path: '/method/*', rule: 'permitAll' }];
    const { statuses } = await start(world, { tokens: undefined, caller, acl: () => tenant, rules, deniedStatus: 404 });
    const lines = ['GET /method/1', 'GET /method/2', 'GET /me'];
    expect(await statuses(lines, { headers: { 'x-user': 'bo' } })).toEqual([200, 404, 404]);
    expect(await statuses(lines)).toEqual([401, 401, 401]);
  });

  test('no spelling of a path gets round its rule', async ({ acl: _, world }) => {
    const { statuses, reached } = await start(world);
    const spellings = String.raw`
      /admin /ADMIN /Admin/Users /admin/ /admin// //admin /admin//users /%61dmin /%41DMIN/users /admin%2Fusers /admin;x /admin?x=/me
      /./admin /x/../admin /x/%2e%2e/admin /me/..%2Fadmin /admin/. /admin\users /admin#x /admin%00 /admin/%ff http://localhost/admin
      HTTP://localhost:1/ADMIN/users /reports/2 /reports/2/ /REPORTS/2 /reports/%32 /reports/ /reports/NEW /reports/%6eew /reports/new;2`;
    const lines = spellings
      .trim()
      .split(/\s+/)
      .flatMap((path) => [`GET ${path}`, `HEAD ${path}`]);
    for (const how of [undefined, asBo]) {
      const all = await statuses(lines, how);
      expect(lines.filter((_, index) => ![400, 401, 403].includes(all[index]))).toEqual([]);
    }
    expect(reached).toEqual([]);
    expect(await statuses(['GET /admin/users?x=1', 'HEAD /admin', 'GET /reports/new'], asAdmin)).toEqual([
      200, 200, 200,
    ]);
  });

  test('a request with no caller cannot pass for one by spelling its name', async ({ acl: _, world }) => {
    const rules = [{ path: '/reports/:id', rule: '#id == authentication.name' }, RULES.at(-1)];
    const { statuses, reached } = await start(world, { rules });
    const lines = (name) => ['own', 'principal', 'reports'].map((route) => `GET /${route}/${name}`);
    for (const name of ['anonymous', '%61nonymous']) expect(await statuses(lines(name))).toEqual([401, 401, 401]);
    expect(reached).toEqual([]);
    const token = await jwt.issue({ name: 'anonymous' }, hour);
    expect(await statuses(lines('anonymous'), { token })).toEqual([200, 200, 200]);
  });

  test('a forwarded address counts only from a trusted proxy', async ({ acl: _, world }) => {
    const [direct, proxied] = [await start(world), await start(world, { trustProxy: ['127.0.0.1', '192.0.2.0/24'] })];
    const from = async ({ call }, hops) =>
      (await call('GET /office', { ...asBo, headers: { 'x-forwarded-for': hops } })).status;
    expect(await from(direct, '10.0.0.1')).toBe(403);
    const hops = ['10.0.0.1', '[2001:db8::1]:80, 192.0.2.7', '10.0.0.1, 198.51.100.1', '10.0.0.1, nonsense'];
    expect(await Promise.all(hops.map((each) => from(proxied, each)))).toEqual([200, 200, 403, 403]);
  });

  test('200 concurrent requests with bodies each keep their own caller', async ({ acl: _, world }) => {
    const { call } = await start(world);
    const agent = new Agent({ keepAlive: true, maxSockets: 50 });
    onTestFinished(() => agent.destroy());
    const nameOf = (n) => (n % 5 ? `user-${n}` : null);
    const tokens = await Promise.all(range(200).map((n) => nameOf(n) && jwt.issue({ name: nameOf(n) }, hour)));
    const responses = await Promise.all(
      range(200).map((n) => call('POST /echo', { token: tokens[n - 1], body: { n }, agent })),
    );
    expect(responses.map(({ json }) => json)).toEqual(range(200).map((n) => ({ n, name: nameOf(n) })));
  });

  test('a bad token gets 401, even where no caller is needed, and is never repeated', async ({ world }) => {
    const { call, errors } = await start(world);
    const claims = { sub: 'bo', aud: 'api', exp: 4e9 };
    const sign = (payload) => new SignJWT(payload).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(secret));
    const [header, , signature] = asBo.token.split('.');
    for (const token of [
      new UnsecuredJWT(claims).encode(),
      await sign({ ...claims, exp: 1 }),
      [header, asAdmin.token.split('.')[1], signature].join('.'),
      await sign({ ...claims, padding: 'x'.repeat(2000) }),
      await createJwt({ secret: secret.toUpperCase(), audience: 'api' }).issue(bo, hour),
      await sign({ ...claims, aud: 'another' }),
    ]) {
      const response = await call('GET /me', { token });
      expect([response.status, response.headers['www-authenticate']]).toEqual([401, 'Bearer error="invalid_token"']);
      expect(inspect(response)).not.toContain(token.split('.')[1]);
    }
    expect((await call('GET /me', { token: await sign(claims) })).status).toBe(200);
    expect(errors).toEqual([]);
  });

  test('an outage is a 5xx, and what is logged of it holds no token', async ({ world }) => {
    const port = await freePort();
    const db = world.connect({ connectionString: `postgres://nobody@127.0.0.1:${port}/none` });
    const down = await start(world, {}, { db });
    expect(await down.statuses([...threeWays(1), 'GET /admin', 'GET /flaky'], asBo)).toEqual([503, 503, 503, 503, 500]);
    expect([down.errors.length, down.reached]).toEqual([5, []]);

    const rsaToken = ['{"alg":"RS256"}', '{"sub":"bo"}', 'signature']
      .map((part) => Buffer.from(part).toString('base64url'))
      .join('.');
    for (const [tokens, token] of [
      [createOpaqueTokens({ acl: world.open({ db }) }), `acl_${'x'.repeat(43)}`],
      [createJwt({ keys: { jwksUrl: `http://127.0.0.1:${port}/keys` }, audience: 'api' }), rsaToken],
    ]) {
      const { statuses, errors } = await start(world, { tokens });
      expect(await statuses(['GET /me'], { token })).toEqual([503]);
      expect(inspect(errors, { depth: 9 })).not.toContain(token);
    }
  });
});

const EXPRESSES = [
  [5, express, '/drafts{/:id}'],
  [4, express4, '/drafts/:id?'],
];

test.for(EXPRESSES)(
  'in a mounted router of Express %i, rules see the whole path as it was sent',
  async ([, express]) => {
    const http = expressSecurity({
      security: createSecurity(),
      tokens: jwt,
      rules: [{ path: '/reports', rule: 'permitAll' }],
    });
    const router = express.Router().use(http.middleware, (_, response) => response.json({}));
    const { port, close } = await listening(express().use('/reports', router).listen(0, '127.0.0.1'));
    onTestFinished(close);
    const responses = await Promise.all(
      ['/reports?a=/', '/reports/', '/reports/1'].map((path) => send(port, `GET ${path}`)),
    );
    expect(responses.map(({ status }) => status)).toEqual([200, 401, 401]);
  },
);

test.for(EXPRESSES)(
  'on Express %i, a guard that names an absent parameter does not pass',
  async ([, express, path]) => {
    const http = expressSecurity({ security: createSecurity(), caller: () => bo, onError: () => {} });
    const app = express().get(path, http.guard("#id != 'secret'"), (_, response) => response.json({}));
    const { port, close } = await listening(app.listen(0, '127.0.0.1'));
    onTestFinished(close);
    const responses = await Promise.all(['/1', '/secret', ''].map((id) => send(port, `GET /drafts${id}`)));
    expect(responses.map(({ status }) => status)).toEqual([200, 403, 500]);
  },
);

test('on Express 4, a parameter that cannot be decoded, and a failure to find the caller, are answered', async () => {
  const caller = ({ query }) => ({ name: query.user });
  const http = expressSecurity({ security: createSecurity(), caller, onError: () => {} });
  const app = express4().set('env', 'test').use(http.middleware);
  app.get(
    '/files/*',
    http.guard(({ params }) => params[0] === 'a/b'),
    (_, response) => response.json({}),
  );
  const { port, close } = await listening(app.use(http.errorHandler).listen(0, '127.0.0.1'));
  onTestFinished(close);
  // Its query parser makes an object of user[name].
  const paths = ['a/b?user=bo', 'a?user=bo', '%ff?user=bo', 'a/b?user[name]=bo'];
  const responses = await Promise.all(paths.map((path) => send(port, `GET /files/${path}`)));
  expect(responses.map(({ status }) => status)).toEqual([200, 403, 400, 500]);
});
