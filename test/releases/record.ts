// Records a populated database of this version, and its answers, for test/releases/releases.test.ts. Run it once for a release
// with a new schema version: npx tsx test/releases/record.ts
import { readFileSync, writeFileSync } from 'node:fs';
import { Kysely, PostgresDialect } from 'kysely';
import { createAcl } from 'kysely-acl';
import { createOpaqueTokens } from 'kysely-acl/tokens';
import pg from 'pg';
import { answersOf, populate } from '../harness/sample.js';
import { populateSharingSample, SHARING_SAMPLE, sharingAnswersOf } from '../harness/sharing-sample.js';
import { postgresTool, startPrimary } from '../harness/system-servers.js';

const { version } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8'));
const save = (ending, content) =>
  writeFileSync(new URL(`${version}.${ending}`, import.meta.url), content, { flag: 'wx' });

const server = await startPrimary({ timezone: 'UTC' });
const db = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString: server.url }) }) });
const schemas = {};
for (const semantics of ['bitwise', 'spring']) {
  const schema = `sample_${semantics}`;
  const acl = createAcl({ db, schema, semantics, sharedWithSpring: false, permissions: { approve: 32 } });
  await acl.migrate();
  await populate(acl);
  // It opens nothing but this sample.
  const token = await createOpaqueTokens({ acl }).issue({ name: 'bo' }, { expiresInSeconds: 10 * 365 * 24 * 3600 });
  schemas[schema] = { token, answers: await answersOf(acl) };
}
schemas[SHARING_SAMPLE] = { answers: await sharingAnswersOf(await populateSharingSample(db), db) };

const dump = postgresTool('pg_dump', ['--no-owner', '--rows-per-insert=1000', server.url]).toString();
// Without psql's own commands, any driver can load it.
save('sql', dump.replace(/^(\\.*|--|-- Name: .*|-- Dumped .*)\n/gm, '').replace(/\n{3,}/g, '\n\n'));
save('json', `${JSON.stringify(schemas, undefined, 2)}\n`);
await db.destroy();
await server.stop();
