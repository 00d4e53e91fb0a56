import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import './scripts/embed-files.js';
import tsconfig from './tsconfig.json' with { type: 'json' };

const sources = Object.entries(tsconfig.compilerOptions.paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(file, import.meta.url)),
}));

// Vite would pick graphql's ES modules, while the servers load its CommonJS ones, and the two do not mix.
const oneGraphql = { find: /^graphql$/, replacement: 'graphql/index.js' };

// Vite leaves standard decorators as they are, and Node cannot run them.
const lowerDecorators = {
  name: 'lower-decorators',
  enforce: 'pre',
  transform: (code, id) =>
    id.includes('/examples/')
      ? ts.transpile(code, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext })
      : undefined,
};

// Before Node 24, the first use of AsyncLocalStorage slows every later promise of that process. So those tests go last.
class RulesLast extends BaseSequencer {
  async sort(files) {
    const usesRules = ({ moduleId }) => Number(/\/test\/(method|web|expression|docs|telemetry)/.test(moduleId));
    return (await super.sort(files)).sort((a, b) => usesRules(a) - usesRules(b));
  }
}

export const withTests = (test) =>
  defineConfig({
    plugins: [lowerDecorators],
    resolve: { alias: [...sources, oneGraphql] },
    test: {
      testTimeout: 90_000,
      hookTimeout: 60_000,
      // Tests share nothing but the server, and loading the modules once for each file would double the time.
      isolate: false,
      execArgv: ['--liftoff-only', '--max-semi-space-size=64'],
      sequence: { sequencer: RulesLast },
      ...test,
    },
  });

/** The tests that start the command, the examples and other programs. */
export const PROGRAMS = [
  'test/programs/*.test.ts',
  'test/cli/*.test.ts',
  'test/migration-tools/*.test.ts',
  'test/web/*graphql.test.ts',
  'test/drivers/embedded.test.ts',
];

/** The tests that need a great many rows or transactions. */
export const LARGE = ['test/**/*.large.test.ts'];

export default withTests({
  include: ['test/**/*.test.ts'],
  exclude: ['test/browser/**', 'test/faults/**', 'test/scale/**', 'test/upgrade/**', ...PROGRAMS, ...LARGE],
  globalSetup: 'test/harness/global-setup.ts',
  maxWorkers: 3,
});
