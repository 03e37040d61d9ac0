/** WebKitGTK over classic WebDriver, on a virtual screen. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { type AddressInfo, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { atExit } from '../../../cli/temporary.ts';
import type { Point } from '../../../src/base/geometry.ts';
import { type Driver, type DriverOptions, expressionOf, PATIENCE_MS } from './driver.ts';

const WINDOW = fileURLToPath(new URL('webkit-window.py', import.meta.url));

export interface WebKitOptions extends DriverOptions {
  /** Safari has it on an isolated page. WebKitGTK does not by default, even there. */
  hasSharedMemory?: boolean;
}

export async function launchWebKit({ folder, isPrivate, hasSharedMemory = true }: WebKitOptions): Promise<Driver> {
  const { address, stop } = await startDriver({
    XDG_DATA_HOME: folder,
    ...(hasSharedMemory && { JSC_useSharedArrayBuffer: '1' }),
  });
  const window = { binary: WINDOW, args: [folder, ...(isPrivate ? ['--private'] : [])] };
  const capabilities = { alwaysMatch: { timeouts: { script: PATIENCE_MS }, 'webkitgtk:browserOptions': window } };
  const { sessionId } = await command<{ sessionId: string }>(`${address}/session`, { capabilities });
  const session = `${address}/session/${sessionId}`;
  const act = (type: string, actions: object[]) =>
    command(`${session}/actions`, { actions: [{ type, id: type, actions }] });
  const move = ({ x, y }: Point) => ({ type: 'pointerMove', x: Math.round(x), y: Math.round(y), duration: 0 });
  return {
    goto: (url) => command(`${session}/url`, { url }),
    reload: () => command(`${session}/refresh`, {}),
    run: (script, ...args) =>
      command(`${session}/execute/sync`, { script: `return ${expressionOf(script, args)}`, args: [] }),
    key: (value) =>
      act('key', [
        { type: 'keyDown', value },
        { type: 'keyUp', value },
      ]),
    drag: ([first, ...rest]) =>
      act('pointer', [
        move(first),
        { type: 'pointerDown', button: 0 },
        ...rest.map(move),
        { type: 'pointerUp', button: 0 },
      ]),
    screenshot: async () => Buffer.from(await command<string>(`${session}/screenshot`), 'base64'),
    async close() {
      await fetch(session, { method: 'DELETE', signal: AbortSignal.timeout(10_000) }).catch(() => {});
      stop();
    },
  };
}

async function command<Result = void>(url: string, body?: object): Promise<Result> {
  const signal = AbortSignal.timeout(PATIENCE_MS);
  const response = await fetch(url, { signal, ...(body && { method: 'POST', body: JSON.stringify(body) }) });
  const { value } = (await response.json()) as { value: unknown };
  if (!response.ok) throw new Error(`WebKit's driver answered ${JSON.stringify(value)}`);
  return value as Result;
}

async function startDriver(variables: Record<string, string>): Promise<{ address: string; stop(): void }> {
  const screen = spawn('Xvfb', ['-displayfd', '1', '-screen', '0', '1400x1000x24', '-nolisten', 'tcp'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const stopScreen = atExit(() => screen.kill());
  const [display] = await once(screen.stdout, 'data');
  const port = await freePort();
  const driver = spawn('WebKitWebDriver', [`--port=${port}`], {
    // In a group of its own, so that the window and its helpers end with it.
    detached: true,
    stdio: process.env.MASKREEL_DEBUG ? 'inherit' : 'ignore',
    env: { ...process.env, ...variables, DISPLAY: `:${String(display).trim()}`, NO_AT_BRIDGE: '1' },
  });
  await once(driver, 'spawn');
  const stop = atExit(() => {
    if (driver.exitCode === null) process.kill(-driver.pid!);
    stopScreen();
  });
  const address = `http://127.0.0.1:${port}`;
  for (let tries = 0; tries < 200 && !(await fetch(`${address}/status`).catch(() => false)); tries++) await sleep(300);
  return { address, stop };
}

async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}
