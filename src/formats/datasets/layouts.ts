/** Where each format puts the clips of a data set, and which files it writes for them all. */
import type { OutputFile } from '../../base/files.ts';
import type { ObjectId } from '../../masks/types.ts';
import type { FormatDescription } from '../contract.ts';
import { textStream, toJson } from '../files/text.ts';
import { yoloDataFile } from '../yolo/write.ts';
import type { ObjectClass } from './classes.ts';
import { MANIFEST, META } from './description.ts';
import { type CocoFile, mergeCoco } from './merge-coco.ts';
import { type Split, SPLITS } from './split.ts';

/** The folder of files that `datasetFiles` needs, and that are no part of the result. */
export const PARTS = '.parts/';

export interface PlacedClip {
  /** Unique in the data set, and safe as a file's name. */
  name: string;
  /** Formats that are not for training have none. */
  split?: Split;
}

export interface WrittenClip extends PlacedClip {
  frames: number;
  /** The class of each object. */
  objects: Record<ObjectId, string>;
  done?: boolean;
}

export interface Dataset {
  name: string;
  format: string;
  every: number;
  classes: ObjectClass[];
  clips: WrittenClip[];
}

type ReadPart = (path: string) => Promise<string>;

export interface Layout {
  /** What the format's writer puts before each frame's name. */
  prefix?(clip: PlacedClip): string;
  /** Where a file that the format's writer made for this clip goes. */
  place(clip: PlacedClip, path: string): string;
  /** The folder for the clip's frames, if the format's writer leaves them out. */
  frameFolder?(clip: PlacedClip): string;
  shared?(dataset: Dataset, readPart: ReadPart): Iterable<OutputFile>;
}

const textFile = (path: string, text: string): OutputFile => ({ path, data: new TextEncoder().encode(text) });
const inSplit = ({ clips }: Dataset, split: Split) => clips.filter((clip) => clip.split === split);
const splitsOf = (dataset: Dataset) => SPLITS.filter((split) => inSplit(dataset, split).length > 0);
const partOf = ({ name }: PlacedClip) => `${PARTS}${name}.json`;

/** Frames of all clips share a folder. Two hyphens, so that `a` with `1_2` does not meet `a_1` with `2`. */
const sharingFolders: Layout = { prefix: ({ name }) => `${name}--`, place: (_, path) => path };

const yolo: Layout = {
  ...sharingFolders,
  *shared(dataset) {
    yield yoloDataFile(dataset.classes, splitsOf(dataset));
  },
};

const davis: Layout = {
  place: ({ name }, path) => `Annotations/${name}/${path}`,
  frameFolder: ({ name }) => `JPEGImages/${name}`,
  *shared(dataset) {
    for (const split of new Set<Split>(['train', 'val', ...splitsOf(dataset)])) {
      const lines = inSplit(dataset, split).map(({ name }) => `${name}\n`);
      yield textFile(`ImageSets/${split}.txt`, lines.join(''));
    }
    const videos = dataset.clips.map(({ name, objects }) => {
      return [
        name,
        { objects: Object.fromEntries(Object.entries(objects).map(([id, category]) => [id, { category }])) },
      ];
    });
    yield textFile(META, `${toJson({ videos: Object.fromEntries(videos) })}\n`);
  },
};

function cocoLike(list: 'images' | 'videos'): Layout {
  return {
    // YouTube-VIS names the clip's folder by itself.
    prefix: ({ name }) => (list === 'images' ? `${name}/` : ''),
    place: partOf,
    frameFolder: ({ name, split }) => `images/${split}/${name}`,
    *shared(dataset, readPart) {
      const categories = dataset.classes.map(({ name, cocoId }, place) => {
        return { id: cocoId ?? place + 1, name, supercategory: 'object' };
      });
      async function* parts(split: Split): AsyncGenerator<CocoFile> {
        for (const clip of inSplit(dataset, split)) yield JSON.parse(await readPart(partOf(clip))) as CocoFile;
      }
      for (const split of splitsOf(dataset)) {
        const data = textStream(mergeCoco(parts(split), list, { name: dataset.name, categories }));
        yield { path: `annotations/instances_${split}.json`, data };
      }
    },
  };
}

const LAYOUTS: Record<string, Layout | undefined> = {
  yolo,
  'yolo-boxes': yolo,
  labelme: sharingFolders,
  masks: davis,
  coco: cocoLike('images'),
  'st-coco': cocoLike('images'),
  'youtube-vis': cocoLike('videos'),
};

/** Most formats have a file or a folder for each clip, in the folder of its split. */
export function layoutOf({ id, extension }: FormatDescription): Layout {
  const inFolder = (split: Split | undefined, path: string) => (split ? `${split}/${path}` : path);
  const own: Layout = {
    place: ({ name, split }, path) => inFolder(split, extension ? `${name}.${extension}` : `${name}/${path}`),
  };
  const isAnnotation = ['json', 'xml', 'txt'].includes(extension ?? '');
  return LAYOUTS[id] ?? (isAnnotation ? { ...own, frameFolder: ({ name, split }) => inFolder(split, name) } : own);
}

/** The files that follow the last clip's. */
export function* datasetFiles(format: FormatDescription, dataset: Dataset, readPart: ReadPart): Generator<OutputFile> {
  yield* layoutOf(format).shared?.(dataset, readPart) ?? [];
  yield textFile(MANIFEST, `${toJson(dataset)}\n`);
}
