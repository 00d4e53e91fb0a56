import { readWhereOptions } from '../../src/acl/listing-options.js';
import { checkCaller } from '../../src/model/caller.js';
import { ObjectTypes } from '../../src/model/object-types.js';
import { Database } from '../../src/store/connection/database.js';
import { listObjects } from '../../src/store/listing/list-objects.js';
import { where } from '../../src/store/listing/where.js';
import { CatalogSource } from '../../src/store/schema/settings.js';

const [AT_ONCE, NEVER] = [-1000, 3_600_000];

/** Every way in which a listing can run. Users cannot choose, so tests reach past the public API. */
export const PLANS = {
  'by ids': { kind: 'ids', hasUuids: true },
  'by ids on the bare column': { kind: 'ids', hasUuids: false },
  'by ids, as a join': { kind: 'ids', hasUuids: true, hasManyPartitions: true, joins: true },
  'row by row': { kind: 'rows', walkMs: NEVER },
  'through a sieve': { kind: 'rows', walkMs: AT_ONCE, sift: { untilMs: NEVER, passingMs: NEVER } },
  'against the whole set': { kind: 'rows', walkMs: AT_ONCE },
  'switching midway': { kind: 'rows', walkMs: 0.2, sift: { untilMs: 3, passingMs: 0.3 } },
};

export function withPlan(world, plan) {
  const database = new Database(world.db, world.schema);
  const store = { database, catalogs: new CatalogSource({}, database.schema), types: new ObjectTypes(), ownWrites: {} };
  return {
    where: (caller, permission, options) =>
      where(store, { caller: checkCaller(caller), permission, plan, ...readWhereOptions(options, store.types) }),
    listObjects: (caller, type, permission, { after, limit }) =>
      listObjects(store, { caller: checkCaller(caller), permission, type, plan, after: after ?? undefined, limit }),
  };
}

/** Follows a cursor to its end, and gives the pages. */
export async function allPages(fetch) {
  const pages = [await fetch(undefined)];
  while (pages.at(-1).next !== null) pages.push(await fetch(pages.at(-1).next));
  return pages;
}
