/** Runs the test runners, and counts their results. */
import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atExit, removeNow } from '../cli/temporary.ts';
import { succeeds } from './system-tools.ts';
import type { Tally } from './tally.ts';

type VitestReport = Record<'numPassedTests' | 'numFailedTests' | 'numTotalTests', number>;
type PlaywrightReport = { stats: Record<'expected' | 'unexpected' | 'flaky' | 'skipped', number> };

const reports = mkdtempSync(join(tmpdir(), 'maskreel-reports-'));
atExit(() => removeNow(reports));

/** A runner can fail with no failed test, as when a file does not load. That counts as one failure. */
function tallyOf<Report>(passed: boolean, path: string, count: (report: Report) => Tally): Tally {
  if (!existsSync(path)) return { passed: 0, failed: 1, skipped: 0 };
  const tally = count(JSON.parse(readFileSync(path, 'utf8')) as Report);
  return { ...tally, failed: Math.max(tally.failed, passed ? 0 : 1) };
}

export function runVitest(...options: string[]): Tally {
  const path = join(reports, 'vitest.json');
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${path}`];
  const passed = succeeds(process.execPath, 'node_modules/vitest/vitest.mjs', 'run', ...options, ...reporters);
  return tallyOf(passed, path, ({ numPassedTests, numFailedTests, numTotalTests }: VitestReport) => ({
    passed: numPassedTests,
    failed: numFailedTests,
    skipped: numTotalTests - numPassedTests - numFailedTests,
  }));
}

export function runPlaywright(): Tally {
  const path = (process.env.PLAYWRIGHT_JSON_OUTPUT_FILE = join(reports, 'playwright.json'));
  const passed = succeeds(process.execPath, 'node_modules/@playwright/test/cli.js', 'test', '--reporter=list,json');
  return tallyOf(passed, path, ({ stats }: PlaywrightReport) => ({
    passed: stats.expected,
    failed: stats.unexpected + stats.flaky,
    skipped: stats.skipped,
  }));
}
