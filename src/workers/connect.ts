import { proxy, type Remote } from '../base/rpc.ts';
import type { StudioApi, StudioEvent, StudioOptions } from '../studio/contract.ts';
import { startWorker } from './hosting/host.ts';
import { supervise } from './lifeline.ts';
import studioUrl from './studio.worker.ts?worker&url';

const CRASHED = 'Maskreel stopped unexpectedly. Everything shown as saved is safe: reload the page to carry on.';

/** Starts the studio worker. If it dies, `listener` gets a `problem`, and calls reject instead of hanging. */
export async function connectStudio(
  options: Omit<StudioOptions, 'baseUrl'> & Partial<StudioOptions>,
  listener: (event: StudioEvent) => void,
): Promise<Remote<StudioApi>> {
  const { api, stop } = supervise<StudioApi>(
    startWorker(studioUrl, 'studio'),
    CRASHED,
    ({ code, message }) => listener({ kind: 'problem', code, message }),
    (isSilent) => listener({ kind: 'silence', worker: 'studio', isSilent }),
  );
  try {
    // The studio waits for each event to be heard, but must not wait for what a listener goes on to do.
    const hear = (event: StudioEvent) => void listener(event);
    await api.start({ baseUrl: new URL('.', document.baseURI).href, ...options }, proxy(hear));
  } catch (error) {
    stop();
    throw error;
  }
  return api;
}
