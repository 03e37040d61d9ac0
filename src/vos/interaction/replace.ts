/** Answers a prompt as the published predictors do: with a whole new mask. */
import { isPositive, pointsOf } from './prompts.ts';
import type { InteractionStep, Turn } from './step.ts';
import { deservesCloserLook, nextCrop, objectBounds } from './zoom-in.ts';

/** `previous` is the network's mask input. */
export async function replace(
  { prompts, settings, before, look }: Turn,
  previous = before.probabilities,
): Promise<InteractionStep> {
  const newest = prompts[prompts.length - 1];
  const positives = prompts.filter(isPositive).flatMap(pointsOf);
  const boxed = newest.kind === 'box' ? newest.box : undefined;
  if (!settings.zoomIn || (prompts.length <= settings.skipClicks && !boxed)) return look(undefined, previous);

  // Zoom-in follows the network's own results, never the stored mask.
  const object = boxed ?? (prompts.length > 1 ? objectBounds(before.probabilities) : undefined);
  const step = await look(nextCrop(before.crop, object, positives, previous, settings), previous);
  if (step.crop || settings.skipClicks > 0) return step;

  const found = objectBounds(step.probabilities);
  if (!found || !deservesCloserLook(found, previous, settings)) return step;
  return look(nextCrop(undefined, found, positives, previous, settings), previous);
}
