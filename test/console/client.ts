import { createConsole } from 'kysely-acl/console';
import { ADMIN, OPTIONS, seedDrive } from '../harness/console-data.js';
import { test as base } from '../harness/fixtures.js';

export const ORIGIN = 'http://console.test';
const SAYS_YES = 'saysYes';
const ENTITIES = { amp: '&', lt: '<', gt: '>', quot: '"' };
const decoded = (html) => html.replace(/&(amp|lt|gt|quot);/g, (_, name) => ENTITIES[name]);

/** Calls the handler as a browser would. */
export function clientOf(acl, options = {}) {
  const { fetch } = createConsole({ acl, caller: () => ADMIN, basePath: '/admin', ...options });
  async function send(address, init?) {
    const response = await fetch(new Request(new URL(address, `${ORIGIN}/admin/`), init));
    const html = await response.text();
    const textOf = (part) =>
      decoded(part.replace(/<\/(td|li|p|h\d|dt|dd|div)>/g, ' ').replace(/<[^>]*>/g, '')).replace(/ +/g, ' ');
    const card = (id) => new RegExp(`<section class="card" id="${id}".*?</section>`, 's').exec(html)?.[0] ?? '';
    const linksIn = (part) => [...part.matchAll(/<a [^>]*href="([^"]*)"/g)].map(([, href]) => decoded(href));
    return {
      status: response.status,
      headers: response.headers,
      html,
      fingerprint: /name="confirmed" value="(.*?)"/.exec(html)?.[1],
      text: textOf(html),
      links: linksIn(html),
      card: (id) => textOf(card(id)),
      linksOf: (id) => linksIn(card(id)),
      faults: Object.fromEntries(
        [...html.matchAll(/class="fault" id="(.*?)-error">(.*?)</g)].map(([, id, text]) => [id, text]),
      ),
    };
  }
  const submit = (address, fields, headers) =>
    send(address, { method: 'POST', headers, body: new URLSearchParams(fields) });
  /** With the result of `confirmed`, it also says yes to a question. */
  async function post(address, { [SAYS_YES]: saysYes, ...fields } = {}, headers = { origin: ORIGIN }) {
    const answer = await submit(address, fields, headers);
    return saysYes && answer.fingerprint
      ? submit(address, { ...fields, confirmed: answer.fingerprint }, headers)
      : answer;
  }
  return { send, get: (address) => send(address), post };
}

export const test = base.extend({
  acl: async ({ world }, use) => {
    const acl = await world.recycled(OPTIONS);
    await seedDrive(acl);
    await use(acl);
  },
  client: ({ acl }, use) => use(clientOf(acl)),
});

const REPORT = 'object?type=Report&id=1';

/** One valid form for each change that the console can make. */
export const CHANGES = {
  add: [`${REPORT}&do=add`, { kind: 'person', name: 'dee', role: 'viewer' }],
  change: ['access?type=Report&id=1&kind=person&name=cy&do=change', { role: 'viewer' }],
  remove: [`${REPORT}&kind=person&name=cy&do=remove`, {}],
  deny: [`${REPORT}&do=deny`, { kind: 'group', name: 'STAFF', permission: 'read' }],
  lift: [`${REPORT}&kind=person&name=cy&do=lift`, {}],
  owner: [`${REPORT}&do=owner`, { kind: 'person', name: 'ana' }],
  close: [`${REPORT}&do=close`, {}],
  reopen: ['object?type=Report&id=2&do=reopen', {}],
  join: ['who?kind=person&name=cy&do=join', { name: 'STAFF' }],
  'add-member': ['who?kind=group&name=TEAM&do=add-member', { kind: 'person', name: 'bo' }],
  leave: ['who?kind=person&name=ana&do=leave&other-kind=group&other-name=TEAM', {}],
  'remove-member': ['who?kind=group&name=STAFF&do=remove-member&other-kind=group&other-name=TEAM', {}],
  offboard: ['offboard?kind=person&name=bo&do=offboard', { kind: 'person', name: 'cy' }],
};

export const confirmed = (fields = {}) => ({ ...fields, [SAYS_YES]: true });
