import { sql } from 'kysely';
import type { Run } from './data.js';
import type { Figure } from './figure.js';

export async function* disk(run: Run): AsyncGenerator<Figure> {
  // The shared copies have no history, and their indexes were built afterwards, which packs them more tightly.
  const workload = run.scratch('grown', run.documents);
  await workload.grow();
  const { db } = workload;
  for (const [row, table] of [
    ['entry', 'acl_entry'],
    ['object', 'acl_object_identity'],
    ['change in the history', 'acl_history'],
  ] as const) {
    const { rows } = await sql<{ total: number; indexes: number }>`
      select pg_total_relation_size(${table}::regclass)::float8 / count(*) as total,
             pg_indexes_size(${table}::regclass)::float8 / count(*) as indexes
      from ${sql.table(table)}`.execute(db);
    const { total = 0, indexes = 0 } = rows[0] ?? {};
    yield {
      name: `Disk for each ${row}`,
      value: total,
      unit: 'bytes',
      detail: `${Math.round(indexes)} of them in indexes`,
    };
  }
}
