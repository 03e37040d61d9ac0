import type { InputFile } from '../../base/files.ts';
import { Job } from '../../base/job.ts';
import { exifOrientation, upright } from '../../formats/pictures/orientation.ts';
import type { Raster } from '../../formats/tiff/contract.ts';
import { decodePng } from '../../masks/png-decode.ts';
import { InputError } from '../../base/errors.ts';
import { sniffPicture } from './sniff.ts';

/** The numbers of a TIFF, which browsers cannot decode, or of a 16-bit PNG, which they cut to 8 bits. Else undefined. */
export async function readRaster(file: InputFile, { deepPng = true } = {}): Promise<Raster | undefined> {
  const blob = await file.blob();
  const kind = await sniffPicture(blob);
  if (kind === 'tiff') {
    const tiff = await (await import('../../formats/tiff/open-tiff.ts')).openTiff(new Job(), file);
    if (tiff.count > 1)
      throw new InputError(`${file.path} holds ${tiff.count} pictures, among frames. Open it on its own.`);
    return tiff.picture(0);
  }
  if (kind !== 'deep-png' || !deepPng) return undefined;
  const { width, height, channels, samples, exif } = decodePng(new Uint8Array(await blob.arrayBuffer()), file.path);
  return upright({ width, height, channels, values: samples }, exifOrientation(exif));
}
