/** In a checkout, the app is built when it is first needed, and again when its sources have changed. */
import { spawn } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { filesUnder } from './output/staging.ts';
import { SAM_EXCUSE } from '../src/networks/sam/shipped-weights.ts';
import { appFolder, PACKAGE_FOLDER } from './paths.ts';
import { atExit, removeNow } from './temporary.ts';
import { warn } from './terminal.ts';

const SOURCES = ['src', 'public', 'scripts', 'index.html', 'package-lock.json', 'svelte.config.js', 'vite.config.ts'];
/** The build itself writes these, from the sources. */
const GENERATED = /^public\/models\/(backbone|sam-)/;
const LOCK = join(PACKAGE_FOLDER, 'node_modules', '.maskreel-build');

/** An installed package comes built, and a folder named in MASKREEL_DIST is used as it is. */
export async function ensureApp(): Promise<void> {
  if (!process.env.MASKREEL_DIST && existsSync(join(PACKAGE_FOLDER, 'src'))) await buildApp({ retriesSam: false });
}

/** Does nothing if the build is up to date. One that had to do without SAM is not, unless `retriesSam` is off. */
export async function buildApp({ retriesSam = true } = {}): Promise<void> {
  const stamp = join(appFolder(), '.sources');
  const wanted = fingerprint();
  const lacksSam = () => retriesSam && existsSync(join(appFolder(), 'models', SAM_EXCUSE));
  const isFresh = () => existsSync(stamp) && readFileSync(stamp, 'utf8') === wanted && !lacksSam();
  if (isFresh()) return;
  const unlock = await lock();
  try {
    // Another shard may have built it in the meantime.
    if (isFresh()) return;
    await runNode('getting the backbone', '--import', 'tsx', 'scripts/backbone.ts');
    await runNode('getting SAM', '--import', 'tsx', 'scripts/sam.ts');
    warn('Building the app…');
    await runVite('building the app');
    writeFileSync(stamp, wanted);
  } finally {
    unlock();
  }
}

export function runVite(purpose: string, ...args: string[]): Promise<void> {
  return runNode(purpose, 'node_modules/vite/bin/vite.js', 'build', '--logLevel', 'warn', ...args);
}

async function runNode(purpose: string, ...args: string[]): Promise<void> {
  const env = { ...process.env, NODE_ENV: 'production', MASKREEL_DIST: appFolder() };
  // Standard output is kept for the command's result.
  const child = spawn(process.execPath, args, { cwd: PACKAGE_FOLDER, env, stdio: ['ignore', 2, 2] });
  const stop = atExit(() => child.kill());
  const [status] = await once(child, 'exit').finally(stop);
  if (status !== 0) throw new Error(`Stopped while ${purpose}. The reason is above.`);
}

function fingerprint(): string {
  const hash = createHash('sha256');
  const paths = SOURCES.flatMap((source) => {
    const info = statSync(join(PACKAGE_FOLDER, source), { throwIfNoEntry: false });
    if (!info?.isDirectory()) return info ? source : [];
    return filesUnder(join(PACKAGE_FOLDER, source)).map((name) => `${source}/${name}`);
  });
  for (const path of paths.filter((path) => !GENERATED.test(path)).sort()) {
    hash.update(`${path}\0`).update(readFileSync(join(PACKAGE_FOLDER, path)));
  }
  return hash.digest('hex');
}

async function lock(): Promise<() => void> {
  for (;;) {
    try {
      writeFileSync(LOCK, String(process.pid), { flag: 'wx' });
      return atExit(() => removeNow(LOCK));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    await sleep(500);
    if (holderIsGone()) removeNow(LOCK);
  }
}

function holderIsGone(): boolean {
  try {
    process.kill(Number(readFileSync(LOCK, 'utf8')), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}
