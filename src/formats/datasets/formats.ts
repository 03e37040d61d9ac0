/** The formats that exist only as whole data sets, laid out as their authors' training code reads them. */
import { LIMITS } from '../../base/limits.ts';
import { uncrop } from '../../masks/cropped.ts';
import { paletteOf } from '../../masks/palette.ts';
import { encodeGreyPng, encodeIndexedPng } from '../../masks/png.ts';
import type { Exporter } from '../contract.ts';
import { eachFrame, labelsOrEmpty, masksOrEmpty } from '../writing/export-frames.ts';
import { checkIdsFit } from '../writing/objects.ts';

const davisExporter: Exporter = {
  id: 'davis',
  label: 'DAVIS 2017',
  description: 'Numbered frames, indexed masks and ImageSets, as STCN, GSFM and XMem train on them.',
  usesEdges: false,
  async *write(job, source) {
    checkIdsFit(source, 'DAVIS', LIMITS.paletteIds);
    const palette = paletteOf(source.objects);
    for (const { frame, name } of eachFrame(job, source)) {
      const { width, height, data } = await labelsOrEmpty(source, frame);
      // An object that is not written may have given the map 16 bits.
      yield { path: `${name}.png`, data: encodeIndexedPng({ width, height, data: new Uint8Array(data) }, palette) };
    }
  },
};

const ritmExporter: Exporter = {
  id: 'ritm',
  label: 'RITM',
  description: 'Pictures, and a black and white mask for each of their objects, as click models train on them.',
  usesEdges: false,
  async *write(job, source) {
    const size = { width: source.width, height: source.height };
    for (const { frame, name } of eachFrame(job, source)) {
      for (const [id, mask] of await masksOrEmpty(source, frame)) {
        yield { path: `${name}_${id}.png`, data: encodeGreyPng(uncrop(mask, size)) };
      }
    }
  },
};

export const DATASET_EXPORTERS: readonly Exporter[] = [davisExporter, ritmExporter];
