import type { ComponentChildren, VNode } from 'preact';
import type { Entry } from '../../model/entry.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { authority, type Sid } from '../../model/sid.js';
import type { HistoryChange } from '../../store/history/history.js';
import { Name, ObjectLink, SidLink } from '../views/names.js';
import { Moment } from '../views/parts.js';
import { EntryTerms } from '../views/rights.js';

/** Leaves out a role's permissions, which may have been others at the time. */
const terms = (entry: Entry): VNode => <EntryTerms entry={entry.role ? { ...entry, permissions: [] } : entry} />;

const who = (sid: Sid | null): ComponentChildren => (sid ? <SidLink sid={sid} /> : 'nobody');

function place({ parent, inherits }: { parent: ObjectIdentity | null; inherits: boolean }): ComponentChildren {
  return [
    parent ? ['under ', <ObjectLink key="parent" object={parent} isBrief />] : 'with no parent',
    !inherits && ', closed',
  ];
}

const until = (end: Date | undefined): ComponentChildren => end && [' until ', <Moment key="end" at={end} />];

function sentenceOf(change: HistoryChange): ComponentChildren {
  const { before, after, kind } = change;
  switch (kind) {
    case 'entry':
      if (before && after)
        return ['Changed the access of ', who(change.sid), ' from ', terms(before), ' to ', terms(after)];
      if (after) return ['Added ', terms(after), ' for ', who(change.sid)];
      return before && ['Removed ', terms(before), ' for ', who(change.sid)];
    case 'acl': {
      const acl = after ?? before;
      return acl && [after ? 'Created ' : 'Deleted ', place(acl), acl.owner && [' and owned by ', who(acl.owner)]];
    }
    case 'owner':
      return ['Changed the owner from ', who(before), ' to ', who(after)];
    case 'parent':
      if (!before || !after) return 'Moved';
      if (String(before.parent) === String(after.parent))
        return after.inherits ? 'Opened inheritance' : 'Closed inheritance';
      return ['Moved: it was ', place(before), ', and is now ', place(after)];
    case 'membership': {
      const membership = after ?? before;
      if (!membership) return undefined;
      const [member, group] = [who(membership.member), who(authority(membership.authority))];
      if (before && after) return ['Made ', member, ' a member of ', group, until(after.expiresAt) ?? ' with no end'];
      return after ? ['Added ', member, ' to ', group, until(after.expiresAt)] : ['Removed ', member, ' from ', group];
    }
    case 'rename':
      return ['Renamed ', who(before), ' to ', who(after)];
    case 'type':
      return [
        'Renamed the type ',
        <Name key="before" text={before ?? ''} />,
        ' to ',
        <Name key="after" text={after ?? ''} />,
      ];
  }
}

export function ChangeText({ change }: { change: HistoryChange }): VNode {
  return <span>{sentenceOf(change)}</span>;
}
