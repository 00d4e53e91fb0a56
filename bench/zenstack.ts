import { existsSync } from 'node:fs';
import pg from 'pg';
import type { Run } from './data.js';
import type { Row } from './queries.js';

/** What is used of ZenStack's model `Document`. */
export interface ZenStackDocuments {
  findUnique(query: object): Promise<Row | null>;
  findMany(query: object): Promise<Row[]>;
  count(): Promise<number>;
}

interface Client {
  $setAuth(caller: { id: number; sids: number[] }): { document: ZenStackDocuments };
}

const inFolder = (path: string): URL => new URL(`zenstack/${path}`, import.meta.url);

/** Why it cannot be measured, if it cannot. */
export function zenStackObstacle(): string | undefined {
  if (!existsSync(inFolder('node_modules/@zenstackhq/orm'))) {
    return 'it is not installed. Run `npm ci --ignore-scripts && npm run generate` in bench/zenstack, with Node 22';
  }
  if (!existsSync(inFolder('.scratch/schema.ts'))) {
    return 'its schema has not been generated. Run `npm run generate` in bench/zenstack, with Node 22';
  }
  return undefined;
}

/** Gives the documents as a caller with these SIDs sees them. A statement is cancelled after `timeoutMs`. */
export async function openZenStack(run: Run, timeoutMs: number): Promise<(sids: number[]) => ZenStackDocuments> {
  const [{ schema }] = await run.copies('zenstack');
  const { connect }: { connect(pool: pg.Pool, schema: string): Client } = await import(inFolder('client.js').href);
  // The planner overrates its subqueries, and compiling them would take longer than running them.
  const options = `-c jit=off -c statement_timeout=${timeoutMs}`;
  const pool = new pg.Pool({ connectionString: run.url, options, idleTimeoutMillis: 0 });
  run.atEnd(() => pool.end());
  const client = connect(pool, schema);
  return (sids) => client.$setAuth({ id: 0, sids }).document;
}
