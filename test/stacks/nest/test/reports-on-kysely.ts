import { Kysely, PostgresDialect } from 'kysely';
import { type Caller, createAcl, objectIdentity, principal } from 'kysely-acl';
import { Pool } from 'pg';

export class Reports {
  readonly pool = new Pool({ connectionString: process.env.DATABASE_URL });
  readonly db = new Kysely<{ report: { id: number } }>({ dialect: new PostgresDialect({ pool: this.pool }) });
  readonly acl = createAcl({ db: this.db });

  add(id: number, reader: string): Promise<void> {
    return this.db.transaction().execute(async (trx) => {
      await this.acl.using(trx).repository.grant(objectIdentity('Report', id), principal(reader), 'read');
      await trx.insertInto('report').values({ id }).execute();
    });
  }

  async page(caller: Caller): Promise<{ id: number }[]> {
    const readable = await this.acl.where(caller, 'read', { type: 'Report', column: 'report.id', idType: 'integer' });
    return this.db.selectFrom('report').select('id').where(readable).orderBy('id').limit(2).execute();
  }
}
