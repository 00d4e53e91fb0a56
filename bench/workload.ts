import { readFile } from 'node:fs/promises';
import { Kysely, PostgresDialect, sql } from 'kysely';
import { type Acl, type AclOptions, createAcl } from 'kysely-acl';
import pg from 'pg';
import type { Figure } from './figure.js';
import { compare, type Work } from './timing.js';

export interface Tables {
  document: { id: string; title: string; updated_at: Date };
}

export type Handle = Kysely<Tables>;

/** The `createAcl` of some release, perhaps with options of its own. */
export type Opener = (options: AclOptions) => Acl;

export const script = (name: string): Promise<string> => readFile(new URL(name, import.meta.url), 'utf8');

/** The statements that drop, and then those that make again, all of the large tables' indexes and keys but the primary. */
const KEYS_AND_INDEXES = `
  with large as (select unnest('{acl_object_identity, acl_entry}'::regclass[]) as relation)
  select conindid as place, contype = 'f' as is_foreign, format('alter table %s drop constraint %I', relation, conname) as drop,
         format('alter table %s add constraint %I %s', relation, conname, pg_get_constraintdef(oid)) as make
  from large join pg_constraint on conrelid = relation where contype in ('f', 'u')
  union all
  select indexrelid, false, format('drop index %s', indexrelid::regclass), pg_get_indexdef(indexrelid)
  from large join pg_index on indrelid = relation where not indisunique
  order by is_foreign, place`;

/** A schema for workload.sql at one size, and a pool of ten connections that have it on their search path. */
export class Workload {
  readonly documents: number;
  readonly schema: string;
  readonly db: Handle;
  readonly acl: Acl;
  readonly #opener: Opener;
  #statements = 0;

  constructor(connectionString: string, documents: number, suffix = '', opener: Opener = createAcl) {
    this.documents = documents;
    this.schema = `kysely_acl_bench_${documents}${suffix}`;
    const pool = new pg.Pool({ connectionString, options: `-c search_path=${this.schema}`, idleTimeoutMillis: 0 });
    pool.on('connect', (client) => (client as pg.Client).connection.on('commandComplete', () => this.#statements++));
    this.db = new Kysely({ dialect: new PostgresDialect({ pool }) });
    this.#opener = opener;
    this.acl = this.open();
  }

  open(options: Partial<AclOptions> = {}): Acl {
    return this.#opener({ db: this.db, schema: this.schema, ...options });
  }

  async run(text: string): Promise<void> {
    await sql.raw(text).execute(this.db);
  }

  /** Makes the schema anew, with `maker`, and fills it quickly. `first` is SQL to run before the rows go in. */
  async load(maker: Acl = this.acl, first = ''): Promise<void> {
    await this.drop();
    await maker.migrate();
    const { rows } = await sql.raw<{ drop: string; make: string }>(KEYS_AND_INDEXES).execute(this.db);
    const statements = [
      "set local maintenance_work_mem = '256MB'",
      ...rows.map(({ drop }) => drop),
      first,
      await this.#rowsSql(),
      ...rows.map(({ make }) => make),
    ];
    await this.withoutHistory(['acl_object_identity', 'acl_entry'], statements.join(';\n'));
    await this.vacuum();
  }

  /** The slow way, which leaves the history and the indexes as an application's writes would. */
  async grow(): Promise<void> {
    await this.drop();
    await this.acl.migrate();
    await this.run(await this.#rowsSql());
    await this.vacuum();
  }

  async #rowsSql(): Promise<string> {
    // Its `analyze` is for the whole database.
    const rows = (await script('workload.sql')).replace(/^analyze;/m, '');
    return `set local workload.documents = '${this.documents}'; ${rows}
            insert into acl_sid (principal, sid) select false, 'TEAM_' || t from generate_series(201, 500) t`;
  }

  withoutHistory(tables: readonly string[], inserts: string): Promise<void> {
    const alter = (action: string): string[] =>
      tables.map((table) => `alter table ${table} ${action} trigger acl_history_insert`);
    return this.run([...alter('disable'), inserts, ...alter('enable always')].join(';\n'));
  }

  /** What autovacuum would otherwise do in the middle of a measurement. */
  async vacuum(): Promise<void> {
    const { rows } = await sql<{ tables: string }>`
      select string_agg(oid::regclass::text, ', ') as tables from pg_class
      where relnamespace = ${this.schema}::regnamespace and relkind in ('r', 'p') and not relispartition
    `.execute(this.db);
    await this.run(`vacuum (analyze, index_cleanup on) ${rows[0]?.tables}`);
  }

  async drop(): Promise<void> {
    await this.db.schema.dropSchema(this.schema).ifExists().cascade().execute();
  }

  /** How many statements the server completes on this pool meanwhile, `begin` and `commit` included. */
  async statementsOf(work: Work): Promise<number> {
    const before = this.#statements;
    await work();
    return this.#statements - before;
  }

  readonly roundTrip: Work = () => sql`select 1`.execute(this.db);

  async inRoundTrips(work: Work, figure: Omit<Figure, 'value' | 'unit' | 'detail'>): Promise<Figure> {
    const [roundTrip, ms] = await compare([this.roundTrip, work]);
    return {
      ...figure,
      value: ms / roundTrip,
      unit: 'round trips',
      detail: `${ms.toPrecision(3)} ms / ${roundTrip.toPrecision(2)} ms`,
    };
  }
}
