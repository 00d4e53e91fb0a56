import type { VNode } from 'preact';
import type { Catalog } from '../../model/catalog.js';
import type { Audit, Entry } from '../../model/entry.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { union } from '../../model/permission.js';
import { isPublic, type Sid } from '../../model/sid.js';
import { EveryObject } from '../../model/type-wide.js';
import { objectIn, objectPage, sidIn } from '../addresses.js';
import { toFieldValue } from '../form.js';
import { ObjectLink, SidLink } from '../views/names.js';
import { Callout } from '../views/parts.js';
import { EntryList } from '../views/rights.js';
import type { Planner, Question, Visit } from '../visit.js';

// The changes to one SID's entries on one object.

const maskOf = (entries: readonly { mask: number }[]): number => union(entries.map(({ mask }) => mask));

export async function heldOn(
  { inspect }: Visit,
  object: ObjectIdentity,
  sid: Sid,
): Promise<Record<'grants' | 'denials', Entry[]>> {
  const entries = await inspect.entriesOn(object, sid);
  return { grants: entries.filter(({ granting }) => granting), denials: entries.filter(({ granting }) => !granting) };
}

export function earliestExpiry(entries: readonly Entry[]): Date | undefined {
  return entries.flatMap(({ expiresAt }) => expiresAt ?? []).sort((a, b) => Number(a) - Number(b))[0];
}

/** The form has no field for it, so a grant that is replaced passes on its mark. */
function auditOf(entries: readonly Entry[]): Audit | undefined {
  const [first, ...others] = new Set(entries.flatMap(({ audit }) => audit ?? []));
  return others.length > 0 ? 'both' : first;
}

function entriesFor(
  catalog: Catalog,
  names: readonly string[],
  terms: { granting: boolean; expiresAt: Date | undefined },
) {
  return names.map((name) => {
    const { role, mask } = catalog.grantableOf(name);
    return { ...terms, role, mask, permissions: catalog.namesOf(mask) };
  });
}

export function Pair({ sid, object }: { sid: Sid; object: ObjectIdentity }): VNode {
  return (
    <p>
      <SidLink sid={sid} /> on <ObjectLink object={object} />
    </p>
  );
}

/** Adds someone, or changes what they have. Either way, their grants on the object become the ones in the form. */
export const setAccess: Planner = async (visit, form) => {
  const { acl, caller, catalog, inspect, query } = visit;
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

  const isReduced = ({ mask, expiresAt: end }: Entry): boolean =>
    (!onlyAdds && (mask & ~maskOf(given)) !== 0) || (expiresAt !== undefined && (!end || end > expiresAt));
  const replaces = grants.some(isReduced) || (!isChange && !onlyAdds && grants.length > 0);
  const isWide = isPublic(sid) || object instanceof EveryObject;
  const question: Question = {
    title: replaces ? 'Replace this access?' : 'Give access this widely?',
    yes: replaces ? 'Replace access' : 'Give access',
    details: (
      <>
        <Pair sid={sid} object={object} />
        <EntryList title="Now" entries={grants} />
        <EntryList title="Afterwards" entries={given} />
        {isPublic(sid) && (
          <Callout tone="warn">This opens it to the public, and with it all that inherits from it.</Callout>
        )}
        {object instanceof EveryObject && (
          <Callout tone="warn">This reaches every object of the type, even one that is closed or has a denial.</Callout>
        )}
      </>
    ),
  };

  const isNew = !isPublic(sid) && !(await inspect.isKnown(sid));
  const write = onlyAdds ? 'grant' : 'setAccess';
  return {
    question: replaces || isWide ? question : undefined,
    perform: () => acl.repository.as(caller)[write](object, sid, rights, { expiresAt, audit: auditOf(grants) }),
    notice: isDenied ? 'granted-denied' : isNew ? 'granted-new' : 'granted',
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
  if (isSpring && denials.some(({ mask }) => masks.includes(mask))) {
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

export const deny: Planner = async (visit, form) => {
  const { acl, caller, catalog, inspect, query } = visit;
  const object = objectIn(query);
  const [sid, permissions, expiresAt] = [form.sid(), form.permissions(catalog), form.expiry()];
  if (permissions.length === 0) form.fail('permission', 'Tick at least one permission.');
  if (!sid || !form.isValid) return undefined;

  const { grants, denials } = await heldOn(visit, object, sid);
  const denied = entriesFor(catalog, permissions, { granting: false, expiresAt });
  const audit = auditOf(denials.filter(({ mask }) => mask & maskOf(denied)));
  const isNew = !isPublic(sid) && !(await inspect.isKnown(sid));
  return {
    question: {
      title: 'Deny these permissions?',
      yes: 'Deny',
      details: (
        <>
          <Pair sid={sid} object={object} />
          {isNew && <Callout tone="warn">This name has not been used here before. Check its spelling.</Callout>}
          <EntryList title="Now" entries={[...denials, ...grants]} />
          <EntryList title="Will be added" entries={denied} />
          <p class="quiet">
            {object instanceof EveryObject
              ? 'This is decided before any entry on an object of the type.'
              : 'It also holds for all that inherits from this object. An entry further down, or on every object of a type, is decided first.'}
            {sid.kind === 'authority' && " In the same place, a person's own grant outranks a group's denial."}
          </p>
        </>
      ),
    },
    perform: () => acl.repository.as(caller).deny(object, sid, permissions, { expiresAt, audit }),
    notice: 'denied',
    back: objectPage(object),
  };
};

/** Lifts the denials of one row, which the query names by the moment when they end. */
export const liftDenial: Planner = async (visit, form) => {
  const { acl, caller, query } = visit;
  const [object, sid] = [objectIn(query), sidIn(query)];
  const { grants, denials } = await heldOn(visit, object, sid);
  const row = denials.filter(({ expiresAt }) => (expiresAt?.toISOString() ?? null) === query.get('ends'));
  if (row.length === 0) return form.refuse('That denial is no longer there. Nothing was changed.');

  const overlaps = ({ role, mask }: Entry): boolean => !role && (mask & maskOf(row)) !== 0;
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
