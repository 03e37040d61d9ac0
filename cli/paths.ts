import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

/** The checkout or the installed package. Both `cli/` and its bundle `dist-cli/` lie directly inside it. */
export const PACKAGE_FOLDER = fileURLToPath(new URL('..', import.meta.url));

export const VERSION = (JSON.parse(readFileSync(join(PACKAGE_FOLDER, 'package.json'), 'utf8')) as { version: string })
  .version;

/** In an output folder, where a batch notes what it has written. */
export const RECEIPTS = '.maskreel-job';

/** The built app. */
export function appFolder(): string {
  return resolve(process.env.MASKREEL_DIST || join(PACKAGE_FOLDER, 'dist'));
}
