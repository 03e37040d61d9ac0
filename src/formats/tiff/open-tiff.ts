/** TIFF and BigTIFF, read a page at a time. Import it on need: the library is large. */
import { GeoTIFF, GeoTIFFImage } from 'geotiff';
import { InputError, isAbort, MaskreelError, messageOf } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { sameSize } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { LIMITS } from '../../base/limits.ts';
import { checkDirectory } from './check-directory.ts';
import type { Raster, Tiff } from './contract.ts';
import { asColour, bandsOf, readPage } from './page.ts';

type Source = GeoTIFF['source'];

/** In NewSubfileType: a thumbnail, and a transparency mask. */
const NOT_A_PICTURE = 0b101;
/** geotiff reads this far past a directory, which may be the last thing in the file. */
const READ_AHEAD = 1 << 16;

export function openTiff(job: Job, file: InputFile): Promise<Tiff> {
  return namingFaults(file.path, async () => {
    const blob = await file.blob();
    const tiff = await GeoTIFF.fromSource(sourceOf(blob));
    const pages = await listPages(job, tiff, blob, file.path);
    const description = String((await pages[0].fileDirectory.loadValue('ImageDescription')) ?? '');
    const [first] = pages;
    const { images, channels, slices } = layoutOf(description, first);

    // Past 4 GB, ImageJ writes one directory, and all the pictures after one another.
    const pageBytes = first.getWidth() * first.getHeight() * (images > 1 ? first.getBytesPerPixel() : 0);
    const isRun = pages.length === 1 && images > 1 && (first.fileDirectory.getValue('Compression') ?? 1) === 1;
    if (isRun ? images * pageBytes > blob.size : pages.length < images) throw new Error('it is cut short');
    if (isRun) await first.fileDirectory.loadValue('StripOffsets');
    const pageCount = isRun ? images : pages.length;
    const pageAt = (index: number): GeoTIFFImage =>
      isRun
        ? new GeoTIFFImage(first.fileDirectory, tiff.littleEndian, false, sourceOf(blob.slice(index * pageBytes)))
        : pages[index];
    const read = (index: number, band?: number) => readPage(pageAt(index), file.path, blob.size, band);

    const bands = pageCount === 1 ? bandsOf(first) : 1;
    const step = first.getSamplesPerPixel() === 1 && pageCount % channels === 0 ? channels : 1;
    const count = bands > 1 ? bands : pageCount / step;
    if (count > LIMITS.frames) throw tooLong(file.path);
    const notes = [
      step > 1 &&
        `${file.path} has ${step} channels. ${step > 2 ? 'The first three are red, green and blue' : 'They are red and green'}.`,
      slices > 1 && slices < count && `${file.path} has ${slices} slices for each time. Each slice is a frame.`,
      bands > 1 && `Each of the ${bands} bands of ${file.path} is a frame.`,
    ].filter((note) => note !== false);

    async function picture(index: number): Promise<Raster> {
      if (bands > 1) return read(0, index);
      if (step === 1) return read(index);
      const planes = await Promise.all([0, 1, 2].slice(0, step).map((channel) => read(index * step + channel)));
      if (!planes.every((plane) => sameSize(plane, planes[0]))) throw new Error('its channels differ in size');
      return { ...planes[0], palette: undefined, channels: 3, values: asColour(planes.map(({ values }) => values)) };
    }
    const size = { width: first.getWidth(), height: first.getHeight() };
    return { count, size, notes, picture: (index) => namingFaults(file.path, () => picture(index)) };
  });
}

async function listPages(job: Job, tiff: GeoTIFF, blob: Blob, path: string): Promise<GeoTIFFImage[]> {
  const pages: GeoTIFFImage[] = [];
  const visited = new Set<number>();
  for (let offset = tiff.firstIFDOffset; offset !== 0;) {
    if (visited.has(offset)) throw new Error('its pages form a loop');
    if (visited.size > LIMITS.frames) throw tooLong(path);
    if (visited.size % 200 === 199) job.advance('Counting pages', visited.size, 0);
    await checkDirectory(blob, offset, tiff.littleEndian, tiff.bigTiff);
    const image = await tiff.getImage(visited.size);
    visited.add(offset);
    if (!((image.fileDirectory.getValue('NewSubfileType') ?? 0) & NOT_A_PICTURE)) pages.push(image);
    offset = image.fileDirectory.nextIFDByteOffset;
  }
  if (visited.size === 0) throw new Error('it has no pages');
  return pages.length > 0 ? pages : [await tiff.getImage(0)];
}

/** What ImageJ, tifffile or OME says of the pages. `channels` is 1 unless a picture's channels follow one another. */
function layoutOf(description: string, first: GeoTIFFImage): { images: number; channels: number; slices: number } {
  const number = (pattern: RegExp): number => Number(pattern.exec(description)?.[1]) || 1;
  if (description.startsWith('ImageJ=')) {
    const [images, channels, slices] = [/^images=(\d+)/m, /^channels=(\d+)/m, /^slices=(\d+)/m].map(number);
    // tifffile calls a plain stack's pictures channels.
    return { images, channels: channels === images && channels > 4 ? 1 : channels, slices };
  }
  const shape = /"shape": \[([\d, ]+)\].*"truncated": true/.exec(description)?.[1];
  if (shape) {
    const values = shape.split(',').reduce((product, length) => product * Number(length), 1);
    return {
      images: Math.floor(values / (first.getWidth() * first.getHeight() * first.getSamplesPerPixel())),
      channels: 1,
      slices: 1,
    };
  }
  const channels = /DimensionOrder="XYC/.test(description) ? number(/\bSizeC="(\d+)"/) : 1;
  const isPlain = channels > 4 && number(/\bSizeT="(\d+)"/) * number(/\bSizeZ="(\d+)"/) === 1;
  return { images: 1, channels: isPlain ? 1 : channels, slices: number(/\bSizeZ="(\d+)"/) };
}

/** Refuses to read what is not there, so that a damaged count cannot make geotiff allocate for it. */
function sourceOf(blob: Blob): Source {
  async function fetchSlice({ offset, length }: { offset: number; length: number }) {
    const isThere = offset >= 0 && length >= 0 && offset < blob.size && offset + length <= blob.size + READ_AHEAD;
    if (!isThere || !Number.isInteger(offset) || !Number.isInteger(length)) throw new Error('it is cut short');
    return { offset, length, data: await blob.slice(offset, offset + length).arrayBuffer() };
  }
  return {
    fileSize: blob.size,
    fetchSlice,
    fetch: (slices) => Promise.all(slices.map(async (slice) => (await fetchSlice(slice)).data)),
    close: () => Promise.resolve(),
  };
}

function tooLong(path: string): InputError {
  return new InputError(`${path} is too long: the limit is ${LIMITS.frames} frames. Cut it into parts first.`);
}

async function namingFaults<T>(path: string, read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (cause) {
    if (cause instanceof MaskreelError || isAbort(cause)) throw cause;
    const reason = cause instanceof RangeError ? 'it is cut short' : messageOf(cause).replace(/\.$/, '');
    throw new InputError(`${path} is a damaged TIFF file: ${reason}.`, { cause });
  }
}
