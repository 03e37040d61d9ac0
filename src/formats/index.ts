import type { InputFile } from '../base/files.ts';
import type { Job } from '../base/job.ts';
import { cocoImporter } from './coco/read.ts';
import { cocoExporter, stCocoExporter } from './coco/write.ts';
import type { ClipLayout, Exporter, Importer, ImportOptions, MaskImport } from './contract.ts';
import { csvImporter } from './csv/read.ts';
import { csvExporter } from './csv/write.ts';
import { cutoutsExporter } from './cutouts.ts';
import { cvatImporter } from './cvat/read.ts';
import { cvatExporter, cvatImagesExporter } from './cvat/write.ts';
import { datasetImporter } from './datasets/own-labels.ts';
import { exrExporter } from './exr/export.ts';
import { framesExporter } from './frames.ts';
import { labelStudioImporter } from './label-studio/read.ts';
import { labelmeImporter } from './labelme/read.ts';
import { labelmeExporter } from './labelme/write.ts';
import { masksExporter, masksImporter } from './masks.ts';
import { mattesExporter, softExporter } from './mattes.ts';
import { motImporter } from './mot/read.ts';
import { motExporter } from './mot/write.ts';
import { motsExporter, motsImporter } from './mots.ts';
import { overlayExporter } from './overlay.ts';
import { readWith } from './reading/read-masks.ts';
import { savImporter } from './sa-v/read.ts';
import { savExporter } from './sa-v/write.ts';
import { xmemExporter, xmemImporter } from './xmem.ts';
import { yoloImporter } from './yolo/read.ts';
import { yoloBoxesExporter, yoloExporter } from './yolo/write.ts';
import { youtubeVisExporter, youtubeVisImporter } from './youtube-vis.ts';

export const EXPORTERS: readonly Exporter[] = [
  masksExporter,
  mattesExporter,
  softExporter,
  exrExporter,
  cutoutsExporter,
  overlayExporter,
  framesExporter,
  cocoExporter,
  stCocoExporter,
  youtubeVisExporter,
  motsExporter,
  yoloExporter,
  yoloBoxesExporter,
  motExporter,
  csvExporter,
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
  labelStudioImporter,
  cvatImporter,
  yoloImporter,
  csvImporter,
  motImporter,
  motsImporter,
  masksImporter,
];

/** Reads and checks masks of any known format, zipped or not. */
export function readMasks(job: Job, files: InputFile[], clip: ClipLayout, options: ImportOptions): Promise<MaskImport> {
  return readWith([datasetImporter(IMPORTERS), ...IMPORTERS], job, files, clip, options);
}
