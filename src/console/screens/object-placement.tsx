import type { VNode } from 'preact';
import type { TreeNode } from '../../acl/internal/inspection.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import type { Tracking } from '../../model/tracking.js';
import { SidFields } from '../views/field-groups.js';
import { Drawer, PostForm, Submit, useForm } from '../views/fields.js';
import { Name, ObjectLink, SidLink } from '../views/names.js';
import { usePage } from '../views/page-context.js';
import { Card } from '../views/parts.js';

function Follows({ tracking, columns }: { tracking: Tracking; columns: readonly string[] }): VNode {
  return (
    <p class="quiet small">
      Follows{' '}
      <code>
        <Name text={columns.map((column) => `${tracking.name}.${column}`).join(', ')} />
      </code>
      , so it is changed in the application.
    </p>
  );
}

/** The owner, the parent and inheritance. What a tracked column controls has no form. */
export function Placement({ node, parent }: { node: TreeNode; parent: ObjectIdentity | undefined }): VNode {
  const { catalog, settings } = usePage().visit;
  const tracking = catalog.tracked.get(node.object.type);
  const form = useForm('owner');
  const ownerForm = (
    <Drawer form={form} title="Change the owner">
      <SidFields form={form} label="New owner" />
      <Submit tone="secondary">Change…</Submit>
    </Drawer>
  );
  const inheritsForm = (
    <PostForm name={node.inherits ? 'close' : 'reopen'}>
      <Submit tone="secondary">{node.inherits ? 'Close inheritance…' : 'Inherit again…'}</Submit>
    </PostForm>
  );
  return (
    <Card id="details" title="Details">
      <dl>
        <dt>Owner</dt>
        <dd>
          {node.owner ? <SidLink sid={node.owner} /> : 'Nobody'}
          {tracking?.owner ? (
            <Follows tracking={tracking} columns={[tracking.owner]} />
          ) : (
            !settings.readOnly && ownerForm
          )}
        </dd>
        <dt>Parent</dt>
        <dd>
          {parent ? <ObjectLink object={parent} /> : 'None'}
          {tracking?.parents[0] && (
            <Follows tracking={tracking} columns={tracking.parents.map(({ column }) => column)} />
          )}
        </dd>
        {parent && (
          <>
            <dt>Inheritance</dt>
            <dd>
              {node.inherits ? 'Inherits from its parent' : 'Closed: inherits nothing'}
              {tracking?.inherits ? (
                <Follows tracking={tracking} columns={[tracking.inherits]} />
              ) : (
                !settings.readOnly && inheritsForm
              )}
            </dd>
          </>
        )}
      </dl>
    </Card>
  );
}
