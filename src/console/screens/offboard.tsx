import type { VNode } from 'preact';
import { checkOrdinarySid } from '../../model/sid.js';
import { sidIn, sidPage, sidQuery } from '../addresses.js';
import { Consequences, previewOf } from '../changes/offboarding.js';
import { SidFields } from '../views/field-groups.js';
import { PostForm, Submit, useForm } from '../views/fields.js';
import { Link, SidLink, SidName, sidText } from '../views/names.js';
import { Callout, Card, Heading, List } from '../views/parts.js';
import { pageOf, type Screen } from '../visit.js';
import { EntriesCard, OwnedCard } from './who-holdings.js';

function OffboardForm({ needsHeir }: { needsHeir: boolean }): VNode {
  const form = useForm('offboard');
  return (
    <PostForm name="offboard">
      {needsHeir && <SidFields form={form} label="New owner" />}
      <Submit>Offboard…</Submit>
    </PostForm>
  );
}

/** The preview: everything that offboarding would change, before anything is. */
export const offboardScreen: Screen = async (visit) => {
  const { catalog, inspect, query, settings } = visit;
  const sid = checkOrdinarySid(sidIn(query), 'The name in the address');
  const [preview, memberships, entries, owned] = await Promise.all([
    previewOf(visit, sid),
    inspect.memberships(sid, 'memberships', pageOf(visit, 'memberships')),
    inspect.accessOf(sid, 'entries', pageOf(visit, 'entries')),
    inspect.accessOf(sid, 'owned', pageOf(visit, 'owned')),
  ]);
  const body = (
    <>
      <Heading
        title={
          <>
            Offboard <SidName sid={sid} />
          </>
        }
        below="This is a preview. Nothing has been changed."
      >
        <Link to={sidPage(sid)} class="button">
          Cancel
        </Link>
      </Heading>
      <Card id="preview" title="What will happen">
        <Consequences preview={preview} />
        <p class="quiet">
          {sid.kind === 'authority'
            ? 'Its members lose the access that they have through it, and keep all other access.'
            : 'This does not stop anyone from signing in. They keep what is open to the public, and to the groups that their sign-in gives them, so close the account too.'}
        </p>
        {catalog.semantics === 'spring' && preview.needsHeir ? (
          <Callout tone="bad">
            Under Spring's rules, ownership cannot be transferred in bulk. Change the owner of each object first.
          </Callout>
        ) : (
          !settings.readOnly && <OffboardForm needsHeir={preview.needsHeir} />
        )}
      </Card>
      <div class="halves">
        <EntriesCard page={entries} fate={({ granting }) => (granting ? 'Removed' : 'Kept')} />
        <div class="stack">
          <Card id="memberships" title="Member of">
            <List name="memberships" page={memberships} ifEmpty="No group." item={(row) => <SidLink sid={row.sid} />} />
          </Card>
          <OwnedCard page={owned} />
        </div>
      </div>
    </>
  );
  return { title: `Offboard ${sidText(sid)}`, body, address: { path: 'offboard', query: sidQuery(sid) } };
};
