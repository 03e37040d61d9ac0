import { createHash } from 'node:crypto';
import { lstatSync, mkdtempSync, readdirSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { type BrowserContext, chromium } from 'playwright-core';
import { atExit, removeNow } from '../temporary.ts';
import { warn } from '../terminal.ts';
import { launchOptions } from './launch-options.ts';

export type ProfileOptions = Parameters<typeof chromium.launchPersistentContext>[1];

export interface TemporaryBrowser {
  context: BrowserContext;
  /** Ends the browser and deletes its profile. */
  close(): Promise<void>;
}

/** A profile's name goes on with its process id. That means nothing on another machine, which may share the folder. */
export const PROFILE_PREFIX = `maskreel-${createHash('sha256').update(hostname()).digest('hex').slice(0, 8)}-`;

/** What Chrome and Playwright say where the system does not allow a sandbox, as in many containers. */
const NO_SANDBOX = /sandboxing failed|no usable sandbox|SUID sandbox|move to new namespace/i;

/** A browser with a fresh profile on disk. An incognito context would keep IndexedDB in memory. */
export async function launchTemporaryBrowser(options: ProfileOptions = {}): Promise<TemporaryBrowser> {
  const settings = { ...launchOptions(), ...options };
  sweepProfiles();
  const folder = mkdtempSync(join(tmpdir(), `${PROFILE_PREFIX}${process.pid}-`));
  const remove = atExit(() => removeNow(folder));
  try {
    const context = await launchSandboxed(folder, settings);
    // tsx wraps named functions in this helper, also those that are sent to the page.
    await context.addInitScript('globalThis.__name = (value) => value;');
    let closing: Promise<void> | undefined;
    return { context, close: () => (closing ??= context.close().finally(remove)) };
  } catch (error) {
    remove();
    throw error;
  }
}

async function launchSandboxed(folder: string, settings: ProfileOptions): Promise<BrowserContext> {
  const launch = (chromiumSandbox: boolean) =>
    chromium.launchPersistentContext(folder, { ...settings, chromiumSandbox });
  // Chrome refuses to run as root with one.
  if (process.getuid?.() === 0) return launch(false);
  return launch(true).catch((error: unknown) => {
    if (!NO_SANDBOX.test(String(error))) throw error;
    warn('This system does not let the browser start its sandbox, so it runs without one.');
    return launch(false);
  });
}

/** Removes this user's profiles whose command was killed. They hold masks. */
function sweepProfiles(): void {
  for (const name of readdirSync(tmpdir()).filter((name) => name.startsWith(PROFILE_PREFIX))) {
    const path = join(tmpdir(), name);
    const pid = parseInt(name.slice(PROFILE_PREFIX.length));
    const isOwn = lstatSync(path, { throwIfNoEntry: false })?.uid === (process.getuid?.() ?? 0);
    if (isOwn && hasEnded(pid)) removeNow(path);
  }
}

function hasEnded(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
