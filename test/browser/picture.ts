// Takes the picture of the console that the README shows: npx tsx test/browser/picture.ts
import { serveConsole } from 'kysely-acl/console';
import { openEmbedded } from 'kysely-acl/embedded';
import { openAcl, seed } from '../../seeds/seed.js';
import { titlesIn } from '../../seeds/titles.js';
import { root } from '../harness/root.js';
import { launchChromium } from './chromium.js';

const db = await openEmbedded();
const acl = openAcl(db);
await seed(db, acl);
const { url, close } = await serveConsole({ acl, author: 'you', ...titlesIn(db) });

const browser = await launchChromium();
const page = await browser.newPage({ viewport: { width: 1200, height: 760 }, deviceScaleFactor: 1.5 });
await page.goto(`${url}object?type=Document&id=7`);
await page.screenshot({ path: `${root}docs/console.png` });
await Promise.all([browser.close(), close()]);
await db.destroy();
