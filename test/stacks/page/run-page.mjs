// Compiles and runs the program of page.md, a copy of a page of the manual: as an ES module, and as CommonJS.
// With an argument, it first changes the program's driver.
import assert from 'node:assert/strict';
import { execSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import pg from 'pg';

const page = readFileSync('page.md', 'utf8');
const blocks = (language) =>
  [...page.matchAll(new RegExp(`^\`\`\`${language}(?: continued)?\\n(.*?)^\`\`\``, 'gms'))]
    .map(([, code]) => code)
    .join('\n');
const shell = (command) => execSync(command, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

const DRIVERS = {
  'postgres-js': [['node-postgres', 'postgres-js']],
  pglite: [
    ['node-postgres', 'pglite'],
    ['process.env.DATABASE_URL as string', `'memory://'`],
    ['$client.end', '$client.close'],
  ],
};
let program = blocks('ts');
for (const [from, to] of process.argv[2] ? DRIVERS[process.argv[2]] : []) {
  assert.ok(program.includes(from), `The page no longer has ${from}.`);
  program = program.replace(from, () => to);
}
const promised = [...program.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line);
assert.notDeepEqual(promised, []);

async function emptyTheDatabase() {
  const client = new pg.Client(process.env.DATABASE_URL);
  await client.connect();
  await client.query(
    'drop schema if exists public, acl cascade; create schema public; grant usage on schema public to public',
  );
  if (program.includes('report_service')) await client.query('drop role if exists report_service');
  await client.end();
}

const imports = program.match(/^import .*\n/gm).join('');
const FORMS = {
  esm: { type: 'module', module: 'nodenext', source: program, flags: [''] },
  // Without require(esm), Node takes the CommonJS build, as Jest and bundlers do. Kysely 0.29 has no such build.
  cjs: {
    type: 'commonjs',
    module: 'commonjs',
    source: `${imports}async function main() {${program.replace(/^import .*\n/gm, '')}}\nmain();`,
    flags: process.version.startsWith('v20.') ? ['', '--no-experimental-require-module'] : [''],
  },
};

for (const [folder, { type, module, source, flags }] of Object.entries(FORMS)) {
  mkdirSync(`${folder}/prisma`, { recursive: true });
  const compilerOptions = {
    module,
    target: 'es2022',
    strict: true,
    skipLibCheck: true,
    esModuleInterop: true,
    outDir: 'out',
  };
  writeFileSync(`${folder}/package.json`, JSON.stringify({ type }));
  writeFileSync(`${folder}/tsconfig.json`, JSON.stringify({ compilerOptions }));
  writeFileSync(`${folder}/main.ts`, source);
  if (blocks('prisma')) {
    writeFileSync(`${folder}/prisma/schema.prisma`, blocks('prisma'));
    // Generating needs no schema engine. Naming any program as that keeps Prisma from downloading one.
    shell(
      `cd ${folder} && CHECKPOINT_DISABLE=1 PRISMA_SCHEMA_ENGINE_BINARY=${process.execPath} ../node_modules/.bin/prisma generate`,
    );
  }
  shell(`npx tsc -p ${folder} >&2`);
  for (const flag of flags) {
    await emptyTheDatabase();
    assert.deepEqual(shell(`node --liftoff-only ${flag} ${folder}/out/main.js`).trimEnd().split('\n'), promised);
  }
}
