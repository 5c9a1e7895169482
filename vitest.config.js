import { defineConfig } from 'vitest/config';

const limits = {
  setupFiles: 'test/own-cache.ts',
  testTimeout: 120_000,
  hookTimeout: 120_000,
  tags: [{ name: 'slow', description: 'Left to `npm run test:slow`.', timeout: 600_000 }],
};
/** It replaces modules, which the others must not see. */
const isolated = ['test/algebra/workspace.test.ts'];

export default defineConfig({
  test: {
    maxWorkers: '100%',
    projects: [
      // Loading the parser and the solver once for all files halves the time.
      {
        test: {
          ...limits,
          name: 'shared',
          isolate: false,
          include: ['test/**/*.test.ts'],
          exclude: ['test/editor/**', 'test/public-data/**', 'test/peers/**', 'test/cluster/**', ...isolated],
        },
      },
      { test: { ...limits, name: 'isolated', include: isolated } },

      // These need what `npm test` does not: public files in the folder MSC_PUBLIC_DATA, and other programs.
      { test: { ...limits, name: 'public-data', include: ['test/public-data/**/*.test.ts'] } },
      { test: { ...limits, name: 'peers', include: ['test/peers/**/*.test.ts'] } },
      { test: { ...limits, name: 'cluster', include: ['test/cluster/**/*.test.ts'] } },
    ],
  },
});
