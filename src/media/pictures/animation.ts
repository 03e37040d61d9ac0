/** Animated PNG, WebP and AVIF. */
import { InputError } from '../../base/errors.ts';
import type { InputFile } from '../../base/files.ts';
import { sameSize } from '../../base/geometry.ts';
import type { Job } from '../../base/job.ts';
import { SerialQueue } from '../../base/serial-queue.ts';
import type { RgbaImage } from '../../masks/types.ts';
import { createContext, readPixels } from '../canvas.ts';
import { decodeBitmap } from '../image.ts';
import { checkFrameCount } from '../../formats/stacks/frame-count.ts';
import { checkFrameSize } from '../limits.ts';
import { PictureCache } from '../video/picture-cache.ts';
import { countApngFrames, splitApng } from './apng.ts';
import type { Animation, AnimationPatches } from './contract.ts';
import type { PictureKind } from './sniff.ts';
import { countWebpFrames, splitWebp } from './webp.ts';

/** An animation's file is held in memory whole. */
const LARGEST_FILE = 1e9;

/** Undefined for the kinds that are not animated. */
export async function openAnimation(
  job: Job,
  file: InputFile,
  kind: PictureKind | undefined,
): Promise<Animation | undefined> {
  if (kind !== 'apng' && kind !== 'animated-webp' && kind !== 'animated-avif') return undefined;
  if (file.size > LARGEST_FILE) {
    throw new InputError(
      `${file.path} is too large: the limit for an animated picture is 1 GB. Convert it to a video.`,
    );
  }
  const bytes = new Uint8Array(await (await file.blob()).arrayBuffer());
  if (kind === 'animated-avif') return openAvif(job, file.path, bytes);
  checkFrameCount(file.path, (kind === 'apng' ? countApngFrames : countWebpFrames)(new DataView(bytes.buffer)));
  let split: AnimationPatches;
  try {
    split = (kind === 'apng' ? splitApng : splitWebp)(bytes);
  } catch (cause) {
    throw new InputError(`${file.path} is damaged or cut off.`, { cause });
  }
  checkFrameSize(file.path, split);
  const fits = split.patches.every(({ x, y, width, height }) => x + width <= split.width && y + height <= split.height);
  if (split.patches.length === 0 || !fits) throw new InputError(`${file.path} is damaged: its frames do not fit it.`);
  return composed(file.path, split);
}

function composed(path: string, { width, height, patches, hasAlpha, lossy }: AnimationPatches): Animation {
  const context = createContext({ width, height });
  const cache = new PictureCache();
  const queue = new SerialQueue();
  /** The frame that the canvas is ready for. */
  let next = 0;
  const standsAlone = (index: number): boolean => {
    const { blends, disposal } = patches[index];
    return index === 0 || (!blends && disposal !== 'restore' && sameSize(patches[index], { width, height }));
  };

  async function draw(index: number): Promise<RgbaImage> {
    const { x, y, width, height, blends, disposal, picture } = patches[index];
    const blob = picture();
    const bitmap = await decodeBitmap({ path: `Frame ${index} of ${path}`, size: blob.size, blob: async () => blob });
    if (index === 0) context.reset();
    const before = disposal === 'restore' ? context.getImageData(x, y, width, height) : undefined;
    if (!blends) context.clearRect(x, y, width, height);
    context.drawImage(bitmap, x, y);
    bitmap.close();
    const image = readPixels(context);
    if (!hasAlpha) for (let i = 3; i < image.data.length; i += 4) image.data[i] = 255;
    if (before) context.putImageData(before, x, y);
    if (disposal === 'clear') context.clearRect(x, y, width, height);
    next = index + 1;
    cache.set(index, { kind: 'rgba', ...image });
    return image;
  }

  async function frame(index: number): Promise<RgbaImage> {
    const cached = cache.get(index);
    if (cached?.kind === 'rgba') return cached;
    let first = index;
    while (first !== next && !standsAlone(first)) first--;
    while (first < index) await draw(first++);
    return draw(index);
  }

  const durations = patches.map(({ duration }) => duration);
  return {
    width,
    height,
    lossy,
    durations,
    frame: (index) => queue.run(() => frame(index)),
    close: () => cache.clear(),
  };
}

async function openAvif(job: Job, path: string, data: Uint8Array<ArrayBuffer>): Promise<Animation> {
  if (typeof ImageDecoder === 'undefined' || !(await ImageDecoder.isTypeSupported('image/avif'))) {
    throw new InputError(`${path} is an animated AVIF, which this browser cannot read. Convert it to a video.`);
  }
  const decoder = new ImageDecoder({ data, type: 'image/avif', preferAnimation: true });
  const damaged = (cause: unknown): never => {
    throw new InputError(`${path} is damaged or cut off.`, { cause });
  };
  const decode = async (frameIndex: number) => (await decoder.decode({ frameIndex }).catch(damaged)).image;
  try {
    await Promise.all([decoder.tracks.ready, decoder.completed]).catch(damaged);
    const count = decoder.tracks.selectedTrack?.frameCount ?? 1;
    checkFrameCount(path, count);
    const durations: number[] = [];
    let size = { width: 0, height: 0 };
    while (durations.length < count) {
      job.advance('Reading frames', durations.length, count);
      const image = await decode(durations.length);
      size = { width: image.displayWidth, height: image.displayHeight };
      durations.push((image.duration ?? 0) / 1e6);
      image.close();
      checkFrameSize(path, size);
    }
    async function frame(index: number): Promise<RgbaImage> {
      const image = await decode(index);
      const context = createContext(size);
      context.drawImage(image, 0, 0);
      image.close();
      return readPixels(context);
    }
    return { ...size, durations, lossy: true, frame, close: () => decoder.close() };
  } catch (error) {
    decoder.close();
    throw error;
  }
}
