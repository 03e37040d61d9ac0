/** The headers of an OpenEXR file: one for each of its parts. */
import type { Box, Size } from '../../base/geometry.ts';

export const EXR_MAGIC = 20_000_630;
export const FLAGS = { longNames: 0x400, deep: 0x800, parts: 0x1000 };
export const PIXEL_TYPE = { uint: 0, half: 1, float: 2 };
/** Our attribute: JSON that says which object each layer is. */
export const OBJECTS_ATTRIBUTE = 'maskreelObjects';
const MOST_PARTS = 4096;

/** In the form that hdrify's decompressors take. */
export interface Channel {
  name: string;
  pixelType: number;
  pLinear: number;
  reserved: number;
  xSampling: number;
  ySampling: number;
}

export interface ExrPart {
  channels: Channel[];
  compression: number;
  /** The pixels that are stored, and those that make the picture. */
  data: Box;
  display: Box;
  tile?: Size;
  /** Given if there are several parts. */
  chunkCount?: number;
  /** The attributes that are text. */
  texts: Map<string, string>;
}

export interface ExrHeader {
  parts: ExrPart[];
  flags: number;
  /** Where the tables of chunks begin. */
  end: number;
}

export function isExr(bytes: Uint8Array): boolean {
  return [0x76, 0x2f, 0x31, 0x01].every((byte, i) => bytes[i] === byte);
}

/** Throws a RangeError if `bytes` end before the headers do. */
export function readHeader(bytes: Uint8Array): ExrHeader {
  const flags = new Cursor(bytes.subarray(4)).int();
  const cursor = new Cursor(bytes.subarray(8));
  const parts = [readPart(cursor)];
  while (flags & FLAGS.parts && !cursor.takesEnd()) {
    if (parts.push(readPart(cursor)) > MOST_PARTS) throw new Error('it has an impossible number of parts');
  }
  return { parts, flags, end: 8 + cursor.at };
}

function readPart(cursor: Cursor): ExrPart {
  const values = new Map<string, Cursor>();
  const texts = new Map<string, string>();
  while (!cursor.takesEnd()) {
    const name = cursor.name();
    const type = cursor.name();
    const value = cursor.take(cursor.int());
    if (type === 'string') texts.set(name, new TextDecoder().decode(value));
    else values.set(name, new Cursor(value));
  }
  function required(name: string): Cursor {
    if (!values.has(name)) throw new Error(`its header has no ${name}`);
    return values.get(name)!;
  }
  const tiles = values.get('tiles');
  return {
    channels: readChannels(required('channels')),
    compression: required('compression').take(1)[0],
    data: readBox(required('dataWindow')),
    display: readBox(required('displayWindow')),
    tile: tiles && { width: tiles.int(), height: tiles.int() },
    chunkCount: values.get('chunkCount')?.int(),
    texts,
  };
}

function readChannels(cursor: Cursor): Channel[] {
  const channels: Channel[] = [];
  while (!cursor.takesEnd()) {
    const [name, pixelType, [pLinear]] = [cursor.name(), cursor.int(), cursor.take(4)];
    if (!Object.values(PIXEL_TYPE).includes(pixelType)) throw new Error('its kind of pixel is unknown');
    channels.push({ name, pixelType, pLinear, reserved: 0, xSampling: cursor.int(), ySampling: cursor.int() });
  }
  return channels;
}

function readBox(cursor: Cursor): Box {
  const [x, y, right, bottom] = [cursor.int(), cursor.int(), cursor.int(), cursor.int()];
  return { x, y, width: right - x + 1, height: bottom - y + 1 };
}

class Cursor {
  at = 0;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  take(length: number): Uint8Array {
    if (length < 0 || this.at + length > this.#bytes.length) throw new RangeError();
    return this.#bytes.subarray(this.at, (this.at += length));
  }

  int(): number {
    const [a, b, c, d] = this.take(4);
    return a | (b << 8) | (c << 16) | (d << 24);
  }

  /** Up to a zero, which it passes. */
  name(): string {
    const text = this.take(this.#bytes.indexOf(0, this.at) - this.at);
    this.at++;
    return new TextDecoder().decode(text);
  }

  /** Passes the zero that ends a list, if that is next. */
  takesEnd(): boolean {
    const isEnd = this.take(1)[0] === 0;
    if (!isEnd) this.at--;
    return isEnd;
  }
}
