/** One picture for each frame, holding all its objects. */
import { InputError } from '../base/errors.ts';
import type { InputFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import { paletteOf } from '../masks/palette.ts';
import { encodeIndexedPng } from '../masks/png.ts';
import type { ClipLayout, Exporter, Importer, ImportOptions, MaskImport } from './contract.ts';
import { eachFrame, labelsOrEmpty } from './writing/export-frames.ts';
import { chooseArrays, isArrayFile } from './numpy/choose-arrays.ts';
import { besideFootage, chooseMaskFiles, isPicture } from './pictures/choose-files.ts';
import { placePictures } from './pictures/place-pictures.ts';
import { importSeries } from './pictures/series.ts';
import { PhotographError } from './pictures/survey.ts';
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

/** Also reads a folder or a name for each object, as mattes and cut-outs are written, files of many pictures, and arrays. */
export const masksImporter: Importer = {
  id: 'masks',
  readsPictures: true,
  isLastResort: true,
  async read(job, files, clip, options) {
    const hasArrays = files.some(isArrayFile);
    const { chosen, notes } = chooseMaskFiles(files, clip, options);
    // A tracker's result often has its arrays beside a video that shows them.
    const readsPictures = hasArrays ? besideFootage(files, options).some(isPicture) : chosen.length > 0;
    if (readsPictures) {
      try {
        return await importFiles(job, chosen, clip, options, notes);
      } catch (error) {
        // Beside arrays, those are the frames, or a preview.
        if (!(hasArrays && error instanceof PhotographError)) throw error;
      }
    }
    const arrays = await chooseArrays(job, files, clip);
    return arrays.chosen.length > 0 ? importFiles(job, arrays.chosen, clip, options, arrays.notes) : undefined;
  },
};

async function importFiles(
  job: Job,
  files: InputFile[],
  clip: ClipLayout,
  options: ImportOptions,
  notes: string[],
): Promise<MaskImport> {
  const { pictures, placements, notes: placing } = await placePictures(job, files, clip, options);
  const { masks, unused } = await importSeries(job, pictures, clip, options);
  if (masks.objects.length === 0) {
    const names = listSome(files.map(({ path }) => path));
    throw new InputError(`No object is marked in ${names}: every pixel is background.`);
  }
  const used = placements.filter(({ path }) => !unused.has(path));
  return { ...masks, placements: used, notes: [...notes, ...masks.notes, ...placing] };
}
