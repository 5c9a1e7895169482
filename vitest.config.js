import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/editor/**'], // Loading the parser and the solver once for all files halves the time.
    isolate: false,
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
