/** Installs the programs that the tests need, if they are not there. */
import { spawnSync } from 'node:child_process';
import { chromium } from 'playwright-core';
import { findBrowser, findOnPath } from '../cli/browser/find.ts';
import { launchOptions } from '../cli/browser/launch-options.ts';

export function succeeds(command: string, ...args: string[]): boolean {
  return spawnSync(command, args, { stdio: 'inherit' }).status === 0;
}

function installPackage(...names: string[]): boolean {
  if (!findOnPath('apt-get')) return Boolean(findOnPath('brew')) && succeeds('brew', 'install', ...names);
  const asRoot = process.getuid?.() === 0 ? 'env' : 'sudo';
  const aptGet = (...args: string[]) => succeeds(asRoot, 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-q', ...args);
  aptGet('update');
  return aptGet('install', '--yes', '--no-install-recommends', ...names);
}

/** A browser that Playwright downloaded may lack the system's libraries. */
async function browserStarts(): Promise<boolean> {
  if (!findBrowser()) return false;
  const browser = await chromium.launch(launchOptions()).catch((error: Error) => console.error(error.message));
  await browser?.close();
  return Boolean(browser);
}

export async function ensureBrowser(): Promise<void> {
  if (await browserStarts()) return;
  console.error("No working browser was found. Trying Playwright's download, then the system's package.");
  succeeds(process.execPath, 'node_modules/playwright-core/cli.js', 'install', '--no-shell', 'chromium');
  if (await browserStarts()) return;
  if (installPackage('chromium') && (await browserStarts())) return;
  throw new Error('No browser could be installed. Install Chrome or Chromium, or set CHROME_PATH to its program.');
}

export function ensureFfmpeg(): void {
  const isThere = () => findOnPath('ffmpeg') && findOnPath('ffprobe');
  if (isThere() || (installPackage('ffmpeg') && isThere())) return;
  throw new Error('The tests make their videos with ffmpeg, which could not be installed. Put it on PATH.');
}

const ENGINE_PACKAGES = [
  'firefox-esr',
  // Firefox decodes H.264 with the system's libavcodec, and WebKit with GStreamer.
  'ffmpeg',
  'gstreamer1.0-gl',
  'gstreamer1.0-libav',
  'gstreamer1.0-plugins-bad',
  'gstreamer1.0-plugins-good',
  'gir1.2-webkit2-4.1',
  'libgl1-mesa-dri',
  'python3-gi',
  'webkit2gtk-driver',
  'xvfb',
];

export function ensureOtherEngines(): void {
  const isInstalled = (name: string) =>
    spawnSync('dpkg-query', ['--show', '--showformat=${db:Status-Status}', name], { encoding: 'utf8' }).stdout ===
    'installed';
  const missing = ENGINE_PACKAGES.filter((name) => !isInstalled(name));
  if (missing.length === 0 || (findOnPath('apt-get') && installPackage(...missing))) return;
  throw new Error(`The tests in Firefox and WebKit need these Debian packages: ${missing.join(', ')}.`);
}
