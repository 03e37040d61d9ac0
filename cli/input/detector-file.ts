/** The detector on disk: bundled with the app, or in the user's cache, where it is downloaded once. */
import { createHash } from 'node:crypto';
import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { messageOf } from '../../src/base/errors.ts';
import { DETECTOR } from '../../src/detect/contract.ts';
import { PACKAGE_FOLDER } from '../paths.ts';
import { showProgress, warn } from '../terminal.ts';

async function download(address: string, target: string): Promise<void> {
  const response = await fetch(address);
  if (!response.ok || !response.body) throw new Error(`the server answered ${response.status}`);
  const hash = createHash('sha256');
  async function* watched(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
    let done = 0;
    for await (const chunk of chunks) {
      hash.update(chunk);
      showProgress('', { stage: 'Downloading the detector', done: (done += chunk.length), total: DETECTOR.bytes });
      yield chunk;
    }
  }
  await pipeline(watched(response.body), createWriteStream(target));
  if (hash.digest('hex') !== DETECTOR.sha256) throw new Error('what arrived has the wrong SHA-256');
}

export async function detectorFile(): Promise<string> {
  const cached = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'maskreel', DETECTOR.fileName);
  const found = [join(PACKAGE_FOLDER, 'public', 'models', DETECTOR.fileName), cached].find((path) => existsSync(path));
  if (found) return found;

  const { origin } = new URL(DETECTOR.address);
  const address = DETECTOR.address.replace(origin, process.env.HF_ENDPOINT ?? origin);
  // Shards that start together each write their own part.
  const part = `${cached}.${process.pid}.part`;
  warn(`Downloading the detector (${Math.round(DETECTOR.bytes / 1e6)} MB, once) to ${cached}`);
  try {
    await mkdir(dirname(cached), { recursive: true });
    await download(address, part);
    await rename(part, cached);
    return cached;
  } catch (cause) {
    await rm(part, { force: true }).catch(() => {});
    const advice = `Try again, or download ${DETECTOR.address} by other means and pass it as --model.`;
    throw new Error(`The detector could not be downloaded: ${messageOf(cause)}. ${advice}`, { cause });
  }
}
