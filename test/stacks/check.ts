// Run by .ci/check-stacks.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import pg from 'pg';
import { freePort, startPostgres } from '../harness/postgres-server.js';
import { root } from '../harness/root.js';
import { PROJECTS } from './projects.js';

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PROJECTS);
const unknown = names.find((name) => !PROJECTS[name]);
if (unknown) throw new Error(`There is no project ${unknown}. Known: ${Object.keys(PROJECTS).join(', ')}.`);

const scratch = process.env.KEEP ? resolve(process.env.KEEP) : mkdtempSync(join(tmpdir(), 'kysely-acl-stacks-'));
mkdirSync(scratch, { recursive: true });

// npx has put the checkout's programs on the path, and a project must not find them.
const PATH = (process.env.PATH ?? '')
  .split(':')
  .filter((folder) => !folder.endsWith('node_modules/.bin'))
  .join(':');
const QUIET = { NO_COLOR: '1', CI: '1', npm_config_audit: 'false', npm_config_fund: 'false' };

function shell(command: string, cwd: string, variables = {}): Promise<string> {
  const env = { ...process.env, ...QUIET, PATH, ...variables };
  return new Promise((done, fail) => {
    execFile('bash', ['-c', command], { cwd, env, maxBuffer: 2 ** 26, timeout: 900_000 }, (error, out, err) =>
      error ? fail(new Error(`${command}\n${out}${err}`)) : done(out.trim()),
    ).stdin?.end();
  });
}

async function check(name: string, tarball: string, serverUrl: string): Promise<string> {
  const { files = name, node24, generate = 'mkdir app', install, kysely = '', run } = PROJECTS[name];
  const [home, app] = [join(scratch, name), join(scratch, name, 'app')];
  const database = name.replaceAll('-', '_');
  const admin = new pg.Client(serverUrl);
  await admin.connect();
  await admin.query(`create database "${database}"`).finally(() => admin.end());
  const variables = {
    DATABASE_URL: new URL(database, serverUrl).href,
    PORT: String(await freePort()),
    ...(node24 && { PATH: `${scratch}/node/node_modules/node/bin:${PATH}` }),
  };

  mkdirSync(home, { recursive: true });
  if (!existsSync(app)) await shell(generate, home, variables);
  cpSync(join(root, 'test/stacks', files), app, { recursive: true });
  await shell(`npm install --prefer-offline ${tarball} ${install}`, app, variables);
  const { version } = JSON.parse(readFileSync(join(app, 'node_modules/kysely/package.json'), 'utf8'));
  if (!version.startsWith(kysely)) throw new Error(`npm installed Kysely ${version}, and not ${kysely}.`);
  for (const command of run) await shell(command, app, variables);
  return `Node ${await shell('node --version', app, variables)}, Kysely ${version}`;
}

const server = await startPostgres();
try {
  const [packed] = await Promise.all([
    shell(`npm pack --silent --pack-destination ${scratch}`, root),
    names.some((name) => PROJECTS[name].node24) && shell('npm install --prefix node node@24', scratch),
  ]);
  const tarball = join(scratch, packed.split('\n').at(-1));
  const waiting = [...names];
  const work = async (): Promise<void> => {
    for (let name = waiting.shift(); name; name = waiting.shift()) {
      const start = performance.now();
      try {
        const versions = await check(name, tarball, server.url);
        console.log(`${name} passes (${versions}) in ${Math.round((performance.now() - start) / 1000)} s.`);
      } catch (error) {
        console.error(`${name} FAILS: ${error.message}`);
        process.exitCode = 1;
      }
    }
  };
  await Promise.all([work(), work()]);
} finally {
  await server.stop();
  if (!process.env.KEEP) rmSync(scratch, { recursive: true, force: true });
}
