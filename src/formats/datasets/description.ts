/** What a data set says of itself, beside its footage and masks: its classes, its split, and each object's class. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { isVideoName } from '../../base/file-kinds.ts';
import { baseName, type InputFile, stemOf } from '../../base/files.ts';
import type { ObjectId } from '../../masks/types.ts';
import { checkShape, readJson, readText } from '../files/text.ts';
import { type ListedClass, type ObjectClass, withClasses } from './classes.ts';
import { type Dataset, isManifest, MANIFEST, readManifest } from './manifest.ts';
import { type Split, splitCalled, SPLITS } from './split.ts';

/** YouTube-VOS's, which has each object's class. */
export const META = 'meta.json';

const CLASS_LIST = /^(data(set)?\.ya?ml|(classes|labelmap)\.(txt|csv|tsv|json)|labels\.txt|[^/]+\.names)$/i;
const SPLIT_LIST = /(^|\/)ImageSets\/(?:[^/]+\/)?([^/]+)\.txt$/i;

const ObjectSchema = v.object({ category: v.optional(v.string()), frames: v.optional(v.array(v.string())) });
const MetaSchema = v.object({
  videos: v.record(v.string(), v.object({ objects: v.record(v.string(), ObjectSchema) })),
});

/** By video and object: its class, and the names of the frames on which it is annotated. */
export async function readMeta(file: InputFile): Promise<v.InferOutput<typeof MetaSchema>['videos']> {
  return checkShape(MetaSchema, await readJson(file), file, META).videos;
}

export interface ClipFacts {
  split?: Split;
  categories?: Record<ObjectId, string | undefined>;
}

export interface Description {
  /** Set if Maskreel wrote it. */
  dataset?: Dataset;
  classes: ListedClass[];
  /** By the clip's name. */
  clips: Map<string, ClipFacts>;
  /** The files that were read. */
  read: InputFile[];
  notes: string[];
  /** Why lists of classes or of a split could not be read. */
  unreadable: string[];
}

/** Those of our own manifest stay as they were written. The classes of a list get the colours and keys that it lacks. */
export function describedClasses({ dataset, classes }: Description): ObjectClass[] {
  return dataset && classes === dataset.classes ? dataset.classes : withClasses([], classes);
}

const splitListedIn = (path: string): Split | undefined => splitCalled(SPLIT_LIST.exec(path)?.[2] ?? '');

/** DAVIS 2016 lists each frame's path, and later sets each sequence's name. Others list videos' files. */
export function clipsListedIn(text: string): string[] {
  const lines = text.split(/[\r\n]+/).map((line) => line.trim());
  return lines
    .filter(Boolean)
    .map((line) => /([^/]+)\/[^/]+\.jpg\b/.exec(line)?.[1] ?? (isVideoName(line) ? stemOf(line) : line));
}

export function mayDescribe({ path }: { path: string }): boolean {
  return [MANIFEST, META].includes(baseName(path)) || CLASS_LIST.test(baseName(path)) || Boolean(splitListedIn(path));
}

/** A file that cannot be read costs a note, and not the data set. `classList` is one that the user chose. */
export async function readDescription(files: InputFile[], classList?: InputFile): Promise<Description> {
  const found: Description = { classes: [], clips: new Map(), read: [], notes: [], unreadable: [] };
  const learn = (name: string, facts: ClipFacts) => found.clips.set(name, { ...found.clips.get(name), ...facts });

  async function readClasses(file: InputFile): Promise<void> {
    if (found.dataset && found.classes.length > 0) return;
    if (found.classes.length > 0) return void found.notes.push(`The classes of ${file.path} were not used.`);
    const { classes, notes } = await (await import('./class-lists/read.ts')).readClassList(file);
    found.classes = classes;
    found.notes.push(...(file === classList ? [] : [`The classes are those of ${file.path}.`]), ...notes);
  }

  async function read(file: InputFile): Promise<void> {
    const split = splitListedIn(file.path);
    if (split) {
      for (const name of clipsListedIn(await readText(file))) {
        // A clip that any list holds out must not be trained on.
        if (SPLITS.indexOf(split) >= SPLITS.indexOf(found.clips.get(name)?.split ?? 'train')) learn(name, { split });
      }
    } else if (baseName(file.path) === META) {
      for (const [name, { objects }] of Object.entries(await readMeta(file))) {
        learn(name, { categories: Object.fromEntries(Object.entries(objects).map(([id, one]) => [id, one.category])) });
      }
    } else if (isManifest(file)) {
      const dataset = await readManifest(file);
      found.dataset ??= dataset;
      if (found.classes.length === 0) found.classes = dataset.classes;
      for (const { name, split } of dataset.clips) if (split) learn(name, { split });
    } else {
      await readClasses(file);
    }
  }

  if (classList) await readClasses(classList);
  const isOwn = (file: InputFile) => Number(isManifest(file));
  for (const file of files.filter(mayDescribe).sort((a, b) => isOwn(b) - isOwn(a))) {
    found.read.push(file);
    await read(file).catch((error: unknown) => {
      if (!(error instanceof InputError)) throw error;
      found.notes.push(`Left out: ${error.message}`);
      if (![MANIFEST, META].includes(baseName(file.path))) found.unreadable.push(error.message);
    });
  }
  return found;
}
