/** Installs Firefox and WebKitGTK from Debian's packages if they are not there, builds the app, and tests it in them. */
import { ensureApp } from '../cli/build-app.ts';
import { runVitest } from './runners.ts';
import { ensureBrowser, ensureFfmpeg, ensureOtherEngines } from './system-tools.ts';
import { conclude } from './tally.ts';

await ensureBrowser();
ensureFfmpeg();
ensureOtherEngines();
await ensureApp();
conclude([runVitest('--config', 'tests/engines/vitest.config.ts')]);
