/** A folder of videos or project files, or one that Maskreel wrote, as a data set. */
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { isPictureName } from '../../src/base/file-kinds.ts';
import { extensionOf } from '../../src/base/files.ts';
import {
  findClips,
  findListedClips,
  type FoundClip,
  isVideo,
  ownersOf,
} from '../../src/formats/datasets/find-clips.ts';
import { asDataset, isManifest, MANIFEST } from '../../src/formats/datasets/manifest.ts';
import { decodeText } from '../../src/formats/files/text.ts';
import { listSome } from '../../src/formats/reading/wording.ts';
import { RECEIPTS } from '../paths.ts';
import { warn } from '../terminal.ts';
import { type DiskFile, diskFile, filesAt, isFolder, listFolder, nameOf } from './disk.ts';

/** In folders: `JPEGImages/480p/CLIP`. */
const DEEPEST_LAYOUT = 3;

export interface Listed {
  /** As if the folder had been dropped on the page. */
  path: string;
  where: string;
}

/** Undefined unless the folder has two or more. Without `masks`, each has those beside it that bear its name. */
export function videosIn(folder: string, masks: string | undefined) {
  const { clips, others } = findClips(listed(folder, 3));
  const isFootage = (file: Listed) => isVideo(file) || ['gif', 'maskreel'].includes(extensionOf(file.path));
  if (clips.length < 2 || !clips.every(({ files }) => isFootage(files[0]))) return undefined;
  // These are frames, with videos of them.
  const loose = others.filter(({ path }) => isPictureName(path) && path.split('/').length === 2);
  if (loose.length > clips.length) return undefined;
  return onDisk(
    clips,
    clips.map(({ files }) => files[0].path.replace(/\.[^.]*$/, '')),
    masks,
  );
}

/** Undefined unless the folder has our manifest, and footage of the clips that it lists. */
export function ownClipsIn(folder: string, masks: string | undefined) {
  const dataset = manifestIn(folder);
  if (!dataset) return undefined;
  const files = listed(folder, DEEPEST_LAYOUT);
  const { clips } = findListedClips(files, files.find(isManifest)!, dataset);
  const names = new Set(dataset.clips.map(({ name }) => name));
  const hasFootage = ({ name, files: [{ path }] }: FoundClip<Listed>) =>
    names.has(name) && (path.startsWith(`${name}/`) || extensionOf(path) === 'maskreel');
  if (!clips.some(hasFootage)) return undefined;
  return onDisk(
    clips,
    clips.map(({ name }) => `${nameOf(folder)}/${name}`),
    masks,
  );
}

/** One that cannot be read is reported when the data set's classes are. */
function manifestIn(folder: string) {
  try {
    return asDataset(JSON.parse(decodeText(readFileSync(join(folder, MANIFEST)), MANIFEST)));
  } catch {
    return undefined;
  }
}

/** `places` are the paths that `masks` may be named after. */
function onDisk(clips: FoundClip<Listed>[], places: string[], masks: string | undefined) {
  const located = ({ where, path }: Listed) => diskFile(where, path);
  const given = masks === undefined ? undefined : shareOut(masks, places, clips[0].name);
  return clips.map(({ name, files, masks: own, split }, i) => ({
    name,
    split,
    files: files.map(located),
    masks: given?.[i] ?? own.map(located),
  }));
}

/** Down to `depth` folders, passing over earlier exports and what `skips` names. */
export function listed(folder: string, depth: number, skips?: RegExp, path = nameOf(folder)): Listed[] {
  const { files, folders } = listFolder(folder);
  const entered = folders.filter((name) => depth > 0 && !skips?.test(name) && !isExport(join(folder, name)));
  return [
    ...files.map((name) => ({ path: `${path}/${name}`, where: join(folder, name) })),
    ...entered.flatMap((name) => listed(join(folder, name), depth - 1, skips, `${path}/${name}`)),
  ];
}

function isExport(folder: string): boolean {
  return existsSync(join(folder, MANIFEST)) || existsSync(join(folder, RECEIPTS));
}

function shareOut(masks: string, places: string[], example: string): DiskFile[][] {
  const files = filesAt(masks);
  // A COCO or YouTube-VIS file can hold many videos, and its reader picks the right one.
  if (!isFolder(masks) && extensionOf(masks) === 'json' && ownersOf(places, files)[0] === undefined) {
    return places.map(() => files);
  }
  // The folder's own name must not claim all its files for one video.
  const inside = files.map(({ path }) => ({ path: isFolder(masks) ? path.slice(path.indexOf('/') + 1) : path }));
  const owners = ownersOf(
    places.map((place) => place.slice(place.indexOf('/') + 1)),
    inside,
  );
  const spare = files.filter((_, i) => owners[i] === undefined).map(({ path }) => path);
  if (spare.length === files.length) {
    throw new InputError(`Nothing in ${masks} is named after a video, as ${example}.png or ${example}/ would be.`);
  }
  if (spare.length > 0) warn(`Left out, as they are named after no one video: ${listSome(spare)}.`);
  return places.map((_, clip) => files.filter((_, i) => owners[i] === clip));
}
