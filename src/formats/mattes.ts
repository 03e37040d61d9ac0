/** One folder for each object, with one grey picture for each frame. */
import { uncrop } from '../masks/cropped.ts';
import { applyEdges, hasEdges } from '../masks/morphology.ts';
import { encodeGreyPng } from '../masks/png.ts';
import type { EdgeSettings, Matte } from '../masks/types.ts';
import type { Exporter } from './contract.ts';
import { eachFrame, masksOrEmpty } from './writing/export-frames.ts';
import { objectFolder } from './files/names.ts';

export function withEdges(matte: Matte, edges: EdgeSettings): Matte {
  return hasEdges(edges) ? applyEdges(matte, edges) : matte;
}

export const mattesExporter: Exporter = {
  id: 'mattes',
  label: 'Mattes',
  description: 'A black and white PNG sequence for each object.',
  usesEdges: true,
  looksLike: 'matte',
  async *write(job, source, { edges }) {
    const size = { width: source.width, height: source.height };
    const blank = encodeGreyPng(uncrop(undefined, size));
    for (const { frame, name } of eachFrame(job, source)) {
      const masks = await masksOrEmpty(source, frame);
      for (const object of source.objects) {
        const mask = masks.get(object.id);
        const data = mask ? encodeGreyPng(withEdges(uncrop(mask, size), edges)) : blank.slice();
        yield { path: `${objectFolder(object)}/${name}.png`, data };
      }
    }
  },
};

export const softExporter: Exporter = {
  id: 'soft',
  label: 'Soft mattes',
  description: 'A lossless grey PNG sequence of each object’s alpha.',
  usesEdges: true,
  usesMatting: true,
  purposes: ['editing'],
  looksLike: 'matte',
  async *write(job, source, { edges }) {
    for (const { frame, name } of eachFrame(job, source)) {
      for (const object of source.objects) {
        const matte = withEdges(await source.softMatte(frame, object.id), edges);
        yield { path: `${objectFolder(object)}/${name}.png`, data: encodeGreyPng(matte) };
      }
    }
  },
};
