import type { VNode } from 'preact';
import type { Totals } from '../../acl/internal/inspection.js';
import { type Sid, sidKey } from '../../model/sid.js';
import { sidIn, sidPage } from '../addresses.js';
import { SidLink } from '../views/names.js';
import { Callout, counted } from '../views/parts.js';
import type { Planner } from '../visit.js';

export function Consequences({ totals, heir }: { totals: Totals; heir?: Sid | undefined }): VNode {
  return (
    <ul class="list">
      <li>
        <span class="tag bad">removed</span> Grants on {counted(totals.granted, 'object')}
      </li>
      <li>
        <span class="tag bad">ended</span> {counted(totals.memberships, 'membership')}
      </li>
      <li>
        <span class="tag role">transferred</span> Ownership of {counted(totals.owned, 'object')}
        {heir && totals.owned > 0 && (
          <>
            , to <SidLink sid={heir} />
          </>
        )}
      </li>
      <li>
        <span class="tag">kept</span> Denials on {counted(totals.denied, 'object')}
        {totals.members > 0 && `, and the ${counted(totals.members, 'member')} of this group`}
      </li>
    </ul>
  );
}

export const offboard: Planner = async ({ acl, caller, inspect, query }, form) => {
  const sid = sidIn(query);
  const totals = await inspect.totals(sid);
  const heir = totals.owned > 0 ? form.ordinary(form.sid()) : undefined;
  if (heir && sidKey(heir) === sidKey(sid)) form.fail('name', 'This is who is leaving. Name someone else.');
  if (!form.isValid) return undefined;
  return {
    question: {
      title: 'Offboard for good?',
      yes: 'Offboard',
      details: (
        <>
          <p>
            <SidLink sid={sid} />
          </p>
          <Consequences totals={totals} heir={heir} />
          {heir && !(await inspect.isKnown(heir)) && (
            <Callout tone="warn">The new owner's name has not been used here before. Check its spelling.</Callout>
          )}
          <p class="quiet">There is no undo. The history will list each thing that was removed.</p>
        </>
      ),
    },
    perform: () => acl.repository.as(caller).offboard(sid, { transferTo: heir }),
    notice: 'offboarded',
    back: sidPage(sid),
  };
};
