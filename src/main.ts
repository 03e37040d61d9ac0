import { installScriptApi, isHeadless } from './api/index.ts';
import { startOffline } from './offline/start.ts';

const notStarted = document.getElementById('not-started')!;

async function start(): Promise<void> {
  const loading = import('./ui/start.ts');
  const [{ startInterface }] = await Promise.all([loading, startOffline(loading)]);
  startInterface(document.getElementById('app')!);
  notStarted.remove();
}

installScriptApi();

// The command line drives the page through the script API alone, and so skips the interface's code.
if (isHeadless()) notStarted.remove();
else {
  start().catch((error: unknown) => {
    notStarted.style.animation = 'none';
    console.error(error);
  });
}
