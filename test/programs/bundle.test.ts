import { execFile } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, onTestFinished } from 'vitest';
import { databaseUrl, test } from '../harness/fixtures.js';
import { root } from '../harness/root.js';

const PROGRAM = `
  import { Kysely, PostgresDialect } from 'kysely';
  import { createAcl, objectIdentity, principal } from 'kysely-acl';
  import pg from 'pg';

  const [connectionString, schema] = process.argv.slice(2);
  const db = new Kysely({ dialect: new PostgresDialect({ pool: new pg.Pool({ connectionString }) }) });
  const acl = createAcl({ db, schema });
  acl.migrate().then(async () => {
    await acl.repository.grant(objectIdentity('Report', 1), principal('bo'), 'read');
    console.log(JSON.stringify(await acl.listObjects({ name: 'bo' }, 'Report', 'read')));
    await db.destroy();
  });`;

// pg is CommonJS, and needs this in any ESM bundle.
const REQUIRE = "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);";

test.for(['esm', 'cjs'])(
  'migrate works in a minified %s bundle, far from any other file',
  async (format, { world }) => {
    const home = mkdtempSync(join(tmpdir(), 'kysely-acl-bundle-'));
    onTestFinished(() => rmSync(home, { recursive: true }));
    const outfile = join(home, format === 'esm' ? 'main.mjs' : 'main.cjs');
    const { warnings } = await build({
      stdin: { contents: PROGRAM, resolveDir: root },
      alias: { 'kysely-acl': `${root}src/index.ts` },
      banner: { js: format === 'esm' ? REQUIRE : '' },
      bundle: true,
      minify: true,
      platform: 'node',
      format,
      outfile,
    });
    expect(warnings).toEqual([]);
    const { stdout } = await promisify(execFile)(process.execPath, [outfile, databaseUrl, world.schema], { cwd: home });
    expect(JSON.parse(stdout)).toEqual({ ids: ['1'], next: null });
  },
);

test('the root import loads no adapter, and no optional peer', async () => {
  const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external', metafile: true, write: false };
  const { inputs } = (await build({ ...options, entryPoints: ['src/index.ts'], absWorkingDir: root })).metafile;
  expect(Object.keys(inputs).filter((path) => /^src\/(drivers|web|tokens|csv|cli|console)\//.test(path))).toEqual([]);
  const imported = Object.values(inputs).flatMap(({ imports }) => imports.map(({ path }) => path));
  const packages = new Set(imported.filter((path) => !/^(src\/|\.|node:|<)/.test(path)));
  expect([...packages].sort()).toEqual(['dataloader', 'kysely', 'zod']);
});
