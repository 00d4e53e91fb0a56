import type { VNode } from 'preact';
import type { Membership, Page } from '../../acl/internal/inspection.js';
import { isPublic, type Sid } from '../../model/sid.js';
import { KIND_WORDS, sidIn, sidPage, sidQuery, withQuery } from '../addresses.js';
import { doubtOf } from '../typed-names.js';
import { ExpiryField, SidFields } from '../views/field-groups.js';
import { Drawer, Input, RowButton, Submit, useForm } from '../views/fields.js';
import { Link, SidLink, SidName, sidText } from '../views/names.js';
import { usePage } from '../views/page-context.js';
import { Card, counted, Heading, Table } from '../views/parts.js';
import { Until } from '../views/rights.js';
import { pageOf, type Screen } from '../visit.js';
import { EntriesCard, OwnedCard } from './who-holdings.js';

interface MembershipsProps {
  readonly name: 'memberships' | 'members';
  readonly page: Page<Membership>;
}

function Memberships({ name, page }: MembershipsProps): VNode {
  const { visit, address } = usePage();
  const isGroupsOf = name === 'memberships';
  const form = useForm(isGroupsOf ? 'join' : 'add-member');
  const end = ({ sid }: { sid: Sid }): VNode => (
    <RowButton
      name={isGroupsOf ? 'leave' : 'remove-member'}
      to={withQuery(address, { 'other-kind': KIND_WORDS[sid.kind], 'other-name': sid.name })}
      label={`Remove ${isGroupsOf ? 'from ' : ''}${sidText(sid)}`}
    >
      Remove
    </RowButton>
  );
  const { readOnly } = visit.settings;
  return (
    <Card id={name} title={isGroupsOf ? 'Member of' : 'Members'}>
      {!readOnly && (
        <div class="drawers">
          <Drawer form={form} title={isGroupsOf ? 'Add to a group' : 'Add a member'}>
            {isGroupsOf ? <Input form={form} name="name" label="Group" /> : <SidFields form={form} />}
            {visit.catalog.hasSharing && <ExpiryField form={form} />}
            <Submit>Add</Submit>
          </Drawer>
        </div>
      )}
      <Table
        name={name}
        page={page}
        ifEmpty={isGroupsOf ? 'No group.' : 'It has none.'}
        columns={{
          [isGroupsOf ? 'Group' : 'Who']: ({ sid }: Membership) => <SidLink sid={sid} />,
          Until: (row: Membership) => <Until {...row} />,
          Actions: !readOnly && end,
        }}
      />
    </Card>
  );
}

/** A person or a group. */
export const whoScreen: Screen = async (visit) => {
  const { inspect, query, settings } = visit;
  const sid = sidIn(query);
  const [isOrdinary, isGroup] = [!isPublic(sid), sid.kind === 'authority'];
  const [doubt, totals, memberships, members, entries, owned] = await Promise.all([
    doubtOf(visit, sid),
    inspect.totals(sid),
    isOrdinary && inspect.memberships(sid, 'memberships', pageOf(visit, 'memberships')),
    isOrdinary && isGroup && inspect.memberships(sid, 'members', pageOf(visit, 'members')),
    inspect.accessOf(sid, 'entries', pageOf(visit, 'entries')),
    isOrdinary && inspect.accessOf(sid, 'owned', pageOf(visit, 'owned')),
  ]);
  const facts = [
    !isOrdinary ? 'The public' : isGroup ? `Group with ${counted(totals.members, 'member')}` : 'Person',
    totals.granted > 0 && `grants on ${counted(totals.granted, 'object')}`,
    totals.denied > 0 && `denials on ${counted(totals.denied, 'object')}`,
    totals.owned > 0 && `owns ${counted(totals.owned, 'object')}`,
  ];
  const to = (path: string) => ({ path, query: sidQuery(sid) });
  const body = (
    <>
      <Heading title={<SidName sid={sid} />} below={facts.filter(Boolean).join(' · ')}>
        <Link to={to('why')} class="button">
          Check their access
        </Link>
        <Link to={to('history')} class="button">
          History
        </Link>
        {isOrdinary && !doubt && !settings.readOnly && (
          <Link to={to('offboard')} class="button">
            Offboard…
          </Link>
        )}
      </Heading>
      {doubt?.warning}
      {memberships && owned ? (
        <div class="halves">
          <div class="stack">
            <EntriesCard page={entries} />
            <OwnedCard page={owned} />
          </div>
          <div class="stack">
            <Memberships name="memberships" page={memberships} />
            {members && <Memberships name="members" page={members} />}
          </div>
        </div>
      ) : (
        <EntriesCard page={entries} />
      )}
    </>
  );
  return { title: sidText(sid), body, address: sidPage(sid) };
};
