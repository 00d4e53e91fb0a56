import type { HistoryFilter } from '../../acl/listing-options.js';
import { Form } from '../form.js';
import { linkedSid } from '../typed-names.js';
import { ObjectFields, SidFields } from '../views/field-groups.js';
import { GetForm, Input, Submit } from '../views/fields.js';
import { Link, Name, ObjectLink } from '../views/names.js';
import { Card, Heading, Moment, Table } from '../views/parts.js';
import { pageOf, type Screen, type Visit } from '../visit.js';
import { ChangeText } from './history-change.js';

const FILTERS = ['type', 'id', 'every', 'kind', 'name', 'author', 'from', 'before'];

async function filterIn(visit: Visit, form: Form): Promise<HistoryFilter> {
  const isGiven = (...fields: string[]): boolean => fields.some((field) => form.value(field) !== '');
  const namesSid = isGiven('name') || ['everyone', 'signed-in'].includes(form.value('kind'));
  const filter = {
    object: isGiven('type', 'id', 'every') ? form.object() : undefined,
    sid: namesSid ? await linkedSid(visit, form) : undefined,
    author: form.text('author'),
    since: form.moment('from'),
    until: form.moment('before'),
  };
  if (filter.since && filter.until && filter.until <= filter.since)
    form.fail('before', 'This must be later than From.');
  return filter;
}

export const historyScreen: Screen = async (visit) => {
  const { acl, inspect, query } = visit;
  const form = new Form('history', query);
  const filter = await filterIn(visit, form);
  const found = form.isValid && (await form.trying(() => acl.history({ ...filter, ...pageOf(visit, 'changes') })));
  const isFiltered = Object.values(filter).some(Boolean);
  const body = (
    <>
      <Heading title="History" below="Every change to access, newest first, whoever made it and by whatever means." />
      <div class="card">
        <GetForm path="history">
          <ObjectFields form={form} types={await inspect.types()} ifNone="Any" />
          <SidFields form={form} withPublic />
          <span class="break" />
          <Input form={form} name="author" label="Changed by" />
          <Input form={form} name="from" label="From (UTC)" type="datetime-local" />
          <Input form={form} name="before" label="Before (UTC)" type="datetime-local" />
          <Submit>Filter</Submit>
          {isFiltered && (
            <Link to={{ path: 'history' }} class="button">
              Clear
            </Link>
          )}
        </GetForm>
      </div>
      {found && (
        <Card id="changes" title="Changes">
          <Table
            name="changes"
            page={{ rows: found.changes, next: found.next }}
            ifEmpty={isFiltered ? 'No change matches these filters.' : 'Nothing has been changed yet.'}
            columns={{
              When: ({ at }) => <Moment at={at} hasSeconds />,
              By: ({ author, databaseUser }) => (
                <span>
                  <Link to={{ path: 'history', query: { author } }}>
                    <Name text={author} />
                  </Link>{' '}
                  {author === databaseUser && <span class="identity">database role</span>}
                </span>
              ),
              Object: ({ object }) => object && <ObjectLink object={object} />,
              Change: (change) => <ChangeText change={change} />,
            }}
          />
        </Card>
      )}
    </>
  );
  const kept = Object.fromEntries(FILTERS.map((name) => [name, query.get(name) || undefined]));
  return { title: 'History', body, address: { path: 'history', query: kept }, status: form.isValid ? 200 : 400 };
};
