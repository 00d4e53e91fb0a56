import { recogniseAcrossCopies } from '../support/copies.js';
import { AclError } from '../support/errors.js';
import { checkText, faultOfText, printable, show } from '../support/text.js';

export type ObjectId = string | number | bigint;

export const ID_TYPES = ['integer', 'bigint', 'uuid', 'text'] as const;

/** The SQL type of the column that holds an object's id. */
export type IdType = (typeof ID_TYPES)[number];

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const INTEGER = /^(?:0|-?[1-9]\d{0,18})$/;

/** How the names of the classes begin that hold the entries on `every(type)`; see type-wide.ts. */
export const TYPE_WIDE_PREFIX = 'kysely-acl:every:';

/** Names one object. Make one with {@link objectIdentity}: a row with the same two fields is never taken for one. */
export class ObjectIdentity<Type extends string = string> {
  /** Only the compiler sees this. It keeps look-alike rows out of this type. */
  declare readonly '~identity': true;
  readonly type: Type;
  readonly id: string;

  static {
    recogniseAcrossCopies(ObjectIdentity, 'ObjectIdentity');
  }

  /** @internal */
  constructor(type: Type, id: string) {
    this.type = type;
    this.id = id;
  }

  toString(): string {
    const { type, id } = this;
    return printable(
      type.startsWith(TYPE_WIDE_PREFIX) ? `every(${type.slice(TYPE_WIDE_PREFIX.length)})` : `${type}:${id}`,
    );
  }
}

export function objectIdentity<const Type extends string>(type: Type, id: ObjectId): ObjectIdentity<Type> {
  checkText(type, 'type');
  return new ObjectIdentity(type, canonicalId(id, type));
}

/** The one spelling under which an id is stored. */
export function canonicalId(id: unknown, type: string): string {
  if (Number.isSafeInteger(id)) return String(id);
  const text = typeof id === 'bigint' ? String(id) : id;
  const fault = typeof text === 'string' ? faultOfText(text) : faultOfId(id);
  if (fault) throw new AclError('INVALID_ID', `The id of a ${show(type)} ${fault}`);
  const spelt = text as string;
  return spelt.length === 36 && UUID.test(spelt) ? spelt.toLowerCase() : spelt;
}

function faultOfId(id: unknown): string {
  if (id === undefined || id === null) return 'is missing. Select its id, or say where it is in the types option.';
  const fault = typeof id === 'number' ? 'is not a safe integer' : 'cannot be an id';
  return `is ${show(id)}, which ${fault}. Pass a string or a bigint.`;
}

/** Whether a canonical id is a value of that SQL type. */
export function fitsIdType(id: string, idType: IdType): boolean {
  if (idType === 'text') return true;
  if (idType === 'uuid') return UUID.test(id);
  if (!INTEGER.test(id)) return false;
  return id.length < 10 || BigInt.asIntN(idType === 'integer' ? 32 : 64, BigInt(id)) === BigInt(id);
}
