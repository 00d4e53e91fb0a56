import { withTests } from '../../vitest.config.js';

export default withTests({ include: ['test/faults/*.test.ts'], maxWorkers: 1, testTimeout: 400_000 });
