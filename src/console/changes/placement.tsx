import { objectIn, objectPage } from '../addresses.js';
import { doubtOf } from '../typed-names.js';
import { ObjectLink, SidLink } from '../views/names.js';
import { Rights } from '../views/rights.js';
import type { Planner } from '../visit.js';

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

export const setInherits: Planner = async ({ acl, caller, inspect, query }, form) => {
  const object = objectIn(query);
  if (!['yes', 'no'].includes(form.value('inherits'))) return form.refuse('Say whether the object should inherit.');
  const inherits = form.value('inherits') === 'yes';
  const [[, parent], { rows, next }] = await Promise.all([
    inspect.lineage(object),
    inspect.accessTo(object, 'ancestors', { after: undefined, limit: 10 }),
  ]);
  return {
    question: {
      title: inherits ? 'Inherit access again?' : 'Close inheritance?',
      yes: inherits ? 'Inherit access' : 'Close inheritance',
      details: (
        <>
          <p>
            The grants and denials that come from {parent ? <ObjectLink object={parent.object} /> : 'a parent'} will{' '}
            {inherits ? 'count' : 'no longer count'} for <ObjectLink object={object} />, and for all that inherits from
            it.
          </p>
          <ul class="list">
            {rows.map((row, index) => (
              <li key={index}>
                <SidLink sid={row.sid} /> <Rights {...row} />
              </li>
            ))}
            {next && <li class="quiet">and more</li>}
          </ul>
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
