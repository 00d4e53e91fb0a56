// The entry points are listed once, under `paths` in tsconfig.json. This writes the fields of package.json that follow
// from that list. With --check, it fails if they would change.
import { readFileSync, writeFileSync } from 'node:fs';
import tsconfig from '../tsconfig.json' with { type: 'json' };

const entries = Object.entries(tsconfig.compilerOptions.paths).map(([name, [source = '']]) => ({
  subpath: name.replace('kysely-acl', '.'),
  file: source.replace(/^\.\/src\/|\.ts$/g, ''),
}));

const conditionsOf = (file: string) => ({
  // Node can require an ES module, so it loads one copy for both `import` and `require`.
  'module-sync': `./dist/${file}.js`,
  // For Jest, for bundlers, and for the types of a CommonJS project. TypeScript finds each .d.ts beside its .js.
  require: `./dist/cjs/${file}.js`,
  default: `./dist/${file}.js`,
});

const before = JSON.parse(readFileSync('package.json', 'utf8'));
const after = {
  ...before,
  exports: {
    ...Object.fromEntries(entries.map(({ subpath, file }) => [subpath, conditionsOf(file)])),
    './package.json': './package.json',
  },
  // Under `module: commonjs`, TypeScript 5 does not read `exports`.
  typesVersions: {
    '*': Object.fromEntries(
      entries
        .filter(({ subpath }) => subpath !== '.')
        .map(({ subpath, file }) => [subpath.slice(2), [`./dist/cjs/${file}.d.ts`]]),
    ),
  },
};

if (JSON.stringify(after) !== JSON.stringify(before)) {
  if (process.argv.includes('--check')) {
    console.error('The entry points of package.json differ from the paths in tsconfig.json. Run: npm run format');
    process.exitCode = 1;
  } else {
    writeFileSync('package.json', `${JSON.stringify(after, undefined, 2)}\n`);
  }
}
