import { cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { sql } from 'kysely';
import { startPostgres } from '../test/harness/postgres-server.js';
import { callers } from './callers.js';
import { checks } from './checks.js';
import { concurrency } from './concurrency.js';
import { COPIES, type CopyName } from './copies.js';
import { Data, Run } from './data.js';
import { startDelay } from './delay.js';
import { disk } from './disk.js';
import { type Figure, fallsShort, formatMs, medianOfRuns, withLargestCases } from './figure.js';
import { grants } from './grants.js';
import { imports } from './import.js';
import { layouts } from './layouts.js';
import { lists } from './lists.js';
import { memory } from './memory.js';
import { writePage } from './page.js';
import { pages } from './pages.js';
import { peers } from './peers.js';
import { note } from './progress.js';
import { release } from './release.js';
import { nameOf, type Result, readResults, withResult, writeResults } from './results.js';
import { rivals } from './rivals.js';
import { rowSecurity } from './row-security.js';
import { rules } from './rules.js';
import { screens } from './screens.js';
import { spring } from './spring.js';
import { contestsIn, figureTable, rivalTable } from './tables.js';
import { compare, median } from './timing.js';
import { tracking } from './tracking.js';
import { upgrade } from './upgrade.js';
import { whoCan } from './who-can.js';
import { Workload } from './workload.js';
import { writes } from './writes.js';

type Section = (run: Run) => AsyncIterable<Figure>;

const TARGETS = { pages, layouts, callers, grants, whoCan, release };

// Rules turn on AsyncLocalStorage, which slows every promise, so they come last.
const SECTIONS: Readonly<Record<string, Section>> = {
  rivals,
  ...TARGETS,
  rowSecurity,
  checks,
  lists,
  screens,
  peers,
  memory,
  concurrency,
  writes,
  tracking,
  imports,
  spring,
  upgrade,
  disk,
  rules,
};

const USAGE = `Usage: npm run bench -- [options]
  --documents N    the size of the workload, from 10000 (default 1000000)
  --only NAMES     some of ${Object.keys(SECTIONS).join(',')}
                   "targets" stands for ${Object.keys(TARGETS).join(',')}
  --runs N         run each section N times, and report the median and the spread (default 1)
  --delay MS       hold back all traffic with the server for this long, each way
  --database URL   use this server, as a superuser, instead of starting one; the data goes in schemas named kysely_acl_bench_*
  --keep           leave the data on that server
  --reuse          use the data that --keep left, load what is missing, and keep it all
  --load           with --keep or --reuse: load all of the data, and measure nothing
  --write          replace the figures of these sections, for this version and delay, in docs/reference/performance.md`;

function readOptions() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }] as const;
  try {
    const { values } = parseArgs({
      options: {
        ...{ documents: text, only: text, runs: text, delay: text, database: text },
        ...{ keep: flag, reuse: flag, load: flag, write: flag, help: flag },
      },
    });
    if (values.help) {
      console.log(USAGE);
      process.exit(0);
    }
    const [documents, runs, delayMs] = [values.documents ?? 1e6, values.runs ?? 1, values.delay ?? 0].map(Number) as [
      number,
      number,
      number,
    ];
    const only = (values.only?.split(',') ?? Object.keys(SECTIONS)).flatMap((name) =>
      name === 'targets' ? Object.keys(TARGETS) : name,
    );
    const keeps = Boolean(values.keep || values.reuse);
    const isValid = [
      Number.isInteger(documents) && documents >= 10_000,
      Number.isInteger(runs) && runs >= 1,
      Number.isFinite(delayMs) && delayMs >= 0,
      only.every((name) => Object.hasOwn(SECTIONS, name)),
      keeps ? values.database : !values.load,
    ];
    if (isValid.every(Boolean)) return { ...values, documents, runs, delayMs, keeps, only: values.load ? [] : only };
  } catch {}
  console.error(USAGE);
  process.exit(2);
}

async function describeServer({ db, documents }: Workload): Promise<Pick<Result, 'postgres' | 'conditions'>> {
  const { rows } = await sql<{ version: string; buffers: string }>`
    select split_part(current_setting('server_version'), ' ', 1) as version, current_setting('shared_buffers') as buffers
  `.execute(db);
  const { version = '', buffers } = rows[0] ?? {};
  const conditions =
    `${documents.toLocaleString('en')} documents; PostgreSQL ${version} with shared_buffers ${buffers}; ` +
    `Node ${process.versions.node}; ${cpus().length} cores of ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
  return { postgres: Number.parseInt(version, 10), conditions };
}

function print(result: Result): void {
  const { section, figures, remarks, roundTripMs = 0 } = result;
  const table = figures.some(({ by }) => by)
    ? rivalTable(contestsIn(figures), { showsSpread: true })
    : figureTable(figures);
  const title = `${section} on ${nameOf(result)}; a round trip took ${formatMs(roundTripMs)}`;
  console.log(`\n${[title, table, ...remarks].join('\n\n')}\n`);
}

/** Of a set of cases, only the largest and those that fall short are published. */
async function publish(result: Result): Promise<void> {
  const figures = result.figures.filter((figure) => !figure.caseOf || fallsShort(figure));
  await writeResults(withResult(await readResults(), { ...result, figures }, Object.keys(SECTIONS)));
  await writePage(await readResults());
}

const options = readOptions();
const { documents, runs, delayMs } = options;
const server = options.database ? undefined : await startPostgres();
const directUrl = options.database ?? server?.url ?? '';
const delay = delayMs > 0 ? await startDelay(directUrl, delayMs) : undefined;
const url = delay?.url ?? directUrl;
const data = new Data(directUrl, documents, options.reuse === true);
const bare = new Workload(url, documents);

async function measure(section: string, work: Section): Promise<Result> {
  const [all, roundTrips, remarks] = [[] as Figure[][], [] as number[], new Set<string>()];
  while (all.length < runs) {
    note(`Measuring ${section}${runs > 1 ? `, run ${all.length + 1} of ${runs}` : ''}`);
    const [run, figures] = [new Run(data, url), [] as Figure[]];
    try {
      for await (const figure of work(run)) figures.push(figure);
    } finally {
      await run.end();
    }
    all.push(figures);
    roundTrips.push(...(await compare([bare.roundTrip], { rounds: 5, sliceMs: 20 })));
    for (const remark of run.remarks) remarks.add(remark);
  }
  const figures = withLargestCases(medianOfRuns(all));
  const roundTripMs = median(roundTrips);
  return { section, ...(await describeServer(bare)), delayMs, runs, roundTripMs, remarks: [...remarks], figures };
}

try {
  console.log((await describeServer(bare)).conditions);
  if (options.load) await data.ready(Object.keys(COPIES) as CopyName[]);
  let missed = 0;
  for (const [section, work] of Object.entries(SECTIONS).filter(([name]) => options.only.includes(name))) {
    const result = await measure(section, work);
    print(result);
    missed += result.figures.filter((figure) => !figure.caseOf && fallsShort(figure)).length;
    if (options.write) await publish(result);
  }
  note(options.load ? 'The data is loaded.' : `${missed} of the required figures fell short.`);
} finally {
  await bare.db.destroy();
  delay?.stop();
  if (server) await server.stop();
  else if (!options.keeps) await data.drop();
}
