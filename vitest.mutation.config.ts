import { withTests } from './vitest.config.js';

// The tests that need no database, for Stryker. It loads them anew for each mutant, so the large imports are bundled.
export default withTests({
  include: ['test/unit/*.test.ts', 'test/expression.test.ts'],
  execArgv: [],
  deps: { optimizer: { ssr: { enabled: true, include: ['kysely', 'zod'] } } },
});
