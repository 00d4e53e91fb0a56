import { fork } from 'node:child_process';
import { once } from 'node:events';

/** Starts relay.ts in a process of its own, so that its waiting holds up nothing here. Gives the address to use. */
export async function startDelay(url: string, delayMs: number): Promise<{ url: string; stop(): void }> {
  const address = new URL(url);
  const relay = fork(new URL('relay.ts', import.meta.url), [address.hostname, address.port || '5432', `${delayMs}`]);
  const [port] = await Promise.race([once(relay, 'message'), once(relay, 'exit').then(() => [])]);
  if (!port) throw new Error('The relay did not start.');
  address.host = `127.0.0.1:${port}`;
  return { url: address.href, stop: () => relay.kill() };
}
