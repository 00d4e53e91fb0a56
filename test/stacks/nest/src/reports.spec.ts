import { Test } from '@nestjs/testing';
import { createAcl, objectIdentity, principal } from 'kysely-acl';
import { openEmbedded } from 'kysely-acl/embedded';
import { Reports } from './reports';
import { ReportsModule, tokens } from './reports.module';

const SLOW = 120_000;

it(
  'grants in a transaction, filters a page and guards a route',
  async () => {
    const module = await Test.createTestingModule({ imports: [ReportsModule] }).compile();
    const app = module.createNestApplication({ logger: false, forceCloseConnections: true });
    await app.listen(0, '127.0.0.1');
    const call = async (name: string, method: string, path: string) => {
      const authorities = name === 'ana' ? ['ROLE_EDITOR'] : [];
      const authorization = `Bearer ${await tokens.issue({ name, authorities }, { expiresInSeconds: 600 })}`;
      return fetch(`${await app.getUrl()}/reports${path}`, { method, headers: { authorization } });
    };
    try {
      await app.get(Reports).pool.query('truncate report');
      for (const path of ['/1/readers/cy', '/2/readers/bo', '/3/readers/bo', '/4/readers/bo']) {
        expect((await call('ana', 'POST', path)).status).toBe(201);
      }
      // The row exists, so this transaction rolls back, and its grant with it.
      expect((await call('ana', 'POST', '/1/readers/bo')).status).toBe(500);
      expect((await call('bo', 'POST', '/5/readers/bo')).status).toBe(403);
      expect(await (await call('bo', 'GET', '')).json()).toEqual([{ id: 2 }, { id: 3 }]);
      expect((await call('bo', 'GET', '/2')).status).toBe(200);
      expect((await call('bo', 'GET', '/1')).status).toBe(403);
    } finally {
      await app.close();
    }
  },
  SLOW,
);

it(
  'opens the embedded database',
  async () => {
    const db = await openEmbedded();
    try {
      const acl = createAcl({ db });
      await acl.migrate();
      await acl.repository.grant(objectIdentity('Report', 2), principal('bo'), 'read');
      expect(await acl.filter({ name: 'bo' }, [1, 2], 'read', { type: 'Report' })).toEqual([2]);
    } finally {
      await db.destroy();
    }
  },
  SLOW,
);
