import type { ComponentChildren, VNode } from 'preact';
import type { ObjectIdentity } from '../../model/object-identity.js';
import { EVERYONE, isPublic, type Sid } from '../../model/sid.js';
import { EveryObject } from '../../model/type-wide.js';
import { printable } from '../../support/text.js';
import { type Address, KIND_WORDS, objectPage, sidPage } from '../addresses.js';
import { Icon, type IconName } from './icons.js';
import { usePage } from './page-context.js';

/** Users' text. It cannot reorder the words around it, or hide a part of itself. */
export function Name({ text }: { text: string }): VNode {
  return <bdi class={text.length > 120 ? 'name long' : 'name'}>{printable(text)}</bdi>;
}

export function Link(props: { to: Address; class?: string; label?: string; children: ComponentChildren }): VNode {
  return (
    <a href={usePage().href(props.to)} class={props.class} aria-label={props.label}>
      {props.children}
    </a>
  );
}

export function sidText(sid: Sid): string {
  if (!isPublic(sid)) return printable(sid.name);
  return sid.name === EVERYONE ? 'Everyone' : 'Anyone signed in';
}

function sidIcon(sid: Sid): IconName {
  return isPublic(sid) ? 'public' : KIND_WORDS[sid.kind];
}

/** The public is set apart, since a person or a group could be called "Everyone" too. */
export function SidName({ sid }: { sid: Sid }): VNode {
  if (!isPublic(sid)) return <Name text={sid.name} />;
  return (
    <span>
      {sidText(sid)} <span class="tag warn">public</span>
    </span>
  );
}

export function SidLink({ sid }: { sid: Sid }): VNode {
  return (
    <Link to={sidPage(sid)} class="thing">
      <Icon name={sidIcon(sid)} />
      {!isPublic(sid) && <span class="unseen">{KIND_WORDS[sid.kind]} </span>}
      <SidName sid={sid} />
    </Link>
  );
}

export function objectText(object: ObjectIdentity): string {
  return object instanceof EveryObject ? `Every ${printable(object.type)}` : String(object);
}

export function useTitle(object: ObjectIdentity): string | undefined {
  const { titleOf } = usePage();
  return object instanceof EveryObject ? undefined : titleOf(object);
}

/** With its title if it has one, and then `isBrief` leaves out the type and id. */
export function ObjectName({ object, isBrief }: { object: ObjectIdentity; isBrief?: boolean | undefined }): VNode {
  const title = useTitle(object);
  if (title === undefined || isBrief) return <Name text={title ?? objectText(object)} />;
  return (
    <span>
      <Name text={title} />{' '}
      <span class="identity">
        <Name text={objectText(object)} />
      </span>
    </span>
  );
}

export function ObjectLink({ object, isBrief }: { object: ObjectIdentity; isBrief?: boolean }): VNode {
  return (
    <Link to={objectPage(object)} class="thing">
      <Icon name={object instanceof EveryObject ? 'every' : 'object'} />
      <ObjectName object={object} isBrief={isBrief} />
    </Link>
  );
}
