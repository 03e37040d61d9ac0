import { InputError } from '../../base/errors.ts';
import { sameSize, type Size } from '../../base/geometry.ts';
import { resizeMasks } from '../../masks/cropped.ts';
import { resizeLabels } from '../../masks/label-map.ts';
import { resizeImage } from '../../masks/resample.ts';
import type { ExportSource, FormatDescription } from '../contract.ts';
import { sizeText } from '../reading/wording.ts';

/** Labels are used with the frames' own files, so they must fit each of those, and not only the first. */
export async function atOwnSizes(format: FormatDescription, source: ExportSource): Promise<ExportSource> {
  if (!source.sizeOf) return source;
  const others = new Map<number, Size>();
  for (const frame of source.frames) {
    const size = await source.sizeOf(frame);
    if (sameSize(size, source)) continue;
    if (!format.sizeByFrame) {
      throw new InputError(
        `Frame ${source.frameNames[frame]} is ${sizeText(size)} and the first is ${sizeText(source)}, but ` +
          `${format.label} has one size for a clip. Give the frames one size, or choose another format, such as COCO.`,
      );
    }
    others.set(frame, size);
  }
  return {
    ...source,
    sizeOf: async (frame) => others.get(frame) ?? { width: source.width, height: source.height },
    async image(frame) {
      const image = await source.image(frame);
      const size = others.get(frame);
      return size ? resizeImage(image, size) : image;
    },
    async masks(frame) {
      const masks = await source.masks(frame);
      return masks && resizeMasks(masks, source, others.get(frame) ?? source);
    },
    async labels(frame) {
      const labels = await source.labels(frame);
      const size = others.get(frame);
      return labels && size ? resizeLabels(labels, size) : labels;
    },
  };
}
