import assert from 'node:assert/strict';
import { createAcl } from 'kysely-acl';
import { openEmbedded } from 'kysely-acl/embedded';

assert.equal(typeof createAcl, 'function');
await assert.rejects(openEmbedded(), { code: 'MISSING_DEPENDENCY', message: /npm install @electric-sql\/pglite/ });
console.log('Without its optional peers, the package imports and says what to install.');
