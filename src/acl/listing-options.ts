import { type Expression, isExpression, sql } from 'kysely';
import { z } from 'zod';
import type { Catalog } from '../model/catalog.js';
import { ID_TYPES, type IdType } from '../model/object-identity.js';
import type { ObjectTypes, Target } from '../model/object-types.js';
import { checkSid, type Sid } from '../model/sid.js';
import { asIdentifier } from '../store/connection/schema-name.js';
import type { HistoryRequest } from '../store/history/history.js';
import type { IdColumn } from '../store/listing/listing.js';
import type { WhereRequest } from '../store/listing/where.js';
import { invalid } from '../support/errors.js';
import { parse, storableDate } from '../support/parse.js';
import { checkText, faultOfText, MAX_TEXT_LENGTH, show } from '../support/text.js';
import { type ColumnObject, ForeignColumn, isColumnObject, nameOfTable, type TableObject } from './foreign-column.js';

export interface WhereOptions<Type extends string = string> {
  readonly type: Type;
  /** The column that holds the object's id, such as `'report.id'`, or your library's object for it. A tracked type needs none. */
  readonly column?: string | Expression<unknown> | ColumnObject | undefined;
  /** For a tracked type: the alias that the query gives its table, or the Drizzle table itself. */
  readonly table?: string | TableObject | undefined;
  /** The column's SQL type. It may be left to `types`. */
  readonly idType?: IdType | undefined;
  /** A hint that the statement reads every row that matches, as a count does. It affects only the speed. */
  readonly readsAll?: boolean | undefined;
}

export interface PageOptions {
  /** The `next` of the page before. */
  readonly after?: string | null | undefined;
  /** From 1 to 100,000. The default is 1,000. */
  readonly limit?: number | undefined;
}

const whereSchema = z.strictObject({
  type: z.string(),
  column: z
    .union(
      [
        z.string().regex(/^[^.\0]+(\.[^.\0]+){0,2}$/),
        z.custom<Expression<unknown>>(isExpression),
        z.custom<ColumnObject>(isColumnObject),
      ],
      "expected a column such as 'report.id', or an expression of Kysely, Drizzle, Knex or Prisma",
    )
    .optional(),
  table: z
    .preprocess(nameOfTable, z.string().regex(/^[^.\0]+(\.[^.\0]+)?$/, "expected an alias such as 'd'"))
    .optional(),
  idType: z.enum(ID_TYPES).optional(),
  readsAll: z.boolean().optional(),
});

export const pageSchema = z.strictObject({
  after: z
    .string()
    .refine((cursor) => cursor.length <= 1100 && !cursor.includes('\0'), 'expected the next of an earlier page')
    .nullish()
    .transform((cursor) => cursor || undefined),
  limit: z.int().min(1).max(100_000).default(1000),
});

export interface HistoryFilter<Type extends string = string> extends PageOptions {
  readonly object?: Target<Type> | undefined;
  readonly sid?: Sid | undefined;
  readonly author?: string | undefined;
  /** From this moment on. */
  readonly since?: Date | undefined;
  /** Before this moment. */
  readonly until?: Date | undefined;
}

const historySchema = pageSchema.extend({
  object: z.unknown().optional(),
  sid: z.unknown().optional(),
  author: z.string().optional(),
  since: storableDate.optional(),
  until: storableDate.optional(),
});

export function readHistoryFilter(filter: unknown, types: ObjectTypes): HistoryRequest {
  const { object, sid, author, ...rest } = parse(historySchema, filter, 'filter');
  if (rest.after !== undefined && !/^\d{1,18}$/.test(rest.after))
    throw invalid('filter.after must be the next of an earlier page.');
  return {
    ...rest,
    object: object === undefined ? undefined : types.identify(object, undefined, 'filter.object'),
    sid: sid === undefined ? undefined : checkSid(sid, 'filter.sid'),
    author: author === undefined ? undefined : checkText(author, 'filter.author'),
  };
}

const typedPageSchema = pageSchema.extend({ type: z.string().optional() });

export function readTypedPage(options: unknown): z.output<typeof pageSchema> & { type: string | undefined } {
  const { type, ...page } = parse(typedPageSchema, options, 'options');
  return { ...page, type: type === undefined ? undefined : checkText(type, 'options.type') };
}

export interface ObjectSearch<Type extends string = string> extends PageOptions {
  readonly type?: Type | undefined;
  /** How the id begins, in the same case. */
  readonly idPrefix?: string | undefined;
}

export interface SidSearch extends PageOptions {
  readonly kind: Sid['kind'];
  /** Any part of the name, in any case. */
  readonly text?: string | undefined;
}

const searchText = z
  .string()
  .refine((text) => text === '' || !faultOfText(text), `expected at most ${MAX_TEXT_LENGTH} characters, and no NUL`)
  .default('');

export const objectSearchSchema = pageSchema.extend({
  type: z
    .string()
    .refine((type) => !faultOfText(type), 'expected the name of a type')
    .optional(),
  idPrefix: searchText,
});
export const sidSearchSchema = pageSchema.extend({ kind: z.enum(['principal', 'authority']), text: searchText });

export function readWhereOptions(options: unknown, types: ObjectTypes): Omit<WhereRequest, 'caller' | 'permission'> {
  const parsed = parse(whereSchema, options, 'options');
  return { type: parsed.type, readsAll: parsed.readsAll, column: readColumn(parsed, types) };
}

function readColumn(
  { type, column, table, idType: given }: z.output<typeof whereSchema>,
  types: ObjectTypes,
): WhereRequest['column'] {
  const idType = types.idTypeOf(checkText(type, 'options.type'));
  if (column === undefined) return (catalog) => trackedColumn(catalog, type, table);
  if (table !== undefined) throw invalid('options has both column and table. Put the alias in the column.');

  const { idType: own, ...id } = expressionOf(column);
  const known = given ?? idType ?? own;
  if (known) return { ...id, idType: known };
  if (types.hasTable(type)) return (catalog) => ({ ...id, idType: trackedColumn(catalog, type).idType });
  throw invalid(`options.idType is missing. Give it here, or for ${show(type)} in the types option.`);
}

function expressionOf(
  column: string | Expression<unknown> | ColumnObject,
): Omit<IdColumn, 'idType'> & { idType?: IdType | undefined } {
  if (typeof column === 'string') return { expression: sql.ref(column), path: column.split('.') };
  if (isExpression(column)) return { expression: sql`(${column})`, isComputed: true };
  const foreign = new ForeignColumn(column);
  return { expression: sql`(${foreign})`, isComputed: !foreign.isPlain, idType: foreign.idType, path: foreign.path };
}

function trackedColumn(catalog: Catalog, type: string, alias?: string): IdColumn {
  const tracking = catalog.tracked.get(type);
  if (!tracking) {
    throw invalid(
      `options.column is missing, and ${show(type)} is not tracked. Give one, or declare its table and migrate.`,
    );
  }
  // A plugin such as CamelCasePlugin must rewrite the alias, and leave the database's own names alone.
  const table = alias === undefined ? sql.raw(asIdentifier(tracking.name)) : sql.table(alias);
  const columnOf = (name: string): Expression<unknown> => sql`${table}.${sql.raw(asIdentifier(name))}`;
  const parents = tracking.parents.map((parent) => ({ ...parent, expression: columnOf(parent.column) }));
  const row = tracking.state === 'complete' ? { tracking, parents } : undefined;
  const path = [tracking.schema, tracking.name, tracking.id];
  return { expression: columnOf(tracking.id), idType: tracking.idType, row, path };
}
