import { test as base, World } from '../harness/fixtures.js';
import { startRelay } from '../harness/relay.js';
import { startPrimary } from '../harness/system-servers.js';

/** Each test has a server of its own to break. */
export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
  server: async ({}, use) => {
    const server = await startPrimary({ deadlock_timeout: '100ms', max_connections: '200' });
    await use(server);
    await server.stop();
  },
  relay: async ({ server }, use) => {
    const relay = await startRelay(server);
    await use(relay);
    await relay.stop();
  },
  world: async ({ server }, use) => {
    const world = new World(server.url);
    await use(world);
    await world.disconnect();
  },
});
