/** DAVIS's protocol for the semi-supervised task. */
import { InputError } from '../../src/base/errors.ts';
import { sameSize, type Size } from '../../src/base/geometry.ts';
import { foldName } from '../../src/formats/files/names.ts';
import { readLabelPicture } from '../../src/formats/reading/label-picture.ts';
import { sizeText } from '../../src/formats/reading/wording.ts';
import { idsIn } from '../../src/masks/label-map.ts';
import { contourAccuracy, regionSimilarity } from '../../src/masks/metrics.ts';
import { VOID } from '../../src/masks/palette.ts';
import type { LabelMap, ObjectId } from '../../src/masks/types.ts';
import { type DiskFile, readable } from '../input/disk.ts';
import { counted, printPartial, printResult, showProgress, warn } from '../terminal.ts';
import type { Meta } from './splits.ts';

/** In per cent. */
interface Scores {
  J: number;
  F: number;
  JF: number;
}

export interface SequenceScores extends Scores {
  name: string;
  /** How many were scored. */
  frames: number;
  objects: (Scores & { id: ObjectId })[];
}

export interface ScoredFrame {
  truth: DiskFile;
  /** What messages call the prediction. */
  label: string;
  predicted(): Promise<LabelMap>;
  /** Hears of each object that is in either mask. */
  onScore?(id: ObjectId, J: number): void;
}

export function mean(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function readLabels(file: DiskFile): Promise<LabelMap> {
  return readLabelPicture(readable(file));
}

/** Only a mask of 8 bits has void. */
function objectsIn(labels: LabelMap): ObjectId[] {
  return idsIn(labels).filter((id) => id !== VOID || labels.data instanceof Uint16Array);
}

export function average(parts: { J: number; F: number }[]): Scores {
  const [J, F] = [mean(parts.map(({ J }) => J)), mean(parts.map(({ F }) => F))];
  return { J, F, JF: (J + F) / 2 };
}

export function noFrameToScore(name: string): InputError {
  return new InputError(`${name} has no frame to score: the first, the last and the given ones are left out.`);
}

export function checkSize(predicted: Size, label: string, truth: Size, { path }: DiskFile): void {
  if (sameSize(predicted, truth)) return;
  throw new InputError(`${label} is ${sizeText(predicted)}, but the truth, ${path}, is ${sizeText(truth)}.`);
}

/** The objects are those up to the highest id of `first`, the first annotation. Void counts as background. */
export async function scoreSequence(name: string, first: DiskFile, frames: ScoredFrame[]): Promise<SequenceScores> {
  const known = new Set(objectsIn(await readLabels(first)));
  if (known.size === 0) throw new InputError(`${first.path} marks no object, and the first annotation must.`);
  if (frames.length === 0) throw noFrameToScore(name);
  const highest = Math.max(...known);
  const strangers = new Map<ObjectId, string>();
  /** Only frames on which the object is in either mask. On the others it scores 1. */
  const seen = new Map<ObjectId, { J: number; F: number }[]>();

  for (const [done, frame] of frames.entries()) {
    showProgress(name, { stage: 'Scoring', done, total: frames.length });
    const [predicted, truth] = [await frame.predicted(), await readLabels(frame.truth)];
    checkSize(predicted, frame.label, truth, frame.truth);
    const [predictedIds, trueIds] = [objectsIn(predicted), objectsIn(truth)];
    for (const id of trueIds) known.add(id);
    for (const id of predictedIds) if (id > highest && !strangers.has(id)) strangers.set(id, frame.label);
    for (const id of new Set([...predictedIds, ...trueIds])) {
      if (id > highest) continue;
      if (!seen.has(id)) seen.set(id, []);
      const J = regionSimilarity(predicted, truth, id);
      seen.get(id)!.push({ J, F: contourAccuracy(predicted, truth, id) });
      frame.onScore?.(id, J);
    }
  }

  for (const [id, label] of strangers) {
    if (!known.has(id)) throw new InputError(`${label} has an object ${id}, which the truth of ${name} has not.`);
  }
  const late = [...known].filter((id) => id > highest);
  if (late.length > 0) warn(`${name}: not scored, as the first annotation lacks them: objects ${late.join(', ')}.`);

  const ids = [...new Set([...known, ...seen.keys()])].filter((id) => id <= highest).sort((a, b) => a - b);
  const objects = ids.map((id) => {
    const scores = Array.from(frames, (_, index) => seen.get(id)?.[index] ?? { J: 1, F: 1 });
    return { id, ...average(scores.map(({ J, F }) => ({ J: 100 * J, F: 100 * F }))) };
  });
  return { name, frames: frames.length, ...average(objects), objects };
}

function row(name: string, { J, F, JF }: Scores, objects: number): string {
  const [both, region, contour] = [JF, J, F].map((score) => score.toFixed(2).padStart(6));
  return `${name.padEnd(20)} J&F ${both}  J ${region}  F ${contour}  ${counted(objects, 'object')}`;
}

export function printSequence(options: { json?: boolean }, scores: SequenceScores): void {
  printPartial(options, row(scores.name, scores, scores.objects.length));
}

/** The mean is over all objects, not over sequences. YouTube-VOS's `overall` weighs seen and unseen classes alike. */
export function printTotal(
  options: { json?: boolean },
  sequences: SequenceScores[],
  { meta, seen: known }: { meta: Meta; seen?: Set<string> },
  extra: object = {},
): void {
  const objects = sequences.flatMap(({ name, objects }) =>
    objects.map((scores) => ({ ...scores, category: meta[name]?.objects?.[scores.id]?.category })),
  );
  const total = average(objects);
  const isParted = known && objects.every(({ category }) => category !== undefined);
  const [seen, unseen] = [true, false].map((wasSeen) => {
    const own = isParted ? objects.filter(({ category }) => known.has(foldName(category!)) === wasSeen) : [];
    return own.length > 0 ? { ...average(own), objects: own.length } : undefined;
  });
  const overall = seen && unseen && average([seen, unseen]);
  const lines = [
    row('Mean', total, objects.length),
    seen && row('Seen', seen, seen.objects),
    unseen && row('Unseen', unseen, unseen.objects),
    overall && row('Overall', overall, objects.length),
  ];
  const result = { ...total, objects: objects.length, seen, unseen, overall: overall?.JF, ...extra, sequences };
  printResult(options, result, lines.filter(Boolean).join('\n'));
}
