import { createServer, get } from 'node:http';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { type AppServer, startServer } from '../../cli/server.ts';
import { maskreel, scratch, start, write } from './support.ts';

const at = scratch();
let server: AppServer;

beforeAll(async () => {
  write(at('app/index.html'), '<title>app</title>');
  write(at('app/engine.wasm'), '0123456789');
  write(at('app/assets/main.js'), '');
  write(at('app/.sources'), 'hidden');
  write(at('named.bin'), 'named');
  write(at('other.bin'), 'other');
  server = await startServer({ folder: at('app'), files: { 'extra/a b.bin': at('named.bin') } });
});
afterAll(() => server.close());

/** Sends the path as it is written, which `fetch` would tidy. */
function statusOf(path: string, headers = {}) {
  const { hostname, port } = new URL(server.url);
  return new Promise((resolve) =>
    get({ hostname, port, path, headers }, (reply) => resolve(reply.resume().statusCode)),
  );
}

test('the app is served on loopback, isolated so that WASM has threads', async () => {
  expect(new URL(server.url).hostname).toBe('127.0.0.1');
  const response = await fetch(`${server.url}?headless`);
  expect(await response.text()).toBe('<title>app</title>');
  expect(response.headers.get('cross-origin-opener-policy')).toBe('same-origin');
  expect(response.headers.get('cross-origin-embedder-policy')).toBe('require-corp');
  expect((await fetch(`${server.url}engine.wasm`)).headers.get('content-type')).toBe('application/wasm');
});

test('a file is checked on every use, and sent again only if it has changed', async () => {
  const { headers } = await fetch(`${server.url}assets/main.js`);
  expect(Object.fromEntries(headers)).toMatchObject({
    'cache-control': 'no-cache',
    'content-type': 'text/javascript; charset=utf-8',
    'x-content-type-options': 'nosniff',
  });
  expect(await statusOf('/assets/main.js', { 'if-none-match': headers.get('etag') })).toBe(304);
  expect(await statusOf('/engine.wasm', { 'if-none-match': headers.get('etag') })).toBe(200);
});

test('the app can be mounted under a path, with no isolation, from inside a hidden folder', async () => {
  write(at('.cache/app/index.html'), 'mounted');
  const host = await startServer({ folder: at('.cache/app'), base: '/tools/maskreel/', isolate: false });
  onTestFinished(() => host.close());
  const response = await fetch(host.url);
  expect([await response.text(), response.headers.get('cross-origin-opener-policy')]).toEqual(['mounted', null]);
  expect((await fetch(new URL('/index.html', host.url))).status).toBe(404);
});

test.each([
  ['bytes=2-4', 206, '234'],
  ['bytes=7-', 206, '789'],
  ['bytes=-2', 206, '89'],
  ['bytes=8-99', 206, '89'],
  ['bytes=10-', 416, ''],
])('the range %s gives %i', async (range, status, body) => {
  const response = await fetch(`${server.url}engine.wasm`, { headers: { range } });
  expect([response.status, await response.text()]).toEqual([status, body]);
});

test('nothing is served but the app and the files named', async () => {
  expect(await (await fetch(`${server.url}extra/a%20b.bin`)).text()).toBe('named');
  for (const path of [
    '/../other.bin',
    '/%2e%2e/other.bin',
    '/..%2fother.bin',
    '/.sources',
    '/%00',
    '/%zz',
    '/assets',
    '/assets/',
  ]) {
    expect(await statusOf(path), path).toBe(404);
  }
  expect((await fetch(server.url, { method: 'POST' })).status).toBe(405);
  expect(await statusOf('/', { host: 'elsewhere.test' })).toBe(403);
});

test('with no command, maskreel serves the app until it is interrupted', async () => {
  const { child, output, ended } = start(['--port', '0'], { MASKREEL_DIST: at('app') });
  try {
    await vi.waitUntil(() => output.stdout.includes('\n'), { timeout: 120_000 });
    const [url] = /http:\S+/.exec(output.stdout)!;
    expect(await (await fetch(url)).text()).toBe('<title>app</title>');
  } finally {
    child.kill('SIGINT');
  }
  expect((await ended).signal).toBe('SIGINT');
});

test('a port that is taken is bad usage', async () => {
  const { port } = new URL(server.url);
  const { status, stderr } = await maskreel('serve', '--port', port);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`Port ${port} is in use`)]);
});

test('with the usual port taken it fails, and does not move to one that has other projects', async () => {
  // Whatever may already hold the port serves as well.
  const holder = createServer();
  await new Promise((resolve) => holder.on('error', resolve).listen(4646, '127.0.0.1', () => resolve(undefined)));
  const { child, ended } = start(['serve'], { MASKREEL_DIST: at('app') });
  child.stdout.once('data', () => child.kill());
  const result = await ended.finally(() => holder.close());
  expect(result).toMatchObject({ status: 2, stdout: '', stderr: expect.stringContaining('Port 4646 is in use') });
});
