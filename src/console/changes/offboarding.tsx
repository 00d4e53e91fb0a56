import type { VNode } from 'preact';
import type { Totals } from '../../acl/internal/inspection.js';
import { type Sid, sidKey } from '../../model/sid.js';
import { sidIn, sidPage } from '../addresses.js';
import { doubtOf } from '../typed-names.js';
import { SidLink } from '../views/names.js';
import { Callout, counted } from '../views/parts.js';
import type { Planner, Visit } from '../visit.js';
import { GroupDenials } from './memberships.js';

export interface Preview extends Totals {
  readonly needsHeir: boolean;
  readonly mayOwnMore: boolean;
  /** The groups that it leaves, and that have denials. */
  readonly deniedGroups: readonly string[];
  readonly endsAdmin: boolean;
}

export async function previewOf({ acl, catalog, inspect }: Visit, sid: Sid): Promise<Preview> {
  const [totals, groups] = await Promise.all([inspect.totals(sid), acl.memberships.of(sid, { transitive: true })]);
  const mayOwnMore = sid.kind === 'principal' && catalog.isAdoptingOwners;
  return {
    ...totals,
    needsHeir: totals.owned > 0 || mayOwnMore,
    mayOwnMore,
    deniedGroups: await inspect.withDenials(groups),
    endsAdmin: groups.includes(inspect.adminAuthority),
  };
}

export function Consequences({ preview, heir }: { preview: Preview; heir?: Sid | undefined }): VNode {
  return (
    <>
      <ul class="list">
        <li>
          <span class="tag bad">removed</span> Grants on {counted(preview.granted, 'object')}
        </li>
        <li>
          <span class="tag bad">ended</span> {counted(preview.memberships, 'membership')}
        </li>
        <li>
          <span class="tag role">transferred</span> Ownership of {counted(preview.owned, 'object')}
          {preview.mayOwnMore && ', and of any rows that have not been adopted yet'}
          {heir && (
            <>
              , to <SidLink sid={heir} />
            </>
          )}
        </li>
        <li>
          <span class="tag">kept</span> Denials on {counted(preview.denied, 'object')}
          {preview.members > 0 && `, and the ${counted(preview.members, 'member')} of this group`}
        </li>
      </ul>
      <GroupDenials groups={preview.deniedGroups} />
      {preview.endsAdmin && (
        <Callout tone="warn">One of these memberships gives the right to use this console.</Callout>
      )}
    </>
  );
}

export const offboard: Planner = async (visit, form) => {
  const { acl, caller, query } = visit;
  const sid = sidIn(query);
  const preview = await previewOf(visit, sid);
  const heir = preview.needsHeir ? form.ordinary(form.sid()) : undefined;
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
          <Consequences preview={preview} heir={heir} />
          {heir && (await doubtOf(visit, heir))?.warning}
          <p class="quiet">There is no undo. The history will list each thing that was removed.</p>
        </>
      ),
    },
    perform: () => acl.repository.as(caller).offboard(sid, { transferTo: heir }),
    notice: 'offboarded',
    back: sidPage(sid),
  };
};
