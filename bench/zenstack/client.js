import { ZenStackClient } from '@zenstackhq/orm';
import { PostgresDialect } from '@zenstackhq/orm/dialects/postgres';
import { PolicyPlugin } from '@zenstackhq/plugin-policy';
import { schema } from './.scratch/schema.ts';

// This is JavaScript, so that the repository's types can be checked without this folder's packages.

export function connect(pool, defaultSchema) {
  const placed = { ...schema, provider: { ...schema.provider, defaultSchema } };
  return new ZenStackClient(placed, { dialect: new PostgresDialect({ pool }) }).$use(new PolicyPlugin());
}
