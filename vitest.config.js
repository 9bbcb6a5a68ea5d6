import { defineConfig } from 'vitest/config';

export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'toolchains' ? 'test/**/*.matrix.ts' : 'test/**/*.test.ts'],
    globalSetup: ['test/support/build.ts'],
    // End-to-end tests start real runners; the limit only has to catch a hang.
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
