import 'reflect-metadata';
import { Controller, Get, Module } from '@nestjs/common';
import { Test } from '@nestjs/testing';
import { createSecurity } from 'kysely-acl';
import { AclModule, Guard } from 'kysely-acl/nest';
import { expect, onTestFinished } from 'vitest';
import { ANA, ana, report, test } from '../harness/fixtures.js';
import { send } from '../harness/http.js';

const security = createSecurity({ strict: true });

class Reports {
  async find() {
    return 'found';
  }
}
const find = Object.getOwnPropertyDescriptor(Reports.prototype, 'find');
Reflect.decorate([Get(':id'), Guard("hasPermission(#id, 'Report', 'read')")], Reports.prototype, 'find', find);
Controller('reports')(Reports);

const moduleWith = (parts) => Reflect.decorate([Module(parts)], class {});
const providers = ['ACL', 'TOKENS'].map((provide) => ({ provide, useFactory: () => expect.unreachable() }));
const App = moduleWith({
  imports: [
    AclModule.forRootAsync({
      imports: [moduleWith({ providers, exports: ['ACL', 'TOKENS'] })],
      inject: ['ACL', 'TOKENS'],
      useFactory: (acl, tokens) => {
        security.setAcl(acl);
        return { security, tokens };
      },
    }),
  ],
  controllers: [Reports],
});

test.for([1, 2])('each testing module of one application has its own ACL and callers: %i', async (id, { acl }) => {
  await acl.repository.grant(report(id), ANA, 'read');
  const module = await Test.createTestingModule({ imports: [App] })
    .overrideProvider('ACL')
    .useValue(acl)
    .overrideProvider('TOKENS')
    .useValue({ verify: async (name) => ({ name }) })
    .compile();
  const app = module.createNestApplication({ logger: false });
  onTestFinished(() => app.close());
  const { port } = (await app.listen(0, '127.0.0.1')).address();
  const statusOf = async (which, token?) => (await send(port, `GET /reports/${which}`, { token })).status;

  expect([await statusOf(id, 'ana'), await statusOf(3 - id, 'ana'), await statusOf(id, 'bo')]).toEqual([200, 403, 403]);
  expect(await security.runAs(ana, () => statusOf(id))).toBe(401);
});

test('a testing module with a @Guard and no AclModule does not compile, and says what it lacks', async () => {
  await expect(Test.createTestingModule({ controllers: [Reports] }).compile()).rejects.toThrow(/AclModule\.forRoot/);
});
