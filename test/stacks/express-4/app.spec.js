const { once } = require('node:events');
const { createJwt } = require('kysely-acl/tokens');
const { Pool } = require('pg');
const createApp = require('./app');

test('grants in a transaction, filters a page and guards a route', async () => {
  const pool = new Pool({ connectionString: process.env.DATABASE_URL });
  const tokens = createJwt({ secret: 'a secret that has thirty-two bytes' });
  const server = (await createApp(pool, tokens)).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const call = async (name, method, path) => {
    const authorities = name === 'ana' ? ['ROLE_EDITOR'] : [];
    const authorization = `Bearer ${await tokens.issue({ name, authorities }, { expiresInSeconds: 600 })}`;
    return fetch(`http://127.0.0.1:${server.address().port}/reports${path}`, { method, headers: { authorization } });
  };
  try {
    await pool.query('truncate report');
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
    server.close().closeAllConnections();
    await pool.end();
  }
}, 120_000);
