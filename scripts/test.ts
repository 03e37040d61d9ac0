/** Installs what the tests need, builds the app and the command line, and runs Vitest and then Playwright. */
import { join } from 'node:path';
import { appFolder, PACKAGE_FOLDER } from '../cli/paths.ts';
import { runPlaywright, runVitest } from './runners.ts';
import { ensureBrowser, ensureFfmpeg, succeeds } from './system-tools.ts';
import { conclude } from './tally.ts';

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
