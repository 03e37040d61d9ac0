/** One page of a TIFF, as numbers. */
import type { GeoTIFFImage, Pool } from 'geotiff';
import { InputError } from '../../base/errors.ts';
import { DEFLATE_RATIO } from '../../masks/png-decode.ts';
import { checkClaimedSize } from '../../masks/size-limits.ts';
import { upright } from '../pictures/orientation.ts';
import { asColour } from '../stacks/planes.ts';
import type { Raster, Samples } from './contract.ts';
import { blockDecoder, type DecoderParameters } from './decoders.ts';

const [WHITE_IS_ZERO, BLACK_IS_ZERO, RGB, PALETTE] = [0, 1, 2, 3];
const [NONE, JPEG] = [1, 7];
/** By compression: the most that it can shrink a picture. */
const RATIOS = new Map([
  [NONE, 1],
  [5, 4096],
  [8, DEFLATE_RATIO],
  [32946, DEFLATE_RATIO],
  [32773, 128],
  [JPEG, 4096],
  [50000, 1e5],
]);
const REFUSED = new Map([
  ...[2, 3, 4].map((code) => [code, 'CCITT fax'] as const),
  ...[33003, 33005, 34712].map((code) => [code, 'JPEG 2000'] as const),
  [6, 'old-style JPEG'],
  [34925, 'LZMA'],
  [50001, 'WebP'],
]);
const [BITS_PER_SAMPLE, SAMPLE_FORMAT] = [258, 339];
const FLOAT = 3;
const LARGEST_PAGE = 1 << 30;

/** How many of a page's samples are separate grey pictures, as the bands of a scan are. */
export function bandsOf(image: GeoTIFFImage): number {
  const samples = image.getSamplesPerPixel();
  return samples > 4 && photometricOf(image) <= BLACK_IS_ZERO ? samples : 1;
}

function photometricOf(image: GeoTIFFImage): number {
  return image.fileDirectory.getValue('PhotometricInterpretation') ?? BLACK_IS_ZERO;
}

const withLongs = new WeakSet<object>();

/** NumPy's labels are 64-bit integers by default. geotiff reads none, so it is told of floats, and the decoder makes them so. */
function passesLongsAsFloats(image: GeoTIFFImage): boolean {
  const directory = image.fileDirectory;
  if (image.getBitsPerSample() === 64 && image.getSampleFormat() !== FLOAT) {
    directory.actualizedFields.set(SAMPLE_FORMAT, Array<number>(image.getSamplesPerPixel()).fill(FLOAT));
    withLongs.add(directory);
  }
  return withLongs.has(directory);
}

/** With `band`, that sample alone. `fileSize` bounds what the page can claim. */
export async function readPage(image: GeoTIFFImage, name: string, fileSize: number, band?: number): Promise<Raster> {
  const directory = image.fileDirectory;
  const size = { width: image.getWidth(), height: image.getHeight() };
  checkClaimedSize(name, size);
  checkClaimedSize(`A tile of ${name}`, { width: image.getTileWidth(), height: image.getTileHeight() });
  // The default, which geotiff does not know.
  if (!directory.hasTag('BitsPerSample')) directory.actualizedFields.set(BITS_PER_SAMPLE, [1]);
  await Promise.all([directory.loadValue('BitsPerSample'), directory.loadValue('SampleFormat')]);
  const compression = directory.getValue('Compression') ?? NONE;
  const ratio = RATIOS.get(compression);
  if (!ratio) {
    const method = REFUSED.get(compression) ?? `method ${compression}`;
    throw new InputError(`${name} is compressed with ${method}, which is not supported. Save it with LZW or deflate.`);
  }
  const bits = image.getBitsPerSample();
  const samples = image.getSamplesPerPixel();
  const bytesOf = (width: number, height: number): number => Math.ceil((width * samples * bits) / 8) * height;
  const blockBytes = bytesOf(image.getTileWidth(), image.getTileHeight());
  const claimed = Math.max(bytesOf(size.width, size.height), blockBytes);
  if (!(bits <= 64)) throw new Error('its kind of pixel is unknown');
  if (!(claimed > 0) || claimed > fileSize * ratio) throw new Error('it is cut short');
  if (claimed > LARGEST_PAGE) throw new InputError(`${name} is too large: the limit for a page is 1 GiB unpacked.`);

  const hasLongs = passesLongsAsFloats(image);
  const pool = {
    bindParameters: (_: number, parameters: DecoderParameters) =>
      blockDecoder(compression, parameters, blockBytes, image.littleEndian, hasLongs),
  } as unknown as Pool;
  const photometric = photometricOf(image);
  const orientation = Number((await directory.loadValue('Orientation')) ?? 1);
  const turned = (raster: Raster): Raster => upright(raster, orientation);
  const lossy = compression === JPEG;
  if (photometric > PALETTE) {
    const values = Uint8Array.from((await image.readRGB({ interleave: true, pool })) as Samples);
    return turned({ ...size, channels: 3, values, lossy });
  }

  const [extra] = (await directory.loadValue('ExtraSamples')) ?? [];
  const hasAlpha = (extra === 1 || extra === 2) && samples === (photometric === RGB ? 4 : 2);
  const wanted = band === undefined ? [0, 1, 2, 3].slice(0, hasAlpha ? samples : Math.min(samples, 3)) : [band];
  let values = (await image.readRasters({ samples: wanted, interleave: true, pool })) as Samples;
  let channels = wanted.length;
  if (channels === 2 && !hasAlpha) [values, channels] = [asColour([values], 2), 3];
  if (photometric === PALETTE && values instanceof Uint8Array && channels === 1) {
    return turned({ ...size, channels, values, palette: paletteOf((await directory.loadValue('ColorMap')) ?? []) });
  }
  const white = 2 ** bits - 1;
  if (bits < 8) values = values.map((value) => Math.round((value * 255) / white));
  return turned({ ...size, channels, values, lossy, whiteIsZero: photometric === WHITE_IS_ZERO });
}

/** All reds, then all greens, then all blues. They should be 16-bit, but some writers leave them in 8. */
function paletteOf(map: ArrayLike<number>): Uint8Array {
  const entries = map.length / 3;
  const shift = Array.from(map).some((value) => value > 255) ? 8 : 0;
  return Uint8Array.from({ length: 256 * 4 }, (_, i) =>
    i % 4 === 3 ? 255 : i >> 2 < entries ? map[(i % 4) * entries + (i >> 2)] >> shift : 0,
  );
}
