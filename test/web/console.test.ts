import 'reflect-metadata';
import { serve } from '@hono/node-server';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import express from 'express';
import express4 from 'express-4';
import Fastify from 'fastify';
import { Hono } from 'hono';
import { principal } from 'kysely-acl';
import { createConsole } from 'kysely-acl/console';
import { expressConsole } from 'kysely-acl/express';
import { fastifyConsole } from 'kysely-acl/fastify';
import { honoConsole } from 'kysely-acl/hono';
import { expect, onTestFinished } from 'vitest';
import { test } from '../console/client.js';
import { ADMIN } from '../harness/console-data.js';
import { report } from '../harness/fixtures.js';
import { listening } from '../harness/http.js';

const BASE = '/ops/access';

const onExpress = (app, admin) => listening(app.use(BASE, expressConsole(admin)).listen(0, '127.0.0.1'));

async function onNest(mount, ...adapter) {
  class Root {}
  Module({})(Root);
  const app = await NestFactory.create(Root, ...adapter, {
    logger: false,
    abortOnError: false,
    forceCloseConnections: true,
  });
  await mount(app);
  await app.listen(0, '127.0.0.1');
  return { port: app.getHttpServer().address().port, close: () => app.close() };
}

const MOUNTS = {
  Express: (admin) => onExpress(express(), admin),
  'Express 4, after a body parser': (admin) =>
    onExpress(express4().use(express4.urlencoded({ extended: true })), admin),
  'Express, in a router of its own': (admin) =>
    listening(
      express()
        .use('/ops', express.Router().use('/access', expressConsole(admin)))
        .listen(0, '127.0.0.1'),
    ),
  async Fastify(admin) {
    const app = Fastify({ forceCloseConnections: true });
    await app.register(fastifyConsole(admin), { prefix: BASE });
    await app.listen({ port: 0, host: '127.0.0.1' });
    return { port: app.server.address().port, close: () => app.close() };
  },
  Hono(admin) {
    const { fetch } = new Hono().all(`${BASE}/*`, honoConsole(admin));
    return listening(serve({ fetch, port: 0, hostname: '127.0.0.1', overrideGlobalObjects: false }));
  },
  'Nest on Express': (admin) => onNest((app) => app.use(BASE, expressConsole(admin))),
  'Nest on Fastify': (admin) =>
    onNest(
      (app) => app.register(fastifyConsole(admin), { prefix: BASE }),
      new FastifyAdapter({ forceCloseConnections: true }),
    ),
};

test.for(Object.keys(MOUNTS))('the console mounts on %s', async (name, { acl }) => {
  const natives = [];
  const caller = (request, native) =>
    natives.push(native) && (request.headers.get('cookie') === 'a=1; user=root' ? ADMIN : undefined);
  const { port, close } = await MOUNTS[name](createConsole({ acl, caller, basePath: BASE }));
  onTestFinished(close);
  const origin = `http://127.0.0.1:${port}`;
  const ask = async (path, { headers, ...init } = {}) => {
    const response = await fetch(origin + BASE + path, {
      headers: { cookie: 'a=1; user=root', origin, ...headers },
      ...init,
    });
    return { status: response.status, headers: Object.fromEntries(response.headers), text: await response.text() };
  };

  for (const path of ['', '/', '/history']) {
    expect(await ask(path)).toMatchObject({
      status: 200,
      headers: { 'content-type': 'text/html; charset=utf-8', 'x-frame-options': 'DENY' },
    });
  }
  expect(natives[0].headers?.cookie ?? natives[0].req.header('cookie')).toBe('a=1; user=root');
  expect((await ask('/console.css')).headers['content-type']).toContain('text/css');
  expect(await ask('/', { method: 'HEAD' })).toMatchObject({ status: 200, text: '' });
  expect((await ask('/', { headers: { cookie: '' } })).status).toBe(401);

  const post = (body, headers = {}) =>
    ask('/object?type=Report&id=1&do=add', {
      method: 'POST',
      body,
      duplex: 'half',
      headers: { 'content-type': 'application/x-www-form-urlencoded', ...headers },
    });
  const form = 'kind=person&name=Zo%C3%AB+%26+co&permission=read&permission=approve';
  expect((await post(form, { origin: 'http://other.test' })).status).toBe(403);
  const large = `${form}&pad=${'x'.repeat(90_000)}`;
  expect([(await post(large)).status, (await post(new Blob([large]).stream())).status]).toEqual([413, 413]);
  expect((await acl.accessOf(principal('Zoë & co'))).access).toEqual([]);
  expect((await post(form)).text).toContain('Access was saved');
  expect(await acl.permissionsOf({ name: 'Zoë & co' }, [report(1)])).toEqual([['read', 'approve']]);
});

test('a mount refuses what is not a console, and options that it would ignore', () => {
  for (const mount of [expressConsole, fastifyConsole, honoConsole])
    expect(() => mount({ fetch }, { readOnly: true })).toThrow('takes no options');
  for (const mount of [expressConsole, fastifyConsole, honoConsole])
    expect(() => mount({})).toThrow('the result of createConsole');
});
