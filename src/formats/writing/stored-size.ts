import { sameSize } from '../../base/geometry.ts';
import { resizeMasks } from '../../masks/cropped.ts';
import { resizeLabels } from '../../masks/label-map.ts';
import { resizeImage } from '../../masks/resample.ts';
import type { ExportSource } from '../contract.ts';

/** The source as a reader sees it that ignores the shape of pixels, such as OpenCV. */
export function atStoredSize(source: ExportSource): ExportSource {
  const { storedSize: size, foreground } = source;
  if (!size || sameSize(size, source)) return source;
  return {
    ...source,
    ...size,
    image: async (frame) => resizeImage(await source.image(frame), size),
    async masks(frame) {
      const masks = await source.masks(frame);
      return masks && resizeMasks(masks, source, size);
    },
    async labels(frame) {
      const labels = await source.labels(frame);
      return labels && resizeLabels(labels, size);
    },
    // Sampled as the labels are, so that the two agree.
    softMatte: async (frame, object) => resizeLabels(await source.softMatte(frame, object), size),
    foreground:
      foreground && (async (frame, matte) => resizeImage(await foreground(frame, resizeLabels(matte, source)), size)),
  };
}
