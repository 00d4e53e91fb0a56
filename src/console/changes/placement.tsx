import type { VNode } from 'preact';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { isPublic } from '../../model/sid.js';
import type { Access } from '../../store/access/rows.js';
import { objectIn, objectPage } from '../addresses.js';
import { doubtOf } from '../typed-names.js';
import { ObjectLink, SidLink } from '../views/names.js';
import { counted, Moment } from '../views/parts.js';
import { Rights } from '../views/rights.js';
import type { Planner, Visit } from '../visit.js';

// The changes to an object's owner and inheritance. The library refuses one that a tracked column controls.

export const setOwner: Planner = async (visit, form) => {
  const { acl, caller, inspect, query } = visit;
  const object = objectIn(query);
  const owner = form.ordinary(form.sid());
  if (!owner) return undefined;
  const [[node], doubt] = await Promise.all([inspect.lineage(object), doubtOf(visit, owner)]);
  return {
    question: {
      title: 'Change the owner?',
      yes: 'Change the owner',
      details: (
        <>
          <p>
            <SidLink sid={owner} /> will own <ObjectLink object={object} />, and so may change who has access to it.
          </p>
          {node?.owner && (
            <p>
              <SidLink sid={node.owner} /> loses what comes with owning it, and keeps any other access.
            </p>
          )}
          {doubt?.warning}
        </>
      ),
    },
    perform: () => acl.repository.as(caller).setOwner(object, owner),
    notice: 'owner',
    back: objectPage(object),
  };
};

/** All that an object's children inherit: its own rows, and those that it inherits itself. */
async function passedDownBy({ inspect }: Visit, object: ObjectIdentity): Promise<Access[]> {
  const all: Access[] = [];
  let after: string | undefined;
  do {
    const { rows, next } = await inspect.accessTo(object, 'passedDown', { after, limit: 1000 });
    all.push(...rows);
    after = next ?? undefined;
  } while (after);
  return all;
}

const MOST_LISTED = 10;

/** The public comes first, so that a long list cannot hide it. */
function InheritedList({ title, rows }: { title: string; rows: readonly Access[] }): VNode | null {
  if (rows.length === 0) return null;
  const listed = rows.toSorted((a, b) => Number(isPublic(b.sid)) - Number(isPublic(a.sid))).slice(0, MOST_LISTED);
  return (
    <>
      <h2>{title}</h2>
      <ul class="list">
        {listed.map((row, index) => (
          <li key={index}>
            <SidLink sid={row.sid} /> <Rights {...row} />
            <p class="quiet small">
              From <ObjectLink object={row.object} isBrief />
              {row.expiresAt && [', until ', <Moment key="end" at={row.expiresAt} />]}
            </p>
          </li>
        ))}
        {rows.length > MOST_LISTED && <li class="quiet">and {counted(rows.length - MOST_LISTED, 'other')}</li>}
      </ul>
    </>
  );
}

export const setInherits: Planner = async (visit, form) => {
  const { acl, caller, inspect, query } = visit;
  const object = objectIn(query);
  const inherits = form.name === 'reopen';
  const [node, parent] = await inspect.lineage(object);
  if (!parent) return form.refuse('This object has no parent. Nothing was changed.');
  if (node?.inherits === inherits) {
    return form.refuse(`Inheritance is ${inherits ? 'open' : 'closed'} already. Nothing was changed.`);
  }
  const rows = await passedDownBy(visit, parent.object);
  const fate = inherits ? 'come back' : 'stop counting';
  return {
    question: {
      title: inherits ? 'Inherit access again?' : 'Close inheritance?',
      yes: inherits ? 'Inherit access' : 'Close inheritance',
      basis: rows,
      details: (
        <>
          <p>
            The grants and denials that come from <ObjectLink object={parent.object} /> will{' '}
            {inherits ? 'count' : 'no longer count'} for <ObjectLink object={object} />, and for all that inherits from
            it. {rows.length === 0 && 'There are none at present.'}
          </p>
          <InheritedList title={`Grants that ${fate}`} rows={rows.filter(({ granting }) => granting)} />
          <InheritedList title={`Denials that ${fate}`} rows={rows.filter(({ granting }) => !granting)} />
          <p class="quiet">
            Direct access stays, and so does access to every object of a type. Nothing is copied or deleted.
          </p>
        </>
      ),
    },
    perform: () => acl.repository.as(caller).setInherits(object, inherits),
    notice: inherits ? 'opened' : 'closed',
    back: objectPage(object),
  };
};
