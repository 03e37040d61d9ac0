/** geotiff allocates for whatever a directory claims, so the claims are held against the file first. */

/** In bytes, by the number of the type. */
const TYPE_SIZES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8];
const MOST_FIELDS = 4096;
/** The sizes of the picture, of its strips and of its tiles, and its samples in a pixel. */
const SINGLE_NUMBERS = [256, 257, 277, 278, 322, 323];
const WHOLE_TYPES = [1, 3, 4, 16];

export async function checkDirectory(
  blob: Blob,
  offset: number,
  littleEndian: boolean,
  bigTiff: boolean,
): Promise<void> {
  const [countBytes, fieldBytes] = bigTiff ? [8, 20] : [2, 12];
  const read = async (at: number, length: number) => new DataView(await blob.slice(at, at + length).arrayBuffer());
  const head = await read(offset, countBytes);
  const count = bigTiff ? Number(head.getBigUint64(0, littleEndian)) : head.getUint16(0, littleEndian);
  if (count > MOST_FIELDS) throw new Error('a page has an impossible directory');
  const fields = await read(offset + countBytes, count * fieldBytes);
  for (let at = 0; at < count * fieldBytes; at += fieldBytes) {
    const [tag, type] = [fields.getUint16(at, littleEndian), fields.getUint16(at + 2, littleEndian)];
    const values = bigTiff ? Number(fields.getBigUint64(at + 4, littleEndian)) : fields.getUint32(at + 4, littleEndian);
    if (values * (TYPE_SIZES[type] || 1) > blob.size) throw new Error('it is cut short');
    if (SINGLE_NUMBERS.includes(tag) && (values !== 1 || !WHOLE_TYPES.includes(type))) {
      throw new Error('a page has an impossible size');
    }
  }
}
