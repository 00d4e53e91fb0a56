import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { openEmbedded } from 'kysely-acl/embedded';
import { createOpaqueTokens } from 'kysely-acl/tokens';
import { createApp } from './app.js';
import { openAcl, type Tables } from './context.js';
import { PEOPLE, setUp } from './set-up.js';

const db = await openEmbedded<Tables>();
const acl = openAcl(db);
await setUp(db, acl);

const tokens = createOpaqueTokens({ acl });
const server = createApp(db, acl, tokens).listen(Number(process.env.PORT ?? 3000), '127.0.0.1');
await once(server, 'listening').catch((error: Error) => {
  console.error(`${error.message}. Choose another port with PORT=3001 npm run example.`);
  process.exit(1);
});
const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;

// These stand in for a login page. They hold only a name: roles are read from the database on each request.
console.log(`# Listening on ${url}, with its data in memory. Paste these into another terminal:\n`);
for (const { name } of PEOPLE) {
  console.log(
    `${name.toUpperCase()}='Authorization: Bearer ${await tokens.issue({ name }, { expiresInSeconds: 8 * 3600 })}'`,
  );
}

const json = `-H 'Content-Type: application/json' -d '{"title":"SQL","lesson":"select 1","published":true}'`;
for (const [comment, who, request] of [
  ['An instructor creates a course', 'INES', `${json} ${url}/courses`],
  ['Another may not change it', 'IVAN', `-X PUT ${json} ${url}/courses/1`],
  ['A student may not play it yet', 'SAM', `${url}/courses/1/play`],
  ['He enrols', 'SAM', `-X POST ${url}/courses/1/enrolment`],
  ['Now he may', 'SAM', `${url}/courses/1/play`],
  ['The instructor shares it', 'INES', `-X PUT ${url}/courses/1/shares/sue`],
  ['The list, with the actions on each row', 'SUE', `${url}/courses`],
  ["An instructor's profile is open to members", 'SAM', `${url}/profiles/ines`],
  ["Another student's is not", 'SAM', `${url}/profiles/sue`],
]) {
  console.log(`\n# ${comment}\ncurl -s -w ' %{http_code}\\n' -H "$${who}" ${request}`);
}
console.log('\n# Stop the service with Ctrl+C.');
