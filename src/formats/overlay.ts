import { sameSize } from '../base/geometry.ts';
import { renderView } from '../masks/overlay.ts';
import { resizeImage } from '../masks/resample.ts';
import type { RgbaImage } from '../masks/types.ts';
import type { Exporter, ExportOptions, ExportSource } from './contract.ts';
import { eachFrame, encodePhoto, labelsOrEmpty } from './writing/export-frames.ts';

export interface OverlayOptions extends ExportOptions {
  /** Draws a frame in the chosen view. The objects are tinted by default. */
  paint?: (frame: number) => Promise<RgbaImage>;
}

export const overlayExporter: Exporter & { usesView: true } = {
  id: 'overlay',
  label: 'Overlay pictures',
  description: 'Each frame as a JPEG, in any of the views.',
  usesEdges: false,
  usesView: true,
  purposes: ['sharing'],
  async *write(job, source, { paint }: OverlayOptions) {
    for (const { frame, name } of eachFrame(job, source)) {
      const view = await (paint?.(frame) ?? tinted(source, frame));
      const sized = sameSize(view, source) ? view : resizeImage(view, source);
      yield { path: `${name}.jpg`, data: await encodePhoto(sized, 'jpeg') };
    }
  },
};

async function tinted(source: ExportSource, frame: number): Promise<RgbaImage> {
  const [image, labels] = await Promise.all([source.image(frame), labelsOrEmpty(source, frame)]);
  return renderView(image, labels, { mode: 'davis', objects: source.objects });
}
