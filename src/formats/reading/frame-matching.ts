/** Which frame a mask belongs to: by name, else by the number in the name. Never by its place in a folder. */
import { InputError } from '../../base/errors.ts';
import { stemOf } from '../../base/files.ts';
import type { ClipLayout, ImportOptions, Placement } from '../contract.ts';
import { clipNamePattern, namesAnObject, numbersIn, readNames, restOf, withoutNoise, wordsOf } from './name-numbers.ts';
import { folderOf, foldName } from '../files/names.ts';
import { listSome } from './wording.ts';

type Frames = (number | undefined)[];

export interface Matching {
  /** For each name or number, its frame if it has one. */
  frames: Frames;
  notes: string[];
}

export interface FileMatching extends Matching {
  /** What each name says beside its frame. */
  rests: string[];
  placements: Placement[];
}

/** Visual effects count frames from here. */
const VFX_FIRST_FRAME = 1001;
const FIRST_VIDEO_FRAME = 'frame_000000';

/** The numbers in the frames' names if they rise, else 0, 1, 2… */
export function frameNumbers({ frameNames }: ClipLayout): number[] {
  for (const clean of [withoutNoise, String]) {
    const numbers = numbersIn(frameNames.map((name) => clean(name))).map((number) => number ?? NaN);
    if (numbers.every((number, i) => number < 2 ** 31 && (i === 0 || number > numbers[i - 1]))) return numbers;
  }
  return frameNames.map((_, frame) => frame);
}

/** Takes numbers as the frames' own. If they do not fit so, tries counting the first frame as 0, 1 or 1001. */
export function matchNumbers(numbers: Readonly<Frames>, clip: ClipLayout, firstNumber?: number): Matching {
  const count = clip.frameNames.length;
  const countFrom = (first: number): Frames =>
    numbers.map((number = NaN) => (number >= first && number - first < count ? number - first : undefined));
  if (firstNumber !== undefined) return { frames: countFrom(firstNumber), notes: [] };

  const own = frameNumbers(clip);
  const frameOf = new Map(own.map((number, frame) => [number, frame]));
  const frames = numbers.map((number) => frameOf.get(number ?? NaN));
  const given = numbers.filter((number) => number !== undefined);
  if (given.length === 0) return { frames, notes: [] };
  const lowest = given.reduce((a, b) => Math.min(a, b));
  const highest = given.reduce((a, b) => Math.max(a, b));
  if (given.every((number) => frameOf.has(number))) {
    return { frames, notes: own[0] === 0 && lowest > 0 ? [assumedCount(0, 1)] : [] };
  }

  // One number just past the end is more likely a mistake than a count from 1.
  const starts = [0, ...(lowest < highest ? [1] : []), VFX_FIRST_FRAME, VFX_FIRST_FRAME - 1];
  const first = starts.find((start) => lowest >= start && highest - start < count);
  // Frames with gaps, such as every fifth, and masks in the same range: those between have no frame.
  const amongOwn = lowest >= own[0] && own[count - 1] - own[0] >= count;
  if (first === undefined || amongOwn) return { frames, notes: [] };
  return { frames: countFrom(first), notes: [first === 0 && lowest > 0 ? assumedCount(0, 1) : takenAsFirst(first)] };
}

/**
 * For numbers that count the frames of a source that has at least `sourceCount`, from `first`. A clip of fewer pictures
 * is a part of that source, and their names say which: our own count from 0.
 */
export function matchSourceFrames(numbers: number[], clip: ClipLayout, first: number, sourceCount: number): Frames {
  const own = frameNumbers(clip);
  const start = own[0] === 0 || /^frame_\d{6}$/.test(clip.frameNames[0]) ? 0 : first;
  const isPart = own.length < sourceCount && own[0] - start < sourceCount;
  const frameOf = new Map(own.map((number, frame) => [isPart ? number - start : frame, frame]));
  return numbers.map((number) => frameOf.get(number - first));
}

/** Names the numbers that got no frame. */
export function outsideNotes(numbers: readonly number[], frames: Readonly<Frames>): string[] {
  const outside = new Set(numbers.filter((_, i) => frames[i] === undefined));
  return outside.size > 0 ? [`Left out, as the clip has no such frames: ${listSome([...outside])}.`] : [];
}

function takenAsFirst(number: number): string {
  return `The masks are not numbered as the frames are, so number ${number} was taken to be the first frame.`;
}

function assumedCount(taken: number, other: number): string {
  return (
    `The numbers were taken to count from ${taken}. ` +
    `If they count from ${other}, set the first number to ${other} (--first-number ${other}).`
  );
}

/** By name alone. `00001.jpg.png` also matches the frame `00001.jpg`. */
export function matchNames(paths: readonly string[], clip: ClipLayout): Frames {
  const exact = new Map(clip.frameNames.map((name, frame) => [name, frame]));
  const folded = new Map(clip.frameNames.map((name, frame) => [foldName(name), frame]));
  return paths.map((path) => {
    const stem = stemOf(path);
    return exact.get(stem) ?? folded.get(foldName(stem)) ?? folded.get(foldName(stem.replace(/\.[a-z]{3,4}$/i, '')));
  });
}

/** By name, also where a service has added to it. */
export function findFrameNames(paths: readonly string[], clip: ClipLayout): Frames {
  return namedFrames(paths.map(stemOf), clip).map((match) => match?.frame);
}

/** Of a data set's files, those in the clip's folder or with its name. All of them, if none are. */
export function ofThisClip<Item>(items: Item[], pathOf: (item: Item) => string, clip: ClipLayout): Item[] {
  const name = foldName(clip.name);
  const folders = (item: Item): string[] => foldName(folderOf(pathOf(item))).split('/');
  const inFolder = items.filter((item) => folders(item).at(-1) === name);
  const underFolder = items.filter((item) => folders(item).includes(name));
  const candidates = [inFolder, underFolder].find(({ length }) => length > 0) ?? items;
  // Digits alone are as likely a frame's number.
  if (!/\p{L}/u.test(name)) return candidates;
  const pattern = clipNamePattern(name);
  const stems = candidates.map((item) => foldName(stemOf(pathOf(item))));
  if (!stems.some((stem) => pattern.test(stem))) return candidates;
  const named = matchNames(candidates.map(pathOf), clip);
  return candidates.filter((_, i) => pattern.test(stems[i]) || named[i] !== undefined || !/\p{L}/u.test(stems[i]));
}

/** Files of one name get one frame, whatever their folders. Throws if no file has a frame, or the names cannot tell. */
export function matchFiles(paths: readonly string[], clip: ClipLayout, options: ImportOptions): FileMatching {
  const stems = [...new Set(paths.map(stemOf))];
  const placeOf = new Map(stems.map((stem, place) => [stem, place]));
  const found = matchStems(stems, clip, options);
  const chosen = new Map(Object.entries(options.frameOf ?? {}));
  const placements = paths.map((path): Placement => {
    if (chosen.has(path)) return { path, frame: chosen.get(path) ?? undefined };
    const place = placeOf.get(stemOf(path))!;
    if (!found.doubt) return { path, frame: found.frames[place] };
    const frame = found.frames[place] ?? options.defaultFrame + place;
    return { path, frame: frame < clip.frameNames.length ? frame : undefined, guessed: true };
  });

  const unsure = placements.filter(({ guessed }) => guessed).map(({ path }) => path);
  if (unsure.length > 0 && !options.asks) {
    throw new InputError(
      `The names of ${listSome(unsure)} do not tell which frames they are for: ${found.doubt}. ` +
        `Name each as its frame, such as ${clip.frameNames[0]}` +
        (stems.every((stem) => /\d/.test(stem)) ? ', or give the number of the first frame (--first-number).' : '.'),
    );
  }
  const unmatched = placements.filter(({ path, frame }) => frame === undefined && !chosen.has(path));
  const names = listSome(unmatched.map(({ path }) => path));
  if (unmatched.length === paths.length) {
    const { frameNames } = clip;
    const range = frameNames.length > 1 ? `${frameNames[0]} to ${frameNames.at(-1)}` : frameNames[0];
    throw new InputError(`No frame has the name or number of ${names}. The frames are ${range}.`);
  }
  const notes = paths.every((path) => chosen.has(path)) ? [] : found.notes;
  if (unmatched.length > 0) notes.push(`Left out, as no frame has their name or number: ${names}.`);
  const rests = paths.map((path) => found.rests[placeOf.get(stemOf(path))!]);
  return { frames: placements.map(({ frame }) => frame), rests, placements, notes };
}

/** `doubt` says why the names cannot tell. */
function matchStems(
  stems: string[],
  clip: ClipLayout,
  options: ImportOptions,
): Matching & { rests: string[]; doubt?: string } {
  const { frameNames } = clip;
  const count = frameNames.length;
  const own = frameNumbers(clip);
  const ownSet = new Set(own);
  // A video's frame names are our own, so they are no evidence of how the masks are counted.
  const hasOwnNames = frameNames[0] !== FIRST_VIDEO_FRAME || clip.fileNames !== undefined;
  const nameSet = new Set(frameNames);
  const first = options.firstNumber;
  const reading = readNames(stems, {
    clipName: clip.name,
    fits: (number) =>
      first === undefined
        ? ownSet.has(number) || number <= count || (number >= VFX_FIRST_FRAME && number - VFX_FIRST_FRAME < count)
        : number >= first && number - first < count,
    isFrameName: (digits) => nameSet.has(digits),
  });
  const { numbers, rests } = reading;
  const hasNumbers = numbers.some((number) => number !== undefined);
  if (first !== undefined && (hasNumbers || stems.length > 1)) {
    // The user says that there are frame numbers, so digits that looked like something else count too.
    const given = hasNumbers ? numbers : numbersIn(stems);
    if (given.some((number) => number !== undefined)) return { ...matchNumbers(given, clip, first), rests };
  }

  const named = hasOwnNames ? namedFrames(stems, clip) : [];
  const taken = new Set(named.flatMap((match) => match?.frame ?? []));
  const accidental = frameNames[0] === FIRST_VIDEO_FRAME && stems.length === count && !taken.has(0);
  if (taken.size > 0 && !accidental) {
    const frameOf = new Map(own.map((number, frame) => [number, frame]));
    const frames = stems.map((_, i) => named[i]?.frame ?? frameOf.get(numbers[i] ?? NaN));
    const ownRests = rests.map((rest, i) => named[i]?.rest ?? rest);
    const step = offByOne(numbers, own);
    if (step === 0) return { frames, rests: ownRests, notes: [] };
    const shifted = matchNumbers(numbers, clip, own[0] + step).frames;
    if (new Set(shifted).size === count && !shifted.includes(undefined)) {
      return { frames: shifted, rests: ownRests, notes: [takenAsFirst(own[0] + step)] };
    }
    const doubt = `they seem to count from ${own[0] + step}, and the frames count from ${own[0]}`;
    return { frames: shifted, rests: ownRests, notes: [], doubt };
  }

  const allOn = (frame: number, notes: string[] = []) => ({ frames: stems.map(() => frame), rests, notes });
  if (count === 1 && (stems.length === 1 || !hasNumbers)) return allOn(0);
  if (!hasNumbers) {
    const areObjects = rests.every(namesAnObject) && new Set(rests).size === stems.length;
    const tasks = new Set(stems.map((stem) => /task-\d+/.exec(stem)?.[0]));
    const hasDigits = stems.some((stem) => /\d/.test(stem));
    if (stems.length === 1 || (areObjects && tasks.size === 1)) {
      return allOn(
        options.defaultFrame,
        hasDigits ? [`The digits in ${listSome(stems)} were not taken for a frame number.`] : [],
      );
    }
    return {
      frames: [],
      rests,
      notes: [],
      doubt: hasDigits ? 'their digits count something else' : 'they have no numbers',
    };
  }
  // Matting tools number a clip's objects so: `walk_1.png`.
  if (stems.length === 1 && wordsOf(stems[0]) === `${wordsOf(clip.name)} 1`) return allOn(0, [assumedCount(1, 0)]);
  const { frames, notes } = matchNumbers(numbers, clip);
  const doubt = reading.ambiguous ? 'more than one number in them could be the frame' : undefined;
  return {
    frames,
    rests,
    notes:
      reading.spelled && !frames.includes(undefined) && numbers.every((number) => ownSet.has(number!)) ? [] : notes,
    doubt,
  };
}

/** 1 if the numbers seem to count from 1 and the frames from 0, and -1 the other way round: they overshoot one end. */
function offByOne(numbers: Readonly<Frames>, own: number[]): number {
  const [first, last] = [own[0], own[own.length - 1]];
  if (first === 0 && last === own.length - 1 && numbers.includes(last + 1) && !numbers.includes(first)) return 1;
  return first === 1 && last === own.length && numbers.includes(0) && !numbers.includes(last) ? -1 : 0;
}

/** The frame whose name is the stem, or else is the longest run of its words. Bare numbers are left to `readNames`. */
function namedFrames(stems: string[], clip: ClipLayout): ({ frame: number; rest: string } | undefined)[] {
  const exact = matchNames(
    stems.map((stem) => `${stem}.png`),
    clip,
  );
  const worded = exact.includes(undefined) ? clip.frameNames.map(wordsOf) : [];
  const frameOf = new Map(worded.flatMap((words, frame) => (/^\d*$/.test(words) ? [] : [[words, frame] as const])));
  return stems.map((stem, i) => {
    if (exact[i] !== undefined) return { frame: exact[i], rest: '' };
    const words = wordsOf(stem).split(' ');
    for (let length = frameOf.size > 0 ? words.length : 0; length > 0; length--) {
      for (let start = 0; start + length <= words.length; start++) {
        const frame = frameOf.get(words.slice(start, start + length).join(' '));
        if (frame === undefined) continue;
        const outside = new Set(restOf(stem).split(' '));
        return {
          frame,
          rest: words
            .toSpliced(start, length)
            .filter((word) => outside.has(word))
            .join(' '),
        };
      }
    }
    return undefined;
  });
}
