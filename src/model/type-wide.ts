import { recogniseAcrossCopies } from '../support/copies.js';
import { checkText, printable } from '../support/text.js';
import { ObjectIdentity, TYPE_WIDE_PREFIX } from './object-identity.js';

// The entries on every(type) are stored as the ACL of an object of a reserved class, so no id can ever stand for them.
// Inside the library they go by that stored identity, and are loaded, cached and locked like any other ACL.

/** What users see. Its `id` is the empty string, which is never a valid id. */
export class EveryObject<Type extends string = string> extends ObjectIdentity<Type> {
  /** Tells it from an ordinary identity, in JSON too. */
  readonly every = true;

  static {
    recogniseAcrossCopies(EveryObject, 'EveryObject');
  }

  /** @internal */
  constructor(type: Type) {
    super(type, '');
  }

  override toString(): string {
    return printable(`every(${this.type})`);
  }
}

/** Stands for all objects of a type, also those with no ACL. Its entries decide before any object's own. */
export function every<const Type extends string>(type: Type): EveryObject<Type> {
  return new EveryObject(checkText(type, 'type') as Type);
}

/** Every check asks for one of these. */
const remembered = new Map<string, ObjectIdentity>();
const MOST_REMEMBERED = 1000;

/** The stored identity of `every(type)`. Its id is a number, to fit the bigint column of older Spring schemas. */
export function typeWideOf(type: string): ObjectIdentity {
  let stored = remembered.get(type);
  if (stored) return stored;
  stored = new ObjectIdentity(type.startsWith(TYPE_WIDE_PREFIX) ? type : TYPE_WIDE_PREFIX + type, '0');
  if (remembered.size < MOST_REMEMBERED) remembered.set(type, stored);
  return stored;
}

export function isTypeWide(stored: ObjectIdentity | undefined): boolean {
  return stored !== undefined && stored.id === '0' && stored.type.startsWith(TYPE_WIDE_PREFIX);
}

/** A stored identity as users know it. */
export function shown<Stored extends ObjectIdentity | undefined>(stored: Stored): Stored | EveryObject {
  return stored && isTypeWide(stored) ? new EveryObject(stored.type.slice(TYPE_WIDE_PREFIX.length)) : stored;
}
