import wasmUrl from '@ffmpeg/core/wasm?url';
import { hasSharedMemory } from '../../base/device.ts';
import { downloadBytes } from '../../base/download.ts';
import { MaskreelError, messageOf } from '../../base/errors.ts';
import { pulse } from '../../base/patience.ts';
import type { FfmpegCommand, Message, Output, Start } from './protocol.ts';

let compiled: Promise<WebAssembly.Module> | undefined;

function notLoaded(cause: unknown): MaskreelError {
  const message = `This video needs the ffmpeg decoder, which could not be loaded (${messageOf(cause)}).`;
  return new MaskreelError('download', `${message} Check the network, and try again.`, { cause });
}

/** Downloads and compiles ffmpeg.wasm, once. */
function loadFfmpeg(): Promise<WebAssembly.Module> {
  compiled ??= downloadBytes(wasmUrl)
    .then((bytes) => WebAssembly.compile(bytes))
    .catch((cause: unknown) => {
      compiled = undefined;
      throw notLoaded(cause);
    });
  return compiled;
}

/** Whether a command waits while its output is not taken. Otherwise the output piles up, and must be limited. */
export function canPause(): boolean {
  return hasSharedMemory();
}

/** Runs a command in a worker of its own. Leaving the loop, or aborting, ends it. */
export async function* run(command: FfmpegCommand, signal?: AbortSignal): AsyncGenerator<Output, void> {
  const taken = canPause() ? new Int32Array(new SharedArrayBuffer(4)) : undefined;
  const start: Start = { ...command, module: await loadFfmpeg(), taken };
  signal?.throwIfAborted();
  const worker = new Worker(new URL('./ffmpeg.worker.ts', import.meta.url), { type: 'module', name: 'ffmpeg' });
  const ended = new AbortController();
  const messages = new ReadableStream<Message>({
    start(controller) {
      worker.onmessage = (event: MessageEvent<Message>) => controller.enqueue(event.data);
      worker.onerror = (event) => controller.error(notLoaded(event.message));
      signal?.addEventListener('abort', () => controller.error(signal.reason), { signal: ended.signal });
    },
  }).getReader();
  try {
    worker.postMessage(start);
    for (;;) {
      const { value: message } = await messages.read();
      if (!message || message.kind === 'exit') return;
      if (message.kind === 'crash') throw new Error(`ffmpeg stopped: ${message.reason}`);
      if (message.kind === 'piece' && taken) {
        Atomics.add(taken, 0, 1);
        Atomics.notify(taken, 0);
      }
      pulse();
      yield message;
    }
  } finally {
    ended.abort();
    worker.onmessage = null;
    worker.terminate();
  }
}

/** All that a command writes to OUTPUT, and the last thing that it said. */
export async function outputOf(command: FfmpegCommand, signal?: AbortSignal): Promise<{ file: Blob; said: string }> {
  const pieces: Blob[] = [];
  let said = 'no reason was given';
  for await (const output of run({ pieceBytes: 2 ** 20, ...command }, signal)) {
    if (output.kind === 'piece') pieces.push(new Blob([output.bytes]));
    else if (!output.line.startsWith('Aborted')) said = output.line;
  }
  return { file: new Blob(pieces), said };
}

/** The lines that a command writes to OUTPUT. */
export async function* outputLines(command: FfmpegCommand, signal?: AbortSignal): AsyncGenerator<string, void> {
  const decoder = new TextDecoder();
  let rest = '';
  for await (const output of run({ pieceBytes: 4096, ...command }, signal)) {
    if (output.kind !== 'piece') continue;
    const lines = (rest + decoder.decode(output.bytes, { stream: true })).split('\n');
    rest = lines.pop()!;
    yield* lines;
  }
  if (rest) yield rest;
}
