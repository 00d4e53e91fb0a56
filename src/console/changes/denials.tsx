import { holderOf } from '../../model/caller.js';
import type { Entry } from '../../model/entry.js';
import { sidKey } from '../../model/sid.js';
import { EveryObject } from '../../model/type-wide.js';
import { objectIn, objectPage, sidIn } from '../addresses.js';
import { doubtOf } from '../typed-names.js';
import { Callout } from '../views/parts.js';
import { EntryList } from '../views/rights.js';
import type { Planner } from '../visit.js';
import { auditOf, entriesFor, heldOn, isTouched, outlasts, Pair } from './entries.js';

export const deny: Planner = async (visit, form) => {
  const { acl, caller, catalog, inspect, query } = visit;
  const object = objectIn(query);
  const [sid, permissions, expiresAt] = [form.sid(), form.permissions(catalog), form.expiry()];
  if (permissions.length === 0) form.fail('permission', 'Tick at least one permission.');
  if (!sid || !form.isValid) return undefined;

  const { grants, denials } = await heldOn(visit, object, sid);
  const denied = entriesFor(catalog, permissions, { granting: false, expiresAt });
  const replaced = denials.filter((entry) => isTouched(entry, denied, catalog));
  if (replaced.some((entry) => outlasts(entry, expiresAt))) {
    return form.fail('until', 'One of these is denied for longer already. To shorten that denial, lift it first.');
  }
  const [node] = await inspect.lineage(object);
  return {
    question: {
      title: 'Deny these permissions?',
      yes: 'Deny',
      details: (
        <>
          <Pair sid={sid} object={object} />
          {(await doubtOf(visit, sid))?.warning}
          <EntryList title="Now" entries={[...denials, ...grants]} />
          <EntryList title="Will be added" entries={denied} />
          <EntryList
            title="These grants lose those permissions for good"
            entries={grants.filter((entry) => isTouched(entry, denied, catalog))}
          />
          {node?.owner && sidKey(node.owner) === sidKey(sid) && (
            <Callout tone="warn">
              This is the owner, who can still change access and so lift this denial. Change the owner too.
            </Callout>
          )}
          <p class="quiet">
            {object instanceof EveryObject
              ? 'This is decided before any entry on an object of the type.'
              : 'It also holds for all that inherits from this object. An entry further down, or on every object of a type, is decided first.'}
            {sid.kind === 'authority' && " In the same place, a person's own grant outranks a group's denial."}
          </p>
        </>
      ),
    },
    perform: () => acl.repository.as(caller).deny(object, sid, permissions, { expiresAt, audit: auditOf(replaced) }),
    notice: () =>
      acl.hasPermission(holderOf(sid), object, { anyOf: permissions }).then(
        (isStillHeld) => (isStillHeld ? 'denied-outranked' : 'denied'),
        () => 'denied-unchecked',
      ),
    back: objectPage(object),
  };
};

/** Lifts the denials of one row, which the query names by the moment when they end. */
export const liftDenial: Planner = async (visit, form) => {
  const { acl, caller, catalog, query } = visit;
  const [object, sid] = [objectIn(query), sidIn(query)];
  const { grants, denials } = await heldOn(visit, object, sid);
  const row = denials.filter(({ expiresAt }) => (expiresAt?.toISOString() ?? null) === query.get('ends'));
  if (row.length === 0) return form.refuse('That denial is no longer there. Nothing was changed.');

  const overlaps = (entry: Entry): boolean => isTouched(entry, row, catalog);
  return {
    question: {
      title: 'Lift this denial?',
      yes: 'Lift the denial',
      details: (
        <>
          <Pair sid={sid} object={object} />
          <EntryList title="Will be lifted" entries={denials.filter(overlaps)} />
          <EntryList title="These grants lose the same permissions" entries={grants.filter(overlaps)} />
          <p class="quiet">
            Any access that the denial was holding back, from a role, a group or a parent, counts again.
          </p>
        </>
      ),
    },
    perform: () =>
      acl.repository.as(caller).revoke(
        object,
        sid,
        row.map(({ mask }) => mask),
      ),
    notice: 'lifted',
    back: objectPage(object),
  };
};
