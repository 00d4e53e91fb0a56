import { expect } from 'vitest';
import { BO, expectCode, report, test } from '../../harness/fixtures.js';
import { createSpringTables } from '../../harness/spring-schema.js';

// Tables that an application made itself may differ from those that migrate() makes.

test('a connection that has written before notices that the id column has become text', async ({ world }) => {
  await createSpringTables(world, { older: true });
  const { repository } = await world.migrated({ db: world.connect({ max: 1 }) });
  await expectCode(repository.grant(report('007'), BO, 'read'), 'INVALID_ID', /alter that column to text/);
  await world.sql('alter table ~.acl_object_identity alter object_id_identity type text');
  await repository.grant(report('007'), BO, 'read');
  expect(await repository.read(report('007'))).toMatchObject({ entries: [{ sid: BO }] });
});
