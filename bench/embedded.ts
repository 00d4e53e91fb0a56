// The figures of docs/reference/testing.md: npm run build && npx tsx --expose-gc --tsconfig bench/tsconfig.json bench/embedded.ts
import type { Kysely } from 'kysely';
import { createAcl } from 'kysely-acl';
import { embeddedTemplate, openEmbedded } from 'kysely-acl/embedded';

const ROUNDS = 20;

async function migrated(db: Kysely<unknown>): Promise<Kysely<unknown>> {
  await createAcl({ db }).migrate();
  return db;
}

async function time(open: () => Promise<Kysely<unknown>>): Promise<number> {
  const start = performance.now();
  await (await open()).destroy();
  return Math.round(performance.now() - start);
}

async function residentMb(): Promise<number> {
  globalThis.gc?.();
  await new Promise((resolve) => setTimeout(resolve, 500));
  return process.memoryUsage.rss() >> 20;
}

const ways = { 'open and migrate': async () => migrated(await openEmbedded()), template: embeddedTemplate(migrated) };
for (const [name, open] of Object.entries(ways)) {
  const first = await time(open);
  const [later, memory]: [number[], number[]] = [[], []];
  const before = process.cpuUsage();
  for (let round = 1; round <= ROUNDS; round++) {
    later.push(await time(open));
    if (round === 5 || round === ROUNDS) memory.push(await residentMb());
  }
  const { user, system } = process.cpuUsage(before);
  const cpu = Math.round((user + system) / 1000 / ROUNDS);
  later.sort((a, b) => a - b);
  const times = `first ${first} ms, then median ${later[ROUNDS / 2]} ms, slowest ${later.at(-1)} ms`;
  console.log(`${name}: ${times}, mean CPU ${cpu} ms; ${memory[0]} MB after 5, ${memory[1]} MB after ${ROUNDS}`);
}
