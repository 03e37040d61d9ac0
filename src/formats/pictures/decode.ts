import { InputError } from '../../base/errors.ts';
import { type InputFile, toInputFile } from '../../base/files.ts';
import { Job } from '../../base/job.ts';
import { COLOUR_TYPE, type DecodedPng, decodePng, isPng } from '../../masks/png-decode.ts';
import { frameOfPlanes, withTime } from '../stacks/planes.ts';
import { isTiff } from '../tiff/contract.ts';
import { decodeBmp, isBmp } from './bmp.ts';
import { decodeInBrowser } from './browser-decode.ts';
import { withoutDither } from './dither.ts';
import { fromRaster, withoutGreyPalette } from './from-raster.ts';
import { exifOrientation, upright } from './orientation.ts';
import type { MaskPicture } from './types.ts';

/** The colour key of a pixel that is under half as opaque as the picture's most opaque. */
export const TRANSPARENT = -1;
export const GREY_STEP = 0x010101;

/** Goes by the content, not the extension. */
export async function decodeMaskPicture(file: InputFile): Promise<MaskPicture> {
  const bytes = (await file.bytes?.()) ?? new Uint8Array(await (await file.blob()).arrayBuffer());
  return decodeMaskBytes(bytes, file.path);
}

export async function decodeMaskBytes(bytes: Uint8Array<ArrayBuffer>, path: string): Promise<MaskPicture> {
  if (isPng(bytes)) {
    const png = decodePng(bytes, path);
    return upright(withoutDither(withoutGreyPalette(fromPng(png))), exifOrientation(png.exif));
  }
  if (isTiff(bytes)) {
    const { openTiff } = await import('../tiff/open-tiff.ts');
    const planes = withTime(await openTiff(new Job(), toInputFile({ path, blob: new Blob([bytes]) })));
    if (planes.times > 1) throw new InputError(`${path} holds ${planes.times} pictures, where one mask is wanted.`);
    return fromRaster(await frameOfPlanes(planes, 0), path);
  }
  const bitmap = isBmp(bytes) ? decodeBmp(bytes, path) : undefined;
  return bitmap ? withoutGreyPalette(bitmap) : decodeInBrowser(bytes, path);
}

/** 0xRRGGBB or TRANSPARENT for each pixel. */
export function colourKeys(picture: MaskPicture): Int32Array {
  const { values } = picture;
  const keys = new Int32Array(picture.width * picture.height);
  if (picture.kind === 'grey') {
    const shift = values instanceof Uint16Array ? 8 : 0;
    for (let i = 0; i < keys.length; i++) keys[i] = (values[i] >> shift) * GREY_STEP;
    return keys;
  }
  const indexed = picture.kind === 'indexed';
  const colours = indexed ? picture.palette : values;
  let strongest = 1;
  for (let i = 0; i < keys.length && strongest < 255; i++) {
    strongest = Math.max(strongest, colours[(indexed ? values[i] : i) * 4 + 3]);
  }
  for (let i = 0; i < keys.length; i++) {
    const at = (indexed ? values[i] : i) * 4;
    const opaque = colours[at + 3] * 2 >= strongest;
    keys[i] = opaque ? (colours[at] << 16) | (colours[at + 1] << 8) | colours[at + 2] : TRANSPARENT;
  }
  return keys;
}

function fromPng(png: DecodedPng): MaskPicture {
  const { width, height, colourType, depth, samples, holdsIds } = png;
  if (colourType === COLOUR_TYPE.indexed) {
    const palette = new Uint8Array(256 * 4);
    for (let index = 0; index < 256; index++) {
      for (let c = 0; c < 3; c++) palette[4 * index + c] = png.palette?.[3 * index + c] ?? 0;
      palette[4 * index + 3] = png.transparency?.[index] ?? 255;
    }
    return { kind: 'indexed', width, height, values: samples as Uint8Array, palette };
  }
  if (colourType === COLOUR_TYPE.grey && !png.transparency) {
    // An editor may have kept the mark on a picture that it made into something else.
    if (holdsIds && depth === 16) return { kind: 'grey', width, height, values: samples, exact: true, holdsIds };
    return { kind: 'grey', width, height, values: depth < 8 ? widenGrey(samples, depth) : samples };
  }
  return { kind: 'colour', width, height, values: toRgba(png) };
}

/** Optimisers store 0/255 in fewer bits, as a full range. Small labels stay as they are. */
function widenGrey(samples: Uint8Array | Uint16Array, depth: number): Uint8Array | Uint16Array {
  const white = (1 << depth) - 1;
  return samples.every((value) => value === 0 || value === white) ? samples.map((value) => value && 255) : samples;
}

function toRgba({ samples, channels, depth, transparency }: DecodedPng): Uint8Array {
  if (channels === 4 && samples instanceof Uint8Array) return samples;
  const scale = 255 / (2 ** depth - 1);
  const step = channels > 2 ? 1 : 0;
  const hasAlpha = channels % 2 === 0;
  const clear = [0, step, 2 * step].map((c) =>
    transparency ? transparency[2 * c] * 256 + transparency[2 * c + 1] : -1,
  );
  const rgba = new Uint8Array((samples.length / channels) * 4);
  for (let from = 0, to = 0; to < rgba.length; from += channels, to += 4) {
    let isClear = true;
    for (let c = 0; c < 3; c++) {
      rgba[to + c] = samples[from + c * step] * scale + 0.5;
      isClear &&= samples[from + c * step] === clear[c];
    }
    rgba[to + 3] = hasAlpha ? samples[from + channels - 1] * scale + 0.5 : Number(!isClear) * 255;
  }
  return rgba;
}
