import type { VNode } from 'preact';
import type { TreeNode } from '../../acl/internal/inspection.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { EveryObject } from '../../model/type-wide.js';
import { objectIn, objectPage, objectQuery } from '../addresses.js';
import { Icon } from '../views/icons.js';
import { Link, Name, ObjectLink, ObjectName, objectText, useTitle } from '../views/names.js';
import { Callout, Card, Heading, List } from '../views/parts.js';
import { pageOf, type Screen } from '../visit.js';
import { AccessTable, GrantForms } from './object-access.js';
import { Placement } from './object-placement.js';

const MOST_CRUMBS = 6;

function Closed({ node }: { node: TreeNode }): VNode | null {
  if (node.inherits) return null;
  return (
    <span class="tag">
      <Icon name="lock" />
      closed
    </span>
  );
}

/** From the root down. Of a long line, it shows the root and the nearest ones. */
function Ancestors({ nodes }: { nodes: readonly TreeNode[] }): VNode | null {
  if (nodes.length === 0) return null;
  const skipped = nodes.length > MOST_CRUMBS + 1 ? nodes.length - MOST_CRUMBS : 0;
  const crumbs = nodes.toReversed().map((node, index) => (
    <li key={index}>
      <ObjectLink object={node.object} isBrief /> {index > 0 && <Closed node={node} />}
    </li>
  ));
  if (skipped > 0) crumbs.splice(1, skipped, <li>{skipped} more</li>);
  return (
    <nav aria-label="Place in the tree">
      <ol class="crumbs">{crumbs}</ol>
    </nav>
  );
}

function ObjectHeading({ object, ancestors }: { object: ObjectIdentity; ancestors: readonly TreeNode[] }): VNode {
  const isWholeType = object instanceof EveryObject;
  const identity = useTitle(object) !== undefined && <Name text={objectText(object)} />;
  return (
    <Heading
      above={<Ancestors nodes={ancestors} />}
      title={<ObjectName object={object} isBrief />}
      below={
        isWholeType ? "These entries reach every object of the type, and are decided before an object's own." : identity
      }
    >
      <Link to={{ path: 'why', query: objectQuery(object) }} class="button">
        Check someone's access
      </Link>
      <Link to={{ path: 'history', query: objectQuery(object) }} class="button">
        History
      </Link>
    </Heading>
  );
}

export const objectScreen: Screen = async (visit) => {
  const { catalog, inspect, query, settings } = visit;
  const object = objectIn(query);
  const isWholeType = object instanceof EveryObject;
  const [node, ...ancestors] = await inspect.lineage(object);
  const isBroken = (ancestors.at(-1) ?? node)?.isRoot === false;
  const [wide, direct, inherited, children] = await Promise.all([
    inspect.accessTo(object, 'type', pageOf(visit, 'wide')),
    inspect.accessTo(object, 'own', pageOf(visit, 'direct')),
    isBroken ? undefined : inspect.accessTo(object, 'ancestors', pageOf(visit, 'inherited')),
    inspect.children(object, pageOf(visit, 'children', 20)),
  ]);
  const isMissing = !node && !isWholeType;
  const tracking = catalog.tracked.get(object.type)?.state;
  const hasForms = !settings.readOnly && !(isMissing && tracking === 'complete');
  const noneInherited = !ancestors[0]
    ? 'It has no parent.'
    : node?.inherits
      ? 'Its parents give none.'
      : 'It is closed, so nothing is inherited.';

  const access = (
    <div class="stack">
      <Card id="direct" title="Direct access">
        {hasForms && <GrantForms />}
        <AccessTable name="direct" page={direct} object={object} ifEmpty="Nobody has been given access here." />
      </Card>
      {node && !isWholeType && inherited && (
        <Card
          id="inherited"
          title="Inherited access"
          hint={inherited.rows.length > 0 && 'Nearest first. To change a row, go to where it comes from.'}
        >
          <AccessTable name="inherited" page={inherited} object={object} ifEmpty={noneInherited} />
        </Card>
      )}
      {(wide.rows.length > 0 || query.has('wide')) && (
        <Card id="wide" title="Access to the whole type" hint="These rows are decided before all others.">
          <AccessTable name="wide" page={wide} object={object} ifEmpty="There is none." />
        </Card>
      )}
    </div>
  );
  const body = (
    <>
      <ObjectHeading object={object} ancestors={ancestors} />
      {catalog.semantics === 'spring' && (
        <Callout tone="warn">
          These tables follow Spring's rules: an entry matches only its exact set of permissions, and the first match
          decides. Use Why for the answer.
        </Callout>
      )}
      {isBroken && (
        <Callout tone="bad">
          The parents of this object form a cycle or go too deep, so checks on it can fail.{' '}
          <Link to={{ path: 'health' }}>Health</Link> says what to do.
        </Callout>
      )}
      {isMissing && (
        <Callout tone="warn">
          This object has no ACL.{' '}
          {tracking === 'complete'
            ? 'Its table has no row with this id.'
            : `${tracking ? 'Its table is still being adopted.' : 'Check the id.'} Giving access will make one.`}
        </Callout>
      )}
      {node && !isWholeType ? (
        <div class="with-side">
          {access}
          <div class="stack">
            <Placement node={node} parent={ancestors[0]?.object} />
            <Card id="children" title="Children">
              <List
                name="children"
                page={children}
                ifEmpty="It has none."
                item={(child) => (
                  <>
                    <ObjectLink object={child.object} /> <Closed node={child} />
                  </>
                )}
              />
            </Card>
          </div>
        </div>
      ) : (
        access
      )}
    </>
  );
  return { title: objectText(object), body, address: objectPage(object), status: isMissing ? 404 : 200 };
};
