import { expect, onTestFinished, test } from 'vitest';
import { streamOfBlob } from '../../../src/base/blobs.ts';
import type { OutputFile } from '../../../src/base/files.ts';
import { expose, wrap } from '../../../src/base/rpc.ts';

function across<Api>(api: Api) {
  const { port1, port2 } = new MessageChannel();
  onTestFinished(() => port1.close());
  expose(api, port1);
  return wrap<Api>(port2);
}

const view = new Uint8Array([9, 1, 2, 3, 9]).subarray(1, 4);
const fill = (sink: WritableStream<Uint8Array>) =>
  new ReadableStream({
    start(controller) {
      controller.enqueue(view);
      controller.close();
    },
  }).pipeTo(sink);

test('a sink on another thread gets a view’s bytes and no others, and is closed', async () => {
  const seen: unknown[] = [];
  await across(fill)(
    new WritableStream({
      write: (chunk) => void seen.push([...new Uint8Array(chunk.buffer)]),
      close: () => void seen.push('closed'),
    }),
  );
  expect(seen).toEqual([[1, 2, 3], 'closed']);
});

test('a sink’s failure reaches the writer under its name', async () => {
  const full = new WritableStream({ write: () => Promise.reject(new DOMException('Full', 'QuotaExceededError')) });
  await expect(across(fill)(full)).rejects.toMatchObject({ name: 'QuotaExceededError' });
});

test('a writer’s failure aborts the sink, and does not close it', async () => {
  const seen: string[] = [];
  await across((sink: WritableStream) => sink.abort(new Error('No such frame')))(
    new WritableStream({ abort: (reason) => void seen.push(reason.message), close: () => void seen.push('closed') }),
  );
  expect(seen).toEqual(['No such frame']);
});

test('a streamed file of several chunks arrives whole', async () => {
  const content = Buffer.alloc(2 ** 23 + 5, 'abcdefg');
  const read = across(({ data }: OutputFile) => new Response(data as ReadableStream).arrayBuffer());
  const arrived = await read({ path: 'clip.mp4', data: streamOfBlob(new Blob([content])) });
  expect(content.equals(new Uint8Array(arrived))).toBe(true);
});
