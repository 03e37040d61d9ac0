import { defineConfig } from 'vitest/config';

// One browser at a time: each has several busy processes.
export default defineConfig({
  test: { include: ['tests/engines/*.test.ts'], fileParallelism: false, testTimeout: 600_000, hookTimeout: 180_000 },
});
