import { createHash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { downloadFile, type DownloadOptions } from '../../../scripts/download.ts';

const FILE = randomBytes(300_000);
const sha256 = createHash('sha256').update(FILE).digest('hex');
let folder: string;
let target: string;

beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), 'maskreel-'));
  target = join(folder, 'weights');
  for (const name of Object.keys(process.env)) if (/proxy$/i.test(name)) vi.stubEnv(name, '');
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await rm(folder, { recursive: true });
});

async function serve(listener?: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const { port } = server.address() as AddressInfo;
  return { server, port, host: `127.0.0.1:${port}`, url: `http://127.0.0.1:${port}/weights` };
}

/** Honours ranges, and cuts the connection after `most` bytes. */
function send(request: IncomingMessage, response: ServerResponse, most = Infinity): void {
  const start = Number(/\d+/.exec(request.headers.range ?? '0'));
  if (start >= FILE.length) return void response.writeHead(416).end();
  const rest = FILE.subarray(start);
  response.writeHead(start ? 206 : 200, { 'Content-Length': rest.length });
  if (rest.length <= most) response.end(rest);
  else response.write(rest.subarray(0, most), () => setTimeout(() => response.destroy(), 100));
}

/** Tunnels to `port` alone, for ann with the password "p@ss". */
async function proxyTo(port: number) {
  const proxy = await serve();
  const asked: string[] = [];
  proxy.server.on('connect', (request, client) => {
    client.on('error', () => {});
    if (request.headers['proxy-authorization'] !== `Basic ${btoa('ann:p@ss')}`) {
      return void client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    }
    asked.push(request.url!);
    client.write('HTTP/1.1 200 OK\r\n\r\n');
    client.pipe(connect(port, '127.0.0.1').on('error', () => {})).pipe(client);
  });
  return { host: proxy.host, asked };
}

const get = (url: string, options?: Partial<DownloadOptions>) =>
  downloadFile(url, target, { sha256, label: 'weights', pauses: [0, 0], log: () => {}, ...options });

async function expectWhole(): Promise<void> {
  expect(await readdir(folder)).toEqual(['weights']);
  expect((await readFile(target)).equals(FILE)).toBe(true);
}

test('a download that is cut again and again resumes, and is not fetched once it is there', async () => {
  const ranges: (string | undefined)[] = [];
  const { url } = await serve((request, response) => {
    ranges.push(request.headers.range);
    send(request, response, 60_000);
  });
  await get(url);
  await expectWhole();
  expect(ranges.filter(Boolean).length).toBeGreaterThanOrEqual(4);
  ranges.length = 0;
  await get(url);
  expect(ranges).toEqual([]);
});

test.each([
  ['its start', FILE.subarray(0, 1000)],
  ['all of it', FILE],
  ['part of another file', randomBytes(1000)],
])('an earlier run left %s', async (_, left) => {
  for (const listener of [send, (_: unknown, response: ServerResponse) => void response.end(FILE)]) {
    await rm(target, { force: true });
    await writeFile(`${target}.part`, left);
    await get((await serve(listener)).url);
    await expectWhole();
  }
});

test.each([
  [503, 3],
  [404, 1],
])('status %i is named after %i tries', async (status, expected) => {
  let tries = 0;
  const { url } = await serve((_, response) => response.writeHead(status).end(String(++tries)));
  await expect(get(url)).rejects.toThrow(`the server answered ${status}`);
  expect(tries).toBe(expected);
});

test('a server that falls silent, or is not there, is named', async () => {
  const { url, host, server } = await serve((_, response) => response.writeHead(200).flushHeaders());
  await expect(get(url, { patience: 100, pauses: [] })).rejects.toThrow(`${host} stopped answering`);
  server.close().closeAllConnections();
  await expect(get(url)).rejects.toThrow(`${host} refused the connection`);
});

test('the wrong bytes are not kept', async () => {
  const { url } = await serve((_, response) => response.end('Please sign in'));
  await expect(get(url)).rejects.toThrow('its 14 bytes have the wrong SHA-256');
  expect(await readdir(folder)).toEqual([]);
});

test('a proxy is used, unless NO_PROXY says not, and its password is never shown', async () => {
  const origin = await serve(send);
  const proxy = await proxyTo(origin.port);
  const lines: string[] = [];
  vi.stubEnv('HTTP_PROXY', `http://ann:p%40ss@${proxy.host}`);
  await get(origin.url, { log: (line) => lines.push(line) });
  await expectWhole();
  expect(proxy.asked).toEqual([origin.host]);
  expect(lines).toEqual([`Downloading weights through the proxy ${proxy.host}…`]);

  await rm(target);
  vi.stubEnv('HTTP_PROXY', `http://${proxy.host}`);
  await expect(get(origin.url)).rejects.toThrow(`the proxy ${proxy.host} wants a name and password`);
  vi.stubEnv('NO_PROXY', '127.0.0.1');
  await get(origin.url);
  await expectWhole();
});

test('downloads that start together all end with the whole file', async () => {
  const { url } = await serve((request, response) => send(request, response, 100_000));
  await Promise.all([1, 2, 3].map(() => get(url, { pauses: [50, 50, 50] })));
  expect((await readFile(target)).equals(FILE)).toBe(true);
});
