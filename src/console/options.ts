import { z } from 'zod';
import type { Acl } from '../acl/acl.js';
import type { Caller } from '../model/caller.js';
import type { ObjectIdentity } from '../model/object-identity.js';
import { callback } from '../support/parse.js';

type Eventual<Value> = Value | PromiseLike<Value>;

interface SharedOptions<Custom extends string, Type extends string, Role extends string> {
  readonly acl: Acl<Custom, Type, Role>;
  /** Shows everything, and refuses every change. */
  readonly readOnly?: boolean | undefined;
  /** The titles of the objects on a page, in their order. An object without one is shown by its type and id. */
  readonly label?: ((objects: ObjectIdentity<Type>[]) => Eventual<readonly (string | null | undefined)[]>) | undefined;
  /** The objects whose title matches what was typed into Find. The first 50 are shown. */
  readonly find?: ((text: string) => Eventual<readonly ObjectIdentity<Type>[]>) | undefined;
}

export interface ConsoleOptions<
  Custom extends string = string,
  Type extends string = string,
  Role extends string = string,
  Native = unknown,
> extends SharedOptions<Custom, Type, Role> {
  /** Your authentication. `native` is the framework's own request, if an adapter has mounted the console. */
  readonly caller: (request: Request, native: Native) => Eventual<Caller | null | undefined>;
  /** The path under which it is mounted, such as `'/admin/access'`. By default it is at the root. */
  readonly basePath?: string | undefined;
}

export interface ServeOptions<
  Custom extends string = string,
  Type extends string = string,
  Role extends string = string,
> extends SharedOptions<Custom, Type, Role> {
  /** Whom the history names for a change. */
  readonly author: string;
  /** By default, any free one. */
  readonly port?: number | undefined;
}

const sharedSchema = z.strictObject({
  acl: z.custom<Acl>(),
  readOnly: z.boolean().default(false),
  label: callback<NonNullable<ConsoleOptions['label']>>().optional(),
  find: callback<NonNullable<ConsoleOptions['find']>>().optional(),
});

export const consoleSchema = sharedSchema.extend({
  caller: callback<ConsoleOptions['caller']>(),
  basePath: z
    .string()
    .regex(/^(\/(?!\.\.?(\/|$))[^/\\?#\p{Cc}]+)*\/?$/u, "expected a path such as '/admin/access'")
    .default('')
    // As it is spelt in a request's URL.
    .transform((path) => new URL(path, 'http://localhost').pathname.replace(/\/$/, '')),
});

export const serveSchema = sharedSchema.extend({ author: z.string(), port: z.int().min(0).max(65_535).default(0) });

export type Settings = z.output<typeof consoleSchema>;
