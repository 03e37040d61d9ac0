/** Which of the files in a drop are the footage, by their names. */
import { isPictureName, isVideoName } from '../base/file-kinds.ts';
import { compareNames, extensionOf, type InputFile, isSystemFile, stemOf } from '../base/files.ts';
import { numbersIn, wordsOf } from '../formats/reading/name-numbers.ts';
import { folderOf, groupBy } from '../formats/files/names.ts';
import { withOtherSplits } from './split-folders.ts';

/** Folders that data sets and other tools keep beside the frames. */
const NOT_FRAMES =
  /(^|\/)(annotations?|masks?|labels?|mattes?|overlays?|visuali[sz]ations?|pha|alphas?|trimaps?|gt|segmentation(class|object)\w*)\//i;
const MASK_WORD =
  /(?<![a-z])(masks?|mattes?|labels?|seg|segs|segmentation|annotations?|alpha|pha|gt|trimap|overlay|viz)(?![a-z])/i;
/** Added to a name, these make it the frame, and the shorter name the mask. */
const FRAME_WORD = /^(frame|img|image|rgb|color|raw)$/;
const MOST_MASKS_A_FRAME = 16;

/** In frame order: the first video, or else the pictures of one folder. */
export function footageFiles(files: InputFile[]): InputFile[] {
  const visible = files.filter((file) => !isSystemFile(file.path)).sort((a, b) => compareNames(a.path, b.path));
  // A lone file gets its chance whatever it is called.
  if (visible.length === 1) return visible;
  const frames = withoutMasks(mainFolder(visible.filter(({ path }) => isPictureName(path))));
  const videos = visible.filter(({ path }) => isVideoName(path));
  const video = videos.find((file) => !isNamedAsMask(file)) ?? videos.at(0);
  // A GIF beside frames is their preview.
  const isExtra = video && frames.length > 1 && (extensionOf(video.path) === 'gif' || isNamedAsMask(video));
  return video && !isExtra ? [video] : frames;
}

function isNamedAsMask({ path }: InputFile): boolean {
  return MASK_WORD.test(stemOf(path));
}

/** The folder with the most pictures, passing over folders of masks if there is any other. */
function mainFolder(pictures: InputFile[]): InputFile[] {
  const frames = pictures.filter((file) => !NOT_FRAMES.test(file.path));
  const folders = groupBy(frames.length > 0 ? frames : pictures, ({ path }) => folderOf(path));
  const main = [...folders.values()].reduce((most, next) => (next.length > most.length ? next : most), []);
  return withOtherSplits(main, pictures);
}

/** Drops what is called a mask, PNGs beside JPEGs of the same numbers, and what adds words to a frame's name. */
function withoutMasks(pictures: InputFile[]): InputFile[] {
  const unnamed = pictures.filter((file) => !isNamedAsMask(file));
  // Frames may have such a word in their names, and a stray picture beside them is then no reason to drop them all.
  const areFrames = unnamed.length * (unnamed.length > 1 ? MOST_MASKS_A_FRAME : 4) >= pictures.length;
  return withoutLongerNames(withoutPngTwins(areFrames ? unnamed : pictures));
}

function withoutPngTwins(pictures: InputFile[]): InputFile[] {
  const [pngs, others] = [true, false].map((isPng) =>
    pictures.filter(({ path }) => (extensionOf(path) === 'png') === isPng),
  );
  if (pngs.length === 0 || others.length < 2) return pictures;
  const [pngStems, stems] = [pngs, others].map((files) => files.map(({ path }) => stemOf(path)));
  const names = new Set(stems);
  const numbers = new Set(numbersIn(stems));
  // Among numbered frames, a picture with no number is none of them.
  const areTwins = numbersIn(pngStems).every(
    (number, i) => names.has(pngStems[i]) || (number === undefined ? !numbers.has(undefined) : numbers.has(number)),
  );
  return areTwins && pngs.length <= others.length ? others : pictures;
}

function withoutLongerNames(pictures: InputFile[]): InputFile[] {
  const names = pictures.map(({ path }) => wordsOf(stemOf(path)));
  const numbered = new Set(names.filter((name) => /\d/.test(name)));
  const dropped = new Set<string>();
  for (const name of names) {
    for (const { index } of name.matchAll(/ /g)) {
      const [before, after] = [name.slice(0, index), name.slice(index + 1)];
      for (const [base, added] of [
        [before, after],
        [after, before],
      ]) {
        if (numbered.has(base) && /\p{L}/u.test(added)) dropped.add(FRAME_WORD.test(added) ? base : name);
      }
    }
  }
  return pictures.filter((_, i) => !dropped.has(names[i]));
}
