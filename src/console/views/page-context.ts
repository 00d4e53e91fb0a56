import { type Context, createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { ObjectIdentity } from '../../model/object-identity.js';
import type { Address } from '../addresses.js';
import type { Visit } from '../visit.js';

/** What any part of a page may ask for while it is rendered. */
export interface PageContext {
  readonly visit: Visit;
  readonly address: Address;
  href(address: Address): string;
  titleOf(object: ObjectIdentity): string | undefined;
}

export const pageContext: Context<PageContext | undefined> = createContext<PageContext | undefined>(undefined);

export function usePage(): PageContext {
  return useContext(pageContext) as PageContext;
}
