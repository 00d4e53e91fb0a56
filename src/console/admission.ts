import { inspectionOf } from '../acl/internal/inspection.js';
import { type CheckedCaller, checkCaller } from '../model/caller.js';
import { AclError } from '../support/errors.js';
import type { Settings } from './options.js';
import { refusal } from './responses.js';

// What a request has to pass before any screen sees it. Each function gives a response if it refuses.

const MAX_URL_LENGTH = 32 * 1024;
const MAX_BODY_BYTES = 64 * 1024;

async function callerOf({ caller }: Settings, request: Request, native: unknown): Promise<CheckedCaller | undefined> {
  try {
    const found = await caller(request, native);
    return found === null || found === undefined ? undefined : checkCaller(found, 'The result of caller()');
  } catch (error) {
    if (error instanceof AclError && ['AUTHENTICATION_REQUIRED', 'INVALID_TOKEN'].includes(error.code))
      return undefined;
    throw error;
  }
}

export async function admit(settings: Settings, request: Request, native: unknown): Promise<CheckedCaller | Response> {
  if (request.url.length > MAX_URL_LENGTH) return refusal(414, 'The address is too long.');
  const caller = await callerOf(settings, request, native);
  if (!caller || caller.level === 'anonymous') return refusal(401, 'Sign in to use this page.');
  // Past any cache or standby, so that a membership which was ended a moment ago no longer lets anyone in.
  const held = await settings.acl.primary.authoritiesOf(caller);
  if (held.includes(inspectionOf(settings.acl).adminAuthority)) return caller;
  return refusal(403, 'This page is for administrators.');
}

/** A page on another site can set none of these headers. A request that has no Origin and no Sec-Fetch-Site fails. */
function isFromOwnPage({ headers, url }: Request): boolean {
  const [site, origin] = [headers.get('sec-fetch-site'), headers.get('origin')];
  if (site !== null && site !== 'same-origin') return false;
  if (origin === null) return site !== null;
  const own = new URL(url);
  const forwarded = (name: string): string | undefined => headers.get(`x-forwarded-${name}`)?.split(',')[0]?.trim();
  // Where a proxy ends TLS and does not say so, the browser's word that the origin is the same settles the scheme.
  const schemes = site ? ['http', 'https'] : [forwarded('proto') ?? own.protocol.slice(0, -1)];
  const hosts = [own.host, forwarded('host') ?? own.host];
  return schemes.some((scheme) => hosts.some((host) => origin === `${scheme}://${host}`));
}

export async function readForm({ readOnly }: Settings, request: Request): Promise<URLSearchParams | Response> {
  if (readOnly) return refusal(403, 'This console is read-only.');
  if (!isFromOwnPage(request)) {
    return refusal(
      403,
      "A change must come from the console's own page. A proxy has to pass on Host or X-Forwarded-Host.",
    );
  }
  const tooLarge = (): Response => refusal(413, `A form may have at most ${MAX_BODY_BYTES} bytes.`);
  if (Number(request.headers.get('content-length')) > MAX_BODY_BYTES) return tooLarge();
  if (!/^application\/x-www-form-urlencoded\s*(;|$)/i.test(request.headers.get('content-type') ?? '')) {
    return refusal(415, 'A form must be sent as application/x-www-form-urlencoded.');
  }
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > MAX_BODY_BYTES) return tooLarge();
    chunks.push(chunk);
  }
  return new URLSearchParams(Buffer.concat(chunks).toString());
}
