/** PNG with exact indices. General encoders reorder or shorten the palette, which changes object ids. */
import { zlibSync } from 'fflate';
import { joinBytes } from '../base/blobs.ts';
import { InputError } from '../base/errors.ts';
import type { Size } from '../base/geometry.ts';
import { crc32 } from './crc32.ts';
import { paletteOf } from './palette.ts';
import { COLOUR_TYPE, decodePng, IDS_MARK, paeth, PNG_SIGNATURE } from './png-decode.ts';
import { deflateRuns } from './png-runs.ts';
import type { LabelMap, Matte, RgbaImage } from './types.ts';

const DAVIS_PALETTE = paletteOf();
const PAETH_FILTER = 4;

/** 8-bit indexed, with `palette` as from `paletteOf`. A map of 16 bits becomes 16-bit grey, which has no palette. */
export function encodeIndexedPng(labels: LabelMap, palette: Uint8Array = DAVIS_PALETTE): Uint8Array<ArrayBuffer> {
  const { width, height, data } = labels;
  if (data instanceof Uint16Array) {
    return assemble(labels, COLOUR_TYPE.grey, deflate(wideRows(labels)), [chunk('tEXt', IDS_MARK)], 16);
  }
  const rows = plainRows({ width, height, data });
  return assemble(labels, COLOUR_TYPE.indexed, deflateRuns(rows) ?? deflate(rows), [chunk('PLTE', palette)]);
}

export function encodeGreyPng(matte: Matte): Uint8Array<ArrayBuffer> {
  return assemble(matte, COLOUR_TYPE.grey, deflate(plainRows(matte)));
}

/** Lossless, with straight alpha. */
export function encodeRgbaPng(image: RgbaImage): Uint8Array<ArrayBuffer> {
  return assemble(image, COLOUR_TYPE.rgba, deflate(paethRows(image)));
}

/** The indices of a palette PNG, or the values of a grey one. `name` is for messages. */
export function decodeIndexedPng(bytes: Uint8Array, name = 'The mask'): LabelMap {
  const { width, height, channels, samples } = decodePng(bytes, name);
  if (channels !== 1) throw new InputError(`${name} is not an indexed PNG file.`);
  return { width, height, data: samples };
}

function plainRows({ width, height, data }: Matte): Uint8Array {
  const rows = new Uint8Array((width + 1) * height);
  for (let y = 0; y < height; y++) rows.set(data.subarray(y * width, (y + 1) * width), y * (width + 1) + 1);
  return rows;
}

function wideRows({ width, height, data }: LabelMap): Uint8Array {
  const rows = new Uint8Array((2 * width + 1) * height);
  for (let y = 0, i = 0, at = 1; y < height; y++, at++) {
    for (let x = 0; x < width; x++, i++) {
      rows[at++] = data[i] >> 8;
      rows[at++] = data[i];
    }
  }
  return rows;
}

function paethRows({ width, height, data }: RgbaImage): Uint8Array {
  const stride = width * 4;
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0, i = 0, at = 0; y < height; y++) {
    rows[at++] = PAETH_FILTER;
    for (let x = 0; x < stride; x++, i++) {
      const left = x < 4 ? 0 : data[i - 4];
      const above = y === 0 ? 0 : data[i - stride];
      const corner = x < 4 || y === 0 ? 0 : data[i - stride - 4];
      rows[at++] = data[i] - (above === corner ? left : paeth(left, above, corner));
    }
  }
  return rows;
}

function deflate(rows: Uint8Array): Uint8Array {
  return zlibSync(rows, { level: 3 });
}

function assemble(
  size: Size,
  colourType: number,
  packedRows: Uint8Array,
  extra: Uint8Array[] = [],
  depth = 8,
): Uint8Array<ArrayBuffer> {
  const header = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 0, depth, colourType, 0, 0, 0);
  const view = new DataView(header.buffer);
  view.setUint32(0, size.width);
  view.setUint32(4, size.height);
  const pixels = chunk('IDAT', packedRows);
  return joinBytes([PNG_SIGNATURE, chunk('IHDR', header), ...extra, pixels, chunk('IEND', new Uint8Array())]);
}

function chunk(type: string, body: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(body.length + 12);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, body.length);
  for (let i = 0; i < 4; i++) bytes[4 + i] = type.charCodeAt(i);
  bytes.set(body, 8);
  view.setUint32(body.length + 8, crc32(bytes.subarray(4, -4)));
  return bytes;
}
