import type { VNode } from 'preact';
import type { Entry } from '../../model/entry.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { objectIn, objectPage, pairPage, sidIn } from '../addresses.js';
import { earliestExpiry, heldOn, Pair, summaryOf } from '../changes/entries.js';
import { toFieldValue } from '../form.js';
import { RightsFields } from '../views/field-groups.js';
import { PostForm, RowButton, Submit, useForm } from '../views/fields.js';
import { Link } from '../views/names.js';
import { EntryList } from '../views/rights.js';
import type { Screen } from '../visit.js';

/** The form has one role and one expiry. Of several roles, the others appear as their permissions. */
function valuesOf(grants: readonly Entry[]): URLSearchParams {
  const main = grants.find(({ role }) => role);
  const expiry = earliestExpiry(grants);
  const values = new URLSearchParams({ role: main?.role ?? '', until: expiry ? toFieldValue(expiry) : '' });
  for (const { role, permissions } of grants) {
    for (const each of permissions)
      if (!role || !main?.permissions.includes(each)) values.append('permission', `${each}`);
  }
  return values;
}

function ChangeForm({ object, grants }: { object: ObjectIdentity; grants: readonly Entry[] }): VNode {
  const form = useForm('change', valuesOf(grants));
  return (
    <PostForm name="change">
      <input type="hidden" name="seen" value={form.values.get('seen') ?? summaryOf(grants)} />
      <RightsFields form={form} />
      <div class="buttons wide">
        <Submit>Save</Submit>
        <Link to={objectPage(object)} class="button">
          Cancel
        </Link>
      </div>
    </PostForm>
  );
}

/** Changing what one SID has on one object. */
export const accessScreen: Screen = async (visit) => {
  const [object, sid] = [objectIn(visit.query), sidIn(visit.query)];
  const { grants, denials } = await heldOn(visit, object, sid);
  const body = (
    <div class="card dialog">
      <h1>Change access</h1>
      <Pair sid={sid} object={object} />
      <EntryList title="Now" entries={[...denials, ...grants]} />
      {!visit.settings.readOnly && visit.catalog.semantics === 'bitwise' && (
        <ChangeForm object={object} grants={grants} />
      )}
      {!visit.settings.readOnly && grants.length > 0 && (
        <RowButton name="remove" to={pairPage('object', object, sid)} label="Remove this access">
          Remove this access
        </RowButton>
      )}
    </div>
  );
  return { title: 'Change access', body, address: pairPage('access', object, sid) };
};
