/** Tells from their paths alone which files are the clips of a data set, and which masks belong to each. */
import { isPictureName, isVideoName } from '../../base/file-kinds.ts';
import { baseName, compareNames, extensionOf, isSystemFile, stemOf } from '../../base/files.ts';
import { folderOf, foldName, groupBy, safeFileName } from '../files/names.ts';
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

const MASKS = new Set('png bmp tif tiff json xml zip'.split(' '));
const MASK_WORD = '(annotations?|annos?|masks?|labels?|mattes?|alpha|gt|ground[ _-]?truth|seg(mentations?)?)';
const MASK_FOLDER = new RegExp(`(^|/)([^/]*[ _.-])?${MASK_WORD}([ _.-][^/]*)?/`, 'i');
const MASK_SUFFIX = new RegExp(`^(.+?)[ _.-]+${MASK_WORD}$`, 'i');
/** Folders that are named for what they hold, and not for a clip. */
const FRAME_FOLDER = /^(jpeg_?images|images?|imgs?\d?|frames?|rgb|colou?r|input|raw)$/i;
const OTHER_FOLDER =
  /(^|\/)(overlays?|vis|visuali[sz]ations?|depth|flow|previews?|thumb(nail)?s?|out(puts?)?|results?)(\/|$)/i;
/** DAVIS's, in the order in which they are preferred. */
const RESOLUTIONS = ['480p', 'Full-Resolution', '1080p'];

export const isVideo = ({ path }: Listed): boolean => isVideoName(path) && !isGif({ path });
const isPicture = ({ path }: Listed): boolean => isPictureName(path);

/** Fewer than two clips mean that the files are no data set, and are better opened as they are. */
export function findClips<File extends Listed>(given: readonly File[]): FoundClips<File> {
  const files = given.filter(({ path }) => !isSystemFile(path)).sort((a, b) => compareNames(a.path, b.path));
  const finders = [projectsAndVideos, davisSequences, frameFolders];
  const found = finders.map((find) => find(files));
  const clips = named(found.find((some) => some.length > 1) ?? found.find((some) => some.length > 0) ?? []);
  const used = new Set(clips.flatMap((clip) => [...clip.files, ...clip.masks]));
  // YOLO's labels have only the ids of their classes.
  const names = files.filter((file) => !used.has(file) && /^data(set)?\.ya?ml$/i.test(baseName(file.path))).slice(0, 1);
  for (const { masks } of clips) if (masks.some(({ path }) => extensionOf(path) === 'txt')) masks.push(...names);
  return { clips, others: files.filter((file) => !used.has(file)) };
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

/** A JPEG or a text beside a video is its thumbnail or its caption, unless its name or its folder says otherwise. */
function mayBeMask({ path }: Listed, isInMaskFolder: (path: string) => boolean): boolean {
  return MASKS.has(extensionOf(path)) || isInMaskFolder(path) || MASK_SUFFIX.test(stemOf(path));
}

function davisSequences<File extends Listed>(files: File[]): Candidate<File>[] {
  const parts = (folder: string) => new RegExp(`^((?:.*/)?)${folder}/(?:([^/]+)/)?([^/]+)/[^/]+$`);
  const [frameParts, maskParts] = [parts('JPEGImages'), parts('Annotations')];
  const sequences = (pattern: RegExp, some: File[]) => {
    const matches = some.flatMap((file) => {
      const [, root, level = '', name] = pattern.exec(file.path) ?? [];
      return name ? [{ file, level, place: root + name }] : [];
    });
    const rank = (level: string) => (RESOLUTIONS.includes(level) ? RESOLUTIONS.indexOf(level) : -1);
    return new Map(
      [...groupBy(matches, ({ place, level }) => (rank(level) < 0 ? `${level}\0${place}` : `\0${place}`))].map(
        ([key, own]) => {
          const best = own.reduce((least, { level }) => Math.min(least, rank(level)), Infinity);
          return [key, own.filter(({ level }) => rank(level) === best)];
        },
      ),
    );
  };
  const masks = sequences(maskParts, files);
  return [...sequences(frameParts, files.filter(isPicture))].map(([key, frames]) => {
    const [level, place] = key.split('\0');
    return {
      place: [folderOf(place), level, baseName(place)].filter(Boolean).join('/'),
      files: frames.map(({ file }) => file),
      masks: masks.get(key)?.map(({ file }) => file) ?? [],
    };
  });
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
 * The longest name wins, so `take_10.png` is `take_10`'s and not `take`'s. Among clips of one name, folders decide.
 */
export function ownersOf(places: readonly string[], files: readonly Listed[]): (number | undefined)[] {
  const byName = groupBy(places.keys(), (i) => foldName(baseName(places[i])));
  const top = commonFolder([...files, ...places.map((path) => ({ path }))]).length;
  return files.map(({ path }) => {
    const [name, folders] = [foldName(baseName(path)), folderOf(path).slice(top).split('/').map(foldName)];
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
    return nearest.length === 1 ? nearest[0] : undefined;
  });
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

/** Numbers the names that an earlier one has, whatever their case. */
export function uniqueNames(wishes: readonly string[]): string[] {
  const wished = new Set(wishes.map(foldName));
  const given = new Set<string>();
  return wishes.map((wish) => {
    let name = wish;
    const isTaken = () => given.has(foldName(name)) || (name !== wish && wished.has(foldName(name)));
    for (let number = 2; isTaken(); number++) name = `${wish}-${number}`;
    given.add(foldName(name));
    return name;
  });
}

/** What clips are called in an export. */
export function fileNamesOf(names: readonly string[]): string[] {
  return uniqueNames(names.map((name) => safeFileName(name, 'clip')));
}
