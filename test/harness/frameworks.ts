import 'reflect-metadata';
import { serve } from '@hono/node-server';
import { Controller, Module, Req, RequestMapping, RequestMethod } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import express from 'express';
import express4 from 'express-4';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { expressSecurity } from 'kysely-acl/express';
import { fastifySecurity } from 'kysely-acl/fastify';
import { honoSecurity } from 'kysely-acl/hono';
import { AclModule, Guard } from 'kysely-acl/nest';
import { listening } from './http.js';

// Each of these serves the same routes, { method, path, guard?, handle({ params, body }) }, in one framework.

const expressWith = (framework, wrap) => (options, routes) => {
  const http = expressSecurity(options);
  const app = framework().set('env', 'test').use(http.middleware, framework.json());
  for (const { method, path, guard, handle } of routes) {
    const handler = wrap(async (request, response) => response.json(await handle(request)));
    app[method.toLowerCase()](path, guard ? http.guard(guard) : [], handler);
  }
  return listening(app.use(http.errorHandler).listen(0, '127.0.0.1'));
};

const fastifyWith = (routerOptions) => async (options, routes) => {
  const http = fastifySecurity(options);
  const app = Fastify({ routerOptions, forceCloseConnections: true });
  for (const { method, path, guard, handle } of routes) {
    app.route({
      method,
      url: path,
      preHandler: guard ? http.guard(guard) : [],
      handler: async (request) => handle(request),
    });
  }
  await app.register(http.plugin).listen({ port: 0, host: '127.0.0.1' });
  return { port: app.server.address().port, close: () => app.close() };
};

const nestWith =
  (moduleOf, ...adapter) =>
  async (options, routes) => {
    class Routes {}
    for (const [key, { method, path, guard, handle }] of routes.entries()) {
      const name = `route${key}`;
      Routes.prototype[name] = (request) => handle(request);
      const descriptor = Object.getOwnPropertyDescriptor(Routes.prototype, name);
      Req()(Routes.prototype, name, 0);
      RequestMapping({ path, method: RequestMethod[method] })(Routes.prototype, name, descriptor);
      if (guard) Guard(guard)(Routes.prototype, name, descriptor);
    }
    Controller()(Routes);
    class Feature {}
    Module({ controllers: [Routes] })(Feature);
    class Root {}
    Module({ imports: [Feature, moduleOf(options)] })(Root);
    const app = await NestFactory.create(Root, ...adapter.map((make) => make()), {
      logger: false,
      abortOnError: false,
      forceCloseConnections: true,
    });
    await app.listen(0, '127.0.0.1');
    return { port: app.getHttpServer().address().port, close: () => app.close() };
  };

function injected(options) {
  class Settings {}
  const imports = [
    { module: Settings, providers: [{ provide: 'settings', useValue: options }], exports: ['settings'] },
  ];
  return AclModule.forRootAsync({ imports, inject: ['settings'], useFactory: async (settings) => settings });
}

export const FRAMEWORKS = {
  Express: expressWith(express, (handler) => handler),
  // Express 4 does not look at what a handler returns, so the application must pass a rejection on.
  'Express 4': expressWith(express4, (handler) => (request, response, next) => handler(request, response).catch(next)),
  Fastify: fastifyWith({}),
  'Fastify with a lax router': fastifyWith({
    caseSensitive: false,
    ignoreTrailingSlash: true,
    ignoreDuplicateSlashes: true,
    useSemicolonDelimiter: true,
  }),
  Hono(options, routes) {
    const http = honoSecurity(options);
    const app = new Hono().use(http.middleware).onError((_, context) => context.text('failed', 500));
    for (const { method, path, guard, handle } of routes) {
      app.on(method, path, ...(guard ? [http.guard(guard)] : []), async (context) =>
        context.json(
          await handle({ params: context.req.param(), body: method === 'POST' && (await context.req.json()) }),
        ),
      );
    }
    return listening(serve({ fetch: app.fetch, port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false }));
  },
  'Nest on Express': nestWith((options) => AclModule.forRoot(options)),
  'Nest on Fastify': nestWith(injected, () => new FastifyAdapter({ forceCloseConnections: true })),
};
