/**
 * Turns INPUT and `--masks` into the videos to work on. The rules for what is a clip, and whose a mask is, are those of
 * a collection's intake, in formats/datasets. Only the listing is apart: the page is handed every file at once, while
 * here folders are listed on need, so that a shard does not walk the whole data set.
 */
import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { isPictureName } from '../../src/base/file-kinds.ts';
import { extensionOf, stemOf } from '../../src/base/files.ts';
import type { Split } from '../../src/formats/datasets/split.ts';
import { type DiskFile, filesAt, isFolder, listFolder, nameOf, picturesIn } from './disk.ts';
import { framesFolderIn, masksFolderIn, type SequenceFolders, sequencesIn, sidesOf } from './sequences.ts';
import { ownClipsIn, videosIn } from './videos.ts';

export interface InputClip {
  name: string;
  /** Footage, a workspace or a project file. */
  files: DiskFile[];
  /** Empty if there are none, or if `files` hold their own. */
  masks: DiskFile[];
  /** Set if it lies in a folder such as `train` or `test`. */
  split?: Split;
}

export interface Input {
  /** Whether each clip gets a subfolder of the output. */
  dataset: boolean;
  clips: InputClip[];
  /** The paths that the user gave. */
  named: string[];
  /** The data set's own. */
  folder?: string;
  /** Set if some clips may have no masks: among videos, project files, or a data set that Maskreel wrote. */
  videos?: boolean;
}

type Found = Omit<Input, 'named'>;

export function readInput(input: string, masks?: string): Input {
  return { ...findInput(input, masks), named: masks === undefined ? [input] : [input, masks] };
}

function findInput(input: string, masks: string | undefined): Found {
  const isDavis = sidesOf(input).length > 0;
  const own = isDavis && masks !== undefined ? undefined : ownClipsIn(input, masks);
  if (own) return { dataset: true, clips: own, folder: input, videos: true };
  if (isDavis) return readDataset(input, masks);
  const videos = isFolder(input) && videosIn(input, masks);
  if (videos) return { dataset: true, clips: videos, folder: input, videos: true };
  const name = isFolder(input) ? nameOf(input) : stemOf(nameOf(input));
  return { dataset: false, clips: [{ name, files: footageAt(input), masks: masksAt(masks) }] };
}

function readDataset(root: string, masks: string | undefined): Found {
  const images = framesFolderIn(root);
  const own = (folder?: string) => (folder === undefined ? [] : filesAt(folder));

  // XMem++'s examples hold one video, with no folder for its name.
  if (images && listFolder(images).files.some(isPictureName)) {
    const frames = picturesIn(images).map((file) => ({
      ...file,
      path: file.path.replace(/^[^/]*/, () => nameOf(root)),
    }));
    return {
      dataset: false,
      clips: [{ name: nameOf(root), files: frames, masks: masks ? masksAt(masks) : own(masksFolderIn(root)) }],
    };
  }
  const sequences = sequencesIn(root, masks);
  if (sequences.length === 0) throw new InputError(`${images ?? root} holds no frames.`);

  const bySequence = !masks || sequences.some((one) => one.masks !== undefined);
  // A COCO or YouTube-VIS file can hold many videos, and its reader picks the right one.
  if (!bySequence && sequences.length > 1 && extensionOf(masks) !== 'json') {
    masksAt(masks);
    throw new InputError(`${masks} has no folder for any sequence of ${root}, such as ${sequences[0].name}.`);
  }
  const clips = sequences.map((one) =>
    lazyClip(
      one,
      () => footageAt(one.frames),
      () => (bySequence ? own(one.masks) : masksAt(masks)),
    ),
  );
  return { dataset: true, folder: root, clips };
}

/** Listed on need: a shard has no business with the other shards' thousands of folders. */
function lazyClip(
  { name, split }: SequenceFolders,
  listFiles: () => DiskFile[],
  listMasks: () => DiskFile[],
): InputClip {
  let files: DiskFile[] | undefined;
  let masks: DiskFile[] | undefined;
  return {
    name,
    split,
    get files() {
      return (files ??= listFiles());
    },
    get masks() {
      return (masks ??= listMasks());
    },
  };
}

function footageAt(path: string): DiskFile[] {
  // Subfolders beside frames hold something else: masks, or an earlier result.
  const frames = isFolder(path) && !isFolder(join(path, 'images')) ? picturesIn(path) : [];
  const files = frames.length > 0 ? frames : filesAt(path);
  if (files.length === 0) throw new InputError(`${path} is empty: it holds no video and no frames.`);
  return files;
}

function masksAt(path: string | undefined): DiskFile[] {
  if (path === undefined) return [];
  const files = filesAt(path);
  if (files.length === 0) throw new InputError(`${path} is empty: it holds no masks.`);
  return files;
}
