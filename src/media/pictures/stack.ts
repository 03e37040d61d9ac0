/** Footage made of one file with many pictures: a TIFF stack, or an animated picture. */
import { type InputFile, stemOf } from '../../base/files.ts';
import { sameSize, type Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import type { Tiff } from '../../formats/tiff/contract.ts';
import { resizeImage } from '../../masks/resample.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { Footage, FootageInfo } from '../contract.ts';
import { isDeep, rasterToRgba, Stretch } from '../deep/stretch.ts';
import { Reader } from '../reader.ts';
import { openAnimation } from './animation.ts';
import type { Animation } from './contract.ts';
import { sniffPicture } from './sniff.ts';

/** For pictures that have no timing of their own. */
export const FRAME_RATE = 24;

export type Stack = { count: number } & ({ tiff: Tiff } | { animation: Animation });

/** Undefined for a file of one picture, and for a video. */
export async function openStack(job: Job, file: InputFile): Promise<Stack | undefined> {
  const kind = await sniffPicture(await file.blob());
  if (kind === 'tiff') {
    const tiff = await (await import('../../formats/tiff/open-tiff.ts')).openTiff(job, file);
    return tiff.count > 1 ? { count: tiff.count, tiff } : undefined;
  }
  const animation = await openAnimation(job, file, kind);
  return animation && { count: animation.durations.length, animation };
}

export async function stackFootage(job: Job, { path }: InputFile, stack: Stack): Promise<Footage> {
  const { count } = stack;
  if ('animation' in stack) {
    const { animation } = stack;
    const info = describe(path, animation, animation.durations, []);
    const source = { read: async (index: number) => overBlack(await animation.frame(index)), close() {} };
    return { info, reader: () => new Reader(source, count), close: () => animation.close() };
  }

  const { tiff } = stack;
  const first = await tiff.picture(0);
  const stretch = isDeep(first) ? await Stretch.measure(job, count, (index) => tiff.picture(index)) : undefined;
  const last = await tiff.picture(count - 1);
  const notes = [...tiff.notes, ...(stretch ? [stretch.note] : [])];
  if (!sameSize(first, last)) {
    notes.push(
      `The pages of ${path} differ in size. All are stretched to the first one's ${first.width}×${first.height}.`,
    );
  }
  const info = { ...describe(path, first, Array<number>(count).fill(0), notes), depth: stretch?.depth };
  async function read(index: number): Promise<RgbaImage> {
    const image = rasterToRgba(await tiff.picture(index), stretch?.levels);
    return sameSize(image, info) ? image : resizeImage(image, info);
  }
  return { info, stretch, reader: () => new Reader({ read, close() {} }, count, stretch), close() {} };
}

function describe(path: string, { width, height }: Size, durations: number[], notes: string[]): FootageInfo {
  let duration = 0;
  const timestamps = Float64Array.from(durations, (own) => {
    const start = duration;
    duration += own || 1 / FRAME_RATE;
    return start;
  });
  const frameNames = durations.map((_, index) => `frame_${String(index).padStart(6, '0')}`);
  const frameCount = durations.length;
  return {
    kind: 'video',
    name: stemOf(path),
    width,
    height,
    frameCount,
    frameNames,
    timestamps,
    duration,
    hasSound: false,
    decoder: 'images',
    notes,
  };
}

function overBlack({ width, height, data }: RgbaImage): RgbaImage {
  const opaque = data.slice();
  for (let i = 0; i < data.length; i += 4) {
    if (data[i + 3] === 255) continue;
    for (let c = 0; c < 3; c++) opaque[i + c] = (data[i + c] * data[i + 3]) / 255;
    opaque[i + 3] = 255;
  }
  return { width, height, data: opaque };
}
