import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import express from 'express';
import Fastify from 'fastify';
import { createSecurity } from 'kysely-acl';
import { openEmbedded } from 'kysely-acl/embedded';
import { expressSecurity } from 'kysely-acl/express';
import { fastifySecurity } from 'kysely-acl/fastify';
import { secureSchema } from 'kysely-acl/graphql';
import { honoSecurity } from 'kysely-acl/hono';
import { AclModule } from 'kysely-acl/nest';
import { createJwt } from 'kysely-acl/tokens';

const { peerDependencies, peerDependenciesMeta } = JSON.parse(readFileSync('node_modules/kysely-acl/package.json'));
for (const name of Object.keys(peerDependenciesMeta)) assert.equal(peerDependencies[name], '*', name);
await assert.rejects(createJwt({ secret: 'x'.repeat(32) }).issue({ name: 'bo' }, { expiresInSeconds: 1 }), {
  code: 'MISSING_DEPENDENCY',
  message: /jose 6 or later/,
});
await assert.rejects(openEmbedded(), { name: 'AclError' });

const errors = [];
const options = { security: createSecurity(), caller: () => ({ name: 'bo' }), onError: (error) => errors.push(error) };
assert.throws(() => AclModule.forRoot(options), /@nestjs\/common 10 or later/);
assert.throws(() => secureSchema({}, options), /graphql 16 or later/);
await assert.rejects(Fastify().register(fastifySecurity(options).plugin).ready(), /fastify 4 or later/);

const server = express().use(expressSecurity(options).middleware).listen(0, '127.0.0.1');
await once(server, 'listening');
assert.equal((await fetch(`http://127.0.0.1:${server.address().port}`)).status, 500);
assert.match(errors[0].message, /express 4 or later/);
server.close();

honoSecurity(options);
assert.match((await once(process, 'unhandledRejection'))[0].message, /hono 4 or later/);
console.log('Beside old versions of its optional peers, the package installs, and refuses those that it cannot use.');
