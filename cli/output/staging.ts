/** Results are written under a hidden name and then renamed, so that nobody ever sees half of one. */
import { accessSync, constants, mkdirSync, readdirSync, renameSync, rmdirSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { isSystemFile } from '../../src/base/files.ts';
import { isFolder, statIfThere } from '../input/disk.ts';
import { atExit, removeNow } from '../temporary.ts';

export type Kind = 'file' | 'folder';

/** Fails now, before the long work, if `target` could not be written. */
export function checkWritable(target: string, kind: Kind): void {
  if (target === '') throw new InputError('The output path is empty.');
  let nearest = resolve(target);
  const existing = statIfThere(nearest);
  if (existing && !(kind === 'folder' ? existing.isDirectory() : existing.isFile())) {
    throw new InputError(`${target} is in the way: the result is a ${kind}, and this is not.`);
  }
  if (kind === 'file') nearest = dirname(nearest);
  while (!statIfThere(nearest) && nearest !== dirname(nearest)) nearest = dirname(nearest);
  if (!isFolder(nearest)) throw new InputError(`${target} cannot be written: ${nearest} is a file.`);
  try {
    accessSync(nearest, constants.W_OK);
  } catch (cause) {
    throw new InputError(`${target} cannot be written: permission for ${nearest} is denied.`, { cause });
  }
}

/** All the files under a folder, relative to it. */
export function filesUnder(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) =>
    entry.isDirectory() ? filesUnder(join(folder, entry.name)).map((name) => `${entry.name}/${name}`) : entry.name,
  );
}

/** Moves what is in `staged` into a folder. A subfolder that is new there appears whole. */
export function moveInto(staged: string, folder: string): void {
  for (const name of readdirSync(staged)) {
    const [from, to] = [join(staged, name), join(folder, name)];
    if (isFolder(to)) moveInto(from, to);
    else renameSync(from, to);
  }
}

/** A scratch folder on the target's own file system. Its name is fixed, so that a run clears what a killed one left. */
export class Staging {
  readonly folder: string;
  /** Removes the folder, and any parent that was made only for it. */
  readonly discard: () => void;
  readonly #target: string;

  constructor(target: string) {
    this.#target = resolve(target);
    const name = `.${basename(this.#target)}.partial`;
    const beside = join(dirname(this.#target), name);
    this.folder = isFolder(this.#target) ? join(this.#target, name) : beside;
    for (const stale of [beside, this.folder]) if (isFolder(stale)) removeNow(stale);
    const firstMade = mkdirSync(this.folder, { recursive: true }) ?? this.folder;
    this.discard = atExit(() => {
      removeNow(this.folder);
      removeEmptyParents(this.folder, firstMade);
    });
  }

  /** Puts a staged file or folder in the target's place. A folder that is there stays, as it may be a mount or a link. */
  publish(staged: string): void {
    if (!isFolder(this.#target)) return renameSync(staged, this.#target);
    const old = readdirSync(this.#target).filter((name) => name !== basename(this.folder));
    // With nothing but hidden files it counted as free, and nobody asked to lose those.
    if (!old.every(isSystemFile)) for (const name of old) removeNow(join(this.#target, name));
    moveInto(staged, this.#target);
  }
}

function removeEmptyParents(folder: string, last: string): void {
  try {
    for (let parent = dirname(folder); parent.length >= last.length; parent = dirname(parent)) rmdirSync(parent);
  } catch {
    // It holds a result, or another shard's work.
  }
}
