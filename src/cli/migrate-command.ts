import { type Command, InvalidArgumentError, Option } from 'commander';
import {
  type MigrationScript,
  type SchemaAdmin,
  schemaAdminOf,
  scriptForNewSchema,
} from '../acl/internal/schema-admin.js';
import { DEFAULT_ADMIN } from '../acl/options.js';
import type { Semantics } from '../model/permission.js';
import { type DeclaredSettings, permissionsSchema, type Settings } from '../model/settings.js';
import { parse } from '../support/parse.js';
import { show } from '../support/text.js';
import { warn } from '../support/warn.js';
import { countOption } from './arguments.js';
import { Output } from './output.js';
import { addCommand, type GlobalOptions, hasDatabase, inSession, type Session } from './session.js';
import { declaredSharing, hasSharingFlags, type SharingFlags, withSharingFlags } from './sharing-flags.js';
import { declaredTables, requireTablesRecorded, type TableFlag, tableOption } from './table-flags.js';

interface MigrateFlags extends SharingFlags {
  readonly check?: boolean;
  readonly print?: boolean;
  readonly finishUpgrade?: boolean;
  readonly lockTimeout?: number;
  readonly semantics?: Semantics;
  readonly table?: readonly TableFlag[];
  readonly adminAuthority: string;
}

function permissionOption(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const [, name, bit] = /^([^=]+)=(\d+)$/.exec(text) ?? [];
  if (!name || Object.hasOwn(earlier, name))
    throw new InvalidArgumentError('Write each once, as NAME=BIT, such as approve=32.');
  return { ...earlier, [name]: Number(bit) };
}

type Pending = MigrationScript & { readonly isTrackingDue?: boolean };

function printSql(out: Output, { statements, script, isTrackingDue }: Pending): Promise<void> {
  const rest = '-- The triggers, policies and rows of tracked tables cannot be printed. Run migrate for them.';
  const whole = isTrackingDue ? [...(statements.length > 0 ? [script] : []), rest].join('\n\n') : script;
  return out.result({ statements, script: whole }, () => out.verbatim(whole));
}

function printCheck(out: Output, { statements, isTrackingDue }: Pending): Promise<void> {
  const upToDate = statements.length === 0 && !isTrackingDue;
  process.exitCode = upToDate ? 0 : 1;
  return out.result({ upToDate }, () =>
    out.line(upToDate ? 'The schema is up to date.' : 'The schema is not up to date. Run this again without --check.'),
  );
}

/** Someone who forgets --schema during an upgrade would otherwise be told only that all went well. */
async function warnOfSecondSchema(admin: SchemaAdmin): Promise<void> {
  const others = (await admin.recorded()) ? [] : await admin.someSchemas();
  if (others.length === 0) return;
  warn(
    `This makes new, empty ACL tables in schema "public", although there are some in ${others.map(show).join(', ')}. ` +
      'To migrate those, pass --schema NAME.',
  );
}

async function runMigrate(flags: MigrateFlags, command: Command): Promise<void> {
  const { check, print, redefine, finishUpgrade, lockTimeout, semantics, permission } = flags;
  const permissions = permission && parse(permissionsSchema, permission, '--permission');
  const declaredOver = (recorded: Settings | undefined): DeclaredSettings => ({
    semantics,
    permissions,
    ...declaredSharing(flags, recorded),
    ...declaredTables(flags.table ?? [], flags.adminAuthority),
  });
  const globals = command.optsWithGlobals<GlobalOptions>();
  if (print && !hasDatabase(globals)) {
    return printSql(
      new Output(globals.json === true),
      await scriptForNewSchema(globals.schema, declaredOver(undefined)),
    );
  }
  const work = async ({ acl, out }: Session): Promise<void> => {
    const admin = schemaAdminOf(acl);
    const declared = declaredOver(hasSharingFlags(flags) ? await admin.recorded() : undefined);
    const options = { redefine, finishUpgrade };
    if (print || check) return (print ? printSql : printCheck)(out, await admin.script(declared, options));
    if (command.getOptionValueSourceWithGlobals('schema') === 'default') await warnOfSecondSchema(admin);
    const lockTimeoutMs = lockTimeout && lockTimeout * 1000;
    const changed = await admin.migrate(declared, { ...options, lockTimeoutMs, onProgress: out.progress });
    requireTablesRecorded(declared, await admin.recorded());
    await out.result({ upToDate: true, changed }, () => out.line(changed ? 'Migrated.' : 'The schema is up to date.'));
  };
  return inSession(command, work, { mayCreate: !check && !print });
}

export function addMigrateCommand(program: Command): void {
  const command = addCommand(
    program,
    'migrate',
    "create the tables, adopt Spring's, or bring them up to date",
    'migrate --permission approve=32',
    'migrate --role viewer=read --role editor=viewer,write --owner-has Report=editor',
    `migrate --table 'Report={"name":"report","owner":"author"}'`,
    'migrate --semantics spring',
    'migrate --check',
    'migrate --finish-upgrade',
  )
    .addOption(new Option('--check', 'change nothing; exit with 1 if there is something to do').conflicts('print'))
    .option('--print', 'change nothing; print the SQL that would run')
    .addOption(new Option('--semantics <rule>', 'how entries are read').choices(['bitwise', 'spring']))
    .option('--permission <NAME=BIT>', 'record a custom permission; repeatable', permissionOption);
  withSharingFlags(command)
    .addOption(
      new Option('--table <TYPE=JSON>', 'track a table, or with null stop; repeatable')
        .argParser(tableOption)
        .conflicts('print'),
    )
    .option(
      '--admin-authority <name>',
      'who may change any parent or owner under the policies of --table',
      DEFAULT_ADMIN,
    )
    .option(
      '--redefine',
      'replace recorded semantics, permissions, roles or tables, which may change what entries mean',
    )
    .option('--finish-upgrade', 'lock older releases out for good, which allows the features that they would misread')
    .option('--lock-timeout <seconds>', 'how long to keep trying for a lock (default: 15)', countOption)
    .action(runMigrate);
}
