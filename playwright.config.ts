import { defineConfig } from '@playwright/test';
import { launchOptions } from './cli/browser/launch-options.ts';

// Runs side by side must not clear each other's results. Workers inherit the name.
const outputDir = (process.env.MASKREEL_E2E_OUTPUT ??= `test-results/e2e-${process.pid}`);

export default defineConfig({
  testDir: 'tests/e2e',
  outputDir,
  workers: 2,
  grepInvert: process.env.VITE_SLOW_TESTS ? undefined : /@slow/,
  timeout: 300_000,
  expect: { timeout: 90_000 },
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  use: {
    launchOptions: launchOptions(),
    viewport: { width: 1440, height: 900 },
    // Each new context would otherwise cache the whole app. Tests of offline use set this to 'allow'.
    serviceWorkers: 'block',
    screenshot: 'only-on-failure',
  },
});
