import assert from 'node:assert/strict';
import { sql } from 'kysely';
import type * as Library from 'kysely-acl';
import { previousRelease as old } from './copies.js';
import type { Run } from './data.js';
import { type Figure, formatNumber, ratio } from './figure.js';
import { compare, heapUsed, median, scattered, timed, type Work } from './timing.js';
import type { Workload } from './workload.js';

const FOLDERS = 1000;
const parent = { type: 'Folder', column: 'folder_id' } as const;
const types = {
  Folder: { table: { name: 'folder', parent: { ...parent, column: 'parent_id' } } },
  Document: { table: { name: 'document', parent, owner: 'owner' } },
} as never;

const documentsSql = (table: string): string => `
  create table ${table} (id bigint primary key, folder_id bigint, owner text, title text, updated_at timestamptz);
  create index on ${table} (updated_at, id);
  create index on ${table} (folder_id, updated_at);`;

const rowsSql = (table: string, count: number): string => `
  insert into ${table}
  select n, 1 + n % ${FOLDERS}, 'user-' || n % 1000, 'Document ' || n, now() - n * 7919 % 1000003 * interval '1 second'
  from generate_series(1::bigint, ${count}) n;`;

/** Three levels of folders, and a table of documents with this many rows. Nothing is tracked yet. */
async function makeTables(workload: Workload, documents: number): Promise<void> {
  await workload.drop();
  await workload.run(`create schema ${workload.schema};
     create table folder (id bigint primary key, parent_id bigint);
     insert into folder select n, nullif((n - 1) / 10, 0) from generate_series(1, ${FOLDERS}) n;
     ${documentsSql('document')} ${rowsSql('document', documents)}`);
}

async function countAcls({ db }: Workload): Promise<number> {
  const { rows } = await sql<{ count: string }>`select count(*) from acl_object_identity`.execute(db);
  return Number(rows[0]?.count);
}

async function* inserts(tracked: Workload, previous: Workload): AsyncGenerator<Figure> {
  const oldAcl = old.createAcl({ db: previous.db, schema: previous.schema });
  const creating = (type: string, id: number, folder: number, owner?: string) =>
    ({
      action: 'create',
      object: old.objectIdentity(type, id),
      parent: folder ? old.objectIdentity('Folder', folder) : null,
      owner: owner === undefined ? undefined : old.principal(owner),
    }) as const;
  const numbers = (length: number): number[] => Array.from({ length }, (_, index) => index + 1);
  const reset = async (): Promise<void> => {
    for (const each of [tracked, previous]) await makeTables(each, 0);
    await tracked.open({ types }).migrate();
    await oldAcl.migrate();
    await oldAcl.repository.apply(numbers(FOLDERS).map((n) => creating('Folder', n, Math.floor((n - 1) / 10))));
    for (const each of [tracked, previous]) await each.run('analyze acl_object_identity, acl_sid, acl_class');
  };

  const count = Math.min(tracked.documents, 100_000);
  const changes = numbers(count).map((n) => creating('Document', n, 1 + (n % FOLDERS), `user-${n % 1000}`));
  const [ours, theirs]: [number[], number[]] = [[], []];
  for (let round = 0; round < 3; round++) {
    await reset();
    ours.push(await timed(() => tracked.run(rowsSql('document', count))));
    theirs.push(await timed(() => oldAcl.repository.apply(changes)));
  }
  assert.deepEqual([await countAcls(tracked), await countAcls(previous)], [count + FOLDERS, count + FOLDERS]);
  yield ratio(`Insert ${formatNumber(count)} tracked rows, against 1.0.0's apply`, median(ours), median(theirs), 1);

  for (const each of [tracked, previous]) await each.run('vacuum analyze acl_object_identity, acl_sid');
  const inserting = ({ db }: Workload, andThen?: (id: number, folder: number, owner: string) => unknown): Work => {
    let id = count;
    return async () => {
      const [folder, owner] = [1 + (++id % FOLDERS), `user-${id % 1000}`];
      await sql`insert into document values (${id}, ${folder}, ${owner}, 'New', now())`.execute(db);
      await andThen?.(id, folder, owner);
    };
  };
  const create = (id: number, folder: number, owner: string): Promise<void> =>
    oldAcl.repository.create(old.objectIdentity('Document', id), {
      parent: old.objectIdentity('Folder', folder),
      owner: old.principal(owner),
    });
  const [one, oneBefore] = await compare([inserting(tracked), inserting(previous, create)]);
  yield ratio("Insert one tracked row, against 1.0.0's insert and create", one, oneBefore, 1 / 3);
}

async function* updates(tracked: Workload): AsyncGenerator<Figure> {
  const count = Math.min(tracked.documents, 100_000);
  await makeTables(tracked, count);
  await tracked.run(`${documentsSql('untracked')} ${rowsSql('untracked', count)}`);
  await tracked.open({ types }).migrate();
  await tracked.run('vacuum analyze document, untracked');
  for (const size of [1, 10_000]) {
    const retitle = (table: string): Work => {
      const next = scattered(count - size + 1);
      return (id = next()) =>
        sql`update ${sql.table(table)} set title = ${`Title ${id}`} where id between ${id} and ${id + size - 1}`.execute(
          tracked.db,
        );
    };
    const [ours, plain] = await compare([retitle('document'), retitle('untracked')], { rounds: 30, sliceMs: 40 });
    yield ratio(
      `Update another column of ${size === 1 ? 'one row' : '10,000 rows'}, against no tracking`,
      ours,
      plain,
      1.2,
    );
  }
}

async function* adoption(workload: Workload): AsyncGenerator<Figure> {
  const adopt = async (documents: number): Promise<{ ms: number; megabytes: number }> => {
    await makeTables(workload, documents);
    const before = heapUsed();
    let peak = 0;
    const onProgress = ({ rows }: Library.Progress): void => {
      if (rows % 20_000 === 0) peak = Math.max(peak, heapUsed() - before);
    };
    const ms = await timed(() => workload.open({ types }).migrate({ onProgress }));
    assert.equal(await countAcls(workload), documents + FOLDERS);
    return { ms, megabytes: peak / 1e6 };
  };
  const [tenth, whole] = [await adopt(Math.round(workload.documents / 10)), await adopt(workload.documents)];
  const name = `Adoption of ${formatNumber(workload.documents)} rows`;
  yield { ...ratio(`${name}, against a tenth as many`, whole.ms, tenth.ms), aim: 10 };
  yield {
    name: `${name}, heap kept`,
    value: whole.megabytes,
    unit: 'MB',
    detail: `${formatNumber(tenth.megabytes)} MB for a tenth`,
  };
}

/** What tracking costs the application's own writes. */
export async function* tracking(run: Run): AsyncGenerator<Figure> {
  const [tracked, previous] = [run.scratch('tracked', run.documents), run.scratch('by_hand', run.documents)];
  yield* inserts(tracked, previous);
  yield* updates(tracked);
  yield* adoption(tracked);
}
