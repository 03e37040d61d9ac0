/** Faults that a file's first bytes give away, found without loading a decoder. */
import { InputError } from '../../base/errors.ts';
import type { NamedBlob } from '../../base/files.ts';
import { ascii, readBytes } from '../bytes.ts';
import { boxesIn } from './mp4-boxes.ts';

const HEAD_BYTES = 512;
const FIRST_BOXES = ['ftyp', 'moov', 'mdat', 'wide', 'free', 'skip'];
const EBML_ID = 0x1a45dfa3;
const SEGMENT_ID = 0x18538067;

export async function checkVideoFile({ path, blob }: NamedBlob): Promise<void> {
  if (blob.size === 0) throw new InputError(`${path} is empty.`);
  const head = await readBytes(blob, 0, HEAD_BYTES);
  if (head.byteLength < 32 || isDocument(head)) throw new InputError(`${path} is not a video.`);
  const claimed = await claimedSize(path, blob, head);
  if (claimed > blob.size) {
    const share = Math.floor((100 * blob.size) / claimed);
    throw truncated(path, `only ${share}% of it is there`);
  }
}

export function truncated(path: string, sign: string): InputError {
  return new InputError(`${path} is truncated: ${sign}. Copy or download it again.`);
}

/** Text (and so playlists, which name other files), PDF and zip. */
function isDocument(head: DataView): boolean {
  const start = ascii(head, 0, head.byteLength);
  if (start.startsWith('YUV4MPEG')) return false;
  const isText = [...start].every((letter) => (letter >= ' ' && letter !== '\xff') || '\t\r\n'.includes(letter));
  return isText || start.startsWith('%PDF') || start.startsWith('PK\x03\x04');
}

/** 0 if the container does not say. */
async function claimedSize(path: string, file: Blob, head: DataView): Promise<number> {
  if (FIRST_BOXES.includes(ascii(head, 4, 4))) return mp4Size(path, file);
  if (head.getUint32(0) === EBML_ID) return matroskaSize(head);
  // An AVI that was written to a pipe claims the largest size.
  if (ascii(head, 8, 4) === 'AVI ') return (head.getUint32(4, true) + 1) % 2 ** 32;
  return 0;
}

async function mp4Size(path: string, file: Blob): Promise<number> {
  let size = 0;
  let hasIndex = false;
  for await (const { type, end } of boxesIn(file)) {
    // Cameras append data of their own, which may look like a box.
    if (['moov', 'moof', 'mdat'].includes(type)) size = end;
    hasIndex ||= type === 'moov' || type === 'meta';
  }
  if (hasIndex || size > file.size) return size;
  throw truncated(path, 'its index is missing');
}

/** A length in Matroska's variable-width form. A live recording has all ones for "unknown", given here as 0. */
function readLength(head: DataView, offset: number): { length: number; next: number } {
  const width = Math.min(8, Math.clz32(head.getUint8(offset)) - 23);
  let length = head.getUint8(offset) & (0xff >> width);
  for (let byte = 1; byte < width; byte++) length = length * 256 + head.getUint8(offset + byte);
  return { length: length >= 2 ** (7 * width) - 1 ? 0 : length, next: offset + width };
}

function matroskaSize(head: DataView): number {
  const header = readLength(head, 4);
  const offset = header.next + header.length;
  if (offset + 12 > head.byteLength || head.getUint32(offset) !== SEGMENT_ID) return 0;
  const segment = readLength(head, offset + 4);
  return segment.next + segment.length;
}
