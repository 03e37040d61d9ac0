/** A NumPy array in a `.npy` file, read a picture at a time. Its header is matched, and never evaluated. */
import { InputError } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { BlobWindows } from '../files/blob-windows.ts';

const MAGIC = [0x93, ...new TextEncoder().encode('NUMPY')];
/** NumPy's own limit is 10,000. */
const LONGEST_HEADER = 2 ** 14;
const LARGEST_READ = 2 ** 30;

type Getter = (view: DataView, at: number, littleEndian: boolean) => number;

/** By NumPy's kind and size in bytes. */
const GETTERS: Record<string, Getter | undefined> = {
  b1: (view, at) => Number(view.getUint8(at) > 0),
  u1: (view, at) => view.getUint8(at),
  i1: (view, at) => view.getInt8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  i2: (view, at, little) => view.getInt16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  u8: (view, at, little) => view.getUint32(at + (little ? 4 : 0), little) * 2 ** 32 + lowHalf(view, at, little),
  i8: (view, at, little) => view.getInt32(at + (little ? 4 : 0), little) * 2 ** 32 + lowHalf(view, at, little),
  f2: (view, at, little) => halfFloat(view.getUint16(at, little)),
  f4: (view, at, little) => view.getFloat32(at, little),
  f8: (view, at, little) => view.getFloat64(at, little),
};

/** An array of Python objects, text or records, which holds no pictures. */
export class NotNumbersError extends InputError {}

export interface Npy {
  shape: number[];
  /** As NumPy abbreviates it: `b1`, `u2`, `f4`. */
  type: string;
  /** All values along the `free` axes, the last varying fastest. The other axes are at their place in `at`. */
  read(free: number[], at: number[]): Promise<Uint8Array | Float64Array>;
}

export function isNpy(bytes: Uint8Array): boolean {
  return MAGIC.every((byte, i) => bytes[i] === byte);
}

export async function openNpy(file: InputFile): Promise<Npy> {
  const { path } = file;
  const damaged = (cause: string) => new InputError(`${path} is a damaged NumPy file: ${cause}.`);
  const windows = new BlobWindows(await file.blob());
  const head = await windows.read(0, LONGEST_HEADER);
  if (!isNpy(head)) throw new InputError(`${path} is not a NumPy array. If it is a pickle, those are never read.`);
  const [major, , ...length] = head.subarray(MAGIC.length, MAGIC.length + (head[MAGIC.length] > 1 ? 6 : 4));
  const start = (major > 1 ? 12 : 10) + length.reduceRight((sum, byte) => 256 * sum + byte, 0);
  if (start > head.length) throw damaged('it is cut short');
  const header = new TextDecoder('latin1').decode(head.subarray(0, start));

  const [, order, type = ''] = /['"]descr['"]: *['"]([<>|=]?)(\w+)['"]/.exec(header) ?? [];
  const getter = /^[a-z]\d$/.test(type) && GETTERS[type];
  if (type.startsWith('O')) {
    throw new NotNumbersError(
      `${path} holds pickled Python objects, which are never read, as they can run code. Save the masks as an array of numbers.`,
    );
  }
  if (!getter) throw new NotNumbersError(`${path} is not an array of plain numbers.`);
  const lengths = /['"]shape['"]: *\(([\dL, ]*)\)/.exec(header)?.[1];
  if (lengths === undefined) throw damaged('its shape is missing');
  const shape = (lengths.match(/\d+/g) ?? []).map(Number);
  const itemBytes = Number(type[1]);
  if (!(start + productOf(shape) * itemBytes <= windows.blob.size)) throw damaged('it is cut short');
  const byColumn = /['"]fortran_order['"]: *True/.test(header);
  const strides = shape.map(
    (_, axis) => itemBytes * productOf(byColumn ? shape.slice(0, axis) : shape.slice(axis + 1)),
  );

  let kept: { from: number; bytes: Promise<DataView> } | undefined;
  async function read(free: number[], at: number[]): Promise<Uint8Array | Float64Array> {
    const first = shape.reduce(
      (sum, _, axis) => (free.includes(axis) ? sum : sum + (at[axis] ?? 0) * strides[axis]),
      0,
    );
    // The smallest block of the array that holds them. Pictures that are interleaved share one.
    const span = Math.max(...free.map((axis) => shape[axis] * strides[axis]));
    if (span > LARGEST_READ) {
      throw new InputError(
        `${path} is too large: each picture must lie within 1 GiB of it. Save it with the frames first.`,
      );
    }
    const from = first - (first % span);
    if (kept?.from !== from) kept = { from, bytes: windows.view(start + from, span) };
    const view = await kept.bytes;
    const values = new (/^[bu]1$/.test(type) ? Uint8Array : Float64Array)(productOf(free.map((axis) => shape[axis])));
    const littleEndian = order !== '>';
    let next = 0;
    function gather(depth: number, offset: number, get: Getter): void {
      const count = shape[free[depth]];
      const stride = strides[free[depth]];
      if (depth + 1 < free.length) for (let i = 0; i < count; i++) gather(depth + 1, offset + i * stride, get);
      else for (let i = 0; i < count; i++) values[next++] = get(view, offset + i * stride, littleEndian);
    }
    gather(0, first - from, getter as Getter);
    return values;
  }
  return { shape, type, read };
}

function productOf(lengths: number[]): number {
  return lengths.reduce((product, length) => product * length, 1);
}

function lowHalf(view: DataView, at: number, littleEndian: boolean): number {
  return view.getUint32(at + (littleEndian ? 0 : 4), littleEndian);
}

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const size =
    exponent === 31 ? (fraction ? NaN : Infinity) : (exponent ? 1024 + fraction : 2 * fraction) * 2 ** (exponent - 25);
  return bits & 0x8000 ? -size : size;
}
