import { startPostgres } from './postgres-server.js';

export default async function setup({ provide }) {
  const server = process.env.TEST_DATABASE_URL ? undefined : await startPostgres({ wal_level: 'logical' });
  provide('databaseUrl', server?.url ?? process.env.TEST_DATABASE_URL);
  return () => server?.stop();
}
