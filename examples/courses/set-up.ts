import { authority, objectIdentity, principal } from 'kysely-acl';
import type { CourseAcl, Database } from './context.js';

/** Rules name privileges, and the database says which roles have them. */
const PRIVILEGES = {
  ROLE_INSTRUCTOR: ['ROLE_MEMBER', 'course:create'],
  ROLE_STUDENT: ['ROLE_MEMBER', 'course:enrol'],
};

/** Made-up people. A real service would add each one as they sign up. */
export const PEOPLE = [
  { name: 'ines', role: 'ROLE_INSTRUCTOR', bio: 'Teaches databases.' },
  { name: 'ivan', role: 'ROLE_INSTRUCTOR', bio: 'Teaches networks.' },
  { name: 'sam', role: 'ROLE_STUDENT', bio: 'First year.' },
  { name: 'sue', role: 'ROLE_STUDENT', bio: 'Second year.' },
];

export async function setUp(db: Database, acl: CourseAcl): Promise<void> {
  await acl.migrate();
  await db.transaction().execute(async (trx) => {
    await trx.schema
      .createTable('person')
      .addColumn('name', 'text', (column) => column.primaryKey())
      .addColumn('bio', 'text', (column) => column.notNull())
      .execute();
    await trx.schema
      .createTable('course')
      .addColumn('id', 'serial', (column) => column.primaryKey())
      .addColumn('title', 'text', (column) => column.notNull())
      .addColumn('lesson', 'text', (column) => column.notNull())
      .addColumn('published', 'boolean', (column) => column.notNull())
      .execute();

    const { repository, memberships } = acl.using(trx);
    for (const [role, privileges] of Object.entries(PRIVILEGES)) {
      for (const privilege of privileges) await memberships.add(authority(role), privilege);
    }
    for (const { name, role, bio } of PEOPLE) {
      await trx.insertInto('person').values({ name, bio }).execute();
      await memberships.add(principal(name), role);
      const profile = objectIdentity('Profile', name);
      await repository.grant(profile, principal(name), 'read');
      if (role === 'ROLE_INSTRUCTOR') await repository.grant(profile, authority('ROLE_MEMBER'), 'read');
    }
  });
}
