import { isConnectionLost, transactionEnded } from '../../store/connection/database-error.js';

// Version 3 of postgres.js goes on sending a transaction's statements after its end. Each is then committed by itself, or
// with whichever transaction has the connection next. This guards against that, through the driver's internals.

export interface Query extends PromiseLike<unknown[]> {
  readonly strings: readonly string[];
  /** Set once it has been sent. */
  readonly state: unknown;
  handler(query: Query): unknown;
  execute(): Query;
  values(): PromiseLike<unknown[]>;
}

interface Socket {
  execute(query: Query): unknown;
}

export type Unsafe = (
  text: string,
  parameters?: readonly unknown[],
  options?: { onexecute(socket: Socket): boolean },
) => Query;

const ENDING = /^(commit|rollback|prepare transaction)/;

/**
 * Runs `work` only if the transaction is still open, and has its commit or rollback wait. The statements of `work` go
 * straight to the connection, which also keeps their failure from dooming the transaction.
 */
export async function beforeTheEnd<Result>(unsafe: Unsafe, work: (direct: Unsafe) => Promise<Result>): Promise<Result> {
  const seen: { socket?: Socket } = {};
  // Returning false marks the connection as full. The second statement then goes into this transaction's own queue, from
  // which the driver takes it only if the transaction still has the connection.
  const onexecute = (socket: Socket): boolean => {
    seen.socket = socket;
    return false;
  };
  const [first, second] = [unsafe('select', [], { onexecute }).execute(), unsafe('select').execute()];
  await first;
  if (!second.state) throw transactionEnded();
  const { socket } = seen;
  // The driver skips `onexecute` while the connection is congested.
  if (!socket) return beforeTheEnd(unsafe, work);

  const { execute } = socket;
  const waiting: Query[] = [];
  let lost: unknown;
  socket.execute = (query) => (ENDING.test(query.strings[0] ?? '') ? waiting.push(query) : execute(query));
  try {
    await second;
    return await work((text, parameters) => {
      // A statement on a closed connection would end the process.
      if (lost) throw lost;
      const query = Object.assign(unsafe(text, parameters), { handler: execute });
      query.then(undefined, (error: unknown) => {
        if (isConnectionLost(error)) lost = error;
      });
      return query;
    });
  } finally {
    socket.execute = execute;
    if (!lost) for (const query of waiting) execute(query);
  }
}
