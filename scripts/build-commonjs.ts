// Makes dist/cjs from the ES modules in dist. The command is left out, since nothing requires it.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import ts from 'typescript';

function write(path: string, text: string): void {
  mkdirSync(dirname(`dist/cjs/${path}`), { recursive: true });
  writeFileSync(`dist/cjs/${path}`, text);
}

// This also turns each import() into a require(), which Jest can run.
const options = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2022, esModuleInterop: true };

for (const path of readdirSync('dist', { recursive: true, encoding: 'utf8' })) {
  if (/^(cli|cjs)\b/.test(path) || !/\.(js|d\.ts)$/.test(path)) continue;
  const text = readFileSync(`dist/${path}`, 'utf8');
  // The declarations are the same text. In a CommonJS folder, they refer to the CommonJS types of Kysely and the others.
  write(path, path.endsWith('.js') ? ts.transpile(text, options) : text);
}
write('package.json', '{ "type": "commonjs", "sideEffects": false }\n');
