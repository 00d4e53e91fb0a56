import { createHash } from 'node:crypto';
import { createAcl, createSecurity } from 'kysely-acl';
import { fromPrisma, rowSecurity, toPrisma } from 'kysely-acl/prisma';
import { describe, expect, onTestFinished } from 'vitest';
import { ana, BO, bo, databaseUrl, expectCode, range } from '../harness/fixtures.js';
import { manualGrants } from '../harness/roles.js';
import { test as base, doc, driveOptions, makeDrive, SECURED } from '../harness/tracking.js';
import { generatedClient, openPrisma } from './prisma-client.js';

const idsOf = (rows) => rows.map(({ id }) => id).sort();

/** bo owns folder 1, with the even documents. ana owns folder 2, with the odd ones, and lets bo read document 1. */
const test = base.extend({
  app: async ({ world, appRole }, use) => {
    const owners = await makeDrive(world, undefined, SECURED);
    await world.sql(`insert into ~.folder (id, owner) values (1, 'bo'), (2, 'ana');
                     insert into ~.document (id, folder_id) select n, 1 + n % 2 from generate_series(1, 6) n`);
    await owners.repository.setAccess(doc(1), BO, 'viewer');
    const { role } = await appRole();
    await world.sql(manualGrants(world.schema, role, role));

    const plain = openPrisma(
      { connectionString: databaseUrl, options: `-c role=${role} -c search_path=${world.schema}`, max: 4 },
      world.schema,
    );
    const acl = createAcl({ db: fromPrisma(plain), schema: world.schema, ...driveOptions(SECURED) });
    const security = createSecurity({ acl });
    const secure = (client, on = acl) =>
      client.$extends(rowSecurity({ acl: on, caller: () => security.currentCaller() }));
    await use({ plain, prisma: secure(plain), secure, acl, as: (caller, work) => security.runAs(caller, work) });
    await plain.$disconnect();
  },
});

const asSuperuser = (world) => {
  const prisma = openPrisma({ connectionString: databaseUrl, options: `-c search_path=${world.schema}` }, world.schema);
  onTestFinished(() => prisma.$disconnect());
  return prisma;
};

test('toPrisma goes into $queryRaw, Prisma.sql and $executeRaw, and takes a Prisma.sql as its column', async ({
  world,
  app: { acl },
}) => {
  const { Prisma } = generatedClient();
  const prisma = asSuperuser(world);
  for (const options of [{ table: 'd' }, { column: Prisma.sql`d.id + ${0}` }]) {
    const readable = toPrisma(await acl.where(bo, 'read', { type: 'Document', ...options }));
    expect(idsOf(await prisma.$queryRaw`select id from document d where id > ${1} and ${readable} limit ${9}`)).toEqual(
      [2, 4, 6],
    );
    expect(await prisma.$executeRaw(Prisma.sql`update document d set title = ${'x'} where not ${readable}`)).toBe(2);
  }
});

test('a condition that is given to findMany as it is fails, and does not match every row', async ({ world, app }) => {
  const where = await app.acl.where(bo, 'read', { type: 'Document' });
  await expect(asSuperuser(world).document.findMany({ where })).rejects.toThrow(/pass it through toKnex or toPrisma/);
});

test("the ACL's statements pass by the client's extensions", async ({ app: { plain, acl } }) => {
  const extended = plain.$extends({ query: { $allOperations: () => Promise.reject(new Error('intercepted')) } });
  await extended.$transaction((tx) => acl.using(fromPrisma(tx)).repository.setAccess(doc(3), BO, 'viewer'));
  expect(await acl.using(fromPrisma(extended)).hasPermission(bo, doc(3), 'read')).toBe(true);
});

test('where Prisma prepares each statement, new grants add none', async ({ acl, world }) => {
  const statementNameGenerator = ({ sql }) => createHash('md5').update(sql).digest('hex');
  const prisma = openPrisma({ connectionString: databaseUrl, max: 1 }, world.schema, { statementNameGenerator });
  onTestFinished(() => prisma.$disconnect());
  const preparedAfter = async (ids) => {
    for (const id of ids) await acl.using(fromPrisma(prisma)).repository.grant(doc(id), BO, 'read');
    return prisma.$queryRaw`select count(*)::integer from pg_prepared_statements`;
  };
  const [{ count }] = await preparedAfter([1, 2]);
  expect(count).toBeGreaterThan(1);
  expect(await preparedAfter([3, 4, 5])).toEqual([{ count }]);
});

describe('the row security extension', () => {
  test('filters every kind of read by the current caller', async ({ app: { prisma, plain, as } }) => {
    await as(bo, async () => {
      expect(idsOf(await prisma.document.findMany())).toEqual([1, 2, 4, 6]);
      expect(await prisma.document.count()).toBe(4);
      expect(await prisma.document.aggregate({ _sum: { id: true } })).toEqual({ _sum: { id: 13 } });
      expect(await prisma.document.findUnique({ where: { id: 3 } })).toBeNull();
      expect(await prisma.document.findUnique({ where: { id: 1 }, include: { folder: true } })).toMatchObject({
        folderId: 2,
        folder: null,
      });
      const folders = await prisma.folder.findMany({ include: { documents: true, _count: true } });
      expect(folders.map(({ id, documents, _count }) => [id, idsOf(documents), _count])).toEqual([
        [1, [2, 4, 6], { documents: 3 }],
      ]);
      expect(idsOf(await prisma.folder.findUnique({ where: { id: 1 } }).documents())).toEqual([2, 4, 6]);
      expect(idsOf(await prisma.$queryRaw`select id from document where id < ${4}`)).toEqual([1, 2]);
      expect(idsOf(await prisma.$queryRawUnsafe('select id from document where id < $1', 4))).toEqual([1, 2]);
      expect(await plain.document.count()).toBe(0);
    });
  });

  test('keeps concurrent callers apart, even where Prisma would batch their queries', async ({
    app: { prisma, as },
  }) => {
    const callers = range(40).map((n) => (n % 2 ? ana : bo));
    const found = await Promise.all(
      callers.map((caller) => as(caller, () => prisma.document.findUnique({ where: { id: 2 } }))),
    );
    expect(found.map(Boolean)).toEqual(callers.map((caller) => caller === bo));
  });

  test("holds writes to the policies, and leaves Prisma's errors as they are", async ({ app: { prisma, as } }) => {
    await as(bo, async () => {
      expect(await prisma.document.create({ data: { id: 7, folderId: 1, owner: 'bo' } })).toMatchObject({ id: 7 });
      await expect(prisma.document.create({ data: { id: 8, folderId: 2, owner: 'bo' } })).rejects.toThrow(
        /row-level security/,
      );
      await expect(prisma.document.create({ data: { id: 7, folderId: 1, owner: 'bo' } })).rejects.toMatchObject({
        code: 'P2002',
      });
      await expect(prisma.document.update({ where: { id: 1 }, data: { title: 'x' } })).rejects.toMatchObject({
        code: 'P2025',
      });
      expect(await prisma.document.updateMany({ data: { title: 'x' } })).toEqual({ count: 4 });
    });
  });

  test('keeps an interactive transaction whole, with grants, nesting and later extensions in it', async ({ app }) => {
    const { acl, as } = app;
    const prisma = app.prisma.$extends({
      result: { document: { label: { needs: { id: true }, compute: ({ id }) => `#${id}` } } },
    });
    const create = async (tx, id) => {
      await tx.$transaction(async (inner) => Promise.reject(new Error(await inner.document.count()))).catch(() => {});
      expect((await tx.document.create({ data: { id, folderId: 1, owner: 'bo' } })).label).toBe(`#${id}`);
      const repository = acl.using(fromPrisma(tx)).repository.as(bo);
      await expectCode(repository.setAccess(doc(3), BO, 'viewer'), 'ACCESS_DENIED');
      await repository.setAccess(doc(id), { kind: 'principal', name: 'ana' }, 'viewer');
    };
    await as(bo, async () => {
      await prisma.$transaction((tx) => create(tx, 7));
      await expect(
        prisma.$transaction((tx) => create(tx, 8).then(() => Promise.reject(new Error('no')))),
      ).rejects.toThrow('no');
      expect(idsOf(await prisma.document.findMany({ where: { id: { gt: 6 } } }))).toEqual([7]);
    });
    expect(idsOf(await as(ana, () => prisma.document.findMany()))).toEqual([1, 3, 5, 7]);
  });

  test('keeps a batch transaction whole', async ({ app: { prisma, plain, as } }) => {
    const create = (id, folderId) => prisma.document.create({ data: { id, folderId, owner: 'bo' } });
    await as(bo, async () => {
      expect(await prisma.$transaction([create(7, 1), prisma.document.count()])).toMatchObject([{ id: 7 }, 5]);
      await expect(prisma.$transaction([create(8, 1), create(9, 2)])).rejects.toThrow(/row-level security/);
      expect(await prisma.document.count()).toBe(5);
      await expectCode(plain.$transaction([plain.folder.count(), prisma.document.count()]), 'NOT_CONFIGURED');
    });
  });

  test('refuses no caller, a second caller in a transaction, a role that bypasses it, and a table with no policies', async ({
    world,
    app,
  }) => {
    const { prisma, plain, secure, as } = app;
    await expectCode(prisma.document.findMany(), 'AUTHENTICATION_REQUIRED');
    await expectCode(
      prisma.$transaction((tx) => tx.document.findMany()),
      'AUTHENTICATION_REQUIRED',
    );
    for (const asAna of [(tx) => tx.document.count(), (tx) => tx.$transaction((inner) => inner.document.count())]) {
      const asBoth = as(bo, () => prisma.$transaction((tx) => as(ana, () => asAna(tx))));
      await expectCode(asBoth, 'INVALID_ARGUMENT', /only one caller/);
    }

    const bypassing = secure(asSuperuser(world));
    const types = { Note: { table: { name: 'note', rowSecurity: { select: 'read' } } } };
    const early = secure(plain, createAcl({ db: fromPrisma(plain), schema: world.schema, types }));
    await as(bo, async () => {
      await expectCode(bypassing.document.deleteMany(), 'ROW_SECURITY_BYPASSED');
      await expectCode(
        bypassing.$transaction((tx) => tx.document.deleteMany()),
        'ROW_SECURITY_BYPASSED',
      );
      await expectCode(early.document.deleteMany(), 'NOT_MIGRATED', /"Note" has no policies/);
    });
    expect(await world.sql('select count(*)::integer from ~.document')).toEqual([{ count: 6 }]);
  });

  test('stays in force, or refuses, beside extensions that answer, repeat or move a query', async ({ app }) => {
    const { plain, secure, as } = app;
    const hook = (findMany) => ({ query: { document: { findMany } } });
    const twice = hook(async ({ args, query }) => (await query(args)) && query(args));
    const inBatch = (client) =>
      client.$extends(
        hook(async ({ args, query }) => (await client.$transaction([plain.$queryRaw`select 1`, query(args)]))[1]),
      );
    await as(bo, async () => {
      expect(
        await secure(plain)
          .$extends(hook(async () => 'cached'))
          .document.findMany(),
      ).toBe('cached');
      for (const client of [secure(plain).$extends(twice), secure(plain.$extends(twice)), inBatch(secure(plain))]) {
        expect(idsOf(await client.document.findMany())).toEqual([1, 2, 4, 6]);
      }
      await expectCode(secure(inBatch(plain)).document.findMany(), 'NOT_CONFIGURED', /before other extensions/);
    });
  });

  test('lets the ACL itself run on the extended client, with no caller', async ({ world, app: { prisma } }) => {
    const acl = createAcl({ db: fromPrisma(prisma), schema: world.schema, ...driveOptions(SECURED) });
    await acl.repository.setAccess(doc(3), BO, 'viewer');
    expect(await acl.hasPermission(bo, doc(3), 'read')).toBe(true);
  });
});
