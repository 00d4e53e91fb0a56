import type { JWTVerifyGetKey } from 'jose';
import { AclError, messageOf } from '../support/errors.js';
import type { KeyServer } from './jwt-keys.js';
import type { Jose } from './load-jose.js';

/**
 * Finds a token's key among those that a server publishes. This decides when to fetch, because jose's own cooldown
 * starts only after a success: a failing server would get one request for each token.
 */
export function keysFrom(jose: Jose, server: KeyServer): JWTVerifyGetKey {
  const { url, cooldownMs, maxAgeMs, timeoutMs } = server;
  const { JWKSNoMatchingKey, JWKSMultipleMatchingKeys } = jose.errors;
  const keys = jose.createRemoteJWKSet(url, {
    cooldownDuration: Infinity,
    cacheMaxAge: Infinity,
    timeoutDuration: timeoutMs,
    // Our own fetch: under Jest, jose is loaded outside the sandbox, where a test's mock does not reach.
    [jose.customFetch]: (...request) => fetch(...request),
  });
  let freshUntil = -Infinity;
  let nextFetchAt = -Infinity;
  let lastFetch: Promise<void> | undefined;

  async function fetchKeys(): Promise<void> {
    nextFetchAt = Infinity;
    try {
      await keys.reload();
      freshUntil = Date.now() + maxAgeMs;
      nextFetchAt = Date.now() + Math.min(cooldownMs, maxAgeMs);
    } catch (error) {
      nextFetchAt = Date.now() + cooldownMs;
      throw error;
    }
  }

  /** Until another fetch is due, every token shares the outcome of the last one. */
  function refresh(): Promise<void> | undefined {
    if (Date.now() >= nextFetchAt) lastFetch = fetchKeys();
    return lastFetch;
  }

  return async (header, token) => {
    try {
      if (Date.now() >= freshUntil) await refresh();
      return await keys(header, token).catch(async (error: unknown) => {
        if (!(error instanceof JWKSNoMatchingKey)) throw error;
        await refresh();
        return keys(header, token);
      });
    } catch (cause) {
      if (cause instanceof JWKSNoMatchingKey || cause instanceof JWKSMultipleMatchingKeys) throw cause;
      const message = `The keys at ${url.origin} could not be had: ${messageOf(cause)}. Try again.`;
      throw new AclError('KEY_SERVER_ERROR', message, { cause });
    }
  };
}
