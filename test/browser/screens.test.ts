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
  expect(faults).toEqual({});

  const background = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  expect(Number(/\d+/.exec(background)[0]) < 128).toBe(colorScheme === 'dark');
});
