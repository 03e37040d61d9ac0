/** Runs one ffmpeg or ffprobe command. The programs keep global state and leak, so a worker is never used twice. */
import createCore, { type Core } from '@ffmpeg/core';
import { messageOf } from '../../base/errors.ts';
import { INPUT, type Message, OUTPUT, type Start } from './protocol.ts';

declare const FileReaderSync: new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer };

const READ_AHEAD_BYTES = 2 ** 20;
const PIECES_AHEAD = 2;

function send(message: Message): void {
  postMessage(message, { transfer: message.kind === 'piece' ? [message.bytes.buffer] : [] });
}

/** Mounts the file without copying it. ffmpeg reads 32 kB at a time, and each read of a blob is a slow round trip. */
function mountInput({ FS }: Core, file: Blob): void {
  const { WORKERFS } = FS.filesystems;
  const [, folder, name] = INPUT.split('/');
  FS.mkdir(`/${folder}`);
  FS.mount(WORKERFS, { blobs: [{ name, data: file }] }, `/${folder}`);
  let start = 0;
  let ahead = new Int8Array();
  WORKERFS.stream_ops.read = (_stream, heap, offset, length, position) => {
    if (position < start || position + length > start + ahead.length) {
      start = position;
      const part = file.slice(start, start + Math.max(length, READ_AHEAD_BYTES));
      ahead = new Int8Array(new FileReaderSync().readAsArrayBuffer(part));
    }
    const bytes = ahead.subarray(position - start, position - start + length);
    heap.set(bytes, offset);
    return bytes.length;
  };
}

/** Makes OUTPUT a device that sends on what is written to it. Returns a function that sends the remainder. */
function mountOutput({ FS }: Core, { pieceBytes = 2 ** 16, taken }: Start): () => void {
  let piece = new Uint8Array(pieceBytes);
  let filled = 0;
  let sent = 0;
  function sendPiece(): void {
    send({ kind: 'piece', bytes: piece.subarray(0, filled) });
    [piece, filled] = [new Uint8Array(pieceBytes), 0];
    sent++;
    while (taken && Atomics.load(taken, 0) <= sent - PIECES_AHEAD) Atomics.wait(taken, 0, sent - PIECES_AHEAD);
  }
  const device = FS.makedev(64, 64);
  FS.registerDevice(device, {
    write(_stream, heap, offset, length) {
      for (let done = 0; done < length;) {
        const count = Math.min(length - done, pieceBytes - filled);
        piece.set(new Uint8Array(heap.buffer, offset + done, count), filled);
        [filled, done] = [filled + count, done + count];
        if (filled === pieceBytes) sendPiece();
      }
      return length;
    },
  });
  FS.mkdev(OUTPUT, device);
  return () => filled > 0 && sendPiece();
}

async function run(start: Start): Promise<void> {
  const core = await createCore({
    instantiateWasm(imports, receive) {
      WebAssembly.instantiate(start.module, imports).then(receive, crash);
      return {};
    },
  });
  core.setLogger(({ message }) => send({ kind: 'log', line: message }));
  mountInput(core, start.file);
  const flush = mountOutput(core, start);
  // Exit codes are not reliable in this build. Callers judge by the output.
  if (start.program === 'ffmpeg') core.exec(...start.args);
  else core.ffprobe(...start.args);
  flush();
  send({ kind: 'exit' });
}

function crash(error: unknown): void {
  send({ kind: 'crash', reason: messageOf(error) });
}

onmessage = (event: MessageEvent<Start>) => run(event.data).catch(crash);
