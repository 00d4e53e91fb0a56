import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { createServer } from 'node:http';
import { decodeJwt, decodeProtectedHeader, SignJWT } from 'jose';
import { createJwt } from 'kysely-acl/tokens';
import ts from 'typescript';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { bo, expectCode, range } from '../harness/fixtures.js';
import { listening } from '../harness/http.js';
import { examplesIn } from '../harness/manual.js';

const { privateKey, publicKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const jwks = JSON.stringify({ keys: [{ ...publicKey.export({ format: 'jwk' }), kid: 'one', use: 'sig' }] });
const hour = { expiresInSeconds: 3600 };
const groups = range(200).map((n) => `${String(n).padStart(8, '0')}-0000-4000-8000-000000000000`);

const sign = (claims, header = {}) =>
  new SignJWT({ sub: 'bo', exp: 4e9, ...claims })
    .setProtectedHeader({ alg: 'RS256', kid: 'one', typ: 'JWT', ...header })
    .sign(privateKey);
const verifier = (options = {}) => createJwt({ keys: { publicKey }, audience: false, ...options });
const outcome = async (jwt, token) =>
  jwt.verify(await token).then(
    ({ name }) => name,
    ({ code }) => code,
  );
const outcomes = (jwt, tokens) => Promise.all(tokens.map((token) => outcome(jwt, token)));

async function keyServer(answer = (response) => response.end(jwks)) {
  const state = { answer };
  const server = createServer((_, response) => state.answer(response));
  const { port, close } = await listening(server.listen(0, '127.0.0.1'));
  onTestFinished(close);
  return Object.assign(state, { jwksUrl: `http://127.0.0.1:${port}/keys` });
}

test("another issuer's keys with no audience give one warning, unless the check is waived", async () => {
  const emit = vi.spyOn(process, 'emitWarning').mockImplementation(() => {});
  onTestFinished(() => emit.mockRestore());
  const { jwksUrl } = await keyServer();
  for (const keys of [{ jwksUrl }, jwksUrl, { publicKey }]) {
    emit.mockClear();
    expect(await outcomes(createJwt({ keys }), [sign({ aud: 'another' }), sign({})])).toEqual(['bo', 'bo']);
    expect(await outcome(createJwt({ keys, audience: false }), sign({ aud: 'another' }))).toBe('bo');
    createJwt({ keys, audience: 'api' });
    createJwt({ keys: { privateKey } });
    expect(emit.mock.calls).toEqual([[expect.stringContaining('audience: false'), 'AclWarning']]);
  }
});

test('a token of another known type is refused, and typ narrows the types to those given', async () => {
  const typed = (...types) => types.map((typ) => sign({}, { typ }));
  const logout = sign({ events: { 'http://schemas.openid.net/event/backchannel-logout': {} } });
  const others = [...typed('logout+jwt', 'application/Logout+JWT', 'secevent+jwt; a=b', 'dpop+jwt', ['JWT']), logout];
  expect(await outcomes(verifier(), others)).toEqual(others.map(() => 'INVALID_TOKEN'));
  expect(await outcomes(verifier(), typed(undefined, 'JWT', 'at+jwt', 'ours+jwt'))).toEqual(['bo', 'bo', 'bo', 'bo']);
  expect(await outcomes(verifier({ typ: 'at+jwt' }), typed('application/AT+JWT', 'JWT', undefined))).toEqual([
    'bo',
    'INVALID_TOKEN',
    'INVALID_TOKEN',
  ]);
  expect(await outcomes(verifier({ typ: ['JWT', 'dpop+jwt'] }), [...typed('dpop+jwt'), logout])).toEqual([
    'bo',
    'INVALID_TOKEN',
  ]);
  const own = createJwt({ keys: { privateKey }, typ: 'at+jwt' });
  expect(await outcome(own, own.issue(bo, hour))).toBe('bo');
});

test('a token with 200 groups fits by default, and maxLength moves the limit', async () => {
  const [token, larger] = await Promise.all([sign({ groups }), sign({ groups, more: groups })]);
  expect(token.length).toBeGreaterThan(10_500);
  expect(await outcomes(verifier(), [token, larger])).toEqual(['bo', 'INVALID_TOKEN']);
  expect(await outcome(verifier({ maxLength: larger.length }), larger)).toBe('bo');
  await expectCode(verifier({ maxLength: token.length - 1 }).verify(token), 'INVALID_TOKEN', /maxLength/);
  const issue = (options) =>
    createJwt({ keys: { privateKey }, ...options }).issue({ ...bo, authorities: groups }, hour);
  expect(decodeJwt(await issue({})).authorities).toEqual(groups);
  await expectCode(issue({ maxLength: 8192 }), 'LIMIT_EXCEEDED', /maxLength/);
});

test('toCaller names the user of a token whose sub is a number or missing, but never as "undefined"', async () => {
  const tokens = [7, 0, undefined, null, '', {}, 2 ** 53].map((sub) => sign({ sub, email: 'bo' }));
  const byEmail = verifier({ toCaller: ({ email }) => ({ name: email }) });
  expect(await outcomes(byEmail, tokens)).toEqual(tokens.map(() => 'bo'));
  const refused = Array(5).fill('INVALID_TOKEN');
  expect(await outcomes(verifier({ toCaller: ({ sub }) => ({ name: sub }) }), tokens)).toEqual(['7', '0', ...refused]);
  expect(await outcomes(verifier({ toCaller: ({ sub }) => ({ name: `idp:${sub}` }) }), tokens)).toEqual([
    'idp:7',
    'idp:0',
    ...refused,
  ]);
});

test('a long secret allows HS384 and HS512 when they are asked for', async () => {
  const secret = randomBytes(64);
  for (const alg of ['HS384', 'HS512']) {
    const jwt = createJwt({ secret, algorithms: [alg] });
    const token = await jwt.issue(bo, hour);
    expect([decodeProtectedHeader(token).alg, await outcome(jwt, token)]).toEqual([alg, 'bo']);
    expect(await outcome(createJwt({ secret }), token)).toBe('INVALID_TOKEN');
  }
});

test('any issuer and audience of a list is accepted, and the first is issued', async () => {
  const jwt = createJwt({ keys: { privateKey }, issuer: ['a', 'b'], audience: ['x', 'y'] });
  expect(decodeJwt(await jwt.issue(bo, hour))).toMatchObject({ iss: 'a', aud: 'x' });
  const tokens = [sign({ iss: 'b', aud: ['z', 'y'] }), sign({ iss: 'c', aud: 'x' }), sign({ iss: 'a', aud: 'z' })];
  expect(await outcomes(jwt, tokens)).toEqual(['bo', 'INVALID_TOKEN', 'INVALID_TOKEN']);
});

test.each(
  Object.entries({
    'answers 429': (response) => response.writeHead(429).end(),
    'answers 500': (response) => response.writeHead(500).end(),
    'sends bad JSON': (response) => response.end('<html>'),
    'sends no key set': (response) => response.end('{}'),
    'hangs up': (response) => response.destroy(),
    'never answers': () => {},
  }),
)('a key server that %s is asked once a second', async (how, fail) => {
  vi.useFakeTimers({ toFake: ['Date'] });
  const fetches = vi.spyOn(globalThis, 'fetch');
  onTestFinished(() => void [vi.useRealTimers(), fetches.mockRestore()]);
  const server = await keyServer(fail);
  const jwt = verifier({ keys: { jwksUrl: server.jwksUrl, timeoutMs: how === 'never answers' ? 30 : 5000 } });
  const [known, unknown] = await Promise.all([sign({}), sign({}, { kid: 'two' })]);
  /** The outcomes of 15 tokens at once and 15 in turn, and the fetches so far. */
  async function after(ms, token) {
    vi.setSystemTime(Date.now() + ms);
    const all = await outcomes(jwt, Array(15).fill(token));
    for (const _ of range(15)) all.push(await outcome(jwt, token));
    return [...new Set(all), fetches.mock.calls.length];
  }

  expect(await after(0, known)).toEqual(['KEY_SERVER_ERROR', 1]);
  expect(await after(999, known)).toEqual(['KEY_SERVER_ERROR', 1]);
  expect(await after(1, known)).toEqual(['KEY_SERVER_ERROR', 2]);
  // The rest needs an answer, which so short a time-out might miss.
  if (how === 'never answers') return;
  server.answer = (response) => response.end(jwks);
  expect(await after(1000, known)).toEqual(['bo', 3]);
  expect(await after(0, unknown)).toEqual(['INVALID_TOKEN', 3]);
  server.answer = fail;
  expect(await after(1000, unknown)).toEqual(['KEY_SERVER_ERROR', 4]);
  expect(await after(0, known)).toEqual(['bo', 4]);
  expect(await after(600_000, known)).toEqual(['KEY_SERVER_ERROR', 5]);
});

describe("the manual's recipe", () => {
  /** Runs the manual's own statement, with a key server on loopback in place of the provider's. */
  async function recipe(name, expectedUrl) {
    const code = examplesIn('docs/reference/tokens.md').find((each) => each.includes(`const ${name} =`));
    const body = code.replace(/^(import|const own|await own)\b.*|^export /gm, '');
    const { jwksUrl } = await keyServer();
    return new Function('createJwt', `${ts.transpile(body, { target: ts.ScriptTarget.ES2022 })}; return ${name};`)(
      (options) => {
        expect(options.keys).toEqual({ jwksUrl: expectedUrl });
        return createJwt({ ...options, keys: { jwksUrl } });
      },
    );
  }

  async function expectRecipe(jwt, claims, caller, { accepted, refused }) {
    expect(await jwt.verify(await sign(claims))).toEqual({ ...caller, level: 'full' });
    const signed = (changes) => changes.map((change) => sign({ ...claims, ...change }));
    expect(await outcomes(jwt, signed(accepted))).toEqual(accepted.map(() => caller.name));
    expect(await outcomes(jwt, signed(refused))).toEqual(refused.map(() => 'INVALID_TOKEN'));
  }

  test('for scopes takes text or a list', async () => {
    const jwt = await recipe('theirs', 'https://login.example.com/jwks.json');
    const authorities = async (scope) =>
      (await jwt.verify(await sign({ iss: 'https://login.example.com', aud: 'reports', scope }))).authorities;
    const both = ['SCOPE_read', 'SCOPE_write'];
    expect(await Promise.all(['read write', ['read', 'write'], undefined].map(authorities))).toEqual([both, both, []]);
  });

  test('for Keycloak', async () => {
    const iss = 'https://login.example.com/realms/acme';
    await expectRecipe(
      await recipe('keycloak', `${iss}/protocol/openid-connect/certs`),
      {
        iss,
        aud: ['reports', 'account'],
        sub: groups[0],
        typ: 'Bearer',
        azp: 'web',
        preferred_username: 'bo',
        realm_access: { roles: ['Help Desk'] },
        resource_access: { reports: { roles: ['editor'] }, billing: { roles: ['ADMIN'] } },
      },
      { name: groups[0], authorities: ['ROLE_Help Desk', 'ROLE_editor'] },
      {
        accepted: [{ realm_access: undefined, resource_access: undefined }],
        refused: [{ typ: 'ID' }, { typ: 'Refresh' }, { aud: 'account' }, { iss: `${iss}2` }, { sub: undefined }],
      },
    );
  });

  test('for Auth0', async () => {
    const [iss, api] = ['https://acme.eu.auth0.com/', 'https://reports.example.com'];
    await expectRecipe(
      await recipe('auth0', `${iss}.well-known/jwks.json`),
      { iss, aud: [api, `${iss}userinfo`], sub: 'auth0|123', azp: 'web', scope: 'openid read', permissions: ['edit'] },
      { name: 'auth0|123', authorities: ['SCOPE_openid', 'SCOPE_read', 'PERMISSION_edit'] },
      {
        accepted: [{ aud: api, scope: undefined, permissions: undefined }],
        refused: [{ aud: 'web' }, { iss: 'https://other.eu.auth0.com/' }],
      },
    );
  });

  test('for Cognito', async () => {
    const [iss, client] = ['https://cognito-idp.eu-west-1.amazonaws.com/eu-west-1_Example', 'your-app-client-id'];
    await expectRecipe(
      await recipe('cognito', `${iss}/.well-known/jwks.json`),
      {
        iss,
        sub: groups[0],
        token_use: 'access',
        client_id: client,
        scope: 'reports/read',
        'cognito:groups': ['staff'],
      },
      { name: groups[0], authorities: ['SCOPE_reports/read', 'ROLE_staff'] },
      {
        accepted: [{ 'cognito:groups': undefined }],
        refused: [{ token_use: 'id', aud: client }, { client_id: 'another' }, { iss: `${iss}2` }],
      },
    );
  });

  test('for Entra', async () => {
    const [tenant, api] = ['https://login.microsoftonline.com/your-tenant-id', 'your-api-client-id'];
    await expectRecipe(
      await recipe('entra', `${tenant}/discovery/v2.0/keys`),
      {
        iss: `${tenant}/v2.0`,
        aud: api,
        sub: 'pairwise',
        oid: groups[0],
        azp: 'web',
        scp: 'a b',
        roles: ['Admin'],
        groups,
      },
      { name: groups[0], authorities: ['SCOPE_a', 'SCOPE_b', 'ROLE_Admin', ...groups.map((id) => `GROUP_${id}`)] },
      {
        accepted: [
          { iss: 'https://sts.windows.net/your-tenant-id/', aud: `api://${api}`, azp: undefined, appid: 'web' },
          { scp: undefined, groups: undefined },
        ],
        refused: [
          { iss: 'https://login.microsoftonline.com/another/v2.0' },
          { aud: 'another' },
          { azp: undefined, scp: undefined, nonce: 'of an ID token' },
          { groups: undefined, _claim_names: { groups: 'src1' } },
          { groups: undefined, hasgroups: true },
          { oid: undefined },
        ],
      },
    );
  });
});
