import assert from 'node:assert/strict';
import { createSecurity } from 'kysely-acl';
import type { Run } from './data.js';
import { type Figure, formatNumber } from './figure.js';
import { type } from './queries.js';
import { dense } from './readers.js';
import { heapUsed } from './timing.js';
import type { Workload } from './workload.js';

export async function* memory(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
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

/** It runs with the rules, which come last. */
export async function* filterRuleMemory({ acl, documents }: Workload): AsyncGenerator<Figure> {
  const rows = Array.from({ length: Math.min(documents, 100_000) }, (_, index) => ({ id: index + 1 }));
  const security = createSecurity({ acl, strict: true });
  const baseline = await peakGrowth(() => acl.filter(dense, rows, 'read', { type }));
  for (const [form, secured] of [
    ['string', security.secure(async () => rows, { postFilter: "hasPermission(filterObject, 'read')", type })],
    [
      'function',
      security.secure(async () => rows, {
        postFilter: ({ filterObject, hasPermission }) => hasPermission(filterObject.id, type, 'read'),
      }),
    ],
  ] as const) {
    const grown = await peakGrowth(() => security.runAs(dense, secured));
    yield {
      name: `Peak heap of a ${form} postFilter, against acl.filter`,
      value: grown / baseline,
      unit: '×',
      detail: `${formatNumber(grown / 1e6)} MB / ${formatNumber(baseline / 1e6)} MB, ${formatNumber(rows.length)} rows`,
      required: 2,
    };
  }
}

/** The most that the heap holds while `work` runs, above what it held before. Garbage is collected for each sample. */
async function peakGrowth(work: () => Promise<unknown>): Promise<number> {
  const before = heapUsed();
  let peak = before;
  const sampler = setInterval(() => {
    peak = Math.max(peak, heapUsed());
  }, 10);
  try {
    await work();
  } finally {
    clearInterval(sampler);
  }
  return peak - before;
}
