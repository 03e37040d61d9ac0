/** Which of COCO's images are the clip's frames. */
import { InputError } from '../../base/errors.ts';
import type { ClipLayout, ImportOptions, Placement } from '../contract.ts';
import { splitCalled } from '../datasets/split.ts';
import { folderOf, foldName, groupBy } from '../files/names.ts';
import {
  findFrameNames,
  matchFiles,
  type Matching,
  matchNames,
  matchNumbers,
  ofThisClip,
} from '../reading/frame-matching.ts';
import { chooseVideo } from '../tracks/coco-records.ts';

export interface ListedImage {
  file_name: string;
  video?: string | null;
  video_id?: string | null;
  frame_number?: number | null;
  /** Of the annotation file that lists it. */
  path: string;
}

/** The clip's images that have a frame. `name` is for messages. */
export function placeImages<Image extends ListedImage>(
  name: string,
  all: Image[],
  clip: ClipLayout,
  options: ImportOptions,
): { frameOf: Map<Image, number>; placements?: Placement[]; notes: string[] } {
  const notes: string[] = [];
  const images = imagesOfClip(all, clip, name, notes);
  const { frames, placements, notes: matchingNotes } = matchImages(images, clip, options);
  const frameOf = new Map(images.flatMap((image, i) => (frames[i] === undefined ? [] : [[image, frames[i]] as const])));
  return { frameOf, placements, notes: [...notes, ...matchingNotes] };
}

/** Refuses images that differ and have one frame, such as a data set's mirrored copies. */
export function checkOneEach(labelled: [ListedImage, number][], { frameNames }: ClipLayout): void {
  for (const [frame, [[first], ...others]] of groupBy(labelled, ([, frame]) => frame)) {
    for (const [{ path, file_name }] of others) {
      if (path !== first.path) {
        throw new InputError(
          `${first.path} and ${path} each hold annotations of frame ${frameNames[frame]}. Choose one.`,
        );
      }
      if (file_name === first.file_name) continue;
      throw new InputError(
        `${first.file_name} and ${file_name} in ${path} are both for frame ${frameNames[frame]}. Give only one.`,
      );
    }
  }
}

function imagesOfClip<Image extends ListedImage>(
  images: Image[],
  clip: ClipLayout,
  path: string,
  notes: string[],
): Image[] {
  const videos = [
    ...groupBy(images, (image) => foldName(image.video ?? (folderOf(image.file_name) || image.video_id) ?? '')),
  ];
  const frameOf = new Map(findFrameNames(pathsOf(images), clip).map((frame, i) => [images[i], frame]));
  const fitting = videos.filter(([, own]) => own.some((image) => frameOf.get(image) !== undefined));
  const together = fitting.flatMap(([, own]) => own);
  const frames = together.flatMap((image) => frameOf.get(image) ?? []);
  // Folders such as `train` and `val` share out one clip's frames, where other videos would repeat their names.
  const areSplits =
    new Set(frames).size === frames.length && together.every(({ video, video_id }) => !video && !video_id);
  const isNamed = videos.some(([name]) => name.split('/').includes(foldName(clip.name)));
  const takesAll = fitting.length === 1 || (fitting.length > 1 && areSplits && !isNamed);
  const areAllSplits =
    videos.length > 0 && videos.every(([name]) => /^[^/]+(\/images)?$/.test(name) && splitCalled(name.split('/')[0]));
  const chosen = takesAll ? together : areAllSplits && !isNamed ? images : chooseVideo(videos, clip, path, notes);
  const own = ofThisClip(chosen, ({ file_name }) => file_name, clip);
  const others = (takesAll ? images : chosen).length - own.length;
  if (others > 0) notes.push(`Images left out, as they are of other clips: ${others}.`);
  return own;
}

function pathsOf(images: ListedImage[]): string[] {
  return images.map(({ file_name }) => file_name);
}

/** By name if all have a frame so; else by `frame_number` where the file has it; else as mask files are. */
function matchImages(
  images: ListedImage[],
  clip: ClipLayout,
  options: ImportOptions,
): Matching & { placements?: Placement[] } {
  const numbers = images.map(({ frame_number }) => frame_number ?? undefined);
  const { frames } = matchNumbers(numbers, clip, options.firstNumber ?? 0);
  const numbered = !frames.includes(undefined);
  if (numbered && matchNames(pathsOf(images), clip).includes(undefined)) return { frames, notes: [] };
  return matchFiles(pathsOf(images), clip, options);
}
