import { createHash } from 'node:crypto';
import type { ComponentChildren } from 'preact';
import { renderToString } from 'preact-render-to-string';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { messageOf } from '../../support/errors.js';
import { printable } from '../../support/text.js';
import { warn } from '../../support/warn.js';
import { type Address, hrefOf } from '../addresses.js';
import { respond } from '../responses.js';
import type { Question, View, Visit } from '../visit.js';
import { Layout } from './layout.js';
import { type PageContext, pageContext } from './page-context.js';

const keyOf = ({ type, id }: ObjectIdentity): string => `${type}\0${id}`;

/** A page is still of use without titles, so a failure here is only logged. */
async function titlesOf({ settings }: Visit, objects: ObjectIdentity[]): Promise<Map<string, string>> {
  try {
    const titles = await settings.label?.([...objects]);
    // Titles that have slipped by one would lead someone to change the wrong object.
    if (!Array.isArray(titles) || titles.length !== objects.length) {
      throw new Error(`it must give an array with an item for each of the ${objects.length} objects`);
    }
    return new Map(objects.flatMap((object, index) => (titles[index] ? [[keyOf(object), String(titles[index])]] : [])));
  } catch (error) {
    warn(`The console's label option failed: ${printable(messageOf(error))}`);
    return new Map();
  }
}

function toHtml(visit: Visit, view: View, titleOf: PageContext['titleOf'], part: ComponentChildren): string {
  const href = (address: Address): string => hrefOf(visit.settings.basePath, address);
  const context = { visit, address: view.address ?? { path: visit.path }, href, titleOf };
  return renderToString(<pageContext.Provider value={context}>{part}</pageContext.Provider>);
}

/** Differs whenever the question would read differently, apart from its titles, or has another basis. */
export function fingerprintOf(visit: Visit, { title, details, basis }: Question): string {
  const html = toHtml(visit, { title, body: details }, () => undefined, details);
  return createHash('sha256')
    .update(JSON.stringify([title, html, basis]))
    .digest('base64url');
}

/** The first pass finds the objects that the page names, so that `label` is called once for all of them. */
export async function render(visit: Visit, view: View): Promise<Response> {
  const pass = (titleOf: PageContext['titleOf']): string =>
    toHtml(visit, view, titleOf, <Layout title={view.title}>{view.body}</Layout>);

  const named = new Map<string, ObjectIdentity>();
  let html = pass((object) => void named.set(keyOf(object), object));
  if (visit.settings.label && named.size > 0) {
    const titles = await titlesOf(visit, [...named.values()]);
    html = pass((object) => titles.get(keyOf(object)));
  }
  return respond(view.status ?? 200, 'text/html', `<!doctype html>${html}`);
}
