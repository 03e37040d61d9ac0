/** Which of the files in a drop are the footage, by their names. */
import { isPictureName, isVideoName } from '../base/file-kinds.ts';
import { compareNames, extensionOf, type InputFile, isSystemFile, stemOf } from '../base/files.ts';
import { wordsOf } from '../formats/name-numbers.ts';
import { folderOf, groupBy } from '../formats/names.ts';

/** Folders that data sets and other tools keep beside the frames. */
const NOT_FRAMES =
  /(^|\/)(annotations?|masks?|labels?|mattes?|overlays?|visuali[sz]ations?|pha|alphas?|trimaps?|gt|segmentation(class|object)\w*)\//i;
const MASK_WORD =
  /(?<![a-z])(masks?|mattes?|labels?|seg|segs|segmentation|annotations?|alpha|pha|gt|trimap|overlay|viz)(?![a-z])/i;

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
  return [...folders.values()].reduce((most, next) => (next.length > most.length ? next : most), []);
}

/** Drops what is called a mask, what adds words to a frame's name, and `7.png` beside `7.jpg`. */
function withoutMasks(pictures: InputFile[]): InputFile[] {
  const unnamed = pictures.filter((file) => !isNamedAsMask(file));
  // Footage may be of a mask, and a stray picture beside it is then no reason to drop it all.
  const isFootage = unnamed.length > 0 && (unnamed.length > 1 || pictures.length <= 4);
  const candidates = isFootage ? unnamed : pictures;

  const names = candidates.map(({ path }) => wordsOf(stemOf(path)).split(' '));
  const numbered = new Set(names.map((words) => words.join(' ')).filter((name) => /\d/.test(name)));
  const addsWords = (words: string[]): boolean =>
    words.slice(1).some((_, i) => {
      const [before, after] = [words.slice(0, i + 1).join(' '), words.slice(i + 1).join(' ')];
      return (numbered.has(before) && /\p{L}/u.test(after)) || (numbered.has(after) && /\p{L}/u.test(before));
    });
  const own = candidates.filter((_, i) => !addsWords(names[i]));

  const [pngs, others] = [true, false].map((isPng) =>
    own.filter(({ path }) => (extensionOf(path) === 'png') === isPng),
  );
  const stems = new Set(others.map(({ path }) => stemOf(path)));
  return others.length > 1 && pngs.every(({ path }) => stems.has(stemOf(path))) ? others : own;
}
