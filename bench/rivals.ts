import { sql } from 'kysely';
import { checkedTurns, type Read, TIMEOUT_MS, type Timing } from './checked-turns.js';
import { TRACKED } from './copies.js';
import type { Run } from './data.js';
import type { Figure } from './figure.js';
import { count, documentsIn, lastById, newest, one, type Query, READS_ALL, type Row, tracked } from './queries.js';
import { READERS, type Share, unseen } from './readers.js';
import { checkAndRead, LONG_TURNS, sidsOf, underPolicies } from './row-security.js';
import { OURS } from './tables.js';
import { openZenStack, type ZenStackDocuments, zenStackObstacle } from './zenstack.js';

interface Task {
  readonly name: string;
  readonly share: Share;
  readonly query: Query;
  /** Set for a read by id. */
  readonly id?: number;
  inZenStack(documents: ZenStackDocuments): Promise<Row[]>;
}

const select = { id: true, title: true, updated_at: true, folder_id: true };

const page = (title: string, share: Share, query: Query, orderBy: object[]): Task => ({
  name: `${title}, for a reader of ${share}`,
  share,
  query,
  inZenStack: (documents) => documents.findMany({ select, orderBy, take: 50 }),
});

const total = (share: Share): Task => ({
  name: `Count, for a reader of ${share}`,
  share,
  query: count,
  inZenStack: async (documents) => [{ count: await documents.count() }],
});

const single = (id: number): Task => ({
  name: 'One document, by its id',
  share: '2%',
  query: one(id),
  id,
  inZenStack: async (documents) => [(await documents.findUnique({ select, where: { id } })) ?? {}],
});

/** `acl.where` on a tracked table, beside others that filter in SQL. */
export async function* rivals(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
  const listing = tracked(workload.db, workload.open(TRACKED));
  const obstacle = zenStackObstacle();
  if (obstacle) run.remarks.push(`ZenStack was skipped, because ${obstacle}.`);
  const zenStack = obstacle ? undefined : await openZenStack(run, TIMEOUT_MS);
  const actingAs = await underPolicies(run, workload);

  const [readable] = await listing(READERS['2%'], newest);
  const tasks = [
    single(Number(readable?.id)),
    ...(['0.02%', '2%', '10%', '85%'] as const).map((share) =>
      page('Newest 50', share, newest, [{ updated_at: 'desc' }, { id: 'desc' }]),
    ),
    page('Last 50 by id', '85%', lastById, [{ id: 'desc' }]),
    total('2%'),
    total('85%'),
  ];
  for (const { name, share, query, id, inZenStack } of tasks) {
    const reader = READERS[share];
    const sids = await sidsOf(workload, reader);
    const trx = await actingAs(reader);
    await sql.raw(`set local statement_timeout = ${TIMEOUT_MS}`).execute(trx);
    const ours: Read = () =>
      id ? checkAndRead(workload, reader, id) : listing(unseen(reader), query, query === count ? READS_ALL : undefined);
    const reads = new Map([[OURS, ours]]).set('Tuned policy', () => query(documentsIn(trx, 'tuned')));
    if (zenStack) reads.set('ZenStack', () => inZenStack(zenStack(sids)));
    const { timings } = await checkedTurns(name, [...reads.values()], { ...LONG_TURNS, sliceMs: 250 });
    await trx.rollback().execute();
    const queries = await workload.statementsOf(ours);
    for (const [index, by] of [...reads.keys()].entries()) {
      const { ms, isCutShort } = timings[index] as Timing;
      yield { name, by, value: ms, unit: 'ms', detail: '', isCutShort, ...(by === OURS && { queries }) };
    }
  }
}
