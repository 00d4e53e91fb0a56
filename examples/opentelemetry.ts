// Turns the library's channels into OpenTelemetry metrics and span events. Copy it, and call it once at start-up.
import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { metrics, type Span, trace } from '@opentelemetry/api';
import type { TelemetryMessages } from 'kysely-acl';

/** Call it after the SDK is set up. It gives a function that stops it. */
export function instrumentAcl(): () => void {
  const meter = metrics.getMeter('kysely-acl');
  const decisions = meter.createCounter('acl.decisions');
  const rules = meter.createCounter('acl.rules');
  const batches = meter.createHistogram('acl.batch.duration', { unit: 'ms' });
  const lookups = meter.createCounter('acl.cache.lookups');
  const cacheSize = meter.createGauge('acl.cache.size', { unit: 'By' });
  const retries = meter.createCounter('acl.write.retries');
  const reads = meter.createCounter('acl.replica.reads');

  // One event for each span, since a filter may refuse thousands of objects.
  const marked = new WeakSet<Span>();

  // Names and ids stay out of the metrics, where each value would start a series of its own.
  const stops = [
    on('kysely-acl:decision', ({ granted, object }) => {
      decisions.add(1, { granted, type: object?.type });
      const span = trace.getActiveSpan();
      if (granted || !span || marked.has(span)) return;
      marked.add(span);
      span.addEvent('acl.denied', { object: object?.toString() });
    }),
    on('kysely-acl:rule', ({ granted, method }) => rules.add(1, { granted, method })),
    on('kysely-acl:batch', ({ durationMs, error }) => batches.record(durationMs, { failed: error !== undefined })),
    on('kysely-acl:cache', ({ hits, misses, bytes }) => {
      lookups.add(hits, { hit: true });
      lookups.add(misses, { hit: false });
      cacheSize.record(bytes);
    }),
    on('kysely-acl:retry', () => retries.add(1)),
    on('kysely-acl:replica', ({ server, error }) => reads.add(1, { server, failed: error !== undefined })),
  ];
  return () => {
    for (const stop of stops) stop();
  };
}

function on<Name extends keyof TelemetryMessages>(
  name: Name,
  listener: (message: TelemetryMessages[Name]) => void,
): () => void {
  const untyped = listener as (message: unknown) => void;
  subscribe(name, untyped);
  return () => unsubscribe(name, untyped);
}
