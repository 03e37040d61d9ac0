import { isHdr, type Picture } from '../video/picture.ts';
import type { Probe } from './probe.ts';

/** How frames are asked of ffmpeg, and how its bytes are then read. */
export interface RawLayout {
  filters: string[];
  frameBytes: number;
  pictureOf(bytes: Uint8Array<ArrayBuffer>): Picture;
}

/** Planar YUV comes as it was decoded, and so meets the same conversion as frames from WebCodecs. */
export function rawLayoutOf({ pixelFormat, width, height, colour, withAlpha }: Probe): RawLayout {
  const format = isHdr(colour) ? pixelFormat.replace('yuva', 'yuv') : pixelFormat;
  // A stream that changes size keeps its first one.
  const scale = `scale=${width}:${height}`;
  const greyBits = /^gray(9|1[0246])[lb]e$/.exec(format)?.[1];
  if (greyBits) {
    return {
      filters: [scale, `format=gray${greyBits}le`],
      frameBytes: width * height * 2,
      pictureOf: (bytes) => ({ kind: 'deep', width, height, data: new Uint16Array(bytes.buffer) }),
    };
  }
  const planar = /^yuvj?(420|422|444)p(?:(10|12)le)?$/.exec(format);
  if (!planar || withAlpha) {
    return {
      // rgb24 drops alpha.
      filters: [scale, ...(withAlpha ? [] : ['format=rgb24']), 'format=rgba'],
      frameBytes: width * height * 4,
      pictureOf: (bytes) => ({ kind: 'rgba', width, height, data: new Uint8ClampedArray(bytes.buffer) }),
    };
  }

  const depth = Number(planar[2] ?? 8);
  const [shiftX, shiftY] = [Number(planar[1] !== '444'), Number(planar[1] === '420')];
  const stride = (width + shiftX) >> shiftX;
  const [luma, chroma] = [width * height, stride * ((height + shiftY) >> shiftY)];
  const range = colour.fullRange ? 'pc' : 'tv';
  return {
    filters: [`${scale}:in_range=${range}:out_range=${range}`, `format=${format}`],
    frameBytes: (luma + 2 * chroma) * (depth > 8 ? 2 : 1),
    pictureOf: (bytes) => ({
      kind: 'yuv',
      width,
      height,
      data: depth > 8 ? new Uint16Array(bytes.buffer) : bytes,
      depth,
      planes: [
        { offset: 0, stride: width },
        { offset: luma, stride },
        { offset: luma + chroma, stride },
      ],
      shiftX,
      shiftY,
      chromaStep: 1,
      colour,
    }),
  };
}
