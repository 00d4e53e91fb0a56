import { fitsIdType, type IdType, type ObjectIdentity } from '../../model/object-identity.js';
import type { ObjectTypes } from '../../model/object-types.js';
import type { Semantics } from '../../model/permission.js';
import { isTypeWide } from '../../model/type-wide.js';
import { AclError } from '../../support/errors.js';
import { show } from '../../support/text.js';
import { writeConflict } from '../connection/database-error.js';
import type { WriteRules } from './write.js';

export const JAVA_CLASS: Readonly<Record<IdType, string>> = {
  integer: 'java.lang.Long',
  bigint: 'java.lang.Long',
  uuid: 'java.util.UUID',
  text: 'java.lang.String',
};

export const ID_TYPE: Readonly<Record<string, IdType>> = {
  'java.lang.Integer': 'integer',
  'java.lang.Long': 'bigint',
  'java.util.UUID': 'uuid',
};

/** SQL for whether every id is kept in a bigint column, as in older Spring schemas. */
export function hasNumericIds(schema: string): string {
  return `(select ${schema}.acl_has_numeric_ids())`;
}

/** The `class_id_type` of a class that is made for this object. */
export function javaTypeOf(types: ObjectTypes, semantics: Semantics, object: ObjectIdentity): string {
  if (isTypeWide(object)) return JAVA_CLASS.bigint;
  const declared = types.idTypeOf(object.type);
  if (declared || semantics === 'bitwise') return JAVA_CLASS[declared ?? 'text'];
  return JAVA_CLASS[(['bigint', 'uuid'] as const).find((idType) => fitsIdType(object.id, idType)) ?? 'text'];
}

/** Refuses the id of a new ACL if the table cannot keep it, or Spring could not read it as its class's `javaType`. */
export function requireIdFits(
  { catalog }: WriteRules,
  object: ObjectIdentity,
  javaType: string | undefined,
  isNumeric: boolean,
): void {
  if (isNumeric && !fitsIdType(object.id, 'bigint')) {
    throw misfit(object, 'the bigint column object_id_identity. Use a whole number, or alter that column to text');
  }
  if (catalog.semantics !== 'spring') return;
  if (javaType === undefined) throw writeConflict();
  if (!fitsIdType(object.id, ID_TYPE[javaType] ?? 'text')) {
    throw misfit(object, `${javaType}, as which Spring reads it. Use such an id, or change acl_class.class_id_type`);
  }
}

function misfit({ type, id }: ObjectIdentity, what: string): AclError {
  return new AclError('INVALID_ID', `The id ${show(id)} of a ${show(type)} does not fit ${what}.`);
}
