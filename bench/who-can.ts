import assert from 'node:assert/strict';
import * as currentRelease from 'kysely-acl';
import { previousRelease } from './copies.js';
import type { Run } from './data.js';
import { type Figure, formatNumber, target } from './figure.js';
import { type } from './queries.js';
import { compare, timed } from './timing.js';

/** Gives the names on all pages, or those that it has reached when `withinMs` is over. */
type Pages = (withinMs?: number) => Promise<string[]>;

/** A document in a folder that one authority may read, which has this many members. */
async function sharedWith(run: Run, library: typeof currentRelease, name: string, members: number): Promise<Pages> {
  const workload = run.scratch(name, members, library.createAcl);
  const { acl } = workload;
  const [folder, document] = [library.objectIdentity('Folder', 1), library.objectIdentity(type, 1)];
  await workload.drop();
  await acl.migrate();
  await acl.repository.grant(folder, library.authority('ROLE_STAFF'), 'read');
  await acl.repository.create(document, { parent: folder });
  await workload.withoutHistory(
    ['acl_membership'],
    `insert into acl_sid (principal, sid) select true, 'user-' || n from generate_series(1, ${members}) n;
     insert into acl_membership (member, authority)
       select id, (select id from acl_sid where sid = 'ROLE_STAFF') from acl_sid where principal`,
  );
  await workload.vacuum();
  return async (withinMs = Number.POSITIVE_INFINITY) => {
    const deadline = performance.now() + withinMs;
    const names: string[] = [];
    let after: string | null = null;
    do {
      const page: currentRelease.SidPage = await acl.whoCan(document, 'read', { after });
      names.push(...page.principals);
      after = page.next;
    } while (after !== null && performance.now() < deadline);
    return names;
  };
}

const everyName = (members: number): string[] => Array.from({ length: members }, (_, n) => `user-${n + 1}`).sort();

/** All the default pages of `whoCan`, in turns with release 1.0.0, and then with ten times the members. */
export async function* whoCan(run: Run): AsyncGenerator<Figure> {
  const members = Math.max(2000, Math.round(run.documents / 50));
  const [ours, theirs, tenfold] = [
    await sharedWith(run, currentRelease, 'current', members),
    await sharedWith(run, previousRelease, 'previous', members),
    await sharedWith(run, currentRelease, 'tenfold', members * 10),
  ];
  for (const pages of [ours, theirs]) assert.deepEqual(await pages(), everyName(members));
  const [ms, before] = await compare([ours, theirs], { sliceMs: 0, budgetMs: 3000, leastRounds: 2, warmUp: false });
  yield target(`All pages of whoCan, ${formatNumber(members)} members`, ms, before, 0.33, 0.15);

  // Work that grows with the square would take minutes. So it runs once, is cut short, and is checked afterwards.
  let names: string[] = [];
  const tenfoldMs = await timed(async () => {
    names = await tenfold(20 * ms);
  });
  assert.deepEqual(names, everyName(members * 10).slice(0, tenfoldMs < 20 * ms ? undefined : names.length));
  const [afterwards] = await compare([ours], { rounds: 1, sliceMs: 0, warmUp: false });
  const name = `All pages of whoCan, ${formatNumber(members * 10)} members, against a tenth as many`;
  yield {
    ...target(name, tenfoldMs, (ms + afterwards) / 2, 15, 10),
    isCutShort: names.length < members * 10 || undefined,
  };
}
