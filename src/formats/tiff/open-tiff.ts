/** TIFF and BigTIFF, read a page at a time. Import it on need: the library is large. */
import { GeoTIFF, GeoTIFFImage } from 'geotiff';
import type { InputFile } from '../../base/files.ts';
import type { Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { BlobWindows } from '../files/blob-windows.ts';
import { namingDamage } from '../files/damage.ts';
import { checkFrameCount } from '../stacks/frame-count.ts';
import type { Planes } from '../stacks/planes.ts';
import { pageLayoutOf } from './axes.ts';
import { findPages } from './directories.ts';
import { bandsOf, readPage } from './page.ts';

type Source = GeoTIFF['source'];

export interface Tiff extends Planes {
  /** Every page as a frame of its own, without thumbnails. */
  pages: Planes;
  /** Of the first, as stored. */
  size: Size;
  /** What was left out, or taken for frames. */
  notes: string[];
}

/** geotiff reads this far past a directory, which may be the last thing in the file. */
const READ_AHEAD = 1 << 16;

export function openTiff(job: Job, file: InputFile): Promise<Tiff> {
  const name = file.path;
  return namingDamage(name, 'TIFF', async () => {
    const blob = await file.blob();
    const windows = new BlobWindows(blob);
    const tiff = await GeoTIFF.fromSource(sourceOf(windows));
    const offsets = await findPages(job, windows, tiff, name);
    const pageAt = async (index: number): Promise<GeoTIFFImage> =>
      new GeoTIFFImage(await tiff.parser.parseFileDirectoryAt(offsets[index]), tiff.littleEndian, false, tiff.source);
    const first = await pageAt(0);
    const size = { width: first.getWidth(), height: first.getHeight() };
    const samples = first.getSamplesPerPixel();
    const description = String((await first.fileDirectory.loadValue('ImageDescription')) ?? '');
    const layout = pageLayoutOf(description, offsets.length, { samples, values: size.width * size.height * samples });
    const { images, times, slices, channels } = layout;
    checkFrameCount(name, images);

    // Past 4 GB, ImageJ writes one directory, and all the pictures after one another.
    const pageBytes = size.width * size.height * (images > 1 ? first.getBytesPerPixel() : 0);
    const isRun = offsets.length === 1 && images > 1 && (first.fileDirectory.getValue('Compression') ?? 1) === 1;
    if (isRun ? images * pageBytes > blob.size : offsets.length < images) throw new Error('it is cut short');
    if (isRun) await first.fileDirectory.loadValue('StripOffsets');
    const inRun = (index: number): GeoTIFFImage =>
      new GeoTIFFImage(first.fileDirectory, tiff.littleEndian, false, sourceOf(windows, index * pageBytes));
    const read = (index: number, band?: number) =>
      namingDamage(name, 'TIFF', async () =>
        readPage(isRun ? inRun(index) : await pageAt(index), name, blob.size, band),
      );

    const inOrder = (count: number, plane: Planes['plane']) => ({ name, times: count, slices: 1, channels: 1, plane });
    const pages = inOrder(isRun ? images : offsets.length, (index) => read(index));
    const bands = pages.times === 1 ? bandsOf(first) : 1;
    if (bands > 1) {
      const notes = [`Each of the ${bands} bands of ${name} is a frame.`];
      return { ...inOrder(bands, (band) => read(0, band)), pages, size, notes };
    }
    const unused = pages.times - images;
    const notes =
      unused > 0 ? [`${unused} pages of ${name} were left out, as they are no part of its first recording.`] : [];
    return { name, times, slices, channels, pages, size, notes, plane: (...place) => read(layout.page(...place)) };
  });
}

/** Refuses to read what is not there, so that a damaged count cannot make geotiff allocate for it. */
function sourceOf(file: BlobWindows, shift = 0): Source {
  const size = file.blob.size - shift;
  async function fetchSlice({ offset, length }: { offset: number; length: number }) {
    const isThere = offset >= 0 && length >= 0 && offset < size && offset + length <= size + READ_AHEAD;
    if (!isThere || !Number.isInteger(offset) || !Number.isInteger(length)) throw new Error('it is cut short');
    return { offset, length, data: (await file.read(shift + offset, length)).slice().buffer };
  }
  return {
    fileSize: size,
    fetchSlice,
    fetch: (slices) => Promise.all(slices.map(async (slice) => (await fetchSlice(slice)).data)),
    close: () => Promise.resolve(),
  };
}
