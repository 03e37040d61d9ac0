/** Turns INPUT and `--masks` into the videos to work on. */
import { join } from 'node:path';
import { InputError } from '../../src/base/errors.ts';
import { extensionOf, stemOf } from '../../src/base/files.ts';
import { uniqueNames } from '../../src/formats/datasets/find-clips.ts';
import { type Split, splitCalled } from '../../src/formats/datasets/split.ts';
import { type DiskFile, filesAt, isFolder, isPicture, listFolder, nameOf, picturesIn } from './disk.ts';
import { videosIn } from './videos.ts';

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
  /** Set if the clips are videos or project files, and not folders of frames. */
  videos?: boolean;
}

type Found = Omit<Input, 'named'>;

export function readInput(input: string, masks?: string): Input {
  return { ...findInput(input, masks), named: masks === undefined ? [input] : [input, masks] };
}

function findInput(input: string, masks: string | undefined): Found {
  if (isFolder(join(input, 'JPEGImages'))) return readDataset(input, masks);
  const subfolders = isFolder(input) ? listFolder(input).folders : [];
  const sides = subfolders.filter((name) => splitCalled(name) && isFolder(join(input, name, 'JPEGImages')));
  if (sides.length > 0) return readSides(input, sides, masks);
  const videos = isFolder(input) && videosIn(input, masks);
  if (videos) return { dataset: true, clips: videos, folder: input, videos: true };
  const name = isFolder(input) ? nameOf(input) : stemOf(nameOf(input));
  return { dataset: false, clips: [{ name, files: footageAt(input), masks: masksAt(masks) }] };
}

/** Steps into DAVIS's level for the resolution, if there is one. */
export function sequenceRoot(folder: string): string {
  const levels = ['480p', 'Full-Resolution', '1080p'].map((level) => join(folder, level));
  return levels.find((level) => isFolder(level) && listFolder(level).folders.length > 0) ?? folder;
}

/** A data set for each split, side by side, as YouTube-VOS has them. */
function readSides(root: string, sides: string[], masks: string | undefined): Found {
  const clips = sides.flatMap((side) => {
    const own = masks !== undefined && isFolder(join(masks, side)) ? join(masks, side) : masks;
    return readDataset(join(root, side), own).clips.map((clip) => Object.assign(clip, { split: splitCalled(side) }));
  });
  for (const [i, name] of uniqueNames(clips.map(({ name }) => name)).entries()) clips[i].name = name;
  return { dataset: true, folder: root, clips };
}

function readDataset(root: string, masks: string | undefined): Found {
  const images = sequenceRoot(join(root, 'JPEGImages'));
  const annotations = masks ?? join(root, 'Annotations');
  const own = (folder: string) => (isFolder(folder) ? filesAt(folder) : []);
  const { files, folders } = listFolder(images);

  // XMem++'s examples hold one video, with no folder for its name.
  if (files.some(isPicture)) {
    const frames = picturesIn(images).map((file) => ({
      ...file,
      path: file.path.replace(/^[^/]*/, () => nameOf(root)),
    }));
    return {
      dataset: false,
      clips: [{ name: nameOf(root), files: frames, masks: masks ? masksAt(masks) : own(annotations) }],
    };
  }
  if (folders.length === 0) throw new InputError(`${images} holds no frames.`);

  const maskRoot = sequenceRoot(annotations);
  const bySequence = !masks || folders.some((name) => isFolder(join(maskRoot, name)));
  // A COCO or YouTube-VIS file can hold many videos, and its reader picks the right one.
  if (!bySequence && folders.length > 1 && extensionOf(annotations) !== 'json') {
    masksAt(masks);
    throw new InputError(`${masks} has no folder for any sequence of ${root}, such as ${folders[0]}.`);
  }
  return {
    dataset: true,
    folder: root,
    clips: folders.map((name) =>
      lazyClip(
        name,
        () => footageAt(join(images, name)),
        () => (bySequence ? own(join(maskRoot, name)) : masksAt(masks)),
      ),
    ),
  };
}

/** Listed on need: a shard has no business with the other shards' thousands of folders. */
function lazyClip(name: string, listFiles: () => DiskFile[], listMasks: () => DiskFile[]): InputClip {
  let files: DiskFile[] | undefined;
  let masks: DiskFile[] | undefined;
  return {
    name,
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
