/** Small label maps, clips and mask files, for the tests of masks and formats. */
import fc from 'fast-check';
import { zlibSync } from 'fflate';
import { joinBytes } from '../../src/base/blobs.ts';
import { type InputFile, toInputFile } from '../../src/base/files.ts';
import { Job } from '../../src/base/job.ts';
import type { ClipLayout, ExportSource, ImportOptions, LabelOptions } from '../../src/formats/contract.ts';
import { EXPORTERS, readMasks } from '../../src/formats/index.ts';
import { crc32 } from '../../src/masks/crc32.ts';
import { splitLabels } from '../../src/masks/cropped.ts';
import { emptyLabels, matteOf } from '../../src/masks/label-map.ts';
import { PNG_SIGNATURE } from '../../src/masks/png-decode.ts';
import type { LabelMap } from '../../src/masks/types.ts';

export const SEEDED = { seed: 1, numRuns: 100 };
export const SIZE = { width: 96, height: 64 };

export function draw(valueAt: (x: number, y: number) => number, { width, height } = SIZE): LabelMap {
  const data = Uint8Array.from({ length: width * height }, (_, i) => valueAt(i % width, Math.floor(i / width)));
  return { width, height, data };
}

/** One digit for each pixel; a dot is 0. */
export function sketch(...rows: string[]): LabelMap {
  return draw((x, y) => Number(rows[y][x]) || 0, { width: rows[0].length, height: rows.length });
}

/** A ring and a box that touches it. */
export function scene([ring, box] = [1, 2], shift = 0): LabelMap {
  return draw((x, y) => {
    const radius = Math.hypot(x - 28 - shift, y - 32);
    if (radius < 22) return radius > 7 ? ring : 0;
    return x > 45 && x < 85 && y > 14 + shift && y < 50 ? box : 0;
  });
}

export function labelMaps(values: number[], longest = 12): fc.Arbitrary<LabelMap> {
  const side = fc.integer({ min: 1, max: longest });
  return fc
    .tuple(side, side)
    .chain(([width, height]) =>
      fc
        .array(fc.constantFrom(...values), { minLength: width * height, maxLength: width * height })
        .map((data) => ({ width, height, data: Uint8Array.from(data) })),
    );
}

export function differingPixels(a: LabelMap, b: LabelMap): number {
  return a.data.reduce((sum, value, i) => sum + Number(value !== b.data[i]), 0);
}

/** `bytes` with a few of them changed, and perhaps cut short. */
export function mutations(bytes: Uint8Array): fc.Arbitrary<Uint8Array> {
  const place = fc.nat(bytes.length - 1);
  const changes = fc.array(fc.tuple(place, fc.nat(255)), { minLength: 1, maxLength: 3 });
  return fc.tuple(changes, fc.option(place, { freq: 2 })).map(([changes, end]) => {
    const changed = bytes.slice();
    for (const [at, value] of changes) changed[at] = value;
    return changed.slice(0, end ?? undefined);
  });
}

export function file(path: string, content: Uint8Array | string | Blob): InputFile {
  return toInputFile({ path, blob: new Blob([content as BlobPart]) });
}

export function clipOf(frames: number | string[], size = SIZE): ClipLayout {
  const videoName = (_: unknown, i: number) => `frame_${String(i).padStart(6, '0')}`;
  const frameNames = typeof frames === 'number' ? Array.from({ length: frames }, videoName) : frames;
  return { ...size, name: 'clip', frameNames, timestamps: Float64Array.from(frameNames, (_, i) => i / 25) };
}

export function read(files: InputFile[], clip = clipOf(4), defaultFrame = 0, options: Partial<ImportOptions> = {}) {
  return readMasks(new Job(), files, clip, { defaultFrame, ...options });
}

/** Two objects on four frames. The box is absent from frame 1, and frame 2 was never segmented. */
export function exampleSource(changes: Partial<ExportSource> = {}): ExportSource {
  const frames = [scene([3, 200]), scene([3, 0], 1), undefined, scene([3, 200], 3)];
  const pixels = Uint8ClampedArray.from({ length: SIZE.width * SIZE.height * 4 }, (_, i) => [40, 90, 160, 255][i % 4]);
  const { labels = async (frame: number) => frames[frame] } = changes;
  return {
    ...clipOf(4),
    frames: [...(changes.frameNames ?? frames).keys()],
    objects: [
      { id: 3, name: 'Zoë "the" ring\\', colour: [10, 200, 30] },
      { id: 200, name: 'Box', colour: [250, 20, 140], category: 'car' },
    ],
    references: [0, 3],
    image: async () => ({ ...SIZE, data: pixels.slice() }),
    labels,
    masks: (frame) => labels(frame).then((map) => map && splitLabels(map)),
    softMatte: async (frame, id) => {
      const matte = matteOf(frames[frame] ?? emptyLabels(SIZE), id);
      return { ...matte, data: matte.data.map((value, i) => value || (matte.data[i + 1] ? 60 : 0)) };
    },
    ...changes,
  };
}

export async function exported(
  id: string,
  source = exampleSource(),
  edges = { grow: 0, feather: 0 },
  options: LabelOptions = {},
) {
  const files = new Map<string, Uint8Array>();
  const exporter = EXPORTERS.find((other) => other.id === id)!;
  for await (const { path, data } of exporter.write(new Job(), source, { edges, ...options })) {
    files.set(path, new Uint8Array(await new Response(data as BodyInit).arrayBuffer()));
  }
  return files;
}

export function asInput(files: Map<string, Uint8Array>): InputFile[] {
  return [...files].map(([path, bytes]) => file(path, bytes));
}

export interface PngRecipe {
  width: number;
  height: number;
  colourType: number;
  depth?: number;
  interlaced?: boolean;
  /** The samples of one pixel. */
  pixel(x: number, y: number): number[];
  chunks?: Record<string, number[]>;
}

export function pngChunk(type: string, body: ArrayLike<number>): Uint8Array {
  const content = joinBytes([new TextEncoder().encode(type), Uint8Array.from(body)]);
  return joinBytes([bigEndian(body.length), content, bigEndian(crc32(content))]);
}

export function pngHeader({ width, height, colourType, depth = 8, interlaced }: Omit<PngRecipe, 'pixel'>): Uint8Array {
  const fields = [...bigEndian(width), ...bigEndian(height), depth, colourType, 0, 0, interlaced ? 1 : 0];
  return joinBytes([PNG_SIGNATURE, pngChunk('IHDR', fields)]);
}

/** Any kind of PNG, written as plainly as the specification allows. */
export function writePng(recipe: PngRecipe): Uint8Array {
  const { width, height, depth = 8, interlaced, pixel, chunks = {} } = recipe;
  const pattern = ['16462646', '77777777', '56565656', '77777777', '36463646', '77777777', '56565656', '77777777'];
  const raw: number[] = [];
  for (const pass of interlaced ? '1234567' : '1') {
    for (let y = 0; y < height; y++) {
      const columns = [...Array(width).keys()].filter((x) => !interlaced || pattern[y % 8][x % 8] === pass);
      const bits = columns
        .flatMap((x) => pixel(x, y).map((sample) => sample.toString(2).padStart(depth, '0')))
        .join('');
      if (bits) raw.push(0, ...bits.match(/.{1,8}/g)!.map((byte) => parseInt(byte.padEnd(8, '0'), 2)));
    }
  }
  const extra = Object.entries(chunks).map(([type, body]) => pngChunk(type, body));
  return joinBytes([
    pngHeader(recipe),
    ...extra,
    pngChunk('IDAT', zlibSync(Uint8Array.from(raw))),
    pngChunk('IEND', []),
  ]);
}

function bigEndian(value: number): Uint8Array {
  return Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);
}
