/**
 * Reads PNG samples as stored. Browsers give only colours, after colour management, so they lose indices and 16 bits.
 * upng-js has had no release since 2017, and checks neither checksums nor the size that a file claims.
 */
import { unzlibSync } from 'fflate';
import { joinBytes } from '../base/blobs.ts';
import { InputError } from '../base/errors.ts';
import type { Size } from '../base/geometry.ts';
import { crc32 } from './crc32.ts';
import { checkClaimedSize } from './size-limits.ts';

export const PNG_SIGNATURE = Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a);
export const COLOUR_TYPE = { grey: 0, rgb: 2, indexed: 3, greyAlpha: 4, rgba: 6 } as const;

/** A `tEXt` chunk's keyword and text. It says that each grey value but 0 is an object's id, and none is void or white. */
export const IDS_MARK = new TextEncoder().encode('Maskreel\0object ids');

interface Header extends Size {
  colourType: number;
  /** Bits in a sample. */
  depth: number;
  channels: number;
  interlaced: boolean;
}

export interface DecodedPng extends Header {
  /** [height, width, channels], unscaled: a 2-bit picture holds 0 to 3. */
  samples: Uint8Array | Uint16Array;
  /** RGB triples. */
  palette?: Uint8Array;
  /** The `tRNS` chunk: an alpha for each index, or the one transparent colour in 16-bit samples. */
  transparency?: Uint8Array;
  exif?: Uint8Array;
  /** Whether it has `IDS_MARK`. */
  holdsIds: boolean;
}

const LAYOUTS: Record<number, { channels: number; depths: number[] } | undefined> = {
  [COLOUR_TYPE.grey]: { channels: 1, depths: [1, 2, 4, 8, 16] },
  [COLOUR_TYPE.rgb]: { channels: 3, depths: [8, 16] },
  [COLOUR_TYPE.indexed]: { channels: 1, depths: [1, 2, 4, 8] },
  [COLOUR_TYPE.greyAlpha]: { channels: 2, depths: [8, 16] },
  [COLOUR_TYPE.rgba]: { channels: 4, depths: [8, 16] },
};

/** Left, top, step across and step down of each interlacing pass. */
const ADAM7 = [
  [0, 0, 8, 8],
  [4, 0, 8, 8],
  [0, 4, 4, 8],
  [2, 0, 4, 4],
  [0, 2, 2, 4],
  [1, 0, 2, 2],
  [0, 1, 1, 2],
];

/** No deflate stream expands by more than this. */
export const DEFLATE_RATIO = 1032;

export function isPng(bytes: Uint8Array): boolean {
  return PNG_SIGNATURE.every((byte, i) => bytes[i] === byte);
}

/** `name` is for messages. */
export function decodePng(bytes: Uint8Array, name = 'The picture'): DecodedPng {
  if (!isPng(bytes)) throw new InputError(`${name} is not a PNG file.`);
  const { header, chunks } = readChunks(bytes, name);
  const palette = chunks.get('PLTE')?.[0].slice();
  if (header.colourType === COLOUR_TYPE.indexed && !palette) throw damaged(name, 'its palette is missing');

  const passes = passesOf(header);
  const length = passes.reduce((sum, pass) => sum + pass.height * (pass.rowBytes + 1), 0);
  const raw = inflate(chunks.get('IDAT') ?? [], length, name);
  const samples = new (header.depth === 16 ? Uint16Array : Uint8Array)(header.width * header.height * header.channels);
  const pixelBytes = Math.ceil((header.channels * header.depth) / 8);
  let at = 0;
  for (const pass of passes) {
    let above: Uint8Array = new Uint8Array(pass.rowBytes);
    for (let y = 0; y < pass.height; y++) {
      const filter = raw[at++];
      const row = raw.subarray(at, (at += pass.rowBytes));
      if (filter > 4) throw damaged(name, 'its pixels cannot be unpacked');
      unfilter(filter, row, above, pixelBytes);
      placeRow(row, samples, header, pass, y);
      above = row;
    }
  }
  const transparency = chunks.get('tRNS')?.[0].slice();
  const exif = chunks.get('eXIf')?.[0];
  return { ...header, samples, palette, transparency, exif, holdsIds: chunks.has('tEXt') };
}

function damaged(name: string, cause: string): InputError {
  return new InputError(`${name} is a damaged PNG file: ${cause}.`);
}

function readChunks(bytes: Uint8Array, name: string): { header: Header; chunks: Map<string, Uint8Array[]> } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const chunks = new Map<string, Uint8Array[]>();
  let header: Header | undefined;
  for (let at = PNG_SIGNATURE.length; at + 12 <= bytes.length;) {
    const end = at + 8 + view.getUint32(at);
    if (end + 4 > bytes.length) break;
    const type = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    const body = bytes.subarray(at + 8, end);
    if (type === 'IEND') break;
    if (type === 'IHDR' && body.length === 13) header = readHeader(body, name);
    if (['IHDR', 'PLTE', 'tRNS', 'eXIf', 'IDAT'].includes(type) || (type === 'tEXt' && isIdsMark(body))) {
      if (crc32(bytes.subarray(at + 4, end)) !== view.getUint32(end)) throw damaged(name, 'a checksum is wrong');
      if (!chunks.has(type)) chunks.set(type, []);
      chunks.get(type)!.push(body);
    }
    at = end + 4;
  }
  if (!header) throw damaged(name, 'its header is missing');
  return { header, chunks };
}

function isIdsMark(body: Uint8Array): boolean {
  return body.length === IDS_MARK.length && IDS_MARK.every((byte, i) => body[i] === byte);
}

function readHeader(body: Uint8Array, name: string): Header {
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  const size = { width: view.getUint32(0), height: view.getUint32(4) };
  checkClaimedSize(name, size);
  const [depth, colourType, , , interlace] = body.subarray(8);
  const layout = LAYOUTS[colourType];
  if (!layout?.depths.includes(depth)) throw damaged(name, 'its kind of pixel is unknown');
  return { ...size, depth, colourType, channels: layout.channels, interlaced: interlace === 1 };
}

interface Pass extends Size {
  left: number;
  top: number;
  across: number;
  down: number;
  rowBytes: number;
}

function passesOf(header: Header): Pass[] {
  return (header.interlaced ? ADAM7 : [[0, 0, 1, 1]])
    .map(([left, top, across, down]) => {
      const width = Math.ceil((header.width - left) / across);
      const height = Math.ceil((header.height - top) / down);
      return {
        left,
        top,
        across,
        down,
        width,
        height,
        rowBytes: Math.ceil((width * header.channels * header.depth) / 8),
      };
    })
    .filter(({ width, height }) => width > 0 && height > 0);
}

function inflate(pieces: Uint8Array[], length: number, name: string): Uint8Array {
  const packed = joinBytes(pieces);
  if (packed.length * DEFLATE_RATIO < length) throw damaged(name, 'it is cut short');
  let raw: Uint8Array;
  try {
    // Given a buffer, fflate never allocates a larger one, whatever the stream holds.
    raw = unzlibSync(packed, { out: new Uint8Array(length) });
  } catch {
    throw damaged(name, 'its pixels cannot be unpacked');
  }
  if (raw.length < length) throw damaged(name, 'it is cut short');
  return raw;
}

function unfilter(filter: number, row: Uint8Array, above: Uint8Array, step: number): void {
  const { length } = row;
  if (filter === 1) {
    for (let i = step; i < length; i++) row[i] += row[i - step];
  } else if (filter === 2) {
    for (let i = 0; i < length; i++) row[i] += above[i];
  } else if (filter === 3) {
    for (let i = 0; i < length; i++) row[i] += ((i < step ? 0 : row[i - step]) + above[i]) >> 1;
  } else if (filter === 4) {
    for (let i = 0; i < length; i++) row[i] += i < step ? above[i] : paeth(row[i - step], above[i], above[i - step]);
  }
}

export function paeth(left: number, above: number, corner: number): number {
  const fromLeft = Math.abs(above - corner);
  const fromAbove = Math.abs(left - corner);
  const fromCorner = Math.abs(left + above - 2 * corner);
  if (fromLeft <= fromAbove && fromLeft <= fromCorner) return left;
  return fromAbove <= fromCorner ? above : corner;
}

function placeRow(row: Uint8Array, samples: Uint8Array | Uint16Array, header: Header, pass: Pass, y: number): void {
  const { depth, channels } = header;
  const start = ((pass.top + y * pass.down) * header.width + pass.left) * channels;
  if (depth === 8 && pass.across === 1) return samples.set(row, start);
  for (let x = 0, i = 0; x < pass.width; x++) {
    for (let channel = 0; channel < channels; channel++, i++) {
      const bit = i * depth;
      samples[start + x * pass.across * channels + channel] =
        depth === 16
          ? (row[2 * i] << 8) | row[2 * i + 1]
          : (row[bit >> 3] >> (8 - depth - (bit & 7))) & ((1 << depth) - 1);
    }
  }
}
