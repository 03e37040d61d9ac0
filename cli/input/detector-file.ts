/** The detector on disk: bundled with the app, or in the user's cache, where it is downloaded once. */
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../../src/base/errors.ts';
import { DETECTOR } from '../../src/detect/contract.ts';
import { PACKAGE_FOLDER } from '../paths.ts';
import { warn } from '../terminal.ts';

/** `option` is the one that takes a copy of the file. */
export async function detectorFile(option = '--model'): Promise<string> {
  const cached = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'maskreel', DETECTOR.fileName);
  const found = [join(PACKAGE_FOLDER, 'public', 'models', DETECTOR.fileName), cached].find((path) => existsSync(path));
  if (found) return found;

  const { origin } = new URL(DETECTOR.address);
  const address = DETECTOR.address.replace(origin, process.env.HF_ENDPOINT ?? origin);
  const label = `the detector (${Math.round(DETECTOR.bytes / 1e6)} MB, once) to ${cached}`;
  try {
    const { downloadFile } = await import('../../scripts/download.ts');
    await downloadFile(address, cached, { sha256: DETECTOR.sha256, label, log: warn });
    return cached;
  } catch (cause) {
    const advice = `Try again, or download ${DETECTOR.address} by other means and pass it as ${option}.`;
    throw new Error(`The detector could not be downloaded: ${messageOf(cause)}. ${advice}`, { cause });
  }
}
