import { expect } from 'vitest';
import { ANA, BO, bo, expectCode, folder, report, test } from '../../harness/fixtures.js';
import { createSpringTables } from '../../harness/spring-schema.js';

// Tables that an application made itself may differ from those that migrate() makes.

const doc = report(1);

test('a connection that has written before notices that the id column has become text', async ({ world }) => {
  await createSpringTables(world, { older: true });
  const { repository } = await world.migrated({ db: world.connect({ max: 1 }) });
  await expectCode(repository.grant(report('007'), BO, 'read'), 'INVALID_ID', /alter that column to text/);
  await world.sql('alter table ~.acl_object_identity alter object_id_identity type text');
  await repository.grant(report('007'), BO, 'read');
  expect(await repository.read(report('007'))).toMatchObject({ entries: [{ sid: BO }] });
});

test.for(['bitwise', 'spring'])('columns of its own make no difference, under %s', async (semantics, { world }) => {
  await createSpringTables(world);
  const columns = ['type', 'name', 'place', 'identity', 'deleted', 'author', 'parent', 'owner', 'kind', 'locked'];
  for (const table of ['acl_sid', 'acl_class', 'acl_object_identity', 'acl_entry']) {
    await world.sql(`alter table ~.${table} ${columns.map((column) => `add ${column} text`)}`);
  }
  const { repository } = await world.migrated({ semantics });
  await repository.create(folder(1), { owner: BO });
  await repository.as(bo).create(doc, { parent: folder(1) });
  await repository.as(bo).grant(doc, ANA, 'read');
  await repository.grant(doc, ANA, 'write');
  await expectCode(repository.delete(folder(1)), 'HAS_CHILDREN');
  await repository.as(bo).delete(folder(1), { cascade: true });
  expect(await world.dump()).toMatchObject([{ acl_object_identity: [], acl_entry: [] }]);
});
