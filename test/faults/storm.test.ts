import { test } from './fixtures.js';
import { faultsOf, storm } from './storm/storm.js';

test('every guarantee holds on one server, while it, the network and writers fail', async ({
  world,
  server,
  relay,
}) => {
  await storm(world, {
    url: relay.url,
    rounds: 3,
    faults: faultsOf(world, server, world.db, relay),
    readers: {
      uncached: {},
      batched: { batchWhileBusy: true },
      strict: { cache: { timeoutMs: 500 } },
      bounded: { cache: { maxStalenessMs: 200, timeoutMs: 500 } },
    },
  });
});
