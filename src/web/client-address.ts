import { isIP } from 'node:net';
import { ipRange } from '../expression/ip-range.js';

/** Finds a request's address: the nearest one that is not a trusted proxy, or none if that is not an address. */
export function clientAddressBehind(
  proxies: readonly string[],
): (peer: string | undefined, forwardedFor: string | undefined) => string | undefined {
  const ranges = proxies.map(ipRange);
  return (peer, forwardedFor) => {
    // Each proxy appends its own peer, so only the end of the list can be believed.
    const hops = forwardedFor?.split(',') ?? [];
    let address = peer;
    while (address && isIP(address)) {
      const current = address;
      if (hops.length === 0 || !ranges.some((contains) => contains(current))) return current;
      address = hops
        .pop()
        ?.trim()
        .replace(/^\[(.*)\](?::\d+)?$|^([\d.]+):\d+$/, '$1$2');
    }
    return undefined;
  };
}
