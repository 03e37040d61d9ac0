import { cutOut } from '../masks/cut-out.ts';
import { encodeRgbaPng } from '../masks/png.ts';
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
