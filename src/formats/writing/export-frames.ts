/** What exporters share: the walk over the frames, and native picture encoding. */
import type { Job } from '../../base/job.ts';
import { emptyLabels } from '../../masks/label-map.ts';
import type { LabelMap, RgbaImage } from '../../masks/types.ts';
import type { ExportSource } from '../contract.ts';

const JPEG_QUALITY = 0.95;

/** Every chosen frame, with progress; throws when the job is stopped. */
export function* eachFrame(job: Job, { frames, frameNames }: ExportSource): Generator<{ frame: number; name: string }> {
  for (const [done, frame] of frames.entries()) {
    job.advance('Exporting', done, frames.length);
    yield { frame, name: frameNames[frame] };
  }
  job.advance('Exporting', frames.length, frames.length);
}

/** Empty for a frame that was never segmented. */
export async function labelsOrEmpty(source: ExportSource, frame: number): Promise<LabelMap> {
  return (await source.labels(frame)) ?? emptyLabels(source);
}

/** The browser's encoders are several times as fast on photographs as ours. */
export async function encodePhoto({ width, height, data }: RgbaImage, type: 'png' | 'jpeg'): Promise<Uint8Array> {
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  context.putImageData(new ImageData(data as Uint8ClampedArray<ArrayBuffer>, width, height), 0, 0);
  const blob = await canvas.convertToBlob({ type: `image/${type}`, quality: JPEG_QUALITY });
  return new Uint8Array(await blob.arrayBuffer());
}
