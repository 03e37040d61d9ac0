import type { InputFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import { cocoExporter, cocoImporter, stCocoExporter } from './coco.ts';
import type { ClipLayout, Exporter, Importer, ImportOptions, MaskImport } from './contract.ts';
import { cutoutsExporter } from './cutouts.ts';
import { cvatImporter } from './cvat/read.ts';
import { cvatExporter, cvatImagesExporter } from './cvat/write.ts';
import { datasetImporter } from './datasets/own-labels.ts';
import { framesExporter } from './frames.ts';
import { labelmeImporter } from './labelme/read.ts';
import { labelmeExporter } from './labelme/write.ts';
import { masksExporter, masksImporter } from './masks.ts';
import { mattesExporter, softExporter } from './mattes.ts';
import { motsExporter, motsImporter } from './mots.ts';
import { overlayExporter } from './overlay.ts';
import { readWith } from './reading/read-masks.ts';
import { savImporter } from './sa-v/read.ts';
import { savExporter } from './sa-v/write.ts';
import { xmemExporter, xmemImporter } from './xmem.ts';
import { yoloImporter } from './yolo/read.ts';
import { yoloExporter } from './yolo/write.ts';
import { youtubeVisExporter, youtubeVisImporter } from './youtube-vis.ts';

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
  savImporter,
  labelmeImporter,
  cvatImporter,
  yoloImporter,
  motsImporter,
  masksImporter,
];

/** Reads and checks masks of any known format, zipped or not. */
export function readMasks(job: Job, files: InputFile[], clip: ClipLayout, options: ImportOptions): Promise<MaskImport> {
  return readWith([datasetImporter(IMPORTERS), ...IMPORTERS], job, files, clip, options);
}
