import assert from 'node:assert/strict';
import { createAcl } from 'kysely-acl';
import { openEmbedded } from 'kysely-acl/embedded';
import { createJwt } from 'kysely-acl/tokens';

for (const name of ['http', 'express', 'fastify', 'hono', 'pg', 'knex']) await import(`kysely-acl/${name}`);
await assert.rejects(
  createJwt({ secret: 'x'.repeat(32) }).issue({ name: 'bo' }, { expiresInSeconds: 1 }),
  /npm install jose/,
);
assert.equal(typeof createAcl, 'function');
await assert.rejects(openEmbedded(), { code: 'MISSING_DEPENDENCY', message: /npm install @electric-sql\/pglite/ });
console.log('Without its optional peers, the package imports and says what to install.');
