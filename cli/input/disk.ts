/** Lists the files that the user named. */
import { accessSync, constants, readdirSync, readFileSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { InputError, messageOf } from '../../src/base/errors.ts';
import { isPictureName } from '../../src/base/file-kinds.ts';
import { compareNames, type InputFile, isSystemFile, toInputFile } from '../../src/base/files.ts';

export interface DiskFile {
  /** As the app sees it, as if the file or its folder had been dropped on the page: `walking/00001.jpg`. */
  path: string;
  /** Where it is, with links resolved. */
  location: string;
}

/** Deep enough for any workspace or export, and an end to links that form a loop. */
const DEEPEST_FOLDER = 4;

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  ENOTDIR: 'there is no such file or folder',
  EACCES: 'permission is denied',
};

function reading<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? messageOf(cause);
    throw new InputError(`${path} cannot be read: ${reason}.`, { cause });
  }
}

export function statIfThere(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

export function isFolder(path: string): boolean {
  return statIfThere(path)?.isDirectory() ?? false;
}

export function requireFolder(path: string): void {
  if (!reading(path, () => statSync(path)).isDirectory()) throw new InputError(`${path} is a file, not a folder.`);
}

export function nameOf(path: string): string {
  return basename(resolve(path));
}

export function diskFile(location: string, path = nameOf(location)): DiskFile {
  if (!reading(location, () => statSync(location)).isFile()) throw new InputError(`${location} is not a file.`);
  reading(location, () => accessSync(location, constants.R_OK));
  return { path, location: realpathSync(location) };
}

/** The names in a folder, in natural order, without what operating systems leave there. */
export function listFolder(folder: string): { files: string[]; folders: string[] } {
  const names = reading(folder, () => readdirSync(folder))
    .filter((name) => !isSystemFile(name) && name !== '__MACOSX')
    .sort(compareNames);
  const folders = new Set(names.filter((name) => isFolder(join(folder, name))));
  return { files: names.filter((name) => !folders.has(name)), folders: [...folders] };
}

/** For the small files that are read in Node. */
export function readable({ path, location }: DiskFile): InputFile {
  return toInputFile({ path, blob: new Blob([reading(location, () => readFileSync(location))]) });
}

export function picturesIn(folder: string): DiskFile[] {
  const names = listFolder(folder).files.filter(isPictureName);
  return names.map((name) => diskFile(join(folder, name), `${nameOf(folder)}/${name}`));
}

/** A file, or all the files in a folder and its subfolders. */
export function filesAt(location: string, path = nameOf(location), depth = 0): DiskFile[] {
  if (!isFolder(location)) return [diskFile(location, path)];
  const { files, folders } = listFolder(location);
  const names = depth < DEEPEST_FOLDER ? [...files, ...folders] : files;
  return names.flatMap((name) => filesAt(join(location, name), `${path}/${name}`, depth + 1));
}
