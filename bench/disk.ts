import { sql } from 'kysely';
import type { Figure } from './figure.js';
import type { Workload } from './workload.js';

export async function* disk({ db }: Workload): AsyncGenerator<Figure> {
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
