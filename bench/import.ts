import assert from 'node:assert/strict';
import { createWriteStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { importCsv } from 'kysely-acl/csv';
import type { Run } from './data.js';
import type { Figure } from './figure.js';
import { heapUsed } from './timing.js';
import type { Workload } from './workload.js';

/** Half the rows are objects, each before its parent, and half are entries. */
async function importRows(workload: Workload, rows: number): Promise<{ seconds: number; peak: number }> {
  const home = await mkdtemp(join(tmpdir(), 'kysely-acl-bench-'));
  const write = async (name: string, header: string, row: (n: number) => string): Promise<string> => {
    function* lines(): Generator<string> {
      yield `${header}\n`;
      for (let n = rows / 2; n >= 1; n--) yield `${row(n)}\n`;
    }
    await pipeline(lines, createWriteStream(join(home, name)));
    return join(home, name);
  };
  try {
    const files = [
      await write(
        'e.csv',
        'type,id,kind,name,permission,effect',
        (n) => `Page,${n},principal,user-${n % 10_000},read,grant`,
      ),
      await write(
        'o.csv',
        'type,id,parent_type,parent_id,inherits',
        (n) => `Page,${n},${n < 50 ? ',' : `Page,${Math.floor(n / 50)}`},true`,
      ),
    ];
    const { acl } = workload;
    await workload.drop();
    await acl.migrate();
    let peak = heapUsed();
    const onProgress = (): void => {
      peak = Math.max(peak, process.memoryUsage().heapUsed);
    };
    const start = performance.now();
    const { changed } = await importCsv(acl, files, { onProgress });
    assert.equal(changed.objects + changed.entries, rows);
    return { seconds: (performance.now() - start) / 1000, peak };
  } finally {
    await rm(home, { recursive: true });
  }
}

export async function* imports(run: Run): AsyncGenerator<Figure> {
  const workload = run.scratch('import', run.documents);
  const rows = 20 * Math.floor(workload.documents / 20);
  const [tenth, all] = [await importRows(workload, rows / 10), await importRows(workload, rows)];
  const name = `Import of ${rows.toLocaleString('en')} rows`;
  const detail = `${all.seconds.toPrecision(3)} s / ${tenth.seconds.toPrecision(3)} s`;
  yield { name: `${name}, against a tenth as many`, value: all.seconds / tenth.seconds, unit: '×', detail, aim: 10 };
  yield {
    name: `${name}, peak heap`,
    value: all.peak / 1e6,
    unit: 'MB',
    detail: `${(tenth.peak / 1e6).toFixed(0)} MB for a tenth`,
  };
}
