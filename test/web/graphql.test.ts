import { EventEmitter, on } from 'node:events';
import { createServer } from 'node:http';
import { setImmediate as tick } from 'node:timers/promises';
import { ApolloServer } from '@apollo/server';
import { expressMiddleware } from '@as-integrations/express5';
import express from 'express';
import Fastify from 'fastify';
import { buildSchema, GraphQLSchema, graphql, parse, subscribe } from 'graphql';
import { useServer } from 'graphql-ws/use/ws';
import { createSchema, createYoga } from 'graphql-yoga';
import { AccessDeniedError, AclError, createSecurity } from 'kysely-acl';
import { expressSecurity } from 'kysely-acl/express';
import { fastifySecurity } from 'kysely-acl/fastify';
import { secureSchema } from 'kysely-acl/graphql';
import mercurius from 'mercurius';
import { describe, expect, onTestFinished, vi } from 'vitest';
import { WebSocketServer } from 'ws';
import { ana, bo, report, test } from '../harness/fixtures.js';
import { callerNamed, codesIn, connect, firstOf, IDS, post, shareReports, titlesFor } from '../harness/graphql.js';
import { listening } from '../harness/http.js';
import { until } from '../harness/until.js';

const typeDefs = `
  type Report { id: Int, title: String, viaService: String }
  type Query {
    reports: [Report], report(id: String): Report, each: [String], me: String, own: String
    staffOnly: String, throws: String, misreads: String, required: String, throwsInService: String
  }
  type Subscription { changed: Report, staffOnly: String }`;

const outage = async () => {
  throw new Error('The SECRET host is down.');
};

function application(acl) {
  const security = createSecurity({ strict: true, acl });
  const events = new EventEmitter();
  const ran = async () => 'ran';
  const title = security.secure(
    async ({ id }) => {
      await tick();
      return `Report ${id}`;
    },
    { preAuthorize: "hasPermission(#parent.id, 'Report', 'read')", params: ['parent'] },
  );
  const throwing = security.secure(ran, { preAuthorize: outage });
  const resolvers = {
    Report: { title, viaService: async (parent) => title(await parent) },
    Query: {
      reports: () => tick(IDS.map(async (id) => ({ id }))),
      report: security.secure(async (_, { id }) => ({ id }), {
        preAuthorize: ({ args: [, { id }], hasPermission }) => hasPermission(id, 'Report', 'read'),
      }),
      each: () => [1, 2].map((id) => title({ id })),
      me: () => security.currentCaller()?.name,
      own: () => Promise.reject(new RangeError('Our own.')),
      staffOnly: security.secure(ran, { preAuthorize: "hasRole('SECRET')" }),
      throws: throwing,
      throwsInService: () => throwing(),
      misreads: security.secure(ran, { preAuthorize: "#p1.secret == 'SECRET'" }),
      required: security.secure(async () => acl.require(bo, report(1), 'read'), { preAuthorize: 'isAuthenticated()' }),
    },
    Subscription: {
      changed: {
        subscribe: security.secure(async () => on(events, 'changed'), { preAuthorize: 'isAuthenticated()' }),
        resolve: ([id]) => ({ id }),
      },
      staffOnly: {
        subscribe: security.secure(
          async function* () {
            yield { staffOnly: 'ran' };
          },
          { preAuthorize: "hasRole('SECRET')" },
        ),
      },
    },
  };
  return { security, events, schema: createSchema({ typeDefs, resolvers }) };
}

const byHeader = ({ headers }) => callerNamed(headers['x-user']);

async function serve(server) {
  const { port, close } = await listening(server.listen(0, '127.0.0.1'));
  onTestFinished(close);
  return port;
}

/** Each starts a server, in development mode, and gives a function that sends it an operation. */
const servers = {
  'graphql-js':
    async ({ security, schema }) =>
    async (name, source) =>
      JSON.parse(JSON.stringify(await security.runAs(callerNamed(name), () => graphql({ schema, source })))),
  async Apollo({ security, schema }) {
    const options = { includeStacktraceInErrorResponses: true, allowBatchedHttpRequests: true };
    const apollo = new ApolloServer({ schema, ...options, stopOnTerminationSignals: false });
    await apollo.start();
    onTestFinished(() => apollo.stop());
    const { middleware } = expressSecurity({ security, caller: byHeader });
    const port = await serve(express().use(middleware, express.json(), expressMiddleware(apollo)));
    return (name, body) => post(port, name, body);
  },
  async Yoga({ security, schema }) {
    secureSchema(schema, { security, caller: async ({ request }) => callerNamed(request.headers.get('x-user')) });
    const yoga = createYoga({ schema, batching: true, logging: false, maskedErrors: { isDev: true } });
    const port = await serve(createServer(yoga));
    return (name, body) => post(port, name, body);
  },
  async Mercurius({ security, schema }) {
    const app = Fastify();
    await app.register(fastifySecurity({ security, caller: byHeader }).plugin);
    await app.register(mercurius, { schema, jit: 1, allowBatchedQueries: true });
    await app.listen({ port: 0, host: '127.0.0.1' });
    onTestFinished(() => app.close());
    return (name, body) => post(app.server.address().port, name, body);
  },
};

function logged() {
  const spy = vi.spyOn(console, 'error').mockImplementation(() => {});
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.calls.map(([error]) => error);
}

describe.each(Object.keys(servers))('%s', (name) => {
  const start = (acl) => servers[name](application(acl));

  test('a list of 100 nodes with a guarded field costs one statement', async ({ acl, world }) => {
    await shareReports(acl);
    const ask = await start(acl);
    // Mercurius compiles a query that it has seen before.
    for (const field of ['title', 'title', 'title', 'title: viaService']) {
      const before = world.statements.length;
      const { data, errors } = await ask('ana', `{ reports { ${field} } }`);
      expect(world.statements.length - before).toBe(1);
      expect(data.reports).toEqual(titlesFor('ana'));
      expect(errors.map(({ extensions }) => extensions.code)).toEqual(Array(50).fill('FORBIDDEN'));
      expect(JSON.stringify(errors)).not.toMatch(/hasPermission|#parent/);
    }
  });

  test('a refusal has a code, and nothing of the rule', async ({ acl }) => {
    const ask = await start(acl);
    for (const field of ['staffOnly', 'misreads', 'required', 'report(id: "1") { id }']) {
      const response = await ask('bo', `{ it: ${field} }`);
      expect([response.data, codesIn(response), response.errors[0].message]).toEqual([
        { it: null },
        ['FORBIDDEN'],
        'Forbidden',
      ]);
    }
    expect(codesIn(await ask(undefined, '{ staffOnly }'))).toEqual(['UNAUTHENTICATED']);
    expect(codesIn(await ask('bo', '{ report(id: "") { id } }'))).toEqual(['BAD_USER_INPUT']);
  });

  test('a failure of a rule or the database is logged, and the client learns nothing of it', async ({ world }) => {
    const errors = logged();
    const ask = await start(world.open());
    const response = await ask('bo', '{ throws reports { title } }');
    expect(response.data).toEqual({ throws: null, reports: IDS.map(() => ({ title: null })) });
    expect(codesIn(response)).toEqual(['INTERNAL_SERVER_ERROR']);
    expect(errors()).toMatchObject([
      { cause: { message: 'The SECRET host is down.' }, refusedBy: { kind: 'preAuthorize', rule: 'outage' } },
      { message: expect.stringMatching(/^NOT_MIGRATED/) },
    ]);
    expect(JSON.stringify(await ask('bo', '{ throwsInService }'))).not.toMatch(/SECRET|outage/);
  });

  test('concurrent requests, and the operations of a batch, keep their own callers', async ({ acl }) => {
    await shareReports(acl);
    const ask = await start(acl);
    const query = '{ me reports { title } }';
    const names = ['ana', 'bo', 'bo', 'ana', 'bo', 'ana'];
    const twice = (who) =>
      name === 'graphql-js' ? Promise.all([ask(who, query), ask(who, query)]) : ask(who, [{ query }, { query }]);
    const responses = await Promise.all(names.map(twice));
    expect(responses.map((both) => both.map(({ data }) => data))).toEqual(
      names.map((me) => Array(2).fill({ me, reports: titlesFor(me) })),
    );
  });
});

describe('without secureSchema', () => {
  test('the server still gets an AccessDeniedError, and an anonymous caller is asked to sign in', async ({ acl }) => {
    const { security, schema } = application(acl);
    const as = async (caller) =>
      (await security.runAs(caller, () => graphql({ schema, source: '{ staffOnly }' }))).errors[0];
    const { originalError } = await as(bo);
    expect(originalError).toBeInstanceOf(AccessDeniedError);
    expect(originalError).toMatchObject({ code: 'ACCESS_DENIED', refusedBy: { rule: "hasRole('SECRET')" } });
    expect(JSON.stringify(originalError)).not.toMatch(/SECRET/);
    expect((await as({ name: 'guest', level: 'anonymous' })).extensions).toEqual({ code: 'UNAUTHENTICATED' });
  });

  test('a function of rootValue counts as a resolver', async ({ world }) => {
    logged();
    const security = createSecurity({ acl: world.open() });
    const rootValue = {
      it: security.secure(async () => 'ran', { preAuthorize: "hasPermission(1, 'Report', 'read')" }),
    };
    const schema = buildSchema('type Query { it: String }');
    const response = await security.runAs(bo, () => graphql({ schema, rootValue, source: '{ it }' }));
    expect(codesIn(response)).toEqual(['INTERNAL_SERVER_ERROR']);
  });

  test('a failure that a resolver shares with another call keeps its message there', async ({ world }) => {
    logged();
    const acl = world.open();
    const { security, schema } = application(acl);
    const [, outside] = await Promise.all([
      security.runAs(bo, () => graphql({ schema, source: '{ report(id: "1") { id } }' })),
      acl.hasPermission(bo, report(1), 'read').catch((error) => error),
    ]);
    expect(outside.message).toMatch(/^NOT_MIGRATED/);
  });

  test('a subscription keeps the caller of runAs, whoever reads it or publishes', async ({ acl }) => {
    await shareReports(acl);
    const { security, schema, events } = application(acl);
    const document = parse('subscription { changed { title } }');
    const streams = await Promise.all(
      [ana, bo].map((who) => security.runAs(who, () => subscribe({ schema, document }))),
    );
    const results = security.runAs(ana, () => {
      events.emit('changed', 1);
      return Promise.all(streams.map(firstOf));
    });
    expect((await results).map(({ data }) => data.changed.title)).toEqual(['Report 1', null]);
  });
});

describe('secureSchema', () => {
  test("conceals what a resolver's services throw, also in a list of promises, and leaves other errors", async ({
    world,
  }) => {
    const { security, schema } = application(world.open());
    const heard = [];
    secureSchema(schema, { security, onError: (error) => heard.push(error.code) });
    const ask = await servers.Apollo({ security, schema });
    for (const query of ['{ reports { viaService } }', '{ reports { title } }', '{ each }', '{ throwsInService }']) {
      expect(codesIn(await ask('bo', query))).toEqual(['INTERNAL_SERVER_ERROR']);
    }
    expect(heard).toEqual(['NOT_MIGRATED', 'NOT_MIGRATED', 'NOT_MIGRATED', 'ACCESS_DENIED']);
    expect((await ask('bo', '{ own }')).errors[0].message).toBe('Our own.');
  });

  test('finds the caller once for each operation, even if they share a context, and inherits none', async ({ acl }) => {
    const { security, schema } = application(acl);
    const names = ['ana', 'bo', undefined];
    secureSchema(schema, { security, caller: () => callerNamed(names.shift()) });
    const contextValue = {};
    const ask = async () => (await graphql({ schema, contextValue, source: '{ me again: me }' })).data;
    expect(await security.runAs({ name: 'system' }, () => Promise.all([ask(), ask(), ask()]))).toEqual(
      ['ana', 'bo', null].map((me) => ({ me, again: me })),
    );
  });

  test("answers from the tenant's ACL, and runs nothing if the caller cannot be found", async ({ acl, world }) => {
    await shareReports(acl);
    const { security, schema } = application(world.open({ schema: 'not_there' }));
    secureSchema(schema, { security, caller: (find) => find(), acl: () => acl, onError: () => {} });
    const ask = (contextValue) => graphql({ schema, contextValue, source: '{ report(id: "1") { title } me }' });
    expect((await ask(() => ana)).data).toEqual({ report: { title: 'Report 1' }, me: 'ana' });
    const expired = () => Promise.reject(new AclError('INVALID_TOKEN', 'The SECRET has expired.'));
    const responses = [await ask(outage), await ask(expired)];
    expect(responses.map(codesIn)).toEqual([['INTERNAL_SERVER_ERROR'], ['UNAUTHENTICATED']]);
    expect(responses.map(({ data }) => data)).toEqual(Array(2).fill({ report: null, me: null }));
  });

  test('gives each WebSocket its own caller, and checks each event anew', async ({ acl }) => {
    await shareReports(acl);
    const { security, schema, events } = application(acl);
    secureSchema(schema, { security, caller: ({ connectionParams }) => callerNamed(connectionParams.name) });
    const server = createServer();
    useServer({ schema, context: (context) => context }, new WebSocketServer({ server }));
    const port = await serve(server);
    const as = (name, field) => connect(port, { connectionParams: { name } })(`subscription { ${field} }`);

    expect(codesIn(await firstOf(as(undefined, 'changed { id }')))).toEqual(['UNAUTHENTICATED']);
    expect(codesIn(await firstOf(as('bo', 'staffOnly')))).toEqual(['FORBIDDEN']);
    const streams = ['ana', 'bo'].map((name) => as(name, 'changed { title }'));
    await until(() => events.listenerCount('changed') === 2);
    const publish = async (id) => {
      security.runAs(ana, () => events.emit('changed', id));
      return (await Promise.all(streams.map(firstOf))).map(({ data }) => data.changed.title);
    };
    expect([await publish(1), await publish(2)]).toEqual([
      ['Report 1', null],
      [null, 'Report 2'],
    ]);
    await acl.repository.delete(report(1));
    expect(await publish(1)).toEqual([null, null]);
    for (const stream of streams) await stream.return();
    await until(() => events.listenerCount('changed') === 0);
  });

  test('keeps two schemas apart that share their types', async () => {
    const { security, schema } = application(undefined);
    const schemas = [schema, new GraphQLSchema(schema.toConfig())];
    for (const [index, who] of [ana, bo].entries()) secureSchema(schemas[index], { security, caller: () => who });
    const responses = await Promise.all(schemas.map((each) => graphql({ schema: each, source: '{ me }' })));
    expect(responses.map(({ data }) => data.me)).toEqual(['ana', 'bo']);
  });

  test('refuses what it could not honour', () => {
    const { security, schema } = application(undefined);
    expect(() => secureSchema({ typeDefs }, { security })).toThrow(/must be a GraphQLSchema/);
    expect(() => secureSchema(schema, {})).toThrow(/options.security/);
    expect(() => secureSchema(schema, { security, rules: [] })).toThrow(/"rules"/);
    expect(() => secureSchema(schema, { security, acl: () => {} })).toThrow(/needs options.caller/);
    expect(() => secureSchema(secureSchema(schema, { security }), { security })).toThrow(/already secured/);
  });
});
