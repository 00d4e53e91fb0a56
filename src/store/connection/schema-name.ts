import { invalid } from '../../support/errors.js';
import { checkText, show } from '../../support/text.js';
import type { Link } from './link.js';

export function checkSchemaName(name: string): string {
  checkText(name, 'schema');
  // PostgreSQL cuts longer names short, which could give two tenants one schema.
  if (Buffer.byteLength(name) > 63) throw invalid(`schema ${show(name)} is over the limit of 63 bytes. Shorten it.`);
  return name;
}

/** Where `withSchema` chose the tenant, a transaction for another tenant is a mistake. */
export function requireSameTenant(link: Link, schemaName: string, transaction: Link): void {
  const other = link.tenant?.() === schemaName ? transaction.tenant?.() : undefined;
  if (other === undefined || other === schemaName) return;
  throw invalid(
    `transaction is for schema ${show(other)}, and this ACL for ${show(schemaName)}. Use that tenant's ACL.`,
  );
}

// Unicode escapes leave no quote, dollar sign or line break, so the result is also safe in a function's body.
function escaped(name: string, prefix: string, digits: number): string {
  return name.replace(
    /\W/gu,
    (character) => `${prefix}${character.codePointAt(0)?.toString(16).padStart(digits, '0')}`,
  );
}

export function asIdentifier(name: string): string {
  return /^\w+$/.test(name) ? `"${name}"` : `U&"${escaped(name, '\\+', 6)}"`;
}

/** An E'' string, because PostgreSQL refuses U&'' under `standard_conforming_strings = off`. */
export function asLiteral(name: string): string {
  return /^\w+$/.test(name) ? `'${name}'` : `E'${escaped(name, '\\U', 8)}'`;
}
