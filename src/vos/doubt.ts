/** Chooses frames to annotate by where the tracker expects to be wrong. */
import type { ObjectId } from '../masks/types.ts';

/** A longer clip is judged in so many stretches, each standing for its most doubtful frame. */
const MOST_STRETCHES = 400;

export interface Doubt {
  frame: number;
  /** The IoU that the mask is expected to lack. */
  loss: number;
}

export interface DoubtfulObject {
  object: ObjectId;
  /** In frame order, without the `references`. */
  doubts: Doubt[];
  references: number[];
}

function stretchesOf(doubts: Doubt[]): Doubt[] {
  const length = Math.ceil(doubts.length / MOST_STRETCHES);
  const stretches: Doubt[] = [];
  for (let start = 0; start < doubts.length; start += length) {
    const stretch = doubts.slice(start, start + length);
    const { frame } = stretch.reduce((worst, doubt) => (doubt.loss > worst.loss ? doubt : worst));
    stretches.push({ frame, loss: stretch.reduce((sum, { loss }) => sum + loss, 0) });
  }
  return stretches;
}

/**
 * A reference mends its object on the frames around it, and less so the farther they are. Each pick is the mask that
 * mends the most loss that no earlier pick does. So picks go to doubtful stretches, and spread out where doubt is even.
 */
export function chooseDoubtful(objects: DoubtfulObject[], count: number): { frame: number; object: ObjectId }[] {
  const all = objects.map(({ object, doubts, references }) => {
    const open = stretchesOf(doubts);
    const reach = Math.max(1, doubts.length / (2 * (references.length + count)));
    const help = (a: number, b: number): number => Math.exp(-Math.abs(a - b) / reach);
    const mended = open.map(({ frame }) => references.reduce((most, other) => Math.max(most, help(frame, other)), 0));
    const gainOf = (candidate: number): number =>
      open.reduce((sum, { frame, loss }, index) => sum + loss * Math.max(0, help(frame, candidate) - mended[index]), 0);
    const own = {
      object,
      candidates: open.map(({ frame }) => ({ frame, object, gain: gainOf(frame) })),
      take(pick: number): void {
        open.forEach(({ frame }, index) => (mended[index] = Math.max(mended[index], help(frame, pick))));
        for (const candidate of own.candidates) candidate.gain = gainOf(candidate.frame);
      },
    };
    return own;
  });

  const chosen: { frame: number; object: ObjectId }[] = [];
  while (chosen.length < count) {
    const left = all
      .flatMap(({ candidates }) => candidates)
      .filter(({ frame, gain }) => gain > 0 && !chosen.some((pick) => pick.frame === frame));
    if (left.length === 0) break;
    const { frame, object } = left.reduce((best, candidate) => (candidate.gain > best.gain ? candidate : best));
    chosen.push({ frame, object });
    all.find((one) => one.object === object)!.take(frame);
  }
  return chosen;
}
