import { type ObjectIdentity, objectIdentity } from '../model/object-identity.js';
import type { Sid } from '../model/sid.js';
import { EveryObject, every } from '../model/type-wide.js';
import { invalid } from '../support/errors.js';
import { checkText } from '../support/text.js';

// Names and ids go in the query. In a path, a proxy or a browser would rewrite "..", and in a form, a line break.

export type Query = Readonly<Record<string, string | undefined>>;

/** A place in the console, wherever that is mounted. */
export interface Address {
  readonly path: string;
  readonly query?: Query;
  readonly fragment?: string;
}

export function hrefOf(basePath: string, { path, query = {}, fragment }: Address): string {
  const pairs = Object.entries(query).filter((pair): pair is [string, string] => pair[1] !== undefined);
  const search = pairs.length > 0 ? `?${new URLSearchParams(pairs)}` : '';
  return `${basePath}/${path}${search}${fragment ? `#${fragment}` : ''}`;
}

export function withQuery(address: Address, query: Query): Address {
  return { ...address, query: { ...address.query, ...query } };
}

/** `every(type)` has a parameter of its own, so that no id, and no missing id, can stand for it. */
export function objectQuery(object: ObjectIdentity): Query {
  return object instanceof EveryObject ? { every: object.type } : { type: object.type, id: object.id };
}

export function objectIn(query: URLSearchParams): ObjectIdentity {
  if (query.has('every') && !query.has('id')) return every(checkText(query.get('every'), 'The type in the address'));
  const type = checkText(query.get('type'), 'The type in the address');
  return objectIdentity(type, checkText(query.get('id'), 'The id in the address'));
}

export const KIND_WORDS = { principal: 'person', authority: 'group' } as const;

export function kindOf(word: string | null): Sid['kind'] | undefined {
  return (['principal', 'authority'] as const).find((kind) => KIND_WORDS[kind] === word);
}

export function sidQuery({ kind, name }: Sid): Query {
  return { kind: KIND_WORDS[kind], name };
}

/** With a prefix, it reads the second SID of an address that has two. */
export function sidIn(query: URLSearchParams, prefix = ''): Sid {
  const kind = kindOf(query.get(`${prefix}kind`));
  if (!kind) throw invalid('The kind in the address must be person or group.');
  return { kind, name: checkText(query.get(`${prefix}name`), 'The name in the address') };
}

export const objectPage = (object: ObjectIdentity): Address => ({ path: 'object', query: objectQuery(object) });
export const sidPage = (sid: Sid): Address => ({ path: 'who', query: sidQuery(sid) });

/** A page about one SID on one object. */
export function pairPage(path: 'why' | 'access' | 'object', object: ObjectIdentity, sid: Sid): Address {
  return { path, query: { ...objectQuery(object), ...sidQuery(sid) } };
}
