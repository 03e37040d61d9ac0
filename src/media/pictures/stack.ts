/** Footage made of one file with many pictures: a TIFF stack, or an animated picture. */
import { type InputFile, stemOf } from '../../base/files.ts';
import type { Job } from '../../base/job.ts';
import { fitted, withTime } from '../../formats/stacks/planes.ts';
import type { Tiff } from '../../formats/tiff/open-tiff.ts';
import type { RgbaImage } from '../../masks/types.ts';
import type { Footage } from '../contract.ts';
import { Reader } from '../reader.ts';
import { openAnimation } from './animation.ts';
import type { Animation } from './contract.ts';
import { describePictures } from './describe.ts';
import { planesFootage } from './planes-footage.ts';
import { sniffPicture } from './sniff.ts';

export type Stack = { count: number } & ({ tiff: Tiff } | { animation: Animation });

/** Undefined for a file of one frame, and for a video. */
export async function openStack(job: Job, file: InputFile): Promise<Stack | undefined> {
  const kind = await sniffPicture(await file.blob());
  if (kind === 'tiff') {
    const tiff = await (await import('../../formats/tiff/open-tiff.ts')).openTiff(job, file);
    const count = withTime(tiff).times;
    return count > 1 ? { count, tiff } : undefined;
  }
  const animation = await openAnimation(job, file, kind);
  return animation && { count: animation.durations.length, animation };
}

/** `frameCount` is that of a project whose masks are on these frames. */
export async function stackFootage(job: Job, { path }: InputFile, stack: Stack, frameCount?: number): Promise<Footage> {
  if ('tiff' in stack) {
    const { tiff } = stack;
    const planes = fitted(tiff, frameCount);
    return planesFootage(job, planes, { name: stemOf(path), notes: planes === tiff.pages ? [] : tiff.notes });
  }
  const { animation, count } = stack;
  const info = describePictures(stemOf(path), animation, animation.durations);
  const source = { read: async (index: number) => overBlack(await animation.frame(index)), close() {} };
  return { info, reader: () => new Reader(source, count), close: () => animation.close() };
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
