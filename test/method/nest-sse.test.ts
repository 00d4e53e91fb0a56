import 'reflect-metadata';
import * as common from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { createSecurity } from 'kysely-acl';
import { AclModule } from 'kysely-acl/nest';
import * as rx from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { send } from '../harness/http.js';
import { admin, compiled, user } from '../harness/rules.js';
import { until } from '../harness/until.js';
import { collectWarnings } from '../harness/warnings.js';

const define = (modifier) =>
  compiled(
    'experimental',
    'security, events, { Controller, Inject, Injectable, Module, Post, Sse }, rx, aclModule',
    `@Injectable()
    @security.rolesAllowed('ADMIN')
    class Salaries {
      async total() { return 'secret'; }
    }

    @security.preAuthorize('isAuthenticated()')
    @Controller()
    class Feed {
      constructor(@Inject(Salaries) private salaries) {}

      @Sse('feed')
      ${modifier} feed() {
        return events.pipe(
          rx.take(1),
          rx.mergeMap(() => this.salaries.total().catch(({ code }) => code)),
          rx.map((data) => ({ data })),
        );
      }

      @Post('emit')
      async emit() { events.next(1); }
    }

    @Module({ imports: [aclModule], controllers: [Feed], providers: [Salaries] })
    class Root {}
    return Root;`,
  );

test.for([
  ['a plain handler', '', {}],
  ['an async handler under strict', 'async', { strict: true }],
])("each of Nest's event streams keeps its own caller when an admin emits: %s", async ([, modifier, options]) => {
  collectWarnings();
  const security = createSecurity(options);
  const events = new rx.Subject();
  const aclModule = AclModule.forRoot({ security, caller: ({ headers }) => ({ admin, user })[headers['x-who']] });
  const app = await NestFactory.create(define(modifier)(security, events, common, rx, aclModule), {
    logger: false,
    abortOnError: false,
    forceCloseConnections: true,
  });
  onTestFinished(() => app.close());
  await app.listen(0, '127.0.0.1');
  const request = (line, who) => send(app.getHttpServer().address().port, line, { headers: { 'x-who': who } });

  const feeds = Promise.all([request('GET /feed', 'user'), request('GET /feed', 'admin')]);
  await until(async () => events.observers.length === 2);
  await request('POST /emit', 'admin');
  expect((await feeds).map(({ text }) => /data: (.*)/.exec(text)[1])).toEqual(['ACCESS_DENIED', 'secret']);
  expect((await request('GET /feed', 'nobody')).status).toBe(401);
});
