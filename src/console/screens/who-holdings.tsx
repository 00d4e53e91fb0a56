import type { VNode } from 'preact';
import type { Page } from '../../acl/internal/inspection.js';
import type { Access } from '../../store/access/rows.js';
import { ObjectLink } from '../views/names.js';
import { Card, List, Table } from '../views/parts.js';
import { Rights, Until } from '../views/rights.js';

/** With `fate`, each row also says what offboarding does to it. */
export function EntriesCard({ page, fate }: { page: Page<Access>; fate?: (row: Access) => string }): VNode {
  return (
    <Card
      id="entries"
      title="Grants and denials"
      hint="Made to this name itself, not inherited or held through a group."
    >
      <Table
        name="entries"
        page={page}
        ifEmpty="There are none."
        columns={{
          Object: ({ object }) => <ObjectLink object={object} />,
          Access: (row) => <Rights {...row} />,
          Until: (row) => <Until {...row} />,
          Afterwards: fate ?? false,
        }}
      />
    </Card>
  );
}

export function OwnedCard({ page }: { page: Page<Access> }): VNode {
  return (
    <Card id="owned" title="Owns">
      <List name="owned" page={page} ifEmpty="Nothing." item={({ object }) => <ObjectLink object={object} />} />
    </Card>
  );
}
