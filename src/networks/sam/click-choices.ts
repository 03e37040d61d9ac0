/** What SAM is asked for a person's prompts, and which of its four masks is the answer. */
import type { Point, Size } from '../../base/geometry.ts';
import { distanceTransform } from '../../masks/morphology.ts';
import { areaAbove } from '../../masks/logits.ts';
import { fillRegion, type Region, regionsOf } from '../../masks/regions.ts';
import type { Plane } from '../../masks/types.ts';
import type { Prompt } from '../contract.ts';
import { bestOf, type MaskCandidate, type DecoderOutput, type SamPoint } from './contract.ts';

/** SAM 2's rule: a mask is stable if cutting it this much higher leaves this share of cutting it this much lower. */
const STABILITY = { delta: 0.05, least: 0.98 };
/** An anchor is best at least this far from a negative click, as a share of the picture. */
const ANCHOR_CLEARANCE = 0.15;
/** A speck or pinhole has at most SAM 2's own number of logits, and this share of the mask. */
const SPECK = { logits: 8, share: 0.01 };
const FILLED = 4;

/** A box starts afresh. Clicks outside the picture were made on another crop. */
export function pointsFor(prompts: Prompt[], { width, height }: Size): SamPoint[] {
  const point = ({ x, y }: Point, label: SamPoint['label']): SamPoint => ({
    at: { x: x / width, y: y / height },
    label,
  });
  const lastBox = prompts.findLastIndex(({ kind }) => kind === 'box');
  return prompts.slice(Math.max(0, lastBox)).flatMap((prompt) => {
    if (prompt.kind === 'box') {
      const { box } = prompt;
      return [point(box, 'boxStart'), point({ x: box.x + box.width, y: box.y + box.height }, 'boxEnd')];
    }
    const inside = ({ x, y }: Point): boolean => x >= 0 && y >= 0 && x < width && y < height;
    const places = prompt.kind === 'click' ? [prompt.at] : prompt.points;
    return places.filter(inside).map((at) => point(at, prompt.positive ? 'positive' : 'negative'));
  });
}

export function byArea(candidates: MaskCandidate[]): MaskCandidate[] {
  return candidates.toSorted((a, b) => areaAbove(a.logits, 0) - areaAbove(b.logits, 0));
}

export function stable({ singleMask, multimask }: DecoderOutput): MaskCandidate {
  const [sure, possible] = [STABILITY.delta, -STABILITY.delta].map((level) => areaAbove(singleMask.logits, level));
  return sure >= STABILITY.least * possible ? singleMask : bestOf(multimask);
}

/** Where SAM is unsure, its logits flicker about 0 from one to the next. A speck that a click lies on is wanted. */
export function withoutSpecks(logits: Plane, points: SamPoint[]): Plane {
  const { width, height } = logits;
  const data = logits.data.slice();
  const largest = Math.min(SPECK.logits, SPECK.share * areaAbove(logits, 0));
  const clicked = points.map(({ at }) => Math.floor(at.y * height) * width + Math.floor(at.x * width));
  const isClicked = ({ runs }: Region): boolean =>
    runs.some((start, i) => i % 2 === 0 && clicked.some((place) => place >= start && place < runs[i + 1]));
  for (const ofObject of [true, false]) {
    for (const region of regionsOf({ width, height, data }, ofObject)) {
      if (region.area <= largest && !isClicked(region)) fillRegion(data, region, ofObject ? -FILLED : FILLED);
    }
  }
  return { width, height, data };
}

/** Of the candidates that obey the most clicks, the one that changes the mask least. */
export function closestTo(mask: Plane, { singleMask, multimask }: DecoderOutput, points: SamPoint[]): MaskCandidate {
  function costOf({ logits: { width, height, data } }: MaskCandidate): number {
    const clicks = points.filter(({ label }) => label === 'positive' || label === 'negative');
    const missed = clicks.filter(
      ({ at, label }) =>
        data[Math.floor(at.y * height) * width + Math.floor(at.x * width)] > 0 !== (label === 'positive'),
    );
    let changed = 0;
    for (let i = 0; i < data.length; i++) if (data[i] > 0 !== mask.data[i] > 0) changed++;
    return missed.length + changed / data.length;
  }
  const costs = [singleMask, ...multimask].map(costOf);
  return [singleMask, ...multimask][costs.indexOf(Math.min(...costs))];
}

/** A point deep inside a mask of logits, away from the negative clicks. */
export function anchorIn({ width, height, data }: Plane, points: SamPoint[]): Point {
  const depths = distanceTransform({ width, height, data: Uint8Array.from(data, (logit) => Number(logit > 0)) }).data;
  const negatives = points.filter(({ label }) => label === 'negative');
  let best = { worth: -1, at: { x: 0.5, y: 0.5 } };
  depths.forEach((depth, i) => {
    if (depth <= best.worth) return;
    const at = { x: ((i % width) + 0.5) / width, y: (Math.floor(i / width) + 0.5) / height };
    const clearance = Math.min(
      1,
      ...negatives.map((click) => Math.hypot(click.at.x - at.x, click.at.y - at.y) / ANCHOR_CLEARANCE),
    );
    if (depth * clearance ** 2 > best.worth) best = { worth: depth * clearance ** 2, at };
  });
  return best.at;
}
