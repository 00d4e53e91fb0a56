// Makes dist/cjs from the ES modules in dist. The command is left out, since nothing requires it.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, posix } from 'node:path';
import ts from 'typescript';

function write(path: string, text: string): void {
  mkdirSync(dirname(`dist/cjs/${path}`), { recursive: true });
  writeFileSync(`dist/cjs/${path}`, text);
}

// Stock Jest can neither load an ES module nor run import(), so the build reaches three peers through small files that
// hand the job to Node. Each keeps a plain require() for bundlers.
const NODE_REQUIRE = `// Jest replaces Module with a subclass, whose parent is Node's own. Elsewhere this gives undefined.
const nodeRequire = () => Object.getPrototypeOf(require('node:module').Module).createRequire?.(__filename);`;

// Jest gets the first try, so that a project which transforms or mocks the package has one copy of it.
const esmOnly = (name: string): string => `try {
  module.exports = require('${name}');
} catch (error) {
  const load = nodeRequire();
  if (!load) throw error;
  module.exports = load('${name}');
}`;

const runsImport = (name: string): string => `module.exports = nodeRequire()?.('${name}') ?? require('${name}');`;

const PEERS = { kysely: esmOnly, jose: esmOnly, '@electric-sql/pglite': runsImport };
const loaderOf = (name: string): string => `peers/${posix.basename(name)}.js`;

function toCommonJs(path: string, text: string): string {
  // This also turns each import() into a require().
  let code = ts.transpile(text, {
    module: ts.ModuleKind.CommonJS,
    target: ts.ScriptTarget.ES2022,
    esModuleInterop: true,
  });
  for (const name of Object.keys(PEERS)) {
    const loader = `./${posix.relative(posix.dirname(path), loaderOf(name))}`;
    code = code.replaceAll(new RegExp(`require\\(["']${name}["']\\)`, 'g'), `require("${loader}")`);
  }
  return code;
}

for (const found of readdirSync('dist', { recursive: true, encoding: 'utf8' })) {
  const path = found.replaceAll('\\', '/');
  if (/^(cli|cjs)\//.test(path) || !/\.(js|d\.ts)$/.test(path)) continue;
  const text = readFileSync(`dist/${path}`, 'utf8');
  // The declarations are the same text. In a CommonJS folder, they refer to the CommonJS types of Kysely and the others.
  write(path, path.endsWith('.js') ? toCommonJs(path, text) : text);
}
for (const [name, load] of Object.entries(PEERS)) write(loaderOf(name), `${NODE_REQUIRE}\n\n${load(name)}\n`);
write('package.json', '{ "type": "commonjs", "sideEffects": false }\n');
