import { expect } from 'vitest';
import { BO, bo } from '../harness/fixtures.js';
import { createSpringTables } from '../harness/spring-schema.js';
import { collectWarnings } from '../harness/warnings.js';
import { doc, test, types } from './fixtures.js';

test('names that 1.0.0 stored under a collation that ignores case open, and both releases then tell them apart', async ({
  world,
  openOld,
}) => {
  collectWarnings();
  await createSpringTables(world);
  await world.sql(`create collation ~.caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
                   alter table ~.acl_sid alter sid type text collate ~.caseless`);
  const previous = openOld();
  await previous.migrate();
  await previous.repository.grant(doc, BO, 'read');
  const answersOf = async (acl) => [
    await acl.hasPermission(bo, doc, 'read'),
    await acl.hasPermission({ name: 'Bo' }, doc, 'read'),
  ];
  expect(await answersOf(previous)).toEqual([true, true]);

  const acl = await world.migrated({ types });
  expect(await answersOf(acl)).toEqual([true, false]);
  expect(await answersOf(previous)).toEqual([true, false]);
});
