/** Installs what the tests need, builds the app and the command line, and runs Vitest and then Playwright. */
import { existsSync, mkdtempSync, readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { appFolder, PACKAGE_FOLDER } from '../cli/paths.ts';
import { atExit, removeNow } from '../cli/temporary.ts';
import { ensureBrowser, ensureFfmpeg, succeeds } from './system-tools.ts';
import { conclude, type Tally } from './tally.ts';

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

function runVitest(): Tally {
  const path = join(reports, 'vitest.json');
  const reporters = ['--reporter=default', '--reporter=json', `--outputFile.json=${path}`];
  const passed = succeeds(process.execPath, 'node_modules/vitest/vitest.mjs', 'run', ...reporters);
  return tallyOf(passed, path, ({ numPassedTests, numFailedTests, numTotalTests }: VitestReport) => ({
    passed: numPassedTests,
    failed: numFailedTests,
    skipped: numTotalTests - numPassedTests - numFailedTests,
  }));
}

function runPlaywright(): Tally {
  const path = (process.env.PLAYWRIGHT_JSON_OUTPUT_FILE = join(reports, 'playwright.json'));
  const passed = succeeds(process.execPath, 'node_modules/@playwright/test/cli.js', 'test', '--reporter=list,json');
  return tallyOf(passed, path, ({ stats }: PlaywrightReport) => ({
    passed: stats.expected,
    failed: stats.unexpected + stats.flaky,
    skipped: stats.skipped,
  }));
}

await ensureBrowser();
ensureFfmpeg();
await import('./build.ts');
// Tests in Node read the models from public/, which an up-to-date build does not look at.
for (const model of ['backbone', 'sam']) {
  if (!succeeds(process.execPath, '--import', 'tsx', `scripts/${model}.ts`)) process.exit(1);
}
// Spares each run of the command line its own check of the build.
process.env.MASKREEL_DIST = appFolder();
process.env.MASKREEL_BUNDLE = join(PACKAGE_FOLDER, 'dist-cli/main.js');
conclude([runVitest(), runPlaywright()]);
