import type { ComponentChildren, VNode } from 'preact';
import type { TreeNode } from '../../acl/internal/inspection.js';
import type { Explanation } from '../../evaluator/explanation.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { authority, isPublic, type Sid, sidKey } from '../../model/sid.js';
import { EveryObject } from '../../model/type-wide.js';
import { Icon } from '../views/icons.js';
import { ObjectLink, ObjectName, SidLink, SidName } from '../views/names.js';
import { Card, counted, Moment } from '../views/parts.js';
import { EntryTerms } from '../views/rights.js';

// Two lanes, one from the person through their groups and one from the object through its parents, meet at the entry.
// It is drawn with lists and the stylesheet, so long names wrap, and a screen reader can follow it.

export interface Outcome {
  readonly permissions: readonly string[];
  readonly explanation: Explanation;
  /** When each membership of `via` ends. */
  readonly expiries: readonly (Date | undefined)[];
}

export const VERDICTS = {
  granted: { tone: 'good', icon: 'yes', word: 'allowed', title: 'Allowed' },
  denied: { tone: 'bad', icon: 'no', word: 'denied', title: 'Denied' },
  undecided: { tone: 'plain', icon: 'none', word: 'not given', title: 'Not given' },
} as const;

export function verdictOf({ granted, entry }: Explanation): keyof typeof VERDICTS {
  return granted ? 'granted' : entry ? 'denied' : 'undecided';
}

/** A box, and the words on the line that leads to it. */
type Step = readonly [edge: ComponentChildren, node: ComponentChildren];

const ENDS = 3;
const MOST_GROUPS = 12;

function Lane({ title, steps }: { title: string; steps: readonly Step[] }): VNode {
  const skipped = steps.length - 2 * ENDS;
  const shown = skipped > 2 ? steps.toSpliced(ENDS, skipped, ['and so on', `${counted(skipped, 'more step')}`]) : steps;
  return (
    <ol class="lane" aria-label={title}>
      {shown.map(([edge, node], index) => (
        <li key={index}>
          {edge && <span class="edge">{edge} </span>}
          <div class="node">{node}</div>
        </li>
      ))}
    </ol>
  );
}

interface DrawingProps {
  readonly id: string;
  readonly outcome: Outcome;
  readonly sid: Sid;
  /** All the authorities that the SID holds. */
  readonly groups: readonly string[];
  readonly object: ObjectIdentity;
  readonly lineage: readonly TreeNode[];
}

function sidSteps({ sid, groups, outcome: { explanation, expiries } }: DrawingProps): Step[] {
  const start: Step = [undefined, <SidLink key="start" sid={sid} />];
  if (!explanation.entry) {
    if (groups.length === 0) return [start];
    const all = (
      <div class="several">
        {groups.slice(0, MOST_GROUPS).map((name) => (
          <SidLink key={name} sid={authority(name)} />
        ))}
        {groups.length > MOST_GROUPS && <span>and {counted(groups.length - MOST_GROUPS, 'other')}</span>}
      </div>
    );
    return [start, ['is in', all]];
  }
  const steps = explanation.via.flatMap((each, index): Step[] => {
    if (sidKey(each) === sidKey(sid)) return [];
    const until = expiries[index - 1];
    const membership = until ? (
      <>
        until <Moment at={until} />, is a member of
      </>
    ) : (
      'is a member of'
    );
    return [
      [index > 0 ? membership : isPublic(each) ? 'counts as' : 'signs in with', <SidLink key={index} sid={each} />],
    ];
  });
  return [start, ...steps];
}

function objectSteps({ object, outcome: { explanation } }: DrawingProps): Step[] {
  const [first = object] = explanation.path;
  const isOfType = first instanceof EveryObject && !(object instanceof EveryObject);
  const path = isOfType ? [object, ...(explanation.entry ? [first] : [])] : [first, ...explanation.path.slice(1)];
  return path.map((each, index) => [
    index > 0 && (isOfType ? 'is covered by' : 'inherits from'),
    <ObjectLink key={index} object={each} />,
  ]);
}

function Conclusion({ object, lineage, outcome: { explanation, permissions } }: DrawingProps): VNode {
  const { entry, source, reason, path } = explanation;
  if (entry && explanation.object) {
    return (
      <>
        <p>
          <ObjectName object={explanation.object} isBrief /> {entry.granting ? 'grants this to' : 'denies this to'}{' '}
          {source === 'owner' && 'its owner, '}
          <SidName sid={entry.sid} />
        </p>
        <EntryTerms entry={entry.role ? entry : { ...entry, permissions: [...permissions] }} />
      </>
    );
  }
  if (reason === 'no-acl' && !(object instanceof EveryObject))
    return <p>This object has no ACL, so the answer is no. Check its type and id.</p>;
  const [last, above] = lineage.slice(Math.max(path.length - 1, 0));
  return (
    <>
      <p>No entry on the way gives this, so the answer is no.</p>
      {last && above && !last.inherits && (
        <p>
          <Icon name="lock" /> <ObjectName object={last.object} isBrief /> is closed, so access to{' '}
          <ObjectLink object={above.object} isBrief /> does not reach it.
        </p>
      )}
    </>
  );
}

export function Drawing(props: DrawingProps): VNode {
  const { permissions, explanation } = props.outcome;
  const { tone, icon, title } = VERDICTS[verdictOf(explanation)];
  return (
    <Card id={props.id} title={`${title}: ${permissions.join(', ')}`}>
      <figure class={`drawing ${tone}`}>
        <Lane title="Through groups" steps={sidSteps(props)} />
        <Lane title="Through parents" steps={objectSteps(props)} />
        <figcaption class="conclusion">
          <Icon name={icon} />
          <div>
            <Conclusion {...props} />
          </div>
        </figcaption>
      </figure>
    </Card>
  );
}
