import { encodeRgbaPng } from '../masks/png.ts';
import type { Matte, RgbaImage } from '../masks/types.ts';
import type { Exporter } from './contract.ts';
import { eachFrame } from './writing/export-frames.ts';
import { withEdges } from './mattes.ts';
import { objectFolder } from './files/names.ts';

export const cutoutsExporter: Exporter = {
  id: 'cutouts',
  label: 'Cut-outs',
  description: 'A lossless RGBA PNG sequence for each object, transparent around it.',
  usesEdges: true,
  usesMatting: true,
  purposes: ['editing'],
  looksLike: 'cutout',
  async *write(job, source, { edges }) {
    for (const { frame, name } of eachFrame(job, source)) {
      for (const object of source.objects) {
        const matte = await source.softMatte(frame, object.id);
        const image = await (source.foreground?.(frame, matte) ?? source.image(frame));
        yield {
          path: `${objectFolder(object)}/${name}.png`,
          data: encodeRgbaPng(cutOut(image, withEdges(matte, edges))),
        };
      }
    }
  },
};

/** Straight alpha. What is wholly transparent is black, so that the file does not carry the background along. */
function cutOut({ width, height, data: pixels }: RgbaImage, { data: matte }: Matte): RgbaImage {
  const data = new Uint8ClampedArray(pixels.length);
  for (let i = 0, at = 0; i < matte.length; i++, at += 4) {
    if (matte[i] === 0) continue;
    data[at] = pixels[at];
    data[at + 1] = pixels[at + 1];
    data[at + 2] = pixels[at + 2];
    data[at + 3] = (pixels[at + 3] * matte[i]) / 255;
  }
  return { width, height, data };
}
