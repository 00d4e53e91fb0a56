import type { IdType } from '../model/object-identity.js';
import { invalid } from '../support/errors.js';

/** A column or an expression of Drizzle, a `ref` or a `raw` of Knex, or a `Prisma.sql`. */
export type ColumnObject =
  | { getSQL(): unknown }
  | { toSQL(): unknown }
  | { readonly strings: readonly string[]; readonly values: readonly unknown[] };

/** A table of Drizzle, or an alias of one. */
export interface TableObject {
  getSQL(): unknown;
}

type Library = 'Drizzle' | 'Knex' | 'Prisma';

const BRAND = Symbol.for('kysely-acl.foreign-column');

const ID_TYPE_OF_SQL: readonly (readonly [RegExp, IdType])[] = [
  [/^(smallint|integer|smallserial|serial)$/, 'integer'],
  [/^(bigint|bigserial)$/, 'bigint'],
  [/^uuid$/, 'uuid'],
  [/^(text|(var)?char(\(\d+\))?)$/, 'text'],
];

function libraryOf(object: Record<string, unknown>): Library | undefined {
  if (typeof object.getSQL === 'function') return 'Drizzle';
  if (typeof object.toSQL === 'function') return 'Knex';
  return Array.isArray(object.strings) && Array.isArray(object.values) ? 'Prisma' : undefined;
}

export function isColumnObject(value: unknown): value is ColumnObject {
  return libraryOf(Object(value)) !== undefined;
}

/** The name by which a query knows a Drizzle table. */
export function nameOfTable(table: unknown): unknown {
  return Object(table)[Symbol.for('drizzle:Name')] ?? table;
}

function pathOf({ ref, table, name }: Record<string, unknown>): string[] | undefined {
  const names = typeof ref === 'string' ? ref.split('.') : [Object(table)[Symbol.for('drizzle:OriginalName')], name];
  return names.every((each) => typeof each === 'string') ? names : undefined;
}

/**
 * Another library's column. It travels through the condition as a parameter, and that library's adapter puts it back, so
 * that the library itself spells it, with its aliases and its mapping of names.
 */
export class ForeignColumn {
  readonly [BRAND] = true;
  readonly library: Library;
  /** Whether it is a column, as opposed to any expression. */
  readonly isPlain: boolean;
  readonly idType: IdType | undefined;
  /** The names of its table and of itself, if it is a column. */
  readonly path: readonly string[] | undefined;
  readonly #object: ColumnObject;

  constructor(object: ColumnObject) {
    const { ref, getSQLType } = object as { ref?: unknown; getSQLType?(): string };
    const sqlType = getSQLType?.call(object);
    this.library = libraryOf(object as Record<string, unknown>) as Library;
    this.isPlain = sqlType !== undefined || typeof ref === 'string';
    this.idType = ID_TYPE_OF_SQL.find(([pattern]) => pattern.test(sqlType ?? ''))?.[1];
    this.path = pathOf(object as Record<string, unknown>);
    this.#object = object;
  }

  static is(value: unknown): value is ForeignColumn {
    return BRAND in Object(value);
  }

  for(library: Library | undefined): ColumnObject {
    if (library === this.library) return this.#object;
    throw invalid(
      `This condition has a column of ${this.library}. Pass it through to${this.library}, or name the column in text.`,
    );
  }

  // A driver that is about to send it as a value calls one of these.
  toJSON(): unknown {
    return this.for(undefined);
  }

  toString(): unknown {
    return this.for(undefined);
  }
}
