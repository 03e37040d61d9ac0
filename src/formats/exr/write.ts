/** Writes mattes as the channels of an OpenEXR picture: half floats, in ZIP chunks of 16 rows. Import it on need. */
import { compressZipBlock } from 'hdrify/dist/exr/compressZip.js';
import { encodeFloat16 } from 'hdrify/dist/exr/halfFloat.js';
import { joinBytes } from '../../base/blobs.ts';
import type { Box, Size } from '../../base/geometry.ts';
import { EXR_MAGIC, FLAGS, PIXEL_TYPE } from './header.ts';

const VERSION = 2;
const ZIP = 3;
const ROWS = 16;
const LONGEST_SHORT_NAME = 31;
const HALVES = Uint16Array.from({ length: 256 }, (_, value) => encodeFloat16(value / 255));

export interface MatteChannel {
  /** In ASCII. */
  name: string;
  /** 0 to 255 within the box, and 0 outside it. Undefined if that is everywhere. */
  matte?: { box: Box; data: Uint8Array };
}

export function encodeExr(size: Size, given: MatteChannel[], texts: Record<string, string>): Uint8Array {
  const channels = given.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const chunks: Uint8Array[] = [];
  for (let top = 0; top < size.height; top += ROWS) {
    const raw = new Uint8Array(rowsOf(channels, size.width, top, Math.min(ROWS, size.height - top)).buffer);
    const packed = compressZipBlock(raw);
    const stored = packed.length < raw.length ? packed : raw;
    chunks.push(joinBytes([ints(top, stored.length), stored]));
  }
  const header = headerOf(size, channels, texts);
  let next = header.length + 8 * chunks.length;
  const offsets = BigUint64Array.from(chunks, ({ length }) => BigInt((next += length) - length));
  return joinBytes([header, new Uint8Array(offsets.buffer), ...chunks]);
}

/** → [row, channel, column] */
function rowsOf(channels: MatteChannel[], width: number, top: number, height: number): Uint16Array {
  const rows = new Uint16Array(height * channels.length * width);
  for (const [index, { matte }] of channels.entries()) {
    if (!matte) continue;
    const { box, data } = matte;
    for (let y = Math.max(top, box.y); y < Math.min(top + height, box.y + box.height); y++) {
      const from = (y - box.y) * box.width;
      const to = ((y - top) * channels.length + index) * width + box.x;
      for (let x = 0; x < box.width; x++) rows[to + x] = HALVES[data[from + x]];
    }
  }
  return rows;
}

function headerOf({ width, height }: Size, channels: MatteChannel[], texts: Record<string, string>): Uint8Array {
  const window = ints(0, 0, width - 1, height - 1);
  const one = new Uint8Array(Float32Array.of(1).buffer);
  const list = channels.flatMap(({ name }) => [text(`${name}\0`), ints(PIXEL_TYPE.half, 0, 1, 1)]);
  const hasLongNames = channels.some(({ name }) => name.length > LONGEST_SHORT_NAME);
  return joinBytes([
    ints(EXR_MAGIC, VERSION | (hasLongNames ? FLAGS.longNames : 0)),
    attribute('channels', 'chlist', joinBytes([...list, text('\0')])),
    attribute('compression', 'compression', Uint8Array.of(ZIP)),
    attribute('dataWindow', 'box2i', window),
    attribute('displayWindow', 'box2i', window),
    attribute('lineOrder', 'lineOrder', Uint8Array.of(0)),
    attribute('pixelAspectRatio', 'float', one),
    attribute('screenWindowCenter', 'v2f', ints(0, 0)),
    attribute('screenWindowWidth', 'float', one),
    ...Object.entries(texts).map(([name, value]) => attribute(name, 'string', text(value))),
    text('\0'),
  ]);
}

function attribute(name: string, type: string, value: Uint8Array): Uint8Array {
  return joinBytes([text(`${name}\0${type}\0`), ints(value.length), value]);
}

function ints(...values: number[]): Uint8Array {
  return new Uint8Array(Int32Array.from(values).buffer);
}

function text(value: string): Uint8Array {
  return new TextEncoder().encode(value);
}
