import assert from 'node:assert/strict';
import { createConsole } from 'kysely-acl/console';
import type { Run } from './data.js';
import type { Figure } from './figure.js';
import { timed } from './timing.js';

const SCREENS = [
  ['Find, with no text', '', 'Document:1<'],
  ['Find, by the beginning of an id', '?q=999', 'Document:9990<'],
  ['Find, the rarer of two types', '?q=Folder:', 'Folder:10<'],
  ['Find, with no match', '?q=nothing', 'No name matches'],
  ['a document', 'object?type=Document&id=1', 'ROLE_STAFF'],
  ['a folder', 'object?type=Folder&id=5000', 'Document:'],
  ['Why', 'why?type=Document&id=1&kind=person&name=user-9&with=ROLE_STAFF', 'Allowed: read'],
  ['a person', 'who?kind=person&name=user-7', 'Document:'],
] as const;

/** Whole pages of the console, from the request to the last byte of HTML. */
export async function* screens(run: Run): AsyncGenerator<Figure> {
  const [workload] = await run.copies('current');
  const { fetch } = createConsole({
    acl: workload.acl,
    caller: () => ({ name: 'root', authorities: ['ROLE_ACL_ADMIN'] }),
  });
  const load = async (address: string, expected: string): Promise<void> => {
    const html = await (await fetch(new Request(`http://localhost/${address}`))).text();
    assert.ok(html.includes(expected), `/${address} should show ${expected}`);
  };
  for (const [name, address, expected] of SCREENS) {
    yield workload.inRoundTrips(() => load(address, expected), { name: `Console: ${name}` });
  }
  const ms = await timed(() => load('health', 'checked just now'));
  yield { name: 'Console: Health', value: ms / 1000, unit: 's', detail: '' };
}
