import { type AddressInfo, connect, createServer, type Socket } from 'node:net';

// A TCP relay on loopback that holds back everything for a while, in each direction. delay.ts runs it.

const [host, port, delayMs] = [process.argv[2], Number(process.argv[3]), Number(process.argv[4])];

/** Timers count whole milliseconds, so the relay sleeps instead, and this often wakes to see what has arrived. */
const NAP_MS = 0.25;
const neverNotified = new Int32Array(new SharedArrayBuffer(4));

const queue: { due: number; deliver(): void }[] = [];

function pump(): void {
  Atomics.wait(neverNotified, 0, 0, Math.min(NAP_MS, (queue[0]?.due ?? 0) - performance.now()));
  while (queue[0] && queue[0].due <= performance.now()) queue.shift()?.deliver();
  if (queue.length > 0) setImmediate(pump);
}

function later(deliver: () => void): void {
  if (queue.push({ due: performance.now() + delayMs, deliver }) === 1) setImmediate(pump);
}

function forward(from: Socket, to: Socket): void {
  from.on('data', (data) => later(() => to.write(data)));
  from.on('close', () => later(() => to.end()));
  from.on('error', () => undefined);
}

const relay = createServer({ noDelay: true }, (client) => {
  const server = connect({ host, port, noDelay: true });
  forward(client, server);
  forward(server, client);
}).listen(0, '127.0.0.1', () => process.send?.((relay.address() as AddressInfo).port));

process.on('disconnect', () => process.exit());
