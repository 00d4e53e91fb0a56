import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { BO, databaseUrl, report, test } from '../harness/fixtures.js';
import { root } from '../harness/root.js';
import { NODE_FLAGS } from '../harness/run.js';
import { useCommand } from './command.js';

const { home, cliOn } = useCommand();

/** Starts a program, and waits for the address that it prints. */
async function start(args) {
  const child = spawn(process.execPath, args, { cwd: root, stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  let printed = '';
  for await (const chunk of child.stdout.iterator({ destroyOnReturn: false })) {
    printed += chunk;
    const [, url] = /(http:\S+)\n/.exec(printed) ?? [];
    if (url) return { child, url };
  }
  throw new Error(`It ended, having printed: ${printed}`);
}

const add = (url) =>
  fetch(`${url}object?type=Report&id=1&do=add`, {
    method: 'POST',
    headers: { origin: new URL(url).origin },
    body: new URLSearchParams({ kind: 'person', name: 'cy', permission: 'approve' }),
  });

test('the command serves the console until it is stopped', async ({ world, acl }) => {
  await acl.repository.grant(report(1), BO, 'read');
  const args = [
    `${home}/dist/cli/main.js`,
    '--database',
    databaseUrl,
    '--schema',
    world.schema,
    '--author',
    'ops',
    'console',
  ];
  expect((await add((await start([...args, '--read-only'])).url)).status).toBe(403);

  const { child, url } = await start(args);
  expect((await fetch(new URL('/', url))).status).toBe(401);
  expect(await (await add(url)).text()).toContain('Access was saved');
  expect((await acl.history({ limit: 1 })).changes).toMatchObject([
    { author: 'ops', after: { permissions: ['approve'] } },
  ]);
  expect(await cliOn(world.schema)(`console --port ${new URL(url).port}`, 2)).toContain('Choose another port');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

test('it does not start on a wrong port, or on a schema that was never migrated', async ({ world }) => {
  expect(await cliOn(world.schema)('console --port 70000', 2)).toContain('from 0 to 65535');
  expect(await cliOn(world.schema)('console', 2)).toContain('kysely-acl migrate');
});

test("npm run console serves the demo's data, with its titles", async () => {
  const { url } = await start([...NODE_FLAGS, 'seeds/console.ts']);
  expect(await (await fetch(`${url}?q=budget`)).text()).toMatch(/Budget.*Document:6/);
  expect(await (await fetch(`${url}health`)).text()).toContain('No problems found');
});
