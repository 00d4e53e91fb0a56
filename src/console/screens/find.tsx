import type { VNode } from 'preact';
import type { Page } from '../../acl/internal/inspection.js';
import { canonicalId, type ObjectIdentity, objectIdentity } from '../../model/object-identity.js';
import type { Sid } from '../../model/sid.js';
import { every } from '../../model/type-wide.js';
import { messageOf } from '../../support/errors.js';
import { printable } from '../../support/text.js';
import { warn } from '../../support/warn.js';
import { Form } from '../form.js';
import { GetForm, Input, Submit } from '../views/fields.js';
import { Link, Name, ObjectLink, SidLink } from '../views/names.js';
import { Callout, Card, Heading, List } from '../views/parts.js';
import { PAGE_SIZE, pageOf, type Screen, type Visit } from '../visit.js';

const LIMIT = 20;

/** "Report:4" and "report" name a type. Anything else is the beginning of an id. */
function objectSearchOf(text: string, types: readonly string[]): { type?: string; idPrefix: string } {
  const longestFirst = [...types].sort((a, b) => b.length - a.length);
  const typeIn = (fold: (name: string) => string): string | undefined =>
    longestFirst.find((name) => fold(`${text}:`).startsWith(fold(`${name}:`)));
  const type = typeIn(String) ?? typeIn((name) => name.toLowerCase());
  const id = type === undefined ? text : text.slice(type.length + 1).trim();
  return { type, idPrefix: id && canonicalId(id, 'object') };
}

/** The application's own search. It gives `undefined` if that failed. */
async function findByTitle({ settings }: Visit, text: string): Promise<ObjectIdentity[] | undefined> {
  try {
    const found = text && settings.find ? await settings.find(text) : [];
    return found.slice(0, PAGE_SIZE).map(({ type, id }) => objectIdentity(type, id));
  } catch (error) {
    warn(`The console's find option failed: ${printable(messageOf(error))}`);
    return undefined;
  }
}

function Types({ types, hasSharing }: { types: readonly string[]; hasSharing: boolean }): VNode {
  const item = (type: string): VNode => (
    <span class="spread">
      <Link to={{ path: '', query: { q: `${type}:` } }}>
        <Name text={type} />
      </Link>
      {hasSharing && <ObjectLink object={every(type)} />}
    </span>
  );
  return (
    <Card id="types" title="Types">
      <List name="types" page={{ rows: [...types], next: null }} ifEmpty="No object has an ACL yet." item={item} />
    </Card>
  );
}

export const findScreen: Screen = async (visit) => {
  const { acl, catalog, inspect, query, settings } = visit;
  const form = new Form('find', query);
  const text = form.trimmed('q') ?? '';
  const sidsOf = async (kind: Sid['kind'], list: string): Promise<Page<Sid>> => {
    const { sids, next } = await acl.findSids({ kind, text, ...pageOf(visit, list, LIMIT) });
    return { rows: sids, next };
  };
  const types = await inspect.types();
  const [{ objects, next }, titled, people, groups] = await Promise.all([
    acl.findObjects({ ...objectSearchOf(text, types), ...pageOf(visit, 'objects', LIMIT) }),
    findByTitle(visit, text),
    sidsOf('principal', 'people'),
    sidsOf('authority', 'groups'),
  ]);
  const link = (object: ObjectIdentity): VNode => <ObjectLink object={object} />;
  const ifEmpty = text ? 'No name matches.' : 'There are none yet.';
  const sids = (name: string, title: string, page: Page<Sid>): VNode => (
    <Card id={name} title={title}>
      <List name={name} page={page} ifEmpty={ifEmpty} item={(sid) => <SidLink sid={sid} />} />
    </Card>
  );
  const body = (
    <>
      <Heading title="Find" below="Look up an object, a person or a group, to see who has access and why." />
      <search class="card">
        <GetForm path="">
          <Input
            form={form}
            name="q"
            type="search"
            label={settings.find ? 'Name, title or id' : 'Name or id'}
            placeholder={`Part of a name, or ${types[0] ?? 'Type'}:42`}
          />
          <Submit>Search</Submit>
        </GetForm>
      </search>
      {!titled && <Callout tone="warn">The search by title failed. The server's log says why.</Callout>}
      <div class="thirds" hidden={!form.isValid}>
        <div class="stack">
          {titled && text && settings.find && (
            <Card id="titles" title="Objects, by title">
              <List name="titles" page={{ rows: titled, next: null }} ifEmpty="No title matches." item={link} />
            </Card>
          )}
          <Card id="objects" title={text ? 'Objects, by id' : 'Objects'}>
            <List
              name="objects"
              page={{ rows: objects, next }}
              ifEmpty={text ? 'No id begins with that.' : 'There are none yet.'}
              item={link}
            />
          </Card>
        </div>
        {sids('people', 'People', people)}
        <div class="stack">
          {sids('groups', 'Groups', groups)}
          {!text && <Types types={types} hasSharing={catalog.hasSharing} />}
        </div>
      </div>
    </>
  );
  const address = { path: '', query: { q: text || undefined } };
  return { title: text ? `Find ${text}` : 'Find', body, address, status: form.isValid ? 200 : 400 };
};
