import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { postgresBin } from './programs.js';

interface PostgresServer {
  readonly url: string;
  /** Stops it, cleanly or as a crash would, and keeps its files. */
  halt(mode: 'fast' | 'immediate'): Promise<void>;
  start(): Promise<void>;
  /** Stops it for good. */
  stop(): Promise<void>;
}

interface ServerOptions {
  /** The URL of a primary to follow. */
  readonly standbyOf?: string;
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A folder for a server, and how to run programs in it. Servers refuse to run as root. */
export function serverHome(): { cwd: string; uid?: number; gid?: number } {
  const cwd = mkdtempSync(join(tmpdir(), 'kysely-acl-server-'));
  if (process.getuid?.() !== 0) return { cwd };
  const [uid, gid] = ['-u', '-g'].map((flag) => Number(execFileSync('id', [flag, 'nobody']))) as [number, number];
  chownSync(cwd, uid, gid);
  return { cwd, uid, gid };
}

export async function untilUp(url: string, server?: ChildProcess): Promise<void> {
  for (let attempt = 1; ; attempt++) {
    const client = new pg.Client(url).on('error', () => undefined);
    try {
      await client.connect();
      await client.query('select');
      return await client.end();
    } catch (cause) {
      if (attempt === 600 || (server && server.exitCode !== null)) throw new Error(`${url} did not start.`, { cause });
      await sleep(50);
    }
  }
}

/** Starts a throwaway server on loopback. */
export async function startPostgres(
  settings: Record<string, string> = {},
  { standbyOf }: ServerOptions = {},
): Promise<PostgresServer> {
  const bin = postgresBin();
  const home = serverHome();
  const data = join(home.cwd, 'data');
  const [program, ...args] = standbyOf
    ? ['pg_basebackup', '-d', standbyOf, '--write-recovery-conf', '--checkpoint=fast']
    : ['initdb', '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--no-locale'];
  execFileSync(join(bin, program as string), ['-D', data, '--no-sync', ...args], home);

  const port = await freePort();
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const all = { port, listen_addresses: '127.0.0.1', unix_socket_directories: '', fsync: 'off', ...settings };
  const flags = Object.entries(all).flatMap(([name, value]) => ['-c', `${name}=${value}`]);
  let running: { server: ChildProcess; exited: Promise<unknown> } | undefined;
  const kill = (): unknown => running?.server.kill('SIGQUIT');
  process.once('exit', kill);

  async function start(): Promise<void> {
    const server = spawn(join(bin, 'postgres'), ['-D', data, ...flags], { ...home, stdio: 'ignore' });
    running = { server, exited: once(server, 'exit') };
    await untilUp(url, server);
  }

  async function halt(mode: 'fast' | 'immediate'): Promise<void> {
    running?.server.kill(mode === 'fast' ? 'SIGINT' : 'SIGQUIT');
    await running?.exited;
  }

  async function stop(): Promise<void> {
    await halt('immediate');
    process.off('exit', kill);
    rmSync(home.cwd, { recursive: true, force: true });
  }

  await start();
  return { url, halt, start, stop };
}
