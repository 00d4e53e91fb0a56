import type { VNode } from 'preact';
import { isPublic, type Sid } from '../model/sid.js';
import { KIND_WORDS } from './addresses.js';
import type { Form } from './form.js';
import { Name, SidLink } from './views/names.js';
import { Callout } from './views/parts.js';
import type { Visit } from './visit.js';

// Any text is a valid name, so a slip of the hand names somebody else, and nothing would refuse it.

export interface Doubt {
  /** The name is in use, but for a group where a person was chosen, or the other way round. */
  readonly isOtherKind: boolean;
  readonly warning: VNode;
}

/** Gives nothing for a name that is in use. */
export async function doubtOf({ inspect }: Visit, sid: Sid): Promise<Doubt | undefined> {
  if (isPublic(sid) || (await inspect.isKnown(sid))) return undefined;
  const other: Sid = { kind: sid.kind === 'principal' ? 'authority' : 'principal', name: sid.name };
  const isOtherKind = await inspect.isKnown(other);
  const warning = (
    <Callout key={sid.name} tone="warn">
      No {KIND_WORDS[sid.kind]} called “<Name text={sid.name} />” is known here.{' '}
      {isOtherKind ? (
        <>
          Did you mean <SidLink sid={other} />, which is a {KIND_WORDS[other.kind]}?
        </>
      ) : (
        'Names must match exactly, capital letters included.'
      )}
    </Callout>
  );
  return { isOtherKind, warning };
}

/** For a form that a link may have filled in. Spaces around the name are dropped, unless it is stored with them. */
export async function linkedSid({ inspect }: Visit, form: Form): Promise<Sid | undefined> {
  const exact = form.sid(form.text('name'));
  return exact && exact.name !== exact.name.trim() && !(await inspect.isKnown(exact)) ? form.sid() : exact;
}
