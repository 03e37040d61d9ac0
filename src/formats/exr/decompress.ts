/** Unpacks one chunk of an EXR with hdrify's codecs. Its own reader knows neither layers, tiles nor data windows. */
import { unzlibSync } from 'fflate';
import { decompressB44 } from 'hdrify/dist/exr/decompressB44.js';
import { decompressDwa } from 'hdrify/dist/exr/decompressDwa.js';
import { decompressPiz } from 'hdrify/dist/exr/decompressPiz.js';
import { decompressPxr24 } from 'hdrify/dist/exr/decompressPxr24.js';
import { decompressRleBlock } from 'hdrify/dist/exr/decompressRle.js';
import { applyExrPredictor, reorderExrPixels } from 'hdrify/dist/exr/exrDsp.js';
import type { Size } from '../../base/geometry.ts';
import { type Channel, PIXEL_TYPE } from './header.ts';

type Codec = (packed: Uint8Array, width: number, channels: Channel[], length: number, height: number) => Uint8Array;

const PIZ = 4;
/** A DWA chunk begins with its version, and then nine sizes. */
const DWA_SIZES = 9;

const none: Codec = (packed) => packed;
const rle: Codec = (packed, _width, _channels, length) => decompressRleBlock(packed, length);

/** Into a buffer of the right size, which hdrify's would outgrow on a damaged file. */
const zip: Codec = (packed, _width, _channels, length) => {
  const differences = unzlibSync(packed, { out: new Uint8Array(length) });
  const bytes = new Uint8Array(differences.length);
  applyExrPredictor(differences);
  reorderExrPixels(bytes, differences);
  return bytes;
};

/** hdrify takes all channels to be as wide as the first. Told of two halves for each wide one, it gets the true halves right. */
const piz: Codec = (packed, width, channels, length, height) => {
  const half = { ...channels[0], pixelType: PIXEL_TYPE.half };
  const told = areMixed(channels)
    ? channels.flatMap((each) => (bytesPerSample(each) > 2 ? [half, half] : [half]))
    : channels;
  return decompressPiz(packed, width, told, length, height);
};

const dwa: Codec = (packed, width, channels, length, height) => {
  const sizes = new BigUint64Array(packed.slice(8, 8 + 8 * DWA_SIZES).buffer);
  // Blocks of 8×8 reach past a small chunk.
  const most = 8 * channels.length * (width + 8) * (height + 8) + packed.length;
  if (sizes.some((size) => size > most)) throw new Error('a chunk claims an impossible size');
  return decompressDwa(packed, width, channels, length, height);
};

/** By the number of the compression: the rows in a chunk, and its codec. */
export const COMPRESSIONS: ([rows: number, codec: Codec] | undefined)[] = [
  [1, none],
  [1, rle],
  [1, zip],
  [16, zip],
  [32, piz],
  [16, decompressPxr24],
  [32, decompressB44],
  [32, decompressB44],
  [32, dwa],
  [256, dwa],
];

export function bytesPerSample({ pixelType }: Channel): number {
  return pixelType === PIXEL_TYPE.half ? 2 : 4;
}

function areMixed(channels: Channel[]): boolean {
  return channels.some((channel) => bytesPerSample(channel) !== bytesPerSample(channels[0]));
}

export function canDecompress(compression: number, channels: Channel[], wanted: Channel): boolean {
  return !(compression === PIZ && bytesPerSample(wanted) > 2 && areMixed(channels));
}

/** → [row, channel, column], little-endian. */
export function decompress(compression: number, packed: Uint8Array, channels: Channel[], size: Size): DataView {
  const length = size.height * size.width * channels.reduce((sum, channel) => sum + bytesPerSample(channel), 0);
  // A chunk that would not shrink is stored as it is.
  const codec = packed.length === length ? none : COMPRESSIONS[compression]![1];
  const bytes = codec(packed, size.width, channels, length, size.height);
  if (bytes.length < length) throw new RangeError();
  return new DataView(bytes.buffer, bytes.byteOffset, length);
}
