/** Tracking in the mirror image of a clip. */
import type { Size } from '../base/geometry.ts';
import { mirrorLabels } from '../masks/label-map.ts';
import { mirrorImage, mirrorPlane } from '../masks/resample.ts';
import type { ClipAccess, GivenMasks, ObjectPrediction } from '../vos/contract.ts';

export function mirroredClip(clip: ClipAccess, source: Size): ClipAccess {
  return {
    async pixels(frame, { crop, size } = {}) {
      return mirrorImage(
        await clip.pixels(frame, { size, crop: crop && { ...crop, x: source.width - crop.x - crop.width } }),
      );
    },
    labels: async (frame) => mirrorLabels(await clip.labels(frame)),
  };
}

export function mirroredMasks(masks: GivenMasks | undefined): GivenMasks | undefined {
  return masks && { ...masks, labels: mirrorLabels(masks.labels) };
}

export function mirroredPrediction({ logits, within, ...rest }: ObjectPrediction): ObjectPrediction {
  const moved = within && { ...within, at: { ...within.at, x: within.canvas.width - within.at.x - logits.width } };
  return { ...rest, logits: mirrorPlane(logits), within: moved };
}
