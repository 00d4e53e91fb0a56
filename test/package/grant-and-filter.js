import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { createAcl, objectIdentity, principal } from 'kysely-acl';
import { openEmbedded } from 'kysely-acl/embedded';

const db = await openEmbedded();
const acl = createAcl({ db });
await acl.migrate();
await db
  .transaction()
  .execute((trx) => acl.using(trx).repository.grant(objectIdentity('Report', 2), principal('bo'), 'read'));
assert.deepEqual(await acl.filter({ name: 'bo' }, [{ id: 1 }, { id: 2 }], 'read', { type: 'Report' }), [{ id: 2 }]);

// The console comes with its views and its stylesheet, in both builds.
const require = createRequire(import.meta.url);
const builds = [await import('kysely-acl/console'), require('./node_modules/kysely-acl/dist/cjs/console/index.js')];
const acls = [acl, require('./node_modules/kysely-acl/dist/cjs/index.js').createAcl({ db })];
for (const [index, { serveConsole }] of builds.entries()) {
  const { url, close } = await serveConsole({ acl: acls[index], author: 'root' });
  assert.match(await (await fetch(`${url}why?type=Report&id=2&kind=person&name=bo`)).text(), /Allowed: read/);
  assert.match(await (await fetch(`${url}console.css`)).text(), /prefers-color-scheme/);
  await close();
}
await db.destroy();
console.log('The installed package grants, filters and serves the console.');
