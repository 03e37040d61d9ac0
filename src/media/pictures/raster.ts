import type { InputFile } from '../../base/files.ts';
import { Job } from '../../base/job.ts';
import { exifOrientation, upright } from '../../formats/pictures/orientation.ts';
import { frameOfPlanes, withTime } from '../../formats/stacks/planes.ts';
import type { Raster } from '../../formats/tiff/contract.ts';
import { decodePng } from '../../masks/png-decode.ts';
import { InputError } from '../../base/errors.ts';
import { sniffPicture } from './sniff.ts';

/** The numbers of a TIFF, EXR or DPX, which browsers cannot decode, or of a 16-bit PNG, which they cut to 8 bits. Else undefined. */
export async function readRaster(file: InputFile, { deepPng = true } = {}): Promise<Raster | undefined> {
  const blob = await file.blob();
  const kind = await sniffPicture(blob);
  if (kind === 'tiff') {
    const planes = withTime(await (await import('../../formats/tiff/open-tiff.ts')).openTiff(new Job(), file));
    if (planes.times > 1)
      throw new InputError(`${file.path} holds ${planes.times} pictures, among frames. Open it on its own.`);
    return frameOfPlanes(planes, 0);
  }
  if (kind === 'exr') return (await import('../../formats/exr/frame.ts')).readExrFrame(file);
  if (kind === 'dpx') return (await import('./dpx.ts')).readDpx(file.path, blob);
  return kind === 'deep-png' && deepPng ? readPngRaster(file) : undefined;
}

/** As stored, so of a grey or colour picture of 8 or 16 bits. */
export async function readPngRaster(file: InputFile): Promise<Raster> {
  const blob = await file.blob();
  const { width, height, channels, samples, exif } = decodePng(new Uint8Array(await blob.arrayBuffer()), file.path);
  return upright({ width, height, channels, values: samples }, exifOrientation(exif));
}
