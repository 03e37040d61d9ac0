/** What mediabunny does not tell of an MP4 or MOV file: whether it is whole, and all of its edit lists. */
import { ascii, readBytes } from '../bytes.ts';

interface Mp4Box {
  type: string;
  /** Where the box's content lies, in bytes from the start of the file. */
  start: number;
  end: number;
}

/** The part of a track that is shown, in seconds. */
export interface EditWindow {
  start: number;
  end: number;
}

interface Mp4Track {
  /** Undefined if the edits do more than delay the track and trim its ends. */
  window?: EditWindow;
  /** As the index claims; 0 if it does not. */
  packetCount: number;
}

const UNEDITED: EditWindow = { start: -Infinity, end: Infinity };
export const PLAIN_TRACK: Mp4Track = { window: UNEDITED, packetCount: 0 };

/** The boxes inside `parent`, or at the top. It stops at anything that is not a box. */
export async function* boxesIn(file: Blob, parent?: Mp4Box): AsyncGenerator<Mp4Box, void> {
  const limit = Math.min(file.size, parent?.end ?? Infinity);
  for (let offset = parent?.start ?? 0; offset + 8 <= limit;) {
    const header = await readBytes(file, offset, 16);
    const short = header.getUint32(0);
    const type = ascii(header, 4, 4);
    const headerSize = short === 1 ? 16 : 8;
    if (header.byteLength < headerSize || !/^[\w ]{4}$/.test(type)) return;
    const size = short === 1 ? Number(header.getBigUint64(8)) : short || limit - offset;
    if (size < headerSize) return;
    yield { type, start: offset + headerSize, end: offset + size };
    offset += size;
  }
}

async function find(file: Blob, parent: Mp4Box | undefined, ...path: string[]): Promise<Mp4Box | undefined> {
  for await (const box of boxesIn(file, parent)) {
    if (box.type === path[0]) return path.length > 1 ? find(file, box, ...path.slice(1)) : box;
  }
  return undefined;
}

/** The first bytes of a box, which is enough for the headers and short lists that are read here. */
async function contentOf(file: Blob, parent: Mp4Box, ...path: string[]): Promise<DataView | undefined> {
  const box = await find(file, parent, ...path);
  return box && readBytes(file, box.start, Math.min(box.end - box.start, 128));
}

/** In mvhd the timescale, and in tkhd the track's id, follow two dates. */
function numberAfterDates(header: DataView): number {
  return header.getUint32(header.getUint8(0) === 1 ? 20 : 12);
}

export async function readMp4Track(file: Blob, trackId: number): Promise<Mp4Track> {
  const movie = await find(file, undefined, 'moov');
  const movieHeader = movie && (await contentOf(file, movie, 'mvhd'));
  // ffmpeg trims nothing from a fragmented file.
  if (!movie || !movieHeader || (await find(file, movie, 'mvex'))) return PLAIN_TRACK;
  for await (const track of boxesIn(file, movie)) {
    const header = track.type === 'trak' ? await contentOf(file, track, 'tkhd') : undefined;
    if (!header || numberAfterDates(header) !== trackId) continue;
    const edits = await contentOf(file, track, 'edts', 'elst');
    const sizes = await contentOf(file, track, 'mdia', 'minf', 'stbl', 'stsz');
    return {
      window: edits ? windowOf(edits, numberAfterDates(movieHeader)) : UNEDITED,
      packetCount: sizes?.getUint32(8) ?? 0,
    };
  }
  return PLAIN_TRACK;
}

function windowOf(edits: DataView, timescale: number): EditWindow | undefined {
  const count = edits.getUint32(4);
  if (count === 0) return UNEDITED;
  const width = edits.getUint8(0) === 1 ? 8 : 4;
  const numberAt = (offset: number) => (width === 8 ? Number(edits.getBigInt64(offset)) : edits.getInt32(offset));
  const entryAt = (index: number) => {
    const offset = 8 + index * (2 * width + 4);
    const ticks = width === 8 ? numberAt(offset) : edits.getUint32(offset);
    const rate = edits.getInt32(offset + 2 * width) / 2 ** 16;
    return { seconds: ticks / timescale, isEmpty: numberAt(offset + width) === -1, rate };
  };
  if (count > 2 || (count === 2 && !entryAt(0).isEmpty)) return undefined;
  const { seconds, isEmpty, rate } = entryAt(count - 1);
  if (isEmpty || rate !== 1) return undefined;
  const start = count === 2 ? entryAt(0).seconds : 0;
  return { start, end: seconds > 0 ? start + seconds : Infinity };
}
