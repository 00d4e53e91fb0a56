import { z } from 'zod';
import { Catalog } from '../../model/catalog.js';
import { mergeSharing, recordedSharingShape, sharingDiffers } from '../../model/recorded-roles.js';
import {
  addsPermissions,
  type DeclaredSettings,
  mergeSettings,
  permissionsSchema,
  type Settings,
  semanticsSchema,
} from '../../model/settings.js';
import { trackingDifferences, trackingSchema } from '../../model/tracking.js';
import { AclError } from '../../support/errors.js';
import { parse } from '../../support/parse.js';
import { printable, show, unicodeEscape } from '../../support/text.js';
import { warn } from '../../support/warn.js';
import { notMigrated, parsing } from '../connection/database-error.js';
import type { Session } from '../connection/session.js';
import { FIRST_SCHEMA_VERSION, SCHEMA_VERSION, schemaTooNew, type Versions } from './versions.js';

/**
 * The one row of acl_settings. `version` is the oldest allowed, since release 1.0.0 refuses to run when that field is
 * above its own. It writes neither `installed` nor `ready`.
 */
const recordedSchema = z.object({
  version: z.int(),
  installed: z.int().default(FIRST_SCHEMA_VERSION),
  ready: z.int().default(FIRST_SCHEMA_VERSION),
  redefinitions: z.int(),
  semantics: semanticsSchema,
  permissions: permissionsSchema,
  ...recordedSharingShape,
  tracked: z.record(z.string(), trackingSchema).optional(),
});

type Fields = Omit<z.output<typeof recordedSchema>, keyof Settings> & Settings;

export type RecordedSettings = Omit<Fields, 'version'> & Versions;

/** The text of `acl_settings.value`, if there is a row. */
type SettingsJson = string | null | undefined;

export function parseRecorded(json: SettingsJson, schema: string): RecordedSettings {
  const value: unknown = json && parsing(() => JSON.parse(json));
  if (!value) throw notMigrated(schema);
  // Before the rest, whose form a newer release may have changed.
  const { version = 0 } = value as Partial<Fields>;
  if (version > SCHEMA_VERSION) throw schemaTooNew(schema, version);
  const { version: oldestAllowed, ...rest } = parse(recordedSchema, value, 'acl_settings.value');
  if (oldestAllowed < FIRST_SCHEMA_VERSION) throw notMigrated(schema);
  return { oldestAllowed, ...rest };
}

export async function selectSettings(session: Session, lock: '' | 'for update' = ''): Promise<SettingsJson> {
  return (await session.query(`select value::text from ${session.schema}.acl_settings ${lock}`))[0];
}

export async function readRecorded(session: Session, lock: '' | 'for update' = ''): Promise<RecordedSettings> {
  return parseRecorded(await selectSettings(session, lock), session.schema);
}

/** A type's name may hold anything. The result is also safe in a terminal, a quoted block and a template. */
export function jsonLiteral(json: string): string {
  const plain = printable(json).replace(/\{(?=\w)/g, unicodeEscape);
  return /['\\$]/.test(plain) ? `E'${plain.replace(/['\\$]/g, unicodeEscape)}'` : `'${plain}'`;
}

/** One statement with no parameters, so that it can also be printed. Fields that are left out stay as they are. */
export function saveSettingsSql(schema: string, fields: Partial<Fields>): string {
  return `insert into ${schema}.acl_settings as s (value) values (${jsonLiteral(JSON.stringify(fields))})
on conflict (singleton) do update set value = s.value::jsonb || excluded.value::jsonb`;
}

/**
 * Squares what the program declares with what the database records. Every load brings the recorded settings along,
 * so a process that is running when they are redefined never decides by the old ones.
 */
export class CatalogSource {
  readonly declared: DeclaredSettings;
  readonly #schema: string;
  readonly #warnedOf = new Set<string>();
  #last: { json: SettingsJson; catalog: Catalog; unrecorded: boolean } | undefined;

  constructor(declared: DeclaredSettings, schema: string) {
    this.declared = declared;
    this.#schema = schema;
  }

  /** The catalog last seen, for work that will check it again. */
  get last(): Catalog | undefined {
    return this.#last?.catalog;
  }

  /** Whether the settings last seen lack a permission or role that the next write has to record. */
  get hasUnrecorded(): boolean {
    return this.#last?.unrecorded ?? false;
  }

  /** The same object for as long as the settings stay the same. */
  from(json: SettingsJson): Catalog {
    if (this.#last && this.#last.json === json) return this.#last.catalog;
    const recorded = parseRecorded(json, this.#schema);
    if (recorded.ready < SCHEMA_VERSION) throw notMigrated(this.#schema);
    const merged = mergeSettings(recorded, this.declared);
    this.#compareSharing(recorded, merged);
    this.#compareTracking(recorded);
    const { oldestAllowed, redefinitions, tracked } = recorded;
    const catalog = new Catalog(merged.semantics, merged.permissions, redefinitions, {
      ...merged,
      oldestAllowed,
      tracked,
    });
    this.#last = { json, catalog, unrecorded: addsPermissions(merged, recorded) || sharingDiffers(merged, recorded) };
    return catalog;
  }

  #compareSharing(recorded: Settings, merged: Settings): void {
    // SQL knows only what is recorded, so listings would differ from checks.
    const unrecorded = Object.keys(merged.ownerHas ?? {}).find((type) => !Object.hasOwn(recorded.ownerHas ?? {}, type));
    if (unrecorded !== undefined) {
      throw new AclError('NOT_MIGRATED', `The ownerHas of ${show(unrecorded)} is not recorded yet. Run acl.migrate().`);
    }
    const outdated = mergeSharing(recorded, this.declared).outdated.filter((each) => !this.#warnedOf.has(each));
    if (outdated.length === 0) return;
    for (const each of outdated) this.#warnedOf.add(each);
    warn(
      `The database has redefined the ${printable(outdated.join(' and the '))} since this program was written, and the ` +
        'program goes by the recorded definition. Update its options.',
    );
  }

  #compareTracking(recorded: RecordedSettings): void {
    for (const { key, type } of trackingDifferences(recorded, this.declared)) {
      // The policies of a table that is being adopted are still to come.
      if (this.#warnedOf.has(key) || recorded.tracked?.[type]?.state === 'adopting') continue;
      this.#warnedOf.add(key);
      warn(
        `This program defines the ${printable(key)} otherwise than the database records, and goes by the record. ` +
          'Update the option, or record it with acl.migrate(), which takes { redefine: true } to replace a definition.',
      );
    }
  }

  async read(session: Session): Promise<Catalog> {
    return this.from(await selectSettings(session));
  }

  /** Also records new permissions and roles, so that no other program can give another meaning to what is stored. */
  async forWriting(session: Session, json: SettingsJson): Promise<Catalog> {
    const catalog = this.from(json);
    if (this.hasUnrecorded) {
      const recorded = await readRecorded(session, 'for update');
      await session.query(saveSettingsSql(session.schema, mergeSettings(recorded, this.declared)));
    }
    return catalog;
  }
}
