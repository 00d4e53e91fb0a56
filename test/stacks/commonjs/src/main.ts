import { deepStrictEqual, rejects } from 'node:assert';
import { Kysely, PostgresDialect } from 'kysely';
import { AccessDeniedError, createAcl, createSecurity, objectIdentity, principal } from 'kysely-acl';
import { createRequestRules } from 'kysely-acl/http';
import { Pool } from 'pg';

export { importCsv } from 'kysely-acl/csv';
export { createOpaqueTokens } from 'kysely-acl/tokens';

async function main(): Promise<void> {
  const pool = new Pool({ connectionString: process.env.DATABASE_URL });
  const db = new Kysely<{ report: { id: number } }>({ dialect: new PostgresDialect({ pool }) });
  const acl = createAcl({ db, permissions: { approve: 32 } });
  await acl.migrate();
  await pool.query('create table if not exists report as select generate_series(1, 9) as id');

  await db.transaction().execute(async (trx) => {
    for (const id of [2, 5, 7]) {
      await acl.using(trx).repository.grant(objectIdentity('Report', id), principal('bo'), 'approve');
    }
  });
  const bo = { name: 'bo' };
  const approvable = await acl.where(bo, 'approve', { type: 'Report', column: 'report.id', idType: 'integer' });
  const page = await db.selectFrom('report').select('id').where(approvable).orderBy('id').limit(2).execute();
  deepStrictEqual(page, [{ id: 2 }, { id: 5 }]);

  const security = createSecurity({ acl });
  const rules = createRequestRules(security, [{ path: '/:id', rule: "hasPermission(#id, 'Report', 'approve')" }]);
  await security.runAs(bo, () => rules.require({ method: 'GET', path: '/2' }));
  await rejects(
    security.runAs(bo, () => rules.require({ method: 'GET', path: '/3' })),
    AccessDeniedError,
  );
  // @ts-expect-error the CommonJS types know the permissions
  await rejects(acl.hasPermission(bo, 1, 'Report', 'aprove'), { code: 'UNKNOWN_PERMISSION' });
  await db.destroy();
}

main();
