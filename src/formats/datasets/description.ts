/** What a data set says of itself, beside its footage and masks: its classes, its split, and each object's class. */
import * as v from 'valibot';
import { InputError } from '../../base/errors.ts';
import { isVideoName } from '../../base/file-kinds.ts';
import { baseName, type InputFile, stemOf } from '../../base/files.ts';
import type { ObjectId } from '../../masks/types.ts';
import { checkShape, readJson, readText } from '../files/text.ts';
import type { ListedClass } from './classes.ts';
import { type Split, splitCalled, SPLITS } from './split.ts';

/** Our own, written with every export of a collection. */
export const MANIFEST = 'collection.json';
/** YouTube-VOS's, which has each object's class. */
export const META = 'meta.json';

const CLASS_LIST = /^(data(set)?\.ya?ml|(classes|labelmap)\.(txt|csv|tsv|json)|labels\.txt|[^/]+\.names)$/i;
const SPLIT_LIST = /(^|\/)ImageSets\/(?:[^/]+\/)?([^/]+)\.txt$/;

const ManifestSchema = v.object({
  name: v.string(),
  clips: v.array(v.object({ name: v.string(), split: v.optional(v.picklist(SPLITS)), done: v.optional(v.boolean()) })),
});
const MetaSchema = v.object({
  videos: v.record(v.string(), v.object({ objects: v.record(v.string(), v.object({ category: v.string() })) })),
});

export interface ClipFacts {
  split?: Split;
  done?: boolean;
  categories?: Record<ObjectId, string>;
}

export interface Description {
  name?: string;
  classes: ListedClass[];
  /** By the clip's name. */
  clips: Map<string, ClipFacts>;
  /** The files that were read. */
  read: InputFile[];
  notes: string[];
  /** Why lists of classes or of a split could not be read. */
  unreadable: string[];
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
      for (const [name, { objects }] of Object.entries(
        checkShape(MetaSchema, await readJson(file), file, META).videos,
      )) {
        learn(name, { categories: Object.fromEntries(Object.entries(objects).map(([id, one]) => [id, one.category])) });
      }
    } else if (baseName(file.path) === MANIFEST) {
      const content = await readJson(file);
      const { name, clips } = checkShape(ManifestSchema, content, file, 'as a collection');
      found.name = name;
      for (const { name, ...facts } of clips) learn(name, facts);
      if (v.is(v.object({ classes: v.pipe(v.array(v.unknown()), v.nonEmpty()) }), content)) await readClasses(file);
    } else {
      await readClasses(file);
    }
  }

  if (classList) await readClasses(classList);
  const isOwn = ({ path }: InputFile) => Number(baseName(path) === MANIFEST);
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
