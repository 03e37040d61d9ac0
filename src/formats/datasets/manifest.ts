/** `collection.json`, which every export of a collection has: all that its format cannot say by itself. */
import * as v from 'valibot';
import { baseName, type InputFile } from '../../base/files.ts';
import { checkShape, readJson } from '../files/text.ts';
import { CLASS_KEYS, LONGEST_CLASS_NAME, MOST_CLASSES } from './classes.ts';
import { SPLITS } from './split.ts';

export const MANIFEST = 'collection.json';

const whole = v.pipe(v.number(), v.integer(), v.minValue(0));
const byte = v.pipe(whole, v.maxValue(255));
const colour = v.pipe(v.tuple([byte, byte, byte]), v.readonly());
const id = v.pipe(v.string(), v.digits());

const ClipSchema = v.object({
  /** Unique in the data set, and safe as a file's name. */
  name: v.string(),
  /** What the collection calls it, if that is not `name`. */
  title: v.optional(v.string()),
  /** Stays the same through every export and import, so that a collection knows its own clips. */
  source: v.optional(v.string()),
  split: v.optional(v.picklist(SPLITS)),
  done: v.optional(v.boolean()),
  frames: v.optional(whole, 0),
  /** The class of each object. */
  objects: v.optional(v.record(id, v.string()), {}),
  details: v.optional(v.record(id, v.object({ name: v.string(), colour, parent: v.optional(whole) }))),
  /** For YOLO, whose lines have no ids: by the objects of a file's lines, as `2 1`, the frames that have those. */
  lines: v.optional(v.record(v.pipe(v.string(), v.regex(/^\d+( \d+)*$/)), v.array(v.string()))),
  /** Set if the labels count the frames that were written, and not those of the footage. */
  renumbered: v.optional(v.boolean()),
  /** In a backup: the objects whose class was deleted, and whether it has taken the collection's settings. */
  classless: v.optional(v.array(whole)),
  hasSettings: v.optional(v.boolean()),
});

const ClassSchema = v.object({
  name: v.pipe(v.string(), v.maxLength(LONGEST_CLASS_NAME)),
  colour,
  key: v.optional(v.picklist(CLASS_KEYS)),
  cocoId: v.optional(whole),
});

const DatasetSchema = v.object({
  name: v.string(),
  format: v.optional(v.string(), ''),
  every: v.optional(whole, 1),
  classes: v.optional(v.pipe(v.array(ClassSchema), v.maxLength(MOST_CLASSES)), []),
  /** The collection's, for every clip. */
  settings: v.optional(v.record(v.string(), v.unknown())),
  clips: v.array(ClipSchema),
});

export type WrittenClip = v.InferOutput<typeof ClipSchema>;
export type Dataset = v.InferOutput<typeof DatasetSchema>;

export function isManifest({ path }: { path: string }): boolean {
  return baseName(path) === MANIFEST;
}

/** The folder that it describes, with its final slash. */
export function rootOf({ path }: { path: string }): string {
  return path.slice(0, -MANIFEST.length);
}

/** Undefined for another program's file of that name. */
export function asDataset(content: unknown): Dataset | undefined {
  const result = v.safeParse(DatasetSchema, content, { abortEarly: true });
  return result.success ? result.output : undefined;
}

/** It is read again for each of its clips. */
const checked = new WeakMap<InputFile, Dataset>();

export async function readManifest(file: InputFile): Promise<Dataset> {
  if (!checked.has(file)) checked.set(file, checkShape(DatasetSchema, await readJson(file), file, 'as a collection'));
  return checked.get(file)!;
}

/** The first among the files. One that cannot be read is left for `readDescription` to report. */
export async function findManifest(files: InputFile[]): Promise<{ file: InputFile; dataset: Dataset } | undefined> {
  const file = files.find(isManifest);
  const dataset = file && (await readManifest(file).catch(() => undefined));
  return file && dataset && { file, dataset };
}
