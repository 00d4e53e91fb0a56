import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const source = (file: string) => fileURLToPath(new URL(`src/${file}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      // Names another installed copy of Kysely to run the tests against.
      { find: /^kysely$/, replacement: process.env.TEST_KYSELY ?? 'kysely' },
      { find: /^kysely-acl$/, replacement: source('index.ts') },
      { find: /^kysely-acl\/embedded$/, replacement: source('embedded.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    testTimeout: 90_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
  },
});
