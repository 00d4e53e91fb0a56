import { serveConsole } from 'kysely-acl/console';
import { expect, onTestFinished } from 'vitest';
import { expectCode } from '../harness/fixtures.js';
import { send } from '../harness/http.js';
import { CHANGES, test } from './client.js';

async function serve(options) {
  const served = await serveConsole({ author: 'operator', ...options });
  onTestFinished(served.close);
  return new URL(served.url);
}

test('the server answers only with its token, and only under its own host name', async ({ acl }) => {
  const { hostname, port, pathname, origin, href } = await serve({ acl });
  expect([hostname, pathname]).toEqual(['127.0.0.1', expect.stringMatching(/^\/[\da-f]{48}\/$/)]);
  const statusOf = async (path, host = `127.0.0.1:${port}`) =>
    (await send(port, `GET ${path}`, { headers: { host } })).status;

  expect([await statusOf(pathname), await statusOf(`${pathname}history`, `localhost:${port}`)]).toEqual([200, 200]);
  const another = (await serve({ acl })).pathname;
  for (const path of ['/', '/history', '/console.css', another, pathname.slice(0, -2), `/x${pathname}`]) {
    expect(await statusOf(path), path).toBe(401);
  }
  for (const host of [
    `other.test:${port}`,
    `127.0.0.1.other.test:${port}`,
    'localhost',
    `localhost:${Number(port) + 1}`,
  ]) {
    expect(await statusOf(pathname, host), host).toBe(403);
  }

  const [address, fields] = CHANGES.add;
  const answer = await fetch(href + address, {
    method: 'POST',
    headers: { origin },
    body: new URLSearchParams(fields),
  });
  expect(await answer.text()).toContain('Access was saved');
  expect((await acl.history({ limit: 1 })).changes).toMatchObject([{ author: 'operator' }]);
});

test('a port that is taken is a clear error', async ({ acl }) => {
  const port = Number((await serve({ acl })).port);
  await expectCode(
    serveConsole({ acl, author: 'operator', port }),
    'INVALID_ARGUMENT',
    /cannot listen on port.*Choose another/,
  );
});
