/** Firefox over WebDriver BiDi, and Chromium to compare it with. */
import { join } from 'node:path';
import { type Browser, launch } from 'puppeteer-core';
import { findBrowser, findOnPath } from '../../../cli/browser/find.ts';
import { type Driver, type DriverOptions, expressionOf, PATIENCE_MS, VIEWPORT } from './driver.ts';

/** Firefox resolves this name to loopback, and trusts it as it would HTTPS. Unlike `localhost`, it can go offline. */
export const REMOTE_HOST = 'maskreel.test';

export interface FirefoxDriver extends Driver {
  /** The File menu's Work Offline, which is also what Firefox does when the network goes. */
  workOffline(): Promise<void>;
}

interface BidiConnection {
  send(method: string, parameters: object): Promise<{ result: { type?: string; contexts: { context: string }[] } }>;
}

const COMMON = { headless: true, timeout: PATIENCE_MS, protocolTimeout: PATIENCE_MS, defaultViewport: VIEWPORT };

const FIREFOX_WEBGPU = {
  'dom.webgpu.enabled': true,
  'dom.webgpu.allow-in-parent': true,
  'gfx.webgpu.ignore-blocklist': true,
};

export function findFirefox(): string | undefined {
  return findOnPath('firefox-esr') ?? findOnPath('firefox');
}

export async function launchFirefox({ folder, isPrivate, softwareGpu }: DriverOptions): Promise<FirefoxDriver> {
  const browser = await launch({
    ...COMMON,
    browser: 'firefox',
    executablePath: findFirefox(),
    userDataDir: join(folder, 'profile'),
    args: ['--remote-allow-system-access'],
    extraPrefsFirefox: {
      'browser.download.folderList': 2,
      'browser.download.dir': join(folder, 'downloads'),
      'browser.download.alwaysOpenPanel': false,
      'browser.privatebrowsing.autostart': Boolean(isPrivate),
      'ui.prefersReducedMotion': 1,
      'network.dns.localDomains': REMOTE_HOST,
      'dom.securecontext.allowlist': REMOTE_HOST,
      'dom.serviceWorkers.testing.enabled': true,
      'dom.security.https_first': false,
      ...(softwareGpu && FIREFOX_WEBGPU),
    },
  });
  return { ...(await drive(browser)), workOffline: () => runInFirefoxItself(browser, 'Services.io.offline = true') };
}

export async function launchChromium({ folder, softwareGpu }: DriverOptions): Promise<Driver> {
  return drive(
    await launch({
      ...COMMON,
      executablePath: findBrowser(),
      userDataDir: join(folder, 'profile'),
      args: ['--no-sandbox', '--force-prefers-reduced-motion', ...(softwareGpu ? ['--enable-unsafe-webgpu'] : [])],
      downloadBehavior: { policy: 'allow', downloadPath: join(folder, 'downloads') },
    }),
  );
}

async function runInFirefoxItself(browser: Browser, expression: string): Promise<void> {
  const { connection } = browser as unknown as { connection: BidiConnection };
  const tree = await connection.send('browsingContext.getTree', { 'moz:scope': 'chrome' });
  const target = { context: tree.result.contexts[0].context };
  const { result } = await connection.send('script.evaluate', { expression, target, awaitPromise: false });
  if (result.type !== 'success') throw new Error(`Firefox refused ${expression}: ${JSON.stringify(result)}`);
}

async function drive(browser: Browser): Promise<Driver> {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  if (process.env.MASKREEL_DEBUG) page.on('console', (message) => console.error(message.text()));
  return {
    goto: async (url) => void (await page.goto(url)),
    reload: async () => void (await page.reload()),
    run: (script, ...args) => page.evaluate(expressionOf(script, args)) as never,
    key: (letter) => page.keyboard.press(letter as 'a'),
    async drag([first, ...rest]) {
      await page.mouse.move(first.x, first.y);
      await page.mouse.down();
      for (const { x, y } of rest) await page.mouse.move(x, y);
      await page.mouse.up();
    },
    screenshot: () => page.screenshot(),
    close: () => browser.close(),
  };
}
