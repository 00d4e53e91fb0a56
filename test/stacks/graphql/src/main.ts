// An older Nest than the checkout's, on Fastify, and Yoga. Both load the CommonJS build.
import 'reflect-metadata';
import { deepStrictEqual } from 'node:assert';
import { ApolloDriver } from '@nestjs/apollo';
import { Module } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { Field, GraphQLModule, Int, ObjectType, Parent, Query, ResolveField, Resolver } from '@nestjs/graphql';
import { FastifyAdapter } from '@nestjs/platform-fastify';
import { createClient } from 'graphql-ws';
import { createSchema, createYoga } from 'graphql-yoga';
import { Kysely, PostgresDialect } from 'kysely';
import { createAcl, createSecurity, objectIdentity, principal } from 'kysely-acl';
import { secureSchema } from 'kysely-acl/graphql';
import { AclModule, Guard } from 'kysely-acl/nest';
import { Pool } from 'pg';
import WebSocket from 'ws';

const db = new Kysely<{ report: { id: number } }>({
  dialect: new PostgresDialect({ pool: new Pool({ connectionString: process.env.DATABASE_URL }) }),
});
const acl = createAcl({ db });
const security = createSecurity({ strict: true, acl });
const READS = "hasPermission(#parent.id, 'Report', 'read')";
const reports = [{ id: 1 }, { id: 2 }];
const query = '{ reports { title } }';

@ObjectType()
class Report {
  @Field(() => Int) id!: number;
}

@Resolver(() => Report)
class Reports {
  @Query(() => [Report])
  @security.preAuthorize('isAuthenticated()')
  async reports() {
    return reports;
  }

  @ResolveField(() => String, { nullable: true })
  @Guard(READS)
  async title(@Parent() { id }: Report) {
    return `Q${id}`;
  }
}

@Module({
  imports: [
    AclModule.forRoot({ security, tokens: { verify: async (name) => ({ name }) } }),
    GraphQLModule.forRoot({
      driver: ApolloDriver,
      autoSchemaFile: true,
      fieldResolverEnhancers: ['guards'],
      subscriptions: { 'graphql-ws': true },
    }),
  ],
  providers: [Reports],
})
class AppModule {}

function check(result: unknown): void {
  const { data, errors } = result as { data: unknown; errors: { message: string; extensions: { code: string } }[] };
  deepStrictEqual(data, { reports: [{ title: 'Q1' }, { title: null }] });
  deepStrictEqual(
    errors.map(({ message, extensions }) => [message, extensions.code]),
    [['Forbidden', 'FORBIDDEN']],
  );
}

async function main(): Promise<void> {
  await acl.migrate();
  await db
    .transaction()
    .execute((trx) => acl.using(trx).repository.grant(objectIdentity('Report', 1), principal('ana'), 'read'));
  const headers = { authorization: 'Bearer ana', 'content-type': 'application/json' };
  const request = { method: 'POST', headers, body: JSON.stringify({ query }) };

  const app = await NestFactory.create(AppModule, new FastifyAdapter(), { logger: ['error'] });
  await app.listen(0, '127.0.0.1');
  const url = `${await app.getUrl()}/graphql`;
  check(await (await fetch(url, request)).json());
  const socket = createClient({ url: url.replace('http', 'ws'), webSocketImpl: WebSocket, connectionParams: headers });
  for await (const result of socket.iterate({ query })) check(result);
  await socket.dispose();
  await app.close();

  const title = security.secure(async ({ id }: Report) => `Q${id}`, { preAuthorize: READS, params: ['parent'] });
  const schema = createSchema({
    typeDefs: 'type Report { title: String }  type Query { reports: [Report] }',
    resolvers: { Query: { reports: () => reports }, Report: { title } },
  });
  const yoga = createYoga({ schema: secureSchema(schema, { security, caller: () => ({ name: 'ana' }) }) });
  check(await (await yoga.fetch(url, request)).json());
  await db.destroy();
}

void main();
