/**
 * Zips without compression, since pictures have theirs, and with ZIP64 where sizes or counts need it.
 * zip.js sets up several streams for each entry, which costs many times what making a small mask does.
 */
import { joinBytes, streamOfBlob } from '../../base/blobs.ts';
import type { OutputFile } from '../../base/files.ts';
import { crc32 } from '../../masks/crc32.ts';

/** Smaller pieces are joined to this size: each chunk of the stream is a message to the page, and a write to disk. */
const CHUNK_BYTES = 2 ** 16;
/** A file up to this size has its size and checksum ahead of it, so that streaming readers can unpack it too. */
const HELD_BYTES = 2 ** 22;
/** In a field of 16 or 32 bits, these say that the value is in a ZIP64 record. */
const FULL_16 = 0xffff;
const FULL_32 = 0xffffffff;
const ZIP64_VERSION = 45;
const PLAIN_VERSION = 20;
const UTF8_NAME = 0x800;
const SIZES_FOLLOW = 0x8;
const MADE_ON_UNIX = 0x300;
const READABLE_FILE = 0o100644 * 2 ** 16;

type Field = [bytes: 2 | 4 | 8, value: number];

interface Entry {
  name: Uint8Array;
  /** Of its local header, from the start of the zip. */
  offset: number;
  size: number;
  checksum: number;
  /** MS-DOS's date and time. */
  stamp: number;
  isStreamed: boolean;
}

/** Files are asked for only as the stream is read. An error among them fails the stream; cancelling it ends them. */
export function zipStream(files: AsyncIterable<OutputFile>): ReadableStream<Uint8Array> {
  const chunks = joined(piecesOf(files));
  return new ReadableStream(
    {
      async pull(controller) {
        const { done, value } = await chunks.next();
        if (done) controller.close();
        else controller.enqueue(value);
      },
      cancel: () => void chunks.return(undefined).catch(() => {}),
    },
    { highWaterMark: 0 },
  );
}

/** The first piece goes at once, so that a target which cannot be written fails before the work. */
async function* joined(pieces: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  let held: Uint8Array[] = [];
  let room = 0;
  for await (const piece of pieces) {
    const isLarge = piece.length >= CHUNK_BYTES;
    if (!isLarge) held.push(piece);
    room -= piece.length;
    if (room > 0) continue;
    if (held.length > 0) yield joinBytes(held);
    if (isLarge) yield piece;
    held = [];
    room = CHUNK_BYTES;
  }
  if (held.length > 0) yield joinBytes(held);
}

async function* piecesOf(files: AsyncIterable<OutputFile>): AsyncGenerator<Uint8Array> {
  const encoder = new TextEncoder();
  const stamp = dosTime(new Date());
  const directory: Uint8Array[] = [];
  let offset = 0;
  const counted = (piece: Uint8Array): Uint8Array => ((offset += piece.length), piece);

  for await (const { path, data } of files) {
    const entry: Entry = { name: encoder.encode(path), offset, size: 0, checksum: 0, stamp, isStreamed: false };
    const held: Uint8Array[] = [];
    for await (const piece of data instanceof Uint8Array ? [data] : contentOf(data)) {
      held.push(piece);
      entry.size += piece.length;
      entry.checksum = crc32(piece, entry.checksum);
      if (!entry.isStreamed && entry.size > HELD_BYTES && piece !== data) {
        entry.isStreamed = true;
        yield counted(localHeader(entry));
      }
      if (entry.isStreamed) for (const one of held.splice(0)) yield counted(one);
    }
    yield counted(entry.isStreamed ? descriptor(entry) : localHeader(entry));
    for (const one of held) yield counted(one);
    directory.push(directoryRecord(entry));
  }
  const start = offset;
  yield counted(joinBytes(directory));
  yield ending(directory.length, start, offset);
}

async function* contentOf(data: Blob | ReadableStream<Uint8Array>): AsyncGenerator<Uint8Array> {
  const reader = (data instanceof Blob ? streamOfBlob(data) : data).getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    await reader.cancel().catch(() => {});
  }
}

function record(fields: Field[], ...rest: Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(fields.reduce((sum, [length]) => sum + length, 0));
  let at = 0;
  for (const [length, value] of fields) {
    for (let left = value, end = at + length; at < end; left = Math.floor(left / 256)) bytes[at++] = left % 256;
  }
  return rest.length > 0 ? joinBytes([bytes, ...rest]) : bytes;
}

function zip64Extra(values: number[]): Uint8Array {
  if (values.length === 0) return new Uint8Array();
  return record([[2, 1], [2, 8 * values.length], ...values.map((value): Field => [8, value])]);
}

/** What the local header and the directory both say of an entry. */
function sharedFields({ name, stamp, isStreamed }: Entry, checksum: number, size: number, extra: Uint8Array): Field[] {
  return [
    [2, isStreamed || extra.length > 0 ? ZIP64_VERSION : PLAIN_VERSION],
    [2, UTF8_NAME | (isStreamed ? SIZES_FOLLOW : 0)],
    [2, 0], // stored
    [4, stamp],
    [4, checksum],
    [4, size],
    [4, size],
    [2, name.length],
    [2, extra.length],
  ];
}

function localHeader(entry: Entry): Uint8Array {
  const { name, checksum, size, isStreamed } = entry;
  const extra = zip64Extra(isStreamed ? [0, 0] : []);
  const fields = isStreamed ? sharedFields(entry, 0, FULL_32, extra) : sharedFields(entry, checksum, size, extra);
  return record([[4, 0x04034b50], ...fields], name, extra);
}

function descriptor({ checksum, size }: Entry): Uint8Array {
  return record([
    [4, 0x08074b50],
    [4, checksum],
    [8, size],
    [8, size],
  ]);
}

function directoryRecord(entry: Entry): Uint8Array {
  const { name, checksum, size, offset } = entry;
  const extra = zip64Extra([size, size, offset].filter((value) => value >= FULL_32));
  const fields: Field[] = [
    [4, 0x02014b50],
    [2, MADE_ON_UNIX | ZIP64_VERSION],
    ...sharedFields(entry, checksum, Math.min(size, FULL_32), extra),
    [2, 0], // comment
    [2, 0], // disk
    [2, 0], // internal attributes
    [4, READABLE_FILE],
    [4, Math.min(offset, FULL_32)],
  ];
  return record(fields, name, extra);
}

/** The directory lies from `start` to `end`. */
function ending(count: number, start: number, end: number): Uint8Array {
  const plain: Field[] = [
    [4, 0x06054b50],
    [4, 0], // disks
    [2, Math.min(count, FULL_16)],
    [2, Math.min(count, FULL_16)],
    [4, Math.min(end - start, FULL_32)],
    [4, Math.min(start, FULL_32)],
    [2, 0], // comment
  ];
  if (count < FULL_16 && end < FULL_32) return record(plain);
  return record([
    [4, 0x06064b50],
    [8, 44], // the length of the rest of this record
    [2, ZIP64_VERSION],
    [2, ZIP64_VERSION],
    [8, 0], // disks
    [8, count],
    [8, count],
    [8, end - start],
    [8, start],
    [4, 0x07064b50],
    [4, 0], // disk
    [8, end],
    [4, 1], // disks
    ...plain,
  ]);
}

function dosTime(now: Date): number {
  const date = (Math.max(0, now.getFullYear() - 1980) << 9) | ((now.getMonth() + 1) << 5) | now.getDate();
  return date * 2 ** 16 + ((now.getHours() << 11) | (now.getMinutes() << 5) | (now.getSeconds() >> 1));
}
