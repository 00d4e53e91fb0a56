import assert from 'node:assert/strict';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Acl } from 'kysely-acl';
import type { Run } from './data.js';
import { type Figure, formatNumber, ratio, target } from './figure.js';
import { type } from './queries.js';
import { dense, READERS, type Reader } from './readers.js';
import { compare, scattered, type Work } from './timing.js';

const CALLERS = 64;
const CHECKS_EACH = 16;

/** Many callers at once with no cache, in turns with release 1.0.0 and on the same pool. */
export async function* callers(run: Run): AsyncGenerator<Figure> {
  const [current, previous] = await run.copies('current', 'previous');
  const { db, documents } = current;
  const [before, batching] = [previous.open({ db }), current.open({ batchWhileBusy: true })];
  const readers: Reader[] = Object.values(READERS);

  /** Each caller waits for its answer, then comes back in a turn of the event loop of its own, as a request would. */
  const crowdOn = (acl: Acl): (() => Promise<boolean[][]>) => {
    const next = scattered(documents);
    const caller = async (index: number): Promise<boolean[]> => {
      const reader = { ...(readers[index % readers.length] as Reader), name: `user-${index + 1}` };
      const answers: boolean[] = [];
      for (const id of Array.from({ length: CHECKS_EACH }, next)) {
        await nextTurn();
        answers.push(await acl.hasPermission(reader, id, type, 'read'));
      }
      return answers;
    };
    return () => Promise.all(Array.from({ length: CALLERS }, (_, index) => caller(index)));
  };
  const crowds = [crowdOn(batching), crowdOn(before)] as const;
  assert.deepEqual(await crowds[0](), await crowds[1]());
  const [ours, theirs] = await compare(crowds, { rounds: 9, sliceMs: 100, budgetMs: 5000 });
  const checks = CALLERS * CHECKS_EACH;
  const perSecond = (ms: number): string => formatNumber((1000 * checks) / ms);
  const perStatement = formatNumber(checks / (await current.statementsOf(crowds[0])), 2);
  yield {
    ...target(`${CALLERS} callers, no cache, with batchWhileBusy`, ours, theirs, 0.5, 0.2),
    detail: `${perSecond(ours)} against ${perSecond(theirs)} checks/s; ${perStatement} to a statement`,
  };

  const loneCheckOn = (acl: Acl): Work => {
    const next = scattered(documents);
    return () => acl.hasPermission(dense, next(), type, 'read');
  };
  const lone = await compare([loneCheckOn(batching), loneCheckOn(current.acl)], { rounds: 100, sliceMs: 5 });
  yield ratio('A lone check with batchWhileBusy, against one without', ...lone);
}
