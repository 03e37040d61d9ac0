/** Reads two COCO or ST-COCO files of boxes, and puts the predicted ones in the true file's ids. */
import * as v from 'valibot';
import { InputError } from '../../src/base/errors.ts';
import { baseName, stemOf } from '../../src/base/files.ts';
import type { Box } from '../../src/base/geometry.ts';
import type { ScoredBox, TrueBox } from '../../src/detect/average-precision.ts';
import { foldName } from '../../src/formats/files/names.ts';
import { checkShape, readJson } from '../../src/formats/files/text.ts';
import { NUMBER } from '../../src/formats/tracks/coco-records.ts';
import { diskFile, readable } from '../input/disk.ts';

const Annotation = v.object({
  image_id: NUMBER,
  category_id: NUMBER,
  bbox: v.strictTuple([NUMBER, NUMBER, NUMBER, NUMBER]),
  score: v.optional(NUMBER, 1),
  iscrowd: v.optional(v.union([NUMBER, v.boolean()]), 0),
});
const Image = v.object({ id: NUMBER, file_name: v.optional(v.string()), video: v.optional(v.string()) });
const BoxFile = v.object({
  images: v.optional(v.array(Image), []),
  categories: v.optional(v.array(v.object({ id: NUMBER, name: v.optional(v.string(), '') })), []),
  annotations: v.array(Annotation),
});
type BoxFile = v.InferOutput<typeof BoxFile>;
type Image = v.InferOutput<typeof Image>;

/** A results file is a bare list of annotations. */
async function readBoxFile(path: string): Promise<BoxFile> {
  const file = readable(diskFile(path));
  const json = await readJson(file);
  return checkShape(BoxFile, Array.isArray(json) ? { annotations: json } : json, file, 'COCO');
}

/** By video and name, else by name alone, else by id: the first that tells the true images apart and finds any. */
function imageIds(predicted: Image[], truth: Image[]): Map<number, number | undefined> | undefined {
  const name = ({ file_name }: Image): string | undefined => file_name && foldName(stemOf(file_name));
  const folder = ({ video, file_name = '' }: Image): string =>
    foldName(baseName(video ?? file_name.replace(/\/?[^/]*$/, '')));
  for (const keyOf of [(image: Image) => name(image) && `${folder(image)}/${name(image)}`, name]) {
    const ids = new Map(truth.map((image) => [keyOf(image), image.id]));
    if (ids.has(undefined) || ids.size < truth.length || !predicted.some((image) => ids.has(keyOf(image)))) continue;
    return new Map(predicted.map((image) => [image.id, ids.get(keyOf(image))]));
  }
  return undefined;
}

/** By name if the files have any name in common, else by id. */
function categoryIds(predicted: BoxFile, truth: BoxFile): Map<number, number | undefined> | undefined {
  const ids = new Map(truth.categories.filter(({ name }) => name).map(({ id, name }) => [foldName(name), id]));
  if (ids.size < truth.categories.length || !predicted.categories.some(({ name }) => ids.has(foldName(name))))
    return undefined;
  return new Map(predicted.categories.map(({ id, name }) => [id, ids.get(foldName(name))]));
}

export interface BoxPair {
  found: ScoredBox[];
  truths: TrueBox[];
  categoryNames: Map<number, string>;
  /** How many predicted boxes are on images that the truth does not have. */
  strays: number;
  /** The predicted boxes' categories that the truth does not name. */
  strayCategories: string[];
}

export async function readBoxPair(predictedPath: string, truthPath: string): Promise<BoxPair> {
  const [predicted, truth] = [await readBoxFile(predictedPath), await readBoxFile(truthPath)];
  if (truth.annotations.every(({ iscrowd }) => iscrowd)) throw new InputError(`${truthPath} holds no true boxes.`);
  const images = imageIds(predicted.images, truth.images);
  const categories = categoryIds(predicted, truth);
  const known = new Set([...truth.images.map(({ id }) => id), ...truth.annotations.map(({ image_id }) => image_id)]);
  const toBox = ([x, y, width, height]: number[]): Box => ({ x, y, width, height });
  const found = predicted.annotations.flatMap(({ image_id, category_id, bbox, score }) => {
    const image = images ? images.get(image_id) : image_id;
    const category = categories ? (categories.get(category_id) ?? NaN) : category_id;
    return image !== undefined && known.has(image) ? [{ image, category, box: toBox(bbox), score }] : [];
  });
  const used = new Set(predicted.annotations.map(({ category_id }) => category_id));
  return {
    found,
    truths: truth.annotations.map(({ image_id, category_id, bbox, iscrowd }) => ({
      image: image_id,
      category: category_id,
      box: toBox(bbox),
      crowd: Boolean(iscrowd),
    })),
    categoryNames: new Map(truth.categories.map(({ id, name }) => [id, name])),
    strays: predicted.annotations.length - found.length,
    strayCategories: predicted.categories
      .filter(({ id }) => categories && categories.get(id) === undefined && used.has(id))
      .map(({ name }) => name),
  };
}
