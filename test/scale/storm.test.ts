import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { faultsOf, storm } from '../faults/storm/storm.js';
import { startPgBouncer } from '../harness/system-servers.js';
import { until } from '../harness/until.js';
import { test } from './fixtures.js';

test('every guarantee holds through PgBouncer and on a standby, while both servers fail', async ({
  world,
  primary,
  standby,
  relay,
  replay,
}) => {
  const poolers = [await startPgBouncer(primary), await startPgBouncer(relay)];
  for (const pooler of poolers) onTestFinished(pooler.stop);
  const onPrimary = faultsOf(world, primary, world.db);
  const onStandby = faultsOf(world, standby, replay.db, relay);
  const replica = { maxLagMs: 300, timeoutMs: 500 };

  await storm(world, {
    url: poolers[0].url,
    standbyUrl: poolers[1].url,
    rounds: 2,
    faults: {
      'backends terminated': onPrimary['backends terminated'],
      'restarts of the primary': onPrimary['immediate restarts'],
      'restarts of the standby': onStandby['immediate restarts'],
      'crashes of the standby': onStandby.crashes,
      'silences of the standby': onStandby.silences,
      async 'pauses of replay'() {
        await until(() => replay.pause().then(() => true));
        await sleep(1500);
        await until(() => replay.catchUp().then(() => true));
      },
    },
    readers: {
      'strict on the primary': { cache: {} },
      'strict on the standby': { batchWhileBusy: true, cache: {}, replica: { timeoutMs: 500 } },
      'lagging and uncached': { replica },
      'lagging and cached': { replica, cache: { maxStalenessMs: 100 } },
    },
  });
});
