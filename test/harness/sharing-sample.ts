// A small database with what schema version 7 added, and every answer that it gives.
import { sql } from 'kysely';
import { authority, createAcl, every, everyone, objectIdentity, principal, signedIn } from 'kysely-acl';

export const SHARING_SAMPLE = 'sample_sharing';

const CALLERS = [...['ana', 'bo', 'cy', 'dee', 'eve'].map((name) => ({ name })), { name: 'guest', level: 'anonymous' }];
const sheet = (id) => objectIdentity('Sheet', id);
const [PAST, FUTURE] = [new Date('2001-01-01Z'), new Date('2999-01-01Z')];

export const openSharingSample = (db) =>
  createAcl({
    db: db.withSchema(SHARING_SAMPLE),
    permissions: { approve: 32 },
    objectRoles: { viewer: ['read'], editor: ['viewer', 'write'] },
    types: {
      Sheet: {
        ownerHas: 'editor',
        table: {
          name: 'sheet',
          parent: { type: 'Sheet', column: 'up' },
          owner: 'owner',
          inherits: 'open',
          rowSecurity: { select: 'read' },
        },
      },
    },
  });

export const insertSheets = (db, values) => sql.raw(`insert into ${SHARING_SAMPLE}.sheet values ${values}`).execute(db);

export async function populateSharingSample(db) {
  await sql
    .raw(`create schema ${SHARING_SAMPLE};
          create table ${SHARING_SAMPLE}.sheet (id integer primary key, up integer, owner text, open boolean)`)
    .execute(db);
  const acl = openSharingSample(db);
  await acl.migrate();
  // The parent of sheet 6 does not exist yet.
  await insertSheets(
    db,
    `(1, null, 'ana', true), (2, 1, 'bo', true), (3, 2, null, false), (4, 3, null, true), (5, 1, null, true), (6, 7, null, true)`,
  );
  const { repository, memberships } = acl;
  await repository.grant(sheet(2), authority('TEAM'), 'editor');
  await repository.setAccess(sheet(3), principal('cy'), ['viewer', 'approve'], { expiresAt: FUTURE });
  await repository.grant(sheet(4), everyone(), 'viewer');
  await repository.grant(sheet(5), signedIn(), 'viewer');
  await repository.grant(every('Sheet'), principal('eve'), 'viewer');
  await repository.deny(every('Sheet'), principal('bo'), 'write');
  await memberships.add(principal('cy'), 'TEAM', { expiresAt: FUTURE });
  await memberships.add(principal('dee'), 'TEAM', { expiresAt: PAST });
  return acl;
}

/** As plain JSON. */
export async function sharingAnswersOf(acl, db) {
  const sheets = [1, 2, 3, 4, 5, 6].map(sheet);
  const answers = {};
  for (const caller of CALLERS) {
    answers[`${caller.name} holds`] = (await acl.permissionsOf(caller, sheets)).join(' | ');
    answers[`${caller.name} selects`] = await db.transaction().execute(async (trx) => {
      await sql`set local role pg_read_all_data`.execute(trx);
      await acl.using(trx).actAs(caller);
      const { rows } = await sql.raw(`select id from ${SHARING_SAMPLE}.sheet order by id`).execute(trx);
      return rows.map(({ id }) => id).join(' ');
    });
  }
  for (const object of sheets) {
    const { access } = await acl.accessTo(object);
    answers[object] = access.map((row) =>
      [row.sid.name, row.object, row.granting, row.roles, row.permissions, row.expiresAt?.toJSON()].join(' '),
    );
  }
  return answers;
}
