/** Finds a TIFF's pages. geotiff allocates for whatever a directory claims, so the claims are held against the file first. */
import type { Job } from '../../base/job.ts';
import { checkFrameCount } from '../stacks/frame-count.ts';
import type { BlobWindows } from '../files/blob-windows.ts';

/** In bytes, by the number of the type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const MOST_FIELDS = 4096;
/** The sizes of the picture, of its strips and of its tiles, and its samples in a pixel. */
const SINGLE_NUMBERS = new Set([256, 257, 277, 278, 322, 323]);
const [SHORT, LONG] = [3, 4];
const WHOLE_TYPES = new Set([1, SHORT, LONG, 16]);
const NEW_SUBFILE_TYPE = 254;
/** In NewSubfileType: a thumbnail, and a transparency mask. */
const NOT_A_PICTURE = 0b101;

interface TiffHeader {
  littleEndian: boolean;
  bigTiff: boolean;
  firstIFDOffset: number;
}

/** Where the directory of each page lies, without those of thumbnails. Nothing else is kept of them. */
export async function findPages(job: Job, file: BlobWindows, header: TiffHeader, path: string): Promise<number[]> {
  const { littleEndian, bigTiff, firstIFDOffset } = header;
  const [countBytes, fieldBytes, offsetBytes] = bigTiff ? [8, 20, 8] : [2, 12, 4];
  const longAt = (view: DataView, at: number): number =>
    bigTiff ? Number(view.getBigUint64(at, littleEndian)) : view.getUint32(at, littleEndian);

  function isPicture(fields: DataView, start: number, end: number): boolean {
    let subfileType = 0;
    for (let at = start; at < end; at += fieldBytes) {
      const tag = fields.getUint16(at, littleEndian);
      const type = fields.getUint16(at + 2, littleEndian);
      const values = longAt(fields, at + 4);
      if (values * (TYPE_SIZES[type] || 1) > fileSize) throw new Error('it is cut short');
      if ((values !== 1 || !WHOLE_TYPES.has(type)) && SINGLE_NUMBERS.has(tag)) {
        throw new Error('a page has an impossible size');
      }
      if (tag === NEW_SUBFILE_TYPE)
        subfileType = fields[type === SHORT ? 'getUint16' : 'getUint32'](at + 4 + offsetBytes, littleEndian);
    }
    return !(subfileType & NOT_A_PICTURE);
  }

  const fileSize = file.blob.size;
  const pages: number[] = [];
  // A loop has to jump backwards, and to the same place again.
  const returns = new Set<number>();
  let window = await file.around(0, countBytes);
  const holds = (offset: number, length: number): boolean =>
    offset >= window.start && offset + length <= window.start + window.view.byteLength;
  for (let offset = firstIFDOffset, count = 1; offset !== 0; count++) {
    checkFrameCount(path, count);
    if (!holds(offset, countBytes)) {
      job.advance('Counting pages', count, 0);
      window = await file.around(offset, countBytes);
    }
    const head = offset - window.start;
    const fields = bigTiff ? longAt(window.view, head) : window.view.getUint16(head, littleEndian);
    if (fields > MOST_FIELDS) throw new Error('a page has an impossible directory');
    const length = countBytes + fields * fieldBytes + offsetBytes;
    if (!holds(offset, length)) window = await file.around(offset, length);
    const start = offset - window.start + countBytes;
    const end = start + fields * fieldBytes;
    if (isPicture(window.view, start, end)) pages.push(offset);
    const next = longAt(window.view, end);
    if (next <= offset && returns.has(next)) throw new Error('its pages form a loop');
    if (next <= offset) returns.add(next);
    offset = next;
  }
  if (firstIFDOffset === 0) throw new Error('it has no pages');
  return pages.length > 0 ? pages : [firstIFDOffset];
}
