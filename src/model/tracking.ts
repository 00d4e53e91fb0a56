import { z } from 'zod';
import { AclError } from '../support/errors.js';
import { printable } from '../support/text.js';
import { ID_TYPES } from './object-identity.js';
import { withFormer } from './recorded-roles.js';

// Squares the tables that a program declares with those that the database records.

/** The permission or role that each SQL command needs. A command that is left out is denied. */
export interface RowSecurity<Name extends string = string> {
  readonly select?: Name | undefined;
  /** Asked of the new row's parent, or of `every(type)` if it has none. */
  readonly insert?: Name | undefined;
  readonly update?: Name | undefined;
  readonly delete?: Name | undefined;
}

export interface ParentColumn<Type extends string = string> {
  readonly type: Type;
  readonly column: string;
}

/** A table whose rows have ACLs that follow their columns. Names are spelt as the database spells them. */
export interface TableOptions<Name extends string = string, Type extends string = string> {
  /** It may have a schema, as in `'app.document'`. */
  readonly name: string;
  /** The default is `'id'`. */
  readonly id?: string | undefined;
  /** Of a list, the first column that is not null counts. */
  readonly parent?: ParentColumn<Type> | readonly ParentColumn<Type>[] | undefined;
  /** A column whose text is a principal's name. */
  readonly owner?: string | undefined;
  /** A boolean column. Null counts as false. */
  readonly inherits?: string | undefined;
  /** `null` says that there is none, which removes the policies. */
  readonly rowSecurity?: RowSecurity<Name> | null | undefined;
}

/** The first schema version with tracked tables. An older release would change their ACLs behind their backs. */
export const TRACKING_SINCE = 7;

export const COMMANDS = ['select', 'insert', 'update', 'delete'] as const;

const name = z.string();
const idType = z.enum(ID_TYPES);

export const trackingSchema = z.object({
  schema: name,
  name,
  id: name,
  idType,
  parents: z.array(z.object({ type: name, column: name, idType })),
  owner: name.optional(),
  inherits: name.optional(),
  /** `admin` is the admin authority, which may change any parent or owner. */
  rowSecurity: z.object({ admin: name }).catchall(name).optional(),
  /** A table is only proposed while ACLs that it already had disagree with it. It then has no triggers. */
  state: z.enum(['proposed', 'adopting', 'complete']),
});

/** A tracked table, as the database records it. */
export type Tracking = Readonly<z.output<typeof trackingSchema>>;

type Policies = RowSecurity & { readonly admin: string };

/** A table that has not been looked up in the catalogue. */
interface DeclaredTable extends Pick<Tracking, 'name' | 'id' | 'owner' | 'inherits'> {
  readonly schema?: string | undefined;
  readonly idType?: Tracking['idType'] | undefined;
  readonly parents: readonly ParentColumn[];
  readonly rowSecurity?: Policies | null | undefined;
}

export interface DeclaredTracking {
  /** By type. `null` says that the type is not tracked. */
  readonly tables?: Readonly<Record<string, DeclaredTable | null>> | undefined;
  /** Every type that the program names, and which may therefore be a parent. */
  readonly typeNames?: readonly string[] | undefined;
}

export interface RecordedTracking {
  readonly tracked?: Readonly<Record<string, Tracking>> | undefined;
  readonly former?: Readonly<Record<string, readonly string[]>> | undefined;
}

type Types = Readonly<
  Record<string, { idType?: Tracking['idType'] | undefined; table?: TableOptions | null | undefined }>
>;

export function resolveTracking(types: Types | undefined, admin: string): DeclaredTracking {
  const tables = Object.entries(types ?? {}).flatMap(([type, { table, idType }]): [string, DeclaredTable | null][] => {
    if (!table) return table === null ? [[type, null]] : [];
    const { id = 'id', parent = [], owner, inherits, rowSecurity } = table;
    const [, schema, name = ''] = /^(?:([^.]+)\.)?(.+)$/s.exec(table.name) ?? [];
    const policies = rowSecurity && { ...rowSecurity, admin };
    return [[type, { schema, name, id, idType, parents: [parent].flat(), owner, inherits, rowSecurity: policies }]];
  });
  return tables.length === 0 ? {} : { tables: Object.fromEntries(tables), typeNames: Object.keys(types ?? {}) };
}

/** The tables that are in force, by type. */
export function trackedIn({ tracked = {} }: RecordedTracking): Map<string, Tracking> {
  return new Map(Object.entries(tracked).filter(([, { state }]) => state !== 'proposed'));
}

const NONE = 'none';

function columnsText(table: DeclaredTable | null | undefined): string {
  if (!table) return NONE;
  const parents = table.parents.map(({ type, column }) => [type, column]);
  return JSON.stringify([table.name, table.id, parents, table.owner, table.inherits]);
}

function policiesText(policies: Policies | null | undefined): string {
  return policies ? JSON.stringify([policies.admin, COMMANDS.map((each) => policies[each]?.toLowerCase())]) : NONE;
}

interface Difference {
  readonly type: string;
  readonly part: 'table' | 'rowSecurity';
  /** For a message, and for the record of former definitions. */
  readonly key: string;
  readonly recorded: string;
  readonly declared: string;
}

/** Where the program's tables differ from the record. What it leaves out is no difference. */
export function trackingDifferences(recorded: RecordedTracking, { tables = {} }: DeclaredTracking): Difference[] {
  const tracked = trackedIn(recorded);
  return Object.entries(tables).flatMap(([type, table]) => {
    const current = tracked.get(type);
    const isElsewhere = current && table?.schema !== undefined && table.schema !== current.schema;
    const parts: [Difference['part'], string, string][] = [
      ['table', columnsText(current), `${columnsText(table)}${isElsewhere ? ' elsewhere' : ''}`],
    ];
    if (table && table.rowSecurity !== undefined) {
      parts.push(['rowSecurity', policiesText(current?.rowSecurity), policiesText(table.rowSecurity)]);
    }
    return parts
      .filter(([, was, now]) => was !== now)
      .map(([part, was, now]) => ({ type, part, key: `${part} of ${type}`, recorded: was, declared: now }));
  });
}

/** A table that should be tracked. Without a `state`, its rows have yet to be adopted. */
export type WantedTable = DeclaredTable & { readonly state?: Tracking['state'] | undefined };

/** The tables that a migration should leave tracked. Throws if the program has a definition that was never recorded. */
export function mergeTracking(
  recorded: RecordedTracking,
  declared: DeclaredTracking,
  redefine: boolean,
): { tables: Map<string, WantedTable>; former: RecordedTracking['former'] } {
  const tables = new Map<string, WantedTable>(Object.entries(recorded.tracked ?? {}));
  let { former } = recorded;
  for (const [type, table] of Object.entries(declared.tables ?? {})) {
    if (table === null && tables.get(type)?.state === 'proposed') tables.delete(type);
  }
  const outdated = new Set<string>();
  for (const { type, part, key, ...text } of trackingDifferences(recorded, declared)) {
    // What is not recorded is added, even if it was once removed: else a table that should be closed would stay open.
    if (redefine) former = withFormer(former, key, text.recorded);
    else if (outdated.has(type) || (text.recorded !== NONE && former?.[key]?.includes(text.declared))) {
      outdated.add(type);
      continue;
    } else if (text.recorded !== NONE) {
      throw new AclError(
        'SETTINGS_CONFLICT',
        `This program defines the ${printable(key)} otherwise than the database records. Correct the option, or ` +
          'change it on purpose with migrate({ redefine: true }).',
      );
    }
    const [table, current] = [declared.tables?.[type], tables.get(type)];
    if (!table) tables.delete(type);
    else if (part === 'rowSecurity') tables.set(type, { ...(current as WantedTable), rowSecurity: table.rowSecurity });
    else {
      const schema = table.schema ?? (current?.name === table.name ? current.schema : undefined);
      tables.set(type, { ...table, schema, rowSecurity: current?.rowSecurity });
    }
  }
  return { tables, former };
}
