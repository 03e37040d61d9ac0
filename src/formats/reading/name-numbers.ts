/** Which digits in a set of file names are frame numbers, and what else the names say. */
import { foldName } from '../files/names.ts';

/** Digits that programs add to names, and that never count frames. */
const NOISE = [
  /\.rf\.\w+/g, // Roboflow
  /man_track/g, // The Cell Tracking Challenge, whose number after it is the frame's.
  /[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}/g,
  /(?<![a-z\d])(?![a-f]{0,4}\d+(?![a-z\d]))(?=[a-f]*\d)[\da-f]{8,}(?![a-z\d])/g,
  /(?<!\d)(19|20)\d\d([-_.]?)(0[1-9]|1[0-2])\2[0-3]\d(([-_ t]| at )[0-2]?\d([-_.:]?)[0-5]\d\6[0-5]\d(\d{3})?)?(?!\d)/g,
  /(?<!\d)\d{2,5}x\d{2,5}(?!\d)|(?<![a-z\d])(\d{3,4}p|[248]k|\d+fps|\d+-?bits?|[hx]26[45]|mp4|m4v|sam2(\.1)?)(?![a-z\d])/g,
  /(?<![a-z])(v|ver|version|rev|copy)[-_ ]?\d{1,3}(?!\d)/g,
];
/** Label Studio's brush masks. The tag and its count tell objects apart. */
const LABEL_STUDIO = /task-\d+-annotation-\d+-by-.*?-(?=tag-)/;
/** What systems add to the second file of a name. */
const COPY = /\(\d\)$|(?<![a-z])copy$/;
/** In the case that cameras write, as `img_0001` is more often a frame. */
const CAMERA_COUNTER = /(?<![A-Za-z])(IMG|DSC[FN]?|MVI|DJI|GOPR|G[HX]|PXL|VID|MOV|C|P)_?\d{4,}/;

/** Words before a number that counts something else, unless it is as long as a frame's. */
const OBJECT_WORDS = 'obj|object|class|layer|instance|inst|track|id|label_id|part';
const OTHER_COUNT = new RegExp(`^(${OBJECT_WORDS}|take|cam|camera|scene|view|ch|channel)$`);
const NAMES_AN_OBJECT = new RegExp(`(^| )((${OBJECT_WORDS}) ?\\d|tag )`);
const OBJECT_NUMBER = new RegExp(`(?<![a-z])(${OBJECT_WORDS})[-_ .]?\\d{1,3}(?!\\d)`, 'g');
const SERVICE_ID = /^(task|job|project|user)$/;
const FRAME_WORD = /^(frames?|frm|fr|f)$/;
/** In a lone name, a number that follows any other word directly is part of that word: `dog2`. */
const PICTURE_WORD = /^(|frames?|frm|fr|f|t|m|mask|matte|alpha|key|img|image|label|seg)$/;
const FRAME_DIGITS = 4;

export interface NameReading {
  numbers: (number | undefined)[];
  /** The words of each name without its frame number and noise: `all objects`, `obj1`. */
  rests: string[];
  /** Whether the numbers are written just as the frames' names are. */
  spelled: boolean;
  /** Set if other digits have as good a claim. */
  ambiguous: boolean;
}

export interface NameContext {
  clipName: string;
  /** Whether the clip could have a frame of this number. */
  fits(number: number): boolean;
  isFrameName(digits: string): boolean;
}

interface Digits {
  text: string;
  at: number;
  /** The word before them. */
  word: string;
  glued: boolean;
}

/** Letters and digits, with one space for whatever lay between. Services swap one separator for another. */
export function wordsOf(name: string): string {
  return foldName(name)
    .replace(/[^\p{L}\p{M}\p{N}]+/gu, ' ')
    .trim();
}

export function withoutNoise(stem: string): string {
  return NOISE.reduce((rest, noise) => rest.replace(noise, ' '), foldName(stem));
}

/** What a name says beside its frame. */
export function restOf(text: string): string {
  return wordsOf(withoutNoise(text).replace(LABEL_STUDIO, ' ').replace(COPY, ''));
}

/** Of a folded name. */
export function withoutObjectNumbers(text: string): string {
  return text.replace(OBJECT_NUMBER, ' ');
}

export function namesAnObject(rest: string): boolean {
  return NAMES_AN_OBJECT.test(rest);
}

/** Finds a clip's name in a folded name, whatever its separators, but not `take3` in `take31`. */
export function clipNamePattern(clipName: string): RegExp {
  const words = wordsOf(clipName);
  if (!words) return /(?!)/;
  const end = /\d$/.test(words) ? '(?!\\d)' : '(?!\\p{L})';
  return new RegExp(`(?<![\\p{L}\\p{N}])${words.replaceAll(' ', '[^\\p{L}\\p{N}]+')}${end}`, 'u');
}

/** The numbers that differ most among the names, else the longest, else the last. It takes every digit for a candidate. */
export function numbersIn(names: readonly string[]): (number | undefined)[] {
  const groups = names.map((name) => (name.match(/\d+/g) ?? []).reverse());
  const places = groups.reduce((most, { length }) => Math.max(most, length), 0);
  let best = { place: 0, variety: 0, digits: 0 };
  for (let place = 0; place < places; place++) {
    const values = groups.flatMap((group) => group[place] ?? []);
    const variety = new Set(values).size;
    const digits = values[0].length;
    if (variety > best.variety || (variety === best.variety && digits > best.digits)) best = { place, variety, digits };
  }
  return groups.map((group) => (group.length > 0 ? Number(group[best.place] ?? group[0]) : undefined));
}

/** Weighs each place in the names across all of them, and takes the one most like a frame number. */
export function readNames(stems: readonly string[], context: NameContext): NameReading {
  const texts = cleaned(stems, context.clipName);
  const groups = texts.map((text) => digitsIn(text, stems.length === 1));
  const places = groups.reduce((most, { length }) => Math.max(most, length), 0);
  const columns = [
    ...Array.from({ length: places }, (_, place) => groups.map((group) => group.at(-1 - place) ?? group.at(0))),
    ...Array.from({ length: places }, (_, place) => groups.map((group) => group.at(place) ?? group.at(-1))),
  ];
  const [best, ...others] = columns
    .map((column) => ({ column, ...weigh(column, context) }))
    .sort((a, b) => compareRanks(b.rank, a.rank));
  if (!best) return { numbers: stems.map(() => undefined), rests: texts.map(restOf), spelled: false, ambiguous: false };

  const rivals = others.filter(({ numbers }) => numbers.some((number, i) => number !== best.numbers[i]));
  // `00000_1` and `00000_2` are two objects on a frame, or two frames of a clip.
  const isRival = (other: typeof best): boolean =>
    compareRanks(other.rank, best.rank) === 0 || (other.padded && other.fits && !best.padded && !best.certain);
  const rests = texts.map((text, i) => {
    const digits = best.column[i];
    return restOf(digits ? `${text.slice(0, digits.at)} ${text.slice(digits.at + digits.text.length)}` : text);
  });
  return { numbers: best.numbers, rests, spelled: best.spelled, ambiguous: rivals.some(isRival) };
}

function cleaned(stems: readonly string[], clipName: string): string[] {
  const pattern = clipNamePattern(clipName);
  const allNameClip = stems.every((stem) => pattern.test(foldName(stem)));
  const counters = new Set(stems.map((stem) => CAMERA_COUNTER.exec(stem)?.[0]));
  return stems.map((stem) => {
    // A counter that differs among the names may be all that numbers them.
    const own = foldName(counters.size === 1 && !allNameClip ? stem.replace(CAMERA_COUNTER, ' ') : stem);
    const text = withoutNoise(allNameClip ? own.replace(pattern, ' ') : own);
    // `mask (1)`, `mask (2)` is how Windows numbers a selection, but `7 (1)` is a copy.
    return stems.length === 1 || /\d.*\(\d\)$/.test(text) ? text.replace(COPY, '') : text;
  });
}

function digitsIn(text: string, isLone: boolean): Digits[] {
  if (LABEL_STUDIO.test(text)) return [];
  return [...text.matchAll(/(?:(?<![a-z])([a-z]+)([-_ .]?))?(\d+)/g)]
    .map(({ 0: whole, 1: word = '', 2: gap, 3: digits, index }) => ({
      text: digits,
      at: index + whole.length - digits.length,
      word,
      glued: gap === '',
    }))
    .filter(({ text: digits, word, glued }) => {
      if (SERVICE_ID.test(word)) return false;
      if (digits.length >= FRAME_DIGITS) return true;
      return !OTHER_COUNT.test(word) && !(isLone && glued && !PICTURE_WORD.test(word));
    });
}

function weigh(column: (Digits | undefined)[], { fits: fitsClip, isFrameName }: NameContext) {
  const found = column.filter((digits) => digits !== undefined);
  const most = (has: (digits: Digits) => boolean): boolean => found.filter(has).length * 2 > found.length;
  const variety = new Set(found.map(({ text }) => Number(text))).size;
  const labelled = most(({ word }) => FRAME_WORD.test(word));
  const spelled = most(({ text }) => text.length > 2 && isFrameName(text));
  const fits = most(({ text }) => fitsClip(Number(text)));
  const padded = most(({ text }) => text.length >= FRAME_DIGITS || /^0\d\d/.test(text));
  const shortest = found.reduce((least, { text }) => Math.min(least, text.length), Infinity);
  const rank = [labelled, spelled, variety > 1, fits, padded, variety, padded ? shortest : 0].map(Number);
  const numbers = column.map((digits) => digits && Number(digits.text));
  return { numbers, rank, spelled, fits, padded, certain: labelled || spelled };
}

function compareRanks(a: number[], b: number[]): number {
  return a.map((value, i) => value - b[i]).find(Boolean) ?? 0;
}
