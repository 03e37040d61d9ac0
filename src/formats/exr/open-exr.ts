/** An OpenEXR picture, read by channel: in rows or tiles, in one part or many. Import it on need. */
import { getHalfToFloatLut } from 'hdrify/dist/exr/halfFloat.js';
import { InputError } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { type Box, overlapOf, type Size } from '../../base/geometry.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';
import { namingDamage } from '../files/damage.ts';
import { bytesPerSample, canDecompress, COMPRESSIONS, decompress } from './decompress.ts';
import { type Channel, type ExrHeader, FLAGS, type ExrPart, PIXEL_TYPE, readHeader } from './header.ts';

const USUAL_HEADER_BYTES = 2 ** 16;
const LARGEST_FILE = 2 ** 30;
const LARGEST_CHUNK = 2 ** 30;
/** No codec shrinks a chunk by more than this: DWA's run lengths, deflated. */
const BEST_RATIO = 2 ** 17;

export interface ExrChannel {
  /** `diffuse` for `diffuse.R`, or the name of its part. Empty for the picture's own channels. */
  layer: string;
  /** `R` for `diffuse.R`. */
  name: string;
  part: ExrPart;
  stored: Channel;
}

export interface Exr {
  /** Of the display window. */
  size: Size;
  channels: ExrChannel[];
  texts: Map<string, string>;
  /** Gives `put` each stored value of the channels that lies in the picture, with its place in `wanted` and its pixel. */
  read(wanted: ExrChannel[], put: (channel: number, pixel: number, value: number) => void): Promise<void>;
}

export function openExr(file: InputFile): Promise<Exr> {
  const { path } = file;
  return namingDamage(path, 'EXR', async () => {
    if (file.size > LARGEST_FILE) throw new InputError(`${path} is too large: the limit for an EXR picture is 1 GiB.`);
    const blob = await file.blob();
    const bytesTo = async (end?: number) => new Uint8Array(await blob.slice(0, end).arrayBuffer());
    const header = await bytesTo(USUAL_HEADER_BYTES)
      .then(readHeader)
      .catch(async () => readHeader(await bytesTo()));
    const { parts, flags } = header;
    if (flags & FLAGS.deep) throw new InputError(`${path} is a deep EXR, which is not supported. Flatten it first.`);
    const [{ display, texts }] = parts;
    checkClaimedSize(path, display);
    const channels = parts.flatMap((part, index) =>
      part.channels.map((stored): ExrChannel => {
        const dot = stored.name.lastIndexOf('.');
        const partName = index > 0 ? (part.texts.get('name') ?? `part ${index}`) : '';
        return {
          layer: dot < 0 ? partName : stored.name.slice(0, dot),
          name: stored.name.slice(dot + 1),
          part,
          stored,
        };
      }),
    );
    const read: Exr['read'] = (wanted, put) =>
      namingDamage(path, 'EXR', async () => {
        const bytes = await bytesTo();
        for (const part of new Set(wanted.map((channel) => channel.part))) {
          checkPart(path, part, wanted);
          readPart(bytes, header, part, wanted, put);
        }
      });
    return { size: { width: display.width, height: display.height }, channels, texts, read };
  });
}

function checkPart(path: string, part: ExrPart, wanted: ExrChannel[]): void {
  const { compression, channels, data, tile } = part;
  checkClaimedSize(path, data);
  if (tile) checkClaimedSize(`A tile of ${path}`, tile);
  const unsupported = (what: string) =>
    new InputError(`${path} has ${what}, which is not supported. Save it as RGB, with ZIP compression.`);
  if (!COMPRESSIONS[compression]) throw unsupported(`compression of method ${compression}`);
  if (channels.some(({ xSampling, ySampling }) => xSampling !== 1 || ySampling !== 1))
    throw unsupported('subsampled colour');
  if (wanted.some((each) => each.part === part && !canDecompress(compression, channels, each.stored)))
    throw unsupported('32-bit channels among 16-bit ones in PIZ compression');
}

function readPart(
  bytes: Uint8Array,
  header: ExrHeader,
  part: ExrPart,
  ...[wanted, put]: Parameters<Exr['read']>
): void {
  const { display } = header.parts[0];
  const halves = getHalfToFloatLut();
  // In bytes for each pixel of a row: where each channel begins.
  const starts = new Map<Channel, number>();
  const pixelBytes = part.channels.reduce(
    (sum, channel) => (starts.set(channel, sum), sum + bytesPerSample(channel)),
    0,
  );
  for (const { box, packed } of chunksOf(bytes, header, part)) {
    const shown = overlapOf(box, display);
    if (!shown) continue;
    const length = box.width * box.height * pixelBytes;
    if (length > Math.min(LARGEST_CHUNK, packed.length * BEST_RATIO)) throw new Error('a chunk has an impossible size');
    const values = decompress(part.compression, packed, part.channels, box);
    for (const [index, { stored }] of wanted.entries()) {
      if (!starts.has(stored)) continue;
      const step = bytesPerSample(stored);
      const getter = stored.pixelType === PIXEL_TYPE.float ? 'getFloat32' : 'getUint32';
      for (let y = shown.y; y < shown.y + shown.height; y++) {
        let at = ((y - box.y) * pixelBytes + starts.get(stored)!) * box.width + (shown.x - box.x) * step;
        const first = (y - display.y) * display.width + shown.x - display.x;
        for (let pixel = first; pixel < first + shown.width; pixel++, at += step)
          put(index, pixel, step === 2 ? halves[values.getUint16(at, true)] : values[getter](at, true));
      }
    }
  }
}

/** Those at full size, which come first in a part's table. */
function* chunksOf(bytes: Uint8Array, header: ExrHeader, part: ExrPart): Generator<{ box: Box; packed: Uint8Array }> {
  const view = new DataView(bytes.buffer);
  const { data, tile } = part;
  const { width, height } = tile ?? { width: data.width, height: COMPRESSIONS[part.compression]![0] };
  const before = header.parts.slice(0, header.parts.indexOf(part));
  let entry = header.end + 8 * before.reduce((sum, { chunkCount = 0 }) => sum + chunkCount, 0);
  // A chunk begins with its part's number if there are several, and with its place.
  const lead = (header.flags & FLAGS.parts ? 4 : 0) + (tile ? 16 : 4);
  for (let y = data.y; y < data.y + data.height; y += height) {
    for (let x = data.x; x < data.x + data.width; x += width, entry += 8) {
      const at = Number(view.getBigUint64(entry, true)) + lead;
      const end = at + 4 + view.getUint32(at, true);
      if (at < header.end || end > bytes.length) throw new RangeError();
      yield { box: overlapOf({ x, y, width, height }, data)!, packed: bytes.subarray(at + 4, end) };
    }
  }
}
