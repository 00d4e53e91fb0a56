import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { defineConfig } from 'vitest/config';
import tsconfig from './tsconfig.json' with { type: 'json' };

const sources = Object.entries(tsconfig.compilerOptions.paths).map(([name, [file]]) => ({
  find: new RegExp(`^${name}$`),
  replacement: fileURLToPath(new URL(file, import.meta.url)),
}));

// Vite leaves standard decorators as they are, and Node cannot run them.
const lowerDecorators = {
  name: 'lower-decorators',
  enforce: 'pre',
  transform: (code, id) =>
    id.includes('/examples/')
      ? ts.transpile(code, { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.ESNext })
      : undefined,
};

export default defineConfig({
  plugins: [lowerDecorators],
  resolve: {
    alias: [
      // Names another installed copy of Kysely to run the tests against.
      { find: /^kysely$/, replacement: process.env.TEST_KYSELY ?? 'kysely' },
      ...sources,
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    testTimeout: 90_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
    // Tests share nothing but the server, and loading the modules once for each file would double the time.
    isolate: false,
    execArgv: ['--liftoff-only'],
  },
});
