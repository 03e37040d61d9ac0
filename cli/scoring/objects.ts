/** The protocol of YouTube-VOS and SA-V: each object is given where it first shows, and is scored from there on. */
import { InputError } from '../../src/base/errors.ts';
import { isPictureName } from '../../src/base/file-kinds.ts';
import { baseName, stemOf } from '../../src/base/files.ts';
import { folderOf, groupBy } from '../../src/formats/files/names.ts';
import { matteOf } from '../../src/masks/label-map.ts';
import { contourAccuracy, regionSimilarity } from '../../src/masks/metrics.ts';
import type { LabelMap, Matte, ObjectId } from '../../src/masks/types.ts';
import { type DiskFile } from '../input/disk.ts';
import { showProgress } from '../terminal.ts';
import { average, checkSize, readLabels, type SequenceScores } from './davis.ts';
import type { Meta } from './splits.ts';

export interface ObjectTruth {
  id: ObjectId;
  /** From the first that shows it. */
  masks: DiskFile[];
  /** Set if it has a folder of its own, as in SA-V. Its last frame is then not scored, as in DAVIS. */
  folder?: string;
}

/** 255 on the object. Without an id, on anything. */
export function objectIn(labels: LabelMap, id?: ObjectId): Matte {
  return id === undefined
    ? { ...labels, data: Uint8Array.from(labels.data, (value) => value && 255) }
    : matteOf(labels, id);
}

export async function readTruth({ id, folder }: ObjectTruth, file: DiskFile): Promise<Matte> {
  return objectIn(await readLabels(file), folder === undefined ? id : undefined);
}

/** Undefined for a sequence of DAVIS's kind. The paths of `files` begin with the sequence's folder. */
export async function objectTruths(
  files: DiskFile[],
  listed: Meta[string] | undefined,
): Promise<ObjectTruth[] | undefined> {
  const masks = files.filter(({ path }) => isPictureName(path));
  const objects = Object.entries(listed?.objects ?? {});
  const truths: ObjectTruth[] = [];
  if (masks.length > 0 && masks.every(({ path }) => /^[^/]+\/\d+\/[^/]+$/.test(path))) {
    const folders = groupBy(masks, ({ path }) => baseName(folderOf(path)));
    const shift = [...folders.keys()].some((folder) => Number(folder) === 0) ? 1 : 0;
    for (const [folder, own] of folders) truths.push({ id: Number(folder) + shift, masks: own, folder });
  } else if (objects.length > 0 && objects.every(([, { frames }]) => frames)) {
    for (const [id, { frames }] of objects) {
      truths.push({ id: Number(id), masks: masks.filter(({ path }) => frames!.includes(stemOf(path))) });
    }
  } else {
    return undefined;
  }
  for (const truth of truths) {
    while (truth.masks.length > 0 && !(await readTruth(truth, truth.masks[0])).data.includes(255)) truth.masks.shift();
  }
  const shown = truths.filter(({ masks }) => masks.length > 0);
  if (shown.length === 0 && masks.length > 0) throw new InputError(`${folderOf(masks[0].path)} marks no object.`);
  return shown;
}

export interface Predictor {
  /** `label` is what messages call it. */
  predicted(truth: ObjectTruth, file: DiskFile): Promise<{ mask: Matte; label: string }>;
  /** Whether the tracker was given this mask, besides each object's first. */
  wasGiven?(truth: ObjectTruth, file: DiskFile): boolean;
  /** Hears of each frame on which the object is in either mask. */
  onScore?(id: ObjectId, file: DiskFile, J: number): void;
}

/** Undefined if no object has a frame to score. */
export async function scoreObjects(
  name: string,
  truths: ObjectTruth[],
  predictor: Predictor,
): Promise<SequenceScores | undefined> {
  const frames = new Set<string>();
  const objects: SequenceScores['objects'] = [];
  for (const [done, truth] of truths.entries()) {
    showProgress(name, { stage: 'Scoring', done, total: truths.length });
    const scores: { J: number; F: number }[] = [];
    for (const file of truth.masks.slice(1, truth.folder === undefined ? undefined : -1)) {
      if (predictor.wasGiven?.(truth, file)) continue;
      const { mask, label } = await predictor.predicted(truth, file);
      const wanted = await readTruth(truth, file);
      checkSize(mask, label, wanted, file);
      const J = regionSimilarity(mask, wanted, 255);
      scores.push({ J: 100 * J, F: 100 * contourAccuracy(mask, wanted, 255) });
      if (mask.data.includes(255) || wanted.data.includes(255)) predictor.onScore?.(truth.id, file, J);
      frames.add(stemOf(file.path));
    }
    if (scores.length > 0) objects.push({ id: truth.id, ...average(scores) });
  }
  return objects.length > 0 ? { name, frames: frames.size, ...average(objects), objects } : undefined;
}
