/** Unpacks a TIFF's strips and tiles. geotiff's own LZW and deflate grow without bound on a damaged file. */
import { unzlibSync } from 'fflate';
import { BaseDecoder, getDecoder } from 'geotiff';

export type DecoderParameters = ConstructorParameters<typeof BaseDecoder>[0];

const [LZW, DEFLATE, OLD_DEFLATE] = [5, 8, 32946];
const [CLEAR, END, FIRST_CODE, CODES] = [256, 257, 258, 4096];
const DIFFERENCES = 2;
const FLOAT_DIFFERENCES = 3;

/** `length` is the most that a block can hold, in bytes. With `hasLongs`, 64-bit integers become floats. */
export function blockDecoder(
  compression: number,
  parameters: DecoderParameters,
  length: number,
  littleEndian: boolean,
  hasLongs: boolean,
) {
  const { predictor, bitsPerSample } = parameters;
  const sampleBytes = (typeof bitsPerSample === 'number' ? bitsPerSample : bitsPerSample[0]) / 8;
  const toNative = (buffer: ArrayBufferLike) => (littleEndian ? buffer : swapBytes(buffer, sampleBytes));

  class Decoder extends BaseDecoder {
    override async decodeBlock(buffer: ArrayBufferLike): Promise<ArrayBufferLike> {
      const block = await unpack(compression, parameters, buffer, length);
      return predictor === DIFFERENCES ? toNative(block) : block;
    }

    /** geotiff undoes predictors in this machine's byte order, and then reads the samples in the file's. */
    override async decode(buffer: ArrayBufferLike): Promise<ArrayBufferLike> {
      const block = await super.decode(buffer);
      if (hasLongs) return longsToFloats(block, littleEndian);
      return predictor === DIFFERENCES || predictor === FLOAT_DIFFERENCES ? toNative(block) : block;
    }
  }
  return new Decoder(parameters);
}

async function unpack(compression: number, parameters: DecoderParameters, packed: ArrayBufferLike, length: number) {
  if (compression === LZW) return unpackLzw(new Uint8Array(packed), length).slice().buffer;
  if (compression === DEFLATE || compression === OLD_DEFLATE) {
    return unzlibSync(new Uint8Array(packed), { out: new Uint8Array(length) }).slice().buffer;
  }
  return (await getDecoder(compression, parameters)).decodeBlock(packed);
}

/** Each code stands for a stretch of the output so far. */
function unpackLzw(packed: Uint8Array, length: number): Uint8Array {
  const out = new Uint8Array(length);
  const [starts, lengths] = [new Uint32Array(CODES), new Uint32Array(CODES)];
  let at = 0;
  let next = FIRST_CODE;
  let width = 9;
  let last = 0;
  let lastLength = 0;
  for (let bit = 0; bit + width <= packed.length * 8 && at < length;) {
    const byte = Math.floor(bit / 8);
    const window = (packed[byte] << 16) | (packed[byte + 1] << 8) | packed[byte + 2];
    const code = (window >> (24 - width - (bit % 8))) & ((1 << width) - 1);
    bit += width;
    if (code === END) break;
    if (code === CLEAR) {
      [next, width, lastLength] = [FIRST_CODE, 9, 0];
      continue;
    }
    if (lastLength > 0 && next < CODES) {
      starts[next] = last;
      lengths[next++] = lastLength + 1;
    }
    if (code >= next) throw new Error('its LZW codes are damaged');
    last = at;
    lastLength = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) out[at++] = code;
    else for (let i = 0; i < lastLength && at < length; i++) out[at++] = out[starts[code] + i];
    if (next + 1 >= 1 << width && width < 12) width++;
  }
  return out.subarray(0, at);
}

function longsToFloats(buffer: ArrayBufferLike, littleEndian: boolean): ArrayBufferLike {
  const view = new DataView(buffer);
  for (let at = 0; at + 8 <= view.byteLength; at += 8)
    view.setFloat64(at, Number(view.getBigInt64(at, littleEndian)), littleEndian);
  return buffer;
}

function swapBytes(buffer: ArrayBufferLike, sampleBytes: number): ArrayBufferLike {
  const bytes = new Uint8Array(buffer);
  for (let at = 0; sampleBytes > 1 && at + sampleBytes <= bytes.length; at += sampleBytes) {
    for (let low = at, high = at + sampleBytes - 1; low < high; low++, high--) {
      const value = bytes[low];
      bytes[low] = bytes[high];
      bytes[high] = value;
    }
  }
  return buffer;
}
