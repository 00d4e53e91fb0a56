import type { Entry } from '../../model/entry.js';
import { isPublic } from '../../model/sid.js';
import { EveryObject } from '../../model/type-wide.js';
import { objectIn, objectPage, sidIn } from '../addresses.js';
import { toFieldValue } from '../form.js';
import { doubtOf } from '../typed-names.js';
import { Callout } from '../views/parts.js';
import { EntryList } from '../views/rights.js';
import type { Planner, Question } from '../visit.js';
import {
  auditOf,
  earliestExpiry,
  entriesFor,
  heldOn,
  isTouched,
  maskOf,
  outlasts,
  Pair,
  summaryOf,
} from './entries.js';

/** Adds someone, or changes what they have. Either way, their grants on the object become the ones in the form. */
export const setAccess: Planner = async (visit, form) => {
  const { acl, caller, catalog, query } = visit;
  const object = objectIn(query);
  const isChange = form.name === 'change';
  const [sid, rights, typedExpiry] = [isChange ? sidIn(query) : form.sid(), form.rights(catalog), form.expiry()];
  if (!sid || !form.isValid) return undefined;

  const { grants, denials } = await heldOn(visit, object, sid);
  const before = earliestExpiry(grants);
  // The field has no seconds, so one that was left alone keeps the exact moment.
  const expiresAt = before && typedExpiry && toFieldValue(before) === form.value('until') ? before : typedExpiry;
  const given = entriesFor(catalog, rights, { granting: true, expiresAt });
  const isDenied = (maskOf(denials) & maskOf(given)) !== 0;
  // Spring's semantics have no setAccess, and there a grant would replace the denial.
  const onlyAdds = catalog.semantics === 'spring';
  if (onlyAdds && isDenied) return form.fail('permission', 'One of these is denied here. Lift the denial first.');

  if (onlyAdds && isChange)
    return form.refuse("Under Spring's rules a grant cannot be replaced. Remove it, then add another.");

  const isReduced = (entry: Entry): boolean =>
    (!onlyAdds && (entry.mask & ~maskOf(given)) !== 0) || outlasts(entry, expiresAt);
  // The form shows at most one role, and only if it was opened to change this access.
  const dropsUnseen = !onlyAdds && (isChange ? grants.filter(({ role }) => role).length > 1 : grants.length > 0);
  const replaces = grants.some(isReduced) || dropsUnseen;
  const isWide = isPublic(sid) || object instanceof EveryObject;
  const isStale = isChange && form.values.has('seen') && form.value('seen') !== summaryOf(grants);
  const doubt = await doubtOf(visit, sid);
  const question: Question = {
    title: replaces ? 'Replace this access?' : isWide ? 'Give access this widely?' : 'Give this access?',
    yes: replaces ? 'Replace access' : 'Give access',
    details: (
      <>
        <Pair sid={sid} object={object} />
        {isStale && (
          <Callout tone="warn">Someone has changed or removed this access since you opened the form.</Callout>
        )}
        {doubt?.warning}
        <EntryList title="Now" entries={grants} />
        <EntryList title={onlyAdds ? 'Will be added' : 'Afterwards'} entries={given} />
        {isPublic(sid) && (
          <Callout tone="warn">This opens it to the public, and with it all that inherits from it.</Callout>
        )}
        {object instanceof EveryObject && (
          <Callout tone="warn">This reaches every object of the type, even one that is closed or has a denial.</Callout>
        )}
      </>
    ),
  };

  const write = onlyAdds ? 'grant' : 'setAccess';
  return {
    question,
    isRoutine: !(replaces || isWide || isStale || doubt?.isOtherKind),
    perform: () => acl.repository.as(caller)[write](object, sid, rights, { expiresAt, audit: auditOf(grants) }),
    notice: isDenied ? 'granted-denied' : doubt ? 'granted-new' : 'granted',
    back: objectPage(object),
  };
};

export const removeAccess: Planner = async (visit, form) => {
  const { acl, caller, catalog, query } = visit;
  const [object, sid] = [objectIn(query), sidIn(query)];
  const { grants, denials } = await heldOn(visit, object, sid);
  if (grants.length === 0) return form.refuse('That access is no longer there. Nothing was changed.');

  const repository = acl.repository.as(caller);
  const masks = grants.map(({ mask }) => mask);
  const isSpring = catalog.semantics === 'spring';
  if (isSpring && denials.some((entry) => isTouched(entry, grants, catalog))) {
    return form.refuse('The same permission is also denied here, and both would go. Lift the denial instead.');
  }
  return {
    question: {
      title: 'Remove this access?',
      yes: 'Remove access',
      details: (
        <>
          <Pair sid={sid} object={object} />
          <EntryList title="Will be removed" entries={grants} />
          <EntryList title="Will stay" entries={denials} />
          <p class="quiet">
            Access that is inherited, or held through a group or as the owner, stays. To stop that too, deny it.
          </p>
        </>
      ),
    },
    perform: () => (isSpring ? repository.revoke(object, sid, masks) : repository.setAccess(object, sid, null)),
    notice: 'removed',
    back: objectPage(object),
  };
};
