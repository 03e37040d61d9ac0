/** What exporters share: the walk over the frames, and native picture encoding. */
import type { Size } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { emptyLabelsFor } from '../../masks/label-map.ts';
import type { LabelMap, Masks, ObjectId, RgbaImage } from '../../masks/types.ts';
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
  return (await source.labels(frame)) ?? emptyLabelsFor(source, largestId(source));
}

/** Empty for a frame that was never segmented. */
export async function masksOrEmpty(source: ExportSource, frame: number): Promise<Masks> {
  return (await source.masks(frame)) ?? new Map();
}

function largestId({ objects }: ExportSource): ObjectId {
  return objects.reduce((largest, { id }) => Math.max(largest, id), 0);
}

/** The size that the frame's masks have. */
export async function sizeOfFrame(source: ExportSource, frame: number): Promise<Size> {
  return (await source.sizeOf?.(frame)) ?? { width: source.width, height: source.height };
}

/** The browser's encoders are several times as fast on photographs as ours. */
export async function encodePhoto({ width, height, data }: RgbaImage, type: 'png' | 'jpeg'): Promise<Uint8Array> {
  const canvas = new OffscreenCanvas(width, height);
  const context = canvas.getContext('2d', { willReadFrequently: true })!;
  context.putImageData(new ImageData(data as Uint8ClampedArray<ArrayBuffer>, width, height), 0, 0);
  const blob = await canvas.convertToBlob({ type: `image/${type}`, quality: JPEG_QUALITY });
  return new Uint8Array(await blob.arrayBuffer());
}
