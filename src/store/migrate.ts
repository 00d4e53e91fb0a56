import { readFile } from 'node:fs/promises';
import { AclError } from '../model/errors.js';
import {
  addsPermissions,
  changesMeaning,
  type DeclaredSettings,
  mergeSettings,
  type Settings,
} from '../model/settings.js';
import { type Database, queryRow, type Session } from './database.js';
import { asIdentifier, asLiteral } from './schema-name.js';
import { MIGRATIONS, parseRecorded, saveSettings, selectSettings } from './settings.js';

export interface MigrateOptions {
  /** Records this program's `semantics` and `permissions` over others. Stored entries may change their meaning. */
  readonly redefine?: boolean | undefined;
}

export async function migrate(database: Database, declared: DeclaredSettings, options: MigrateOptions): Promise<void> {
  const { schema, schemaName } = database;
  await database.atomically(async (session) => {
    // A lock that ends with the transaction, so that it works through PgBouncer.
    await session.query('select pg_advisory_xact_lock(hashtextextended($1, 0))::text', [`kysely-acl ${schemaName}`]);
    const tables = await tablesIn(session, schemaName);
    const recorded = tables?.includes('acl_settings')
      ? parseRecorded(await selectSettings(session, 'for update'), schema)
      : undefined;
    if (!recorded && !declared.semantics && tables?.includes('acl_object_identity')) await requireNoAcls(session);

    const current: Settings = recorded ?? { semantics: declared.semantics ?? 'bitwise', permissions: {} };
    const settings = options.redefine
      ? { semantics: declared.semantics ?? current.semantics, permissions: declared.permissions ?? current.permissions }
      : mergeSettings(current, declared);

    if (!tables) await session.query(`create schema ${schema}`);
    const pending = MIGRATIONS.slice(recorded?.version ?? 0);
    for (const file of pending) await session.query(await migrationSql(file, schemaName));
    const redefined = changesMeaning(settings, current);
    if (pending.length > 0 || redefined || addsPermissions(settings, current)) {
      await saveSettings(session, settings, (recorded?.redefinitions ?? 0) + Number(redefined));
    }
  });
}

/** The ACL tables in the schema, or nothing if there is no such schema. */
async function tablesIn(session: Session, schemaName: string): Promise<string[] | undefined> {
  const rows = await session.query<{ name: string }>(
    `select c.relname::text as name
     from pg_namespace n
     left join pg_class c on c.relnamespace = n.oid and c.relname in ('acl_settings', 'acl_object_identity')
     where n.nspname = $1`,
    [schemaName],
  );
  return rows.length === 0 ? undefined : rows.map(({ name }) => name);
}

async function requireNoAcls(session: Session): Promise<void> {
  const { used } = await queryRow<{ used: boolean }>(
    session,
    `select exists (select from ${session.schema}.acl_object_identity)
         or exists (select from ${session.schema}.acl_sid)
         or exists (select from ${session.schema}.acl_class) as used`,
  );
  if (!used) return;
  throw new AclError(
    'SEMANTICS_REQUIRED',
    `Schema ${session.schema} holds ACLs that another program wrote. Pass semantics: 'spring' to createAcl to keep ` +
      "their meaning, or 'bitwise' to read them by the default rule.",
  );
}

/** A file as one statement, since not every driver takes several at once. */
async function migrationSql(file: string, schemaName: string): Promise<string> {
  const template = await readFile(new URL(`../../migrations/${file}`, import.meta.url), 'utf8');
  const sql = template
    .replaceAll('{schema}', asIdentifier(schemaName))
    .replaceAll('{schema_name}', asLiteral(schemaName));
  return `do $migration$ begin execute $file$\n${sql}$file$; end $migration$`;
}
