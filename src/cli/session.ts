import { existsSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import { Kysely, PostgresDialect } from 'kysely';
import { type Acl, createAcl } from '../acl/acl.js';
import { openEmbedded } from '../drivers/embedded.js';
import type { AnyKysely } from '../store/connection/handle.js';
import { invalid } from '../support/errors.js';
import { optionalPeer } from '../support/optional-peer.js';
import { show } from '../support/text.js';
import { Output } from './output.js';

export interface GlobalOptions {
  readonly database?: string;
  readonly embedded?: string;
  readonly schema: string;
  readonly json?: boolean;
  readonly author?: string;
  readonly sharedWithSpring?: boolean;
}

export interface Session {
  readonly acl: Acl;
  readonly out: Output;
  readonly author: string | undefined;
}

interface Needs {
  /** Whether an embedded database that does not exist is made. */
  readonly mayCreate?: boolean;
  readonly connections?: number;
}

export function hasDatabase({ database, embedded }: GlobalOptions): boolean {
  return Boolean(database ?? embedded ?? process.env.DATABASE_URL);
}

async function connect(
  { database, embedded }: GlobalOptions,
  { mayCreate, connections = 1 }: Needs,
): Promise<AnyKysely> {
  if (embedded !== undefined) {
    if (mayCreate || existsSync(join(embedded, 'PG_VERSION'))) return openEmbedded(embedded);
    throw invalid(`There is no embedded database in ${show(embedded)}. Check the path, or make one with migrate.`);
  }
  const connectionString = database ?? process.env.DATABASE_URL;
  if (!connectionString)
    throw invalid('There is no database to connect to. Pass --database URL or --embedded DIR, or set DATABASE_URL.');
  if (!/^(postgres(ql)?:\/\/|socket:|\/)/.test(connectionString)) {
    throw invalid('The database URL must look like postgres://user@host:5432/database.');
  }
  const { default: pg } = await optionalPeer(import('pg'), 'pg', 'kysely-acl');
  const pool = new pg.Pool({
    connectionString,
    max: connections,
    connectionTimeoutMillis: 10_000,
    application_name: 'kysely-acl',
  });
  // A lost connection also fails the statement that is running, and is reported there.
  pool.on('error', () => undefined).on('connect', (client) => client.on('error', () => undefined));
  return new Kysely({ dialect: new PostgresDialect({ pool }) });
}

function systemUser(): string | undefined {
  try {
    return userInfo().username;
  } catch {
    return undefined;
  }
}

/** Connects, does the work, and disconnects. The semantics and permissions come from the database. */
export async function inSession(
  command: Command,
  work: (session: Session) => Promise<void>,
  needs: Needs = {},
): Promise<void> {
  const options = command.optsWithGlobals<GlobalOptions>();
  const { schema, sharedWithSpring, author = systemUser() } = options;
  const out = new Output(options.json === true);
  const db = await connect(options, needs);
  try {
    await work({ acl: createAcl<string>({ db, schema, author, sharedWithSpring }), out, author });
  } finally {
    out.clearProgress();
    await db.destroy();
  }
}

/** Makes a write, and then says so. */
export function change(command: Command, message: string, write: (acl: Acl) => Promise<unknown>): Promise<void> {
  return inSession(command, async ({ acl, out }) => {
    await write(acl);
    await out.result({ ok: true, message }, () => out.line(message));
  });
}

/** Adds a command whose help ends with examples. */
export function addCommand(parent: Command, usage: string, description: string, ...examples: string[]): Command {
  const help = examples.map((example) => `  kysely-acl ${example}`).join('\n');
  return parent.command(usage).description(description).addHelpText('after', `\nExamples:\n${help}`);
}

export const AS_AUTHORITY = ['-a, --authority', 'the name is an authority, not a principal'] as const;
export const ANY = ['--any', 'any one of several permissions will do; by default all are needed'] as const;
