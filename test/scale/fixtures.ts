import { test as base, World } from '../harness/fixtures.js';
import { startRelay } from '../harness/relay.js';
import { startPrimary, startStandby } from '../harness/system-servers.js';
import { until } from '../harness/until.js';

async function serve(starting, use) {
  const server = await starting;
  await use(server);
  await server.stop();
}

/** Each test has a primary and a streaming standby of its own. */
export const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
  primary: ({}, use) => serve(startPrimary({ deadlock_timeout: '100ms' }), use),
  standby: ({ primary }, use) => serve(startStandby(primary), use),
  relay: ({ standby }, use) => serve(startRelay(standby), use),
  world: async ({ primary }, use) => {
    const world = new World(primary.url);
    await use(world);
    await world.disconnect();
  },
  replay: ({ world, standby }, use) => use(replayOf(world, standby)),
});

export function replayOf(world, standby) {
  const db = world.connect({ connectionString: standby.url });
  const holds = (condition) => until(async () => (await world.sql(`select ${condition} as holds`, db))[0].holds);
  return {
    db,
    url: standby.url,
    async catchUp() {
      await world.sql('select pg_wal_replay_resume()', db);
      // A commit flushes whatever came before it.
      await world.sql(`select pg_logical_emit_message(true, 'test', '')`);
      const [{ lsn }] = await world.sql('select pg_current_wal_flush_lsn() as lsn');
      await holds(`pg_last_wal_replay_lsn() >= '${lsn}'`);
    },
    async pause() {
      await world.sql('select pg_wal_replay_pause()', db);
      await holds(`pg_get_wal_replay_pause_state() = 'paused'`);
    },
  };
}
