import { startPostgres } from './postgres-server.js';

export default async function setup({ provide }) {
  const server = process.env.TEST_DATABASE_URL ? undefined : await startPostgres();
  provide('databaseUrl', server?.url ?? process.env.TEST_DATABASE_URL);
  return () => server?.stop();
}
