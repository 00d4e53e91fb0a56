import 'reflect-metadata';
import { EventEmitter, on } from 'node:events';
import { setImmediate as tick } from 'node:timers/promises';
import { ApolloDriver } from '@nestjs/apollo';
import { Injectable, Scope } from '@nestjs/common';
import {
  Args,
  GraphQLModule,
  GraphQLSchemaHost,
  Mutation,
  Parent,
  Query,
  ResolveField,
  Resolver,
  Subscription,
} from '@nestjs/graphql';
import { Test } from '@nestjs/testing';
import { graphql } from 'graphql';
import { AclError, createSecurity } from 'kysely-acl';
import { AclModule, Guard } from 'kysely-acl/nest';
import { describe, expect, onTestFinished } from 'vitest';
import { ana, test } from '../harness/fixtures.js';
import { callerNamed, codesIn, connect, firstOf, IDS, post, shareReports, titlesFor } from '../harness/graphql.js';
import { until } from '../harness/until.js';
import { collectWarnings } from '../harness/warnings.js';

const typeDefs = `
  type Report { id: Int, guarded(parent: Int): String, secured: String }
  type Query { reports: [Report], report(id: String): Report, me: String, staffOnly: String, throws: String, named(name: String): String }
  type Mutation { rename(id: Int): String }
  type Subscription { changed: Report, readable: Report }`;

/** A resolver class. Each method is its decorators, in the order in which they would be written, its body and its parameters. */
function resolverWith(onClass, methods) {
  class Reports {}
  for (const [key, [decorators, body = () => 'ran', ...parameters]] of Object.entries(methods)) {
    const descriptor = { value: async (...args) => body(...args), configurable: true, writable: true };
    Reflect.defineMetadata(
      'design:paramtypes',
      parameters.map(() => Object),
      Reports.prototype,
      key,
    );
    for (const [index, decorate] of parameters.entries()) decorate(Reports.prototype, key, index);
    Object.defineProperty(Reports.prototype, key, Reflect.decorate(decorators, Reports.prototype, key, descriptor));
  }
  return Reflect.decorate([Resolver('Report'), ...onClass], Reports);
}

const tokens = {
  verify: async (token) =>
    token === 'expired' ? Promise.reject(new AclError('INVALID_TOKEN', 'SECRET')) : { name: token },
};

async function start(acl, { http = {}, server = {}, onClass = [], methods = undefined, strict = true } = {}) {
  const security = createSecurity({ strict, acl });
  const events = new EventEmitter();
  const title = ({ id }) => tick(`Report ${id}`);
  const READS = "hasPermission(#parent.id, 'Report', 'read')";
  const changes = () => on(events, 'changed');
  const resolve = ([id]) => ({ id });
  const resolver = resolverWith(
    onClass,
    methods?.(security) ?? {
      reports: [[Query()], () => tick(IDS.map(async (id) => ({ id })))],
      report: [[Query(), Guard("hasPermission(#id, 'Report', 'read')")], (id) => ({ id }), Args('id')],
      me: [[Query()], () => security.currentCaller()?.name],
      named: [[Query(), Guard('#name == null or #name == authentication.name')]],
      staffOnly: [[security.rolesAllowed('SECRET'), Query()]],
      throws: [[Query(), Guard(() => Promise.reject(new Error('The SECRET host is down.')))]],
      rename: [[Mutation(), Guard(({ params, hasPermission }) => hasPermission(params.id, 'Report', 'read'))]],
      guarded: [[ResolveField(), Guard(READS)], title, Parent()],
      secured: [[ResolveField(), security.preAuthorize(READS, { params: ['parent'] })], title, Parent()],
      changed: [[Subscription('changed', { resolve }), Guard('isAuthenticated()')], changes],
      readable: [
        [
          Subscription('readable', { resolve }),
          security.postFilter("hasPermission(filterObject[0], 'Report', 'read')"),
        ],
        changes,
      ],
    },
  );
  const heard = [];
  const caller = ({ headers }) => callerNamed(headers['x-user'] ?? headers.cookie);
  const module = await Test.createTestingModule({
    imports: [
      AclModule.forRoot({ security, tokens, caller, onError: (error) => heard.push(error.code), ...http }),
      GraphQLModule.forRoot({
        driver: ApolloDriver,
        typeDefs,
        fieldResolverEnhancers: ['guards'],
        subscriptions: { 'graphql-ws': true },
        includeStacktraceInErrorResponses: true,
        allowBatchedHttpRequests: true,
        ...server,
      }),
    ],
    providers: [resolver],
  }).compile();
  const app = module.createNestApplication({ logger: false, forceCloseConnections: true });
  onTestFinished(() => app.close());
  // No request may inherit this caller.
  await security.runAs({ name: 'system' }, () => app.listen(0, '127.0.0.1'));
  const { port } = app.getHttpServer().address();
  return { app, security, events, heard, port, ask: (name, body) => post(port, name, body) };
}

test.for([
  ['a singleton', []],
  ['request-scoped', [Injectable({ scope: Scope.REQUEST })]],
])(
  'a list of 100 nodes with a guarded field costs one statement, if the resolver is %s',
  async ([, onClass], { acl, world }) => {
    await shareReports(acl);
    const { ask } = await start(acl, { onClass });
    for (const field of ['guarded', 'secured']) {
      const before = world.statements.length;
      const response = await ask('ana', `{ reports { title: ${field} } }`);
      expect(world.statements.length - before).toBe(1);
      expect([response.data.reports, codesIn(response)]).toEqual([titlesFor('ana'), ['FORBIDDEN']]);
    }
  },
);

test('a guard sees the arguments, and a refusal has a code and nothing of the rule', async ({ acl }) => {
  await shareReports(acl);
  const { ask, heard } = await start(acl);
  const outcomes = (query) =>
    Promise.all(['ana', 'bo', undefined].map(async (name) => codesIn(await ask(name, query)).join()));
  for (const query of [
    '{ report(id: "1") { guarded(parent: 2) } }',
    'mutation { rename(id: 1) }',
    '{ named(name: "ana") }',
  ]) {
    expect(await outcomes(query)).toEqual(['', 'FORBIDDEN', 'UNAUTHENTICATED']);
  }
  expect(await outcomes('{ named }')).toEqual(['', '', '']);
  expect(await outcomes('{ named(name: "anonymous") }')).toEqual(['FORBIDDEN', 'FORBIDDEN', 'UNAUTHENTICATED']);
  expect(await outcomes('{ staffOnly }')).toEqual(['FORBIDDEN', 'FORBIDDEN', 'UNAUTHENTICATED']);
  expect(heard).toEqual([]);
});

test('onError hears of a failure of a rule or the database, and the client learns nothing of it', async ({ world }) => {
  const { ask, heard } = await start(world.open());
  for (const query of [
    '{ throws }',
    '{ report(id: "1") { id } }',
    '{ reports { guarded } }',
    '{ reports { secured } }',
  ]) {
    const response = await ask('ana', query);
    expect(codesIn(response)).toEqual(['INTERNAL_SERVER_ERROR']);
    expect(JSON.stringify(response.data)).not.toMatch(/ran|Report|"id"/);
  }
  expect(heard).toEqual(['ACCESS_DENIED', 'NOT_MIGRATED', 'NOT_MIGRATED', 'NOT_MIGRATED']);
});

test('concurrent requests, and the operations of a batch, keep their own callers', async ({ acl }) => {
  await shareReports(acl);
  const { ask } = await start(acl);
  const names = ['ana', 'bo', 'bo', 'ana', 'bo', 'ana'];
  const batch = ['guarded', 'secured'].map((field) => ({ query: `{ me reports { title: ${field} } }` }));
  const responses = await Promise.all(names.map((name) => ask(name, batch)));
  expect(responses.map((both) => both.map(({ data }) => data))).toEqual(
    names.map((me) => Array(2).fill({ me, reports: titlesFor(me) })),
  );
});

test('an operation with no request runs as the current caller', async ({ acl }) => {
  await shareReports(acl);
  const { app, security } = await start(acl);
  const { schema } = app.get(GraphQLSchemaHost);
  const ask = () => graphql({ schema, source: '{ report(id: "1") { guarded } }' });
  expect(await security.runAs(ana, ask)).toEqual({ data: { report: { guarded: 'Report 1' } } });
  expect(codesIn(await ask())).toEqual(['UNAUTHENTICATED']);
});

describe("with Nest's default of no guards on fields", () => {
  const server = { fieldResolverEnhancers: [] };
  const reports = [[Query()], () => [{ id: 1 }]];

  test.for([
    ['the field', [], [Guard('denyAll')]],
    ['its class', [Guard('denyAll')], []],
  ])('a guard on %s stops the start', async ([, onClass, onField]) => {
    const methods = () => ({ reports, guarded: [[ResolveField(), ...onField]] });
    await expect(start(undefined, { server, onClass, methods })).rejects.toThrow(
      /fieldResolverEnhancers: \['guards'\]/,
    );
  });

  test('a method decorator works', async () => {
    const methods = (security) => ({ reports, secured: [[ResolveField(), security.rolesAllowed('SECRET')]] });
    const { ask } = await start(undefined, { server, methods });
    expect(codesIn(await ask('ana', '{ reports { secured } }'))).toEqual(['FORBIDDEN']);
  });
});

test("a class's guard covers its fields", async () => {
  const methods = () => ({ reports: [[Query()], () => [{ id: 1 }]], guarded: [[ResolveField()]] });
  const { ask } = await start(undefined, { onClass: [Guard(({ params }) => !params.parent)], methods });
  const response = await ask('ana', '{ reports { id guarded } }');
  expect([response.data, codesIn(response)]).toEqual([{ reports: [{ id: 1, guarded: null }] }, ['FORBIDDEN']]);
});

describe('a WebSocket', () => {
  const bearing = (token) => ({ connectionParams: { authorization: `Bearer ${token}` } });
  const whoIs = async (port, options) => {
    const response = await firstOf(connect(port, options)('{ me }'));
    return codesIn(response)[0] ?? response.data.me;
  };

  test('keeps its own caller for each event, whoever publishes', async ({ acl }) => {
    await shareReports(acl);
    const { port, events, security } = await start(acl);
    expect(codesIn(await firstOf(connect(port)('subscription { changed { id } }')))).toEqual(['UNAUTHENTICATED']);
    const sockets = ['ana', 'bo'].map((name) => connect(port, bearing(name)));
    const changed = sockets.map((ask) => ask('subscription { changed { guarded secured } }'));
    const readable = sockets.map((ask) => ask('subscription { readable { id } }'));
    await until(() => events.listenerCount('changed') === 4);
    security.runAs(ana, () => [1, 2].map((id) => events.emit('changed', id)));

    const results = await Promise.all([...changed, ...readable].map(firstOf));
    expect(results.map(({ data }) => data)).toEqual([
      { changed: { guarded: 'Report 1', secured: 'Report 1' } },
      { changed: { guarded: null, secured: null } },
      { readable: { id: 1 } },
      { readable: { id: 2 } },
    ]);
    expect(results.map(codesIn)).toEqual([[], ['FORBIDDEN'], [], []]);
  });

  test.for([
    ['the default context', undefined],
    ['a context of our own', () => ({ loaders: {} })],
    ['a context that unwraps the request', ({ extra, connectionParams }) => ({ req: extra.request, connectionParams })],
  ])('has the caller of its token, or of the request that opened it: %s', async ([, context]) => {
    const { port } = await start(undefined, { server: { context } });
    const cases = [
      [bearing('ana'), 'ana'],
      [bearing('expired'), 'UNAUTHENTICATED'],
      [{ ...bearing('ana'), headers: { authorization: 'Bearer bo' } }, 'bo'],
      [{ headers: { 'x-user': 'bo' } }, 'bo'],
      [{ connectionParams: { 'x-user': 'bo' } }, null],
      [{ headers: { cookie: 'bo', origin: `http://127.0.0.1:${port}` } }, 'bo'],
      [{ headers: { cookie: 'bo', origin: 'https://other.example' } }, null],
      [{}, null],
    ];
    for (const [options, name] of cases) expect(await whoIs(port, options), JSON.stringify(options)).toBe(name);
  });

  test('is held to the request rules', async () => {
    const { port } = await start(undefined, {
      http: { rules: [{ path: '/graphql', rule: "authentication.name == 'ana'" }] },
    });
    const outcomes = await Promise.all([bearing('ana'), bearing('bo'), {}].map((options) => whoIs(port, options)));
    expect(outcomes).toEqual(['ana', 'FORBIDDEN', 'UNAUTHENTICATED']);
  });

  test('without strict, goes on with no caller if it is turned away, and warns', async () => {
    const warnings = collectWarnings();
    const http = { rules: [{ path: '/graphql', rule: "authentication.name == 'ana'" }] };
    const { port } = await start(undefined, { http, strict: false });
    const outcomes = await Promise.all(
      [bearing('ana'), bearing('bo'), bearing('expired'), {}].map((options) => whoIs(port, options)),
    );
    expect(outcomes).toEqual(['ana', null, null, null]);
    expect(warnings.filter((message) => message.includes('WebSocket'))).toHaveLength(1);
  });

  test('has no caller if finding one needs middleware', async () => {
    const { port, heard } = await start(undefined, { http: { caller: (request) => request.session.user } });
    expect([await whoIs(port, {}), heard]).toEqual([null, ['AUTHENTICATION_FAILED']]);
  });
});
