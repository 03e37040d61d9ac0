import type { Box, Size } from '../../base/geometry.ts';
import type { Plane } from '../../masks/types.ts';
import type { Carried, ClickSettings, Prompt } from '../../networks/contract.ts';

/** Where an interaction stands after some prompts. Never changed, so that undo can return to it. */
export interface InteractionStep {
  /** At the picture's size. */
  probabilities: Plane;
  /** What the network was shown, if not the whole picture as it is. */
  crop?: Box;
  carried: Carried;
}

/** One new prompt, and all that is needed to answer it. */
export interface Turn {
  /** Oldest first, in pixels of the picture. The last is the new one. */
  prompts: Prompt[];
  settings: ClickSettings;
  /** The object's mask before the first prompt. */
  initial: Plane;
  before: InteractionStep;
  /** Whether to look closer at an object of this size. */
  zoomsOn(object: Size): boolean;
  /** Runs the network on a crop. The result is new, and is `outside` beyond the crop, or 0 without it. */
  look(crop: Box | undefined, previous: Plane, outside?: Plane): Promise<InteractionStep>;
}
