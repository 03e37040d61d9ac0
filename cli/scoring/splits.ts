/** The part of a published data set that `--split` names, and what its `meta.json` says. */
import { existsSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { Option } from 'commander';
import { InputError } from '../../src/base/errors.ts';
import { extensionOf, stemOf } from '../../src/base/files.ts';
import { readClassList } from '../../src/formats/datasets/class-lists/read.ts';
import { clipsListedIn, META, readMeta } from '../../src/formats/datasets/description.ts';
import { splitCalled } from '../../src/formats/datasets/split.ts';
import { foldName } from '../../src/formats/files/names.ts';
import { readText } from '../../src/formats/files/text.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import { diskFile, isFolder, listFolder, readable, requireFolder } from '../input/disk.ts';
import { warn } from '../terminal.ts';

export interface SplitFlags {
  split?: string;
  seen?: string;
}

export type Meta = Awaited<ReturnType<typeof readMeta>>;

/** A folder of its own, or some of the sequences in the data set's. */
export interface SplitFolder {
  folder: string;
  names?: Set<string>;
}

export function splitOption(): Option {
  return new Option('--split <name>', 'only this part, such as val: a list in ImageSets, or a folder');
}

export function seenOption(): Option {
  return new Option('--seen <file>', 'the classes that training saw (default: those of the train split)');
}

export async function readSequenceList(path: string): Promise<Set<string>> {
  return new Set(clipsListedIn(await readText(readable(diskFile(path)))));
}

export async function partOf(root: string, split: string | undefined): Promise<SplitFolder> {
  requireFolder(root);
  const part = split === undefined ? { folder: root } : await findPart(root, split);
  if (part?.names?.size === 0) throw new InputError(`The split ${split} of ${root} lists no sequence.`);
  if (part) return part;
  const known = [...new Set(placesIn(root).map(({ name }) => name))];
  const advice = known.length > 0 ? `It has ${listSome(known, 8)}.` : 'It has no ImageSets, and no folder for one.';
  throw new InputError(`${root} has no split called ${split}. ${advice}`);
}

/** `val` also finds YouTube-VOS's `valid`. */
async function findPart(root: string, split: string): Promise<SplitFolder | undefined> {
  const places = placesIn(root);
  const place = places.find(({ name }) => name === split) ?? places.find(({ name }) => splitCalled(name) === split);
  if (!place) return undefined;
  return isFolder(place.path) ? { folder: place.path } : { folder: root, names: await readSequenceList(place.path) };
}

/** DAVIS 2017 also has the lists of 2016, and its own come first. */
function placesIn(root: string): { name: string; path: string }[] {
  const sets = join(root, 'ImageSets');
  const years = isFolder(sets)
    ? listFolder(sets).folders.toSorted((a, b) => Number(b === '2017') - Number(a === '2017'))
    : [];
  const lists = [sets, ...years.map((year) => join(sets, year))].filter(isFolder).flatMap((folder) =>
    listFolder(folder)
      .files.filter((name) => extensionOf(name) === 'txt')
      .map((name) => ({ name: stemOf(name), path: join(folder, name) })),
  );
  const folders = listFolder(root).folders.filter((name) => splitCalled(name.replace(/^sav_/, '')));
  return [...lists, ...folders.map((name) => ({ name: name.replace(/^sav_/, ''), path: join(root, name) }))];
}

/** Empty if the folder has none, or another program's. */
export async function metaIn(folder: string): Promise<Meta> {
  if (!existsSync(join(folder, META))) return {};
  return readMeta(readable(diskFile(join(folder, META)))).catch((error: unknown) => {
    if (!(error instanceof InputError)) throw error;
    warn(`Left out: ${error.message}`);
    return {};
  });
}

/** Folded names, from `--seen` or from the train split, which may lie beside `root`. Undefined if neither tells. */
export async function seenClasses(root: string, { seen }: SplitFlags): Promise<Set<string> | undefined> {
  if (seen !== undefined) {
    return new Set((await readClassList(readable(diskFile(seen)))).classes.map(({ name }) => foldName(name)));
  }
  const train = (await findPart(root, 'train')) ?? { folder: join(dirname(resolve(root)), 'train') };
  const classes = Object.entries(await metaIn(train.folder))
    .filter(([name]) => train.names?.has(name) ?? true)
    .flatMap(([, { objects }]) => Object.values(objects).flatMap(({ category }) => category ?? []));
  return classes.length > 0 ? new Set(classes.map(foldName)) : undefined;
}
