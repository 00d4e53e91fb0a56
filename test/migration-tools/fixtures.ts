import { createAcl } from 'kysely-acl';
import { examplesIn, save } from '../harness/manual.js';
import { test as base } from '../harness/own-database.js';
import { run } from '../harness/run.js';

/** The example of docs/reference/migration-tools.md that has this text. */
export const exampleWith = (text) =>
  examplesIn('docs/reference/migration-tools.md').find((code) => code.includes(text));

export const types = {
  Note: { ownerHas: ['read'], table: { name: 'note', owner: 'owner', rowSecurity: { select: 'read' } } },
};

/** These tools work on `public`, so each test has a database of its own. */
export const test = base.extend({
  app: async ({ inNewDatabase }, use) => {
    const world = await inNewDatabase();
    const aclIn = (schema, db = world.db) => createAcl({ db, schema, types });
    await use({
      world,
      aclIn,
      /** Runs the program with which the page starts. */
      migrateAcl: () =>
        run(save(`migrate-acl-${world.schema}`, exampleWith('DATABASE_URL')), { DATABASE_URL: world.url }),
      /** The ids of the notes that a service's role sees, as this caller or with none. */
      notesOf: (caller?) =>
        world.db.transaction().execute(async (trx) => {
          // A built-in role, which may read every table but is held to the policies.
          await world.sql('set local role pg_read_all_data', trx);
          if (caller) await aclIn('acl', trx).actAs(caller);
          return (await world.sql('select id from note order by id', trx)).map(({ id }) => id);
        }),
    });
  },
});

export const NOTES = `insert into note (id, owner) values (1, 'ana'), (2, 'bo')`;
