import { authority } from 'kysely-acl';
import { expect } from 'vitest';
import { TABLES } from '../../../src/store/schema/sql-source.js';
import { BO, bo, expectCode, report, staff, test } from '../../harness/fixtures.js';
import { findingsOf } from '../../harness/tracking.js';

test('a table that was dropped never turns a denial into a grant, and the doctor and migrate name it', async ({
  world,
  db,
}) => {
  const acl = await world.migrated();
  await acl.repository.grant(report(1), authority('ALL'), 'read');
  await acl.repository.deny(report(1), staff, 'read');
  await acl.memberships.add(BO, staff.name);

  for (const table of TABLES.filter((name) => name !== 'acl_settings')) {
    const trx = await db.startTransaction().execute();
    await world.sql(`drop table ~.${table} cascade`, trx);
    const damaged = world.open({ db: trx });
    expect(await findingsOf(damaged)).toEqual({ MISSING_TABLE: [table] });
    await expectCode(damaged.migrate(), 'NOT_MIGRATED', `has lost ${table}\\. Restore`);
    const answer = damaged.hasPermission({ ...bo, authorities: ['ALL'] }, report(1), 'read');
    expect([false, 'NOT_MIGRATED']).toContain(await answer.catch(({ code }) => code));
    await trx.rollback().execute();
  }
});
