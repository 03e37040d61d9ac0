/** Tells from their paths alone which files are the clips of a data set, and which masks belong to each. */
import { isPictureName, isVideoName } from '../../base/file-kinds.ts';
import { baseName, compareNames, extensionOf, isSystemFile, stemOf } from '../../base/files.ts';
import { folderOf, foldName, groupBy, uniqueNames } from '../files/names.ts';
import type { Dataset } from './manifest.ts';
import { ownClips } from './own-clips.ts';
import { davisSequences } from './sequences.ts';
import { type Split, splitCalled } from './split.ts';

interface Listed {
  path: string;
}

export interface FoundClip<File> {
  /** Unique among those found. */
  name: string;
  /** A video, frames, a workspace or a project file. */
  files: File[];
  masks: File[];
  /** Set if it lies in a folder such as `train` or `test`, and not all the clips do. */
  split?: Split;
}

export interface FoundClips<File> {
  /** In the order of their names. */
  clips: FoundClip<File>[];
  /** The files that belong to no clip. */
  others: File[];
}

const MASKS = new Set('png bmp tif tiff npy npz json xml zip'.split(' '));
const MASK_WORD = '(annotations?|annos?|masks?|labels?|mattes?|alpha|gt|ground[ _-]?truth|seg(mentations?)?)';
const MASK_FOLDER = new RegExp(`(^|/)([^/]*[ _.-])?${MASK_WORD}([ _.-][^/]*)?/`, 'i');
const MASK_SUFFIX = new RegExp(`^(.+?)[ _.-]+${MASK_WORD}$`, 'i');
/** Folders that are named for what they hold, and not for a clip. */
const FRAME_FOLDER = /^(jpeg_?images|images?|imgs?\d?|frames?|rgb|colou?r|input|raw)$/i;
const OTHER_FOLDER =
  /(^|\/)(overlays?|vis|visuali[sz]ations?|depth|flow|previews?|thumb(nail)?s?|out(puts?)?|results?)(\/|$)/i;

export const isVideo = ({ path }: Listed): boolean => isVideoName(path) && !isGif({ path });
const isPicture = ({ path }: Listed): boolean => isPictureName(path);

/** Fewer than two clips mean that the files are no data set, and are better opened as they are. */
export function findClips<File extends Listed>(given: readonly File[]): FoundClips<File> {
  const files = given.filter(({ path }) => !isSystemFile(path)).sort((a, b) => compareNames(a.path, b.path));
  const finders = [projectsAndVideos, davisSequences, frameFolders];
  const found = finders.map((find) => find(files));
  const clips = named(found.find((some) => some.length > 1) ?? found.find((some) => some.length > 0) ?? []);
  const used = new Set(clips.flatMap((clip) => [...clip.files, ...clip.masks]));
  const others = files.filter((file) => !used.has(file));
  for (const { masks } of clips) masks.push(...classNamesFor(masks, others));
  return { clips, others };
}

/** YOLO's labels have only the ids of their classes. */
export function classNamesFor<File extends Listed>(masks: File[], others: File[]): File[] {
  if (!masks.some(({ path }) => extensionOf(path) === 'txt')) return [];
  return others.filter(({ path }) => /^(data(set)?\.ya?ml|classes\.txt)$/i.test(baseName(path))).slice(0, 1);
}

/** DAVIS-style sequences alone, whatever else is among the files. */
export function findSequences<File extends Listed>(files: readonly File[]): FoundClip<File>[] {
  return named(davisSequences(files));
}

/**
 * As `findClips`, among files that have our own manifest. Each clip's masks include it, for what their format lacks.
 * Footage beside the data set wins, as the data set is then an earlier export of it.
 */
export function findListedClips<File extends Listed>(
  files: readonly File[],
  manifest: File,
  dataset: Dataset,
): FoundClips<File> {
  const own = ownClips(files, manifest, dataset).filter(({ frames, labels }) => frames.length > 0 && labels.length > 0);
  const used = new Set(own.flatMap(({ originals }) => originals));
  const rest = findClips(files.filter((file) => !used.has(file)));
  if (own.length === 0 || rest.clips.some((clip) => isVideo(clip.files[0]))) return findClips(files);
  const clips = own.map(({ listed: { name, split, objects }, frames, labels }) => {
    return { name, split, files: frames, masks: Object.keys(objects).length > 0 ? [...labels, manifest] : [] };
  });
  return { clips: [...clips, ...rest.clips], others: rest.others };
}

/** A clip before it has a unique name. `place` is its path without an extension. */
interface Candidate<File> extends Omit<FoundClip<File>, 'name'> {
  place: string;
}

function projectsAndVideos<File extends Listed>(files: File[]): Candidate<File>[] {
  const videos = files.filter(isVideo);
  // A GIF beside other footage is its preview.
  const gifs = videos.length > 0 || files.filter(isPicture).length > files.length / 2 ? [] : files.filter(isGif);
  const stems = groupBy([...videos, ...gifs], ({ path }) => foldName(stemOf(path)));
  const isMatte = ({ path }: File) =>
    stems.has(foldName(MASK_SUFFIX.exec(stemOf(path))?.[1] ?? '')) ||
    (isInMaskFolder(path) && stems.get(foldName(stemOf(path)))!.some((other) => !isInMaskFolder(other.path)));
  const isInMaskFolder = maskFolderTest(files);
  const projects = files.filter(({ path }) => extensionOf(path) === 'maskreel');
  const footage = new Set([...projects, ...[...videos, ...gifs].filter((file) => !isMatte(file))]);
  const clips = [...footage].map((file) => ({ place: withoutExtension(file.path), files: [file], masks: [] }));
  const masks = files.filter((file) => !footage.has(file) && mayBeMask(file, isInMaskFolder));
  return withMasks(clips, masks);
}

const isGif = ({ path }: Listed): boolean => extensionOf(path) === 'gif';
const withoutExtension = (path: string): string => path.replace(/(?<=[^/])\.[^./]*$/, '');

/** What the folder around everything is called says nothing of any one file. */
function maskFolderTest(files: readonly Listed[]): (path: string) => boolean {
  const { length } = commonFolder(files);
  return (path) => MASK_FOLDER.test(path.slice(length));
}

/** With its final slash; empty if there is none. */
export function commonFolder(files: readonly Listed[]): string {
  let folder = files[0]?.path.slice(0, files[0].path.lastIndexOf('/') + 1) ?? '';
  for (const { path } of files) while (!path.startsWith(folder)) folder = folder.replace(/[^/]*\/$/, '');
  return folder;
}

/** Whether its own name or any folder above it says that it is a mask. */
export function isCalledMask({ path }: Listed): boolean {
  return MASK_FOLDER.test(path) || MASK_SUFFIX.test(stemOf(path));
}

/** A JPEG or a text beside a video is its thumbnail or its caption, unless its name or its folder says otherwise. */
function mayBeMask({ path }: Listed, isInMaskFolder: (path: string) => boolean): boolean {
  return MASKS.has(extensionOf(path)) || isInMaskFolder(path) || MASK_SUFFIX.test(stemOf(path));
}

/** Folders of frames side by side. One with its frames in `images/` is given whole, as it may be a workspace. */
function frameFolders<File extends Listed>(files: File[]): Candidate<File>[] {
  const isInMaskFolder = maskFolderTest(files);
  const top = commonFolder(files).length;
  const folders = groupBy(
    files.filter((file) => isPicture(file) && !isInMaskFolder(file.path)),
    ({ path }) => folderOf(path),
  );
  const byPlace = groupBy(
    [...folders.keys()].filter((folder) => !OTHER_FOLDER.test(folder.slice(top))),
    (folder) => (FRAME_FOLDER.test(baseName(folder)) ? folderOf(folder) : folder),
  );
  const places = [...byPlace.keys()];
  const isNested = (place: string) => place.includes('/') && ancestorsOf(place).some((other) => byPlace.has(other));
  if (places.some((place) => place === '' || isNested(place) || splitCalled(baseName(place)))) return [];

  const inside = groupBy(files, ({ path }) => ancestorsOf(path).find((folder) => byPlace.has(folder)));
  const clips = places.map((place) => {
    const own = inside.get(place)!;
    if (byPlace.get(place)!.includes(`${place}/images`)) return { place, files: own, masks: [] };
    const masks = own.filter(({ path }) => isInMaskFolder(path));
    return { place, files: folders.get(byPlace.get(place)![0])!, masks };
  });
  const outside = (inside.get(undefined) ?? []).filter((file) => mayBeMask(file, isInMaskFolder));
  return withMasks(clips, outside);
}

/** Nearest first. */
function ancestorsOf(path: string): string[] {
  const folder = folderOf(path);
  return folder ? [folder, ...ancestorsOf(folder)] : [];
}

function withMasks<File extends Listed>(clips: Candidate<File>[], masks: File[]): Candidate<File>[] {
  const owners = ownersOf(
    clips.map(({ place }) => place),
    masks,
  );
  const byOwner = groupBy(masks.keys(), (i) => owners[i]);
  return clips.map((clip, i) => ({ ...clip, masks: [...clip.masks, ...(byOwner.get(i) ?? []).map((j) => masks[j])] }));
}

/**
 * For each file, the index of the clip that it is named after, if any: by a folder, else by the start of its own name.
 * The longest name wins, so `take_10.png` is `take_10`'s and not `take`'s. Among clips of one name, folders decide,
 * and then upper and lower case.
 */
export function ownersOf(places: readonly string[], files: readonly Listed[]): (number | undefined)[] {
  const byName = groupBy(places.keys(), (i) => foldName(baseName(places[i])));
  const top = commonFolder([...files, ...places.map((path) => ({ path }))]).length;
  return files.map(({ path }) => {
    const name = foldName(baseName(path));
    const folders = folderOf(path).slice(top).split('/').map(foldName);
    const starts = [...name.matchAll(/[ _.-]/g)].map(({ index }) => name.slice(0, index)).reverse();
    const bare = folders.map((folder) => MASK_SUFFIX.exec(folder)?.[1] ?? folder.replace(/\.\w{2,4}$/, ''));
    const unprefixed = foldName(stemOf(path)).replace(new RegExp(`^${MASK_WORD}[ _.-]+`), '');
    const key = [...folders.toReversed(), ...bare.toReversed(), ...starts, unprefixed].find((one) => byName.has(one));
    const namesakes = byName.get(key ?? '') ?? [];
    if (namesakes.length < 2) return namesakes[0];
    const shared = (i: number) =>
      places[i]
        .slice(top)
        .split('/')
        .filter((part) => folders.includes(foldName(part))).length;
    const most = Math.max(...namesakes.map(shared));
    const nearest = namesakes.filter((i) => shared(i) === most);
    const spelled = nearest.filter((i) => spells(path.slice(top), baseName(places[i])));
    return [nearest, spelled].find(({ length }) => length === 1)?.[0];
  });
}

/** Whether a path has a name exactly so, as a word or words of its own. */
function spells(path: string, name: string): boolean {
  const words = (text: string) => `/${text.normalize('NFC').replace(/[ _.-]/g, '/')}/`;
  return words(path).includes(words(name));
}

/** Clips of one name get their folders' names before it. */
function named<File extends Listed>(clips: Candidate<File>[]): FoundClip<File>[] {
  const namesakes = groupBy(clips, ({ place }) => foldName(baseName(place)));
  const wishes = clips.map(({ place }) => {
    const group = namesakes.get(foldName(baseName(place)))!;
    return place.slice(commonFolder(group.map((clip) => ({ path: clip.place }))).length).replaceAll('/', '_');
  });
  const top = commonFolder(clips.map(({ place }) => ({ path: place }))).length;
  const splits = clips.map(({ place }) => folderOf(place.slice(top)).split('/').map(splitCalled).find(Boolean));
  return uniqueNames(wishes)
    .map((name, i) => ({ name, files: clips[i].files, masks: clips[i].masks, split: splits[i] }))
    .sort((a, b) => compareNames(a.name, b.name));
}
