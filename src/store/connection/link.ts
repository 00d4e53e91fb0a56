// What the store needs of a database library. Kysely's link is beside this file, and the others are in src/drivers.

/** Runs one statement, and gives its rows. Each parameter is text, a number, a boolean or null. */
export type Send = (sql: string, parameters?: readonly unknown[]) => Promise<readonly unknown[]>;

/** Runs work all or nothing, on one connection. It may be called again after a failure. */
export type Attempt = <Result>(work: (send: Send) => Promise<Result>) => Promise<Result>;

/** What a write runs on. */
export interface Connection {
  readonly send: Send;
  /**
   * In a transaction of its own. That is READ COMMITTED whatever the default is: each write locks first, and must then
   * see what was committed meanwhile.
   */
  readonly inOwnTransaction: Attempt;
  /** Under savepoints of the caller's transaction. The caller's statements wait, so that a rollback cannot undo one. */
  join<Result>(use: (attempt: Attempt) => Promise<Result>): Promise<Result>;
}

/** Lends a connection to `use`, and to nobody else meanwhile. */
export type Lend = <Result>(use: (connection: Connection) => Promise<Result>) => Promise<Result>;

export interface Link {
  /** Whether the library calls this a transaction. If not, it may still be in one that was begun in SQL. */
  readonly isTransaction: boolean;
  /** What the links that come from one pool have in common, where the library shows that. */
  readonly origin?: object;
  /** Whether it may keep a prepared statement for each text that it is sent. No text may then hold a write's values. */
  readonly mayPrepare?: boolean;
  /** The schema that the handle itself names. */
  tenant?(): string | undefined;
  /** Whether the transaction is known to be over. Its connection may serve someone else by now. */
  hasEnded?(): boolean;
  forReading<Result>(use: (send: Send) => Promise<Result>): Promise<Result>;
  readonly forWriting: Lend;
}

/** For a library that lends a connection in the same way to a read as to a write. */
export function linkThrough(lend: Lend, isTransaction = false): Link {
  return { isTransaction, forWriting: lend, forReading: (use) => lend(({ send }) => use(send)) };
}
