/** Tracking in the mirror image of a clip. */
import type { Box, Size } from '../base/geometry.ts';
import { mirrorMask } from '../masks/cropped.ts';
import { mirrorImage, mirrorPlane } from '../masks/resample.ts';
import type { ClipFrames, GivenMask, GivenMasks, ObjectPrediction } from '../vos/contract.ts';

function mirroredBox(box: Box, source: Size): Box {
  return { ...box, x: source.width - box.x - box.width };
}

export function mirroredClip(clip: ClipFrames, source: Size): ClipFrames {
  return {
    async pixels(frame, { crop, size } = {}) {
      return mirrorImage(await clip.pixels(frame, { size, crop: crop && mirroredBox(crop, source) }));
    },
  };
}

export function mirroredMasks(masks: GivenMasks | undefined, source: Size): GivenMasks | undefined {
  const mirrored = ({ key, box, read }: GivenMask): GivenMask => ({
    key,
    box: mirroredBox(box, source),
    read: async () => mirrorMask(await read(), source),
  });
  return masks && new Map([...masks].map(([id, mask]) => [id, mask && mirrored(mask)]));
}

export function mirroredPrediction({ logits, within, ...rest }: ObjectPrediction): ObjectPrediction {
  const moved = within && { ...within, at: { ...within.at, x: within.canvas.width - within.at.x - logits.width } };
  return { ...rest, logits: mirrorPlane(logits), within: moved };
}
