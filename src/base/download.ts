import { joinBytes } from './blobs.ts';
import { afterWaiting, pulse } from './patience.ts';
import { piecesOf } from './split-files.ts';

/** Longer than the service worker's, whose account of a failure is the better one. */
const STALL_MS = 45_000;

/** `fetch` that fails when nothing arrives for `stallMs`, also in mid-body. Time that the reader takes is not counted. */
export async function download(url: URL | string, init: RequestInit = {}, stallMs = STALL_MS): Promise<Response> {
  const stop = new AbortController();
  const signal = init.signal ? AbortSignal.any([init.signal, stop.signal]) : stop.signal;

  function inTime<T>(step: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const cancel = afterWaiting(stallMs, () => {
        reject(new Error(`nothing arrived for ${stallMs / 1000} seconds`));
        stop.abort();
      });
      void step.then(resolve, reject).finally(cancel);
    });
  }

  const response = await inTime(isOfflineWorker() ? requestByXhr(url, signal) : fetch(url, { ...init, signal }));
  const reader = response.body?.getReader();
  if (!reader) return response;
  const body = new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { value } = await inTime(reader.read());
      pulse();
      if (value) controller.enqueue(value);
      else controller.close();
    },
    cancel: (reason) => reader.cancel(reason),
  });
  return new Response(body, response);
}

/** One of the app's own files, whole. */
export async function downloadBytes(url: URL | string): Promise<Uint8Array<ArrayBuffer>> {
  const chunks: Uint8Array[] = [];
  for (const piece of import.meta.env.PROD ? piecesOf(String(url)) : [url]) {
    const response = await download(piece);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    // `arrayBuffer()` would turn the body's error into a bare "Failed to fetch".
    await response.body?.pipeTo(new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
  }
  return joinBytes(chunks);
}

/** Offline, Firefox refuses a worker's `fetch` before the service worker sees it (Bugzilla 2067202), but not its XHR. */
function isOfflineWorker(): boolean {
  return 'DedicatedWorkerGlobalScope' in globalThis && !navigator.onLine;
}

function requestByXhr(url: URL | string, signal: AbortSignal): Promise<Response> {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open('GET', url);
    request.responseType = 'arraybuffer';
    request.onload = () => {
      const headers = { 'Content-Type': request.getResponseHeader('Content-Type') ?? '' };
      resolve(new Response(request.response as ArrayBuffer, { status: request.status, headers }));
    };
    request.onerror = () => reject(new TypeError('this device is offline'));
    request.onabort = () => reject(signal.reason);
    signal.addEventListener('abort', () => request.abort());
    request.send();
  });
}
