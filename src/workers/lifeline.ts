/** Browsers send no event when a worker dies. So a worker holds a Web Lock for life, and its parent waits for it. */
import { MaskreelError } from '../base/errors.ts';
import { pulse, sendPulsesTo } from '../base/patience.ts';
import { type Remote, wrap } from '../base/rpc.ts';
import { type Patience, PATIENCE, SilenceWatch } from './silence.ts';

/** Call once in a worker that `supervise` watches. */
export function holdLifeline(): void {
  sendPulsesTo(() => self.postMessage({ pulse: true }));
  if (!('locks' in navigator)) return;
  const lifeline = `maskreel-worker-${crypto.randomUUID()}`;
  void navigator.locks.request(lifeline, () => {
    self.postMessage({ lifeline });
    return new Promise(() => {});
  });
}

export interface Supervised<Api> {
  /** Once the worker is gone, calls reject with the code `worker-crashed`, those under way too. */
  api: Remote<Api>;
  /** Ends the worker. That is no crash. */
  stop(): void;
}

/**
 * `Api` must be flat: methods only. `message` tells the user what a crash of this worker means. `onSilence` hears when
 * a call has long waited with no sign of life, and when that ends. A far longer silence counts as a crash.
 */
export function supervise<Api>(
  worker: Worker,
  message: string,
  onCrash: (error: MaskreelError) => void,
  onSilence: (isSilent: boolean) => void = () => {},
  patience: Patience = PATIENCE,
): Supervised<Api> {
  const remote = wrap<Record<string, (...parameters: unknown[]) => unknown>>(worker);
  const waiting = new Set<(error: Error) => void>();
  const watch = new SilenceWatch(patience, onSilence, () => crash('it stopped answering'));
  let ended: MaskreelError | undefined;

  function end(cause?: string): MaskreelError {
    worker.terminate();
    ended ??= new MaskreelError('worker-crashed', cause ? `${message} (${cause})` : message);
    for (const reject of waiting) reject(ended);
    waiting.clear();
    watch.stop();
    return ended;
  }

  function crash(cause?: string): void {
    if (!ended) onCrash(end(cause));
  }

  function call(method: string, parameters: unknown[]): Promise<unknown> {
    if (ended) return Promise.reject(ended);
    return new Promise((resolve, reject) => {
      if (waiting.size === 0) watch.restart();
      waiting.add(reject);
      void remote[method](...parameters)
        .then(resolve, reject)
        .finally(() => waiting.delete(reject) && waiting.size === 0 && watch.stop());
    });
  }

  worker.addEventListener('error', (event) => {
    // Unhandled, a nested worker's error would count as its parent's too.
    event.preventDefault();
    crash(event.message || 'it could not be loaded');
  });
  worker.addEventListener('message', ({ data }: MessageEvent<{ lifeline?: string } | undefined>) => {
    if (waiting.size > 0) watch.restart();
    // A worker that waits for its own worker is as alive as that one.
    pulse();
    if (data?.lifeline) void navigator.locks.request(data.lifeline, () => crash());
  });

  const api = new Proxy({} as Remote<Api> & object, {
    // With a `then`, the proxy would be taken for a promise.
    get: (_, method) =>
      typeof method === 'string' && method !== 'then'
        ? (...parameters: unknown[]) => call(method, parameters)
        : undefined,
  });
  return { api, stop: () => void end() };
}
