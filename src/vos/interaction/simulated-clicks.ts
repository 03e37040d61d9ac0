/** The simulated user of the number-of-clicks (NoC) benchmark. */
import { distanceTransform } from '../../masks/morphology.ts';
import type { Matte } from '../../masks/types.ts';
import type { Prompt } from '../../networks/contract.ts';

export type ClickPrompt = Extract<Prompt, { kind: 'click' }>;

/** Masks of one size, in which any value but 0 is set. */
interface Attempt {
  predicted: Matte;
  truth: Matte;
  /** Pixels that count neither way, such as GrabCut's band along the outline. */
  ignored?: Matte;
}

/** The pixel deepest inside the missed region, or the falsely included one. Ties go to the first in row order. */
function deepestError({ predicted, truth, ignored }: Attempt, missed: boolean, earlier: Prompt[]) {
  const { width, height } = truth;
  const region = truth.data.map((wanted, index) =>
    Number(wanted > 0 === missed && predicted.data[index] > 0 !== missed && !ignored?.data[index]),
  );
  const depths = distanceTransform({ width, height, data: region }, true).data;
  for (const prompt of earlier) {
    if (prompt.kind === 'click') depths[Math.floor(prompt.at.y) * width + Math.floor(prompt.at.x)] = 0;
  }
  let deepest = 0;
  for (let index = 1; index < depths.length; index++) if (depths[index] > depths[deepest]) deepest = index;
  return { depth: depths[deepest], at: { x: (deepest % width) + 0.5, y: Math.floor(deepest / width) + 0.5 } };
}

/** The click at the heart of the larger error, or none if no wrong pixel is left to click. */
export function nextClick(attempt: Attempt, earlier: Prompt[] = []): ClickPrompt | undefined {
  const missed = deepestError(attempt, true, earlier);
  const included = deepestError(attempt, false, earlier);
  const positive = missed.depth > included.depth;
  const { depth, at } = positive ? missed : included;
  return depth > 0 ? { kind: 'click', at, positive } : undefined;
}

/** IoU without the ignored pixels. Two empty masks agree. */
export function attemptIoU({ predicted, truth, ignored }: Attempt): number {
  let [both, either] = [0, 0];
  for (let index = 0; index < truth.data.length; index++) {
    if (ignored?.data[index]) continue;
    if (predicted.data[index] && truth.data[index]) both++;
    if (predicted.data[index] || truth.data[index]) either++;
  }
  return either === 0 ? 1 : both / either;
}
