#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError, Option } from 'commander';
import { messageOf } from '../support/errors.js';
import { printable } from '../support/text.js';
import { addAccessCommands } from './access-commands.js';
import { addAdminCommands } from './admin-commands.js';
import { addConsoleCommand } from './console-command.js';
import { addMemberCommands } from './member-commands.js';
import { addMigrateCommand } from './migrate-command.js';
import { addReadCommands } from './read-commands.js';
import { addShowCommand } from './show-command.js';
import { addWhoCanCommand } from './who-can-command.js';
import { addWriteCommands } from './write-commands.js';

// 1 means "denied", so nothing else may ever end with it: not a wrong flag, and not a crash.
const FAILED = 2;

/** The library's remedies are written for code. */
const REMEDIES = [
  ['acl.migrate()', 'kysely-acl migrate'],
  ['sharedWithSpring: false to createAcl', '--no-shared-with-spring'],
  ["semantics: 'spring' to createAcl", '--semantics spring'],
  ['migrate({ redefine: true })', 'migrate --redefine'],
  ['migrate({ finishUpgrade: true })', 'migrate --finish-upgrade'],
  ['lockTimeoutMs', '--lock-timeout'],
  ['create(object, { owner })', 'kysely-acl create OBJECT --owner NAME'],
  ['create()', 'kysely-acl create'],
  ['setParent(object, null)', 'kysely-acl set-parent OBJECT none'],
  ['another with setAccess', 'another with set-access'],
  ['Call grant, deny or setAccess', 'Use grant, deny or set-access'],
  ['keep it in objectRoles', 'keep the role'],
  ['in the permissions or objectRoles option', 'with --permission or --role'],
  [/options\.types\[(.*)\]\.ownerHas/, '--owner-has for $1'],
] as const;

const args = process.argv.slice(2);

/** Messages quote their arguments, so a connection string may stand only where it is never quoted. */
function holdsStrayPassword(arg: string, index: number): boolean {
  const isExpected = args[index - 1] === '--database' || arg.startsWith('--database=');
  return !isExpected && /postgres(ql)?:\/\/[^/]*:.*@|\bpassword\s*=/is.test(arg);
}

function fail(message: string): void {
  const line = printable(message.trim().replace(/\s*\n\s*/g, ' '));
  process.stderr.write(`kysely-acl: ${REMEDIES.reduce((text, [code, flag]) => text.replace(code, flag), line)}\n`);
  process.exitCode = FAILED;
}

process.on('uncaughtException', (error) => {
  fail(messageOf(error));
  process.exit();
});
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  // On EPIPE the reader, such as head, has seen enough.
  if (error.code !== 'EPIPE') fail(messageOf(error));
  process.exit();
});

const program = new Command('kysely-acl')
  .description('Inspect and change per-object permissions. An object is written Type:id, and a whole type every(Type).')
  .addOption(new Option('--database <url>', 'a PostgreSQL URL; by default DATABASE_URL').conflicts('embedded'))
  .option('--embedded <directory>', 'use the embedded database in this directory')
  .option('--schema <name>', 'the schema of the ACL tables', 'public')
  .option('--json', 'print JSON')
  .option('--author <name>', 'whom the history names for a change; by default your user name')
  .option(
    '--no-shared-with-spring',
    "allow expiry under 'spring' semantics, since no Spring application uses the tables",
  )
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ outputError: (message) => fail(`${message.replace(/^error: /, '').trim()} (see --help)`) })
  .exitOverride()
  .addHelpText(
    'after',
    '\nExamples:\n  kysely-acl explain ana read Report:42\n  kysely-acl history Report:42\n  kysely-acl help grant',
  );

addReadCommands(program);
addShowCommand(program);
addWhoCanCommand(program);
addAccessCommands(program);
addWriteCommands(program);
addMemberCommands(program);
addMigrateCommand(program);
addAdminCommands(program);
addConsoleCommand(program);

// Only on its own, or a script that checks the name "-V" would take the exit code for a grant.
if (args.length <= 1) program.version(createRequire(import.meta.url)('../../package.json').version);

try {
  if (args.some(holdsStrayPassword)) fail('An argument holds a database password. Pass the URL as --database URL.');
  else await program.parseAsync();
} catch (error) {
  const isCheck = program.args[0] === 'check' && program.args.length > 2;
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 && !isCheck ? 0 : FAILED;
  else fail(messageOf(error));
}
