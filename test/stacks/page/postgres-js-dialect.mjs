import assert from 'node:assert/strict';
import { Kysely } from 'kysely';
import { createAcl, objectIdentity, principal } from 'kysely-acl';
import { PostgresJSDialect } from 'kysely-postgres-js';
import postgres from 'postgres';

const db = new Kysely({
  dialect: new PostgresJSDialect({ postgres: postgres(process.env.DATABASE_URL, { onnotice() {} }) }),
});
await db.schema
  .createTable('memo')
  .addColumn('id', 'integer', (column) => column.primaryKey())
  .execute();
const acl = createAcl({ db, schema: 'dialect', types: { Memo: { table: { name: 'memo' } } } });
await acl.migrate();
await db.transaction().execute(async (trx) => {
  await trx
    .insertInto('memo')
    .values([{ id: 1 }, { id: 2 }])
    .execute();
  await acl.using(trx).repository.grant(objectIdentity('Memo', 2), principal('bo'), 'read');
});
const readable = await acl.where({ name: 'bo' }, 'read', { type: 'Memo' });
assert.deepEqual(await db.selectFrom('memo').selectAll().where(readable).limit(20).execute(), [{ id: 2 }]);
await db.destroy();
