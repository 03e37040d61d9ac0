import { InputError } from '../base/errors.ts';
import type { InputFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import { cocoExporter, cocoImporter, stCocoExporter } from './coco.ts';
import type { ClipLayout, Exporter, Importer, ImportOptions, MaskImport } from './contract.ts';
import { cutoutsExporter } from './cutouts.ts';
import { cvatExporter, cvatImagesExporter } from './cvat/write.ts';
import { framesExporter } from './frames.ts';
import { labelmeExporter } from './labelme/write.ts';
import { masksExporter, masksImporter } from './masks.ts';
import { mattesExporter, mattesImporter, softExporter } from './mattes.ts';
import { motsExporter, motsImporter } from './mots.ts';
import { overlayExporter } from './overlay.ts';
import { savExporter } from './sa-v/write.ts';
import { listSome } from './wording.ts';
import { xmemExporter, xmemImporter } from './xmem.ts';
import { yoloExporter } from './yolo/write.ts';
import { youtubeVisExporter, youtubeVisImporter } from './youtube-vis.ts';
import { expandZips } from './zip.ts';

export const EXPORTERS: readonly Exporter[] = [
  masksExporter,
  mattesExporter,
  softExporter,
  cutoutsExporter,
  overlayExporter,
  framesExporter,
  cocoExporter,
  stCocoExporter,
  youtubeVisExporter,
  motsExporter,
  yoloExporter,
  cvatExporter,
  cvatImagesExporter,
  labelmeExporter,
  savExporter,
  xmemExporter,
];

/** The first that knows the files reads them, so the most particular come first. */
const IMPORTERS: readonly Importer[] = [
  xmemImporter,
  youtubeVisImporter,
  cocoImporter,
  motsImporter,
  mattesImporter,
  masksImporter,
];

/** Reads and checks masks of any known format, zipped or not. */
export async function readMasks(
  job: Job,
  files: InputFile[],
  clip: ClipLayout,
  options: ImportOptions,
): Promise<MaskImport> {
  const expanded = await expandZips(files);
  for (const importer of IMPORTERS) {
    const masks = await importer.read(job, expanded, clip, options);
    if (masks) return masks;
  }
  const where = files.length > 0 ? ` in ${listSome(files.map(({ path }) => path))}` : '';
  throw new InputError(
    `No masks were found${where}. Masks are PNG, JPEG, BMP or WebP pictures, ` +
      'or a COCO, ST-COCO, YouTube-VIS or MOTS file.',
  );
}
