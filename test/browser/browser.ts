import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { expect } from 'vitest';
import { test as base } from '../harness/fixtures.js';
import { launchChromium } from './chromium.js';

export const test = base.extend({
  browser: [
    // biome-ignore lint/correctness/noEmptyPattern: Vitest reads a fixture's needs from this pattern.
    async ({}, use) => {
      const browser = await launchChromium();
      await use(browser);
      await browser.close();
    },
    { scope: 'file' },
  ],
  /** A test fails if its page breaks the content security policy, runs a script or loads from another origin. */
  page: async ({ browser }, use) => {
    const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
    page.setDefaultTimeout(20_000);
    const faults = [];
    page.on('dialog', (dialog) => faults.push(`dialog ${dialog.message()}`));
    page.on('pageerror', (error) => faults.push(String(error)));
    page.on('console', (message) => /Content.Security.Policy/i.test(message.text()) && faults.push(message.text()));
    page.on('request', (request) => {
      const url = request.url();
      if (request.isNavigationRequest() || url.startsWith('data:')) return;
      if (new URL(url).origin !== new URL(page.url()).origin) faults.push(`loaded ${url}`);
    });
    await use(page);
    await page.close();
    expect(faults).toEqual([]);
  },
});

/** What axe finds, and whether the page is wider than its window. */
export async function faultsOf(page) {
  await page.evaluate(axe.source);
  return page.evaluate(async () => {
    const { violations } = await window.axe.run({ preload: false, resultTypes: ['violations'] });
    const found = violations.flatMap(({ id, nodes }) => `${id}: ${nodes[0].html.slice(0, 200)}`);
    const { scrollWidth, clientWidth } = document.documentElement;
    return scrollWidth > clientWidth ? [...found, `${scrollWidth - clientWidth} pixels too wide`] : found;
  });
}

/** With SCREENSHOTS set to a folder, keeps a picture of the page there. */
export async function keepPicture(page, name) {
  const folder = process.env.SCREENSHOTS;
  if (!folder) return;
  mkdirSync(folder, { recursive: true });
  await page.screenshot({ path: join(folder, `${name}.png`), fullPage: true, caret: 'initial' });
}
