/** Where each format puts the clips of a data set, and which files it writes for them all. */
import type { OutputFile } from '../../base/files.ts';
import type { FormatDescription } from '../contract.ts';
import { fileNamesOf } from '../files/names.ts';
import { textStream, toJson } from '../files/text.ts';
import { yoloDataFile } from '../yolo/write.ts';
import { META } from './description.ts';
import { type Dataset, MANIFEST, type WrittenClip } from './manifest.ts';
import { type CocoPart, mergeCoco } from './merge-coco.ts';
import { type Split, splitClips, SPLITS } from './split.ts';

/** The folder of files that `datasetFiles` needs, and that are no part of the result. */
export const PARTS = '.parts/';

/** Formats that are not for training have no split. */
export type PlacedClip = Pick<WrittenClip, 'name' | 'split'>;

/** How the paths of a clip's files begin, and the whole path of a file that it shares with other clips. */
export interface Holdings {
  frames: string;
  labels?: string;
  shared?: string;
}

type ReadPart = (path: string) => Promise<string>;

export interface Layout {
  /** What the format's writer puts before each frame's name. */
  prefix?(clip: PlacedClip): string;
  /** Where a file that the format's writer made for this clip goes. */
  place(clip: PlacedClip, path: string): string;
  holds(clip: PlacedClip): Holdings;
  /** Set if the format's writer leaves the frames out. They are then written where `holds` says. */
  addsFrames?: boolean;
  /** Set if its readers count the frames that they find. With `names`, those are also called `00000` onwards. */
  renumbers?: 'numbers' | 'names';
  /** Set if its readers refuse a frame with no object. */
  needsObjects?: boolean;
  /** Set if it has a line for each object, with no id. */
  hasBareLines?: boolean;
  shared?(dataset: Dataset, readPart: ReadPart): Iterable<OutputFile>;
}

const textFile = (path: string, text: string): OutputFile => ({ path, data: new TextEncoder().encode(text) });
const inSplit = ({ clips }: Dataset, split: Split) => clips.filter((clip) => clip.split === split);
const splitsOf = (dataset: Dataset) => SPLITS.filter((split) => inSplit(dataset, split).length > 0);
const partOf = ({ name }: PlacedClip) => `${PARTS}${name}.json`;

/** Frames of all clips share a folder. Two hyphens, so that `a` with `1_2` does not meet `a_1` with `2`. */
export const JOINT = '--';
const sharingFolders = { prefix: ({ name }: PlacedClip) => name + JOINT, place: (_: PlacedClip, path: string) => path };

const yolo: Layout = {
  ...sharingFolders,
  holds: ({ name, split }) => ({
    frames: `images/${split}/${name}${JOINT}`,
    labels: `labels/${split}/${name}${JOINT}`,
    shared: 'data.yaml',
  }),
  hasBareLines: true,
  *shared(dataset) {
    yield yoloDataFile(dataset.classes, splitsOf(dataset));
  },
};

const labelme: Layout = {
  ...sharingFolders,
  holds: ({ name, split }) => ({ frames: `${split}/${name}${JOINT}`, labels: `${split}/${name}${JOINT}` }),
};

/** `level` and `lists` are the folders, if any, inside `JPEGImages` and `ImageSets`. */
function davisLike(level: string, lists: string): Layout {
  return {
    place: ({ name }, path) => `Annotations/${level}${name}/${path}`,
    holds: ({ name }) => ({ frames: `JPEGImages/${level}${name}/`, labels: `Annotations/${level}${name}/` }),
    addsFrames: true,
    *shared(dataset) {
      for (const split of new Set<Split>(['train', 'val', ...splitsOf(dataset)])) {
        const lines = inSplit(dataset, split).map(({ name }) => `${name}\n`);
        yield textFile(`ImageSets/${lists}${split}.txt`, lines.join(''));
      }
      const videos = dataset.clips.map(({ name, objects }) => [
        name,
        { objects: Object.fromEntries(Object.entries(objects).map(([id, category]) => [id, { category }])) },
      ]);
      yield textFile(META, `${toJson({ videos: Object.fromEntries(videos) })}\n`);
    },
  };
}

function cocoLike(list: 'images' | 'videos'): Layout {
  const fileOf = (split?: Split) => `annotations/instances_${split}.json`;
  return {
    // YouTube-VIS names the clip's folder by itself.
    prefix: ({ name }) => (list === 'images' ? `${name}/` : ''),
    place: partOf,
    holds: ({ name, split }) => ({ frames: `images/${split}/${name}/`, shared: fileOf(split) }),
    addsFrames: true,
    *shared(dataset, readPart) {
      const categories = dataset.classes.map(({ name, cocoId }, place) => {
        return { id: cocoId ?? place + 1, name, supercategory: 'object' };
      });
      async function* parts(split: Split): AsyncGenerator<CocoPart> {
        for (const clip of inSplit(dataset, split)) yield { name: clip.name, text: await readPart(partOf(clip)) };
      }
      for (const split of splitsOf(dataset)) {
        yield { path: fileOf(split), data: textStream(mergeCoco(parts(split), dataset.name, categories)) };
      }
    },
  };
}

/** SAM 2's loader takes every name in the folder of frames for a clip, so the labels lie apart. */
const sav: Layout = {
  place: ({ name, split }) => `annotations/${split}/${name}_manual.json`,
  holds: (clip) => ({ frames: `images/${clip.split}/${clip.name}/`, shared: sav.place(clip, '') }),
  addsFrames: true,
  renumbers: 'names',
};

const ritm: Layout = {
  place: ({ name, split }, path) => `${split}/masks/${name}${JOINT}${path}`,
  holds: ({ name, split }) => ({ frames: `${split}/images/${name}${JOINT}`, labels: `${split}/masks/${name}${JOINT}` }),
  addsFrames: true,
  renumbers: 'names',
  needsObjects: true,
};

const LAYOUTS = new Map<string, Layout>([
  ['yolo', yolo],
  ['yolo-boxes', yolo],
  ['labelme', labelme],
  ['masks', davisLike('', '')],
  ['davis', { ...davisLike('480p/', '2017/'), renumbers: 'names' }],
  ['coco', cocoLike('images')],
  ['st-coco', cocoLike('images')],
  ['youtube-vis', cocoLike('videos')],
  ['sa-v', sav],
  ['ritm', ritm],
]);
const COUNTING_FRAMES = ['cvat', 'cvat-images', 'mot'];

/** Most formats have a file or a folder for each clip, in the folder of its split. */
export function layoutOf({ id, extension }: Pick<FormatDescription, 'id' | 'extension'>): Layout {
  const stemOf = ({ name, split }: PlacedClip) => (split ? `${split}/${name}` : name);
  return (
    LAYOUTS.get(id) ?? {
      place: (clip, path) => (extension ? `${stemOf(clip)}.${extension}` : `${stemOf(clip)}/${path}`),
      holds: (clip) => ({ frames: `${stemOf(clip)}/`, labels: `${stemOf(clip)}.` }),
      addsFrames: ['json', 'xml', 'txt'].includes(extension ?? ''),
      renumbers: COUNTING_FRAMES.includes(id) ? 'numbers' : undefined,
    }
  );
}

/** Gives each clip a name that its files can have, and a split. `share` is as for `splitClips`. */
export function placeClips(clips: readonly PlacedClip[], share: number): Required<PlacedClip>[] {
  const names = fileNamesOf(clips.map(({ name }) => name));
  const named = clips.map(({ split }, i) => ({ name: names[i], split }));
  return splitClips(named, share).map((split, i) => ({ name: names[i], split }));
}

/** The files that follow the last clip's. */
export function* datasetFiles(format: FormatDescription, dataset: Dataset, readPart: ReadPart): Generator<OutputFile> {
  yield* layoutOf(format).shared?.(dataset, readPart) ?? [];
  yield textFile(MANIFEST, `${toJson(dataset)}\n`);
}
