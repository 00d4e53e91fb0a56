import { AclError } from './errors.js';

/** npm accepts any version of an optional peer, so the part that needs a newer one has to say so. */
export function oldPeer(user: string, name: string, major: number): AclError {
  const message = `${user} needs ${name} ${major} or later. Install it with: npm install ${name}@${major}`;
  return new AclError('MISSING_DEPENDENCY', message);
}
