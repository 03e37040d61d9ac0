/** Masks come in a folder for each object or for each frame. This tells which, and puts the frame in the file's name. */
import { InputError } from '../../base/errors.ts';
import { baseName, extensionOf, stemOf } from '../../base/files.ts';
import type { ClipLayout, ImportOptions } from '../contract.ts';
import { foldName } from '../files/names.ts';
import { matchNames, matchNumbers } from '../reading/frame-matching.ts';
import {
  clipNamePattern,
  namesAnObject,
  withoutNoise,
  withoutObjectNumbers,
  wordsOf,
} from '../reading/name-numbers.ts';

/** `labelme_export_json` ends the name of a frame's folder so. */
const LABELME_FOLDER = /_json$/;
const FRAME_WORD = /(?<![a-z])(frame|frm)[-_ .]?\d/;
const BARE_NUMBER = /^((frame|frm|f|t|img|image)[-_ .]?)?\d+$/;
const PADDED = /\d{4}/;
/** How many folders above a file its frame may be named. */
const LEVELS = [1, 2];
/** With so many times as many files in a folder as there are folders, the files are the frames. */
const CLEAR_MAJORITY = 3;

export interface FrameNames {
  /** For each path, one in which the file's name has the frame, and its folder the object. */
  names: string[];
  /** Whether each of those folders is one object, or one rendering of all. */
  foldersAreObjects: boolean;
  /** The names could not tell. Only with `asks`. */
  guessed?: boolean;
  notes: string[];
}

/** The names of all files, or of all folders at one level. */
interface Column {
  /** Distinct, and without the digits that count something else. */
  texts: string[];
  numbers: number[];
  /** How much speaks for their being frames. */
  score: number;
}

export function withFramesInNames(paths: string[], clip: ClipLayout, options: ImportOptions): FrameNames {
  const { foldersAre, asks } = options;
  if (![undefined, 'frames', 'objects'].includes(foldersAre)) {
    throw new InputError(`Folders are "frames" or "objects", not "${foldersAre}".`);
  }
  const asGiven = { names: paths, foldersAreObjects: foldersAre === 'objects', notes: [] };
  const [best] = LEVELS.flatMap((level) => {
    const all = new Set(paths.map((path) => folderAt(path, level)));
    const own = frameFolders([...all], clip, options);
    const inside = paths.filter((path) => own.has(folderAt(path, level)));
    return inside.length * 2 > paths.length ? [{ level, own, inside, folders: columnOf([...own], clip) }] : [];
  }).sort((a, b) => b.folders.score - a.folders.score || b.own.size - a.own.size);
  if (!best && foldersAre === 'frames')
    throw new InputError(`The folder of ${paths[0]} is not named or numbered as a frame.`);
  if (!best || foldersAre === 'objects') return asGiven;

  const { level, own, inside, folders } = best;
  const renamed = (rename: (path: string) => string) =>
    paths.map((path) => (own.has(folderAt(path, level)) ? rename(path) : path));
  const repeatsFolder = (path: string): boolean => {
    const digits = /\d{3,}(?=\D*$)/.exec(folderAt(path, level))?.[0];
    return stemOf(path).match(/\d+/g)?.includes(digits!) ?? false;
  };
  if (inside.every(repeatsFolder) && own.size > 1) {
    const withoutFolder = (path: string) =>
      path
        .split('/')
        .toSpliced(-1 - level, 1)
        .join('/');
    return { ...asGiven, names: renamed(withoutFolder) };
  }

  const stems = [...new Set(inside.map(stemOf))];
  const isOutermost = inside.some((path) => path.split('/').length === level + 1);
  const verdict = foldersAre ?? judge(folders, columnOf(stems, clip), stems.length, isOutermost);
  if (verdict === 'objects') return asGiven;
  if (verdict === undefined) {
    const doubt = `The names do not tell whether the folders of ${inside[0]} and the others are frames or objects.`;
    if (!asks) throw new InputError(`${doubt} Say which, with --folders-are frames or --folders-are objects.`);
    return { ...asGiven, guessed: true, notes: [`${doubt} They were taken for objects.`] };
  }
  const names = renamed((path) => {
    const parts = path.split('/').slice(0, -1);
    const [frame] = parts.splice(-level, 1);
    return [...parts, ...(stems.length > 1 ? [stemOf(path)] : []), `${frame}.${extensionOf(path)}`].join('/');
  });
  return { names, foldersAreObjects: stems.length > 1, notes: ['Each folder was read as a frame.'] };
}

function folderAt(path: string, level: number): string {
  return baseName(path.split('/').slice(0, -level).join('/'));
}

/** Those that could be frames of the clip. */
function frameFolders(folders: string[], clip: ClipLayout, { firstNumber }: ImportOptions): Set<string> {
  const named = matchNames(
    folders.map((folder) => `${folder}.png`),
    clip,
  );
  const numbers = folders.map((folder) => {
    const text = withoutNoise(folder);
    const isFrame =
      BARE_NUMBER.test(text) || FRAME_WORD.test(text) || (PADDED.test(text) && !namesAnObject(wordsOf(text)));
    return isFrame && foldName(folder) !== foldName(clip.name) ? lastNumber(text) : undefined;
  });
  const { frames } = matchNumbers(numbers, clip, firstNumber);
  const fit = (i: number): boolean => (named[i] ?? frames[i]) !== undefined || LABELME_FOLDER.test(folders[i]);
  const candidates = folders.filter((_, i) => fit(i) || numbers[i] !== undefined);
  // Masks may run on past the end of a clip.
  return new Set(folders.some((_, i) => fit(i)) ? candidates : []);
}

function lastNumber(text: string): number | undefined {
  const digits = /\d+(?=\D*$)/.exec(text)?.[0];
  return digits === undefined ? undefined : Number(digits);
}

function columnOf(names: string[], clip: ClipLayout): Column {
  const clipName = clipNamePattern(clip.name);
  const texts = names.map((name) => withoutObjectNumbers(withoutNoise(name).replace(clipName, ' ')));
  const numbers = [...new Set(texts.flatMap((text) => lastNumber(text) ?? []))];
  const named = matchNames(
    names.map((name) => `${name}.png`),
    clip,
  );
  const most = (has: (text: string, i: number) => boolean): number =>
    Number(texts.filter(has).length * 2 > texts.length);
  const isNamed = most(
    (text, i) => FRAME_WORD.test(text) || LABELME_FOLDER.test(text) || (named[i] !== undefined && names[i].length > 2),
  );
  const coversClip = numbers.length > 1 && numbers.length === clip.frameNames.length;
  return { texts, numbers, score: 2 * isNamed + most((text) => PADDED.test(text)) + Number(coversClip) };
}

/** What the folders are. Undefined if the names cannot tell. */
function judge(folders: Column, files: Column, fileNames: number, isOutermost: boolean): ImportOptions['foldersAre'] {
  if (files.score > folders.score) return 'objects';
  // Padding alone does not make a frame of `run_0001` or `person_0002`.
  const areBare = folders.texts.every((text) => BARE_NUMBER.test(wordsOf(text)));
  if (folders.texts.length === 1) {
    if (folders.score > 1 && folders.score > files.score) return 'frames';
    // The one folder that was given may be called anything.
    if (isOutermost || !areBare || folders.score === files.score) return 'objects';
    const agree = files.numbers.length === 1 && files.numbers[0] === folders.numbers[0];
    return files.numbers.length === 0 || agree ? 'frames' : undefined;
  }
  if (folders.score > files.score && (areBare || folders.score > 1)) return 'frames';
  if (files.numbers.length === 0) return fileNames > 1 ? 'frames' : undefined;
  const widthOf = ({ texts }: Column): number => /\d+(?=\D*$)/.exec(texts[0])?.[0].length ?? 0;
  const areFrames =
    widthOf(files) > widthOf(folders) + 1 ||
    (files.score > 0 && widthOf(files) > widthOf(folders)) ||
    files.numbers.length >= CLEAR_MAJORITY * folders.texts.length ||
    (countsUp(folders) && !countsUp(files));
  return areFrames ? 'objects' : undefined;
}

/** From 0 or 1 and without a gap, as objects are numbered. */
function countsUp({ numbers }: Column): boolean {
  const sorted = numbers.toSorted((a, b) => a - b);
  return sorted[0] <= 1 && sorted.at(-1)! - sorted[0] === sorted.length - 1;
}
