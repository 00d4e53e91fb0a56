import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { sql } from 'kysely';
import { COPIES, type CopyName } from './copies.js';
import { note } from './progress.js';
import { type Opener, Workload } from './workload.js';

const MIGRATIONS = new URL('../migrations/', import.meta.url);

/** The comment on a schema that was loaded to the end. */
const STAMP = `Loaded under migrations ${createHash('sha256')
  .update(String(readdirSync(MIGRATIONS).map((name) => readFileSync(new URL(name, MIGRATIONS), 'utf8'))))
  .digest('hex')
  .slice(0, 12)}`;

const copyAt = (url: string, documents: number, name: CopyName): Workload =>
  new Workload(url, documents, `_${name}`, COPIES[name].opener);

/** The shared copies on one server. Each is loaded once, when it is first needed. */
export class Data {
  readonly documents: number;
  readonly #url: string;
  readonly #mayReuse: boolean;
  readonly #schemas = new Map<CopyName, Promise<string>>();
  readonly #unfinished: CopyName[] = [];

  constructor(url: string, documents: number, mayReuse: boolean) {
    this.documents = documents;
    this.#url = url;
    this.#mayReuse = mayReuse;
  }

  /** Loads side by side those that are not there yet. */
  async ready(names: readonly CopyName[]): Promise<void> {
    await Promise.all(names.map((name) => this.#schemaOf(name)));
    // A vacuum cannot mark pages as visible to all while the transaction of another load is open.
    for (const name of this.#unfinished.splice(0)) {
      await this.#using(name, async (workload) => {
        await workload.vacuum();
        await workload.run(`checkpoint; comment on schema ${workload.schema} is '${STAMP}'`);
        note(`Loaded ${workload.schema}`);
      });
    }
  }

  async drop(): Promise<void> {
    await Promise.allSettled(this.#schemas.values());
    for (const name of this.#schemas.keys()) await this.#using(name, (workload) => workload.drop());
  }

  #schemaOf(name: CopyName): Promise<string> {
    const schema = this.#schemas.get(name) ?? this.#using(name, (workload) => this.#prepare(name, workload));
    this.#schemas.set(name, schema);
    return schema;
  }

  async #prepare(name: CopyName, workload: Workload): Promise<string> {
    const { schema, db } = workload;
    const { source, tables, load } = COPIES[name];
    const { rows } = await sql<{ stamp: string | null }>`
      select obj_description(to_regnamespace(${schema}), 'pg_namespace') as stamp`.execute(db);
    const stamp = this.#mayReuse && rows[0]?.stamp;
    if (!stamp) {
      const sourceSchema = source ? await this.#schemaOf(source) : '';
      note(`Loading ${schema}`);
      await load(workload, sourceSchema);
      await workload.vacuum();
      this.#unfinished.push(name);
    } else if (stamp !== STAMP && !source && name !== 'previous') {
      note(`The migrations have changed since ${schema} was loaded. Unless they only add indexes, leave out --reuse.`);
    }
    // This turns tracking on after a load, and otherwise installs the functions and policies that have changed.
    if (!source) await workload.open(tables).migrate();
    return schema;
  }

  async #using<Result>(name: CopyName, work: (workload: Workload) => Promise<Result>): Promise<Result> {
    const workload = copyAt(this.#url, this.documents, name);
    try {
      return await work(workload);
    } finally {
      await workload.db.destroy();
    }
  }
}

/** One run of one section. It has connections of its own, which go through the delay if there is one. */
export class Run {
  readonly url: string;
  readonly documents: number;
  /** What the reader of the figures must be told, such as that a rival was skipped. */
  readonly remarks: string[] = [];
  readonly #data: Data;
  readonly #cleanUps: (() => Promise<unknown>)[] = [];

  constructor(data: Data, url: string) {
    this.url = url;
    this.documents = data.documents;
    this.#data = data;
  }

  async copies<const Names extends readonly CopyName[]>(
    ...names: Names
  ): Promise<{ [Index in keyof Names]: Workload }> {
    await this.#data.ready(names);
    const copies = names.map((name) => copyAt(this.url, this.documents, name));
    for (const { db } of copies) this.atEnd(() => db.destroy());
    return copies as { [Index in keyof Names]: Workload };
  }

  /** A schema to write to, which is not made yet, and is dropped when the run ends. */
  scratch(name: string, documents: number, opener?: Opener): Workload {
    const workload = new Workload(this.url, documents, `_scratch_${name}`, opener);
    this.atEnd(() => workload.drop().finally(() => workload.db.destroy()));
    return workload;
  }

  atEnd(cleanUp: () => Promise<unknown>): void {
    this.#cleanUps.unshift(cleanUp);
  }

  async end(): Promise<void> {
    for (const cleanUp of this.#cleanUps) await cleanUp();
  }
}
