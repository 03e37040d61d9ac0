import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { download, downloadBytes } from '../../../src/base/download.ts';

async function serve(answer: (response: ServerResponse) => void): Promise<string> {
  const server = createServer((_, response) => answer(response));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

test('a download fails when no answer comes', async () => {
  await expect(download(await serve(() => {}), {}, 200)).rejects.toThrow('nothing arrived for 0.2 seconds');
});

test('a download fails when its body stops', async () => {
  const url = await serve((response) => response.write('a beginning'));
  const read = async () => (await download(url, {}, 1000)).body!.pipeTo(new WritableStream());
  await expect(read()).rejects.toThrow('nothing arrived');
});

test('a reader that takes its time is no stall', async () => {
  const response = await download(await serve((response) => response.end(Buffer.alloc(2 ** 22))), {}, 3000);
  await sleep(3500);
  expect((await response.arrayBuffer()).byteLength).toBe(2 ** 22);
});

test('a file arrives whole, and a refusal is named', async () => {
  const content = Buffer.from(Array.from({ length: 300_000 }, (_, index) => index % 251));
  expect(content.equals(await downloadBytes(await serve((response) => response.end(content))))).toBe(true);
  await expect(downloadBytes(await serve((response) => response.writeHead(404).end()))).rejects.toThrow('404');
});
