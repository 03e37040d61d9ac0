/** Uncompressed TIFF, written as plainly as the specification allows. */
import { joinBytes } from '../../src/base/blobs.ts';

export interface TiffPage {
  width: number;
  height: number;
  values: Uint8Array | Uint16Array | Int16Array | Uint32Array | Float32Array;
  /** By number. They replace those that follow from the pixels. */
  tags?: Record<number, number[] | string>;
}

const SETTERS = {
  Uint8Array: 'setUint8',
  Uint16Array: 'setUint16',
  Int16Array: 'setInt16',
  Uint32Array: 'setUint32',
  Float32Array: 'setFloat32',
} as const;
/** Tags whose values may not fit in 16 bits. */
const LONG_TAGS = [254, 256, 257, 273, 278, 279];

export function writeTiff(pages: TiffPage[], littleEndian = true): Uint8Array<ArrayBuffer> {
  const pack = (values: TiffPage['values']): Uint8Array => {
    const view = new DataView(new ArrayBuffer(values.byteLength));
    const setter = SETTERS[values.constructor.name as keyof typeof SETTERS];
    values.forEach((value, i) => view[setter](i * values.BYTES_PER_ELEMENT, value, littleEndian));
    return new Uint8Array(view.buffer);
  };
  const [shorts, longs] = [Uint16Array, Uint32Array].map(
    (type) =>
      (...values: number[]) =>
        pack(type.from(values)),
  );
  const pixels = pages.map(({ values }) => pack(values));
  let [pixelsAt, at] = [8, 8 + joinBytes(pixels).length];
  const parts = [new TextEncoder().encode(littleEndian ? 'II' : 'MM'), shorts(42), longs(at), ...pixels];

  pages.forEach(({ width, height, values, tags }, page) => {
    const samples = values.length / (width * height);
    const format = values instanceof Float32Array ? 3 : values instanceof Int16Array ? 2 : 1;
    const fields = Object.entries({
      256: [width],
      257: [height],
      258: Array(samples).fill(8 * values.BYTES_PER_ELEMENT),
      259: [1],
      262: [samples > 2 ? 2 : 1],
      273: [pixelsAt],
      277: [samples],
      278: [height],
      279: [values.byteLength],
      339: Array(samples).fill(format),
      ...tags,
    } as Record<number, number[] | string>);
    pixelsAt += values.byteLength;
    at += 2 + 12 * fields.length + 4;
    const outside: Uint8Array[] = [];
    parts.push(shorts(fields.length));
    for (const [tag, value] of fields) {
      const type = typeof value === 'string' ? 2 : LONG_TAGS.includes(Number(tag)) ? 4 : 3;
      const bytes =
        typeof value === 'string' ? new TextEncoder().encode(`${value}\0`) : (type === 4 ? longs : shorts)(...value);
      parts.push(shorts(Number(tag), type), longs(type === 2 ? bytes.length : value.length));
      parts.push(bytes.length > 4 ? longs(at) : joinBytes([bytes, new Uint8Array(4 - bytes.length)]));
      if (bytes.length > 4) at += outside[outside.push(bytes) - 1].length;
    }
    parts.push(longs(page + 1 < pages.length ? at : 0), ...outside);
  });
  return joinBytes(parts);
}
