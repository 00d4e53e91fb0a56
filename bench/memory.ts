import assert from 'node:assert/strict';
import type { Figure } from './figure.js';
import { heapUsed } from './timing.js';
import { dense, type Workload } from './workload.js';

const type = 'Document';

export async function* memory(workload: Workload): AsyncGenerator<Figure> {
  const { acl, documents } = workload;
  let peak = heapUsed();
  async function* rows(): AsyncGenerator<{ id: number; title: string }> {
    for (let id = 1; id <= documents; id++) {
      if (id % 1000 === 0) peak = Math.max(peak, process.memoryUsage().heapUsed);
      yield { id, title: `Document ${id}` };
    }
  }
  let kept = 0;
  for await (const _ of acl.filter(dense, rows(), 'read', { type })) kept++;
  const detail = `${kept.toLocaleString('en')} of ${documents.toLocaleString('en')} kept`;
  yield {
    name: 'Peak heap while filtering a stream of all rows',
    value: peak / 1e6,
    unit: 'MB',
    detail,
    required: 200,
  };

  const cached = workload.open({ cache: {} });
  const ids = Array.from({ length: Math.min(documents, 50_000) }, (_, index) => index + 1);
  const before = heapUsed();
  await cached.filter(dense, ids, 'read', { type });
  await workload.roundTrip();
  const grown = heapUsed() - before;
  const stats = cached.cacheStats();
  assert(stats);
  const counted = `the cache counts ${Math.round(stats.bytes / stats.acls)}`;
  yield {
    name: 'Heap for each cached ACL, with two entries',
    value: grown / stats.acls,
    unit: 'bytes',
    detail: counted,
  };
}
