import type { VNode } from 'preact';
import { printable } from '../../support/text.js';
import type { Form } from '../form.js';
import { type Choice, Input, PermissionBoxes, Select } from './fields.js';
import { usePage } from './page-context.js';
import { permissionsText } from './rights.js';

// The fields that `Form` reads together.

const KINDS: Choice[] = [
  ['person', 'Person'],
  ['group', 'Group'],
];
const PUBLIC: Choice[] = [
  ['signed-in', 'Anyone signed in'],
  ['everyone', 'Everyone'],
];

export function SidFields({
  form,
  label = 'Name',
  withPublic,
}: {
  form: Form;
  label?: string;
  withPublic?: boolean;
}): VNode {
  const { hasSharing } = usePage().visit.catalog;
  return (
    <>
      <Select form={form} name="kind" label="Kind" choices={withPublic && hasSharing ? [...KINDS, ...PUBLIC] : KINDS} />
      <Input form={form} name="name" label={label} />
    </>
  );
}

export function ObjectFields({ form, types, ifNone }: { form: Form; types: readonly string[]; ifNone: string }): VNode {
  const wholeType = form.value('every');
  if (wholeType) {
    return <Select form={form} name="every" label="Object" choices={[[wholeType, `Every ${printable(wholeType)}`]]} />;
  }
  const known = new Set([...types, form.value('type')].filter(Boolean));
  const choices = Array.from(known, (type): Choice => [type, printable(type)]);
  return (
    <>
      <Select form={form} name="type" label="Type" choices={[['', ifNone], ...choices]} />
      <Input form={form} name="id" label="Id" />
    </>
  );
}

export function ExpiryField({ form }: { form: Form }): VNode {
  return <Input form={form} name="until" label="Until (UTC, optional)" type="datetime-local" />;
}

export function RightsFields({ form }: { form: Form }): VNode {
  const { catalog } = usePage().visit;
  const roles = catalog.roles
    .map((role) => ({ role, held: catalog.namesOf(catalog.maskOf(role)) }))
    .sort((a, b) => a.held.length - b.held.length)
    .map(({ role, held }): Choice => [role, `${role} (${permissionsText(held)})`]);
  if (roles.length === 0) {
    return (
      <>
        <ExpiryField form={form} />
        <PermissionBoxes form={form} label="Permissions" />
      </>
    );
  }
  return (
    <>
      <Select form={form} name="role" label="Role" isRoomy choices={[['', 'No role'], ...roles]} />
      <ExpiryField form={form} />
      <details class="wide" open={form.values.has('permission')}>
        <summary>Single permissions</summary>
        <PermissionBoxes form={form} label="Give these too" />
      </details>
    </>
  );
}
