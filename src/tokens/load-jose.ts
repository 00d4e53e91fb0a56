import { AclError } from '../support/errors.js';
import { oldPeer } from '../support/old-peer.js';

export type Jose = typeof import('jose');

export async function loadJose(): Promise<Jose> {
  let jose: Jose;
  // Without the try, webpack would insist on jose even in a program that has only opaque tokens.
  try {
    jose = await import('jose');
  } catch (cause) {
    throw new AclError('MISSING_DEPENDENCY', 'createJwt needs jose. Install it with: npm install jose', { cause });
  }
  // Older versions ignore options that we rely on. Some would accept a token that never expires.
  if ('customFetch' in jose) return jose;
  throw oldPeer('createJwt', 'jose', 6);
}
