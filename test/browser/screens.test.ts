import { authority, objectIdentity, principal } from 'kysely-acl';
import { serveConsole } from 'kysely-acl/console';
import { expect, onTestFinished } from 'vitest';
import { LONG, OPTIONS, PAGES, seedAwkward, seedDrive } from '../harness/console-data.js';
import { faultsOf, keepPicture, test } from './browser.js';

const TITLES = { 'Folder:1': 'Company', 'Folder:2': 'Finance', 'Report:1': 'Annual accounts', 'Note:2': LONG };

const LOOKS = {
  'wide-light': { width: 1280, colorScheme: 'light' },
  'phone-dark': { width: 360, colorScheme: 'dark' },
};

test.for(Object.keys(LOOKS))('every screen is accessible and fits its window: %s', async (look, { world, page }) => {
  const acl = await world.migrated(OPTIONS);
  await seedDrive(acl);
  await seedAwkward(acl, world);
  // Something for the health screen to find.
  await world.sql(`update ~.acl_entry set mask = mask | 1024 where mask = 4`);
  const label = (objects) => objects.map((object) => TITLES[String(object)]);
  const { url, close } = await serveConsole({ acl, author: 'support@example.com', label });
  onTestFinished(close);

  const { width, colorScheme } = LOOKS[look];
  await page.setViewportSize({ width, height: 800 });
  await page.emulateMedia({ colorScheme });
  const faults = {};
  const inspect = async (name) => {
    await keepPicture(page, `${name}-${look}`);
    const found = await faultsOf(page);
    if (found.length > 0) faults[name] = found;
  };
  for (const [name, address] of Object.entries(PAGES)) {
    await page.goto(url + address);
    await inspect(name);
  }

  await page.goto(url + PAGES.object);
  for (const summary of await page.locator('summary').all()) await summary.click();
  await inspect('object-forms');
  await page.getByRole('button', { name: 'Give access' }).click();
  await page.getByRole('alert').waitFor();
  await inspect('object-errors');
  await page.getByRole('button', { name: 'Remove the access of cy' }).click();
  await page.getByRole('heading', { name: 'Remove this access?' }).waitFor();
  await inspect('question');
  await page.goto(`${url}object?type=Note&id=1`);
  await page.getByRole('button', { name: 'Close inheritance…' }).click();
  await page.getByRole('heading', { name: 'Close inheritance?' }).waitFor();
  await inspect('question-busy');
  expect(faults).toEqual({});

  const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(Number(/\d+/.exec(background)[0]) < 128).toBe(colorScheme === 'dark');
});

/** Each name on the page: what copying it gives, and its text line by line. */
function namesOnPage() {
  return [...document.querySelectorAll('.name')].map((name) => {
    const lines = new Map();
    const range = document.createRange();
    for (const node of name.childNodes) {
      for (let at = 0; at < node.length; at++) {
        range.setStart(node, at);
        range.setEnd(node, at + 1);
        const { top } = [...range.getClientRects()].at(-1);
        lines.set(top, (lines.get(top) ?? '') + node.data[at]);
      }
    }
    getSelection().selectAllChildren(name);
    const isCut = name.scrollHeight > name.clientHeight + 1 && getComputedStyle(name).overflow === 'hidden';
    return {
      isCut,
      copied: String(getSelection()),
      lines: [...lines.values()],
      isInHeader: Boolean(name.closest('header')),
    };
  });
}

test('an ordinary word stays whole at any width, and a name is copied exactly', async ({ world, page }) => {
  const acl = await world.migrated(OPTIONS);
  const [email, group, path] = [
    'accounts.receivable@subsidiary.example.com',
    'Administrators',
    'archive/statements/quarterly_summaries',
  ];
  const [folder, note] = [objectIdentity('Folder', path), objectIdentity('Note', 'Correspondence')];
  await acl.repository
    .as({ name: group, authorities: ['ROLE_ACL_ADMIN'] })
    .apply([
      { action: 'create', object: folder, owner: principal(email) },
      { action: 'create', object: note, parent: folder, owner: principal(email) },
      ...[folder, note].flatMap((object) =>
        [principal(email), authority(group)].map((sid) => ({ action: 'grant', object, sid, permissions: 'editor' })),
      ),
    ]);
  await acl.memberships.add(principal(email), group);
  const { url, close } = await serveConsole({ acl, author: email });
  onTestFinished(close);

  const [copies, faults] = [new Set(), new Set()];
  const [object, person] = ['type=Note&id=Correspondence', `kind=person&name=${email}`];
  for (const [name, address] of Object.entries({
    object: `object?${object}`,
    person: `who?${person}`,
    group: `who?kind=group&name=${group}`,
    why: `why?${object}&${person}`,
    history: 'history',
  })) {
    await page.goto(url + address);
    for (const width of [360, 710, 810, 1000, 1160, 1280]) {
      await page.setViewportSize({ width, height: 800 });
      await keepPicture(page, `names-${name}-${width}`);
      for (const { copied, lines, isCut, isInHeader } of await page.evaluate(namesOnPage)) {
        copies.add(copied);
        // These are wider than some columns, and have to break somewhere. On a phone, Why has two lanes side by side.
        const tooWide = [email, String(folder), name === 'why' && width === 360 && String(note)];
        const mayBreak = !isInHeader && tooWide.includes(copied);
        const isSplit = lines.length > 1 && !mayBreak;
        if (isSplit || isCut) faults.add(`${lines.join('|')} at ${width} on ${name}`);
      }
    }
  }
  expect([...faults]).toEqual([]);
  expect([...copies]).toEqual(expect.arrayContaining([email, group, `Folder:${path}`]));
  expect([...copies].join('')).toMatch(/^[!-~]+$/);
});
