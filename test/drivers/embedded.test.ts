import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sql } from 'kysely';
import { createAcl, principal } from 'kysely-acl';
import { embeddedTemplate, openEmbedded } from 'kysely-acl/embedded';
import { expect, onTestFinished, vi } from 'vitest';
import { BO, bo, expectCode, range, report, test } from '../harness/fixtures.js';
import { save } from '../harness/manual.js';
import { run } from '../harness/run.js';

test('the embedded database keeps transactions apart, and its directory to one process and across a restart', async () => {
  const home = mkdtempSync(join(tmpdir(), 'kysely-acl-'));
  onTestFinished(() => rmSync(home, { recursive: true }));
  const directory = join(home, 'not', 'there');
  const db = await openEmbedded(directory);
  const acl = createAcl({ db, permissions: { top: 2 ** 31 } });
  await acl.migrate();
  await Promise.all(range(10).map((n) => acl.repository.grant(report(1), principal(`u${n}`), 'top')));

  const trx = await db.startTransaction().execute();
  await acl.using(trx).repository.grant(report(1), BO, 'read');
  const outside = acl.hasPermission(bo, report(1), 'read');
  expect(await acl.using(trx).hasPermission(bo, report(1), 'read')).toBe(true);
  await trx.rollback().execute();
  expect(await outside).toBe(false);

  // The second ends without closing the database, as a crash would.
  const other = save(
    'other-process',
    `import { openEmbedded } from 'kysely-acl/embedded';
    console.log(await openEmbedded(${JSON.stringify(directory)}).then(() => 'opened', String));
    process.exit();`,
  );
  expect(await run(other)).toContain(`Process ${process.pid} has the embedded database`);
  await db.destroy();
  expect(await run(other)).toBe('opened\n');

  const reopened = await openEmbedded(directory);
  expect(await createAcl({ db: reopened }).filter({ name: 'u10' }, [1, 2], 'top', { type: 'Report' })).toEqual([1]);
  await reopened.destroy();
});

const rowsOf = async (db, text) => (await sql.raw(text).execute(db)).rows;

async function opened(open) {
  const db = await open();
  onTestFinished(() => db.destroy());
  return db;
}

test('databases in memory share nothing, whether they are opened together or one after another', async () => {
  const [first, second] = await Promise.all([opened(openEmbedded), opened(openEmbedded)]);
  for (const db of [first, second]) {
    await createAcl({ db }).migrate();
    await rowsOf(db, 'create role visitor');
    await rowsOf(db, 'checkpoint');
  }
  await createAcl({ db: first }).repository.grant(report(1), BO, 'read');
  expect(await createAcl({ db: second }).hasPermission(bo, report(1), 'read')).toBe(false);
  const later = await opened(openEmbedded);
  await expectCode(createAcl({ db: later }).hasPermission(bo, report(1), 'read'), 'NOT_MIGRATED');
  await rowsOf(later, 'create role visitor');
});

test('a template is prepared once, and each copy starts from what that left', async () => {
  const types = { Report: { table: { name: 'report', id: 'id', owner: 'owner' }, ownerHas: ['read'] } };
  const prepare = vi.fn(async (db) => {
    await rowsOf(db, 'create table report (id serial primary key, owner text not null)');
    await createAcl({ db, types }).migrate();
    await rowsOf(db, "insert into report (owner) values ('bo')");
  });
  const open = embeddedTemplate(prepare);
  const addAndList = async (db) => {
    await rowsOf(db, "insert into report (owner) values ('bo')");
    await rowsOf(db, 'checkpoint');
    return createAcl({ db, types }).filter(bo, range(40), 'read', { type: 'Report' });
  };
  for (const db of await Promise.all([opened(open), opened(open)])) expect(await addAndList(db)).toEqual([1, 2]);
  expect(await addAndList(await opened(open))).toEqual([1, 2]);
  expect(prepare).toHaveBeenCalledOnce();
});

test('a template that could not be prepared opens nothing', async () => {
  const failing = embeddedTemplate((db) => rowsOf(db, 'select * from missing'));
  for (const _ of range(2)) await expect(failing()).rejects.toThrow(/"missing" does not exist/);
  await expectCode(embeddedTemplate((db) => db.destroy())(), 'INVALID_ARGUMENT', /destroyed/);
  await expectCode(embeddedTemplate((db) => db.startTransaction().execute())(), 'INVALID_ARGUMENT', /transaction open/);
  expect(() => embeddedTemplate('schema.sql')).toThrow(/must be a function/);
});

test('a database that is destroyed gives its memory back', async () => {
  const program = `
    import { setTimeout as sleep } from 'node:timers/promises';
    import { createAcl } from 'kysely-acl';
    import { openEmbedded } from 'kysely-acl/embedded';
    import { PGlite } from '@electric-sql/pglite';

    const [create, memories] = [PGlite.create, []];
    PGlite.create = async (options) => {
      const pglite = await create(options);
      memories.push(new WeakRef(pglite.Module));
      return pglite;
    };
    const held = () => memories.filter((memory) => memory.deref()).length;
    for (let round = 0; round < 6; round++) {
      const db = await openEmbedded();
      await createAcl({ db, cache: true }).migrate();
      await db.destroy();
    }
    for (let tries = 0; tries < 50 && held() > 2; tries++) await sleep(100).then(() => gc());
    console.log(memories.length >= 6, held() <= 2);`;
  expect(await run(save('embedded-memory', program), { NODE_OPTIONS: '--expose-gc' })).toBe('true true\n');
});
