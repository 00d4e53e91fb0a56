import { serveConsole } from 'kysely-acl/console';
import { openEmbedded } from 'kysely-acl/embedded';
import { openAcl, seed, type Tables } from './seed.js';
import { titlesIn } from './titles.js';

console.log('Starting PGlite, in memory. Your changes last until you stop it with Ctrl+C.');
const db = await openEmbedded<Tables>();
const acl = openAcl(db);
await seed(db, acl);

const { url } = await serveConsole({ acl, author: 'you', ...titlesIn(db) });
console.log(`The console is at ${url}`);
