import type { VNode } from 'preact';
import type { Catalog } from '../../model/catalog.js';
import type { Audit, Entry } from '../../model/entry.js';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { union } from '../../model/permission.js';
import type { Sid } from '../../model/sid.js';
import { ObjectLink, SidLink } from '../views/names.js';
import type { Visit } from '../visit.js';

// One SID's entries on one object, as the changes to grants and to denials both need them.

export const maskOf = (entries: readonly { mask: number }[]): number => union(entries.map(({ mask }) => mask));

export async function heldOn(
  { inspect }: Visit,
  object: ObjectIdentity,
  sid: Sid,
): Promise<Record<'grants' | 'denials', Entry[]>> {
  const entries = await inspect.entriesOn(object, sid);
  return { grants: entries.filter(({ granting }) => granting), denials: entries.filter(({ granting }) => !granting) };
}

export function earliestExpiry(entries: readonly Entry[]): Date | undefined {
  return entries.flatMap(({ expiresAt }) => expiresAt ?? []).sort((a, b) => Number(a) - Number(b))[0];
}

/** The form has no field for it, so a grant that is replaced passes on its mark. */
export function auditOf(entries: readonly Entry[]): Audit | undefined {
  const [first, ...others] = new Set(entries.flatMap(({ audit }) => audit ?? []));
  return others.length > 0 ? 'both' : first;
}

export function entriesFor(
  catalog: Catalog,
  names: readonly string[],
  terms: { granting: boolean; expiresAt: Date | undefined },
): Omit<Entry, 'sid'>[] {
  return names.map((name) => {
    const { role, mask } = catalog.grantableOf(name);
    return { ...terms, role, mask, permissions: catalog.namesOf(mask) };
  });
}

export function Pair({ sid, object }: { sid: Sid; object: ObjectIdentity }): VNode {
  return (
    <p>
      <SidLink sid={sid} /> on <ObjectLink object={object} />
    </p>
  );
}

export function outlasts({ expiresAt }: Entry, end: Date | undefined): boolean {
  return end !== undefined && (!expiresAt || expiresAt > end);
}

/** Whether a denial or a revoke of these masks would replace or remove some of this entry. */
export function isTouched({ role, mask }: Entry, masks: readonly { mask: number }[], { semantics }: Catalog): boolean {
  return !role && masks.some((other) => (semantics === 'spring' ? other.mask === mask : other.mask & mask));
}

/** A form carries this, so that saving it from a tab that was left open cannot quietly undo another's change. */
export function summaryOf(entries: readonly Entry[]): string {
  return entries.map(({ role, mask, expiresAt }) => `${role ?? mask} ${expiresAt?.getTime() ?? ''}`).join();
}
