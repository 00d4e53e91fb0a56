// Every response has these, whatever its status. The pages have no scripts at all.
const SAFE_HEADERS = {
  'content-security-policy':
    "default-src 'none'; style-src 'self'; img-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'",
  'x-frame-options': 'DENY',
  'x-content-type-options': 'nosniff',
  'cross-origin-resource-policy': 'same-origin',
  // Not no-referrer, under which a browser would send "Origin: null" with our own forms.
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

export function respond(status: number, type: string, body: string, headers: Record<string, string> = {}): Response {
  return new Response(body, {
    status,
    headers: { ...SAFE_HEADERS, 'content-type': `${type}; charset=utf-8`, ...headers },
  });
}

/** An answer in plain text, which says nothing about the ACLs. */
export function refusal(status: number, reason: string, headers?: Record<string, string>): Response {
  return respond(status, 'text/plain', `${reason}\n`, headers);
}

export function seeOther(location: string): Response {
  return respond(303, 'text/plain', '', { location });
}
