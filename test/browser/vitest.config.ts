import { withTests } from '../../vitest.config.js';

export default withTests({
  include: ['test/browser/*.test.ts'],
  globalSetup: 'test/harness/global-setup.ts',
  testTimeout: 240_000,
  maxWorkers: 2,
});
