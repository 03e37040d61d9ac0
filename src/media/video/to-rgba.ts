/**
 * The one conversion from decoded video to sRGB. Browsers differ from each other and from ffmpeg in what they assume
 * of untagged video and in how they treat HDR, so it is not left to them.
 */
import { clamp } from '../../base/geometry.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { Levels } from '../contract.ts';
import { rasterToRgba } from '../deep/stretch.ts';
import { isHdr, type Picture, type YuvPicture } from './picture.ts';
import { toneMapper } from './tone-map.ts';

/** Red's and blue's shares of luma. */
const LUMA_WEIGHTS: Record<string, [number, number] | undefined> = {
  bt709: [0.2126, 0.0722],
  'bt2020-ncl': [0.2627, 0.0593],
};
const BT601: [number, number] = [0.299, 0.114];

/** The fractional bits of the integer arithmetic. */
const SHIFT = 16;
/** The alpha of a little-endian RGBA pixel. */
const OPAQUE = 255 << 24;

/** Factors from stored samples to R'G'B' in 0 to `peak`, times 2^SHIFT. */
function factorsOf({ colour, depth }: YuvPicture, peak: number) {
  const [red, blue] = LUMA_WEIGHTS[colour.matrix ?? ''] ?? BT601;
  const green = 1 - red - blue;
  const unit = 2 ** (depth - 8);
  const [lumaRange, chromaRange] = colour.fullRange ? [2 ** depth - 1, 2 ** depth - 1] : [219 * unit, 224 * unit];
  const fixed = (factor: number, range: number) => Math.round((factor * peak * 2 ** SHIFT) / range) | 0;
  return {
    black: colour.fullRange ? 0 : (16 * unit) | 0,
    grey: (128 * unit) | 0,
    luma: fixed(1, lumaRange),
    redV: fixed(2 * (1 - red), chromaRange),
    greenU: fixed((2 * blue * (1 - blue)) / green, chromaRange),
    greenV: fixed((2 * red * (1 - red)) / green, chromaRange),
    blueU: fixed(2 * (1 - blue), chromaRange),
  };
}

type Factors = ReturnType<typeof factorsOf>;

/** Writes one row as R'G'B' with a step of 4, unclamped. Chroma is repeated, as in ffmpeg. */
function convertRow(picture: YuvPicture, factors: Factors, row: number, out: Uint8ClampedArray | Int32Array): void {
  const { data, width, shiftX, shiftY, chromaStep, planes } = picture;
  const { black, grey, luma, redV, greenU, greenV, blueU } = factors;
  const lumaStart = planes[0].offset + row * planes[0].stride;
  const uStart = planes[1].offset + (row >> shiftY) * planes[1].stride;
  const vStart = planes[2].offset + (row >> shiftY) * planes[2].stride;
  for (let x = 0, at = 0; x < width; x++, at += 4) {
    const chroma = (x >> shiftX) * chromaStep;
    const y = (data[lumaStart + x] - black) * luma + (1 << (SHIFT - 1));
    const u = data[uStart + chroma] - grey;
    const v = data[vStart + chroma] - grey;
    out[at] = (y + redV * v) >> SHIFT;
    out[at + 1] = (y - greenU * u - greenV * v) >> SHIFT;
    out[at + 2] = (y + blueU * u) >> SHIFT;
  }
}

/** From three sums with SHIFT fractional bits. */
function pixelOf(redSum: number, greenSum: number, blueSum: number): number {
  const red = redSum >> SHIFT;
  const green = greenSum >> SHIFT;
  const blue = blueSum >> SHIFT;
  if (((red | green | blue) & ~255) === 0) return red | (green << 8) | (blue << 16) | OPAQUE;
  return clamp(red, 0, 255) | (clamp(green, 0, 255) << 8) | (clamp(blue, 0, 255) << 16) | OPAQUE;
}

/** As `convertRow`, to whole pixels, two at a time. For ordinary video, in which two neighbours share their chroma. */
function convertPairs(picture: YuvPicture, factors: Factors, row: number, out: Int32Array): void {
  const { data, width, shiftY, chromaStep, planes } = picture;
  const { black, grey, luma, redV, greenU, greenV, blueU } = factors;
  const offset = ((1 << (SHIFT - 1)) - black * luma) | 0;
  let yAt = (planes[0].offset + row * planes[0].stride) | 0;
  let uAt = (planes[1].offset + (row >> shiftY) * planes[1].stride) | 0;
  let vAt = (planes[2].offset + (row >> shiftY) * planes[2].stride) | 0;
  for (let x = 0; x < width; x += 2, yAt += 2, uAt += chromaStep, vAt += chromaStep) {
    const u = data[uAt] - grey;
    const v = data[vAt] - grey;
    const red = (offset + Math.imul(redV, v)) | 0;
    const green = (offset - Math.imul(greenU, u) - Math.imul(greenV, v)) | 0;
    const blue = (offset + Math.imul(blueU, u)) | 0;
    const left = Math.imul(data[yAt], luma);
    const right = Math.imul(data[yAt + 1], luma);
    out[x] = pixelOf((left + red) | 0, (left + green) | 0, (left + blue) | 0);
    out[x + 1] = pixelOf((right + red) | 0, (right + green) | 0, (right + blue) | 0);
  }
}

/** `levels` are for a deep picture. */
export function toRgba(picture: Picture, levels?: Levels): RgbaImage {
  const { width, height } = picture;
  if (picture.kind === 'rgba') return { width, height, data: picture.data };
  if (picture.kind === 'deep') return rasterToRgba({ width, height, channels: 1, values: picture.data }, levels);

  const data = new Uint8ClampedArray(width * height * 4);
  const mapper = isHdr(picture.colour) ? toneMapper(picture.colour) : undefined;
  const factors = factorsOf(picture, mapper?.peakCode ?? 255);
  const inPairs = !mapper && picture.shiftX === 1 && width % 2 === 0;
  const signal = new Int32Array(width * 4);
  for (let row = 0; row < height; row++) {
    const out = data.subarray(row * width * 4, (row + 1) * width * 4);
    if (inPairs) convertPairs(picture, factors, row, new Int32Array(data.buffer, out.byteOffset, width));
    else convertRow(picture, factors, row, mapper ? signal : out.fill(255));
    mapper?.map(signal, out.fill(255));
  }
  return { width, height, data };
}
