import type { VNode } from 'preact';
import type { Entry } from '../../model/entry.js';
import type { Access } from '../../store/access/rows.js';
import { Moment } from './parts.js';

type Terms = Pick<Access, 'granting' | 'roles' | 'permissions'> & Partial<Pick<Access, 'source'>>;

export function permissionsText(permissions: readonly (string | number)[]): string {
  return permissions.map((each) => (typeof each === 'number' ? `bit ${each}` : each)).join(', ');
}

export function Rights({ granting, roles, permissions, source }: Terms): VNode {
  return (
    <span class="rights">
      {source === 'owner' && <span class="tag">owner</span>}
      {!granting && <span class="tag bad">denied</span>}
      {roles.map((role) => (
        <span key={role} class="tag role">
          {role}
        </span>
      ))}
      <span class={roles.length > 0 ? 'quiet' : undefined}>{permissionsText(permissions)}</span>
    </span>
  );
}

export function Until({ expiresAt }: { expiresAt: Date | null }): VNode {
  return expiresAt ? <Moment at={expiresAt} /> : <span class="quiet">No end</span>;
}

export function EntryTerms({
  entry,
}: {
  entry: Pick<Entry, 'granting' | 'role' | 'permissions' | 'expiresAt'>;
}): VNode {
  return (
    <span>
      <Rights {...entry} roles={entry.role ? [entry.role] : []} />
      {entry.expiresAt && (
        <>
          {' until '}
          <Moment at={entry.expiresAt} />
        </>
      )}
    </span>
  );
}

export function EntryList({
  title,
  entries,
}: {
  title: string;
  entries: readonly Parameters<typeof EntryTerms>[0]['entry'][];
}): VNode | null {
  if (entries.length === 0) return null;
  return (
    <>
      <h2>{title}</h2>
      <ul class="list">
        {entries.map((entry, index) => (
          <li key={index}>
            <EntryTerms entry={entry} />
          </li>
        ))}
      </ul>
    </>
  );
}
