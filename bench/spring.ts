import assert from 'node:assert/strict';
import { sql } from 'kysely';
import pg from 'pg';
import { createSpringTables } from '../test/harness/spring-schema.js';
import type { Run } from './data.js';
import { type Figure, ratio } from './figure.js';
import { compare, type Work } from './timing.js';
import { Workload } from './workload.js';

const OBJECTS = 1000;

/** Each case saves one ACL again and again, and takes turns between two lists of SIDs. */
const CASES: readonly { name: string; lists: [number[], number[]] }[] = [
  { name: 'the last of 3 entries', lists: [sids(1, 2), sids(1, 3)] },
  { name: 'the last of 100 entries', lists: [sids(1, 99), sids(1, 100)] },
  { name: 'the first of 100 entries', lists: [sids(2, 100), sids(1, 100)] },
];

function sids(first: number, last: number): number[] {
  return Array.from({ length: last - first + 1 }, (_, index) => first + index);
}

/** Spring's four tables in a schema of their own, and one connection that writes to them as Spring does. */
class SpringApplication {
  readonly tables: Workload;
  readonly #client: pg.Client;

  constructor(url: string, suffix: string) {
    this.tables = new Workload(url, OBJECTS, suffix);
    this.#client = new pg.Client({ connectionString: url, options: `-c search_path=${this.tables.schema}` });
  }

  async start(): Promise<void> {
    const { schema } = this.tables;
    await this.tables.drop();
    await this.#client.connect();
    await createSpringTables({ schema, sql: (text: string) => this.#client.query(text.replaceAll('~.', '')) });
    await this.#client.query(`
      insert into acl_sid (principal, sid) select true, 'user-' || n from generate_series(1, 100) n;
      insert into acl_class (class) values ('Document');
      insert into acl_object_identity (object_id_class, object_id_identity, owner_sid, entries_inheriting)
        select 1, n, 1, true from generate_series(1, ${OBJECTS}) n;
      insert into acl_entry (acl_object_identity, ace_order, sid, mask, granting, audit_success, audit_failure)
        select id, 0, 1, 1, true, false, false from acl_object_identity;
      analyze acl_sid, acl_class, acl_object_identity, acl_entry;
      prepare add_entry as
        insert into acl_entry (acl_object_identity, ace_order, sid, mask, granting, audit_success, audit_failure)
        values ($1, $2, $3, 1, true, false, false)`);
  }

  /** The statements of `updateAcl`, up to where it reads the ACL back. */
  async save(object: number, list: readonly number[]): Promise<void> {
    const run = async (text: string, ...values: unknown[]): Promise<string> =>
      (await this.#client.query({ name: text.slice(0, 60), text, values })).rows[0]?.id;
    await this.#client.query('begin');
    const id = await run(
      'select o.id from acl_object_identity o, acl_class c where c.id = object_id_class and class = $1 and object_id_identity = $2',
      'Document',
      object,
    );
    await run('delete from acl_entry where acl_object_identity = $1', id);
    const idOf = (n: number): Promise<string> =>
      run('select id from acl_sid where principal and sid = $1', `user-${n}`);
    const batch: string[] = [];
    for (const [order, n] of list.entries()) batch.push(`execute add_entry(${id}, ${order}, ${await idOf(n)})`);
    // JDBC sends a batch without waiting for each answer.
    await this.#client.query(batch.join(';'));
    await run(
      'update acl_object_identity set parent_object = null, owner_sid = $1, entries_inheriting = true where id = $2',
      await idOf(1),
      id,
    );
    await this.#client.query('commit');
  }

  async stop(): Promise<void> {
    await this.#client.end();
    await this.tables.drop();
    await this.tables.db.destroy();
  }
}

/** What the triggers and indexes add to a Spring application's own writes. */
export async function* spring({ url }: Run): AsyncGenerator<Figure> {
  const [adopted, plain] = [new SpringApplication(url, '_adopted'), new SpringApplication(url, '_spring')];
  const historyRows = async (): Promise<number> =>
    Number((await sql<{ count: string }>`select count(*) from acl_history`.execute(adopted.tables.db)).rows[0]?.count);
  try {
    for (const each of [adopted, plain]) await each.start();
    await adopted.tables.open({ semantics: 'spring' }).migrate();

    for (const [index, { name, lists }] of CASES.entries()) {
      const object = index + 1;
      await adopted.save(object, lists[0]);
      const before = await historyRows();
      await adopted.save(object, lists[1]);
      const recorded = (await historyRows()) - before;
      assert(await adopted.tables.acl.hasPermission({ name: 'user-3' }, object, 'Document', 'read'));

      const saving = (application: SpringApplication): Work => {
        let turn = 0;
        return () => application.save(object, lists[turn++ % 2] as number[]);
      };
      const figure = ratio(
        `Spring changes ${name}, against no triggers`,
        ...(await compare([saving(adopted), saving(plain)])),
      );
      yield { ...figure, detail: `${figure.detail}; ${recorded} in the history` };
    }
  } finally {
    for (const each of [adopted, plain]) await each.stop();
  }
}
