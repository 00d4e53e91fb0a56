import type { VNode } from 'preact';
import { authority, type Sid } from '../../model/sid.js';
import { sidIn, sidPage } from '../addresses.js';
import type { Form } from '../form.js';
import { doubtOf } from '../typed-names.js';
import { SidLink } from '../views/names.js';
import { Callout, Moment } from '../views/parts.js';
import type { Plan, Planner, Visit } from '../visit.js';

/** The group, and all that it is a member of. */
async function reachOf({ acl }: Visit, group: Sid): Promise<string[]> {
  return [group.name, ...(await acl.memberships.of(group, { transitive: true }))];
}

/** Leaving a group can give access, and joining one can take it away. Nobody expects either. */
export function GroupDenials({ groups, isJoining }: { groups: readonly string[]; isJoining?: boolean }): VNode | null {
  if (groups.length === 0) return null;
  return (
    <Callout tone="warn">
      {isJoining
        ? "A group's denials hold for its members for as long as they are members, so this can also take access away."
        : 'Denials that are held through a group end with the membership, so this can also open something.'}{' '}
      These groups have denials:
      {groups.slice(0, 20).map((name) => (
        <span key={name}>
          {' '}
          <SidLink sid={authority(name)} />
        </span>
      ))}
      {groups.length > 20 && ' and more'}
    </Callout>
  );
}

async function add(
  visit: Visit,
  form: Form,
  member: Sid | undefined,
  group: Sid | undefined,
): Promise<Plan | undefined> {
  const { acl, caller, inspect, query } = visit;
  const expiresAt = form.expiry();
  if (!member || !group || !form.isValid) return undefined;
  const [reach, before, doubt] = await Promise.all([
    reachOf(visit, group),
    inspect.membershipExpiry(member, group.name),
    doubtOf(visit, form.name === 'join' ? group : member),
  ]);
  const [makesAdmin, denied] = [reach.includes(inspect.adminAuthority), await inspect.withDenials(reach)];
  const oldEnd = before && before > new Date() ? before : undefined;
  const question = {
    title: oldEnd
      ? 'Change when this membership ends?'
      : makesAdmin
        ? 'Make an administrator?'
        : 'Add this membership?',
    yes: 'Save the membership',
    details: (
      <>
        <p>
          <SidLink sid={member} /> will be a member of <SidLink sid={group} />{' '}
          {expiresAt ? (
            <>
              until <Moment at={expiresAt} />
            </>
          ) : (
            'with no end'
          )}
          .
        </p>
        {oldEnd && (
          <p>
            As it is, it ends on <Moment at={oldEnd} />.
          </p>
        )}
        {doubt?.warning}
        <GroupDenials groups={denied} isJoining />
        {makesAdmin && <Callout tone="warn">Its members are administrators, who can change anyone's access.</Callout>}
      </>
    ),
  };
  return {
    question,
    isRoutine: !(makesAdmin || oldEnd || denied.length > 0 || doubt?.isOtherKind),
    perform: () => acl.memberships.as(caller).add(member, group.name, { expiresAt: expiresAt ?? null }),
    notice: doubt ? 'joined-new' : 'joined',
    back: sidPage(sidIn(query)),
  };
}

function groupIn(query: URLSearchParams, form: Form, prefix?: string): Sid | undefined {
  const sid = sidIn(query, prefix);
  return sid.kind === 'authority' ? sid : form.refuse('Only a group has members.');
}

export const joinGroup: Planner = (visit, form) => {
  const name = form.trimmed('name', "Enter the group's name.");
  return add(visit, form, sidIn(visit.query), form.ordinary(name === undefined ? undefined : authority(name)));
};

export const addMember: Planner = (visit, form) =>
  add(visit, form, form.ordinary(form.sid()), groupIn(visit.query, form));

/** The query names the page's SID, and with the prefix `other-` the SID of the row. */
export const endMembership: Planner = async (visit, form) => {
  const { acl, caller, inspect, query } = visit;
  const [memberPrefix, groupPrefix] = form.name === 'leave' ? ['', 'other-'] : ['other-', ''];
  const [member, group] = [sidIn(query, memberPrefix), groupIn(query, form, groupPrefix)];
  if (!group) return undefined;
  const reach = await reachOf(visit, group);
  return {
    question: {
      title: 'End this membership?',
      yes: 'End the membership',
      details: (
        <>
          <p>
            <SidLink sid={member} /> will no longer be a member of <SidLink sid={group} />, and loses the access that
            comes from it.
          </p>
          {reach.includes(inspect.adminAuthority) && (
            <Callout tone="warn">That includes the right to use this console.</Callout>
          )}
          <GroupDenials groups={await inspect.withDenials(reach)} />
        </>
      ),
    },
    perform: () => acl.memberships.as(caller).remove(member, group.name),
    notice: 'left',
    back: sidPage(sidIn(query)),
  };
};
