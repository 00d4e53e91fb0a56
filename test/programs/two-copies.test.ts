import 'reflect-metadata';
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Controller, Get, Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import express from 'express';
import { buildSchema, graphql } from 'graphql';
import { map, Subject } from 'rxjs';
import { afterAll, beforeAll, describe, expect, onTestFinished } from 'vitest';
import { ana, BO, bo, expectCode, report, test } from '../harness/fixtures.js';
import { listening, send } from '../harness/http.js';
import { root } from '../harness/root.js';

mkdirSync(`${root}.scratch`, { recursive: true });
const home = mkdtempSync(`${root}.scratch/copies-`);
const require = createRequire(`${home}/package.json`);
const node = (...args) =>
  execFileSync(process.execPath, args, { cwd: home, encoding: 'utf8', env: { ...process.env, FORCE_COLOR: '0' } });

beforeAll(() => {
  cpSync(`${root}package.json`, `${home}/package.json`);
  node(require.resolve('typescript/bin/tsc'), '-p', `${root}tsconfig.build.json`, '--noCheck', '--outDir', 'dist');
  node('--import', 'tsx', `${root}scripts/build-commonjs.ts`);
}, 300_000);
afterAll(() => rmSync(home, { recursive: true }));

/** Everything that one of the two builds exports. */
function load(condition) {
  const { exports } = require('./package.json');
  const entries = ['.', './tokens', './csv', './express', './nest', './graphql'];
  return Object.assign({}, ...entries.map((entry) => require(exports[entry][condition])));
}

test('Node itself gives import and require the same copy', () => {
  const program = `import('kysely-acl').then(({ createAcl }) => console.log(createAcl === require('kysely-acl').createAcl))`;
  expect(node('--input-type=commonjs', '--eval', program)).toBe('true\n');
});

test('the program of commonjs.md prints what its comment says, on the CommonJS build', () => {
  const [, code] = /^```js\n(.*?)^```/ms.exec(readFileSync(`${root}docs/reference/commonjs.md`, 'utf8'));
  // Node itself would take the ESM build. It must still be able to require Kysely 0.29, which has no other.
  const { exports } = JSON.parse(readFileSync(`${root}package.json`, 'utf8'));
  const program = code.replace(/'kysely-acl(.*?)'/g, (_, path) => `'${exports[`.${path}`].require}'`);
  expect(program).toContain('/dist/cjs/');
  const printed = node('--liftoff-only', '--input-type=commonjs', '--eval', program);
  expect(printed.trim()).toBe(/\/\/ → (.*)/.exec(code)[1]);
});

describe.each([
  ['ESM', 'CommonJS', 'default', 'require'],
  ['CommonJS', 'ESM', 'require', 'default'],
])('the %s build, beside the %s build', (_, __, ...conditions) => {
  let [ours, theirs] = [];
  beforeAll(() => {
    [ours, theirs] = conditions.map(load);
    expect(ours.createAcl).not.toBe(theirs.createAcl);
  });
  const open = (copy, world, options = {}) => copy.createAcl({ db: world.db, schema: world.schema, ...options });

  test('recognises its errors, each as its own class', () => {
    class Special extends ours.AclError {}
    const classes = [ours.AclError, ours.AccessDeniedError, ours.AuthenticationRequiredError, Special];
    const kindsOf = (error) => classes.map((each) => error instanceof each);
    expect(kindsOf(new theirs.AclError('CYCLE', ''))).toEqual([true, false, false, false]);
    expect(kindsOf(new theirs.AccessDeniedError())).toEqual([true, true, false, false]);
    expect(kindsOf(new theirs.AuthenticationRequiredError())).toEqual([true, false, true, false]);
    expect(kindsOf(new Special('CYCLE', ''))).toEqual([true, false, false, true]);
    for (const other of [null, 'AclError', { name: 'AclError', code: 'CYCLE' }])
      expect(kindsOf(other)).not.toContain(true);
  });

  test('does not take its identities for rows of another type', async ({ acl: _, world }) => {
    const acl = open(ours, world);
    await acl.repository.grant(theirs.objectIdentity('Report', 1), theirs.principal('bo'), 'read');
    expect(await acl.hasPermission(bo, theirs.objectIdentity('Folder', 1), 'read', { type: 'Report' })).toBe(false);
    expect(await acl.hasPermission(bo, theirs.objectIdentity('Report', 1), 'read')).toBe(true);
    await acl.repository.deny(theirs.every('Report'), theirs.everyone(), 'read');
    expect(await acl.hasPermission(bo, ours.objectIdentity('Report', 1), 'read')).toBe(false);

    const variables = { a: ours.objectIdentity('Report', 1), b: theirs.objectIdentity('Report', 1) };
    expect(await ours.createSecurity().evaluate('#a != #b', { authentication: bo, variables })).toBe(false);
  });

  test("treats its ACL as one: with memberships, and giving way to a tenant's", async ({ acl, world }) => {
    await acl.repository.grant(report(1), BO, 'read');
    await acl.memberships.add(BO, 'ROLE_BANNED');
    const tenant = await world.migrated({ schema: world.anotherSchema() });
    const security = ours.createSecurity({ evaluator: open(theirs, world) });
    const reads = "hasPermission(1, 'Report', 'read')";
    expect(await security.evaluate("!hasRole('BANNED')", { authentication: bo })).toBe(false);
    expect(await security.evaluate(reads, { authentication: bo })).toBe(true);
    expect(await security.evaluate(reads, { authentication: bo, acl: tenant })).toBe(false);
  });

  test('sees its revocation at once, through a cache that may be stale', async ({ acl, world }) => {
    await acl.repository.grant(report(1), BO, 'read');
    const cached = open(ours, world, { cache: { maxStalenessMs: 600_000 } });
    expect(await cached.hasPermission(bo, report(1), 'read')).toBe(true);
    await open(theirs, world).repository.revoke(report(1), BO, 'read');
    expect(await cached.hasPermission(bo, report(1), 'read')).toBe(false);
  });

  test("applies its methods' rules, and takes their refusal for a plain no", async () => {
    const [security, other] = [ours.createSecurity(), theirs.createSecurity()];
    const asBo = (work) => security.runAs(bo, () => other.runAs(bo, work));
    const service = {
      open: other.secure(async () => 'ran', { preAuthorize: 'permitAll' }),
      closed: other.secure(async () => 'ran', { preAuthorize: 'denyAll' }),
    };
    const view = security.protect(service, {}, { denyByDefault: true });
    expect(await asBo(view.open)).toBe('ran');
    await expectCode(asBo(view.closed), 'ACCESS_DENIED');
    await expectCode(security.runAs(bo, view.open), 'AUTHENTICATION_REQUIRED');

    const list = security.secure(async () => [1], { postFilter: () => service.closed() });
    expect(await asBo(list)).toEqual([]);
  });

  test('keeps its caller in the operators of a secured Observable', async () => {
    const [security, other] = [ours.createSecurity(), theirs.createSecurity()];
    const events = new Subject();
    const names = [];
    const watch = security.secure(async () => events.pipe(map(() => other.currentCaller()?.name)), { permitAll: true });
    await other.runAs(bo, async () => void (await watch()).subscribe((name) => names.push(name)));
    other.runAs(ana, () => events.next(1));
    expect(names).toEqual(['bo']);
  });

  test('refuses an object whose insides it would need, and says why', async ({ acl: _, world }) => {
    const why = /another copy of kysely-acl/;
    expect(() => ours.expressSecurity({ security: theirs.createSecurity(), caller: () => bo })).toThrow(why);
    expect(() => ours.createOpaqueTokens({ acl: open(theirs, world) })).toThrow(why);
    await expect(ours.importCsv(open(theirs, world), ['entries.csv'])).rejects.toThrow(why);
  });

  test('answers its refusals and its bad tokens over HTTP', async () => {
    const tokens = theirs.createJwt({ secret: 'a secret that has thirty-two bytes' });
    const http = ours.expressSecurity({ security: ours.createSecurity(), tokens });
    const app = express().use(http.middleware, () => Promise.reject(new theirs.AccessDeniedError()), http.errorHandler);
    const { port, close } = await listening(app.listen(0, '127.0.0.1'));
    onTestFinished(close);
    expect((await send(port, 'GET /', { token: await tokens.issue(bo, { expiresInSeconds: 600 }) })).status).toBe(403);
    expect((await send(port, 'GET /', { token: 'bad' })).status).toBe(401);
  });

  test("conceals its resolvers' errors, and tells onError of a failure", async () => {
    const [other, errors] = [theirs.createSecurity(), []];
    const schema = buildSchema('type Query { closed: Int, broken: Int }');
    const { closed, broken } = schema.getQueryType().getFields();
    closed.resolve = other.secure(async () => 1, { preAuthorize: 'denyAll' });
    broken.resolve = other.secure(async () => 1, { preAuthorize: () => Promise.reject(new Error('down')) });
    ours.secureSchema(schema, {
      security: ours.createSecurity(),
      onError: (error) => errors.push(error.cause.message),
    });
    const result = await other.runAs(bo, () => graphql({ schema, source: '{ closed broken }' }));
    expect(result.errors.map(({ message }) => message).sort()).toEqual(['Forbidden', 'Internal server error']);
    expect(errors).toEqual(['down']);
  });

  test('runs its @Guard under Nest, and finds one that Nest would ignore', async () => {
    const security = ours.createSecurity();
    class Reports {
      find() {}
      fail() {
        throw new theirs.AccessDeniedError();
      }
    }
    const decorate = (key, ...decorators) =>
      Reflect.decorate(decorators, Reports.prototype, key, Object.getOwnPropertyDescriptor(Reports.prototype, key));
    decorate('find', Get('reports/:id'), theirs.Guard("#id == '1'"));
    decorate('fail', Get('fail'));
    Controller()(Reports);
    const start = async (parts) => {
      const imports = [ours.AclModule.forRoot({ security, caller: () => bo })];
      const module = Reflect.decorate([Module({ imports, ...parts })], class {});
      const app = await NestFactory.create(module, { logger: false, abortOnError: false });
      onTestFinished(() => app.close().catch(() => {}));
      await app.listen(0, '127.0.0.1');
      return app;
    };

    const app = await start({ controllers: [Reports] });
    expect(app.get(theirs.SECURITY)).toBe(security);
    const { port } = app.getHttpServer().address();
    const responses = await Promise.all(['reports/1', 'reports/2', 'fail'].map((path) => send(port, `GET /${path}`)));
    expect(responses.map(({ status }) => status)).toEqual([200, 403, 403]);
    await expect(start({ providers: [Reports] })).rejects.toThrow(/would never run the @Guard/);
  });
});
