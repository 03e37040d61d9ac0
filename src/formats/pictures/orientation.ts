/** EXIF rotation for the pictures that we decode ourselves. */
import type { Size } from '../../base/geometry.ts';
import type { Samples } from '../tiff/contract.ts';

const ORIENTATION_TAG = 0x0112;

/** 1 to 8; 1 is upright. */
export function exifOrientation(exif: Uint8Array | undefined): number {
  if (!exif || exif.length < 8) return 1;
  const view = new DataView(exif.buffer, exif.byteOffset, exif.length);
  const little = exif[0] === 0x49;
  const directory = view.getUint32(4, little);
  const count = directory + 2 <= exif.length ? view.getUint16(directory, little) : 0;
  for (let i = 0, at = directory + 2; i < count && at + 12 <= exif.length; i++, at += 12) {
    if (view.getUint16(at, little) === ORIENTATION_TAG) return view.getUint16(at + 8, little);
  }
  return 1;
}

export function upright<Picture extends Size & { values: Samples }>(picture: Picture, orientation: number): Picture {
  if (orientation < 2 || orientation > 8) return picture;
  const transposed = orientation > 4;
  const mirrorsColumns = [2, 3, 7, 8].includes(orientation);
  const mirrorsRows = [3, 4, 6, 7].includes(orientation);
  const [width, height] = transposed ? [picture.height, picture.width] : [picture.width, picture.height];
  const channels = picture.values.length / (width * height);
  const stored = picture.values.slice();
  for (let row = 0, from = 0; row < picture.height; row++) {
    for (let column = 0; column < picture.width; column++) {
      const u = mirrorsColumns ? picture.width - 1 - column : column;
      const v = mirrorsRows ? picture.height - 1 - row : row;
      const to = (transposed ? u * width + v : v * width + u) * channels;
      for (let channel = 0; channel < channels; channel++) picture.values[to + channel] = stored[from++];
    }
  }
  return { ...picture, width, height };
}
