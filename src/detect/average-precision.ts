/** COCO's average precision at IoU 0.5. */
import { type Box, boxArea, boxIoU, sharedBoxArea } from '../base/geometry.ts';
import { sumOf } from './measures.ts';

const LEAST_IOU = 0.5;
const MOST_PER_IMAGE = 100;
/** As numpy's `linspace` makes them: 0.01 · n is not always n / 100, and a recall can fall between. */
const RECALL_LEVELS = Array.from({ length: 101 }, (_, step) => step * 0.01);

export interface ScoredBox {
  image: number;
  category: number;
  box: Box;
  score: number;
}

export interface TrueBox extends Omit<ScoredBox, 'score'> {
  /** A region of many objects. Boxes inside it count neither for nor against. */
  crowd: boolean;
}

interface CategoryScore {
  category: number;
  /** Precision and recall are from 0 to 1. */
  precision: number;
  recall: number;
}

function groupBy<T>(items: T[], keyOf: (item: T) => number): Map<number, T[]> {
  const groups = new Map<number, T[]>();
  for (const item of items) (groups.get(keyOf(item)) ?? groups.set(keyOf(item), []).get(keyOf(item))!).push(item);
  return groups;
}

const byFallingScore = (a: { score: number }, b: { score: number }): number => b.score - a.score;

/** Matches the boxes of one image and category. Surer boxes choose first, and take the free true box that they overlap most. */
function match(found: ScoredBox[], truths: TrueBox[]): { score: number; hit: boolean }[] {
  const free = new Set(truths.filter(({ crowd }) => !crowd));
  return found
    .toSorted(byFallingScore)
    .slice(0, MOST_PER_IMAGE)
    .flatMap(({ box, score }) => {
      let best: { truth?: TrueBox; iou: number } = { iou: LEAST_IOU };
      for (const truth of free) if (boxIoU(box, truth.box) >= best.iou) best = { truth, iou: boxIoU(box, truth.box) };
      if (best.truth) return [{ score, hit: free.delete(best.truth) }];
      const inCrowd = truths.some((truth) => truth.crowd && sharedBoxArea(box, truth.box) / boxArea(box) >= LEAST_IOU);
      return inCrowd ? [] : [{ score, hit: false }];
    });
}

function scoreCategory(found: ScoredBox[], truths: TrueBox[]): Omit<CategoryScore, 'category'> {
  const truthsByImage = groupBy(truths, ({ image }) => image);
  const images = [...groupBy(found, ({ image }) => image)].sort(([a], [b]) => a - b);
  const ranked = images.flatMap(([image, boxes]) => match(boxes, truthsByImage.get(image) ?? [])).sort(byFallingScore);
  const wanted = truths.filter(({ crowd }) => !crowd).length;
  let hits = 0;
  const curve = ranked.map(({ hit }, rank) => ({
    recall: (hits += Number(hit)) / wanted,
    precision: hits / (rank + 1),
  }));
  for (let i = curve.length - 2; i >= 0; i--) curve[i].precision = Math.max(curve[i].precision, curve[i + 1].precision);
  const precisions = RECALL_LEVELS.map((level) => curve.find(({ recall }) => recall >= level)?.precision ?? 0);
  return { precision: sumOf(precisions) / precisions.length, recall: hits / wanted };
}

/** One score for each category that has a true box. */
export function averagePrecision(found: ScoredBox[], truths: TrueBox[]): CategoryScore[] {
  const foundByCategory = groupBy(found, ({ category }) => category);
  return [...groupBy(truths, ({ category }) => category)]
    .filter(([, boxes]) => boxes.some(({ crowd }) => !crowd))
    .sort(([a], [b]) => a - b)
    .map(([category, boxes]) => ({ category, ...scoreCategory(foundByCategory.get(category) ?? [], boxes) }));
}
