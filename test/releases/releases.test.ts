import { readdirSync, readFileSync } from 'node:fs';
import { createOpaqueTokens } from 'kysely-acl/tokens';
import { expect } from 'vitest';
import { LOCK_OUT_DEFINITIONS, RETIREMENTS } from '../../src/store/schema/sql-source.js';
import { SCHEMA_VERSION } from '../../src/store/schema/versions.js';
import { definitionsIn } from '../harness/definitions.js';
import { BO, bo, databaseUrl, expectCode, report, test, World } from '../harness/fixtures.js';
import { answersOf } from '../harness/sample.js';
import { insertSheets, openSharingSample, SHARING_SAMPLE, sharingAnswersOf } from '../harness/sharing-sample.js';

const home = new URL('.', import.meta.url);
const versions = readdirSync(home).flatMap((name) => /^(.*)\.sql$/.exec(name)?.[1] ?? []);
const read = (name) => readFileSync(new URL(name, home), 'utf8');

/** What an upgrade leaves for older releases to call: the lock-out later drops or replaces it. */
const retired = [...RETIREMENTS.join().match(/acl_\w+/g), ...LOCK_OUT_DEFINITIONS.map(({ name }) => name)];

test('each release has left a database', () => {
  expect(versions).toEqual(expect.arrayContaining(['1.0.0', '1.1.0']));
});

async function checkSharing(db, answers) {
  const acl = openSharingSample(db);
  await acl.migrate();
  expect(await sharingAnswersOf(acl, db)).toEqual(answers);
  expect((await acl.doctor()).filter(({ severity }) => severity === 'problem')).toEqual([]);
  await insertSheets(db, `(7, null, 'dee', true)`);
  expect(await acl.hasPermission({ name: 'dee' }, 6, 'Sheet', 'write')).toBe(true);
}

test.for(versions)(
  'a database of %s upgrades, keeps every answer, and takes new writes',
  async (version, { world: server }) => {
    await server.sql(`create database ${server.schema}`);
    const url = Object.assign(new URL(databaseUrl), { pathname: server.schema }).href;
    const world = new World(url);
    try {
      await world.sql(read(`${version}.sql`), world.connect({ max: 1 }));
      await world.migrated();

      const { [SHARING_SAMPLE]: sharing, ...samples } = JSON.parse(read(`${version}.json`));
      expect(sharing === undefined).toBe(version === '1.0.0');
      if (sharing) await checkSharing(world.db, sharing.answers);

      for (const [schema, { token, answers }] of Object.entries(samples)) {
        const [{ value: recorded }] = await world.sql(`select value from ${schema}.acl_settings`);
        const steps = [];
        await world.open({ schema }).migrate({ onProgress: ({ step }) => steps.push(step) });
        // Otherwise two releases would keep replacing each other's functions.
        expect(steps.length > 0, 'SQL changes only with SCHEMA_VERSION').toBe(
          (recorded.installed ?? recorded.version) < SCHEMA_VERSION,
        );

        const acl = await world.migrated({ schema, cache: {}, permissions: { publish: 64 } });
        expect(await answersOf(acl)).toEqual(answers);
        await world.sql(`update ${schema}.acl_token set expires_at = now() + interval '1 hour'`);
        expect(await createOpaqueTokens({ acl }).verify(token)).toMatchObject(bo);
        await expectCode(world.open({ schema, permissions: { other: 32 } }).migrate(), 'SETTINGS_CONFLICT');

        expect(await acl.hasPermission(bo, report(1), 'publish')).toBe(false);
        await acl.repository.create(report(1), { owner: BO });
        await acl.repository.grant(report(1), BO, 'publish');
        expect(await acl.hasPermission(bo, report(1), 'publish')).toBe(true);

        // This also fails if a migration is edited after its release.
        const [fresh, upgraded] = [await definitionsIn(world), await definitionsIn(world, schema)];
        const namesIn = (some, others) =>
          some.filter((each) => !others.includes(each)).map((each) => /acl_\w+/.exec(each)[0]);
        expect(retired).toEqual(expect.arrayContaining(namesIn(upgraded, fresh)));
        expect(LOCK_OUT_DEFINITIONS.map(({ name }) => name)).toEqual(expect.arrayContaining(namesIn(fresh, upgraded)));

        const before = await answersOf(acl);
        await acl.migrate({ finishUpgrade: true });
        expect(await definitionsIn(world, schema)).toEqual(fresh);
        expect(await answersOf(acl)).toEqual(before);
      }
    } finally {
      await world.disconnect();
      await server.sql(`drop database ${server.schema} with (force)`);
    }
  },
);
