import { readdirSync } from 'node:fs';
import { every, objectIdentity, principal } from 'kysely-acl';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { typeErrors } from '../harness/compile.js';
import { databaseUrl, World } from '../harness/fixtures.js';
import { Project, stepsIn } from '../harness/guide.js';
import { root } from '../harness/root.js';

const RECIPES = readdirSync(`${root}docs/guide`)
  .filter((name) => name.endsWith('.md'))
  .map((name) => name.slice(0, -3))
  .filter((name) => !['README', 'getting-started'].includes(name));
const [install, ...gettingStarted] = stepsIn('getting-started');

async function follow(project, steps) {
  for (const step of steps) {
    if (step.file) project.write(step);
    else {
      const printed = await project.run(step.command);
      if (step.promised.length > 0) expect(printed, step.command).toEqual(step.promised);
    }
  }
}

test('every file compiles, with each recipe added to the service on its own', () => {
  const files = RECIPES.flatMap((page) => {
    const project = new Project(`types-${page}`);
    const own = stepsIn(page).filter(({ file }) => file);
    const service = gettingStarted.filter(({ file }) => file);
    for (const step of [...service, ...own]) project.write(step);
    // The service's files are the same in every folder, unless the recipe adds to them.
    return [...(page === RECIPES[0] ? service : []), ...own].map(({ file }) => `${project.folder}/${file}`);
  });
  expect(typeErrors([...new Set(files)])).toEqual([]);
});

test('the first step installs every package that the guide imports', () => {
  const code = [...gettingStarted, ...RECIPES.flatMap(stepsIn)].map((step) => step.code).join('\n');
  const imported = [...code.matchAll(/ from '(?!\.|node:)((?:@[\w-]+\/)?[\w-]+)/g)].map(([, name]) => name);
  expect(install.command.split(/\s+/)).toEqual(expect.arrayContaining(imported));
});

// PGlite is slow to start, so the recipes run on the server. Each has a copy of the database that the first page leaves.
describe('a reader gets the output that the page promises', () => {
  const server = new World();
  const databases = [];
  let service: Project;

  async function newDatabase(template) {
    const name = `${server.schema}_${databases.length}`;
    databases.push(name);
    await server.sql(`create database ${name} template ${template}`);
    return Object.assign(new URL(databaseUrl), { pathname: name }).href;
  }

  beforeAll(async () => {
    service = new Project('service', { databaseUrl: await newDatabase('template0') });
    await follow(service, gettingStarted).finally(() => service.stop());
  });

  afterAll(async () => {
    for (const name of databases) await server.sql(`drop database if exists ${name} with (force)`);
    await server.disconnect();
  });

  test('getting-started, on PGlite', async ({ onTestFinished }) => {
    const project = new Project('embedded');
    onTestFinished(() => project.stop());
    await follow(project, gettingStarted);
  });

  test.for(RECIPES)('%s', async (page, { onTestFinished }) => {
    const url = await newDatabase(databases[0]);
    const [project, world] = [new Project(page, { copyOf: service, databaseUrl: url }), new World(url)];
    onTestFinished(() => Promise.all([project.stop(), world.disconnect()]));
    await follow(project, stepsIn(page));

    const send = async (user, path, rest = '') =>
      JSON.parse((await project.run(`curl -H 'x-user: ${user}' 127.0.0.1:3000${path} ${rest}`))[0]);
    await BEYOND_THE_PAGE[page]?.(send, world);
  });
});

/** What a recipe claims, and its own commands cannot show. Each goes on from the end of its page. */
const BEYOND_THE_PAGE = {
  async 'share-dialog'(send, world) {
    await world.open({ schema: 'public' }).repository.deny(objectIdentity('Document', 1), principal('bo'), 'write');
    const denial = { user: 'bo', access: 'denied write', editable: false };
    expect(await send('ana', '/documents/1/access')).toContainEqual(denial);

    const share = (fields) =>
      `-X PUT -d '${JSON.stringify({ type: 'Document', id: 1, user: 'cy', role: 'viewer', ...fields })}'`;
    for (const fields of [{ user: 'nobody' }, { role: 'manager' }, { id: '*' }])
      expect(await send('ana', '/shares', share(fields))).toMatchObject({ status: 400 });
    expect(await send('ana', '/shares', share({ id: 99 }))).toMatchObject({ status: 403 });
  },

  async links(send, world) {
    expect(await send('bo', '/documents/1/links', `-d '{"days":7}'`)).toMatchObject({ status: 403 });
    const { name, path } = await send('ana', '/documents/1/links', `-d '{"days":7}'`);
    expect(await send('cy', `/documents/1/links/${name}`, '-X DELETE')).toMatchObject({ status: 403 });
    for (const wrong of [path.replace('/1/', '/2/'), `/links/1/${name}`, `/links/1/${name.slice('link:'.length)}`])
      expect(await send('', wrong)).toMatchObject({ status: 404 });

    expect(await send('', path)).toEqual({ title: 'Roadmap' });
    await world.sql(`update acl_entry set expires_at = expires_at - interval '169 hours'`);
    expect(await send('', path)).toMatchObject({ status: 404 });

    const another = await send('ana', '/documents/1/links', `-d '{"days":7}'`);
    expect(await send('bo', `/documents/1/links/${another.name}`, '-X DELETE')).toEqual({ revoked: true });
    expect(await send('', another.path)).toMatchObject({ status: 404 });
  },

  async 'shared-with-me'(send, world) {
    const { repository } = world.open({ schema: 'public' });
    expect(await send('ana', '/shared-with-me')).toEqual([]);
    await repository.grant(every('Document'), principal('eve'), 'read');
    expect(await send('eve', '/shared-with-me/direct')).toEqual([]);
    await repository.deny(every('Document'), principal('cy'), 'read');
    expect(await send('cy', '/shared-with-me/direct')).toEqual([]);
  },

  async 'support-access'(send, world) {
    await send('dee', '/support/session', `-d '{"reason":"Again"}'`);
    expect(await send('dee', '/documents')).toHaveLength(2);
    await world.sql(`update acl_membership set expires_at = expires_at - interval '61 minutes'`);
    expect(await send('dee', '/documents')).toEqual([]);
  },

  async tenants(send) {
    await send('ana', '/shares', `-X PUT -d '{"type":"Folder","id":1,"user":"cy","role":"viewer"}'`);
    expect(await send('cy', '/documents')).toEqual([{ id: 1, title: 'Globes' }]);
    expect(await send('dee', '/documents')).toMatchObject({ status: 403 });
    expect(await send('', '/documents')).toMatchObject({ status: 401 });
  },
};
