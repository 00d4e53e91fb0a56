import assert from 'node:assert/strict';
import { createAcl, objectIdentity, principal } from 'kysely-acl';
import { openEmbedded } from 'kysely-acl/embedded';

const db = await openEmbedded();
const acl = createAcl({ db });
await acl.migrate();
await db
  .transaction()
  .execute((trx) => acl.using(trx).repository.grant(objectIdentity('Report', 2), principal('bo'), 'read'));
assert.deepEqual(await acl.filter({ name: 'bo' }, [{ id: 1 }, { id: 2 }], 'read', { type: 'Report' }), [{ id: 2 }]);
await db.destroy();
console.log('The installed package grants and filters.');
