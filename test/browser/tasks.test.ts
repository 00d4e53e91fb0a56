import { createServer } from 'node:http';
import { serve } from '@hono/node-server';
import { Hono } from 'hono';
import { secureHeaders } from 'hono/secure-headers';
import { principal } from 'kysely-acl';
import { createConsole, serveConsole } from 'kysely-acl/console';
import { honoConsole } from 'kysely-acl/hono';
import { expect, onTestFinished } from 'vitest';
import { ADMIN, OPTIONS, PAGES, seedDrive } from '../harness/console-data.js';
import { report } from '../harness/fixtures.js';
import { listening } from '../harness/http.js';
import { test as base } from './browser.js';

const test = base.extend({
  acl: async ({ world }, use) => {
    const acl = await world.recycled(OPTIONS);
    await seedDrive(acl);
    await use(acl);
  },
  url: async ({ acl }, use) => {
    const { url, close } = await serveConsole({ acl, author: 'support' });
    await use(url);
    await close();
  },
});

const held = async (acl, name, id = 1) => (await acl.permissionsOf({ name }, [report(id)]))[0];
const press = (page, name) => page.getByRole('button', { name, exact: true }).click();
const follow = (page, name) => page.getByRole('link', { name, exact: true }).first().click();
const notice = (page, text) => page.getByRole('status').filter({ hasText: text }).waitFor();

test('support finds out why a report will not open, and opens it for a while', async ({ acl, url, page }) => {
  await page.goto(url);
  await page.getByRole('searchbox').fill('report:2');
  await press(page, 'Search');
  await page.waitForURL(/q=report/);
  await follow(page, 'Report:2');
  await follow(page, "Check someone's access");
  await page.getByLabel('Name', { exact: true }).fill('ana');
  await press(page, 'Explain');
  expect(await page.getByRole('figure').innerText()).toContain('is closed');
  const shared = page.url();

  await follow(page, 'change their direct access');
  await page.getByLabel('Role').selectOption('viewer');
  await page.getByLabel('Until').fill('2001-01-01T09:30');
  await press(page, 'Save');
  await page.getByText('This is in the past').waitFor();
  expect(await page.getByLabel('Role').inputValue()).toBe('viewer');
  await page.getByLabel('Until').fill('2999-01-01T09:30');
  await press(page, 'Save');
  await notice(page, 'Access was saved');
  expect((await acl.accessOf(principal('ana'))).access).toMatchObject([
    { roles: ['viewer'], expiresAt: new Date('2999-01-01T09:30Z') },
  ]);

  await page.goto(shared);
  expect(await page.getByRole('figure').first().innerText()).toContain('grants this to ana');
});

test('cancelling a question changes nothing, and confirming it does', async ({ acl, url, page }) => {
  await page.goto(url + PAGES.object);
  await press(page, 'Close inheritance…');
  await follow(page, 'Cancel');
  expect(await held(acl, 'ana')).toEqual(['read']);
  await press(page, 'Close inheritance…');
  await press(page, 'Close inheritance');
  await notice(page, 'no longer inherits');
  expect(await held(acl, 'ana')).toEqual([]);

  await follow(page, 'person bo');
  await follow(page, 'Offboard…');
  await page.getByLabel('New owner').fill('ana');
  await press(page, 'Offboard…');
  await press(page, 'Offboard');
  await notice(page, 'Offboarding is complete');
  expect([await held(acl, 'bo'), await held(acl, 'ana')]).toEqual([[], ['read', 'write']]);
});

async function askToDeny(page, url) {
  await page.goto(url + PAGES.object);
  await page.getByText('Deny someone').click();
  await page.locator('#deny-name').fill('ana');
  await page.locator('#deny-until').fill('2999-01-01T09:30');
  await page.getByRole('checkbox', { name: 'read' }).check();
  await page.locator('#deny-name').press('Enter');
  await page.getByRole('heading', { name: 'Deny these permissions?' }).waitFor();
}

test('a second Enter answers no question, and Cancel returns to the form as it was', async ({ acl, url, page }) => {
  await askToDeny(page, url);
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Cancel' }).press('Enter');
  await notice(page, 'Nothing was changed');
  await page.locator('summary:focus', { hasText: 'Deny someone' }).waitFor();
  expect(await held(acl, 'ana')).toEqual(['read']);

  await press(page, 'Deny…');
  await press(page, 'Deny');
  await notice(page, 'The denial was saved');
  expect((await acl.accessOf(principal('ana'))).access).toMatchObject([
    { granting: false, permissions: ['read'], expiresAt: new Date('2999-01-01T09:30Z') },
  ]);
});

test('access is given and removed with the keyboard alone', async ({ acl, url, page }) => {
  const { keyboard } = page;
  async function tabTo(name) {
    for (let presses = 0; presses < 60; presses++) {
      await keyboard.press('Tab');
      const focused = await page.evaluate(() => {
        const element = document.activeElement;
        return { name: element.ariaLabel ?? element.textContent, outline: getComputedStyle(element).outlineStyle };
      });
      if (focused.name === name) return expect(focused.outline).toBe('solid');
    }
    expect.unreachable(`Tab never reaches ${name}`);
  }
  await page.goto(url + PAGES.object);
  await tabTo('Add someone');
  for (const key of ['Enter', 'Tab', 'Tab', 'Enter']) await keyboard.press(key);
  await page.locator('#add-name:focus[aria-invalid]').waitFor();
  for (const key of [...'dee', 'Tab', 'v', 'Shift+Tab', 'Enter']) await keyboard.press(key);
  await notice(page, 'check its spelling');
  expect(await held(acl, 'dee')).toEqual(['read']);

  await tabTo('Remove the access of dee');
  await keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Remove this access?' }).waitFor();
  await tabTo('Remove access');
  await keyboard.press('Enter');
  await notice(page, 'Access was removed');
  expect(await held(acl, 'dee')).toEqual([]);
});

test('its forms work behind a middleware that sets no-referrer', async ({ acl, page }) => {
  const admin = createConsole({ acl, caller: () => ADMIN });
  const { fetch } = new Hono().use(secureHeaders()).all('/*', honoConsole(admin));
  const { port, close } = await listening(serve({ fetch, port: 0, hostname: '127.0.0.1' }));
  onTestFinished(close);
  await page.goto(`http://127.0.0.1:${port}/${PAGES.object}`);
  await press(page, 'Close inheritance…');
  await press(page, 'Close inheritance');
  await notice(page, 'no longer inherits');
  expect(await held(acl, 'ana')).toEqual([]);
});

test('a page on another origin can neither frame the console nor post to it', async ({ acl, url, browser }) => {
  const html = `<iframe src="${url}"></iframe>
    <form method="post" action="${url}${PAGES.object}&do=add">
      <input name="kind" value="person"><input name="name" value="eve"><input name="role" value="editor"><button>Go</button>
    </form>`;
  const server = createServer((_, response) => response.setHeader('content-type', 'text/html').end(html));
  const { port, close } = await listening(server.listen(0, '127.0.0.1'));
  onTestFinished(close);
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${port}/`);
  expect(page.frames()[1].url()).toMatch(/^chrome-error:/);
  const [response] = await Promise.all([page.waitForResponse(/do=add/), press(page, 'Go')]);
  expect(response.status()).toBe(403);
  expect(await held(acl, 'eve')).toEqual([]);
});
