import type { VNode } from 'preact';
import type { Page } from '../../acl/internal/inspection.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import type { Access } from '../../store/access/rows.js';
import { pairPage, withQuery } from '../addresses.js';
import { ExpiryField, RightsFields, SidFields } from '../views/field-groups.js';
import { Drawer, PermissionBoxes, RowButton, Submit, useForm } from '../views/fields.js';
import { Link, ObjectLink, SidLink, sidText } from '../views/names.js';
import { usePage } from '../views/page-context.js';
import { Table } from '../views/parts.js';
import { Rights, Until } from '../views/rights.js';

function RowActions({ row, object, isDirect }: { row: Access; object: ObjectIdentity; isDirect: boolean }): VNode {
  const { settings, catalog } = usePage().visit;
  const { sid, granting, source, expiresAt } = row;
  const mayEdit = isDirect && source === 'entry' && !settings.readOnly;
  const [name, here] = [sidText(sid), pairPage('object', object, sid)];
  return (
    <div class="row-actions">
      {mayEdit && granting && catalog.semantics === 'bitwise' && (
        <Link to={pairPage('access', object, sid)} label={`Change the access of ${name}`}>
          Change
        </Link>
      )}
      {mayEdit && granting && (
        <RowButton name="remove" to={here} label={`Remove the access of ${name}`}>
          Remove
        </RowButton>
      )}
      {mayEdit && !granting && (
        <RowButton
          name="lift"
          to={withQuery(here, { ends: expiresAt?.toISOString() })}
          label={`Lift the denial of ${name}`}
        >
          Lift
        </RowButton>
      )}
      <Link to={pairPage('why', object, sid)} label={`Why: ${name}`}>
        Why
      </Link>
    </div>
  );
}

interface AccessTableProps {
  readonly name: 'direct' | 'inherited' | 'wide';
  readonly page: Page<Access>;
  readonly object: ObjectIdentity;
  readonly ifEmpty: string;
}

export function AccessTable({ object, ...list }: AccessTableProps): VNode {
  const isDirect = list.name === 'direct';
  return (
    <Table
      {...list}
      columns={{
        Who: ({ sid }) => <SidLink sid={sid} />,
        Access: (row) => <Rights {...row} />,
        From: !isDirect && ((row) => <ObjectLink object={row.object} isBrief />),
        Until: (row) => <Until {...row} />,
        Actions: (row) => <RowActions row={row} object={object} isDirect={isDirect} />,
      }}
    />
  );
}

export function GrantForms(): VNode {
  const [add, deny] = [useForm('add'), useForm('deny')];
  return (
    <div class="drawers">
      <Drawer form={add} title="Add someone">
        <SidFields form={add} withPublic />
        <span class="break" />
        <RightsFields form={add} />
        <Submit>Give access</Submit>
      </Drawer>
      <Drawer form={deny} title="Deny someone">
        <SidFields form={deny} withPublic />
        <ExpiryField form={deny} />
        <PermissionBoxes form={deny} label="Permissions to deny. The others stay" />
        <Submit tone="secondary">Deny…</Submit>
      </Drawer>
    </div>
  );
}
