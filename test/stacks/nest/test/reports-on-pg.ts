import { type Caller, createAcl, objectIdentity, principal } from 'kysely-acl';
import { fromPg, toSql } from 'kysely-acl/pg';
import { Pool } from 'pg';

export class Reports {
  readonly pool = new Pool({ connectionString: process.env.DATABASE_URL });
  readonly acl = createAcl({ db: fromPg(this.pool) });

  async add(id: number, reader: string): Promise<void> {
    const client = await this.pool.connect();
    try {
      await client.query('begin');
      await this.acl.using(fromPg(client)).repository.grant(objectIdentity('Report', id), principal(reader), 'read');
      await client.query('insert into report values ($1)', [id]);
      await client.query('commit');
    } catch (error) {
      await client.query('rollback');
      throw error;
    } finally {
      client.release();
    }
  }

  async page(caller: Caller): Promise<{ id: number }[]> {
    const readable = await this.acl.where(caller, 'read', { type: 'Report', column: 'report.id', idType: 'integer' });
    const { text, values } = toSql(readable);
    return (await this.pool.query(`select id from report where ${text} order by id limit 2`, values)).rows;
  }
}
