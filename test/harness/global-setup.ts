import { startPostgres } from './postgres-server.js';

// Autovacuum would come at a moment that no test controls. It changes plans and counts of rows read, and takes locks.
const SETTINGS = { autovacuum: 'off', wal_level: 'logical', full_page_writes: 'off', max_wal_size: '4GB' };

export default async function setup({ provide }) {
  const server = process.env.TEST_DATABASE_URL ? undefined : await startPostgres(SETTINGS);
  provide('databaseUrl', server?.url ?? process.env.TEST_DATABASE_URL);
  return () => server?.stop();
}
