/**
 * Reads the 16-bit alpha of ProRes frames that lie end to end, as strictly as SMPTE RDD 36 writes it: every difference
 * is followed by a run. A slice is unfinished if its runs do not come to its number of samples within its bytes.
 */
export function unfinishedAlphaSlices(bytes: Uint8Array): { slices: number; unfinished: number } {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const found = { slices: 0, unfinished: 0 };
  for (let frame = 0; frame < bytes.length; frame += view.getUint32(frame)) {
    const picture = frame + 8 + view.getUint16(frame + 8);
    const count = view.getUint16(picture + 5);
    const across = Math.ceil(view.getUint16(frame + 16) / 16);
    let slice = picture + 8 + 2 * count;
    for (let index = 0, column = 0; index < count; index++) {
      const blocks = [8, 4, 2, 1].find((width) => column + width <= across)!;
      column = (column + blocks) % across;
      const end = slice + view.getUint16(picture + 8 + 2 * index);
      const alpha = [2, 4, 6].reduce((at, field) => at + view.getUint16(slice + field), slice + 8);
      const bits = Array.from(bytes.subarray(alpha, end), (byte) => byte.toString(2).padStart(8, '0')).join('');
      const pairs = bits.matchAll(/(?:1.{16}|0.{7})(?:1|00000(.{11})|0(?!0000)(.{4}))/gy);
      const samples = [...pairs].reduce((sum, [, long, short]) => sum + 1 + parseInt(long ?? short ?? '0', 2), 0);
      found.slices++;
      if (samples !== 256 * blocks) found.unfinished++;
      slice = end;
    }
  }
  return found;
}
