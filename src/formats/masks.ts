/** One picture for each frame, holding all its objects. */
import { InputError } from '../base/errors.ts';
import { paletteOf } from '../masks/palette.ts';
import { encodeIndexedPng } from '../masks/png.ts';
import type { Exporter, Importer } from './contract.ts';
import { eachFrame, labelsOrEmpty } from './writing/export-frames.ts';
import { chooseMaskFiles } from './pictures/choose-files.ts';
import { placePictures } from './pictures/place-pictures.ts';
import { importSeries } from './pictures/series.ts';
import { listSome } from './reading/wording.ts';

export const masksExporter: Exporter = {
  id: 'masks',
  label: 'Masks',
  description: 'One indexed PNG for each frame, with every object in its colour, as in DAVIS.',
  usesEdges: false,
  sizeByFrame: true,
  async *write(job, source) {
    const palette = paletteOf(source.objects);
    for (const { frame, name } of eachFrame(job, source)) {
      yield { path: `${name}.png`, data: encodeIndexedPng(await labelsOrEmpty(source, frame), palette) };
    }
  },
};

/** Also reads a folder or a name for each object, as mattes and cut-outs are written, and files of many pictures. */
export const masksImporter: Importer = {
  id: 'masks',
  readsPictures: true,
  isLastResort: true,
  async read(job, files, clip, options) {
    const { chosen, notes } = chooseMaskFiles(files, clip, options);
    if (chosen.length === 0) return undefined;
    const { pictures, placements, notes: placing } = await placePictures(job, chosen, clip, options);
    const { masks, unused } = await importSeries(job, pictures, clip, options);
    if (masks.objects.length === 0) {
      const names = listSome(chosen.map(({ path }) => path));
      throw new InputError(`No object is marked in ${names}: every pixel is background.`);
    }
    const used = placements.filter(({ path }) => !unused.has(path));
    return { ...masks, placements: used, notes: [...notes, ...masks.notes, ...placing] };
  },
};
