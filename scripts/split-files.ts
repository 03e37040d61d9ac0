import { readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'vite';
import { filesUnder } from '../cli/output/staging.ts';
import { piecesOf } from '../src/base/split-files.ts';

const LARGEST_FILE = 25 * 2 ** 20;

/** Replaces the largest files of a built app by their pieces. Throws if a file is still too large for some hosts. */
export function splitFiles(folder: string): void {
  for (const name of filesUnder(folder)) {
    const path = join(folder, name);
    const pieces = piecesOf(name).map((piece) => join(folder, piece));
    const pieceSize = Math.ceil(statSync(path).size / pieces.length);
    if (pieceSize > LARGEST_FILE) throw new Error(`${name} is over 25 MiB. Divide it in src/base/split-files.ts.`);
    if (pieces.length === 1) continue;
    const bytes = readFileSync(path);
    pieces.forEach((piece, index) => writeFileSync(piece, bytes.subarray(index * pieceSize, (index + 1) * pieceSize)));
    rmSync(path);
  }
}

/** `writeBundle` comes before the service worker's list of files is made. */
export function splitFilesPlugin(outDir: string): Plugin {
  return { name: 'split-files', apply: 'build', writeBundle: () => splitFiles(outDir) };
}
