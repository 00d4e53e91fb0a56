import knex from 'knex';
import { createAcl } from 'kysely-acl';
import { expect } from 'vitest';
import { BO, bo, expectCode, report } from '../harness/fixtures.js';
import { save } from '../harness/manual.js';
import { exampleWith, test } from './fixtures.js';

const documented = await import(save('knex-migration', exampleWith('fromKnex')));
const failing = { up: (trx) => trx.raw('select 1 / 0'), down() {} };
const sourceOf = (...steps) => ({
  migrationSource: {
    getMigrations: async () => Object.keys(steps),
    getMigrationName: (name) => name,
    getMigration: async (name) => steps[name],
  },
});

test("the page's Knex migration is undone with a batch that fails, and goes up and down", async ({ app }) => {
  const db = knex({ client: 'pg', connection: app.world.url, log: { warn() {}, error() {} } });
  const acl = createAcl({ db: app.world.db, schema: 'acl' });
  const mayRead = () => acl.hasPermission(bo, report(1), 'read');
  try {
    await expect(db.migrate.latest(sourceOf(documented, failing))).rejects.toThrow(/division by zero/);
    await expectCode(mayRead(), 'NOT_MIGRATED');

    await db.migrate.latest(sourceOf(documented));
    await acl.repository.grant(report(1), BO, 'read');
    expect(await mayRead()).toBe(true);

    await db.migrate.rollback(sourceOf(documented));
    await expectCode(mayRead(), 'NOT_MIGRATED');
  } finally {
    await db.destroy();
  }
});
