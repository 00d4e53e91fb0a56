// A primary with its standby, PgBouncer, and PostgreSQL's tools.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort, serverHome, startPostgres, untilUp } from './postgres-server.js';
import { findProgram, postgresBin } from './programs.js';

export const startPrimary = (settings = {}) => startPostgres({ wal_keep_size: '1GB', autovacuum: 'off', ...settings });

export const startStandby = (primary, settings = {}) =>
  startPostgres({ wal_retrieve_retry_interval: '100ms', ...settings }, { standbyOf: primary.url });

/** Runs pg_dump, pg_restore or the like, and gives its output. */
export const postgresTool = (program, args, input?) =>
  execFileSync(join(postgresBin(), program), args, { input, maxBuffer: 2 ** 28 });

/** In transaction mode. By default it wipes each session after every transaction, so that nothing can lean on one by luck. */
export async function startPgBouncer(server, { user = 'postgres', ...changes } = {}) {
  const program = findProgram('pgbouncer', ['/usr/sbin']);
  const [home, port] = [serverHome(), await freePort()];
  const settings = {
    listen_addr: '127.0.0.1',
    listen_port: port,
    unix_socket_dir: '',
    auth_type: 'any',
    pool_mode: 'transaction',
    default_pool_size: 30,
    max_client_conn: 500,
    server_round_robin: 1,
    server_reset_query: 'discard all',
    server_reset_query_always: 1,
    // A backend slows down with each of the hundreds of schemas that it has seen made and dropped.
    server_lifetime: 2,
    server_login_retry: 0.1,
    ...changes,
  };
  const lines = Object.entries(settings).map(([name, value]) => `${name} = ${value}`);
  const databases = `* = host=127.0.0.1 port=${new URL(server.url).port} user=${user}`;
  writeFileSync(join(home.cwd, 'pgbouncer.ini'), ['[databases]', databases, '[pgbouncer]', ...lines, ''].join('\n'));

  const pooler = spawn(program, ['pgbouncer.ini'], { ...home, stdio: 'ignore' });
  const exited = once(pooler, 'exit');
  const kill = () => pooler.kill('SIGKILL');
  process.once('exit', kill);
  const url = `postgres://${user}@127.0.0.1:${port}/postgres`;
  await untilUp(url, pooler);
  return {
    url,
    async stop() {
      kill();
      await exited;
      process.off('exit', kill);
      rmSync(home.cwd, { recursive: true, force: true });
    },
  };
}
